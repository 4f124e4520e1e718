"""What a model offers once it is read, and how it is written out."""

import pickle

import pytest
import sympy as sp

from ecoepi_utils import InputError
from ecoepi_utils.models.faces import restrict
from ecoepi_utils.models.notation import name_tex, tex, typeset

TEXT = """\
equations: {x: r*x*(1 - x/K) - x*y, y: x*y - y}
parameters: {r: 0.1, K: 2}
sets: {rich: {K: 5}}
until: 7
scenarios:
  fig1: {set: rich, parameters: {r: 3}, start: [{y: 2, x: 1}, {x: 3, y: 4}], ours: until}
"""
x, y, r, K = sp.symbols("x y r K")


def test_changed_values_are_exact_and_leave_the_original(read):
    model = read(TEXT)
    assert model.with_values({"K": 0.3}).values == {"r": sp.Rational(1, 10), "K": sp.Rational(3, 10)}
    assert model.values["K"] == 2


def test_a_set_starts_again_from_the_values_of_the_file(read):
    assert read(TEXT).with_values({"r": 9}).with_set("rich").values == {"r": sp.Rational(1, 10), "K": 5}


def test_a_value_that_zeroes_a_denominator_is_refused(read):
    with pytest.raises(InputError, match="'x' divides by zero"):
        read(TEXT).with_values({"K": 0})


def test_a_scenario_gathers_its_set_values_starts_and_horizon(read):
    scenario = read(TEXT).scenario("fig1")
    assert scenario.model.values == {"r": 3, "K": 5}
    assert scenario.starts == ({"x": 1, "y": 2}, {"x": 3, "y": 4})
    assert (scenario.until, scenario.ours) == (7, ("until",))


def test_derivatives_match_those_taken_by_hand(read):
    model = read(TEXT)
    assert sp.expand(model.jacobian()) == sp.Matrix([[r - 2 * r * x / K - y, -x], [y, x - 1]])
    assert sp.expand(model.along(x + y)) == r * x - r * x**2 / K - y


def test_a_model_survives_pickling(read):
    assert pickle.loads(pickle.dumps(read(TEXT))) == read(TEXT)


def test_a_replaced_equation_is_the_one_shown(read):
    shown = read(TEXT).with_equations({"y": "K*y^3"})._repr_latex_()
    assert r"\frac{dy}{dt} &= K y^{3}" in shown and r"r\,x\,\left(1 - \frac{x}{K}\right) - x\,y" in shown


@pytest.mark.parametrize(
    ("expression", "limit"),
    [(x * y / (x + y), 0), (x / (x + y), None), (r + x * sp.log(x), r), (1 / x, None)],
)
def test_a_formula_is_restricted_to_a_face_by_its_limit(expression, limit):
    assert restrict(expression, [x, y]) == limit


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("beta1", r"\beta_{1}"),
        ("x_S", "x_{S}"),
        ("Sbar", r"\bar{S}"),
        ("crabs", r"\mathit{crabs}"),
        ("worm", r"\mathit{worm}"),
        ("input", r"\mathit{input}"),
        ("__x__", r"\mathit{\_\_x\_\_}"),
    ],
)
def test_a_name_is_never_read_as_markup(name, expected):
    assert name_tex(name) == tex(sp.Symbol(name)) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a*x/(1 + x)/(b + x)", r"\frac{a\,x}{\left(1 + x\right)\,\left(b + x\right)}"),
        ("(a + b)/c*x", r"\frac{\left(a + b\right)\,x}{c}"),
        ("a - -b*-c", r"a - \left(-b\,\left(-c\right)\right)"),
        ("2*3*(x + 1)^-(a + 1)", r"2 \cdot 3\,\left(x + 1\right)^{-\left(a + 1\right)}"),
        ("x^(1/2)*exp(-1e-3*x)", r"x^{\frac{1}{2}}\,\exp\left(-1 \times 10^{-3}\,x\right)"),
    ],
)
def test_a_formula_is_typeset_in_the_order_typed(formula, expected):
    assert typeset(formula) == expected


def test_the_exponential_cannot_be_taken_for_a_parameter_named_e(read):
    model = read("equations: {x: e*exp(-x)}\nparameters: {e: 0.5}\n")
    assert tex(model.equations[0]) == r"e \exp\left(- x\right)"
