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
# # Assignment 5: When a simulation misleads
#
# A plot of a simulation looks like a fact. Here one small model gives four convincing pictures: two cycles
# and two extinctions. You will make each picture, find out by analysis what is really happening, and learn
# which check would have caught it.
#
# **Goals.** Tell slow decay from a cycle, a property of the model from one of the method, and a deep dip from
# extinction. Choose variables in which a computer can follow a rare population.
#
# **Prerequisites.** Assignments 1 and 2, and Euler's method. The notebook on the ratio-dependent paper treats
# a related model, with recovery and other food for the predator; its formulas differ.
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
# The model is already rescaled. Prey $x$ are eaten by healthy predators $y$ and sick predators $z$ alike, and
# all young are born healthy. Each predator has a fixed number of contacts, so that infection depends on the
# *share* that is sick. The disease adds $v$ to the death rate. All parameters are positive, and $e > d$.
#
# $$
# \begin{aligned}
# \frac{dx}{dt} &= x\left(1 - \frac{x}{K}\right) - \frac{x(y + z)}{1 + x} \\
# \frac{dy}{dt} &= \frac{ex(y + z)}{1 + x} - dy - \frac{myz}{y + z} \\
# \frac{dz}{dt} &= \frac{myz}{y + z} - (d + v)z
# \end{aligned}
# $$
#
# In questions 1 and 2 there is no disease: $z = 0$, and stability means stability in the $(x, y)$ plane.
# Those questions set their own $K$.

# %% nbgrader={"grade": false, "grade_id": "setup", "locked": true, "schema_version": 3, "solution": false}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from ecoepi_utils import simulate
from ecoepi_utils.course.student import my_model

model = my_model("a5_simulation")
x, y, z, K, e, d, m, v = model.symbols("x y z K e d m v")
n, i, sigma, omega = sp.symbols("n i sigma omega")

# %% [markdown]
# | To get | Write |
# |:--|:--|
# | the right-hand sides; the Jacobian in the plane | `model.equations`; `model.jacobian()[:2, :2].subs(z, 0)` |
# | a formula at your values | `model.at_values(f)` |
# | the model at another capacity | `model.with_values({"K": 2})` |
# | the right-hand sides for NumPy | `sp.lambdify([x, y, z], [model.at_values(f) for f in model.equations])` |
# | an accurate run, with `run.t` and `run["x"]` | `run = simulate(model, {"x": 1, "y": 1, "z": 0}, until=100)` |
# | a run by SciPy, with `run.t` and `run.y` | `run = solve_ivp(lambda t, u: f(*u), (0, 100), start)` |
#
# ## 1. A cycle that is too patient (7 points)
#
# **(a)** Give `trace`, the trace of the Jacobian at the equilibrium with prey and healthy predators, in terms
# of $K$, $e$ and $d$. Give `K_hopf`, the formula for the capacity at which that equilibrium loses stability.

# %% nbgrader={"grade": false, "grade_id": "threshold-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
x_star = d / (e - d)
y_star = (1 - x_star / K) * (1 + x_star)
J = model.jacobian()[:2, :2].subs(z, 0).subs({x: x_star, y: y_star})
trace = sp.factor(J.trace())
[K_hopf] = sp.solve(trace, K)
trace, K_hopf
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "threshold", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("trace", using="K e d")
check.formula("K_hopf", using="e d")
check.that("diff(trace, K) > 0", "A richer habitat should raise the trace. Did you put in both coordinates?")
check.that("at(trace, K, K_hopf) == 0", "Your trace does not vanish at your K_hopf.")
### BEGIN HIDDEN TESTS
check.formula("trace", equals="d*(K*(e - d) - e - d)/(K*e*(e - d))")
check.formula("K_hopf", equals="(e + d)/(e - d)")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Take $K$ to be 0.999 times `K_hopf`. Give `half_life`, the time in which a small oscillation about
# the equilibrium loses half of its amplitude, to within 1 %. Use the eigenvalues, not a run.

