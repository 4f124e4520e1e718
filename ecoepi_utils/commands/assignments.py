"""`ecoepi assignments`: the students' copies, and a source folder for nbgrader."""

import argparse
import json
import tempfile
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ecoepi_utils.errors import InputError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "assignments",
        help="write the students' copies of the assignments",
        description="Write release/, to hand out, and source/, which has the solutions and is for nbgrader.",
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as a1 (default: all)")
    parser.add_argument(
        "--out", type=Path, default=Path("build/assignments"), metavar="DIR", help="default: %(default)s"
    )
    add_masters_option(parser)
    parser.set_defaults(run=run)


def add_masters_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--masters", type=Path, metavar="DIR", help="the masters' folder (default: notebooks/assignments)"
    )


def masters_folder(args: argparse.Namespace) -> Path:
    """Return the folder of the masters, once it is clear that nbgrader is there to read them."""
    from ecoepi_utils.commands.project import find_root

    if find_spec("nbgrader") is None:
        raise InputError("this needs nbgrader; install it with: pip install nbgrader")
    return args.masters or find_root() / "notebooks" / "assignments"


def publish_folder(staging: Path, folder: Path, record: Path) -> None:
    """Publish the files of `staging`. One that was edited since `record` was written is first set aside."""
    from ecoepi_utils.commands.publishing import digest, publish, write_whole

    try:
        before = dict(json.loads(record.read_bytes()))
    except (OSError, ValueError, TypeError):
        before = {}
    # A file that is in the way and was never ours counts as edited.
    names = [path.relative_to(staging).as_posix() for path in staging.rglob("*")]
    before = {name: "" for name in names if digest(folder / name)} | before
    hashes, saved = publish(staging, folder, before, record.parent / "edited")
    write_whole(record, json.dumps(hashes, indent=1).encode())
    for copy in saved:
        warnings.warn(f"a file that you had edited was made anew; your version is {copy}", stacklevel=1)


def run(args: argparse.Namespace) -> None:
    folder = masters_folder(args)
    from ecoepi_utils.course.release import generate, read_masters

    masters = read_masters(folder, args.names)
    if args.out.exists() and not args.out.is_dir():
        raise InputError(f"{args.out} is a file; --out needs a folder")
    with tempfile.TemporaryDirectory(prefix="ecoepi-", ignore_cleanup_errors=True) as scratch:
        for name, master in masters.items():
            generate(master, Path(scratch, name), gradebook=False)
        for name, master in masters.items():
            publish_folder(Path(scratch, name), args.out, args.out / f".{name}.json")
            automatic, manual = (sum(master.points(by_hand).values()) for by_hand in (False, True))
            print(f"{name}: {automatic:g} automatic and {manual:g} manual points")
    print(
        f"Hand out the folders in {args.out / 'release'}. Those in {args.out / 'source'} hold the solutions."
    )
