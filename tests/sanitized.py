"""`python tests/sanitized.py FOLDER ARGUMENTS`: pytest, with the compiled modules of FOLDER."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

import pytest

FOLDER = Path(sys.argv[1]).absolute()


class Finder:
    @staticmethod
    def find_spec(name, path, target=None):
        is_core = name.startswith("bures._core.")
        return PathFinder.find_spec(name, [str(FOLDER)]) if is_core else None


sys.meta_path.insert(0, Finder)
from bures import _core  # noqa: E402

assert Path(_core.native.__file__).parent == FOLDER
sys.exit(pytest.main(sys.argv[2:]))
