"""Recognise a cycle from the points at which a solution comes back to a section.

The returns to a cycle converge while the oscillation keeps its size. On a slow spiral they also come
ever closer together, but the way still to go, summed as a geometric series, is the whole amplitude.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ecoepi_utils.numerics.charts import Chart
from ecoepi_utils.numerics.limits import keeps_course

Advance = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]

# The returns count as converged when the way still to go is this share of the amplitude.
REMAINDER = 1e-3


@dataclass(frozen=True)
class Returns:
    """For each run, its last crossings of a section, latest first, and NaN where there are no more."""

    count: np.ndarray
    times: np.ndarray
    points: np.ndarray
    totals: np.ndarray  # the integrals of the coordinates up to each crossing, roughly
    extent: np.ndarray
    duration: np.ndarray


def record(size: int) -> np.dtype:
    """Return the type of what one look at a run leaves for the next."""
    vectors = [(name, float, (size,)) for name in ("point", "mean", "extent", "swing", "gap", "decay")]
    flags = [("fading", bool, (size,)), ("converged", bool), ("confirmed", bool)]
    return np.dtype([("period", float), ("time", float), *vectors, *flags])


def find_returns(
    chart: Chart,
    path: np.ndarray,
    p: np.ndarray,
    step: np.ndarray,
    change: np.ndarray,
    most: int,
    advance: Advance,
    smallest: float,
) -> Returns:
    """Find where evenly sampled paths cross the middle of the range of the variable that oscillates best."""
    runs, samples, size = path.shape
    series = np.ascontiguousarray(path.transpose(0, 2, 1))
    halves = series.reshape(runs, size, 2, -1)
    tops, bottoms = halves.max(axis=3), halves.min(axis=3)
    extent, middle = tops.max(axis=2) - bottoms.min(axis=2), (tops.max(axis=2) + bottoms.min(axis=2)) / 2
    above = series > middle[..., None]
    balance = 0.51 - np.abs(above.mean(axis=2) - 0.5)
    drift = np.abs(np.diff(tops + bottoms, axis=2)[..., 0]) / extent
    score = balance * (1.01 - np.minimum(drift, 1)) * np.where(np.abs(change) < 1.01 * extent, 1, 1e-3)
    lead = np.argmax(np.where(extent > smallest / 100, score, 0), axis=1)

    every = np.arange(runs)
    values, above, level = series[every, lead], above[every, lead], middle[every, lead]
    # Cross in the slower direction, which the samples resolve better.
    upward = ((values[:, 1:] > values[:, :-1]).mean(axis=1) > 0.6)[:, None]
    crosses = (
        (above[:, 1:] == upward) & (above[:, :-1] != upward) & (extent[every, lead] > smallest / 100)[:, None]
    )
    count = crosses.sum(axis=1)
    rank = count[:, None] - np.cumsum(crosses, axis=1)
    run, sample = np.nonzero(crosses & (rank < most) & ((count >= 3) & (count < samples / 5))[:, None])

    before, after = values[run, sample], values[run, sample + 1]
    guess = (level[run] - before) / (after - before)
    delay, point = _refine(chart, path[run, sample], p[run], lead[run], level[run], step[run], guess, advance)
    times, points = np.full((runs, most), np.nan), np.full((runs, most, size), np.nan)
    totals, where = points.copy(), (run, rank[run, sample])
    times[where], points[where] = sample * step[run] + delay, point
    sums = np.cumsum(series, axis=2)[run, :, sample] - path[run, sample] / 2
    totals[where] = sums * step[run, None] + delay[:, None] * (path[run, sample] + point) / 2
    return Returns(count, times, points, totals, extent, samples * step)


def _refine(
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    lead: np.ndarray,
    level: np.ndarray,
    step: np.ndarray,
    guess: np.ndarray,
    advance: Advance,
) -> tuple[np.ndarray, np.ndarray]:
    """Return when and where each coordinate `lead` reaches its level, by Newton's method in a bracket."""
    side = np.sign(u[np.arange(len(u)), lead] - level)
    low, high, delay = np.zeros(len(u)), step.copy(), step * np.clip(guess, 1e-3, 1)
    found, u, rows = np.full_like(u, np.nan), u.copy(), np.arange(len(u))
    for _ in range(40):
        if not len(rows):
            break
        here = advance(u[rows], p[rows], delay[rows] - low[rows])
        rate, own = chart.rate(here, p[rows]), (np.arange(len(rows)), lead[rows])
        miss = here[own] - level[rows]
        shift = -miss / rate[own]
        moved = here + shift[:, None] * rate
        # What a straight line leaves out, from the change in the rates along it.
        bend = (chart.rate(moved, p[rows]) - rate) * shift[:, None] / 2
        done = (np.abs(bend).max(axis=1) < 1e-11) & (np.abs(shift) < step[rows])
        found[rows[done]] = moved[done]
        early = miss * side[rows] > 0
        u[rows[early]], low[rows[early]] = here[early], delay[rows[early]]
        high[rows[~early]] = delay[rows[~early]]
        aim = delay[rows] + shift
        inside = done | ((aim > low[rows]) & (aim < high[rows]))
        delay[rows] = np.where(inside, aim, (low[rows] + high[rows]) / 2)
        rows = rows[~done & np.isfinite(miss)]
    return delay, found


