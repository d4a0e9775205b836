import pytest

from bures_bench._plan import sources


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sources.dependencies.cache_clear()
