"""Reading Python sources without running them: their constants, and what they depend on."""

import ast
import contextlib
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from importlib import machinery, metadata, util
from pathlib import Path
from typing import Any

import bures

_OURS = {"bures": Path(bures.__file__).parent.parent, "bures_bench": Path(__file__).parents[2]}
# Packages that do the work behind an import.
_BEHIND = {"cvxpy": ("scs", "clarabel", "scipy"), "ott": ("jax",)}
_DISTRIBUTIONS = {"ot": "pot", "ott": "ott-jax", "sklearn": "scikit-learn", "yaml": "pyyaml"}
_DYNAMIC = {"*", "__getattr__", "exec", "globals", "locals", "setattr", "vars"}


def locate(module: str) -> Path | None:
    """The source file of a module, looking in the working folder too."""
    top = module.partition(".")[0]
    search: Any = [str(_OURS[top])] if top in _OURS else [str(Path.cwd()), *sys.path]
    spec = None
    for part in module.split("."):
        spec = machinery.PathFinder.find_spec(part, list(search or []))
        if spec is None:
            return None
        search = spec.submodule_search_locations
    return Path(spec.origin) if spec and spec.origin else None


@cache
def _our_file(module: str) -> Path | None:
    """An editable install keeps the library's compiled modules apart from its sources."""
    if path := locate(module):
        return path
    parent = sys.modules.get(module.rpartition(".")[0]) if module.startswith("bures.") else None
    spec = util.find_spec(module) if hasattr(parent, "__path__") else None
    return Path(spec.origin) if spec and spec.origin else None


@cache
def _tree(source: bytes) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):  # It will be reported when the module is imported.
        return ast.Module([], [])


def constants(module: str) -> dict[str, Any]:
    """The literals that one of our modules assigns to names."""
    path = locate(module)
    return {
        node.targets[0].id: ast.literal_eval(node.value)
        for node in (_tree(path.read_bytes()).body if path else [])
        if isinstance(node, ast.Assign)
        and isinstance(node.targets[0], ast.Name)
        and isinstance(node.value, ast.Constant | ast.Tuple)
    }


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


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, but without the expressions, which are most of a tree."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


@cache
def _imports(module: str, source: bytes, is_package: bool) -> set[str]:
    package = module.split(".") if is_package else module.split(".")[:-1]
    names: set[str] = set()
    for node in _statements(_tree(source)):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            anchor = package[: len(package) + 1 - node.level] if node.level else []
            base = ".".join([*anchor, *filter(None, [node.module])])
            names.update([base, *(f"{base}.{alias.name}" for alias in node.names)])
    return names


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())


@cache
def version(package: str) -> str | None:
    """The version of whatever provides an importable package."""
    path = locate(package)
    if path is not None and Path.cwd() in path.parents[:2]:  # The user's own module or package.
        return None
    with contextlib.suppress(metadata.PackageNotFoundError):
        return metadata.version(_DISTRIBUTIONS.get(package, package))
    if path is None:
        return None
    names = _distributions().get(package)  # This reads every package's list of files.
    return metadata.version(names[0]) if names else None


@cache
def fingerprint(root: str) -> str:
    """A hash of a module, of the sources that it imports, and of other packages' versions."""
    own = {*_OURS, root.partition(".")[0]}
    found: dict[str, str | None] = {}
    waiting = {root}
    while waiting:
        module = waiting.pop()
        top = module.partition(".")[0]
        if module in found or not top or top in sys.stdlib_module_names:
            continue
        if top not in own and version(top):
            found.update({name: version(name) for name in (top, *_BEHIND.get(top, ()))})
        elif path := _our_file(module) if top in _OURS else locate(module):
            found[module] = hashlib.sha256(source := path.read_bytes()).hexdigest()
            if path.suffix == ".py":
                waiting |= _imports(module, source, path.name == "__init__.py")
    return digest(sorted(found.items()))


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]
