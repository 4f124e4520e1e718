"""Every id must get values in the regime that the questions describe, now and in every later release.

There are finitely many variants, so each is tried. The conditions are derived by hand.
"""

import hashlib
import itertools
import shutil
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from ecoepi_utils import InputError, load_model, sweep
from ecoepi_utils.course.student import my_model
from ecoepi_utils.course.variants import read_variants


@pytest.fixture
def variants(masters_folder):
    return lambda name: read_variants(masters_folder / f"{name}.values.yaml")


@pytest.fixture
def every(masters_folder, variants):
    """Return the model, and its parameters as arrays of fractions with one entry for each variant."""

    def enumerate_values(name):
        model, choices = load_model(masters_folder / f"{name}.yaml"), variants(name).choices
        options = {key: choices.get(key, [str(value)]) for key, value in model.values.items()}
        table = np.array(list(itertools.product(*([Fraction(x) for x in row] for row in options.values()))))
        assert len(table) >= 200
        return model, SimpleNamespace(**dict(zip(options, table.T, strict=True)))

    return enumerate_values


def ends(model, values, start, until):
    """Run every variant from its own start, and return the final states by variable."""
    size = len(values.K if hasattr(values, "K") else values.B)
    columns = {**vars(values), **dict(zip(model.names, start, strict=True))}
    columns = {key: np.broadcast_to(np.array(column, dtype=float), size) for key, column in columns.items()}
    return sweep(model, columns, start=[1, 1, 1], until=until).final.T


def real(*arrays):
    return [np.array(array, dtype=float) for array in arrays]


def test_the_draw_is_sha256_of_assignment_id_and_parameter(variants):
    number = int(hashlib.sha256(b"a1_invasion\nada\nmu").hexdigest(), 16)
    assert variants("a1_invasion").draw("ada")["mu"] == ["0.42", "0.44", "0.46", "0.48"][number % 4]


@pytest.mark.parametrize(
    ("assignment", "student", "values"),
    [
        ("a1_invasion", "ada", "r=0.8 K=70 mu=0.48 a=92 h=42.5"),
        ("a1_invasion", "s1234567", "r=1.2 K=70 mu=0.46 a=92 h=43"),
        ("a1_invasion", "Zoë O'Neil", "r=1 K=68 mu=0.42 a=91 h=42"),
        ("a2_hopf", "ada", "B=6.5 beta=0.02 mu=0.4 b=0.05 d=0.26"),
        ("a2_hopf", "s1234567", "B=6.5 beta=0.019 mu=0.36 b=0.048 d=0.24"),
        ("a2_hopf", "Zoë O'Neil", "B=7.5 beta=0.021 mu=0.42 b=0.048 d=0.24"),
        ("a3_lyapunov", "ada", "K=110 beta=0.016 C=0.55 mu=0.5 d=0.22"),
        ("a3_lyapunov", "s1234567", "K=120 beta=0.018 C=0.5 mu=0.5 d=0.2"),
        ("a3_lyapunov", "Zoë O'Neil", "K=110 beta=0.022 C=0.5 mu=0.4 d=0.2"),
        ("a4_bistability", "ada", "K=100 c=0.35 s=0.5 k=36 m=0.5"),
        ("a4_bistability", "s1234567", "K=110 c=0.37 s=0.3 k=40 m=0.4"),
        ("a4_bistability", "Zoë O'Neil", "K=105 c=0.37 s=0.4 k=38 m=0.3"),
        ("a5_simulation", "ada", "K=22 e=0.48 d=0.19 m=0.55 v=0.05"),
        ("a5_simulation", "s1234567", "K=26 e=0.5 d=0.19 m=0.55 v=0.04"),
        ("a5_simulation", "Zoë O'Neil", "K=24 e=0.5 d=0.18 m=0.55 v=0.04"),
        ("a6_referee", "ada", "K=440 beta=0.02 mu=0.16 d=0.4"),
        ("a6_referee", "s1234567", "K=440 beta=0.02 mu=0.2 d=0.39"),
        ("a6_referee", "Zoë O'Neil", "K=440 beta=0.021 mu=0.16 d=0.42"),
    ],
)
def test_handed_out_values_never_change(variants, assignment, student, values):
    assert " ".join(f"{k}={v}" for k, v in variants(assignment).draw(student).items()) == values


