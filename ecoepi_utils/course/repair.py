"""Make a submitted notebook fit for nbgrader, which refuses or misjudges one whose cells were disturbed."""

import copy
import re
from collections.abc import Sequence
from typing import Any

from nbformat import NotebookNode, from_dict, v4

_NEW = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}


def label(cell: NotebookNode) -> str:
    """Return the name by which nbgrader knows the cell, if it has one."""
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def read_cells(notebook: Any) -> list[NotebookNode]:
    """Return the cells of a notebook's JSON, with only their text, their name and their pasted images."""
    cells = []
    for given in notebook["cells"]:
        cell = _NEW[given["cell_type"]]("".join(given.get("source") or "").encode(errors="replace").decode())
        marks = (given.get("metadata") or {}).get("nbgrader")
        # Some editors drop the metadata and keep the id, which in a released copy is the same name.
        name = marks.get("grade_id") if isinstance(marks, dict) else None
        cell.metadata["nbgrader"] = {"grade_id": str(name or given.get("id", ""))}
        if cell.cell_type == "markdown" and isinstance(given.get("attachments"), dict):
            cell.attachments = from_dict(given["attachments"])
        cells.append(cell)
    return cells


def answered(cells: Sequence[NotebookNode]) -> int:
    """Return a count that rises by one for each of nbgrader's placeholders that the student has replaced."""
    blank = re.compile(r"(?m)^raise NotImplementedError\(\)$|\AYOUR ANSWER HERE\Z")
    return sum(bool(cell.source.strip()) and not blank.search(cell.source) for cell in cells)


def typed_id(cells: Sequence[NotebookNode]) -> str | None:
    """Return the id that the student wrote into the notebook."""
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    found = re.findall(r"""(?m)^student_id\s*=\s*(["'])(.*?)\1""", code)
    return found[-1][1] if found else None


def _is_answer(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def _places(cells: Sequence[NotebookNode], blank: NotebookNode) -> dict[int, int]:
    """Map cells of the blank copy to the submitted cells that stand for them."""
    places: dict[int, int] = {}
    for index, original in enumerate(blank.cells):
        free = [n for n in range(len(cells)) if n not in places.values()]
        same = [n for n in free if label(original) and label(cells[n]) == label(original)]
        if not same and not _is_answer(original):
            same = [n for n in free if cells[n].source == original.source]
        # Of the copies of an answer cell, take one that was filled in.
        if _is_answer(original):
            same = [n for n in same if cells[n].source != original.source] or same
        if same:
            places[index] = same[0]
    return places


def repair(cells: Sequence[NotebookNode], blank: NotebookNode) -> tuple[NotebookNode, dict[str, str], int]:
    """Return the notebook to run, the text of each written answer, and how many cells it lacked.

    The student's cells keep their order. Every cell of the assignment is there once, with its own metadata.
    """
    places = _places(cells, blank)
    originals = {place: index for index, place in places.items()}
    missing = [index for index, cell in enumerate(blank.cells) if index not in places and label(cell)]
    lacked = len(missing)
    result: list[NotebookNode] = []
    answers: dict[str, str] = {}
    question = ""

    def restore(before: int) -> None:
        # As late as possible, so that a test comes after any cells that took the place of its answer.
        while missing and missing[0] < before:
            result.append(copy.deepcopy(blank.cells[missing.pop(0)]))

    by_hand = [n for n, cell in enumerate(blank.cells) if _is_answer(cell) and cell.metadata.nbgrader.grade]
    for place, given in enumerate(cells):
        cell = copy.deepcopy(given)
        cell.metadata = NotebookNode()
        text = cell.source
        if (index := originals.get(place)) is not None:
            restore(index)
            original = blank.cells[index]
            if _is_answer(original):
                cell.metadata = copy.deepcopy(original.metadata)
            else:
                cell = copy.deepcopy(original)
            text = text if _is_answer(original) and text != original.source else ""
            # What a student adds between a question and the next belongs to the answer.
            question = next((label(blank.cells[n]) for n in (index, index + 1) if n in by_hand), "")
        if question and text.strip():
            answers[question] = f"{answers.get(question, '')}\n\n{text}".strip()
        result.append(cell)
    restore(len(blank.cells))
    for number, cell in enumerate(result, 1):
        cell.id = f"cell-{number}"
    return v4.new_notebook(cells=result, metadata=blank.metadata), answers, lacked
