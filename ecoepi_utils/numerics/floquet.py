"""Floquet multipliers that stay accurate over hundreds of orders of magnitude.

The monodromy matrix is never formed, since rounding would leave nothing of its small eigenvalues. The orbit
is cut into pieces whose maps are well conditioned. The product of the k largest multipliers is then the
largest eigenvalue of the product of the maps' k-th compounds, and a largest eigenvalue survives rounding.
"""

from itertools import combinations

import numpy as np

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.numerics.shooting import SAMPLES, Orbit

_FOLDINGS = 7  # the most e-foldings in a piece
_MOST_CUTS = 2000  # of a segment into pieces


def log_multipliers(orbit: Orbit) -> tuple[np.ndarray, np.ndarray]:
    """Return the logarithms of the multipliers within the orbit's face, less the trivial one, and across it.

    Those across it are NaN if the field has no derivative in that direction.
    """
    system = orbit.system
    cuts = int(orbit.stiffness.reshape(-1, SAMPLES).sum(axis=1).max() // _FOLDINGS) + 1
    if cuts > _MOST_CUTS:
        raise ComputationError("the cycle is too stiff for its multipliers to be computed")
    pieces, points = [], orbit.nodes
    for _ in range(cuts):
        ends, *maps = system.advance(points, orbit.durations / cuts, orbit.values)
        pieces.append((points, *maps))
        points = ends
    starts, within, across, growth = (
        np.concatenate(np.stack(part, axis=1)) for part in zip(*pieces, strict=True)
    )

    # The maps carry the flow's direction into itself, so the other multipliers belong to its complement.
    units = system.units(orbit.nodes)
    flow = system.chart.rate(starts, orbit.values) / units
    frames = np.linalg.qr(flow[:, :, None], mode="complete")[0][:, :, 1:]
    reduced = np.roll(frames, -1, axis=0).mT @ (within * units / units[:, None]) @ frames
    if not system.smooth_across:
        return log_eigenvalues(reduced), np.full(len(system.chart.absent), complex(np.nan))
    return log_eigenvalues(reduced), log_eigenvalues(across) + growth.sum()


def log_eigenvalues(factors: np.ndarray) -> np.ndarray:
    """Return the logarithms of the eigenvalues of factors[-1] @ ... @ factors[0], the largest first."""
    size = factors.shape[1]
    moduli, phases = [0.0], [1 + 0j]
    for order in range(1, size + 1):
        chosen = np.array(list(combinations(range(size), order)))
        compounds = np.linalg.det(factors[:, chosen[:, None, :, None], chosen[None, :, None, :]])
        product, scale = _scaled_product(compounds)
        largest = max(np.linalg.eigvals(product), key=lambda value: (abs(value), value.imag))
        moduli.append(scale + np.log(abs(largest)))
        phases.append(largest / abs(largest))
    turns = np.array(phases[1:]) / phases[:-1]
    angles = np.where(np.abs(turns.imag) < 1e-12, np.where(turns.real < 0, np.pi, 0.0), np.angle(turns))
    return np.diff(moduli) + 1j * angles


def _scaled_product(factors: np.ndarray) -> tuple[np.ndarray, float]:
    """Return the product as a matrix of moderate size, and the logarithm of the factor taken out."""
    scale = 0.0
    while True:
        norms = np.abs(factors).max(axis=(1, 2))
        factors, scale = factors / norms[:, None, None], scale + float(np.log(norms).sum())
        if len(factors) == 1:
            return factors[0], scale
        paired = len(factors) // 2 * 2
        factors = np.concatenate([factors[1:paired:2] @ factors[:paired:2], factors[paired:]])
