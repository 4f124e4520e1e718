"""Integration by heyoka's Taylor method, several runs at a time in SIMD lanes."""

import copy
import threading
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any

import heyoka as hy
import numpy as np
import sympy as sp

from ecoepi_utils.numerics.charts import Chart

# Below the first depth an exponential hardly shows in the Taylor coefficients. Below each depth, its
# exponent moves by about the stride in one step.
STRIDES = {-25.0: 8, -500.0: 100, -50_000.0: 5000}

_compiling = threading.Lock()


def to_heyoka(expression: sp.Expr, symbols: Mapping[sp.Symbol, Any]) -> Any:
    """Translate an expression of a chart. `symbols` gives heyoka's variable or parameter for each symbol."""
    if expression.is_Symbol:
        return symbols[expression]
    if expression.is_number:
        return hy.expression(float(expression))
    if isinstance(expression, sp.Piecewise):
        (near, condition), (far, _) = expression.args
        low, high, near, far = (to_heyoka(e, symbols) for e in (condition.lts, condition.gts, near, far))
        return hy.select(hy.lt(low, high), near, far)
    if expression.is_Pow:
        return _power(to_heyoka(expression.base, symbols), expression.exp, symbols)
    parts = [to_heyoka(part, symbols) for part in expression.args]
    if expression.is_Add:
        return hy.sum(parts)
    if expression.is_Mul:
        return hy.prod(parts)
    if isinstance(expression, sp.Max):
        return reduce(lambda a, b: hy.select(hy.gt(a, b), a, b), parts)
    return getattr(hy, type(expression).__name__)(*parts)


