"""The numerical search for equilibria, for what elimination cannot do.

Newton's method runs in logarithms from many fixed starts. It can miss an equilibrium with a tiny basin, or
one outside 1e-15 … 1e15, and it judges stability to a tolerance.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import sympy as sp

from ecoepi_utils.algebra.results import Equilibrium, Family
from ecoepi_utils.algebra.spectrum import Spectrum, ordered
from ecoepi_utils.models.faces import restrict
from ecoepi_utils.models.limits import substitute
from ecoepi_utils.models.model import Model

LOG_LIMIT = 35.0
_STARTS = 160
_NOISE = 1e-9


def _compiled(formulas: list[sp.Expr], symbols: list[sp.Symbol]) -> Callable[[np.ndarray], np.ndarray]:
    """Return a function from rows of values to rows of results. No name from the model enters the code."""
    neutral = sp.symbols(f"_u:{len(symbols)}")
    renamed = dict(zip(symbols, neutral, strict=True))
    function = sp.lambdify([neutral], [formula.xreplace(renamed) for formula in formulas], "numpy", cse=True)

    def evaluate(rows: np.ndarray) -> np.ndarray:
        results = np.empty((len(formulas), len(rows)))
        with np.errstate(all="ignore"):
            for k, column in enumerate(function(rows.T)):
                results[k] = column
        return results.T

    return evaluate


class FloatFace:
    """One face in floating point. A point is the logarithms of those present, then a parameter."""

    def __init__(
        self,
        field: list[sp.Expr],
        jacobian: list[sp.Expr | None],
        symbols: list[sp.Symbol],
        present: tuple[int, ...],
    ) -> None:
        self.field, self.present, self.size = field, present, len(field)
        slopes = [f.diff(symbol) for f in field for symbol in symbols]
        sizes = [
            sp.Add(*map(sp.Abs, sp.Add.make_args(sp.expand_mul(f, deep=False))), evaluate=False)
            for f in field
        ]
        self._rates = _compiled([*field, *sizes, *slopes], symbols)
        self._jacobian = None if None in jacobian else _compiled(jacobian, symbols)

    def linearise(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rates and their derivatives, each equation divided by the size of its terms."""
        values = np.column_stack([np.exp(points[:, :-1]), points[:, -1]])
        rates, sizes, slopes = np.split(self._rates(values), [self.size, 2 * self.size], axis=1)
        slopes = slopes.reshape(len(points), self.size, -1).copy()
        with np.errstate(all="ignore"):
            slopes[:, :, :-1] *= values[:, None, :-1]
            scale = sizes + np.abs(slopes[:, :, :-1]).sum(axis=2) + 1e-300
            # Per head, so that shrinking a population does not pass for solving its equation.
            slopes[:, self.present, range(len(self.present))] -= rates[:, self.present]
            return rates / scale, slopes / scale[:, :, None]

    def state(self, point: np.ndarray) -> np.ndarray:
        """Return all the populations at a point."""
        state = np.zeros(self.size)
        state[list(self.present)] = np.exp(point[:-1])
        return state

    def spectrum(self, point: np.ndarray, noise: float = _NOISE) -> Spectrum | None:
        """Return the spectrum at a point, or None if there is no Jacobian."""
        if self._jacobian is None:
            return None
        matrix = self._jacobian(np.append(np.exp(point[:-1]), point[-1])[None]).reshape(self.size, self.size)
        if not np.isfinite(matrix).all():
            return None
        values = np.linalg.eigvals(matrix)
        small = noise * np.abs(values).max()
        on_axis = int((np.abs(values.real) <= small).sum())
        return Spectrum(
            matrix, ordered(list(values), on_axis, _NOISE), int((values.real > small).sum()), on_axis
        )

    def roots(self, parameter: float = 0.0) -> np.ndarray:
        """Return the distinct points at which Newton's method ends."""
        count = _STARTS if self.present else 1
        rng = np.random.default_rng(0)
        logs = rng.normal(size=(count, len(self.present))) * rng.uniform(0.5, 7, size=(count, 1))
        points, found = np.column_stack([logs, np.full(count, parameter)]), []
        for _ in range(100):
            rates, slopes = self.linearise(points)
            usable = np.isfinite(rates).all(axis=1) & np.isfinite(slopes[:, :, :-1]).all(axis=(1, 2))
            usable &= (np.abs(points[:, :-1]) < LOG_LIMIT).all(axis=1)
            points, rates, slopes = points[usable], rates[usable], slopes[usable, :, :-1]
            steps = (np.linalg.pinv(slopes, rcond=1e-12) @ rates[:, :, None])[:, :, 0]
            lengths = np.abs(steps).max(axis=1, initial=0)
            points[:, :-1] -= steps / np.maximum(1, lengths / 2)[:, None]
            ended = (lengths < 1e-7) & (np.abs(rates).max(axis=1) < 1e-13)
            found += list(points[ended])
            if not len(points := points[~ended]):
                break
        distinct: list[np.ndarray] = []
        for point in found:
            if not distinct or np.abs(np.array(distinct) - point).max(axis=1).min() > 1e-5:
                distinct.append(point)
        return np.array(distinct).reshape(len(distinct), len(self.present) + 1)

    def freedom(self, point: np.ndarray) -> int:
        """Return in how many directions the equations stay solved, to first order."""
        slopes = self.linearise(point[None])[1][0, :, :-1]
        return len(self.present) - int(np.linalg.matrix_rank(slopes, tol=_NOISE)) if self.present else 0


