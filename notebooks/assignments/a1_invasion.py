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
# # Assignment 1: Who can invade?
#
# Musk oxen form a ring when wolves attack, and a large herd is safer than a small one. Suppose that such a
# herd is too large for any predator to live on, and that a disease then thins it. What happens next? You will
# answer with three tools that the whole course uses: rescaling, equilibria and invasion thresholds.
#
# **Goals.** Reduce a model to its dimensionless groups. Find its equilibria. Decide whether a rare species
# can grow, and say why in biological terms.
#
# **Prerequisites.** The chain rule, the Jacobian and the trace–determinant test for two variables, and a
# little Python. The notebook on the Holling IV paper treats a related model; it is background, and its
# formulas differ.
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
# Healthy prey $S$ grow logistically. Sick prey $I$ take up room, do not breed, and hide, so that the predator
# $P$ meets only healthy ones. All parameters are positive.
#
# $$
# \begin{aligned}
# \frac{dS}{dt} &= rS\left(1 - \frac{S + I}{K}\right) - \beta SI - \frac{aSP}{h^2 + S^2} \\
# \frac{dI}{dt} &= \beta SI - \mu I \\
# \frac{dP}{dt} &= \frac{eaSP}{h^2 + S^2} - dP
# \end{aligned}
# $$
#
# Here $\beta$ is the rate of transmission, $\mu$ and $d$ are death rates, and $e$ turns prey into predators.
# A predator's catch $aS/(h^2 + S^2)$ is a *Holling type IV response*: it peaks at $S = h$ and falls in larger
# herds.

# %% nbgrader={"grade": false, "grade_id": "setup", "locked": true, "schema_version": 3, "solution": false}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from ecoepi_utils import simulate
from ecoepi_utils.course.student import my_model

model = my_model("a1_invasion")
S, I, P, r, K, beta, mu, a, h, e, d = model.symbols("S I P r K beta mu a h e d")
B, M, H, C, D = sp.symbols("B M H C D")

# %% [markdown]
# These are all the tools that you need.
#
# | To get | Write |
# |:--|:--|
# | the three right-hand sides | `model.equations` |
# | a formula at your values | `float(model.at_values(r * K))` |
# | the solutions of equations | `sp.solve([f, g], [S, I], dict=True)` |
# | a function of $S$ for NumPy | `sp.lambdify(S, model.at_values(f))` |
# | a run from a start | `run = simulate(model, {"S": 50, "I": 1, "P": 0}, until=100)` |
# | its times, one variable, its end | `run.t`, `run["S"]`, `run.final` |
#
# ## 1. Rescaling (8 points)
#
# Put $u = S/K$, $v = I/K$, $w = P/P_0$ and $\tau = rt$. With the right unit $P_0$ for the predator, eight
# parameters become five:
#
# $$
# \begin{aligned}
# \frac{du}{d\tau} &= u(1 - u - v) - Buv - \frac{uw}{H^2 + u^2} \\
# \frac{dv}{d\tau} &= v(Bu - M) \\
# \frac{dw}{d\tau} &= w\left(\frac{Cu}{H^2 + u^2} - D\right)
# \end{aligned}
# $$
#
# **(a)** Find `group_B` and `group_M`, the formulas for $B$ and $M$ in the original parameters.

# %% nbgrader={"grade": false, "grade_id": "disease-groups-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# dv/dtau = (dI/dt)/(rK) = v(beta K u - mu)/r.
group_B = beta * K / r
group_M = mu / r
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "disease-groups", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("group_B", "group_M"):
    check.formula(name, using="r K beta mu a h e d")
    check.that(
        f"{name}.subs([(r, 7*r), (beta, 7*beta), (mu, 7*mu), (a, 7*a), (d, 7*d)]) == {name}",
        f"{name} changes if time is counted in weeks and not days. Did you divide by dtau/dt?",
    )
    check.that(
        f"{name}.subs([(K, 2*K), (h, 2*h), (beta, beta/2), (a, 2*a)]) == {name}",
        f"{name} changes with the unit in which animals are counted. Replace every S and I.",
    )
### BEGIN HIDDEN TESTS
check.formula("group_B", equals="beta*K/r")
check.formula("group_M", equals="mu/r")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Find `P0`, `group_H`, `group_C` and `group_D` in the original parameters.

# %% nbgrader={"grade": false, "grade_id": "predator-groups-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The catch enters du/dtau as a P0/(r K^2) times uw/(H^2 + u^2), and that factor must be 1.
P0 = r * K**2 / a
group_H = h / K
group_C = e * a / (r * K)
group_D = d / r
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "predator-unit", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("P0", using="r K beta mu a h e d")
check.that(
    "P0.subs([(K, 2*K), (h, 2*h), (beta, beta/2), (a, 2*a)]) == 2*P0",
    "P0 must have the unit of a population. What comes out of the denominator when S = Ku?",
)
### BEGIN HIDDEN TESTS
check.formula("P0", equals="r*K**2/a")
### END HIDDEN TESTS

