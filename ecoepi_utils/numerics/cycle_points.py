"""The points along a branch of cycles at which a multiplier crosses the unit circle."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import brentq

from ecoepi_utils.numerics.cycles import NEUTRAL, Cycle, describe
from ecoepi_utils.numerics.floquet import log_multipliers
from ecoepi_utils.numerics.shooting import Orbit, correct


@dataclass(frozen=True)
class CyclePoint:
    """A bifurcation of a cycle.

    `kind` is "fold", "period-doubling", "torus", "branch" (a multiplier passes 1 and the branch goes on, as
    at a symmetry breaking), or "transverse" (a branch of cycles with more variables present meets a face).
    """

    kind: str
    value: float
    cycle: Cycle


def _excess(logs: np.ndarray, target: int) -> float:
    """Return the product of (μ - target)/(|μ| + 1), which changes sign when a real μ passes `target`."""
    outside = np.maximum(logs.real, 0)
    scaled, unit = np.exp(logs - outside), np.exp(-outside)
    return float(np.prod((scaled - target * unit) / (np.abs(scaled) + unit)).real)


def _pairs(logs: np.ndarray) -> np.ndarray:
    return np.array([first + second for first, second in combinations(logs, 2)], dtype=complex)


_TESTS: dict[str, Callable[[np.ndarray, np.ndarray], float]] = {
    "fold": lambda within, across: _excess(within, 1),
    "period-doubling": lambda within, across: _excess(within, -1),
    "torus": lambda within, across: _excess(_pairs(within), 1),
    "transverse": lambda within, across: _excess(across, 1),
}


def indicators(cycle: Cycle) -> np.ndarray:
    """Return the functions whose changes of sign mark the bifurcations, each between -1 and 1."""
    return np.array([test(cycle.log_within, cycle.log_across) for test in _TESTS.values()])


def between(first: Orbit, second: Orbit, share: float, weights: np.ndarray) -> Orbit:
    """Return the closed orbit a `share` of the way from one to another on the same mesh."""
    chord = second.vector - first.vector
    return correct(first.moved(share * chord), weights, chord)[0]


def locate(
    orbits: tuple[Orbit, Orbit], cycles: tuple[Cycle, Cycle], weights: np.ndarray, *, onward: bool
) -> list[tuple[CyclePoint, Orbit]]:
    """Return the bifurcations between two neighbouring cycles, in order.

    `onward` says that the parameter clearly moves the same way at both, which rules out a single fold.
    """
    found = []
    ends = zip(_TESTS.items(), *map(indicators, cycles), strict=True)
    for (kind, test), before, after in ends:
        # Along a family of neutral cycles the sign is noise.
        if not (before * after < 0 and max(abs(before), abs(after)) > 10 * NEUTRAL):
            continue
        if kind == "torus" and not any(_turning(cycle).any() for cycle in cycles):
            continue
        known = {0.0: before, 1.0: after}

        def height(share: float, test: Callable = test, known: dict = known) -> float:
            return known.get(share) or test(*log_multipliers(between(*orbits, share, weights)))

        share = brentq(height, 0.0, 1.0, xtol=1e-9)
        orbit = between(*orbits, share, weights)
        cycle = describe(cycles[0].model, orbit)
        # Two real multipliers whose product is 1 change nothing.
        if kind == "torus" and not (np.abs(cycle.log_within[_turning(cycle)].real) < 1e-4).any():
            continue
        point = CyclePoint("branch" if kind == "fold" and onward else kind, orbit.value, cycle)
        found.append((share, point, orbit))
    return [(point, orbit) for _, point, orbit in sorted(found, key=lambda entry: entry[0])]


def _turning(cycle: Cycle) -> np.ndarray:
    return ~np.isin(cycle.log_within.imag, (0, np.pi))
