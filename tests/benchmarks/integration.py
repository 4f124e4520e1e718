"""Sweeps and basin maps."""

import tracemalloc
from functools import partial
from importlib.util import find_spec

import numpy as np
import peers
from measures import Row, cases, cpu_seconds, line, one_core, show

from ecoepi_utils import basins, fate, sweep
from ecoepi_utils.numerics.charts import parameter_values

RUNS, UNTIL, ACCURACY = 256, 1000, 1e-6
# Errors are taken on every 16th run, and the peers that take one run at a time are timed on those alone.
SAMPLE = slice(8, None, 16)
TOLERANCES = [10.0**-k for k in range(3, 14)]
# The cycles of holling_iv take up to 1750 units of time, so t = 1000 would show no fate.
HORIZONS = {"holling_iv": 10_000}
NO_HEYOKA = "needs heyoka"


def _with_sweep(backend, parameter, model, until, tolerance):
    column = list(model.values).index(parameter)
    options = {"until": until, "backend": backend, "tolerance": tolerance, "progress": False}
    return lambda starts, values: sweep(model, {parameter: values[:, column]}, starts[0], **options).final


def _at_equal_accuracy(method, batched, model, starts, values, truth):
    """Return the time of all the runs, the error and the tolerance, at the loosest one that is accurate."""
    for tolerance in TOLERANCES:
        ends = method(model, UNTIL, tolerance)
        work = partial(ends, starts, values) if batched else partial(ends, starts[SAMPLE], values[SAMPLE])
        seconds, found = cpu_seconds(work, repeats=1)
        misses = np.abs((found[SAMPLE] if batched else found) - truth).max(axis=1)
        if (error := (misses / np.abs(truth).max(axis=1)).max()) <= ACCURACY:
            break
    if batched or seconds < 1:
        seconds = cpu_seconds(work, repeats=7, enough=0.5)[0]
    return seconds * RUNS / len(found), error, tolerance


def sweeps(names):
    work = f"{RUNS} runs to t = {UNTIL}, per core"
    if not find_spec("heyoka"):
        return [Row(work, "all peers", None, True, note=NO_HEYOKA)]
    times = {}
    show(["Model", "Method", f"ms for {RUNS} runs", "Error", "Tolerance"], [])
    for name, model, parameter, varied in cases(names, RUNS):
        starts, values = (
            np.tile(model.point(model.start), (RUNS, 1)),
            np.tile(parameter_values(model), (RUNS, 1)),
        )
        values[:, list(model.values).index(parameter)] = varied
        truth = peers.reference(model, UNTIL, starts[SAMPLE], values[SAMPLE])
        methods = {
            "sweep": (partial(_with_sweep, "heyoka", parameter), True),
            "sweep on SciPy": (partial(_with_sweep, "scipy", parameter), True),
            "bare heyoka batches": (peers.with_heyoka, True),
            "bare heyoka batches in logarithms": (peers.with_heyoka_in_logarithms, True),
            "SciPy odeint": (peers.with_odeint, False),
            "SciPy solve_ivp": (peers.with_solve_ivp, False),
        }
        if find_spec("roadrunner"):
            methods["libroadrunner"] = (peers.with_roadrunner, False)
        for label, method in methods.items():
            with one_core():
                seconds, error, tolerance = _at_equal_accuracy(*method, model, starts, values, truth)
            times.setdefault(label, []).append(seconds)
            line(name, label, f"{1000 * seconds:.1f}", f"{error:.0e}", f"{tolerance:.0e}")

    def row(beside, target, faster, ours="sweep", work="the same"):
        if beside not in times:
            return Row(work, beside, target, faster, note="not installed")
        ratios = np.array(times[beside]) / times[ours]
        return Row(work, beside, target, faster, tuple(ratios if faster else 1 / ratios))

    return [
        row("SciPy odeint", 100, True, work=work),
        row("SciPy solve_ivp", 100, True),
        row("libroadrunner", 10, True),
        row("bare heyoka batches", 1.2, False),
        row("bare heyoka batches in logarithms", 1.2, False),
        row("SciPy odeint", None, True, "sweep on SciPy", "the same, on the SciPy back end"),
    ]


def basin_maps(names):
    work, beside = "128×128 basin map", "bare heyoka batches to a fixed horizon"
    if not find_spec("heyoka"):
        return [Row(work, beside, 3, True, note=NO_HEYOKA)]
    ratios = []
    show(["Model", "`basins`, s", "Bare heyoka, s", "Horizon", "Labels unlike `fate`", "Undecided"], [])
    for name, model, _, _ in cases(names, 1):
        start = model.point(model.start)
        axes = {model.names[i]: start[i] * np.geomspace(0.1, 10, 128) for i in (0, 2)}
        starts = np.tile(start, (128**2, 1))
        starts[:, [0, 2]] = np.stack(np.meshgrid(*axes.values(), indexing="ij"), axis=-1).reshape(-1, 2)
        horizon, values = HORIZONS.get(name, UNTIL), np.tile(parameter_values(model), (len(starts), 1))
        bare = peers.with_heyoka(model, horizon, 1e-9)
        with one_core():
            basins(model, {key: axis[:2] for key, axis in axes.items()}, backend="heyoka")
            ours, found = cpu_seconds(partial(basins, model, axes, backend="heyoka", progress=False))
            theirs = cpu_seconds(partial(bare, starts, values))[0]
        picks = np.random.default_rng(0).choice(len(starts), 16, replace=False)
        ends = [(found.legend[found.labels.flat[i]], fate(model, starts[i])) for i in picks]
        wrong = sum(label.split(" (")[0] != f"{end.kind}: {', '.join(end.face)}" for label, end in ends)
        undecided = sum(share for label, share in found.shares.items() if label.startswith("undecided"))
        line(name, f"{ours:.2f}", f"{theirs:.2f}", horizon, f"{wrong} of {len(picks)}", f"{undecided:.1%}")
        ratios.append(theirs / ours)
    return [Row(work, beside, 3, True, tuple(ratios))]


def scaling(names):
    ratios, extras = [], []
    show(["Model", "Runs", "s", "MB beside the result"], [])
    for name, model, parameter, large in cases(names, 10 * RUNS):
        times = []
        for values in (large[::10], large):
            work = partial(sweep, model, {parameter: values}, until=UNTIL, progress=False)
            with one_core():
                work()
                times.append(cpu_seconds(work, repeats=5)[0])
                tracemalloc.start()
                result = work()
                kept = result.final.nbytes + result.log10.nbytes + result.failed.nbytes + values.nbytes
                extras.append((tracemalloc.get_traced_memory()[1] - kept) / 1e6)
                tracemalloc.stop()
            line(name, len(values), f"{times[-1]:.3f}", f"{extras[-1]:.2f}")
        ratios.append(times[1] / times[0])
    note = f"at most {max(extras):.2f} MB beside the result"
    return [Row("a sweep 10× as large", f"{RUNS} runs", 11, False, tuple(ratios), note)]
