"""The points along a branch of cycles at which a multiplier crosses the unit circle."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import brentq

from ecoepi_utils.numerics.cycles import NEUTRAL, Cycle, describe
from ecoepi_utils.numerics.floquet import log_multipliers
from ecoepi_utils.numerics.shooting import Orbit, correct

_KINDS = ("fold", "period-doubling", "torus", "transverse")


@dataclass(frozen=True)
class CyclePoint:
    """A bifurcation of a cycle.

    `kind` is "fold", "period-doubling", "torus", "branch" (a multiplier passes 1 and the branch goes on, as
    at a symmetry breaking), or "transverse" (a branch of cycles with more variables present meets a face).
    """

    kind: str
    value: float
    cycle: Cycle


def _crossing(kind: str, within: np.ndarray, across: np.ndarray) -> tuple[float, float]:
    """Return a product of factors μ - 1 or μ + 1, which changes sign at a point of this kind.

    It comes in two parts: one between -1 and 1, and the logarithm of the scale that has been divided out.
    """
    logs = across if kind == "transverse" else within
    if kind == "torus":
        logs = np.array([first + second for first, second in combinations(within, 2)], dtype=complex)
    scales = np.logaddexp(logs.real, 0)
    factors = np.exp(logs - scales) + (1 if kind == "period-doubling" else -1) * np.exp(-scales)
    return float(np.prod(factors).real), float(scales.sum())


def indicators(cycle: Cycle) -> np.ndarray:
    """Return the functions whose changes of sign mark the bifurcations, each between -1 and 1."""
    return np.array([_crossing(kind, cycle.log_within, cycle.log_across)[0] for kind in _KINDS])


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
    for kind in _KINDS:
        ends = [_crossing(kind, cycle.log_within, cycle.log_across) for cycle in cycles]
        (before, _), (after, _) = ends
        # Along a family of neutral cycles the sign is noise.
        if not (before * after < 0 and max(abs(before), abs(after)) > 10 * NEUTRAL):
            continue
        if kind == "torus" and not any(_turning(cycle).any() for cycle in cycles):
            continue
        share = brentq(_height, 0.0, 1.0, args=(kind, orbits, ends, weights), xtol=1e-10)
        orbit = between(*orbits, share, weights)
        cycle = describe(cycles[0].model, orbit)
        # Two real multipliers whose product is 1 change nothing.
        if kind == "torus" and not (np.abs(cycle.log_within[_turning(cycle)].real) < 1e-4).any():
            continue
        point = CyclePoint("branch" if kind == "fold" and onward else kind, orbit.value, cycle)
        found.append((share, point, orbit))
    return [(point, orbit) for _, point, orbit in sorted(found, key=lambda entry: entry[0])]


def _height(share: float, kind: str, orbits: tuple[Orbit, Orbit], ends: list, weights: np.ndarray) -> float:
    """Return the indicator with its scale put back: so it is smooth where a huge μ changes sign."""
    if share in (0, 1):
        return ends[int(share)][0]
    bounded, scale = _crossing(kind, *log_multipliers(between(*orbits, share, weights)))
    return bounded * np.exp(np.clip(scale - (1 - share) * ends[0][1] - share * ends[1][1], -50, 50))


def _turning(cycle: Cycle) -> np.ndarray:
    return ~np.isin(cycle.log_within.imag, (0, np.pi))
