"""A pytest plugin that takes the compiled modules from another folder."""

import sys
from importlib.machinery import PathFinder


def pytest_addoption(parser):
    parser.addoption("--core-folder", required=True)


def pytest_load_initial_conftests(early_config):
    folder = early_config.known_args_namespace.core_folder

    class Finder:
        @staticmethod
        def find_spec(name, path, target=None):
            return PathFinder.find_spec(name, [folder]) if name.startswith("bures._core.") else None

    sys.meta_path.insert(0, Finder)
    from bures import _core

    assert folder in _core.native.__file__
