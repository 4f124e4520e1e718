"""From jupytext masters to an nbgrader course: `source/` with solutions, and `release/` without."""

import logging
import os
import re
import shutil
import sysconfig
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from ecoepi_utils.course.variants import SUFFIX, read_variants
from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.kernels import KERNELSPEC
from ecoepi_utils.models.files import load_model


@dataclass(frozen=True)
class Master:
    """An assignment with its solutions, and the files that go out with it."""

    name: str
    notebook: NotebookNode
    files: tuple[Path, ...]

    def points(self, by_hand: bool) -> dict[str, float]:
        """Return the points of each question that is marked by hand, or of each that is not."""
        marks = [cell.metadata.get("nbgrader", {}) for cell in self.notebook.cells]
        return {m["grade_id"]: m["points"] for m in marks if m.get("grade") and m["solution"] == by_hand}


def read_masters(folder: Path, names: Sequence[str] = ()) -> dict[str, Master]:
    """Read the masters in a folder: all, or those given by name or by the part before the underscore."""
    paths = {path.stem: path for path in sorted(folder.glob("*.py")) if not path.name.startswith(".")}
    if not paths:
        raise InputError(
            f"there are no assignments in {folder}. They hold the solutions, so they come with the source "
            "and not with the installed package: run this in a checkout, or name their folder with --masters"
        )
    known = {name.partition("_")[0]: name for name in paths} | {name: name for name in paths}
    for name in names:
        if name not in known:
            hint = "".join(f" Did you mean {near!r}?" for near in get_close_matches(name, paths, n=1))
            raise InputError(f"no assignment is called {name!r}.{hint} There are: {', '.join(paths)}")
    return {name: _read_master(paths[name]) for name in [known[word] for word in names] or paths}


def _read_master(path: Path) -> Master:
    if not re.fullmatch(r"[\w-]+", path.stem):
        raise InputError(f"{path}: an assignment's name may hold only letters, digits, _ and -")
    try:
        notebook = jupytext.reads(path.read_text(encoding="utf-8-sig"), fmt="py:percent")
    except Exception as error:  # jupytext passes on whatever its YAML and JSON readers raise
        raise InputError(f"{path} cannot be read as a notebook: {error}") from error
    files = (path.with_suffix(".yaml"), path.with_suffix(SUFFIX))
    if missing := [file for file in files if not file.is_file()]:
        raise InputError(f"{path.name} needs {missing[0]} beside it")
    model = load_model(files[0])
    for name, options in read_variants(files[1]).choices.items():
        for option in options:
            model.with_values({name: option})
    # Pairing metadata would let jupytext put the solutions back into a student's copy.
    notebook.metadata = {"kernelspec": KERNELSPEC, "ecoepi": {"assignment": path.stem}}
    for number, cell in enumerate(notebook.cells, 1):
        # jupytext keeps a header that it cannot parse under another key, and the cell would go out whole.
        if any("nbgrader" in str(value) for key, value in cell.metadata.items() if key != "nbgrader"):
            raise InputError(f"{path}: the nbgrader metadata of cell {number} is not valid JSON")
        cell.metadata = {key: value for key, value in cell.metadata.items() if key == "nbgrader"}
        cell.id = cell.metadata.get("nbgrader", {}).get("grade_id", f"text-{number}")
    return Master(path.stem, nbformat.from_dict(notebook), files)


def generate(master: Master, course: Path, gradebook: bool = True) -> NotebookNode:
    """Write the assignment's source, release and gradebook under `course`. Return the student's copy."""
    source = course / "source" / master.name
    source.mkdir(parents=True)
    nbformat.write(master.notebook, source / f"{master.name}.ipynb")
    for file in master.files:
        shutil.copyfile(file, source / file.name)
    config = Config(
        {"GenerateAssignment": {"no_database": not gradebook}, "SaveCells": {"enabled": gradebook}}
    )
    try:
        convert(GenerateAssignment, course, master.name, config)
    except ComputationError as error:
        raise InputError(f"{master.name} was refused by nbgrader: {error}") from None
    return nbformat.read(course / "release" / master.name / f"{master.name}.ipynb", 4)


class _Errors(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.last = ""

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage().startswith("Traceback"):
            self.last = re.findall(r"(?m)^\S.*", record.getMessage())[-1]


def convert(step: Any, course: Path, assignment: str, config: Config | None = None) -> None:
    """Run one of nbgrader's converters. No configuration file of the user's is read."""
    log, errors = logging.Logger("nbgrader"), _Errors()
    log.addHandler(errors)
    directory = CourseDirectory(root=str(course), assignment_id=assignment)
    converter = step(coursedir=directory, config=config or Config(), log=log, force=True, permissions=644)
    # nbgrader calls the command `alembic`, which is on the path only if the environment was activated.
    path = os.environ.get("PATH", os.defpath)
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), path])
    try:
        with warnings.catch_warnings(action="ignore"):  # about nbgrader's use of SQLAlchemy
            converter.start()
    except NbGraderException as error:
        raise ComputationError(errors.last or str(error)) from None
    finally:
        os.environ["PATH"] = path
