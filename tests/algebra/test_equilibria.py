import itertools
import math
import pickle
import random

import numpy as np
import pytest
import sympy as sp

from ecoepi_utils import InputError, characteristic_coefficients, equilibria, hurwitz_minors, load_model
from ecoepi_utils.algebra import polynomials
from ecoepi_utils.algebra.spectrum import inertia

ROSENZWEIG = {"x": "r*x*(1 - x/K) - a*x*y/(1 + b*x)", "y": "e*a*x*y/(1 + b*x) - d*y"}
VALUES = {"r": 1, "a": 1, "b": 1, "e": 0.5, "d": 0.2}


def points(found):
    return np.array(sorted(tuple(np.round(point.point, 12)) for point in found))


def test_predator_and_prey_match_the_hand_derivation(make):
    found = equilibria(make(ROSENZWEIG, K=2, **VALUES))
    assert found.complete and not found.families
    assert points(found) == pytest.approx(np.array([(0, 0), (2 / 3, 10 / 9), (2, 0)]))
    assert [point.stability for point in found] == ["unstable", "unstable", "stable"]
    assert found.on("x")[0].invasion == pytest.approx({"y": 0.5 * 2 / 3 - 0.2})


@pytest.mark.parametrize(
    ("capacity", "stability"),
    [("7/3", "non-hyperbolic"), ("7/3 + 1e-60", "unstable"), ("7/3 - 1e-60", "stable")],
)
def test_stability_on_the_hopf_borderline_is_exact(make, capacity, stability):
    assert equilibria(make(ROSENZWEIG, K=capacity, **VALUES)).interior[0].stability == stability


def test_a_borderline_at_an_irrational_point_is_exact(make):
    # At x = sqrt(2) the eigenvalue of y is x^2 - 2, which rounding would give either sign.
    found = equilibria(make({"x": "2 - x^2 - y", "y": "y*(x^2 - 2)"}))
    assert [(point.stability, point.eigenvalues[0]) for point in found] == [("non-hyperbolic", 0)]


def test_the_external_source_balances_growth_exactly():
    (origin,) = equilibria(load_model("external_infection").with_values({"r": 0.02}))
    assert origin.stability == "non-hyperbolic"
    assert origin.eigenvalues == pytest.approx([0, -0.1, -0.58])


def test_points_without_a_jacobian_are_undefined():
    found = equilibria(load_model("ratio_dependent", "eq34"))
    assert [tuple(p.point) for p in found if p.stability == "undefined"] == [(0, 0, 0), (10, 0, 0)]
    assert found.interior[0].point == pytest.approx([5, 1.25, 2.5])


def test_a_point_where_the_field_has_no_limit_is_no_equilibrium(make):
    found = equilibria(make({"x": "x*(1 - x) - x*y", "y": "y*(1 - y/x)"}))
    assert points(found) == pytest.approx(np.array([(0.5, 0.5), (1, 0)]))


def test_roots_closer_than_floats_are_told_apart(make):
    found = equilibria(make({"x": "(x - 1)*(1 + 1e-30 - x)"}))
    assert sorted(point.stability for point in found) == ["stable", "unstable"]
    assert not equilibria(make({"x": "(x - 1)^2 + 1e-30"}))


def test_a_tower_of_irrational_coordinates_is_solved(make):
    found = equilibria(make({"x": "2 - x^2", "y": "x - y^2", "z": "(z^2 - 4*z + y)"}))
    y = 2**0.25
    assert points(found) == pytest.approx(np.array([(2**0.5, y, 2 + s * math.sqrt(4 - y)) for s in (-1, 1)]))
    x, y, z = found[0].model.variables
    assert [found[0].sign(f) for f in (y**4 - 2, z * (4 - z) - y, y - x)] == [0, 0, -1]


def test_a_symmetric_model_has_all_its_twin_equilibria(make):
    found = equilibria(make({"x": "a/(1 + y^2) - x", "y": "a/(1 + x^2) - y"}, a=2.5))
    assert points(found)[[0, 2]] == pytest.approx(np.array([(0.5, 2), (2, 0.5)]))
    assert len(found) == 3 and len(found.stable) == 2


