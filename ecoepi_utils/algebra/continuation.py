"""Follow branches of equilibria by pseudo-arclength steps, for what elimination cannot do.

Branches start from the equilibria that a numerical search finds at a few values. A bifurcation shows as a
change in the number of unstable eigenvalues and is then bisected. Two that undo each other within one step
are missed, and so is a branch that passes through none of those values.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ecoepi_utils.algebra.events import Bifurcation, distinct
from ecoepi_utils.algebra.exact_faces import all_faces
from ecoepi_utils.algebra.hopf import normal_form
from ecoepi_utils.algebra.parametric import Span
from ecoepi_utils.algebra.search import FloatFace, float_face
from ecoepi_utils.algebra.spectrum import ordered

_SEEDS = (np.arange(9) + 0.382) / 9
_MAX_STEPS = 3000
_LOG_LIMIT = 25.0
# Arclength counts the whole range of the parameter as this many factors of e in a population.
_RANGE_LENGTH = 20.0
_LONGEST_STEP = 0.1


@dataclass(frozen=True)
class Branch:
    """A piece of a branch of equilibria on which stability does not change."""

    values: np.ndarray
    states: np.ndarray
    stable: bool
    face: tuple[str, ...]


class _Follower:
    def __init__(self, span: Span, face: FloatFace) -> None:
        self.span, self.face = span, face
        self.low, self.high = span.bounds
        self.scale = np.append(np.ones(len(face.present)), (self.high - self.low) / _RANGE_LENGTH)

    def tangent(self, point: np.ndarray) -> np.ndarray:
        return np.linalg.svd(self.face.linearise(point[None])[1][0] * self.scale)[2][-1]

    def correct(self, guess: np.ndarray, tangent: np.ndarray) -> np.ndarray | None:
        """Return the equilibrium in the plane through `guess` across `tangent`."""
        point = guess
        for _ in range(10):
            rates, slopes = (part[0] for part in self.face.linearise(point[None]))
            if not (np.isfinite(rates).all() and np.isfinite(slopes).all()):
                return None
            step = np.linalg.lstsq(
                np.vstack([slopes * self.scale, tangent]), np.append(rates, 0), rcond=None
            )[0]
            point = point - step * self.scale
            if np.abs(step).max() < 1e-9 and np.abs(rates).max() < 1e-9:
                return point
        return None

    def walk(self, point: np.ndarray, tangent: np.ndarray) -> list[np.ndarray]:
        """Step on until the range ends, a population vanishes or explodes, or the branch closes."""
        path, length = [point], _LONGEST_STEP / 4
        while len(path) < _MAX_STEPS and length > 1e-9:
            guess = path[-1] + length * tangent * self.scale
            end = float(np.clip(guess[-1], self.low, self.high))
            if last := end != guess[-1]:
                guess = path[-1] + (guess - path[-1]) * (end - path[-1][-1]) / (guess[-1] - path[-1][-1])
            found = self.correct(guess, np.eye(len(point))[-1] if last else tangent)
            turned = None if found is None else self.tangent(found)
            if (
                found is None
                or turned is None
                or abs(turned @ tangent) < 0.98
                or self.gap(found, guess) > length
            ):
                length /= 2
                continue
            path.append(found)
            tangent = turned * np.sign(turned @ tangent)
            if last or np.abs(found[:-1]).max(initial=0) > _LOG_LIMIT:
                break
            if len(path) > 10 and self.gap(found, point) < length:
                return [*path, point]
            # Where a population is on its way to 0 the parameter hardly moves, and long steps lose nothing.
            length = min(1.5 * length, _LONGEST_STEP * (5 if abs(tangent[-1]) < 1e-3 else 1))
        return path

    def gap(self, first: np.ndarray, second: np.ndarray) -> float:
        return float(np.linalg.norm((first - second) / self.scale))

    def paths(self) -> list[list[np.ndarray]]:
        paths: list[list[np.ndarray]] = []
        for value in self.low + _SEEDS * (self.high - self.low):
            for seed in self.face.roots(value):
                if self.face.freedom(seed) or any(self.passes(path, seed) for path in paths):
                    continue
                forward = self.walk(seed, tangent := self.tangent(seed))
                closed = len(forward) > 1 and forward[-1] is seed
                paths.append(forward if closed else self.walk(seed, -tangent)[:0:-1] + forward)
        return paths

    def passes(self, path: list[np.ndarray], seed: np.ndarray) -> bool:
        crossings = (
            a + (b - a) * (seed[-1] - a[-1]) / (b[-1] - a[-1])
            for a, b in pairwise(path)
            if (a[-1] > seed[-1]) != (b[-1] > seed[-1])
        )
        found = (self.correct(guess, np.eye(len(seed))[-1]) for guess in crossings)
        return any(point is not None and self.gap(point, seed) < 1e-5 for point in found)

    def unstable(self, point: np.ndarray) -> int | None:
        found = self.face.spectrum(point, noise=1e-14)
        return None if found is None else found.right

    def changes(self, before: np.ndarray, after: np.ndarray) -> Iterator[tuple[np.ndarray, bool]]:
        """Yield each change of stability between two neighbours, and whether the branch turns there."""
        chord = (after - before) / self.scale / self.gap(after, before)
        slopes = [(t := self.tangent(point))[-1] * np.sign(t @ chord) for point in (before, after)]
        for _ in range(self.face.size):
            if (count := self.unstable(before)) == self.unstable(after):
                return
            beyond = after
            while (
                self.gap(before, beyond) > 1e-12
                and (middle := self.correct((before + beyond) / 2, chord)) is not None
            ):
                previous = self.gap(before, beyond)
                before, beyond = (middle, beyond) if self.unstable(middle) == count else (before, middle)
                if self.gap(before, beyond) > 0.9 * previous:
                    break
            yield (before := beyond), bool(slopes[0] * slopes[1] < 0)

    def bifurcation(self, point: np.ndarray, turns: bool) -> Bifurcation | None:
        found, populations = self.face.spectrum(point), self.face.state(point)
        # Far out, an eigenvalue that tends to 0 is lost in rounding.
        if found is None or np.abs(point[:-1]).max(initial=0) > 0.7 * _LOG_LIMIT:
            return None
        state, value = (
            dict(zip(self.span.model.names, map(float, populations), strict=True)),
            float(point[-1]),
        )
        if min(found.eigenvalues, key=lambda z: abs(z.real)).imag == 0:
            return Bifurcation(
                "fold" if turns else "branch", value, state, ordered(found.eigenvalues, 1, 1e-9)
            )
        form = normal_form(self.span.model, self.span.parameter, [*map(float, populations), value], 1e-9)
        return Bifurcation.hopf(value, state, ordered(found.eigenvalues, 2, 1e-9), form) if form else None

    def piece(self, points: list[np.ndarray]) -> Branch:
        found = self.face.spectrum((points[len(points) // 2] + points[(len(points) - 1) // 2]) / 2)
        stable = found is not None and found.right == found.on_axis == 0
        face = tuple(self.span.model.names[i] for i in self.face.present)
        return Branch(
            np.array(points)[:, -1], np.array([self.face.state(point) for point in points]), stable, face
        )


@lru_cache(maxsize=8)
def follow_branches(span: Span) -> tuple[tuple[Bifurcation, ...], tuple[Branch, ...]]:
    """Return the bifurcations that stepping finds, and the branches cut at them."""
    points, pieces = [], []
    for present in all_faces(span.model):
        if (face := float_face(span.model, present, span.parameter)) is None:
            continue
        follower = _Follower(span, face)
        for path in follower.paths():
            piece = path[:1]
            for before, after in pairwise(path):
                for point, turns in follower.changes(before, after):
                    if found := follower.bifurcation(point, turns):
                        points.append(found)
                        pieces.append(follower.piece([*piece, point]))
                        piece = [point]
                piece.append(after)
            pieces.append(follower.piece(piece))
    return distinct(sorted(points, key=lambda point: point.kind != "branch"), 1e-6), tuple(pieces)
