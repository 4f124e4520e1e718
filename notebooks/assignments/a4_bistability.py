# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: nbgrader,-all
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Assignment 4: Two futures for one island
#
# Feral cats have wiped out an island's seabirds, and live on without them. A nearby island, alike in every
# way, has both cats and a thriving colony. You will find how both can be stable, how many birds it takes to
# bring the colony back, and what a virus of the cats would change.
#
# **Goals.** Find and classify several equilibria. Locate a fold, compute the boundary between two basins of
# attraction, and explain hysteresis.
#
# **Prerequisites.** Assignment 1, phase planes and bisection. The notebook on the Leslie–Gower paper treats a
# related model, with a type III response and sick predators that hunt and breed; its formulas differ.
#
# **Points.** 40, of which 24 are automatic. Allow two to three hours.

# %% [markdown]
# ## How to work
#
# - Keep this notebook beside the two `.yaml` files that came with it. It needs the package `ecoepi`.
# - Replace each `raise NotImplementedError()` by your code, and each placeholder in capitals by your text.
#   Use the variable names that the question gives. You may add cells.
# - Give formulas as SymPy expressions, in any equivalent form, without putting in your values. Derive them on
#   paper or with SymPy. A number is marked to the relative tolerance that its question states.
# - The check under an answer catches common slips. Passing it does not show that the answer is right: further
#   tests run when the notebook is marked. Plots and written answers are marked by hand.
# - Before you hand in, restart the kernel and run all cells. No cell should need more than a minute.
#
# Your id decides your parameter values. Use the one under which you hand in, since the marking will.

# %% nbgrader={"grade": false, "grade_id": "student-id", "locked": false, "schema_version": 3, "solution": true}
# Replace the two lines below by:  student_id = "your id"
### BEGIN SOLUTION
student_id = "example"
### END SOLUTION

# %% [markdown]
# ## The model
#
# Birds $x$ are hunted by healthy cats $y$, with a Holling type II response. The cats are *Leslie–Gower*
# predators: they grow logistically, to a capacity $k + x$ that is set by other food and by the birds. Sick
# cats $z$ neither hunt birds nor breed. All parameters are positive.
#
# $$
# \begin{aligned}
# \frac{dx}{dt} &= rx\left(1 - \frac{x}{K}\right) - \frac{cxy}{h + x} \\
# \frac{dy}{dt} &= sy\left(1 - \frac{y + z}{k + x}\right) - \theta yz \\
# \frac{dz}{dt} &= \theta yz - mz
# \end{aligned}
# $$
#
# Until question 4 there is no virus: $z = 0$, and stability means stability in the $(x, y)$ plane.

# %% nbgrader={"grade": false, "grade_id": "setup", "locked": true, "schema_version": 3, "solution": false}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from ecoepi_utils import simulate
from ecoepi_utils.course.student import my_model

model = my_model("a4_bistability")
x, y, z, r, K, c, h, s, k, theta, m = model.symbols("x y z r K c h s k theta m")

# %% [markdown]
# | To get | Write |
# |:--|:--|
# | the right-hand sides; the Jacobian in the plane | `model.equations`; `model.jacobian()[:2, :2].subs(z, 0)` |
# | a formula at your values | `model.at_values(f)` |
# | the model at another hunting rate | `model.with_values({"c": 0.2})` |
# | a function of $x$ for NumPy | `sp.lambdify(x, model.at_values(f))` |
# | a run, with `run.t`, `run["x"]` and `run.final` | `run = simulate(model, {"x": 30, "y": 5, "z": 0}, until=100)` |
#
# ## 1. The equilibria (10 points)
#
# **(a)** With no birds the cats settle at their capacity. Give `bird_rate`, the formula for the growth rate
# per head of a few birds that land there.

# %% nbgrader={"grade": false, "grade_id": "landing-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
bird_rate = r - c * k / h
float(model.at_values(bird_rate))
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "landing", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("bird_rate", using="r K c h s k")
check.that("at(bird_rate, c, 0) == r", "If cats did not hunt, rare birds would grow at their full rate.")
check.that("diff(bird_rate, K) == 0", "Rare birds feel no crowding. Let x tend to 0.")
### BEGIN HIDDEN TESTS
check.formula("bird_rate", equals="r - c*k/h")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Where birds and cats coexist, $x$ solves a quadratic $x^2 + Px + Q = 0$. Give the formulas `P` and
# `Q`.

