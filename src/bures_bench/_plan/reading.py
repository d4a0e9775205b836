"""Reading config files as people save them."""

import codecs
from pathlib import Path
from typing import Any

import yaml

Config = dict[str, Any]


class ConfigError(Exception):
    def __init__(self, place: Any, complaint: str) -> None:
        where = ".".join(map(str, place))
        super().__init__(f"config{': ' if where else ''}{where}: {complaint}")


class _Loader(yaml.SafeLoader):
    """YAML lets a later key silently replace an earlier one."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    problem = f"the key {key.value!r} is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_config(path: str | Path) -> Config:
    try:
        text = _decode(Path(path).read_bytes())
        if "__use_yte__" in text:  # Snakemake's own templates.
            from yte import process_yaml

            return process_yaml(text, require_use_yte=True)
        config = yaml.load(text.replace("\t", " ") if text.startswith("{") else text, _Loader)
    except OSError as error:
        raise ConfigError([path], str(error.strerror)) from None
    except yaml.MarkedYAMLError as error:
        line = f"{path}, line {error.problem_mark.line + 1}" if error.problem_mark else path
        start = (
            f" ({error.context}, from line {error.context_mark.line + 1})"
            if error.context_mark
            else ""
        )
        raise ConfigError([line], f"{error.problem}{start}") from None
    except (yaml.YAMLError, UnicodeError, RecursionError):
        raise ConfigError([path], "the file is not YAML text") from None
    if not isinstance(config, dict | None):
        raise ConfigError([path], "it must consist of `key: value` lines")
    return config or {}


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def merged(base: Config, changes: Config) -> Config:
    """As Snakemake does it: dictionaries merge, and anything else is replaced."""
    nested = {
        key: merged(base[key], value)
        for key, value in changes.items()
        if isinstance(value, dict) and isinstance(base.get(key), dict)
    }
    return base | changes | nested


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
