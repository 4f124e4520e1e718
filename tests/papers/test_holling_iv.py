"""The Holling type IV model, against the paper's formulas and derivations by hand."""

import numpy as np
import pytest

from ecoepi_utils import basins, bifurcations, confirm_hopf, equilibria, fate, load_model, simulate


@pytest.fixture(scope="module")
def model():
    return load_model("holling_iv", "set1")


def interior_by_hand(model):
    """Return the positive solutions of equations (3.1) to (3.3), from a quintic multiplied out by NumPy."""
    p = {name: float(value) for name, value in model.values.items()}
    x = np.polynomial.Polynomial([0, 1])
    herd, loss = p["l0"] + x**2, p["beta5"] * p["beta8"] * (p["K2"] * (1 + x) - x)
    surplus = p["beta7"] * (x - p["K3"] * herd)
    below = p["beta8"] * herd - surplus
    growth = p["beta1"] * x * (1 - p["K1"] * x) * (1 + x) * below
    roots = (growth + surplus * (p["beta4"] * (1 + x) - x) - p["beta3"] * x * loss).roots()
    points = [
        (s, surplus(s) / below(s), loss(s) * herd(s) / ((1 + s) * below(s)))
        for s in np.sort(roots[np.isreal(roots)].real)
    ]
    return [point for point in points if min(point) > 0]


@pytest.mark.parametrize(("name", "count"), [("set1", 2), ("set2", 0)])
def test_the_interior_equilibria_are_those_found_by_hand(model, name, count):
    version = model.with_set(name)
    found = sorted(tuple(rest.point) for rest in equilibria(version).interior)
    assert len(found) == count
    assert np.ravel(found) == pytest.approx(np.ravel(interior_by_hand(version)))


def test_the_first_set_is_stable_at_the_point_with_more_prey(model):
    [stable] = equilibria(model).stable
    assert stable.point == pytest.approx(interior_by_hand(model)[-1])


def test_the_second_set_is_stable_only_with_the_prey_alone(model):
    [stable] = equilibria(model.with_set("set2")).stable
    assert stable.point == pytest.approx([1 / 1.42, 0, 0])
    assert stable.invasion["x_P"] == pytest.approx(0.01 * (1.42 / (1 + 0.0998 * 1.42**2) - 1.2))


def test_both_runs_of_the_second_set_lose_the_disease_and_the_predator(model):
    scenario = model.scenario("fig3")
    assert [fate(scenario.model, start).face for start in scenario.starts] == [("x_S",), ("x_S",)]


def test_the_first_set_has_three_attractors(model):
    starts = [*model.scenario("fig1").starts, model.scenario("few_predators").start]
    ends = [fate(model, start) for start in starts]
    assert [(end.kind, end.face) for end in ends] == [
        ("equilibrium", model.names),
        ("cycle", model.names),
        ("cycle", ("x_S", "x_P")),
    ]
    assert all(end.cycle.stable for end in ends[1:])
    assert len(basins(model, {"x_I": [0.02, 0.2], "x_P": [0.0001, 0.0016, 0.1]}, {"x_S": 0.5}).legend) == 3


def test_the_disease_cannot_invade_the_cycle_without_it(model):
    cycle = fate(model, model.scenario("few_predators").start).cycle
    turn = simulate(model, cycle.states[cycle["x_S"].argmax()], cycle.period, points=20001)
    rate = 0.19 * (turn["x_S"] / (1 + turn["x_S"]) - 1.00009) + turn["x_P"]
    assert rate[:-1].mean() < 0
    assert cycle.log_across[0].real / cycle.period == pytest.approx(rate[:-1].mean(), rel=1e-4)


def test_the_disease_invades_where_its_growth_rate_is_zero(model):
    points = bifurcations(model, "K2", 0.2, 2.5)
    invasions = {point.face: point.value for point in points.of_kind("branch")}
    prey = (1 - np.sqrt(1 - 4 * 1.4**2 * 0.009)) / 2.8
    predators = 1.09 * (1 - 1.9 * prey) * (0.009 + prey**2) / 0.09
    assert points.complete
    assert invasions["x_S",] == pytest.approx(1 / 2.9)
    assert invasions["x_S", "x_P"] == pytest.approx(prey / (1 + prey) + predators / 0.19)
    assert [confirm_hopf(model, "K2", hopf).confirmed for hopf in points.of_kind("hopf")] == [True]


def test_infected_prey_that_never_die_pile_up(model):
    immortal = model.with_values({"beta4": "1/4", "K2": "1/4"})
    run = simulate(immortal, [0.5, 0.1, 0], until=4000, points=5)
    # The susceptible stay at K2/(1 - K2), and all their offspring end up infected.
    assert run.final["x_S"] == pytest.approx(1 / 3, rel=0.01)
    assert np.diff(run["x_I"])[-1] / 1000 == pytest.approx(0.19 * 1.09 / 3 * (1 - 1.9 / 3), rel=0.01)
