"""A model's flow on one face, with its derivatives along the face and across it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.models.faces import restrict
from ecoepi_utils.models.model import Model
from ecoepi_utils.numerics import backends
from ecoepi_utils.numerics.charts import Chart, chart_of

_TOLERANCE = 1e-12
_STEPS = 50_000


class Leg(NamedTuple):
    """Where runs end, and the derivatives of their ends. The one across the face is exp(growth) * across."""

    ends: np.ndarray
    along: np.ndarray
    across: np.ndarray
    growth: np.ndarray


@dataclass(frozen=True)
class _TangentChart(Chart):
    """A chart whose last d * d variables are the derivative of the flow of its first d coordinates."""

    size: int = 0

    @cached_property
    def rates(self) -> tuple[sp.Expr, ...]:
        size, known = self.size, super().rates
        jacobian = self.derivatives(self.u[:size])[:size, :]
        return (*known[: -(size**2)], *(jacobian * sp.Matrix(size, size, self.u[-(size**2) :])))

    @cached_property
    def _jacobian(self) -> sp.Matrix:
        """The diagonal blocks, which are all that a stiff solver's iteration needs to converge."""
        size, plain = self.size, self.derivatives(self.u)
        along = sp.kronecker_product(plain[:size, :size], sp.eye(size))
        return sp.diag(plain[: -(size**2), : -(size**2)], along)


@dataclass(frozen=True)
class Variational:
    """The flow in the coordinates of `chart`. Arrays have one point a row."""

    chart: Chart
    backend: str

    @property
    def smooth_across(self) -> bool:
        """Whether the field has a derivative towards the absent variables."""
        return _linearised(self.chart)[1] is not None

    def units(self, points: np.ndarray) -> np.ndarray:
        """Return the size of a large change in each coordinate: 1 for a logarithm."""
        return np.where(self.chart.logged, 1.0, np.maximum(1.0, np.abs(points).max(axis=0)))

    def fastest_rate(self, points: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Estimate the Jacobian's spectral radius, in a way that does not depend on the units."""
        jacobians, across = self.chart.rate_jacobian(points, values), _linearised(self.chart)[1]
        squares = np.abs(jacobians * jacobians.mT).sum(axis=(1, 2))
        if across and across.rows > 1:
            squares += _across_squared(self.chart)(self.chart.populations(points).T, values)[0]
        return np.sqrt(squares)

    def sample(self, starts: np.ndarray, durations: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
        """Return `count` evenly spaced points from each start, the last at the end of its duration."""
        return self._integrate(self.chart, starts, durations, values, np.arange(1, count + 1) / count)

    def advance(self, starts: np.ndarray, durations: np.ndarray, values: np.ndarray) -> Leg:
        """Return the ends, and the flow's derivatives along the face and across it."""
        chart, across = _linearised(self.chart)
        (count, size), absent = starts.shape, across.rows if across else 0
        initial = np.tile(np.concatenate([[0], np.eye(absent).ravel(), np.eye(size).ravel()]), (count, 1))
        ends = self._integrate(chart, np.hstack([starts, initial]), durations, values, backends.END)[:, 0]
        ends, growth, outward, along = np.split(ends, [size, size + 1, size + 1 + absent**2], axis=1)
        return Leg(ends, along.reshape(count, size, size), outward.reshape(count, absent, absent), growth)

    def reversed(self) -> "Variational":
        """Return the flow with time running backwards."""
        return Variational(_reversed(self.chart), self.backend)

    def _integrate(
        self,
        chart: Chart,
        starts: np.ndarray,
        durations: np.ndarray,
        values: np.ndarray,
        fractions: np.ndarray,
    ) -> np.ndarray:
        values = np.broadcast_to(values, (len(starts), values.shape[-1]))
        found = np.repeat(starts[:, None], len(fractions), axis=1)
        if not (np.isfinite(starts).all() and np.isfinite(durations).all()):
            raise ComputationError("the orbit leaves the region where the equations can be integrated")
        moving = durations > 1e-14 * durations.max()
        found[moving] = backends.advance(
            self.backend,
            chart,
            starts[moving],
            values[moving],
            durations[moving],
            _TOLERANCE,
            _STEPS,
            fractions,
        )
        if not np.isfinite(found).all():
            raise ComputationError("the orbit leaves the region where the equations can be integrated")
        return found


@lru_cache(maxsize=64)
def _linearised(chart: Chart) -> tuple[Chart, sp.Matrix | None]:
    """Return the chart with its variational equations, and the absent variables' own Jacobian, if any.

    Nothing flows into the absent variables on the face, so the whole Jacobian is block triangular there, and
    what flows back from them, as recovery does, has no effect on the multipliers.
    """
    absent = [chart.variables[i] for i in chart.absent]
    entries = [restrict(sp.diff(chart.on_face(i, ()), x), absent) for i in chart.absent for x in absent]
    across = None if None in entries else sp.Matrix(len(absent), len(absent), entries)
    count, size = across.rows if across else 0, len(chart.present)
    # No name in a model can contain a space.
    extra = tuple(sp.Symbol(f"tangent {k}") for k in range(1 + count**2 + size**2))
    # The mean rate across the face is integrated apart, since its exponential would overflow.
    mean = across.trace() / count if across else sp.S.Zero
    outward = (
        (across - mean * sp.eye(count)) * sp.Matrix(count, count, extra[1 : 1 + count**2]) if across else ()
    )
    extended = _TangentChart(
        (*chart.variables, *extra),
        chart.parameters,
        (*chart.equations, mean, *outward, *[sp.S.Zero] * size**2),
        chart.absent,
        (*chart.signed, *range(len(chart.variables), len(chart.variables) + len(extra))),
        chart.unused,
        size,
    )
    return extended, across


@lru_cache(maxsize=64)
def _across_squared(chart: Chart) -> Callable[..., list]:
    across = sp.Matrix(_linearised(chart)[1])
    names = [chart.variables[i] for i in chart.present] + list(chart.parameters)
    across -= across.trace() / across.rows * sp.eye(across.rows)
    total = sum(abs(entry) for entry in across.multiply_elementwise(across.T))
    return chart.compiled(
        [sp.sympify(total).xreplace(dict(zip(names, chart.u + chart.p, strict=True)))], "numpy"
    )


@lru_cache(maxsize=64)
def _reversed(chart: Chart) -> Chart:
    equations = tuple(-equation for equation in chart.equations)
    return Chart(chart.variables, chart.parameters, equations, chart.absent, chart.signed, chart.unused)


def varying(model: Model, name: str, absent: Iterable[int], signed: Iterable[int] = ()) -> Variational:
    """Return the flow on a face that must stay a face while the parameter `name` moves."""
    unused = [j for j, (key, value) in enumerate(model.values.items()) if value == 0 and key != name]
    chart = chart_of(model).changed(absent=absent, signed=signed, unused=unused)
    if leaving := set(chart.absent) - set(chart.staying_absent(chart.absent)):
        raise InputError(
            f"{model.names[min(leaving)]} is 0 at the start, but does not stay 0 when {name} changes. "
            f"Start from a cycle at a nearby value of {name}."
        )
    return Variational(chart, backends.default_backend())
