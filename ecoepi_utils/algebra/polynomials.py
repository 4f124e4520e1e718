"""The few operations on FLINT's polynomials that elimination needs."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import flint
import sympy as sp

from ecoepi_utils.errors import ComputationError

# FLINT's own annotations do not cover its arithmetic between types, so these names are for the reader.
Poly = Any  # fmpq_mpoly
Univariate = Any  # fmpq_poly
Ball = Any  # arb
Ratio = tuple[Poly, Poly]

BUDGET = 3e9


class OverBudget(ComputationError):
    """Exact elimination would take too long."""


class Budget:
    """An allowance of work, in rough bits handled, so that giving up does not depend on the machine."""

    def __init__(self) -> None:
        self.left = BUDGET

    def spend(self, work: float) -> None:
        """Count `work` against the allowance."""
        self.left -= work
        if self.left < 0:
            raise OverBudget("exact elimination is over its budget.")

    def metered(self, poly: Poly) -> Poly:
        """Count the work of having made `poly`, and return it."""
        self.spend(5000 * len(poly))
        return poly


def ring(size: int) -> Any:
    """Return the polynomials over the rationals in `size` unknowns."""
    return flint.fmpq_mpoly_ctx.get(("u", size), "lex")


def fraction(number: sp.Rational) -> Any:
    """Return a SymPy fraction as FLINT's."""
    return flint.fmpq(int(number.p), int(number.q))


def ratio(expression: sp.Expr, symbols: Mapping[sp.Symbol, Poly], one: Poly) -> Ratio:
    """Return a rational expression as a numerator and a denominator with no common factor."""
    if expression.is_Symbol:
        return symbols[expression], one
    if expression.is_Rational:
        return one * fraction(expression), one
    if expression.is_Pow:
        top, bottom = ratio(expression.base, symbols, one)
        power = int(expression.exp)
        return (top**power, bottom**power) if power >= 0 else (bottom**-power, top**-power)
    top, bottom = ratio(expression.args[0], symbols, one)
    for part in expression.args[1:]:
        other_top, other_bottom = ratio(part, symbols, one)
        top = top * other_bottom + other_top * bottom if expression.is_Add else top * other_top
        bottom = bottom * other_bottom
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
    return top, bottom


def unknowns(poly: Poly) -> set[int]:
    """Return the numbers of the unknowns that occur."""
    return {unknown for unknown, degree in enumerate(poly.degrees()) if degree > 0}


def degree(poly: Poly, unknown: int) -> int:
    """Return the degree in one unknown; that of the zero polynomial is -1."""
    return int(poly.degrees()[unknown])


def leading(poly: Poly, unknown: int) -> tuple[Poly, Poly]:
    """Return the coefficient of the highest power of `unknown`, and the terms of lower degree."""
    lead, rest = divmod(poly, poly.context().gen(unknown) ** degree(poly, unknown))
    return lead, rest


def coefficients_in(poly: Poly, unknown: int) -> list[Poly]:
    """Return the coefficients of the powers of `unknown`, the constant first."""
    found = []
    while not poly.is_zero():
        poly, coefficient = divmod(poly, poly.context().gen(unknown))
        found.append(coefficient)
    return found


def remainder(poly: Poly, pivot: Poly, unknown: int, budget: Budget | None = None) -> Poly:
    """Lower the degree of `poly` below that of `pivot`, multiplying only by factors of the pivot's lead."""
    lead, order, budget = leading(pivot, unknown)[0], degree(pivot, unknown), budget or Budget()
    while (excess := degree(poly, unknown) - order) >= 0:
        budget.spend(len(poly) * len(pivot) ** 0.5 * (bits(poly) + bits(pivot)))
        other = leading(poly, unknown)[0]
        common = lead.gcd(other)
        poly = (lead / common) * poly - (other / common) * pivot.context().gen(unknown) ** excess * pivot
    return poly


def quotient(poly: Poly, divisor: Poly, unknown: int) -> Poly:
    """Return the quotient of polynomials in `unknown`, times a power of the divisor's lead."""
    lead, found = leading(divisor, unknown)[0], 0 * poly
    while (excess := degree(poly, unknown) - degree(divisor, unknown)) >= 0:
        term = leading(poly, unknown)[0] * poly.context().gen(unknown) ** excess
        poly, found = lead * poly - term * divisor, lead * found + term
    return found


def bits(poly: Poly) -> int:
    """Estimate the length of a coefficient from three of them."""
    return 64 + max(int(poly.coefficient(k).height_bits()) for k in (0, len(poly) // 2, len(poly) - 1))


def factors(poly: Poly) -> list[Poly]:
    """Return the distinct irreducible factors, scaled so that equal factors compare equal."""
    return [] if poly.is_constant() else [factor for factor, _ in poly.factor()[1]]


def keeps_sign(poly: Poly) -> bool:
    """Tell whether all coefficients share a sign, so that there is no positive root."""
    return len({coefficient > 0 for coefficient in poly.coeffs()}) == 1


def univariate(poly: Poly, unknown: int) -> Univariate:
    """Return a polynomial in which only `unknown` occurs as one in a single variable."""
    terms = {monomial[unknown]: coefficient for monomial, coefficient in poly.terms()}
    return flint.fmpq_poly([terms.get(power, 0) for power in range(degree(poly, unknown) + 1)])


def real_roots(poly: Univariate, precision: int = 128) -> tuple[Ball, ...]:
    """Return disjoint balls that each hold one real root, in ascending order."""
    return _real_roots(tuple(map(int, poly.numer().coeffs())), precision)


@lru_cache(maxsize=1024)
def _real_roots(coefficients: tuple[int, ...], precision: int) -> tuple[Ball, ...]:
    with flint.ctx.workprec(precision):
        roots: Any = flint.fmpz_poly(list(coefficients)).complex_roots()
        return tuple(
            sorted((root.real for root, _ in roots if root.imag.is_zero()), key=lambda root: root.mid())
        )


def midpoint(ball: Ball) -> Any:
    """Return the centre of a ball as an exact fraction."""
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * flint.fmpq(2) ** int(exponent)


def to_sympy(poly: Poly, symbols: Mapping[int, sp.Expr]) -> sp.Expr:
    """Return a polynomial as a SymPy expression in the given symbols."""
    return sp.Add(
        *(
            sp.Rational(int(c.p), int(c.q))
            * sp.Mul(*(symbols[i] ** int(e) for i, e in enumerate(monomial) if e))
            for monomial, c in poly.terms()
        )
    )
