"""`ecoepi figures`: run the notebooks and publish their figures and verdicts."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecoepi_utils.errors import ComputationError, InputError

if TYPE_CHECKING:
    from ecoepi_utils.commands.project import Notebook


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "figures",
        help="run the notebooks and write their figures",
        description="Run the notebooks whose results are out of date, and write their figures and verdicts. "
        "The notebooks are those in ./notebooks if there is a project here, and else the installed ones.",
    )
    parser.add_argument(
        "papers", nargs="*", metavar="PAPER", help="a notebook's name or number (default: all)"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write figures to DIR/PAPER and executed notebooks to DIR/build/notebooks "
        "(default: figures/PAPER and build/notebooks)",
    )
    parser.add_argument("--force", action="store_true", help="run notebooks that are up to date too")
    parser.add_argument(
        "--no-deps", action="store_true", help="do not first update the notebooks that PAPER reads"
    )
    parser.add_argument("--notebooks", action="store_true", help="also refresh the .ipynb beside each source")
    parser.add_argument(
        "-j",
        "--jobs",
        type=_positive,
        metavar="N",
        help="notebooks to run at once (default: one for each core)",
    )
    parser.add_argument(
        "--timeout",
        type=_positive,
        default=1800,
        metavar="SECONDS",
        help="the longest that one cell may take (default: %(default)s)",
    )
    parser.set_defaults(run=run)


def _refuse_to_lose_edits(notebook: "Notebook") -> None:
    """An editor without jupytext saves to the .ipynb alone."""
    import nbformat

    from ecoepi_utils.commands.execution import read_notebook

    pair = notebook.source.with_suffix(".ipynb")
    # git writes the two files of a pair in either order, a moment apart.
    if not pair.exists() or pair.stat().st_mtime < notebook.source.stat().st_mtime + 2:
        return
    try:
        cells = [cell.source for cell in nbformat.read(pair, as_version=4).cells]
    except ValueError as error:
        raise InputError(f"{pair} is not a notebook; delete it to have it made again") from error
    if cells != [cell.source for cell in read_notebook(notebook.source).cells]:
        raise InputError(
            f"{pair} has edits that {notebook.source.name} lacks. "
            f"Keep them with 'jupytext --sync {pair.name}', or delete {pair.name} to drop them"
        )


def _shown(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.commands.project import find_root, read_project
    from ecoepi_utils.commands.publishing import write_whole
    from ecoepi_utils.commands.runner import Build, update

    if (backend := os.environ.get("ECOEPI_BACKEND")) not in (None, "", "heyoka", "scipy"):
        raise InputError(f"ECOEPI_BACKEND is {backend!r}; set it to heyoka or scipy, or unset it")
    project = read_project(find_root())
    local = project.root in (Path.cwd(), Path.cwd().parent)
    if args.notebooks and not local:
        raise InputError("--notebooks needs a project in this folder; make one with 'ecoepi init DIR'")
    chosen = project.select(args.papers) or [
        notebook for notebook in project.notebooks.values() if notebook.numbered or args.notebooks
    ]
    if not chosen:
        raise InputError(f"there is no notebook NN_name.py in {project.root / 'notebooks'}")
    with_needs = project.with_needs(chosen)
    home = _shown(project.root) if local else Path()
    build = Build(project, args.out or home / "figures", (args.out or home) / "build" / "notebooks")
    for notebook in chosen if args.notebooks else ():
        _refuse_to_lose_edits(notebook)
    for folder in (build.figures, build.work):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make the folder {folder}: {error.strerror}; choose another --out"
            ) from error

    notebooks = chosen if args.no_deps else with_needs
    outcome = update(build, notebooks, jobs=args.jobs, timeout=args.timeout, force=args.force)
    for notebook in chosen if args.notebooks else ():
        if notebook in outcome.ran or notebook in outcome.current:
            _refuse_to_lose_edits(notebook)
            write_whole(notebook.source.with_suffix(".ipynb"), build.executed(notebook).read_bytes())
    reasons = "\n".join(outcome.failed.values())
    if outcome.interrupted:
        print(reasons, file=sys.stderr, end="\n" if reasons else "")
        raise KeyboardInterrupt
    if outcome.failed:
        raise ComputationError(reasons)
    print(f"{len(outcome.ran)} run, {len(outcome.current)} up to date. The figures are in {build.figures}")
