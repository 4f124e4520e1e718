"""Seeded properties of the reader."""

import contextlib
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from matplotlib.mathtext import MathTextParser

from ecoepi_utils import InputError
from ecoepi_utils.models.expression import read_assignments, read_expression, read_number
from ecoepi_utils.models.notation import typeset

NAMES = ("S", "I", "lambda", "on", "x_1")
FILE = "name: m\nequations:\n  S: -on*S*I\n  I: on*S*I - I^2\nparameters: {on: 0.5}\nstart: {S: 1, I: 2}\n"
PIECES = [*NAMES, *"+-*/^()[] .,e0129−×²β", "**", "exp(", "log(", "sqrt(", "1e9", "(t)", "0.37"]
YAML_PIECES = [*":-{}[]&*!|>'\"#%@?,\n\t\\ 0", "\n  ", ": ", "&a ", "*a", "<<", "sets", "roles", "scenarios"]


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def combine(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(lambda pair: pair[0] + pair[1]),
        pairs.map(lambda pair: pair[0] - pair[1]),
        pairs.map(lambda pair: pair[0] * pair[1]),
        pairs.map(lambda pair: pair[0] / pair[1]),
        st.tuples(parts, st.sampled_from([-2, 2, 3, sp.Rational(1, 2), sp.Rational(2, 3)])).map(
            lambda p: p[0] ** p[1]
        ),
        st.sampled_from(NAMES).map(lambda name: sp.exp(-sp.Symbol(name)) + sp.log(sp.Symbol(name))),
    )


EXPRESSIONS = st.recursive(
    st.sampled_from(NAMES).map(sp.Symbol) | st.fractions(1, 9, max_denominator=12).map(sp.Rational),
    combine,
    max_leaves=8,
)


@seeded(200)
@given(EXPRESSIONS, st.booleans())
def test_a_printed_formula_reads_back_equal(expression, pasted):
    assume(not expression.has(sp.zoo, sp.nan, sp.I))
    assume(not any(power.base.is_negative for power in expression.atoms(sp.Pow)))
    text = str(expression)
    if pasted:
        text = text.replace("**", "^").replace("*", "·").replace("-", "−").replace("lambda", "λ")
    again = read_expression(text, NAMES)
    # SymPy multiplies 2*(a + b) out or not by the order of the factors, so the trees may differ.
    point = {sp.Symbol(name): sp.Float(1.3 + index / 7, 40) for index, name in enumerate(NAMES)}
    assert again == expression or abs(complex((again - expression).xreplace(point))) < 1e-20


@seeded(200)
@given(st.floats(-1e300, 1e300, allow_subnormal=False), st.fractions())
def test_a_printed_number_reads_back_exactly(decimal, fraction):
    assert read_number(repr(decimal)) == Fraction(repr(decimal))
    assert read_assignments(f"a={fraction},b={decimal!r}") == {"a": fraction, "b": Fraction(repr(decimal))}


@seeded(1000)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_a_formula_or_an_input_error(text):
    with contextlib.suppress(InputError):
        read_assignments(text)
    with contextlib.suppress(InputError):
        assert {symbol.name for symbol in read_expression(text, NAMES).free_symbols} <= set(NAMES)


@seeded(40)
@given(EXPRESSIONS)
def test_a_typed_formula_is_typeset_as_valid_maths(expression):
    assume(not expression.has(sp.zoo, sp.nan, sp.I))
    assert MathTextParser("path").parse(f"${typeset(str(expression))}$").width > 0


@pytest.mark.filterwarnings("ignore::UserWarning")
@seeded(600)
@given(
    st.integers(0, len(FILE)),
    st.integers(0, 12),
    st.binary(max_size=6)
    | st.lists(st.sampled_from(PIECES + YAML_PIECES), max_size=5).map("".join).map(str.encode),
)
def test_a_damaged_file_is_a_model_or_a_message_that_names_it(read, at, lost, added):
    try:
        model = read(FILE[:at].encode() + added + FILE[at + lost :].encode())
    except InputError as error:
        assert "model.yaml" in str(error) and "\n" not in str(error)
    else:
        assert model.field.free_symbols <= {*model.variables, *model.parameters}
        assert "aligned" in model._repr_latex_()
