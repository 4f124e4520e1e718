"""The Leslie–Gower model against its paper's numbers (arXiv:1706.09144) and hand derivations."""

import numpy as np
import pytest
import sympy as sp

from ecoepi_utils import (
    basins,
    bifurcations,
    characteristic_coefficients,
    equilibria,
    fate,
    load_model,
    simulate,
)

# Every point of Tables 3 to 6, as printed. The stable ones are those of Figures 1, 2 and 4 to 7.
TABLES = {
    "S1": {
        "E0": (0, 0, 0),
        "E1": (0, 0, 0.4102564103),
        "E2": (0, 308.6294416, 0),
        "E3": (0, 5.207637519, 35.24000437),
        "E4": (60, 0, 0),
        "E5": (0.5159678886, 309.6247096, 0),
        "E6": (59.98394610, 0, 0.5640614003),
        "E*": (56.43479200, 3.837197569, 36.62450011),
    },
    "S2": {
        "E0": (0, 0, 0),
        "E1": (0, 0, 20),
        "E2": (0, 38.57868020, 0),
        "E4": (60, 0, 0),
        "E5": (3.751381115, 45.81484682, 0),
        "E6": (57.70608071, 0, 77.70608071),
    },
    "S3": {
        "E0": (0, 0, 0),
        "E1": (0, 0, 82.50000000),
        "E2": (0, 408.5714286, 0),
        "E3": (0, 164.3476956, 114.3012791),
        "E4": (10000, 0, 0),
        "E5": (0.3585095936, 411.2346427, 0),
        "E6 I": (6244.212048, 0, 9448.818072),
        "E6 II": (2.657590193, 0, 86.48638529),
        "E6 III": (30.13036196, 0, 127.6955429),
        "E* I": (0.5990751338, 161.9321592, 116.8375923),
        "E* II": (73.69033011, 33.00904773, 252.2068593),
    },
    "S4": {
        "E0": (0, 0, 0),
        "E1": (0, 0, 20),
        "E2": (0, 1714.285714, 0),
        "E3": (0, 1637.974544, 44.24202326),
        "E4": (800, 0, 0),
        "E5 I": (3.142771393, 1741.223755, 0),
        "E5 II": (41.15227929, 2067.019537, 0),
        "E5 III": (618.5620922, 7016.246504, 0),
        "E6": (798.1394249, 0, 99.81394249),
        "E* I": (3.271695068, 1618.749669, 71.15684924),
        "E* II": (756.7723630, 426.6171136, 1740.142426),
        "E* III": (33.12282349, 1461.965361, 290.6548798),
    },
}
STABLE = {"S1": {"E*"}, "S2": {"E6"}, "S3": {"E6 I", "E* I"}, "S4": {"E* I", "E* II"}}
CAPTIONS = {
    "fig1": ("S1", (50, 40, 80), "E*"),
    "fig2": ("S3", (20, 90, 80), "E* I"),
    "fig3": ("S3", (40, 40, 0), "E5"),
    "fig4": ("S3", (100, 20, 300), "E6 I"),
    "fig5": ("S4", (7, 150, 80), "E* I"),
    "fig6": ("S4", (50, 1450, 80), "E* II"),
    "fig7": ("S2", (50, 10, 80), "E6"),
    "fig8": ("S2", (100, 200, 0), "E5"),
}


def model_at(name):
    return load_model("leslie_gower", name)


def ten_digits(equilibrium):
    return tuple(float(f"{value:.10g}") for value in equilibrium.point)


@pytest.mark.parametrize("name", TABLES)
def test_the_equilibria_round_to_the_ten_printed_digits_and_none_is_missing(name):
    found = equilibria(model_at(name))
    assert found.complete and not found.families
    assert sorted(map(ten_digits, found)) == sorted(TABLES[name].values())


@pytest.mark.parametrize("name", TABLES)
def test_each_equilibrium_has_its_stability(name):
    assert {ten_digits(e): e.stability for e in equilibria(model_at(name))} == {
        point: "stable" if label in STABLE[name] else "unstable" for label, point in TABLES[name].items()
    }


@pytest.mark.parametrize("figure", CAPTIONS)
def test_each_figure_runs_from_its_captions_start_to_its_captions_equilibrium(figure):
    name, start, label = CAPTIONS[figure]
    scenario = load_model("leslie_gower").scenario(figure)
    assert scenario.model.values == model_at(name).values
    assert tuple(scenario.start.values()) == start
    assert scenario.ours == ("until",)
    run = simulate(scenario.model, scenario.start, scenario.until)
    assert run.states[-1] == pytest.approx(TABLES[name][label], rel=0.01, abs=1e-6)
    assert list(fate(scenario.model, start).state.values()) == pytest.approx(TABLES[name][label], rel=1e-8)


