"""Cycles followed in one parameter, from a Hopf point or from a cycle."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.models.expression import read_number
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import name_tex
from ecoepi_utils.numerics.charts import parameter_values
from ecoepi_utils.numerics.cycle_points import CyclePoint, between
from ecoepi_utils.numerics.cycle_steps import Station, unit, walk
from ecoepi_utils.numerics.cycles import Cycle, describe
from ecoepi_utils.numerics.hopf_check import HopfPoint, check_hopf_point, small_orbit
from ecoepi_utils.numerics.shooting import Orbit, correct, remesh
from ecoepi_utils.numerics.variational import varying

_REASONS = {
    "range": "the end of the range",
    "hopf": "a Hopf point",
    "period": "a period that grows without bound",
    "face": "a cycle in a face",
    "closed": "its own start",
    "unbounded": "cycles that grow without bound",
    "stiff": "cycles too long and stiff to follow further",
    "stalled": "a cycle beyond which no step converged",
    "steps": "the last of the allowed steps",
}


@dataclass(frozen=True, eq=False, repr=False)
class CycleBranch:
    """Cycles in their order along a branch. `values` turn back at a fold. Those of `points` are among them.

    `start` and `end` say why the branch stops on either side: "range", "hopf", "period" (it grows without
    bound), "face", "closed" (an isola), "unbounded"; or, with more of the branch beyond, "stiff", "stalled"
    or "steps". `limits` are the parameter's values there, extrapolated to zero amplitude at a Hopf point.
    """

    parameter: str
    values: np.ndarray
    cycles: tuple[Cycle, ...]
    points: tuple[CyclePoint, ...]
    start: str
    end: str
    limits: tuple[float, float]
    _chords: tuple[tuple[Orbit, Orbit], ...] = ()

    @property
    def periods(self) -> np.ndarray:
        """The period of each cycle."""
        return np.array([cycle.period for cycle in self.cycles])

    @property
    def stable(self) -> np.ndarray:
        """Whether each cycle is stable. One at a bifurcation is not.

        Next to a Hopf point a cycle may be neutral to rounding. It counts as the nearest one that is not.
        """
        marked = [point.cycle for point in self.points]
        clear = [k for k, cycle in enumerate(self.cycles) if cycle.stability != "non-hyperbolic"] or [0]
        nearest = np.abs(np.subtract.outer(np.arange(len(self.cycles)), clear)).argmin(axis=1)
        stable = np.array([self.cycles[k].stable for k in clear])[nearest]
        return stable & [cycle not in marked for cycle in self.cycles]

    def at(self, value: object) -> tuple[Cycle, ...]:
        """Return every cycle of the branch at exactly this value of the parameter, in their order."""
        exact = read_number(value)
        target, found = float(exact), []
        model = self.cycles[0].model.with_values({self.parameter: exact})
        with np.errstate(all="ignore"):
            for k, offset in enumerate(offsets := self.values - target):
                if offset == 0:
                    found.append(self.cycles[k])
                elif k < len(self._chords) and offset * offsets[k + 1] < 0:
                    found.append(describe(model, _orbit_at(self._chords[k], offsets[k : k + 2], target)))
        return tuple(found)

    def __repr__(self) -> str:
        ends = f"from {self.start} at {self.limits[0]:.6g} to {self.end} at {self.limits[1]:.6g}"
        return f"<CycleBranch in {self.parameter}: {len(self.cycles)} cycles {ends}>"

    def _repr_markdown_(self) -> str:
        marked = {id(point.cycle): point.kind for point in self.points}
        stops = [0, *(k for k, cycle in enumerate(self.cycles) if id(cycle) in marked), len(self.cycles) - 1]
        names = [_REASONS[self.start], *marked.values(), _REASONS[self.end]]
        values = [self.limits[0], *self.values[stops[1:-1]], self.limits[1]]
        onward = [self.cycles[(a + b + 1) // 2].stability if b > a + 1 else "" for a, b in pairwise(stops)]
        rows = [
            f"| {name} | {value:.7g} | {self.cycles[stop].period:.6g} | {stability} |"
            for name, value, stop, stability in zip(names, values, stops, [*onward, ""], strict=True)
        ]
        head = f"| Along the branch | ${name_tex(self.parameter)}$ | Period | Cycles from here on |"
        return "\n".join([head, "|---|--:|--:|---|", *rows])


def follow_cycles(
    model: Model, name: Any, hopf: HopfPoint | Cycle, lo: object, hi: object, *, steps: int = 400
) -> CycleBranch:
    """Follow the cycles born at `hopf` while the parameter `name` stays between `lo` and `hi`.

    Given a Cycle in place of the Hopf point, follow its branch both ways, taking up to `steps` steps in each.
    The method is pseudo-arclength continuation, so it follows unstable cycles and goes round folds. It does
    not switch branches, and misses a multiplier that leaves the unit circle and returns within one step.
    """
    name = model.parameter(name).name
    low, high = float(read_number(lo)), float(read_number(hi))
    if not low < high:
        raise InputError(f"the range of {name} must run from low to high, not from {low:g} to {high:g}.")
    if not isinstance(steps, int) or steps < 1:
        raise InputError(f"steps must be a positive whole number, not {steps!r}.")
    if not isinstance(hopf, Cycle):
        check_hopf_point(model, hopf)
    elif not _differ_only_in(name, model, hopf.model):
        raise InputError(f"the cycle belongs to other equations, or to other values of more than {name}.")
    origin = float(hopf.model.values[name] if isinstance(hopf, Cycle) else hopf.value)
    if not low <= origin <= high:
        raise InputError(f"the branch starts at {name} = {origin:g}, outside the range {low:g} to {high:g}.")

    with np.errstate(all="ignore"):
        if isinstance(hopf, Cycle):
            first, tangent = _from_cycle(hopf, name, unit(origin, low, high))
            stations, end = walk(first, tangent, low, high, steps)
            back, start = ([first], end) if end == "closed" else walk(first, -tangent, low, high, steps)
        else:
            first, tangent = _from_hopf(model, name, hopf, low, high)
            stations, end = walk(first, tangent, low, high, steps)
            back, start = [first], "hopf"
    chords = [(station.orbit, station.previous) for station in back[::-1] if station.previous]
    chords += [(station.previous, station.orbit) for station in stations if station.previous]
    stations = back[:0:-1] + stations
    limits = _limit(stations[::-1], start) if isinstance(hopf, Cycle) else origin, _limit(stations, end)
    return CycleBranch(
        name,
        np.array([station.orbit.value for station in stations]),
        tuple(station.cycle for station in stations),
        tuple(station.point for station in stations if station.point),
        start,
        end,
        limits,
        tuple(chords),
    )


def _orbit_at(chord: tuple[Orbit, Orbit], offsets: np.ndarray, target: float) -> Orbit:
    """Search by arclength, since next to a fold or a Hopf point the parameter hardly tells cycles apart."""
    weights = chord[0].weights(max(abs(target), float(np.ptp(offsets))))
    known = {0.0: offsets[0], 1.0: offsets[1]}
    share = brentq(lambda s: known.get(s) or between(*chord, s, weights).value - target, 0, 1, xtol=1e-11)
    return between(*chord, share, weights).at(target)


def _differ_only_in(name: str, model: Model, other: Model) -> bool:
    return model.equations == other.equations and {**model.values, name: 0} == {**other.values, name: 0}


def _from_hopf(model: Model, name: str, hopf: HopfPoint, lo: float, hi: float) -> tuple[Station, np.ndarray]:
    """Return a cycle so small that the parameter has hardly moved, and the direction in which it grows."""
    span, outside, found = unit(float(hopf.value), lo, hi), False, []
    for size in 3e-3 / 4.0 ** np.arange(6):
        with suppress(ComputationError):
            orbit, tangent = small_orbit(model, name, hopf, size, span)
            outside = not lo <= orbit.value <= hi
            if not outside:
                found.append((abs(tangent[-1]), Station(orbit, describe(model, orbit)), tangent))
                if abs(tangent[-1]) < 0.3 * span:
                    break
    if found:
        return min(found, key=lambda entry: entry[0])[1:]
    if outside:
        raise InputError(f"the cycles born at {name} = {hopf.value:g} lie outside the range. Widen it.")
    raise ComputationError(f"found no small cycle at the Hopf point {name} = {hopf.value:g}.")


def _from_cycle(cycle: Cycle, name: str, span: float) -> tuple[Station, np.ndarray]:
    """Return the cycle as a station, and the direction of its branch in which the parameter grows."""
    model, logs = cycle.model, cycle.log10 * np.log(10)
    absent, signed = ~np.isin(model.names, cycle.face), np.isnan(logs).any(axis=0)
    system = varying(model, name, np.flatnonzero(absent), np.flatnonzero(signed))
    chosen = np.unique(np.linspace(0, len(cycle.t) - 1, 129).astype(int))
    nodes = np.where(signed, cycle.states, logs)[chosen[:-1]][:, ~absent]
    free = list(model.values).index(name)
    orbit = remesh(Orbit(system, nodes, np.diff(cycle.t[chosen]), parameter_values(model), free))
    weights = orbit.weights(span)
    upward = np.append(np.zeros(len(weights) - 1), 1.0)
    try:
        closed, tangent, _ = correct(orbit, weights, upward)
    except ComputationError as error:
        raise ComputationError(f"no single branch in {name} passes through this cycle: {error}.") from None
    return Station(closed.at(orbit.value), cycle), tangent


def _limit(stations: list[Station], end: str) -> float:
    """Return the parameter's value at the end. Near a Hopf point it is linear in the squared amplitude."""
    last = stations[-1]
    if end != "hopf" or len(stations) < 2:
        return last.orbit.value
    before = stations[-2]
    near, far = (np.sum(np.ptp(station.cycle.states, axis=0) ** 2) for station in (last, before))
    return float(last.orbit.value + (last.orbit.value - before.orbit.value) * near / (far - near))
