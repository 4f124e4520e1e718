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
# # Crowley–Martin: a curable disease in the prey
#
# A disease spreads among prey, the sick may recover, and a predator catches only the sick. When does the
# disease persist, when can it feed the predator, and when do the three populations oscillate?
#
# **Source.** Our copy of the paper has no title, authors or year, so we attribute it to no one. Its images
# are lost and its formulas are scrambled. We derive each formula, set it beside our reading of the text, and
# rebuild the figures from their captions. Equations, theorems, figures and tables keep the paper's numbers.
#
# **Findings.**
#
# - All five theorems hold. Two need none of their extra conditions, and the local Theorem 3.3 is true
#   globally.
# - All eleven figures behave as their captions say. Only one of 45 readings of the parameter list fits the
#   tables.
# - The tables' thresholds are right to the digits printed, but for one that is slightly off, as is the
#   threshold in $\alpha$. Both tables pass over a narrow regime in which the disease persists and the
#   predator starves.
# - The interior equilibrium need not be unique: there can be three, and two attractors can coexist.
# - Condition (16) is sufficient for stability but not necessary: the paper's own Figure 1 does not meet it.

# %% tags=["hide-input"]
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from ecoepi_utils import (
    Check,
    Claims,
    Model,
    agrees,
    all_of,
    argued,
    basins,
    bifurcation_curves,
    bifurcations,
    branches,
    characteristic_coefficients,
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
    refuted,
    regime_map,
    regimes,
    simulate,
    sliders,
    symbol_table,
    table,
)

claims = Claims()

# %% [markdown]
# ## The model
#
# The prey are susceptible, $S$, or infected, $I$. Only the susceptible breed, but both classes use up the
# carrying capacity. Infection is by mass action. An infected animal dies, is eaten, or recovers with no
# immunity, which makes this an SIS disease.
#
# The predator, $Y$, catches only infected prey, which are slower. Each predator eats at the Crowley–Martin
# rate $aI/D$, where $D = (1 + bI)(1 + cY)$. The first factor of $D$ is time lost in handling prey. The second
# is time lost in meeting other predators, and it counts even when prey are plentiful.

# %% tags=["hide-input"]
model = load_model("crowley_martin")
arrows = [
    ("left", "S", "births"),
    ("S", "I", r"$\lambda SI$"),
    ("I", "S", r"$\alpha I$"),
    ("I", "down", "$d_1 I$"),
    ("I", "Y", "$aIY/D$"),
    ("Y", "down", "$d_2 Y$"),
]
plots.figure(
    "flows",
    "The flows of system (1). Net births are $RS(1 - (S + I)/K)$, and each prey eaten makes $e$ predators.",
    plots.flow_diagram(model, {"S": (0, 0), "I": (1, 0), "Y": (2, 0)}, arrows),
)

# %% [markdown]
# These flows give the paper's system (1), which we read from [the model file](../params/crowley_martin.yaml).
# The paper does not rescale it.

# %%
S, I, Y = model.variables
R, K, lam, alpha, a, b, c, d1, e, d2 = parameters = model.symbols("R K lambda alpha a b c d1 e d2")
dS, dI, dY = model.equations
formulas(model)

# %% [markdown]
# All parameters are positive. The paper simulates two sets, (18) and (19), which differ only in the attack
# rate.

# %%
sets = {"(18)": model.with_set("eq18"), "(19)": model.with_set("eq19")}
symbol_table(model, ["eq18", "eq19"])

# %% [markdown]
# ## Positivity and boundedness
#
# **Can a population turn negative?** We look at each rate where its own population is zero.

# %%
formulas({rf"\dot {x}\,\big\vert_{{{x} = 0}}": model.along(x).subs(x, 0) for x in (S, I, Y)}, model)

# %% [markdown]
# None is negative, so no solution leaves the octant. The planes $I = 0$ and $Y = 0$ are invariant. The plane
# $S = 0$ is not, because the sick recover.
#
# **Can a population grow without limit?** The paper takes $W = S + eI + Y$, in which predation cancels, and
# assumes
#
# $$
# \frac{\alpha}{d_1 + \alpha} < e < 1. \qquad (2)
# $$
#
# It then picks a rate $\mu > 0$ no greater than $d_2$ or $d_1 + \alpha - \alpha/e$, and bounds
# $\dot W + \mu W$ by $M = K(R + \mu)^2/(4R)$. The shortfall from $M$ is a sum of five terms, and none is
# negative.

# %%
mu = sp.Symbol("mu")
M = K * (R + mu) ** 2 / (4 * R)
W, loss = S + e * I + Y, d1 + alpha - alpha / e
logistic = [R / K * (S - K * (R + mu) / (2 * R)) ** 2, R * S * I / K]
shortfall = [*logistic, (1 - e) * lam * S * I, e * (loss - mu) * I, (d2 - mu) * Y]
condition2 = [alpha / (d1 + alpha) < e, e < 1]
signs = {"positive": [*parameters, mu], "nonnegative": [S, I, Y]}

claims.record(
    "thm3.1",
    "Theorem 3.1",
    "Under condition (2) all solutions are uniformly bounded.",
    argued(
        prove(loss > 0, condition2, **signs),
        identity(M - model.along(W) - mu * W, sum(shortfall)),
        *(prove(term >= 0, [*condition2, mu <= loss, mu <= d2], **signs) for term in shortfall),
    ),
    holds=r"The machine checks $\dot W + \mu W \le M$; Grönwall's inequality gives $\limsup W \le M/\mu$.",
)

# %% [markdown]
# Condition (2) comes from the weights in $W$, not from the biology. If we count a sick animal like a healthy
# one, and a predator as the $1/e$ prey that made it, then infection and recovery cancel too.

# %%
W = S + I + Y / e
shortfall = [*logistic, (d1 - mu) * I, (d2 - mu) * Y / e]
claims.record(
    "thm3.1-stronger",
    "Beyond Theorem 3.1",
    "Solutions are uniformly bounded for all positive parameters, without (2).",
    argued(
        identity(M - model.along(W) - mu * W, sum(shortfall)),
        *(prove(term >= 0, [mu <= d1, mu <= d2], **signs) for term in shortfall),
    ),
    holds=r"With $W = S + I + Y/e$ and $\mu = \min(d_1, d_2)$, again $\dot W + \mu W \le M$.",
)

# %% [markdown]
# ## Equilibria
#
# ### Without the predator
#
# The predator cannot live without the sick, so every equilibrium on the boundary has $Y = 0$. There are
# three: extinction $E_0$, healthy prey $E_1 = (K, 0, 0)$, and an endemic state $E_2 = (\bar S, \bar I, 0)$.

# %%
E0, E1 = ({S: root, I: 0, Y: 0} for root in sorted(sp.solve(dS.subs(I, 0), S), key=sp.count_ops))
(S_bar,) = sp.solve((dI / I).subs(Y, 0), S)
I_bar = sp.factor(sp.solve(dS.subs(S, S_bar), I)[0])
E2 = {S: S_bar, I: I_bar, Y: 0}
formulas({r"\bar S": S_bar, r"\bar I": I_bar})

# %% [markdown]
# Among $K$ healthy prey, one sick animal infects $\lambda K$ others per unit time, for a mean time
# $1/(d_1 + \alpha)$. The endemic state exists when this reproduction number exceeds one:
#
# $$
# \mathcal R_0 = \frac{\lambda K}{d_1 + \alpha} > 1. \qquad (7)
# $$

# %%
condition7 = lam > (d1 + alpha) / K
printed6 = [
    (d1 + alpha) / lam,
    R * (d1 + alpha) * (lam * K - (d1 + alpha)) / (lam * R * (d1 + alpha) + d1 * lam**2 * K),
]
claims.record(
    "eq6",
    "Equations (6) and (7)",
    "The predator-free equilibrium is (6), and it is positive under (7).",
    all_of(identity([S_bar, I_bar], printed6), prove(sp.Equivalent(I_bar > 0, condition7), **signs)),
    holds="The formulas agree, and (7) is necessary as well as sufficient.",
)

