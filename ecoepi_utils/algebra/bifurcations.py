"""Every fold, branch point and Hopf point in a range of one parameter."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

import flint
import numpy as np
import sympy as sp

from ecoepi_utils.algebra.continuation import follow_branches
from ecoepi_utils.algebra.elimination import Chain
from ecoepi_utils.algebra.events import Bifurcation, Bifurcations, Kind, distinct
from ecoepi_utils.algebra.exact_faces import Face
from ecoepi_utils.algebra.hopf import normal_form
from ecoepi_utils.algebra.parametric import Parametric, Span
from ecoepi_utils.algebra.polynomials import OverBudget, Poly
from ecoepi_utils.algebra.roots import Root
from ecoepi_utils.algebra.spectrum import BITS, ball_matrix, characteristic_factors, ordered, spectrum
from ecoepi_utils.algebra.stability import determinant, hurwitz_determinant
from ecoepi_utils.models.model import Model

Jacobian = list[tuple[list[Poly], Poly]]


def bifurcations(model: Model, name: str | sp.Symbol, low: object, high: object) -> Bifurcations:
    """Return the bifurcations of all non-negative equilibria as `name` goes from `low` to `high`.

    For a rational model there is no step and no guess. On each face the equilibrium equations are solved
    exactly together with "an eigenvalue is 0", and with "two eigenvalues sum to 0". Where the model is not
    rational, its equilibria are not isolated or elimination exceeds its budget, the branches are followed
    numerically and `complete` is False. An end of the range that is exactly 0 is left out.
    """
    return analyse(Span.of(model, name, low, high))[0]


@lru_cache(maxsize=32)
def analyse(span: Span) -> tuple[Bifurcations, Parametric | None]:
    """Return the bifurcations, and the exact branches if there are such."""
    try:
        problem = Parametric(span)
        points = [
            point
            for face, _ in problem.branches
            if face.jacobian
            for point in _on_face(problem, face, face.jacobian)
        ]
        meetings, escapes = _unexplained_changes(problem, points)
    except OverBudget:
        return Bifurcations(follow_branches(span)[0], False, span.parameter.name, span.bounds), None
    return Bifurcations(
        distinct(points + meetings, 1e-14), True, span.parameter.name, span.bounds, escapes
    ), problem


def _on_face(problem: Parametric, face: Face, jacobian: Jacobian) -> Iterator[Bifurcation]:
    metered = problem.elimination.metered
    for polynomial, _ in characteristic_factors(jacobian, problem.elimination):
        for root in _isolated(problem, face, polynomial[-1], everywhere_matters=True):
            kind, eigenvalues = (
                _singular_kind(jacobian, root),
                spectrum(jacobian, root, singular=True).eigenvalues,
            )
            yield Bifurcation(
                kind, problem.value(root.balls(200)[problem.u]), problem.state(root), eigenvalues
            )
        if len(polynomial) > 2:
            hurwitz = hurwitz_determinant(polynomial, len(polynomial) - 2, metered)
            for root in _isolated(problem, face, hurwitz, everywhere_matters=False):
                yield from _hopf(problem, jacobian, root)


def _isolated(problem: Parametric, face: Face, condition: Poly, everywhere_matters: bool) -> Iterator[Root]:
    """Yield the isolated equilibria in the span at which `condition` vanishes.

    Two eigenvalues that sum to 0 all along a branch cross nothing, but a 0 all along it hides what does.
    """
    for chain in problem.chains(face, condition):
        free = problem.free(face, chain)
        if not free:
            yield from filter(problem.in_range, chain.roots())
        elif everywhere_matters and problem.u in free and problem.occurs(face, chain):
            raise OverBudget("an eigenvalue is 0 along a whole branch.")


def _singular_kind(jacobian: Jacobian, root: Root) -> Kind:
    """At a fold the equilibria form one smooth curve: with the parameter's column the rank is full."""
    size = len(jacobian)
    minors = (
        determinant([[row[j] for j in kept] for row, _ in jacobian])
        for kept in combinations(range(size + 1), size)
        if size in kept
    )
    return "fold" if any(root.sign(minor) for minor in minors) else "branch"


def _hopf(problem: Parametric, jacobian: Jacobian, root: Root) -> Iterator[Bifurcation]:
    balls = root.balls(BITS - 16)
    with flint.ctx.workprec(BITS):
        point = [*(balls.get(i, 0) for i in range(problem.u)), balls[problem.u] + problem.shift]
        values = [
            complex(z)
            for z in flint.acb_mat(ball_matrix(jacobian, root, BITS - 16).mid()).eig(algorithm="approx")
        ]
    if form := normal_form(problem.span.model, problem.span.parameter, point, 1e-17):
        on_axis = sum(abs(z.real) < 1e-17 * max(map(abs, values)) for z in values)
        eigenvalues = ordered(values, on_axis, 1e-20)
        yield Bifurcation.hopf(problem.value(balls[problem.u]), problem.state(root), eigenvalues, form)


def _unexplained_changes(
    problem: Parametric, known: list[Bifurcation]
) -> tuple[list[Bifurcation], tuple[float, ...]]:
    """Compare the equilibria just before and after each turning value, to find what no eigenvalue announces.

    A branch that ends on, or changes stability at, another equilibrium makes a branch point; that happens at
    states with no Jacobian and on momentary curves of equilibria. Any other change is an escape.
    """
    meetings, escapes = [], set()
    for face, chains in problem.branches:
        for u in problem.turning_values(face, chains):
            value = problem.value(u)
            for limit in _changing_limits(problem, face, chains, u):
                if any(
                    p.value == value and np.allclose(p.point, limit, rtol=1e-7, atol=1e-12) for p in known
                ):
                    continue
                if _meets_another(problem, face, u, limit):
                    state = dict(zip(problem.span.model.names, map(float, limit), strict=True))
                    meetings.append(Bifurcation("branch", value, state, ()))
                else:
                    escapes.add(value)
    return meetings, tuple(sorted(escapes - {point.value for point in known + meetings}))


def _changing_limits(problem: Parametric, face: Face, chains: list[Chain], u: flint.fmpq) -> list[np.ndarray]:
    """Return the limits, 0 and inf included, of the branches that do not pass through `u` unchanged."""
    sides = []
    for sign in (-1, 1):
        found = []
        for root in problem.roots(chains, u * (1 + flint.fmpq(sign, 10**60))):
            right = spectrum(face.jacobian, root).right if face.jacobian else 0
            found.append((np.array(list(problem.state(root).values())), right))
        sides.append(found)
    changing = []
    for point, right in sides[0]:
        same = (
            k
            for k, (other, count) in enumerate(sides[1])
            if count == right and np.allclose(point, other, rtol=1e-12, atol=0)
        )
        if (twin := next(same, None)) is None:
            changing.append(point)
        else:
            del sides[1][twin]
    changing += [point for point, _ in sides[1]]
    return [np.where(point > 1e20, np.inf, np.where(point < 1e-20, 0.0, point)) for point in changing]


def _meets_another(problem: Parametric, face: Face, u: flint.fmpq, limit: np.ndarray) -> bool:
    if not np.isfinite(limit).all():
        return False
    present = tuple(int(i) for i in np.flatnonzero(limit))
    if present == face.present:
        return u in problem.instants_on(present)
    lower = [chains for other, chains in problem.branches if other.present == present]
    beside = (
        problem.state(root)
        for chains in lower
        for root in problem.roots(chains, u * (1 + flint.fmpq(1, 10**60)))
    )
    return u in problem.instants_on(present) or any(
        np.allclose(list(s.values()), limit, rtol=1e-9, atol=0) for s in beside
    )
