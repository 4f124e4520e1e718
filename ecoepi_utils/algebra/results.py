"""What the analysis of equilibria returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar, overload

import flint
import numpy as np
import sympy as sp

from ecoepi_utils.algebra.polynomials import midpoint, ratio, ring
from ecoepi_utils.algebra.roots import Root
from ecoepi_utils.algebra.spectrum import Spectrum
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model, is_rational, known_name
from ecoepi_utils.models.notation import tex

T = TypeVar("T")
Stability = Literal["stable", "unstable", "non-hyperbolic", "undefined"]


class Listing(Sequence[T], Generic[T]):
    """A result that can be used as the sequence of its `points`."""

    points: tuple[T, ...]

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[T]:
        return iter(self.points)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        return self.points[index]


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a table of cells that are already Markdown."""
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, [":--"] * len(header), *rows])


def _eigenvalue_list(values: Sequence[complex]) -> str:
    texts = [f"{z.real:.4g} ± {z.imag:.4g}i" if z.imag else f"{z.real:.4g}" for z in values if z.imag >= 0]
    return ", ".join(texts).replace("-", "−") or "none"


@dataclass(frozen=True)
class Equilibrium:
    """One steady state. `unstable` wins over `non-hyperbolic` if some eigenvalue has a positive real part."""

    state: dict[str, float]
    stability: Stability
    eigenvalues: tuple[complex, ...]
    unstable_dimension: int
    invasion: dict[str, float]
    """The growth rate of each absent population when it is rare."""
    model: Model = field(repr=False, compare=False)
    _root: Root | None = field(default=None, repr=False, compare=False)

    @classmethod
    def at(
        cls, model: Model, point: Sequence[float], spectrum: Spectrum | None, root: Root | None = None
    ) -> "Equilibrium":
        """Return the equilibrium at `point` with that spectrum, or with none if it has no Jacobian."""
        state = {name: float(value) for name, value in zip(model.names, point, strict=True)}
        if spectrum is None:
            return cls(state, "undefined", (), 0, {}, model, root)
        stability: Stability = (
            "unstable" if spectrum.right else "non-hyperbolic" if spectrum.on_axis else "stable"
        )
        absent = [i for i, value in enumerate(point) if value == 0]
        block = spectrum.matrix[np.ix_(absent, absent)]
        # Populations that feed each other, as the exposed and the infectious do, invade together at one rate.
        reaches = np.linalg.matrix_power((block != 0) + np.eye(len(absent)), len(absent)) > 0
        invasion = {
            model.names[i]: float(np.linalg.eigvals(block[np.ix_(group, group)]).real.max())
            for i, group in zip(absent, reaches & reaches.T, strict=True)
        }
        return cls(state, stability, spectrum.eigenvalues, spectrum.right, invasion, model, root)

    @property
    def point(self) -> np.ndarray:
        """The state as an array, in the order of the model's variables."""
        return np.array(list(self.state.values()))

    @property
    def face(self) -> tuple[str, ...]:
        """The populations that are present."""
        return tuple(name for name, value in self.state.items() if value > 0)

    def _formula(self, expression: Any) -> Any:
        formula = self.model.at_values(expression)
        for symbol in formula.free_symbols:
            known_name(symbol, [*self.model.names, *self.model.values], "name")
        formula = formula.xreplace({x: sp.S.Zero for x in self.model.variables if x.name not in self.face})
        if formula.has(sp.nan, sp.zoo):
            raise InputError(f"{expression} has no value at the equilibrium {self.state}.")
        return formula

    def _precise(self, formula: sp.Expr) -> sp.Expr:
        if self._root is None:
            return formula.xreplace(
                dict(zip(self.model.variables, map(sp.Float, self.point), strict=True))
            ).evalf()
        exact = {self.model.variables[i]: midpoint(ball) for i, ball in self._root.balls(400).items()}
        return formula.xreplace(
            {x: sp.Rational(int(v.p), int(v.q)).evalf(120) for x, v in exact.items()}
        ).evalf(120)

    def value(self, expression: Any) -> float:
        """Return the value here of a formula in the model's variables and parameters."""
        value = self._precise(self._formula(expression))
        if not value.is_real:
            raise InputError(f"{expression} has no real value at the equilibrium {self.state}.")
        return float(value) if abs(value) > 1e-60 or self.sign(expression) else 0.0

    def sign(self, expression: Any) -> int:
        """Return the sign here of a formula, exactly if it and the model are rational."""
        formula = self._formula(expression)
        if self._root is not None and is_rational(formula):
            polynomials: Any = ring(len(self.state) + 2)
            symbols = dict(zip(self.model.variables, polynomials.gens(), strict=False))
            top, bottom = map(self._root.sign, ratio(formula, symbols, polynomials.constant(flint.fmpq(1))))
            if bottom:
                return top * bottom
        elif (value := self._precise(formula)).is_real:
            return int(sp.sign(value)) if abs(value) > (1e-12 if self._root is None else 1e-80) else 0
        raise InputError(f"{expression} has no real value at the equilibrium {self.state}.")

    def satisfies(self, condition: Any) -> bool:
        """Tell whether a condition, or each of a list of them, is true here."""
        whole = (
            sp.And(*condition) if isinstance(condition, list | tuple) else sp.sympify(condition, strict=True)
        )
        return bool(whole.xreplace({r: r.func(self.sign(r.lhs - r.rhs), 0) for r in whole.atoms(sp.Rel)}))

    def _repr_markdown_(self) -> str:
        return Equilibria((self,), (), True)._repr_markdown_()


@dataclass(frozen=True)
class Family:
    """A curve or surface of equilibria: the points of `face`, like `state`, where `equations` vanish."""

    face: tuple[str, ...]
    dimension: int
    equations: tuple[sp.Expr, ...]
    state: dict[str, float]

    def _repr_markdown_(self) -> str:
        conditions = [sp.Symbol(name) for name in self.state if name not in self.face] + list(self.equations)
        where = ", ".join(f"${tex(condition)} = 0$" for condition in conditions) or "no condition"
        return f"A family of equilibria of dimension {self.dimension}: every point with {where}."


@dataclass(frozen=True)
class Equilibria(Listing[Equilibrium]):
    """The non-negative equilibria, from the origin inwards. If `complete`, none is missing."""

    points: tuple[Equilibrium, ...]
    families: tuple[Family, ...]
    complete: bool

    @property
    def stable(self) -> tuple[Equilibrium, ...]:
        """Those that are stable in all directions."""
        return tuple(point for point in self if point.stability == "stable")

    @property
    def interior(self) -> tuple[Equilibrium, ...]:
        """Those at which every population is present."""
        return tuple(point for point in self if len(point.face) == len(point.state))

    def on(self, *names: str | sp.Symbol) -> tuple[Equilibrium, ...]:
        """Return those at which exactly the named populations are present."""
        return tuple(
            p for p in self if set(p.face) == {known_name(name, p.state, "variable") for name in names}
        )

    def _repr_markdown_(self) -> str:
        parts = [family._repr_markdown_() for family in self.families]
        if self.points:
            header = [*(f"${tex(x)}$" for x in self[0].model.variables), "Stability", "Eigenvalues"]
            rows = [
                [*(f"{v:.7g}" for v in p.point), p.stability, _eigenvalue_list(p.eigenvalues)] for p in self
            ]
            parts.insert(0, markdown_table(header, rows))
        if not self.complete:
            parts.append("The search was numerical, so this list may be incomplete.")
        return "\n\n".join(parts) or "There is no non-negative equilibrium."