# %% [markdown]
# ### With the predator
#
# The paper calls the interior equilibrium $(S^*, I^*, Y^*)$ both $E_3$ and $E_4$; we write $E_3$. The
# predator's equation gives $I^*$ from $Y^*$, which is (10a). The equation for $S$ is then a quadratic, (11a).

# %%
(I_star,) = sp.solve(dY / Y, I)
quadratic = sp.collect(sp.expand(-K / R * dS), S)
formulas({"I^*": I_star, "0": quadratic}, model)

# %% [markdown]
# The quadratic's constant term is negative, so it has just one positive root, (11b).

# %%
B = (lam * K / R + 1) * I - K
printed10a = d2 * (1 + c * Y) / (e * a - b * d2 * (1 + c * Y))
printed11a = S**2 + B * S - alpha * K / R * I
printed11b = -B / 2 + sp.sqrt(B**2 + 4 * alpha * K / R * I) / 2
claims.record(
    "eq10-11",
    "Equations (10) and (11)",
    "At an interior equilibrium $I^*$ is (10a), $Y^* < (ea - bd_2)/(bcd_2)$, and $S^*$ is the root (11b).",
    all_of(
        identity([I_star, quadratic, quadratic.subs(S, printed11b)], [printed10a, printed11a, 0]),
        prove((e * a - b * d2) / (b * c * d2) > Y, I_star > 0, **signs),
    ),
    holds="The formulas agree with the derived ones, and (10b) is what makes $I^*$ positive.",
)

# %% [markdown]
# **Is there only one?** The paper counts at most four equilibria, and so at most one in the interior. But one
# equation is still unsolved. It is easiest to write $Y$ and $S$ in terms of $I$, and to put them into
# $\dot S = 0$.

# %%
(Y_of_I,) = sp.solve(dY / Y, Y)
S_of_I = sp.solve(sp.expand(dI / I + dY / (e * I)), S)[0].subs(Y, Y_of_I)
quintic = sp.Poly(sp.numer(sp.together(dS.subs(S, S_of_I))), I)
formulas({"Y^*": Y_of_I, r"\text{degree in } I": quintic.degree()}, model)

# %% [markdown]
# A quintic has room for several feasible roots. These values, which also meet (2), give it three.

# %%
three = model.scenario("three_states").model
table([[three.values, three.at_values(sp.And(*condition2))]], ["Our counterexample", "Meets (2)"])

# %% [markdown]
# Here is the quintic at those values, factored.

# %%
factored = sp.factor(three.at_values(quintic.as_expr()))
factored

# %% [markdown]
# Three roots give a positive $Y$, and states that can be checked by hand.
# In the first row, for instance, $D = 26/5$, the
# predators eat $aIY/D = 44$ prey, and $\dot I = 96 - 52 - 44 = 0$.

# %%
roots = [root for root in sp.real_roots(factored) if root > 0]
states = [
    {x: three.at_values(f).subs(I, root) for x, f in ((S, S_of_I), (I, I), (Y, Y_of_I))} for root in roots
]
states = [state for state in states if min(state.values()) > 0]
rates = [tuple(three.at_values(model.field).subs(state)) for state in states]
table(
    [[*state.values(), rate] for state, rate in zip(states, rates, strict=True)],
    ["$S$", "$I$", "$Y$", r"$(\dot S, \dot I, \dot Y)$"],
)

# %% [markdown]
# As a second route we ask the package, which finds all equilibria by its own elimination.

# %%
equilibria(three)

# %% [markdown]
# There are six, and two of them are stable.

# %%
claims.record(
    "unique-interior",
    "Sections 3.2 and 3.4",
    "There are at most four non-negative equilibria, so at most one in the interior.",
    refuted(
        rates.count((0, 0, 0)) == len(equilibria(three).interior) > 1,
        "exact",
        f"Substitution and elimination both give {len(states)} interior equilibria.",
    ),
    fails="""There can be three interior equilibria, two of them stable, from the roots of a quintic.
    Each $Y^*$ gives one $I^*$ and one $S^*$, as the paper shows, but (9b) can have several roots $Y^*$.
    In the paper's own sweeps there is never more than one.""",
)

# %% [markdown]
# ## Local stability
#
# ### Extinction and healthy prey
#
# At $E_0$ and $E_1$ the Jacobian is triangular, so its eigenvalues stand on the diagonal.

# %%
J = model.jacobian()
J0, J1 = J.subs(E0), J.subs(E1)
formulas({"J(E_0)": J0, "J(E_1)": J1})

# %% [markdown]
# The origin is always a saddle: a few healthy prey multiply.

# %%
printed = sp.Matrix([[R, alpha, 0], [0, -(d1 + alpha), 0], [0, 0, -d2]])
claims.record(
    "origin",
    "Section 3.2",
    "$E_0$ is a saddle, with one unstable and two stable directions.",
    all_of(identity(J0, printed), prove([J0[0, 0] > 0, J0[1, 1] < 0, J0[2, 2] < 0], **signs)),
    holds="""The eigenvalues are as printed. The stable directions are only loosely those of the $IY$ plane:
    recovery tilts one of them out of the octant (Exercise 3).""",
)

# %% [markdown]
# **When can the disease invade?** At $E_1$ the second eigenvalue is the growth rate of a rare infection. It
# is positive exactly when $\mathcal R_0 > 1$.

# %%
printed = sp.Matrix([[-R, alpha - (R / K + lam) * K, 0], [0, lam * K - (d1 + alpha), 0], [0, 0, -d2]])
claims.record(
    "axial",
    "Section 3.2",
    r"$E_1$ is stable if $\lambda < (d_1 + \alpha)/K$, and a saddle under (7).",
    all_of(
        identity(J1, printed),
        prove([J1[0, 0] < 0, J1[2, 2] < 0, sp.Equivalent(J1[1, 1] > 0, condition7)], **signs),
    ),
    holds=r"Two eigenvalues are negative, and the third has the sign of $\mathcal R_0 - 1$.",
)

# %% [markdown]
# ### The endemic state
#
# At $E_2$ the Jacobian splits into a block for the prey and one eigenvalue for the predator. Where a
# population is present and steady its growth per head is zero, so we may subtract that from its diagonal
# entry.

# %%
J2 = (J - sp.diag(dS / S, dI / I, 0)).subs(Y, 0).applyfunc(sp.simplify)
trace, determinant = sp.expand(J2[:2, :2].trace()), sp.factor(J2[:2, :2].det().subs(S, S_bar))
formulas(
    {r"\text{trace}": trace, r"\text{determinant}": determinant, r"\text{third eigenvalue}": J2[2, 2]}, model
)

# %% [markdown]
# Here $S = \bar S$ and $I = \bar I$. The block has a negative trace and a positive determinant, so only the
# predator can upset $E_2$. A rare predator leaves $\mathcal R_Y$ offspring in its life, and dies out if
#
# $$
# \mathcal R_Y = \frac{e a \bar I}{d_2 (1 + b \bar I)} < 1. \qquad (13)
# $$

# %%
condition13 = e * a * I < d2 * (1 + b * I)
printed14 = [
    -(R * S**2 / K + alpha * I) / S,
    lam * (d1 + R * (d1 + alpha) / (lam * K)) * I,
    e * a * I / (1 + b * I) - d2,
]
claims.record(
    "thm3.3",
    "Theorem 3.3",
    "Where $E_2$ exists, it is locally stable under (13).",
    argued(
        identity([trace, determinant, J2[2, 2], J2[2, 0], J2[2, 1]], [*printed14, 0, 0]),
        prove([trace < 0, determinant > 0], positive=[*parameters, S, I]),
        prove(J2[2, 2] < 0, condition13, **signs),
    ),
    holds="Equations (14a) to (14c) are right, and all three eigenvalues have negative real parts.",
)

