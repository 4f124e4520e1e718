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
# # Assignment 6: Referee a manuscript
#
# An editor sends you the short manuscript below. It was written for this assignment, and like many real ones
# it mixes sound results with errors. Check each of its seven claims for yourself, and then write the report.
#
# **Goals.** Decide for yourself which tool tests a claim. Tell a gap in an argument from a false conclusion.
# Support each objection with a correction or a counterexample, and write it up fairly.
#
# **Prerequisites.** Assignments 1, 2, 3 and 5. Any of the paper notebooks shows how a verdict can be argued;
# none treats this model.
#
# **Points.** 40, of which 22 are automatic. Allow three hours.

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

# %% nbgrader={"grade": false, "grade_id": "setup", "locked": true, "schema_version": 3, "solution": false}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from ecoepi_utils import simulate
from ecoepi_utils.course.student import my_model

model = my_model("a6_referee")
S, I, P, r, K, beta, mu, a, b, e, f, d = model.symbols("S I P r K beta mu a b e f d")
Ss, Is, Ps = sp.symbols("Ss Is Ps")  # S*, I* and P*, for use as abbreviations

# %% [markdown]
# ## The manuscript
#
# ### Selective predators keep a diseased herd steady
#
# **Model.** Healthy prey $S$ and sick prey $I$ are hunted by a predator $P$. The sick are easier to catch,
# $b > a$. They also put up no fight, so that each yields more net energy, $f > e$. All parameters are
# positive, and our field estimates are the values printed above.
#
# $$
# \begin{aligned}
# \frac{dS}{dt} &= rS\left(1 - \frac{S}{K}\right) - \beta SI - aSP \\
# \frac{dI}{dt} &= \beta SI - \mu I - bIP \\
# \frac{dP}{dt} &= eaSP + fbIP - dP
# \end{aligned}
# $$
#
# **Claim 1.** *All non-negative solutions are bounded.* Let $W = S + I + P/f$ and $\eta = \min(\mu, d)$.
# Infection cancels from $dW/dt$, and predation adds nothing positive. Hence
# $dW/dt + \eta W \le K(r + \eta)^2/(4r)$, and Grönwall's lemma applies.
#
# **Claim 2.** *If $eaK > d$, the predator and healthy prey have the equilibrium*
#
# $$
# S_1 = \frac{d}{ea}, \qquad P_1 = \frac{r}{a}\left(1 - \frac{d}{eaK}\right).
# $$
#
# **Claim 3.** *The disease invades that equilibrium exactly when $R = \beta S_1/\mu > 1$.* For a sick animal
# infects $\beta S_1$ others in unit time, and its illness lasts $1/\mu$ on average.
#
# **Claim 4.** *There is at most one equilibrium with all three present, and at it*
#
# $$
# S^* = \frac{K\,(rfb - \beta d + af\mu)}{rfb + a\beta K(f - e)}.
# $$
#
# **Claim 5.** *That equilibrium is locally stable whenever it is positive.* Its characteristic polynomial is
# $\lambda^3 + A_1\lambda^2 + A_2\lambda + A_3$. A short calculation shows that $A_1$, $A_2$ and $A_3$ are all
# positive, so by the Routh–Hurwitz criterion every root has a negative real part.
#
# **Claim 6.** *It attracts every positive solution.* With $\phi(x, x^*) = x - x^* - x^*\ln(x/x^*)$, let
# $V = \phi(S, S^*) + \phi(I, I^*) + \phi(P, P^*)/e$. The cross terms cancel as usual, leaving
# $dV/dt = -(r/K)(S - S^*)^2$, and LaSalle's principle completes the proof.
#
# **Claim 7.** *At the field estimates the populations settle to constant levels.* We started at the
# equilibrium, with $S$ raised by 0.1 %, and integrated to $t = 40$ with a tolerance of $10^{-12}$. No
# population moved by more than 2 %.
#
# **Conclusion.** A predator that selects the sick steadies the herd. Managers need not plan for outbreaks
# where such a predator is present.
#
# ## Your checks
#
# Derive each quantity from the equations, not from the manuscript. Being asked about a claim does not mean
# that it is wrong, and the checks here take no side. The tools are those of the earlier assignments:
# `model.equations`, `model.jacobian()`, `model.along(V)`, `model.at_values(...)`, `model.with_values(...)`
# and `simulate`.
#
# ## 1. Claims 1 to 4 (9 points)
#
# **(a)** Give `W_dot`, the derivative of $W$ along solutions.

