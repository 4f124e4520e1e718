"""Build the book in build/book: the notebooks and the manual as a static site, and a PDF of each paper."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import nbformat
import pages
from chapters import Chapter, as_page, mend_links, read_chapter
from typeset import typeset

from ecoepi_utils.commands.project import find_root, read_project
from ecoepi_utils.commands.runner import Build, update
from ecoepi_utils.errors import ComputationError, EcoepiError, InputError


def gather(chapters: Sequence[Chapter], root: Path, source: Path) -> None:
    """Write Sphinx's sources, laid out as the project is so that relative links hold.

    Only what is named here gets in, which keeps the assignments and their solutions out.
    """
    manual = sorted(root.glob("docs/*.md"))
    copies = {f"params/{path.name}": path for path in root.glob("params/*.yaml")}
    for chapter in chapters:
        copies |= {
            f"figures/{chapter.notebook.name}/{path.name}": path for path in chapter.folder.glob("*.png")
        }
    included = {"index.md", *copies, *(f"docs/{path.name}" for path in manual)}
    included |= {f"notebooks/{chapter.stem}.ipynb" for chapter in chapters}

    texts = {
        f"notebooks/{each.stem}.ipynb": nbformat.writes(as_page(each, root, included)) for each in chapters
    }
    for path in manual:
        texts[f"docs/{path.name}"] = mend_links(path.read_text(encoding="utf-8"), "docs", root, included)
    texts["index.md"] = pages.front(chapters, [path.stem for path in manual])
    texts["gallery.md"] = pages.gallery(chapters)
    texts["findings.md"] = pages.findings(chapters)
    texts["api.rst"] = pages.api()
    texts["versions.md"] = pages.versions()
    for name in (*texts, *copies):
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        if name in texts:
            (source / name).write_text(texts[name], encoding="utf-8")
        else:
            shutil.copyfile(copies[name], source / name)


def assemble(chapters: Sequence[Chapter], root: Path, scratch: Path) -> list[str]:
    """Build the book in `scratch/site`, and return the warnings."""
    source, site, log = scratch / "source", scratch / "site", scratch / "sphinx.log"
    gather(chapters, root, source)
    print("Writing the pages", flush=True)
    options = [
        "--quiet",
        "--no-color",
        "--conf-dir",
        Path(__file__).parent,
        "--doctree-dir",
        scratch / "trees",
    ]
    warnings = []
    with (
        log.open("wb") as stream,
        subprocess.Popen([sys.executable, "-m", "sphinx", *options, source, site], stderr=stream) as sphinx,
    ):
        for chapter in (chapter for chapter in chapters if chapter.notebook.paper):
            print(f"Typesetting {chapter.stem}.pdf", flush=True)
            notes = typeset(chapter, site / "pdf" / f"{chapter.stem}.pdf")
            warnings += [f"{chapter.stem}.pdf: {note}" for note in notes]
    warnings += (
        log.read_text(encoding="utf-8", errors="replace").replace(f"{source}{os.sep}", "").splitlines()
    )
    if sphinx.returncode:
        raise ComputationError("\n".join(["Sphinx failed:", *warnings]))
    (site / "ipynb").mkdir()
    for chapter in chapters:
        nbformat.write(chapter.executed, site / "ipynb" / f"{chapter.stem}.ipynb")
    return warnings


def build_book(figures: Path | None, executed: Path | None, out: Path) -> None:
    if out.exists() and not (out / ".buildinfo").exists() and (out.is_file() or any(out.iterdir())):
        raise InputError(f"{out} exists and is not an earlier book, so it will not be replaced")
    project = read_project(find_root())
    notebooks = project.with_needs(list(project.notebooks.values()))
    work = executed or (figures or project.root) / "build" / "notebooks"
    build = Build(project, figures or project.root / "figures", work)
    if not executed:
        outcome = update(build, notebooks)
        if outcome.failed or outcome.interrupted:
            raise ComputationError("\n".join(outcome.failed.values()) or "interrupted")
    chapters = [
        read_chapter(each, build.executed(each), build.figures) for each in project.notebooks.values()
    ]
    with tempfile.TemporaryDirectory(prefix="ecoepi-") as name:
        scratch = Path(name).resolve()
        warnings = assemble(chapters, project.root, scratch)
        # The book is kept in spite of warnings, since they are easiest to understand on the page.
        if out.exists():
            shutil.rmtree(out)
        out.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(scratch / "site", out)
    if warnings:
        raise ComputationError("\n".join([f"the book in {out} has faults:", *warnings]))
    print(f"The book is {out / 'index.html'}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python docs/book", description=__doc__)
    parser.add_argument("--figures", type=Path, metavar="DIR", help="as in 'ecoepi figures --out DIR'")
    parser.add_argument(
        "--executed", type=Path, metavar="DIR", help="run nothing; take the .ipynb files in DIR"
    )
    parser.add_argument("--out", type=Path, default=Path("build/book"), metavar="DIR")
    try:
        build_book(**vars(parser.parse_args()))
    except EcoepiError as error:
        print(f"book: error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
