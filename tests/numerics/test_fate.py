"""Fates beside hand derivations, exact equilibria and published cycles."""

import numpy as np
import pytest
from scipy.optimize import brentq

from ecoepi_utils import basins, equilibria, fate, load_model

pytestmark = pytest.mark.usefixtures("either_backend")

# The equilibrium is (1, 2 - 2/K), with a Hopf point at K = 3 of frequency 12^(-1/2).
ENRICHMENT = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "x*y/(1 + x)/2 - y/4"}
FOOD_CHAIN = {
    "x": "x*(1 - x) - 5*x*y/(1 + 3*x)",
    "y": "5*x*y/(1 + 3*x) - d1*y - 0.1*y*z/(1 + 2*y)",
    "z": "0.1*y*z/(1 + 2*y) - d2*z",
}


def assert_rests_at(end, state, rtol=1e-8):
    assert end.kind == "equilibrium" and end.cycle is None
    np.testing.assert_allclose(list(end.state.values()), state, rtol=rtol)


def test_a_slow_spiral_is_told_from_a_small_cycle(system):
    assert_rests_at(fate(system(ENRICHMENT, K=2.99), [1, 1]), [1, 2 - 2 / 2.99])
    end = fate(system(ENRICHMENT, K=3.01), [1, 1])
    assert end.kind == "cycle" and end.cycle.stable
    assert end.cycle.period == pytest.approx(2 * np.pi * 12**0.5, rel=0.01)


@pytest.mark.parametrize("K", [2.99999, 3])
def test_a_spiral_too_slow_to_resolve_is_undecided(system, K):
    end = fate(system(ENRICHMENT, K=K), [1, 1], turns=500)
    assert end.kind == "undecided" and "turns" in end.reason


def test_algebraic_decay_is_told_from_a_tiny_equilibrium():
    model = load_model("external_infection")
    assert_rests_at(fate(model.with_values({"r": "0.02"})), [0, 0, 0])
    model = model.with_values({"r": "0.020001"})
    [tiny] = equilibria(model).stable
    assert_rests_at(fate(model), tiny.point, rtol=1e-6)


def test_a_deep_dip_is_not_extinction(system):
    assert basins(load_model("ratio_dependent", "eq35"), {"x": [0.75]}).legend == ("cycle: x, y, z",)
    assert fate(system(ENRICHMENT, K=5), [5, 1e-300]).kind == "cycle"
    assert_rests_at(fate(system({"x": "1e-30 - x"}), [1]), [1e-30])


def test_a_start_in_a_face_or_at_rest_stays_there(system):
    model = system(ENRICHMENT, K=4)
    assert_rests_at(fate(model, [1, 0]), [4, 0])
    assert_rests_at(fate(model, [0, 0]), [0, 0])
    assert_rests_at(fate(model, [1, 1.5]), [1, 1.5])


def test_an_equilibrium_without_a_jacobian():
    end = fate(load_model("ratio_dependent").with_values({"n": -1, "d": 0.9}))
    assert_rests_at(end, [10, 0, 0], rtol=1e-7)
    assert end.face == ("x",)


def test_an_epidemic_ends_at_its_final_size(system):
    end = fate(system({"S": "-2*S*I", "I": "2*S*I - I", "R": "I"}), [0.99, 0.01, 0])
    spared = brentq(lambda S: S - 0.99 * np.exp(-2 * (1 - S)), 0, 0.5)
    assert_rests_at(end, [spared, 0, 1 - spared], rtol=1e-7)


@pytest.mark.parametrize(
    ("equation", "limit"), [("-x^3", 0), ("-(x - 1)^3", 1), ("-sqrt(x)", 0), ("-1 - x", -1)]
)
def test_limits_in_one_variable(system, equation, limit):
    assert_rests_at(fate(system({"x": equation}), [2]), [limit], rtol=1e-6)


@pytest.mark.parametrize("equation", ["x^2", "x", "1", "x*(1 - x) - 1"])
def test_unbounded_growth_of_any_speed(system, equation):
    end = fate(system({"x": equation}), [1])
    assert end.kind == "unbounded" and 1e9 < abs(end.state["x"]) < np.inf


def test_a_slow_variable_is_not_taken_to_be_at_rest(system):
    assert_rests_at(fate(system({"x": "1e-8*x*(1 - x)", "y": "1 - y"}), [0.1, 2]), [1, 1], rtol=1e-6)
    assert fate(system({"x": "1e-14*x*(1 - x)", "y": "1 - y"}), [0.1, 2]).kind == "undecided"


def test_a_stiff_variable_does_not_hide_a_cycle(system):
    stiff = system(ENRICHMENT | {"z": "1e7*(x - z)"}, K=4)
    assert basins(stiff, {"x": [1]}, {"y": 1, "z": 1}, turns=100).legend == ("cycle: x, y, z",)
    # Shooting cannot refine it, which is said at once and with the period that was seen.
    end = fate(stiff, [1, 1, 1])
    assert end.kind == "undecided" and "repeat every 27.1" in end.reason


def test_a_symmetric_start_ends_on_the_saddle(system):
    model = system({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"})
    assert_rests_at(fate(model, [0.1000001, 0.1]), [1, 0])
    end = fate(model, [0.1, 0.1])
    # Rounding may break the symmetry, but the saddle must not pass for an attractor.
    assert len(end.face) == 1 or "unstable" in end.reason


def test_chaos_and_a_heteroclinic_loop_are_undecided(system):
    assert fate(system(FOOD_CHAIN, d1=0.4, d2=0.01), [0.8, 0.2, 8], turns=300).kind == "undecided"
    loop = {"x": "x*(1 - x - y/2 - 2*z)", "y": "y*(1 - y - z/2 - 2*x)", "z": "z*(1 - z - x/2 - 2*y)"}
    assert fate(system(loop), [0.1, 0.2, 0.3], turns=300).kind == "undecided"


@pytest.mark.parametrize(("d1", "laps"), [(0.43, 1), (0.428, 2)])
def test_the_period_doubles_where_auto_says(system, d1, laps):
    # AUTO-07p's demo c2c: a period doubling at d1 = 0.428911, of a cycle of period 65.8869.
    end = fate(system(FOOD_CHAIN, d1=d1, d2=0.0125), [0.8, 0.2, 9])
    assert end.cycle.period == pytest.approx(laps * 65.8869, rel=5e-3)


@pytest.mark.parametrize(("rate", "face"), [(-0.001, ("x", "y")), (0.001, ("x", "y", "z"))])
def test_a_rare_species_decides_the_face_of_a_cycle(system, rate, face):
    # The predator's equation makes the mean of x/(1 + x) on the cycle 1/2, so z grows at `rate` when rare.
    model = system(ENRICHMENT | {"z": "z*(x/(1 + x) - 1/2 + rate - z)"}, K=4, rate=rate)
    end = fate(model, [1, 1, 1e-20])
    assert (end.kind, end.face) == ("cycle", face)


@pytest.mark.parametrize("paper", ["crowley_martin", "external_infection", "holling_iv", "leslie_gower"])
def test_at_random_values_each_limit_is_an_exact_stable_equilibrium(paper):
    model, random, rests = load_model(paper), np.random.default_rng(2), 0
    for _ in range(6):
        changed = model.with_values({k: f"{v * random.uniform(0.5, 2):.3f}" for k, v in model.values.items()})
        end = fate(changed)
        assert end.kind in ("equilibrium", "cycle")
        if end.kind == "equilibrium":
            rests += 1
            state = list(end.state.values())
            assert any(np.allclose(state, point.point, 1e-7, 0) for point in equilibria(changed).stable)
    assert rests
