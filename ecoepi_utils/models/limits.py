"""Bounds on the size of formulas, and arithmetic that stays within them.

SymPy evaluates as it builds, so a power such as 9^9^9 must be refused before it is formed.
"""

import math
from collections.abc import Mapping
from typing import Any

import sympy as sp

from ecoepi_utils.errors import InputError

MAX_EXPONENT = 100
MAX_DIGITS = 1000
MAX_TERMS = 1_000_000
_LARGEST = sp.Integer(10) ** 308
# Past this denominator SymPy's exact root of a number takes minutes: 1500^0.7345671 has millions of digits.
_FINEST_ROOT = 100


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """Return base^exponent: exactly, but a number is raised to a large or fine exponent in decimals."""
    if exponent.is_number and exponent.is_finite and abs(exponent) > _LARGEST:
        raise InputError("an exponent is too large to compute with.")
    if base is sp.E:
        # exp(c log b) turns into b^c.
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(exponent)]
        return sp.Mul(
            *(power(rest.args[0], c) for c, rest in terms if isinstance(rest, sp.log)),
            sp.exp(sp.Add(*(c * rest for c, rest in terms if not isinstance(rest, sp.log)))),
        )
    if exponent.is_Rational and (exponent.q > _FINEST_ROOT or abs(exponent) > MAX_EXPONENT):
        number, rest = (
            base.as_independent(*base.free_symbols, as_Add=False) if base.free_symbols else (base, 1)
        )
        if number.is_finite and number not in (0, 1, -1):
            sign = -1 if number.is_negative else 1
            return (sign * number).evalf(30) ** exponent * sp.Pow(sign * rest, exponent)
    return base**exponent


def substitute(expression: Any, values: Mapping[sp.Symbol, sp.Expr], bounded: bool = False) -> Any:
    """Do as `xreplace` does, but form each power with `power`; if `bounded`, only after `check_power`."""
    if isinstance(expression, sp.MatrixBase):
        return expression.applyfunc(lambda entry: substitute(entry, values, bounded))
    powers = expression.atoms(sp.Pow, sp.exp)
    if all(part.exp.is_Integer for part in powers):
        return expression.xreplace(values)
    if not expression.args:
        return values.get(expression, expression)
    parts = [substitute(part, values, bounded) for part in expression.args]
    if expression not in powers:
        return expression.func(*parts)
    base, exponent = parts if expression.is_Pow else (sp.E, parts[0])
    if bounded and not expression.exp.is_number:
        check_power(base, exponent)
    return power(base, exponent)


def check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """Refuse a power so large that building it, or anything from it, would not end."""
    if base.has(sp.zoo, sp.nan) or exponent.has(sp.zoo, sp.nan):
        raise InputError("it divides by zero.")
    for term in sp.Add.make_args(exponent):
        factor, rest = term.as_coeff_Mul()
        if base is sp.E and isinstance(rest, sp.log):
            check_power(rest.args[0], factor)
    constant = exponent if exponent.is_number else exponent.as_coeff_Add()[0]
    # exp(700) is about the largest float.
    limit = 700 if base is sp.E else MAX_EXPONENT
    if not constant.is_extended_real or abs(constant) > limit:
        raise InputError(f"an exponent must be a real number between -{limit} and {limit}.")
    if abs(constant) * _degree(base) > MAX_EXPONENT or abs(constant) * _digits(base) > MAX_DIGITS:
        raise InputError(
            f"a power is too large: the limits are degree {MAX_EXPONENT} and {MAX_DIGITS} digits."
        )


def check_digits(expression: sp.Expr) -> sp.Expr:
    """Return `expression` unless one of its numbers is too long."""
    if _digits(expression) > MAX_DIGITS + 1:
        raise InputError(f"a number in it has more than {MAX_DIGITS} digits.")
    return expression


def check_formula(expression: sp.Expr) -> None:
    """Refuse a formula that is too large to multiply out, or that holds a number too large for a float."""
    if any(abs(number) >= _LARGEST for number in expression.atoms(sp.Number)):
        raise InputError("a number in it is out of range: its size must be below 1e308.")
    if _degree(expression) > MAX_EXPONENT:
        raise InputError(f"its degree is above {MAX_EXPONENT}.")
    if _terms(expression) > MAX_TERMS:
        raise InputError(f"multiplied out it would have more than {MAX_TERMS:,} terms.")


def _digits(expression: sp.Expr) -> float:
    return max((math.log10(max(abs(n.p), n.q)) for n in expression.atoms(sp.Rational)), default=0)


def _degree(expression: sp.Expr) -> float:
    """Bound the degree that multiplying out would reach, which is what makes algebra slow."""
    if expression.is_Pow and expression.exp.is_Rational:
        return float(abs(expression.exp)) * _degree(expression.base)
    degrees = [_degree(part) for part in expression.args]
    return sum(degrees) if expression.is_Mul else max(degrees, default=float(expression.is_Symbol))


def _terms(expression: sp.Expr) -> int:
    counts = [_terms(part) for part in expression.args]
    if expression.is_Pow and expression.exp.is_Rational:
        times = min(int(math.ceil(abs(expression.exp))), MAX_TERMS)
        count = math.comb(counts[0] + times - 1, times)
    else:
        count = math.prod(counts) if expression.is_Mul else sum(counts) or 1
    if count > MAX_TERMS and not expression.is_number:
        # Few names allow few distinct monomials, however many products there are.
        names = len(expression.free_symbols)
        count = min(count, math.comb(math.ceil(_degree(expression)) + names, names))
    return min(count, MAX_TERMS + 1)
