# ---
# jupyter:
#   ecoepi:
#     needs: papers
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: ecoepi,-jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The five side by side
#
# Each paper adds a disease to a predator and its prey, and each asks whether the three populations settle or
# cycle. They reach different answers. This page sets the models next to each other to see why, and then
# gathers the verdicts of all five.

# %% tags=["hide-input"]
from typing import Any

import sympy as sp

from ecoepi_utils import Claims, Model, equilibria, fate, load_model, plots, regimes, simulate, table

files = {
    "Crowley–Martin": "crowley_martin",
    "External infection": "external_infection",
    "Holling IV": "holling_iv",
    "Ratio-dependent": "ratio_dependent",
    "Leslie–Gower": "leslie_gower",
}
models = {title: load_model(name) for title, name in files.items()}


def with_role(model: Model, role: str) -> sp.Symbol:
    """Return the healthy class, the infected class, or the other species."""
    return next(variable for variable in model.variables if model.roles[variable.name] == role)


def losses(model: Model, population: sp.Symbol, parameters: str) -> sp.Expr:
    """Return what a population loses through the terms that hold the named parameters."""
    rate = model.equations[model.variables.index(population)]
    return sp.factor(rate.subs(dict.fromkeys(model.symbols(parameters), 0)) - rate)


# %% [markdown]
# ## The models
#
# **Who is ill, and how does the disease pass?** The incidence is the flow out of the healthy class, and
# recovery is the flow back. We read both off the equations. (In Holling IV the rescaling has left the
# incidence with no parameter, so there it is what the healthy lose to the infected apart from recovery.)

# %% tags=["hide-input"]
recovery = {
    "Crowley–Martin": "alpha",
    "External infection": "gamma",
    "Holling IV": "beta4",
    "Ratio-dependent": "h",
}
attack = {
    "Crowley–Martin": ("I", "a"),
    "External infection": ("S", "P1"),
    "Holling IV": ("x_S", "beta3"),
    "Leslie–Gower": ("x", "c1"),
}
contact = {
    "Crowley–Martin": "lambda",
    "External infection": "beta C",
    "Ratio-dependent": "m",
    "Leslie–Gower": "theta",
}


def incidence(title: str) -> sp.Expr:
    model, healthy = models[title], with_role(models[title], "healthy")
    if title in contact:
        return losses(model, healthy, contact[title])
    rate = model.equations[model.variables.index(healthy)].subs(model.parameter(recovery[title]), 0)
    return sp.factor(rate.subs(with_role(model, "infected"), 0) - rate)


table(
    [
        (
            title,
            model.meanings[with_role(model, "infected").name].removeprefix("infected "),
            incidence(title),
            -losses(model, with_role(model, "healthy"), recovery[title]) if title in recovery else "none",
        )
        for title, model in models.items()
    ],
    ["Model", "Host", "Incidence", "Recovery"],
)

# %% [markdown]
# Mass action, as in the first and last rows, fades when hosts become rare, so such a disease cannot wipe out
# its host. The external source and the ratio-dependent incidence do not fade, and in both notebooks the
# disease can drive its host extinct.
#
# **How does the predator feed?** The table gives what the hunted prey loses to predators.


# %% tags=["hide-input"]
def predation(title: str) -> sp.Expr:
    model = models[title]
    if title in attack:
        hunted, parameter = attack[title]
        return losses(model, *model.symbols(hunted), parameter)
    rate = model.equations[0]
    return sp.factor(rate.subs(dict.fromkeys(model.variables[1:], 0)) - rate)


responses = [
    ("type II, with interference", "only the sick"),
    ("type II", "healthy and sick"),
    ("type IV: herds defend themselves", "the healthy; the sick harm it"),
    ("type II", "prey, and other food"),
    ("type III: rare prey are safe", "prey, and other food"),
]
table(
    [(title, predation(title), *words) for title, words in zip(models, responses, strict=True)],
    ["Model", "Prey eaten", "Response", "The predator lives on"],
)

# %% [markdown]
# **What comes of it?** Here is each of the papers' eleven sets of values, by exact algebra. A set with no
# stable equilibrium keeps moving, and one with two has an outcome that depends on the start.

# %%
found = {
    (title, name): equilibria(model.with_set(name)) for title, model in models.items() for name in model.sets
}
table(
    [(*key, len(points), len(points.interior), len(points.stable)) for key, points in found.items()],
    ["Model", "Set", "Equilibria", "With all three", "Stable"],
)

