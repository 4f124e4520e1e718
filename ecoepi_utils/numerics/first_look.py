"""A start and a horizon that show what a model does, for a file that gives neither."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.models.limits import substitute
from ecoepi_utils.models.model import Model
from ecoepi_utils.numerics.trajectories import Start, Trajectory, simulate

_SWINGS = 10
_DECADES = 10


def suggest_start(model: Model, equilibria: Iterable[Any] = ()) -> dict[str, float]:
    """Return a start beside the equilibrium with the most populations, to which the absent ones are added.

    With no such equilibrium, as in plain SIR, the first variable is common and the others are rare.
    """
    for candidate in _candidates(model, list(equilibria)):
        start = {name: float(f"{value:.2g}") for name, value in zip(model.names, candidate, strict=True)}
        with suppress(InputError):
            model.point(start)
            return start
    raise InputError("found no start at which the equations have a value. Give one with 'start' or --start.")


def _candidates(model: Model, equilibria: list[Any]) -> Iterator[np.ndarray]:
    size = len(model.names)
    occupied = [rest for rest in equilibria if rest.face]
    for rest in sorted(occupied, key=lambda e: (-len(e.face), e.stability != "stable", -e.point.sum())):
        rare = 0.1 * rest.point[rest.point > 0].min()
        yield np.where(rest.point > 0, rest.point * np.resize([0.4, 1.5, 0.7], size), rare)
    total = [float(model.values["N"])] if model.values.get("N", 0) > 0 else []
    shares = np.array([1 - 0.01 * (size - 1), *[0.01] * (size - 1)])
    outbreaks = [scale * shares for scale in (*total, 1, 10, 100, 1e3, 1e4, 1e6, 1e8)]
    yield from (start for start in outbreaks if (_growth(model, start)[1:2] > 0).any())
    yield from (scale * np.linspace(1, 0.5, size) for scale in (*total, 1, 0.1, 10, 1e-3, 1e3))


def _growth(model: Model, point: np.ndarray) -> np.ndarray:
    """Return each variable's rate per head, with 0 where it has none."""
    state = dict(zip(model.variables, map(sp.Float, point), strict=True))
    rates = [substitute(model.at_values(equation), state) for equation in model.equations]
    return np.array([float(r) / x if r.is_real and x else 0.0 for r, x in zip(rates, point, strict=True)])


def first_run(model: Model, start: Start, until: float | None = None) -> Trajectory:
    """Return the run up to `until`; or, with none, one just long enough to settle or swing ten times.

    A run that cannot get so far, as when it blows up, is cut short: compare its last time with `until`.
    """
    if until is not None:
        return _as_far_as_possible(model, start, float(until))
    fastest = np.abs(_growth(model, model.point(start or model.start))).max()
    # 1, 2, 5, 10, ... from about the time in which something first happens.
    decade = int(np.floor(-np.log10(fastest))) if 0 < fastest < np.inf else 1
    horizons = [m * 10.0**k for k in range(decade, decade + _DECADES) for m in (1, 2, 5)]
    run = first_run(model, start, horizons[0])
    for horizon in horizons[1:]:
        if _shows_enough(run):
            break
        run = _as_far_as_possible(model, start, horizon)
        if run.t[-1] < horizon:
            break
    return run


def _as_far_as_possible(model: Model, start: Start, until: float) -> Trajectory:
    def attempt(horizon: float) -> Trajectory | None:
        with suppress(ComputationError):
            return simulate(model, start, horizon, 4001, max_steps=200_000)
        return None

    runs = (attempt(until / 100**k) for k in range(_DECADES))
    # If even the shortest fails, the user should hear why.
    run = next(filter(None, runs), None) or simulate(model, start, until)
    beyond = min(until, 100 * run.t[-1])
    while beyond > 1.03 * run.t[-1]:
        middle = float(np.sqrt(beyond * run.t[-1]))
        longer = attempt(middle)
        run, beyond = (longer, beyond) if longer else (run, middle)
    return run


def _shows_enough(run: Trajectory) -> bool:
    late = len(run.t) * 3 // 4
    moved = np.ptp(run.states, axis=0)
    with np.errstate(invalid="ignore"):
        # A rare population that is still multiplying has yet to play its part.
        rising = run.log10[-1] - run.log10[late] > 0.02
    settled = np.all(np.ptp(run.states[late:], axis=0) <= 0.01 * moved) and not rising.any()
    steps = np.diff(run.states, axis=0)
    turns = max(
        np.count_nonzero(np.diff(np.sign(s[np.abs(s) > 1e-7 * m])))
        for s, m in zip(steps.T, moved, strict=True)
    )
    exploded = np.abs(run.states[-1]).max() > 1e6 * np.abs(run.states[0]).max() > 0
    return bool(settled or turns >= 2 * _SWINGS or exploded)