# %% [markdown]
# ### Coexistence
#
# The same subtraction gives the Jacobian $(v_{ij})$ at $E_3$. We drop the stars.

# %%
V = (J - sp.diag(dS / S, dI / I, dY / Y)).applyfunc(lambda entry: sp.factor(sp.simplify(entry)))
formulas({f"v_{{{i + 1}{j + 1}}}": V[i, j] for i in range(3) for j in range(3) if V[i, j] != 0}, model)

# %% [markdown]
# These are the entries of the paper's (17). We name $L = -v_{11}$, as it does, and $Q = (1 + bI)^2(1 + cY)$.

# %%
L, Q = (R * S**2 + alpha * K * I) / (K * S), (1 + b * I) ** 2 * (1 + c * Y)
Q_other = (1 + b * I) * (1 + c * Y) ** 2
printed17 = [
    [-L, alpha - (R / K + lam) * S, 0],
    [lam * I, a * b * I * Y / Q, -a * I / Q_other],
    [0, e * a * Y / Q, -e * a * c * I * Y / Q_other],
]
claims.record(
    "eq17", "Equation (17)", "The Jacobian at $E_3$ has the entries $v_{ij}$.", identity(V, printed17)
)

# %% [markdown]
# The one positive diagonal entry is $v_{22}$. The more prey are sick, the busier the predators and the safer
# each sick animal, and this is what can drive a cycle. The eigenvalues are the roots of
# $z^3 + A_1 z^2 + A_2 z + A_3$.

# %%
v11, v12, v21, v22, v23, v32, v33 = sp.symbols("v11 v12 v21 v22 v23 v32 v33")
A1, A2, A3 = characteristic_coefficients(sp.Matrix([[v11, v12, 0], [v21, v22, v23], [0, v32, v33]]))
formulas({"A_1": A1, "A_2": A2, "A_3": A3})

# %% [markdown]
# By Routh and Hurwitz, $E_3$ is stable if $A_1$, $A_3$ and $\Delta = A_1 A_2 - A_3$ are positive. The paper
# writes these in three combinations, $p = v_{12}v_{21} - v_{11}v_{22}$, $q = v_{11} + v_{22}$ and
# $r = v_{22} + v_{33}$. If all three are negative, the signs of the entries do the rest.

# %%
p, q, r = sp.symbols("p q r")
combined = {p: v12 * v21 - v11 * v22, q: v11 + v22, r: v22 + v33}
hurwitz = [-q - v33, v33 * p + v11 * v23 * v32, q * (p - (q + v33) * v33) + v23 * v32 * r]
routh_hurwitz = argued(
    identity([A1, A3, A1 * A2 - A3], [each.subs(combined) for each in hurwitz]),
    prove([each > 0 for each in hurwitz], [p < 0, q < 0, r < 0, v11 < 0, v23 < 0, v32 > 0, v33 < 0]),
)
formulas(dict(zip(["A_1", "A_3", r"\Delta"], hurwitz, strict=True)))

# %% [markdown]
# Condition (16) makes $p$, $q$ and $r$ negative, with one bound for each:
#
# $$
# Y < \min\left\{ \frac{\lambda R S Q}{a b K L},\ \frac{L Q}{a b I},\ \frac{ec(1 + bI) - b}{bc} \right\}.
# \qquad (16)
# $$
#
# Each combination is a positive multiple of $Y$ minus its bound. In $p$ there is a further term,
# $-\lambda I(\lambda S - \alpha)$, which is negative where $\dot I = 0$.

# %%
bounds = [lam * R * S * Q / (a * b * K * L), L * Q / (a * b * I), (e * c * (1 + b * I) - b) / (b * c)]
factors = [a * b * I * L / Q, a * b * I / Q, a * b * c * I * Y / (Q * (1 + c * Y))]
excess = [factor * (Y - bound) for factor, bound in zip(factors, bounds, strict=True)]
derived = [V[0, 1] * V[1, 0] - V[0, 0] * V[1, 1], V[0, 0] + V[1, 1], V[1, 1] + V[2, 2]]
condition16, interior = [bound > Y for bound in bounds], [*parameters, S, I, Y]

claims.record(
    "thm3.5",
    "Theorem 3.5",
    "$E_3$ is locally stable under (16).",
    argued(
        identity(derived, [excess[0] - lam * I * (lam * S - alpha), *excess[1:]]),
        prove(lam * S > alpha, sp.Eq(sp.expand(dI / I), 0), positive=interior),
        prove([V[0, 0] < 0, V[1, 2] < 0, V[2, 1] > 0, V[2, 2] < 0], positive=interior),
        prove([factor > 0 for factor in factors], positive=interior),
        routh_hurwitz,
    ),
    holds="The three bounds give $A_1 > 0$, $A_3 > 0$ and $A_1 A_2 > A_3$.",
)

# %% [markdown]
# **Is (16) ever met?** We try it at the five stable interior states of the paper's figures, and at set (18)
# with stronger interference.

# %%
trials = {f"Figure {n}": model.scenario(f"fig{n}").model for n in (1, 4, 7, 9, 11)}
trials["(18) with $c = 2$"] = model.with_values({c: 2})
E3 = {name: equilibria(case).interior[0] for name, case in trials.items()}
table(
    [[name, *map(x.value, [Y, *bounds]), x.satisfies(condition16), x.stability] for name, x in E3.items()],
    ["Case", "$Y^*$", "Bound 1", "Bound 2", "Bound 3", "Meets (16)", "Stability"],
    digits=4,
)

# %% [markdown]
# It can be met, but in none of the paper's figures. The paper's discussion goes further than the theorem and
# calls the bound on $Y^*$ necessary. Figure 1 is a counterexample: its third bound is negative, since
# $ec(1 + bI^*) \approx 0.095$ is less than $b = 0.1$. We confirm its stability by exact signs and by
# integration.

# %%
first = E3["Figure 1"]
C1, C2, C3 = characteristic_coefficients(J)
stable = first.satisfies([C1 > 0, C3 > 0, C1 * C2 > C3])
reached = np.allclose(list(simulate(trials["Figure 1"]).final.values()), first.point)
claims.record(
    "thm3.5-only-if",
    "Section 3.4",
    "$E_3$ is locally stable only if $Y^*$ is below the bound of Theorem 3.5.",
    refuted(
        stable and reached and not first.satisfies(condition16),
        "exact",
        rf"At set (18), $ec(1 + bI^*) = {first.value(e * c * (1 + b * I)):.3f}$, "
        rf"yet $A_1 = {first.value(C1):.3f}$, "
        rf"$A_3 = {first.value(C3):.3f}$ and $\Delta = {first.value(C1 * C2 - C3):.3f}$ are positive.",
    ),
    fails=r"""The equilibrium of Figure 1 is stable and violates (16). The Routh–Hurwitz conditions on
    $A_1$, $A_3$ and $\Delta$ are the exact test; (16) is one way to meet them, as Theorem 3.5 says.""",
)

# %% [markdown]
# ## Global stability
#
# ### When the disease dies out
#
# Theorem 3.4 says that $E_1$ attracts every positive solution if $\mathcal R_0 \le 1$ and
#
# $$
# S < \alpha K/R. \qquad (15)
# $$
#
# The paper's Lyapunov function is $S - K - K\ln(S/K) + I + Y/e$. Its derivative is as printed, and is not
# positive where $S < K$ and (15) holds.

