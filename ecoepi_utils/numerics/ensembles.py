"""Many starts and parameter values, checked once and then read a slice at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.expression import read_number
from ecoepi_utils.models.model import Model, known_name
from ecoepi_utils.numerics.charts import parameter_values


@dataclass(frozen=True)
class Ensemble:
    """One array for each variable and then each parameter, all broadcast to `shape` without copying."""

    shape: tuple[int, ...]
    starts: tuple[np.ndarray, ...]
    values: tuple[np.ndarray, ...]

    def __len__(self) -> int:
        return int(np.prod(self.shape))

    def rows(self, low: int, high: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the starts and the parameter values of some consecutive runs."""
        columns = (*self.starts, *self.values)
        table = np.empty((high - low, len(columns)))
        for i, column in enumerate(columns):
            table[:, i] = column.flat[low:high] if any(column.strides) else column.flat[0]
        return table[:, : len(self.starts)], table[:, len(self.starts) :]


def read_values(model: Model, values: Any) -> dict[str, np.ndarray]:
    """Return the arrays of a mapping from names of variables or parameters to numbers."""
    if not isinstance(values, Mapping):
        raise InputError('give the values by name, as in {"beta": [0.1, 0.2]}.')
    arrays = {}
    for key, given in values.items():
        name = known_name(key, (*model.names, *model.values), "parameter or variable")
        if name in arrays:
            raise InputError(f"'{name}' is given twice.")
        arrays[name] = _numbers(name, given)
    return arrays


def _numbers(name: str, given: Any) -> np.ndarray:
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"the values of '{name}' must be numbers, in rows of equal length.") from None
    if array.dtype.kind not in "fiu":
        array = np.array([float(read_number(value)) for value in array.ravel().tolist()]).reshape(array.shape)
    if not np.isfinite(array).all():
        raise InputError(f"the values of '{name}' must be finite.")
    return array.astype(float)


def ensemble(model: Model, varied: Mapping[str, np.ndarray], start: Any) -> Ensemble:
    """Combine the varied values with one start or many. A varied variable overrides its start."""
    given = {**_read_starts(model, model.start if start is None else start), **varied}
    if missing := [name for name in model.names if name not in given]:
        raise InputError(f"the start lacks a value for {', '.join(missing)}.")
    for name in model.names:
        if (given[name] < 0).any():
            raise InputError(f"the start {name} = {given[name].min():g} is negative; use 0 or more.")
    try:
        shape = np.broadcast_shapes((1,), *(array.shape for array in given.values()))
    except ValueError:
        sizes = ", ".join(f"{name}: {array.shape}" for name, array in given.items() if array.ndim)
        raise InputError(
            f"the values are paired run by run, so their shapes must broadcast ({sizes}). "
            "For every combination, make one a column: values[:, None]."
        ) from None
    values = (
        given.get(name, value) for name, value in zip(model.values, parameter_values(model), strict=True)
    )
    return Ensemble(
        shape,
        tuple(np.broadcast_to(given[name], shape) for name in model.names),
        tuple(np.broadcast_to(value, shape) for value in values),
    )


def _read_starts(model: Model, start: Any) -> dict[str, np.ndarray]:
    if isinstance(start, Mapping):
        names = [known_name(name, model.names, "variable") for name in start]
        return {name: _numbers(name, value) for name, value in zip(names, start.values(), strict=True)}
    if isinstance(start, Sequence) and any(isinstance(one, Mapping) for one in start):
        start = [model.point(one) for one in start]
    table = _numbers("start", start)
    if table.shape[-1:] != (len(model.names),):
        raise InputError(f"each start needs one value for each of {', '.join(model.names)}.")
    return {name: table[..., i] for i, name in enumerate(model.names)}
