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
# # Assignment 2: When does a steady state start to swing?
#
# A lake is stocked with fish at a steady rate. A parasite makes some of them swim near the surface, where
# birds catch them. The owner would like to stock more. You will find how much more the lake can take before
# all three populations begin to cycle, without ever solving a cubic.
#
# **Goals.** Apply the Routh–Hurwitz conditions to three species. Locate a Hopf bifurcation, predict the
# period of its cycles, and test the prediction by simulation.
#
# **Prerequisites.** Assignment 1, eigenvalues and complex numbers. The notebook on the Crowley–Martin paper
# treats a related model, with logistic prey, recovery and another response; its formulas differ.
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
# Healthy fish $S$ are added at the rate $B$ and do not breed. Sick fish $I$ do not recover. Birds $Y$ catch
# only the sick, and $b$ measures the time that it takes to handle one. All parameters are positive.
#
# $$
# \begin{aligned}
# \frac{dS}{dt} &= B - \delta S - \beta SI \\
# \frac{dI}{dt} &= \beta SI - \mu I - \frac{aIY}{1 + bI} \\
# \frac{dY}{dt} &= \frac{eaIY}{1 + bI} - dY
# \end{aligned}
# $$

# %% nbgrader={"grade": false, "grade_id": "setup", "locked": true, "schema_version": 3, "solution": false}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ecoepi_utils import simulate
from ecoepi_utils.course.student import my_model

model = my_model("a2_hopf")
S, I, Y, B, delta, beta, mu, a, b, e, d = model.symbols("S I Y B delta beta mu a b e d")
p, q, s, g, m, n = sp.symbols("p q s g m n")

# %% [markdown]
# | To get | Write |
# |:--|:--|
# | the right-hand sides, and their Jacobian | `model.equations`, `model.jacobian()` |
# | a formula at your values | `model.at_values(f)` |
# | the model at another stocking rate | `model.with_values({"B": 9})` |
# | a root of a function that changes sign | `brentq(function, low, high)` |
# | a run, with `run.t`, `run["I"]` and `run.final` | `run = simulate(model, {"S": 30, "I": 5, "Y": 2}, until=100, points=2001)` |
#
# ## 1. Coexistence (6 points)
#
# **(a)** Find the equilibrium at which all three are present. Give `S_star`, `I_star` and `Y_star` in terms
# of the parameters. One of the equations holds only one unknown: begin there.

# %% nbgrader={"grade": false, "grade_id": "coexistence-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
I_star = d / (e * a - b * d)
S_star = B / (delta + beta * I_star)
Y_star = (beta * S_star - mu) * (1 + b * I_star) / a
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "coexistence", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("S_star", "I_star", "Y_star"):
    check.formula(name, using="B delta beta mu a b e d")
    check.that(f"{name} > 0", f"{name} should be positive at your values.")
for row in range(3):
    check.that(f"rates(S_star, I_star, Y_star)[{row}] == 0", f"Equation {row + 1} is not zero at your point.")
### BEGIN HIDDEN TESTS
_point = {"i": "d/(e*a - b*d)", "x": "B/(delta + beta*i)"}
check.formula("I_star", equals="i", where=_point)
check.formula("S_star", equals="x", where=_point)
check.formula("Y_star", equals="(beta*x - mu)*(1 + b*i)/a", where=_point)
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Below a stocking rate `B_birds` the birds cannot live on the lake. Give that number at your other
# values, to within 0.5 %.

# %% nbgrader={"grade": false, "grade_id": "birds-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
[B_birds] = sp.solve(Y_star, B)
B_birds = float(model.at_values(B_birds))
B_birds
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "birds", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("B_birds", within=0.005)
check.that("mu*delta/beta < B_birds < B", "The birds need more than the parasite does, and less than your B.")
### BEGIN HIDDEN TESTS
check.number("B_birds", within=0.005, equals="mu*(delta + beta*d/(e*a - b*d))/beta")
### END HIDDEN TESTS

# %% [markdown]
# ## 2. The Routh–Hurwitz conditions (14 points)
#
# At the coexistence point the Jacobian has the form below, with six positive entries.
#
# $$
# J = \begin{pmatrix} -p & -q & 0 \\ s & g & -m \\ 0 & n & 0 \end{pmatrix}
# $$
#
# **(a)** The entry $g$ says how the sick fish affect their own growth. Use the equilibrium condition
# $dI/dt = 0$ to remove $S$ from it, and give `g_entry` in terms of $a$, $b$, $I$ and $Y$ alone.

