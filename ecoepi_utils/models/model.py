"""A system of differential equations with exact parameter values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.expression import is_real, read_expression, read_number
from ecoepi_utils.models.faces import is_singular
from ecoepi_utils.models.limits import substitute
from ecoepi_utils.models.notation import name_tex, tex, typeset
from ecoepi_utils.models.spelling import plain, suggestion

Values = Mapping[str, sp.Rational]


@dataclass(frozen=True)
class Plan:
    """A scenario as the model file states it."""

    set_name: str | None = None
    values: Values = field(default_factory=dict)
    starts: tuple[Values, ...] = ()
    until: sp.Rational | None = None
    ours: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scenario:
    """A model with its starts and horizon. `ours` names the inputs that the source left open."""

    name: str
    model: "Model"
    starts: tuple[dict[str, float], ...]
    until: float
    ours: tuple[str, ...]

    @property
    def start(self) -> dict[str, float]:
        """The first start."""
        return self.starts[0]


@dataclass(frozen=True, repr=False)
class Model:
    """Equations in symbolic parameters, and the values that those take for now. Made by `load_model`."""

    name: str
    variables: tuple[sp.Symbol, ...]
    equations: tuple[sp.Expr, ...]
    values: Values
    sets: Mapping[str, Values] = field(default_factory=dict)
    description: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    start: Values = field(default_factory=dict)
    until: sp.Rational | None = None
    scenarios: Mapping[str, Plan] = field(default_factory=dict)
    defaults: Values = field(default_factory=dict)
    # How each equation was typed, which is how it is shown.
    typed: Mapping[sp.Expr, str] = field(default_factory=dict, compare=False)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of the variables, in order."""
        return tuple(variable.name for variable in self.variables)

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The parameters, in the order of `values`."""
        return tuple(map(sp.Symbol, self.values))

    @cached_property
    def is_rational(self) -> bool:
        """Whether, at the present values, each equation is a ratio of polynomials over the rationals."""
        return all(is_rational(self.at_values(equation)) for equation in self.equations)

    def symbols(self, names: str) -> tuple[sp.Symbol, ...]:
        """Return the symbols named in a list such as "S I K"."""
        known = (*self.names, *self.values)
        return tuple(sp.Symbol(known_name(name, known, "name")) for name in names.replace(",", " ").split())

    def parameter(self, name: str | sp.Symbol) -> sp.Symbol:
        """Return the parameter of that name, however it is spelt."""
        return sp.Symbol(known_name(name, self.values, "parameter"))

    def jacobian(self) -> sp.ImmutableMatrix:
        """Return the matrix of partial derivatives, with the parameters left as symbols."""
        return _jacobian(self.equations, self.variables)

    def along(self, function: sp.Expr) -> sp.Expr:
        """Return the rate of change of `function` along solutions."""
        return sp.Add(
            *(sp.diff(function, x) * f for x, f in zip(self.variables, self.equations, strict=True))
        )

    def at_values(self, expression: Any) -> Any:
        """Return a formula, condition or matrix with the parameters replaced by their values."""
        values = dict(zip(self.parameters, self.values.values(), strict=True))
        return substitute(sp.sympify(expression, strict=True), values)

    def with_values(self, changes: Mapping[Any, object]) -> "Model":
        """Return the model with some parameter values changed. Decimals are taken exactly."""
        values = {self.parameter(name).name: read_number(value) for name, value in changes.items()}
        changed = replace(self, values={**self.values, **values})
        changed.check_values()
        return changed

    def with_set(self, name: str) -> "Model":
        """Return the model at one of its named sets. Earlier changes of value do not carry over."""
        return self.with_values({**self.defaults, **self.sets[known_name(name, self.sets, "set")]})

    def with_equations(self, changes: Mapping[Any, str | sp.Expr]) -> "Model":
        """Return the model with the right-hand sides of some variables replaced."""
        known = (*self.names, *self.values)
        equations = dict(zip(self.names, self.equations, strict=True))
        for name, given in changes.items():
            equation = read_expression(given, known) if isinstance(given, str) else sp.sympify(given)
            for symbol in equation.free_symbols:
                known_name(symbol, known, "name")
            exact = equation.xreplace({number: read_number(number) for number in equation.atoms(sp.Float)})
            equations[known_name(name, self.names, "variable")] = exact
        return replace(self, equations=tuple(equations.values()))

    def check_values(self) -> None:
        """Refuse values at which an equation has no meaning."""
        values = dict(zip(self.parameters, self.values.values(), strict=True))
        for name, equation in zip(self.names, self.equations, strict=True):
            try:
                rate = substitute(equation, values, bounded=True)
            except InputError as error:
                raise InputError(f"in the equation of '{name}', {error}") from None
            if rate.has(sp.zoo, sp.nan) or not is_real(rate):
                raise InputError(
                    f"at these parameter values the equation of '{name}' divides by zero or is not real."
                )

    def scenario(self, name: str) -> Scenario:
        """Return a scenario of the model file. It starts from the file's values, not from changed ones."""
        name = known_name(name, self.scenarios, "scenario")
        plan = self.scenarios[name]
        model = self.with_set(plan.set_name) if plan.set_name else self.with_values(self.defaults)
        until = plan.until or self.until
        starts = plan.starts or (self.start,)
        if until is None or not starts[0]:
            raise InputError(f"scenario '{name}' needs a 'start' and an 'until', its own or the model's.")
        floats = tuple({key: float(start[key]) for key in self.names} for start in starts)
        return Scenario(name, model.with_values(plan.values), floats, float(until), plan.ours)

    def point(self, start: Mapping[Any, object] | Iterable[object]) -> np.ndarray:
        """Return a start, given by name or in order, as an array, after checking that it can be used."""
        if isinstance(start, str) or not isinstance(start, Iterable):
            raise InputError(
                f"a start is a mapping or list with a value for each of {', '.join(self.names)}."
            )
        if isinstance(start, Mapping):
            given = {known_name(name, self.names, "variable"): value for name, value in start.items()}
            if missing := [name for name in self.names if name not in given]:
                raise InputError(f"the start lacks a value for {', '.join(missing)}.")
            start = [given[name] for name in self.names]
        exact = [read_number(value) for value in start]
        if len(exact) != len(self.names):
            raise InputError(f"the start needs one value for each of {', '.join(self.names)}.")
        state = dict(zip(self.variables, exact, strict=True))
        for variable, value in state.items():
            if value < 0:
                raise InputError(f"the start {variable} = {float(value):g} is negative; use 0 or more.")
        for name, equation in zip(self.names, self.equations, strict=True):
            rate = self.at_values(equation)
            if is_singular(rate, state):
                raise InputError(
                    f"the start zeroes a denominator or a logarithm's argument in the equation of '{name}'. "
                    "Start a little away from that point."
                )
            if not self.is_rational and not is_real(substitute(rate, state)):
                raise InputError(
                    f"at the start, the equation of '{name}' takes a root or logarithm of a negative number."
                )
        return np.array([float(value) for value in exact])

    def __repr__(self) -> str:
        return f"<Model {self.name!r} in {', '.join(self.names)}>"

    def _repr_latex_(self) -> str:
        sides = [
            typeset(self.typed[f]) if f in self.typed else tex(f, self.variables) for f in self.equations
        ]
        rows = [
            rf"\frac{{d{name_tex(x)}}}{{dt}} &= {f}".replace(r"d\mathit", r"d\,\mathit")
            for x, f in zip(self.names, sides, strict=True)
        ]
        return "$$\n\\begin{aligned}\n" + " \\\\[1ex]\n".join(rows) + "\n\\end{aligned}\n$$"

    # Last in the class, since the name would hide `dataclasses.field` from the lines above.
    @property
    def field(self) -> sp.ImmutableMatrix:
        """The right-hand sides as a column."""
        return sp.ImmutableMatrix(self.equations)


def known_name(name: object, known: Iterable[str], kind: str) -> str:
    """Return the plain spelling of `name` if it is among `known`; otherwise suggest the nearest."""
    spelt, names = plain(str(name)).strip(), list(known)
    if spelt not in names:
        raise InputError(f"unknown {kind} {spelt[:60]!r}. {suggestion(spelt, names)}")
    return spelt


def is_rational(expression: sp.Expr) -> bool:
    """Tell whether `expression` is built from fractions and symbols by + - * / and whole powers."""
    return all(
        part.is_Symbol
        or part.is_Rational
        or part.is_Add
        or part.is_Mul
        or (part.is_Pow and part.exp.is_Integer)
        for part in sp.preorder_traversal(expression)
    )


@lru_cache(maxsize=64)
def _jacobian(equations: tuple[sp.Expr, ...], variables: tuple[sp.Symbol, ...]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(equations).jacobian(variables)
