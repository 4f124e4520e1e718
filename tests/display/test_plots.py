"""What the plots draw, read back from their axes."""

import json
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from pytest import approx

from ecoepi_utils import (
    InputError,
    basins,
    bifurcation_curves,
    bifurcations,
    branches,
    equilibria,
    fate,
    follow_cycles,
    formulas,
    load_model,
    plots,
    simulate,
    symbol_table,
    table,
)
from ecoepi_utils.display.figures import compose, house_style

PREY = """\
equations: {x: x*(1 - x/K) - x*y/(1 + x), y: x*y/(2 + 2*x) - d*y}
parameters: {K: 2, d: 0.2}
meanings: {x: prey, y: predator}
start: {x: 1, y: 2}
until: 60
"""


@pytest.fixture
def read(tmp_path):
    def load(text):
        (tmp_path / "model.yaml").write_text(text, encoding="utf-8")
        return load_model(tmp_path / "model.yaml")

    return load


def drawn(*panels):
    with house_style():
        figure = compose(panels)
        figure.canvas.draw()
    return figure


def points(ax, label):
    return np.concatenate([line.get_xydata() for line in ax.lines if line.get_label() == label])


def test_a_role_has_one_colour_in_every_paper():
    prey, predator = plots.colours(load_model("crowley_martin")), plots.colours(load_model("leslie_gower"))
    assert [prey[name] for name in "SIY"] == [predator[name] for name in "yzx"]
    assert len(set(prey.values())) == 3


@pytest.mark.parametrize(
    ("until", "scale", "last"), [(460, "log", np.exp(-460)), (2000, "linear", -2000 / np.log(10))]
)
def test_a_log_axis_follows_a_population_to_any_depth(read, until, scale, last):
    run = simulate(read("equations: {x: -x}\nparameters: {}"), [1], until)
    [ax] = drawn(plots.time_series(run, log=True)).axes
    assert ax.get_yscale() == scale and ax.lines[0].get_ydata()[-1] == approx(last, rel=1e-6, abs=0)
    assert any("10^{-200}" in text.get_text() for text in ax.get_yticklabels())


def test_a_window_sets_the_vertical_range_too(read):
    run = simulate(read("equations: {x: -x}\nparameters: {}"), [1], 10)
    assert drawn(plots.time_series(run, window=(5, 10))).axes[0].get_ylim()[1] == approx(np.exp(-5), rel=0.06)


def test_a_phase_plane_marks_start_direction_equilibria_and_nullclines(read):
    model = read(PREY)
    [ax] = drawn(plots.phase_portrait(simulate(model), equilibria(model), fit="all")).axes
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("prey, $x$", "predator, $y$")
    assert points(ax, "stable equilibrium") == approx(np.array([[2 / 3, 10 / 9]]))
    assert points(ax, "unstable equilibrium").tolist() == [[0, 0], [2, 0]]
    assert [[1, 2]] in [line.get_xydata().tolist() for line in ax.lines]
    (x, y), (upright, _) = (contour.get_paths()[0].vertices.T for contour in ax.collections)
    assert y == approx((1 + x) * (1 - x / 2), abs=1e-3) and upright == approx(2 / 3, abs=1e-3)
    assert len(ax.patches) == 2
    for arrow in ax.patches:
        (x, y), tip = arrow._posA_posB
        assert (
            np.dot(np.subtract(tip, (x, y)), [x * (1 - x / 2 - y / (1 + x)), y * (x / (2 + 2 * x) - 0.2)]) > 0
        )


def test_a_neutral_cycle_is_not_called_unstable(read):
    model = read("equations: {x: x - x*y, y: x*y - y}\nparameters: {}\nstart: {x: 2, y: 1}\nuntil: 10\n")
    [ax] = drawn(plots.phase_portrait(simulate(model), cycles=fate(model).cycle)).axes
    assert [text for text in ax.get_legend_handles_labels()[1] if "cycle" in text] == ["non-hyperbolic cycle"]


def test_a_cycle_is_drawn_bolder_than_its_transient(read):
    model = read(PREY).with_values({"K": 3})
    [ax] = drawn(plots.phase_portrait(simulate(model), cycles=fate(model).cycle)).axes
    [cycle] = [line for line in ax.lines if line.get_label() == "stable cycle"]
    assert cycle.get_linewidth() > 2 * ax.lines[0].get_linewidth()


def test_a_phase_line_points_towards_the_stable_states(read):
    model = read("equations: {x: x*(x - 1)*(3 - x)}\nparameters: {}")
    [ax] = drawn(plots.phase_portrait(simulate(model, [2], 5), equilibria(model))).axes
    assert [line.get_marker() for line in ax.lines if line.get_marker() in "<>"] == ["<", ">", "<"]


def test_a_bifurcation_diagram_is_solid_exactly_where_stable(read):
    model, span = read(PREY), ("K", 0.1, 3)
    found = bifurcations(model, *span)
    cycles = follow_cycles(model, "K", found.of_kind("hopf")[0], 0.1, 3)
    diagram = plots.bifurcation_diagram(
        model, "K", branches(model, *span), found, cycles=cycles, boundaries=[2.5]
    )
    [ax] = drawn(diagram).axes
    level = [line for line in ax.lines if len(line.get_ydata()) > 9 and np.allclose(line.get_ydata(), 2 / 3)]
    ranges = {line.is_dashed(): line.get_xdata()[[0, -1]] for line in level}
    assert ranges[False] == approx([2 / 3, 7 / 3], abs=1e-4) and ranges[True] == approx([7 / 3, 3], abs=1e-4)
    assert points(ax, "Hopf point") == approx(np.array([[7 / 3, 2 / 3]]))
    assert points(ax, "the paper's boundary")[0, 0] == 2.5
    assert ax.collections[0].get_paths()[0].vertices[:, 0].min() == approx(7 / 3, abs=0.01)


