"""A model as a file for XPPAUT or for SBML tools.

Both formats restrict names, so some are changed: the .ode file lists the changes in comments, and SBML
keeps each original as the `name` beside the `id`.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import sympy as sp

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.expression import read_horizon
from ecoepi_utils.models.model import Model

_XPP_RESERVED = re.compile(
    r"t|pi|if|then|else|not|int|sum|of|set|start|end|a?(sin|cos|tan)|sinh|cosh|tanh|atan2|exp|ln|log|log10"
    r"|sqrt|abs|heav|sign|mod|flr|ceil|ran|normal|poisson|max|min|erfc?|lgamma|bessel[jyi]|delay|del_shft"
    r"|i?shift|hom_bcs|nxxqq|arg\d+|mouse_v?[xy]"
)
_XPP_NAME_LENGTH = 9
# XPPAUT reads lines of 1024 characters and keeps 256 tokens of a formula.
_XPP_FORMULA_LENGTH = 180
# SBML itself reserves nothing, but the formula languages of its tools do.
_SBML_RESERVED = re.compile(r"time|pi|avogadro|exponentiale|true|false|inf|infinity|nan|notanumber|habitat")


def to_xpp(model: Model, start: Any = None, until: Any = None) -> str:
    """Return the model as an XPPAUT .ode file. With no start here or in the model, each variable is 1."""
    taken: set[str] = set()
    names = _rename([*model.names, *model.values], _XPP_RESERVED, _XPP_NAME_LENGTH, str.lower, taken)
    horizon = float(read_horizon(until if until is not None else model.until or 100))
    parts: list[str] = []

    def store(formula: str) -> str:
        name = next(f"part{n}" for n in count(1) if f"part{n}" not in taken)
        taken.add(name)
        parts.append(f"{name}={formula}")
        return name

    rates = [
        f"d{names[x]}/dt={_infix(f, names, store)}" for x, f in zip(model.names, model.equations, strict=True)
    ]
    lines = [_comment(model.name)]
    for name, renamed in names.items():
        notes = [f"called {name} in the model file"] * (renamed != name) + [model.meanings.get(name, "")]
        if any(notes):
            lines.append(_comment(f"{renamed}: " + ", ".join(filter(None, notes))))
    lines += [f"par {names[name]}={_decimal(value)}" for name, value in model.values.items()]
    lines += [*parts, *rates]
    lines += [f"init {names[name]}={_decimal(value)}" for name, value in _start(model, start).items()]
    lines += [
        # Populations dip far below the usual absolute tolerance, and grow past the usual bound of 100.
        "@ meth=cvode, tol=1e-10, atol=1e-30, bounds=1e30",
        f"@ total={_decimal(horizon)}, dt={_decimal(horizon / 2000)}, maxstor=10000",
        f"@ xlo=0, xhi={_decimal(horizon)}",
        "done",
    ]
    return "\n".join(lines) + "\n"


def sbml_ids(model: Model) -> dict[str, str]:
    """Return the SBML id of each variable and parameter: its name, unless that cannot be one."""
    return _rename([*model.names, *model.values], _SBML_RESERVED, 200, str, set())


def to_sbml(model: Model, start: Any = None) -> str:
    """Return the model as SBML Level 3 Version 2: species with rate rules, in one compartment of size 1."""
    ids = sbml_ids(model)
    root = Element("sbml", xmlns="http://www.sbml.org/sbml/level3/version2/core", level="3", version="2")
    body = SubElement(root, "model", name=model.name)
    _add_note(body, model.description)
    space = SubElement(body, "listOfCompartments")
    SubElement(space, "compartment", id="habitat", spatialDimensions="3", size="1", constant="true")
    species = SubElement(body, "listOfSpecies")
    flags = {"hasOnlySubstanceUnits": "true", "boundaryCondition": "false", "constant": "false"}
    for name, value in _start(model, start).items():
        given = {"id": ids[name], "name": name, "compartment": "habitat", "initialAmount": _decimal(value)}
        _add_note(SubElement(species, "species", given | flags), model.meanings.get(name, ""))
    if model.values:
        parameters = SubElement(body, "listOfParameters")
        for name, value in model.values.items():
            given = {"id": ids[name], "name": name, "value": _decimal(value), "constant": "true"}
            _add_note(SubElement(parameters, "parameter", given), model.meanings.get(name, ""))
    rules = SubElement(body, "listOfRules")
    for name, equation in zip(model.names, model.equations, strict=True):
        rule = SubElement(rules, "rateRule", variable=ids[name])
        SubElement(rule, "math", xmlns="http://www.w3.org/1998/Math/MathML").append(_mathml(equation, ids))
    indent(root)
    # Character references keep the file right whatever code page the shell redirects it in.
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "us-ascii").decode() + "\n"


def _start(model: Model, start: Any) -> dict[str, float]:
    if start is None and not model.start:
        return dict.fromkeys(model.names, 1.0)
    return dict(zip(model.names, model.point(model.start if start is None else start), strict=True))


def _decimal(value: Any) -> str:
    return repr(float(value)).removesuffix(".0")


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text.replace("–", "-")).encode("ascii", "ignore").decode()


def _rename(
    names: Sequence[str], reserved: re.Pattern[str], length: int, key: Callable[[str], str], taken: set[str]
) -> dict[str, str]:
    """Give each name a legal one, whose `key` is added to `taken`. Those legal already choose first."""
    stems = {name: re.sub(r"^(?![A-Za-z])", "v", re.sub(r"\W", "", _ascii(name)))[:length] for name in names}
    chosen = {}
    for name in sorted(names, key=lambda name: stems[name] != name or bool(reserved.fullmatch(name.lower()))):
        candidates = (
            stems[name][: length - len(f"_{n}")] + f"_{n}" if n > 1 else stems[name] for n in count(1)
        )
        chosen[name] = next(
            c for c in candidates if key(c) not in taken and not reserved.fullmatch(c.lower())
        )
        taken.add(key(chosen[name]))
    return {name: chosen[name] for name in names}


def _comment(text: str) -> str:
    # Even in a comment, XPPAUT acts on a backslash, on square brackets and on #include.
    return "# " + " ".join(re.sub(r"[^\w.,:;()/+*=-]", " ", _ascii(text)).split())[:200]


def _split(product: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """Return the factors above and below the line."""
    above, below = [], []
    for factor in product.as_ordered_factors():
        if factor.is_Rational:
            above += [sp.Integer(factor.p)] * (factor.p != 1)
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_negative:
            below.append(factor.base**-factor.exp)
        else:
            above.append(factor)
    return above or [sp.S.One], below


def _infix(expression: sp.Expr, names: dict[str, str], store: Callable[[str], str]) -> str:
    """Return a formula with no doubt about precedence. Long parts go to `store`, which names them."""

    def operand(part: sp.Expr, loose: bool = False) -> str:
        text = _infix(part, names, store)
        tight = part.is_Symbol or part.is_Function or (loose and part.is_Pow and part.exp.is_positive)
        return text if tight or re.fullmatch(r"[\w.]+", text) else f"({text})"

    def chain(pieces: list[str]) -> str:
        text = pieces[0].lstrip("+*")
        for piece in pieces[1:]:
            if len(text + piece) > _XPP_FORMULA_LENGTH:
                text = store(text)
            text += piece
        return store(text) if len(text) > _XPP_FORMULA_LENGTH else text

    if expression.is_Symbol:
        return names[expression.name]
    if expression.is_Add:
        terms = sorted(expression.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
        signed = [("-", -term) if term.could_extract_minus_sign() else ("+", term) for term in terms]
        return chain([sign + (operand(t) if t.is_Add else _infix(t, names, store)) for sign, t in signed])
    if expression.is_Number:
        return _decimal(expression)
    if expression.is_Mul and expression.args[0].is_Number and expression.args[0] < 0:
        return f"-{operand(-expression)}"
    if expression.is_Mul or (expression.is_Pow and expression.exp.is_negative):
        above, below = _split(expression)
        return chain([f"*{operand(f, True)}" for f in above] + [f"/{operand(f, True)}" for f in below])
    if expression.is_Pow:
        return chain([operand(expression.base), f"^{operand(expression.exp)}"])
    function, argument = _function(expression)
    return f"{function}({_infix(argument, names, store)})"


def _function(expression: sp.Expr) -> tuple[str, sp.Expr]:
    if expression is sp.E:
        return "exp", sp.S.One
    if isinstance(expression, sp.exp | sp.log):
        return "exp" if isinstance(expression, sp.exp) else "ln", expression.args[0]
    raise InputError(f"cannot export {expression}: only + - * / ^, exp, log and sqrt are known")


def _mathml(expression: sp.Expr, ids: dict[str, str]) -> Element:
    def apply(operator: str, *operands: Element) -> Element:
        if operator == "times" and len(operands) == 1:
            return operands[0]
        node = Element("apply")
        node.extend([Element(operator), *operands])
        return node

    def each(parts: Sequence[sp.Expr]) -> list[Element]:
        return [_mathml(part, ids) for part in parts]

    if expression.is_Symbol:
        leaf = Element("ci")
        leaf.text = ids[expression.name]
        return leaf
    if expression.is_Number:
        mantissa, _, exponent = _decimal(expression).partition("e")
        leaf = Element("cn", {"type": "e-notation"} if exponent else {})
        leaf.text = mantissa
        if exponent:
            SubElement(leaf, "sep").tail = str(int(exponent))
        return leaf
    if expression.is_Add:
        return apply("plus", *each(expression.as_ordered_terms()))
    if expression.is_Mul or (expression.is_Pow and expression.exp.is_negative):
        above, below = _split(expression)
        top = apply("times", *each(above))
        return apply("divide", top, apply("times", *each(below))) if below else top
    if expression.is_Pow:
        return apply("power", *each(expression.args))
    function, argument = _function(expression)
    return apply(function, _mathml(argument, ids))


def _add_note(element: Element, text: str) -> None:
    if text:
        SubElement(SubElement(element, "notes"), "p", xmlns="http://www.w3.org/1999/xhtml").text = text
