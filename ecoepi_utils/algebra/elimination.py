"""All positive solutions of polynomial equations, by splitting them into triangular chains.

One unknown after another is eliminated by resultants or pseudo-division. Wherever that divides by a leading
coefficient, the case in which it vanishes is followed as well, and every polynomial is split into its
factors. So the chains are disjoint and together hold exactly the solutions: no root is lost and none is
spurious. Factors that cannot vanish at positive values are dropped, which is what keeps population models
small. The cost can grow doubly exponentially, so it is counted against a budget that does not depend on the
machine.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import comb, prod
from typing import Any, NamedTuple

import flint

from ecoepi_utils.algebra.polynomials import (
    Budget,
    Poly,
    bits,
    coefficients_in,
    degree,
    factors,
    keeps_sign,
    leading,
    midpoint,
    real_roots,
    remainder,
    univariate,
    unknowns,
)
from ecoepi_utils.algebra.roots import Root

MAX_DEGREE = 600


class Step(NamedTuple):
    """`unknown` is a root of `poly` and of its `partners`. Each partner shares some root with `poly`."""

    unknown: int
    poly: Poly
    partners: tuple[Poly, ...] = ()


@dataclass(frozen=True)
class Chain:
    """Equations that each fix one unknown, given those of the steps before it, and what must not vanish."""

    steps: tuple[Step, ...]
    nonzero: tuple[Poly, ...]

    @property
    def fixed(self) -> set[int]:
        """The unknowns that a step fixes; any other is free."""
        return {step.unknown for step in self.steps}

    def roots(self, free: dict[int, Any] | None = None) -> list[Root]:
        """Return the positive solutions at the given fractions for the free unknowns."""
        roots, known = [Root(free or {})], set(free or ())
        waiting = [poly for poly in self.nonzero if not keeps_sign(poly)]
        for step in (*self.steps, None):
            due = [poly for poly in waiting if unknowns(poly) <= known]
            waiting = [poly for poly in waiting if not unknowns(poly) <= known]
            roots = [root for root in roots if all(root.sign(poly) for poly in due)]
            if step is not None:
                roots = [
                    longer
                    for root in roots
                    for longer in root.extended(step.poly, step.unknown, step.partners)
                ]
                known = known | {step.unknown}
        return roots

    def at(self, free: dict[int, Any]) -> "Chain":
        """Return the chain with fractions put in for some free unknowns."""
        steps = tuple(step._replace(poly=step.poly.subs(free)) for step in self.steps)
        return Chain(steps, tuple(poly.subs(free) for poly in self.nonzero))


class Elimination(Budget):
    """A budget to spend on related systems.

    `last` is an unknown to be eliminated after all others, and `bounds` the range in which it is wanted. The
    last unknown of the ring is spare: no equation may use it.
    """

    def __init__(self, last: int | None = None, bounds: tuple[Any, Any] | None = None) -> None:
        super().__init__()
        self.last, self.bounds = last, bounds

    def chains(self, equations: Sequence[Poly], nonzero: Iterable[Poly], ordered: bool = True) -> list[Chain]:
        """Return the chains that hold the positive solutions at which no member of `nonzero` vanishes.

        Unless `ordered`, the unknown `last` is eliminated whenever that is cheapest.
        """
        self._ordered = ordered
        if any(keeps_sign(poly) for poly in equations):
            return []
        return list(self._add([], list(equations), _union([], nonzero), (), None))

    def _can_vanish(self, poly: Poly, nonzero: list[Poly]) -> bool:
        if keeps_sign(poly) or poly in nonzero:
            return False
        if len(used := unknowns(poly)) > 1:
            return True
        (unknown,) = used
        self.spend(degree(poly, unknown) ** 3 * bits(poly) / 2)
        roots = [root for root in real_roots(univariate(poly, unknown)) if not root <= 0]
        if unknown == self.last and self.bounds:
            with flint.ctx.workprec(128):
                return any(not root < self.bounds[0] and not root > self.bounds[1] for root in roots)
        return bool(roots)

    def _add(
        self,
        held: list[Poly],
        new: list[Poly],
        nonzero: list[Poly],
        steps: tuple[Step, ...],
        focus: int | None,
    ) -> Iterator[Chain]:
        """Join `new` equations to the irreducible ones `held`, one choice of factors at a time."""
        if any(poly in nonzero for poly in held):
            return
        new = sorted((poly for poly in new if not any((poly % old).is_zero() for old in held)), key=len)
        new = [poly for poly in new if not poly.is_zero()]
        if not new:
            yield from self._eliminate(held, nonzero, steps, focus)
            return
        used = unknowns(new[0])
        if len(used) == 1 and any(unknowns(poly) == used for poly in held):
            return  # an irreducible polynomial shares roots only with its multiples
        self.spend(20_000 + 20 * len(new[0]) * bits(new[0]))
        choices = [factor for factor in factors(new[0]) if self._can_vanish(factor, nonzero)]
        for number, factor in enumerate(choices):
            yield from self._add([*held, factor], new[1:], nonzero + choices[:number], steps, focus)

    def _eliminate(
        self, held: list[Poly], nonzero: list[Poly], steps: tuple[Step, ...], focus: int | None
    ) -> Iterator[Chain]:
        if not held:
            yield Chain(steps, tuple(nonzero))
            return
        choices = [(unknown, poly) for poly in held for unknown in sorted(unknowns(poly))]
        choices = [(u, p) for u, p in choices if not any(0 < degree(q, u) < degree(p, u) for q in held)]
        choices = [choice for choice in choices if choice[0] == focus] or choices
        unknown, pivot = min(choices, key=lambda choice: self._cost(choice[0], choice[1], held))
        others = [poly for poly in held if poly is not pivot and degree(poly, unknown) > 0]
        rest = [poly for poly in held if degree(poly, unknown) == 0]
        lead, tail = leading(pivot, unknown)
        divisible = _union(nonzero, [lead])
        if any(poly in divisible for poly in held):
            found: Iterable[Chain] = ()
        elif degree(pivot, unknown) == 1:
            found = self._substitute(Step(unknown, pivot), others, rest, _union(divisible, [tail]), steps)
        elif not others:
            found = self._add(rest, [], divisible, (Step(unknown, pivot), *steps), None)
        elif unknown == focus:
            reduced = [remainder(poly, pivot, unknown, self) for poly in others]
            found = self._add([*rest, pivot], reduced, divisible, steps, unknown)
        else:
            found = self._project_out(Step(unknown, pivot, tuple(others)), rest, divisible, steps)
        yield from found
        if not keeps_sign(lead):
            yield from self._add(rest + others, [lead, tail], nonzero, steps, None)

    def _substitute(
        self, step: Step, others: list[Poly], rest: list[Poly], nonzero: list[Poly], steps: tuple[Step, ...]
    ) -> Iterable[Chain]:
        """Put a linear unknown into the other equations and, where cheap, into what must not vanish."""
        unknown, pivot, _ = step
        cheap = [poly for poly in nonzero if degree(poly, unknown) and _size(pivot, poly, unknown) < 200]
        moved = [remainder(poly, pivot, unknown, self) for poly in cheap]
        if any(poly.is_zero() for poly in moved):
            return ()
        reduced = [self.resultant(pivot, poly, unknown) for poly in others]
        return self._add(
            rest, reduced, _union([p for p in nonzero if p not in cheap], moved), (step, *steps), None
        )

    def _project_out(
        self, step: Step, rest: list[Poly], nonzero: list[Poly], steps: tuple[Step, ...]
    ) -> Iterable[Chain]:
        """Eliminate by resultants. Over points, balls pick the shared root; over curves, division must."""
        held = [*rest, step.poly, *step.partners]
        resultants = [self.resultant(step.poly, poly, step.unknown) for poly in step.partners]
        involved = set().union(*map(unknowns, held))
        if len(held) >= len(involved):
            chains = list(self._add(rest, resultants, nonzero, (step, *steps), None))
            if all(involved <= chain.fixed for chain in chains):
                return chains
        # The resultants add no condition, but they end at once most cases of a vanishing lead.
        return self._add(held, resultants, nonzero, steps, step.unknown)

    def _cost(self, unknown: int, pivot: Poly, held: list[Poly]) -> tuple[Any, ...]:
        order, alone = degree(pivot, unknown), len(unknowns(pivot)) == 1
        if alone and order == 1:
            return (0,)
        work = sum(
            _size(pivot, poly, unknown) for poly in held if poly is not pivot and degree(poly, unknown)
        )
        return (1, self._ordered and unknown == self.last, alone, order, work * len(pivot), len(pivot))

    def resultant(self, first: Poly, second: Poly, unknown: int) -> Poly:
        """Return the resultant, if the budget allows it."""
        self.spend(_work(first, second, unknown))
        return first.resultant(second, unknown)

    def turning_polynomials(self, chain: Chain) -> list[Poly]:
        """Return polynomials in a chain's one free unknown, between whose roots no solution ends."""
        watched = [poly for poly in chain.nonzero if not keeps_sign(poly)]
        for unknown, poly, _ in chain.steps:
            if degree(poly, unknown) > 1:
                watched += [coefficients_in(poly, unknown)[0], poly.derivative(unknown)]
        for unknown, pivot, _ in reversed(chain.steps):
            projected = (self._project(poly, pivot, unknown) for poly in watched if not poly.is_zero())
            watched = [poly for poly in _union([], projected) if self._can_vanish(poly, [])]
        return _union([], watched)

    def _project(self, poly: Poly, pivot: Poly, unknown: int) -> Poly:
        if degree(poly, unknown) == 0:
            return poly
        if not (image := self.resultant(poly, pivot, unknown)).is_zero():
            return image
        # It vanishes on a whole piece of the chain. Shifting it a little recovers its zeros on the other
        # pieces.
        spare = poly.context().nvars() - 1
        shifted = self.resultant(poly + poly.context().gen(spare), pivot, unknown)
        return next(part for part in coefficients_in(shifted, spare) if not part.is_zero())


