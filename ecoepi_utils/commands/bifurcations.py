"""`ecoepi bifurcations`: the folds, branch points and Hopf points in a range of one parameter."""

import argparse
from typing import Any

from ecoepi_utils.commands import options
from ecoepi_utils.commands.printing import print_json, print_table

_FIELDS = ("kind", "value", "state", "omega", "l1")


def add_parser(subparsers: Any) -> None:
    summary = "list the bifurcations of equilibria as one parameter varies"
    options.add_range(options.model_command(subparsers, "bifurcations", summary, run), required=True)


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.algebra.bifurcations import bifurcations

    model = options.read_model(args)
    name, low, high = options.read_range(args, model)
    found = bifurcations(model, name, low, high)
    if args.json:
        points = [{field: getattr(point, field) for field in _FIELDS} for point in found]
        print_json({"complete": found.complete, "bifurcations": points})
        return
    if found:
        header = ["kind", name, *model.names, "omega", "l1", "stable for"]
        width = len(header) if found.of_kind("hopf") else -3
        rows = ([p.kind, p.value, *p.point, p.omega, p.l1, _stable_side(p)][:width] for p in found)
        print_table(header[:width], rows)
    else:
        print(f"No bifurcation for {name} from {float(low):g} to {float(high):g}.")
    for value in found.escapes:
        print(f"At {name} = {value:.10g} the equilibria change without a bifurcation.")
    if not found.complete:
        print("The branches were followed numerically, so this list may be incomplete.")


def _stable_side(point: Any) -> str:
    side = {1: "lower values", -1: "higher values"}.get(point.direction, "")
    return side if point.bounds_stability or not side else "neither side"