# %% nbgrader={"grade": false, "grade_id": "bound-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The predation terms add up to -(1 - e/f) a S P, which is not positive as f > e. Claim 1 stands.
W_dot = sp.expand(model.along(S + I + P / f))
W_dot
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "bound", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("W_dot", using="S I P r K beta mu a b e f d")
check.that("at(at(W_dot, I, 0), P, 0) == r*S*(1 - S/K)", "With healthy prey alone, W is just S.")
### BEGIN HIDDEN TESTS
check.formula("W_dot", equals="r*S*(1 - S/K) - mu*I - d*P/f - (1 - e/f)*a*S*P")
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Find the equilibrium with no disease and with the predator present. Give `R_true`, the number of
# cases that one sick animal causes there, in terms of the parameters.

# %% nbgrader={"grade": false, "grade_id": "reproduction-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
S1 = d / (e * a)
P1 = r / a * (1 - S1 / K)  # as in Claim 2
# An illness ends by death from the disease or in a predator's jaws. Claim 3 forgets the second.
R_true = beta * S1 / (mu + b * P1)
# At these values the manuscript predicts an invasion, and the disease in fact dies out.
guarded = model.with_values({"K": 2000, "beta": 0.002})
float(guarded.at_values(beta * S1 / mu)), float(guarded.at_values(R_true))
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "reproduction", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("R_true", using="r K beta mu a b e f d")
check.that("at(R_true, beta, 0) == 0", "With no transmission there are no cases. Give a count, not a rate.")
check.that("diff(R_true, mu) < 0", "An animal that dies sooner should infect fewer others.")
### BEGIN HIDDEN TESTS
check.formula("R_true", equals="beta*u/(mu + b*r*(1 - u/K)/a)", where={"u": "d/(e*a)"})
### END HIDDEN TESTS

# %% [markdown]
# **(c)** Give the equilibrium with all three present, `S_star`, `I_star` and `P_star`, in terms of the
# parameters.

# %% nbgrader={"grade": false, "grade_id": "coexistence-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# The growth rates per head are linear, so there is one solution. It agrees with Claim 4.
per_head = [sp.cancel(rate / species) for rate, species in zip(model.equations, (S, I, P), strict=True)]
[inside] = sp.solve(per_head, [S, I, P], dict=True)
S_star, I_star, P_star = inside[S], inside[I], inside[P]
sp.factor(S_star)
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "coexistence", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

for name in ("S_star", "I_star", "P_star"):
    check.formula(name, using="r K beta mu a b e f d")
    check.that(f"{name} > 0", f"{name} should be positive at your values.")
for row in range(3):
    check.that(f"rates(S_star, I_star, P_star)[{row}] == 0", f"Equation {row + 1} is not zero at your point.")
### BEGIN HIDDEN TESTS
_point = {"Ss": "K*(r*f*b - beta*d + a*f*mu)/(r*f*b + a*beta*K*(f - e))"}
check.formula("S_star", equals="Ss", where=_point)
check.formula("I_star", equals="(d - e*a*Ss)/(f*b)", where=_point)
check.formula("P_star", equals="(beta*Ss - mu)/b", where=_point)
### END HIDDEN TESTS

# %% [markdown]
# ## 2. Claims 5 and 6 (7 points)
#
# **(a)** At the field estimates, give `growth`, the largest real part of the eigenvalues at that equilibrium,
# to within 1 %. Work out $A_1$, $A_2$ and $A_3$ as well, for your report.

