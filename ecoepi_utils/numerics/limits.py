"""Limits that no trap reaches: on a curve of equilibria, without a Jacobian, or approached as a power of t.

Each logarithm must either have settled or be falling for good. To tell that from a deep dip, the rates
are evaluated again far along the same line, where the falling populations no longer affect anything.
"""

import numpy as np

from ecoepi_utils.numerics.charts import Chart


def keeps_course(
    chart: Chart, u: np.ndarray, p: np.ndarray, fall: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Carry the negative changes in `fall` on until each is past -200. Return there, and both rates."""
    slowest = np.where(fall < 0, -fall, np.inf).min(axis=1, keepdims=True)
    far = u + 200 * fall / slowest
    return far, chart.rate(u, p), chart.rate(far, p)


def at_rest(chart: Chart, u: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Tell which states are equilibria, to within rounding."""
    slack = np.abs(chart.rate_jacobian(u, p)) @ (np.abs(u) + chart.logged)[..., None]
    return (np.abs(chart.rate(u, p)) <= 4e-16 * slack[..., 0]).all(axis=1)


def exponential_limits(
    chart: Chart, u: np.ndarray, p: np.ndarray, change: np.ndarray, earlier: np.ndarray, quiet: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows that have reached a limit, and the limits, given the changes over the last two legs."""
    falling = chart.logged & (change < -1) & (earlier < -0.5)
    size = np.where(chart.logged, 1, np.abs(u) + 1e-3)
    still = (np.abs(change) < quiet * size) & (np.abs(earlier) < 1e4 * quiet * size)
    rows = np.flatnonzero((falling | still).all(axis=1))
    u, p, falling, size = u[rows], p[rows], falling[rows], size[rows]
    far, rate, far_rate = keeps_course(chart, u, p, change[rows] * falling)
    jacobian = np.nan_to_num(chart.rate_jacobian(far, p), posinf=0, neginf=0)
    # A variable that is merely slow has a small rate, but not beside its own row of the Jacobian.
    balanced = np.abs(far_rate) <= quiet * (np.abs(jacobian) @ size[..., None])[..., 0]
    fading = np.abs(far_rate - rate) < -1e-3 * rate
    spent = np.abs(far_rate) <= 1e-30 * np.abs(rate)
    done = np.where(falling, fading, balanced | spent).all(axis=1) & ~repels(jacobian)
    return rows[done], np.where(falling, 0, chart.populations(u))[done]


def repels(jacobian: np.ndarray) -> np.ndarray:
    """Tell which Jacobians have an eigenvalue to the right of the imaginary axis by more than their error."""
    values = np.linalg.eigvals(np.nan_to_num(jacobian, posinf=0, neginf=0))
    return values.real.max(axis=1) > 1e-7 * np.abs(values).max(axis=1) + 1e-30


def last_limits(
    chart: Chart, u: np.ndarray, change: np.ndarray, earlier: np.ndarray, streak: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At the longest horizon, return which runs converge, which grow without bound, and the limits.

    `streak` counts the legs, each longer than the last, over which a change has kept its size.
    """
    size = np.where(chart.logged, 1, np.abs(u) + 1e-3)
    outward = np.where(chart.logged, change, change * np.sign(u) / size)
    steady = (streak >= 12) & (np.abs(outward) > 0.02)
    falling = steady & chart.logged & (change < 0)
    growing = steady & (outward > 0) & (np.abs(chart.populations(u)) > 1e3)
    ratio = np.nan_to_num(change / earlier)
    slowing = (ratio > 0) & (ratio < 0.97)
    still = np.abs(change) < np.where(slowing, 1e-4, 1e-7) * size
    limit = chart.populations(u + np.where(slowing, change * ratio / (1 - ratio), 0))
    return (falling | still).all(axis=1), growing.any(axis=1), np.where(falling, 0, limit)
