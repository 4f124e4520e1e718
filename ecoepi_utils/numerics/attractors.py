"""The attractors found so far at one set of parameter values, which later runs need only come near."""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from ecoepi_utils.numerics.charts import Chart
from ecoepi_utils.numerics.traps import Trap

# A cycle is stored as this many points. The radius of its tube is this share of its amplitude.
SAMPLES, RADIUS = 4096, 2e-3
MOST_TUBES = 8
# The logarithm below which a population that the cycle drives out has no effect on it.
NEGLIGIBLE = -20


@dataclass(frozen=True)
class Tube:
    """A thin neighbourhood of an attracting cycle. `look` is the record that confirmed the cycle."""

    look: np.void
    points: KDTree
    tangents: np.ndarray

    @classmethod
    def around(cls, chart: Chart, look: np.void, path: np.ndarray, p: np.ndarray) -> "Tube":
        """Return the tube round one period of a solution."""
        kept = ~look["fading"]
        tangents = (chart.rate(path, p) / look["extent"])[:, kept]
        tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
        return cls(look.copy(), KDTree((path / look["extent"])[:, kept]), tangents)

    def passes(self, u: np.ndarray) -> np.ndarray:
        """Tell which states are near the cycle in the variables that it keeps."""
        scaled = (u / self.look["extent"])[:, ~self.look["fading"]]
        distance, nearest = self.points.query(scaled, distance_upper_bound=10 * RADIUS)
        nearest = np.minimum(nearest, len(self.tangents) - 1)
        along = ((scaled - self.points.data[nearest]) * self.tangents[nearest]).sum(axis=1)
        return distance**2 - along**2 < RADIUS**2

    def holds(self, u: np.ndarray) -> np.ndarray:
        """Tell which states are near the cycle, with the other variables too rare to matter all round."""
        negligible = NEGLIGIBLE - self.look["swing"]
        return self.passes(u) & (u < negligible)[:, self.look["fading"]].all(axis=1)


@dataclass
class Attractors:
    """`patience` is the time that it took to find them. Until then, no run is searched for a new one."""

    traps: list[Trap] = field(default_factory=list)
    tubes: list[Tube] = field(default_factory=list)
    patience: float = 0.0

    def copy(self) -> "Attractors":
        """Return a collection that can grow by itself."""
        return Attractors(list(self.traps), list(self.tubes), self.patience)

    def lacks(self, look: np.void) -> bool:
        """Tell whether a confirmed cycle is new, and there is room for it."""
        alike = (tube for tube in self.tubes if (tube.look["fading"] == look["fading"]).all())
        return len(self.tubes) < MOST_TUBES and not any(tube.passes(look["point"][None])[0] for tube in alike)

    def trapped(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows of the states that lie in a trap, and the equilibrium of each."""
        centres, inside = np.empty_like(x), np.zeros(len(x), bool)
        for trap in self.traps:
            rows = np.flatnonzero(trap.distance(x) < 1)
            centres[rows], inside[rows] = trap.centre, True
        return np.flatnonzero(inside), centres[inside]

    def tube_of(self, u: np.ndarray) -> np.ndarray:
        """Return the number, counted from 1, of the tube that holds each state, or 0."""
        numbers = np.zeros(len(u), int)
        for number, tube in enumerate(self.tubes, 1):
            numbers[tube.holds(u)] = number
        return numbers