def positive_roots(polys: Iterable[Poly], unknown: int) -> list[Any]:
    """Return the positive roots of irreducible polynomials, in order and as close fractions."""
    roots = (root for poly in polys for root in real_roots(univariate(poly, unknown), 256))
    return sorted({midpoint(root) for root in roots if root > 0})


def _union(known: list[Poly], polys: Iterable[Poly]) -> list[Poly]:
    joined = list(known)
    for poly in polys:
        joined += [factor for factor in factors(poly) if len(factor) > 1 and factor not in joined]
    return joined


def _size(first: Poly, second: Poly, unknown: int) -> int:
    """Bound the number of terms in the resultant."""
    m, n = degree(first, unknown), degree(second, unknown)
    degrees = [
        m * degree(second, u) + n * degree(first, u) for u in (unknowns(first) | unknowns(second)) - {unknown}
    ]
    total = int(first.total_degree() * second.total_degree())
    sparse = comb(len(first) + n - 1, n) * comb(len(second) + m - 1, m)
    return min(prod(d + 1 for d in degrees), comb(total + len(degrees), total), sparse)


def _work(first: Poly, second: Poly, unknown: int) -> float:
    m, n = degree(first, unknown), degree(second, unknown)
    size, others = _size(first, second, unknown), len(unknowns(first) | unknowns(second)) - 1
    if others == 1 and size > MAX_DEGREE:
        return float("inf")
    return (
        size
        * (m * bits(second) + n * bits(first))
        * m
        * n
        * (size**0.5 if others > 1 and min(m, n) > 1 else 1)
    )
