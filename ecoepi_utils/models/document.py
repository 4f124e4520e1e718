"""A YAML file as a tree of text, each piece with its line.

The tree is composed but never constructed, so no tag runs, `on` and `1e-3` stay as typed, and a repeated key
can be seen.
"""

import re
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.encoding import decode
from ecoepi_utils.models.expression import decimal_comma
from ecoepi_utils.models.model import known_name

MAX_BYTES = 200_000
MAX_DEPTH = 20
MAX_ALIASES = 200
MAX_VALUES = 20_000

T = TypeVar("T")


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
        # Escapes in double quotes can spell characters that no terminal, XML file or encoder should get.
        if control := re.search("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", self.node.value):
            raise self.error(f"{control[0]!a} is not text. To keep a backslash, use single quotes.")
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
            mend = "with a space after the colon"
            if isinstance(self.node, yaml.SequenceNode):
                mend = "not a list: remove the dashes or square brackets"
            elif "=" in self.node.value:
                mend = "with a colon and a space in place of each ="
            raise self.error(f"expected lines of the form 'name: value', {mend}.")
        members: dict[str, Entry] = {}
        merged: dict[str, Entry] = {}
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
                raise key.error(decimal_comma(previous.value, key.text()))
            if not node.value and (joined := re.fullmatch(r"(\S+?) *[:=] *(\S.{0,40})", key.text())):
                raise key.error(f"write '{joined[1]}: {joined[2]}', with a colon and a space after it.")
            if key.text() == "<<":
                for source in reversed(Entry(self.path, node).items()):
                    merged |= source.mapping(read_key)
                continue
            name = key.read(read_key)
            if name in members:
                first = members[name].node.start_mark.line + 1
                raise key.error(f"'{name}' is repeated; it is also on line {first}. Keep one of them.")
            members[name] = Entry(self.path, node)
            previous = node
        return merged | members

    def members(self, known: Collection[str], kind: str) -> dict[str, "Entry"]:
        """Return the members of a mapping whose keys must be among `known`."""
        return self.mapping(lambda key: known_name(key, known, kind))


def _check_size(text: str, path: Path) -> None:
    """Refuse a file that is too deep or, with its aliases written out, too large."""
    values = aliases = 0
    open_at: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    events: Iterator[Any] = yaml.parse(text, yaml.BaseLoader)
    for event in events:
        place = f"{path}, line {event.start_mark.line + 1}"
        if isinstance(event, yaml.CollectionEndEvent):
            anchor, first = open_at.pop()
            sizes[anchor] = values - first
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in open_at):
                raise LocatedError(f"{place}: the alias *{event.anchor} stands inside what it names.")
            values, aliases = values + sizes.get(event.anchor, 1), aliases + 1
        elif isinstance(event, yaml.ScalarEvent | yaml.CollectionStartEvent):
            if event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|map|seq)", event.tag):
                raise LocatedError(
                    f"{place}: a model file takes no YAML tags. Quote text that starts with !."
                )
            if isinstance(event, yaml.CollectionStartEvent):
                open_at.append((event.anchor, values))
            values += 1
        if len(open_at) > MAX_DEPTH or aliases > MAX_ALIASES or values > MAX_VALUES:
            raise LocatedError(
                f"{place}: a model file may nest {MAX_DEPTH} deep, use {MAX_ALIASES} aliases "
                f"and hold {MAX_VALUES} values, counting what the aliases repeat."
            )


def _tidy(text: str) -> str:
    """Remove what editors and PDFs leave in a file, and what YAML would misread in a formula."""
    text = re.sub("\r\n?", "\n", text.rstrip("\0\x1a"))
    text = re.sub(r"(?m)^```\w* *$", "", text)
    step = min(re.findall(r"(?m)^ +(?=[^\s#])", text), default="  ")[:8]
    text = re.sub(r"(?m)^\t{1,20}", lambda tabs: step * len(tabs[0]), text)
    text = re.sub("[\ufeff\u200b]", "", re.sub("[\t\f\u00a0\u2000-\u200a\u202f\u3000]", " ", text))
    # To YAML, `S: - b*S*I` opens a list, and so does `x: [a - x]*x`.
    text = re.sub(r"(?m)^( +[^\s:#][^:#\n]{0,80}: +)- +(?=\S)", r"\1-", text)
    return re.sub(r"(?m)^( +[^\s:#][^:#\n]{0,80}: +)\[([^][,\n]*)\](?= *[-+*/^−×·])", r"\1(\2)", text)


def _not_yaml(path: Path, text: str, error: yaml.MarkedYAMLError) -> LocatedError:
    mark = error.problem_mark
    # An unclosed bracket or quote is noticed lines later, but is mended where it opens.
    if error.context_mark and re.search("flow (mapping|sequence)|quoted|simple key", error.context or ""):
        mark = error.context_mark
    line = mark.line if mark else 0
    shown = "".join(text.split("\n")[line : line + 1]).strip()[:60]
    mend = "Write each line as 'name: value', and check the indentation, brackets and quotes."
    if "mapping values" in str(error.problem):
        mend = "Check the indentation and the line above, and put text with a colon of its own in quotes."
    return LocatedError(f"{path}, line {line + 1}: {shown!r} is not valid YAML ({error.problem}). {mend}")


def read_document(path: Path) -> Entry:
    """Return the root of the file at `path`."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise LocatedError(f"{path}: a model file may have at most {MAX_BYTES} bytes.")
        text, guess = decode(data)
        text = _tidy(text)
        _check_size(text, path)
        root = yaml.compose(text, yaml.BaseLoader)
    except LocatedError:
        raise
    except OSError as error:
        raise LocatedError(f"{path}: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise LocatedError(f"{path}, line {line}: this is not text. Save the file as UTF-8.") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise LocatedError(
            f"{path}, line {line}: the character U+{error.character:04X} is not text. "
            "Remove it, or save the file as plain text in UTF-8."
        ) from None
    except yaml.MarkedYAMLError as error:
        raise _not_yaml(path, text, error) from None
    except (ValueError, OverflowError):
        raise LocatedError(f"{path}: a \\U escape or a %YAML line in it is out of range.") from None
    if root is None or not root.value:
        raise LocatedError(f"{path}, line 1: the file is empty. A model needs 'equations' and 'parameters'.")
    if guess:
        warnings.warn(
            f"{path} is not UTF-8, so its letters were read as {guess}. Save it as UTF-8.", stacklevel=3
        )
    return Entry(path, root)