def test_an_id_may_be_typed_in_any_case_spacing_or_unicode_form(variants):
    draw = variants("a5_simulation").draw
    assert draw("Zo\u00eb O'Neil") == draw("  zoe\u0308  o'neil ") != draw("Zoe O'Neil")


def test_a_class_gets_many_different_variants(variants, name):
    drawn = {tuple(variants(name).draw(f"s{number:04}").values()) for number in range(40)}
    assert len(drawn) >= 32


@pytest.mark.parametrize("typed", ["", "  ", 12345, None])
def test_a_missing_id_is_refused(desk, typed):
    with pytest.raises(InputError, match="student_id"):
        desk("a1_invasion", typed)


def test_a_notebook_without_its_files_says_so(desk):
    with pytest.raises(InputError, match="Keep the notebook beside"):
        desk("a7_unknown", "ada")


def test_in_marking_the_folder_gives_the_id(desk, tmp_path, monkeypatch):
    ada = desk("a1_invasion", "ada")["model"]
    assert desk("a1_invasion", "grace")["model"].values != ada.values
    folder = tmp_path / "autograded" / "ada" / "a1_invasion"
    folder.mkdir(parents=True)
    for file in tmp_path.glob("*.yaml"):
        shutil.copy(file, folder)
    monkeypatch.chdir(folder)
    assert my_model("a1_invasion").values == ada.values


def test_the_disease_lets_in_a_predator_that_then_removes_it(every):
    model, v = every("a1_invasion")

    def rate(S):
        return v.e * v.a * S / (v.h**2 + S**2) - v.d

    assert all(v.beta * v.K > v.mu) and all(rate(v.K) < 0) and all(rate(v.mu / v.beta) > 0)
    half, h = real(v.e * v.a / v.d / 2, v.h)
    S, I, P = ends(model, v, (v.K, 1, 0.5), 2000)
    assert np.allclose(S, half - np.sqrt(half**2 - h**2), rtol=1e-3) and all(I < 1e-9) and all(P > 1)
    assert all(ends(model, v, (v.K, 0, 0.5), 600)[2] < 0.1)


def test_the_lake_is_steady_and_only_the_last_condition_fails_at_13(every):
    model, v = every("a2_hopf")
    I = v.d / (v.e * v.a - v.b * v.d)
    p = v.delta + v.beta * I

    def hurwitz(B):
        surplus = v.beta * B / p - v.mu
        g, mn = surplus * v.b * I / (1 + v.b * I), v.d * surplus / (1 + v.b * I)
        second = v.beta**2 * B * I / p + mn - p * g
        return p - g, second, p * mn, (p - g) * second - p * mn

    assert all(all(condition > 0) for condition in hurwitz(v.B))
    *coefficients, last = hurwitz(13)
    assert all(all(coefficient > 0) for coefficient in coefficients)
    assert all(last < -0.01) and all(last > -0.1)
    # A concave quadratic: the Hopf point is its larger root, and its only one between B and 13.
    low, middle, high = real(*(hurwitz(B)[3] for B in (-1, 0, 1)))
    a, b = (low + high) / 2 - middle, (high - low) / 2
    assert all(a < 0)
    hopf = (-b - np.sqrt(b**2 - 4 * a * middle)) / (2 * a)
    period = 2 * np.pi / np.sqrt(real(hurwitz(hopf)[1])[0])
    assert all(period > 5) and all(period < 30)
    # Supercritical: just before the point even a large disturbance dies away.
    v.B = 0.97 * hopf
    start = (v.B / p, 2 * I, (v.beta * v.B / p - v.mu) * (1 + v.b * I) / v.a)
    assert ends(model, v, start, 2500)[1] == pytest.approx(real(I)[0], rel=0.01)


