"""`ecoepi fate`: where the solution from one start ends up."""

import argparse
from typing import Any

from ecoepi_utils.commands import options
from ecoepi_utils.commands.printing import print_json, print_table, spectrum_text, state_text


def add_parser(subparsers: Any) -> None:
    parser = options.model_command(subparsers, "fate", "say where the solution from a start ends up", run)
    options.add_start(parser, until=False)
    parser.add_argument(
        "--turns", type=int, default=3000, metavar="N", help="oscillations to wait for (default: %(default)s)"
    )


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.numerics.fates import fate

    model = options.read_model(args)
    end = fate(model, options.read_start(args, model), turns=args.turns)
    cycle = end.cycle
    multipliers = [complex(value) for value in cycle.multipliers] if cycle else []
    if args.json:
        period = cycle.period if cycle else None
        print_json({"kind": end.kind, "state": end.state, "period": period, "multipliers": multipliers})
        return
    print(f"{end.kind}: {end.reason}")
    if cycle is None:
        print("at" if end.kind == "equilibrium" else "last seen at", state_text(end.state))
        return
    print(f"period {cycle.period:.10g}, multipliers {spectrum_text(multipliers, 6)}")
    print_table(["", "least", "greatest"], ([x, cycle.minimum[x], cycle.maximum[x]] for x in model.names))
