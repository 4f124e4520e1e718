"""The ends of many solutions, over parameter values and starts."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.models.model import Model
from ecoepi_utils.numerics import settings
from ecoepi_utils.numerics.backends import advance, choose_backend
from ecoepi_utils.numerics.charts import Chart, chart_of, enter
from ecoepi_utils.numerics.ensembles import ensemble, read_values
from ecoepi_utils.numerics.runs import LARGEST, TRIAL_STEPS, is_stiff, run
from ecoepi_utils.numerics.workers import cores, slices, spread


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """`final` and `log10` have a row for each run and a column for each variable.

    Where `failed` is true the row is NaN; `simulate` on that run says why.
    """

    model: Model
    values: dict[str, np.ndarray]
    until: float
    final: np.ndarray
    log10: np.ndarray
    failed: np.ndarray

    def __repr__(self) -> str:
        return f"<Sweep: {self._repr_markdown_()}>"

    def _repr_markdown_(self) -> str:
        return f"{self.failed.size} runs to t = {self.until:g}, of which {self.failed.sum()} failed."


def sweep(
    model: Model,
    values: Mapping[Any, Any] | None = None,
    start: Any = None,
    until: float | None = None,
    executor: Executor | None = None,
    *,
    backend: str | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 2_000_000,
    progress: bool = True,
) -> Sweep:
    """Integrate to `until` once for each of the `values`, which may be of parameters and of starts.

    Several arrays are paired run by run, and broadcast as in NumPy. `start` is one start, a list of
    them, or a mapping that holds arrays. The work goes to all cores, or to `executor`. A run that fails
    is marked, and the others are kept.
    """
    varied = read_values(model, {} if values is None else values)
    runs, until, backend = (
        ensemble(model, varied, start),
        settings.horizon(model, until),
        choose_backend(backend),
    )
    limits = settings.accuracy(tolerance), settings.count("max_steps", max_steps, 1)
    task = partial(_ends, backend, chart_of(model), until, *limits)
    # Runs that SciPy stacks share their steps, so there the cut, like the result, must ignore the machine.
    parts = 2 * cores() if backend == "heyoka" and executor is None else 32
    cuts = slices(len(runs), parts, 32 if backend == "heyoka" else 128, 512)
    final, log10 = (np.empty((len(runs), len(model.names))) for _ in range(2))
    for low, high, ends in spread(task, runs, cuts, backend, executor, progress):
        final[low:high], log10[low:high] = ends
    final, log10 = (array.reshape(*runs.shape, len(model.names)) for array in (final, log10))
    return Sweep(model, varied, until, final, log10, np.isnan(final[..., 0]))


def _ends(
    backend: str, whole: Chart, until: float, tolerance: float, max_steps: int, x: np.ndarray, p: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    final, log10 = np.full(x.shape, np.nan), np.full(x.shape, np.nan)
    for chart, rows, u in enter(whole, x, p):
        if not chart.is_defined:
            continue
        ends = _together(backend, chart, u, p[rows], until, tolerance, max_steps)
        done = np.isfinite(ends).all(axis=1)
        sound = done & ~((ends > LARGEST) & chart.logged).any(axis=1)
        final[rows[sound]], log10[rows[sound]] = chart.states(ends[sound]), chart.log10(ends[sound])
        for row, start in zip(rows[~done], u[~done], strict=True):
            try:
                end = run(backend, chart, start, p[row], np.array([until]), tolerance, max_steps)[-1]
            except ComputationError:
                continue
            final[row], log10[row] = end.chart.states(end.u[-1]), end.chart.log10(end.u[-1])
    return final, log10


def _together(
    backend: str, chart: Chart, u: np.ndarray, p: np.ndarray, until: float, tolerance: float, max_steps: int
) -> np.ndarray:
    """Advance the runs in batches. Those that the Taylor method finds long are either stiff or go on."""
    spans = np.full(len(u), until)
    trial = min(max_steps, 3 * TRIAL_STEPS) if backend == "heyoka" else max_steps
    ends = advance(backend, chart, u, p, spans, tolerance, trial)[:, 0]
    late = np.flatnonzero(~np.isfinite(ends).all(axis=1))
    if len(late) > 1 and trial < max_steps:
        backend = "scipy" if is_stiff(chart, u[late[0]], p[late[0]], until, tolerance) else backend
        ends[late] = advance(backend, chart, u[late], p[late], spans[late], tolerance, max_steps)[:, 0]
    return ends
