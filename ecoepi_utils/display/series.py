"""Populations against time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ecoepi_utils.display import style
from ecoepi_utils.display.figures import Panel
from ecoepi_utils.errors import InputError

_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.3)), (0, (5, 1.5, 1, 1.5)), (0, (8, 2)))


def time_series(
    runs: Any,
    variables: style.Names | None = None,
    *,
    log: bool = False,
    window: tuple[float, float] | None = None,
    labels: Sequence[str] | None = None,
    title: str = "",
) -> Panel:
    """Plot one run (or cycle), or several, against time.

    Colour tells the variables apart and dashes the runs; with one variable, colour tells the runs apart,
    as in a phase portrait. On a logarithmic axis a population that is absent throughout is left out.
    """
    runs = style.several(runs)
    texts = run_labels(runs, labels)
    model = runs[0].model
    names = style.pick(variables, model.names)
    first, last = window or (min(run.t[0] for run in runs), max(run.t[-1] for run in runs))
    spans = [_span(run.t, first, last) for run in runs]
    columns = [model.names.index(name) for name in names]
    values = [(r.log10 if log else r.states)[s][:, columns] for r, s in zip(runs, spans, strict=True)]
    by_run = len(names) == 1 and len(runs) > 1

    def draw(ax: Any) -> None:
        place = style.log_axis(ax, "y", values) if log else np.asarray
        for index, (run, span, block) in enumerate(zip(runs, spans, values, strict=True)):
            dashes = "-" if by_run else _DASHES[index % len(_DASHES)]
            for name, series in zip(names, block.T, strict=True):
                if not np.isfinite(series).any():
                    continue
                named = style.label(model, name) if index == 0 and len(names) > 1 else None
                ax.plot(
                    run.t[span],
                    place(series),
                    color=run_colour(index) if by_run else style.colours(model)[name],
                    linestyle=dashes,
                    linewidth=_width(series),
                    label=texts[index] if by_run else named,
                )
            if texts[index] and not by_run:
                ax.plot([], [], color=style.INK, linestyle=dashes, linewidth=1.2, label=texts[index])
        ax.set_xlim(first, last)
        ax.set_xlabel("time, $t$")
        ax.set_ylabel(style.label(model, names[0]) if len(names) == 1 else "population")

    return Panel(draw, title=title)


def run_colour(index: int) -> str:
    """Return the colour of the run with this place in a list of runs."""
    return style.RUN_COLOURS[index % len(style.RUN_COLOURS)]


def run_labels(runs: Sequence[Any], labels: Sequence[str] | None) -> list[str | None]:
    """Return what the legend calls each run: by default its start, if that tells a few runs apart."""
    if not runs:
        raise InputError("there is no run to plot")
    if labels is not None:
        if isinstance(labels, str) or len(labels) != len(runs):
            raise InputError(f"`labels` must be a list with one text for each of the {len(runs)} runs")
        return list(labels)
    starts = ["from (" + ", ".join(f"{value:.4g}" for value in run.states[0]) + ")" for run in runs]
    distinct = 1 < len(set(starts)) == len(runs) <= len(style.RUN_COLOURS)
    return [start if distinct else None for start in starts]


def _span(times: np.ndarray, first: float, last: float) -> slice:
    if not (first < last and first < times[-1] and last > times[0]):
        raise InputError(f"the window {first:g} to {last:g} is not in the run, {times[0]:g} to {times[-1]:g}")
    # One point beyond each end lets the line reach the edge.
    return slice(max(int(np.searchsorted(times, first, "right")) - 1, 0), np.searchsorted(times, last) + 1)


def _width(series: np.ndarray) -> float:
    """Return a thinner line for a curve that swings often, which would otherwise fill the panel."""
    finite = series[np.isfinite(series)]
    swings = np.count_nonzero(np.diff(finite > np.median(finite) + 0.02 * np.ptp(finite)))
    return 1.6 if swings < 30 else 1.1 if swings < 90 else 0.7