def test_the_herons_persist_and_the_biomass_function_can_rise(every):
    _, v = every("a3_lyapunov")
    Is = v.d / (v.e * v.a)
    Ss = v.K * (1 - (v.beta * Is + v.C) / v.r)
    loss = (v.beta + v.C / Is) * Ss
    assert all(Ss > 0) and all(Ss < v.K / 2) and all(loss > v.mu)
    S, I = Fraction(1, 100), 1
    assert all(
        (S - Ss) * (v.r * (1 - S / v.K) - v.beta * I - v.C) + (I - Is) * ((v.beta + v.C / I) * S - loss) > 0
    )


def test_the_island_is_bistable_and_the_virus_rescues_the_birds(every):
    model, v = every("a4_bistability")
    P, Q = v.h - v.K + v.c * v.K / v.r, v.K * (v.c * v.k / v.r - v.h)
    assert all(P < 0) and all(Q > 0) and all(P**2 > 4 * Q)
    assert all(v.theta > v.c * v.m / (v.r * v.h)) and all(v.theta > v.m / v.k)
    P, Q = real(P, Q)
    low, high = ((-P + sign * np.sqrt(P**2 - 4 * Q)) / 2 for sign in (-1, 1))
    # The marking bisects between 0 and 30, and the threshold must not be mistaken for the saddle.
    assert all(low > 1) and all(low < 30)
    assert ends(model, v, (0.97 * low, v.k, 0), 1000)[0] == pytest.approx(high, rel=1e-4)
    assert all(ends(model, v, (0.3 * low, v.k, 0), 1000)[0] < 1e-6)
    rescued = ends(model, v, (0.01, v.k, 1), 300)
    assert ends(model, v, (rescued[0], rescued[1], 0), 1000)[0] == pytest.approx(high, rel=1e-4)


def test_the_prey_dip_deeply_while_nearly_all_predators_are_sick(every):
    model, v = every("a5_simulation")
    x = v.d / (v.e - v.d)
    # At 0.95 of the Hopf value: a focus, on which Euler's method fails at a step below 1.
    trace, det = -v.d / (19 * v.e), v.d * (1 - x / (Fraction(19, 20) * (1 + 2 * x))) / (1 + x)
    assert all(trace**2 < 4 * det) and all(-trace < det)
    assert all(ends(model, v, (v.K, 0.9, 0.1), 24)[0] < 1e-19)
    x, y, z = ends(model, v, (v.K, 0.9, 0.1), 60)
    assert all(x < 0.01) and all(z > 1e-8) and all(z < 1e-2) and all(y < z / 100)


def test_the_manuscript_is_wrong_where_it_should_be(every):
    model, v = every("a6_referee")

    def inside(f):
        S = (
            v.K
            * (v.r * f * v.b - v.beta * v.d + v.a * f * v.mu)
            / (v.r * f * v.b + v.a * v.beta * v.K * (f - v.e))
        )
        return S, (v.d - v.e * v.a * S) / (f * v.b), (v.beta * S - v.mu) / v.b

    assert all(v.f > v.e) and all(v.b > v.a) and all(v.e * v.a * v.K > v.d)
    assert all(all(level > 0) for f in (Fraction(1, 4), v.f, Fraction(4, 5)) for level in inside(f))
    S, I, P = inside(v.f)
    assert all(
        v.r / v.K * (v.beta**2 * S * I + v.e * v.a**2 * S * P) < v.beta * v.a * v.b * (v.f - v.e) * I * P
    )
    for until in (10, 20, 30, 35, 37, 39, 40):
        moved = ends(model, v, (1.001 * S, I, P), until) / np.array(real(S, I, P)) - 1
        assert abs(moved).max() < 0.02
