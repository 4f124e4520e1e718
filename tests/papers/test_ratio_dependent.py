"""The ratio-dependent model, against the paper's numbers and derivations by hand."""

import numpy as np
import pytest

from ecoepi_utils import bifurcations, confirm_hopf, equilibria, fate, find_cycle, load_model, simulate


@pytest.fixture(scope="module")
def model():
    return load_model("ratio_dependent", "eq34")


def test_set_34_has_the_printed_stable_point(model):
    found = equilibria(model)
    [coexistence] = found.stable
    assert found.complete
    assert coexistence.point == pytest.approx([5, 1.25, 2.5])


def test_the_points_without_predators_have_no_jacobian(model):
    undefined = [tuple(rest.point) for rest in equilibria(model) if rest.stability == "undefined"]
    assert sorted(undefined) == [(0, 0, 0), (10, 0, 0)]


def test_the_disease_invades_at_the_rate_of_equation_26a(model):
    [disease_free] = equilibria(model).on("x", "y")
    assert disease_free.point == pytest.approx([4, 3, 0])
    assert disease_free.invasion["z"] == pytest.approx(0.35 + 0.8 * 0.7 - 0.6 - 0.1)


@pytest.mark.parametrize(
    ("values", "face"), [({"n": 0}, ("y",)), ({"n": "0.6", "m": "1.4"}, ("y", "z"))], ids=["E2", "E4"]
)
def test_predators_that_just_replace_themselves_form_a_line_of_equilibria(model, values, face):
    families = equilibria(model.with_values(values)).families
    assert [(family.face, family.dimension) for family in families] == [(face, 1)]


def test_set_35_has_one_interior_point_though_equation_9_has_two_positive_roots(model):
    [coexistence] = equilibria(model.with_set("eq35")).interior
    # The smaller root of 5x² - 61x + 4.
    assert coexistence.state["x"] == pytest.approx((61 - np.sqrt(61**2 - 80)) / 10)


def largest_real_part(m):
    """Return the growth rate of disturbances at E5 of set (34), from equations (8), (9) and (30) alone."""
    a2, a4 = -0.1 - m, m - 0.7
    x = max(np.roots([0.1 * m, 0.7 * (0.3 + a2) + 0.1 * (2 * a4 + 0.7), 0.7 * a2 + 0.1 * a4]))
    u = x / (1 + x)
    k = 0.7 - 0.7 * u
    ratio = (m - k) / k
    y = (1 - 0.1 * x) * (1 + x) / (1 + 0.7 * ratio)
    jacobian = [
        [1 - 0.2 * x - (1 - 0.1 * x) / (1 + x), -u, -0.7 * u],
        [y / (1 + x) ** 2, u - (m - k) ** 2 / m - 0.8, 0.1 - k**2 / m],
        [0.7 * ratio * y / (1 + x) ** 2, (m - k) ** 2 / m, -(m - k) * k / m],
    ]
    return np.linalg.eigvals(jacobian).real.max()


def test_the_infection_rate_has_one_branch_point_and_one_hopf_point(model):
    branch, hopf = points = bifurcations(model, "m", 0, 1)
    assert points.complete
    assert (branch.kind, branch.value) == ("branch", pytest.approx(0.14))
    assert hopf.kind == "hopf"
    assert largest_real_part(hopf.value - 1e-9) > 0 > largest_real_part(hopf.value + 1e-9)
    assert 0.21 < hopf.value < 0.217
    assert confirm_hopf(model, "m", hopf).confirmed


@pytest.mark.parametrize(
    ("name", "kind", "face"),
    [
        ("fig3a", "cycle", ("x", "y")),
        ("fig3b", "cycle", ("x", "y", "z")),
        ("fig3c", "equilibrium", ("x", "y", "z")),
        ("threshold", "equilibrium", ("x", "y", "z")),
    ],
)
def test_each_infection_rate_ends_in_its_regime(model, name, kind, face):
    scenario = model.scenario(name)
    end = fate(scenario.model, scenario.start)
    assert (end.kind, end.face) == (kind, face)


@pytest.mark.parametrize("m", [0.1, 0.2])
def test_the_planar_cycle_is_invaded_at_the_same_rate_as_its_equilibrium(model, m):
    # y'/y = x/(1 + x) + n has mean zero over a period, so z'/z has mean m - np - d - h.
    version = model.with_values({"m": m})
    settled = simulate(version, {"x": 3, "y": 2, "z": 0}, until=300).final
    cycle = find_cycle(version, settled, 26)
    assert cycle.log_across[0].real / cycle.period == pytest.approx(m - 0.14)
    assert cycle.stable == (m < 0.14)


@pytest.mark.parametrize("index", range(3))
def test_set_35_seems_to_die_out_and_then_returns(model, index):
    scenario = model.scenario("fig5")
    run = simulate(scenario.model, scenario.starts[index], scenario.until, points=6001)
    assert run.states[150].max() < 1e-3
    assert run.states[1500:].max(axis=0).min() > 0.1
    # Near the origin the prey grows at r, and the predators at hm/(m - d - n) - d - h.
    slopes = (run.log10[800] - run.log10[500]) * np.log(10) / 300
    assert slopes == pytest.approx([0.01, -2 / 35, -2 / 35], rel=1e-3)


def test_infected_predators_that_hunt_harder_allow_two_stable_states(model):
    stable = equilibria(model.scenario("bistable").model).stable
    # G(u) = 2u - 1.05 + 0.03/(u - 0.2) vanishes where 2u² - 1.45u + 0.24 = 0.
    u = (1.45 + np.sqrt(1.45**2 - 1.92)) / 4
    assert sorted(rest.state["x"] for rest in stable) == pytest.approx([0.25, u / (1 - u)])
