"""A periodic orbit, refined by shooting, with its period, extremes and Floquet multipliers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.models.expression import read_number
from ecoepi_utils.models.model import Model, known_name
from ecoepi_utils.models.notation import name_tex
from ecoepi_utils.numerics.backends import default_backend
from ecoepi_utils.numerics.charts import Chart, chart_of, enter, parameter_values
from ecoepi_utils.numerics.floquet import log_multipliers
from ecoepi_utils.numerics.shooting import SMALLEST, Orbit, correct, remesh
from ecoepi_utils.numerics.variational import Variational

NEUTRAL = 1e-9  # a multiplier this near the unit circle cannot be told from one on it
_TRACE, _STAGES = 2048, 32  # the points of the first, rough orbit, and the runs that make it


@dataclass(frozen=True, eq=False, repr=False)
class Cycle:
    """A periodic orbit.

    `t`, `states` and `log10` go once round and end where they began; they include each variable's extremes.
    `log_within` and `log_across` are the natural logarithms of the multipliers within the cycle's face,
    without the trivial one, and towards the absent variables (NaN where the field has no derivative there).
    """

    model: Model
    period: float
    t: np.ndarray
    states: np.ndarray
    log10: np.ndarray
    face: tuple[str, ...]
    log_within: np.ndarray
    log_across: np.ndarray

    def __getitem__(self, name: str) -> np.ndarray:
        return self.states[:, self.model.names.index(known_name(name, self.model.names, "variable"))]

    @property
    def minimum(self) -> dict[str, float]:
        """The least value of each variable. Below 1e-308 it reads 0: see `log10`."""
        return dict(zip(self.model.names, self.states.min(axis=0).tolist(), strict=True))

    @property
    def maximum(self) -> dict[str, float]:
        """The greatest value of each variable."""
        return dict(zip(self.model.names, self.states.max(axis=0).tolist(), strict=True))

    @property
    def log_multipliers(self) -> np.ndarray:
        """log|μ| + i arg μ for every multiplier μ, the trivial one included, the largest first."""
        every = np.concatenate([[0j], self.log_within, self.log_across])
        return every[np.lexsort((-every.imag, -every.real.round(12)))]

    @property
    def multipliers(self) -> np.ndarray:
        """One for each variable, the largest first. Beyond the range of floats, read `log_multipliers`."""
        logs = self.log_multipliers
        turn = np.where(logs.imag == np.pi, -1, np.exp(1j * logs.imag))
        return np.exp(np.minimum(logs.real, 709)) * turn

    @property
    def unstable_dimension(self) -> int:
        """The number of multipliers outside the unit circle."""
        return int((self.log_multipliers.real > NEUTRAL).sum())

    @property
    def stability(self) -> str:
        """One of "stable", "unstable", "non-hyperbolic" and "undefined", counting every direction."""
        if self.unstable_dimension:
            return "unstable"
        if np.isnan(self.log_across).any():
            return "undefined"
        return "stable" if (self.log_multipliers.real >= -NEUTRAL).sum() == 1 else "non-hyperbolic"

    @property
    def stable(self) -> bool:
        """Whether the cycle attracts in all directions, those out of its face included."""
        return self.stability == "stable"

    def __repr__(self) -> str:
        return f"<Cycle in {', '.join(self.face)}: {self.stability}, period {self.period:.8g}>"

    def _repr_markdown_(self) -> str:
        rows = [
            f"| ${name_tex(name)}$ | {_number(x.min(), logs.min())} | {_number(x.max(), logs.max())} |"
            for name, x, logs in zip(self.model.names, self.states.T, self.log10.T, strict=True)
        ]
        multipliers = ", ".join(map(_multiplier, self.multipliers, self.log_multipliers))
        head = f"Cycle of period {self.period:.6g}, {self.stability}. Floquet multipliers: {multipliers}."
        return "\n".join([head, "", "| Variable | Least | Greatest |", "|---|--:|--:|", *rows])


def _number(value: float, log10: float) -> str:
    if not np.isfinite(log10) or -4 <= log10 < 6:
        return f"{value:.6g}"
    power = int(np.floor(log10 + 2e-4))
    return rf"${np.copysign(10 ** (log10 - power), value):.3g} \times 10^{{{power}}}$"


def _multiplier(value: complex, logarithm: complex) -> str:
    if np.isnan(logarithm):
        return "undefined"
    size = _number(abs(value), logarithm.real / np.log(10))
    if logarithm.imag in (0, np.pi):
        return ("−" if logarithm.imag else "") + size
    return f"{size} at angle {logarithm.imag:.4g}"


def find_cycle(
    model: Model, state: Mapping[Any, Any] | Iterable[Any], period: float, *, log10: bool = False
) -> Cycle:
    """Return the cycle that passes near `state` and takes about `period`, whether it is stable or not.

    Variables that are 0 in `state`, and stay so, give the face. With `log10`, the state is given by its
    logarithms (-inf for 0), as it must be in a dip below 1e-308. A multiple of the true period will do.
    Raises ComputationError if the orbit does not close, or closes only on an equilibrium.
    """
    if (time := float(read_number(period))) <= 0:
        raise InputError(f"the period must be positive, not {time:g}.")
    values, reason = parameter_values(model), "the state is an equilibrium, or its orbit runs away"
    with np.errstate(all="ignore"):
        logs = _read_logs(model, state) if log10 else np.log(model.point(state))
        for chart, start in _charts(model, logs, values):
            for guess in _guesses(Variational(chart, default_backend()), start, time, values):
                try:
                    return describe(model, _least_period(_close(guess)))
                except ComputationError as error:
                    reason = str(error)
    raise ComputationError(
        f"found no cycle of period near {time:g}: {reason}. Give a state and a period nearer to the cycle's."
    )


def _read_logs(model: Model, state: Mapping[Any, Any] | Iterable[Any]) -> np.ndarray:
    if isinstance(state, Mapping):
        given = {known_name(name, model.names, "variable"): value for name, value in state.items()}
        state = [given[name] for name in model.names if name in given]
    logs = np.log(10) * np.array(
        [-np.inf if value == -np.inf else float(read_number(value)) for value in state]
    )
    model.point(_moderate(logs).tolist())
    return logs


def _moderate(logs: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(logs), np.exp(np.clip(logs, -200, 200)), 0.0)


def _charts(model: Model, logs: np.ndarray, values: np.ndarray) -> Iterator[tuple[Chart, np.ndarray]]:
    """Yield the start in logarithms, and then with none for the variables that might turn negative."""
    [(chart, _, [start])] = enter(chart_of(model), _moderate(logs)[None], values[None])
    if len(start) < 2:
        return
    start = np.where(chart.logged & np.isfinite(logs[chart.present]), logs[chart.present], start)
    yield chart, start
    leaky = [i for i in chart.present if i not in chart.staying_absent([*chart.absent, i])]
    if set(leaky) - set(chart.signed):
        plain = chart.changed(signed=leaky)
        yield plain, np.where(plain.logged, start, chart.populations(start))


def _guesses(system: Variational, start: np.ndarray, period: float, values: np.ndarray) -> Iterator[Orbit]:
    """Yield rough orbits: from the start, from one period later, and backwards for a repelling cycle."""
    for backwards, wait in ((False, False), (False, True), (True, False)):
        flow = system.reversed() if backwards else system
        with suppress(ComputationError):
            point = _trace(flow, start, period, values)[-1] if wait else start
            path = _trace(flow, point, 1.5 * period, values)
            if (np.ptp(path, axis=0) / system.units(path)).max() < SMALLEST:
                continue
            time = _return_time(flow, path, 1.5 * period, values)
            path = _trace(flow, point, time, values)[:: -1 if backwards else 1]
            yield _rough_orbit(system, path, time, values)


def _trace(system: Variational, start: np.ndarray, duration: float, values: np.ndarray) -> np.ndarray:
    # In stages, so that no step of LSODA leaps from a deep dip far past the recovery.
    path, stage = [start[None]], np.array([duration / _STAGES])
    for _ in range(_STAGES):
        path.append(system.sample(path[-1][-1:], stage, values, _TRACE // _STAGES)[0])
    return np.vstack(path)


def _return_time(system: Variational, path: np.ndarray, duration: float, values: np.ndarray) -> float:
    """Return when, after a third of `duration`, the path comes back through the plane across its start."""
    times = np.linspace(0, duration, len(path))
    extent = np.maximum(np.ptp(path, axis=0), 1e-3 * np.ptp(path, axis=0).max())
    offsets = (path - path[0]) / extent
    heading = system.chart.rate(path[:1], values)[0] / extent
    height = offsets @ heading
    crossings = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))
    crossings = crossings[crossings >= len(path) // 3]
    share = height[crossings] / (height[crossings] - height[crossings + 1])
    gaps = np.linalg.norm(offsets[crossings] + share[:, None] * np.diff(offsets, axis=0)[crossings], axis=1)
    if not len(crossings) or gaps.min() > 0.5:
        return duration / 1.5
    # Of the returns that are about as close as the closest, the caller means the one nearest to the period.
    good = crossings[gaps <= 2 * gaps.min() + 0.02]
    best = good[np.abs(times[good] - duration / 1.5).argmin()]
    delay = times[1] * share[crossings == best][0]
    for _ in range(2):
        end = system.sample(path[best - 1 : best], np.array([times[1] + delay]), values, 1)[0]
        delay -= ((end[0] - path[0]) / extent @ heading) / (
            system.chart.rate(end, values)[0] / extent @ heading
        )
    return float(times[best] + delay)


def _rough_orbit(system: Variational, path: np.ndarray, period: float, values: np.ndarray) -> Orbit:
    nodes = path[: -1 : _TRACE // 128]
    return remesh(Orbit(system, nodes, np.full(len(nodes), period / len(nodes)), values))


def _close(orbit: Orbit) -> Orbit:
    ends = orbit.system.advance(orbit.nodes, orbit.durations, orbit.values)[0]
    gap = np.abs((ends - np.roll(orbit.nodes, -1, axis=0)) / orbit.system.units(orbit.nodes)).max()
    if gap < 1e-8 * min(1.0, orbit.amplitude) ** 2 and (abs(log_multipliers(orbit)[0]) < 1e-7).any():
        # One of a family of closed orbits, along which Newton's method would wander.
        return orbit
    orbit = correct(orbit, orbit.weights(), tries=25)[0]
    for _ in range(4):
        if (even := remesh(orbit)) is orbit:
            break
        orbit = correct(even, even.weights())[0]
    return orbit


def _least_period(orbit: Orbit) -> Orbit:
    """Return one lap of an orbit that goes round its cycle several times."""
    laps = np.arange(2, 201)
    gaps = np.abs(orbit.states_at(orbit.period / laps) - orbit.nodes[0]) / np.ptp(orbit.samples, axis=0).max()
    closed = laps[gaps.max(axis=1) < 1e-7]
    if not len(closed):
        return orbit
    period = orbit.period / closed.max()
    return _close(
        remesh(
            replace(
                orbit, nodes=orbit.states_at(np.arange(64) / 64 * period), durations=np.full(64, period / 64)
            )
        )
    )


def describe(model: Model, orbit: Orbit) -> Cycle:
    """Return a closed orbit as a Cycle of `model`, with the free parameter at the orbit's value."""
    system = orbit.system
    if orbit.free is not None:
        name = model.parameters[orbit.free].name
        model = replace(model, values={**model.values, name: read_number(orbit.value)})
    times, points = _turning_points(orbit)
    t, order = np.unique(np.append(orbit.t, times), return_index=True)
    path = np.vstack([orbit.samples, points])[order]
    states, log10 = system.chart.states(path), system.chart.log10(path)
    face = tuple(model.names[index] for index in system.chart.present)
    return Cycle(model, orbit.period, t, states, log10, face, *log_multipliers(orbit))


def _turning_points(orbit: Orbit) -> tuple[np.ndarray, np.ndarray]:
    """Return the times and points at which a variable's rate changes sign, by false position."""
    system = orbit.system
    rates = system.chart.rate(orbit.samples, orbit.values)
    before, which = np.nonzero(rates[:-1] * rates[1:] < 0)
    if not len(before):
        raise ComputationError("the orbit shrinks to an equilibrium")
    low, high = np.zeros(len(before)), np.diff(orbit.t)[before]
    left, right = rates[before, which], rates[before + 1, which]
    for _ in range(12):
        delay = low + (high - low) * left / (left - right)
        points = system.sample(orbit.samples[before], delay, orbit.values, 1)[:, 0]
        rate = system.chart.rate(points, orbit.values)[np.arange(len(before)), which]
        # By a parabola, this is how far the value still is from the extreme.
        if (rate**2 * (high - low) / np.abs(left - right) < 1e-12 * system.units(orbit.nodes)[which]).all():
            break
        early = rate * left > 0
        low, left = np.where(early, delay, low), np.where(early, rate, left)
        high, right = np.where(early, high, delay), np.where(early, right, rate)
    return orbit.t[before] + delay, points
