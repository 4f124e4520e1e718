"""Solutions beside closed forms, published values and a plain integration by another method."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.special import expit, lambertw

from ecoepi_utils import ComputationError, InputError, load_model, simulate
from ecoepi_utils.numerics import backends
from ecoepi_utils.numerics.charts import chart_of

PAPERS = ["crowley_martin", "external_infection", "holling_iv", "ratio_dependent", "leslie_gower"]
LN10 = np.log(10)

both = pytest.mark.usefixtures("either_backend")


def plainly(model, start, t):
    field = sp.lambdify([sp.Dummy(), model.variables], list(model.at_values(model.field)), dummify=True)
    return solve_ivp(field, (0, t[-1]), start, "DOP853", t, rtol=1e-12, atol=1e-100).y.T


@both
@pytest.mark.parametrize("paper", PAPERS)
def test_random_values_agree_with_runge_kutta_on_the_populations(paper):
    model, random = load_model(paper), np.random.default_rng(1)
    for _ in range(3):
        changed = model.with_values({k: float(v) * random.uniform(0.7, 1.4) for k, v in model.values.items()})
        start = model.point(model.start) * random.uniform(0.2, 3, 3)
        run = simulate(changed, start, 20, points=21)
        np.testing.assert_allclose(run.states, plainly(changed, start, run.t), rtol=1e-7)


def test_the_back_ends_agree_through_dips_far_below_the_smallest_float():
    pytest.importorskip("heyoka")
    model = load_model("ratio_dependent", "eq35")
    taylor, lsoda = (simulate(model, [0.75] * 3, 60_000, backend=name) for name in backends.BACKENDS)
    assert taylor.log10.min() < -1000
    np.testing.assert_allclose(taylor.log10, lsoda.log10, atol=1e-3)


@both
@pytest.mark.parametrize("depth", [20, 30, 200, 300])
def test_logistic_growth_recovers_on_time(system, depth):
    run = simulate(system({"x": "x*(1 - x)"}), [10.0**-depth], depth * LN10 + 5, points=7)
    np.testing.assert_allclose(run["x"], expit(run.t - depth * LN10), rtol=1e-8)


@both
def test_a_dip_that_turns_slowly_is_not_leapt_over(system):
    # With s = t, log x is a parabola in the dip. Afterwards x follows g - g'/g, where g = 2t - 400.
    run = simulate(system({"x": "x*(2*s - 400 - x)", "s": "1"}), [1e-3, 0], 420, points=22)
    assert run.log10[10, 0] == pytest.approx(-(200**2) / LN10 - 3, abs=1e-3)
    assert run.final["x"] == pytest.approx(440 - 1 / 220, rel=1e-8)


@both
def test_a_ratio_of_two_vanishing_populations_keeps_its_value(system):
    model = system({"y": "-y*z/(y + z) - y", "z": "y*z/(y + z) - z"})
    run = simulate(model, [0.5, 0.5], 2000, points=5)
    # The sum is exp(-t), and the share of z is logistic.
    expected = -run.t[:, None] - np.logaddexp(0, np.outer(run.t, [1, -1]))
    np.testing.assert_allclose(run.log10 * LN10, expected, atol=1e-6)


@both
@pytest.mark.parametrize(
    ("equation", "start", "until", "logarithm"),
    [
        ("-x*log(x)", 1e-100, 5, -100 * LN10 * np.exp(-5)),
        ("-(1 - exp(-2*x))", 1, 500, np.log(np.expm1(2) / 2) - 1000),
        ("1/(1 + x) - 1", 1, 900, 1 - 900),
        ("-x/(1 + x)", 1, 3, np.log(lambertw(np.exp(-2)).real)),
        ("-x^1.5", 1, 10, -2 * np.log(6)),
        ("x^0.734567", 1, 2, np.log(1 + 2 * 0.265433) / 0.265433),
        ("(1 + x)*log(1 + x)", 1e-250, 500, 500 - 250 * LN10),
        ("2^(-x)", 0, 3, np.log(np.log2(1 + 3 * np.log(2)))),
    ],
)
def test_closed_forms_in_one_variable(system, equation, start, until, logarithm):
    run = simulate(system({"x": equation}), [start], until)
    assert run.log10[-1, 0] * LN10 == pytest.approx(logarithm, abs=1e-7)


@both
def test_zero_stays_zero_unless_something_flows_in():
    model = load_model("external_infection")
    run = simulate(model, [10, 0, 0], 5, points=11)
    assert (run["Y"] == 0).all() and (run.log10[:, 2] == -np.inf).all() and run["I"][0] == 0
    np.testing.assert_allclose(run.states, plainly(model, [10, 1e-30, 0], run.t), rtol=1e-8, atol=1e-20)
    assert (simulate(model.with_values({"C": 0}), [10, 0, 1], 5000)["I"] == 0).all()
    assert (simulate(model, [0, 0, 0], 5).states == 0).all()


@both
def test_an_inflow_reaches_the_end_of_a_chain_of_eight(system):
    equations = {"x0": "-x0"} | {f"x{i}": f"x{i - 1} - x{i}" for i in range(1, 8)}
    run = simulate(system(equations), [1] + [0] * 7, 4, points=5)
    poisson = run.t[:, None] ** np.arange(8) * np.exp(-run.t[:, None]) / np.cumprod([1, *range(1, 8)])
    np.testing.assert_allclose(run.states, poisson, rtol=1e-8)


@both
def test_a_variable_that_really_crosses_zero_does(system):
    run = simulate(system({"x": "-1", "y": "x"}), [1, 0], 3, points=31)
    np.testing.assert_allclose(run.states.T, [1 - run.t, run.t - run.t**2 / 2], atol=1e-8)
    assert np.isnan(run.log10[-1]).all()


@both
def test_a_square_root_brings_extinction_in_finite_time(system):
    run = simulate(system({"x": "-sqrt(x)", "y": "-y"}), [1, 1], 3, points=8)
    np.testing.assert_allclose(run.states.T, [np.maximum(1 - run.t / 2, 0) ** 2, np.exp(-run.t)], rtol=1e-8)


@both
def test_robertsons_stiff_reactions(system):
    model = system({"a": "-0.04*a + 1e4*b*c", "b": "0.04*a - 1e4*b*c - 3e7*b^2", "c": "3e7*b^2"})
    field = sp.lambdify([sp.Dummy(), model.variables], list(model.equations))
    radau = solve_ivp(field, (0, 1e5), [1, 0, 0], "Radau", rtol=1e-9, atol=1e-16).y[:, -1]
    np.testing.assert_allclose(simulate(model, [1, 0, 0], 1e5).states[-1], radau, rtol=1e-7)


@both
@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ("x^2", "blows up.* t = 1\\."),
        ("x", "blows up.* t = 710"),
        ("1/(2 - x)", "ends at t = 0.5, where x = 2"),
    ],
)
def test_a_solution_that_ends_says_when(system, equation, message):
    with pytest.raises(ComputationError, match=message + ".*`until`"):
        simulate(system({"x": equation}), [1], 1000)


@both
def test_the_step_limit_names_its_setting(system):
    with pytest.raises(ComputationError, match="max_steps"):
        simulate(system({"x": "x*(1 - y)", "y": "y*(x - 1)"}), [2, 1], 1e9, max_steps=25_000)


@both
def test_names_do_not_reach_generated_code(system):
    model = system(
        {"u1": "-lambda*u1", "pace": "-math*pace", "p0": "-u0*p0"}, **{"lambda": 1, "math": 2, "u0": 3}
    )
    np.testing.assert_allclose(simulate(model, [1, 1, 1], 1).states[-1], np.exp([-1, -2, -3]), rtol=1e-9)


def test_every_run_of_a_batch_arrives_whatever_its_span(system):
    spans = np.random.default_rng(4).uniform(0, 3, 4000)
    chart, u, p = chart_of(system({"x": "x*(1 - x)"})), np.full((4000, 1), -1.0), np.empty((4000, 0))
    ends = backends.advance(backends.default_backend(), chart, u, p, spans, 1e-12, 1000)
    np.testing.assert_allclose(np.exp(ends[:, 0, 0]), 1 / (1 + np.expm1(1) * np.exp(-spans)), rtol=1e-9)


def test_new_values_need_no_new_compilation(system):
    pytest.importorskip("heyoka")
    from ecoepi_utils.numerics.taylor import _compiled

    model, before = system({"x": "-k*x^2"}, k=1), _compiled.cache_info().misses
    for k in (1, 2, "1/3"):
        end = simulate(model.with_values({"k": k}), [1], 1, backend="heyoka").final["x"]
        assert end == pytest.approx(1 / (1 + float(sp.Rational(k))))
    assert _compiled.cache_info().misses == before + 1


@pytest.mark.parametrize(
    "setting",
    [
        {"until": 0},
        {"until": np.inf},
        {"until": "soon"},
        {"points": 1},
        {"points": 2.5},
        {"tolerance": 0},
        {"backend": "euler"},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        simulate(load_model("crowley_martin"), **setting)


def test_without_heyoka_scipy_is_the_default(monkeypatch):
    monkeypatch.delenv("ECOEPI_BACKEND", raising=False)
    monkeypatch.setattr(backends, "_has_heyoka", lambda: False)
    assert backends.default_backend() == "scipy"
    with pytest.raises(InputError, match="not installed"):
        simulate(load_model("crowley_martin"), backend="heyoka")
