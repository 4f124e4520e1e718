"""Phase portraits in three, two and one dimensions."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import proj3d

from ecoepi_utils.display import style
from ecoepi_utils.display.figures import Panel
from ecoepi_utils.display.series import run_colour, run_labels
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model

_EQUILIBRIA = {
    "stable": ("stable equilibrium", "o", style.INK),
    "unstable": ("unstable equilibrium", "o", "white"),
    "non-hyperbolic": ("non-hyperbolic equilibrium", "o", "#B9BDC4"),
    "undefined": ("equilibrium with no Jacobian", "D", "white"),
}


def phase_portrait(
    runs: Any,
    equilibria: Iterable[Any] = (),
    *,
    cycles: Any = None,
    variables: style.Names | None = None,
    log: bool | style.Names = False,
    labels: Sequence[str] | None = None,
    nullclines: bool | None = None,
    fit: str = "runs",
    view: tuple[float, float] = (22, -56),
    title: str = "",
) -> Panel:
    """Plot runs in the space of one, two or three variables (by default the first three).

    The view fits the runs, the cycles and the equilibria near them; `fit="all"` takes in every
    equilibrium. Nullclines are drawn for a model of two variables unless `nullclines=False`.
    """
    runs, cycles, equilibria = style.several(runs), style.several(cycles), list(equilibria)
    texts = run_labels(runs, labels) if runs or not cycles else []
    model = (runs or cycles)[0].model
    names = style.pick(variables, model.names)[: 3 if variables is None else None]
    if not 1 <= len(names) <= 3:
        raise InputError(f"a phase portrait has one, two or three variables, not {len(names)}")
    if fit not in ("runs", "all"):
        raise InputError(f"`fit` is 'runs' or 'all', not {fit!r}")
    if len(model.names) == 1:
        return Panel(lambda ax: _phase_line(ax, model, runs, equilibria), title=title)
    if len(names) == 1:
        raise InputError("a phase line needs a model of one variable: name two or three variables")
    columns, logs = [model.names.index(name) for name in names], style.logarithmic(log, names)
    paths = [np.where(logs, item.log10[:, columns], item.states[:, columns]) for item in [*runs, *cycles]]
    for name, values in zip(names, np.concatenate(paths).T, strict=True):
        if not np.isfinite(values).any():
            raise InputError(f"{name} is zero throughout, so it has no place on a logarithmic axis")
    # Seen from the side, an equilibrium outside the face that holds the runs would seem to lie in it.
    absent = [
        index
        for index in range(len(model.names))
        if index not in columns and not any(np.isfinite(o.log10[:, index]).any() for o in [*runs, *cycles])
    ]
    rests = [e for e in equilibria if not np.any(e.point[absent])]
    with np.errstate(divide="ignore"):
        spots = [np.where(logs, np.log10(e.point[columns]), e.point[columns]) for e in rests]
    low, high = _bounds(paths, spots, fit)

    def draw(ax: Any) -> None:
        places = [
            style.log_axis(ax, "xyz"[i], [low[i : i + 1], high[i : i + 1]]) if logs[i] else np.asarray
            for i in range(len(names))
        ]

        def place(points: np.ndarray) -> np.ndarray:
            return np.array([put(row) for put, row in zip(places, np.atleast_2d(points).T, strict=True)])

        for index, path in enumerate(paths[: len(runs)]):
            colour, length = run_colour(index), _arc_length(path, high - low)
            width = 0.7 if cycles or length[-1] > 25 else 1.0 if length[-1] > 8 else 1.4
            ax.plot(*place(path), color=colour, lw=width, alpha=0.6 if cycles else 1, label=texts[index])
            ax.plot(*place(path[0]), "s", ms=5.5, color=colour, mec="white", mew=0.6, zorder=5)
            for distance in (min(0.3, 0.35 * length[-1]), min(1.3, 0.75 * length[-1])):
                _arrow(ax, path, length, distance, place, colour)
        if runs:
            ax.plot(
                *[[]] * len(names), "s", ms=5, color=style.GREY if runs[1:] else run_colour(0), label="start"
            )
        for cycle, path in zip(cycles, paths[len(runs) :], strict=True):
            text = "cycle" if cycle.stability == "undefined" else f"{cycle.stability} cycle"
            look = {"ls": "-" if cycle.stable else "--", "label": text}
            ax.plot(*place(path), color=style.WINE, lw=2.3 if cycle.stable else 1.7, zorder=4, **look)
            length = _arc_length(path, high - low)
            _arrow(ax, path, length, 0.4 * length[-1], place, style.WINE, 19)
        margin = 0.05 * (high - low)
        # In three dimensions a wall at zero shows which populations are absent.
        floor = np.where(np.logical_not(logs) & (low >= 0) & (len(names) == 3), 0, -np.inf)
        limits = np.array([np.maximum(low - margin, floor), high + margin])
        for rest, spot in zip(rests, spots, strict=True):
            if np.all((low <= spot) & (spot <= high)):
                mark_equilibrium(ax, place(spot), rest.stability)
                if len(names) == 3:
                    # A plumb line tells the depth of a point, which the projection hides.
                    plumb = place(np.array([spot, [*spot[:2], limits[0, 2]]]))
                    ax.plot(*plumb, color=style.GREY, lw=0.8, ls=(0, (1, 1.6)), zorder=1.9)
        if len(model.names) == 2 and nullclines is not False:
            _nullclines(ax, model, names, limits, logs, places)
        for which, name, ends in zip("xyz", names, place(limits), strict=False):
            text = style.label(model, name)
            if len(names) == 3 and len(model.meanings.get(name, "")) > 24:
                text = textwrap.fill(text, 26, break_long_words=False)
            ax.set(**{f"{which}lim": tuple(ends), f"{which}label": text})
        if len(names) == 3:
            _dress_3d(ax, logs, view)

    return Panel(draw, len(names) == 3, title, 3.9 if len(names) == 3 else 3.5)


def mark_equilibrium(ax: Any, spot: Any, stability: str) -> None:
    """Mark an equilibrium: filled if stable, open if unstable."""
    text, marker, fill = _EQUILIBRIA[stability]
    look = {"color": style.INK, "mfc": fill, "mew": 1.1, "ms": 5.5 if marker == "D" else 7}
    ax.plot(*spot, marker, label=text, zorder=7 if stability == "stable" else 6, clip_on=False, **look)


def _bounds(paths: list[np.ndarray], spots: list[np.ndarray], fit: str) -> tuple[np.ndarray, np.ndarray]:
    points = np.concatenate(paths)
    points = np.where(np.isfinite(points), points, np.nan)
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    reach = 0.4 * (high - low)
    near = [s for s in spots if fit == "all" or np.all((low - reach <= s) & (s <= high + reach))]
    kept = [low, high, *(spot for spot in near if np.isfinite(spot).all())]
    low, high = np.min(kept, axis=0), np.max(kept, axis=0)
    flat = high - low <= 1e-9 * np.abs(high)
    spread = np.where(high == 0, 1, 0.1 * np.abs(high))
    return np.where(flat & (low != 0), low - spread, low), np.where(flat, high + spread, high)


def _arc_length(path: np.ndarray, extent: np.ndarray) -> np.ndarray:
    """Return the distance along a path, in widths of the panel."""
    scaled = np.where(np.isfinite(path), path, np.nan) / extent
    return np.concatenate([[0], np.nancumsum(np.linalg.norm(np.diff(scaled, axis=0), axis=1))])


class _Arrow3D(FancyArrowPatch):
    """An arrowhead between two points in space, which keeps its shape from any side."""

    ends: np.ndarray

    def do_3d_projection(self) -> float:
        x, y, z = proj3d.proj_transform(*self.ends, self.axes.M)  # type: ignore[union-attr]
        self.set_positions((x[0], y[0]), (x[1], y[1]))
        return float(z.min())


def _arrow(
    ax: Any, path: np.ndarray, length: np.ndarray, distance: float, place: Any, colour: str, size: float = 14
) -> None:
    if length[-1] < 0.12:
        return
    with np.errstate(invalid="ignore"):
        ends = place(np.array([np.interp([distance - 0.01, distance], length, row) for row in path.T]).T)
    if not np.isfinite(ends).all():
        return
    look: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": size, "shrinkA": 0, "shrinkB": 0}
    kind = _Arrow3D if len(ends) == 3 else FancyArrowPatch
    head = kind(tuple(ends[:2, 0]), tuple(ends[:2, 1]), color=colour, lw=0, zorder=4.5, **look)
    if isinstance(head, _Arrow3D):
        head.ends = ends
    head.set_in_layout(False)
    ax.add_artist(head)


def _dress_3d(ax: Any, logs: list[bool], view: tuple[float, float]) -> None:
    ax.view_init(*view)
    ax.set_box_aspect((1, 1, 0.82))
    for axis, log in zip((ax.xaxis, ax.yaxis, ax.zaxis), logs, strict=True):
        axis.set_pane_color("#FAFBFC")
        axis.pane.set_edgecolor("#D5D8DD")
        axis.line.set_color("#555A62")
        if not log:
            axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        ticks = axis.get_major_formatter().format_ticks(axis.get_majorticklocs())
        digits = 4 if log else max(sum(letter.isdigit() for letter in tick) for tick in ticks)
        upright = axis is ax.zaxis
        axis.set_tick_params(pad=digits - 2 if upright else -2, labelsize=9.5)
        axis.labelpad = (2.2 * digits - 4 if upright else digits) + 6 * axis.get_label_text().count("\n")
        axis.label.set_fontsize(11)
        axis.set_rotate_label(not axis.get_label_text().startswith("$"))


def _evaluate(model: Model, expression: Any, arguments: Sequence[np.ndarray]) -> np.ndarray:
    placeholders = sympy.symbols(f"u:{len(arguments)}", cls=sympy.Dummy)
    body = model.at_values(expression).xreplace(dict(zip(model.variables, placeholders, strict=True)))
    with np.errstate(all="ignore"):
        values = sympy.lambdify(placeholders, body.evalf(), "numpy")(*arguments) + 0 * arguments[0]
    return np.ma.masked_invalid(np.asarray(values, dtype=float))


def _nullclines(
    ax: Any, model: Model, names: list[str], limits: np.ndarray, logs: list[bool], places: list[Any]
) -> None:
    """Draw where each rate is zero inside the quadrant, and the axis on which it is zero too."""
    lines = [
        np.linspace(low if log else max(low, 1e-9 * high), high, 260)
        for (low, high), log in zip(limits.T, logs, strict=True)
    ]
    populations = np.meshgrid(*(10**line if log else line for line, log in zip(lines, logs, strict=True)))
    arguments = [populations[names.index(name)] for name in model.names]
    for variable, equation in zip(model.variables, model.equations, strict=True):
        # The numerator does not change sign at a pole, as the rate itself does.
        rate = _evaluate(model, sympy.numer(sympy.together(equation)), arguments)
        colour, axis = style.colours(model)[variable.name], names.index(variable.name)
        drawn = bool(rate.min() < 0 < rate.max())
        if drawn:
            grid = [put(line) for put, line in zip(places, lines, strict=True)]
            ax.contour(*grid, rate, [0], colors=colour, linewidths=1.1, linestyles="dashdot", zorder=1.8)
        if not logs[axis] and limits[0, axis] <= 0 and equation.subs(variable, 0) == 0:
            (ax.axvline, ax.axhline)[axis](0, color=colour, lw=1.1, ls="dashdot", zorder=1.8)
            drawn = True
        if drawn:
            ax.plot(
                [], [], color=colour, lw=1.1, ls="dashdot", label=f"{style.symbol(variable.name)}-nullcline"
            )


def _phase_line(ax: Any, model: Model, runs: list[Any], equilibria: list[Any]) -> None:
    """Draw the rate against the population, with the flow along the axis."""
    name = model.names[0]
    rests = sorted(float(e.point[0]) for e in equilibria)
    top = 1.15 * max([*rests, *(float(run.states.max()) for run in runs)]) or 1.0
    line = np.linspace(1e-9 * top, top, 600)
    rate = _evaluate(model, model.equations[0], [line])
    ax.plot(line, rate, color=style.colours(model)[name])
    ax.axhline(0, color=style.INK, lw=0.9)
    ends = sorted({0.0, *rests, top})
    for left, right in zip(ends, ends[1:], strict=False):
        middle = (left + right) / 2
        if right - left > 0.06 * top and (flow := np.interp(middle, line, rate)):
            ax.plot(middle, 0, ">" if flow > 0 else "<", color=style.INK, ms=6)
    for index, run in enumerate(runs):
        ax.plot(run.states[0, 0], 0, "s", ms=5.5, color=run_colour(index), label=None if index else "start")
    for rest in equilibria:
        mark_equilibrium(ax, (rest.point[0], 0), rest.stability)
    ax.set(xlabel=style.label(model, name), ylabel=f"rate of change of {style.symbol(name)}")