# %% nbgrader={"grade": false, "grade_id": "spectrum-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
J = np.array(model.at_values(model.jacobian().subs(inside)), dtype=float)
growth = np.linalg.eigvals(J).real.max()
# The three coefficients are positive, as Claim 5 says, but the last Routh-Hurwitz condition fails.
_, A1, A2, A3 = np.poly(J)
growth, (A1, A2, A3), A1 * A2 - A3
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "spectrum", "locked": true, "points": 3, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("growth", within=0.01)
check.that("Abs(growth) < 0.2", "Take the real part that lies furthest right, not the largest in size.")
### BEGIN HIDDEN TESTS
_cubic = {
    "Ss": "K*(r*f*b - beta*d + a*f*mu)/(r*f*b + a*beta*K*(f - e))",
    "Is": "(d - e*a*Ss)/(f*b)",
    "Ps": "(beta*Ss - mu)/b",
    "c1": "r*Ss/K",
    "c2": "beta**2*Ss*Is + e*a**2*Ss*Ps + f*b**2*Is*Ps",
    "c3": "Ss*Is*Ps*(r*f*b**2/K + beta*a*b*(f - e))",
    # Cardano's formula for the one real root. The three roots add up to -c1.
    "p": "c2 - c1**2/3",
    "q": "2*c1**3/27 - c1*c2/3 + c3",
    "w": "(q/2 + sqrt(q**2/4 + p**3/27))**(1/3)",
    "real": "p/(3*w) - w - c1/3",
}
check.number("growth", within=0.01, equals="(-c1 - real)/2", where=_cubic)
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Give `V_dot`, the derivative of the manuscript's $V$ along solutions. You may write `Ss`, `Is` and
# `Ps` for the equilibrium.

# %% nbgrader={"grade": false, "grade_id": "derivative-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
# One weight cannot cancel both kinds of predation unless f = e. What is left takes either sign.
V_dot = -r / K * (S - Ss) ** 2 + b * (f / e - 1) * (I - Is) * (P - Ps)
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "derivative", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.formula("V_dot", using="S I P Ss Is Ps r K beta mu a b e f d")
check.that(
    "at(at(at(V_dot, S, Ss), I, Is), P, Ps) == 0",
    "Nothing changes at the equilibrium, so the derivative must vanish there.",
    where={"Ss": "S_star", "Is": "I_star", "Ps": "P_star"},
    advisory=True,
)
### BEGIN HIDDEN TESTS
_point = {
    "Ss": "K*(r*f*b - beta*d + a*f*mu)/(r*f*b + a*beta*K*(f - e))",
    "Is": "(d - e*a*Ss)/(f*b)",
    "Ps": "(beta*Ss - mu)/b",
}
check.formula("V_dot", equals="-r/K*(S - Ss)**2 + b*(f/e - 1)*(I - Is)*(P - Ps)", where=_point)
### END HIDDEN TESTS

# %% [markdown]
# ## 3. Claim 7 (7 points)
#
# **(a)** Repeat the manuscript's run, and continue it. Give `I_peak`, the largest value of $I$ for
# $1400 \le t \le 1500$, to within 2 %. Keep at least twenty points for each unit of time.

# %% nbgrader={"grade": false, "grade_id": "long-run-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
star = np.array([float(model.at_values(level)) for level in (S_star, I_star, P_star)])
run = simulate(model, star * [1.001, 1, 1], until=1500, points=60001)
I_peak = run["I"][run.t >= 1400].max()
I_peak, I_peak / star[1]
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "long-run", "locked": true, "points": 2, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.number("I_peak", within=0.02)
check.that("0 < I_peak < K", "I_peak is a number of animals, and the habitat holds fewer than that.")
### BEGIN HIDDEN TESTS
from ecoepi_utils import simulate as _simulate
from ecoepi_utils.course.student import my_model as _my_model

_field = _my_model("a6_referee")
_run = _simulate(_field, [100, 10, 40], until=1500, points=60001)
check.number("I_peak", within=0.02, equals=_run["I"][_run.t >= 1400].max())
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Make the one figure that you would attach to your report. It should reproduce the manuscript's run,
# show what happens in the long term, and show how the stability of the equilibrium depends on $f$, for
# $0.25 \le f \le 0.8$. (5 points)

# %% nbgrader={"grade": true, "grade_id": "figure", "locked": false, "points": 5, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
for ax, until in zip(axes, (40, 500), strict=False):
    for variable in model.names:
        ax.plot(run.t[run.t <= until], run[variable][run.t <= until], linewidth=1, label=f"${variable}$")
    ax.set(
        xlabel="time $t$",
        ylabel="population",
        ylim=(0, 1.05 * run["S"].max()),
        title=f"The manuscript's run, to $t = {until}$",
    )
axes[0].legend()
yields, largest = np.linspace(0.25, 0.8, 34), []
for value in yields:
    varied = model.with_values({"f": value})
    matrix = np.array(varied.at_values(model.jacobian().subs(inside)), dtype=float)
    largest.append(np.linalg.eigvals(matrix).real.max())
