"""Follow many runs in ever longer legs, and stop each as soon as its fate is certain."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ecoepi_utils.errors import ComputationError
from ecoepi_utils.numerics import limits, returns, traps
from ecoepi_utils.numerics.backends import END, advance
from ecoepi_utils.numerics.charts import Chart
from ecoepi_utils.numerics.runs import BlowUp, run
from ecoepi_utils.numerics.verdicts import Reason, blank_verdicts

# Each leg lasts this share of the time so far. Times below are in units of a run's fastest time scale.
GROWTH, FIRST_LEG, MOST_LEGS = 0.5, 24, 120
# A run that does not oscillate goes over to LSODA at legs of STIFF, and ends at HORIZON.
STIFF, HORIZON = 3e4, 1e11
MAX_STEPS = {"heyoka": 200_000, "scipy": 2_000_000}


@dataclass(frozen=True)
class Effort:
    """How hard to look: for up to `turns` oscillations, and for cycles of up to `laps` loops."""

    backend: str
    tolerance: float
    turns: int
    laps: int


def watch(effort: Effort, chart: Chart, u: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Return the verdict on each run. See `blank_verdicts`."""
    with np.errstate(all="ignore"):
        return _Watch(effort, chart, u, p).finish()


class _Watch:
    """The runs that are still open, with what has been seen of each, and the verdicts on the others."""

    def __init__(self, effort: Effort, chart: Chart, u: np.ndarray, p: np.ndarray) -> None:
        self.effort, self.chart, self.time = effort, chart, 0.0
        self.verdicts = blank_verdicts(len(u), len(chart.variables))
        self.one_model = len(p) > 1 and bool((p == p[0]).all())
        self.traps: list[traps.Trap] = []
        self.moved: dict[Chart, list[tuple[int, np.ndarray, np.ndarray]]] = defaultdict(list)
        runs = len(u)
        self.runs = {
            "row": np.arange(runs),
            "u": u.copy(),
            "p": p,
            "look": np.zeros(runs, returns.record(u.shape[1])),
            "window": np.full(runs, np.inf),
            **{name: np.full(u.shape, np.nan) for name in ("change", "earlier", "streak")},
            **{name: np.zeros(runs) for name in ("turns", "crossings", "distance")},
            **{name: np.zeros(runs, bool) for name in ("stiff", "closing")},
        }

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
            self._travel(leg, probing=number >= 3)
            self._find_equilibria(number)
            self._find_ends(leg, last=number == MOST_LEGS - 1)
            leg = GROWTH * self.time
        for chart, moved in self.moved.items():
            rows, u, p = map(np.array, zip(*moved, strict=True))
            self.verdicts[rows] = _Watch(self.effort, chart, u, p).finish(Reason.SETTLED)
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
        found = advance(
            effort.backend, self.chart, u, p, spans, effort.tolerance, MAX_STEPS[effort.backend], at
        )
        return found[:, 0] if at is END else found

    def _travel(self, leg: float, probing: bool) -> None:
        """Advance every run by `leg`, and sample the end of the leg where there may be a cycle."""
        runs = self.runs
        start, p, stiff = runs["u"], runs["p"], runs["stiff"]
        probed = np.flatnonzero(probing & ~runs["closing"] & ~stiff)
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
        for index in broken:
            u[index] = self._rescue(index, leg)
        change, earlier = u - start, runs["change"]
        runs["streak"] = np.where(change / earlier > 0.97, np.nan_to_num(runs["streak"]) + 1, 0)
        runs["u"], runs["change"], runs["earlier"] = u, change, earlier
        if len(broken):
            self._close(~np.isfinite(u).all(axis=1))
        self._take_cycles()

    def _probe(self, rows: np.ndarray, u: np.ndarray, leg: float) -> np.ndarray:
        """Sample the window at the end of the leg, judge the returns in it, and fit the next window."""
        runs, laps, tolerance = self.runs, self.effort.laps, self.effort.tolerance
        window, p, samples = np.minimum(runs["window"][rows], leg), runs["p"][rows], 64 * laps
        path = self._advance(u, p, window, np.arange(1, samples + 1) / samples)
        change, smallest = path[:, -1] - runs["u"][rows], 1e6 * tolerance
        seen = returns.find_returns(
            self.chart, path, p, window / samples, change, 2 * laps + 1, self._advance, smallest
        )
        looks = returns.judge(self.chart, seen, p, runs["look"][rows], self.time, 1e3 * tolerance, smallest)
        runs["look"][rows], runs["crossings"][rows] = looks, seen.count
        runs["turns"][rows] += np.where(seen.count > 1, seen.count * leg / window, 0)
        runs["window"][rows] = np.where(seen.count > 2, window * 2.7 * laps / seen.count, np.inf)
        return path[:, -1]

    def _rescue(self, index: int, leg: float) -> np.ndarray | float:
        """Repeat a leg with care. Return its end, or NaN if the run has a verdict or needs another chart."""
        effort, (row, u, p) = self.effort, (self.runs[name][index] for name in ("row", "u", "p"))
        try:
            end = run("scipy", self.chart, u, p, np.array([leg]), effort.tolerance, MAX_STEPS["scipy"])[-1]
        except ComputationError as error:
            verdict = self.verdicts[row]
            verdict["reason"] = (Reason.BLOWS_UP if isinstance(error, BlowUp) else Reason.FAILED).code
            verdict["state"], verdict["log10"] = self.chart.states(u), self.chart.log10(u)
            return np.nan
        if end.chart == self.chart:
            return end.u[-1]
        self.moved[end.chart].append((row, end.u[-1], p))
        return np.nan

    def _take_cycles(self) -> None:
        found = np.flatnonzero(self.runs["look"]["confirmed"])
        look, rows = self.runs["look"][found], self.runs["row"][found]
        self.verdicts["period"][rows] = look["period"]
        for name in ("mean", "extent"):
            self.verdicts[name][rows] = self.chart.filled(np.where(look["fading"], 0, look[name]), 0)
        self.runs["u"][found] = np.where(look["fading"], -np.inf, look["point"])
        self._decide(found, Reason.PERIODIC)

    def _find_equilibria(self, number: int) -> None:
        runs, chart = self.runs, self.chart
        x = chart.populations(runs["u"])
        if not self.one_model:
            rows, centres = traps.caught(chart, x, runs["p"])
            self._decide(rows, Reason.TRAPPED, centres)
        elif len(x):
            scouts = np.unique((np.linspace(0, len(x), 24, endpoint=False).astype(int) + number) % len(x))
            self.traps += traps.new_traps(chart, x[scouts], runs["p"][scouts], self.traps)
            if self.traps:
                distances = np.array([trap.distance(x) for trap in self.traps])
                distance = distances.min(axis=0)
                # A run that is closing in on a trap need not be searched for a cycle.
                runs["closing"], runs["distance"] = ~(distance > 0.8 * runs["distance"]), distance
                runs["closing"] |= distance < 9 if number < 12 else False
                rows = np.flatnonzero(distance < 1)
                centres = np.array([trap.centre for trap in self.traps])[distances[:, rows].argmin(axis=0)]
                self._decide(rows, Reason.TRAPPED, centres)
        if number >= 2:
            quiet = max(1e-9, 100 * self.effort.tolerance)
            seen = runs["u"], runs["p"], runs["change"], runs["earlier"]
            rows, centres = limits.exponential_limits(chart, *seen, quiet)
            self._decide(rows, Reason.SETTLED, centres)

    def _find_ends(self, leg: float, last: bool) -> None:
        """Stop the runs that have grown huge or used up their time."""
        runs, chart = self.runs, self.chart
        huge = np.abs(chart.populations(runs["u"])) > 1e100
        self._decide((huge & (runs["change"] * runs["u"] > 0)).any(axis=1), Reason.GROWS)
        self._decide(runs["turns"] > self.effort.turns, Reason.RESTLESS)
        speed = self._speed()
        # Between the outbreaks of a long cycle a run is stiff too. Its turns bring it back to be probed.
        turned = (runs["streak"] == 0) & (np.abs(runs["change"]) > 1e-3)
        runs["stiff"] = (
            (leg * speed > STIFF) & (runs["crossings"] < 2) & ~turned.any(axis=1) & ~runs["closing"]
        )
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
