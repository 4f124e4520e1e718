"""Characteristic polynomials and the Routh–Hurwitz conditions, for matrices of formulas."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations
from operator import add
from typing import Any, TypeVar

import sympy as sp

T = TypeVar("T", bound=Any)


def determinant(rows: Sequence[Sequence[T]], tidy: Callable[[T], T] = lambda entry: entry) -> T:
    """Expand by minors, each found once. There is no division, so the entries may come from any ring."""
    size = len(rows)
    minors: dict[tuple[int, ...], T] = {(column,): rows[-1][column] for column in range(size)}
    for order in range(2, size + 1):
        row = rows[size - order]
        minors = {
            columns: tidy(
                reduce(
                    add,
                    (
                        (-1) ** k * row[c] * minors[columns[:k] + columns[k + 1 :]]
                        for k, c in enumerate(columns)
                    ),
                )
            )
            for columns in combinations(range(size), order)
        }
    return minors[tuple(range(size))]


def hurwitz_determinant(
    polynomial: Sequence[T], order: int, tidy: Callable[[T], T] = lambda entry: entry
) -> T:
    """Return a leading Hurwitz minor of a polynomial, given from its highest coefficient down."""
    zero = polynomial[0] - polynomial[0]
    places = [[2 * j - i + 1 for j in range(order)] for i in range(order)]
    return determinant(
        [[polynomial[k] if 0 <= k < len(polynomial) else zero for k in row] for row in places], tidy
    )


def characteristic_coefficients(jacobian: sp.Matrix) -> list[sp.Expr]:
    """Return A1 … An, where the eigenvalues are the roots of μⁿ + A1 μⁿ⁻¹ + … + An."""
    rows = jacobian.tolist()

    def principal_minors(order: int) -> list[sp.Expr]:
        return [
            determinant([[rows[i][j] for j in kept] for i in kept])
            for kept in combinations(range(len(rows)), order)
        ]

    return [(-1) ** order * sp.Add(*principal_minors(order)) for order in range(1, len(rows) + 1)]


def hurwitz_minors(jacobian: sp.Matrix) -> list[sp.Expr]:
    """Return the minors that are all positive exactly when every eigenvalue has negative real part.

    For three variables they are A1, A1·A2 − A3 and A3·(A1·A2 − A3).
    """
    polynomial = [sp.S.One, *characteristic_coefficients(jacobian)]
    minors = [hurwitz_determinant(polynomial, order) for order in range(1, jacobian.rows)]
    return [*minors, polynomial[-1] * (minors[-1] if minors else 1)]
