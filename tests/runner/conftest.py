import subprocess
import sys
from pathlib import Path

import pytest

OPENING = """\
import json, os, pathlib, time
out = pathlib.Path(os.environ["ECOEPI_OUT"])
"""


class Folder:
    """A project of tiny notebooks, in a folder whose name has a space and braces."""

    command = [sys.executable, "-m", "ecoepi_utils"]

    def __init__(self, root):
        self.root = root
        (root / "notebooks").mkdir(parents=True)
        (root / "params").mkdir()

    def __truediv__(self, name):
        return self.root / name

    def notebook(self, stem, *cells, needs=None):
        header = f"# ---\n# jupyter:\n#   ecoepi:\n#     needs: {needs}\n# ---\n\n" if needs else ""
        text = header + "\n".join(f"# %%\n{cell.strip()}\n" for cell in (OPENING, *cells))
        (self / f"notebooks/{stem}.py").write_text(text, encoding="utf-8")

    def run(self, *args):
        return subprocess.run(
            [*self.command, *args], cwd=self.root, capture_output=True, text=True, timeout=600
        )

    def files(self, folder):
        paths = (path for path in (self / folder).rglob("*") if path.is_file())
        return {path.relative_to(self / folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture
def project(tmp_path):
    return Folder(tmp_path / "my {own} project")


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parents[2]
