"""Points with real algebraic coordinates, at which the sign of any polynomial is decided exactly.

Every coordinate is a rational function of one real root t of an irreducible polynomial. Ball arithmetic shows that
a value is not zero, and gives its sign; arithmetic modulo that polynomial shows that it is zero.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Any

import flint

from ecoepi_utils.algebra.polynomials import (
    Ball,
    Poly,
    Univariate,
    coefficients_in,
    real_roots,
    ring,
    univariate,
)

_ONE = flint.fmpq_poly([1])
_T = flint.fmpq_poly([0, 1])
# Inverses keep later numbers short, but in a field of higher degree they cost more than they save.
_INVERT_UP_TO = 8

Element = tuple[Univariate, Univariate]


def _evaluate(poly: Poly, power: Callable[[int, int], Any], zero: Any, tidy: Callable[[Any], Any]) -> Any:
    used = [unknown for unknown, degree in enumerate(poly.degrees()) if degree > 0]
    powers: dict[tuple[int, int], Any] = {}
    total = zero
    for monomial, term in poly.terms():
        for unknown in used:
            key = (unknown, int(monomial[unknown]))
            if key not in powers:
                powers[key] = power(*key)
            term = powers[key] * term
        total = total + term
    return tidy(total)


def ball_value(poly: Poly, balls: Mapping[int, Ball]) -> Ball:
    """Return a ball that holds the value of `poly`, at the working precision."""
    return _evaluate(poly, lambda unknown, power: balls[unknown] ** power, flint.arb(0), lambda total: total)


def _at(poly: Univariate, t: Ball) -> Ball:
    return flint.arb_poly(poly.numer())(t) / poly.denom()


def _precisions(first: int = 128) -> Iterator[int]:
    return (128 << doubling for doubling in count() if 128 << doubling >= first)


class Root:
    """A point whose coordinates, all non-zero, are added one at a time. With none it is the start of every point."""

    def __init__(
        self,
        modulus: Univariate = _T,
        index: int = 0,
        base: Mapping[int, Element] | None = None,
        ratios: tuple[tuple[int, Poly, Poly], ...] = (),
    ) -> None:
        self.modulus, self.index, self.base, self.ratios = modulus, index, dict(base or {}), ratios
        self._balls: dict[int, dict[int, Ball]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # FLINT's polynomials do not pickle, though their coefficients do.
        exact = {unknown: (top.coeffs(), bottom.coeffs()) for unknown, (top, bottom) in self.exact.items()}
        return _unpickle, (self.modulus.coeffs(), self.index, exact)

    @property
    def known(self) -> set[int]:
        """The unknowns that have a value."""
        return {*self.base, *(unknown for unknown, _, _ in self.ratios)}

    def _balls_at(self, bits: int) -> dict[int, Ball]:
        if bits not in self._balls:
            with flint.ctx.workprec(bits):
                t = real_roots(self.modulus, bits)[self.index]
                balls = {
                    unknown: _at(top, t) / _at(bottom, t) for unknown, (top, bottom) in self.base.items()
                }
                for unknown, top, bottom in self.ratios:
                    balls[unknown] = ball_value(top, balls) / ball_value(bottom, balls)
            self._balls[bits] = balls
        return self._balls[bits]

    def balls(self, accuracy: int = 64) -> dict[int, Ball]:
        """Return the coordinates, each right to at least `accuracy` bits."""
        attempts = map(self._balls_at, _precisions(accuracy))
        return next(b for b in attempts if all(ball.rel_accuracy_bits() >= accuracy for ball in b.values()))

    @cached_property
    def exact(self) -> dict[int, Element]:
        """The coordinates as ratios of polynomials in t. They are worked out only if a ball cannot decide."""
        exact = dict(self.base)
        for unknown, top, bottom in self.ratios:
            pair = self._elements([top, bottom], exact)
            small = self.modulus.degree() <= _INVERT_UP_TO
            exact[unknown] = (_divide(pair[0], pair[1], self.modulus), _ONE) if small else (pair[0], pair[1])
        return exact

    def _elements(self, polys: Sequence[Poly], exact: Mapping[int, Element]) -> list[Univariate]:
        """Return the values of `polys` as polynomials in t, all multiplied by one non-zero number."""
        degrees = {unknown: max(int(poly.degrees()[unknown]) for poly in polys) for unknown in exact}

        def power(unknown: int, exponent: int) -> Univariate:
            top, bottom = exact[unknown]
            return top**exponent * bottom ** (degrees[unknown] - exponent) % self.modulus

        values = []
        for poly in polys:
            value = _evaluate(poly, power, 0 * _ONE, self.reduce)
            for unknown, degree in degrees.items():
                if degree > 0 >= poly.degrees()[unknown]:
                    value = self.reduce(value * power(unknown, 0))
            values.append(value)
        return values

    def reduce(self, element: Univariate) -> Univariate:
        """Return the same number as a polynomial in t of least degree."""
        return element % self.modulus

    def element(self, top: Poly, bottom: Poly) -> Univariate:
        """Return the value of top/bottom as a polynomial in t."""
        pair = self._elements([top, bottom], self.exact)
        return _divide(pair[0], pair[1], self.modulus)

    def element_sign(self, element: Univariate) -> int:
        """Return the sign of a polynomial in t."""
        if self.reduce(element).is_zero():
            return 0
        for bits in _precisions():
            with flint.ctx.workprec(bits):
                ball = _at(element, real_roots(self.modulus, bits)[self.index])
            if not ball.contains(0):
                break
        return 1 if ball > 0 else -1

    def sign(self, poly: Poly) -> int:
        """Return -1, 0 or 1: the sign of `poly` here."""
        for bits in _precisions():
            with flint.ctx.workprec(bits):
                ball = ball_value(poly, self._balls_at(bits))
            if not ball.contains(0):
                break
            if bits == 128 and (ball.is_zero() or self._elements([poly], self.exact)[0].is_zero()):
                return 0
        return 1 if ball > 0 else -1

    def with_value(self, unknown: int, value: Any) -> "Root":
        """Return the point with one more coordinate, a non-zero fraction."""
        return Root(self.modulus, self.index, {**self.base, unknown: (value * _ONE, _ONE)}, self.ratios)

    def extended(self, poly: Poly, unknown: int) -> list["Root"]:
        """Return the point with each positive root of `poly` as one more coordinate. Its lead must not vanish."""
        parts = coefficients_in(poly, unknown)
        if len(parts) == 2:
            if self.sign(parts[0]) * self.sign(parts[1]) >= 0:
                return []
            return [Root(self.modulus, self.index, self.base, (*self.ratios, (unknown, -parts[0], parts[1])))]
        values = self._elements(parts, self.exact)
        attempts = (self._adjoin(values, unknown, shear) for shear in count())
        return next(found for found in attempts if found is not None)

    def _adjoin(self, values: list[Univariate], unknown: int, shear: int) -> list["Root"] | None:
        """Write t and the new coordinate v by the one number s = v + shear·t (Trager); None if s is too few."""
        if self.modulus.degree() == 1:
            norm, in_t = flint.fmpq_poly([value[0] for value in values]), []
        else:
            t, s = ring(2).gens()
            modulus, *lifted = (
                sum((c * t**k for k, c in enumerate(p.coeffs())), 0 * t) for p in (self.modulus, *values)
            )
            sheared = sum((value * (s - shear * t) ** k for k, value in enumerate(lifted)), 0 * t)
            norm = univariate(modulus.resultant(sheared, 0), 1)
            in_t = [univariate(part, 1) for part in coefficients_in(sheared, 0)]
        found = []
        for factor, _ in norm.factor()[1]:
            if not real_roots(factor):
                continue
            common = _gcd([c * _ONE for c in self.modulus.coeffs()], in_t, factor)
            if len(common) != 2:
                return None
            old = _divide(-common[0], common[1], factor)
            base = {u: (top(old) % factor, bottom(old) % factor) for u, (top, bottom) in self.exact.items()}
            base[unknown] = ((_T - shear * old) % factor, _ONE)
            for index in range(len(real_roots(factor))):
                root = Root(factor, index, base)
                if root.element_sign(base[unknown][0]) > 0 and root._is_root(old, self.modulus, self.index):
                    found.append(root)
        return found

    def _is_root(self, element: Univariate, modulus: Univariate, index: int) -> bool:
        """Tell whether `element`, known to be a real root of `modulus`, is the one with that index."""
        for bits in _precisions():
            with flint.ctx.workprec(bits):
                ball = _at(element, real_roots(self.modulus, bits)[self.index])
            near = [number for number, root in enumerate(real_roots(modulus, bits)) if root.overlaps(ball)]
            if len(near) == 1:
                break
        return near == [index]


def _unpickle(modulus: list[Any], index: int, exact: dict[int, tuple[list[Any], list[Any]]]) -> Root:
    base = {
        unknown: (flint.fmpq_poly(top), flint.fmpq_poly(bottom)) for unknown, (top, bottom) in exact.items()
    }
    return Root(flint.fmpq_poly(modulus), index, base)


def _divide(top: Univariate, bottom: Univariate, modulus: Univariate) -> Univariate:
    return top * bottom.xgcd(modulus)[1] % modulus


def _gcd(first: list[Univariate], second: list[Univariate], modulus: Univariate) -> list[Univariate]:
    """Euclid's algorithm on polynomials, constant term first, whose coefficients are numbers modulo `modulus`."""
    second = [c % modulus for c in second]
    while True:
        while second and second[-1].is_zero():
            second.pop()
        if not second:
            return first
        second = [_divide(c, second[-1], modulus) for c in second]
        while len(first) >= len(second):
            *first, lead = first
            start = len(first) - len(second) + 1
            first[start:] = [
                (a - lead * b) % modulus for a, b in zip(first[start:], second[:-1], strict=True)
            ]
        first, second = second, first