# %% nbgrader={"grade": false, "grade_id": "entry-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# At equilibrium beta S - mu = aY/(1 + bI), and the derivative of the catch is aY/(1 + bI)^2.
g_entry = a * b * I * Y / (1 + b * I) ** 2
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "entry", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("g_entry", using="a b I Y")
check.that("at(g_entry, b, 0) == 0", "With no handling time, the terms of this entry should cancel.")
check.that("g_entry > 0", "The entry should be positive. Check the derivative of the quotient.")
### BEGIN HIDDEN TESTS
check.formula("g_entry", equals="a*b*I*Y/(1 + b*I)**2")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Write $\det(\lambda \mathbb 1 - J) = \lambda^3 + A_1\lambda^2 + A_2\lambda + A_3$. All its roots
# have negative real parts exactly when
#
# $$
# A_1 > 0, \qquad A_3 > 0, \qquad \Delta = A_1A_2 - A_3 > 0.
# $$
#
# Give `A1`, `A2`, `A3` and `Delta` in terms of $p, q, s, g, m, n$.

# %% nbgrader={"grade": false, "grade_id": "coefficients-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
J = sp.Matrix([[-p, -q, 0], [s, g, -m], [0, n, 0]])
_, A1, A2, A3 = J.charpoly().all_coeffs()
Delta = sp.expand(A1 * A2 - A3)
A1, A2, A3, Delta
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "coefficients", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("A1", "A2", "A3", "Delta"):
    check.formula(name, using="p q s g m n")
check.that("at(A1, g, 0) > 0", "Check the sign of A1: the polynomial begins with +lambda^3.")
check.that("A3 > 0", "Check the sign of A3: how is it related to det J for a 3 by 3 matrix?")
check.that("Delta == A1*A2 - A3", "Delta does not agree with your three coefficients.")
### BEGIN HIDDEN TESTS
check.formula("A1", equals="p - g")
check.formula("A2", equals="q*s + m*n - p*g")
check.formula("A3", equals="p*m*n")
### END HIDDEN TESTS

# %% [markdown]
# **(c)** The owner proposes $B = 13$. At that rate, and your other values, give the number `Delta_13` to
# within 1 %. Give also `failing`, the set of those among `"A1"`, `"A2"`, `"A3"` and `"Delta"` that are not
# positive there; the empty set is `set()`. Compare with the eigenvalues from NumPy.

# %% nbgrader={"grade": false, "grade_id": "proposal-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
inside = model.jacobian().subs({S: S_star, I: I_star, Y: Y_star})


def jacobian_at(rate: float) -> np.ndarray:
    return np.array(model.with_values({"B": rate}).at_values(inside), dtype=float)


def hurwitz(rate: float) -> dict[str, float]:
    _, first, second, third = np.poly(jacobian_at(rate))
    return {"A1": first, "A2": second, "A3": third, "Delta": first * second - third}


Delta_13 = hurwitz(13)["Delta"]
failing = {key for key, value in hurwitz(13).items() if value <= 0}
hurwitz(13), np.linalg.eigvals(jacobian_at(13))
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "proposal", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("Delta_13", within=0.01)
check.choice("failing", among=["A1", "A2", "A3", "Delta"])
check.that("Abs(Delta_13) < 0.1", "That is too large. The equilibrium moves with B: did you recompute it?")
### BEGIN HIDDEN TESTS
_h = {
    "i": "d/(e*a - b*d)",
    "p": "delta + beta*i",
    "x": "beta*B/p - mu",
    "g": "x*b*i/(1 + b*i)",
    "mn": "d*x/(1 + b*i)",
    "c1": "p - g",
    "c2": "beta**2*B*i/p + mn - p*g",
    "H": "c1*c2 - p*mn",
}
check.number("Delta_13", within=0.01, equals="at(H, B, 13)", where=_h)
check.choice("failing", among=["A1", "A2", "A3", "Delta"], equals={"Delta"})
### END HIDDEN TESTS

