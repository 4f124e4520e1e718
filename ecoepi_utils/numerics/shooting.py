"""Multiple shooting for closed orbits, with a free duration for every segment.

Each node may slide along the orbit, so the equations leave one direction a node open. Newton's method takes
the shortest step that solves them. The nodes then move with the fast parts of a slow-fast cycle, where a
mesh of fixed fractions of the period would lose them at the least change of a parameter.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.numerics.variational import Variational

SAMPLES = 16  # points a segment
SMALLEST = 1e-7  # an orbit of less relative amplitude than this is an equilibrium
_FOR_SHAPE, _FOR_STIFFNESS, _FOR_GROWTH = 32, 96, 512  # the most segments that each may ask for


@dataclass(frozen=True, eq=False)
class Orbit:
    """Nodes in the coordinates of `system`, the time from each to the next, and the parameter values.

    `free` is the index of the parameter that may move. The unknowns, in the order of `vector`, are the nodes,
    the logarithms of the durations, and that parameter.
    """

    system: Variational
    nodes: np.ndarray
    durations: np.ndarray
    values: np.ndarray
    free: int | None = None

    @property
    def period(self) -> float:
        """The time once round."""
        return float(self.durations.sum())

    @property
    def value(self) -> float:
        """The value of the free parameter."""
        return 0.0 if self.free is None else float(self.values[self.free])

    @property
    def vector(self) -> np.ndarray:
        """The unknowns."""
        return np.concatenate([self.nodes.ravel(), np.log(self.durations), [self.value]])

    @cached_property
    def swing(self) -> np.ndarray:
        """The nodes' relative distance from their centre."""
        return (self.nodes - self.nodes.mean(axis=0)) / self.system.units(self.nodes)

    @property
    def amplitude(self) -> float:
        """The root mean square of `swing`."""
        return float(np.sqrt((self.swing**2).sum(axis=1).mean()))

    def moved(self, step: np.ndarray) -> "Orbit":
        """Return the orbit with `step` added to its unknowns."""
        size = self.nodes.size
        return replace(
            self.at(self.value + step[-1]),
            nodes=self.nodes + step[:size].reshape(self.nodes.shape),
            durations=self.durations * np.exp(step[size:-1]),
        )

    def at(self, value: float) -> "Orbit":
        """Return the same nodes at another value of the free parameter."""
        values = self.values.copy()
        if self.free is not None:
            values[self.free] = value
        return replace(self, values=values)

    def weights(self, span: float = 1.0, top: np.ndarray | None = None) -> np.ndarray:
        """Return the factors that make the unknowns comparable. `span` is the parameter's unit.

        A logarithm far below its `top` counts by its relative change, so a deepening dip costs few steps.
        """
        depth = (self.nodes.max(axis=0) if top is None else top) - self.nodes
        units = self.system.units(self.nodes) + np.maximum(depth, 0) * self.system.chart.logged
        count = len(self.nodes)
        return np.append(np.append(1 / units.ravel(), np.ones(count)) / np.sqrt(count), 1 / span)

    @cached_property
    def t(self) -> np.ndarray:
        """The times of `samples`."""
        starts = np.cumsum(self.durations) - self.durations
        return np.append(
            starts[:, None] + np.outer(self.durations, np.arange(SAMPLES) / SAMPLES), self.period
        )

    @cached_property
    def samples(self) -> np.ndarray:
        """Points along every segment, and the first once more."""
        inner = self.system.sample(self.nodes, self.durations, self.values, SAMPLES)
        inner[:, -1] = np.roll(self.nodes, -1, axis=0)
        return np.vstack([self.nodes[:1], *inner])

    @cached_property
    def stiffness(self) -> np.ndarray:
        """The e-foldings of the fastest mode between neighbouring samples."""
        rate = self.system.fastest_rate(self.samples, self.values)
        return (rate[:-1] + rate[1:]) / 2 * np.diff(self.t)

    def states_at(self, times: np.ndarray) -> np.ndarray:
        """Return the points of the orbit at these times, each integrated from the sample before it."""
        before = np.searchsorted(self.t, times, side="right") - 1
        return self.system.sample(self.samples[before], times - self.t[before], self.values, 1)[:, 0]


def correct(
    orbit: Orbit, weights: np.ndarray, normal: np.ndarray | None = None, *, tries: int = 8
) -> tuple[Orbit, np.ndarray, int]:
    """Close `orbit` by Newton's method. Return it, the branch's unit tangent and the number of steps.

    The steps are perpendicular to `normal` under `weights`. Without one, the parameter stays as it is and
    the tangent means nothing.
    """
    count, previous, period = len(orbit.nodes), np.inf, orbit.period
    for attempt in range(1, tries + 1):
        step, tangent = _newton_step(orbit, weights, normal)
        size = float(np.linalg.norm(step * weights))
        largest = float(np.abs(step * weights)[:-1].max() * np.sqrt(count))
        if not np.isfinite(size) or (attempt > 2 and size > 4 * previous):
            break
        # Steps that are short and no longer shrink are rounding errors.
        tolerance = 1e-4 if size > previous / 2 else 1e-6
        orbit, previous = orbit.moved(step / max(1.0, largest)), size
        if orbit.amplitude < SMALLEST:
            raise ComputationError("the orbit shrinks to an equilibrium")
        if not period / 4 < orbit.period < 4 * period:
            break
        if size < tolerance * min(1.0, 30 * orbit.amplitude):
            return orbit, tangent / np.linalg.norm(tangent * weights), attempt
    raise ComputationError("the orbit does not close")