# %% [markdown]
# ## Does disease calm a community, or unsettle it?
#
# The direct experiment is to run each model twice, with and without its disease. To remove the disease we
# start with nobody ill, and close the external source where there is one. We use each paper's own values,
# with two exceptions that the notebooks explore: $\lambda = 0.5$ in Crowley–Martin, as in its Figure 5, and
# our $p = 0.7$ in Leslie–Gower.

# %%
cases = {
    "Crowley–Martin": models["Crowley–Martin"].scenario("fig5"),
    "External infection": models["External infection"].scenario("fig1"),
    "Holling IV": models["Holling IV"].scenario("fig1"),
    "Ratio-dependent": models["Ratio-dependent"].scenario("fig2"),
    "Leslie–Gower": models["Leslie–Gower"].scenario("cycle"),
}


def cured(model: Model, start: dict[str, float]) -> tuple[Model, dict[str, float]]:
    closed = model.with_values({"C": 0}) if "C" in model.values else model
    return closed, {**start, with_role(model, "infected").name: 0}


pairs = {title: (cured(case.model, case.start), (case.model, case.start)) for title, case in cases.items()}
ends = {title: [fate(*run) for run in pair] for title, pair in pairs.items()}

# %% [markdown]
# Each run is followed until it has settled.

# %%
effect = {("cycle", "equilibrium"): "calms", ("equilibrium", "cycle"): "unsettles"}
table(
    [
        (title, without.kind, sick.kind, effect.get((without.kind, sick.kind), "neither"))
        for title, (without, sick) in ends.items()
    ],
    ["Model", "Without the disease", "With it", "The disease"],
)

# %% [markdown]
# The same runs against time:

# %%
horizons = dict(zip(models, (20, 300, 4000, 300, 800), strict=True))
plots.figure(
    "with-and-without",
    """Each model without its disease (left) and with it (right). The colours follow the
    roles: healthy host, infected host and other species.""",
    *(
        plots.time_series(simulate(*run, horizons[title]), title=f"{title}, {state}")
        for title, pair in pairs.items()
        for run, state in zip(pair, ("healthy", "with disease"), strict=True)
    ),
    columns=2,
    size=(4.0, 1.9),
)

# %% [markdown]
# The disease calms three of these communities, and unsettles the two whose values we picked to show that it
# can. Whether the prey or the predator is ill does not decide it: each kind of host appears on both sides.
#
# - **It calms by checking whoever overshoots.** A saturating predator lets dense prey escape, and then
#   overshoots itself. In External infection the disease checks the prey before the predator can. In
#   Ratio-dependent and Holling IV it weakens the predator, so the prey is dense enough to limit itself.
# - **It unsettles by adding a delay.** In Crowley–Martin the predator eats only the sick, so the disease is a
#   link in a food chain, and the predator's saturation lets outbreaks escape. In Leslie–Gower it replaces
#   quick predators by slow ones that lag behind their prey.
#
# ### How strong must it be?
#
# One pair of runs shows one strength of the disease. Exact bifurcations give every strength: they cut the
# range of each transmission rate into regimes, and in each we ask which equilibria are stable.

# %%
rates = dict(zip(models, ("lambda", "beta", "beta5", "m", "theta"), strict=True))
own = {title: case.model.values[rates[title]] for title, case in cases.items()}
cuts = {
    title: regimes(case.model, rates[title], own[title] / 1000, own[title] * 30)
    for title, case in cases.items()
}


def outcome(model: Model, stable: tuple[Any, ...]) -> str:
    if len(stable) != 1:
        return "several stable equilibria" if stable else "no stable equilibrium"
    absent = {model.roles[name] for name in model.names if name not in stable[0].face}
    return (
        "steady, no disease"
        if "infected" in absent
        else "steady, one class lost"
        if absent
        else "steady, all three"
    )


# %% [markdown]
# To share an axis, each rate is divided by its value in the runs above.

# %% tags=["hide-input"]
shades = {
    "steady, no disease": "#56B4E9",
    "steady, all three": "#009E73",
    "steady, one class lost": "#E69F00",
    "several stable equilibria": "#332288",
    "no stable equilibrium": "#CC79A7",
}


def draw_regimes(ax: Any) -> None:
    for row, (title, pieces) in enumerate(cuts.items()):
        for piece in pieces:
            name = outcome(models[title], piece.equilibria.stable)
            low, high = piece.low / float(own[title]), piece.high / float(own[title])
            ax.barh(row, high - low, left=low, height=0.6, color=shades[name], linewidth=0, label=name)
    ax.axvline(1, color="black", linestyle=":", label="the runs above")
    ax.set_yticks(range(len(cuts)), [f"{title}, ${sp.latex(sp.Symbol(rates[title]))}$" for title in cuts])
    ax.set(
        xscale="log",
        xlim=(0.001, 30),
        ylim=(4.6, -0.6),
        xlabel="transmission rate, relative to the runs above",
    )
    ax.grid(False)


