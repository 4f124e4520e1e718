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

# %% [markdown]
# # Start here
#
# What happens to predators and their prey when one of them carries a disease? This collection takes five
# papers on that question and rebuilds each as a notebook that can be run. A notebook derives the paper's
# results from its equations, redraws its figures, and gives every claim a verdict that is computed, not
# typed. You do not need the originals.
#
# | Notebook | Who is ill | Read it for |
# |:--|:--|:--|
# | [Crowley–Martin](01_crowley_martin.ipynb) | the prey | thresholds and cycles |
# | [External infection](02_external_infection.ipynb) | the prey | what Lyapunov functions show |
# | [Holling IV](03_holling_iv.ipynb) | the prey | rescaling, and checking a steady state |
# | [Ratio-dependent](04_ratio_dependent.ipynb) | the predator | a simulation that misleads |
# | [Leslie–Gower](05_leslie_gower.ipynb) | the predator | many equilibria, and their basins |
#
# They can be read in any order, and [the comparison](06_comparison.ipynb) sets them side by side. Each goes
# from the biology to the equilibria, their stability and the global results; then come the paper's figures,
# what lies beyond the paper, a table of verdicts and some exercises. Our copies of the papers have no
# images, so the figures are rebuilt from their captions.
#
# ## How to read a verdict
#
# | Verdict | Meaning |
# |:--|:--|
# | holds | True as stated. A number agrees to the digits printed, rounded or cut off. |
# | approximate | The right behaviour, with a number that is off by at most 5 %. |
# | fails | False as stated. A counterexample or the corrected statement follows. |
# | vacuous | Its hypotheses can never all be met, or never where they are needed. |
# | unreadable | Our copy is too damaged to judge. We give the derived result. |
# | undecided | Neither shown nor refuted. |
#
# Each verdict also names its method, which says how far it reaches.
#
# | Method | Reach |
# |:--|:--|
# | symbolic | An identity for all parameter values, by SymPy. |
# | smt | An inequality for all values, by the prover Z3. |
# | exact | Exact algebra at given parameter values. |
# | numerical | Integration or sampling: evidence or a counterexample, never a proof. |
#
# The machine checks formulas. Which formula a paper's sentence means is our reading, and the notebook
# states it. Where a textbook theorem finishes a proof, the notebook names that too.
#
# ## The method, on two species
#
# The rest of this page applies all four methods to a model with no disease. The prey $x$ grows logistically,
# and the predator $y$ can eat only so fast. The equations and values are typed once, in
# [a model file](../params/rosenzweig_macarthur.yaml).

# %% tags=["hide-input"]
import sympy as sp

from ecoepi_utils import (
    Claims,
    agrees,
    bifurcations,
    branches,
    confirm_hopf,
    equilibria,
    fate,
    follow_cycles,
    formulas,
    identity,
    load_model,
    observed,
    plots,
    prove,
    simulate,
    symbol_table,
)

claims = Claims()

# %%
model = load_model("rosenzweig_macarthur")
x, y, r, K, a, b, e, d = model.symbols("x y r K a b e d")
formulas(model)

# %% [markdown]
# All parameters are positive. A second set of values gives the prey a richer habitat.

# %%
symbol_table(model, ["plain", "enriched"])

# %% [markdown]
# We need something to check, so here are five statements about this model. We made them up for this page,
# and not all are true.
#
# 1. The two species coexist at $x^* = d/(ea - bd)$.
# 2. All solutions are bounded.
# 3. The coexistence point is stable whenever it exists.
# 4. At the values above, it loses stability at $K = 2.4$.
# 5. In the rich habitat the populations cycle.
#
# ### An identity: where do they coexist?
#
# With both species present, both growth rates per head must vanish.

# %%
per_head = [sp.cancel(rate / species) for rate, species in zip(model.equations, (x, y), strict=True)]
[inside] = sp.solve(per_head, [x, y], dict=True)
formulas({"x^*": inside[x], "y^*": sp.factor(inside[y])})

# %% [markdown]
# The predator sets the level of its prey, and the habitat does not enter $x^*$. To compare with the first
# statement, SymPy simplifies the difference between the two formulas.

# %%
claims.record(
    "coexistence",
    "Statement 1",
    "The species coexist at $x^* = d/(ea - bd)$.",
    identity(inside[x], d / (e * a - b * d)),
    holds="The point is positive when $0 < x^* < K$: the habitat must hold more prey than a predator needs.",
)

# %% [markdown]
# The words after `holds=` are shown only if that verdict comes out. Change the model file, and the verdict
# changes with it.
#
# ### An inequality: is it bounded?
#
# Eating turns a unit of prey into $e$ units of predator, so it cancels from $W = ex + y$.

# %%
W = e * x + y
formulas({"W'": sp.expand(sp.cancel(model.along(W)))}, model)

# %% [markdown]
# If $W' + dW$ stays below a constant $M$, then by Grönwall's lemma $W$ ends up below $M/d$. Trying values
# could never show that. Z3 searches all real values for an exception, and proves that there is none.

