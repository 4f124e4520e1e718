"""Mark a class: each submission in turn, then the rows of the table of marks."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from nbformat import NotebookNode

from ecoepi_utils.course.marking import Result, autograde, feed_back
from ecoepi_utils.course.release import Master, generate
from ecoepi_utils.course.repair import repair, typed_id
from ecoepi_utils.course.sheets import CHANGED, WrittenMarks
from ecoepi_utils.course.submissions import Submission
from ecoepi_utils.course.variants import lot, plain_id
from ecoepi_utils.errors import ComputationError

COLUMNS = (
    *("student", "assignment", "automatic", "automatic_out_of", "manual", "manual_out_of"),
    *("unmarked", "total", "total_out_of", "notes", "file"),
)


@dataclass
class Grader:
    """`scratch` is an empty folder. `runs` keeps finished runs, so that a notebook is run only once."""

    masters: Mapping[str, Master]
    scratch: Path
    runs: Path
    timeout: int
    reveal: bool = False
    force: bool = False
    used: set[Path] = field(default_factory=set, init=False)
    _blanks: dict[str, NotebookNode] = field(default_factory=dict, init=False)

    def mark(self, work: Submission, sheet: WrittenMarks) -> tuple[dict[str, object], bytes | None]:
        """Return the submission's row of marks and its page of feedback, and offer its answers to `sheet`."""
        master, notes = self.masters.get(work.assignment), list(work.notes)
        tests, written = (master.points(by_hand) if master else {} for by_hand in (False, True))
        answers: dict[str, str] = {}
        result = None
        if master and work.cells is not None:
            notebook, answers, lacked = repair(work.cells, self._blank(master))
            if lacked:
                notes.append(f"{lacked} deleted cell(s) put back")
            typed = typed_id(work.cells)
            if typed is not None and plain_id(typed) != plain_id(work.student):
                notes.append(f"the notebook gives the id {typed[:60]!r}, but was marked as {work.student!r}")
            for question in written:
                sheet.offer((work.student, master.name, question), answers.get(question, ""))
            try:
                result = self._run(notebook, work.student, master, sheet)
                notes += result.incidents
            except (ComputationError, OSError) as error:
                notes.append(f"could not be run: {error}")
        given = {q: p for q, (p, _) in sheet.given(work.student, work.assignment).items() if p is not None}
        notes += [f"{question} set by hand" for question in tests if question in given]
        for question in given:
            if CHANGED in sheet.rows[work.student, work.assignment, question].get("note", ""):
                notes.append(f"{question}: {CHANGED}")
        scores = (result.automatic if result else {}) | given
        automatic, manual = (round(sum(scores.get(q, 0) for q in part), 6) for part in (tests, written))
        limits = sum(tests.values()), sum(written.values())
        cells = (
            *(work.student, work.assignment, automatic, limits[0], manual, limits[1]),
            *(len(answers.keys() - given.keys()), round(automatic + manual, 6), sum(limits)),
            *("; ".join(notes), work.file),
        )
        return dict(zip(COLUMNS, cells, strict=True)), result.page if result else None

    def _blank(self, master: Master) -> NotebookNode:
        if master.name not in self._blanks:
            self._blanks[master.name] = generate(master, self.scratch / master.name)
        return self._blanks[master.name]

    def _run(self, notebook: NotebookNode, student: str, master: Master, sheet: WrittenMarks) -> Result:
        files = [file.read_text(encoding="utf-8") for file in master.files]
        software = [version(name) for name in ("ecoepi", "nbgrader")]
        inputs = json.dumps([student, notebook, master.notebook, files, software, self.timeout])
        kept = self.runs / f"{lot(inputs) % 16**24:024x}"
        self.used.add(kept)
        # Not under `runs`: nbgrader reads the path of a course as a glob pattern.
        with tempfile.TemporaryDirectory(prefix="ecoepi-", ignore_cleanup_errors=True) as folder:
            course = Path(folder, "course")
            if kept.is_dir() and not self.force:
                shutil.copytree(kept, course)
            else:
                shutil.copytree(self.scratch / master.name, course)
                autograde(notebook, student, master.name, course, self.timeout)
                partial = kept.with_suffix(".partial")
                for old in (partial, kept):
                    shutil.rmtree(old, ignore_errors=True)
                shutil.copytree(course, partial, symlinks=True)
                partial.rename(kept)
            return feed_back(master.name, course, sheet.given(student, master.name), self.reveal)
