"""The faces of the non-negative orthant, and what a formula becomes on them."""

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from ecoepi_utils.models.limits import substitute

_NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds, sp.Limit)


def restrict(expression: sp.Expr, zeros: Iterable[sp.Symbol]) -> sp.Expr | None:
    """Return the limit of `expression` as `zeros` go to 0 from above, or None if none is found.

    So y*z/(y + z) is 0 at y = z = 0, while y/(y + z) has no limit there.
    """
    return _restrict(expression, tuple(sorted(set(zeros) & expression.free_symbols, key=str)))


@lru_cache(maxsize=4096)
def _restrict(expression: sp.Expr, zeros: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    if not is_singular(expression, dict.fromkeys(zeros, sp.S.Zero)):
        return substitute(expression, dict.fromkeys(zeros, sp.S.Zero))
    if expression.is_Add:
        terms = [restrict(term, zeros) for term in expression.args]
        if all(term is not None for term in terms):
            return sp.Add(*terms)
    if expression.is_rational_function(*zeros):
        return _rational_limit(expression, zeros)
    limits = {_iterated_limit(expression, order) for order in (zeros, zeros[::-1])}
    return limits.pop() if len(limits) == 1 else None


def is_singular(expression: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> bool:
    """Tell whether `point` zeroes a denominator or the argument of a logarithm in `expression`."""
    parts = [power.base for power in expression.atoms(sp.Pow) if power.exp.is_negative]
    parts += [logarithm.args[0] for logarithm in expression.atoms(sp.log)]
    return any(substitute(part, point) == 0 for part in parts) or substitute(expression, point).has(
        *_NOT_FINITE
    )


def _rational_limit(expression: sp.Expr, zeros: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    """If the denominator's lowest monomials share a sign, any multiple of one of them is negligible."""
    top, bottom = (sp.Poly(part, *zeros) for part in sp.fraction(sp.cancel(expression)))

    def negligible(monomial: tuple[int, ...]) -> bool:
        return any(
            other != monomial and all(a <= b for a, b in zip(other, monomial, strict=True))
            for other in bottom.monoms()
        )

    lowest = [monomial for monomial in bottom.monoms() if not negligible(monomial)]
    first = bottom.coeff_monomial(lowest[0])
    for monomial in lowest[1:]:
        if not sp.posify(sp.factor(bottom.coeff_monomial(monomial) / first))[0].is_positive:
            return None
    limit = sp.cancel(top.coeff_monomial(lowest[0]) / first)
    rest = sp.Poly(sp.expand(sp.numer(sp.together(top.as_expr() - limit * bottom.as_expr()))), *zeros)
    return limit if rest.is_zero or all(map(negligible, rest.monoms())) else None


def _iterated_limit(expression: sp.Expr, order: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    try:
        for symbol in order:
            expression = sp.limit(expression, symbol, 0, "+")
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        return None
    return None if expression.has(*_NOT_FINITE) else expression
