import json
import random

import pytest
import sympy as sp

from ecoepi_utils import (
    Claims,
    InputError,
    agrees,
    all_of,
    argued,
    equilibria,
    identity,
    observed,
    prove,
    refuted,
    satisfiable,
    simulate,
)

x, y, a, b, r, K = sp.symbols("x y a b r K")


@pytest.fixture
def logistic(make):
    return make({"x": "r*x*(1 - x/K)"}, r=1, K=2)


def test_a_symbolic_verdict_changes_with_the_equation(logistic):
    def check(model):
        return identity(model.jacobian().subs(x, K), [-r])

    assert (check(logistic).verdict, check(logistic).method) == ("holds", "symbolic")
    assert check(logistic.with_equations({"x": "r*x*(1 - x^2/K^2)"})).verdict == "fails"


def test_an_smt_verdict_changes_with_the_equation_and_the_hypothesis(logistic):
    def check(model, given):
        return prove(model.along(x) < 0, given, positive=[x, r, K])

    assert (check(logistic, x > K).verdict, check(logistic, x > K).method) == ("holds", "smt")
    assert check(logistic, x > K / 2).verdict == "fails"
    assert check(logistic, [x > K, x**2 < K**2]).verdict == "vacuous"
    assert check(logistic.with_equations({"x": "r*x*(2 - x/K)"}), x > K).verdict == "fails"


@pytest.mark.parametrize(("capacity", "verdict"), [(2, "holds"), (2.05, "approximate"), (3, "fails")])
def test_exact_and_numerical_verdicts_change_with_a_value(logistic, capacity, verdict):
    model = logistic.with_values({"K": capacity})
    assert agrees(equilibria(model).stable[0].point, ["2.00"]).verdict == verdict
    check = agrees(simulate(model, {"x": 1}, 50)["x"][-1], "2.00", "numerical")
    assert (check.verdict, check.method) == (verdict, "numerical")


@pytest.mark.parametrize(
    ("computed", "printed", "verdict"),
    [
        (0.2161, "0.21", "holds"),
        (0.2161, "0.22", "holds"),
        (0.2141, "0.22", "approximate"),
        (0.2141, "0.210", "approximate"),
        (-0.2161, "-0.21", "holds"),
        (0.2161, "-0.21", "fails"),
        (0.1 + 0.2, "0.3", "holds"),
        (0.3, "0.2", "fails"),
        (8.29669e-7, "8.2966e-7", "holds"),
        (float("nan"), "1", "fails"),
    ],
)
def test_a_number_holds_if_rounded_or_cut_off(computed, printed, verdict):
    assert agrees(computed, printed).verdict == verdict


def test_a_counterexample_is_small_and_really_is_one():
    claim = x**2 + y**2 > 3 * x * y
    check = prove(claim, [x > 20], positive=[x, y])
    assert check.verdict == "fails" and claim.xreplace(check.witness) == sp.false
    assert all(max(value.p, value.q) <= 100 for value in check.witness.values())


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (sp.sqrt(a * b) <= (a + b) / 2, "holds"),
        (sp.sqrt(a * b) < (a + b) / 2, "fails"),
        (sp.Min(a, b) <= 2 / (1 / a + 1 / b), "holds"),
        (sp.Max(a, b) <= 2 / (1 / a + 1 / b), "fails"),
        (sp.Abs(a - b) < a + b, "holds"),
        (sp.Equivalent(1 / (a - b) > 0, a > b), "holds"),
        (1 / sp.sqrt(a) < 1000, "fails"),
        (sp.Implies(a ** sp.Rational(1, 3) > 2, a > 8), "holds"),
    ],
)
def test_roots_minima_and_denominators_keep_their_meaning(claim, verdict):
    assert prove(claim, positive=[a, b]).verdict == verdict


def test_random_quadratics_are_positive_exactly_when_their_discriminant_is_negative():
    rng = random.Random(1)
    for _ in range(15):
        p, q = rng.randint(-9, 9), rng.randint(0, 20)
        assert bool(prove((x**2 + p * x + q) / (1 + y**2) > 0)) == (p * p < 4 * q)


def test_a_spent_budget_is_undecided():
    assert prove(a**6 + b**6 + x**6 >= 3 * (a * b * x) ** 2, budget=40).verdict == "undecided"


def test_conditions_are_met_or_vacuous():
    assert satisfiable([sp.Eq(a * b, 6), a > b + 4], positive=[a, b]).verdict == "holds"
    assert satisfiable([sp.Eq(a * b, 6), a + b < 4], positive=[a, b]).verdict == "vacuous"


def test_damage_excuses_a_difference_but_does_not_hide_agreement():
    assert identity(a * b, a + b, damaged=True).verdict == "unreadable"
    assert identity((a + b) ** 2, a**2 + 2 * a * b + b**2, damaged=True).verdict == "holds"


def test_a_failed_argument_or_counterexample_decides_nothing():
    good, bad = identity(a, a), observed(False, "numerical", "No.")
    assert argued(good, bad).verdict == refuted(False, "exact", "No.").verdict == "undecided"
    assert all_of(good, bad).verdict == "fails"
    assert all_of(good, observed(True, "numerical", "Yes.")).method == "numerical"


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: observed(0.3, "exact", ""),
        lambda: observed(a > 0, "exact", ""),
        lambda: observed(True, "guess", ""),
        lambda: prove(a == b),
        lambda: prove(sp.exp(a) > 0),
        lambda: agrees(0.1, [0.1]),
        lambda: agrees([1, 2], ["1"]),
        lambda: identity([a, b], [a]),
        lambda: identity(0.1 * a, a / 10 + b),
        lambda: all_of(),
        lambda: Claims().record("id", "", "", True),
        lambda: Claims().record("id", "", "", identity(a, a), true="Yes."),
    ],
)
def test_what_is_no_computed_check_is_refused(mistake):
    with pytest.raises(InputError):
        mistake()


def test_the_ledger_keeps_only_words_that_match_the_verdict(tmp_path, monkeypatch):
    monkeypatch.setenv("ECOEPI_OUT", str(tmp_path / "paper"))
    monkeypatch.setenv("ECOEPI_FIGURES", str(tmp_path))
    claims = Claims()
    claims.record("one", "Here", "It is so.", identity(a, a), holds="Indeed.")
    claims.record("two", "There", "It is too.", identity(a, 2 * a), holds="Indeed.")
    claims.save()
    first, second = json.loads((tmp_path / "paper" / "claims.json").read_text(encoding="utf-8"))
    assert first == {
        "id": "one",
        "where": "Here",
        "claim": "It is so.",
        "verdict": "holds",
        "method": "symbolic",
        "finding": "Indeed.",
    }
    assert second["verdict"] == "fails" and "Indeed" not in second["finding"]
    assert [claim.verdict for claim in Claims.load("paper")] == ["holds", "fails"]
    with pytest.raises(InputError, match="ecoepi figures other"):
        Claims.load("other")


def test_a_counterexample_to_an_identity_gives_both_sides_as_numbers():
    assert "derived value is $2$, the printed one $3$" in identity(a / b + x, a / b + 2 * x).detail