# %%
lyapunov = S - K - K * sp.log(S / K) + I + Y / e
bracket = (S - K) * (alpha * K - R * S) / (S * K) + lam * K - d1 - alpha
papers_steps = argued(
    identity(model.along(lyapunov), -R * (S - K) ** 2 / K + bracket * I - d2 * Y / e),
    prove(bracket < 0, [~condition7, S < K, alpha * K / R > S], positive=interior),
)
papers_steps

# %% [markdown]
# That leaves a gap. Condition (15) restricts the state, not the parameters, and a solution need not stay
# where it holds. Near $E_1$ it requires $\alpha \ge R$, which neither of the paper's sets meets.
#
# We close the gap by doing without (15). Let $N = S + I$ be all the prey, and take
#
# $$
# U = I + \frac{Y}{e} + \frac{\lambda}{2 d_1} \max(N - K, 0)^2.
# $$
#
# Below the carrying capacity, $S \le K - I$ leaves the disease too few hosts. Above it, the last term pays
# for the surplus. On both sides $\dot U \le -\lambda I^2 - d_2 Y/e$: we write the margin as terms of known
# sign.

# %%
N, eaten = S + I, a * I * Y / ((1 + b * I) * (1 + c * Y))
below, above = I + Y / e, I + Y / e + lam / (2 * d1) * (N - K) ** 2
ceiling, spare = -lam * I**2 - d2 * Y / e, (d1 + alpha - lam * K) * I
margin_below = [spare, lam * I * (K - N)]
margin_above = [spare, lam / d1 * R * S * (N - K) ** 2 / K, lam / d1 * eaten * (N - K)]
disease_dies = argued(
    identity(ceiling - model.along(below), sum(margin_below)),
    identity(ceiling - model.along(above), sum(margin_above)),
    *(prove(term >= 0, [~condition7, N <= K], **signs) for term in margin_below),
    *(prove(term >= 0, [~condition7, N >= K], **signs) for term in margin_above),
)
disease_dies

# %% [markdown]
# The machine has checked the inequality; the rest is textbook. Solutions are bounded, so by LaSalle's
# principle $I$ and $Y$ tend to zero. The prey then grow logistically to $K$, since they increase whenever
# they are rare. And as $U$ never rises, a start near $E_1$ stays near it.

# %%
claims.record(
    "thm3.4",
    "Theorem 3.4",
    "If $E_2$ does not exist and (15) holds, $E_1$ is globally stable.",
    argued(papers_steps, disease_dies),
    holds="""The conclusion is true. The paper's proof covers only solutions that keep $S$ below both $K$ and
    the bound (15); the function $U$ covers all.""",
)

# %% [markdown]
# Our proof did not use (15), so it gives a sharp theorem.

# %%
claims.record(
    "thm3.4-stronger",
    "Beyond Theorem 3.4",
    r"$E_1$ attracts every start with prey whenever $\mathcal R_0 \le 1$, without (15).",
    disease_dies,
    holds=r"$U$ decreases everywhere, also at $\mathcal R_0 = 1$. Above that value $E_1$ is a saddle.",
)

# %% [markdown]
# ### When the disease stays and the predator goes
#
# Theorem 3.2 says that with no predator $E_2$ attracts every positive solution. The paper rules out cycles by
# Dulac's criterion: divided by $SI$, the field has a negative divergence.

# %%
divergence = sp.expand(sp.diff(dS / (S * I), S) + sp.diff(dI.subs(Y, 0) / (S * I), I))
dulac = argued(identity(divergence, -R / (K * I) - alpha / S**2), prove(divergence < 0, positive=interior))
divergence

# %% [markdown]
# To conclude, one must also know that solutions are bounded and do not drift to the boundary. A Lyapunov
# function settles this, and settles the system with the predator too.
#
# Write $\dot S = g(S) - h(S)\,I$. The prey are steady on the curve $I = P(S) = g/h$, and $h$ changes sign at
# $S_0$.

# %%
g, h = dS.subs(I, 0), -sp.diff(dS, I)
(S_low,) = sp.solve(h, S)
S0 = sp.Symbol("S_0")
P = R / (R + lam * K) * S * (K - S) / (S - S0)
formulas({"g": g, "h": h, "S_0": S_low, "P": P}, model)

# %% [markdown]
# Under (7), $S_0 < \bar S < K$. While $S \le S_0$ the susceptible prey grow at least logistically, so every
# solution passes $S_0$ and never returns. Beyond $S_0$ the curve $P$ falls, and it passes through $E_2$.

# %%
falling = argued(
    identity([g - h * I, g / h, (g / h).subs(S, S_bar)], [dS, P.subs(S0, S_low), I_bar]),
    prove([S_low < S_bar, S_bar < K], condition7, **signs),
    prove(sp.factor(P.diff(S)) < 0, [S0 < K, S0 < S], positive=[*interior, S0]),
)
falling

# %% [markdown]
# In the region $S > S_0$ take
#
# $$
# H = \int_{\bar S}^{S} \frac{\lambda (s - \bar S)}{h(s)}\,ds + I - \bar I - \bar I \ln\frac{I}{\bar I} +
# \frac{1 + b \bar I}{e}\,Y.
# $$
#
# It is zero at $E_2$, positive elsewhere, and infinite at $S = S_0$ and $I = 0$. The weight on $Y$ is chosen
# so that the handling time cancels, which leaves
#
# $$
# \dot H = \lambda (S - \bar S)\,(P(S) - \bar I) +
# Y \left( \frac{a \bar I}{1 + cY} - \frac{d_2 (1 + b \bar I)}{e} \right).
# $$
#
# The first term is negative unless $S = \bar S$, because $P$ falls. On the plane $Y = 0$ that is all we need.

# %%
Ib = sp.Symbol("Ibar")
H_rate = lam * (S - S_bar) / h * dS + (1 - Ib / I) * dI + (1 + b * Ib) / e * dY
predator_term = Y * (a * Ib / (1 + c * Y) - d2 * (1 + b * Ib) / e)
H_splits = identity(H_rate, lam * (S - S_bar) * (g / h - Ib) + predator_term)
claims.record(
    "thm3.2",
    "Theorem 3.2",
    "With no predator, $E_2$ is globally stable in the positive quadrant wherever it exists.",
    argued(dulac, falling, H_splits),
    holds="""The Dulac function is right and excludes cycles. The function $H$, with LaSalle's principle,
    supplies the step from there to convergence.""",
)

# %% [markdown]
# The second term of $\dot H$ is negative for all $Y > 0$ as soon as $\mathcal R_Y \le 1$. Then $\dot H = 0$
# only where $S = \bar S$ and $Y = 0$, and the only solution that stays there is $E_2$.

# %%
starves = (e * a * I <= d2 * (1 + b * I)).subs(I, Ib)
predator_dies = argued(falling, H_splits, prove(predator_term < 0, starves, positive=[*interior, Ib]))
claims.record(
    "thm3.3-stronger",
    "Beyond Theorem 3.3",
    r"$E_2$ attracts every positive solution whenever $\mathcal R_0 > 1$ and $\mathcal R_Y \le 1$.",
    predator_dies,
    holds=r"""The machine checks the sign of $\dot H$, and LaSalle's principle does the rest. A predator that
    cannot invade when rare cannot persist from any start.""",
)

# %% [markdown]
# **When can all three coexist?** We have just seen that it takes $\mathcal R_Y > 1$, and that is also enough.
# Walk down the curve $I = P(S)$ from $E_2$, with $Y$ set so that the predator is steady. At first $Y > 0$ and
# $S = \bar S$, so the sick decline. Further down $Y$ reaches zero with $S > \bar S$, so they increase.
# Somewhere between lies an equilibrium.