def test_a_basin_map_puts_its_first_axis_across(read):
    model = read("equations: {x: x*(x - 1)*(3 - x), y: 1 - y}\nparameters: {}")
    fates = basins(model, {"x": [0.2, 0.8, 1.5, 2], "y": [1, 2, 3]}, progress=False)
    figure = drawn(plots.basin_map(model, fates))
    image = figure.axes[0].collections[0].get_array()
    assert (
        (image == image[0]).all()
        and (image[0, 0] == image[0, 1]).all()
        and (image[0, 1] != image[0, 2]).any()
    )
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "equilibrium: $y$",
        "equilibrium: $x$, $y$",
    ]


def test_a_regime_map_draws_the_hopf_curve(read):
    model = read(PREY)
    curves = bifurcation_curves(model, ("K", 1, 6), ("d", 0.1, 0.3), slices=5)
    K, d = points(drawn(plots.regime_map(model, curves=curves, parameters="K d")).axes[0], "Hopf curve").T
    assert len(K) >= 5 and approx(1 + 2 * d / (0.5 - d), rel=1e-6) == K


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_no_label_is_cut_off_and_the_legend_covers_no_panel(count):
    model = load_model("leslie_gower", "S4")
    run = simulate(model, until=5)
    figure = drawn(
        *[plots.phase_portrait(run, log=True), plots.time_series(run), *[plots.phase_portrait(run)] * 2][
            :count
        ]
    )
    legend = figure.legends[0].get_window_extent()
    labels = [getattr(ax, f"{n}axis").label for ax in figure.axes if ax.name == "3d" for n in "xyz"]
    for box in [*(label.get_window_extent() for label in labels), legend]:
        assert figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1)
    assert not any(legend.overlaps(label.get_window_extent()) for label in labels)
    assert not any(legend.overlaps(ax.bbox) for ax in figure.axes if ax.name != "3d")


def test_arrows_of_a_flow_diagram_run_between_the_edges_of_boxes(read):
    model = read(PREY)
    x, K = model.symbols("x K")
    [ax] = drawn(
        plots.flow_diagram(model, {"x": (0, 0), "y": (1, 0)}, [("x", "y", x * K), ("y", "down")])
    ).axes
    across, down = (line.get_xydata() for line in ax.lines)
    assert 0.2 < across[0, 0] < across[-1, 0] < 0.8 and down[-1, 1] < down[0, 1] < 0
    assert "$K x$" in [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("meaning", [r"$\frac{", r"a \$ b $ c \\", "_hidden", "被食者 ^_^ 100%"])
def test_a_meaning_is_drawn_as_text(read, meaning):
    model = replace(read(PREY), meanings={"x": meaning})
    figure = drawn(plots.time_series(simulate(model)))
    assert len(figure.legends[0].texts) == 2
    assert meaning.replace("$", r"\$") in figure.legends[0].texts[0].get_text()


def test_a_figure_is_saved_with_its_caption_and_the_same_bytes_each_time(read, tmp_path, monkeypatch):
    panel = plots.time_series(simulate(read(PREY)))
    monkeypatch.chdir(tmp_path)
    plots.figure("fig03", "Not saved.", panel)
    assert [path.name for path in tmp_path.iterdir()] == ["model.yaml"]
    for folder in ("a", "b", "b"):
        monkeypatch.setenv("ECOEPI_OUT", folder)
        plots.figure("fig03", "Prey $x$.", panel)
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / n).iterdir()} for n in "ab")
    assert first == second and first["fig03.pdf"].startswith(b"%PDF") and len(first["fig03.png"]) < 60_000
    assert json.loads(first["captions.json"]) == [
        {"name": "fig03", "label": "Figure 3", "caption": "Prey $x$."}
    ]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda run: plots.time_series(run, "z"), "choose from x, y"),
        (lambda run: plots.time_series(run, window=(70, 80)), "not in the run"),
        (lambda run: plots.time_series([run, run], labels=["one"]), "each of the 2 runs"),
        (lambda run: plots.phase_portrait(simulate(run.model, [1, 0]), log=True), "y is zero throughout"),
        (lambda run: plots.figure("../a", "", plots.time_series(run)), "name"),
        (lambda run: plots.flow_diagram(run.model, {"x": (0, 0)}, [("x", "z")]), "each end is a box"),
        (lambda run: table([[1, 2]], ["a"]), "1 columns"),
    ],
)
def test_a_mistake_in_a_notebook_is_named(read, mistake, words):
    with pytest.raises(InputError, match=words):
        mistake(simulate(read(PREY)))


def test_a_table_typesets_each_kind_of_cell():
    cells = [abs(sp.Symbol("beta1")), -1.23456789, 2.5e-9, 1 - 2j, (1, 0.5), np.True_, None, "a|b"]
    row = table([cells], list("abcdefgh"), digits=3).text.splitlines()[-1]
    assert row == (
        r"| $\left\vert{}{\beta_{1}}\right\vert{}$ | −1.23 | $2.5 \times 10^{-9}$ | $1 - 2\,i$ "
        r"| (1, 0.5) | yes | – | a\|b |"
    )


def test_formulas_and_symbols_are_shown_exactly(read):
    model = read(PREY).with_values({"K": "8/3"})
    x, K = model.symbols("x K")
    assert r"A_{1} &= 1 - K x" in formulas({"A1": 1 - x * K}, model).text
    assert {"| $K$ |  | $8/3$ |", "| $d$ |  | 0.2 |", "| $x$ | prey |  |"} <= set(
        symbol_table(model).text.split("\n")
    )