# %% [markdown]
# **(d)** Prove that with no handling time, $b = 0$, the coexistence point is stable whenever it exists. Then
# say in a sentence or two why handling time makes $g$ positive, in terms of the risk to one sick fish. (4
# points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "no-handling", "locked": false, "points": 4, "schema_version": 3, "solution": true}
# If $b = 0$ then $g = 0$, so $A_1 = p > 0$, $A_3 = pmn > 0$ and $\Delta = p(qs + mn) - pmn = pqs > 0$. All
# three conditions hold wherever the point is positive.
#
# With handling time the birds saturate: the risk to one sick fish, $aY/(1 + bI)$, falls as the sick become
# more common. A surplus of sick fish therefore makes each of them safer, and feeds on itself.
#
# *Marks:* that the entry vanishes 1; all three conditions 2; safety in numbers 1.

# %% [markdown]
# ## 3. The Hopf point (8 points)
#
# **(a)** Where $\Delta = 0$ and $A_1, A_3 > 0$, the cubic has a pair of roots $\pm i\omega$. Put
# $\lambda = i\omega$ into it, and give `omega_squared` in terms of $p, q, s, g, m, n$. The real and the
# imaginary part give one formula each, and either will do.

# %% nbgrader={"grade": false, "grade_id": "frequency-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The imaginary part is omega (A2 - omega^2) = 0; the real part gives A3/A1, which is the same there.
omega_squared = A2
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "frequency", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("omega_squared", using="p q s g m n")
check.that(
    "at(at(omega_squared, g, 0), s, 0) == m*n",
    "With g = s = 0, sick fish and birds form a Lotka-Volterra pair. Your formula misses its frequency.",
)
### BEGIN HIDDEN TESTS
check.formula("omega_squared", equals="p*m*n/(p - g)", where={"q": "(p*g + g*m*n/(p - g))/s"})
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Between your own $B$ and 13 there is one such point. Give its stocking rate `B_hopf` to within
# 0.2 %, and the `period` of the oscillations there to within 0.5 %.

# %% nbgrader={"grade": false, "grade_id": "hopf-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
B_hopf = brentq(lambda rate: hurwitz(rate)["Delta"], float(model.at_values(B)), 13)
period = 2 * np.pi / np.sqrt(hurwitz(B_hopf)["A2"])
B_hopf, period
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "hopf", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("B_hopf", within=0.002)
check.number("period", within=0.005)
check.that("B < B_hopf < 13", "The point lies between your own B and 13.")
check.that("5 < period < 30", "The period should be near that of a simulation. It is 2 pi / omega.")
### BEGIN HIDDEN TESTS
_h = {
    "i": "d/(e*a - b*d)",
    "p": "delta + beta*i",
    "x": "beta*B/p - mu",
    "g": "x*b*i/(1 + b*i)",
    "mn": "d*x/(1 + b*i)",
    "c1": "p - g",
    "c2": "beta**2*B*i/p + mn - p*g",
    "H": "c1*c2 - p*mn",
    # H is a quadratic in B, and this is its smaller root.
    "h0": "at(H, B, 0)",
    "h1": "at(diff(H, B), B, 0)",
    "root": "(-h1 - sqrt(h1**2 - 2*h0*diff(H, B, 2)))/diff(H, B, 2)",
}
check.number("B_hopf", within=0.002, equals="root", where=_h)
check.number("period", within=0.005, equals="at(2*pi/sqrt(c2), B, root)", where=_h)
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Hopf's theorem also needs the pair to cross the imaginary axis at a speed that is not zero. Give
# `speed`, the derivative of its real part with respect to $B$ at that point, to within 2 %. A difference
# quotient will do.


# %% nbgrader={"grade": false, "grade_id": "crossing-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
def growth(rate: float) -> float:
    return np.linalg.eigvals(jacobian_at(rate)).real.max()


