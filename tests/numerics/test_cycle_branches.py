"""Branches of cycles and the check of a Hopf point, against AUTO's published runs and normal forms."""

from types import SimpleNamespace

import numpy as np
import pytest

from ecoepi_utils import InputError, bifurcations, confirm_hopf, find_cycle, follow_cycles, load_model

TURN = 2 * np.pi
R2 = "((x - 2)^2 + (y - 2)^2)"


def radial(growth, speed="1"):
    """Equations with r' = r * growth and angle' = speed about (2, 2). Q stands for r^2."""
    growth, speed = (f"({text.replace('Q', R2)})" for text in (growth, speed))
    return {"x": f"(x - 2)*{growth} - (y - 2)*{speed}", "y": f"(y - 2)*{growth} + (x - 2)*{speed}"}


def hopf_at(value=0.0, rest=(), **changes):
    """The Hopf point of r' = r (mu - r^2). With |q| = 1, r^2 = 2 |z|^2, so that l1 = -2."""
    known = {"omega": 1.0, "l1": -2.0, "direction": 1, "speed": 1.0, "eigenvalues": (1j, -1j)}
    return SimpleNamespace(**{"value": value, "point": np.array([2.0, 2.0, *rest])} | known | changes)


def marks(branch):
    return [(point.kind, pytest.approx(point.value, abs=1e-8)) for point in branch.points]


@pytest.fixture(params=["heyoka", "scipy"])
def either(request, monkeypatch):
    pytest.importorskip(request.param)
    monkeypatch.setenv("ECOEPI_BACKEND", request.param)


@pytest.fixture
def build(tmp_path):
    def build(equations, **values):
        (tmp_path / "model.yaml").write_text(f"equations: {equations}\nparameters: {values or {'mu': 0}}\n")
        return load_model(tmp_path / "model.yaml")

    return build


def test_hastings_and_powells_food_chain_agrees_with_auto(either, build):
    # Source: auto-07p, demos/c2c/c2c.f90 and test/hyper.all. AUTO's maxima are its mesh's, to 4 digits.
    equations = {
        "x": "x*(1-x) - a1*x*y/(1+b1*x)",
        "y": "a1*x*y/(1+b1*x) - d1*y - a2*y*z/(1+b2*y)",
        "z": "a2*y*z/(1+b2*y) - d2*z",
    }
    model = build(equations, a1=5, a2=0.1, b1=3, b2=2, d1=0.5, d2=0.0125)
    [hopf] = [h for h in bifurcations(model, "d1", 0.51, 0.52).of_kind("hopf") if len(h.face) == 3]
    branch = follow_cycles(model, "d1", hopf, 0.2, 0.6)
    assert [point.kind for point in branch.points[:3]] == ["period-doubling", "period-doubling", "fold"]
    assert [point.value for point in branch.points[:3]] == pytest.approx(
        [0.428911, 0.216681, 0.208045], abs=6e-7
    )
    cycles = [*(point.cycle for point in branch.points[:3]), *branch.at("0.25")]
    published = [
        (65.8869, [0.806024, 0.22275, 9.7442]),
        (40.4772, [0.826745, 0.301437, 12.3896]),
        (34.3745, [0.839384, 0.322301, 12.3454]),
        (48.9548, [0.817805, 0.279474, 12.0521]),
        (24.2822, [0.870809, 0.381131, 11.0793]),
    ]
    for cycle, (period, maxima) in zip(cycles, published, strict=True):
        assert cycle.period == pytest.approx(period, abs=6e-5)
        assert list(cycle.maximum.values()) == pytest.approx(maxima, rel=1e-4)
    saddle = find_cycle(model.with_values({"d1": 0.25}), cycles[-1].states[0].round(3), 24)
    for cycle in (cycles[-1], saddle):
        assert cycle.log_multipliers == pytest.approx([0.439961, 0, -6.41468], abs=6e-6)
    assert confirm_hopf(model, "d1", hopf).confirmed


