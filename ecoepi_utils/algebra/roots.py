"""Points with real algebraic coordinates, at which the sign of any polynomial is decided exactly.

Each coordinate is a fraction, or a simple root of a polynomial in it and the coordinates before it. Ball
arithmetic shows that a value is not zero, and gives its sign; division by those polynomials shows that it is
zero.
"""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import flint

from ecoepi_utils.algebra.polynomials import (
    Ball,
    Poly,
    coefficients_in,
    degree,
    factors,
    leading,
    quotient,
    real_roots,
    remainder,
    ring,
    univariate,
    unknowns,
)

# An unknown, its polynomial, and its place among that polynomial's real roots.
Level = tuple[int, Poly, int]
# More digits are cheaper than an exact test, so this many are tried first.
_EXACT_AFTER = 512
_GIVE_UP_AFTER = 2048


def ball_value(poly: Poly, balls: Mapping[int, Ball]) -> Ball:
    """Return a ball that holds the value of `poly`, at the working precision."""
    used = unknowns(poly)
    powers: dict[tuple[int, int], Ball] = {}
    total = flint.arb(0)
    for monomial, term in poly.terms():
        for unknown in used:
            if (key := (unknown, monomial[unknown])) not in powers:
                powers[key] = balls[unknown] ** monomial[unknown]
            term = powers[key] * term
        total += term
    return total


def _precisions(first: int = 128) -> Iterator[int]:
    return (128 << doubling for doubling in count() if 128 << doubling >= first)