speed = (growth(B_hopf + 0.001) - growth(B_hopf - 0.001)) / 0.002
speed
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "crossing", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("speed", within=0.02)
check.that("speed > 0", "On which side of the point is the equilibrium stable? Follow the complex pair.")
### BEGIN HIDDEN TESTS
_h = {
    "i": "d/(e*a - b*d)",
    "p": "delta + beta*i",
    "x": "beta*B/p - mu",
    "g": "x*b*i/(1 + b*i)",
    "mn": "d*x/(1 + b*i)",
    "c1": "p - g",
    "c2": "beta**2*B*i/p + mn - p*g",
    "H": "c1*c2 - p*mn",
    # H is a quadratic in B, and this is its smaller root.
    "h0": "at(H, B, 0)",
    "h1": "at(diff(H, B), B, 0)",
    "root": "(-h1 - sqrt(h1**2 - 2*h0*diff(H, B, 2)))/diff(H, B, 2)",
}
check.number("speed", within=0.02, equals="at(-diff(H, B)/(2*(c2 + c1**2)), B, root)", where=_h)
### END HIDDEN TESTS

# %% [markdown]
# ## 4. The cycles (12 points)
#
# **(a)** Draw a figure of three labelled panels. Start each run at its own equilibrium, with $I$ raised by
# 10 %. (6 points)
#
# 1. The largest real part of the eigenvalues against $B$, from your own $B$ to 13, with the Hopf point
#    marked.
# 2. $I(t)$ up to $t = 300$, at 0.9 and at 1.1 times `B_hopf`.
# 3. The square of the final amplitude of $I$, which is half of its range, against $B$, at five rates from 1 %
#    to 5 % above `B_hopf`. Transients are slow here: run to $t = 6000$, keep enough points, and measure only
#    the end.


# %% nbgrader={"grade": true, "grade_id": "figure", "locked": false, "points": 6, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
def disturbed(rate: float, until: float) -> tuple[np.ndarray, np.ndarray]:
    lake = model.with_values({"B": rate})
    start = [float(lake.at_values(level)) for level in (S_star, 1.1 * I_star, Y_star)]
    run = simulate(lake, start, until=until, points=30001)
    return run.t, run["I"]


figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
rates = np.linspace(float(model.at_values(B)), 13, 40)
axes[0].plot(rates, [growth(rate) for rate in rates], color="black")
axes[0].axhline(0, color="grey", linewidth=0.8)
axes[0].set(xlabel="stocking rate $B$", ylabel="largest real part")
for factor in (1.1, 0.9):
    axes[1].plot(*disturbed(factor * B_hopf, 300), label=f"$B = {factor}\\,B_H$")
axes[1].set(xlabel="time $t$", ylabel="sick fish $I$")
axes[1].legend(loc="upper left")
rates = B_hopf * np.linspace(1.01, 1.05, 5)
axes[2].plot(rates, [(np.ptp(disturbed(rate, 6000)[1][-1000:]) / 2) ** 2 for rate in rates], "ko-")
axes[2].set(xlabel="stocking rate $B$", ylabel="squared amplitude of $I$")
for ax in (axes[0], axes[2]):
    ax.plot(B_hopf, 0, "s", color="C3", label="Hopf point $B_H$")
    ax.legend()
plt.show()
# Marks: panel 1, 1; panel 2, 2; a nearly straight line towards the Hopf point in panel 3, 2; labels 1.
### END SOLUTION

# %% [markdown]
# **(b)** Advise the owner in about 200 words. Is the bifurcation supercritical or subcritical, and what in
# your figure tells you? Does the simulated period agree with yours? Who gains from extra stocking while the
# lake is steady? If the owner overshoots the threshold a little, how bad is it, and can it be undone? (6
# points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "interpretation", "locked": false, "points": 6, "schema_version": 3, "solution": true}
# The bifurcation is supercritical. Small stable cycles appear on the side where the equilibrium is unstable,
# and their squared amplitude falls along a nearly straight line to zero at the Hopf point. Counting the peaks
# in panel 2 gives a period within several per cent of the predicted one, which is exact only at the point
# itself.
#
# While the lake is steady, extra stocking adds healthy fish and birds. It adds no sick fish, for the birds
# hold those at the level at which they break even. But more birds make the destabilising entry $g$ larger,
# while the damping $p$ stays the same. This is a form of the paradox of enrichment.
#
# A small overshoot gives small cycles, though they grow as the square root of the excess, which is quickly at
# first. They fade when the stocking is cut back below the same threshold, with no jump and no hysteresis.
# They fade slowly near it, so the owner should keep a margin.
#
# *Marks:* supercritical, with evidence 2; the period 1; who gains 1; gradual and reversible 2.