def test_bazykins_cycles_join_autos_two_hopf_points(build):
    # Source: Jan Sieber's AUTO run (Imperial College course files, baz/readme.txt). The branch is followed
    # from the upper point, where the period grows fast while alpha hardly moves.
    model = build({"x": "x - x*y/(1+alpha*x) - 0.01*x^2", "y": "-y + x*y/(1+alpha*x)"}, alpha=0)
    branch = follow_cycles(
        model, "alpha", bifurcations(model, "alpha", 0, 0.995).of_kind("hopf")[-1], 0, 0.995
    )
    assert (branch.start, branch.end, branch.points) == ("hopf", "hopf", ())
    assert branch.limits == pytest.approx((0.9797938, 0.01020625), abs=5e-8)
    assert branch.stable.all()


def test_the_hospital_model_has_matconts_lyapunov_coefficient(build):
    # Source: mmbosschaert/MatCont7p2NewInitBTHom-, BTnotebooks/SIRmodel.ipynb. MatCont prints omega * l1.
    recovery = "(mu0+(mu1-mu0)*b/(I+b))*I"
    equations = {
        "S": "A - d*S - beta*S*I/(S+I+R)",
        "I": f"beta*S*I/(S+I+R) - (d+nu)*I - {recovery}",
        "R": f"{recovery} - d*R",
    }
    model = build(equations, A=20, d=0.1, nu=1, beta=11.5, mu0=10, mu1=10.45, b=0.022)
    [hopf] = bifurcations(model, "b", 0.022, 0.0222).of_kind("hopf")
    check = confirm_hopf(model, "b", hopf)
    assert check.confirmed and not check.found_stable
    assert check.found_l1 * hopf.omega == pytest.approx(0.0003908102, rel=2e-3)


def test_a_subcritical_branch_turns_at_its_fold(either, build):
    # The cycles have mu = Q^2 - Q, which is least at Q = 1/2, and log multiplier 2 Q (1 - 2 Q) T.
    branch = follow_cycles(build(radial("mu + Q - Q^2")), "mu", hopf_at(), -1, 1)
    assert marks(branch) == [("fold", -0.25)] and (branch.end, branch.values[-1]) == ("range", 1)
    squares = np.array([(cycle.maximum["x"] - 2) ** 2 for cycle in branch.cycles])
    assert branch.values == pytest.approx(squares**2 - squares, abs=1e-8)
    assert branch.values == pytest.approx([float(cycle.model.values["mu"]) for cycle in branch.cycles])
    rates = [cycle.log_within[0] for cycle in branch.cycles]
    assert rates == pytest.approx(2 * squares * (1 - 2 * squares) * TURN, abs=1e-6)
    assert (branch.stable == (squares > 0.5001)).all()
    assert [cycle.maximum["y"] for cycle in branch.at(-0.16)] == pytest.approx(2 + np.sqrt([0.2, 0.8]))
    assert (branch.at(-0.3), branch.at(1)) == ((), branch.cycles[-1:])
    assert "| fold | -0.25 | 6.28319 | stable |" in branch._repr_markdown_()


def test_a_cycle_is_followed_both_ways(build):
    model = build(radial("mu + Q - Q^2"))
    branch = follow_cycles(model, "mu", find_cycle(model, [3, 2], 6), -1, 1)
    assert (branch.start, branch.end, marks(branch)) == ("hopf", "range", [("fold", -0.25)])
    assert branch.limits == pytest.approx((0, 1), abs=1e-8)
    assert [cycle.maximum["y"] for cycle in branch.at(-0.16)] == pytest.approx(2 + np.sqrt([0.2, 0.8]))


def test_an_isola_closes(build):
    model = build(radial("0.25 - mu^2 - (Q - 1)^2"))
    branch = follow_cycles(model, "mu", find_cycle(model, [3.22, 2], 6), -1, 1)
    assert (branch.end, marks(branch)) == ("closed", [("fold", 0.5), ("fold", -0.5)])


@pytest.mark.parametrize("gap", [1, 1e-3])
def test_a_branch_ends_at_the_next_hopf_point(build, gap):
    model = build(radial("mu*(gap - mu) - Q"), mu=0, gap=gap)
    branch = follow_cycles(model, "mu", hopf_at(), -1, 2)
    assert branch.end == "hopf" and branch.limits[1] == pytest.approx(gap, rel=1e-4)


