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
# # Assignment 3: From every start
#
# Eigenvalues tell what happens near an equilibrium, and a simulation what happens from one start. A Lyapunov
# function speaks for every start at once. You will build two, for frogs that catch a disease both from each
# other and from polluted water, and break a third that looks just as good.
#
# **Goals.** Differentiate a function along solutions. Choose weights that make cross terms cancel. Finish a
# proof with LaSalle's principle, refute a false one with a counterexample, and draw a guarantee from a level
# set.
#
# **Prerequisites.** Assignment 1, partial derivatives, and the statements of Lyapunov's theorem and LaSalle's
# invariance principle. The notebook on the external-infection paper treats a related model, with recovery and
# a saturating predator; its formulas differ.
#
# **Points.** 40, of which 22 are automatic. Allow two to three hours.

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
# Healthy frogs $S$ fall ill by contact, at the rate $\beta I$, and from the water, at the rate $C$. Sick
# frogs $I$ neither breed nor compete. Herons $Y$ catch only the sick. All parameters are positive.
#
# $$
# \begin{aligned}
# \frac{dS}{dt} &= rS\left(1 - \frac{S}{K}\right) - (\beta I + C)S \\
# \frac{dI}{dt} &= (\beta I + C)S - \mu I - aIY \\
# \frac{dY}{dt} &= eaIY - dY
# \end{aligned}
# $$

# %% nbgrader={"grade": false, "grade_id": "setup", "locked": true, "schema_version": 3, "solution": false}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ecoepi_utils import simulate
from ecoepi_utils.course.student import my_model

model = my_model("a3_lyapunov")
S, I, Y, r, K, beta, C, mu, a, e, d = model.symbols("S I Y r K beta C mu a e d")
Ss, Is, Ys, k = sp.symbols("Ss Is Ys k")  # S*, I* and Y*, for use as abbreviations, and a weight

# %% [markdown]
# | To get | Write |
# |:--|:--|
# | the rate of change of $V$ along solutions | `model.along(V)` |
# | a formula at your values | `model.at_values(f)` |
# | a function of the state for NumPy | `sp.lambdify([S, I, Y], model.at_values(f))` |
# | a root of a function that changes sign | `brentq(function, low, high)` |
# | a run, with `run.t`, `run["Y"]` and `run.states` | `run = simulate(model, {"S": 30, "I": 5, "Y": 2}, until=100)` |
#
# ## 1. When the water is too foul (5 points)
#
# In this question only, suppose that $C > r$. To show that everything dies out, try $L = S + k(I + Y/e)$,
# with a weight $k > 0$.
#
# **(a)** Give `L_dot`, the derivative of $L$ along solutions, in terms of $S$, $I$, $Y$, $k$ and the
# parameters.

# %% nbgrader={"grade": false, "grade_id": "extinction-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
L_dot = sp.expand(model.along(S + k * (I + Y / e)))
L_dot
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "extinction", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("L_dot", using="S I Y k r K beta C mu a e d")
check.that("diff(L_dot, a) == 0", "What the herons eat should cancel. Did you divide their equation by e?")
check.that("at(diff(L_dot, C), k, 1) == 0", "With k = 1, infection only moves frogs between two terms of L.")
### BEGIN HIDDEN TESTS
check.formula("L_dot", equals="r*S*(1 - S/K) - (1 - k)*(beta*I + C)*S - k*mu*I - k*d*Y/e")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Give `k_max`, the formula for the largest $k$ at which $dL/dt \le 0$ for all $S, I, Y \ge 0$. Think
# about which terms matter when all three are small.

# %% nbgrader={"grade": false, "grade_id": "weight-limit-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# Near the origin the term (r - C + kC) S decides. If it is not positive then k < 1, and no term is positive.
k_max = 1 - r / C
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "weight-limit", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("k_max", using="r K beta C mu a e d")
check.that("at(k_max, C, r) == 0", "The room for a positive weight should vanish as C comes down to r.")
check.that(
    "0 < at(k_max, C, 3*r) < 1", "A sick frog must count for something, but for less than a healthy one."
)
### BEGIN HIDDEN TESTS
check.formula("k_max", equals="1 - r/C")
### END HIDDEN TESTS

# %% [markdown]
# ## 2. Coexistence (4 points)
#
# From here on use your own values, at which $C < r$. Find the equilibrium with all three present. Give
# `S_star`, `I_star` and `Y_star` in terms of the parameters.

