"""Prove inequalities for all real values with Z3, or find small values at which they fail.

Conditions are SymPy relations joined by `&`, `|` and `~`. They may hold + - * /, whole powers, roots, `Min`,
`Max` and `Abs`. Only values at which every denominator is non-zero and every root is real are considered.
Z3 gets a budget of steps, not of seconds, so a verdict does not depend on the machine.
"""

import operator
from collections.abc import Iterable
from typing import Any

import sympy as sp
import z3

from ecoepi_utils.algebra.checks import Check, small_values, written
from ecoepi_utils.errors import ComputationError, InputError

BUDGET = 5_000_000
_TIDY_BUDGET = 20_000
_RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
_RELATIONS |= {">": operator.gt, ">=": operator.ge}
_TIDY = ("1", "2", "1/2", "3", "1/4", "5", "1/10", "10", "1/100", "100", "0", "-1", "-1/2", "-1/10")

Witness = dict[sp.Symbol, sp.Expr]


class _Translation:
    """SymPy conditions as polynomial constraints, in a fresh context so that no earlier proof matters."""

    def __init__(self, signs: dict[sp.Symbol, bool]) -> None:
        self.context = z3.Context()
        self.signs = {
            s: sp.Dummy(positive=True) if strict else sp.Dummy(nonnegative=True)
            for s, strict in signs.items()
        }
        self.unknowns: dict[sp.Expr, Any] = {}
        self.side: list[Any] = []

    def condition(self, condition: Any) -> Any:
        if condition in (sp.true, sp.false):
            return z3.BoolVal(bool(condition), self.context)
        if isinstance(condition, sp.Not):
            return z3.Not(self.condition(condition.args[0]))
        if isinstance(condition, sp.And | sp.Or):
            join = z3.And if isinstance(condition, sp.And) else z3.Or
            return join([self.condition(part) for part in condition.args])
        if isinstance(condition, sp.Implies | sp.Equivalent):
            return self.condition(condition.to_nnf(simplify=False))
        if not isinstance(condition, sp.Rel):
            raise InputError(f"{condition} is not a condition. Write an equation as sympy.Eq(a, b).")
        return _RELATIONS[condition.rel_op](self.same_sign(condition.lhs - condition.rhs), 0)

    def same_sign(self, expression: sp.Expr) -> Any:
        """Return a polynomial with the sign of `expression`; factors known to be positive only slow Z3."""
        for power in sp.ordered(expression.atoms(sp.Pow)):
            if power.exp.is_negative and not self.is_positive(power.base):
                self.side.append(self.same_sign(power.base) != 0)
        top, bottom = sp.fraction(sp.together(expression))
        factors = [
            part for part in (*sp.Mul.make_args(top), *sp.Mul.make_args(bottom)) if not self.is_positive(part)
        ]
        return z3.Product([self.term(sp.S.One), *map(self.term, factors)])

    def is_positive(self, expression: sp.Expr) -> bool:
        return expression.is_rational_function() is True and bool(expression.xreplace(self.signs).is_positive)

    def term(self, expression: sp.Expr) -> Any:
        if expression.is_Rational:
            return z3.RealVal(str(expression), self.context)
        if expression.is_Add or expression.is_Mul:
            return (z3.Sum if expression.is_Add else z3.Product)(
                [self.term(part) for part in expression.args]
            )
        if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
            return z3.Product([self.term(expression.base)] * int(expression.exp))
        if expression not in self.unknowns:
            self.unknowns[expression] = z3.Real(f"u{len(self.unknowns)}", self.context)
            if not expression.is_Symbol:
                self.side.append(self.condition(self.definition(expression)))
        return self.unknowns[expression]

    def definition(self, expression: sp.Expr) -> Any:
        """Return the condition that pins down a new unknown for a root, a minimum or the like."""
        value = sp.Dummy()
        self.unknowns[value] = self.unknowns[expression]
        if expression.is_Pow and expression.exp.is_Rational:
            power = sp.Eq(value**expression.exp.q, expression.base**expression.exp.p)
            return power & (value >= 0) & (expression.base >= 0) if expression.exp.q > 1 else power
        if isinstance(expression, sp.Abs):
            return sp.Eq(value**2, expression.args[0] ** 2) & (value >= 0)
        if isinstance(expression, sp.Min | sp.Max):
            bound = sp.Le if isinstance(expression, sp.Min) else sp.Ge
            parts = expression.args
            return sp.Or(*(sp.Eq(value, part) for part in parts)) & sp.And(
                *(bound(value, part) for part in parts)
            )
        raise InputError(
            f"Z3 cannot reason about {expression}. Use exact fractions, and name it by a new symbol."
        )


