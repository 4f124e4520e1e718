"""Files as people write them give the model of a clean file."""

import codecs

import pytest
import sympy as sp

from ecoepi_utils import load_model
from ecoepi_utils.models.expression import read_assignments, read_expression

CLEAN = """\
equations:
  S: -beta*S*I + mu*(1 - S)
  I: beta*S*I - d1*I^2
parameters:
  beta: 0.5
  mu: 0.001
  d1: 8/3
"""
S, I, beta, mu, d1 = sp.symbols("S I beta mu d1")
GREEK = CLEAN.replace("beta", "β").replace("mu", "μ")


def assert_clean(model):
    assert model.variables == (S, I)
    assert sp.expand(
        model.field - sp.Matrix([mu - mu * S - beta * S * I, beta * S * I - d1 * I**2])
    ).is_zero_matrix
    assert model.values == {"beta": sp.Rational(1, 2), "mu": sp.Rational(1, 1000), "d1": sp.Rational(8, 3)}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  # note: 1,5\n\n"),
        ("\n  ", "\n\t"),
        ("\n  I", "\n\tI"),
        (CLEAN, f"```yaml\n{CLEAN}```\n"),
        (" ", "\u00a0"),
        (" - ", "\u2009−\u2009"),
        ("^", "**"),
        ("^2", "²"),
        ("beta", "β"),
        ("beta", "𝛽"),
        ("mu", "µ"),
        ("d1*", "d₁*"),
        ("-", "−"),
        ("-", "–"),
        ("*", "×"),
        ("*", " · "),
        ("*", "⋅"),
        ("-beta", "- beta"),
        ("(1 - S)", "[1 - S]"),
        ("beta*S*I - d1*I^2", "[beta*S - d1*I]*I"),
        ("beta*S*I - d1*I^2", "beta*S*I\n     - d1*I^2"),
        ("beta*S*I - d1*I^2", ">\n    beta*S*I\n    - d1*I^2"),
        ("*S*I", "*S(t)*I(t)"),
        ("0.5", ".5"),
        ("0.5", "+0.50"),
        ("0.5", "½"),
        ("0.5", "'0.5'"),
        ("0.5", '"1/2"'),
        ("0.5", "“0.5”"),
        ("0.001", "1e-3"),
        ("0.001", "1E−03"),
        ("0.001", "1×10⁻³"),
        ("0.001", "10^-3"),
        *[("  S:", f"  {key}:") for key in ("S'", "S′", "S’", "dS/dt", "dS / dt", "dS(t)/dt", "S'(t)", "Ṡ")],
        ("  S:", '  "d/dt S":'),
        ("equations", "---\nequations"),
    ],
)
def test_another_spelling_gives_the_same_model(read, old, new):
    assert old in CLEAN
    assert_clean(read(CLEAN.replace(old, new)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings_are_recognised(read, encoding):
    assert_clean(read(GREEK.replace("\n", "\r\n").encode(encoding)))


def test_one_stray_byte_does_not_garble_a_utf8_file(read):
    with pytest.warns(UserWarning, match="UTF-8 mixed with cp1252"):
        model = read(GREEK.encode() + b"name: caf\xe9")
    assert_clean(model)
    assert model.name == "café"


def test_a_doubled_byte_order_mark_and_a_dos_end_of_file_are_ignored(read):
    assert_clean(read(2 * codecs.BOM_UTF8 + GREEK.encode() + b"\x1a"))


@pytest.mark.filterwarnings("error")
def test_signs_in_a_windows_code_page_need_no_guess(read):
    text = CLEAN.replace("*S", "×S").replace("*I", "·I").replace("^2", "²").replace("mu", "µ")
    assert_clean(read(text.replace(" - ", " – ").encode("cp1252")))


@pytest.mark.parametrize("encoding", ["cp1253", "cp932", "cp936", "cp949", "cp950"])
def test_greek_names_survive_a_code_page_with_a_warning(read, encoding):
    with pytest.warns(UserWarning, match=f"read as {encoding}"):
        assert_clean(read(GREEK.encode(encoding)))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Modèle à deux espèces", "cp1252"),
        ("Räuber–Beute, größer", "cp1252"),
        ("Модель хищник и жертва", "cp1251"),
        ("Μοντέλο επιδημίας", "cp1253"),
        ("Wpływ drapieżników", "cp1250"),
        ("捕食者と被食者のモデル", "cp932"),
    ],
)
def test_descriptions_survive_a_code_page(read, name, encoding):
    with pytest.warns(UserWarning, match="not UTF-8"):
        assert read(f"name: {name}\n{CLEAN}".encode(encoding)).name == name


@pytest.mark.parametrize(
    "name", [*"SINEOQet", "on", "no", "null", "true", "lambda", "gamma", "pi", "if", "exp", "жертва"]
)
def test_any_identifier_is_an_ordinary_name(read, name):
    symbol, x = sp.symbols([name, "x"])
    assert read(f"equations:\n  x: {name}*x\nparameters:\n  {name}: 2").equations == (symbol * x,)
    assert read(f"equations:\n  {name}: x*{name}\nparameters: {{x: 2}}").variables == (symbol,)


def test_a_yml_file_is_found_by_path_and_by_name(tmp_path, monkeypatch):
    (tmp_path / "params").mkdir()
    (tmp_path / "params/sir.yml").write_text(CLEAN)
    monkeypatch.chdir(tmp_path)
    assert_clean(load_model("params/sir.yml"))
    assert_clean(load_model("sir"))


def test_a_set_can_extend_another_by_an_alias(read):
    model = read(CLEAN + "sets:\n  a: &a {beta: 2, mu: 3}\n  b: {<<: *a, mu: 4}\n", "b")
    assert model.values == {"beta": 2, "mu": 4, "d1": sp.Rational(8, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "beta=0.5,d1=0.001",
        "β = .5, d₁ = 1e−3,",
        "beta=1/2; d1='0.001'",
        "beta=“0.5” , d1=1×10⁻³",
        "β=.5 d1=.001",
    ],
)
def test_assignments_take_the_same_spellings(text):
    assert read_assignments(text) == {"beta": sp.Rational(1, 2), "d1": sp.Rational(1, 1000)}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1*4", 2),
        ("8/4/2", 1),
        ("8/4*2", 4),
        ("1-2-3", -4),
        ("2*-3", -6),
        ("√(9)", 3),
        ("6/sqrt(4)", 3),
    ],
)
def test_precedence_is_that_of_mathematics(text, value):
    assert read_expression(text, ()) == value


def test_a_fitted_exponent_of_many_digits_is_usable(read):
    model = read(
        "equations: {x: x*(1 - (x/K)^theta)}\nparameters: {K: 1500, theta: 0.734567131}\nstart: {x: 1500}"
    )
    rate = model.at_values(model.equations[0]).subs(sp.Symbol("x"), 300.0)
    assert float(rate) == pytest.approx(300 * (1 - 0.2**0.734567131), rel=1e-13)


@pytest.mark.parametrize("root", ["√x*y", "√ x·y", "y*√x(t)", "√(x)*y", "√4*√x*y/2"])
def test_a_root_sign_covers_the_name_or_number_after_it(read, root):
    model = read(f"equations:\n  x: {root}\n  y: -y\nparameters: {{}}\n")
    assert model.equations[0].subs({"x": 9, "y": 5}) == 15


def test_a_start_may_be_keyed_as_the_value_at_time_zero(read):
    model = read("equations: {S: -S*I, I: S*I}\nparameters: {}\nstart: {S(0): 9, I(0): 1}\n")
    assert model.start == {"S": 9, "I": 1}
