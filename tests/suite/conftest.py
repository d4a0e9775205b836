import os
from unittest import mock

import pytest

from bures_bench._plan import sources


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """A working folder and an environment that the test may change."""
    monkeypatch.chdir(tmp_path)
    sources.fingerprint.cache_clear()
    with mock.patch.dict(os.environ):
        yield
