"""The fate of every point of a grid of starts or of parameter values."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model, known_name
from ecoepi_utils.models.notation import verbatim
from ecoepi_utils.numerics import settings
from ecoepi_utils.numerics.attractors import Attractors
from ecoepi_utils.numerics.backends import choose_backend
from ecoepi_utils.numerics.charts import Chart, chart_of, enter
from ecoepi_utils.numerics.ensembles import Ensemble, ensemble, read_values
from ecoepi_utils.numerics.legends import Legend
from ecoepi_utils.numerics.trajectories import Start
from ecoepi_utils.numerics.verdicts import blank_verdicts
from ecoepi_utils.numerics.watch import Effort, watch
from ecoepi_utils.numerics.workers import slices, spread

SCOUTS = 8


@dataclass(frozen=True, eq=False, repr=False)
class FateMap:
    """`legend[labels[i, j]]` is the fate at the i-th value of the first axis and the j-th of the second."""

    model: Model
    axes: dict[str, np.ndarray]
    labels: np.ndarray
    legend: tuple[str, ...]

    @property
    def shares(self) -> dict[str, float]:
        """The share of the grid's points that has each fate."""
        counts = np.bincount(self.labels.ravel(), minlength=len(self.legend))
        return dict(zip(self.legend, (counts / self.labels.size).tolist(), strict=True))

    def __repr__(self) -> str:
        return f"<FateMap over {', '.join(self.axes)}: {'; '.join(self.legend)}>"

    def _repr_markdown_(self) -> str:
        rows = (f"| {verbatim(name)} | {100 * share:.3g} % |" for name, share in self.shares.items())
        return "\n".join(["| Fate | Share of the grid |", "|---|--:|", *rows])


def basins(
    model: Model,
    axes: Mapping[Any, Any],
    start: Start = None,
    executor: Executor | None = None,
    *,
    turns: int = 1000,
    backend: str | None = None,
    progress: bool = True,
) -> FateMap:
    """Return the attractor of each start on a grid. `start` gives the variables that are not axes.

    The tests are those of `fate`, without the shooting. Attractors of one kind on one face are told
    apart by place or period, unless there are more than eight, as on a curve of equilibria.
    """
    grid = read_values(model, axes)
    for name in grid:
        known_name(name, model.names, "variable")
    return _map(
        model, grid, start, Legend(model.names, by_attractor=True), executor, turns, backend, progress
    )


def regime_map(
    model: Model,
    axes: Mapping[Any, Any],
    start: Start = None,
    executor: Executor | None = None,
    *,
    turns: int = 1000,
    backend: str | None = None,
    progress: bool = True,
) -> FateMap:
    """Return the kind and face of the fate of `start` at each point of a grid of parameter values.

    Where attractors coexist it shows the one that this start reaches. Points very near a Hopf curve
    stay "undecided" unless `turns` is raised.
    """
    legend = Legend(model.names, by_attractor=False)
    return _map(model, read_values(model, axes), start, legend, executor, turns, backend, progress)


def _map(
    model: Model,
    axes: dict[str, np.ndarray],
    start: Start,
    legend: Legend,
    executor: Executor | None,
    turns: int,
    backend: str | None,
    progress: bool,
) -> FateMap:
    if not axes or any(axis.ndim != 1 or not len(axis) for axis in axes.values()):
        raise InputError('each axis of a map needs a list of values, as in {"x": [1, 2], "y": [3, 4]}.')
    runs = ensemble(model, dict(zip(axes, np.ix_(*axes.values()), strict=True)), start)
    if runs.shape != tuple(map(len, axes.values())):
        raise InputError("a map takes one start.")
    effort = Effort(choose_backend(backend), 1e-9, settings.count("turns", turns, 10), laps=4)
    known = _scout(effort, chart_of(model), runs) if legend.by_attractor else None
    task, cuts = partial(_verdicts, effort, chart_of(model), known), slices(len(runs), 4, 256, 4096)
    labels = np.empty(len(runs), dtype=int)
    for low, high, verdicts in spread(task, runs, cuts, effort.backend, executor, progress):
        labels[low:high] = legend.enter(verdicts)
    renumbered, names = legend.close()
    return FateMap(model, axes, renumbered[labels].reshape(runs.shape), names)


def _scout(effort: Effort, whole: Chart, runs: Ensemble) -> dict[Chart, Attractors]:
    """Follow a few starts to their ends, so that the others need only come near the same attractors."""
    picks = np.unique((np.arange(1, SCOUTS + 1) * 0.6180339887 % 1 * len(runs)).astype(int))
    x, p = map(np.vstack, zip(*(runs.rows(i, i + 1) for i in picks), strict=True))
    known = {}
    for chart, rows, u in enter(whole, x, p):
        if chart.is_defined:
            known[chart] = Attractors()
            watch(effort, chart, u, p[rows], known[chart])
    return known


def _verdicts(
    effort: Effort, whole: Chart, known: dict[Chart, Attractors] | None, x: np.ndarray, p: np.ndarray
) -> np.ndarray:
    verdicts = blank_verdicts(*x.shape)
    for chart, rows, u in enter(whole, x, p):
        if chart.is_defined:
            attractors = None if known is None else known.get(chart, Attractors()).copy()
            verdicts[rows] = watch(effort, chart, u, p[rows], attractors)
    return verdicts
