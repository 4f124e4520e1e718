"""`ecoepi equilibria`: every non-negative equilibrium with its stability."""

import argparse
from typing import Any

from ecoepi_utils.commands import options
from ecoepi_utils.commands.printing import print_json, print_table, spectrum_text, state_text


def add_parser(subparsers: Any) -> None:
    options.model_command(
        subparsers, "equilibria", "list the non-negative equilibria and their stability", run
    )


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.algebra.equilibria import equilibria

    model = options.read_model(args)
    found = equilibria(model)
    if args.json:
        points = [
            {"state": p.state, "stability": p.stability, "eigenvalues": list(map(complex, p.eigenvalues))}
            for p in found
        ]
        families = [
            {
                "face": f.face,
                "dimension": f.dimension,
                "equations": list(map(str, f.equations)),
                "state": f.state,
            }
            for f in found.families
        ]
        print_json({"complete": found.complete, "equilibria": points, "families": families})
        return
    if found:
        print_table(
            [*model.names, "stability", "eigenvalues", "invasion rates"],
            ([*p.point, p.stability, spectrum_text(p.eigenvalues), state_text(p.invasion, 4)] for p in found),
        )
    elif not found.families:
        print("There is no non-negative equilibrium." if found.complete else "No equilibrium was found.")
    for family in found.families:
        zeros = [*(name for name in model.names if name not in family.face), *family.equations]
        where = " with " + ", ".join(f"{zero} = 0" for zero in zeros) if zeros else ""
        example = state_text(family.state, 6)
        print(f"A family of equilibria of dimension {family.dimension}{where}, through {example}.")
    if not found.complete:
        print("The search was numerical, so this list may be incomplete.")
