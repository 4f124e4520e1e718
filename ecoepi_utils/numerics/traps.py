"""Regions round stable equilibria that a solution cannot leave.

In the eigenvector coordinates z of an equilibrium, z' = Lz + N(z). With a_i the decay rate of mode i,
|z| shrinks wherever sum(N_i² / a_i) < min(a) |z|², by the Cauchy-Schwarz inequality. That is tested,
with a margin, on a sample of directions: strong evidence, though not a proof.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ecoepi_utils.numerics.charts import Chart

MARGIN = 0.6
LADDER = 0.8 ** np.arange(60)


@dataclass(frozen=True)
class Sinks:
    """Stable equilibria, one a row, each found from the run that `rows` names."""

    rows: np.ndarray
    centre: np.ndarray
    p: np.ndarray
    jacobian: np.ndarray
    decay: np.ndarray
    modes: np.ndarray
    to_modes: np.ndarray
    room: np.ndarray  # the radius at which a population that is present would fall near 0

    def take(self, which: np.ndarray) -> "Sinks":
        """Return some of the rows."""
        return Sinks(**{name: column[which] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Trap:
    """An ellipsoid round an equilibrium, from which every solution goes to it."""

    centre: np.ndarray
    to_unit_ball: np.ndarray

    def distance(self, x: np.ndarray) -> np.ndarray:
        """Return a squared distance from the centre that is below 1 inside."""
        z = self.to_unit_ball @ (x - self.centre).T
        return (z * z).sum(axis=0)


def caught(chart: Chart, x: np.ndarray, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows of the states that lie in a trap, and the equilibrium of each."""
    sinks = _sinks_near(chart, x, p)
    radius = np.linalg.norm(sinks.to_modes @ (x[sinks.rows] - sinks.centre)[..., None], axis=(1, 2)) + 1e-8
    sinks, radius = sinks.take(radius < sinks.room), radius[radius < sinks.room]
    for share in (1, 0.5):
        holds = _contracts(chart, sinks, share * radius)
        sinks, radius = sinks.take(holds), radius[holds]
    return sinks.rows, sinks.centre


def new_traps(chart: Chart, x: np.ndarray, p: np.ndarray, known: list[Trap]) -> list[Trap]:
    """Return the largest traps of the equilibria near some states, which share their parameter values."""
    sinks, found = _sinks_near(chart, x, p), list(known)
    for row, centre in enumerate(sinks.centre):
        if all(trap.distance(centre[None])[0] >= 1 for trap in found):
            radii = sinks.room[row] * LADDER
            holds = _contracts(chart, sinks.take(np.full(len(radii), row)), radii)
            if (inner := np.logical_and.accumulate(holds[::-1])[::-1]).any():
                found.append(Trap(centre, sinks.to_modes[row] / radii[inner][0]))
    return found[len(known) :]


def _sinks_near(chart: Chart, x: np.ndarray, p: np.ndarray) -> Sinks:
    rows, centre = _equilibria_near(chart, x, p)
    jacobian = chart.flow_jacobian(centre, p[rows])
    largest = np.abs(centre).max(axis=1, keepdims=True)
    unit = np.where(centre != 0, np.abs(centre), np.where(largest > 0, largest, 1))
    scaled = np.nan_to_num(jacobian * unit[:, None, :] / unit[:, :, None], posinf=0, neginf=0)
    values, vectors = np.linalg.eig(scaled)
    # For a conjugate pair these are two real vectors, in whose plane the flow is a plain rotation.
    modes = vectors.real + vectors.imag
    good = (values.real.max(axis=1) < -1e-9 * np.abs(values).max(axis=1)) & (
        np.abs(np.linalg.det(modes)) > 1e-9
    )
    reach = np.linalg.norm(modes, axis=2) * ((centre != 0) & chart.logged)
    room = 0.9 / np.maximum(reach.max(axis=1), 0.5)
    rows, centre, jacobian, values, modes, room = (
        part[good] for part in (rows, centre, jacobian, values, modes * unit[:, :, None], room)
    )
    return Sinks(rows, centre, p[rows], jacobian, -values.real, modes, np.linalg.inv(modes), room)


def _equilibria_near(chart: Chart, x: np.ndarray, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows from which Newton's method converges, and the limits, with their zeros made exact."""
    centre = x
    for _ in range(9):
        centre = centre - _newton_step(chart, centre, p)
    small = np.abs(centre) <= 1e-11 * np.maximum(np.abs(centre).max(axis=1, keepdims=True), np.abs(x))
    zero = small & (chart.flow(np.where(small, 0, centre), p) == 0)
    centre = np.where(zero, 0, centre)
    step = np.where(zero, 0, _newton_step(chart, centre, p))
    settled = (np.abs(step) <= 1e-9 * np.abs(centre)) & ((centre >= 0) | ~chart.logged)
    rows = np.flatnonzero(settled.all(axis=1) & np.isfinite(centre).all(axis=1))
    return rows, (centre - step)[rows]


def _newton_step(chart: Chart, x: np.ndarray, p: np.ndarray) -> np.ndarray:
    jacobian, flow = chart.flow_jacobian(x, p), chart.flow(x, p)
    determinant = np.linalg.det(jacobian)
    singular = ~np.isfinite(determinant) | (determinant == 0)
    jacobian[singular], flow[singular] = np.eye(x.shape[1]), np.nan
    return np.linalg.solve(jacobian, flow[..., None])[..., 0]


def _contracts(chart: Chart, sinks: Sinks, radius: np.ndarray) -> np.ndarray:
    offsets = radius[:, None, None] * (_directions(len(chart.present)) @ sinks.modes.mT)
    rest = chart.flow(sinks.centre[:, None] + offsets, sinks.p[:, None]) - offsets @ sinks.jacobian.mT
    size = (rest @ sinks.to_modes.mT) ** 2 @ (1 / sinks.decay[..., None])
    return size.max(axis=(1, 2)) < MARGIN * sinks.decay.min(axis=1) * radius**2


@cache
def _directions(size: int) -> np.ndarray:
    half = np.vstack([np.eye(size), np.random.default_rng(0).normal(size=(3 * size**2, size))])
    half /= np.linalg.norm(half, axis=1, keepdims=True)
    return np.vstack([half, -half])