axes[2].plot(yields, largest, color="black")
axes[2].axhline(0, color="grey", linewidth=0.8)
axes[2].plot(float(model.at_values(f)), growth, "o", color="C3", label="field estimate")
axes[2].set(xlabel="yield of a sick animal $f$", ylabel="largest real part")
axes[2].legend()
plt.show()
# Marks: the short run 1; the long run 1; the change of stability 2; labels 1.
### END SOLUTION

# %% [markdown]
# ## 4. The report (17 points)
#
# **(a)** Give `false_claims`, the set of the numbers of the claims whose statement in italics is false, in
# the form `{1, 2}`.

# %% nbgrader={"grade": false, "grade_id": "verdicts-answer", "locked": false, "schema_version": 3, "solution": true}
### BEGIN SOLUTION
false_claims = {3, 5, 6, 7}
### END SOLUTION

# %% nbgrader={"grade": true, "grade_id": "verdicts", "locked": true, "points": 4, "schema_version": 3, "solution": false}
from ecoepi_utils.course import check

check.choice("false_claims", among=[1, 2, 3, 4, 5, 6, 7])
### BEGIN HIDDEN TESTS
check.choice("false_claims", among=[1, 2, 3, 4, 5, 6, 7], equals={3, 5, 6, 7})
### END HIDDEN TESTS

# %% [markdown]
# **(b)** Write the technical part of your report, in about 350 words. Say which claims you confirmed. For
# each of the others, name the step that fails, show that the *statement* is false and not only its proof, and
# give a corrected statement. Where the field estimates are no counterexample, find values that are. (9
# points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "report", "locked": false, "points": 9, "schema_version": 3, "solution": true}
# I confirmed Claims 1, 2 and 4. Claim 1 uses $f \ge e$, which the authors should say.
#
# Claim 3 takes an illness to last $1/\mu$, but sick animals are also eaten, at the rate $bP_1$. The threshold
# is $\beta S_1/(\mu + bP_1) > 1$. With $K = 2000$, $\beta = 0.002$ and the other estimates unchanged, the
# manuscript's number is above 3 and the true one is below 0.3, so the disease does not invade.
#
# In Claim 5 the coefficients are indeed positive, but for a cubic the criterion also needs $A_1A_2 > A_3$.
# That condition is
#
# $$
# \frac{r}{K}\left(\beta^2 S^*I^* + ea^2 S^*P^*\right) > \beta ab\,(f - e)\,I^*P^*.
# $$
#
# It fails at the field estimates, where a complex pair has a real part of about $+0.03$. The equilibrium is
# stable when the inequality holds, and loses stability in a Hopf bifurcation as $f$ grows.
#
# In Claim 6 the term $b(f/e - 1)(I - I^*)(P - P^*)$ does not cancel, and it makes $dV/dt$ positive at
# $S = S^*$, $I > I^*$, $P > P^*$. That alone would be only a gap. But an unstable focus of this kind repels
# nearly all nearby solutions, and my run ends on a cycle, so the statement is false. The proof is right in
# the special case $f = e$.
#
# I reproduced the run of Claim 7. It is accurate but too short: the disturbance starts at 0.1 % and takes
# some twenty-five time units to double. Continued, it grows into a cycle in which the sick peak at eight or
# more times their equilibrium level. The claim should be that the populations oscillate.
#
# *Marks:* the sound claims confirmed 1; for each of the four false claims, the faulty step 1, and a
# counterexample with a correction 1.

# %% [markdown]
# **(c)** Write about 120 words to the editor. Does the biological conclusion survive? What does this predator
# really do to the herd, and what would you tell a manager? Recommend acceptance, revision or rejection, in
# words that you would be content to receive. (4 points)

# %% [markdown] nbgrader={"grade": true, "grade_id": "recommendation", "locked": false, "points": 4, "schema_version": 3, "solution": true}
# The model is clear and its equilibria are right, but the conclusion does not follow. At the authors' own
# estimates the model predicts recurrent outbreaks. The cause is the feature that they stress: sick prey are
# the better food, so an outbreak breeds predators, which clear the sick and then decline, leaving a regrown
# herd open to the next outbreak. Managers should plan for such waves, and should not take a quiet spell as
# evidence against them.
#
# Part of the message survives, and is stronger than the authors say: by removing the sick, the predator
# raises the threshold for invasion. I recommend major revision, built on that result and on the Hopf
# bifurcation.
#
# *Marks:* the conclusion reversed 1; a mechanism 1; advice to managers 1; a fair and reasoned recommendation
# 1.
