"""Integration by SciPy's LSODA, which also copes with stiffness.

Many runs are stacked into one system with a banded Jacobian, so that Python evaluates the field once
for all of them. LSODA bounds the largest error of any component, so each run keeps its own accuracy.
"""

import threading
import warnings
from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint

from ecoepi_utils.numerics.charts import Chart

# With fewer runs than this, floats one run at a time beat arrays.
FEW = 12
# So many runs are tried alone, to learn whether stacking the rest will pay.
SAMPLES = 3
# What a trial step that overflows is told. It is finite, so that LSODA rejects the step and goes on.
HUGE = 1e100
# A crawling integration starts again, with a first step of these multiples of the one that it kept to.
RESTARTS = (0.01, 10.0, 1e-4, 100.0)

# Neither the filters of warnings nor, in older SciPy, LSODA itself can be shared between threads.
one_at_a_time = threading.RLock()


class _Stop(Exception):
    """Ends an integration from inside the field, with the value to fill the solution with."""


class _Crawling(Exception):
    """Started on a slow manifold, LSODA can miss the stiffness and keep to one tiny step."""


def tolerances(chart: Chart, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Return relative and absolute tolerances. An absolute error in a logarithm is a relative one."""
    relative = np.where(chart.logged, 0, tolerance) + 3e-14
    return relative, np.where(chart.logged, tolerance, tolerance / 1000)


def single_field(chart: Chart, p: np.ndarray) -> Callable[[float, np.ndarray], list[float]]:
    """Return the field of one run."""
    rates, values = chart.float_rates, p.tolist()
    # A negative float to a fractional power is complex, where every other way out of the domain raises.
    may_be_complex = not chart.is_rational

    def field(_: float, u: np.ndarray) -> list[float]:
        try:
            found = rates(u.tolist(), values)
            return [float(rate) for rate in found] if may_be_complex else found
        except (ArithmeticError, ValueError, TypeError):
            return [HUGE] * len(u)

    return field


def single_jacobian(chart: Chart, p: np.ndarray) -> Callable[[float, np.ndarray], np.ndarray]:
    """Return the Jacobian of one run. LSODA's own differences fail where a logarithm is near 0."""
    values = p.tolist()

    def jacobian(_: float, u: np.ndarray) -> np.ndarray:
        try:
            return np.array(chart.float_jacobian(u.tolist(), values), dtype=float).reshape(len(u), -1)
        except (ArithmeticError, ValueError, TypeError):
            return np.zeros((len(u), len(u)))

    return jacobian


def advance(
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    spans: np.ndarray,
    tolerance: float,
    max_steps: int,
    fractions: np.ndarray,
) -> np.ndarray:
    """See `backends.advance`."""
    if len(u) < FEW:
        runs = zip(u, p, spans, strict=True)
        return np.array([_single(chart, *run, tolerance, max_steps, fractions) for run in runs])
    worthwhile = _break_even(chart, u, p, spans, tolerance, max_steps)
    found = _stacked(chart, u, p, spans, tolerance, min(max_steps, worthwhile), fractions)
    if np.isfinite(found).all():
        return found
    # A breakdown comes from a few runs. Too many steps come from all of them, each wanting its own.
    parts = np.array_split(np.arange(len(u)), len(u) if np.isinf(found).all() else 4)
    return np.vstack([advance(chart, u[i], p[i], spans[i], tolerance, max_steps, fractions) for i in parts])


def _break_even(
    chart: Chart, u: np.ndarray, p: np.ndarray, spans: np.ndarray, tolerance: float, max_steps: int
) -> int:
    """Return the number of shared steps after which the runs would have been cheaper one at a time.

    Runs that spike at different times each want short steps when the others do not.
    """
    calls = 0

    def counted(field: Callable) -> Callable:
        def call(t: float, state: np.ndarray) -> object:
            nonlocal calls
            calls += 1
            return field(t, state)

        return call

    samples = (np.arange(SAMPLES) * 0.618 + 0.3) % 1 * len(u)
    for i in samples.astype(int):
        functions = counted(single_field(chart, p[i])), single_jacobian(chart, p[i])
        _solve(*functions, u[i], spans[i : i + 1], max_steps, *tolerances(chart, tolerance))
    # A step takes two calls. One call for all the runs costs as much as this many calls for one.
    cost = FEW + len(u) / 16
    return 300 + int(calls / SAMPLES * len(u) / cost / 2)


def _single(
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    span: float,
    tolerance: float,
    max_steps: int,
    fractions: np.ndarray,
) -> np.ndarray:
    functions = single_field(chart, p), single_jacobian(chart, p)
    return _solve(*functions, u, span * fractions, max_steps, *tolerances(chart, tolerance))


def _stacked(
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    spans: np.ndarray,
    tolerance: float,
    max_steps: int,
    fractions: np.ndarray,
) -> np.ndarray:
    """Integrate all the runs as one system, each in its own unit of time. If one fails, all do."""
    runs, size = u.shape
    values = [column[0] if (column == column[0]).all() else column for column in p.T.copy()]
    rates, change = chart.array_rates, np.empty((runs, size))

    def field(_: float, flat: np.ndarray) -> np.ndarray:
        for i, rate in enumerate(rates(flat.reshape(runs, size).T.copy(), values)):
            np.multiply(rate, spans, out=change[:, i])
        return change.ravel()

    def jacobian(_: float, flat: np.ndarray) -> np.ndarray:
        bands, (i, j) = np.zeros((2 * size - 1, runs, size)), np.indices((size, size))
        blocks = chart.rate_jacobian(flat.reshape(runs, size), p) * spans[:, None, None]
        bands[i - j + size - 1, :, j] = blocks.transpose(1, 2, 0)
        return bands.reshape(2 * size - 1, -1)

    relative, absolute = (np.tile(bound, runs) for bound in tolerances(chart, tolerance))
    found = _solve(field, jacobian, u.ravel(), fractions, max_steps, relative, absolute, band=size - 1)
    return found.reshape(-1, runs, size).transpose(1, 0, 2)


def _solve(
    field: Callable,
    jacobian: Callable,
    start: np.ndarray,
    times: np.ndarray,
    max_steps: int,
    relative: np.ndarray,
    absolute: np.ndarray,
    band: int | None = None,
) -> np.ndarray:
    """Return the solution at `times`, or all NaN if LSODA breaks down, or all inf if it runs out of steps."""
    options = {
        "rtol": relative,
        "atol": absolute,
        "Dfun": jacobian,
        "ml": band,
        "mu": band,
        "mxstep": 2**31 - 1,
    }
    options |= {"tfirst": True, "full_output": True}
    first_step = 0.0
    with one_at_a_time, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        for share in (*RESTARTS, None):
            watched = _watched(field, max_steps, times[-1] if share else 0)
            try:
                found, report = odeint(watched, start, [0, *times], h0=first_step, **options)
                break
            except _Crawling as crawl:
                first_step = crawl.args[0] * share
            except _Stop as stop:
                return np.full((len(times), len(start)), stop.args[0])
    sound = report["message"] == "Integration successful." and np.isfinite(found).all()
    return found[1:] if sound else np.full_like(found[1:], np.nan)


def _watched(field: Callable, max_steps: int, until: float) -> Callable:
    """Return the field with a check that the integration is getting somewhere, and will reach `until`."""
    calls, idle, then, there = 0, 0, -1.0, np.array(np.inf)

    def watched(t: float, u: np.ndarray) -> object:
        nonlocal calls, idle, then, there
        calls += 1
        if calls > 2 * max_steps:
            raise _Stop(np.inf)
        if not calls % 2000:
            # At a singularity LSODA would go on for ever with steps too short to move the clock.
            if abs(t - then) <= 1e-11 * t:
                raise _Stop(np.nan)
            idle = idle + 1 if np.abs(u - there).max() < 1e-2 and until - t > 20 * abs(t - then) else 0
            if idle == 2:
                raise _Crawling(abs(t - then) / 1000)
            then, there = t, u.copy()
        return field(t, u)

    return watched