# %% nbgrader={"grade": false, "grade_id": "patience-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
near = model.with_values({"K": 0.999 * float(model.at_values(K_hopf))})
# The eigenvalues are a complex pair, so each has half of the trace as its real part.
half_life = np.log(2) / -float(near.at_values(trace / 2))
half_life
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "patience", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("half_life", within=0.01)
check.that("half_life > 500", "So near the threshold the decay is far slower. Which K did you use?")
### BEGIN HIDDEN TESTS
check.number("half_life", within=0.01, equals="2*log(2)*999*e/d")
### END HIDDEN TESTS

# %% [markdown]
# ## 2. A cycle that the method makes (9 points)
#
# **(a)** Euler's method with the step $\Delta t$ multiplies a small disturbance by $1 + \lambda\,\Delta t$ at
# each step, where $\lambda$ is its eigenvalue. Let $\lambda = -\sigma \pm i\omega$ with $\sigma > 0$. Give
# `step_rule`, the formula in $\sigma$ and $\omega$ for the step above which the computed disturbance grows.

# %% nbgrader={"grade": false, "grade_id": "euler-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# |1 + lambda dt|^2 = 1 - 2 sigma dt + (sigma^2 + omega^2) dt^2 must stay below 1.
step_rule = 2 * sigma / (sigma**2 + omega**2)
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "euler", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("step_rule", using="sigma omega")
check.that("at(step_rule, omega, 0) == 2/sigma", "With no oscillation, the factor passes -1 at the limit.")
check.that("at(step_rule, sigma, 0) == 0", "An undamped oscillation grows under Euler's method at any step.")
### BEGIN HIDDEN TESTS
check.formula("step_rule", equals="2*sigma/(sigma**2 + omega**2)")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Take $K$ to be 0.95 times `K_hopf`. Give that step as the number `step_limit`, to within 1 %.

# %% nbgrader={"grade": false, "grade_id": "step-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
calm = model.with_values({"K": 0.95 * float(model.at_values(K_hopf))})
step_limit = float(calm.at_values(-J.trace() / J.det()))
step_limit
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "step", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("step_limit", within=0.01)
check.that("0 < step_limit < 1", "The step should be positive and below 1. Check sigma's sign, and K.")
### BEGIN HIDDEN TESTS
_plane = {"u": "d/(e - d)", "cap": "19*(1 + 2*u)/20", "det": "d*(1 - u/cap)/(1 + u)"}
check.number("step_limit", within=0.01, equals="d/(19*e*det)", where=_plane)
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Draw both false cycles and expose them, in three labelled panels. Start each run at its equilibrium
# with $x$ raised by 5 %. (4 points)
#
# 1. $x(t)$ at the $K$ of question 1, up to $t = 200$.
# 2. The same run, up to three half-lives.
# 3. $x(t)$ at the $K$ of question 2, up to $t = 1000$: by your own Euler loop at twice `step_limit`, and by
#    `simulate`.

# %% nbgrader={"grade": true, "grade_id": "false-cycles", "locked": false, "points": 4, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
start = [float(near.at_values(level)) for level in (1.05 * x_star, y_star, 0)]
for ax, until in zip(axes, (200, 3 * half_life), strict=False):
    run = simulate(near, start, until=until, points=20001)
    ax.plot(run.t, run["x"], linewidth=0.8)
    ax.set(title=f"$K = 0.999\\,K_H$, to $t = {until:.0f}$")
field = sp.lambdify([x, y, z], [calm.at_values(f) for f in calm.equations])
states = [np.array([float(calm.at_values(level)) for level in (1.05 * x_star, y_star, 0)])]
times = np.arange(0, 1000, 2 * step_limit)
for _ in times[1:]:
    states.append(states[-1] + 2 * step_limit * np.array(field(*states[-1])))
run = simulate(calm, states[0], until=1000)
axes[2].plot(times, np.array(states)[:, 0], color="C1", linewidth=0.8, label="Euler")
axes[2].plot(run.t, run["x"], label="accurate")
axes[2].set(title="$K = 0.95\\,K_H$")
axes[2].margins(y=0.2)
axes[2].legend(loc="upper center", ncols=2)
for ax in axes:
    ax.set(xlabel="time $t$", ylabel="prey $x$")