# %% nbgrader={"grade": false, "grade_id": "quadratic-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The cats are at y = k + x, so r (1 - x/K)(h + x) = c (k + x).
P = h - K + c * K / r
Q = K * (c * k / r - h)
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "quadratic", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("P", using="r K c h s k")
check.formula("Q", using="r K c h s k")
check.that(
    "at(K**2 + P*K + Q, c, 0) == 0", "With c = 0, x = K should be a root. Is the leading coefficient 1?"
)
check.that("P**2 > 4*Q > 0", "At your values there should be two positive roots.")
### BEGIN HIDDEN TESTS
check.formula("P", equals="h - K + c*K/r")
check.formula("Q", equals="K*(c*k/r - h)")
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Give the two roots at your values, `x_low` and `x_high`, to within 0.5 %. Then classify three
# equilibria, each as `"stable"`, `"saddle"` or `"source"`: `kind_empty` for cats with no birds, and
# `kind_low` and `kind_high` for the two roots.

# %% nbgrader={"grade": false, "grade_id": "equilibria-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
x_low, x_high = sorted(float(root) for root in sp.solve(model.at_values(x**2 + P * x + Q), x))
plane = model.at_values(model.jacobian()[:2, :2].subs(z, 0).subs(y, k + x))


def classify(birds: float) -> str:
    growing = np.linalg.eigvals(np.array(plane.subs(x, birds), dtype=float)).real > 0
    return ("stable", "saddle", "source")[growing.sum()]


kind_empty, kind_low, kind_high = classify(0), classify(x_low), classify(x_high)
x_low, x_high, kind_empty, kind_low, kind_high
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "roots", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("x_low", within=0.005)
check.number("x_high", within=0.005)
check.that("0 < x_low < x_high < K", "Both roots lie between 0 and K, and x_low is the smaller.")
### BEGIN HIDDEN TESTS
_q = {"p": "h - K + c*K/r", "w": "sqrt(p**2 - 4*K*(c*k/r - h))"}
check.number("x_low", within=0.005, equals="(-p - w)/2", where=_q)
check.number("x_high", within=0.005, equals="(-p + w)/2", where=_q)
### END HIDDEN TESTS

# %% nbgrader={"grade": true, "grade_id": "kinds", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

_kinds = ["stable", "saddle", "source"]
for name in ("kind_empty", "kind_low", "kind_high"):
    check.choice(name, among=_kinds)
### BEGIN HIDDEN TESTS
check.choice("kind_empty", among=_kinds, equals="stable")
check.choice("kind_low", among=_kinds, equals="saddle")
check.choice("kind_high", among=_kinds, equals="stable")
### END HIDDEN TESTS

# %% [markdown]
# ## 2. The tipping points (9 points)
#
# Let the hunting rate $c$ vary. Below `c_return` a few birds can settle on the empty island. Above
# `c_collapse` the two roots have met in a *fold* and no colony exists.
#
# **(a)** Give `c_return` as a formula, and `c_collapse` as a number at your other values, to within 0.5 %.

# %% nbgrader={"grade": false, "grade_id": "tipping-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
c_return = r * h / k
# The discriminant vanishes twice, but at the larger c the double root -P/2 is negative.
c_collapse = min(float(root) for root in sp.solve(model.at_values((P**2 - 4 * Q).subs(c, z)), z))
float(model.at_values(c_return)), c_collapse
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "return", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("c_return", using="r K h s k")
check.that("0 < c_return < c", "At your own c a few birds fail, so this threshold lies below it.")
### BEGIN HIDDEN TESTS
check.formula("c_return", equals="r*h/k")
### END HIDDEN TESTS

# %% nbgrader={"grade": true, "grade_id": "collapse", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("c_collapse", within=0.005)
check.that("c_collapse > c", "At your own c the colony exists, so the fold lies above it.")
check.that("c_collapse < r", "At that value the double root is negative. Is there another solution?")
### BEGIN HIDDEN TESTS
_fold = {"u": "sqrt((K + k)*(k - h)) - k"}
check.number("c_collapse", within=0.005, equals="r*(1 - u/K)*(h + u)/(k + u)", where=_fold)
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Draw the bifurcation diagram: the birds at equilibrium against $c$, from 0 to 0.6, including
# $x = 0$. Draw stable branches solid and unstable ones dashed, and mark both thresholds and your own $c$. It
# is easier to solve for $c$ in terms of $x$ than the other way round. (4 points)

