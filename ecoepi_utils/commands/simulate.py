"""`ecoepi simulate`: one solution as CSV."""

import argparse
import math
from typing import Any

from ecoepi_utils.commands import options
from ecoepi_utils.commands.printing import print_json
from ecoepi_utils.errors import InputError


def add_parser(subparsers: Any) -> None:
    parser = options.model_command(subparsers, "simulate", "print a solution as CSV", run)
    options.add_start(parser)
    parser.add_argument(
        "--points", default="2001", metavar="N", help="rows, evenly spaced from 0 to T (default: %(default)s)"
    )
    parser.add_argument("--log10", action="store_true", help="print the logarithm of each population")


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.models.expression import read_number
    from ecoepi_utils.numerics.trajectories import simulate

    model = options.read_model(args)
    start, until = options.read_start(args, model), options.read_until(args, model)
    points = read_number(args.points)
    if not points.is_Integer:
        raise InputError(f"--points must be a whole number, not {args.points}.")
    solution = simulate(model, start, until, int(points))
    if args.json:
        columns = (solution.log10 if args.log10 else solution.states).T.tolist()
        key = "log10" if args.log10 else "states"
        print_json({"t": solution.t.tolist(), key: dict(zip(model.names, columns, strict=True))})
        return
    print("(time)" if "t" in model.names else "t", *model.names, sep=",")
    for t, state, logs in zip(solution.t, solution.states, solution.log10, strict=True):
        values = map(repr, logs.tolist()) if args.log10 else map(_population, state.tolist(), logs.tolist())
        print(f"{t:.15g}," + ",".join(values))


def _population(value: float, log10: float) -> str:
    """Write a population that is too small for a float from its logarithm, and not as 0."""
    return f"{10 ** (log10 % 1):.10f}e{math.floor(log10)}" if -math.inf < log10 < -307 else repr(value)