# %% nbgrader={"grade": true, "grade_id": "predator-groups", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("group_H", "group_C", "group_D"):
    check.formula(name, using="r K beta mu a h e d")
    check.that(
        f"{name}.subs([(r, 7*r), (beta, 7*beta), (mu, 7*mu), (a, 7*a), (d, 7*d)]) == {name}",
        f"{name} changes with the unit of time, so it is not dimensionless.",
    )
    check.that(
        f"{name}.subs([(K, 2*K), (h, 2*h), (beta, beta/2), (a, 2*a)]) == {name}",
        f"{name} changes with the unit in which animals are counted, so it is not dimensionless.",
    )
### BEGIN HIDDEN TESTS
check.formula("group_H", equals="h/K")
check.formula("group_C", equals="e*a/(r*K)")
check.formula("group_D", equals="d/r")
### END HIDDEN TESTS

# %% [markdown]
# ## 2. The disease alone (10 points)
#
# **(a)** With no predator, the scaled model has an *endemic* equilibrium, at which $v \ne 0$. Give it as
# `u_endemic` and `v_endemic`, in terms of $B$ and $M$.

# %% nbgrader={"grade": false, "grade_id": "endemic-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
u_endemic = M / B
v_endemic = (1 - u_endemic) / (1 + B)
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "endemic", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("u_endemic", using="B M")
check.formula("v_endemic", using="B M")
check.that("at(v_endemic, B, M) == 0", "The endemic state should meet the healthy one, (1, 0), when B = M.")
check.that(
    "u_endemic*(1 - u_endemic - v_endemic) == B*u_endemic*v_endemic",
    "du/dtau is not zero at your point. The sick both infect the healthy and crowd them.",
)
### BEGIN HIDDEN TESTS
check.formula("u_endemic", equals="M/B")
check.formula("v_endemic", equals="(B - M)/(B*(1 + B))")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** The *basic reproduction number* $R_0$ is the number of new cases that one sick animal causes over
# its whole illness, in a healthy herd at its carrying capacity. Give `R0` in the original parameters.

# %% nbgrader={"grade": false, "grade_id": "reproduction-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# New cases arise at the rate beta K, for a mean time 1/mu.
R0 = beta * K / mu
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "reproduction", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("R0", using="r K beta mu a h e d")
check.that(
    "at(R0, beta, 0) == 0", "With no transmission there are no cases. R0 is a count, not a growth rate."
)
check.that("diff(R0, mu) < 0", "An animal that dies sooner should infect fewer others.")
### BEGIN HIDDEN TESTS
check.formula("R0", equals="beta*K/mu")
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Still with no predator, show that the endemic equilibrium is positive exactly when $R_0 > 1$, that
# it is then locally stable, and that the healthy state $(u, v) = (1, 0)$ is then unstable. (4 points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "endemic-stability", "locked": false, "points": 4, "schema_version": 3, "solution": true}
# Since $R_0 = B/M$, the endemic state is $u = 1/R_0$, $v = (1 - 1/R_0)/(1 + B)$, which is positive exactly
# when $R_0 > 1$. There the equilibrium conditions reduce the Jacobian to
#
# $$
# \begin{pmatrix} -u & -(1 + B)u \\ Bv & 0 \end{pmatrix},
# $$
#
# with trace $-u < 0$ and determinant $B(1 + B)uv > 0$, so it is stable. At $(1, 0)$ the Jacobian is
# triangular, with eigenvalues $-1$ and $B - M = M(R_0 - 1) > 0$.
#
# *Marks:* positivity 1; the endemic Jacobian 1; its trace and determinant 1; the healthy state 1.

# %% [markdown]
# ## 3. Can the predator get in? (8 points)
#
# The *invasion rate* of a species is its growth rate per head, here $(dP/dt)/P$, while it is too rare to
# affect the residents.
#
# **(a)** Give the predator's invasion rate in the original parameters and the original time: `rate_healthy`
# when the residents are healthy prey at their carrying capacity, and `rate_endemic` when they are at the
# endemic equilibrium. Look at the signs of both at your values.

# %% nbgrader={"grade": false, "grade_id": "invasion-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
per_head = e * a * S / (h**2 + S**2) - d
rate_healthy = per_head.subs(S, K)
rate_endemic = per_head.subs(S, mu / beta)
float(model.at_values(rate_healthy)), float(model.at_values(rate_endemic))
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "invasion", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("rate_healthy", "rate_endemic"):
    check.formula(name, using="r K beta mu a h e d")
    check.that(f"at({name}, a, 0) == -d", f"{name}: a predator that catches nothing should just die off.")
check.that(
    "at(rate_endemic, beta, beta/R0) == rate_healthy",
    "The two rates should agree when the disease barely persists. Did you turn u back into S?",
    advisory=True,
)
### BEGIN HIDDEN TESTS
check.formula("rate_healthy", equals="e*a*K/(h**2 + K**2) - d")
check.formula("rate_endemic", equals="e*a*mu*beta/(h**2*beta**2 + mu**2) - d")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Keep your other values and let $\beta$ vary. The predator can invade the endemic state only for
# $\beta$ in an interval. Give its ends as the numbers `beta_low` and `beta_high`, each to within 0.5 %.

