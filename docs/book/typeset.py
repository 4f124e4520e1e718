"""Typeset a chapter as a PDF: notebook to Markdown, pandoc to Typst, Typst to PDF."""

import base64
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pypandoc
import typst
from chapters import Chapter, figure_name, is_plumbing
from nbformat import NotebookNode

HERE = Path(__file__).parent
READER = "commonmark+pipe_tables+tex_math_dollars+fenced_divs+raw_attribute+smart+strikeout"
# A formula or table that is too wide is set smaller. Below this it is no longer comfortable to read.
SMALLEST = 0.6


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def _prose(text: str) -> str:
    text = re.sub(
        r"<details>\s*<summary>(.*?)</summary>", r"\n::: solution\n\n*\1.*\n\n", text, flags=re.DOTALL
    )
    text = text.replace("</details>", "\n:::\n")
    # On one line, so that a line of a formula that starts with + or - is not taken for a list.
    return re.sub(
        r"(?s)```.*?```|\$\$(.+?)\$\$", lambda m: f"$${' '.join(m[1].split())}$$" if m[1] else m[0], text
    )


def _output(output: NotebookNode, chapter: Chapter, image: Path) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        drawing = chapter.folder / f"{figure_name(output)}.pdf"
        if drawing.exists():
            image = shutil.copyfile(drawing, image.with_suffix(".pdf"))
        else:
            image.write_bytes(base64.b64decode(data["image/png"]))
        pixels = output.metadata.get("image/png", {}).get("width", 700)
        return _fenced(f'#picture("{image.name}", {min(100, round(pixels / 8))}%)', "{=typst}")
    if data.get("text/plain") == "<Caption>":
        return f"::: caption\n\n{_prose(data['text/markdown'])}\n\n:::"
    if "text/markdown" in data:
        return _prose(data["text/markdown"])
    if "text/latex" in data:
        return _prose("$$" + data["text/latex"].strip().strip("$").removeprefix("\\displaystyle") + "$$")
    return _fenced(output.get("text") or data.get("text/plain", ""), "text")


def _markdown(chapter: Chapter, folder: Path) -> str:
    parts = []
    for cell in chapter.executed.cells:
        if cell.cell_type == "markdown":
            parts.append(_prose(cell.source))
        elif cell.cell_type == "code" and cell.source.strip():
            if not is_plumbing(cell, chapter):
                parts.append(_fenced(cell.source, "python"))
            for output in cell.outputs:
                parts.append(_output(output, chapter, folder / f"image-{len(parts)}.png"))
    return "\n\n<!-- -->\n\n".join(parts)


def typeset(chapter: Chapter, target: Path) -> list[str]:
    """Write the chapter's PDF, and return the warnings."""
    with tempfile.TemporaryDirectory(prefix="ecoepi-") as name:
        folder = Path(name)
        options = ["--from", READER, "--to", "typst", "--wrap", "none", "--lua-filter", HERE / "typeset.lua"]
        pandoc = subprocess.run(
            [pypandoc.get_pandoc_path(), *options],
            input=_markdown(chapter, folder),
            capture_output=True,
            encoding="utf-8",
        )
        warnings = [" ".join(text.split()) for text in pandoc.stderr.split("[WARNING]") if text.strip()]
        if pandoc.returncode:
            return warnings or ["pandoc failed"]
        source = folder / "chapter.typ"
        layout = (HERE / "typeset.typ").read_text(encoding="utf-8")
        source.write_text(f"{layout}\n{pandoc.stdout}", encoding="utf-8")
        try:
            # Typst's own fonts only, so that the pages are the same on every machine.
            compiler = typst.Compiler(source, ignore_system_fonts=True, sys_inputs={"title": chapter.title})
            document, notes = compiler.compile_with_warnings(format="pdf")
            shrunk = json.loads(compiler.query("<shrunk>", field="value"))
        except typst.TypstError as error:
            return [*warnings, error.diagnostic]
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(document)
    warnings += [note.diagnostic for note in notes]
    return warnings + [
        f"page {item['page']}: a {item['kind']} is {1 / item['factor']:.1f} times the text's width; split it"
        for item in shrunk
        if item["factor"] < SMALLEST
    ]
