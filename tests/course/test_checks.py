from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from ecoepi_utils import InputError
from ecoepi_utils.course import check

beta, K, mu, r = sp.symbols("beta K mu r")
TARGET = "beta*K/(3*mu)"


@pytest.fixture
def notebook(desk):
    return desk("a1_invasion", "ada")


@pytest.mark.parametrize(
    "answer",
    [
        K / mu * beta / 3,
        1 / 3 * beta * K / mu,
        (beta * K * (r + 1)) / (3 * mu * r + 3 * mu),
        sp.sqrt(beta**2 * K**2) / (3 * mu),
        sp.exp(sp.log(beta) + sp.log(K) - sp.log(3 * mu)),
        sp.Symbol("beta", positive=True) * sp.Symbol("K", real=True) / (3 * mu),
        sp.Derivative(beta * K**2 / (6 * mu), K),
        [beta * K / (3 * mu)],
        "beta*K/(3*mu)",
    ],
)
def test_any_equivalent_form_is_accepted(notebook, answer, capsys):
    notebook["R"] = answer
    check.formula("R", using="beta K mu r")
    check.formula("R", equals=TARGET)
    assert capsys.readouterr().out.endswith("R is right.\n")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (beta * K / mu, "not equivalent"),
        (0.333 * beta * K / mu, "not equivalent"),
        (beta * 70 / (3 * mu), "not equivalent"),  # ada's own K
        (beta * K / (3 * mu) + sp.Rational(1, 10**6), "not equivalent"),
        (sp.nan, "not equivalent"),
        (sp.zoo * K, "not equivalent"),
        (sp.Function("f")(K), "not equivalent"),
        (sp.Symbol("b") * K, "contains b"),
        (sp.Eq(r, K), "equation"),
        ([K, K], "1 row"),
        ({K: 1}, "dict"),
        (True, "bool"),
        ("K +", "cannot be read"),
        (None, "no value"),
        (..., "no value"),
    ],
)
def test_a_wrong_formula_fails_without_showing_the_right_one(notebook, answer, words):
    notebook["R"] = answer
    with pytest.raises(AssertionError, match=words) as failure:
        check.formula("R", equals=TARGET)
    assert "3*mu" not in str(failure.value)


def test_a_matrix_is_compared_entry_by_entry(notebook):
    notebook["J"] = [[r, 0], [K, -mu]]
    check.formula("J", equals="Matrix([[r, 0], [K, -mu]])")
    with pytest.raises(AssertionError, match="row 2, column 1"):
        check.formula("J", equals="Matrix([[r, 0], [-K, -mu]])")


@pytest.mark.parametrize(
    "answer", [35, 35.34, 34.66, np.float32(35), np.array([35.0]), Fraction(70, 2), sp.sqrt(1226), 35 + 0j]
)
def test_a_number_within_the_tolerance_is_accepted(notebook, answer, capsys):
    notebook["half"] = answer
    check.number("half", within=0.01, equals="K/2")
    assert capsys.readouterr().out.endswith("half is right.\n")


@pytest.mark.parametrize("answer", [35.36, 34.64, -35, float("nan"), float("inf"), 35j, K / 2, [35, 35], []])
def test_any_other_number_is_refused(notebook, answer):
    notebook["half"] = answer
    with pytest.raises(AssertionError):
        check.number("half", within=0.01, equals="K/2")


def test_the_notebooks_own_names_do_not_reach_the_expected_answer(notebook):
    notebook.update(K=2, half=1, sqrt=None, model=None)
    with pytest.raises(AssertionError):
        check.number("half", within=0.01, equals="sqrt(K**2)/2")
    with pytest.raises(InputError, match="not a symbol"):
        check.number("half", within=0.01, equals="half")


def test_a_choice_ignores_order_case_and_container(notebook):
    notebook["left"] = ["p", " S"]
    check.choice("left", among=["S", "I", "P"], equals={"S", "P"})
    for wrong in ({"S"}, {"S", "I", "P"}, set(), "SP"):
        notebook["left"] = wrong
        with pytest.raises(AssertionError):
            check.choice("left", among=["S", "I", "P"], equals={"S", "P"})


def test_a_hint_sees_through_a_removable_singularity(notebook, capsys):
    notebook["R"] = K / (1 + 1 / beta) + (beta**2 + beta) / beta
    check.that("at(R, beta, 0) == 1", "unused")
    with pytest.raises(AssertionError, match="think again"):
        check.that("0 < R < 1", "think again")
    check.that("R < 0", "only advice", advisory=True)
    assert "only advice" in capsys.readouterr().out