def _newton_step(
    orbit: Orbit, weights: np.ndarray, normal: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    system, nodes, durations = orbit.system, orbit.nodes, orbit.durations
    count, size = len(nodes), nodes.size
    ends, maps, *_ = system.advance(nodes, durations, orbit.values)
    if normal is None or orbit.free is None:
        drift, last = np.zeros_like(nodes), np.append(np.zeros(size + count), 1.0)
    else:
        # A difference spares compiling the equations anew for each parameter. Both sides go in one call, so
        # that they take the same steps. Its error slows Newton's method, and does not move the solution.
        nudge = 1e-5 * max(1e-3 * abs(orbit.value), 1 / weights[-1])
        values = np.repeat([orbit.at(orbit.value + side).values for side in (nudge, -nudge)], count, axis=0)
        both = system.sample(np.vstack([nodes, nodes]), np.tile(durations, 2), values, 1)[:, 0]
        drift, last = (both[:count] - both[count:]) / (2 * nudge), normal * weights**2

    place = np.arange(size).reshape(nodes.shape)
    clock = size + np.arange(count)
    final = size + count
    slide = system.chart.rate(nodes, orbit.values) * weights[place] ** 2
    before, after = weights[clock] ** 2 / np.roll(durations, 1), weights[clock] ** 2 / durations
    norm = np.abs(slide).sum(axis=1) + before + after
    entries: list[tuple] = [
        # Each segment ends at the next node.
        (place[:, :, None], place[:, None, :], maps),
        (place, np.roll(place, -1, axis=0), -1.0),
        (place, clock[:, None], system.chart.rate(ends, orbit.values) * durations[:, None]),
        (place, final, drift),
        # The step has no part along the slide of any node.
        (clock[:, None], place, slide / norm[:, None]),
        (clock, np.roll(clock, 1), before / norm),
        (clock, clock, -after / norm),
        # Scaled down so that this full row is the last pivot, and fills in nothing.
        (final, np.arange(final + 1), 1e-6 * last / np.abs(last).max()),
    ]
    rows, columns, data = (
        np.concatenate([part.ravel() for part in parts])
        for parts in zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True)
    )
    sides = np.zeros((final + 1, 2))
    sides[:size, 0], sides[final, 1] = (np.roll(nodes, -1, axis=0) - ends).ravel(), 1.0
    try:
        step, tangent = splu(csc_matrix((data, (rows, columns)))).solve(sides).T
    except RuntimeError:
        raise ComputationError("the shooting equations are singular") from None
    if normal is None:
        step[-1] = 0.0
    return step, tangent


def remesh(orbit: Orbit) -> Orbit:
    """Return the orbit on segments of even length, stiffness and growth; itself, if it nearly is."""
    costs = _costs(orbit)
    if not np.isfinite(costs).all():
        raise ComputationError("the orbit is too stiff to be meshed")
    wanted = 8 * round(costs.sum() / 8)
    shares = costs.reshape(-1, SAMPLES).sum(axis=1) / costs.sum() * len(orbit.nodes)
    if shares.max() < 2.2 and shares.min() > 0.25 and 0.7 < wanted / len(orbit.nodes) < 1.4:
        return orbit
    total = np.append(0, np.cumsum(costs))
    times = np.interp(np.linspace(0, total[-1], wanted + 1), total, orbit.t)
    return replace(orbit, nodes=orbit.states_at(times[:-1]), durations=np.diff(times))


def _costs(orbit: Orbit) -> np.ndarray:
    """How many segments each interval between samples deserves."""
    shares = [np.diff(orbit.t) / orbit.period / 2]
    for curve in (orbit.samples, orbit.system.chart.populations(orbit.samples)):
        extent = np.maximum(np.ptp(curve, axis=0), 1e-9 * np.abs(curve).max(axis=0) + 1e-300)
        lengths = np.linalg.norm(np.diff(curve, axis=0) / extent, axis=1)
        shares.append(lengths / max(lengths.sum(), 1e-300))
    stiff = orbit.stiffness / max(5.0, orbit.stiffness.sum() / _FOR_STIFFNESS)
    # Newton's method reaches only as far as the most expanding segment stays linear.
    jacobians = orbit.system.chart.rate_jacobian(orbit.samples[2::4], orbit.values)
    rates = np.linalg.eigvals(np.nan_to_num(jacobians)).real.max(axis=1)
    growth = np.repeat(np.maximum(rates, 0), 4) * np.diff(orbit.t)
    growth /= max(2.5, growth.sum() / _FOR_GROWTH)
    return _FOR_SHAPE * np.sum(shares, axis=0) / 2.5 + np.maximum(stiff, growth)


def transfer(tangent: np.ndarray, old: Orbit, new: Orbit) -> np.ndarray:
    """Interpolate a change of the unknowns of `old` to the nodes of `new`, a remeshing of it."""
    size = old.nodes.size
    source, target = (np.append(0, np.cumsum(orbit.durations)) for orbit in (old, new))
    shifts = tangent[:size].reshape(old.nodes.shape).T
    nodes = np.transpose([np.interp(target[:-1], source, np.append(row, row[0])) for row in shifts])
    delays = np.interp(target, source, np.append(0, np.cumsum(tangent[size:-1] * old.durations)))
    return np.concatenate([nodes.ravel(), np.diff(delays) / new.durations, tangent[-1:]])