# %% nbgrader={"grade": false, "grade_id": "coexistence-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
I_star = d / (e * a)
S_star = K * (1 - (beta * I_star + C) / r)
Y_star = ((beta * I_star + C) * S_star / I_star - mu) / a
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "coexistence", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("S_star", "I_star", "Y_star"):
    check.formula(name, using="r K beta C mu a e d")
    check.that(f"{name} > 0", f"{name} should be positive at your values.")
for row in range(3):
    check.that(f"rates(S_star, I_star, Y_star)[{row}] == 0", f"Equation {row + 1} is not zero at your point.")
### BEGIN HIDDEN TESTS
_point = {"Is": "d/(e*a)", "Ss": "K*(1 - (beta*Is + C)/r)"}
check.formula("I_star", equals="Is", where=_point)
check.formula("S_star", equals="Ss", where=_point)
check.formula("Y_star", equals="((beta*Is + C)*Ss/Is - mu)/a", where=_point)
### END HIDDEN TESTS

# %% [markdown]
# ## 3. Volterra's function (16 points)
#
# For $x > 0$ let $\phi(x, x^*) = x - x^* - x^*\ln(x/x^*)$. It is zero at $x^*$, positive elsewhere, and grows
# without bound as $x \to 0$ or $\infty$. Its derivative along solutions is $(x - x^*)$ times the growth rate
# per head. Try
#
# $$
# V = \phi(S, S^*) + w_1\,\phi(I, I^*) + w_2\,\phi(Y, Y^*).
# $$
#
# **(a)** A colleague takes $w_1 = 1$ and $w_2 = 1/e$, the weights that count biomass, and finds that $V$
# falls in the runs that they try. Show that it is no Lyapunov function. Give positive numbers `S_bad` and
# `I_bad` such that, at your values and with $Y = Y^*$, this $V$ is rising. Any such pair is right. Search far
# from the equilibrium, on a logarithmic grid.


