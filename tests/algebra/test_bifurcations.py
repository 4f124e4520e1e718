import math
import random

import numpy as np
import pytest

from ecoepi_utils import (
    InputError,
    bifurcation_curves,
    bifurcations,
    branches,
    equilibria,
    load_model,
    regimes,
)
from ecoepi_utils.algebra import polynomials

ROSENZWEIG = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "0.5*x*y/(1 + x) - d*y"}
BRUSSELATOR = {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y"}


def listed(found):
    return [(point.kind, pytest.approx(point.value, rel=1e-11, abs=1e-12)) for point in found]


def test_enrichment_lets_the_predator_in_and_then_starts_cycles(make):
    found = bifurcations(make(ROSENZWEIG, K=1, d=0.2), "K", 0, 10)
    assert found.complete and listed(found) == [("branch", 2 / 3), ("hopf", 7 / 3)]
    assert found[1].direction == 1 and found[1].l1 < 0
    assert found[1].omega == pytest.approx(math.sqrt(0.2 * 0.3 / 0.7))


def test_the_hopf_normal_form_has_its_known_coefficients(make):
    # With |q| = 1, z' = (mu + i w) z + s z |z|^2 has l1 = 2 s / w.
    u, v = "(x - 2)", "(y - 2)"
    cubic = f"s*({u}^2 + {v}^2)"
    model = make(
        {"x": f"-mu*{u} - w*{v} + {cubic}*{u}", "y": f"w*{u} - mu*{v} + {cubic}*{v}"}, mu=1, w=3, s=0.25
    )
    (hopf,) = bifurcations(model, "mu", -1, 1)
    assert (hopf.value, hopf.omega, hopf.speed, hopf.l1) == pytest.approx((0, 3, -1, 2 * 0.25 / 3))


def test_the_brusselator_has_its_textbook_coefficient(make):
    # At a = 1, q = (-(1 + i)/2, 1) gives Re c1 = -3/4, and |q|^2 = 3/2.
    (hopf,) = bifurcations(make(BRUSSELATOR, a=1, b=1), "b", 0, 5)
    assert (hopf.value, hopf.omega, hopf.speed, hopf.l1) == pytest.approx((2, 1, 0.5, -0.5))


def test_one_variable_has_folds_a_millionth_apart(make):
    found = bifurcations(make({"x": "(p - 1)*(1.000001 - p) - (x - 1)^2"}, p=1), "p", 0, 1000)
    assert listed(found) == [("fold", 1), ("fold", 1.000001)]


def test_hopf_points_a_millionth_apart_are_both_found(make):
    model = make({"x": "(p - 1)*(p - 1.000001)*(x - 1) - (y - 1) - (x - 1)^3", "y": "x - 1"}, p=1)
    found = bifurcations(model, "p", 0, 1000)
    assert listed(found) == [("hopf", 1), ("hopf", 1.000001)]
    assert [point.direction for point in found] == [-1, 1]


def test_a_neutral_saddle_and_an_infeasible_hopf_point_are_left_out(make):
    assert not bifurcations(make({"x": "p*(x - 1) + y - 1", "y": "x - 1"}, p=1), "p", -1, 1)
    assert not bifurcations(make({"x": "p*(x + 1) - y + 1", "y": "x + 1"}, p=1), "p", -1, 1)


def test_a_symmetric_switch_has_one_pitchfork(make):
    found = bifurcations(make({"x": "a/(1 + y^2) - x", "y": "a/(1 + x^2) - y"}, a=1), "a", 0, 10)
    assert found.complete and listed(found) == [("branch", 2)]
    assert found[0].point == pytest.approx([1, 1])


def test_cyclic_competition_has_its_hopf_point(make):
    names = "xyzxy"
    equations = {
        names[i]: f"{names[i]}*(1 - {names[i]} - a*{names[i + 1]} - 0.5*{names[i + 2]})" for i in range(3)
    }
    found = bifurcations(make(equations, a=1.2), "a", 1.1, 1.9)
    assert found.complete and listed(found) == [("hopf", 1.5)]
    assert found[0].l1 == 0  # May and Leonard's model has a whole cone of cycles there


def test_a_loop_of_four_has_the_secant_hopf_point(make):
    # The loop gain 8 x^8/(1 + x^8) must reach sec(pi/4)^4 = 4, so x = 1 and a = 2.
    found = bifurcations(
        make({"x": "a/(1 + w^8) - x", "y": "x - y", "z": "y - z", "w": "z - w"}, a=1), "a", 0, 9
    )
    assert found.complete and listed(found) == [("hopf", 2)] and found[0].omega == pytest.approx(1)


def test_two_coupled_patches_are_solved_exactly(make):
    patch = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "0.5*x*y/(1 + x) - 0.2*y + 0.1*(v - y)"}
    twin = {"u": "u*(1 - u/K) - u*v/(1 + u)", "v": "0.5*u*v/(1 + u) - 0.2*v + 0.1*(y - v)"}
    found = bifurcations(make(patch | twin, K=1), "K", 0.1, 3)
    alike = [p for p in found if p.state["x"] == pytest.approx(p.state["u"])]
    assert found.complete and listed(alike)[0] == ("branch", 2 / 3) and ("hopf", 7 / 3) in listed(alike)


