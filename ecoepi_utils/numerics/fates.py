"""Where a solution ends up."""

from dataclasses import dataclass

import numpy as np

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import name_tex
from ecoepi_utils.numerics import settings
from ecoepi_utils.numerics.backends import choose_backend
from ecoepi_utils.numerics.charts import chart_of, enter, parameter_values
from ecoepi_utils.numerics.cycles import Cycle, find_cycle
from ecoepi_utils.numerics.runs import run
from ecoepi_utils.numerics.trajectories import Start
from ecoepi_utils.numerics.verdicts import REASONS, Reason
from ecoepi_utils.numerics.watch import Effort, watch

_ADVICE = {
    Reason.RESTLESS: " (raise `turns` to wait longer)",
    Reason.FAILED: " (`simulate` from this start says why)",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fate:
    """The end of a solution. `kind` is "equilibrium", "cycle", "unbounded" or "undecided".

    `state` is the equilibrium, a point of the cycle, or else the last point reached. `face` names the
    variables that are not 0 there, however small, and `reason` gives the evidence.
    """

    kind: str
    state: dict[str, float]
    face: tuple[str, ...]
    cycle: Cycle | None
    reason: str

    def __repr__(self) -> str:
        if self.cycle:
            return f"<Fate: cycle in {', '.join(self.face)}, of period {self.cycle.period:.8g}>"
        state = ", ".join(f"{name} = {value:.8g}" for name, value in self.state.items())
        return f"<Fate: {self.kind}, {'at' if self.kind == 'equilibrium' else 'last seen at'} {state}>"

    def _repr_markdown_(self) -> str:
        if self.cycle:
            return self.cycle._repr_markdown_()
        state = ", ".join(f"${name_tex(name)}$ = {value:.6g}" for name, value in self.state.items())
        place = f" at {state}" if self.kind == "equilibrium" else ""
        return f"{self.kind.capitalize()}{place}: {self.reason}."


def fate(model: Model, start: Start = None, *, turns: int = 3000, backend: str | None = None) -> Fate:
    """Follow the solution from `start` until its fate is certain, or for about `turns` oscillations.

    There is no horizon to choose. An equilibrium is accepted once the solution is in a region that
    contracts to it, or once every logarithm has settled or falls for good. A cycle is accepted once the
    returns to a section converge, and is then refined by shooting. Chaos is "undecided", and so is a
    spiral too slow to resolve in `turns` oscillations.
    """
    x, p = model.point(settings.start_of(model, start)), parameter_values(model)
    effort = Effort(choose_backend(backend), 1e-11, settings.count("turns", turns, 10), laps=16)
    [(chart, _, u)] = enter(chart_of(model), x[None], p[None])
    [verdict] = watch(effort, chart, u, p[None])
    reason = REASONS[verdict["reason"]]
    values = x if reason is Reason.AT_REST else verdict["state"]
    state = dict(zip(model.names, values.tolist(), strict=True))
    face = tuple(name for name, log in zip(model.names, verdict["log10"], strict=True) if log != -np.inf)
    if reason is not Reason.PERIODIC:
        return Fate(reason.kind, state, face, None, reason.text + _ADVICE.get(reason, ""))

    period = float(verdict["period"])
    try:
        if (values < 0).any():
            cycle = find_cycle(model, _point_in_orthant(model, values, period, effort), period)
        else:
            cycle = find_cycle(model, verdict["log10"].tolist(), period, log10=True)
    except ComputationError as error:
        text = f"it seems to repeat every {period:.6g}, but shooting fails ({str(error).rstrip('.')})"
        return Fate("undecided", state, face, None, text)
    if cycle.log_within.real.max(initial=0) > 1e-6:
        return Fate(
            "undecided", state, face, None, f"it lingers near an unstable cycle of period {period:.6g}"
        )
    state = dict(zip(model.names, cycle.states[0].tolist(), strict=True))
    return Fate("cycle", state, cycle.face, cycle, reason.text)


def _point_in_orthant(model: Model, x: np.ndarray, period: float, effort: Effort) -> list[float]:
    """Shooting starts from populations: find some on a cycle along which a variable turns negative."""
    p = parameter_values(model)
    [(chart, _, u)] = enter(chart_of(model), x[None], p[None])
    pieces = run(effort.backend, chart, u[0], p, np.linspace(0, period, 500)[1:], effort.tolerance, 10**6)
    states = np.vstack([piece.chart.states(piece.u) for piece in pieces])
    inside = states[(states >= 0).all(axis=1)]
    if not len(inside):
        raise ComputationError("the cycle lies outside the non-negative orthant")
    return inside[len(inside) // 2].tolist()
