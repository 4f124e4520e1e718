"""The CSV files that an instructor opens in a spreadsheet, and gets back from one."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ecoepi_utils.course.variants import lot
from ecoepi_utils.errors import InputError

Row = dict[str, str]
Key = tuple[str, str, str]

WRITTEN = ("student", "assignment", "question", "out_of", "points", "comment", "note", "answer", "version")
CHANGED = "the answer has changed since it was marked"
_MONTH = (
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
# What a spreadsheet would take for a formula, a number, a date, a time or a truth value.
_NOT_TEXT = re.compile(
    rf"\s*[=+\-@'#＝＋－＠].*|[\t\r\n].*|\s*(?:true|false)\s*"
    rf"|(?=.*\d)[\d\s.,:/%$€£()+-]*(?:(?:e|t|[ap]m?|{_MONTH})[\d\s.,:/+-]*)?",
    re.IGNORECASE | re.DOTALL,
)


def as_text(text: str) -> str:
    """Put an apostrophe before anything that a spreadsheet would not leave as it is."""
    plain_id = re.fullmatch(r"[etap]\d+", text, re.IGNORECASE)
    return f"'{text}" if _NOT_TEXT.fullmatch(text) and not plain_id else text


def to_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> bytes:
    """Return a table, with the byte-order mark that Excel needs to read it as UTF-8."""
    stream = io.StringIO()
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    csv.writer(stream).writerow(columns)
    for row in rows:
        cells = [row.get(column, "") for column in columns]
        cells = [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in cells]
        writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in cells])
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def read_csv(path: Path, needed: Sequence[str]) -> list[Row]:
    """Read a table as a spreadsheet may have saved it: with commas, semicolons or tabs, in any usual code."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    content = path.read_bytes()
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    try:
        header, *lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)) or [[]]
    except csv.Error as error:
        raise InputError(f"{path} is not a CSV file: {error}") from None
    header = [name.strip() for name in header]
    if missing := [name for name in needed if name not in header]:
        raise InputError(f"{path} has no column {missing[0]!r}; it needs {', '.join(needed)}")
    padded = ([*line, *[""] * len(header)] for line in lines if any(line))
    return [dict(zip(header, (cell.removeprefix("'") for cell in line), strict=False)) for line in padded]


class WrittenMarks:
    """The sheet for marks given by hand. Whatever the instructor typed into it is kept."""

    def __init__(self, path: Path, limits: Mapping[str, Mapping[str, float]]) -> None:
        """`limits` gives the points of each question of each assignment."""
        self.rows: dict[Key, Row] = {}
        self.points: dict[Key, float] = {}
        needed = ("student", "assignment", "question", "points")
        for number, row in enumerate(read_csv(path, needed) if path.exists() else [], 2):
            key = student, name, question = row["student"], row["assignment"], row["question"]
            where = f"{path}, row {number} ({student}, {question})"
            if key in self.rows:
                raise InputError(f"{where} repeats an earlier row; delete one of the two")
            self.rows[key] = row
            if not (text := row["points"].strip()):
                continue
            if name in limits and question not in limits[name]:
                raise InputError(f"{where}: {name} has only the questions {', '.join(limits[name])}")
            limit = limits.get(name, {}).get(question, float("inf"))
            if not re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", text) or float(text.replace(",", ".")) > limit:
                raise InputError(
                    f"{where}: the points are {text!r}, but must be a number from 0 to {limit:g}"
                )
            self.points[key] = float(text.replace(",", "."))
        self.limits = limits

    def offer(self, key: Key, answer: str) -> None:
        """Make sure that the answer has a row, and note it there if its mark was given to another text."""
        row = self.rows.setdefault(key, dict(zip(WRITTEN[:3], key, strict=True)))
        version = f"v{lot(answer) % 16**8:08x}"
        if key in self.points and row.get("version") not in (None, "", version):
            row["note"] = "; ".join(
                filter(None, [row.get("note", "").replace(CHANGED, "").strip("; "), CHANGED])
            )
        # A spreadsheet's cell holds about 32,000 characters.
        row.update(answer=answer[:8000] or "(no answer)", version=version)

    def given(self, student: str, name: str) -> dict[str, tuple[float | None, str]]:
        """Return the points and the comment for each of a submission's questions that has a row."""
        return {
            key[2]: (self.points.get(key), row.get("comment", ""))
            for key, row in self.rows.items()
            if key[:2] == (student, name)
        }

    def content(self) -> bytes:
        """Return the sheet, ordered so that all answers to one question stand together."""
        columns = list(dict.fromkeys([*WRITTEN, *(name for row in self.rows.values() for name in row)]))
        return to_csv(
            columns,
            (
                {
                    **self.rows[key],
                    "out_of": self.limits.get(key[1], {}).get(key[2], ""),
                    "points": self.points.get(key, ""),
                }
                for key in sorted(self.rows, key=lambda key: (key[1], key[2], key[0]))
            ),
        )
