"""Pseudo-arclength steps along a branch of cycles, and the signs that the branch has ended."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.numerics.cycle_points import CyclePoint, indicators, locate
from ecoepi_utils.numerics.cycles import Cycle, describe
from ecoepi_utils.numerics.shooting import Orbit, correct, remesh, transfer

_LONGEST_STEP, _SHORTEST_STEP = 0.2, 1e-8
_STIFFEST = 1e5  # e-foldings of the fastest mode in one period


@dataclass(frozen=True, eq=False)
class Station:
    """A cycle of the branch, with its orbit and the previous station's orbit on the same mesh."""

    orbit: Orbit
    cycle: Cycle
    point: CyclePoint | None = None
    previous: Orbit | None = None


def unit(value: float, lo: float, hi: float) -> float:
    """Return the change of the parameter that counts as much as a change of a population by a factor e."""
    if lo < 0:
        return (hi - lo) / 6
    return min((hi - lo) / 6, abs(value) + (1e-3 * hi if lo == 0 else 0))


def walk(first: Station, tangent: np.ndarray, lo: float, hi: float, steps: int) -> tuple[list[Station], str]:
    """Follow the branch from `first` along `tangent`. Return its stations, and why it ends."""
    stations, orbit, length = [first], first.orbit, 0.02
    top, creeping = orbit.nodes.max(axis=0), 0
    for _ in range(steps):
        if (orbit.value >= hi and tangent[-1] > 0) or (orbit.value <= lo and tangent[-1] < 0):
            return stations, "range"
        top = np.maximum(top, orbit.nodes.max(axis=0))
        weights = orbit.weights(unit(orbit.value, lo, hi), top)
        tangent = tangent / np.linalg.norm(tangent * weights)
        length = min(length, _reach(orbit, tangent))
        while True:
            try:
                new, heading, length = _step(orbit, stations[-1].cycle, tangent, length, weights, (lo, hi))
                break
            except ComputationError:
                if (length := length / 2.5) < _SHORTEST_STEP:
                    return stations, "stalled"
        stations += new
        plain = [station for station in stations if station.point is None]
        if end := _ending(plain, top, unit(orbit.value, lo, hi)):
            return stations, end
        creeping = creeping + 1 if length < 1e-3 * min(1.0, orbit.amplitude) else 0
        if creeping > 30:
            return stations, "stalled"
        orbit, tangent = new[-1].orbit, heading
        with suppress(ComputationError):
            if (even := remesh(orbit)) is not orbit and lo < orbit.value < hi:
                weights = even.weights(unit(orbit.value, lo, hi), top)
                orbit, tangent, _ = correct(even, weights, transfer(tangent, orbit, even))
    return stations, "steps"


def _reach(orbit: Orbit, tangent: np.ndarray) -> float:
    """Return the longest step that neither doubles a small cycle nor takes it through an equilibrium."""
    shift = tangent[: orbit.nodes.size].reshape(orbit.nodes.shape) / orbit.system.units(orbit.nodes)
    growth = float((shift * orbit.swing).sum(axis=1).mean()) / orbit.amplitude**2
    return min(_LONGEST_STEP, 1 / max(growth, -growth / 0.6, 1e-9))


