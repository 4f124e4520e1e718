"""The Crowley–Martin model against the paper's captions and tables, and against hand derivations."""

import math
import random

import pytest
import sympy as sp

from ecoepi_utils import bifurcations, equilibria, fate, load_model


@pytest.fixture(scope="module")
def model():
    return load_model("crowley_martin")


def test_rates_at_a_point_worked_by_hand(model):
    # At (10, 10, 5) the denominator is 2 * 2, so 25 prey are eaten.
    state = dict(zip(model.variables, (10, 10, 5), strict=True))
    assert list(model.at_values(model.field).subs(state)) == [24 - 200 + 10, 200 - 30 - 25, 10 - 5]


@pytest.mark.parametrize(
    ("figure", "kind", "present"),
    [
        *((n, "equilibrium", "SIY") for n in (1, 4, 7, 9, 11)),
        *((n, "cycle", "SIY") for n in (2, 5, 8)),
        *((n, "equilibrium", "SI") for n in (6, 10)),
        (3, "equilibrium", "S"),
    ],
)
def test_each_figure_ends_as_its_caption_says(model, figure, kind, present):
    scenario = model.scenario(f"fig{figure}")
    assert set(scenario.ours) == {"start", "until"}
    for start in scenario.starts:
        end = fate(scenario.model, start)
        assert (end.kind, end.face) == (kind, tuple(present))


@pytest.mark.parametrize(
    ("name", "linear", "constant", "printed_hopf"),
    [("eq18", 6210, 189, [0.11, 1.26]), ("eq19", 9810, 297, [0.08, 2.37])],
)
def test_thresholds_in_the_infection_rate(model, name, linear, constant, printed_hopf):
    # By hand, the predator enters and leaves at the roots of 2000 λ² - linear λ + constant.
    root = math.sqrt(linear**2 - 8000 * constant)
    found = bifurcations(model.with_set(name), "lambda", 0, 10)
    assert found.complete
    assert [point.kind for point in found] == ["branch", "branch", "hopf", "hopf", "branch"]
    assert [point.value for point in found.of_kind("branch")] == pytest.approx(
        [0.03, (linear - root) / 4000, (linear + root) / 4000], rel=1e-10
    )
    assert [point.value for point in found.of_kind("hopf")] == pytest.approx(printed_hopf, abs=0.01)


def test_recovery_ends_the_cycle_of_the_second_set_only(model):
    assert not bifurcations(model.with_set("eq18"), "alpha", 0, "2.66")
    (hopf,) = bifurcations(model.with_set("eq19"), "alpha", 0, "2.66")
    assert (hopf.kind, hopf.direction) == ("hopf", -1)
    assert hopf.value == pytest.approx(2.15, rel=0.05)


def test_three_interior_equilibria_checked_by_hand(model):
    found = equilibria(model.scenario("three_states").model).interior
    expected = [(40, 5, 7 / 6), (45, 3, 19 / 20), (48, 2, 11 / 15)]
    assert sorted(tuple(state.point) for state in found) == [pytest.approx(row) for row in expected]


@pytest.mark.parametrize("seed", range(20))
def test_two_invasion_numbers_decide_which_equilibria_exist(model, seed):
    rng = random.Random(seed)
    names = ["R", "K", "lambda", "alpha", "a", "b", "c", "d1", "e", "d2"]
    values = [sp.Rational(rng.randint(1, 40), 10) for _ in names]
    R, K, lam, alpha, a, b, _, d1, e, d2 = values
    sick = R * (d1 + alpha) * (lam * K - d1 - alpha) / (lam * (R * (d1 + alpha) + d1 * lam * K))
    found = equilibria(model.with_values(dict(zip(names, values, strict=True))))
    assert [state.state["I"] for state in found.on("S", "I")] == pytest.approx(
        [float(sick)] if sick > 0 else []
    )
    assert bool(found.interior) == bool(sick > 0 and e * a * sick > d2 * (1 + b * sick))