# %%
growth = sp.expand(dI / I)
claims.record(
    "interior-exists",
    "Beyond Section 3.2",
    r"An interior equilibrium exists exactly when $\mathcal R_0 > 1$ and $\mathcal R_Y > 1$.",
    argued(
        disease_dies,
        predator_dies,
        prove(sp.Equivalent(Y_of_I > 0, J2[2, 2] > 0), positive=interior),
        prove(sp.factor(growth.subs(S, S_bar)) < 0, positive=interior),
        prove(growth.subs(Y, 0) > 0, S_bar < S, positive=interior),
    ),
    holds="The machine checks the signs at both ends; the intermediate value theorem gives the equilibrium.",
)

# %% [markdown]
# ## Reading the parameter list
#
# Before simulating we must repair the lists (18) and (19). Our copy keeps the order of the ten values, of the
# eight Latin names, and of $\lambda$ before $\alpha$, but not where the two Greek names stand among the rest.

# %%
latin = [R, K, a, b, c, d1, e, d2]
printed_lists = {"(18)": "3 100 2 1 2 0.1 0.2 2 0.4 1", "(19)": "3 100 2 1 3 0.1 0.2 2 0.4 1"}
readings = [
    (*latin[:i], lam, *latin[i : j - 1], alpha, *latin[j - 1 :]) for i, j in combinations(range(10), 2)
]
len(readings)

# %% [markdown]
# The paper's two tables can choose among them. Each has five rows: a range of $\lambda$ and a behaviour. We
# test a row at one value inside it, that of the paper's figure where there is one. The test is exact: which
# equilibrium is stable? For a cycle, none may be.

# %%
HEALTHY, ENDEMIC, STEADY, CYCLE = "healthy prey", "no predator", "steady coexistence", "cycle"
printed_rows = [HEALTHY, STEADY, CYCLE, STEADY, ENDEMIC]
printed_ends = {"(18)": ["0.03", "0.11", "1.26", "3"], "(19)": ["0.03", "0.08", "2.37", "4.9"]}
inside = {"(18)": ["0.02", "0.1", "0.5", "2", "3.5"], "(19)": ["0.02", "0.07", "1", "2.5", "5.5"]}


def behaviour(found: Any) -> str:
    """Name the stable states among some equilibria. With none, we expect a cycle."""
    names = {1: HEALTHY, 2: ENDEMIC, 3: STEADY}
    return " or ".join(names[len(state.face)] for state in found.stable) or CYCLE


def fits(reading: tuple[sp.Symbol, ...], name: str, value: str, row: str) -> bool:
    """Tell whether a reading of a list behaves as a row of its table says, at that infection rate."""
    values = dict(zip(reading, printed_lists[name].split(), strict=True)) | {lam: value}
    return behaviour(equilibria(model.with_values(values))) == row


# %% [markdown]
# A reading drops out at the first row that it gets wrong.

# %%
left, sieve = readings, []
for name in sets:
    for value, row in zip(inside[name], printed_rows, strict=True):
        left = [reading for reading in left if fits(reading, name, value, row)]
        sieve.append([name, value, row, len(left)])
table(sieve, ["Set", r"$\lambda$", "The table says", "Readings left"])

# %% [markdown]
# One is left, and it is the one in the model file.

# %%
ours = all(
    [case.at_values(symbol) for symbol in reading] == list(map(sp.Rational, printed_lists[name].split()))
    for reading in left
    for name, case in sets.items()
)
claims.record(
    "reading",
    "Beyond lists (18) and (19)",
    "Our reading of the two lists is the only one of the 45 that fits both tables.",
    observed(len(left) == 1 and ours, "exact", f"Left: {'; '.join(f'${sp.latex(x)}$' for x in left)}."),
)

# %% [markdown]
# ## The paper's figures and tables
#
# Each figure is rebuilt from its caption, which gives the parameters and the outcome. The starts and horizons
# are ours. Panel (a) is the phase portrait, and panel (b) the time series from the first start.
#
# An outcome is not judged by eye. We follow each start until it is caught by a stable equilibrium, or by a
# cycle whose Floquet multipliers show it to be stable. Where one of the global theorems above applies, it
# decides.


# %% tags=["hide-input"]
def draw(number: int, caption: str, log: bool = False, azimuth: float = -56) -> None:
    """Draw a figure of the paper from its scenario."""
    scenario = model.scenario(f"fig{number}")
    runs = [simulate(scenario.model, start, scenario.until, points=6001) for start in scenario.starts]
    cycle = fate(scenario.model, scenario.start).cycle
    portrait = plots.phase_portrait(runs, equilibria(scenario.model), cycles=cycle, view=(22, azimuth))
    caption += " (a) Phase portrait. (b) Time series" + (" from the first start." if runs[1:] else ".")
    plots.figure(f"fig{number:02}", caption, portrait, plots.time_series(runs[0], log=log))


def outcome(number: int, expected: str) -> Check:
    """Check that the starts of a figure's scenario end as its caption says."""
    scenario = model.scenario(f"fig{number}")
    found = equilibria(scenario.model)
    if expected in (HEALTHY, ENDEMIC):
        states = "; ".join(f"({', '.join(f'{x:.4g}' for x in state.point)})" for state in found.stable)
        detail = (
            f"Stable: {states or 'no equilibrium'}. By the sharpened theorems, local stability is global."
        )
        return observed(behaviour(found) == expected, "exact", detail)
    checks = []
    for end in (fate(scenario.model, start) for start in scenario.starts):
        if end.cycle:
            right, detail = (
                expected == CYCLE and end.cycle.stable,
                f"a cycle of period {end.cycle.period:.4g}",
            )
        elif end.kind == "equilibrium":
            right, detail = expected == STEADY, f"({', '.join(f'{x:.4g}' for x in end.state.values())})"
        else:
            right, detail = False, "no attractor that we can name"
        right = right and len(end.face) == 3 and behaviour(found) == expected
        checks.append(observed(right, "numerical", f"The solution tends to {detail}."))
    return all_of(*checks)


def attractors(case: Model) -> tuple[str, ...]:
    """Return the distinct fates of 27 starts, in which each population is 0.01, 1 or 100."""
    return basins(case, dict.fromkeys("SIY", [0.01, 1, 100]), turns=5000, progress=False).legend


ALL_STEADY, ALL_CYCLE = ("equilibrium: S, I, Y",), ("cycle: S, I, Y",)

# %% [markdown]
# ### Figures 1 and 2: the two sets
#
# The caption of Figure 1 calls its equilibrium globally stable, while the paper's discussion leaves the proof
# open. We too have only evidence: 27 more starts, in which each population is 0.01, 1 or 100.

# %%
draw(1, "Set (18): the three populations settle at an interior equilibrium.")
everywhere = observed(
    attractors(sets["(18)"]) == ALL_STEADY, "numerical", "The 27 other starts were followed too."
)
claims.record(
    "fig1",
    "Figure 1",
    "Set (18) has a globally stable interior point.",
    all_of(outcome(1, STEADY), everywhere),
)

# %% [markdown]
# A predator with a higher attack rate turns the steady state into a cycle.

# %%
draw(2, "Set (19): solutions from inside and outside wind onto one limit cycle.")
claims.record("fig2", "Figure 2", "Set (19) has a stable limit cycle in the interior.", outcome(2, CYCLE))

# %% [markdown]
# ### Table 1: the infection rate in set (18)
#
# The paper lists ranges of $\lambda$ from its simulations. We can find their ends exactly, as the roots of
# polynomials, and none can be missed. We search up to $\lambda = 1000$, and show further on that nothing
# changes beyond.

# %%
points = {(name, x): bifurcations(case, x, 0, 1000) for name, case in sets.items() for x in (lam, alpha)}
points["(18)", lam]

# %% [markdown]
# At the three branch points the disease enters, the predator enters, and the predator leaves. Between the two
# Hopf points no equilibrium is stable. To see what attracts there, we follow the cycle born at the first.

# %%
cycles = {
    (name, x): follow_cycles(sets[name], x, found.of_kind("hopf")[0], "0.001", 10)
    for (name, x), found in points.items()
    if found.of_kind("hopf")
}
cycles["(18)", lam]

