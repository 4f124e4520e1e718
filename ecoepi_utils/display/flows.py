"""The flow diagram of a model: a box for each population and an arrow for each term."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from ecoepi_utils.display import style
from ecoepi_utils.display.figures import Panel
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import tex

_HALF_BOX = np.array([0.21, 0.135])
_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}

End = str | tuple[float, float]


@dataclass(frozen=True)
class Arrow:
    """An arrow between boxes, or between a box and the outside.

    The outside is a point, or a direction from the box: "left", "right", "up", "down", "up left" and so
    on. `bend` curves the arrow to its left, `flip` moves the label to the other side, and `at` slides it.
    """

    source: End
    target: End
    label: Any = ""
    dashed: bool = False
    bend: float = 0.0
    flip: bool = False
    at: float = 0.5


def flow_diagram(
    model: Model,
    boxes: Mapping[str, tuple[float, float]],
    arrows: Iterable[Arrow | tuple[Any, ...]],
    *,
    title: str = "",
) -> Panel:
    """Draw boxes at the given places, about one unit apart, and arrows labelled with text or SymPy."""
    centres = {name: np.array(place, dtype=float) for name, place in boxes.items()}
    flows = [arrow if isinstance(arrow, Arrow) else Arrow(*arrow) for arrow in arrows]
    pairs = {(flow.source, flow.target) for flow in flows if not flow.bend}
    curves = [_curve(flow, centres, (flow.target, flow.source) in pairs) for flow in flows]
    points = np.concatenate([*curves, *([c - _HALF_BOX, c + _HALF_BOX] for c in centres.values())])
    low, high = points.min(axis=0) - (0.14, 0.12), points.max(axis=0) + (0.14, 0.12)

    def draw(ax: Any) -> None:
        for name, centre in centres.items():
            _box(ax, model, name, centre)
        for flow, curve in zip(flows, curves, strict=True):
            look: dict[str, Any] = {"color": "#474C55", "lw": 1.2, "clip_on": False}
            ax.plot(*curve[:-3].T, ls=(0, (4, 2.5)) if flow.dashed else "-", **look)
            tip = Path(curve[[-4, -1]])
            ax.add_patch(FancyArrowPatch(path=tip, arrowstyle="-|>", mutation_scale=14, **look))
            _label(ax, model, flow, curve, (flow.target, flow.source) in pairs)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        ax.set_axis_off()

    width, height = high - low
    return Panel(draw, title=title, height=float(np.clip(5.9 * height / width, 1.4, 4.6)))


def _box(ax: Any, model: Model, name: str, centre: np.ndarray) -> None:
    colour = style.colours(model).get(name, style.GREY)
    tint = tuple(0.88 + 0.12 * np.array(to_rgb(colour)))
    shape = "round,pad=0,rounding_size=0.04"
    corner, (width, height) = tuple(centre - _HALF_BOX), 2 * _HALF_BOX
    ax.add_patch(FancyBboxPatch(corner, width, height, boxstyle=shape, fc=tint, ec=colour, lw=1.5))
    meaning = textwrap.fill(style.literal(model.meanings.get(name, "")), 13, break_long_words=False)
    text = style.symbol(name) if name in model.names else name
    ax.text(*centre + (0, 0.062 if meaning else 0), text, ha="center", va="center", size=15)
    ax.text(*centre - (0, 0.055), meaning, ha="center", va="center", size=9.5, linespacing=0.95)


def _place(end: End, other: End, centres: dict[str, np.ndarray]) -> np.ndarray:
    if not isinstance(end, str):
        return np.array(end, dtype=float)
    if end in centres:
        return centres[end]
    words = end.replace("-", " ").split()
    if not words or any(word not in _DIRECTIONS for word in words) or other not in centres:
        raise InputError(
            f"an arrow joins {other!r} and {end!r}, but each end is a box ({', '.join(centres)}), "
            f"a point, or a direction from a box ({', '.join(_DIRECTIONS)})"
        )
    direction = np.sum([_DIRECTIONS[word] for word in words], axis=0)
    return centres[str(other)] + direction * (_HALF_BOX + np.array([0.36, 0.3]) / np.hypot(*direction))


def _curve(flow: Arrow, centres: dict[str, np.ndarray], two_way: bool) -> np.ndarray:
    """Return points along the arrow, from the edge of one box to the edge of the other."""
    start, end = _place(flow.source, flow.target, centres), _place(flow.target, flow.source, centres)
    if np.array_equal(start, end):
        raise InputError(
            f"the arrow from {flow.source!r} ends where it starts: let it come from 'up' or 'left'"
        )
    left = np.array([start[1] - end[1], end[0] - start[0]])
    s = np.linspace(0, 1, 200)[:, None]
    points = start + s * (end - start) + 2 * s * (1 - s) * flow.bend * left
    if two_way and not flow.bend:
        points += 0.045 * left / np.hypot(*left)
    for box in (flow.source, flow.target):
        if isinstance(box, str) and box in centres:
            points = points[np.any(np.abs(points - centres[box]) > _HALF_BOX + 0.012, axis=1)]
    if len(points) < 8:
        raise InputError(f"there is no room for the arrow from {flow.source!r} to {flow.target!r}")
    return points


def _label(ax: Any, model: Model, flow: Arrow, curve: np.ndarray, two_way: bool) -> None:
    index = int(np.clip(flow.at * len(curve), 1, len(curve) - 2))
    dx, dy = curve[index + 1] - curve[index - 1]
    side = np.array([-dy, dx]) / np.hypot(dx, dy)
    if flow.bend:
        side *= np.sign(flow.bend)
    elif not two_way and side[1] + 0.01 * side[0] < 0:
        side = -side
    if flow.flip:
        side = -side
    text = flow.label if isinstance(flow.label, str) else f"${tex(flow.label, model.variables)}$"
    ax.annotate(
        text.replace(r"\frac", r"\dfrac"),
        curve[index],
        5 * side,
        textcoords="offset points",
        ha="left" if side[0] > 0.35 else "right" if side[0] < -0.35 else "center",
        va="bottom" if side[1] > 0.35 else "top" if side[1] < -0.35 else "center",
        size=11,
        annotation_clip=False,
    )
