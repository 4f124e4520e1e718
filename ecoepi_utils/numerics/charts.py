"""The coordinates in which a model is integrated, and its field in them.

A positive population is held as its logarithm. One that is 0 and has no inflow is left out, and so
stays exactly 0. One that crosses 0 is held as it is. Generated code sees only the placeholders
u0, u1, ... for the coordinates and p0, p1, ... for the parameters, never a name from the model.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import permutations
from typing import Any

import numpy as np
import sympy as sp

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.faces import restrict
from ecoepi_utils.models.model import Model, is_rational
from ecoepi_utils.numerics.logarithms import Rewriter, is_zero

# A population that starts below TINY, or at 0, starts from at least what flows in during LIFT_OFF.
TINY, LIFT_OFF = 1e-9, 1e-15


@dataclass(frozen=True)
class Chart:
    """A model's equations, and how each variable is held. Arrays have one run a row.

    `absent` and `signed` index the variables that are left out and those held without a logarithm.
    `unused` indexes parameters that are 0: their terms are dropped, as 0 * exp(800) is not a number.
    """

    variables: tuple[sp.Symbol, ...]
    parameters: tuple[sp.Symbol, ...]
    equations: tuple[sp.Expr, ...]
    absent: tuple[int, ...] = ()
    signed: tuple[int, ...] = ()
    unused: tuple[int, ...] = ()

    def changed(self, **indices: Iterable[int]) -> "Chart":
        """Return the chart with other `absent`, `signed` or `unused` indices, reusing its compiled code."""
        changes: dict[str, Any] = {key: tuple(sorted(map(int, value))) for key, value in indices.items()}
        same = all(getattr(self, key) == value for key, value in changes.items())
        return self if same else _shared(replace(self, **changes))

    def __reduce__(self) -> tuple[Any, ...]:
        parts = (self.variables, self.parameters, self.equations, self.absent, self.signed, self.unused)
        return _restored, parts

    @cached_property
    def present(self) -> list[int]:
        """The index of the variable behind each coordinate."""
        return [i for i in range(len(self.variables)) if i not in self.absent]

    @cached_property
    def logged(self) -> np.ndarray:
        """Which coordinates are logarithms."""
        return np.array([i not in self.signed for i in self.present], dtype=bool)

    @cached_property
    def u(self) -> tuple[sp.Symbol, ...]:
        """The placeholders of the coordinates."""
        return sp.symbols(f"u:{len(self.present)}")

    @cached_property
    def p(self) -> tuple[sp.Symbol, ...]:
        """The placeholders of the parameters."""
        return sp.symbols(f"p:{len(self.parameters)}")

    @cached_property
    def is_defined(self) -> bool:
        """Whether the equations have a value, or at least a limit, on the face."""
        return all(self.on_face(i, self.absent) is not None for i in self.present)

    @cached_property
    def is_rational(self) -> bool:
        """Whether the equations use only + - * / and whole powers."""
        return all(map(is_rational, self.equations))

    @cached_property
    def flows(self) -> tuple[sp.Expr, ...]:
        """The right-hand sides on the face, with `u` standing for the populations themselves."""
        names = {self.variables[i]: u for i, u in zip(self.present, self.u, strict=True)}
        names |= dict(zip(self.parameters, self.p, strict=True))
        flows = [self.on_face(i, self.absent) for i in self.present]
        if not self.is_defined:
            zeros = " = ".join(self.variables[i].name for i in self.absent)
            raise InputError(
                f"the equations have no value where {zeros} = 0. Start a little away from there."
            )
        return tuple(sp.sympify(flow).xreplace(names) for flow in flows)

    def on_face(self, index: int, zeros: Iterable[int]) -> sp.Expr | None:
        """Return the limit of one equation as some variables go to 0, or None if it has none."""
        equation = self.equations[index].xreplace({self.parameters[j]: sp.S.Zero for j in self.unused})
        if equation.has(sp.zoo, sp.nan):
            return None
        return restrict(equation, [self.variables[i] for i in zeros])

    def staying_absent(self, zeros: Iterable[int]) -> list[int]:
        """Return those of the variables at 0 into which nothing flows, directly or through the others."""
        zeros = list(zeros)
        closed = [i for i in zeros if is_zero(self.on_face(i, zeros))]
        return zeros if closed == zeros else self.staying_absent(closed)

    @cached_property
    def _rewritten(self) -> tuple[sp.Matrix, dict[sp.Symbol, tuple[sp.Expr, ...]]]:
        populations = {u: sp.Symbol(f"x{u}") for u, log in zip(self.u, self.logged, strict=True) if log}
        rewriter = Rewriter({x: u for u, x in populations.items()})
        flows = [flow.xreplace(populations) for flow in self.flows]
        rates = [
            rewriter.per_capita(flow, populations[u]) if u in populations else rewriter.value(flow)
            for u, flow in zip(self.u, flows, strict=True)
        ]
        return sp.Matrix(rates), rewriter.shifts

    def _with_maxima(self, matrix: sp.Matrix) -> sp.Matrix:
        for shift, sizes in reversed(self._rewritten[1].items()):
            matrix = matrix.xreplace({shift: sp.Max(*sizes, evaluate=False)})
        return matrix

    @cached_property
    def rates(self) -> tuple[sp.Expr, ...]:
        """The rate of change of each coordinate. Differentiate them with `derivatives`."""
        return tuple(self._with_maxima(self._rewritten[0]))

    def derivatives(self, symbols: Sequence[sp.Symbol]) -> sp.Matrix:
        """Return the derivatives of the rates. The maxima in them cancel, and so are held fixed."""
        return self._with_maxima(self._rewritten[0].jacobian(symbols))

    @cached_property
    def exponents(self) -> tuple[sp.Expr, ...]:
        """The linear forms in `u` whose exponentials the rates contain."""
        rates, shifts = self._rewritten
        forms = {power.args[0] for power in rates.atoms(sp.exp)}
        for shift, sizes in reversed(shifts.items()):
            forms = {form.xreplace({shift: size}) for form in forms for size in sizes}
            forms |= {a - b for a, b in permutations(sizes, 2)}
        linear = (f for f in forms if f.has(*self.u) and not any(f.diff(u).has(*self.u) for u in self.u))
        return tuple(sorted(linear, key=sp.default_sort_key))

    def compiled(self, expressions: Iterable[sp.Expr], module: str) -> Callable[..., list[Any]]:
        """Return a function of the sequences `u` and `p`, on floats ("math") or on arrays ("numpy")."""
        return sp.lambdify([self.u, self.p], list(expressions), module, cse=True, docstring_limit=0)

    @cached_property
    def float_rates(self) -> Callable[..., list[float]]:
        """The rates for one run, on lists of floats."""
        return self.compiled(self.rates, "math")

    @cached_property
    def float_jacobian(self) -> Callable[..., list[float]]:
        """The Jacobian of the rates for one run, row after row."""
        return self.compiled(self._jacobian, "math")

    @cached_property
    def _jacobian(self) -> sp.Matrix:
        return self.derivatives(self.u)

    @cached_property
    def array_rates(self) -> Callable[..., list[Any]]:
        """The rates for many runs, on one array a coordinate and one a parameter."""
        return self.compiled(self.rates, "numpy")

    @cached_property
    def _array_jacobian(self) -> Callable[..., list[Any]]:
        return self.compiled(self._jacobian, "numpy")

    @cached_property
    def _array_flows(self) -> Callable[..., list[Any]]:
        return self.compiled(self.flows, "numpy")

    @cached_property
    def _array_flow_jacobian(self) -> Callable[..., list[Any]]:
        return self.compiled(sp.Matrix(self.flows).jacobian(self.u), "numpy")

    def rate(self, u: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Return du/dt."""
        return _evaluate(self.array_rates, u, p)

    def rate_jacobian(self, u: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Return the Jacobians of `rate`."""
        return _evaluate(self._array_jacobian, u, p).reshape(*u.shape, u.shape[-1])

    def flow(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Return dx/dt for the populations that are present."""
        return _evaluate(self._array_flows, x, p)

    def flow_jacobian(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Return the Jacobians of `flow`."""
        return _evaluate(self._array_flow_jacobian, x, p).reshape(*x.shape, x.shape[-1])

    def populations(self, u: np.ndarray) -> np.ndarray:
        """Return the populations that are present."""
        with np.errstate(over="ignore", under="ignore"):
            return np.where(self.logged, np.exp(u), u)

    def coordinates(self, x: np.ndarray) -> np.ndarray:
        """Return the coordinates of the populations that are present."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.logged, np.log(x), x)

    def states(self, u: np.ndarray) -> np.ndarray:
        """Return the values of all the variables."""
        return self.filled(self.populations(u), 0.0)

    def log10(self, u: np.ndarray) -> np.ndarray:
        """Return log10 of all the variables: -inf at 0 and NaN below."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.filled(np.where(self.logged, u / np.log(10), np.log10(u)), -np.inf)

    def filled(self, columns: np.ndarray, value: float) -> np.ndarray:
        """Return one column a variable, with `value` for those that are absent."""
        whole = np.full((*columns.shape[:-1], len(self.variables)), value, dtype=float)
        whole[..., self.present] = columns
        return whole


@lru_cache(maxsize=256)
def _shared(chart: Chart) -> Chart:
    return chart


def _restored(*parts: Any) -> Chart:
    return _shared(Chart(*parts))


def _evaluate(function: Callable[..., list[Any]], u: np.ndarray, p: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        columns = function(np.moveaxis(u, -1, 0), np.moveaxis(p, -1, 0))
    values = np.empty((*u.shape[:-1], len(columns)))
    for i, column in enumerate(columns):
        values[..., i] = column
    return values


def parameter_values(model: Model) -> np.ndarray:
    """Return the values that `Chart.p` stands for."""
    return np.array([value.p / value.q for value in model.values.values()])


def chart_of(model: Model, face: Iterable[str] | None = None) -> Chart:
    """Return the chart that holds the variables named in `face`, by default all, as logarithms."""
    present = set(model.names if face is None else face)
    absent = [i for i, name in enumerate(model.names) if name not in present]
    return _restored(model.variables, model.parameters, model.equations, tuple(absent))


def enter(whole: Chart, x: np.ndarray, p: np.ndarray) -> list[tuple[Chart, np.ndarray, np.ndarray]]:
    """Sort starts by the chart that suits them. Return each chart with its rows and their coordinates."""
    if (x > TINY).all() and p.all():
        return [(whole, np.arange(len(x)), np.log(x))]
    groups = []
    for zeros, rows in _patterns(np.hstack([x == 0, p == 0])):
        chart = whole.changed(unused=np.flatnonzero(zeros[x.shape[1] :]))
        chart = chart.changed(absent=chart.staying_absent(np.flatnonzero(zeros[: x.shape[1]])))
        lifted = _lift(chart, x[rows][:, chart.present], p[rows])
        for stuck, part in _patterns(lifted <= 0):
            own = chart.changed(signed=np.array(chart.present)[stuck])
            groups.append((own, rows[part], own.coordinates(lifted[part])))
    return groups


def _lift(chart: Chart, x: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Give each population at least its inflow over `LIFT_OFF`, passing it down chains such as S, E, I."""
    if (x > TINY).all() or not chart.is_defined:
        return x
    lifted = x
    for _ in chart.present:
        lifted = np.where(x > TINY, x, np.fmax(lifted, LIFT_OFF * chart.flow(lifted, p)))
    return lifted


def _patterns(flags: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    if not flags.any():
        return [(flags[0], np.arange(len(flags)))]
    patterns, which = np.unique(flags, axis=0, return_inverse=True)
    return [(pattern, np.flatnonzero(which.ravel() == k)) for k, pattern in enumerate(patterns)]
