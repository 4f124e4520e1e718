"""Find out whose each file is and which assignment it answers. Nothing here writes."""

import json
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from nbformat import NotebookNode

from ecoepi_utils.course.repair import answered, label, read_cells
from ecoepi_utils.course.variants import plain_id
from ecoepi_utils.errors import InputError

MAX_BYTES = 100_000_000
# How Moodle, Blackboard and Canvas name what they download.
DOWNLOADS = (
    r"(.+)_\d+_assignsubmission_.*",
    r".*_([^_]+)_attempt_\d{4}(?:-\d\d){5}.*",
    r"([^_]+)_(?:LATE_|late_)?\d{3,}_\d{3,}_.+",
)


@dataclass
class Submission:
    """One student's work on one assignment. `cells` is None if there is nothing that can be marked."""

    student: str
    assignment: str
    file: str
    cells: list[NotebookNode] | None = None
    notes: list[str] = field(default_factory=list)


def find_submissions(
    folder: Path, masters: Mapping[str, NotebookNode], ids: Mapping[str, str]
) -> list[Submission]:
    """Return what was handed in, by student. `masters` are the masters; `ids` renames students."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; name the one that holds the submissions")
    if (folder / "submitted").is_dir():  # a whole nbgrader course
        folder /= "submitted"
    found: dict[str, list[Submission]] = defaultdict(list)
    renamed = {plain_id(name): student for name, student in ids.items()}
    for entry in _entries(folder, masters):
        name = _student(entry, masters)
        student = renamed.get(plain_id(entry.name)) or renamed.get(plain_id(name), name)
        files = [_read(student, *file, masters) for file in _files(entry, folder)]
        found[student] += files or [Submission(student, "", _shown(entry.name), notes=["no notebook found"])]
    if not found:
        raise InputError(f"{folder} holds no submissions")
    return [chosen for student in sorted(found) for chosen in _choose(found[student])]


def _shown(name: object) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in str(name))


def _clutter(path: PurePath) -> bool:
    return path.name.lower() in ("timestamp.txt", "thumbs.db", "desktop.ini") or any(
        part.startswith(".") or part in ("__MACOSX", "__pycache__") for part in path.parts
    )


def _entries(folder: Path, names: Mapping[str, Any]) -> Iterator[Path]:
    """Yield the files and folders that belong to one student each."""
    for entry in sorted(folder.iterdir()):
        if entry.is_dir() and entry.name in names:
            yield from _entries(entry, names)
        elif not _clutter(PurePath(entry.name)) and entry.suffix != ".yaml":
            yield entry


def _student(entry: Path, names: Mapping[str, Any]) -> str:
    for pattern in DOWNLOADS:
        if match := re.fullmatch(pattern, entry.name):
            return _shown(match[1])
    stem = entry.name if entry.is_dir() else entry.stem.removesuffix(".ipynb")
    if not entry.is_dir():
        stem = re.sub(r" ?\(\d+\)$", "", stem) or stem  # a browser's mark on a second download
    for name in names:
        stem = re.sub(rf"(?i)^{name}[ _.-]+(?=.)|(?<=.)[ _.-]+{name}$", "", stem)
    return _shown(stem.strip() or entry.name) if stem.strip(". ") else _shown(f"({entry.name})")


def _files(entry: Path, folder: Path) -> Iterator[tuple[PurePath, bytes | str]]:
    """Yield each file with its content, or with the reason why it has none. Archives are looked into."""
    for path in sorted(entry.rglob("*")) if entry.is_dir() else [entry]:
        name = path.relative_to(folder)
        if _clutter(name) or path.is_dir() or path.suffix == ".yaml":
            continue
        try:
            if not path.is_file():
                yield name, "not an ordinary file"
            elif path.suffix.lower() == ".zip":
                with zipfile.ZipFile(path) as archive:
                    inside = [member for member in archive.infolist() if member.filename.endswith(".ipynb")]
                    inside = [member for member in inside if not _clutter(PurePath(member.filename))]
                    for member in inside:
                        small = member.file_size <= MAX_BYTES
                        yield name / member.filename, archive.read(member) if small else "too large"
                    if not inside:
                        yield name, "an archive with no notebook in it"
            else:
                yield name, path.read_bytes() if path.stat().st_size <= MAX_BYTES else "too large"
        except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            yield name, f"cannot be read ({getattr(error, 'strerror', None) or error})"


def _read(student: str, path: PurePath, content: bytes | str, masters: Mapping[str, Any]) -> Submission:
    file = _shown(path.as_posix())
    named = next((name for name in masters if name.lower() in file.lower()), "")
    if isinstance(content, str):
        return Submission(student, named, file, notes=[content])
    try:
        cells = read_cells(json.loads(content))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return Submission(student, named, file, notes=["not a notebook"])

    def shared(name: str) -> int:
        known = {key for cell in masters[name].cells for key in (label(cell), cell.source) if key}
        return sum(label(cell) in known or cell.source in known for cell in cells)

    # By content, since a file's name can be anything. All assignments share a few cells.
    best = max(masters, key=shared)
    if 4 * shared(best) < len(masters[best].cells):
        return Submission(student, named, file, notes=["a notebook, but not one of the assignments"])
    flat = path.stem == student and not named
    usual = path.suffix == ".ipynb" and (flat or best in path.name)
    return Submission(student, best, file, cells, [] if usual else ["renamed, and recognised by its content"])


def _choose(files: list[Submission]) -> Iterator[Submission]:
    """Yield one submission for each assignment: of several, the one with the most answers."""
    usable = {file.assignment for file in files if file.cells is not None}
    if usable:  # plots and data beside a notebook are no fault
        files = [file for file in files if file.cells is not None or file.file.endswith((".ipynb", ".zip"))]
    for name in sorted({file.assignment for file in files}):
        best, *others = sorted(
            (file for file in files if file.assignment == name),
            key=lambda file: (
                -1 if file.cells is None else answered(file.cells),
                not file.notes,
                file.file.removesuffix(".ipynb"),
            ),
            reverse=True,
        )
        best.notes += [f"also handed in, and not marked: {other.file}" for other in others]
        yield best
