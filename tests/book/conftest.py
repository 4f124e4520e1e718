import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="session")
def make_book():
    """Build a project's book from the .ipynb files in its notebooks/, running nothing."""
    for module in ("myst_nb", "pypandoc", "sphinx_book_theme", "typst"):
        pytest.importorskip(module)

    def make(project, out):
        command = [sys.executable, ROOT / "docs/book", "--executed", "notebooks", "--out", out]
        return subprocess.run(command, cwd=project, capture_output=True, text=True, timeout=1800)

    return make


@pytest.fixture(scope="session")
def book(request, tmp_path_factory):
    """The book that ECOEPI_BOOK names, or else one built from the committed notebooks."""
    if named := os.environ.get("ECOEPI_BOOK"):
        return Path(named).resolve()
    out = tmp_path_factory.mktemp("book") / "the book"
    result = request.getfixturevalue("make_book")(ROOT, out)
    assert result.returncode == 0, result.stderr
    return out


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not program:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=QUIET)
