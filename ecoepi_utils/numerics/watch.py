"""Follow many runs in ever longer legs, and stop each as soon as its fate is certain."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.numerics import limits, returns, traps
from ecoepi_utils.numerics.attractors import SAMPLES, Attractors, Tube
from ecoepi_utils.numerics.backends import END, advance
from ecoepi_utils.numerics.charts import Chart
from ecoepi_utils.numerics.runs import BlowUp, OutOfSteps, Piece, run
from ecoepi_utils.numerics.verdicts import Reason, blank_verdicts

# Each leg lasts this share of the time so far. Times below are in units of a run's fastest time scale.
GROWTH, FIRST_LEG, MOST_LEGS = 0.5, 24, 120
# A run that does not oscillate goes over to LSODA at legs of STIFF, and ends at HORIZON.
STIFF, HORIZON = 3e4, 1e11
# Many runs on their way to known attractors need no more than this tolerance.
ROUGH = 1e-6
_ENDINGS: dict[type, Reason] = {BlowUp: Reason.BLOWS_UP, OutOfSteps: Reason.RESTLESS}


@dataclass(frozen=True)
class Effort:
    """How hard to look: for up to `turns` oscillations, and for cycles of up to `laps` loops."""

    backend: str
    tolerance: float
    turns: int
    laps: int

    @property
    def steps(self) -> int:
        """The most steps that one leg may take."""
        return max(100_000, 300 * self.turns)


def watch(
    effort: Effort, chart: Chart, u: np.ndarray, p: np.ndarray, known: Attractors | None = None
) -> np.ndarray:
    """Return the verdict on each run. See `blank_verdicts`.

    Runs that share their parameter values can share what is `known` of the attractors, and add to it.
    """
    with np.errstate(all="ignore"):
        return _Watch(effort, chart, u, p, known).finish()


class _Watch:
    """The runs that are still open, with what has been seen of each, and the verdicts on the others."""

    def __init__(
        self, effort: Effort, chart: Chart, u: np.ndarray, p: np.ndarray, known: Attractors | None = None
    ) -> None:
        self.effort, self.chart, self.known, self.time = effort, chart, known, 0.0
        self.patience, self.tolerance = known.patience if known else 0.0, effort.tolerance
        self.verdicts = blank_verdicts(len(u), len(chart.variables))
        self.moved: dict[Chart, list[tuple[int, np.ndarray, np.ndarray]]] = defaultdict(list)
        runs = len(u)
        self.runs = {
            "row": np.arange(runs),
            "u": u.copy(),
            "p": p,
            "stiff": np.zeros(runs, bool),
            **{name: np.full(u.shape, np.nan) for name in ("change", "earlier", "streak")},
            **{name: np.zeros(runs) for name in ("turns", "crossings", "tube", "entered")},
            "window": np.full(runs, np.inf),
        }
        # By row, since most runs of a basin map never need one.
        self.looks = np.zeros(runs, returns.record(u.shape[1]))

    def finish(self, if_at_rest: Reason = Reason.AT_REST) -> np.ndarray:
        runs = self.runs
        if not self.chart.present:
            self._decide(runs["row"], if_at_rest)
            return self.verdicts
        resting = limits.at_rest(self.chart, runs["u"], runs["p"])
        self._decide(resting, if_at_rest)
        speed = self._speed()
        leg = FIRST_LEG / np.median(speed[speed > 0]) if (speed > 0).any() else 1.0
        for number in range(MOST_LEGS):
            if not len(runs["row"]):
                break
            searching = self.time >= self.patience
            self.tolerance = self.effort.tolerance if searching or len(self.verdicts) < 1000 else ROUGH
            self._travel(leg, probing=searching and number >= 3)
            self._find_equilibria(number, searching)
            self._take_cycles()
            self._find_ends(leg, searching, last=number == MOST_LEGS - 1)
            leg = GROWTH * self.time
        for chart, moved in self.moved.items():
            rows, u, p = map(np.array, zip(*moved, strict=True))
            self.verdicts[rows] = _Watch(replace(self.effort, backend="scipy"), chart, u, p).finish(
                Reason.SETTLED
            )
        return self.verdicts

    def _speed(self) -> np.ndarray:
        """Return roughly the largest eigenvalue at each run, in a way that no change of units affects."""
        jacobian = self.chart.flow_jacobian(self.chart.populations(self.runs["u"]), self.runs["p"])
        return np.sqrt(np.nan_to_num(np.abs(jacobian * jacobian.mT), posinf=0).sum(axis=(1, 2)))

    def _decide(self, which: np.ndarray, reason: Reason, limit: np.ndarray | None = None) -> None:
        """Record a verdict, with the limit or else the present state, and close those runs."""
        rows, u = self.runs["row"][which], self.runs["u"][which]
        if len(rows):
            u = u if limit is None else self.chart.coordinates(limit)
            self.verdicts["reason"][rows], self.verdicts["log10"][rows] = reason.code, self.chart.log10(u)
            self.verdicts["state"][rows] = (
                self.chart.states(u) if limit is None else self.chart.filled(limit, 0)
            )
            self._close(which)

    def _close(self, which: np.ndarray) -> None:
        keep = np.ones(len(self.runs["row"]), bool)
        keep[which] = False
        rows = np.flatnonzero(keep)
        for name, column in self.runs.items():
            self.runs[name] = column.take(rows, axis=0)

    def _advance(self, u: np.ndarray, p: np.ndarray, spans: np.ndarray, at: np.ndarray = END) -> np.ndarray:
        effort = self.effort
        found = advance(effort.backend, self.chart, u, p, spans, self.tolerance, effort.steps, at)
        return found[:, 0] if at is END else found

    def _travel(self, leg: float, probing: bool) -> None:
        """Advance every run by `leg`, and sample the end of the leg where there may be a cycle."""
        runs = self.runs
        start, p, stiff = runs["u"], runs["p"], runs["stiff"]
        probed = np.flatnonzero(probing & ~stiff)
        spans, u = np.full(len(start), leg), start.copy()
        spans[probed] -= np.minimum(runs["window"][probed], leg)
        coasting = ~stiff & (spans > 0)
        u[coasting] = self._advance(start[coasting], p[coasting], spans[coasting])
        if stiff.any():
            # The rounding errors in the rates, over so long a leg, bound the accuracy that can be asked.
            tolerance = max(self.effort.tolerance, 1e-18 * leg * self._speed()[stiff].max())
            found = advance("scipy", self.chart, start[stiff], p[stiff], spans[stiff], tolerance, 20_000)
            u[stiff] = found[:, 0]
        self.time += leg
        probed = probed[np.isfinite(u[probed]).all(axis=1)]
        if len(probed):
            u[probed] = self._probe(probed, u[probed], leg)

        broken = np.flatnonzero(~np.isfinite(u).all(axis=1))
        for index in broken.tolist():
            u[index] = self._rescue(index, leg)
        change, earlier = u - start, runs["change"]
        runs["streak"] = np.where(change / earlier > 0.97, np.nan_to_num(runs["streak"]) + 1, 0)
        runs["u"], runs["change"], runs["earlier"] = u, change, earlier
        if len(broken):
            self._close(~np.isfinite(u).all(axis=1))

    def _probe(self, rows: np.ndarray, u: np.ndarray, leg: float) -> np.ndarray:
        """Sample the window at the end of the leg, judge the returns in it, and fit the next window."""
        runs, laps, tolerance = self.runs, self.effort.laps, self.effort.tolerance
        window, p, samples = np.minimum(runs["window"][rows], leg), runs["p"][rows], 64 * laps
        path = self._advance(u, p, window, np.arange(1, samples + 1) / samples)
        change, smallest = path[:, -1] - runs["u"][rows], 1e6 * tolerance
        seen = returns.find_returns(
            self.chart, path, p, window / samples, change, 2 * laps + 1, self._advance, smallest
        )
        looks = returns.judge(
            self.chart, seen, p, self.looks[runs["row"][rows]], self.time, 1e3 * tolerance, smallest
        )
        self.looks[runs["row"][rows]], runs["crossings"][rows] = looks, seen.count
        runs["turns"][rows] += np.where(seen.count > 1, seen.count * leg / window, 0)
        runs["window"][rows] = np.where(seen.count > 2, window * 2.7 * laps / seen.count, np.inf)
        return path[:, -1]

    def _rescue(self, index: int, leg: float) -> np.ndarray | float:
        """Repeat a leg with care. Return its end, or NaN if it has a verdict or moves to LSODA or a chart."""
        effort, (row, u, p) = self.effort, (self.runs[name][index] for name in ("row", "u", "p"))
        try:
            end = run("scipy", self.chart, u, p, np.array([leg]), effort.tolerance, effort.steps)[-1]
        except ComputationError as error:
            verdict = self.verdicts[row]
            verdict["reason"] = _ENDINGS.get(type(error), Reason.FAILED).code
            last = getattr(error, "last", None) or Piece(self.chart, u)
            verdict["state"], verdict["log10"] = last.chart.states(last.u), last.chart.log10(last.u)
            return np.nan
        if end.chart == self.chart and effort.backend == "scipy":
            return end.u[-1]
        self.moved[end.chart].append((row, end.u[-1], p))
        return np.nan

    def _take_cycles(self) -> None:
        runs, known = self.runs, self.known
        if known:
            for index in np.flatnonzero(self.looks["confirmed"][runs["row"]])[:16]:
                if known.lacks(look := self.looks[runs["row"][index]]):
                    p, at = runs["p"][index], np.arange(1, SAMPLES + 1) / SAMPLES
                    path = self._advance(look["point"][None], p[None], np.array([look["period"]]), at)[0]
                    if np.isfinite(path).all():
                        known.tubes.append(Tube.around(self.chart, look, path, p))
                        known.patience = self.time
            # A run can follow part of a cycle on its way to somewhere else: it must stay for two laps.
            before, runs["tube"] = runs["tube"], known.tube_of(runs["u"])
            runs["entered"][runs["tube"] != before] = self.time
            for number, tube in enumerate(known.tubes, 1):
                stayed = self.time - runs["entered"] > 2 * tube.look["period"]
                self.looks[runs["row"][stayed & (runs["tube"] == number)]] = tube.look
        found = np.flatnonzero(self.looks["confirmed"][runs["row"]])
        rows = runs["row"][found]
        look = self.looks[rows]
        self.verdicts["period"][rows] = look["period"]
        for name in ("mean", "extent"):
            self.verdicts[name][rows] = self.chart.filled(np.where(look["fading"], 0, look[name]), 0)
        self.runs["u"][found] = np.where(look["fading"], -np.inf, look["point"])
        self._decide(found, Reason.PERIODIC)

    def _find_equilibria(self, number: int, searching: bool) -> None:
        runs, chart, known = self.runs, self.chart, self.known
        x = chart.populations(runs["u"])
        if known and searching and len(x):
            some = np.unique((np.linspace(0, len(x), 24, endpoint=False).astype(int) + number) % len(x))
            known.traps += traps.new_traps(chart, x[some], runs["p"][some], known.traps)
        rows, centres = known.trapped(x) if known else traps.caught(chart, x, runs["p"])
        self._decide(rows, Reason.TRAPPED, centres)
        if known and len(rows):
            known.patience = self.time
        if searching and number >= 2:
            quiet = max(1e-9, 100 * self.effort.tolerance)
            seen = runs["u"], runs["p"], runs["change"], runs["earlier"]
            rows, centres = limits.exponential_limits(chart, *seen, quiet)
            self._decide(rows, Reason.SETTLED, centres)

    def _find_ends(self, leg: float, searching: bool, last: bool) -> None:
        """Stop the runs that have grown huge or used up their time."""
        runs, chart = self.runs, self.chart
        huge = np.abs(chart.populations(runs["u"])) > 1e100
        self._decide((huge & (runs["change"] * runs["u"] > 0)).any(axis=1), Reason.GROWS)
        if not (searching or last):
            return
        self._decide(runs["turns"] > self.effort.turns, Reason.RESTLESS)
        speed = self._speed()
        # Between the outbreaks of a long cycle a run is stiff too. Its turns bring it back to be probed.
        turned = (runs["streak"] == 0) & (np.abs(runs["change"]) > 1e-3)
        runs["stiff"] = (leg * speed > STIFF) & (runs["crossings"] < 2) & ~turned.any(axis=1)
        ended = np.flatnonzero(last | (self.time * speed > HORIZON))
        for row in runs["row"][ended]:
            index = np.flatnonzero(runs["row"] == row)
            u, p, change, earlier, streak = (
                runs[k][index] for k in ("u", "p", "change", "earlier", "streak")
            )
            converges, grows, limit = limits.last_limits(chart, u, change, earlier, streak)
            if converges[0]:
                saddle = limits.repels(chart.rate_jacobian(u, p))[0]
                self._decide(index, Reason.SADDLE if saddle else Reason.ALGEBRAIC, limit)
            else:
                self._decide(index, Reason.GROWS if grows[0] else Reason.DRIFTING)
