"""The other tests run on an editable install, which hides what a wheel leaves out."""

import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_a_wheel_has_every_file_of_both_packages(tmp_path):
    command = [sys.executable, "-m", "pip", "wheel", "--no-build-isolation", "--no-deps", "--quiet"]
    command += ["--config-settings", "wheel.cmake=false", "--wheel-dir", tmp_path, ROOT]
    subprocess.run(command, check=True)
    with zipfile.ZipFile(*tmp_path.glob("*.whl")) as wheel:
        packed = set(wheel.namelist())
    sources = {
        path.relative_to(ROOT / "src").as_posix()
        for suffix in ("py", "pyi", "typed", "css", "js")
        for path in ROOT.glob(f"src/**/*.{suffix}")
    }
    assert "bures/__init__.py" in sources
    assert sources - packed == set()
