"""Which parameter values belong to which student.

Assignments that have been handed out depend on every detail here. The draw uses only SHA-256, so that no
release of Python or of a library can change it.
"""

import hashlib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import yaml

from ecoepi_utils.errors import InputError

SUFFIX = ".values.yaml"


def plain_id(student: object) -> str:
    """Return an id without what varies between two typings of it: case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", unquote(str(student))).casefold().split())


def lot(*words: str) -> int:
    """Return a large number that depends on the words alone."""
    return int(hashlib.sha256("\n".join(words).encode(errors="replace")).hexdigest(), 16)


@dataclass(frozen=True)
class Variants:
    """The values that each parameter of an assignment may take, and the symbols that its questions add."""

    assignment: str
    choices: Mapping[str, tuple[str, ...]]
    symbols: tuple[str, ...]

    def draw(self, student: object) -> dict[str, str]:
        """Return one student's values. Each parameter is drawn apart from the others."""
        return {
            name: options[lot(self.assignment, plain_id(student), name) % len(options)]
            for name, options in self.choices.items()
        }


def read_variants(path: Path) -> Variants:
    """Read `NAME.values.yaml`. Numbers stay text, so that decimals are exact."""
    try:
        content = yaml.load(path.read_text(encoding="utf-8-sig"), yaml.BaseLoader)
    except (yaml.YAMLError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not a YAML file: {error}") from None
    if not isinstance(content, dict) or content.get("format") != "1":
        raise InputError(f"{path} must begin with 'format: 1'; a later format needs a later ecoepi")
    if unknown := sorted(content.keys() - {"format", "choices", "symbols"}):
        raise InputError(f"{path}: unknown key {unknown[0]!r}; the keys are format, choices and symbols")
    choices, symbols = content.get("choices"), content.get("symbols", [])
    if not isinstance(choices, dict) or not all(isinstance(v, list) and v for v in choices.values()):
        raise InputError(f"{path}: 'choices' must give each parameter a list, such as K: [90, 100]")
    if not isinstance(symbols, list):
        raise InputError(f"{path}: 'symbols' must be a list, such as [u, v]")
    options = {name: tuple(values) for name, values in choices.items()}
    return Variants(path.name.removesuffix(SUFFIX), options, tuple(symbols))
