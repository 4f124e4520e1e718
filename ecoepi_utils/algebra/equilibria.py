"""Every non-negative equilibrium of a model, face by face."""

from itertools import pairwise, product
from typing import Any

import flint
import sympy as sp

from ecoepi_utils.algebra.elimination import Chain, Elimination, Step, positive_roots
from ecoepi_utils.algebra.exact_faces import Face, System, all_faces
from ecoepi_utils.algebra.polynomials import OverBudget, to_sympy
from ecoepi_utils.algebra.results import Equilibria, Equilibrium, Family
from ecoepi_utils.algebra.roots import Root
from ecoepi_utils.algebra.search import search_face
from ecoepi_utils.algebra.spectrum import spectrum
from ecoepi_utils.models.model import Model

_TRIAL_VALUES = [flint.fmpq(10) ** power for power in (0, -2, 2)]


def equilibria(model: Model) -> Equilibria:
    """Return all non-negative equilibria with their stability, and any curves or surfaces of them.

    For a rational model there is no starting guess: each face is solved by exact elimination, each root is
    certified, and stability is decided exactly, on a borderline too. A model that is not rational, or a face
    on which elimination exceeds its budget, is searched numerically from many starts, and `complete` is
    False.
    """
    system = System(model)
    points: list[Equilibrium] = []
    families: list[Family] = []
    # A face that holds one of these would only spend its budget in vain.
    too_hard: list[set[int]] = [] if system.is_rational else [set()]
    for present in all_faces(model):
        found = None
        if not any(hard <= set(present) for hard in too_hard):
            try:
                found = _solve(system.face(present), Elimination())
            except OverBudget:
                too_hard.append(set(present))
        isolated, spread = found or search_face(model, present)
        points += sorted(isolated, key=lambda point: tuple(point.point))
        families += spread
    outer = tuple(family for family in families if not any(_bounds(family, other) for other in families))
    return Equilibria(tuple(points), outer, complete=not too_hard)


def coordinates(root: Root, size: int) -> list[float]:
    """Return the state at `root`, with 0 for the absent populations."""
    balls = root.balls()
    return [float(balls.get(i, 0)) for i in range(size)]


def sample(chain: Chain, free: list[int], elimination: Elimination) -> Root | None:
    """Return a positive point about which the `free` unknowns of a chain can vary, or None if none is found.

    With one free unknown every interval between its turning values is tried, so None is a proof.
    """
    for values in product(_TRIAL_VALUES, repeat=len(free) - 1):
        elimination.spend(1e6)
        given = dict(zip(free[:-1], values, strict=True))
        section = chain.at(given)
        if any(poly.is_zero() for poly in section.nonzero):
            continue
        for value in between(positive_roots(elimination.turning_polynomials(section), free[-1])):
            if roots := chain.roots({**given, free[-1]: value}):
                return roots[0]
    return None


def between(values: list[Any]) -> list[Any]:
    """Return a short fraction inside each piece into which the sorted `values` cut the positive half-line."""
    ends = [flint.fmpq(0), *values, 3 * values[-1] if values else flint.fmpq(2)]
    return [short_fraction(low, high) for low, high in pairwise(ends) if high - low > high / 10**60]


def short_fraction(low: Any, high: Any) -> Any:
    """Return a fraction with few digits near the middle of an interval."""
    scale = 1
    while (high - low) * scale < 8:
        scale *= 2
    return flint.fmpq(((low + high) / 2 * scale).floor(), scale)


def _solve(face: Face | None, elimination: Elimination) -> tuple[list[Equilibrium], list[Family]]:
    if face is None:
        return [], []
    model = face.system.model
    roots: list[Root] = []
    families = []
    for chain in elimination.chains(face.equations, face.denominators):
        free = [i for i in face.present if i not in chain.fixed]
        if not free:
            roots += chain.roots()
        elif (member := sample(chain, free, elimination)) is not None:
            polys = [poly for step in chain.steps for poly in (step.poly, *step.partners)]
            equations = [to_sympy(poly, dict(enumerate(model.variables))) for poly in polys]
            state = dict(zip(model.names, coordinates(member, len(model.names)), strict=True))
            families.append(
                Family(tuple(model.names[i] for i in face.present), len(free), tuple(equations), state)
            )
        elif len(free) > 1:
            raise OverBudget("a surface of complex solutions may hold real ones.")
        else:
            # A complex curve can have isolated real points, as x² + y² = 0 has. They lie at turning values.
            for poly in elimination.turning_polynomials(chain):
                roots += Chain((Step(free[0], poly), *chain.steps), chain.nonzero).roots()
    points = [
        Equilibrium.at(
            model,
            coordinates(root, len(model.names)),
            spectrum(face.jacobian, root) if face.jacobian else None,
            root,
        )
        for root in roots
    ]
    return points, families


def _bounds(family: Family, other: Family) -> bool:
    """Tell whether `family` is only an edge of `other`, as an axis is of a plane."""
    if not set(family.face) < set(other.face):
        return False
    edge = {sp.Symbol(name): sp.S.Zero for name in other.face if name not in family.face}
    return family.dimension < other.dimension and all(
        equation.xreplace(edge) in (0, *family.equations) for equation in other.equations
    )
