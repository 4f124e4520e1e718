"""`ecoepi export`: the model for XPPAUT or an SBML tool."""

import argparse
from typing import Any

from ecoepi_utils.commands import options
from ecoepi_utils.errors import InputError


def add_parser(subparsers: Any) -> None:
    summary = "print the model for XPPAUT or an SBML tool"
    parser = options.model_command(subparsers, "export", summary, run, json=False)
    parser.add_argument("--to", required=True, type=str.lower, choices=["ode", "sbml"], help="the format")
    options.add_start(parser)


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.display.export import to_sbml, to_xpp

    if args.to == "sbml" and args.until is not None:
        raise InputError("an SBML file holds no end time: leave out --until.")
    model = options.read_model(args)
    start = options.read_start(args, model, required=False) or None
    until = options.read_until(args, model, required=False)
    print(to_xpp(model, start, until) if args.to == "ode" else to_sbml(model, start), end="")
