"""Tables and named equations that a notebook shows as Markdown with maths."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import name_tex, tex, verbatim


@dataclass(frozen=True, repr=False)
class Markdown:
    """Text that a notebook typesets."""

    text: str

    def _repr_markdown_(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return self.text


def table(rows: Iterable[Iterable[Any]], header: Sequence[Any], *, digits: int = 6) -> Markdown:
    """Return a table. Text is Markdown, SymPy becomes maths, and floats keep `digits` significant digits."""
    body = [list(row) for row in rows]
    for row in body:
        if len(row) != len(header):
            raise InputError(f"the header has {len(header)} columns, but a row has {len(row)}: {row}")
    lines = [[_cell(value, digits) for value in row] for row in [list(header), *body]]
    lines.insert(1, [":--"] * len(header))
    return Markdown("\n".join("| " + " | ".join(line) + " |" for line in lines))


def formulas(named: Model | Mapping[Any, Any], model: Model | None = None) -> Markdown:
    """Return aligned equations: a model's own, or each key (LaTeX or SymPy) equal to its value.

    With a `model`, products show its parameters before its variables.
    """
    if isinstance(named, Model):
        return Markdown(named._repr_latex_())
    last = model.variables if model else ()
    lines = [f"{_maths(name)} &= {_maths(value, last)}" for name, value in named.items()]
    return Markdown("$$\n\\begin{aligned}\n" + " \\\\[1ex]\n".join(lines) + "\n\\end{aligned}\n$$")


def symbol_table(model: Model, sets: Sequence[str] = ()) -> Markdown:
    """Return the variables and parameters with meanings, units, and values (of each named set, if given)."""
    names = [*model.names, *(parameter.name for parameter in model.parameters)]
    columns = {"Symbol": [f"${name_tex(name)}$" for name in names]}
    for heading, texts in (("Meaning", model.meanings), ("Unit", model.units)):
        if any(texts.get(name) for name in names):
            columns[heading] = [verbatim(texts.get(name, "")) for name in names]
    for heading, version in ({name: model.with_set(name) for name in sets} or {"Value": model}).items():
        columns[verbatim(heading)] = [_exact(version.values.get(name)) for name in names]
    return table((row for row in zip(*columns.values(), strict=True) if any(row[1:])), list(columns))


def _exact(value: Any) -> str:
    if value is None:
        return ""
    decimal = f"{float(value):.12g}"
    return _cell(float(value), 12) if sympy.Rational(decimal) == value else f"${value.p}/{value.q}$"


def _maths(value: Any, variables: Sequence[sympy.Symbol] = ()) -> str:
    if isinstance(value, str):
        return name_tex(value) if value.isidentifier() else value
    return _number(value, 6) if isinstance(value, float | complex) else tex(value, variables)


def _number(value: Any, digits: int) -> str:
    """Return LaTeX for a real or complex number."""
    if value.imag:
        sign = "-" if value.imag < 0 else "+" if value.real else ""
        real = _number(value.real, digits) if value.real else ""
        return rf"{real} {sign} {_number(abs(value.imag), digits)}\,i".strip()
    if not math.isfinite(value.real):
        return r"\text{undefined}" if math.isnan(value.real) else r"\infty" if value.real > 0 else r"-\infty"
    mantissa, _, exponent = f"{value.real + 0.0:.{digits}g}".partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def _cell(value: Any, digits: int) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool | np.bool_) or value is sympy.true or value is sympy.false:
        return "yes" if value else "no"
    if isinstance(value, sympy.Float):
        value = float(value)
    if isinstance(value, sympy.Basic | sympy.MatrixBase):
        value = f"${tex(value)}$"
    elif isinstance(value, numbers.Rational):
        value = str(value).replace("-", "−")
    elif isinstance(value, numbers.Complex):
        text = _number(value, digits)
        value = f"${text}$" if "\\" in text else text.replace("-", "−")
    elif isinstance(value, Mapping):
        return ", ".join(f"${_maths(key)}$ = {_cell(item, digits)}" for key, item in value.items())
    elif isinstance(value, Iterable) and not isinstance(value, str):
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        text = ", ".join(_cell(item, digits) for item in items)
        return f"({text})" if isinstance(value, tuple) else text
    # A bar would end the cell, also inside maths.
    parts = re.split(r"(\$[^$]+\$)", " ".join(str(value).split()))
    parts[::2] = [re.sub(r"(?<!\\)\|", r"\\|", part) for part in parts[::2]]
    parts[1::2] = [part.replace(r"\|", r"\Vert{}").replace("|", r"\vert{}") for part in parts[1::2]]
    return "".join(parts)