def test_a_conserved_total_gives_one_family(make):
    found = equilibria(make({"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}, b=0.3, g=0.1))
    assert found.complete
    assert [(family.face, family.dimension) for family in found.families] == [(("S", "R"), 2)]


def test_a_curve_of_equilibria_is_a_family_with_its_equation(make):
    (family,) = equilibria(make({"x": "x*(1 - x - y)", "y": "2*y*(1 - x - y)"})).families
    assert sp.solve(family.equations[0], sp.Symbol("y")) == [1 - sp.Symbol("x")]
    assert sum(family.state.values()) == pytest.approx(1)


def test_a_complex_curve_with_one_real_point_is_no_family(make):
    found = equilibria(make({"x": "(x - 1)^2 + (y - 2)^2", "y": "3*(x - 1)^2 + 3*(y - 2)^2"}))
    assert not found.families and points(found).tolist() == [[1, 2]]


def test_a_model_that_is_not_rational_is_searched_and_marked(make):
    found = equilibria(make({"x": "x*(1 - x/3) - y*(1 - exp(-x))", "y": "y*(1 - exp(-x) - 0.5)"}))
    x = math.log(2)
    assert not found.complete
    assert points(found) == pytest.approx(np.array([(0, 0), (x, 2 * x * (1 - x / 3)), (3, 0)]))


def test_a_family_is_seen_without_elimination_too(make):
    found = equilibria(make({"S": "g*I - S*I^1.5", "I": "S*I^1.5 - g*I"}, g=0.5))
    assert (("S", "I"), 1) in [(family.face, family.dimension) for family in found.families]


@pytest.mark.parametrize("name", ["S3", "S4"])
def test_over_budget_the_search_finds_what_elimination_does(monkeypatch, name):
    exact = equilibria(load_model("leslie_gower", name))
    monkeypatch.setattr(polynomials, "BUDGET", 0)
    searched = equilibria(load_model("leslie_gower", name))
    assert exact.complete and not searched.complete
    assert np.array([p.point for p in searched]) == pytest.approx(np.array([p.point for p in exact]))
    assert [p.stability for p in searched] == [p.stability for p in exact]


@pytest.mark.parametrize("seed", range(8))
def test_random_competition_matches_linear_algebra(make, seed):
    rng, size = np.random.default_rng(seed), 2 + seed % 4
    crowding = rng.integers(1, 1000, (size, size)) / 100
    equations = {
        f"x{i}": f"x{i}*(1 - {' - '.join(f'{c}*x{j}' for j, c in enumerate(row))})"
        for i, row in enumerate(crowding)
    }
    expected = {}
    for mask in map(np.array, itertools.product([False, True], repeat=size)):
        state = np.zeros(size)
        state[mask] = np.linalg.solve(crowding[np.ix_(mask, mask)], np.ones(mask.sum()))
        if (state[mask] > 0).all():
            jacobian = np.diag(1 - crowding @ state) - state[:, None] * crowding
            expected[tuple(mask)] = (state, (np.linalg.eigvals(jacobian).real > 0).sum())
    found = equilibria(make(equations))
    assert len(found) == len(expected)
    for point in found:
        state, unstable = expected[tuple(point.point > 0)]
        assert point.point == pytest.approx(state) and point.unstable_dimension == unstable


@pytest.mark.parametrize("seed", range(10))
def test_random_conics_match_sympys_resultant(make, seed):
    rng, (x, y) = random.Random(seed), sp.symbols("x y")
    f, g = (
        sum(rng.randint(-9, 9) * (x - 3) ** i * (y - 3) ** j for i in range(3) for j in range(3 - i))
        for _ in "fg"
    )
    xs, ys = (
        {float(r) for r in sp.real_roots(sp.resultant(f.expand(), g.expand(), v)) if r >= 0} for v in (y, x)
    )
    expected = [(a, b) for a in xs for b in ys if max(abs(h.subs({x: a, y: b})) for h in (f, g)) < 1e-8]
    assert points(equilibria(make({"x": str(f), "y": str(g)}))) == pytest.approx(np.array(sorted(expected)))


def test_rouths_test_counts_planted_roots_in_every_singular_case():
    rng, s = random.Random(0), sp.Symbol("s")
    for _ in range(150):
        roots = [rng.randint(-1, 1) + rng.randint(0, 2) * sp.I for _ in range(rng.randint(1, 4))]
        roots += [root.conjugate() for root in roots if not root.is_real]
        polynomial = [int(c) for c in sp.Poly(sp.prod(s - root for root in roots), s).all_coeffs()]
        expected = (sum(1 for r in roots if sp.re(r) > 0), sum(1 for r in roots if sp.re(r) == 0))
        assert inertia(polynomial, lambda c: (c > 0) - (c < 0)) == expected


def test_hurwitz_minors_are_the_textbook_ones():
    a, b, c = sp.symbols("a b c")
    companion = sp.Matrix([[0, 1, 0], [0, 0, 1], [-c, -b, -a]])
    assert characteristic_coefficients(companion) == [a, b, c]
    assert hurwitz_minors(companion) == [a, a * b - c, c * (a * b - c)]


def test_conditions_are_decided_at_an_equilibrium_also_after_pickling(make):
    point = pickle.loads(pickle.dumps(equilibria(make({"x": "K - x^2"}, K=2))[0]))
    x, capacity = sp.symbols("x K")
    assert point.satisfies([x**2 >= capacity, sp.Eq(sp.sqrt(capacity), x)]) and not point.satisfies(
        x**2 > capacity
    )
    assert point.value(x**3) == pytest.approx(2**1.5)
    with pytest.raises(InputError, match="no real value"):
        point.sign(1 / (x**2 - capacity))
    with pytest.raises(InputError, match="unknown name 'q'"):
        point.value(sp.Symbol("q"))
