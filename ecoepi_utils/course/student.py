"""The model of an assignment, at the values of the student whose notebook is running."""

import os
import sys
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ecoepi_utils.course.variants import SUFFIX, Variants, plain_id, read_variants
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.files import load_model
from ecoepi_utils.models.model import Model

__all__ = ["my_model"]

_opened: list[str] = []


def my_model(assignment: str) -> Model:
    """Return the assignment's model at the values that the notebook's `student_id` draws.

    While nbgrader marks, the id is that of the submission's folder and the notebook has no say.
    """
    _opened[:] = [assignment]
    model = current()[0]
    print(f"Values for the id {unquote(_student())!r}:")
    print(", ".join(f"{name} = {float(value):g}" for name, value in model.values.items()))
    return model


def notebook_names() -> dict[str, Any]:
    """Return the variables of the running notebook."""
    return vars(sys.modules["__main__"])


def current() -> tuple[Model, Variants]:
    """Read the model afresh, so that nothing that the notebook did to its own copy matters."""
    path = _values_file()
    variants = read_variants(path)
    model = load_model(path.with_name(f"{variants.assignment}.yaml"))
    return model.with_values(variants.draw(_student())), variants


def _home() -> Path:
    """The folder in which the kernel started, wherever the notebook has gone since."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return Path(getattr(shell, "starting_dir", None) or Path.cwd())


def _marking() -> bool:
    # nbgrader runs a submission in autograded/STUDENT/ASSIGNMENT.
    return os.environ.get("NBGRADER_EXECUTION") == "autograde" or _home().parent.parent.name == "autograded"


def _student() -> str:
    if _marking():
        return _home().parent.name
    typed = notebook_names().get("student_id")
    if not isinstance(typed, str) or not plain_id(typed):
        raise InputError('set student_id = "your id", with the quotes, in the first code cell and run it.')
    return typed


def _values_file() -> Path:
    home = _home()
    if _marking():
        places = [home / f"{home.name}{SUFFIX}", *sorted(home.glob(f"*{SUFFIX}"))]
    elif not _opened:
        raise InputError("run the cells at the top of the notebook first.")
    else:
        places = [folder / f"{_opened[0]}{SUFFIX}" for folder in (home, Path.cwd())]
    for path in places:
        if path.is_file():
            return path
    raise InputError(f"{places[0].name} is not in {home}. Keep the notebook beside the files it came with.")
