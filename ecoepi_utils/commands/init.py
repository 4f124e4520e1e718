"""`ecoepi init`: an editable copy of the notebooks and model files."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ecoepi_utils.errors import InputError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "init",
        help="make an editable copy of the notebooks and model files",
        description="Copy the notebooks and model files into DIR. No file that is already there is changed.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ecoepi_utils.commands.execution import read_notebook, write_notebook
    from ecoepi_utils.commands.project import bundled_root, read_project
    from ecoepi_utils.commands.publishing import digest, write_whole

    root, folder = bundled_root(), args.folder
    sources = [notebook.source for notebook in read_project(root).notebooks.values()]
    copies = {
        path: folder / path.relative_to(root) for path in [*sources, *sorted(root.glob("params/*.yaml"))]
    }
    clashes = [copy for path, copy in copies.items() if copy.exists() and digest(copy) != digest(path)]
    if clashes:
        others = f" (and {len(clashes) - 1} more)" if len(clashes) > 1 else ""
        raise InputError(
            f"{clashes[0]}{others} exists and differs from the original, so nothing was copied. "
            "Choose another folder, or move your version away"
        )
    try:
        for name in ("notebooks", "params"):
            (folder / name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make folders in {folder}: {error.strerror}") from error

    # The .ipynb goes first: JupyterLab distrusts a pair whose source is the older file.
    for source in sources:
        pair = copies[source].with_suffix(".ipynb")
        if not pair.exists():
            write_notebook(read_notebook(source), pair)
    for path, copy in copies.items():
        write_whole(copy, path.read_bytes())
    print(f"Copied {len(sources)} notebooks and {len(copies) - len(sources)} model files to {folder}")
    print("In that folder, 'ecoepi figures' runs them and 'jupyter lab notebooks' opens them.")
    if find_spec("jupyterlab") is None:
        print("JupyterLab is not in this environment; install it with: pip install jupyterlab")
