"""The cases, clocks and rows that the benchmarks share."""

import os
import time
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from ecoepi_utils import load_model

# The parameter of the disease that each model varies, at its file's own values and start.
VARIED = {
    "crowley_martin": "lambda",
    "external_infection": "beta",
    "holling_iv": "beta5",
    "ratio_dependent": "m",
    "leslie_gower": "theta",
}


def cases(names, runs):
    """Yield each model, its parameter, and values from half to one and a half times the file's."""
    for name in names:
        model = load_model(name)
        yield name, model, VARIED[name], np.linspace(0.5, 1.5, runs) * float(model.values[VARIED[name]])


def cpu_seconds(work, repeats=3, enough=1.0):
    """Return the least CPU time of some calls, and the result. Slow work is not repeated."""
    times = []
    while len(times) < repeats and sum(times) < enough:
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


@contextmanager
def one_core():
    if not hasattr(os, "sched_getaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


@dataclass(frozen=True)
class Row:
    """One line of the summary. `ratios` are their time over ours if `faster`, and else ours over theirs."""

    work: str
    beside: str
    target: float | None
    faster: bool
    ratios: tuple = ()
    note: str = ""

    def cells(self):
        phrase = "{:.3g}× faster" if self.faster else "within {:.3g}×"
        target = phrase.format(self.target) if self.target else ""
        if not self.ratios:
            return [self.work, self.beside, target, f"not measured: {self.note}", "", ""]
        mean = geometric_mean(self.ratios)
        reached = f"{mean:.3g}× " + ("as fast" if self.faster else "the time")
        spread = f"{min(self.ratios):.3g} to {max(self.ratios):.3g}" if len(self.ratios) > 1 else ""
        met = "" if not self.target else "yes" if (mean >= self.target) == self.faster else "no"
        return [self.work, self.beside, target, reached + (self.note and f"; {self.note}"), spread, met]


def show(header, rows):
    """Print a Markdown table, each row as soon as it is made."""
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        line(*row)


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