plt.show()
# Marks: the short and the long run 1; a working Euler loop 2; labels 1.
### END SOLUTION

# %% [markdown]
# ## 3. Two extinctions (16 points)
#
# Now use your own $K$, a very rich habitat, and start at $x = K$, $y = 0.9$, $z = 0.1$. On a linear axis the
# prey seem to die out, and then the disease. A solver with an absolute tolerance of $10^{-6}$, which is
# SciPy's default, cannot tell: below that size its numbers mean nothing.
#
# **(a)** Change variables. Let $n = y + z$ be all predators and $i = z/n$ the share that is sick. Give three
# formulas in $x$, $n$, $i$ and the parameters: `log_x_rate` for $d(\ln x)/dt$, `log_n_rate` for
# $d(\ln n)/dt$, and `share_rate` for $di/dt$.

# %% nbgrader={"grade": false, "grade_id": "variables-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
shares = {y: n * (1 - i), z: n * i}
log_x_rate, log_n_rate, share_rate = (
    sp.factor(model.along(f).subs(shares)) for f in (sp.log(x), sp.log(y + z), z / (y + z))
)
log_x_rate, log_n_rate, share_rate
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "logarithms", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("log_x_rate", using="x n i K e d m v")
check.formula("log_n_rate", using="x n i K e d m v")
check.that("at(at(log_x_rate, x, 0), n, 0) == 1", "Rare prey with no predators grow at the rate 1 per head.")
check.that("diff(log_n_rate, m) == 0", "Infection does not change the number of predators.")
### BEGIN HIDDEN TESTS
check.formula("log_x_rate", equals="1 - x/K - n/(1 + x)")
check.formula("log_n_rate", equals="e*x/(1 + x) - d - v*i")
### END HIDDEN TESTS

# %% nbgrader={"grade": true, "grade_id": "share", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("share_rate", using="x n i K e d m v")
check.that("at(share_rate, i, 0) == 0", "With no sick predators, none can appear.")
check.that(
    "diff(share_rate, d) == 0", "Deaths that strike all alike leave the share alone. Use the quotient rule."
)
### BEGIN HIDDEN TESTS
check.formula("share_rate", equals="i*((m - v)*(1 - i) - e*x/(1 + x))")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Integrate your three equations for $\ln x$, $\ln n$ and $i$ with `solve_ivp`, at tight tolerances,
# up to $t = 60$. Give `depth`, the lowest value of $\log_{10} x$, and `sick_end`, the value of $\log_{10} z$
# at $t = 60$, each to within 1 %. Look at $i$ at that time, too.

# %% nbgrader={"grade": false, "grade_id": "depth-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
rates = sp.lambdify([x, n, i], [model.at_values(f) for f in (log_x_rate, log_n_rate, share_rate)])
rich = float(model.at_values(K))


def follow(until: float) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    times = np.linspace(0, until, 4001)
    first = [np.log(rich), 0, 0.1]
    log_x, log_n, share = solve_ivp(
        lambda t, u: rates(np.exp(u[0]), np.exp(u[1]), u[2]),
        (0, until),
        first,
        t_eval=times,
        rtol=1e-10,
        atol=1e-12,
        max_step=0.5,  # in a dip the logarithm is a straight line, and a long step could miss its end
    ).y
    return times, log_x / np.log(10), log_n / np.log(10) + np.log10(share), share


_, prey, sick, share = follow(60)
depth, sick_end = prey.min(), sick[-1]
depth, sick_end, share[-1]
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "depth", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("depth", within=0.01)
check.number("sick_end", within=0.01)
check.that("depth < -12", "The dip is deeper than that. Did you integrate the logarithms?")
check.that("-8 < sick_end < -2", "sick_end is out of range. Use logarithms to base 10, and z = n i.")
### BEGIN HIDDEN TESTS
from ecoepi_utils import simulate as _simulate
from ecoepi_utils.course.student import my_model as _my_model

