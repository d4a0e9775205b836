"""The documents' examples, run as they stand."""

import doctest
import re
from pathlib import Path

import pandas as pd
import pytest
from sweeps import run_workflow

import bures
from bures._cli.commands import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/quantities.md", "docs/input.md", "docs/learning.md"]
)
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


def test_every_public_name_is_documented():
    quantities = "".join((ROOT / f"docs/{name}.md").read_text() for name in ("quantities", "input"))
    names = [*bures.__all__, *bures.quantum.__all__, *bures.theory.__all__]
    assert [name for name in names if not re.search(rf"`(bures\.)?{name}\b", quantities)] == []
    commands = (ROOT / "docs/command-line.md").read_text()
    assert [name for name in main.commands if f"`{name}`" not in commands] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("heading", ["Your own matrices", "Your own solver"])
def test_extension_examples(heading, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    section = (ROOT / "docs/extending.md").read_text().split(f"## {heading}")[1].split("\n## ")[0]
    for content, name in re.findall(r"```\w+\n(# (\S+)\n.*?)```", section, re.DOTALL):
        Path(name).write_text(content)
    result = run_workflow(None, "results/runs.csv")
    assert result.returncode == 0, result.stdout
    assert set(pd.read_csv("results/runs.csv")["status"]) == {"solved"}