# %% nbgrader={"grade": true, "grade_id": "diagram", "locked": false, "points": 4, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
needed = sp.lambdify(x, model.at_values(r * (1 - x / K) * (h + x) / (k + x)))
birds = np.linspace(0, float(model.at_values(K)), 600)
upper, back = birds >= birds[needed(birds).argmax()], float(model.at_values(c_return))
figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
ax.plot(needed(birds[upper]), birds[upper], "k-", label="stable")
ax.plot(needed(birds[~upper]), birds[~upper], "k--", label="unstable")
ax.plot([0, back], [0, 0], "k--", [back, 0.6], [0, 0], "k-")
ax.plot(back, 0, "o", label="return")
ax.plot(c_collapse, birds[upper][0], "s", label="collapse")
ax.axvline(float(model.at_values(c)), color="grey", linestyle=":", label="my $c$")
ax.set(xlabel="hunting rate $c$", ylabel="birds $x$")
ax.legend()
plt.show()
# Marks: the folded branch 1; the branch with no birds 1; stability 1; thresholds and labels 1.
### END SOLUTION

# %% [markdown]
# ## 3. How many birds must be released? (9 points)
#
# Birds are released all at once on the empty island, where $y = k$.
#
# **(a)** Give `release`, the least number that leads to a lasting colony at your values, to within 0.5 %.
# Bisect on the outcome of a run. A run that starts near the boundary lingers, so make it long.

# %% nbgrader={"grade": false, "grade_id": "release-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
cats = float(model.at_values(k))
fails, release = 0.0, x_high
for _ in range(20):
    middle = (fails + release) / 2
    if simulate(model, [middle, cats, 0], until=1000).final["x"] > x_low:
        release = middle
    else:
        fails = middle
release
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "release", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("release", within=0.005)
check.that("0 < release < K/2", "The threshold lies well below the full colony.")
check.that(
    "Abs(release/x_low - 1) > 0.01",
    "That is the saddle's x. But the release does not start at its y.",
    advisory=True,
)
### BEGIN HIDDEN TESTS
from ecoepi_utils import simulate as _simulate
from ecoepi_utils.course.student import my_model as _my_model

_island = _my_model("a4_bistability")
_low, _high = 0.0, 30.0
for _step in [0] * 18:
    _middle = (_low + _high) / 2
    _lasts = _simulate(_island, [_middle, _island.values["k"], 0], until=1000, points=2).final["x"] > 1
    _low, _high = (_low, _middle) if _lasts else (_middle, _high)
check.number("release", within=0.005, equals=_high)
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Draw the $(x, y)$ plane with the nullclines, the three equilibria of question 1, and runs from
# releases 10 % above and 10 % below your threshold. Add the boundary between the two basins. You can shade a
# grid of starts by outcome, or bisect at several values of $y$, or run time backwards from beside the saddle.
# (5 points)

# %% nbgrader={"grade": true, "grade_id": "basins", "locked": false, "points": 5, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
backwards = model.with_equations({"x": -model.equations[0], "y": -model.equations[1]})
rates, directions = np.linalg.eig(np.array(plane.subs(x, x_low), dtype=float))
inward = np.append(directions[:, rates.argmin()], 0)
figure, ax = plt.subplots(figsize=(7.5, 4.5), layout="constrained")
for side, title in ((1e-3, "basin boundary"), (-1e-3, None)):
    state, path = np.array([x_low, cats + x_low, 0]) + side * inward, []
    while 0.5 < state[1] < 130 and state[0] > 0.01:  # in short legs, since backwards the cats blow up
        path.append(state)
        state = simulate(backwards, state, until=0.1, points=2).states[-1]
    ax.plot(*np.array(path).T[:2], color="C3", linewidth=2, label=title)
