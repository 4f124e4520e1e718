"""Maps of the long-run behaviour: over two parameters, and over two starting values."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.colors import to_rgb

from ecoepi_utils.display import style
from ecoepi_utils.display.figures import Panel
from ecoepi_utils.display.portraits import mark_equilibrium
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model

Marks = Mapping[str, tuple[float, float]]

_CURVES = {
    "hopf": ("Hopf curve", style.INK, "-"),
    "fold": ("fold curve", style.INK, (0, (5, 1.5, 1, 1.5))),
    "branch": ("curve of branch points", style.INK, (0, (4, 2))),
}
_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]


def regime_map(
    model: Model,
    fates: Any = None,
    curves: Iterable[Any] = (),
    *,
    parameters: style.Names | None = None,
    log: bool | style.Names = False,
    marks: Marks | None = None,
    title: str = "",
) -> Panel:
    """Colour the plane of two parameters by the fate of a start, under the bifurcation curves.

    Curves at which no stable equilibrium appears or goes are faint. With no `fates`, name the `parameters`.
    """
    if fates is None and parameters is None:
        raise InputError('with no map of fates, name the axes, as in parameters="beta gamma"')
    names = style.pick(list(fates.axes) if fates is not None else parameters, list(model.values))
    logs, curves = style.logarithmic(log, names), list(curves)

    def draw(ax: Any) -> None:
        _frame(ax, model, names, logs, fates)
        for curve in sorted(curves, key=lambda curve: not curve.bounds_stability):
            text, colour, dashes = _CURVES[curve.kind]
            if curve.bounds_stability:
                ax.plot(*curve.points.T, color=colour, ls=dashes, lw=1.5, label=text, zorder=3)
            else:
                ax.plot(*curve.points.T, color=style.GREY, ls=dashes, lw=0.7)
                ax.plot([], [], color=style.GREY, lw=0.7, label="on unstable equilibria")
        _add_marks(ax, marks or {})

    return Panel(draw, title=title, height=3.9)


def basin_map(
    model: Model,
    fates: Any,
    equilibria: Iterable[Any] = (),
    *,
    log: bool | style.Names = False,
    marks: Marks | None = None,
    title: str = "",
) -> Panel:
    """Colour a plane of starts by where each ends. Equilibria are projected onto the plane."""
    names = style.pick(list(fates.axes), model.names)
    logs, equilibria = style.logarithmic(log, names), list(equilibria)

    def draw(ax: Any) -> None:
        _frame(ax, model, names, logs, fates)
        ax.set(xlabel=ax.get_xlabel() + ", at the start", ylabel=ax.get_ylabel() + ", at the start")
        for rest in equilibria:
            spot = [rest.state[name] for name in names]
            if all(
                low <= x <= high for x, (low, high) in zip(spot, (ax.get_xlim(), ax.get_ylim()), strict=True)
            ):
                mark_equilibrium(ax, spot, rest.stability)
        _add_marks(ax, marks or {})

    return Panel(draw, title=title, height=3.9)


def _frame(ax: Any, model: Model, names: list[str], logs: list[bool], fates: Any) -> None:
    if len(names) != 2:
        raise InputError(f"a map has two axes, not {len(names)}")
    for which, name, log in zip("xy", names, logs, strict=True):
        ax.set(**{f"{which}label": style.label(model, name)})
        if log:
            style.log_scale(ax, which)
    ax.spines[:].set_visible(True)
    ax.margins(0)
    if fates is None:
        return
    lines = [np.asarray(fates.axes[name], dtype=float) for name in names]
    labels = np.asarray(fates.labels)
    image = np.ones((*labels.shape, 3))
    for index in np.unique(labels):
        text = fates.legend[index]
        image[labels == index] = tint = _tint(ax, model, text)
        ax.plot([], [], "s", ms=11, color=tint, mec=style.GREY, mew=0.5, label=_with_symbols(model, text))
    edges = [_edges(line, log) for line, log in zip(lines, logs, strict=True)]
    ax.pcolormesh(*edges, image.transpose(1, 0, 2), rasterized=True, zorder=0.5)
    ax.set(xlim=(lines[0].min(), lines[0].max()), ylim=(lines[1].min(), lines[1].max()))
    ax.grid(False)


def _tint(ax: Any, model: Model, fate: str) -> tuple[float, ...]:
    """Return the colour of a fate: that of its community in a bifurcation diagram, where that is free."""
    if fate.startswith("undecided"):
        return to_rgb("#F4F4F4")
    if fate.startswith("unbounded"):
        return to_rgb("#6B7078")
    kind, _, rest = fate.partition(":")
    listed, _, detail = rest.partition("(")
    present = [word for word in re.findall(r"\w+", listed) if word in model.names]
    preferred = style.ORANGE if kind == "cycle" else style.face_colour(model, present)
    category = (kind, style.community(model, present), detail)
    return tuple(0.52 + 0.48 * np.array(to_rgb(style.category_colour(ax, category, preferred))))


def _with_symbols(model: Model, text: str) -> str:
    words = re.fullmatch(r"(.*?:)([^(]*)(.*)", style.literal(text))
    if words is None:
        return style.literal(text)
    listed = re.sub(r"\w+", lambda w: style.symbol(w[0]) if w[0] in model.names else w[0], words[2])
    return words[1] + listed + re.sub(r"[\d.]+e\+0[0-5]", lambda number: f"{float(number[0]):g}", words[3])


def _edges(centres: np.ndarray, log: bool) -> np.ndarray:
    if len(centres) < 2 or (log and centres.min() <= 0):
        raise InputError("each axis of a map needs two or more values, all positive if it is logarithmic")
    middles = np.sqrt(centres[1:] * centres[:-1]) if log else (centres[1:] + centres[:-1]) / 2
    return np.concatenate([centres[:1], middles, centres[-1:]])


def _add_marks(ax: Any, marks: Marks) -> None:
    for text, place in marks.items():
        spot = tuple(float(value) for value in place)
        ax.plot(*spot, "*", ms=11, color=style.INK, mec="white", mew=0.6, zorder=8, clip_on=False)
        across, up = (ax.transScale + ax.transLimits).transform(spot)
        ax.annotate(
            text,
            spot,
            (-6 if across > 0.75 else 6, -5 if up > 0.9 else 4),
            textcoords="offset points",
            ha="right" if across > 0.75 else "left",
            va="top" if up > 0.9 else "bottom",
            size=10.5,
            path_effects=_HALO,
            zorder=9,
        )
