"""Read an answer as mathematics, and tell whether two formulas are the same function."""

import cmath
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

import numpy as np
import sympy as sp

from ecoepi_utils.course.variants import lot
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.expression import read_expression

Point = Mapping[sp.Symbol, sp.Expr]

# Wide enough for a Python float such as 1/3 inside a formula, and for nothing rounded by hand.
PRECISION = 1e-9
TRIALS = 6


def read_answer(answer: Any, names: Iterable[str]) -> sp.Expr | sp.ImmutableMatrix:
    """Return a formula or a matrix in plain symbols. Raise InputError with words for the student."""
    if isinstance(answer, str):
        return read_expression(answer, tuple(names))
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    if isinstance(answer, sp.MatrixBase):
        answer = answer.tolist()
    if isinstance(answer, list | tuple) and answer:
        rows = [row if isinstance(row, list | tuple) else [row] for row in answer]
        if len({len(row) for row in rows}) > 1:
            raise InputError("its rows differ in length.")
        entries = [[read_answer(entry, names) for entry in row] for row in rows]
        if any(entry.is_Matrix for row in entries for entry in row):
            raise InputError("it is nested too deeply.")
        # `solve` returns its one solution in a list.
        return entries[0][0] if (len(rows), len(rows[0])) == (1, 1) else sp.ImmutableMatrix(entries)
    if isinstance(answer, sp.Poly):
        answer = answer.as_expr()
    if isinstance(answer, sp.Rel):
        raise InputError("it is an equation or an inequality. Give only the side that is asked for.")
    if isinstance(answer, bool) or not isinstance(answer, Number | sp.Expr):
        raise InputError(f"it is of type {type(answer).__name__}.")
    formula = sp.sympify(answer).doit()
    # A student's own Symbol("K", positive=True) is still K.
    return formula.xreplace({symbol: sp.Symbol(symbol.name) for symbol in formula.free_symbols})


def trial_point(values: Mapping[str, sp.Expr], others: Iterable[str], trial: int) -> Point:
    """Return the values, each moved by up to 5 % unless `trial` is 0. Other names get values in (0.2, 2).

    Staying near the values keeps a root or an absolute value on the branch that the question is about.
    """

    def share(name: str) -> sp.Rational:
        return sp.Rational(lot(name, str(trial)) % 9973, 9973)

    point = {name: (1 + 9 * share(name)) / 5 for name in others}
    for name, value in values.items():
        point[name] = value * (95 + 10 * share(name)) / 100 if trial else value
    return {sp.Symbol(name): value for name, value in point.items()}


def value_at(formula: sp.Expr, point: Point) -> complex:
    """Return the formula's value, or NaN if it has none."""
    try:
        value = complex(sp.sympify(formula).xreplace(point).evalf(30))
    except (TypeError, ValueError, ArithmeticError):
        return complex("nan")
    return value if cmath.isfinite(value) else complex("nan")


def same_function(answer: sp.Expr, expected: sp.Expr, points: Iterable[Point]) -> bool:
    """Compare values at unremarkable points, which unlike simplification works for every way of writing."""
    return all(
        cmath.isclose(value_at(answer, point), value_at(expected, point), rel_tol=PRECISION, abs_tol=1e-13)
        for point in points
    )
