import copy
import re
import shutil
import sys
import types
from pathlib import Path

import pytest

pytest.importorskip("nbgrader", reason="the course extra is not installed")

from ecoepi_utils.commands.cli import main  # noqa: E402
from ecoepi_utils.course.release import read_masters  # noqa: E402

MASTERS = Path(__file__).parents[2] / "notebooks" / "assignments"


def pytest_generate_tests(metafunc):
    if "name" in metafunc.fixturenames:
        metafunc.parametrize("name", [path.stem for path in sorted(MASTERS.glob("*.py"))])


@pytest.fixture(scope="session")
def masters_folder():
    return MASTERS


@pytest.fixture(scope="session")
def masters():
    return read_masters(MASTERS)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """What `make assignments` writes."""
    out = tmp_path_factory.mktemp("built")
    assert main(["assignments", "--masters", str(MASTERS), "--out", str(out)]) == 0
    return out


@pytest.fixture(scope="session")
def fill_in():
    """Return a function that does to a student's copy what a student does: replace its answer cells."""

    def fill(blank, master, student, **changes):
        notebook = copy.deepcopy(blank)
        for cell, solved in zip(notebook.cells, master.notebook.cells, strict=True):
            if cell.metadata.get("nbgrader", {}).get("solution"):
                cell.source = re.sub(r"### \w+ SOLUTION\n?", "", solved.source)
                cell.source = cell.source.replace('"example"', repr(student))
                cell.source = changes.get(cell.id.replace("-", "_"), "{}").replace("{}", cell.source)
        return notebook

    return fill


@pytest.fixture
def desk(monkeypatch, tmp_path):
    """Return a function that opens an assignment as a notebook would, and returns its variables."""

    def open_assignment(name, student):
        from ecoepi_utils.course.student import my_model

        for file in MASTERS.glob(f"{name}*.yaml"):
            shutil.copy(file, tmp_path)
        monkeypatch.chdir(tmp_path)
        monkeypatch.delenv("NBGRADER_EXECUTION", raising=False)
        module = types.ModuleType("__main__")
        monkeypatch.setitem(sys.modules, "__main__", module)
        module.student_id = student
        module.model = my_model(name)
        return vars(module)

    return open_assignment