_rich = _my_model("a5_simulation")
_logs = _simulate(_rich, [_rich.values["K"], 0.9, 0.1], until=60).log10
check.number("depth", within=0.01, equals=_logs[:, 0].min())
check.number("sick_end", within=0.01, equals=_logs[-1, 2])
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Draw three labelled panels. (3 points)
#
# 1. $x$ and $z$ from your run up to $t = 60$, on a linear axis.
# 2. Up to $t = 200$: $\log_{10} x$ from your run, and $\log_{10} \lvert x \rvert$ from `solve_ivp` on the
#    original equations with its default settings.
# 3. The share $i$, up to $t = 200$.

# %% nbgrader={"grade": true, "grade_id": "false-extinctions", "locked": false, "points": 3, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
times, prey, sick, share = follow(200)
original = sp.lambdify([x, y, z], [model.at_values(f) for f in model.equations])
naive = solve_ivp(lambda t, u: original(*u), (0, 200), [rich, 0.9, 0.1])
figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
early = times <= 60
axes[0].plot(times[early], 10 ** prey[early], label="prey $x$")
axes[0].plot(times[early], 10 ** sick[early], label="sick predators $z$")
axes[0].set(ylabel="population", xlim=(0, 60))
axes[0].legend(loc="upper right")
axes[1].plot(times, prey, label="logarithms")
axes[1].plot(naive.t, np.log10(np.abs(naive.y[0])), "--", color="C3", label="default settings")
axes[1].set(ylabel=r"$\log_{10} x$", ylim=(None, 9))
axes[1].legend(loc="upper center", ncols=2)
axes[2].plot(times, share, color="C1")
axes[2].set(ylabel="sick share $i$")
for ax in axes:
    ax.set(xlabel="time $t$")
plt.show()
# Marks: the linear panel and the share 1; the two solvers, which part in the first dip, 1; labels 1.
### END SOLUTION

# %% [markdown]
# **(d)** Prove, with no simulation, that $x(t) > 0$ at every finite time, and that $x(t)$ cannot tend to 0.
# You may take it that solutions are bounded. (3 points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "persistence", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# The growth rate per head of $x$ is bounded along a bounded solution, so $\ln x$ is finite at every finite
# time.
#
# Suppose that $x \to 0$. Then in the end $d(\ln n)/dt \le ex - d < -d/2$, so $n \to 0$. But then
# $d(\ln x)/dt \to 1$, and $x$ grows, which contradicts the supposition.
#
# *Marks:* positivity 1; the predators starve 1; the prey then grow 1.

# %% [markdown]
# ## 4. What should we believe? (8 points)
#
# Write about 250 words. For each of the four pictures, say what a hasty reader would conclude, what is true
# of the equations, and one check that tells the two apart. Then turn to the animals: if $x = 1$ stands for a
# million prey, what does your `depth` mean, and which is the better forecast for a real population, the
# recovery or the extinction?

# %% [markdown] nbgrader={"grade": true, "grade_id": "interpretation", "locked": false, "points": 8, "schema_version": 3, "solution": true}
# The first picture suggests a lasting cycle, but it is a spiral whose half-life is many times the length of
# the run. The eigenvalues show that, and so does a much longer run; a better solver would not.
#
# The second cycle belongs to Euler's method, which adds growth to every oscillation. The equilibrium is
# stable. A longer run would only confirm the error, while a smaller step or another method removes it.
#
# The third picture suggests that the prey die out. They cannot: they dip by more than twenty orders of
# magnitude and return once the predators have starved. Integrating logarithms shows it. The default solver
# stops near its tolerance, and so gets both the depth and the time of the return wrong.
#
# The fourth suggests that the disease has gone. The sick are few only because all predators are few. With no
# births to dilute them, nearly every survivor is sick, as a plot of the share shows.
#
# With a million prey to the unit, one animal is $x = 10^{-6}$, and the dip goes far below it. The recovery
# grows from a tiny fraction of an animal, where a differential equation no longer describes anything. A real,
# closed population would be lost, and its predators with it. So extinction is the better forecast, but it
# must be argued from the size of the dip or with a stochastic model. It is not a property of these equations.
#
# *Marks:* each picture with its check 1.5; the dip against one animal, and the limit of the model 2.
