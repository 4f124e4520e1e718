"""Carry one run through whatever stops the fast integrators: stiffness, a crossing of 0, a singularity."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.numerics.backends import advance
from ecoepi_utils.numerics.charts import Chart
from ecoepi_utils.numerics.lsoda import one_at_a_time, single_field, single_jacobian, tolerances

LARGEST = np.log(np.finfo(float).max)
# The Taylor method takes this many steps before the first check for stiffness.
TRIAL_STEPS = 20_000
# Steps this short beside the time elapsed mean a singularity, or a jump that needs a fresh clock.
STALL = 1e-12


class BlowUp(ComputationError):
    """A variable grows past every number. `last` is the last state reached, where one is known."""

    last: "Piece | None" = None


class OutOfSteps(ComputationError):
    """The run needs more steps than it is allowed."""


@dataclass(frozen=True)
class Piece:
    """The coordinates at consecutive output times, in one chart."""

    chart: Chart
    u: np.ndarray


def run(
    backend: str,
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    times: np.ndarray,
    tolerance: float,
    max_steps: int,
) -> list[Piece]:
    """Return the solution at the rising, positive `times`, or raise an error that says why there is none."""

    if not chart.present:
        return [Piece(chart, np.empty((len(times), 0)))]

    def attempt(backend: str, steps: int) -> np.ndarray:
        found = advance(backend, chart, u[None], p[None], times[-1:], tolerance, steps, times / times[-1])[0]
        if backend == "scipy" and np.isinf(found).all():
            raise _out_of_steps(max_steps)
        return found[np.logical_and.accumulate(np.isfinite(found).all(axis=1))]

    found = attempt(backend, min(max_steps, TRIAL_STEPS) if backend == "heyoka" else max_steps)
    if len(found) < len(times) and backend == "heyoka":
        if max_steps > TRIAL_STEPS and not is_stiff(chart, u, p, times[-1], tolerance):
            found = attempt("heyoka", max_steps)
        if len(found) < len(times):
            found = attempt("scipy", max_steps)
    pieces = [Piece(chart, found)]
    if len(found) < len(times):
        now, u = (times[len(found) - 1], found[-1]) if len(found) else (0.0, u)
        pieces += _step_by_step(chart, u, p, now, times[len(found) :], tolerance, max_steps)
    rows = np.vstack([piece.chart.filled(piece.u * piece.chart.logged, 0) for piece in pieces]) > LARGEST
    if rows.any():
        row, column = np.argwhere(rows)[0]
        raise _blow_up(chart.variables[column].name, times[row])
    return pieces


def is_stiff(chart: Chart, u: np.ndarray, p: np.ndarray, until: float, tolerance: float) -> bool:
    """Tell whether LSODA gets further than the Taylor method on the same number of steps, or ends."""
    span = np.array([until])
    fractions = np.geomspace(1e-12, 1, 121)
    reached = advance("heyoka", chart, u[None], p[None], span, tolerance, TRIAL_STEPS, fractions)[0, :, 0]
    further = span * min(1.0, 10 * fractions[np.isfinite(reached)].max(initial=1e-12))
    return bool(np.isfinite(advance("scipy", chart, u[None], p[None], further, tolerance, TRIAL_STEPS)).all())


def _step_by_step(
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    now: float,
    times: np.ndarray,
    tolerance: float,
    max_steps: int,
) -> list[Piece]:
    """Integrate with LSODA, and at each stall look at the variable that causes it."""
    pieces: list[Piece] = []
    stalls, left = 0, max_steps
    while True:
        found, elapsed, last, steps = _until_stall(chart, u, p, times - now, tolerance, left)
        pieces.append(Piece(chart, found))
        times, now, left = times[len(found) :], now + elapsed, left - steps
        if not len(times):
            return pieces
        if left <= 0:
            raise _out_of_steps(max_steps)
        stalls = stalls + 1 if elapsed <= 1e-9 * now else 1
        chart, u = _past_stall(chart, u, last, p, now, stalls)
        if not chart.present:
            return [*pieces, Piece(chart, np.empty((len(times), 0)))]


def _until_stall(
    chart: Chart, u: np.ndarray, p: np.ndarray, times: np.ndarray, tolerance: float, max_steps: int
) -> tuple[np.ndarray, float, np.ndarray, int]:
    """Return the rows reached, the time elapsed, the last sound coordinates and the steps taken."""
    relative, absolute = tolerances(chart, tolerance)
    options = {"rtol": relative, "atol": absolute, "jac": single_jacobian(chart, p)}
    solver = LSODA(single_field(chart, p), 0, u, max(times[-1], 1e-300), **options)
    found, done, elapsed, steps = np.empty((len(times), len(u))), 0, 0.0, 0
    with one_at_a_time, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        while done < len(times) and steps < max_steps:
            solver.step()
            steps += 1
            if solver.status == "failed" or not np.isfinite(solver.y).all():
                break
            elapsed, u = solver.t, solver.y.copy()
            if times[done] <= elapsed:
                passed = int(np.searchsorted(times, elapsed, side="right"))
                found[done:passed], done = solver.dense_output()(times[done:passed]).T, passed
            if solver.step_size <= STALL * elapsed:
                break
    return found[:done], elapsed, u, steps


def _past_stall(
    chart: Chart, before: np.ndarray, u: np.ndarray, p: np.ndarray, now: float, stalls: int
) -> tuple[Chart, np.ndarray]:
    """Return the chart and coordinates to go on with. `stalls` counts those at this same moment."""
    rate, x = chart.rate(u, p), chart.populations(u)
    speed = np.nan_to_num(np.abs(rate) / np.where(chart.logged, 1, 1 + np.abs(u)), nan=0.0)
    k = int(np.argmax(speed))
    index = chart.present[k]
    if chart.logged[k] and rate[k] < 0 and u[k] < before[k]:
        absent = [*chart.absent, index]
        if index not in chart.staying_absent(absent):
            if chart.flow(np.where(np.arange(len(u)) == k, 0, x), p)[k] < 0:
                return chart.changed(signed=[*chart.signed, index]), np.where(np.arange(len(u)) == k, x, u)
        elif stalls > 1 and chart.changed(absent=absent).is_defined:
            # With a term such as sqrt(x), a population dies out in finite time.
            return chart.changed(absent=absent), np.delete(u, k)
    if np.abs(x).max() > 1e100:
        raise _blow_up(chart.variables[chart.present[int(np.argmax(np.abs(x)))]].name, now, Piece(chart, u))
    if stalls < 3:
        return chart, u
    if abs(x[k]) > 1.1 * abs(chart.populations(before)[k]):
        raise _blow_up(chart.variables[index].name, now, Piece(chart, u))
    state = ", ".join(f"{v} = {value:.6g}" for v, value in zip(chart.variables, chart.states(u), strict=True))
    raise ComputationError(
        f"the solution ends at t = {now:.6g}, where {state}: the equations have no finite value beyond. "
        "Choose an earlier `until`, or another start."
    )


def _out_of_steps(max_steps: int) -> OutOfSteps:
    return OutOfSteps(
        f"the integration needs more than {max_steps:,} steps. "
        "Shorten `until`, or raise `max_steps` or `tolerance`."
    )


def _blow_up(name: str, time: float, last: Piece | None = None) -> BlowUp:
    error = BlowUp(
        f"the solution blows up: {name} passes every bound by t = {time:.6g}. Choose an earlier `until`."
    )
    error.last = last
    return error
