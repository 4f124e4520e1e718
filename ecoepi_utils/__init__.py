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
    "load_model": "models.files",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
