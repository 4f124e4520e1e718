"""The generated files that are committed agree with their sources."""

import re
import tomllib
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ecoepi_utils.commands.execution import read_notebook
from ecoepi_utils.commands.project import read_project

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [notebook.source for notebook in read_project(ROOT).notebooks.values()]
each_source = pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)


def pair_of(source):
    assert source.with_suffix(".ipynb").exists(), "run 'make notebooks'"
    return nbformat.read(source.with_suffix(".ipynb"), as_version=4)


def test_every_ipynb_has_a_source():
    assert SOURCES and {path.stem for path in ROOT.glob("notebooks/*.ipynb")} <= {
        path.stem for path in SOURCES
    }


@each_source
def test_the_ipynb_is_its_source_run_from_top_to_bottom(source):
    pair, expected = pair_of(source), read_notebook(source)
    nbformat.validate(pair)
    assert expected.metadata.jupytext.formats == "ipynb,py:percent"
    cells = [
        [(c.cell_type, c.source, c.metadata.get("tags")) for c in each.cells] for each in (pair, expected)
    ]
    assert cells[0] == cells[1], "run 'make notebooks'"
    counts = [cell.execution_count for cell in pair.cells if cell.cell_type == "code" and cell.source.strip()]
    assert counts == list(range(1, len(counts) + 1))


@each_source
def test_the_ipynb_holds_no_local_path_warning_or_widget(source):
    pair = pair_of(source)
    for output in (output for cell in pair.cells for output in cell.get("outputs", [])):
        assert output.output_type != "error" and output.get("name") != "stderr", output
        output.get("data", {}).pop("image/png", None)
    local = (
        r"(?<![\w./-])/(home|Users|root|tmp|var|work|opt|usr)/|site-packages|ipykernel_\d|\b[A-Z]:\\\\Users"
    )
    assert not re.search(rf"{local}|jupyter\.widget|papermill\"", nbformat.writes(pair))


@pytest.mark.parametrize(
    ("file", "with_extras"), [("requirements.txt", False), ("requirements-extras.txt", True)]
)
def test_the_pins_satisfy_pyproject_and_name_no_host(file, with_extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [line for lines in project["optional-dependencies"].values() for line in lines if with_extras]
    text = (ROOT / file).read_text()
    assert "://" not in text
    pins = [Requirement(line) for line in text.splitlines() if not line.startswith("#")]
    for wanted in map(Requirement, project["dependencies"] + extras):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert any(version in wanted.specifier for version in versions), f"{wanted}: run 'make pins'"
    with_all = (ROOT / "requirements-extras.txt").read_text().split()
    assert [pin for pin in pins if f"{pin.name}{pin.specifier}" not in with_all] == []
