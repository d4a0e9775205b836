"""Reading Python sources without running them: their constants, and what they import."""

import ast
import contextlib
import os
import sys
from collections.abc import Iterator
from functools import cache
from importlib import machinery, metadata
from pathlib import Path
from typing import Any, NamedTuple

import bures
from bures_bench._storage import digest

_SUITE = Path(__file__).parents[1]
# Packages that do the work behind an import.
_BEHIND = {"cvxpy": ("scs", "clarabel", "scipy"), "ott": ("jax",)}
_DISTRIBUTIONS = {"ot": "pot", "ott": "ott-jax", "sklearn": "scikit-learn", "yaml": "pyyaml"}
_DYNAMIC = {"*", "__getattr__", "exec", "globals", "locals", "setattr", "vars"}


class Dependencies(NamedTuple):
    files: list[str]  # The suite's and the user's sources.
    versions: dict[str, str | None]  # Of other packages.


@cache
def dependencies(*modules: str) -> Dependencies:
    """All that these modules import, so that Snakemake can rerun a job when any of it changes."""
    own = {_SUITE.name, *(module.partition(".")[0] for module in modules)}
    files: dict[str, Path] = {}
    versions = {}
    waiting = set(modules)
    while waiting:
        module = waiting.pop()
        top = module.partition(".")[0]
        if module in files or not top or top in sys.stdlib_module_names:
            continue
        if top not in own and _version(top):
            versions.update({name: _version(name) for name in (top, *_BEHIND.get(top, ()))})
        elif path := locate(module):
            files[module] = path
            waiting |= _imports(module, path)
    paths = (os.path.relpath(p) if p.is_relative_to(Path.cwd()) else str(p) for p in files.values())
    return Dependencies(sorted(paths), dict(sorted(versions.items())))


def locate(module: str) -> Path | None:
    """The source file of a module, looking in the working folder too."""
    is_ours = module.partition(".")[0] == _SUITE.name
    search: Any = [str(_SUITE.parent)] if is_ours else [str(Path.cwd()), *sys.path]
    spec = None
    for part in module.split("."):
        spec = machinery.PathFinder.find_spec(part, list(search or []))
        if spec is None:
            return None
        search = spec.submodule_search_locations
    return Path(spec.origin) if spec and spec.origin else None


def constants(path: Path) -> dict[str, Any]:
    """The literals that one of our modules assigns to names."""
    found = {}
    for node in _tree(path.read_bytes()).body:
        if isinstance(node, ast.Assign) and isinstance(name := node.targets[0], ast.Name):
            with contextlib.suppress(ValueError):
                found[name.id] = ast.literal_eval(node.value)
    return found


def defined_names(path: Path) -> set[str] | None:
    """What a module may define; None if only running it could tell."""
    if path.suffix != ".py":
        return None
    names = set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif isinstance(node, ast.Name) and (type(node.ctx) is ast.Store or node.id in _DYNAMIC):
            names.add(node.id)
    return None if names & _DYNAMIC else names


@cache
def _tree(source: bytes) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):  # It will be reported when the module is imported.
        return ast.Module([], [])


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, but without the expressions, which are most of a tree."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _imports(module: str, path: Path) -> set[str]:
    package = module.split(".") if path.name == "__init__.py" else module.split(".")[:-1]
    names: set[str] = set()
    for node in _statements(_tree(path.read_bytes())) if path.suffix == ".py" else []:
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            anchor = package[: len(package) + 1 - node.level] if node.level else []
            base = ".".join([*anchor, *filter(None, [node.module])])
            names.update([base, *(f"{base}.{alias.name}" for alias in node.names)])
    return names


@cache
def _version(package: str) -> str | None:
    """The version of whatever provides an importable package."""
    if package == "bures":  # In a checkout, the library changes and its version does not.
        loaded = [vars(m).get("__file__") for n, m in sys.modules.items() if n.startswith("bures.")]
        compiled = [Path(file) for file in loaded if file and not file.endswith(".py")]
        files = [*sorted(Path(bures.__file__).parent.rglob("*.py")), *sorted(compiled)]
        return digest([path.read_bytes() for path in files])
    path = locate(package)
    if path is not None and Path.cwd() in path.parents[:2]:  # The user's own module or package.
        return None
    with contextlib.suppress(metadata.PackageNotFoundError):
        return metadata.version(_DISTRIBUTIONS.get(package, package))
    # This reads every package's list of files.
    names = metadata.packages_distributions().get(package) if path else None
    return metadata.version(names[0]) if names else None
