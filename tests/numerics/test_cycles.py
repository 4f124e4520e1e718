"""Single cycles, against closed forms, Liouville's formula and plain integration."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from ecoepi_utils import ComputationError, InputError, find_cycle, load_model, simulate
from ecoepi_utils.numerics.floquet import log_eigenvalues

# About (2, 2), in polar form: r' = s r (a - r^2) and angle' = w. The cycle has radius sqrt(a), period 2 pi/w
# and the multiplier exp(-2 s a T).
R2 = "((x - 2)^2 + (y - 2)^2)"
CIRCLE = {"x": f"s*(x - 2)*(a - {R2}) - w*(y - 2)", "y": f"s*(y - 2)*(a - {R2}) + w*(x - 2)"}
VALUES = {"s": 1, "a": 1, "w": 1}
TURN = 2 * np.pi


@pytest.fixture(params=["heyoka", "scipy"])
def either(request, monkeypatch):
    pytest.importorskip(request.param)
    monkeypatch.setenv("ECOEPI_BACKEND", request.param)


@pytest.fixture
def build(tmp_path):
    def build(equations, values):
        (tmp_path / "model.yaml").write_text(f"equations: {equations}\nparameters: {values}\n")
        return load_model(tmp_path / "model.yaml")

    return build


@pytest.mark.parametrize("s", [0.01, 1, 100, -0.1, -10])
def test_a_circle_has_its_closed_form_whether_it_attracts_or_repels(either, build, s):
    cycle = find_cycle(build(CIRCLE, VALUES | {"s": s}), {"x": 2.7, "y": 2.68}, 6)
    assert cycle.period == pytest.approx(TURN, rel=1e-9)
    assert cycle.minimum == pytest.approx({"x": 1, "y": 1}, rel=1e-9)
    assert cycle.maximum == pytest.approx({"x": 3, "y": 3}, rel=1e-9)
    assert cycle.log_multipliers == pytest.approx(sorted([0, -2 * s * TURN], reverse=True), rel=1e-7)
    assert cycle.stability == ("stable" if s > 0 else "unstable")


def test_the_orbit_is_closed_and_finely_sampled(build):
    cycle = find_cycle(build(CIRCLE, VALUES), [3, 2], 6)
    assert (cycle.t[0], cycle.t[-1]) == (0, cycle.period) and (np.diff(cycle.t) > 0).all()
    assert (cycle.states[0] == cycle.states[-1]).all()
    assert np.hypot(cycle["x"] - 2, cycle["y"] - 2) == pytest.approx(1, abs=1e-9)
    assert np.linalg.norm(np.diff(cycle.states, axis=0), axis=1).max() < 0.05
    assert "period 6.28319, stable" in cycle._repr_markdown_()


@pytest.mark.parametrize("laps", [0.8, 2, 3, 7])
def test_a_rough_or_multiple_period_gives_the_least_period(build, laps):
    assert find_cycle(build(CIRCLE, VALUES), [3, 2], laps * TURN).period == pytest.approx(TURN, rel=1e-9)


def test_random_circles(build):
    model, random = build(CIRCLE, VALUES), np.random.default_rng(4)
    for _ in range(15):
        s, a, w = (
            random.choice([-1, 1]) * 10 ** random.uniform(-1, 1),
            *10 ** random.uniform([-4, -1], [0.5, 1]),
        )
        angle = random.uniform(0, TURN)
        start = 2 + 1.02 * np.sqrt(a) * np.array([np.cos(angle), np.sin(angle)])
        cycle = find_cycle(model.with_values({"s": s, "a": a, "w": w}), start, 1.05 * TURN / w)
        assert cycle.maximum["x"] - 2 == pytest.approx(np.sqrt(a), rel=1e-6)
        assert cycle.log_within == pytest.approx([-2 * s * a * TURN / w], rel=1e-5)


def test_multipliers_that_span_a_thousand_orders_of_magnitude(either, build):
    # The system is triangular: z and v follow the circle, and relax at their own rates.
    model = build(CIRCLE | {"z": "400*(x - z)", "v": "150*(z + y - v)"}, VALUES)
    cycle = find_cycle(model, [3, 2, 3, 5], 6.3)
    assert cycle.log_multipliers == pytest.approx(TURN * np.array([0, -2, -150, -400]), rel=1e-7)
    assert r"\times 10^{-1092}" in cycle._repr_markdown_()


def test_eigenvalues_of_a_long_product_keep_their_signs_and_angles():
    random = np.random.default_rng(1)
    block = np.diag([-(np.e**2), 0, 0, np.e**-3])
    block[1:3, 1:3] = [[np.cos(0.001), -np.sin(0.001)], [np.sin(0.001), np.cos(0.001)]]
    frames = np.linalg.qr(random.normal(size=(501, 4, 4)))[0]
    found = log_eigenvalues(np.roll(frames, -1, axis=0) @ block @ frames.mT)
    found[1:3] = sorted(found[1:3], key=np.imag)
    assert found == pytest.approx([1002 + np.pi * 1j, -0.501j, 0.501j, -1503], abs=1e-8)


@pytest.mark.parametrize("k", [1.9, 2.1, -300])
def test_a_cycle_in_a_face_is_stable_only_if_nothing_invades(either, build, k):
    # x averages 2 on the circle. That z flows back into y does not change the rate.
    equations = {"x": CIRCLE["x"], "y": CIRCLE["y"] + " + z - y*z/(y + z)", "z": "z*(x*y/(y + z) - k)"}
    cycle = find_cycle(build(equations, VALUES | {"k": k}), [3, 2, 0], 6)
    assert cycle.face == ("x", "y") and cycle.maximum["z"] == 0
    assert cycle.log_across == pytest.approx([(2 - k) * TURN], rel=1e-8)
    assert cycle.stable == (k > 2)


def test_two_absent_stages_invade_together(build):
    # Each stage alone declines. The matrix [[-1, 4], [1, -1]] has the eigenvalues 1 and -3.
    model = build(CIRCLE | {"E": "4*I - E + (x - 2)*E", "I": "E - I + (x - 2)*I"}, VALUES)
    cycle = find_cycle(model, [3, 2, 0, 0], 6)
    assert cycle.log_across == pytest.approx([TURN, -3 * TURN], rel=1e-8)
    assert cycle.unstable_dimension == 1


def test_a_field_with_no_derivative_across_the_face_leaves_stability_undefined(build):
    cycle = find_cycle(build(CIRCLE | {"z": "sqrt(z) - z"}, VALUES), [3, 2, 0], 6)
    assert cycle.stability == "undefined" and not cycle.stable


def test_a_variable_with_inflow_does_not_stay_absent(build):
    cycle = find_cycle(build(CIRCLE | {"z": "x - z"}, VALUES), [3, 2, 0], 6)
    assert cycle.maximum["z"] == pytest.approx(2 + np.sqrt(0.5), rel=1e-9)


@pytest.mark.parametrize(
    "start", [[2, 0.1], [1.99, 0.31], [0.5, 2.58], [0.01, 2.18], [1.9, 1.0], [2.0086, 0]]
)
def test_van_der_pols_cycle_crosses_zero(either, build, start):
    cycle = find_cycle(build({"x": "y", "y": "mu*(1 - x^2)*y - x"}, {"mu": 1}), start, 6.66)
    field = lambda _, s: [s[1], (1 - s[0] ** 2) * s[1] - s[0]]  # noqa: E731
    run = solve_ivp(field, (0, 45), [2, 0], "DOP853", events=lambda _, s: s[1], rtol=1e-11, atol=1e-11)
    assert cycle.period == pytest.approx(run.t_events[0][-1] - run.t_events[0][-3], rel=1e-8)
    assert cycle.minimum["x"] == pytest.approx(-abs(run.y_events[0][-1, 0]), rel=1e-8)


def test_a_centre_gives_a_neutral_cycle_through_the_start(either, build):
    cycle = find_cycle(build({"x": "x*(a - y)", "y": "y*(x - 1)"}, {"a": 1}), [2, 1], 6.5)
    assert cycle.stability == "non-hyperbolic"
    assert cycle.maximum == pytest.approx({"x": 2, "y": 2}, rel=1e-7)


@pytest.mark.parametrize("a", [-0.5, -1e-4, 0])
@pytest.mark.parametrize("start", [[2, 2], [2.001, 2], [2.5, 2]])
def test_a_focus_is_no_cycle_however_slowly_it_attracts(either, build, a, start):
    with pytest.raises(ComputationError, match="found no cycle"):
        find_cycle(build(CIRCLE, VALUES | {"a": a}), start, TURN)


def test_one_variable_has_no_cycle(build):
    with pytest.raises(ComputationError, match="found no cycle"):
        find_cycle(build({"x": "x*(a - x)"}, {"a": 1}), [0.5], 1)


@pytest.mark.parametrize(
    "state, period, log10",
    [
        ([3, 2], 0, False),
        ([3, 2], np.nan, False),
        ([3, 2], "soon", False),
        ([3], 6, False),
        ([3, -2], 6, False),
        ({"x": 0.5}, 6, True),
        ({"x": 0.5, "q": 0}, 6, True),
        ([np.nan, 0], 6, True),
    ],
)
def test_bad_input_is_refused(build, state, period, log10):
    with pytest.raises(InputError):
        find_cycle(build(CIRCLE, VALUES), state, period, log10=log10)


@pytest.mark.parametrize(
    "name, set_name, changes, until, period",
    [
        ("crowley_martin", "eq18", {"lambda": 0.5}, 100, 1.8),
        ("external_infection", "eq10", {"d2": 0.01}, 6000, 74),
        ("holling_iv", "set1", {}, 8000, 660),
    ],
)
def test_the_papers_cycles_close_and_obey_liouville(either, name, set_name, changes, until, period):
    model = load_model(name, set_name).with_values(changes)
    cycle = find_cycle(model, simulate(model, until=until, points=2).final, period)
    trace = model.jacobian().trace()
    rates = sp.lambdify([model.variables], list(model.at_values(sp.Matrix([*model.field, trace]))))

    def field(_, logs):
        return np.array(rates(np.exp(logs[:3]))) / [*np.exp(logs[:3]), 1]

    start = np.append(np.log(cycle.states[0]), 0)
    run = solve_ivp(field, (0, cycle.period), start, "DOP853", rtol=1e-11, atol=1e-11, dense_output=True)
    assert run.y[:3, -1] == pytest.approx(start[:3], abs=1e-6)
    assert cycle.log_multipliers.real.sum() == pytest.approx(run.y[3, -1], rel=1e-6)
    fine = run.sol(np.linspace(0, cycle.period, 200_001))[:3]
    assert np.log(list(cycle.maximum.values())) == pytest.approx(fine.max(axis=1), abs=1e-6)
    assert np.log(list(cycle.minimum.values())) == pytest.approx(fine.min(axis=1), abs=1e-6)
    assert cycle.stable


def test_a_dip_below_the_range_of_floats(either, build):
    # The logarithms run round a circle of radius 500 about (-500, -500).
    u, v = "(log(x) + 500)", "(log(y) + 500)"
    pull = f"(1 - ({u}^2 + {v}^2)/250000)"
    model = build({"x": f"x*({u}*{pull} - w*{v})", "y": f"y*({v}*{pull} + w*{u})"}, {"w": 1})
    cycle = find_cycle(model, np.array([-999, -500]) / np.log(10), 6.2, log10=True)
    assert cycle.period == pytest.approx(TURN, rel=1e-9)
    assert cycle.log10.min(axis=0) == pytest.approx(-1000 / np.log(10), rel=1e-9)
    assert cycle.log_within == pytest.approx([-2 * TURN], rel=1e-7)


def test_the_deepest_face_cycle_is_found_from_any_phase(either):
    # On z = 0, log y returns to itself, so x/(1 + x) averages -n. Then z grows at m - p n - d - h = 0.107.
    model = load_model("ratio_dependent", "eq35")
    run = simulate(model, {"x": 100, "y": 1e-9, "z": 0}, 1e6, points=5, backend="scipy")
    for logs in run.log10[1:]:
        cycle = find_cycle(model, logs, 1.1e6, log10=True)
        assert cycle.log_across / cycle.period == pytest.approx([0.107], rel=1e-6)
        assert cycle.log10[:, 0].min() < -4000 and cycle.stability == "unstable"
