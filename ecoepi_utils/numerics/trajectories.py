"""One solution of a model, sampled in time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecoepi_utils.models.model import Model, known_name
from ecoepi_utils.numerics import settings
from ecoepi_utils.numerics.backends import choose_backend
from ecoepi_utils.numerics.charts import chart_of, enter, parameter_values
from ecoepi_utils.numerics.runs import run

Start = Mapping[Any, Any] | Iterable[Any] | None


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """A solution: `states` has a row for each time in `t` and a column for each variable.

    `log10` stays right where a population is too small for a float. It is -inf at an exact 0, and NaN
    where a variable is negative.
    """

    model: Model
    t: np.ndarray
    states: np.ndarray
    log10: np.ndarray

    @property
    def final(self) -> dict[str, float]:
        """The last state, by name."""
        return dict(zip(self.model.names, self.states[-1].tolist(), strict=True))

    def __getitem__(self, name: object) -> np.ndarray:
        return self.states[:, self.model.names.index(known_name(name, self.model.names, "variable"))]

    def __repr__(self) -> str:
        return f"<Trajectory of {', '.join(self.model.names)} at {len(self.t)} times up to {self.t[-1]:g}>"

    def _repr_markdown_(self) -> str:
        rows = [f"| | at t = 0 | at t = {self.t[-1]:g} | least | greatest |", "|---|--:|--:|--:|--:|"]
        for name, values, logs in zip(self.model.names, self.states.T, self.log10.T, strict=True):
            shown = (0, -1, np.lexsort((logs, values))[0], np.argmax(values))
            rows.append(f"| `{name}` | " + " | ".join(_number(values[i], logs[i]) for i in shown) + " |")
        return "\n".join(rows)


def _number(value: float, log10: float) -> str:
    if -np.inf < log10 < -300:
        return f"{10 ** (log10 % 1):.3g}e{np.floor(log10):.0f}"
    return f"{value:.6g}"


def simulate(
    model: Model,
    start: Start = None,
    until: float | None = None,
    points: int = 2001,
    backend: str | None = None,
    *,
    tolerance: float = 1e-12,
    max_steps: int = 2_000_000,
) -> Trajectory:
    """Integrate from `start` and sample at `points` evenly spaced times from 0 to `until`.

    `start` and `until` default to those in the model file. Populations are integrated as logarithms,
    so `tolerance` bounds the relative error of each in one step, however small it gets. A stiff run
    passes from heyoka to LSODA by itself. A solution that blows up, meets a singularity or needs more
    than `max_steps` steps raises `ComputationError`.
    """
    x, p = model.point(settings.start_of(model, start)), parameter_values(model)
    t = np.linspace(0, settings.horizon(model, until), settings.count("points", points, 2, 10**7))
    limits = settings.accuracy(tolerance), settings.count("max_steps", max_steps, 1)
    [(chart, _, u)] = enter(chart_of(model), x[None], p[None])
    pieces = run(choose_backend(backend), chart, u[0], p, t[1:], *limits)
    states = np.vstack([x, *(piece.chart.states(piece.u) for piece in pieces)])
    with np.errstate(divide="ignore"):
        log10 = np.vstack([np.log10(x), *(piece.chart.log10(piece.u) for piece in pieces)])
    return Trajectory(model, t, states, log10)
