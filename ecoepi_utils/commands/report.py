"""`ecoepi report`: the notebook `your_model` run on a model, as a folder that stands alone.

The notebook gets the model as a copy of its file and the options as JSON. Its parameter cell gets only
the fixed name of that JSON file, so no text of the user's or the model's ever becomes code.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from ecoepi_utils.commands import options
from ecoepi_utils.commands.printing import print_json
from ecoepi_utils.commands.publishing import digest, write_whole
from ecoepi_utils.errors import ComputationError, InputError

MODEL, SETTINGS, NOTEBOOK, PAGE = "model.yaml", "settings.json", "report.ipynb", "report.html"
# The hashes of what was written, which tell a later run what has been edited since.
RECORD = ".ecoepi-report.json"


def add_parser(subparsers: Any) -> None:
    summary = "analyse a model, and write a notebook, a web page and figures"
    parser = options.model_command(subparsers, "report", summary, run)
    options.add_start(parser)
    options.add_range(parser, required=False)
    parser.add_argument("--out", type=Path, metavar="DIR", help="where to write (default: reports/MODEL)")
    parser.add_argument("--force", action="store_true", help="also overwrite files that you have edited")
    parser.add_argument(
        "--timeout", type=int, default=1800, metavar="SECONDS", help="for each step (default: %(default)s)"
    )


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.models.files import find_model

    source = find_model(args.model)
    if not source.is_file():
        raise InputError(f"{source}: a report keeps a copy of the model, so it needs an ordinary file.")
    if args.timeout <= 0:
        raise InputError("--timeout must be above 0.")
    model = options.read_model(args)
    settings = _settings(args, model)
    folder = args.out or Path(
        "reports", re.sub(r"[^\w-]+", "_", "-".join(filter(None, [source.stem, args.set])))
    )
    if blocked := [path for path in (folder, *folder.parents) if path.exists() and not path.is_dir()]:
        raise InputError(f"{blocked[0]} is a file, not a folder. Choose another --out.")
    with tempfile.TemporaryDirectory(prefix="ecoepi-report-") as scratch:
        stage = Path(scratch)
        (stage / MODEL).write_bytes(source.read_bytes())
        (stage / SETTINGS).write_text(json.dumps(settings, indent=1) + "\n", encoding="utf-8")
        # Asked before the work as well as after it, so that a refusal comes at once.
        _protect_edits(folder, stage, [MODEL, SETTINGS, NOTEBOOK, PAGE], args.force)
        _execute(stage, folder, model.name, args.timeout)
        figures = sorted(path.name for path in stage.iterdir() if path.suffix in (".png", ".pdf"))
        names = [MODEL, SETTINGS, NOTEBOOK, PAGE, *figures]
        _protect_edits(folder, stage, names, args.force)
        _publish(folder, stage, names)
    if args.json:
        paths = [str(folder / name) for name in figures]
        print_json({"page": str(folder / PAGE), "notebook": str(folder / NOTEBOOK), "figures": paths})
    else:
        print(f"Wrote {folder / PAGE}, with {NOTEBOOK} and {len(figures) // 2} figures beside it.")


def _settings(args: argparse.Namespace, model: Any) -> dict[str, Any]:
    """Check every option, and return them with numbers as exact text."""
    start, until = options.read_start(args, model, False), options.read_until(args, model, False)
    varied = options.read_range(args, model) if args.vary is not None or args.range else None
    return {
        "model": MODEL,
        "name": model.name,  # a file with no name of its own would be called after its copy
        "set": args.set,
        "parameters": {name: str(value) for name, value in options.read_changes(args).items()},
        "start": {name: str(value) for name, value in start.items()} if args.start else None,
        "until": None if args.until is None else float(until),
        "vary": list(map(str, varied)) if varied else None,
    }


def _execute(stage: Path, folder: Path, title: str, timeout: int) -> None:
    from tqdm import tqdm

    from ecoepi_utils.commands.execution import NotebookError, execute_notebook, write_notebook
    from ecoepi_utils.commands.project import bundled_root, find_root
    from ecoepi_utils.display.page import web_page

    sources = (root / "notebooks" / "your_model.py" for root in (find_root(), bundled_root()))
    copy = stage / "your_model.py"
    copy.write_bytes(next(source for source in sources if source.is_file()).read_bytes())
    with tqdm(file=sys.stderr, disable=None, leave=False, bar_format="cell {n} of {total} {bar:30}") as bar:

        def progress(number: int, total: int) -> None:
            bar.total = total
            bar.update(number - bar.n)

        try:
            notebook = execute_notebook(
                copy,
                stage / NOTEBOOK,
                env={"ECOEPI_OUT": str(stage)},
                parameters={"settings_file": SETTINGS},
                timeout=timeout,
                on_cell=progress,
            )
        except NotebookError as error:
            if error.ename == "InputError":
                raise InputError(error.evalue) from None
            kept = folder / f"report.failed-{str(digest(error.kept))[:8]}.ipynb"
            write_whole(kept, error.kept.read_bytes())
            raise ComputationError(str(error).replace(str(error.kept), str(kept))) from None
    # The report has no .py beside it, and JupyterLab would make one.
    notebook.metadata.pop("jupytext", None)
    write_notebook(notebook, stage / NOTEBOOK)
    (stage / PAGE).write_bytes(web_page(notebook, title).encode())


def _recorded(folder: Path) -> dict[str, str]:
    """Return the files that an earlier report wrote here and that are still as it left them."""
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
        present = (path for path in folder.iterdir() if path.name in record)
        return {path.name: record[path.name] for path in present if digest(path) == record[path.name]}
    except (OSError, ValueError, TypeError):
        return {}


def _protect_edits(folder: Path, stage: Path, names: list[str], force: bool) -> None:
    ours = _recorded(folder)
    for path in (folder / name for name in names if name not in ours):
        if path.is_dir():
            raise InputError(f"{path} is a folder, and the report needs that name. Choose another --out.")
        if not force and path.exists() and digest(path) != digest(stage / path.name):
            raise InputError(
                f"{path} has been edited, or is not from an earlier report, so nothing was written. "
                "Choose another --out, or add --force to overwrite it."
            )


def _publish(folder: Path, stage: Path, names: list[str]) -> None:
    ours, record = _recorded(folder), {}
    for name in names:
        # A user's own model.yaml that happens to be here already stays the user's.
        if name in ours or digest(folder / name) != digest(stage / name):
            record[name] = digest(stage / name)
            write_whole(folder / name, (stage / name).read_bytes())
    for name in ours.keys() - set(names):
        (folder / name).unlink()
    write_whole(folder / RECORD, (json.dumps(record, indent=1) + "\n").encode())
