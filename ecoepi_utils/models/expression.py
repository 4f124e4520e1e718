"""Read formulas and numbers into exact SymPy expressions without executing any text.

SymPy's own parsers call `eval`, and Python's rejects the name `lambda`, so the grammar is spelt out here:

    sum = product {("+" | "-") product}        product = signed {("*" | "/") signed}
    signed = {"+" | "-"} power                 power = atom [("^" | "**") signed]
    atom = number | name | function "(" sum ")" | "(" sum ")"
"""

import numbers
import re
from collections.abc import Collection
from fractions import Fraction

import sympy as sp

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.limits import MAX_DIGITS, check_digits, check_formula, check_power, power
from ecoepi_utils.models.spelling import plain, suggestion

MAX_LENGTH = 5000
MAX_NESTING = 40

FUNCTIONS = ("exp", "log", "ln", "sqrt")
NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\*\*|\S")
_WITH_UNIT = re.compile(rf"{_NUMBER.pattern}(?:\s+|\s*/\s*){NAME.pattern}\b(?!\s*\()")
_CLOSING = {"(": ")", "[": "]"}


def _shorten(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def normal_form(text: str, names: Collection[str]) -> str:
    """Return a formula in plain spelling, without a word processor's quotes and with x for x(t)."""
    text = plain(re.sub(r"^\s*[“‘„«](.*)[”’“»]\s*$", r"\1", text))
    if "t" in names:
        return text
    return re.sub(r"\b(\w+)\s*\(t\)", lambda call: call[1] if call[1] in names else call[0], text)


class _Reader:
    def __init__(self, text: str, names: Collection[str]) -> None:
        self.tokens = [match[0] for match in TOKEN.finditer(text)] + [""]
        self.at = 0
        self.depth = 0
        self.names = names

    @property
    def next(self) -> str:
        return self.tokens[self.at]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1]

    def sum(self, opening: str = "") -> sp.Expr:
        terms = [self.product()]
        while self.next in ("+", "-"):
            terms.append(self.product())
        if self.next != _CLOSING.get(opening, ""):
            raise self.surprise(opening)
        self.take()
        return check_digits(sp.Add(*terms))

    def product(self) -> sp.Expr:
        factors = [self.signed()]
        while self.next in ("*", "/"):
            factors.append(self.signed() if self.take() == "*" else 1 / self.signed())
        return check_digits(sp.Mul(*factors))

    def signed(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"brackets and powers nest more than {MAX_NESTING} deep.")
        negative = False
        while self.next in ("+", "-"):
            negative ^= self.take() == "-"
        value = self.atom()
        if self.next in ("^", "**"):
            self.take()
            exponent = self.signed()
            check_power(value, exponent)
            value = power(value, exponent)
        self.depth -= 1
        if value.has(sp.zoo, sp.nan):
            raise InputError("it divides by zero.")
        return -value if negative else value

    def atom(self) -> sp.Expr:
        token = self.take()
        if number := _NUMBER.fullmatch(token):
            if len(token) > MAX_DIGITS or abs(int(number[1] or 0)) > MAX_DIGITS:
                raise InputError(f"the number {_shorten(token)} has more than {MAX_DIGITS} digits.")
            return sp.Rational(Fraction(token))
        if token in _CLOSING:
            return self.sum(token)
        if token in self.names:
            return sp.Symbol(token)
        if token in FUNCTIONS:
            if self.next != "(":
                raise InputError(f"'{token}' needs brackets: write {token}(...).")
            argument = self.sum(self.take())
            if token == "exp":
                check_power(sp.E, argument)
                return power(sp.E, argument)
            return sp.sqrt(argument) if token == "sqrt" else sp.log(argument)
        if NAME.fullmatch(token):
            raise InputError(f"unknown name {_shorten(token)}. {self.mend(token)}")
        if not token:
            raise InputError("it ends where a number or a name should follow.")
        raise InputError(f"{token!r} stands where a number or a name should.")

    def mend(self, token: str) -> str:
        if not self.names:
            return "A value is a number, such as 0.5 or 8/3."
        if factors := self.factors(token):
            return f"Is a * missing, as in {'*'.join(factors)}?"
        if token == "e" and self.next in ("^", "**"):
            return "For the exponential function write exp(...)."
        if token == "t":
            return "The equations cannot depend on time. If t is a constant, add it under 'parameters'."
        if self.next == "(":
            return f"The functions are {', '.join(FUNCTIONS)}."
        return f"{suggestion(token, self.names)} Or add it under 'parameters'."

    def factors(self, token: str) -> list[str]:
        """Split `token` into known names run together, if it can be."""
        splits: dict[int, list[str]] = {0: []}
        for start in range(min(len(token), 60)):
            for name in self.names:
                if start in splits and token.startswith(name, start):
                    splits.setdefault(start + len(name), [*splits[start], name])
        return splits.get(len(token), [])

    def surprise(self, opening: str) -> InputError:
        before, token = self.tokens[self.at - 1], self.next
        if not token:
            return InputError(f"unbalanced brackets: a '{opening}' is never closed.")
        if token in _CLOSING.values():
            return InputError(f"unbalanced brackets: a '{token}' closes nothing that matches it.")
        after = self.tokens[self.at + 1]
        if token == "," and before.isdigit() and after[:1].isdigit():
            return InputError(decimal_comma(before, after))
        if token in _CLOSING or NAME.fullmatch(token) or _NUMBER.fullmatch(token):
            mended = f"{before}*{token}" + (f"...{_CLOSING[token]}" if token in _CLOSING else "")
            return InputError(f"a * is missing between '{before}' and '{token}': write {mended}.")
        return InputError(f"{token!r} has no meaning in a formula; use + - * / ^ and brackets.")


