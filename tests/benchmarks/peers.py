"""Other ways to integrate a model. Each takes a tolerance, and returns a function from starts and
parameter values, one run a row, to final states. What it compiles or loads is outside that function.
"""

import warnings

import numpy as np
import sympy as sp
from scipy.integrate import odeint, solve_ivp

from ecoepi_utils import to_sbml
from ecoepi_utils.display.export import sbml_ids
from ecoepi_utils.numerics.charts import chart_of

# The peers work on the populations themselves, so they need an absolute tolerance too.
ABSOLUTE = 1e-6


def _python_field(model):
    arguments = [sp.Dummy(), model.variables, model.parameters]
    return sp.lambdify(arguments, list(model.equations), "math", dummify=True)


def with_odeint(model, until, tolerance):
    field = _python_field(model)
    options = {"rtol": tolerance, "atol": ABSOLUTE * tolerance, "tfirst": True, "mxstep": 10**6}

    def ends(starts, values):
        with warnings.catch_warnings(action="ignore"):
            runs = zip(starts, values.tolist(), strict=True)
            return np.array([odeint(field, x, [0, until], (p,), **options)[-1] for x, p in runs])

    return ends


def with_solve_ivp(model, until, tolerance):
    field = _python_field(model)
    options = {"rtol": tolerance, "atol": ABSOLUTE * tolerance}

    def ends(starts, values):
        with warnings.catch_warnings(action="ignore"):
            runs = zip(starts, values.tolist(), strict=True)
            return np.array([solve_ivp(field, (0, until), x, args=(p,), **options).y[:, -1] for x, p in runs])

    return ends


def with_roadrunner(model, until, tolerance):
    import roadrunner

    roadrunner.Logger.disableLogging()
    runner, ids = roadrunner.RoadRunner(to_sbml(model)), sbml_ids(model)
    runner.integrator.relative_tolerance = tolerance
    runner.integrator.absolute_tolerance = ABSOLUTE * tolerance
    runner.integrator.maximum_num_steps = 10**6
    names = [ids[name] for name in (*model.names, *model.values)]

    def end(row):
        for name, value in zip(names, row, strict=True):
            runner[name] = value
        try:
            runner.simulate(0, until, 2)
        except RuntimeError:
            return [np.nan] * len(model.names)
        return [runner[name] for name in names[: len(model.names)]]

    return lambda starts, values: np.array([end(row) for row in np.hstack([starts, values]).tolist()])


def _heyoka_system(model, logarithms):
    from ecoepi_utils.numerics.taylor import heyoka_symbols, to_heyoka

    chart = chart_of(model)
    symbols = heyoka_symbols(chart)
    field = chart.rates if logarithms else chart.flows
    return [(symbols[u], to_heyoka(rate, symbols)) for u, rate in zip(chart.u, field, strict=True)]


def with_heyoka(model, until, tolerance, logarithms=False):
    """SIMD batches in a bare loop, with heyoka's default options and no check of any kind."""
    import heyoka as hy

    lanes, system = hy.recommended_simd_size(), _heyoka_system(model, logarithms)
    integrator = hy.taylor_adaptive_batch(system, np.ones((len(system), lanes)), tol=tolerance)

    def ends(starts, values):
        found = np.log(starts) if logarithms else starts.copy()
        for low in range(0, len(starts), lanes):
            batch = slice(low, low + lanes)
            integrator.set_time(0.0)
            integrator.state[:], integrator.pars[:] = found[batch].T, values[batch].T
            integrator.propagate_until(float(until), max_steps=10**6)
            found[batch] = integrator.state.T
        return np.exp(found) if logarithms else found

    return ends


def with_heyoka_in_logarithms(model, until, tolerance):
    return with_heyoka(model, until, tolerance, logarithms=True)


def reference(model, until, starts, values):
    """The populations themselves in extended precision, in steps short enough to stay right in a dip."""
    import heyoka as hy

    long = np.longdouble
    system = _heyoka_system(model, logarithms=False)
    integrator = hy.taylor_adaptive(system, starts[0].astype(long), fp_type=long, compact_mode=True)
    found = np.empty_like(starts)
    for row, (x, p) in enumerate(zip(starts, values, strict=True)):
        integrator.time, integrator.state[:], integrator.pars[:] = long(0), x, p
        integrator.propagate_until(long(until), max_delta_t=long(0.5))
        found[row] = integrator.state
    return found