def _power(base: Any, exponent: sp.Expr, symbols: Mapping[sp.Symbol, Any]) -> Any:
    # The recurrence for a general power divides by the base, which may be 0. Squaring does not.
    if exponent.is_Integer and exponent > 2:
        square = _power(base, exponent // 2, symbols) ** 2.0
        return square * base if exponent % 2 else square
    return base if exponent == 1 else base ** to_heyoka(exponent, symbols)


def pace_keeper(chart: Chart, symbols: Mapping[sp.Symbol, Any]) -> tuple[Any, Any]:
    """Return one more equation, to start at 1, that keeps a step from leaping over a recovery.

    While a population is at 1e-200 its logarithm rises in a straight line, and the Taylor coefficients
    would allow a step far past the time at which it matters again. This variable grows or decays,
    whichever keeps it near 1, as fast as the deep exponents move, and so shortens those steps.
    """
    zero, pace = hy.expression(0.0), hy.expression("pace")
    rates = [to_heyoka(rate, symbols) for rate in chart.rates]
    speeds = [zero]
    for form in chart.exponents:
        terms = zip((form.diff(u) for u in chart.u), rates, strict=True)
        rate = hy.sum([to_heyoka(weight, symbols) * rate for weight, rate in terms if weight != 0])
        depth, speed, allowed = to_heyoka(form, symbols), hy.select(hy.gt(rate, zero), rate, -rate), zero
        for limit, stride in STRIDES.items():
            allowed = hy.select(hy.lt(depth, hy.expression(limit)), speed * (1 / stride), allowed)
        speeds.append(allowed)
    change = hy.sum(speeds) * pace
    return pace, hy.select(hy.gt(pace, hy.expression(1.0)), -change, change)


def heyoka_symbols(chart: Chart) -> dict[sp.Symbol, Any]:
    """Return heyoka's variables and parameters for the placeholders of a chart."""
    return {u: hy.expression(u.name) for u in chart.u} | {p: hy.par[j] for j, p in enumerate(chart.p)}


@lru_cache(maxsize=64)
def _compiled(chart: Chart, tolerance: float, lanes: int) -> tuple[Any, list[Any]]:
    """Return an integrator to copy from, and a list for the copies that are not in use."""
    symbols = heyoka_symbols(chart)
    system = [(symbols[u], to_heyoka(rate, symbols)) for u, rate in zip(chart.u, chart.rates, strict=True)]
    system.append(pace_keeper(chart, symbols))
    size = sum(sp.count_ops(rate) for rate in chart.rates)
    # heyoka's tolerance is relative to the largest coordinate, and logarithms run into the hundreds.
    options = {
        "tol": max(tolerance / 100, 1e-15),
        "fast_math": True,
        "parjit": False,
        "compact_mode": size > 150,
    }
    return hy.taylor_adaptive_batch(system, np.ones((len(system), lanes)), **options), []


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
    lanes = hy.recommended_simd_size()
    with _compiling:
        template, idle = _compiled(chart, tolerance, lanes)
        integrator = idle.pop() if idle else copy.copy(template)
    padded = np.minimum(np.arange(-(-len(u) // lanes) * lanes), len(u) - 1).reshape(-1, lanes)
    starts = np.hstack([u, np.ones((len(u), 1))])[padded].transpose(0, 2, 1)
    values = p[padded, : len(integrator.pars)].transpose(0, 2, 1)
    found = np.empty((len(padded), len(fractions), *starts.shape[1:]))
    ends, left = spans[padded], np.arange(len(padded))
    if len(fractions) == 1:
        reached = _only_ends(integrator, starts, values, ends, max_steps, found[:, 0])
        left = np.flatnonzero(~np.isfinite(found).all(axis=(1, 2, 3)))
        found[:, 0] = np.where(_arrived(reached, ends)[:, None], found[:, 0], np.nan)
    for batch in left:
        found[batch] = _batch(integrator, starts[batch], values[batch], ends[batch], max_steps, fractions)
    idle.append(integrator)
    return found[:, :, :-1].transpose(0, 3, 1, 2).reshape(-1, len(fractions), u.shape[1])[: len(u)]


def _arrived(time: np.ndarray, ends: np.ndarray) -> np.ndarray:
    # heyoka's clock can stop one rounding error from the end.
    return np.abs(time - ends) <= 1e-14 * np.abs(ends)


def _only_ends(
    integrator: Any, starts: np.ndarray, p: np.ndarray, ends: np.ndarray, max_steps: int, found: np.ndarray
) -> np.ndarray:
    """Fill `found` and return the times reached. A batch can take microseconds, so checks come later."""
    state, values, time, reached = integrator.state, integrator.pars, integrator.time, np.empty_like(ends)
    targets = ends[:, 0].tolist() if (ends == ends[:, :1]).all() else ends.tolist()
    for batch, target in enumerate(targets):
        integrator.set_time(0.0)
        state[...], values[...] = starts[batch], p[batch]
        integrator.propagate_until(target, max_steps)
        found[batch], reached[batch] = state, time
    return reached


def _batch(
    integrator: Any, start: np.ndarray, p: np.ndarray, ends: np.ndarray, max_steps: int, fractions: np.ndarray
) -> np.ndarray:
    state = integrator.state
    integrator.set_time(0.0)
    state[:], integrator.pars[:] = start, p
    if len(fractions) == 1:
        integrator.propagate_until(ends.tolist(), max_steps=max_steps)
        found = state[None].copy()
    else:
        grid = np.outer(np.concatenate([[0.0], fractions]), ends)
        found = integrator.propagate_grid(grid, max_steps=max_steps)[1][1:]
    outcomes = [result[0] for result in integrator.propagate_res]
    if outcomes.count(hy.taylor_outcome.time_limit) == len(outcomes):
        return found
    broken = np.array([outcome == hy.taylor_outcome.err_nf_state for outcome in outcomes])
    if len(fractions) == 1:
        found[:, :, broken | ~_arrived(integrator.time, ends)] = np.nan
    if broken.any() and not broken.all():
        # One overflow stops the whole batch: run it again with a sound lane in the place of each broken one.
        lanes = np.where(broken, np.argmin(broken), np.arange(len(ends)))
        again = _batch(integrator, start[:, lanes], p[:, lanes], ends[lanes], max_steps, fractions)
        found = np.where(broken, found, again)
    return found
