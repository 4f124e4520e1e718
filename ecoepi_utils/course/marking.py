"""Mark one submission with nbgrader, in a course of its own, so that it cannot disturb another."""

import json
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.preprocessors import ClearHiddenTests, Execute, GetGrades, NbGraderPreprocessor
from traitlets.config import Config

from ecoepi_utils.course.release import convert
from ecoepi_utils.course.running import Outlast


@dataclass(frozen=True)
class Result:
    """The points of each test cell, what went wrong in the run, and nbgrader's page for the student."""

    automatic: dict[str, float]
    incidents: list[str]
    page: bytes


def _folder(student: str) -> str:
    # nbgrader treats ids as glob patterns. The draw of values undoes this quoting.
    return re.sub(r"[*?\[\]/\\]|^\.", lambda m: quote(m[0], safe="").replace(".", "%2E"), student)


def autograde(notebook: NotebookNode, student: str, name: str, course: Path, timeout: int) -> None:
    """Run the notebook as that student's, in a course that holds the generated assignment and nobody else."""
    folder = course / "submitted" / _folder(student) / name
    folder.mkdir(parents=True)
    (folder / f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    config = Config()
    steps = Autograde.autograde_preprocessors.default()
    config.Autograde.autograde_preprocessors = [Outlast if step is Execute else step for step in steps]
    config.Outlast.timeout = timeout
    convert(Autograde, course, name, config)
    for step in ("source", "release", "submitted"):
        shutil.rmtree(course / step, ignore_errors=True)


class _ShortErrors(NbGraderPreprocessor):
    """Cut the tracebacks of test cells to their last line, since the rest quotes the hidden tests."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> tuple[NotebookNode, Any]:
        marks = cell.metadata.get("nbgrader", {})
        for output in cell.get("outputs", []):
            if output.output_type == "error" and marks.get("locked"):
                kind = "Failed" if output.ename == "NotYet" else output.ename
                output.traceback = [f"{kind}: {output.evalue}"]
        return cell, resources


def feed_back(
    name: str, course: Path, by_hand: Mapping[str, tuple[float | None, str]], reveal: bool
) -> Result:
    """Enter the points and comments given by hand, and let nbgrader write its page."""
    [path] = course.glob(f"autograded/*/{name}/{name}.ipynb")
    notebook, student = nbformat.read(path, 4), path.parent.parent.name
    marks = [cell.metadata.get("nbgrader", {}) for cell in notebook.cells]
    automatic = {}
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        for mark in (mark for mark in marks if mark.get("grade")):
            place = (mark["grade_id"], name, name, student)
            points, comment = by_hand.get(mark["grade_id"], (None, ""))
            grade = book.find_grade(*place)
            grade.manual_score = points
            if not mark["solution"]:
                automatic[mark["grade_id"]] = grade.score
            elif comment or (points is None and grade.auto_score is None):
                book.find_comment(*place).manual_comment = comment or "Not marked yet."
        book.db.commit()
    config = Config()
    steps = [GetGrades, _ShortErrors, *([] if reveal else [ClearHiddenTests])]
    others = [step for step in GenerateFeedback.preprocessors.default() if step is not GetGrades]
    config.GenerateFeedback.preprocessors = steps + others
    convert(GenerateFeedback, course, name, config)
    page = (course / "feedback" / student / name / f"{name}.html").read_bytes()
    return Result(automatic, list(notebook.metadata.get("ecoepi", {}).get("incidents", [])), page)
