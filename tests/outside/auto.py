"""Compile and run AUTO-07p on a model, and read back the special points that it passes."""

import os
import shutil
import subprocess
from pathlib import Path

import sympy as sp

LIBRARY = sorted(Path(os.environ.get("AUTO_DIR", "/usr/lib/auto-07p"), "lib").glob("*.o"))
MISSING = None if LIBRARY and shutil.which("gfortran") else "needs AUTO-07p and gfortran (Debian: auto-07p)"
KINDS = {1: "branch", 2: "fold", 3: "hopf"}

SOURCE = """\
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: ndim, icp(*), ijac
  double precision :: u(ndim), par(*), f(ndim), dfdu(ndim, ndim), dfdp(ndim, *)
{field}
  if (ijac == 0) return
{jacobian}
  if (ijac == 1) return
{slopes}
end subroutine
"""
UNUSED = "".join(f"subroutine {name}\nend subroutine\n" for name in ("stpnt", "bcnd", "icnd", "fopt", "pvls"))


def compile_model(model, parameter, folder):
    """Leave AUTO's program for `model`, with `parameter` free, in `folder`."""
    free = model.parameter(parameter)
    names = {x: sp.Symbol(f"u({i})") for i, x in enumerate(model.variables, 1)} | {free: sp.Symbol("par(1)")}
    names |= {p: model.values[p.name] for p in model.parameters if p != free}

    def assign(target, formula):
        return f"  {target} = " + sp.fcode(formula.xreplace(names), standard=95, source_format="free")

    rows = list(enumerate(model.equations, 1))
    text = SOURCE.format(
        field="\n".join(assign(f"f({i})", f) for i, f in rows),
        jacobian="\n".join(
            assign(f"dfdu({i}, {j})", f.diff(x)) for i, f in rows for j, x in enumerate(model.variables, 1)
        ),
        slopes="\n".join(assign(f"dfdp({i}, 1)", f.diff(free)) for i, f in rows),
    )
    (folder / "model.f90").write_text(text + UNUSED)
    command = ["gfortran", "-O2", "-fopenmp", "-ffree-line-length-none", "model.f90", *LIBRARY, "-o", "model"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)


def follow(folder, state, value, low, high, step, steps=20000):
    """Follow a branch both ways from an equilibrium. Return each special point's kind, value and state."""
    points, size = [], len(state)
    value, low, high, step = map(float, (value, low, high, step))
    start = ", ".join(f"{i}: {float(x)!r}" for i, x in enumerate(state, 1))
    for sign in (1, -1):
        # AUTO exits with 0 on a bad input, so an old output must not be there to be read.
        (folder / "fort.7").unlink(missing_ok=True)
        (folder / "fort.2").write_text(
            f"NDIM={size}, IPS=1, IRS=0, ILP=1, ISP=2, ISW=1, ICP=[1], NPAR=14, JAC=1, MXBF=0, IID=0\n"
            f"NMX={steps}, NPR={steps}, ITMX=20, EPSL=1e-10, EPSU=1e-10, EPSS=1e-8\n"
            f"DS={sign * step / 100!r}, DSMIN={step * 1e-9!r}, DSMAX={step!r}, IADS=1\n"
            f"UZSTOP={{1: [{low!r}, {high!r}]}}, RL0={low!r}, RL1={high!r}, A1={1e3 * (1 + max(state)):g}\n"
            f"PAR={{1: {value!r}}}\nU={{{start}}}\n"
        )
        subprocess.run([folder / "model"], cwd=folder, check=True, capture_output=True, timeout=300)
        # Each row: branch, point, type, label, parameter, norm, state. Branch 0 is commentary.
        for row in map(str.split, (folder / "fort.7").read_text().splitlines()):
            if row[0] != "0" and int(row[2]) in KINDS:
                points.append((KINDS[int(row[2])], float(row[4]), [float(x) for x in row[6 : 6 + size]]))
    return points
