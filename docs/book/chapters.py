"""Turn an executed notebook into a chapter: add the anchors that other pages link to, and mend links."""

import json
import posixpath
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from ecoepi_utils.commands.project import Notebook
from ecoepi_utils.display.claims import Claim
from ecoepi_utils.errors import InputError

_FENCE = r"^```.*?^```"
_HEADING = re.compile(rf"(?ms){_FENCE}|^#{{1,6}} +(?P<title>[^\n]+)")
_LINK = re.compile(rf"(?ms){_FENCE}|(?<!!)\[(?P<text>[^\[\]]+)\]\((?P<path>[\w./-]+)(?P<part>#[^)\s]*)?\)")


@dataclass
class Chapter:
    notebook: Notebook
    executed: NotebookNode
    folder: Path
    """Where the notebook's figures and claims are."""
    title: str
    anchors: dict[str, str] = field(default_factory=dict)
    """The label to link to, under `figure NAME` or `claim ID`."""

    @property
    def stem(self) -> str:
        return self.notebook.source.stem

    def listed(self, file: str) -> list[dict[str, Any]]:
        """Return the entries of claims.json or captions.json."""
        return json.loads((self.folder / file).read_bytes()) if (self.folder / file).exists() else []

    def claims(self) -> list[Claim]:
        """Return the paper's own claims, without the results that the notebook adds."""
        return [claim for claim in (Claim(**row) for row in self.listed("claims.json")) if not claim.ours]

    def link(self, key: str) -> str:
        return f"#{self.anchors[key]}" if key in self.anchors else f"notebooks/{self.stem}.ipynb"


def read_chapter(notebook: Notebook, executed: Path, figures: Path) -> Chapter:
    if not executed.exists():
        raise InputError(f"there is no executed notebook {executed}")
    content = nbformat.read(executed, as_version=4)
    title = re.search(r"(?m)^# +(.+)", content.cells[0].source)
    if content.cells[0].cell_type != "markdown" or not title:
        raise InputError(f"{notebook.source.name} must open with a Markdown cell that has a '# Title'")
    return Chapter(notebook, content, figures / notebook.name, title[1].strip())


def figure_name(output: NotebookNode) -> str | None:
    """Return the name under which `plots.figure` saved this output, if it did."""
    named = re.fullmatch(r"<Figure ([\w-]+)>", output.get("data", {}).get("text/plain", ""))
    return named[1] if named else None


def is_plumbing(cell: NotebookNode, chapter: Chapter) -> bool:
    """Whether a cell's code is put away: it is tagged so, or it draws in a paper and not in a tutorial."""
    draws = any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
    return "hide-input" in cell.metadata.get("tags", []) or (draws and chapter.notebook.paper)


def mend_links(text: str, folder: str, root: Path, included: Collection[str]) -> str:
    """Point links at the book's pages. One to a file of the project that the book lacks becomes text.

    A link to a file that exists nowhere is left for Sphinx to report.
    """

    def mend(link: re.Match[str]) -> str:
        if not link["path"]:
            return link[0]
        target = posixpath.normpath(posixpath.join(folder, link["path"]))
        page = "index.md" if target == "README.md" else re.sub(r"\.py$", ".ipynb", target)
        if page in included:
            part = "" if target == "README.md" else link["part"] or ""
            return f"[{link['text']}]({posixpath.relpath(page, folder)}{part})"
        return link["text"] if (root / target).exists() else link[0]

    return _LINK.sub(mend, text)


def as_page(chapter: Chapter, root: Path, included: Collection[str]) -> NotebookNode:
    """Return the notebook that Sphinx reads, and fill in `chapter.anchors`."""
    page = nbformat.from_dict(chapter.executed)
    claims = {claim.id for claim in chapter.claims()}
    labels: list[str] = []

    def label_heading(heading: re.Match[str]) -> str:
        if not heading["title"]:
            return heading[0]
        words = re.findall(r"[a-z0-9]+", f"{chapter.notebook.name} {heading['title']}".lower())
        label = "-".join(words)
        labels.append(f"{label}-{len(labels)}" if label in labels else label)
        return f"\n({labels[-1]})=\n{heading[0]}"

    for cell in page.cells:
        if cell.cell_type == "markdown":
            cell.source = _HEADING.sub(label_heading, mend_links(cell.source, "notebooks", root, included))
        elif is_plumbing(cell, chapter):
            cell.metadata["tags"] = ["hide-input"]
        for output in cell.get("outputs", []):
            if name := figure_name(output):
                chapter.anchors[f"figure {name}"] = labels[-1]
            if text := output.get("data", {}).get("text/markdown"):
                text = mend_links(text, "notebooks", root, included)
                # A fraction that has a table's cell to itself has room for its full size.
                text = re.sub(r"(?<=\| \$)(?=[^$]*\\frac[^$]*\$ \|)", r"\\displaystyle ", text)
                shown = re.match(r"> .*?\(`([^`]+)`, ", text)
                if shown and shown[1] in claims and f"claim {shown[1]}" not in chapter.anchors:
                    label = re.sub(r"[^a-z0-9]+", "-", f"{chapter.notebook.name} claim {shown[1]}".lower())
                    chapter.anchors[f"claim {shown[1]}"] = label
                    text = f"({label})=\n{text}"
                output.data["text/markdown"] = text

    links = [f'<a href="../ipynb/{chapter.stem}.ipynb" download>Download the notebook</a>']
    if chapter.notebook.paper:
        links.insert(0, f'<a href="../pdf/{chapter.stem}.pdf">Read as PDF</a>')
    bar = f'\n\n<p class="formats">{" · ".join(links)}</p>\n'
    page.cells[0].source = re.sub(r"(?m)^# .+", lambda title: title[0] + bar, page.cells[0].source, count=1)
    return page
