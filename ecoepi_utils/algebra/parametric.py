"""The equilibria of a rational model as exact functions of one parameter."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import flint
import sympy as sp

from ecoepi_utils.algebra.elimination import Chain, Elimination, positive_roots
from ecoepi_utils.algebra.equilibria import coordinates, short_fraction
from ecoepi_utils.algebra.exact_faces import Face, System, all_faces
from ecoepi_utils.algebra.polynomials import OverBudget, Poly, factors, fraction, unknowns
from ecoepi_utils.algebra.roots import Root
from ecoepi_utils.algebra.spectrum import BITS
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.expression import read_number
from ecoepi_utils.models.model import Model


@dataclass(frozen=True)
class Span:
    """A model and a closed range of one parameter. An end at 0 is left out: it is a different model."""

    model: Model
    parameter: sp.Symbol
    low: sp.Rational
    high: sp.Rational

    def __hash__(self) -> int:
        return hash((self.model.equations, *self.model.values.values(), self.parameter, self.low, self.high))

    @classmethod
    def of(cls, model: Model, name: str | sp.Symbol, low: object, high: object) -> "Span":
        """Return the span, after checking it."""
        span = cls(model, model.parameter(name), read_number(low), read_number(high))
        if not span.low < span.high:
            raise InputError(f"the range of {span.parameter} must go from a lower to a higher value.")
        return span

    @property
    def bounds(self) -> tuple[float, float]:
        """The ends of the range."""
        return float(self.low), float(self.high)

    def at(self, value: object) -> Model:
        """Return the model at one value of the parameter."""
        return self.model.with_values({self.parameter: value})


class Parametric:
    """Each face's branches as chains in which only the parameter is free.

    The parameter enters as the positive unknown number `u`: its value less `system.shift`.
    """

    def __init__(self, span: Span) -> None:
        self.span = span
        self.system = System(span.model, span.parameter, span.low - 1 if span.low < 0 else sp.S.Zero)
        if not self.system.is_rational:
            raise OverBudget("the model is not rational in its variables and this parameter.")
        self.u = self.system.size
        self.shift = fraction(self.system.shift)
        self.low, self.high = fraction(span.low) - self.shift, fraction(span.high) - self.shift
        self.elimination = Elimination(self.u, (self.low, self.high))
        self.faces = [face for present in all_faces(span.model) if (face := self.system.face(present))]

    def chains(self, face: Face, *conditions: Poly) -> list[Chain]:
        """Return the equilibria of a face at which `conditions` vanish too."""
        equations = [*face.equations, *conditions]
        if conditions:
            # A parameter is usually linear, so it is the cheapest to eliminate; only curves need it kept
            # free.
            chains = self.elimination.chains(equations, face.denominators, ordered=False)
            if not any(self.free(face, chain) for chain in chains):
                return chains
        return self.elimination.chains(equations, face.denominators)

    def free(self, face: Face, chain: Chain) -> list[int]:
        """Return the unknowns that a chain leaves free, the parameter last."""
        return [unknown for unknown in (*face.present, self.u) if unknown not in chain.fixed]

    def in_range(self, root: Root) -> bool:
        """Tell whether the parameter at `root` lies in the span."""
        u = self.system.ring.gen(self.u)
        return root.sign(u - self.low) >= 0 >= root.sign(u - self.high) and (
            self.span.high != 0 or root.sign(u - self.high) != 0
        )

    def value(self, u: Any) -> float:
        """Return the parameter's value for a value of the unknown."""
        with flint.ctx.workprec(BITS):
            value = flint.arb(u) + self.shift
            return 0.0 if self.shift and abs(value) < 1e-50 else float(value)

    def state(self, root: Root) -> dict[str, float]:
        """Return the populations at `root`."""
        return dict(zip(self.span.model.names, coordinates(root, self.u), strict=True))

    def occurs(self, face: Face, chain: Chain) -> bool:
        """Tell whether a chain in which the parameter is free may have positive points in the span."""
        free = self.free(face, chain)
        if len(free) > 1:
            return True  # not decided: the cautious answer, since it makes the result incomplete
        ends = [self.low, *self.inner(self.elimination.turning_polynomials(chain)), self.high]
        return any(chain.roots({self.u: short_fraction(a, b)}) for a, b in pairwise(ends))

    def inner(self, polys: list[Poly]) -> list[Any]:
        """Return the roots of polynomials in the parameter that lie strictly inside the span."""
        margin = self.high / 10**60
        return [u for u in positive_roots(polys, self.u) if self.low + margin < u < self.high - margin]

    @cached_property
    def _sorted(self) -> list[tuple[Face, list[Chain], list[Chain]]]:
        groups = []
        for face in self.faces:
            chains = self.chains(face)
            wide = [
                chain for chain in chains if self.u not in chain.fixed and len(self.free(face, chain)) > 1
            ]
            if any(self.occurs(face, chain) for chain in wide):
                raise OverBudget("the equilibria are not isolated.")
            branches = [chain for chain in chains if self.free(face, chain) == [self.u]]
            groups.append((face, branches, [chain for chain in chains if self.u in chain.fixed]))
        return groups

    @property
    def branches(self) -> list[tuple[Face, list[Chain]]]:
        """Each face with the chains of its branches."""
        return [(face, chains) for face, chains, _ in self._sorted if chains]

    def roots(self, chains: list[Chain], u: Any) -> list[Root]:
        """Return the equilibria on some branches at a fraction that is not a turning value."""
        return [root for chain in chains for root in chain.roots({self.u: u})]

    def turning_values(self, face: Face, chains: list[Chain]) -> list[Any]:
        """Return the values at which a face's branches may end, or change with no eigenvalue crossing."""
        polys = [poly for chain in chains for poly in self.elimination.turning_polynomials(chain)]
        polys += [f for poly in face.denominators for f in factors(poly) if unknowns(f) == {self.u}]
        return sorted({*self.inner(polys), *self.instants})

    @cached_property
    def instants(self) -> list[Any]:
        """The values at which there may be a momentary curve of equilibria."""
        return sorted({u for face in self.faces for u in self.instants_on(face.present)})

    def instants_on(self, present: tuple[int, ...]) -> list[Any]:
        """Return the values at which a face may have a momentary curve of equilibria."""
        chains = (
            c
            for face, _, fixed in self._sorted
            if face.present == present
            for c in fixed
            if self.free(face, c)
        )
        steps = (step for chain in chains for step in chain.steps)
        return self.inner([step.poly for step in steps if step.unknown == self.u])
