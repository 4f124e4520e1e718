"""Checks of the settings that the integrating functions share."""

import math
from numbers import Integral
from typing import Any

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model


def start_of(model: Model, start: Any) -> Any:
    """Return the given start, or else the one in the model file."""
    if start is None and not model.start:
        raise InputError(f"give a `start`, with a value for each of {', '.join(model.names)}.")
    return model.start if start is None else start


def horizon(model: Model, until: Any) -> float:
    """Return the given end time, or else the one in the model file."""
    if until is None and model.until is None:
        raise InputError("give `until`, the time at which to stop.")
    return between("until", model.until if until is None else until, 0, math.inf, "a positive, finite time")


def accuracy(tolerance: Any) -> float:
    """Check a tolerance."""
    return between("tolerance", tolerance, 0.99e-14, 1.01e-3, "between 1e-14 and 1e-3")


def between(name: str, value: Any, low: float, high: float, wanted: str) -> float:
    """Return `value` as a float if it lies strictly between the bounds."""
    try:
        if low < float(value) < high:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"`{name}` must be {wanted}, not {value!r}.")


def count(name: str, value: Any, least: int, most: int = 10**12) -> int:
    """Return `value` if it is a whole number within the bounds."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or not least <= value <= most:
        raise InputError(f"`{name}` must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)