plots.figure(
    "transmission",
    """The stable equilibria of each model as its transmission rate varies. Where there is none, the
    populations keep moving. A stable cycle can also stand beside a stable equilibrium, as in Holling IV.""",
    plots.panel(draw_regimes),
    size=(7.5, 3.0),
)

# %% [markdown]
# So "disease stabilises" is never the whole answer. Crowley–Martin cycles only at middling rates. External
# infection is steady with all three populations in a band, between cycles and the loss of the predator.
# Holling IV runs backwards, since its rate $\beta_5$ scales a net loss of infected prey.
#
# ## The verdicts
#
# Each notebook writes its verdicts to a file, and we read them here. Our own results are counted apart.

# %%
ledgers = {title: Claims.load(name) for title, name in files.items()}
counts = {title: ledger.counts() for title, ledger in ledgers.items()}
verdicts = [verdict for verdict in counts["Holling IV"] if any(row[verdict] for row in counts.values())]
table(
    [
        (title, *(row[verdict] for verdict in verdicts), sum(claim.ours for claim in ledgers[title]))
        for title, row in counts.items()
    ],
    ["Paper", *verdicts, "Ours"],
)

# %% [markdown]
# The counts do not rank the papers. A misprint and a false theorem count one each, and a paper with many
# figures has many claims that are easy to get right. It says more to sort the claims by what they are about.


# %% tags=["hide-input"]
def subject(claim_id: str) -> str:
    if claim_id.startswith(("thm", "prop")):
        return "theorems and their proofs"
    numerical = ("fig", "table", "conclusion", "set", "alpha", "m-", "cycle", "recovery", "two-")
    return "simulations and their summaries" if claim_id.startswith(numerical) else "formulas and conditions"


theirs = [claim for ledger in ledgers.values() for claim in ledger if not claim.ours]
subjects = sorted({subject(claim.id) for claim in theirs})
tally = {
    (s, v): sum(subject(c.id) == s and c.verdict == v for c in theirs) for s in subjects for v in verdicts
}
inks = {"holds": "#009E73", "approximate": "#56B4E9", "vacuous": "#E69F00", "fails": "#D55E00"}


def draw_verdicts(ax: Any) -> None:
    for row, name in enumerate(subjects):
        left = 0
        for verdict in verdicts:
            ax.barh(
                row,
                tally[name, verdict],
                left=left,
                height=0.6,
                color=inks.get(verdict, "#BBBBBB"),
                label=verdict,
            )
            left += tally[name, verdict]
    ax.set_yticks(range(len(subjects)), subjects)
    ax.set(xlabel="claims", ylim=(2.6, -0.6))
    ax.grid(False, axis="y")


plots.figure(
    "verdicts",
    f"The {len(theirs)} claims of the five papers, by subject and verdict.",
    plots.panel(draw_verdicts),
    size=(7.5, 2.2),
)

# %% [markdown]
# The simulations are mostly right, and most of what fails or is vacuous lies in the analysis. These are the
# claims in question; each notebook gives the counterexample and the corrected statement.

# %%
table(
    [
        (
            title,
            *(
                ", ".join(f"`{c.id}`" for c in ledger if c.verdict == v) or "none"
                for v in ("fails", "vacuous")
            ),
        )
        for title, ledger in ledgers.items()
    ],
    ["Paper", "Fails", "Vacuous"],
)

# %% [markdown]
# The same few slips recur, and each has a cheap test.
#
# - **Conditions that cannot all be met**, as in Theorem 3 of Leslie–Gower and Theorem 4 of Ratio-dependent.
#   Find one set of values that meets them.
# - **A sufficient condition called necessary**, as with (16) of Crowley–Martin and (10) of Ratio-dependent.
#   Try it on the paper's own example.
# - **A global result on a region that leaves out the equilibrium**, as in Theorems 3 and 4 of External
#   infection. Evaluate the conditions at the equilibrium.
# - **A run that starts inside a face**, as in Figures 3 and 8 of Leslie–Gower. Add a trace of the missing
#   population.
# - **A run stopped too soon**, as in Figure 5 of Ratio-dependent, and probably in both sets of Holling IV.
#   Put the end state into the equations, and plot logarithms.
