"""What is recorded of the fate of each of many runs."""

from enum import Enum

import numpy as np


class Reason(Enum):
    """Why a run was stopped: the kind of its fate, and the evidence in words."""

    FAILED = "undecided", "the integration failed"
    RESTLESS = "undecided", "it keeps oscillating without repeating: chaos, a torus or a very slow transient"
    DRIFTING = "undecided", "it is still drifting at the longest time that rounding errors allow"
    AT_REST = "equilibrium", "it starts at an equilibrium"
    TRAPPED = "equilibrium", "it enters a region of its face that contracts to an equilibrium"
    SETTLED = "equilibrium", "each variable settles, or decays at a steady exponential rate"
    ALGEBRAIC = "equilibrium", "it converges slowly, as a power of t"
    SADDLE = "equilibrium", "it lies, to within rounding, on the stable set of an unstable equilibrium"
    PERIODIC = "cycle", "its returns to a section converge while it keeps oscillating"
    BLOWS_UP = "unbounded", "a variable passes every bound"
    GROWS = "unbounded", "a variable keeps growing and shows no sign of levelling off"

    @property
    def kind(self) -> str:
        """One of "equilibrium", "cycle", "unbounded" and "undecided"."""
        return self.value[0]

    @property
    def text(self) -> str:
        """The evidence."""
        return self.value[1]

    @property
    def code(self) -> int:
        """The number that stands for this reason in an array."""
        return REASONS.index(self)


REASONS = tuple(Reason)


def blank_verdicts(runs: int, size: int) -> np.ndarray:
    """Return records that all say "failed".

    `state` and `log10` are the equilibrium, a point of the cycle, or else the last point reached. For a
    cycle, `mean` and `extent` are the time average and the range of each coordinate.
    """
    vectors = [(name, float, (size,)) for name in ("state", "log10", "mean", "extent")]
    verdicts = np.zeros(runs, [("reason", np.int8), ("period", float), *vectors])
    verdicts["reason"], verdicts["state"], verdicts["log10"] = Reason.FAILED.code, np.nan, np.nan
    return verdicts
