"""The options that the commands about one model share."""

import argparse
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ecoepi_utils.errors import InputError

if TYPE_CHECKING:
    from ecoepi_utils.models.model import Model, Values


def model_command(
    subparsers: Any, name: str, summary: str, run: Callable[[argparse.Namespace], None], json: bool = True
) -> argparse.ArgumentParser:
    """Add a command that takes MODEL, --set and -p."""
    parser = subparsers.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    # argparse would take the numbers -1e-3 and -1/2 for options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.add_argument("model", metavar="MODEL", help="a model file, or the name of a paper")
    parser.add_argument("--set", metavar="NAME", help="one of the model's named sets of values")
    parser.add_argument(
        "-p",
        dest="changes",
        action="append",
        metavar="NAME=VALUE",
        help="change a parameter; may be repeated",
    )
    if json:
        parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=run)
    return parser


def add_start(parser: argparse.ArgumentParser, until: bool = True) -> None:
    """Add --start and, if wanted, --until."""
    parser.add_argument(
        "--start", action="append", metavar="x=1,y=2", help="a value for each variable (default: the file's)"
    )
    if until:
        parser.add_argument("--until", metavar="T", help="the time at which to stop (default: the file's)")


def add_range(parser: argparse.ArgumentParser, required: bool) -> None:
    """Add --vary and --range."""
    parser.add_argument("--vary", required=required, metavar="NAME", help="the parameter to vary")
    parser.add_argument("--range", required=required, nargs=2, metavar=("LO", "HI"), help="its range")


@contextmanager
def _blamed_on(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _assignments(given: list[str]) -> "Values":
    from ecoepi_utils.models.expression import read_assignments

    values: dict[str, Any] = {}
    for text in given:
        more = read_assignments(text)
        if twice := [name for name in more if name in values]:
            raise InputError(f"'{twice[0]}' is given twice. Keep one of them.")
        values |= more
    return values


def read_changes(args: argparse.Namespace) -> "Values":
    """Return the values given with -p."""
    with _blamed_on("-p"):
        return _assignments(args.changes or [])


def read_model(args: argparse.Namespace) -> "Model":
    """Return the model, at its set and with its changes."""
    from ecoepi_utils.models.files import load_model

    model, changes = load_model(args.model, args.set), read_changes(args)
    with _blamed_on(f"{args.model}, -p"):
        if variables := [name for name in changes if name in model.names]:
            raise InputError(f"'{variables[0]}' is a variable, not a parameter. Give it with --start.")
        return model.with_values(changes)


def read_start(args: argparse.Namespace, model: "Model", required: bool = True) -> "Values":
    """Return the start given with --start, or else the file's, which may be empty unless `required`."""
    if not args.start and not model.start and required:
        example = ",".join(f"{name}=1" for name in model.names)
        raise InputError(f"{args.model} gives no start. Add one, as in --start {example}")
    with _blamed_on(f"{args.model}, --start" if args.start else args.model):
        start = _assignments(args.start) if args.start else model.start
        if start:
            model.point(start)
    return start


def read_until(args: argparse.Namespace, model: "Model", required: bool = True) -> Any:
    """Return the time given with --until, or else the file's, which may be None unless `required`."""
    from ecoepi_utils.models.expression import read_horizon

    if args.until is None and model.until is None and required:
        raise InputError(f"{args.model} does not say when to stop. Add a time, as in --until 100")
    with _blamed_on("--until"):
        return model.until if args.until is None else read_horizon(args.until)


def read_range(args: argparse.Namespace, model: "Model") -> tuple[str, Any, Any]:
    """Return the parameter to vary, and the ends of its range."""
    from ecoepi_utils.models.expression import read_number

    if args.vary is None or args.range is None:
        raise InputError("--vary and --range go together, as in --vary NAME --range 0.1 5")
    with _blamed_on(f"{args.model}, --vary"):
        name = model.parameter(args.vary).name
    with _blamed_on("--range"):
        low, high = map(read_number, args.range)
        if not low < high:
            raise InputError("give the lower value first, and then a higher one.")
    return name, low, high