def judge(
    chart: Chart, returns: Returns, p: np.ndarray, last: np.ndarray, now: float, noise: float, smallest: float
) -> np.ndarray:
    """Return a record for each run. A cycle is `confirmed` if the `last` look saw the same one."""
    best = _judge_stride(chart, returns, p, last, now, noise, smallest, 1)
    for stride in range(2, (returns.times.shape[1] + 1) // 2):
        if not (~best["converged"] & (returns.count > 2 * stride)).any():
            break
        other = _judge_stride(chart, returns, p, last, now, noise, smallest, stride)
        closer = _worst(other) < _worst(best) / 30
        better = ~best["converged"] & (other["converged"] | closer) & _laps_differ(returns, other, stride)
        best[better] = other[better]
    return best


def _worst(look: np.ndarray) -> np.ndarray:
    return np.where(look["fading"], 0, look["gap"] / look["extent"]).max(axis=1)


def _laps_differ(returns: Returns, look: np.ndarray, stride: int) -> np.ndarray:
    """Returns that close in on one point from alternate sides do not make a cycle of twice the period."""
    apart = np.abs(returns.points[:, 1:stride] - returns.points[:, :1]) / look["extent"][:, None]
    nearest = np.where(look["fading"][:, None], 0, apart).max(axis=2).min(axis=1)
    return nearest > np.maximum(5 * REMAINDER, 30 * _worst(look))


def _judge_stride(
    chart: Chart,
    returns: Returns,
    p: np.ndarray,
    last: np.ndarray,
    now: float,
    noise: float,
    smallest: float,
    stride: int,
) -> np.ndarray:
    """Test for a cycle that crosses the section `stride` times in a period."""
    look = np.zeros(len(p), last.dtype)
    times, points = returns.times[:, ::stride], returns.points[:, ::stride]
    period, elapsed = times[:, 0] - times[:, 1], (now - last["time"])[:, None]
    newer, older = points[:, 0] - points[:, 1], points[:, 1] - points[:, 2]
    decay, gap = newer / period[:, None], np.abs(newer)

    fading = chart.logged & (np.abs(newer - older) < -0.01 * newer) & (decay * elapsed < -2)
    _, rate, far_rate = keeps_course(chart, points[:, 0], p, np.where(fading, newer, 0))
    lasting = np.abs(far_rate - rate) < 0.01 * np.abs(decay) + 1e-3 * np.abs(rate)
    amplitude = np.where(fading, 0, returns.extent).max(axis=1)
    extent = np.maximum(returns.extent, 1e-2 * amplitude[:, None])

    # The rate of contraction shows from one return to the next or, when it is slow, since the last look.
    ratio, since = gap / np.abs(older), gap / last["gap"]
    remainder = np.fmin(
        np.where(ratio < 0.98, gap / (1 - ratio), np.inf),
        np.where(since < 0.7, gap * (1 - elapsed / period[:, None] / np.log(since)), np.inf),
    )
    settled = (remainder < REMAINDER * extent) | (np.maximum(gap, np.abs(older)) < noise * extent)
    regular = np.abs(times[:, 1] - times[:, 2] - period) < 0.01 * period
    look["converged"] = np.where(fading, lasting, settled).all(axis=1) & regular & (amplitude > smallest)
    same_decay = ~fading | (np.abs(decay - last["decay"]) < -0.05 * decay)
    same_period = np.abs(period - last["period"]) < 0.01 * period
    look["confirmed"] = look["converged"] & last["converged"] & same_period & same_decay.all(axis=1)

    look["period"], look["time"], look["point"], look["fading"] = period, now, points[:, 0], fading
    look["gap"], look["decay"], look["extent"] = gap, decay, extent
    look["swing"] = returns.extent - np.abs(decay) * (returns.duration - 2 * period)[:, None]
    look["mean"] = (returns.totals[:, 0] - returns.totals[:, 2 * stride]) / (times[:, :1] - times[:, 2:3])
    return look
