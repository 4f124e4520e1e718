"""What a bifurcation diagram is drawn from: regimes and branches."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import flint
import numpy as np
import sympy as sp

from ecoepi_utils.algebra.bifurcations import analyse, bifurcations
from ecoepi_utils.algebra.continuation import Branch, follow_branches
from ecoepi_utils.algebra.equilibria import equilibria
from ecoepi_utils.algebra.events import Bifurcations
from ecoepi_utils.algebra.parametric import Span
from ecoepi_utils.algebra.results import Equilibria, Listing, markdown_table
from ecoepi_utils.algebra.spectrum import spectrum
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import name_tex


@dataclass(frozen=True)
class Regime:
    """An interval with a fixed number and stability of equilibria, and those at `value` inside it."""

    low: float
    high: float
    value: float
    equilibria: Equilibria


@dataclass(frozen=True)
class Regimes(Listing[Regime]):
    """The regimes of a range of one parameter, in order."""

    points: tuple[Regime, ...]
    parameter: str

    def _repr_markdown_(self) -> str:
        def stable(regime: Regime) -> str:
            faces = [", ".join(name_tex(name) for name in p.face) for p in regime.equilibria.stable]
            return "; ".join(f"with ${face}$" if face else "the origin" for face in faces) or "none"

        header = [f"${name_tex(self.parameter)}$ from", "to", "Equilibria", "Stable ones"]
        return markdown_table(
            header, [[f"{r.low:.7g}", f"{r.high:.7g}", str(len(r.equilibria)), stable(r)] for r in self]
        )


def _ends(found: Bifurcations) -> list[float]:
    return sorted({*found.bounds, *found.escapes, *(point.value for point in found)})


def regimes(model: Model, name: str | sp.Symbol, low: object, high: object) -> Regimes:
    """Cut a range at its bifurcations, and return each piece with the equilibria inside it."""
    found, pieces = bifurcations(model, name, low, high), []
    for a, b in pairwise(_ends(found)):
        value = round((a + b) / 2, 1 - int(np.floor(np.log10(b - a))))
        pieces.append(Regime(a, b, value, equilibria(model.with_values({name: value}))))
    return Regimes(tuple(pieces), found.parameter)


def spaced(low: float, high: float, shares: np.ndarray, log: bool) -> np.ndarray:
    if log and low <= 0:
        raise InputError("a logarithmic range must start above 0.")
    return low * (high / low) ** shares if log else low + (high - low) * shares


def pairs(before: np.ndarray, after: np.ndarray) -> Iterator[tuple[int, int]]:
    """Pair the rows of two arrays of positive numbers so that they change least, relatively."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and only diagrams need it

    gaps = (before[:, None] - after[None]) / (np.abs(before[:, None]) + np.abs(after[None]) + 1e-300)
    return zip(*linear_sum_assignment((gaps**2).sum(axis=2)), strict=True)


def branches(
    model: Model, name: str | sp.Symbol, low: object, high: object, log: bool = False
) -> tuple[Branch, ...]:
    """Return the branches of equilibria, cut at each bifurcation, for a linear or a `log` axis."""
    span = Span.of(model, name, low, high)
    found, problem = analyse(span)
    if problem is None:
        return follow_branches(span)[1]
    pieces = []
    for a, b in pairwise(_ends(found)):
        # Crowded at the ends, where a branch may turn or plunge; the offset keeps clear of special fractions.
        shares = np.clip((1 - np.cos(np.linspace(0, np.pi, 61))) / 2 + 1e-7 / np.pi, 1e-6, 1 - 1e-6)
        values = spaced(a, b, shares, log)
        places = [flint.fmpq(*float(value).as_integer_ratio()) - problem.shift for value in values]
        for face, chains in problem.branches:
            middle = problem.roots(chains, places[30])
            if not middle:
                continue
            rows = [
                np.array([list(problem.state(root).values()) for root in problem.roots(chains, u)])
                for u in places
            ]
            for k in (*range(31, 61), *range(29, -1, -1)):
                inner = rows[k - 1 if k > 30 else k + 1]
                # A sample can fall on a bifurcation only if two of them are a rounding error apart.
                rows[k] = (
                    rows[k][[j for _, j in pairs(inner, rows[k])]] if len(rows[k]) == len(inner) else inner
                )
            for root, states in zip(middle, np.stack(rows, axis=1), strict=True):
                eigen = spectrum(face.jacobian, root) if face.jacobian else None
                stable = eigen is not None and eigen.right == eigen.on_axis == 0
                pieces.append(Branch(values, states, stable, tuple(model.names[i] for i in face.present)))
    return tuple(pieces)
