"""Programs and packages that only some tests need."""

import importlib
import os
import shutil

import pytest


def needs(program):
    """Skips a test where a program is missing, except in CI, which installs it."""
    is_missing = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(is_missing, reason=f"needs {program}")


def import_extra(module):
    """Skips the tests of a large package that is missing, except in CI, which installs it."""
    return importlib.import_module(module) if os.environ.get("CI") else pytest.importorskip(module)