def test_the_routh_hurwitz_numbers_under_figure_1_are_cut_off_after_four_decimals():
    model = model_at("S1")
    (point,) = equilibria(model).interior
    first, second, third = map(point.value, characteristic_coefficients(model.jacobian()))
    numbers = (first, second, third, first * second - third)
    assert [int(1e4 * number) for number in numbers] == [43463, 27135, 48600, 69339]


@pytest.mark.parametrize(
    ("figure", "name", "rate", "end"),
    [
        # By hand, theta y5 + a3 - a2 c3 / c2.
        ("fig3", "S3", 0.0217 * 411.2346427 + 1.5 - 7.8 / 1.05, "E* I"),
        ("fig8", "S2", 0.0937 * 45.81484682 + 0.005 - 3.8 * 0.005 / 1.97, "E6"),
    ],
)
def test_a_trace_of_infection_invades_the_disease_free_figures(figure, name, rate, end):
    (healthy,) = equilibria(model_at(name)).on("x", "y")
    assert healthy.invasion == pytest.approx({"z": rate}, rel=1e-8)
    assert healthy.unstable_dimension == 1
    scenario = load_model("leslie_gower").scenario(f"{figure}_seeded")
    assert list(fate(scenario.model, scenario.start).state.values()) == pytest.approx(TABLES[name][end])


@pytest.mark.parametrize("name", TABLES)
def test_the_branch_points_in_theta_are_the_ends_of_the_window_for_both_classes(name):
    model = model_at(name)
    a2, a3, c2, c3, k2 = (float(model.values[key]) for key in ("a2", "a3", "c2", "c3", "k2"))
    # By hand, the absent class has rate 0 at theta = (a2 c3 - a3 c2) / (a (x + k2)),
    # where a is the growth rate of the class that is present.
    expected = [
        (a2 * c3 - a3 * c2) / ((a2 if y else a3) * (x + k2))
        for x, y, z in TABLES[name].values()
        if bool(y) != bool(z)
    ]
    found = bifurcations(model, "theta", "0.00001", 20)
    assert found.complete and not found.of_kind("hopf")
    assert [point.value for point in found.of_kind("branch")] == pytest.approx(sorted(expected), rel=1e-8)


def test_the_hopf_points_in_p_are_where_the_trace_at_e6_vanishes():
    # By hand for S2: with a1 - b1 x = p c1 x z / (x² + k1),
    # the trace is 2 (a1 - b1 x) x² / (x² + k1) - a1 - a3.
    prey = np.roots([-2 * 0.075, 2 * 4.5 - 4.505, 0, -4.505 * 100])
    expected = [(4.5 - 0.075 * x) * (x**2 + 100) / (2.8 * x * (x + 20)) for x in prey if x > 0]
    found = bifurcations(model_at("S2"), "p", "0.01", 1).of_kind("hopf")
    assert [point.value for point in found] == pytest.approx(sorted(expected), rel=1e-9)


@pytest.mark.parametrize("name", ["S3", "S4"])
def test_scarce_and_abundant_prey_each_have_a_basin(name):
    found = basins(model_at(name), {"x": [1, 5, 300, 700], "y": [150, 400]}, start={"z": 80}, progress=False)
    scarce, abundant = set(found.labels[:2].ravel()), set(found.labels[2:].ravel())
    assert len(scarce) == len(abundant) == 1 and scarce != abundant
    assert all(text.startswith("equilibrium") for text in found.legend)


def test_a_saddle_has_the_signs_that_section_5_takes_for_stability():
    values = {"a1": "11/2", "a2": 12, "a3": 9, "b1": 4, "c1": 2, "c2": 1, "c3": 20}
    model = model_at("S1").with_values(values | {"k1": 1, "k2": 1, "theta": 11, "p": "1/2"})
    by_hand = sp.Matrix([[-8, -2, -1], [1, -1, -23], [20, 2, -20]]) / 2
    assert model.at_values(model.jacobian()).subs(dict.fromkeys(model.variables, 1)) == by_hand
    (saddle,) = (e for e in equilibria(model) if ten_digits(e) == (1, 1, 1))
    assert saddle.unstable_dimension == 1
