"""Bifurcation diagrams in one parameter."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import numpy as np

from ecoepi_utils.display import style
from ecoepi_utils.display.figures import Panel
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model

_DASHED = (0, (4, 2.2))
_POINTS = {
    "branch": ("branch point", "s", "white", 5.5),
    "fold": ("fold", "D", style.SKY, 5.5),
    "hopf": ("Hopf point", "o", style.ORANGE, 7),
}
_CYCLE_POINTS = {
    "fold": ("fold of cycles", "^", style.WINE, 6.5),
    "period-doubling": ("period doubling", "P", "#F0E442", 7.5),
    "torus": ("torus bifurcation", "h", style.GREEN, 7),
    "branch": ("branch point of cycles", "X", "white", 7),
    "transverse": ("invasion of the cycle", "v", "white", 6.5),
}


def bifurcation_diagram(
    model: Model,
    parameter: str,
    branches: Iterable[Any],
    points: Iterable[Any] = (),
    *,
    variable: str | None = None,
    cycles: Any = None,
    boundaries: Iterable[float] = (),
    log: bool | style.Names = False,
    title: str = "",
) -> Panel:
    """Plot one variable (by default the first) of every equilibrium and cycle against a parameter.

    Colour says which populations are present; a face that is nowhere stable is grey and may leave the
    view. `cycles` are branches of cycles, drawn as their least and greatest values. `boundaries` are the
    values at which a paper says that the behaviour changes. `log` names the logarithmic axes.
    """
    parameter = model.parameter(parameter).name
    name = style.pick(variable, model.names)[0]
    column = model.names.index(name)
    log_x, log_y = style.logarithmic(log, [parameter, name])
    branches, points, cycles = list(branches), list(points), style.several(cycles)
    boundaries = [float(value) for value in boundaries]
    spans = [np.asarray(item.values, dtype=float) for item in branches or cycles]
    if not spans:
        raise InputError(f"there is no branch to draw in this range of {parameter}")
    left, right = np.concatenate(spans).min(), np.concatenate(spans).max()
    if log_x and left <= 0:
        raise InputError(f"a logarithmic axis needs a range of {parameter} that starts above 0")
    # Branches are sampled just inside the range, which would lose the ticks at its ends.
    slack = 1e-5 * (np.log(right / left) * np.array([left, right]) if log_x else np.full(2, right - left))
    left, right = left - slack[0], right + slack[1]
    notable = {frozenset(model.names), *(frozenset(branch.face) for branch in branches if branch.stable)}

    def height(values: Any) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return np.log10(np.maximum(values, 0.0)) if log_y else np.asarray(values, dtype=float)

    envelopes = [np.array([_extremes(c, name, log_y) for c in family.cycles]) for family in cycles]
    shown = [height(b.states[:, column]) for b in branches if frozenset(b.face) in notable and b.stable]
    shown += [envelope.ravel() for envelope in envelopes]
    shown += [height([p.point[column] for p in points if frozenset(p.face) in notable])]
    unstable = [height(b.states[:, column]) for b in branches if len(b.face) == len(model.names)]
    limits = _limits(shown, unstable, [height(b.states[:, column]) for b in branches], log_y)

    def draw(ax: Any) -> None:
        place = style.log_axis(ax, "y", [limits]) if log_y else np.asarray
        if log_x:
            style.log_scale(ax, "x")
        ax.set(xlim=(left, right), ylim=tuple(place(limits)))
        ax.plot([], [], color=style.INK, lw=2, label="stable")
        ax.plot([], [], color=style.INK, lw=1.1, ls=_DASHED, label="unstable")
        for branch in sorted(branches, key=lambda branch: (-len(branch.face), sorted(branch.face))):
            heights, face = height(branch.states[:, column]), frozenset(branch.face)
            if not np.isfinite(heights).any():
                continue
            colour, text = "#B4B8BF", "other equilibria"
            if face in notable:
                colour = style.category_colour(
                    ax, style.community(model, face), style.face_colour(model, face)
                )
                text = style.face_label(model, face)
            look = {"lw": 2.2, "zorder": 4} if branch.stable else {"lw": 1.1, "ls": _DASHED}
            ax.plot(branch.values, place(heights), color=colour, **{"zorder": 2 + (face in notable), **look})
            ax.plot([], [], color=colour, lw=2.2 if face in notable else 1.1, label=text)
        for family, envelope in zip(cycles, envelopes, strict=True):
            if len(envelope):
                _envelope(ax, family, place(envelope))
            for point in family.points:
                ends = place(np.array(_extremes(point.cycle, name, log_y)))
                _mark(ax, [float(point.value)] * 2, ends, _CYCLE_POINTS[point.kind])
        for point in points:
            level = height([point.point[column]])
            if limits[0] <= level[0] <= limits[1]:
                _mark(ax, [float(point.value)], place(level), _POINTS[point.kind])
        for value in boundaries:
            ax.axvline(
                value, color=style.INK, lw=0.9, ls=(0, (1, 2)), zorder=1.5, label="the paper's boundary"
            )
        ax.set(xlabel=style.label(model, parameter), ylabel=style.label(model, name))
        ax.grid(False, axis="x")

    return Panel(draw, title=title)


def _extremes(cycle: Any, name: str, log: bool) -> tuple[float, float]:
    if not log:
        return cycle.minimum[name], cycle.maximum[name]
    exponents = cycle.log10[:, cycle.model.names.index(name)]
    return exponents.min(), exponents.max()


def _limits(
    needed: list[np.ndarray], wanted: list[np.ndarray], rest: list[np.ndarray], log: bool
) -> np.ndarray:
    """Return a range with all that is needed, and what is wanted unless it would dwarf that."""

    def finite(parts: list[np.ndarray]) -> np.ndarray:
        values = np.concatenate([[], *parts])
        return values[np.isfinite(values)]

    values = next((v for v in map(finite, (needed, wanted, rest)) if v.size and np.ptp(v) > 0), finite(rest))
    if not values.size:
        raise InputError("the variable is zero on every branch, so it has no place on a logarithmic axis")
    low, high = values.min() if log else 0.0, values.max()
    extra = finite(wanted)
    extra = extra[(extra > low - (high - low)) & (extra < high + 2 * (high - low))]
    low, high = extra.min(initial=low), extra.max(initial=high)
    margin = 0.05 * (high - low) or 1.0
    return np.array([low - margin, high + margin])


def _envelope(ax: Any, family: Any, extremes: np.ndarray) -> None:
    values = np.asarray(family.values, dtype=float)
    # A step between a stable and an unstable cycle is drawn as unstable, unless it ends at a marked point.
    marked = {float(point.value) for point in family.points}
    stable = [c.stable or value in marked for c, value in zip(family.cycles, values, strict=True)]
    for steady, group in groupby(range(len(values) - 1), lambda i: bool(stable[i] and stable[i + 1])):
        steps = list(group)
        piece = slice(steps[0], steps[-1] + 2)
        look = {"lw": 1.5} if steady else {"lw": 1.1, "ls": _DASHED}
        ax.plot(values[piece], extremes[piece], color=style.WINE, zorder=3.5, **look)
        if steady:
            ax.fill_between(values[piece], *extremes[piece].T, color=style.WINE, alpha=0.09, lw=0)
    ax.plot([], [], color=style.WINE, lw=1.5, label="extremes of the cycle")


def _mark(ax: Any, values: list[float], heights: np.ndarray, look: tuple[str, str, str, float]) -> None:
    text, marker, fill, size = look
    inside = ax.get_xlim()[0] <= values[0] <= ax.get_xlim()[1]
    heights = np.where((ax.get_ylim()[0] <= heights) & (heights <= ax.get_ylim()[1]), heights, np.nan)
    if inside:
        edge = {"color": style.INK, "mew": 0.9, "zorder": 7 if marker == "o" else 6, "clip_on": False}
        ax.plot(values, heights, marker, mfc=fill, ms=size, label=text, **edge)
