"""The eigenvalues at an exact equilibrium, and on which side of the imaginary axis they lie."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import flint
import numpy as np

from ecoepi_utils.algebra.polynomials import Ball, Budget, Poly, coefficients_in, degree
from ecoepi_utils.algebra.roots import Root, ball_value
from ecoepi_utils.algebra.stability import determinant

BITS = 256

Sign = Callable[[Any], int]
Tidy = Callable[[Any], Any]


@dataclass(frozen=True)
class Spectrum:
    """A Jacobian, its eigenvalues from the rightmost down, and how many lie right of and on the axis."""

    matrix: np.ndarray
    eigenvalues: tuple[complex, ...]
    right: int
    on_axis: int


class _Unsure(Exception):
    """A ball holds zero."""


def _ball_sign(ball: Ball) -> int:
    if ball.contains(0) and not ball.is_zero():
        raise _Unsure
    return int(ball > 0) - int(ball < 0)


def _sturm(first: list[Any], second: list[Any], sign: Sign, tidy: Tidy) -> tuple[int, list[Any]]:
    """Return the Cauchy index of second/first, and their common divisor. Highest powers come first."""
    ends = [(sign(first[0]), len(first))]
    while True:
        while second and sign(second[0]) == 0:
            second = second[1:]
        if not second:
            break
        ends.append((lead := sign(second[0]), len(second)))
        rest = first
        while len(rest) >= len(second):
            padded = second + [0 * second[0]] * (len(rest) - len(second))
            rest = [
                tidy(lead * (a * second[0] - rest[0] * b)) for a, b in zip(rest[1:], padded[1:], strict=True)
            ]
        first, second = second, [-c for c in rest]
    return sum(a * b for (a, m), (b, n) in pairwise(ends) if (m - n) % 2), first


def inertia(polynomial: Sequence[Any], sign: Sign, tidy: Tidy = lambda c: c) -> tuple[int, int]:
    """Count the roots right of the imaginary axis and on it: Routh's test, with all its singular cases."""
    size, zero = len(polynomial) - 1, 0 * polynomial[0]
    turned = [(-1) ** (k // 2) * c for k, c in enumerate(polynomial)]
    even, odd = ([c if k % 2 == parity else zero for k, c in enumerate(turned)] for parity in (0, 1))
    index, mirrored = _sturm(even, odd, sign, tidy)
    on_axis = 0
    while len(mirrored) > 1:
        derivative = [(len(mirrored) - 1 - k) * c for k, c in enumerate(mirrored[:-1])]
        distinct, mirrored = _sturm(mirrored, derivative, sign, tidy)
        on_axis += distinct
    return (size - index - on_axis) // 2, on_axis


def characteristic_factors(
    jacobian: list[tuple[list[Poly], Poly]], budget: Budget
) -> list[tuple[list[Poly], int]]:
    """Return the factors of the characteristic polynomial, highest power first, each with its multiplicity.

    On a face the Jacobian is block triangular, and each block's polynomial is far smaller than their product.
    """
    spare = len(jacobian) + 1
    eigenvalue = jacobian[0][1].context().gen(spare)
    rows = [
        [(i == j) * eigenvalue * bottom - top for j, top in enumerate(row[:-1])]
        for i, (row, bottom) in enumerate(jacobian)
    ]
    found = determinant(rows, budget.metered).factor()[1]
    return [(coefficients_in(factor, spare)[::-1], times) for factor, times in found if degree(factor, spare)]


def ball_matrix(jacobian: list[tuple[list[Poly], Poly]], root: Root, accuracy: int) -> Any:
    """Return the Jacobian at `root` in balls."""
    balls = root.balls(accuracy)
    rows = [
        [ball_value(top, balls) / ball_value(bottom, balls) for top in row[:-1]] for row, bottom in jacobian
    ]
    return flint.arb_mat(rows)


def spectrum(jacobian: list[tuple[list[Poly], Poly]], root: Root, singular: bool = False) -> Spectrum:
    """Return the spectrum at `root`. The counts are exact, so a real part that is shown as 0 is 0.

    `singular` says that the determinant is known to vanish, which spares proving it again.
    """
    with flint.ctx.workprec(BITS):
        matrix = ball_matrix(jacobian, root, 100)
        try:
            right, on_axis = inertia(matrix.charpoly().coeffs()[singular:][::-1], _ball_sign)
            on_axis += singular
        except _Unsure:
            plain = [([*map(root.simplified, row)], root.simplified(bottom)) for row, bottom in jacobian]
            blocks = characteristic_factors(plain, Budget())
            counts = [
                times * np.array(inertia(block, root.sign, Budget().metered)) for block, times in blocks
            ]
            right, on_axis = map(int, np.sum(counts, axis=0))
            matrix = ball_matrix(jacobian, root, BITS - 16)
        values = [complex(value) for value in flint.acb_mat(matrix.mid()).eig(algorithm="approx")]
    numbers = np.array(
        [[0.0 if entry.contains(0) else float(entry) for entry in row] for row in matrix.tolist()]
    )
    return Spectrum(numbers, ordered(values, on_axis, 1e-20), right, on_axis)


def ordered(values: Sequence[complex], on_axis: int, noise: float) -> tuple[complex, ...]:
    """Sort eigenvalues from the rightmost down, after putting the `on_axis` nearest to the axis on it."""
    nearest = sorted(values, key=lambda value: abs(value.real))
    scale = max(max(map(abs, values)), 1.0)
    tidied = [complex(0, z.imag if abs(z.imag) > noise * scale else 0) for z in nearest[:on_axis]]
    tidied += [complex(z.real, z.imag if abs(z.imag) > noise * abs(z) else 0) for z in nearest[on_axis:]]
    return tuple(sorted(tidied, key=lambda z: (-float(f"{z.real:.12g}"), -z.imag)))
