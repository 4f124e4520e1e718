"""The model with an external source of infection, against the paper's numbers and derivations by hand."""

import numpy as np
import pytest

from ecoepi_utils import bifurcations, confirm_hopf, equilibria, fate, load_model, simulate


@pytest.fixture(scope="module")
def model():
    return load_model("external_infection", "eq10")


def test_the_predator_free_state_is_the_smaller_root_of_the_papers_quadratic(model):
    # For set (10), B1 = -203 and B2 = 490.
    S = (203 - np.sqrt(203**2 - 4 * 490)) / 2
    [prey_only] = equilibria(model).on("S", "I")
    assert prey_only.point == pytest.approx([S, 0.1 * S / (0.5 - 0.2 * S), 0])


def test_set_10_has_one_stable_state_where_the_predator_breaks_even(model):
    found = equilibria(model)
    assert found.complete
    assert [rest.face for rest in found] == [(), ("S", "I"), ("S", "I", "Y")]
    assert found.stable == found.interior
    # 0.75 N/(50 + N) = 0.1
    assert found.interior[0].point[:2].sum() == pytest.approx(100 / 13)


@pytest.mark.parametrize(
    ("r", "stability"),
    [("0.019999999999999999", "stable"), ("0.02", "non-hyperbolic"), ("0.020000000000000001", "unstable")],
)
def test_the_origin_changes_stability_exactly_at_the_border_of_4b(model, r, stability):
    assert equilibria(model.with_values({"r": r}))[0].stability == stability


def test_on_that_border_the_prey_declines_like_one_over_t(model):
    # On the centre manifold I = S/5 and S' = -0.007 S^2.
    borderline = model.scenario("fig2a").model
    assert simulate(borderline, until=1e5, points=2).final["S"] == pytest.approx(1 / 700, rel=0.01)
    end = fate(borderline)
    assert (end.kind, end.face) == ("equilibrium", ())


def test_the_external_source_starts_an_infection_from_none(model):
    run = simulate(model, {"S": 10, "I": 0, "Y": 0}, until=1e-4, points=2)
    assert run.final["I"] == pytest.approx(0.1 * 10 * 1e-4, rel=1e-3)
    assert run.final["Y"] == 0


@pytest.mark.parametrize(
    ("name", "high", "printed"),
    [
        ("r", 2.5, [("branch", 0.02, 1e-12), ("branch", 0.24, 0.01), ("hopf", 2.4, 0.05)]),
        ("beta", 1, [("hopf", 0.08, 0.005), ("branch", 0.7, 0.05)]),
        ("gamma", 0.8, [("branch", 0.055, 0.0005)]),
        ("m", 60, [("hopf", 23, 0.5)]),
        ("P2", 1, [("branch", 0.34, 0.005)]),
        ("e2", 0.9, [("branch", 0.25, 0.01)]),
    ],
)
def test_the_bifurcations_are_the_papers_boundaries_to_the_digits_printed(model, name, high, printed):
    found = bifurcations(model, name, 0, high)
    assert found.complete
    assert [(point.kind, point.value) for point in found] == [
        (kind, pytest.approx(value, abs=unit)) for kind, value, unit in printed
    ]


def test_the_external_rate_alone_passes_through_all_four_outcomes(model):
    hopf, predator_lost, prey_lost = bifurcations(model, "C", 0, 10)
    assert confirm_hopf(model, "C", hopf).confirmed
    assert predator_lost.point.sum() == pytest.approx(100 / 13)
    assert prey_lost.value == pytest.approx(1 * (0.1 + 0.4) / 0.1)


@pytest.mark.parametrize("figure", ["fig2d", "fig4a", "fig10a", "fig12a"])
def test_the_periodic_captions_give_stable_cycles_of_all_three_populations(model, figure):
    case = model.scenario(figure)
    cycle = fate(case.model, case.start).cycle
    assert cycle.stable
    assert cycle.face == ("S", "I", "Y")


def test_the_counterexample_to_conditions_6_has_the_jacobian_found_by_hand(model):
    [rest] = equilibria(model.scenario("fast-predator").model).interior
    by_hand = [[-0.599, 0.391, -100], [0.543, -0.527, -300], [0.00888, 0.00008, 0]]
    assert rest.point == pytest.approx([1, 1, 1e-4])
    assert np.sort_complex(rest.eigenvalues) == pytest.approx(np.sort_complex(np.linalg.eigvals(by_hand)))
    assert rest.stability == "unstable"


def test_the_bistable_example_keeps_or_loses_its_predator_by_the_start(model):
    bistable = model.scenario("bistable").model
    assert equilibria(bistable).stable[0].point == pytest.approx([5, 50 / 11, 0])
    assert fate(bistable, [5, 5, 1]).face == ("S", "I")
    assert fate(bistable, [5, 5, 40]).face == ("S", "I", "Y")
