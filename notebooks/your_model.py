# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: ecoepi,-jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["notebook-only"]
# # Your model
#
# This notebook gives any model the first analysis that the five papers get: its equilibria, their
# stability, a solution and a bifurcation diagram. A model is a short file such as this one.
#
# ```yaml
# name: Rosenzweig–MacArthur
# equations:
#   x: r*x*(1 - x/K) - a*x*y/(1 + b*x)
#   y: e*a*x*y/(1 + b*x) - d*y
# parameters: {r: 1, K: 2, a: 1, b: 1, e: 0.5, d: 0.2}
# ```
#
# Save it as `prey.yaml`, name it in the next cell and run the notebook. Or, from a terminal,
# `ecoepi report prey.yaml --vary K --range 0.1 6` runs this notebook and also writes a web page.

# %% tags=["parameters", "notebook-only"]
settings = {
    "model": "crowley_martin",  # a file, or the name of a paper
    "set": "eq19",  # one of its named sets, or None
    "parameters": {"lambda": 1},  # changes to that set
    "start": None,  # such as {"x": 1, "y": 2}; None takes the file's, or chooses one
    "until": None,
    "vary": ["lambda", 0.01, 6],  # a parameter and its range, or None
}
settings_file = None  # `ecoepi report` names a JSON file here, which replaces the settings above

# %% tags=["hide-input"]
import json
import warnings
from pathlib import Path

import numpy as np
from IPython.display import Markdown, display

from ecoepi_utils import (
    ComputationError,
    bifurcations,
    branches,
    equilibria,
    fate,
    follow_cycles,
    formulas,
    load_model,
    plots,
    sliders,
    symbol_table,
    table,
)
from ecoepi_utils.models.notation import name_tex, verbatim
from ecoepi_utils.numerics.first_look import first_run, suggest_start


def say(*sentences: str) -> None:
    """Show a paragraph, unless it is empty."""
    if any(sentences):
        display(Markdown(" ".join(filter(None, sentences))))


def listed(values: dict) -> str:
    """Write out named numbers."""
    return ", ".join(f"${name_tex(name)}$ = {float(value):.6g}" for name, value in values.items())


if settings_file:
    settings = json.loads(Path(settings_file).read_text(encoding="utf-8"))
with warnings.catch_warnings(record=True) as notes:
    warnings.simplefilter("always", UserWarning)
    model = load_model(settings["model"], settings["set"]).with_values(settings["parameters"])

# %% [markdown]
# ## The model

# %%
changed = {name: model.values[model.parameter(name).name] for name in settings["parameters"]}
say(
    f"**{verbatim(settings.get('name', model.name))}**",
    f"at the set {verbatim(settings['set'])}" if settings["set"] else "at the values of its file",
    f"but with {listed(changed)}:" if changed else "reads:",
)
display(formulas(model), symbol_table(model))
say(verbatim(model.description))
say(*(f"Note: {verbatim(str(note.message))}" for note in notes))

# %% [markdown]
# ## The Jacobian
#
# A small departure from an equilibrium grows or decays with the eigenvalues of the Jacobian. Its entry
# $J_{i,j}$ is the derivative of equation $i$ with respect to variable $j$. Those not listed are zero.

# %%
J = model.jacobian()
formulas(
    {f"J_{{{i + 1},{j + 1}}}": J[i, j] for i, j in np.ndindex(J.shape) if J[i, j] != 0} or {"J": 0}, model
)

# %% [markdown]
# ## Equilibria
#
# These are the steady states at which no population is negative. One is stable if all its eigenvalues
# have negative real part.

# %%
found = equilibria(model)
display(found)
say("The list is complete: it comes from exact elimination, with no starting guess." * found.complete)

# %% [markdown]
# The invasion rate of an absent population is its rate of growth per head when it is brought in as a
# rare newcomer. It can invade if that rate is positive.

# %%
invasions = [
    [
        tuple(rest.point),
        f"${name_tex(name)}$",
        rate,
        "yes" if rate > 0 else "no" if rate < 0 else "borderline",
    ]
    for rest in found
    for name, rate in rest.invasion.items()
]
if invasions:
    state = ", ".join(map(name_tex, model.names))
    display(table(invasions, [f"Equilibrium $({state})$", "Absent", "Invasion rate", "Invades"], digits=5))
