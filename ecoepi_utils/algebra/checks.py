"""Compare what a paper prints with what is derived, and say how the comparison came out."""

import random
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from typing import Any, Literal, get_args

import numpy as np
import sympy as sp

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.notation import tex

Verdict = Literal["holds", "approximate", "unreadable", "undecided", "vacuous", "fails"]
Method = Literal["symbolic", "smt", "exact", "numerical"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)  # from best to worst
METHODS: tuple[Method, ...] = get_args(Method)  # from most to least general
APPROXIMATE = 0.05


@dataclass(frozen=True)
class Check:
    """The outcome of one comparison: its verdict, how it was reached, and the values that show it, if any."""

    verdict: Verdict
    method: Method
    detail: str
    witness: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"unknown method {self.method!r}. Choose from: {', '.join(METHODS)}.")

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def _repr_markdown_(self) -> str:
        return f"**{self.verdict}** ({self.method}). {self.detail}"


def written(values: Mapping[sp.Symbol, sp.Expr]) -> str:
    """Return values as a Markdown list such as "$a = 1$, $b = 2$"."""
    return ", ".join(
        f"${tex(symbol)} = {tex(value)}$"
        if value.is_Rational
        else rf"${tex(symbol)} \approx {tex(value.evalf(6))}$"
        for symbol, value in sorted(values.items(), key=lambda item: item[0].name)
    )


def small_values(symbols: Iterable[sp.Symbol], count: int) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Yield the same `count` positive assignments every time, the simplest first."""
    ordered, rng = sorted(symbols, key=str), random.Random(0)
    pool = [sp.Rational(text) for text in ("1", "2", "3", "1/2", "5", "1/4", "10", "1/10")]
    for trial in range(count):
        yield {symbol: rng.choice(pool[: 1 + (trial + 3) // 4]) for symbol in ordered}


def identity(derived: Any, printed: Any, *, damaged: bool = False) -> Check:
    """Tell whether two formulas, or two lists or matrices of them, are equal for all values.

    `holds` needs the difference to simplify to 0, and `fails` needs positive values at which it is not 0.
    With `damaged`, for a formula that is garbled in our copy, a difference is `unreadable` instead.
    """
    left, right = (
        sp.flatten([side.tolist() if hasattr(side, "tolist") else side]) for side in (derived, printed)
    )
    if len(left) != len(right):
        raise InputError(f"cannot compare {len(left)} formulas with {len(right)}.")
    checks = [
        _same(sp.sympify(a, strict=True), sp.sympify(b, strict=True))
        for a, b in zip(left, right, strict=True)
    ]
    wrong = [number for number, check in enumerate(checks, 1) if not check]
    if not wrong:
        return checks[0]
    check = max(checks, key=lambda each: VERDICTS.index(each.verdict))
    if len(checks) > 1:
        places = ", ".join(map(str, wrong))
        check = replace(check, detail=f"Of {len(checks)} entries, these differ: {places}. {check.detail}")
    return replace(check, verdict="unreadable") if damaged else check


def _same(derived: sp.Expr, printed: sp.Expr) -> Check:
    difference = derived - printed
    if derived.has(sp.Float) or printed.has(sp.Float):
        raise InputError("an identity needs exact numbers: use sympy.Rational, or `agrees` for decimals.")
    symbols = derived.free_symbols | printed.free_symbols
    for values in small_values(symbols, 40 if symbols else 1):
        a, b = derived.xreplace(values), printed.xreplace(values)
        gap = difference.xreplace(values).evalf(40)
        if gap.is_real and abs(gap) > 1e-25 and a.is_finite and b.is_finite:
            a, b = (tex(side if side.is_Rational else side.evalf(6)) for side in (a, b))
            place = f"At {written(values)} the" if values else "The"
            return Check(
                "fails", "symbolic", f"{place} derived value is ${a}$, the printed one ${b}$.", values
            )
    if sp.expand(sp.numer(sp.together(difference))) == 0 or sp.simplify(difference) == 0:
        return Check("holds", "symbolic", "The difference simplifies to 0.")
    return Check(
        "undecided", "symbolic", "The difference neither simplifies to 0 nor was seen to be non-zero."
    )


def agrees(
    computed: float | Iterable[float], printed: str | Sequence[str], method: Method = "exact"
) -> Check:
    """Compare computed numbers with printed ones, given as text so that their digits count.

    A number `holds` if it is the computed one rounded or cut off, and is `approximate` within 5 % of it.
    """
    texts = [printed] if isinstance(printed, str) else list(printed)
    values = [float(value) for value in (computed if isinstance(computed, Iterable) else [computed])]
    if len(values) != len(texts):
        raise InputError(f"cannot compare {len(values)} computed numbers with {len(texts)} printed ones.")
    return all_of(*(_digits(value, text, method) for value, text in zip(values, texts, strict=True)))


def _digits(value: float, text: str, method: Method) -> Check:
    try:
        printed = Decimal(text) if isinstance(text, str) else Decimal("not text")
        _, digits, exponent = printed.as_tuple()
        unit = Decimal(1).scaleb(int(exponent))
    except (InvalidOperation, ValueError):
        raise InputError(f'give a printed number as text, such as "0.10", not {text!r}.') from None
    detail = f"Computed {value:.{max(len(digits) + 2, 5)}g}, printed {text}."
    if not np.isfinite(value):
        return Check("fails", method, detail)
    # Fifteen digits, so that the float nearest to 0.3 is not cut off to 0.2.
    exact = Decimal(f"{value:.15g}")
    cut_off = 0 <= abs(exact) - abs(printed) < unit and exact * printed >= 0
    if cut_off or abs(exact - printed) <= unit / 2:
        return Check("holds", method, detail)
    return Check(
        "approximate" if abs(float(printed) - value) <= APPROXIMATE * abs(value) else "fails", method, detail
    )


def _truth(outcome: object) -> bool:
    if not isinstance(outcome, bool | np.bool_ | Check | sp.logic.boolalg.BooleanAtom):
        raise InputError(f"expected a computed True or False, not {outcome!r}.")
    return bool(outcome)


def observed(outcome: object, method: Method, detail: str) -> Check:
    """Turn a computed True or False that settles a claim either way into `holds` or `fails`."""
    return Check("holds" if _truth(outcome) else "fails", method, detail)


def refuted(outcome: object, method: Method, detail: str) -> Check:
    """Return `fails` if a proposed counterexample really is one, and otherwise `undecided`."""
    if _truth(outcome):
        return Check("fails", method, detail)
    return Check("undecided", method, "The proposed counterexample is not one.")


def argued(*steps: Check) -> Check:
    """Join the steps of a proof. A step that does not hold leaves the claim `undecided`, not refuted."""
    joined = all_of(*steps)
    if joined.verdict in ("holds", "vacuous"):
        return joined
    return replace(
        joined, verdict="undecided", detail=f"A step of the proof does not go through. {joined.detail}"
    )


def all_of(*checks: Check) -> Check:
    """Join the parts of a claim: the worst verdict, by the least general method that gives it."""
    if not checks:
        raise InputError("there is nothing to check.")
    verdict = max((check.verdict for check in checks), key=VERDICTS.index)
    deciding = [check for check in checks if check.verdict == verdict]
    method = max((check.method for check in deciding), key=METHODS.index)
    sentences = (part for check in deciding for part in re.split(r"(?<=\.) (?=[A-Z])", check.detail))
    detail = " ".join(dict.fromkeys(sentences))
    return Check(verdict, method, detail, next((check.witness for check in deciding if check.witness), {}))
