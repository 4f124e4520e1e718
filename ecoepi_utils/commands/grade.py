"""`ecoepi grade`: marks and feedback for a folder of submissions."""

import argparse
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

from ecoepi_utils.commands.assignments import add_masters_option, masters_folder, publish_folder
from ecoepi_utils.errors import InputError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "grade",
        help="mark a folder of submitted assignments",
        description="Mark submissions with nbgrader. This runs the students' code as you, with no sandbox. "
        "Enter the marks for written answers in written.csv, and run it again.",
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="a folder ID/ or a file ID.ipynb for each student")
    add("--out", type=Path, metavar="DIR", help="default: grades/ and the name of the submissions' folder")
    add("--ids", type=Path, metavar="CSV", help="columns name and id, for files not named after the ids")
    add("--timeout", type=int, default=120, metavar="S", help="seconds for each cell (default: %(default)s)")
    add("--reveal", action="store_true", help="show the hidden tests, and so the answers, in the feedback")
    add("--force", action="store_true", help="run unchanged notebooks again")
    add_masters_option(parser)
    parser.set_defaults(run=run)


def _output_folder(args: argparse.Namespace) -> Path:
    if not args.folder.is_dir():
        raise InputError(f"{args.folder} is not a folder; name the one that holds the submissions, unpacked")
    folder = args.folder.resolve()
    out = args.out or Path("grades", folder.name)
    if out.resolve().is_relative_to(folder) or folder.is_relative_to(out.resolve()):
        raise InputError(
            f"the results in {out} would mix with the submissions; name another folder with --out"
        )
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; --out needs a folder")
    if args.timeout < 1:
        raise InputError("--timeout must be at least 1 second")
    return out


def run(args: argparse.Namespace) -> None:
    out, folder = _output_folder(args), masters_folder(args)
    from ecoepi_utils.commands.publishing import digest, write_whole
    from ecoepi_utils.course.grading import COLUMNS, Grader
    from ecoepi_utils.course.release import read_masters
    from ecoepi_utils.course.sheets import WrittenMarks, read_csv, to_csv
    from ecoepi_utils.course.submissions import find_submissions

    masters = read_masters(folder)
    ids = {row["name"]: row["id"].strip() for row in read_csv(args.ids, ("name", "id"))} if args.ids else {}
    if bad := [name for name, student in ids.items() if not student.strip(".") or set(student) & set("/\\")]:
        raise InputError(f"{args.ids}: the id of {bad[0]!r} is empty or holds a slash")
    written, runs = out / "written.csv", out / ".runs"
    sheet = WrittenMarks(written, {name: m.points(False) | m.points(True) for name, m in masters.items()})
    as_read = digest(written)
    submissions = find_submissions(args.folder, {name: m.notebook for name, m in masters.items()}, ids)

    print(f"Marking {len(submissions)} submission(s). Their code runs as you, with no sandbox.", flush=True)
    rows: list[dict[str, Any]] = []
    with tempfile.TemporaryDirectory(prefix="ecoepi-", ignore_cleanup_errors=True) as scratch:
        staging = Path(scratch, "results")
        grader = Grader(masters, Path(scratch, "courses"), runs, args.timeout, args.reveal, args.force)
        for work in submissions:
            row, page = grader.mark(work, sheet)
            rows.append(row)
            if page:
                write_whole(staging / "feedback" / work.student / f"{work.assignment}.html", page)
            score = f"{work.assignment}, {row['automatic']:g} of {row['automatic_out_of']:g} automatic points"
            notes = f" [{work.file}: {row['notes']}]" if row["notes"] else ""
            print(f"{work.student}: {score if work.assignment else 'no marks'}{notes}", flush=True)
        write_whole(staging / "marks.csv", to_csv(COLUMNS, rows))
        if digest(written) == as_read:
            write_whole(written, sheet.content())
        else:
            warnings.warn(f"{written} was saved during the run; run again to count its marks", stacklevel=1)
        publish_folder(staging, out, out / ".published.json")
    for old in set(runs.glob("*")) - grader.used:
        shutil.rmtree(old, ignore_errors=True)

    marked = {(work.student, work.assignment) for work in submissions}
    if strays := sorted({key[0] for key in sheet.points if key[:2] not in marked}):
        warnings.warn(
            f"{written} has marks, kept but not counted, for absent work of: {', '.join(strays)}",
            stacklevel=1,
        )
    print(f"Marks: {out / 'marks.csv'}\nFeedback: {out / 'feedback'}")
    if waiting := sum(row["unmarked"] for row in rows):
        print(f"{waiting} written answer(s) await marks: fill in the points in {written} and run this again.")
