"""Equilibria beside SymPy, and bifurcations beside AUTO-07p."""

import runpy
import tempfile
import time
from itertools import combinations
from pathlib import Path
from statistics import median
from types import SimpleNamespace

import numpy as np
import sympy as sp
from measures import Row, cases, cpu_seconds, line, show

from ecoepi_utils import bifurcations, equilibria, load_model, regimes

auto = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "outside" / "auto.py")))

SWEEPS = {
    "crowley_martin": ("eq18", "lambda", 0.01, 6),
    "external_infection": ("eq10", "beta", 0.01, 1),
    "holling_iv": ("set1", "beta5", 0.01, 1),
    "ratio_dependent": ("eq34", "m", 0.02, 1),
    "leslie_gower": ("S3", "theta", 0.005, 0.1),
}


def _by_groebner(model):
    """Return the non-negative equilibria, face by face, from bases that exclude zeros and poles."""
    field, inverse = [model.at_values(equation) for equation in model.equations], sp.Dummy()
    points = []
    for face in (c for size in range(len(field) + 1) for c in combinations(model.variables, size)):
        zeros = {x: 0 for x in model.variables if x not in face}
        parts = [[part.subs(zeros).expand() for part in sp.fraction(sp.together(f))] for f in field]
        tops, bottoms = zip(*parts, strict=True)
        if 0 in bottoms:
            continue
        nonzero = sp.sqf_part(sp.Mul(*face, *set(bottoms))) if face else 1
        basis = sp.groebner([*tops, inverse * nonzero - 1], inverse, *face, order="grevlex")
        if basis.exprs != [1]:
            roots = _back_substitute(basis.fglm("lex").exprs, face)
            points += [[float(root.get(x, 0)) for x in model.variables] for root in roots]
    return np.array(points)


def _back_substitute(basis, face):
    roots, known = [{}], set()
    for x in reversed(face):
        known.add(x)
        last = [g for g in basis if x in g.free_symbols and g.free_symbols <= known][-1]
        roots = [
            root | {x: value}
            for root in roots
            for value in sp.Poly(last.subs(root), x).nroots(40, maxsteps=500)
            if value.is_real and value > 0
        ]
    return roots


def _distance(ours, theirs):
    if ours.shape != theirs.shape:
        return np.inf
    return (np.abs(ours[:, None] - theirs).max(axis=2).min(axis=1) / (1 + ours.max(axis=1))).max()


def all_equilibria(names):
    ratios = []
    show(["Model", "`equilibria`, ms", "SymPy, ms", "Largest difference"], [])
    for name, model, parameter, values in cases(names, 5):
        equilibria(model)
        our_times, their_times, differences = [], [], []
        for value in values * 1.01:
            changed = model.with_values({parameter: f"{value:.4g}"})
            seconds, ours = cpu_seconds(lambda changed=changed: equilibria(changed), repeats=1)
            our_times.append(seconds)
            seconds, theirs = cpu_seconds(lambda changed=changed: _by_groebner(changed), repeats=1)
            their_times.append(seconds)
            defined = np.array([point.point for point in ours if point.stability != "undefined"])
            differences.append(_distance(defined, theirs))
        ours, theirs = median(our_times), median(their_times)
        line(name, f"{1000 * ours:.1f}", f"{1000 * theirs:.0f}", f"{max(differences):.0e}")
        ratios.append(theirs / ours)
    return [Row("all equilibria at new values", "SymPy's Gröbner bases", 20, True, tuple(ratios))]


def _by_auto(model, parameter, low, high, wanted):
    """Return the time, step and errors of the first run, by ever finer steps, that finds the most points."""
    starts = [
        (point.point, regime.value)
        for regime in regimes(model, parameter, low, high)
        for point in regime.equilibria
        if point.stability != "undefined"
    ]
    best = None
    with tempfile.TemporaryDirectory() as name:
        began = time.perf_counter()
        auto.compile_model(model, parameter, Path(name))
        compiling = time.perf_counter() - began
        for share in (0.1, 0.01, 0.001):
            seconds, errors = compiling, {}
            for state, value in starts:
                began, step = time.perf_counter(), share * max(high - low, state.max())
                found = auto.follow(Path(name), state, value, low, high, step, steps=int(20 / share))
                took = time.perf_counter() - began
                new = {
                    index: abs(theirs / point.value - 1)
                    for index, point in enumerate(wanted)
                    for _, theirs, _ in found
                    if index not in errors and abs(theirs / point.value - 1) < 1e-5
                }
                # AUTO is given its starts, and is charged only for those that find something new.
                seconds, errors = seconds + took * bool(new), errors | new
            if best is None or len(errors) > len(best[2]):
                best = seconds, share, list(errors.values())
            if len(errors) == len(wanted):
                break
    return best


def all_bifurcations(names):
    work, beside = "all bifurcations in one parameter", "auto-07p, compile and run"
    if auto.MISSING:
        return [Row(work, beside, 1, True, note=auto.MISSING)]
    ratios = []
    show(
        ["Model", "`bifurcations`, s", "AUTO, s", "AUTO's step", "Points AUTO finds", "Largest difference"],
        [],
    )
    for name in names:
        values, parameter, low, high = SWEEPS[name]
        model = load_model(name, values)
        # Results are cached, so the call that loads the libraries is on another range.
        bifurcations(model, parameter, low, 2 * low)
        began = time.perf_counter()
        points = bifurcations(model, parameter, low, high)
        ours = time.perf_counter() - began
        theirs, share, errors = _by_auto(model, parameter, low, high, points)
        found = f"{len(errors)} of {len(points)}"
        line(name, f"{ours:.3f}", f"{theirs:.3f}", share, found, f"{max(errors, default=np.nan):.0e}")
        ratios.append(theirs / ours)
    return [Row(work, beside, 1, True, tuple(ratios))]
