"""A YAML file as a tree of text, each piece with its line.

The tree is composed but never constructed, so no tag runs, `on` and `1e-3` stay as typed, and a repeated key
can be seen.
"""

import codecs
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import yaml

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import known_name

MAX_BYTES = 200_000
MAX_DEPTH = 20
MAX_ALIASES = 200

T = TypeVar("T")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class LocatedError(InputError):
    """A mistake whose message already names its file."""


@dataclass(frozen=True)
class Entry:
    """One value of the file: text, a list or a mapping."""

    path: Path
    node: yaml.Node

    def error(self, message: str) -> LocatedError:
        """Return an error that points at this value."""
        return LocatedError(f"{self.path}, line {self.node.start_mark.line + 1}: {message}")

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add this value's file and line to any mistake found inside the block."""
        try:
            yield
        except LocatedError:
            raise
        except InputError as error:
            raise self.error(str(error)) from None

    def text(self) -> str:
        """Return the value as it was typed."""
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error("expected a single value. Put it in quotes if it starts with [ or {.")
        return str(self.node.value)

    def read(self, reader: Callable[[str], T]) -> T:
        """Return what `reader` makes of the text."""
        with self.located():
            return reader(self.text())

    def items(self) -> list["Entry"]:
        """Return the members of a list; a lone value counts as a list of one."""
        nodes = self.node.value if isinstance(self.node, yaml.SequenceNode) else [self.node]
        return [Entry(self.path, node) for node in nodes]

    def mapping(self, read_key: Callable[[str], str]) -> dict[str, "Entry"]:
        """Return the members of a mapping, by the plain form of their keys."""
        if isinstance(self.node, yaml.ScalarNode) and self.node.value in ("", "~", "null"):
            return {}
        if not isinstance(self.node, yaml.MappingNode):
            raise self.error("expected lines of the form 'name: value', with a space after the colon.")
        members: dict[str, Entry] = {}
        previous = None
        for key_node, node in self.node.value:
            key = Entry(self.path, key_node)
            # In {a: 0,5} YAML sees the value 0 and a second key, 5.
            if (
                previous
                and str(previous.value)[-1:].isdigit()
                and not node.value
                and key.text()[:1].isdigit()
            ):
                number = f"{previous.value},{key.text()}"
                raise key.error(f"'{number}' has a decimal comma: write {number.replace(',', '.')}.")
            name = key.read(read_key)
            if name in members:
                first = members[name].node.start_mark.line + 1
                raise key.error(f"'{name}' is repeated; it is also on line {first}. Keep one of them.")
            members[name] = Entry(self.path, node)
            previous = node
        return members

    def members(self, known: Collection[str], kind: str) -> dict[str, "Entry"]:
        """Return the members of a mapping whose keys must be among `known`."""
        return self.mapping(lambda key: known_name(key, known, kind))


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data:
        return data.decode("utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def _check_size(text: str, path: Path) -> None:
    depth = aliases = 0
    for event in yaml.parse(text, yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if depth > MAX_DEPTH or aliases > MAX_ALIASES:
            raise LocatedError(
                f"{path}, line {event.start_mark.line + 1}: a model file may nest {MAX_DEPTH} deep "
                f"and use {MAX_ALIASES} aliases."
            )


def read_document(path: Path) -> Entry:
    """Return the root of the file at `path`."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise LocatedError(f"{path}: a model file may have at most {MAX_BYTES} bytes.")
        text = re.sub("[\t\u00a0]", " ", _decode(data))
        _check_size(text, path)
        root = yaml.compose(text, yaml.BaseLoader)
    except OSError as error:
        raise LocatedError(f"{path}: {error.strerror}.") from None
    except (UnicodeDecodeError, yaml.reader.ReaderError):
        raise LocatedError(f"{path}: this is not a text file. Save it as UTF-8.") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise LocatedError(
            f"{path}, line {line}: not valid YAML ({error.problem}). Check indentation, brackets and quotes."
        ) from None
    if root is None:
        raise LocatedError(f"{path}, line 1: the file is empty. A model needs 'equations' and 'parameters'.")
    return Entry(path, root)
