"""The normal form at a Hopf point: frequency, crossing speed and first Lyapunov coefficient.

The coefficient comes from the projection formula, in Kuznetsov's normalisation. The derivatives in it come
from power series along complex directions, in high precision, so a badly scaled model loses no digits.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import factorial, prod
from typing import Any

import flint
import sympy as sp

from ecoepi_utils.algebra.polynomials import fraction
from ecoepi_utils.algebra.spectrum import BITS
from ecoepi_utils.models.limits import substitute
from ecoepi_utils.models.model import Model

Vector = Any  # a column acb_mat


@dataclass(frozen=True)
class NormalForm:
    """`speed` and `l1` are None where another eigenvalue on the imaginary axis leaves them undefined."""

    omega: float
    speed: float | None
    l1: float | None


def _series(formula: sp.Expr, inputs: Mapping[sp.Symbol, Any]) -> Any:
    if formula.is_Symbol:
        return inputs[formula]
    if formula.is_number:
        number = fraction(formula) if formula.is_Rational else flint.arb(str(formula.evalf(80)))
        return flint.acb_series([flint.acb(number)], prec=4)
    parts = [_series(part, inputs) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return (sum if formula.is_Add else prod)(parts)
    if formula.is_Pow and formula.exp.is_Integer:
        power = prod([parts[0]] * abs(int(formula.exp)))
        return power if formula.exp > 0 else 1 / power
    if formula.is_Pow:
        return (parts[1] * parts[0].log()).exp()
    return parts[0].exp() if isinstance(formula, sp.exp) else parts[0].log()


def normal_form(model: Model, varied: sp.Symbol, point: Sequence[Any], tolerance: float) -> NormalForm | None:
    """Return the normal form at `point`, the state followed by the parameter's value.

    Return None unless a pair of eigenvalues is imaginary, to the relative `tolerance`: so not at a neutral
    saddle.
    """
    size = len(model.variables)
    others = {
        p: value for p, value in zip(model.parameters, model.values.values(), strict=True) if p != varied
    }
    field = [substitute(f, others) for f in model.equations]
    # An absent population is put just off its face, where a root of it or a ratio with it has a series.
    centre = [
        flint.arb(value).mid() if value != 0 else flint.arb(2) ** -(BITS // 2) for value in point[:size]
    ]
    centre.append(flint.arb(point[size]).mid())

    def derivative(order: int, direction: Vector, along_parameter: int = 0) -> Vector:
        slopes = [*direction.entries(), along_parameter]
        lines = (flint.acb_series([c, s], prec=4) for c, s in zip(centre, slopes, strict=True))
        inputs = dict(zip((*model.variables, varied), lines, strict=True))
        return flint.acb_mat([[_series(f, inputs)[order] * factorial(order)] for f in field]).mid()

    def bilinear(u: Vector, v: Vector, along_parameter: int = 0) -> Vector:
        return (derivative(2, u + v, along_parameter) - derivative(2, u - v, -along_parameter)) / 4

    with flint.ctx.workprec(BITS):
        unit = flint.acb_mat([[int(i == j) for j in range(size)] for i in range(size)])
        jacobian = flint.acb_mat(
            [derivative(1, flint.acb_mat([[e] for e in row])).entries() for row in unit.tolist()]
        )
        jacobian = jacobian.transpose()
        values, left, right = jacobian.eig(left=True, right=True, algorithm="approx")
        numbers = [complex(value) for value in values]
        small = tolerance * max(map(abs, numbers))
        critical = [k for k, z in enumerate(numbers) if abs(z.real) <= small]
        pairs = [k for k in critical if numbers[k].imag > 100 * small]
        if not pairs:
            return None
        k = min(pairs, key=lambda k: abs(numbers[k].real))
        omega = values[k].imag.mid()
        if len(critical) > 2:
            return NormalForm(float(omega), None, None)
        q = flint.acb_mat([[right[i, k]] for i in range(size)])
        q = (q / (q.conjugate().transpose() * q)[0, 0].real.sqrt()).mid()
        p = flint.acb_mat([[left[k, i] for i in range(size)]])
        p, q_bar = p / (p * q)[0, 0], q.conjugate()
        drift = -jacobian.solve(derivative(1, 0 * q, 1), algorithm="approx")
        mean = jacobian.solve(bilinear(q, q_bar), algorithm="approx")
        overtone = (flint.acb(0, 2 * omega) * unit - jacobian).solve(derivative(2, q), algorithm="approx")
        cubic = (derivative(3, q + q_bar) - derivative(3, q - q_bar) - 2 * derivative(3, q_bar)) / 6
        c1 = (p * (cubic - 2 * bilinear(q, mean) + bilinear(q_bar, overtone)))[0, 0] / 2
        speed = (p * bilinear(q, drift, 1))[0, 0]
        return NormalForm(float(omega), _real(speed), _real(c1 / omega))


def _real(number: Any) -> float:
    """Return the real part, or 0 if it is no more than rounding error."""
    value = complex(number)
    return value.real if abs(value.real) > 1e-25 * abs(value.imag) + 1e-35 else 0.0
