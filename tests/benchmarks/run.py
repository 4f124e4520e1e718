"""Measure the package beside other programs, and print Markdown tables. See docs/performance.md."""

import argparse
import os
import platform
from importlib import import_module, metadata
from pathlib import Path

ROWS = {
    "sweep": ("integration", "sweeps"),
    "basins": ("integration", "basin_maps"),
    "scaling": ("integration", "scaling"),
    "equilibria": ("exact", "all_equilibria"),
    "bifurcations": ("exact", "all_bifurcations"),
    "figures": ("builds", "figures"),
}
LIBRARIES = ("heyoka", "scipy", "libroadrunner", "sympy", "python-flint")


def machine():
    from ecoepi_utils.numerics.workers import cores

    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    processor = next((x.split(": ")[1] for x in lines if x.startswith("model name")), platform.machine())
    installed = {
        package.name.lower().replace("_", "-"): package.version for package in metadata.distributions()
    }
    versions = ", ".join(f"{name} {installed[name]}" for name in LIBRARIES if name in installed)
    return (
        f"{processor}, {cores()} cores, {platform.system()}, Python {platform.python_version()}, {versions}."
    )


def main():
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    from measures import VARIED, show

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), help="default: all")
    parser.add_argument("--models", nargs="+", choices=VARIED, default=list(VARIED), help="default: all")
    arguments = parser.parse_args()
    print(machine())
    summary = []
    for name in arguments.rows:
        module, function = ROWS[name]
        summary += getattr(import_module(module), function)(arguments.models)
    show(
        ["Work", "Beside", "Target", "Reached", "Range over the models", "Met"], (r.cells() for r in summary)
    )


if __name__ == "__main__":
    main()
