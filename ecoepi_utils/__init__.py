"""Exact and numerical analysis of small population models.

Each name is imported on first use, so that importing the package loads no heavy library.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "ComputationError": "errors",
    "EcoepiError": "errors",
    "InputError": "errors",
    "Model": "models.model",
    "Scenario": "models.model",
    "formulas": "display.tables",
    "load_model": "models.files",
    "Trajectory": "numerics.trajectories",
    "simulate": "numerics.trajectories",
    "Fate": "numerics.fates",
    "fate": "numerics.fates",
    "Sweep": "numerics.sweeps",
    "sweep": "numerics.sweeps",
    "FateMap": "numerics.fate_maps",
    "basins": "numerics.fate_maps",
    "regime_map": "numerics.fate_maps",
    "Cycle": "numerics.cycles",
    "find_cycle": "numerics.cycles",
    "CycleBranch": "numerics.cycle_branches",
    "follow_cycles": "numerics.cycle_branches",
    "HopfCheck": "numerics.hopf_check",
    "confirm_hopf": "numerics.hopf_check",
    "sliders": "display.controls",
    "symbol_table": "display.tables",
    "table": "display.tables",
    "to_sbml": "display.export",
    "to_xpp": "display.export",
    "Check": "algebra.checks",
    "agrees": "algebra.checks",
    "all_of": "algebra.checks",
    "argued": "algebra.checks",
    "identity": "algebra.checks",
    "observed": "algebra.checks",
    "refuted": "algebra.checks",
    "prove": "algebra.proofs",
    "satisfiable": "algebra.proofs",
    "characteristic_coefficients": "algebra.stability",
    "hurwitz_minors": "algebra.stability",
    "Claims": "display.claims",
    "Equilibrium": "algebra.results",
    "Equilibria": "algebra.results",
    "equilibria": "algebra.equilibria",
    "Bifurcation": "algebra.events",
    "Bifurcations": "algebra.events",
    "bifurcations": "algebra.bifurcations",
    "regimes": "algebra.diagrams",
    "branches": "algebra.diagrams",
    "bifurcation_curves": "algebra.curves",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
