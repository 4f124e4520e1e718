"""Choose between heyoka, which has wheels for Linux only, and SciPy."""

import os
from functools import cache
from importlib import import_module

import numpy as np

from ecoepi_utils.errors import InputError
from ecoepi_utils.numerics.charts import Chart

BACKENDS = ("heyoka", "scipy")
END = np.ones(1)


def default_backend() -> str:
    """Return the back end that ECOEPI_BACKEND names, or else the fastest that is installed."""
    return choose_backend(None)


def choose_backend(name: str | None) -> str:
    """Check the name of a back end, or pick one for None."""
    setting = "backend" if name else "ECOEPI_BACKEND"
    name = name or os.environ.get("ECOEPI_BACKEND", "").strip().lower()
    if not name:
        return "heyoka" if _has_heyoka() else "scipy"
    if name not in BACKENDS:
        raise InputError(f"{setting} must be 'heyoka' or 'scipy', not {name!r}.")
    if name == "heyoka" and not _has_heyoka():
        raise InputError(f"heyoka is not installed here. Set {setting} to 'scipy'.")
    return name


@cache
def _has_heyoka() -> bool:
    try:
        import_module("heyoka")
    except (ImportError, OSError):
        return False
    return True


def advance(
    backend: str,
    chart: Chart,
    u: np.ndarray,
    p: np.ndarray,
    spans: np.ndarray,
    tolerance: float,
    max_steps: int,
    fractions: np.ndarray = END,
) -> np.ndarray:
    """Return the coordinates of each run at rising fractions of its own span: (runs, fractions, coordinates).

    What a run does not reach is not finite, and the other runs are not affected.
    """
    if not u.size:
        return np.empty((len(u), len(fractions), u.shape[1]))
    module = import_module(f"ecoepi_utils.numerics.{'taylor' if backend == 'heyoka' else 'lsoda'}")
    return module.advance(chart, u, p, spans, tolerance, max_steps, fractions)