def test_a_range_of_many_orders_is_sampled_evenly_in_the_logarithm(build):
    model = build(radial("(mu - 0.0001)/(mu + 0.0001) - Q"), mu=1)
    branch = follow_cycles(model, "mu", hopf_at(1e-4), 1e-6, 100)
    assert branch.values[-1] == 100 and np.diff(np.log10(branch.values)).max() < 0.1


def test_a_saddle_node_on_the_cycle_makes_the_period_unbounded(build):
    # angle' = 1 - r cos(angle) with r^2 = mu, so the period is 2 pi / sqrt(1 - mu).
    branch = follow_cycles(build(radial("mu - Q", "3 - x")), "mu", hopf_at(), -1, 2)
    assert branch.end == "period" and branch.limits[1] == pytest.approx(1, abs=1e-3)
    assert branch.periods == pytest.approx(TURN / np.sqrt(1 - branch.values), rel=1e-6)


def test_a_branch_ends_at_a_homoclinic_loop(build):
    # With X = x - 2 and Y = y - 2 the cycles are the level sets H = mu. The saddle lies on H = 1/6.
    energy = "((y - 2)^2/2 + (x - 2)^2/2 - (x - 2)^3/3)"
    model = build({"x": "y - 2", "y": f"(x - 2)^2 - (x - 2) + (y - 2)*(mu - {energy})"})
    branch = follow_cycles(model, "mu", hopf_at(), -1, 1)
    assert branch.end == "period" and branch.limits[1] == pytest.approx(1 / 6, abs=1e-6)


def test_a_canard_explosion_is_no_end_and_has_no_folds(build):
    model = build({"x": "(y - 3) - (x - 3)^3/3 + (x - 3)", "y": "(mu - (x - 3))/20"})
    hopf = hopf_at(1.0, point=np.array([4, 3 - 2 / 3]), omega=20**-0.5)
    branch = follow_cycles(model, "mu", hopf, 0.5, 1.5)
    assert (branch.end, branch.points) == ("range", ()) and branch.stable.all()
    assert branch.cycles[-1].minimum["x"] < 1.1


def test_a_face_cycle_is_invaded_where_the_inner_branch_reaches_the_face(either, build):
    # z = mu - 1/2 on the inner cycles, and grows at the rate mu - 1/2 on the face.
    model = build(radial("mu - Q") | {"z": "z*(Q - 0.5 - z)".replace("Q", R2)}, mu=1)
    face = follow_cycles(model, "mu", hopf_at(rest=[0]), -1, 1)
    assert marks(face) == [("transverse", 0.5)] and (face.stable == (face.values < 0.49999)).all()
    inner = follow_cycles(model, "mu", find_cycle(model, [3, 2, 0.4], 6), -1, 1)
    assert (inner.start, inner.points) == ("face", ()) and inner.limits == pytest.approx((0.5, 1), abs=1e-7)


def test_a_torus_point_is_marked(build):
    # The pair (u, v) turns by 0.3 of a circle in a period, and grows at the rate mu - 1/2.
    pair = {"u": "(mu - 0.5)*(u - 1) - 0.3*(v - 1)", "v": "(mu - 0.5)*(v - 1) + 0.3*(u - 1)"}
    branch = follow_cycles(build(radial("mu - Q") | pair), "mu", hopf_at(rest=[1, 1]), -1, 1)
    assert marks(branch) == [("torus", 0.5)]
    assert np.abs(branch.points[0].cycle.log_within[:2].imag) == pytest.approx([0.3 * TURN] * 2)


def test_a_symmetry_breaking_is_no_fold(build):
    model = build(radial("mu - Q") | {"u": "(mu - 0.5)*(u - 1) - (u - 1)^3"})
    assert marks(follow_cycles(model, "mu", hopf_at(rest=[1]), -1, 1)) == [("branch", 0.5)]


def test_the_step_budget_is_a_stated_end_and_a_second_run_is_the_same(build):
    first, second = (follow_cycles(build(radial("mu - Q")), "mu", hopf_at(), -1, 1, steps=5) for _ in "12")
    assert (first.end, len(first.cycles)) == ("steps", 6)
    assert first.values.tobytes() == second.values.tobytes()