# %%
M = e * K * (r + d) ** 2 / (4 * r)
claims.record(
    "bounded",
    "Statement 2",
    "All solutions are bounded.",
    prove(model.along(W) + d * W <= M, positive=model.parameters, nonnegative=[x, y]),
    holds=r"$W' + dW \le eK(r + d)^2/4r$ everywhere, and Grönwall's lemma does the rest.",
)

# %% [markdown]
# ### A counterexample: is it always stable?
#
# An equilibrium of two species is stable if its Jacobian has a negative trace and a positive determinant.
# This is the smallest case of the Routh–Hurwitz conditions.

# %%
J = model.jacobian().subs(inside)
trace, determinant = sp.factor(J.trace()), sp.factor(J.det())
formulas({r"\operatorname{tr} J": trace, r"\det J": determinant})

# %% [markdown]
# Ask for a proof that the trace is never positive where the point exists. When there is no proof, Z3 gives
# values at which the statement is false.

# %%
exists = [inside[x] > 0, inside[y] > 0]
always_stable = prove(trace <= 0, exists, positive=model.parameters)
claims.record(
    "always-stable",
    "Statement 3",
    "The coexistence point is stable whenever it exists.",
    always_stable,
    fails="In a rich enough habitat the trace is positive, and the point repels.",
)

# %% [markdown]
# To say that something is wrong takes more care than to say that it is right. So we confirm each
# counterexample by a second route. Here that is `equilibria`, which finds every equilibrium by exact
# elimination, with no starting guess.

# %%
equilibria(model.with_values(always_stable.witness))

# %% [markdown]
# Then we give the corrected statement: the habitat must not be too rich.

# %%
claims.record(
    "always-stable-corrected",
    "Beyond statement 3",
    "Where the point exists, its eigenvalues have negative real parts exactly when $K < 2x^* + 1/b$.",
    prove(
        sp.Equivalent((trace < 0) & (determinant > 0), 2 * inside[x] + 1 / b > K),
        exists,
        positive=model.parameters,
    ),
)

# %% [markdown]
# ### An exact number: where is stability lost?
#
# A *bifurcation* is a value at which the behaviour changes. At a *branch point* two equilibria pass through
# each other, as when a species invades. At a *fold* two meet and vanish. At a *Hopf point* a cycle is born.
# They are all roots of polynomials, so we can list every one in a range.

# %%
points = bifurcations(model, "K", 0, 6)
points

# %% [markdown]
# The predator invades at $K = 2/3$, and the Hopf point is at $K = 7/3$, as the corrected statement says. A
# printed number is given as text, since its digits decide how closely it must agree.

# %%
[hopf] = points.of_kind("hopf")
claims.record(
    "threshold",
    "Statement 4",
    "The coexistence point loses stability at $K = 2.4$.",
    agrees(hopf.value, "2.4"),
    approximate="It does so at a Hopf point a little earlier.",
)

# %% [markdown]
# ### Numerical evidence: does it cycle?
#
# Run the model in both habitats. `fate` follows a run until it is trapped, so it needs no horizon.

# %%
habitats = {"$K = 2$": model, "$K = 5$": model.with_set("enriched")}
plots.figure(
    "two-habitats",
    "The same start in two habitats. (a) The run spirals into the equilibrium. (b) It winds onto a cycle.",
    *(
        plots.phase_portrait(simulate(each), equilibria(each), cycles=fate(each).cycle, title=title)
        for title, each in habitats.items()
    ),
)

# %% [markdown]
# A picture cannot tell a cycle from a slow spiral. So a cycle counts only once it has been closed by Newton's
# method, and it is stable only if its *Floquet multipliers*, the factors by which small disturbances change
# in one turn, are below 1. One multiplier is always 1: it belongs to a shift along the cycle.

# %%
end = fate(habitats["$K = 5$"])
end

# %% [markdown]
# That is strong evidence, but it comes from integration, and the verdict says so.

# %%
claims.record(
    "cycles",
    "Statement 5",
    "In the rich habitat the populations cycle.",
    observed(end.kind == "cycle" and end.cycle.stable, "numerical", "The run ends on a stable closed orbit."),
)

# %% [markdown]
# ### The whole picture
#
# The Hopf point has a negative *first Lyapunov coefficient* $l_1$, which predicts that the new cycles are
# stable and lie on the side where the equilibrium is not. We compute a small one to confirm that.

# %%
confirm_hopf(model, "K", hopf)

# %% [markdown]
# Following that cycle as $K$ grows completes the bifurcation diagram.

# %%
cycles = follow_cycles(model, "K", hopf, 0.1, 6)
plots.figure(
    "enrichment",
    """The paradox of enrichment. More food for the prey first feeds more predators, and then sets both
    swinging, ever closer to zero.""",
    *(
        plots.bifurcation_diagram(
            model, "K", branches(model, "K", 0.1, 6), points, variable=name, cycles=[cycles]
        )
        for name in model.names
    ),
)

# %% [markdown]
# Every notebook ends by gathering its verdicts.

# %%
claims

# %% [markdown]
# The five papers add a third population, the infected, and the same steps go through. To try them on a model
# of your own, see [the model file](../docs/model-file.md); for what each method can miss, see
# [the methods](../docs/methods.md).
