"""Rewrite a right-hand side in the logarithms of the populations, so that no dip makes it 0/0.

Every factor is split into exp(size) * rest, where the size is linear in the logarithms and the rest is
of order one. Sizes are added before anything is exponentiated. A sum such as y + z, all of whose terms
can vanish, takes the size of its largest term. That size is a *shift*: the value does not depend on it.
"""

from collections.abc import Mapping

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ecoepi_utils.models.faces import restrict

Split = tuple[sp.Expr, sp.Expr]
ZERO, ONE = sp.S.Zero, sp.S.One


class Rewriter:
    """Rewrites the equations of one model, and collects the shifts that they share."""

    def __init__(self, logarithms: Mapping[sp.Symbol, sp.Symbol]) -> None:
        self.logarithms = logarithms
        self.shifts: dict[sp.Symbol, tuple[sp.Expr, ...]] = {}

    def per_capita(self, equation: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        """Return equation / variable."""
        return self._times(_without_cancellation(equation, variable), -self.logarithms[variable])

    def value(self, expression: sp.Expr) -> sp.Expr:
        """Return the expression itself."""
        return self._times(expression, ZERO)

    def _times(self, expression: sp.Expr, size: sp.Expr) -> sp.Expr:
        """Return exp(size) * expression."""
        if expression.is_Add:
            return sp.Add(*(self._times(term, size) for term in expression.args))
        sums, rest = [], ONE
        for factor in sp.Mul.make_args(expression):
            if factor.is_Add and factor.has(*self.logarithms):
                sums.append(factor)
            else:
                own_size, own_rest = self._split(factor)
                size, rest = size + own_size, rest * own_rest
        if self._is_monomial(size):
            powers = (sp.exp(u) ** k if k != 1 else sp.exp(u) for u, k in _terms(size))
            return sp.Mul(rest, *powers, *map(self.value, sums))
        if not sums:
            return rest * sp.exp(size)
        return rest * sp.Add(*(self._times(sp.Mul(term, *sums[1:]), size) for term in sums[0].args))

    def _is_monomial(self, size: sp.Expr) -> bool:
        """Tell whether exp(size) can only underflow, which is harmless, when populations dip."""
        return all(u in self.logarithms.values() and k.is_positive for u, k in _terms(size))

    def _split(self, expression: sp.Expr) -> Split:
        if not expression.has(*self.logarithms):
            return ZERO, expression
        if expression.is_Symbol:
            return self.logarithms[expression], ONE
        if expression.is_Mul:
            sizes, rests = zip(*map(self._split, expression.args), strict=True)
            return sp.Add(*sizes), sp.Mul(*rests)
        if expression.is_Add:
            return self._split_sum(expression)
        if expression.is_Pow and not expression.exp.has(*self.logarithms):
            size, rest = self._split(expression.base)
            return sp.expand(size * expression.exp), rest**expression.exp
        if expression.is_Pow:
            return ZERO, sp.exp(self.value(expression.exp) * self.value(sp.log(expression.base)))
        if isinstance(expression, sp.log):
            size, rest = self._split(expression.args[0])
            return ZERO, size + sp.log(rest)
        if isinstance(expression, expm1 | log1p):
            size, rest = self._split(expression.args[0])
            return size, rest * _over_argument(expression.func, self.value(expression.args[0]))
        return ZERO, expression.func(*map(self.value, expression.args))

    def _split_sum(self, expression: sp.Expr) -> Split:
        parts = [self._split(term) for term in expression.args]
        sizes = tuple(sorted({size for size, _ in parts}, key=sp.default_sort_key))
        if ZERO in sizes and all(map(self._is_monomial, sizes)):
            return ZERO, self.value(expression)
        shift = sizes[0] if len(sizes) == 1 else self._shift(sizes)
        return shift, sp.Add(*(rest * sp.exp(size - shift) for size, rest in parts))

    def _shift(self, sizes: tuple[sp.Expr, ...]) -> sp.Symbol:
        for shift, known in self.shifts.items():
            if known == sizes:
                return shift
        shift = sp.Symbol(f"m{len(self.shifts)}")
        self.shifts[shift] = sizes
        return shift


def is_zero(expression: sp.Expr | None) -> bool:
    """Tell whether a formula is 0 everywhere: at an arbitrary point, its value is then only rounding error.

    Simplifying it instead can take minutes, as x^0.734567 makes a polynomial of degree 734567.
    """
    if expression is None or expression.is_number:
        return expression == 0
    symbols = sorted(expression.free_symbols, key=str)
    point = {symbol: 1 / sp.log(sp.pi + i) for i, symbol in enumerate(symbols)}
    rough, fine = (
        expression.xreplace({symbol: value.evalf(digits) for symbol, value in point.items()}).evalf(digits)
        for digits in (60, 120)
    )
    return bool(fine.is_zero or (fine.is_finite and abs(rough - fine) > abs(fine) / 1000))


def _terms(size: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    return [term.as_coeff_Mul()[::-1] for term in sp.Add.make_args(size) if term != 0]


def _over_argument(function: type[sp.Function], z: sp.Expr) -> sp.Expr:
    """Return expm1(z)/z or log1p(z)/z, by its series where the quotient would be 0/0."""
    series = 1 + z / 2 + z**2 / 6 + z**3 / 24 if function is expm1 else 1 - z / 2 + z**2 / 3 - z**3 / 4
    return sp.Piecewise(
        (series, sp.Lt(z**2, sp.Rational(1, 10**10), evaluate=False)), (function(z) / z, True)
    )


def _without_cancellation(equation: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Rewrite differences such as 1 - exp(-x) and 1 - 1/(1 + x), which lose every digit when x is tiny."""

    def vanishes(expression: sp.Expr) -> bool:
        return is_zero(restrict(expression, [variable]))

    if equation.has(sp.exp, sp.log):
        equation = equation.replace(
            lambda part: isinstance(part, sp.exp) and vanishes(part.args[0]),
            lambda part: 1 + expm1(part.args[0]),
        ).replace(
            lambda part: isinstance(part, sp.log) and vanishes(part.args[0] - 1),
            lambda part: log1p(part.args[0] - 1),
        )
    terms = _distributed(equation, variable)
    lasting = sp.Add(*(term for term in terms if not vanishes(term)))
    if lasting == 0:
        return sp.Add(*terms) if equation.has(expm1) else equation
    if vanishes(lasting):
        top, bottom = sp.fraction(sp.together(lasting))
        return sp.Add(*filter(vanishes, terms), sp.expand(top) / bottom)
    return equation


def _distributed(expression: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """Multiply out numerators, except where the variable is a plain factor."""
    if variable in sp.Mul.make_args(expression):
        return [expression]
    if expression.is_Add:
        return [term for part in expression.args for term in _distributed(part, variable)]
    terms = [ONE]
    for factor in sp.Mul.make_args(expression):
        parts = _distributed(factor, variable) if factor.is_Add else [factor]
        terms = [term * part for term in terms for part in parts]
    return terms