# %% [markdown]
# It stays stable, with no fold or period doubling, until it shrinks into the second. Here is the table, with
# the printed rows beside the computed ones.


# %% tags=["hide-input"]
def printed_row(name: str, regime: Any) -> int | None:
    """Return the index of the printed row whose test value lies in a regime."""
    return next((k for k, value in enumerate(inside[name]) if regime.low < float(value) < regime.high), None)


def side_by_side(name: str) -> Any:
    """Return the computed regimes in the infection rate beside the printed ones."""
    ends, rows = ["0", *printed_ends[name], "∞"], []
    for regime in regimes(sets[name], lam, 0, 1000):
        k = printed_row(name, regime)
        paper = [None, "not listed"] if k is None else [f"{ends[k]} to {ends[k + 1]}", printed_rows[k]]
        rows.append(
            [regime.low, regime.high if regime.high < 1000 else "∞", behaviour(regime.equilibria), *paper]
        )
    return table(rows, [r"$\lambda$ from", "to", "Computed", "Printed range", "Printed"], digits=7)


def cycle_fills(key: tuple[str, sp.Symbol], low: float, high: float) -> Check:
    """Check that the cycles followed from a Hopf point are stable and span a range."""
    family = cycles[key]
    spans = np.allclose(sorted(family.limits), [low, high], rtol=0, atol=0.002)
    steady = all(family.stable[1:-1]) and not family.points
    return observed(spans and steady, "numerical", "The cycle was followed across its range.")


def row_by_row(name: str) -> Check:
    """Check the behaviour and both ends of each printed row."""
    ends, checks = [None, *printed_ends[name], None], []
    for regime in regimes(sets[name], lam, 0, 1000):
        if (k := printed_row(name, regime)) is None:
            continue
        right = behaviour(regime.equilibria) == printed_rows[k]
        checks.append(observed(right, "exact", "The rows' stable states were compared."))
        checks += [agrees(x, text) for x, text in ((regime.low, ends[k]), (regime.high, ends[k + 1])) if text]
        if right and printed_rows[k] == CYCLE:
            checks.append(cycle_fills((name, lam), regime.low, regime.high))
    return all_of(*checks)


side_by_side("(18)")

# %% [markdown]
# The second computed regime is not in the paper. It is so narrow that both its ends round to 0.03, so it does
# not contradict a table printed to two decimals. We return to it below.

# %%
claims.record(
    "table1",
    "Table 1",
    r"In set (18) the behaviour changes as listed, at $\lambda$ = 0.03, 0.11, 1.26 and 3.",
    row_by_row("(18)"),
    holds="""Every row is right, and every end agrees to the digits printed. A narrow predator-free regime
    is hidden in the rounding of the first end.""",
)

# %% [markdown]
# ### Figures 3 to 6: the rows of Table 1
#
# With $\mathcal R_0 < 1$ the disease dies out, and the predator follows it.

# %%
draw(3, r"Set (18) with $\lambda = 0.02$: only healthy prey remain.")
claims.record(
    "fig3", "Figure 3", r"Set (18) with $\lambda = 0.02$ tends to $(100, 0, 0)$.", outcome(3, HEALTHY)
)

# %% [markdown]
# A mild disease feeds the predator and leaves most of the prey healthy.

# %%
draw(4, r"Set (18) with $\lambda = 0.1$: damped oscillations towards coexistence.", azimuth=-125)
claims.record(
    "fig4", "Figure 4", r"Set (18) with $\lambda = 0.1$ tends to a stable point.", outcome(4, STEADY)
)

# %% [markdown]
# A more contagious one comes in repeated outbreaks.

# %%
draw(5, r"Set (18) with $\lambda = 0.5$: a limit cycle of outbreaks.")
claims.record("fig5", "Figure 5", r"Set (18) with $\lambda = 0.5$ tends to a limit cycle.", outcome(5, CYCLE))

# %% [markdown]
# A very contagious one keeps the prey so scarce that the predator starves.

# %%
draw(6, r"Set (18) with $\lambda = 3.5$: the predator dies out and the disease stays.")
claims.record("fig6", "Figure 6", r"Set (18) with $\lambda = 3.5$ tends to $E_2$.", outcome(6, ENDEMIC))

# %% [markdown]
# ### Table 2: the infection rate in set (19)
#
# The regimes come in the same order, and the cycle takes a wider range.

# %%
side_by_side("(19)")

# %% [markdown]
# One end differs in its last digit. Just past a Hopf point oscillations die so slowly that a simulation still
# looks periodic, which would explain it.

# %%
upper = points["(19)", lam].of_kind("hopf")[-1]
claims.record(
    "table2",
    "Table 2",
    r"In set (19) the behaviour changes as listed, at $\lambda$ = 0.03, 0.08, 2.37 and 4.9.",
    row_by_row("(19)"),
    approximate=rf"""Each behaviour is right, but the cycle ends at $\lambda = {upper.value:.4f}$. The
    other ends agree to the digits printed. A narrow predator-free regime is again hidden at the first.""",
)

# %% [markdown]
# ### Figures 7 to 10: the rows of Table 2
#
# Just below the first Hopf point the spiral is slow. The sick and the predators are few, so the time series
# has a logarithmic axis.

# %%
draw(7, r"Set (19) with $\lambda = 0.07$: a slow spiral towards coexistence.", log=True, azimuth=-140)
claims.record(
    "fig7", "Figure 7", r"Set (19) with $\lambda = 0.07$ tends to a stable point.", outcome(7, STEADY)
)

# %% [markdown]
# In the middle of the cycle's range the infection almost vanishes between outbreaks.

# %%
draw(8, r"Set (19) with $\lambda = 1$: a large limit cycle.")
claims.record("fig8", "Figure 8", r"Set (19) with $\lambda = 1$ tends to a limit cycle.", outcome(8, CYCLE))

# %% [markdown]
# Past the second Hopf point coexistence is steady again, with far fewer prey.

# %%
draw(9, r"Set (19) with $\lambda = 2.5$: damped oscillations towards coexistence.")
claims.record(
    "fig9", "Figure 9", r"Set (19) with $\lambda = 2.5$ tends to an interior point.", outcome(9, STEADY)
)

# %% [markdown]
# And in the end this predator starves too.

# %%
draw(10, r"Set (19) with $\lambda = 5.5$: the predator dies out and the disease stays.")
claims.record("fig10", "Figure 10", r"Set (19) with $\lambda = 5.5$ tends to $E_2$.", outcome(10, ENDEMIC))

# %% [markdown]
# ### Figure 11 and the recovery rate
#
# The paper varies $\alpha$ between 0 and 2.66 in both sets. Here are the exact regimes, over a far wider
# range.

# %%
by_alpha = {name: regimes(case, alpha, 0, 1000) for name, case in sets.items()}
table(
    [[name, x.low, x.high, behaviour(x.equilibria)] for name in sets for x in by_alpha[name]],
    ["Set", r"$\alpha$ from", "to", "Computed"],
    digits=7,
)

# %% [markdown]
# Nothing happens at 2.66, so we take it as the end of the range explored. In set (18) the interior point is
# stable throughout. For the claim that it is globally stable we try the 27 starts at four values.

# %%
calm = by_alpha["(18)"][0]
tried = [attractors(sets["(18)"].with_values({alpha: value})) for value in ("0.01", "0.5", "1.5", "2.65")]
claims.record(
    "alpha-case1",
    "After Table 1",
    r"Set (18) has a globally stable interior point for $0 < \alpha < 2.66$.",
    all_of(
        observed(
            behaviour(calm.equilibria) == STEADY and calm.high > 2.66, "exact", "Local stability is exact."
        ),
        observed(set(tried) == {ALL_STEADY}, "numerical", "Global stability rests on 108 runs."),
    ),
    holds=rf"The point is stable up to $\alpha = {calm.high:.2f}$, and every start that we tried reaches it.",
)

