"""JSON: nested lists of numbers, objects of them, and {"real": ..., "imag": ...}."""

import json
from typing import Any

import numpy as np

from bures._files.brackets import to_array
from bures._files.contents import Stored, Tree, attempt
from bures._files.limits import require_few, require_shallow
from bures._files.numbers import parse_number

_COMPLEX_KEYS = ({"real", "imag"}, {"re", "im"})


def read_json(text: str) -> Tree:
    """Raises `json.JSONDecodeError` for text that is something else."""
    try:
        return _tree(json.loads(text, object_pairs_hook=_record, parse_int=float), 0, [0])
    except RecursionError:
        require_shallow(10**6)
        raise


def _record(pairs: list[tuple[str, Any]]) -> Any:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("an object has the same key twice")
    if set(record) not in _COMPLEX_KEYS:
        return record
    imag, real = (to_array(_numbers(record[key], 0)) for key in sorted(record))
    if real.shape != imag.shape:
        raise ValueError(f"the real part has shape {real.shape}, and the imaginary {imag.shape}")
    return (real + 1j * imag).tolist()


def _numbers(value: Any, depth: int) -> Any:
    require_shallow(depth)
    if isinstance(value, list):
        return [_numbers(item, depth + 1) for item in value]
    number = parse_number(value.replace(" ", ""), ".") if isinstance(value, str) else value
    if not isinstance(number, float | complex):
        raise ValueError(f"{json.dumps(value, default=str)[:40]} is not a number")
    return number


def _leaves(value: Any, depth: int) -> list[Any]:
    require_shallow(depth)
    return (
        [x for item in value for x in _leaves(item, depth + 1)]
        if isinstance(value, list)
        else [value]
    )


def _tree(value: Any, depth: int, count: list[int]) -> Tree:
    count[0] += 1
    require_few(count[0])
    require_shallow(depth)
    if isinstance(value, dict):
        return {key: attempt(_tree, part, depth + 1, count) for key, part in value.items()}
    leaves = _leaves(value, depth)
    if any(isinstance(leaf, dict) for leaf in leaves):
        return [_tree(part, depth + 1, count) for part in value]
    is_text = all(isinstance(leaf, str | bool) or leaf is None for leaf in leaves)
    if is_text and not (isinstance(value, list) and leaves and _is_spelt_out(leaves)):
        return None
    return Stored.of(np.atleast_2d(to_array(_numbers(value, depth))))


def _is_spelt_out(leaves: list[Any]) -> bool:
    """Whether these are numbers in quotes, as complex ones often are."""
    return all(
        isinstance(x, str) and parse_number(x.replace(" ", ""), ".") is not None for x in leaves
    )