@pytest.mark.parametrize(
    "name, start, lo, hi, message",
    [
        ("nu", hopf_at(), -1, 1, "unknown parameter"),
        ("mu", hopf_at(), 1, -1, "from low to high"),
        ("mu", hopf_at(), 0.5, 1, "outside the range"),
        ("mu", hopf_at(), -1, 0, "lie outside the range"),
        ("mu", hopf_at(0.3), -1, 1, "no Hopf point at"),
        ("mu", hopf_at(rest=[1]), -1, 1, "3 variables"),
        ("mu", hopf_at(kind="fold"), -1, 1, "no Hopf point"),
        ("mu", 0.0, -1, 1, "no Hopf point"),
    ],
)
def test_bad_input_is_refused(build, name, start, lo, hi, message):
    with pytest.raises(InputError, match=message):
        follow_cycles(build(radial("mu - Q")), name, start, lo, hi)


def test_a_cycle_of_other_values_or_of_a_passing_face_is_refused(build):
    model = build(radial("mu - Q") | {"z": "c - z"}, mu=1, c=0)
    cycle = find_cycle(model, [3, 2, 0], 6)
    with pytest.raises(InputError, match="other values"):
        follow_cycles(model.with_values({"c": 1}), "mu", cycle, 0, 2)
    with pytest.raises(InputError, match="does not stay 0"):
        follow_cycles(model, "c", cycle, 0, 2)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("cubic", [1, -1])
def test_a_hopf_point_is_confirmed_and_a_wrong_prediction_is_not(either, build, direction, cubic):
    model = build(radial("d*mu + c*Q"), mu=0, d=direction, c=cubic)
    right = {"l1": 2.0 * cubic, "direction": direction, "speed": direction}
    check = confirm_hopf(model, "mu", hopf_at(**right))
    assert check.confirmed and (check.found_side, check.found_stable) == (-cubic * direction, cubic < 0)
    assert (check.found_period, check.found_l1) == pytest.approx((TURN, 2 * cubic), rel=1e-3)
    both = {"l1": -2.0 * cubic, "direction": -direction}
    for wrong in ({"l1": -2.0 * cubic}, {"direction": -direction}, both, {"omega": 1.01}):
        refuted = confirm_hopf(model, "mu", hopf_at(**right | wrong))
        assert not refuted.confirmed and "**not** confirmed" in refuted._repr_markdown_()


def test_a_supercritical_cycle_is_unstable_if_its_face_is_invaded(build):
    model = build(radial("mu - Q") | {"z": "z*(0.1 - z)"})
    check = confirm_hopf(model, "mu", hopf_at(rest=[0], eigenvalues=(0.1, 1j, -1j)))
    assert check.confirmed and (check.found_stable, check.found_unstable) == (False, 1)
    assert not confirm_hopf(model, "mu", hopf_at(rest=[0], eigenvalues=(-0.1, 1j, -1j))).confirmed


@pytest.mark.parametrize("growth", ["mu", "mu - Q^2"])
def test_a_degenerate_hopf_point_is_not_confirmed(build, growth):
    check = confirm_hopf(build(radial(growth)), "mu", hopf_at())
    assert (check.confirmed, check.found_side) == (False, 0)


def test_a_hopf_point_at_the_origin_has_cycles_of_both_signs(build):
    model = build({"x": "x*(mu - x^2 - y^2) - y", "y": "y*(mu - x^2 - y^2) + x"})
    hopf = hopf_at(point=np.zeros(2))
    assert confirm_hopf(model, "mu", hopf).confirmed
    assert follow_cycles(model, "mu", hopf, -1, 4).cycles[-1].minimum == pytest.approx({"x": -2, "y": -2})


@pytest.mark.parametrize("set_name, lo, hi", [("set1", 5, 5.5), ("set2", 1.1, 1.3)])
def test_weak_and_stiff_hopf_points_have_the_coefficient_that_algebra_gives(set_name, lo, hi):
    model = load_model("holling_iv", set_name)
    [hopf] = bifurcations(model, "K3", lo, hi).of_kind("hopf")
    check = confirm_hopf(model, "K3", hopf)
    assert check.confirmed and check.found_l1 == pytest.approx(hopf.l1, rel=0.05)
    assert follow_cycles(model, "K3", hopf, lo, hi, steps=8).points == ()