# %% nbgrader={"grade": false, "grade_id": "window-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The predator breaks even at the two roots of a quadratic in S, and the disease holds S at mu/beta.
S_small, S_large = sorted(float(root) for root in sp.solve(model.at_values(per_head), S))
beta_low, beta_high = (float(model.at_values(mu)) / level for level in (S_large, S_small))
beta_low, beta_high
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "window", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("beta_low", within=0.005)
check.number("beta_high", within=0.005)
check.that("0 < beta_low < beta < beta_high", "Your own beta lies inside the interval. Are the ends swapped?")
### BEGIN HIDDEN TESTS
_root = {"w": "sqrt((e*a)**2 - 4*d**2*h**2)"}
check.number("beta_low", within=0.005, equals="2*d*mu/(e*a + w)", where=_root)
check.number("beta_high", within=0.005, equals="2*d*mu/(e*a - w)", where=_root)
### END HIDDEN TESTS

# %% [markdown]
# ## 4. What happens next (14 points)
#
# **(a)** Draw a figure of three labelled panels, at your values. (6 points)
#
# 1. The predator's growth rate per head against $S$, from 0 to $1.2K$. Mark zero growth, and the levels of
#    $S$ in the healthy and the endemic state.
# 2. All three populations up to $t = 600$, from $S = K$, $I = 0$, $P = 0.5$.
# 3. The same from $S = K$, $I = 1$, $P = 0.5$.
#
# A logarithmic axis shows best who is dying out.

# %% nbgrader={"grade": true, "grade_id": "figure", "locked": false, "points": 6, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
capacity, held = float(model.at_values(K)), float(model.at_values(mu / beta))
figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
herd = np.linspace(0, 1.2 * capacity, 300)
axes[0].plot(herd, sp.lambdify(S, model.at_values(per_head))(herd), color="black")
axes[0].axhline(0, color="grey", linewidth=0.8)
axes[0].axvline(capacity, linestyle="--", color="C0", label="healthy state")
axes[0].axvline(held, linestyle=":", color="C1", label="endemic state")
axes[0].set(xlabel="healthy prey $S$", ylabel="growth rate per predator", ylim=(-0.15, 0.1))
axes[0].legend(loc="upper left")
for ax, sick in zip(axes[1:], (0, 1), strict=True):
    run = simulate(model, {"S": capacity, "I": sick, "P": 0.5}, until=600)
    for variable in model.names:
        ax.semilogy(run.t, run[variable], label=f"${variable}$")
    ax.set(xlabel="time $t$", ylabel="population", ylim=(1e-4, 200), title=f"$I(0) = {sick}$")
axes[2].legend(loc="lower right")
plt.show()
# Marks: the curve with its three lines 2; the two runs 1 each; labels, legend and a readable scale 2.
### END SOLUTION

# %% [markdown]
# **(b)** Follow the run of panel 3 for ever. Give `survivors`, the set of the populations that remain, in the
# form `{"S", "I", "P"}`. Give also the number `S_final` to which $S$ tends, to within 0.5 %.

# %% nbgrader={"grade": false, "grade_id": "outcome-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The predator eats the herd down to the smaller level at which it breaks even, too few for the disease.
survivors = {"S", "P"}
S_final = S_small
simulate(model, {"S": model.values["K"], "I": 1, "P": 0.5}, until=5000).final
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "outcome", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.choice("survivors", among=["S", "I", "P"])
check.number("S_final", within=0.005)
check.that("0 < S_final < K", "S_final is a number of animals, in the original units.")
### BEGIN HIDDEN TESTS
check.choice("survivors", among=["S", "I", "P"], equals={"S", "P"})
check.number("S_final", within=0.005, equals="(e*a - sqrt((e*a)**2 - 4*d**2*h**2))/(2*d)")
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Explain the two runs to a park ranger in about 200 words. Why does the disease matter to a predator
# that never eats a sick animal? Why does the run of panel 3 end as it does? Would a far more catching disease
# help the predator still more? If the ranger regrets the outcome, can vaccination undo it? (6 points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "interpretation", "locked": false, "points": 6, "schema_version": 3, "solution": true}
# A full herd defends itself so well that a predator catches too little to replace itself, and it dies out.
# The disease holds the healthy animals at $\mu/\beta$, near the herd size at which hunting is best, and so
# lets the predator in. The predator then eats the herd down to the smallest size that still feeds it. That is
# below $\mu/\beta$, so each case now causes less than one new case and the disease disappears. The two
# enemies compete for one resource, and the one that can live on less of it wins.
#
# A far more catching disease would not help. Above the upper end of the interval it leaves too few healthy
# animals to feed a predator.
#
# Vaccination cannot undo the change, for by then there is no disease to prevent. The full herd and the hunted
# herd are both stable without the disease, which only carried the system from one to the other. To go back,
# the ranger must keep the predators down until the herd has outgrown the larger break-even size.
#
# *Marks:* group defence and thinning 2; the loss of the disease, by a threshold 2; too catching a disease 1;
# two stable states 1.
