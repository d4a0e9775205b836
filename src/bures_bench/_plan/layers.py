"""Putting a config together from config.yaml and what is given on top of it."""

from pathlib import Path
from typing import Any

from bures_bench._plan.config import NOT_MEASURED, resolve
from bures_bench._plan.reading import Config, merged, read_config
from bures_bench._storage import HOME, PRESETS


def combine(config_file: str, overrides: Config) -> Config:
    """What the command line gave, on top of the config file unless it is `standalone`."""
    if str(overrides.get("standalone")).lower() == "true":
        return overrides
    base = read_config(config_file if Path(config_file).exists() else HOME / config_file)
    config = merged(base, overrides)
    # The paper's config once defined more experiments, and configs on top of it still name them.
    defined, run = _experiments(config), config.get("run")
    named = [*defined, *(run if isinstance(run, list) else [])]
    earlier = {
        name: experiment
        for name, experiment in read_config(HOME / "workflow/side_experiments.yaml").items()
        if name in named
        and name not in _experiments(base)
        and (base.get("name") == "paper" or not _is_whole(defined.get(name)))
    }
    return merged({"experiments": earlier}, config) if earlier else config


def left_out(overrides: Config, config: Config) -> list[str]:
    """Experiments that are defined but not run. Those under a preset's `run` are meant to be."""
    defined = _experiments(overrides if "run" in overrides else config)
    return [name for name in defined if name not in config["run"]]


def is_edited(config: Config) -> bool:
    """Whether a resolved config has the name of a ready-made one, but runs something else."""
    if config["name"] not in PRESETS or config["name"] == "starter":
        return False
    # In a checkout, the paper's config is the very file that people edit. Its reference is not.
    recorded = HOME / "results/reference/full/config.yaml"
    is_recorded = config["name"] == "paper" and recorded.exists()
    original = read_config(recorded if is_recorded else PRESETS[config["name"]])
    return _content(resolve(original)) != _content(config)


def _experiments(config: Config) -> Config:
    experiments = config.get("experiments")
    return experiments if isinstance(experiments, dict) else {}


def _is_whole(experiment: Any) -> bool:
    return isinstance(experiment, dict) and "problem" in experiment


def _content(config: Config) -> Any:
    """What a sweep measures. Each experiment has its own copy of the defaults that it inherits."""
    experiments = {n: e | dict.fromkeys(NOT_MEASURED) for n, e in config["experiments"].items()}
    studies = {name: config.get(name) for name in config["studies"]}
    return config["seed"], config["sdp"], config["custom_solvers"], experiments, studies
