"""Results on standard output: tables for people, and JSON for programs."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def print_json(result: Mapping[str, Any]) -> None:
    """Print strict JSON: a complex number is [re, im], and a number that is not finite is null."""
    print(json.dumps(_plain(result), allow_nan=False))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, complex):
        return _plain([value.real, value.imag])
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return value


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, with floats to ten digits and nothing for None."""
    lines = [header, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())


def _cell(value: object) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def spectrum_text(values: Iterable[complex], digits: int = 4) -> str:
    """Return numbers that come in conjugate pairs, with each pair written once."""
    upper = (value for value in values if value.imag >= 0)
    return ", ".join(f"{z.real:.{digits}g}" + (f" +/- {z.imag:.{digits}g}i" if z.imag else "") for z in upper)


def state_text(state: Mapping[str, float], digits: int = 10) -> str:
    """Return values with their names."""
    return ", ".join(f"{name} = {value:.{digits}g}" for name, value in state.items())