# %% nbgrader={"grade": false, "grade_id": "counterexample-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
def volterra(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    terms = zip((1, first, second), (S, I, Y), (S_star, I_star, Y_star), strict=True)
    return sum(weight * (x - level - level * sp.log(x / level)) for weight, x, level in terms)


rise = sp.lambdify([S, I], model.at_values(model.along(volterra(1, 1 / e)).subs(Y, Y_star)))
grid = np.geomspace(1e-3, 1e3, 61)
S_bad, I_bad = max(((x, y) for x in grid for y in grid), key=lambda state: rise(*state))
S_bad, I_bad, rise(S_bad, I_bad)
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "counterexample", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.that("S_bad > 0", "S_bad must be a positive number: V is not defined on the boundary.")
check.that("I_bad > 0", "I_bad must be a positive number: V is not defined on the boundary.")
print("The state is positive. Whether V rises there is tested in the marking.")
### BEGIN HIDDEN TESTS
check.that(
    "(S_bad - Ss)*(r*(1 - S_bad/K) - beta*I_bad - C) + (I_bad - Is)*((beta + C/I_bad)*S_bad - loss) > 1e-9",
    "V is not rising at your state.",
    where={"Is": "d/(e*a)", "Ss": "K*(1 - (beta*Is + C)/r)", "loss": "(beta + C/Is)*Ss"},
)
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Now choose better weights. Subtract from each growth rate per head its value at the equilibrium,
# which is zero, so that it is written in the differences $S - S^*$, $I - I^*$ and $Y - Y^*$. This identity
# helps:
#
# $$
# \frac{S}{I} - \frac{S^*}{I^*} = \frac{S - S^*}{I^*} - \frac{S\,(I - I^*)}{I\,I^*}.
# $$
#
# Give the constants `w1` and `w2` that remove from $dV/dt$ every product of two different differences. You
# may write `Ss`, `Is` and `Ys` for the equilibrium.

# %% nbgrader={"grade": false, "grade_id": "weights-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The products are (w1 (beta + C/I*) - beta)(S - S*)(I - I*) and a (e w2 - w1)(I - I*)(Y - Y*).
w1 = beta * Is / (beta * Is + C)
w2 = w1 / e
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "weights", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("w1", using="Ss Is Ys r K beta C mu a e d")
check.formula("w2", using="Ss Is Ys r K beta C mu a e d")
_values = {"Ss": "S_star", "Is": "I_star", "Ys": "Y_star"}
check.that("w1 > 0", "A weight must be positive, or V has no minimum.", where=_values, advisory=True)
check.that(
    "w1 < 1",
    "Infection from the water should make w1 smaller than your colleague's.",
    where=_values,
    advisory=True,
)
### BEGIN HIDDEN TESTS
_point = {"Is": "d/(e*a)", "Ss": "K*(1 - (beta*Is + C)/r)", "Ys": "((beta*Is + C)*Ss/Is - mu)/a"}
check.formula("w1", equals="beta*Is/(beta*Is + C)", where=_point)
check.formula("w2", equals="beta*Is/(e*(beta*Is + C))", where=_point)
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Give `V_dot`, what is left of $dV/dt$ with those weights. Aim for a form in which its sign can be
# seen. You may again use `Ss`, `Is` and `Ys`.

# %% nbgrader={"grade": false, "grade_id": "derivative-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
V_dot = -r / K * (S - Ss) ** 2 - w1 * C * S * (I - Is) ** 2 / (I * Is)
levels = {Ss: S_star, Is: I_star, Ys: Y_star}
V = volterra(w1, w2).subs(levels)
sp.cancel(model.at_values(model.along(V) - V_dot.subs(levels)))
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "derivative", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("V_dot", using="S I Y Ss Is Ys r K beta C mu a e d")
_values = {"Ss": "S_star", "Is": "I_star", "Ys": "Y_star"}
check.that(
    "at(at(V_dot, S, Ss), I, Is) == 0",
    "With S and I at equilibrium, nothing should be left.",
    where=_values,
    advisory=True,
)
check.that(
    "at(at(V_dot, S, Ss), I, 2*Is) < 0",
    "V should fall if only I is displaced. Is a term lost?",
    where=_values,
    advisory=True,
)
### BEGIN HIDDEN TESTS
_point = {"Is": "d/(e*a)", "Ss": "K*(1 - (beta*Is + C)/r)", "Ys": "((beta*Is + C)*Ss/Is - mu)/a"}
check.formula("V_dot", equals="-r/K*(S - Ss)**2 - beta*C*S*(I - Is)**2/(I*(beta*Is + C))", where=_point)
### END HIDDEN TESTS

# %% [markdown]
# **(d)** Finish the proof that every solution with $S, I, Y > 0$ tends to the equilibrium. Say why solutions
# stay bounded and away from the boundary, where $dV/dt = 0$, and why Lyapunov's theorem alone is not enough.
# Where did you use that the equilibrium is positive? (6 points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "proof", "locked": false, "points": 6, "schema_version": 3, "solution": true}
# The weights are positive, so $V$ is positive except at the equilibrium, and it tends to infinity at the
# boundary of the positive orthant and far out. As $dV/dt \le 0$, a solution stays in the set $V \le V(0)$,
# which is compact and does not touch the boundary.
#
# The derivative vanishes on the whole line $S = S^*$, $I = I^*$, whatever $Y$ is. So it is not negative
# definite, and Lyapunov's theorem gives stability but not convergence. By LaSalle's principle the solution
# tends to the largest invariant set in that line. A solution that stays in the line has
# $0 = dI/dt = -aI^*(Y - Y^*)$, so that set is the equilibrium alone.
#
# The function $\phi(x, x^*)$ is defined, and is a barrier at $x = 0$, only for $x^* > 0$. The proof says
# nothing if $Y^* \le 0$, nor about starts with no herons or no healthy frogs.
#
# *Marks:* compact level sets 2; the line, and why it matters 1; the invariant set 2; positivity 1.

# %% [markdown]
# ## 4. A guarantee (15 points)
#
# A storm leaves the pond at $S = 2S^*$, $I = I^*/2$, $Y = Y^*$.
#
# **(a)** Since $V$ never rises and none of its three terms is negative, the herons' term alone can never
# exceed the value of $V$ at the start. Give `Y_floor`, the lower bound on $Y(t)$ that follows at your values,
# to within 1 %.

# %% nbgrader={"grade": false, "grade_id": "floor-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
star = [float(model.at_values(level)) for level in (S_star, I_star, Y_star)]
storm = [2 * star[0], star[1] / 2, star[2]]
height = sp.lambdify([S, I, Y], model.at_values(V))
Y_floor = brentq(lambda y: height(star[0], star[1], y) - height(*storm), 1e-12, star[2])
Y_floor
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "floor", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("Y_floor", within=0.01)
check.that(
    "0 < Y_floor < Y_star", "Of the two roots, the floor is the one below the equilibrium.", advisory=True
)
### BEGIN HIDDEN TESTS
_bound = {
    "Is": "d/(e*a)",
    "Ss": "K*(1 - (beta*Is + C)/r)",
    "Ys": "((beta*Is + C)*Ss/Is - mu)/a",
    "w": "beta*Is/(beta*Is + C)",
    "start": "Ss*(1 - log(2)) + w*Is*(log(2) - 1/2)",
}
check.number("Y_floor", within=0.01, equals="-Ys*LambertW(-exp(-1 - e*start/(w*Ys)))", where=_bound)
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Draw a figure of three labelled panels. (6 points)
#
# 1. $Y(t)$ after the storm, up to $t = 60$, with $Y^*$ and your floor.
# 2. Your $V$ along that run and along two from starts of your own, on a logarithmic axis.
# 3. The region of the $(S, I)$ plane, on logarithmic axes, in which your colleague's $V$ rises at $Y = Y^*$.
#    Mark the equilibrium and your counterexample.

# %% nbgrader={"grade": true, "grade_id": "figure", "locked": false, "points": 6, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
run = simulate(model, storm, until=60)
axes[0].plot(run.t, run["Y"], color="black")
axes[0].axhline(star[2], linestyle=":", label="$Y^*$")
axes[0].axhline(Y_floor, linestyle="--", color="C3", label="floor")
axes[0].set(xlabel="time $t$", ylabel="herons $Y$", ylim=(0, None))
axes[0].legend(loc="center right")
for title, start in {"storm": storm, "few of each": [1, 1, 1], "many herons": [80, 40, 100]}.items():
    run = simulate(model, start, until=60)
    axes[1].semilogy(run.t, height(*run.states.T), label=title)
axes[1].set(xlabel="time $t$", ylabel="$V$", ylim=(1e-8, None))
axes[1].legend()
fine = np.meshgrid(*2 * [np.geomspace(3e-4, 3e3, 400)])
axes[2].contourf(*fine, rise(*fine) > 0, levels=[0.5, 1.5], colors=["wheat"])
axes[2].loglog(*star[:2], "ko", label="equilibrium")
axes[2].loglog(S_bad, I_bad, "x", color="C3", label="counterexample")
axes[2].set(xlabel="healthy frogs $S$", ylabel="sick frogs $I$", title="Shaded: the biomass $V$ rises")
axes[2].legend(loc="lower right")
plt.show()
# Marks: panel 1, 1; three curves that never rise 2; the region with both points 2; labels 1.
### END SOLUTION

# %% [markdown]
# **(c)** Write about 200 words for the warden of the pond. What does your proof promise that a thousand
# simulations could not? How good is the floor, and why? Does your counterexample show that the pond is
# unstable? Finally, as the water gets slowly fouler, which of the three populations changes first, and is the
# number of sick frogs a good warning sign? (6 points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "interpretation", "locked": false, "points": 6, "schema_version": 3, "solution": true}
# After any disturbance that leaves some of each population, the pond returns to the same state. There is no
# cycle and no second outcome hiding among the starts that nobody tried. That holds for all values at which
# the equilibrium is positive, but only for this model.
#
# The floor is safe but pessimistic. It supposes that all of $V$ moves into the herons' term and that none is
# lost, while in fact $V$ falls fast and the herons hardly dip.
#
# The counterexample shows only that one candidate function fails. A failed Lyapunov function says nothing
# about stability, and the better weights prove the pond stable.
#
# As $C$ grows, the healthy frogs decline at once. The herons follow the supply of new cases,
# $rS^*(1 - S^*/K)$, which falls too since $S^* < K/2$. The sick stay at $d/(ea)$ for as long as there are
# herons, so their number gives no warning at all. The herons are lost first, and the frogs when $C$ reaches
# $r$. The warden should count healthy frogs or herons.
#
# *Marks:* every start 1; the floor 1; what a failed function means 2; the sick stay constant, and the order
# of loss 2.
