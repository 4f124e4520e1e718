"""Names and descriptions from a model file, written so that they stay text in LaTeX and Markdown."""

import re
from collections.abc import Iterable
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter

from ecoepi_utils.models.expression import TOKEN
from ecoepi_utils.models.spelling import plain

_GREEK = re.compile(
    "alpha|beta|gamma|delta|zeta|eta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|upsilon|chi|psi|omega"
    "|(var)?(epsilon|theta|phi)|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)
_ACCENTS = {"bar": r"\bar{%s}", "hat": r"\hat{%s}", "tilde": r"\tilde{%s}", "star": "{%s^{*}}"}
# SymPy orders a product by name, and this sorts after every letter.
_LAST = "\U0010ffff"
# While a formula is typeset, \0 and \1 stand for brackets that a fraction or an exponent makes needless.
_BRACKETED = re.compile("\0[^\0\1]*\1")
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}


def name_tex(name: str) -> str:
    """Return LaTeX for an identifier, which matplotlib can also set: `beta1` is β₁ and `Sbar` is S̄.

    SymPy's own rule reads markup into ordinary words: it prints `crabs` as |cr| and `worm` as "wo".
    """
    head, *subscripts = name.split("_")
    if not head or not all(subscripts):
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    if numbered := re.fullmatch(r"(\D+)(\d+)", head):
        head, subscripts = numbered[1], [numbered[2], *subscripts]
    if not subscripts:
        return _word_tex(head)
    return _word_tex(head) + "_{" + ",".join(_word_tex(part) for part in subscripts) + "}"


def _word_tex(word: str) -> str:
    if _GREEK.fullmatch(word):
        return "\\" + word
    if len(word) == 1 or word.isdigit():
        return word
    for ending, template in _ACCENTS.items():
        stem = word.removesuffix(ending)
        if stem != word and (len(stem) == 1 or _GREEK.fullmatch(stem)):
            return template % _word_tex(stem)
    return r"\mathit{" + word + "}"


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, expr: sympy.Expr, order: Any = None) -> list[sympy.Expr]:
        """Put gains before losses and a constant gain first, as in 1 + bI - cY."""
        terms = super()._as_ordered_terms(expr, order)
        return sorted(terms, key=lambda term: (term.could_extract_minus_sign(), term is not sympy.S.One))

    def _print_ExpBase(self, expr: sympy.Expr, exp: str | None = None) -> str:
        """Write exp and not a power of e, which is a common name for a parameter."""
        return str(self._do_exponent(rf"\exp\left({self._print(expr.args[0])}\right)", exp))

    def _print_Exp1(self, expr: sympy.Expr, exp: str | None = None) -> str:
        return r"\exp(1)"

    def _print_Symbol(self, expr: sympy.Symbol, style: str = "plain") -> str:
        name = expr.name.removeprefix(_LAST)
        return name_tex(name) if re.fullmatch(r"\w+", name) else str(super()._print_Symbol(expr, style))


def tex(expression: Any, variables: Iterable[sympy.Symbol] = ()) -> str:
    """Return LaTeX for a SymPy object. In each product, `variables` come after the other names."""
    if renamed := {variable: sympy.Symbol(_LAST + variable.name) for variable in variables}:
        with sympy.evaluate(False):
            expression = sympy.sympify(expression, strict=True).xreplace(renamed)
    text = str(_Printer().doprint(expression))
    # Words side by side need a gap that single letters do not.
    return str(_Printer({"mul_symbol": r"\,"}).doprint(expression)) if r"\mathit" in text else text


def typeset(formula: str) -> str:
    """Return LaTeX for a formula that the reader has accepted, with its terms in the order typed."""
    tokens = [*(token[0] for token in TOKEN.finditer(plain(formula))), ""][::-1]

    def bare(text: str) -> str:
        return text.removeprefix("\0").removesuffix("\1") if _BRACKETED.fullmatch(text) else text

    def closed(text: str) -> str:
        return text.replace("\0", r"\left(").replace("\1", r"\right)")

    def total() -> str:
        text = product()
        while tokens[-1] in ("+", "-"):
            text += f" {tokens.pop()} {product(brackets=True)}"
        tokens.pop()
        return closed(text)

    def product(brackets: bool = False) -> str:
        sign = signs()
        above = [power()]
        below: list[str] = []
        while tokens[-1] in ("*", "/"):
            side = above if tokens.pop() == "*" else below
            side.append(f"\0-{closed(power())}\1" if signs() else power())
        top, bottom = (re.sub(r"\t(?=[\d.])", r" \\cdot ", "\t".join(side)) for side in (above, below))
        text = (rf"\frac{{{bare(top)}}}{{{bare(bottom)}}}" if below else top).replace("\t", r"\,")
        return f"\0-{closed(text)}\1" if sign and brackets else sign + text

    def signs() -> str:
        negative = False
        while tokens[-1] in ("+", "-"):
            negative ^= tokens.pop() == "-"
        return "-" if negative else ""

    def power() -> str:
        token = tokens.pop()
        if token in ("(", "["):
            base = f"\0{total()}\1"
        elif tokens[-1] == "(":
            tokens.pop()
            base = rf"\sqrt{{{total()}}}" if token == "sqrt" else rf"\{token}\left({total()}\right)"
        elif token[0] in ".0123456789":
            base = re.sub(r"(.*)[eE]\+?(.*)", r"\1 \\times 10^{\2}", token)
            base = base if base == token or tokens[-1] not in ("^", "**") else f"\0{base}\1"
        else:
            base = name_tex(token)
        if tokens[-1] not in ("^", "**"):
            return base
        tokens.pop()
        exponent = "-" + power() if signs() else bare(power())
        return f"{closed(base)}^{{{closed(exponent)}}}"

    return total()


def verbatim(text: str) -> str:
    """Return Markdown that shows the text as it is: no HTML, link, emphasis or maths comes of it."""
    line = " ".join(text.split())
    # MathJax reads the page after Markdown has removed the escapes. A span of its own parts a dollar
    # or a backslash from its neighbours, so that it opens no formula.
    line = re.sub(r"[<>&]", lambda found: _ENTITIES[found[0]], line)
    line = re.sub(
        r"[\\$`*_{}\[\]|~#]|^[-+=]|(?<=\d)[.)](?= )|:(?=//)|(?<=www)\.|@",
        lambda found: f"<span>&#{ord(found[0])};</span>" if found[0] in "\\$" else f"&#{ord(found[0])};",
        line,
    )
    return line