ax.plot(birds, cats + birds, ":", color="grey", label="$dy/dt = 0$")
ax.plot(
    birds, needed(birds) * (cats + birds) / float(model.at_values(c)), "--", color="grey", label="$dx/dt = 0$"
)
for factor in (1.1, 0.9):
    run = simulate(model, [factor * release, cats, 0], until=300)
    ax.plot(run["x"], run["y"], marker=">", markevery=[0], label=f"{factor} times the threshold")
ax.plot([0, x_high], [cats, cats + x_high], "ko", label="stable", clip_on=False)
ax.plot(x_low, cats + x_low, "ko", markerfacecolor="white", label="saddle")
ax.set(xlabel="birds $x$", ylabel="cats $y$", xlim=(0, 70), ylim=(0, 115))
ax.legend(loc="lower right")
plt.show()
# Marks: nullclines and equilibria 1; two runs that part 1; a boundary through the saddle 2; labels 1.
### END SOLUTION

# %% [markdown]
# ## 4. A virus (12 points)
#
# **(a)** A virus is let loose among the cats of the empty island. Give two formulas. Above `theta_spread` the
# virus can spread there. Above `theta_rescue`, once the virus has settled to its equilibrium, a few birds can
# found a colony.

# %% nbgrader={"grade": false, "grade_id": "virus-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
theta_spread = m / k
# The virus holds the healthy cats at m/theta, and rare birds then grow at r - c m/(theta h).
theta_rescue = c * m / (r * h)
float(model.at_values(theta_spread)), float(model.at_values(theta_rescue))
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "spread", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("theta_spread", using="r K c h s k m")
check.that("diff(theta_spread, m) > 0", "A virus that kills faster must be more catching to spread.")
check.that("diff(theta_spread, c) == 0", "There are no birds yet, so hunting cannot matter.")
### BEGIN HIDDEN TESTS
check.formula("theta_spread", equals="m/k")
### END HIDDEN TESTS

# %% nbgrader={"grade": true, "grade_id": "rescue", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("theta_rescue", using="r K c h s k m")
check.that("diff(theta_rescue, c) > 0", "Better hunters should need a stronger virus. Which cats hunt?")
check.that(
    "at(theta_rescue, c, c_return) == theta_spread",
    "Where birds can almost settle unaided, the two thresholds should meet.",
    advisory=True,
)
### BEGIN HIDDEN TESTS
check.formula("theta_rescue", equals="c*m/(r*h)")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Advise a conservation trust in about 250 words. (7 points)
#
# - Why do few birds fail where many succeed, although the birds have no Allee effect of their own?
# - Hunting once rose just past the fold, and the colony collapsed. Why is it not enough to bring $c$ back?
# - Why does your threshold for a release differ from `x_low`, and what does that suggest about timing a cull?
# - Your own $\theta$ lies above both thresholds. Suppose that the virus is used, and dies out years later,
#   when the colony is large. Would the birds be lost again? Support your answer with a run or with your phase
#   plane.

# %% [markdown] nbgrader={"grade": true, "grade_id": "interpretation", "locked": false, "points": 7, "schema_version": 3, "solution": true}
# The cats live on other food, so they stay when birds are scarce, and each can handle only so many birds. The
# risk to one bird, $cy/(h + x)$, therefore falls as the colony grows. Predation itself creates an Allee
# effect.
#
# Between the two thresholds the empty island is stable too. After a collapse, undoing the last rise in $c$
# leaves the island in that state. Stray birds can settle only once $c$ is below $rh/k$, far under the fold.
# This is hysteresis.
#
# The boundary between the basins is the saddle's stable manifold, which leans: fewer cats need fewer birds. A
# release meets only $k$ cats, fewer than the $k + x$ at the saddle, and the birds grow before the cats catch
# up. So it takes fewer than the saddle's number. A cull just before a release lowers the threshold further;
# one long before it is wasted, as the cats recover.
#
# The virus holds the hunting cats at $m/\theta$, so that even a few birds can settle. If it later dies out,
# the island is at many birds and few cats. That is well inside the colony's basin, so the cats increase and
# the birds fall only to the upper equilibrium. A passing remedy gives a lasting result, though a later
# disaster could tip the island back.
#
# *Marks:* dilution of risk 2; hysteresis 2; the leaning boundary and the cull 1; the lasting rescue, with
# support 2.
