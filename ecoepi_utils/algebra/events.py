"""What the analysis of bifurcations returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ecoepi_utils.algebra.hopf import NormalForm
from ecoepi_utils.algebra.results import Listing, markdown_table
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.notation import name_tex

Kind = Literal["hopf", "fold", "branch"]


@dataclass(frozen=True)
class Bifurcation:
    """A fold, a branch point (transcritical or pitchfork) or a Hopf point of an equilibrium.

    At a Hopf point, `omega` is the frequency, `speed` the rate at which the pair's real part grows with the
    parameter, and `l1` the first Lyapunov coefficient, Re(c1)/ω with |q| = 1 and ⟨p, q⟩ = 1. A branch point
    at a state with no Jacobian has no `eigenvalues`.
    """

    kind: Kind
    value: float
    state: dict[str, float]
    eigenvalues: tuple[complex, ...]
    omega: float | None = None
    speed: float | None = None
    l1: float | None = None

    @classmethod
    def hopf(
        cls, value: float, state: dict[str, float], eigenvalues: tuple[complex, ...], form: NormalForm
    ) -> "Bifurcation":
        """Return the Hopf point with that normal form."""
        return cls("hopf", value, state, eigenvalues, form.omega, form.speed, form.l1)

    @property
    def point(self) -> np.ndarray:
        """The state as an array, in the order of the model's variables."""
        return np.array(list(self.state.values()))

    @property
    def face(self) -> tuple[str, ...]:
        """The populations that are present."""
        return tuple(name for name, value in self.state.items() if value > 0)

    @property
    def direction(self) -> int | None:
        """At a Hopf point, 1 if the pair crosses to the right as the parameter grows, else -1."""
        return None if self.speed is None else int(np.sign(self.speed))

    @property
    def bounds_stability(self) -> bool:
        """Whether no eigenvalue has a positive real part here, so that a stable state can begin or end."""
        return all(value.real <= 0 for value in self.eigenvalues)

    def _repr_markdown_(self) -> str:
        return Bifurcations((self,), True, "value", (self.value, self.value))._repr_markdown_()


@dataclass(frozen=True)
class Bifurcations(Listing[Bifurcation]):
    """The bifurcations in a range of one parameter, in order. If `complete`, none is missing.

    `escapes` are the other values at which the equilibria change: one runs off to infinity, leaves the
    orthant without meeting another, or a whole curve of them exists for an instant.
    """

    points: tuple[Bifurcation, ...]
    complete: bool
    parameter: str
    bounds: tuple[float, float]
    escapes: tuple[float, ...] = ()

    def of_kind(self, kind: Kind) -> tuple[Bifurcation, ...]:
        """Return the points of one kind."""
        if kind not in ("hopf", "fold", "branch"):
            raise InputError(f"unknown kind {kind!r}. Choose from: hopf, fold, branch.")
        return tuple(point for point in self if point.kind == kind)

    def _repr_markdown_(self) -> str:
        name = "Value" if self.parameter == "value" else f"${name_tex(self.parameter)}$"
        parts = [f"No bifurcation for {name} from {self.bounds[0]:g} to {self.bounds[1]:g}."]
        if self.points:
            state = ", ".join(name_tex(variable) for variable in self[0].state)
            header = ["Kind", name, f"$({state})$", r"$\omega$", "$l_1$", "Stable for"]
            width = 6 if self.of_kind("hopf") else 3
            parts = [markdown_table(header[:width], [_row(point)[:width] for point in self])]
        if self.escapes:
            values = ", ".join(f"{value:.10g}" for value in self.escapes)
            parts.append(f"At {name} = {values} the equilibria change without a bifurcation.")
        if not self.complete:
            parts.append("The branches were followed numerically, so this list may be incomplete.")
        return "\n\n".join(parts)


def _row(point: Bifurcation) -> list[str]:
    numbers = [
        "" if number is None else f"{number:.4g}".replace("-", "−") for number in (point.omega, point.l1)
    ]
    side = {1: "lower values", -1: "higher values"}.get(point.direction or 0, "")
    state = f"({', '.join(f'{value:.5g}' for value in point.point)})"
    kind = "Hopf" if point.kind == "hopf" else point.kind
    return [
        kind,
        f"{point.value:.10g}",
        state,
        *numbers,
        side if point.bounds_stability or not side else "neither",
    ]


def distinct(points: Sequence[Bifurcation], tolerance: float) -> tuple[Bifurcation, ...]:
    """Sort the points, and keep the first of any that are one point found twice."""
    kept: list[Bifurcation] = []
    for point in points:
        place = [point.value, *point.point]
        if not any(
            (other.kind == "hopf") == (point.kind == "hopf")
            and np.allclose(place, [other.value, *other.point], rtol=tolerance, atol=tolerance**2)
            for other in kept
        ):
            kept.append(point)
    return tuple(sorted(kept, key=lambda point: (point.value, len(point.face), *point.point)))
