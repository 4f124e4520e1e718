"""One spelling for the many ways in which people type and paste mathematics."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("×·⋅∙•∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("′’ʹ‘", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff\u00ad")
    | {"\u2062": "*", "ˆ": "^", "√": "sqrt", "∆": "Δ", "―": "-"}
)
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?([A-Z]+)")
_FRACTION = re.compile("[¼-¾⅐-⅞]")
_ROOT = re.compile(r"√\s*([\d.]+(?:[eE][-−+]?\d+)?|\w+(?:\(t\))?)")


def _spell_out(character: str) -> str:
    match = _GREEK.fullmatch(unicodedata.name(character, ""))
    if match is None:
        return character
    letter = match[2].lower().replace("lamda", "lambda")
    return letter if match[1] == "SMALL" else letter.capitalize()


def plain(text: str) -> str:
    """Return `text` with ASCII signs, Greek letters spelt out, subscripts lowered and superscripts as powers.

    So `λ·S − d₁·I²` becomes `lambda*S - d1*I^2`.
    """
    text = re.sub(r"_\{(\w+)\}", r"_\1", text)
    if text.isascii():
        return text
    text = _SUPERSCRIPT.sub(lambda match: "^" + match[0], text)
    # The brackets keep 2½ from becoming 21/2.
    text = _FRACTION.sub(lambda match: f"({match[0]})", text)
    text = _ROOT.sub(lambda match: f"√({match[1]})", unicodedata.normalize("NFKC", text))
    # The space keeps the a of a√x from becoming part of the function's name.
    text = re.sub(r"(?<=\w)√", " √", text)
    return "".join(map(_spell_out, text.translate(_SIGNS)))


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the known name nearest to `name`, or lists the known names."""
    names = list(known)
    loose = name.lower().replace("_", "")
    near = [other for other in names if other.lower().replace("_", "") == loose]
    near = near or difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    if near:
        return f"Did you mean '{near[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