def float_face(model: Model, present: tuple[int, ...], varied: sp.Symbol | None = None) -> FloatFace | None:
    """Return the model on a face, or None if it is plain that no equilibrium lies there."""
    values = {
        p: value for p, value in zip(model.parameters, model.values.values(), strict=True) if p != varied
    }
    return _float_face(
        tuple(substitute(f, values) for f in model.equations), model.variables, present, varied
    )


@lru_cache(maxsize=512)
def _float_face(
    equations: tuple[sp.Expr, ...],
    variables: tuple[sp.Symbol, ...],
    present: tuple[int, ...],
    varied: sp.Symbol | None,
) -> FloatFace | None:
    absent = [x for i, x in enumerate(variables) if i not in present]
    positive = {x: sp.Dummy(positive=True) for x in variables}
    # A varied exponent is taken to be positive, so that 0 to its power is 0.
    exponent = {varied: sp.Dummy(positive=True)} if varied is not None else {}
    restored = {dummy: symbol for symbol, dummy in exponent.items()}

    def on_face(formula: sp.Expr) -> sp.Expr | None:
        limit = restrict(formula.xreplace(exponent), absent)
        return None if limit is None else limit.xreplace(restored)

    field = []
    for equation in equations:
        rate = on_face(equation)
        if rate is None or rate.xreplace(positive).is_nonzero:
            return None
        field.append(rate)
    jacobian = [on_face(sp.powsimp(f.diff(x))) for f in equations for x in variables]
    return FloatFace(field, jacobian, [*(variables[i] for i in present), varied or sp.Dummy()], present)


def search_face(model: Model, present: tuple[int, ...]) -> tuple[list[Equilibrium], list[Family]]:
    """Return the equilibria and the families that Newton's method finds on a face."""
    face = float_face(model, present)
    if face is None:
        return [], []
    roots = face.roots()
    free = [point for point in roots if face.freedom(point)]
    families = []
    # A few singular roots are multiple roots; many are samples of a continuum.
    if len(free) > 8:
        member = min(free, key=lambda point: np.abs(point).max())
        state = dict(zip(model.names, map(float, face.state(member)), strict=True))
        equations = tuple(rate for rate in face.field if rate != 0)
        families.append(
            Family(tuple(model.names[i] for i in present), face.freedom(member), equations, state)
        )
    isolated = [point for point in roots if not (families and face.freedom(point))]
    return [
        Equilibrium.at(model, list(face.state(point)), face.spectrum(point)) for point in isolated
    ], families