def decimal_comma(before: str, after: str) -> str:
    """Return the message for digits on both sides of a comma."""
    thousands = (
        f", or {before}{after} if it parts thousands" if len(after) == 3 and before.strip("-0") else ""
    )
    return f"'{before},{after}' has a decimal comma: write {before}.{after}{thousands}."


def read_expression(text: str, names: Collection[str]) -> sp.Expr:
    """Return the formula `text` in the symbols `names`, with its decimals as exact fractions."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula may have at most {MAX_LENGTH} characters.")
    if not text.strip():
        raise InputError("a formula or number is missing.")
    try:
        expression = _Reader(normal_form(text, names), names).sum()
        if expression.has(sp.zoo, sp.nan):
            raise InputError("it divides by zero.")
        if not is_real(expression):
            raise InputError("it takes a root or logarithm of a negative number.")
        check_formula(expression)
    except InputError as error:
        raise InputError(f"cannot read {_shorten(text)}: {error}".rstrip()) from None
    return expression


def is_real(expression: sp.Expr) -> bool:
    """Tell whether `expression` is free of roots and logarithms of negative numbers."""
    roots = [part.base for part in expression.atoms(sp.Pow) if not part.exp.is_Integer]
    return not expression.has(sp.I) and not any(base.is_number and base.is_negative for base in roots)


def read_number(value: object) -> sp.Rational:
    """Return `value` as an exact fraction. A float counts as the decimal that it prints as: 0.1 is 1/10."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | sp.Number):
        raise InputError(f"{_shorten(str(value))} is not a number.")
    if isinstance(value, numbers.Rational):
        return sp.Rational(int(value.numerator), int(value.denominator))
    text = value if isinstance(value, str) else repr(float(value))
    spelt = plain(text).strip(" +-")
    if _WITH_UNIT.match(spelt):
        raise InputError(f"{_shorten(text)} is not a number. Give the number alone, with no unit or name.")
    number = None if NAME.match(spelt) else read_expression(text, ())
    if number is None or not number.is_Rational:
        raise InputError(
            f"{_shorten(text)} is not a number. Write a decimal or a fraction, such as 0.5 or 8/3."
        )
    if number != 0 and not sp.Rational(1, 10**320) < abs(number) < 10**308:
        raise InputError(f"{_shorten(text)} is out of range: its size must lie between 1e-320 and 1e308.")
    return number


def read_horizon(value: object) -> sp.Rational:
    """Return the time at which a run ends."""
    until = read_number(value)
    if until <= 0:
        raise InputError(f"'until' is {float(until):g}, but a run starts at time 0: give a later time.")
    return until


def read_name(text: str) -> str:
    """Return the plain spelling of the name of a variable or parameter."""
    name = plain(text).strip()
    if not NAME.fullmatch(name) or not name.isidentifier() or len(name) > 60:
        raise InputError(
            f"{_shorten(text)} is not a name: use up to 60 letters, digits and _, a letter first."
        )
    return name


def read_assignments(text: str) -> dict[str, sp.Rational]:
    """Return the values in a list such as `x=1,y=8/3`."""
    values: dict[str, sp.Rational] = {}
    # A comma before a digit stays with its number, to be reported as a decimal comma.
    for part in re.split(r",(?!\s*[0-9])|;|(?<=[0-9.)])\s+(?=[^\W\d]\w*\s*=)", plain(text).strip(" ,;")):
        key, equals, value = part.partition("=")
        if not equals:
            raise InputError(f"cannot read {_shorten(text)}: write NAME=VALUE, as in x=1,y=0.5.")
        name = read_name(key)
        if name in values:
            raise InputError(f"'{name}' is given twice in {_shorten(text)}.")
        values[name] = read_number(value.strip().strip("'\""))
    return values
