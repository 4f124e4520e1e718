"""Bifurcation curves in the plane of two parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy as sp

from ecoepi_utils.algebra.bifurcations import bifurcations
from ecoepi_utils.algebra.diagrams import pairs, spaced
from ecoepi_utils.algebra.events import Bifurcation, Kind
from ecoepi_utils.algebra.parametric import Span
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model

Range = tuple[str | sp.Symbol, object, object]
Label = tuple[Kind, tuple[str, ...], bool]
Slice = dict[Label, list[Bifurcation]]

_HALVINGS = 5
# The longest straight piece of a curve, as a share of the rectangle's width.
_LONGEST = 0.06


@dataclass(frozen=True)
class Curve:
    """Bifurcations of one kind in the plane of two parameters, as rows of `points`."""

    kind: Kind
    points: np.ndarray
    face: tuple[str, ...]
    bounds_stability: bool


def bifurcation_curves(
    model: Model, first: Range, second: Range, log: tuple[bool, bool] = (False, False), slices: int = 25
) -> tuple[Curve, ...]:
    """Return the bifurcation curves in a rectangle of two parameters, each given as (name, low, high).

    All bifurcations in `first` are found at `slices` values of `second`, and joined. Where a curve begins, ends
    or turns, further slices close in on the place. A curve that lies wholly between two slices is missed.
    """
    across, up = Span.of(model, *first), Span.of(model, *second)
    if across.parameter == up.parameter or slices < 2:
        raise InputError("bifurcation curves need two different parameters and at least two slices.")
    left, right = (
        np.log(across.bounds) if log[0] and across.low > 0 else spaced(*across.bounds, np.arange(2), log[0])
    )

    def place(point: Bifurcation) -> float:
        return float(((np.log(point.value) if log[0] else point.value) - left) / (right - left))

    def height(share: float) -> float:
        # Few digits keep the exact arithmetic short; 0 is a different model.
        value = spaced(*up.bounds, np.array(share), log[1]) or (up.high - up.low) / 10**4
        digits = 4 + max(0, int(np.log10(max(map(abs, up.bounds)) / float(up.high - up.low))))
        return float(f"{float(value):.{digits}e}")

    def cut(share: float) -> Slice:
        grouped: Slice = {}
        for point in bifurcations(up.at(height(share)), *first):
            grouped.setdefault((point.kind, point.face, point.bounds_stability), []).append(point)
        return grouped

    cuts = {float(share): cut(share) for share in np.linspace(0, 1, slices)}
    for _ in range(_HALVINGS):
        for below, above in pairwise(sorted(cuts)):
            if _differ(cuts[below], cuts[above], place):
                cuts[(below + above) / 2] = cut((below + above) / 2)
    rows = [(height(share), cuts[share]) for share in sorted(cuts)]
    return tuple(
        Curve(label[0], np.array(line), label[1], label[2])
        for label in sorted({label for _, row in rows for label in row})
        for line in _join([(y, row.get(label, [])) for y, row in rows], place)
        if len(line) > 1
    )


def _differ(below: Slice, above: Slice, place: Callable[[Bifurcation], float]) -> bool:
    if {label: len(points) for label, points in below.items()} != {
        label: len(points) for label, points in above.items()
    }:
        return True
    return any(
        abs(place(a) - place(b)) > _LONGEST
        for label in below
        for a, b in zip(below[label], above[label], strict=True)
    )


def _join(
    rows: list[tuple[float, list[Bifurcation]]], place: Callable[[Bifurcation], float]
) -> list[list[tuple[float, float]]]:
    """Join the points of one label from slice to slice. Two that appear or vanish side by side are one curve turning."""
    lines: list[list[tuple[float, float]]] = []
    ends: list[tuple[Bifurcation, list[tuple[float, float]]]] = []
    for number, (y, points) in enumerate(rows):
        before, after = (
            np.array([[1 + place(p), *p.point] for p in side]) for side in ([p for p, _ in ends], points)
        )
        links = {j: i for i, j in pairs(before, after)} if ends and points else {}
        lost = [end for i, end in enumerate(ends) if i not in links.values()]
        if len(lost) == 2 and abs(place(lost[0][0]) - place(lost[1][0])) < 3 * _LONGEST:
            lost[0][1].append(lost[1][1][-1])
        ends = [(point, ends[links[j]][1] if j in links else []) for j, point in enumerate(points)]
        new = [end for j, end in enumerate(ends) if j not in links]
        if number and len(new) == 2 and abs(place(new[0][0]) - place(new[1][0])) < 3 * _LONGEST:
            new[0][1].append((new[1][0].value, y))
        lines += [line for _, line in new]
        for point, line in ends:
            line.append((point.value, y))
    return lines