def _isolate(poly: Poly, unknown: int, balls: Mapping[int, Ball]) -> tuple[list[Ball], list[Ball]] | None:
    """Return the real roots in order and the others; None if one is multiple, or too few digits are known."""
    values = [ball_value(part, balls) for part in coefficients_in(poly, unknown)]
    if values[-1].contains(0) or not all(value.is_finite() for value in values):
        return None
    try:
        roots = flint.acb_poly(values).roots(
            tol=flint.arb(2) ** -(flint.ctx.prec // 2), maxprec=4 * flint.ctx.prec
        )
    except ValueError:
        return None
    real = [root for root in roots if root.imag.contains(0)]
    # The conjugate of a root is a root. If its box meets no other, it is the same root, which is then real.
    if any(root.conjugate().overlaps(other) for root in real for other in roots if other is not root):
        return None
    return sorted((root.real for root in real), key=lambda r: r.mid()), [
        r for r in roots if not r.imag.contains(0)
    ]


def _possible_roots(poly: Poly, unknown: int, balls: Mapping[int, Ball], candidates: list[Ball]) -> list[int]:
    at = flint.acb_poly([ball_value(part, balls) for part in coefficients_in(poly, unknown)])
    return [k for k, candidate in enumerate(candidates) if at(flint.acb(candidate)).contains(0)]


class Root:
    """A point whose coordinates, all non-zero, are added one at a time."""

    def __init__(
        self, fractions: Mapping[int, Any], parent: "Root | None" = None, level: Level | None = None
    ) -> None:
        self.fractions, self.parent, self.level = dict(fractions), parent, level
        self._balls: dict[int, dict[int, Ball]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # FLINT's polynomials do not pickle, though their coefficients do.
        level = self.level and (
            self.level[0],
            self.level[1].context().nvars(),
            self.level[1].to_dict(),
            self.level[2],
        )
        return _unpickle, (self.fractions, self.parent, level)

    def _balls_at(self, bits: int) -> dict[int, Ball]:
        if bits not in self._balls:
            with flint.ctx.workprec(bits):
                balls = {unknown: flint.arb(value) for unknown, value in self.fractions.items()}
                if self.parent and self.level:
                    unknown, poly, index = self.level
                    balls |= self.parent._balls_at(bits)
                    if degree(poly, unknown) == 1:
                        lead, tail = leading(poly, unknown)
                        balls[unknown] = -ball_value(tail, balls) / ball_value(lead, balls)
                    elif unknowns(poly) == {unknown}:
                        balls[unknown] = real_roots(univariate(poly, unknown), bits)[index]
                    else:
                        roots = _isolate(poly, unknown, balls)
                        balls[unknown] = roots[0][index] if roots else flint.arb("nan")
            self._balls[bits] = balls
        return self._balls[bits]

    def balls(self, accuracy: int = 64) -> dict[int, Ball]:
        """Return the coordinates, each right to at least `accuracy` bits."""
        attempts = map(self._balls_at, _precisions(accuracy))
        return next(b for b in attempts if all(ball.rel_accuracy_bits() >= accuracy for ball in b.values()))

    def simplified(self, poly: Poly) -> Poly:
        """Return `poly` with the coordinates that are fractions put in."""
        return poly.subs(self.fractions) if self.fractions else poly

    def _ball_sign(self, poly: Poly, bits: int) -> int:
        """Return the sign if that many bits show it, and otherwise 0."""
        with flint.ctx.workprec(bits):
            ball = ball_value(poly, self._balls_at(bits))
        return int(ball > 0) - int(ball < 0)

    def sign(self, poly: Poly) -> int:
        """Return -1, 0 or 1: the sign of `poly` here."""
        poly = self.simplified(poly)
        if poly.is_constant():
            return 0 if poly.is_zero() else 1 if poly.leading_coefficient() > 0 else -1
        for bits in _precisions():
            if (sign := self._ball_sign(poly, bits)) or (bits == _EXACT_AFTER and self._vanishes(poly)):
                break
        return sign

    def _vanishes(self, poly: Poly) -> bool:
        if not (self.parent and self.level) or poly.is_constant():
            return bool(poly.is_zero())
        unknown, pivot, _ = self.level
        if unknowns(poly) == unknowns(pivot) == {unknown}:
            return bool((poly % pivot).is_zero())  # the pivot is irreducible
        if degree(pivot, unknown) == 1 or degree(poly, unknown) == 0:
            return self.parent._vanishes(remainder(poly, pivot, unknown))
        common = self.parent._gcd(pivot, remainder(poly, pivot, unknown), unknown)
        # A simple root is a root of exactly one of two cofactors, so enough digits rule out the other.
        cofactor = quotient(pivot, common, unknown)
        signs = ((self._ball_sign(common, bits), self._ball_sign(cofactor, bits)) for bits in _precisions())
        return not next(pair for pair in signs if any(pair))[0]

    def _gcd(self, first: Poly, second: Poly, unknown: int) -> Poly:
        """Euclid's algorithm on polynomials in one more unknown, with coefficients valued here."""
        while not second.is_zero():
            lead, tail = leading(second, unknown)
            if not self.sign(lead):
                second = tail
                continue
            content = lead
            for part in coefficients_in(tail, unknown):
                content = content.gcd(part)
            first, second = second / content, remainder(first, second / content, unknown)
        return first

    def extended(self, poly: Poly, unknown: int, partners: tuple[Poly, ...] = ()) -> list["Root"]:
        """Return the point extended by each positive root of `poly`, whose lead must not vanish.

        Only roots of all `partners` are taken; each of those must share some complex root with `poly`.
        """
        poly = self.simplified(poly)
        if unknowns(poly) == {unknown}:
            found = [root for factor in factors(poly) for root in self._by_irreducible(factor, unknown)]
        elif degree(poly, unknown) == 1:
            lead, tail = leading(poly, unknown)
            found = (
                [Root(self.fractions, self, (unknown, poly, 0))]
                if self.sign(lead) * self.sign(tail) < 0
                else []
            )
        else:
            return self._by_isolation(poly, unknown, partners)
        return [root for root in found if not any(map(root.sign, partners))]

    def _by_irreducible(self, poly: Poly, unknown: int) -> list["Root"]:
        plain = univariate(poly, unknown)
        if plain.degree() == 1:
            value = -plain[0] / plain[1]
            return [Root({**self.fractions, unknown: value}, self.parent, self.level)] if value > 0 else []
        return [
            Root(self.fractions, self, (unknown, poly, k))
            for k, ball in enumerate(real_roots(plain))
            if ball > 0
        ]

    def _by_isolation(self, poly: Poly, unknown: int, partners: tuple[Poly, ...]) -> list["Root"]:
        lowered, constant = divmod(poly, variable := poly.context().gen(unknown))
        if not self.sign(constant):
            # The root 0 might be the shared one, so the partners promise nothing more.
            return [root for root in self.extended(lowered, unknown) if not any(map(root.sign, partners))]
        for bits in _precisions():
            with flint.ctx.workprec(bits):
                if roots := _isolate(poly, unknown, balls := self._balls_at(bits)):
                    real, other = roots
                    shared = [_possible_roots(partner, unknown, balls, real + other) for partner in partners]
                    if bits >= _GIVE_UP_AFTER or all(len(possible) == 1 for possible in shared):
                        break
            if not roots and bits == _GIVE_UP_AFTER:
                common = self._gcd(poly, poly.derivative(unknown), unknown)
                if degree(common, unknown):
                    return self.extended(quotient(poly, common, unknown), unknown, partners)
        # Where balls leave a partner one possible root, that must be the shared one.
        doubtful = [partner for partner, possible in zip(partners, shared, strict=True) if len(possible) > 1]
        places = [k for k in range(len(real)) if all(k in possible for possible in shared)]
        found = (Root(self.fractions, self, (unknown, poly, k)) for k in places)
        return [root for root in found if root.sign(variable) > 0 and not any(map(root.sign, doubtful))]


def _unpickle(
    fractions: dict[int, Any], parent: Root | None, level: tuple[int, int, Any, int] | None
) -> Root:
    return Root(fractions, parent, level and (level[0], ring(level[1]).from_dict(level[2]), level[3]))