def test_a_centre_is_no_hopf_point(make):
    found = bifurcations(make({"x": "x*(a - y)", "y": "y*(x - 1)"}, a=1), "a", 0, 5)
    assert found.complete and not found


def test_branches_that_meet_where_there_is_no_jacobian_make_a_branch_point():
    # The disease-free state x = -n/(1 + n) reaches the prey's capacity 10 at n = -10/11.
    first = bifurcations(load_model("ratio_dependent", "eq34"), "n", -1, -0.85)[0]
    assert (first.kind, first.value, tuple(first.point)) == ("branch", pytest.approx(-10 / 11), (10, 0, 0))


def test_leaving_the_orthant_or_running_off_is_an_escape_not_a_bifurcation(make):
    found = bifurcations(make({"x": "p - 1 - (3 - p)*x"}, p=2), "p", 0, 4)
    assert found.complete and not found and found.escapes == (1, 3)
    assert [
        len(regime.equilibria) for regime in regimes(make({"x": "p - 1 - (3 - p)*x"}, p=2), "p", 0, 4)
    ] == [0, 1, 0]


def test_a_conserved_total_is_marked_incomplete(make):
    assert not bifurcations(make({"S": "g*I - b*S*I", "I": "b*S*I - g*I"}, b=1, g=1), "b", 0.1, 2).complete


def test_a_model_that_is_not_rational_is_followed_numerically(make):
    # Folds of x' = p exp(x) - x need x = 1, p = 1/e.
    found = bifurcations(make({"x": "p*exp(x) - x"}, p=0.1), "p", 0.01, 1)
    assert not found.complete and listed(found) == [("fold", 1 / math.e)]
    ivlev = make({"x": "x*(1 - x/K) - y*(1 - exp(-x))", "y": "y*(0.5 - exp(-x))"}, K=1)
    x = math.log(2)
    assert listed(bifurcations(ivlev, "K", 0.1, 9)) == [("branch", x), ("hopf", x * (2 - x) / (1 - x))]


def test_a_varied_exponent_is_followed_numerically(make):
    model = make({"x": "2/(1 + z^n) - x", "y": "x - y", "z": "y - z"}, n=10)
    assert listed(bifurcations(model, "n", 2, 20)) == [("hopf", 16)]


