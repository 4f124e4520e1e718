"""The whole build of the figures, by the clock on the wall."""

import os
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

from measures import Row, line, show

ROOT = Path(__file__).resolve().parents[2]
IMPORTS = """# %%
import flint
import matplotlib.pyplot
import numpy
import scipy.integrate
import sympy
import z3
"""


def _build(project, backend):
    """Return the seconds that a build from nothing takes, heyoka's cache of compiled code included."""
    command = "import sys; from ecoepi_utils.commands.cli import main; sys.exit(main())"
    with tempfile.TemporaryDirectory() as folder:
        settings = {"ECOEPI_BACKEND": backend, "HEYOKA_CACHE_DIR": str(Path(folder, "cache"))}
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", command, "figures", "--force", "--out", str(Path(folder, "out"))],
            cwd=project,
            env=os.environ | settings,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise RuntimeError(f"the build on {backend} failed:\n{done.stderr}")
        return time.perf_counter() - began


def figures(_names):
    backends = ["heyoka", "scipy"] if find_spec("heyoka") else ["scipy"]
    times = {}
    show(["Build", "s"], [])
    with tempfile.TemporaryDirectory() as project:
        Path(project, "params").mkdir()
        Path(project, "notebooks").mkdir()
        for number in range(7):
            source = IMPORTS + "import heyoka\n" * ("heyoka" in backends)
            Path(project, "notebooks", f"0{number}_imports{number}.py").write_text(source)
        empty = _build(project, backends[0])
        line("seven notebooks that only import", f"{empty:.1f}")
    for backend in backends:
        times[backend] = _build(ROOT, backend)
        line(f"all figures, on {backend}", f"{times[backend]:.1f}")
    work, ratio = "`make figures` from nothing", times[backends[0]] / empty
    rows = [Row(work, "seven notebooks that only import the stack", 6, False, (ratio,))]
    if "heyoka" in times:
        ratio = times["scipy"] / times["heyoka"]
        rows.append(Row("the same, on the SciPy back end", "on heyoka", 3, False, (ratio,)))
    return rows
