"""Bifurcation curves in the plane of two parameters."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise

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

    All bifurcations in `first` are found at `slices` values of `second`, and joined. Where a curve begins,
    ends or turns, further slices close in on the place. Lines of constant `second` are found by slices the
    other way. Any other curve that lies wholly between two slices is missed.
    """
    across, up = Span.of(model, *first), Span.of(model, *second)
    if across.parameter == up.parameter or slices < 2:
        raise InputError("bifurcation curves need two different parameters and at least two slices.")
    left, right = (
        np.log(across.bounds) if log[0] and across.low > 0 else spaced(*across.bounds, np.arange(2), log[0])
    )

    def place(point: Bifurcation) -> float:
        return float(((np.log(point.value) if log[0] else point.value) - left) / (right - left))

    def cut(share: float) -> Slice:
        grouped: Slice = {}
        for point in bifurcations(up.at(_short(up, share, log[1])), *first):
            grouped.setdefault(_label(point), []).append(point)
        return grouped

    cuts = {float(share): cut(share) for share in np.linspace(0, 1, slices)}
    for _ in range(_HALVINGS):
        for below, above in pairwise(sorted(cuts)):
            if _differ(cuts[below], cuts[above], place):
                cuts[(below + above) / 2] = cut((below + above) / 2)
    rows = [(_short(up, share, log[1]), cuts[share]) for share in sorted(cuts)]
    return _level_lines(across, second, log[0]) + tuple(
        Curve(label[0], np.array(line), label[1], label[2])
        for label in sorted({label for _, row in rows for label in row})
        for line in _join([(y, row.get(label, [])) for y, row in rows], place)
        if len(line) > 1
    )


def _level_lines(across: Span, second: Range, log: bool) -> tuple[Curve, ...]:
    """Return the bifurcations that do not depend on the first parameter, as far as they exist."""

    @cache
    def cut(share: float) -> tuple[float, frozenset[tuple[Label, float]]]:
        x = _short(across, share, log)
        return x, frozenset((_label(point), point.value) for point in bifurcations(across.at(x), *second))

    shares = list(np.linspace(0, 1, 5))
    seen = Counter((label[:2], value) for share in shares for label, value in cut(share)[1])

    def level(share: float) -> set[tuple[Label, float]]:
        return {(label, value) for label, value in cut(share)[1] if seen[label[:2], value] > 1}

    for _ in range(_HALVINGS):
        shares = sorted([*shares, *((a + b) / 2 for a, b in pairwise(shares) if level(a) != level(b))])
    return tuple(
        Curve(label[0], np.array([(cut(share)[0], value) for share in run]), label[1], label[2])
        for label, value in sorted(set().union(*map(level, shares)))
        for present, run in groupby(shares, key=lambda share: (label, value) in level(share))
        if present
    )


def _short(span: Span, share: float, log: bool) -> float:
    """Return a value that far along the span: never 0, and with few digits for exact arithmetic."""
    value = spaced(*span.bounds, np.array(share), log) or (span.high - span.low) / 10**4
    digits = 4 + max(0, int(np.log10(max(map(abs, span.bounds)) / float(span.high - span.low))))
    return float(f"{float(value):.{digits}e}")


def _label(point: Bifurcation) -> Label:
    return point.kind, point.face, point.bounds_stability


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
    """Join points from slice to slice. Two that appear or vanish side by side are one curve turning."""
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