# %% [markdown]
# In set (19) faster recovery ends the cycle, a little earlier than the paper reports.

# %%
cycling, settled = by_alpha["(19)"][:2]
order = [behaviour(cycling.equilibria), behaviour(settled.equilibria)]
decay = -equilibria(sets["(19)"].with_values({alpha: "2.15"})).interior[0].eigenvalues[0].real
claims.record(
    "alpha-case2",
    "After Table 2",
    r"Set (19) is periodic for $0 < \alpha < 2.15$, and has a stable interior point from there to 2.66.",
    all_of(
        observed(order == [CYCLE, STEADY] and settled.high > 2.66, "exact", "The regimes were compared."),
        cycle_fills(("(19)", alpha), 0, cycling.high),
        agrees(cycling.high, "2.15"),
    ),
    approximate=rf"""The cycle ends at $\alpha = {cycling.high:.4f}$. Even at 2.15 an oscillation takes
    {np.log(2) / decay:.0f} time units to halve, so a short run there looks periodic.""",
)

# %% [markdown]
# Figure 11 shows how slow that decay still is at $\alpha = 2.25$.

# %%
draw(11, r"Set (19) with $\alpha = 2.25$: the oscillations die out slowly.")
claims.record(
    "fig11", "Figure 11", r"Set (19) with $\alpha = 2.25$ tends to a stable point.", outcome(11, STEADY)
)

# %% [markdown]
# ## Beyond the paper
#
# ### The infection rate
#
# Each table becomes a bifurcation diagram. The shaded band spans the least and greatest values on the cycle.


# %% tags=["hide-input"]
def diagram(name: str, x: sp.Symbol, span: tuple[str, str], variable: str, ends: list[str], log: str) -> Any:
    """Return the bifurcation diagram of a set, with the paper's boundaries."""
    return plots.bifurcation_diagram(
        sets[name],
        x.name,
        branches(sets[name], x, *span, log=x.name in log.split()),
        bifurcations(sets[name], x, *span),
        variable=variable,
        cycles=cycles.get((name, x)),
        boundaries=map(float, ends),
        log=log or False,
        title=f"set {name}",
    )


plots.figure(
    "bifurcations_lambda",
    r"Infected prey (a, b) and predators (c, d) against $\lambda$, with the boundaries of Tables 1 and 2.",
    *(diagram(name, lam, ("0.02", "8"), x, printed_ends[name], "lambda") for x in "IY" for name in sets),
    columns=2,
)

# %% [markdown]
# The predator does best with a disease of middling strength. A weak disease makes few prey sick. A strong one
# holds the healthy prey down at $\bar S = (d_1 + \alpha)/\lambda$, where they bear few young to fall sick. So
# the food supply $\bar I$ rises and falls with $\lambda$, and $\mathcal R_Y = 1$ is a quadratic.

# %%
invasion = sp.numer(sp.together(J2[2, 2].subs(I, I_bar)))
others = {name: {x: case.at_values(x) for x in parameters if x != lam} for name, case in sets.items()}
quadratics = {name: sp.Poly(invasion.subs(others[name]), lam).monic().clear_denoms()[1] for name in sets}
window = {name: [float(root) for root in each.real_roots()] for name, each in quadratics.items()}
table(
    [[name, f"${sp.latex(each.as_expr())}$", *window[name]] for name, each in quadratics.items()],
    ["Set", "Quadratic", "Predator enters", "Predator leaves"],
    digits=7,
)

# %% [markdown]
# These are the branch points found above, now by a second route. The predator enters after the disease does,
# and it must: at $\mathcal R_0 = 1$ there is nothing to eat. That is the regime which the tables pass over.

# %%
narrow = [behaviour(equilibria(case.with_values({lam: "0.0302"}))) for case in sets.values()]
claims.record(
    "narrow-regime",
    "Beyond Tables 1 and 2",
    r"Just above $\lambda = 0.03$ both sets have a regime with disease and no predator.",
    observed(narrow == [ENDEMIC] * 2, "exact", r"Checked at $\lambda = 0.0302$."),
    holds=f"It ends at {window['(18)'][0]:.6f} in set (18), and at {window['(19)'][0]:.6f} in set (19).",
)

# %% [markdown]
# The paper concludes that a high infection rate wipes out the predator. This is so for all parameters,
# because $\bar I$ is less than $R(d_1 + \alpha)/(\lambda d_1)$, which tends to zero.

# %%
food = R * (d1 + alpha) / (lam * d1)
(enough,) = sp.solve(food - d2 / (e * a), lam)
limits = " and ".join(f"{float(case.at_values(enough)):g}" for case in sets.values())
claims.record(
    "predator-extinction",
    "Section 3.4",
    "A high enough infection rate drives the predator extinct.",
    argued(
        prove(I_bar < food, **signs),
        prove(condition13, d2 / (e * a) > I, **signs),
        identity(sp.limit(food, lam, sp.oo), 0),
    ),
    holds=rf"""Condition (13) holds once $\lambda \ge {sp.latex(enough)}$, which is {limits} in the two sets.
    By the sharpened Theorems 3.3 and 3.4 the predator then dies out from every start.""",
)

# %% [markdown]
# ### The recovery rate
#
# Recovery returns the sick to the breeding class. It damps the outbreaks of set (19), and in both sets it
# first raises the number of predators. Only very fast recovery starves them, and then clears the disease.

# %% tags=["hide-input"]
alpha_ends = {"(18)": ["2.66"], "(19)": ["2.15", "2.66"]}
plots.figure(
    "bifurcations_alpha",
    r"""Infected prey against $\alpha$ near the paper's range (a, b), and predators over the whole range
    in which the disease persists (c, d).""",
    *(diagram(name, alpha, ("0.001", "3"), "I", alpha_ends[name], "") for name in sets),
    *(diagram(name, alpha, ("0.1", "300"), "Y", alpha_ends[name], "alpha") for name in sets),
    columns=2,
)

# %% [markdown]
# This bears out the paper's last conclusion, for the sets that it studies.

# %%
crossings = [hopf.direction for name in sets for hopf in points[name, alpha].of_kind("hopf")]
claims.record(
    "recovery-stabilises",
    "Section 3.4",
    "The recovery rate has a stabilising effect.",
    observed(set(crossings) == {-1}, "exact", rf"Hopf points in $\alpha$ in the two sets: {len(crossings)}."),
    holds=r"In sets (18) and (19), raising $\alpha$ can end a cycle and never starts one.",
)

# %% [markdown]
# ### The Hopf points
#
# At each Hopf point the normal form predicts the period of the new cycle, the side on which it lies, and, by
# the sign of the coefficient $l_1$, its stability. We test each prediction against a small cycle found by
# shooting.

# %%
hopfs = [(name, x, hopf) for (name, x), found in points.items() for hopf in found.of_kind("hopf")]
tests = [confirm_hopf(sets[name], x, hopf) for name, x, hopf in hopfs]
table(
    [
        [name, {x: hopf.value}, hopf.l1, test.predicted_period, test.found_period, test.confirmed]
        for (name, x, hopf), test in zip(hopfs, tests, strict=True)
    ],
    ["Set", "Hopf point", "$l_1$", "Period predicted", "Period found", "Confirmed"],
    digits=5,
)

# %% [markdown]
# Every $l_1$ is negative, so the cycles are born small and stable. The populations begin to oscillate gently,
# and stop again at the same value when the change is undone.
#
# ### Infection and recovery together
#
# The colours below are the fates of one start. The curves are computed apart from them, by algebra.