def _step(
    orbit: Orbit,
    cycle: Cycle,
    tangent: np.ndarray,
    length: float,
    weights: np.ndarray,
    bounds: tuple[float, float],
) -> tuple[list[Station], np.ndarray, float]:
    """Take one step. Return the new stations, the tangent at the last, and a length for the next step."""
    guess, heading = orbit.moved(length * tangent), tangent
    inside = bounds[0] < guess.value < bounds[1]
    if inside:
        guess, heading, effort = correct(guess, weights, tangent, tries=6)
    if at_bound := not bounds[0] < guess.value < bounds[1]:
        bound = float(np.clip(guess.value, *bounds))
        share = (bound - orbit.value) / (guess.value - orbit.value)
        rough = orbit.moved(share * (guess.vector - orbit.vector)).at(bound)
        guess, _, effort = correct(rough, weights, tries=10)
        heading = guess.vector - orbit.vector
        heading /= np.linalg.norm(heading * weights)
    turn = float(np.arccos(np.clip((heading * tangent) @ weights**2, -1, 1)))
    if turn > 0.5 or np.linalg.norm((guess.vector - orbit.vector) * weights) > 1.5 * length:
        raise ComputationError("the step leaves the branch")
    if (guess.swing * orbit.swing).sum() <= 0:
        raise ComputationError("the step passes through an equilibrium")

    reached = describe(cycle.model, guess)
    # Short steps where a multiplier moves fast near the unit circle, lest it cross twice unseen.
    change = float(np.nanmax(np.abs(indicators(reached) - indicators(cycle))))
    onward = not at_bound and heading[-1] * tangent[-1] * weights[-1] ** 2 > 1e-8
    found = locate((orbit, guess), (cycle, reached), weights, onward=onward)
    chain = [orbit, *(there for _, there in found)]
    stations = [Station(there, point.cycle, point, chain[k]) for k, (point, there) in enumerate(found)]
    factor = min(2.0 if effort <= 3 else 1.3 if effort == 4 else 0.8, 0.25 / (turn + 1e-9))
    factor = min(factor, max(0.5, 0.4 / (change + 1e-9)))
    return [*stations, Station(guess, reached, None, chain[-1])], heading, length * factor


def _ending(stations: list[Station], top: np.ndarray, span: float) -> str | None:
    orbit, previous = stations[-1].orbit, stations[-2].orbit
    if orbit.amplitude < min(3e-3, max(station.orbit.amplitude for station in stations) / 20):
        return "hopf"
    fallen = (top - orbit.nodes.max(axis=0)) * orbit.system.chart.logged
    settled = abs(orbit.value - previous.value) < 1e-7 * span
    if fallen.max() > np.log(1e9) and settled and abs(np.log(orbit.period / previous.period)) < 1e-5:
        return "face"
    if _period_diverges(stations, span):
        return "period"
    if orbit.stiffness.sum() > _STIFFEST:
        return "stiff"
    if np.abs(stations[-1].cycle.states).max() > 1e12 * np.abs(stations[0].cycle.states).max():
        return "unbounded"
    return "closed" if _returned(stations, span) else None


def _period_diverges(stations: list[Station], span: float) -> bool:
    """Tell whether the period grows while the parameter converges and the orbit's outline stands still.

    In a canard explosion the parameter all but stops too, but the outline grows. The less the period has
    grown, the better the parameter must have converged: exponentially at a saddle, slowly at a saddle-node.
    """
    periods = np.log([station.cycle.period for station in stations])
    values = np.array([station.orbit.value for station in stations])
    rising = np.flatnonzero(np.diff(periods, prepend=np.inf) <= 0)[-1]
    for growth, drift, change in ((1.02, 1e-8, 1e-4), (1.25, 1e-6, 0.02), (2.0, 2e-3, 0.02)):
        marks = periods[-1] - np.log(growth) * np.array([2, 1, 0])
        if marks[0] < periods[rising]:
            continue
        stretch = stations[np.flatnonzero(periods <= marks[1])[-1] :]
        outlines = [np.ptp(station.cycle.states, axis=0) for station in stretch]
        earlier, later = np.abs(np.diff(np.interp(marks, periods[rising:], values[rising:])))
        converging = later < min(0.75 * earlier, drift * span) or max(earlier, later) < 1e-10 * span
        if converging and (np.ptp(outlines, axis=0) <= change * outlines[-1]).all():
            return True
    return False


def _returned(stations: list[Station], span: float) -> bool:
    """Tell whether the last step passed through the first cycle again, as on an isola."""
    if len(stations) < 10:
        return False
    first, second, before, after = (_signature(stations[k], span) for k in (0, 1, -2, -1))
    chord = after - before
    share = (first - before) @ chord / (chord @ chord)
    near = np.linalg.norm(before + share * chord - first) < 0.1 * np.linalg.norm(chord)
    return bool(0 <= share <= 1 and near and chord @ (second - first) > 0)


def _signature(station: Station, span: float) -> np.ndarray:
    samples = station.orbit.samples
    place = [station.orbit.value / span, np.log(station.cycle.period)]
    return np.concatenate([place, samples.min(axis=0), samples.max(axis=0)])