@pytest.mark.parametrize(
    ("paper", "name", "parameter", "low", "high"),
    [("crowley_martin", "eq18", "lambda", 0.01, 5), ("leslie_gower", "S4", "theta", 0.0003, 0.008)],
)
def test_over_budget_stepping_finds_what_elimination_does(monkeypatch, paper, name, parameter, low, high):
    exact = bifurcations(load_model(paper, name), parameter, low, high)
    monkeypatch.setattr(polynomials, "BUDGET", 0)
    stepped = bifurcations(load_model(paper, name), parameter, low, high * 1.001)
    assert not stepped.complete
    assert [(p.kind, p.value) for p in stepped] == [(p.kind, pytest.approx(p.value, rel=1e-8)) for p in exact]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "paper", ["crowley_martin", "external_infection", "holling_iv", "ratio_dependent", "leslie_gower"]
)
def test_nothing_changes_between_neighbouring_points(paper, seed):
    rng, model = random.Random(f"{paper}{seed}"), load_model(paper)
    model = model.with_values({k: f"{float(v) * rng.uniform(0.6, 1.6):.3g}" for k, v in model.values.items()})
    name = rng.choice(list(model.values))
    low, high = sorted(float(model.values[name]) * factor for factor in (0.05, 8))
    assert bifurcations(model, name, low, high).complete
    for regime in regimes(model, name, low, high):
        shares = (1e-6, rng.random(), rng.random(), 1 - 1e-6)
        inside = [
            equilibria(model.with_values({name: regime.low + s * (regime.high - regime.low)})) for s in shares
        ]
        assert len({tuple(sorted((p.face, p.unstable_dimension) for p in found)) for found in inside}) == 1


def test_branches_lie_on_the_closed_forms(make):
    pieces = branches(make(ROSENZWEIG, K=1, d=0.2), "K", 0.1, 4)
    interior = [piece for piece in pieces if piece.face == ("x", "y")]
    assert [(piece.values[0], piece.stable) for piece in interior] == [
        (pytest.approx(2 / 3, rel=1e-4), True),
        (pytest.approx(7 / 3, rel=1e-4), False),
    ]
    for piece in interior:
        assert piece.states[:, 1] == pytest.approx(5 / 3 * (1 - 2 / 3 / piece.values))


def test_the_brusselators_hopf_curve_is_a_parabola(make):
    (curve,) = bifurcation_curves(make(BRUSSELATOR, a=1, b=1), ("b", 0, 5), ("a", 0.1, 3), slices=9)
    b, a = curve.points.T
    assert curve.kind == "hopf" and b == pytest.approx(1 + a**2) and np.ptp(b) > 3.9


@pytest.mark.parametrize(
    ("name", "low", "high", "message"),
    [("k", 1, 2, "Did you mean 'K'"), ("K", 2, 1, "lower to a higher"), ("K", 1, math.inf, "not a number")],
)
def test_a_bad_range_is_explained(make, name, low, high, message):
    with pytest.raises(InputError, match=message):
        bifurcations(make(ROSENZWEIG, K=1, d=0.2), name, low, high)


def test_a_curve_that_ignores_the_first_parameter_is_found(make):
    # The predator invades at K = 2/3 and cycles from K = 7/3, whatever the prey's growth rate.
    model = make({**ROSENZWEIG, "x": "r*x*(1 - x/K) - x*y/(1 + x)"}, r=1, K=1, d=0.2)
    curves = bifurcation_curves(model, ("r", 0.5, 2), ("K", 0.1, 4), slices=3)
    assert [(curve.kind, *curve.points[0], *curve.points[-1]) for curve in curves] == [
        ("branch", 0.5, pytest.approx(2 / 3), 2, pytest.approx(2 / 3)),
        ("hopf", 0.5, pytest.approx(7 / 3), 2, pytest.approx(7 / 3)),
    ]


def test_a_tangled_model_of_four_is_still_exact(make):
    # Without disease this is Rosenzweig-MacArthur: Y invades at K = 0.6 and cycles from K = 2*0.6 + 1.
    equations = {
        "S": "S*(1 - (S + I)/K) - 0.8*S*I/(1 + 0.2*I) - 0.7*S*Y/(1 + S + I)",
        "I": "0.8*S*I/(1 + 0.2*I) - 0.2*I - 0.9*I*(Y + Z)/(1 + S + I)",
        "Y": "(0.4*S + 0.3*I)*Y/(1 + S + I) - 0.15*Y - 0.3*Y*Z + 0.05*Z",
        "Z": "0.3*Y*Z + 0.3*I*Z/(1 + S + I) - 0.3*Z",
    }
    found = bifurcations(make(equations, K=3), "K", 0.1, 20)
    assert found.complete and ("branch", 0.6) in listed(found) and ("hopf", 2.2) in listed(found)
