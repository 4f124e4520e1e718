"""The checks in an assignment's test cells.

Each takes the name of one of the notebook's variables. Without `equals` it checks only the kind of answer;
with `equals`, in a hidden test, it marks it. Formulas are SymPy text in the assignment's symbols, and `where`
defines further names for them. No message gives the expected answer.
"""

import cmath
import re
import warnings
from collections.abc import Collection, Mapping
from typing import Any

import sympy as sp

from ecoepi_utils.course.formulas import TRIALS, Point, read_answer, same_function, trial_point, value_at
from ecoepi_utils.course.student import current, notebook_names
from ecoepi_utils.errors import InputError

__all__ = ["choice", "formula", "number", "that"]

Definitions = Mapping[str, str] | None


class NotYet(AssertionError):
    """An answer that fails a check."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback, which would quote the hidden tests.
        return [f"Not yet: {self}"]


def formula(
    name: str, using: str | None = None, *, equals: str | None = None, where: Definitions = None
) -> None:
    """Check that `name` is a formula or matrix in the symbols `using`, or that it is `equals` in any form."""
    task = _Task(where)
    answer = task.answer(name, "a formula")
    allowed = using.split() if using else task.names
    if strangers := sorted({symbol.name for symbol in answer.free_symbols} - set(allowed)):
        raise NotYet(f"{name} contains {', '.join(strangers)}. Write it in terms of {', '.join(allowed)}.")
    if using and not answer.free_symbols:
        raise NotYet(f"{name} has no symbols in it. Give a formula, without putting in your values.")
    if equals is None:
        print(f"{name} is a formula in the right symbols.")
        return
    given, expected = sp.Matrix([task.expand(answer)]), sp.Matrix([task.read(equals)])
    if given.shape != expected.shape:
        raise NotYet(f"{name} should have {expected.rows} row(s) and {expected.cols} column(s).")
    points = [task.point(trial) for trial in range(1, TRIALS + 1)]
    for index, pair in enumerate(zip(given, expected, strict=True)):
        if not same_function(*pair, points):
            row, column = divmod(index, given.cols)
            place = f", first in row {row + 1}, column {column + 1}" if len(given) > 1 else ""
            raise NotYet(f"{name} is not equivalent to the right formula{place}.")
    print(f"{name} is right.")


def number(name: str, within: float, *, equals: str | float | None = None, where: Definitions = None) -> None:
    """Check that `name` is a real number, or that it is `equals` to the relative tolerance `within`."""
    task = _Task(where)
    answer = task.answer(name, "a number")
    if answer.is_Matrix:
        raise NotYet(f"{name} holds {len(answer)} values. Give one number.")
    if answer.free_symbols:
        raise NotYet(f"{name} still has symbols in it. model.at_values(...) puts in your values.")
    value, tolerance = value_at(answer, {}), f"{100 * within:g} %"
    if cmath.isnan(value) or abs(value.imag) > 1e-9 * abs(value):
        raise NotYet(f"{name} is {answer}, which is not a finite real number.")
    if equals is None:
        print(f"{name} is a number. It will be marked to within {tolerance}.")
        return
    expected = value_at(task.read(equals), task.point(0)) if isinstance(equals, str) else equals
    if not abs(value - expected) <= within * abs(expected):
        raise NotYet(f"{name} = {value.real:.6g} is not within {tolerance} of the right value for your id.")
    print(f"{name} is right.")


def choice(name: str, among: Collection[object], *, equals: object = None) -> None:
    """Check that `name` is one of `among` or a collection of them, or that it is `equals`, in any order."""
    given = _words(_variable(name))
    if not given <= _words(among):
        raise NotYet(f"{name} must be chosen from {', '.join(map(repr, among))}.")
    if equals is not None and given != _words(equals):
        raise NotYet(f"{name} is not the right choice.")
    print(f"{name} is {'a possible choice' if equals is None else 'right'}.")


def that(condition: str, hint: str, *, where: Definitions = None, advisory: bool = False) -> None:
    """Give the hint unless a chain of ==, < and > between formulas holds at the student's values.

    The formulas may name the notebook's answers. `at(f, x, 0)` is f at x = 0, or its limit there, and
    `rates(x, y)` is the column of the model's right-hand sides at a state.
    An advisory hint is only printed: it rests on earlier answers, whose faults must not cost twice.
    """
    if advisory:
        try:
            that(condition, hint, where=where)
        except NotYet as failure:
            print(f"Look again, here or at an earlier answer: {failure}")
        return
    task = _Task(where, answers=True)
    parts = re.split(r" (==|<|>) ", condition)
    if len(parts) < 3:
        raise InputError(f"{condition!r} compares nothing; put spaces around ==, < or >")
    try:
        sides = [value_at(task.read(text), task.point(0)) for text in parts[::2]]
    except (TypeError, ValueError, AttributeError, IndexError, NotImplementedError, sp.PoleError):
        raise NotYet(hint) from None
    for left, relation, right in zip(sides, parts[1::2], sides[1:], strict=False):
        holds = {
            "==": cmath.isclose(left, right, rel_tol=1e-8, abs_tol=1e-9),
            "<": left.real < right.real,
            ">": left.real > right.real,
        }
        if not holds[relation]:
            raise NotYet(hint)


def _variable(name: str) -> Any:
    value = notebook_names().get(name)
    if value is None or value is Ellipsis:
        raise NotYet(f"{name} has no value. Define it in the cell above, and run that cell.")
    return value


def _words(answer: Any) -> set[str]:
    many = isinstance(answer, Collection | sp.FiniteSet) and not isinstance(answer, str)
    return {str(item).strip().casefold() for item in (answer if many else [answer])}


def _at(expression: sp.Expr, symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
    direct = expression.subs(symbol, value)
    return sp.limit(expression, symbol, value) if direct.has(sp.nan, sp.zoo) else direct


_FUNCTIONS = {"at": _at} | {
    name: getattr(sp, name) for name in ("Abs", "LambertW", "Matrix", "diff", "exp", "log", "pi", "sqrt")
}


class _Task:
    """The symbols and values of the running assignment."""

    def __init__(self, where: Definitions, answers: bool = False) -> None:
        model, variants = current()
        self.values, self.answers = model.values, answers
        self.names = [*model.names, *model.values, *variants.symbols]
        self.rates = lambda *state: model.field.xreplace(dict(zip(model.variables, state, strict=True)))
        self.defined: dict[str, sp.Expr] = {}
        for name, text in (where or {}).items():
            self.defined[name] = self.read(text)

    def point(self, trial: int) -> Point:
        return trial_point(self.values, self.names, trial)

    def answer(self, name: str, kind: str) -> Any:
        try:
            # nbgrader gives no marks to a test cell that prints a warning.
            with warnings.catch_warnings(action="ignore"):
                return read_answer(_variable(name), self.names)
        except InputError as error:
            raise NotYet(f"{name} cannot be read as {kind}: {error}") from None

    def read(self, text: str) -> Any:
        """Read trusted text. It may name the notebook's answers only in a task that allows it."""
        known = {
            **_FUNCTIONS,
            "rates": self.rates,
            **{name: sp.Symbol(name) for name in self.names},
            **self.defined,
        }
        for name in re.findall(r"(?<![\w.])[A-Za-z_]\w*", text):
            if name not in known and not self.answers:
                raise InputError(f"{name!r} in {text!r} is not a symbol of this assignment")
            if name not in known:
                known[name] = self.expand(self.answer(name, "a formula"))
        return sp.parse_expr(text, known)

    def expand(self, answer: Any) -> Any:
        """Replace each symbol that `where` defines."""
        return answer.xreplace({sp.Symbol(name): meaning for name, meaning in self.defined.items()})