else:
    say("Here no isolated equilibrium has such a rate.")

# %% [markdown]
# ## A solution

# %%
start = settings["start"] or model.start or suggest_start(model, found)
until = settings["until"] or model.until
run = first_run(model, start, until)
end = fate(model, start)

chosen = ["start"] * (not settings["start"] and not model.start) + ["horizon"] * (not until)
say(
    f"The run goes from {listed(start)} until $t$ = {run.t[-1]:.4g}.",
    f"No {' or '.join(chosen)} was given, so that choice is this notebook's." if chosen else "",
    f"It could not be followed to $t$ = {float(until):g}." if until and run.t[-1] < float(until) else "",
    "A variable turns negative, so it is no population." if run.states.min() < 0 else "",
    "Its fate in the long run:",
)
end

# %% [markdown]
# The time series show the way there. Where sizes differ by orders of magnitude, a logarithmic axis
# tells a deep dip from extinction.

# %%
exponents = run.log10[np.isfinite(run.log10)]
panels = [plots.time_series(run)]
if exponents.size and np.ptp(exponents) > 3:
    panels.append(plots.time_series(run, log=True))
plots.figure("time_series", "The populations against time.", *panels)

# %% [markdown]
# The phase portrait shows the same run among the equilibria.

# %%
caption = {
    1: "The rate of change against the population, with the flow along the axis.",
    2: "The phase plane. A nullcline is where one variable stands still; they cross at the equilibria.",
    3: "The run in the space of the three variables, with the equilibria near it.",
}.get(len(model.names), "The run projected onto the first three variables, and onto the last three.")
views = [None, model.names[-3:]] if len(model.names) > 3 else [None]
fit = "all" if len(model.names) < 3 else "runs"
portraits = [plots.phase_portrait(run, found, cycles=end.cycle, variables=view, fit=fit) for view in views]
plots.figure("phase_portrait", caption, *portraits)

# %% [markdown]
# ## Bifurcations
#
# As a parameter changes, two equilibria can meet and vanish (a fold), cross and trade stability (a branch
# point, such as a threshold of invasion), or one can shed a cycle (a Hopf point). That cycle attracts
# nearby solutions if the equilibrium did and the Lyapunov coefficient $l_1$ is negative.

# %%
if settings["vary"]:
    points = bifurcations(model, *settings["vary"])
    display(points)
else:
    say("No parameter was varied. `--vary NAME --range LO HI` adds the bifurcations and their diagram.")

# %%
if settings["vary"]:
    name, (low, high) = points.parameter, points.bounds
    cycles = []
    for hopf in points.of_kind("hopf"):
        # A branch of cycles that joins two Hopf points is followed from one of them only.
        if not any(c.end == "hopf" and np.isclose(c.limits[1], hopf.value, rtol=1e-4) for c in cycles):
            try:
                cycles.append(follow_cycles(model, name, hopf, low, high))
            except ComputationError as error:
                say(f"The cycles from {listed({name: hopf.value})} are not drawn:", verbatim(str(error)))
    log = [name] if low > 0 and high / low >= 100 else []
    curves = branches(model, *settings["vary"], log=bool(log))
    if any(curve.face for curve in curves) or len(points):
        plots.figure(
            "bifurcation_diagram",
            f"The equilibria against ${name_tex(name)}$"
            + (", and the extremes of the cycles born at Hopf points." if cycles else "."),
            *(
                plots.bifurcation_diagram(model, name, curves, points, variable=x, cycles=cycles, log=log)
                for x in model.names
            ),
        )
    else:
        say(
            "There is no diagram: no isolated equilibrium in this range has a population present.",
            "Families are not followed; removing a variable by a conserved total may isolate their points."
            * bool(found.families),
        )

# %% [markdown] tags=["notebook-only"]
# ## Try other values
#
# In JupyterLab each parameter has a slider here.

# %% tags=["notebook-only"]
sliders(model, list(model.values), start, run.t[-1])