def _solve(constraints: list[Any], context: Any, budget: int, attempts: int = 4) -> tuple[Any, Any]:
    """Z3's cost depends wildly on the order of the variables, so the budget is spread over several orders."""
    for seed in range(attempts):
        tactic = z3.With(
            z3.Tactic("qfnra-nlsat", context), seed=seed, shuffle_vars=seed > 0, reorder=seed == 0
        )
        solver = tactic.solver()
        solver.set("rlimit", budget // attempts)
        solver.add(constraints)
        if (result := solver.check()) != z3.unknown:
            return result, solver.model() if result == z3.sat else None
    return z3.unknown, None


def _met(conditions: list[Any], values: Witness) -> bool:
    try:
        return all(condition.xreplace(values) == sp.true for condition in conditions)
    except TypeError:  # SymPy's answer to comparing something infinite or complex
        return False


def _search(
    conditions: list[Any], signs: dict[sp.Symbol, bool], budget: int, tidy: bool
) -> tuple[Any, Witness]:
    """Return Z3's answer on whether all conditions can be met, and values that meet them."""
    symbols = sorted(set().union(*(condition.free_symbols for condition in conditions)), key=str)
    translation = _Translation(signs)
    unknowns = {symbol: translation.term(symbol) for symbol in symbols}
    constraints = [unknowns[s] > 0 if signs[s] else unknowns[s] >= 0 for s in symbols if s in signs]
    constraints += [translation.condition(condition) for condition in conditions] + translation.side
    for values in small_values(symbols, 30):
        if _met(conditions, values):
            return z3.sat, values
    result, solution = _solve(constraints, translation.context, budget)
    if result != z3.sat or not tidy:
        return result, {}
    # Z3's own values are often long fractions. Fix one unknown after another at a value that a reader can
    # use.
    for unknown in unknowns.values():
        for text in _TIDY:
            fixed = [*constraints, unknown == z3.RealVal(text, translation.context)]
            if (better := _solve(fixed, translation.context, _TIDY_BUDGET, attempts=1)[1]) is not None:
                constraints, solution = fixed, better
                break
    values = {
        symbol: _number(solution.eval(unknown, model_completion=True)) for symbol, unknown in unknowns.items()
    }
    if all(value.is_Rational for value in values.values()) and not _met(conditions, values):
        raise ComputationError(f"SymPy does not confirm the values that Z3 found: {values}.")
    return z3.sat, values


def _number(value: Any) -> sp.Expr:
    if z3.is_algebraic_value(value):
        return sp.Rational(value.approx(30).as_fraction()).evalf(30)
    return sp.Rational(value.as_fraction())


def _signs(positive: Iterable[sp.Symbol], nonnegative: Iterable[sp.Symbol]) -> dict[sp.Symbol, bool]:
    return dict.fromkeys(nonnegative, False) | dict.fromkeys(positive, True)


def _conditions(given: Any) -> list[Any]:
    conditions = list(given) if isinstance(given, Iterable) else [given]
    if any(isinstance(condition, bool) for condition in conditions):
        raise InputError(
            "a condition is a plain True or False. Write an equation as sympy.Eq(a, b), not a == b."
        )
    return conditions


def prove(
    conclusion: Any,
    given: Any = (),
    *,
    positive: Iterable[sp.Symbol] = (),
    nonnegative: Iterable[sp.Symbol] = (),
    budget: int = BUDGET,
) -> Check:
    """Tell whether `conclusion` is true wherever `given` is. Each may be one condition or a list.

    The verdict is `holds`, `fails` with a counterexample, `vacuous` if `given` can never be met, or
    `undecided` if the budget runs out. Symbols that are not listed as `positive` or `nonnegative` range over
    all reals.
    """
    hypotheses, signs = _conditions(given), _signs(positive, nonnegative)
    denial = sp.Not(sp.And(*_conditions(conclusion)))
    result, values = _search([*hypotheses, denial], signs, budget, tidy=True)
    if result == z3.sat:
        return Check(
            "fails", "smt", f"Counterexample: {written(values)}." if values else "It is false.", values
        )
    if result == z3.unknown:
        return Check("undecided", "smt", f"Z3 found no proof and no counterexample in {budget:,} steps.")
    possible = _search(hypotheses, signs, budget, tidy=False)[0]
    if possible == z3.unsat:
        return Check("vacuous", "smt", "Z3 proves that the hypotheses are never all met.")
    doubt = " It could not tell whether the hypotheses can be met." if possible == z3.unknown else ""
    return Check("holds", "smt", f"Z3 proves it for all values.{doubt}")


def satisfiable(
    conditions: Any,
    *,
    positive: Iterable[sp.Symbol] = (),
    nonnegative: Iterable[sp.Symbol] = (),
    budget: int = BUDGET,
) -> Check:
    """Tell whether `conditions` can all be met: `holds` with values that do, `vacuous`, or `undecided`."""
    result, values = _search(_conditions(conditions), _signs(positive, nonnegative), budget, tidy=True)
    if result == z3.sat:
        return Check("holds", "smt", f"The conditions are met at {written(values)}.", values)
    if result == z3.unsat:
        return Check("vacuous", "smt", "Z3 proves that the conditions are never all met.")
    return Check(
        "undecided", "smt", f"Z3 could not tell in {budget:,} steps whether the conditions can be met."
    )
