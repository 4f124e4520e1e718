"""A mistake gets one message with the file, the line, the cause and the mend."""

import warnings

import pytest

from ecoepi_utils import InputError, load_model
from ecoepi_utils.models.expression import read_assignments

GOOD = """\
equations:
  x: r*x*(1 - x) - alpha*x*y/(x + y)
  y: x*y - y
parameters:
  r: 1
  alpha: 0.5
start:
  x: 1
  y: 2
sets:
  enriched: {r: 2}
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("alpha*x", "alpah*x", 2, "unknown name 'alpah'. Did you mean 'alpha'?"),
        ("r*x", "R*x", 2, "Did you mean 'r'?"),
        ("x*y - y", "2x - y", 3, "write 2*x"),
        ("r*x*(1 - x)", "r(1-x)", 2, "write r*(...)"),
        ("x*y - y", "xy - y", 3, "as in x*y"),
        ("x*y - y", "x y - y", 3, "write x*y"),
        ("x*y - y", "(x - 1)(y)", 3, "a * is missing"),
        ("alpha*x*y", "αxy", 2, "as in alpha*x*y"),
        ("x*y - y", "e^(-x)", 3, "write exp(...)"),
        ("x*y - y", "sin(x)", 3, "The functions are exp"),
        ("x*y - y", "t*y", 3, "cannot depend on time"),
        ("x*y - y", "x*y -", 3, "ends where a number"),
        ("x*y - y", "", 3, "is missing"),
        ("x*y - y", "y/(r - 1)", 3, "divides by zero"),
        ("x*y - y", "y*(-r)^0.3", 3, "not real"),
        ("x*y - y", "0,5*y", 3, "write 0.5"),
        ("0.5", "0,5", 6, "decimal comma: write 0.5"),
        ("0.5", "1,000", 6, "write 1.000, or 1000"),
        ("{r: 2}", "{r: 2,5}", 11, "decimal comma: write 2.5"),
        ("{r: 2}", "{r:2}", 11, "write 'r: 2'"),
        ("{r: 2}", "{r = 2}", 11, "write 'r: 2'"),
        ("{r: 2}", "{r: 2\nuntil: 3", 11, "brackets"),
        ("{r: 2}", "{alfa: 2}", 11, "Did you mean 'alpha'?"),
        ("0.5", "2*r", 6, "A value is a number"),
        ("0.5", "x + y", 6, "write the formula, in brackets, wherever"),
        ("0.5", "0.5 per day", 6, "with no unit"),
        ("0.5", "0.5/day", 6, "with no unit"),
        ("start:", "initial:", 7, "Did you mean 'start'?"),
        ("start:", "initial_conditions:", 7, "Did you mean 'start'?"),
        ("x*y - y", "r√y", 3, "a * is missing between 'r' and 'sqrt'"),
        ("x*y - y", "√xy", 3, "as in x*y"),
        ("  x: 1\n  y: 2", "  x = 1\n  y = 2", 8, "in place of each ="),
        ("  x: 1\n  y: 2", "  - x: 1\n  - y: 2", 8, "remove the dashes"),
        ("0.5", ".nan", 6, "'.nan'"),
        ("0.5", "inf", 6, "not a number"),
        ("0.5", "[1, 2]", 6, "a single value"),
        ("  alpha: 0.5", "  alpha: 0.5\n  r: 3", 7, "'r' is repeated; it is also on line 5"),
        ("  alpha: 0.5", "  alpha: 0.5\n  α: 3", 7, "'alpha' is repeated"),
        ("  y: x*y - y", "  y: x*y - y\n  dy/dt: y", 4, "'y' is repeated"),
        ("sets:", "parameters:", 10, "'parameters' is repeated"),
        ("parameters:", "paramters:", 4, "Did you mean 'parameters'?"),
        ("equations:", "Equations:", 1, "Did you mean 'equations'?"),
        ("  r: 1", "  r: 1\n  x: 1", 6, "both a variable and a parameter"),
        ("  y: x*y - y", "  y' = x*y - y", 3, "'name: value'"),
        ("  y: x*y - y", "     y: x*y - y", 3, "indentation"),
        ("(1 - x)", "(1 - x", 2, "unbalanced brackets"),
        ("(1 - x)", "(1 - x))", 2, "unbalanced brackets"),
        ("(1 - x)", "(1 - x]", 2, "unbalanced brackets"),
        ("  y: 2", "  y: -2", 9, "negative"),
        ("  x: 1\n  y: 2", "  x: 0\n  y: 0", 8, "zeroes a denominator"),
        ("x*y - y", "sqrt(1 - y)", 8, "root or logarithm of a negative"),
        ("  y: 2\n", "", 8, "lacks a value for y"),
        ("sets:", "until: 0\nsets:", 10, "later time"),
        ("sets:", "format: 2\nsets:", 10, "newer"),
        ("sets:", 'name: "\\e[2J"\nsets:', 10, "not text"),
        ("sets:", "name: a\x01\nsets:", 10, "U+0001"),
        ("sets:", "name: SIR: a model\nsets:", 10, "in quotes"),
        (GOOD, "", 1, "empty"),
        (GOOD, "---\n# nothing yet\n", 1, "empty"),
        (GOOD, "equations: {x: -x}", 1, "'parameters' is missing"),
    ],
)
def test_a_mistake_is_placed_and_explained(read, old, new, line, words):
    assert old in GOOD
    with pytest.raises(InputError) as caught:
        read(GOOD.replace(old, new))
    message = str(caught.value)
    assert f"model.yaml, line {line}: " in message and words in message and "\n" not in message


def test_an_unknown_set_suggests_the_nearest(read):
    with pytest.raises(
        InputError, match="model.yaml, line 11: unknown set 'enrich'. Did you mean 'enriched'"
    ):
        read(GOOD, "enrich")


def test_an_unknown_model_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'leslie_gower'"):
        load_model("lesley_gower")


def test_an_unused_parameter_gets_a_warning(read):
    with pytest.warns(UserWarning, match="model.yaml, line 6: no equation uses the parameter 'K'"):
        assert read(GOOD.replace("  r: 1", "  r: 1\n  K: 3")).values["K"] == 3


@pytest.mark.parametrize(
    ("text", "words"), [("x=1,5", "write 1.5"), ("x", "NAME=VALUE"), ("x=1,x=2", "twice"), ("x=", "missing")]
)
def test_a_bad_assignment_is_explained(text, words):
    with pytest.raises(InputError, match=words):
        read_assignments(text)


@pytest.mark.parametrize(
    "formula",
    ["__import__('os').mkdir('ran')", "x.__class__", "!!python/object/apply:os.mkdir [ran]", "eval(x)"],
)
def test_code_in_a_file_is_refused_and_not_run(read, tmp_path, monkeypatch, formula):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="line 3"):
        read(GOOD.replace("x*y - y", formula))
    assert not (tmp_path / "ran").exists()


NESTED_ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * 200_001, "200000 bytes"),
        ("a: " + "[" * 5000, "nest 20 deep"),
        (NESTED_ALIASES, "20000 values"),
        ("a: &a 1\nb: [" + "*a, " * 201 + "]", "200 aliases"),
        ("sets: &a {<<: *a}", "inside what it names"),
        ('name: "\\U99999999"', "out of range"),
        (
            "equations: {" + "".join(f"x{n}: 1, " for n in range(31)) + "}\nparameters: {}",
            "1 to 30 equations",
        ),
        (GOOD + "scenarios: {a: {start: [" + "{x: 1, y: 1}, " * 501 + "]}}", "500 starts"),
    ],
    ids=lambda value: value[:16],
)
def test_a_file_past_a_limit_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("x+" * 2500 + "x", "5000 characters"),
        ("(" * 41 + "x" + ")" * 41, "nest more than 40"),
        ("9^9^9", "exponent"),
        ("x^101", "exponent"),
        ("2^(x + 1e9)", "exponent"),
        ("((x + 1)^50)^50", "degree 100"),
        ("(x + 1)^60*(y + 1)^60", "degree"),
        ("(x + y + r + alpha + 1)^100", "terms"),
        ("1e999999999", "digits"),
        ("1e900*1e900", "digits"),
        ("1e400*x", "1e308"),
        ("exp(exp(exp(exp(9))))", "exponent"),
        ("exp(exp(exp(exp(exp(r)))))", "exponent"),
        ("exp(x + 1e9*log(10))", "exponent"),
        ("(r + 9)^(r*1e9)", "exponent"),
        ("y^y^y^y^y^y^y", "too large"),
    ],
    ids=lambda value: value[:24],
)
def test_a_formula_past_a_limit_is_refused(read, formula, words):
    with pytest.raises(InputError, match=words):
        read(GOOD.replace("x*y - y", formula))


def test_a_total_typed_among_the_equations_gets_a_warning_unless_its_key_is_a_derivative(read):
    text = "equations:\n  S: -S*I/N\n  I: S*I/N - I\n  N: S + I\nparameters: {}\n"
    with pytest.warns(UserWarning, match=r"line 4: this is read as dN/dt = S \+ I"):
        read(text)
    with warnings.catch_warnings(action="error"):
        assert read(text.replace("N:", "dN/dt:")).names == ("S", "I", "N")


def test_a_file_named_without_its_ending_is_suggested(tmp_path):
    (tmp_path / "sir.yaml").write_text(GOOD)
    with pytest.raises(InputError, match=r"Did you mean '.*sir\.yaml'"):
        load_model(tmp_path / "sir")