# %% tags=["hide-input"]
grid = {"lambda": np.geomspace(0.015, 12, 48), "alpha": np.linspace(0.02, 5, 30)}
maps = [
    plots.regime_map(
        case,
        regime_map(case, grid, turns=4000, progress=False),
        bifurcation_curves(case, (lam, "0.015", 12), (alpha, 0, 5), log=(True, False), slices=7),
        log="lambda",
        marks={name: (case.values["lambda"], case.values["alpha"])},
        title=f"set {name}",
    )
    for name, case in sets.items()
]
plots.figure("regimes", r"The long-run behaviour in the plane of $\lambda$ and $\alpha$.", *maps)

# %% [markdown]
# Each table is the horizontal line through a star, and each range of $\alpha$ the vertical one. The cycles
# fill a region that narrows as recovery quickens; in set (18) it closes, so that fast recovery prevents
# outbreaks at every infection rate. The dashed curve on the left is really two, with the narrow regime
# between them.
#
# ### Can attractors coexist?
#
# A table with one behaviour a row presumes that the start does not matter. Where the predator dies out we
# have proved that. Elsewhere we search, with the 27 starts at each of ten infection rates.

# %%
values = ["0.04", "0.06", "0.1", "0.15", "0.3", "0.6", "1", "1.5", "2.2", "2.8"]
survey = {name: [attractors(case.with_values({lam: x})) for x in values] for name, case in sets.items()}
single = all(found in (ALL_STEADY, ALL_CYCLE) for each in survey.values() for found in each)
unique = all(len(x.equilibria.interior) <= 1 for name, by in points for x in regimes(sets[name], by, 0, 1000))
claims.record(
    "two-patterns",
    "Section 3.4",
    "In the two sets, interior solutions tend either to a stable point or to a stable cycle.",
    observed(
        single and unique, "numerical", f"{27 * 2 * len(values)} runs, and an exact count of equilibria."
    ),
    holds="We found one attractor at each value. No sweep has more than one interior equilibrium.",
)

# %% [markdown]
# Elsewhere the start does matter. Take set (19) with prey that breed ten times as fast, and predators that
# hinder each other more: $R = 30$ and $c = 0.5$. The branch of interior equilibria now folds twice.

# %%
fast = model.scenario("fast_prey")
span = (lam, "0.055", "0.07")
folds = bifurcations(fast.model, *span)
folds

# %% [markdown]
# Between the folds there are three interior equilibria, and the outer two are stable.

# %% tags=["hide-input"]
resting = equilibria(fast.model).interior
assert [state.stability for state in resting] == ["stable", "unstable", "stable"]
plane = {"I": np.linspace(0.5, 35, 64), "Y": np.linspace(0.5, 25, 64)}
plots.figure(
    "hysteresis",
    r"""Set (19) with $R = 30$ and $c = 0.5$. (a) The sick against $\lambda$. (b) The fates of starts
    with $S = 90$ at $\lambda = 0.0625$, and the interior equilibria projected onto that plane.""",
    plots.bifurcation_diagram(fast.model, "lambda", branches(fast.model, *span), folds, variable="I"),
    plots.basin_map(fast.model, basins(fast.model, plane, {"S": 90}, progress=False), resting),
)

# %% [markdown]
# While the sick are few, the predators keep them few. Once they are many, the predators are sated and hinder
# each other, and the disease stays common. If $\lambda$ creeps past the right fold the infection jumps, and
# it falls back only when $\lambda$ drops below the left one.
#
# Our counterexample to uniqueness has two stable equilibria too. Its basins lie in bands, since a large
# disturbance swings round both states before it settles. More sick animals at the start can mean fewer in the
# end.

# %% tags=["hide-input"]
pair = model.scenario("three_states")
runs = [simulate(three, start, pair.until) for start in pair.starts]
plane = {"I": np.linspace(0.5, 8, 96), "Y": np.linspace(0.1, 2, 64)}
plots.figure(
    "basins",
    """The counterexample to uniqueness. (a) The fates of starts with $S = 45$, and the interior equilibria
    projected onto that plane. (b) Two runs from that plane.""",
    plots.basin_map(three, basins(three, plane, {"S": 45}, progress=False), equilibria(three).interior),
    plots.time_series(runs, "I"),
)

# %% [markdown]
# ## Try it yourself
#
# In JupyterLab these sliders redraw the solution. Raise $a$ from 2 to 3 to pass from Figure 1 to Figure 2.

# %%
sliders(model, {"lambda": (0.02, 6), "alpha": (0.1, 5), "a": (1, 5), "c": (0.05, 1)}, model.start, 40)

# %% [markdown]
# ## Verdicts
#
# Each verdict below was computed above. Those marked `numerical` rest on integration, and are evidence rather
# than proof. Rows that begin with "Beyond" are our own statements.

# %%
claims.save()

# %% [markdown]
# ### The inputs that we chose
#
# The paper gives no start and no horizon. These are ours, as are the parameters of the two examples with
# three interior equilibria, the grids of the maps, and the reading of the lists (18) and (19).

# %% tags=["hide-input"]
chosen = [x for x in map(model.scenario, model.scenarios) if "start" in x.ours]
table(
    [[f"`{x.name}`", [tuple(start.values()) for start in x.starts], x.until] for x in chosen],
    ["Scenario", "Starts $(S, I, Y)$", "Horizon"],
)

# %% [markdown]
# ## Exercises
#
# **1.** A manager cannot change the disease of set (18), but can treat sick animals, or reduce the habitat.
# What recovery rate clears the disease? What carrying capacity?
#
# <details><summary>Solution</summary>
#
# The disease dies out when $\lambda K \le d_1 + \alpha$. As $\mathcal R_0 = 200/3$, that takes
# $\alpha \ge 198$ or $K \le 3/2$. Either would also lose the predator.
#
# </details>
#
# **2.** How many sick prey does a rare predator of set (18) need? Below what attack rate is no number enough?
#
# <details><summary>Solution</summary>
#
# It grows if $eaI/(1 + bI) > d_2$, that is, if $I > d_2/(ea - bd_2) = 10/7$. A predator can eat at most $a/b$
# prey per unit time, so for $a \le bd_2/e = 1/4$ it starves amid any plenty.
#
# </details>
#
# **3.** Find the eigenvector of $J(E_0)$ for the eigenvalue $-(d_1 + \alpha)$. Does a population of only sick
# prey die out?
#
# <details><summary>Solution</summary>
#
# It is $(-\alpha,\ R + d_1 + \alpha,\ 0)$, which points out of the octant. The population does not die out:
# some animals recover, since $\dot S = \alpha I > 0$, and they breed.
#
# </details>
#
# **4.** Use `bifurcations` to find how much interference among predators stops the cycle of set (19). Which
# entry of the Jacobian explains the effect?
#
# <details><summary>Solution</summary>
#
# `bifurcations(sets["(19)"], "c", 0, 10)` gives one Hopf point, at $c \approx 0.269$, with stability above
# it. Interference is the source of $v_{33} < 0$, the predator's self-limitation, and it also shrinks
# $v_{22}$.
#
# </details>
#
# The notebook checks these solutions.

# %% tags=["hide-input"]
direction = sp.Matrix([-alpha, R + d1 + alpha, 0])
(hopf,) = bifurcations(sets["(19)"], c, 0, 10).of_kind("hopf")
answers = [*(sp.solve(J1[1, 1], x)[0] for x in (alpha, K)), lam * K / (d1 + alpha), I_star.subs(Y, 0)]
answers.append(sp.solve(sp.limit(J2[2, 2], I, sp.oo), a)[0])
solutions = all_of(
    identity(
        model.at_values(sp.Matrix(answers)), [sp.Rational(x) for x in ["198", "3/2", "200/3", "10/7", "1/4"]]
    ),
    identity(J0 * direction, -(d1 + alpha) * direction),
    agrees(hopf.value, "0.269"),
)
assert solutions and hopf.direction == -1, solutions.detail
