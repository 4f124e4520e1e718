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
# # Prey infected from an external source
#
# R. K. Naji, B. N. Abood and A. A. M. Rasheed, *A study of a prey-predator system with disease in prey*,
# accepted in 2015. Our copy names no journal. It has lost its images, and two long formulas are damaged.
#
# Prey catch a disease from each other and from their surroundings, and can recover from it. A predator eats
# both the healthy and the sick. The paper asks who survives, and how that depends on each parameter. We find:
#
# - Every simulation in the paper ends as its caption says, and the reported ranges are right to the digits
#   printed, as far as its trials went.
# - Six parameters are said to have no effect. Five of them can end the coexistence or set it cycling.
# - The predator-free state is printed with the wrong root, and its existence condition is reversed.
# - Theorems 1 and 2 are true, with new proofs. Theorem 3 and conditions (6) have counterexamples, and the
#   conditions of Theorem 4 never hold near its equilibrium.
# - The model can also be chaotic, and can have two stable states.
#
# Numbers of equations, theorems and figures are the paper's.

# %% tags=["hide-input"]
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
    hurwitz_minors,
    identity,
    load_model,
    observed,
    plots,
    prove,
    refuted,
    regime_map,
    regimes,
    satisfiable,
    simulate,
    sliders,
    symbol_table,
    table,
)

claims = Claims()

# %% [markdown]
# ## The model
#
# Only susceptible prey $S$ breed, but infected prey $I$ also use up the carrying capacity $K$. A susceptible
# animal falls ill at the rate $\beta I + C$: by contact, or from a source outside the population, such as
# foul water. It then recovers, with no immunity, at the rate $\gamma$, or dies at the rate $d_1$. The
# predator $Y$ has a Holling type II response, in which both kinds of prey add to its saturation. This is
# system (1), kept in [the model file](../params/external_infection.yaml).

# %%
model = load_model("external_infection", "eq10")
S, I, Y = model.variables
r, K, beta, C, gamma, P1, P2, d1, n, m, d2, e1, e2 = model.symbols("r K beta C gamma P1 P2 d1 n m d2 e1 e2")
dS, dI, dY = model.equations
formulas(model)

# %% [markdown]
# Two abbreviations will recur: $M = m + S + nI$ for the saturation, and $a = d_1 + \gamma$ for the rate at
# which an infection ends.

# %% tags=["hide-input"]
M, a = m + S + n * I, d1 + gamma
flows = [
    ("left", "S", r"$rS\,(1 - \frac{S + I}{K})$"),
    ("S", "I", r"$(\beta I + C)\,S$"),
    ("I", "S", r"$\gamma I$"),
    ("I", "right", "$d_1 I$"),
    plots.Arrow("S", "Y", "$P_1 SY/M$", dashed=True, flip=True),
    plots.Arrow("I", "Y", "$P_2 IY/M$", dashed=True),
    ("Y", "right", "$d_2 Y$"),
]
plots.figure(
    "flows",
    """The flows of system (1). Dashed arrows are predation: the prey loses the amount shown, and the predator
    gains $e_1$ or $e_2$ times as much.""",
    plots.flow_diagram(model, {"S": (0, 0.9), "I": (1.4, 0.9), "Y": (0.7, 0)}, flows),
)

# %% [markdown]
# All thirteen parameters are positive, and the paper does not rescale them. Its simulations start from one
# set of values, (10).

# %%
positive = list(model.parameters)
symbol_table(model)

# %% [markdown]
# ### Positivity
#
# Since $M \ge m > 0$, the field is smooth on the whole octant, and by the Picard–Lindelöf theorem each start
# has one solution. That solution stays in the octant if no rate points out of it.

# %%
on_faces = {v: f.subs(v, 0) for v, f in zip(model.variables, model.equations, strict=True)}
formulas({rf"{v}' \text{{ at }} {v} = 0": rate for v, rate in on_faces.items()}, model)

# %% [markdown]
# None is negative. The second line is what sets this model apart: the external source makes new cases even
# where there are none, so the disease cannot die out while there is prey.

# %%
claims.record(
    "positivity",
    "System (1)",
    "Solutions exist, are unique and stay non-negative.",
    prove([M > 0, *(rate >= 0 for rate in on_faces.values())], positive=positive, nonnegative=[S, I, Y]),
    holds="The field is smooth on the octant, and points out of none of its faces.",
)

# %% [markdown]
# ### Boundedness
#
# Theorem 1 says that all solutions are uniformly bounded. Its proof follows the total $S + I + Y$, and takes
# two things for granted. One is that predation cannot raise that total, which needs $e_1, e_2 \le 1$, whereas
# the paper asks only that they be positive. The other is that $S$ cannot rise through $K$, but recovery can
# push it there. Z3, a program that proves inequalities or finds counterexamples, shows both gaps.

# %%
gain = sp.factor(model.along(S + I + Y).diff(Y) + d2)
gaps = {
    "Predation never raises $S + I + Y$": prove(gain <= 0, positive=[*positive, S, I]),
    r"$S' \le 0$ at $S = K$": prove(dS.subs({S: K, Y: 0}) <= 0, positive=[*positive, I]),
}
table([(step, check.verdict, check.detail) for step, check in gaps.items()], ["Step", "Verdict", "Values"])

# %% [markdown]
# Neither gap matters. Count the predators in units of prey, $W = S + I + Y/e$ with $e = \max(e_1, e_2)$, and
# let $d = \min(d_1, d_2)$. Completing the square in $S$ writes $W' + dW$ as a constant, less terms that
# are never negative.

# %%
e, d = sp.symbols("e d")
W = S + I + Y / e
ceiling = K * (r + d) ** 2 / (4 * r)
losses = [
    r / K * (S - K * (r + d) / (2 * r)) ** 2,
    r * S * I / K + (d1 - d) * I + (d2 - d) * Y / e,
    (e - e1) * P1 * S * Y / (e * M),
    (e - e2) * P2 * I * Y / (e * M),
]
choices = [e >= e1, e >= e2, d <= d1, d <= d2]
claims.record(
    "thm1",
    "Theorem 1",
    "All solutions are uniformly bounded.",
    argued(
        identity(model.along(W) + d * W, ceiling - sum(losses)),
        *(prove(loss >= 0, choices, positive=[*positive, e, d], nonnegative=[S, I, Y]) for loss in losses),
    ),
    holds=r"""True for all $e_1$ and $e_2$, though the printed proof is not. The machine checks
    $W' + dW \le K(r + d)^2/4r$, and Grönwall's lemma then gives $\limsup W \le K(r + d)^2/4rd$.""",
)

# %% [markdown]
# ## Equilibria
#
# There are three kinds: extinction $E_1 = (0, 0, 0)$, which one caption calls $E_0$; prey with no predator,
# $E_2 = (S_2, I_2, 0)$; and coexistence, $E_3 = (S_3, I_3, Y_3)$. (The paper writes $\hat S$ for $S_2$ and
# $S^*$ for $S_3$.) No state has prey but no disease, so the disease has no invasion threshold.
#
# ### Without the predator
#
# With $Y = 0$, the equation $I' = 0$ gives $I$ in terms of $S$. Then $S' = 0$ leaves a quadratic,
# $S^2 + B_1 S + B_2 = 0$.

# %%
[I_of_S] = sp.solve(dI.subs(Y, 0), I)
quadratic = sp.Poly(sp.numer(sp.factor(dS.subs({Y: 0, I: I_of_S}) / S)), S).monic()
_, B1, B2 = map(sp.factor, quadratic.all_coeffs())
at_pole = sp.factor(quadratic.as_expr().subs(S, a / beta))
formulas({"I_2": I_of_S, "B_1": B1, "B_2": B2, r"\text{the quadratic at } S = a/\beta": at_pole}, model)

# %% [markdown]
# These are the paper's $I_2$, $B_1$ and $B_2$. But $I_2$ is positive only for $S < a/\beta$, and the last
# line shows that the quadratic is negative at $a/\beta$. So its roots lie on either side of that value, and
# only the *smaller* one can serve. Equation (2a) takes the larger. Here are both for set (10).

# %%
smaller, larger = (-B1 - sp.sqrt(B1**2 - 4 * B2)) / 2, (-B1 + sp.sqrt(B1**2 - 4 * B2)) / 2
roots = {
    name: [float(model.at_values(value)) for value in (root, I_of_S.subs(S, root))]
    for name, root in (("smaller root", smaller), ("larger root, as in (2a)", larger))
}
[E2] = equilibria(model).on(S, I)
table([(name, *pair) for name, pair in {**roots, "by elimination": E2.point[:2]}.items()], ["", S, I])

# %% [markdown]
# The last row comes from the package's own search for equilibria, which uses none of these formulas.

# %%
printed_parts = [
    C * S / (a - beta * S),
    -(C * r + r * (a + K * beta)) / (r * beta),
    (r * K * a - C * d1 * K) / (r * beta),
]
straddle = prove(at_pole < 0, positive=positive)
claims.record(
    "eq2a",
    "Equation (2a)",
    r"$E_2$ has $S_2 = (-B_1 + \sqrt{B_1^2 - 4B_2})/2$ and $I_2 = CS_2/(a - \beta S_2)$.",
    all_of(
        identity([I_of_S, B1, B2], printed_parts),
        refuted(straddle, "smt", r"Z3 proves that the larger root always exceeds $a/\beta$."),
    ),
    fails=f"""The square root needs a minus sign; the rest is right. For set (10) the printed root gives
    $I_2 = {roots["larger root, as in (2a)"][1]:.2f}$. It is one slip with (2b), which asks for $B_2 < 0$ and
    so leaves this as the only positive root.""",
)

# %% [markdown]
# **When can the prey persist?** The smaller root is positive exactly when $B_2 > 0$, that is, when
#
# $$
# R = \frac{r}{C} \cdot \frac{d_1 + \gamma}{d_1} > 1.
# $$
#
# This is the reproduction number of the *prey*. In an empty habitat a healthy spell lasts $1/C$ and yields
# $r/C$ young. Each illness kills with probability $d_1/a$, so an animal has $a/d_1$ such spells. The paper's
# condition (2b), $\beta S_2 < a < Cd_1/r$, asks for $R < 1$ instead. We read it with the smaller root, since
# the larger never meets its first inequality.

# %%
R = r * a / (C * d1)
at_E2 = [sp.Eq(quadratic.as_expr(), 0), beta * S < a]
wrong_way = prove(S < 0, [*at_E2, a < C * d1 / r], positive=positive)
claims.record(
    "eq2b",
    "Condition (2b)",
    r"$E_2$ exists if $\beta S_2 < a < Cd_1/r$.",
    refuted(
        wrong_way and not equilibria(model.with_values({"r": "0.01"})).on(S, I),
        "smt",
        """Z3 proves that a root that meets (2b) is negative. Set (10) with $r = 0.01$ meets it, and
        elimination finds no $E_2$.""",
    ),
    fails=f"""The second inequality is reversed: $E_2$ exists exactly when $a > Cd_1/r$. The printed form is
    that of (4b), the condition for extinction. Set (10) has $R = {model.at_values(R)}$. This is with the
    mended root: the printed one never meets (2b).""",
)

# %% [markdown]
# ### Coexistence
#
# At $E_3$ the predator's equation is linear in $S$, and that of the infected prey is linear in $Y$. Write
# $H = d_2 - e_1 P_1$, as the paper does, and $q = e_2 P_2 - n d_2$.

# %%
H, q = sp.symbols("H q")
spelt_out = {H: d2 - e1 * P1, q: e2 * P2 - n * d2}
[S3], [Y3] = sp.solve(dY / Y, S), sp.solve(dI, Y)
line = (q * I - d2 * m) / H
printed_3a = [
    (-d2 * (m + n * I) + e2 * P2 * I) / (d2 - e1 * P1),
    ((beta * I + C) * S - d1 * I - gamma * I) * M / (P2 * I),
]
claims.record(
    "eq3a",
    "Equation (3a)",
    r"At $E_3$, $S = (qI - d_2 m)/H$ and $Y = ((\beta I + C)S - aI)\,M/(P_2 I)$.",
    identity([S3, S3, Y3], [line.subs(spelt_out), *printed_3a]),
    holds="Both formulas follow from $Y' = 0$ and $I' = 0$.",
)

# %% [markdown]
# Predation cancels in $P_2 I\,S' - P_1 S\,I'$. Putting $S$ into that leaves a cubic,
# $A_3 I^3 + A_2 I^2 + A_1 I + A_0 = 0$, which we scale to have the paper's $A_0$.

# %%
cubic = sp.Poly(-H * sp.cancel(P2 * I * dS - P1 * S * dI).subs(S, line), I)
A3, A2, A1, A0 = (sp.collect(sp.expand(A), [P1, P2], sp.factor) for A in cubic.all_coeffs())
parts = {rf"A_2^{{({k})}}": sp.factor(A2.diff(P)) for k, P in ((1, P1), (2, P2))}
formulas({"A_0": A0, "A_1": A1, "A_2": "P_1 A_2^{(1)} + P_2 A_2^{(2)}", **parts, "A_3": A3})

# %% [markdown]
# In our copy the lines for $A_2$ and $A_3$ run on into repeated fragments. What can be read of them does not
# match, but the damage leaves no way to judge.

# %%
legible_A2 = (
    d2 * m * P2 * r / (K * H) * d2 * (2 * n - H)
    - P2 * beta * H
    + 2 * P1 * beta * (n * d2 + e2 * P2)
    - P2 * gamma * H
    - e2 * P2 * P1 / H * (C * e2 * P2 + a * H)
    + P1 * d2 / H * (d2 * n**2 * C + P1 * gamma * H * n + n * d1 * H)
    + P2 * (C - r) * q
)
legible_A3 = (
    P2 * beta * q
    + P1 * beta * (e2 * P2 * (e2 * P2 - 2 * d2 * n) + d2**2 * n**2) / H
    + P2 * r / (K * H) * (d2**2 * n**2 - e2**2 * P2**2 + q * H)
)
claims.record(
    "cubic-a2-a3",
    "The cubic for $E_3$",
    "$A_2$ and $A_3$ are as printed.",
    identity(*(sp.Matrix(A).subs(spelt_out) for A in ([A2, A3], [legible_A2, legible_A3])), damaged=True),
    unreadable="Both are garbled in our copy. The notebook gives the derived coefficients.",
)

# %% [markdown]
# $A_0$ and $A_1$ are whole. The first agrees. The second lacks one term and has the wrong sign on two others,
# as the difference shows.

# %%
printed_A0 = d2**2 * m**2 * C * P1 / H
inner = d2 * (2 * n * C * P1 - m * (P1 * beta + r * P2 / K))
printed_A1 = d2 * m / H * (inner + P1 * H * a + P2 * H * (r - C))
slip = sp.expand(((A1 - printed_A1) * H / (d2 * m)).subs(q, spelt_out[q]))
formulas({r"\frac{H}{d_2 m}\,(A_1 - \text{printed } A_1)": slip})

# %% [markdown]
# The paper then says that there is exactly one $E_3$ if and only if (3b) and (3c) hold. Condition (3b) lists
# the patterns of sign for which Descartes' rule gives one positive root, and (3c) says that $S > 0$ there.
# Nothing asks for $Y > 0$. We try the conditions, with the right coefficients, on two of the paper's own
# cases.

# %%
condition_3b = (A3 * A0 < 0) & ((A3 * A2 > 0) | (A3 * A1 < 0))
trials = []
for name, version in (("set (10)", model), ("Figure 8b", model.scenario("fig8b").model)):
    positive_roots = [x for x in sp.real_roots(version.at_values(cubic.as_expr().subs(spelt_out))) if x > 0]
    state = version.at_values(sp.Matrix([S3, I, Y3.subs(S, S3)])).subs(I, positive_roots[0].evalf(30))
    met = bool(version.at_values(condition_3b.subs(spelt_out)))
    trials.append((name, met, bool(state[0] > 0), tuple(state), len(equilibria(version).interior)))
table(trials, ["Case", "(3b)", "(3c)", "$(S, I, Y)$ at the root", "Number of $E_3$"], digits=4)

# %% [markdown]
# Set (10) has one $E_3$ without meeting (3b), since its $A_3$ is zero. The case of Figure 8b meets both
# conditions and has none.

# %%
claims.record(
    "cubic",
    "The cubic for $E_3$, (3b) and (3c)",
    "$I_3$ solves the printed cubic, and $E_3$ exists uniquely if and only if (3b) and (3c) hold.",
    all_of(
        identity([A0, A1.subs(spelt_out)], [printed_A0, printed_A1.subs(spelt_out)]),
        refuted(
            any((in_3b and in_3c) != (count == 1) for _, in_3b, in_3c, _, count in trials),
            "exact",
            "Elimination contradicts the conditions, as the table shows.",
        ),
    ),
    fails=r"""$A_0$ is right and $A_1$ is not. The conditions are neither sufficient nor necessary. There is
    one $E_3$ for each positive root of the derived cubic with $S > 0$ and $(\beta I + C)S > aI$.""",
)

# %% [markdown]
# Here are all the equilibria of set (10).

# %%
equilibria(model)

# %% [markdown]
# ## Local stability
#
# ### Extinction
#
# At the origin the predator only starves, and the two kinds of prey form a block of their own.

# %%
J = model.jacobian()
J1 = J.subs({S: 0, I: 0, Y: 0})
formulas({"J(E_1)": J1, r"\text{trace}": J1[:2, :2].trace(), r"\det": J1[:2, :2].det()})

# %% [markdown]
# The block is stable when its trace is negative and its determinant positive. That is the paper's (4b),
# $r - C < a < Cd_1/r$. The second inequality is $R < 1$, and it implies the first.

# %%
block_stable = (J1[:2, :2].trace() < 0) & (J1[:2, :2].det() > 0) & (J1[2, 2] < 0)
condition_4b = (r - C < a) & (a < C * d1 / r)
claims.record(
    "eq4b",
    "Condition (4b)",
    "$E_1$ is locally stable if $r - C < a < Cd_1/r$, and a saddle otherwise.",
    all_of(
        prove(sp.Equivalent(block_stable, condition_4b, R < 1), positive=positive),
        prove(J1[:2, :2].det() < 0, R > 1, positive=positive),
    ),
    holds="""(4b) is just $R < 1$, and $E_1$ is a saddle for $R > 1$. On the borderline $R = 1$ an eigenvalue
    is zero; Theorem 2 below settles that case.""",
)

# %% [markdown]
# ### Without the predator
#
# At $E_2$ the Jacobian again has a prey block, and a third eigenvalue $\lambda_Y$. The block is simplest if
# we use the equilibrium equations to remove $r$ and $C$. Write $L = K - S - I$ for the room left in the
# habitat, which is positive because $rSL/K = d_1 I$.

# %%
L = sp.Symbol("L")
at_rest = sp.solve([dS.subs(Y, 0), dI.subs(Y, 0)], [r, C])
block = J[:2, :2].subs(Y, 0).subs(at_rest).subs(K, S + I + L).applyfunc(lambda x: sp.expand(sp.cancel(x)))
trace, determinant, invasion = block.trace(), sp.factor(block.det()), J[2, 2]
formulas({r"\text{block}": block, r"\det": determinant, r"\lambda_Y": invasion}, model)

# %% [markdown]
# **When can the predator invade?** A rare predator grows at the rate $\lambda_Y$: what it gains from the prey
# at $E_2$, less its death rate. The paper's (5b) asks for $\lambda_Y < 0$ and for two more inequalities,
#
# $$
# r\Bigl(1 - \frac{2S + I}{K}\Bigr) < \beta I + C, \qquad S > \frac{K\gamma}{r + \beta K},
# $$
#
# which make the top row of the block negative. They are not needed. Since $\beta S < a$, the trace is always
# negative and the determinant always positive.

# %%
plane_stable = prove([trace < 0, determinant > 0], beta * S < a, positive=[*positive, S, I, L])
claims.record(
    "eq5b-stronger",
    "Beyond (5b)",
    r"$E_2$ is stable whenever it exists and $\lambda_Y < 0$, and is a saddle if $\lambda_Y > 0$.",
    argued(identity(J[2, :2].subs(Y, 0), [0, 0]), plane_stable),
    holds="The prey block is stable for all parameter values, so the predator alone decides.",
)

# %% [markdown]
# So (5b) suffices, all the more. Set (10) with a weak predator, as in Figure 8a, meets it.

# %%
intake = (e1 * P1 * S + e2 * P2 * I) / M
condition_5b = [r * (1 - (2 * S + I) / K) < beta * I + C, K * gamma / (r + beta * K) < S, intake < d2]
[weak] = equilibria(model.scenario("fig8a").model).on(S, I)
assert weak.satisfies(condition_5b)
claims.record(
    "eq5b",
    "Condition (5b)",
    "$E_2$ is locally stable if (5b) holds.",
    argued(
        plane_stable,
        identity(invasion, intake - d2),
    ),
    holds=r"Its third inequality is $\lambda_Y < 0$, which is enough by itself.",
)

# %% [markdown]
# The paper adds that $E_2$ is a saddle otherwise. Its own Figure 2b, at $r = 0.1$, shows that it need not be.

# %%
[slow_prey] = equilibria(model.scenario("fig2b").model).on(S, I)
claims.record(
    "eq5b-otherwise",
    "After (5b)",
    "$E_2$ is a saddle if (5b) does not hold.",
    refuted(
        slow_prey.stability == "stable" and not slow_prey.satisfies(condition_5b),
        "exact",
        rf"""At $r = 0.1$, $S_2 = {slow_prey.value(S):.4f}$ is below
        $K\gamma/(r + \beta K) = {slow_prey.value(K * gamma / (r + beta * K)):.4f}$, yet the largest
        eigenvalue is ${slow_prey.eigenvalues[0].real:.4f}$.""",
    ),
    fails=r"(5b) is sufficient and not necessary. $E_2$ is a saddle only if $\lambda_Y > 0$.",
)

# %% [markdown]
# ### Coexistence
#
# The paper lists the entries $a_{ij}$ of the Jacobian at $E_3$. We type them in and compare. The last is zero
# there because the predator's intake equals its death rate.

# %%
force, u, preference = beta * I + C, Y / M**2, e2 * P2 - n * e1 * P1
printed_J = sp.Matrix(
    [
        [
            r * (1 - (2 * S + I) / K) - force - P1 * u * (m + n * I),
            -r * S / K - beta * S + gamma + n * P1 * S * u,
            -P1 * S / M,
        ],
        [force + P2 * I * u, beta * S - a - P2 * u * (m + S), -P2 * I / M],
        [(m * e1 * P1 - preference * I) * u, (m * e2 * P2 + preference * S) * u, 0],
    ]
)
formulas({f"a_{{{i + 1}{j + 1}}}": printed_J[i, j] for i in range(3) for j in range(3)}, model)

# %% [markdown]
# The eigenvalues solve $\lambda^3 + B_1 \lambda^2 + B_2 \lambda + B_3 = 0$, with new $B_i$. By the
# Routh–Hurwitz criterion, $E_3$ is stable when $B_1$, $B_3$ and $\Delta = B_1 B_2 - B_3$ are positive.

# %%
a11, a12, a13, a21, a22, a23, a31, a32 = entries = sp.symbols("a11:14 a21:24 a31:33")
pattern = sp.Matrix(3, 3, [*entries, 0])
B = characteristic_coefficients(pattern)
Delta = sp.collect(sp.expand(hurwitz_minors(pattern)[1]), [a31, a32], sp.factor)
formulas({"B_1": B[0], "B_2": B[1], "B_3": sp.collect(sp.expand(B[2]), [a31, a32]), r"\Delta": Delta})

# %% [markdown]
# These are the paper's (6a).

# %%
printed_B = [
    -(a11 + a22),
    a11 * a22 - a12 * a21 - a13 * a31 - a23 * a32,
    a31 * (a13 * a22 - a12 * a23) + a32 * (a11 * a23 - a13 * a21),
]
claims.record(
    "jacobian-interior",
    "The Jacobian at $E_3$, and (6a)",
    "The entries $a_{ij}$ and the coefficients $B_i$ are as printed.",
    all_of(identity(J.subs(d2, intake), printed_J), identity(B, printed_B)),
    holds="All nine entries and all three coefficients agree.",
)

# %% [markdown]
# The paper offers five conditions as sufficient for stability, all taken at $E_3$:
#
# $$
# \begin{aligned}
# & 2S + I > K \qquad (6b), \qquad \beta S < a \qquad (6c), \\
# & a_{31} > 0 \text{ and } a_{32} > 0 \qquad (6d), \\
# & (a - \beta S)\,P_1 S > (r/K + \beta - \gamma)\,P_2 I \qquad (6e), \\
# & -a_{22}\,P_2 I > a_{21}\,P_1 S \qquad (6f).
# \end{aligned}
# $$
#
# Its (6e) seems to have lost a factor $S$ on $r/K + \beta$, which
# the formula for $B_3$ calls for, so we ask for both versions. It writes (6d) as two cases with the
# denominator $e_2 P_2 - n e_1 P_1$, which we have cleared, as it is zero for set (10). We try the conditions
# on that set and on an example of ours.

# %%
conditions_6 = {
    "(6b)": (2 * S + I) / K > 1,
    "(6c)": beta * S < a,
    "(6d)": (preference * I < m * e1 * P1) & (-preference * S < m * e2 * P2),
    "(6e)": (a - beta * S) * P1 * S > (r / K + beta - gamma) * P2 * I,
    "(6e), mended": (a - beta * S) * P1 * S > ((r / K + beta) * S - gamma) * P2 * I,
    "(6f)": (a + P2 * u * (m + S) - beta * S) * P2 * I > (force + P2 * I * u) * P1 * S,
}
fast = model.scenario("fast-predator")
[E3], [unsteady] = equilibria(model).interior, equilibria(fast.model).interior
table(
    [(name, E3.satisfies(rule), unsteady.satisfies(rule)) for name, rule in conditions_6.items()],
    ["Condition", "Met by set (10)", "Met by our example"],
)

# %% [markdown]
# Set (10) is stable without meeting them. The argument for them says that they make $a_{12}$ negative, but
# none of them limits the recovery rate $\gamma$ in it. Our example has quick recovery and a predator that
# lives much faster than its prey.


# %%
def values_of(version: Model) -> Any:
    """Show the parameter values that differ from set (10)."""
    changed = {name: value for name, value in version.values.items() if value != model.values[name]}
    text = ", ".join(f"${sp.latex(sp.Symbol(name))} = {float(value):g}$" for name, value in changed.items())
    return table([[text]], ["Changes to set (10)"])


values_of(fast.model)

# %% [markdown]
# Its $E_3$ is $(1, 1, 0.0001)$, where $M = 10$, so the Jacobian can be checked by hand.

# %%
assert np.allclose(unsteady.point, [1, 1, 0.0001], atol=0)
J_fast = sp.Matrix(3, 3, [unsteady.value(entry) for entry in J])
Delta_fast = Delta.subs(dict(zip(entries, J, strict=False)))
formulas(
    {
        "J": J_fast.evalf(6),
        r"\Delta": unsteady.value(Delta_fast),
    }
)

# %% [markdown]
# So $a_{12} > 0$ and $\Delta < 0$. For a second route, a run that starts beside $E_3$ leaves it for a cycle.

# %%
escape = fate(fast.model, fast.start)
claims.record(
    "eq6",
    "Conditions (6b)–(6f)",
    "$E_3$ is locally stable if (6b)–(6f) hold.",
    refuted(
        unsteady.satisfies(list(conditions_6.values()))
        and unsteady.sign(Delta_fast) < 0
        and escape.kind == "cycle",
        "exact",
        f"""Our example meets them all, and has eigenvalues with real part
        {unsteady.eigenvalues[0].real:.4f}.""",
    ),
    fails="They do not make $a_{12}$ negative, and $E_3$ can be unstable, with either reading of (6e).",
)

# %% [markdown]
# With $a_{12} \le 0$ added, the paper's argument goes through. Conditions (6b)–(6d) fix the signs of the
# other entries, the mended (6e) gives $a_{13} a_{22} > a_{12} a_{23}$, and (6f) is
# $a_{22} a_{23} + a_{13} a_{21} > 0$.

# %%
signs = [a11 < 0, a12 <= 0, a13 < 0, a21 > 0, a22 < 0, a23 < 0, a31 > 0, a32 > 0]
from_6e, from_6f = a13 * a22 - a12 * a23, a22 * a23 + a13 * a21
actual = dict(zip(entries, printed_J, strict=False))
sources = {a11 < 0: conditions_6["(6b)"], a22 < 0: conditions_6["(6c)"]}
sources |= {a31 > 0: conditions_6["(6d)"], a32 > 0: conditions_6["(6d)"]}
margins = [conditions_6[name].lhs - conditions_6[name].rhs for name in ("(6e), mended", "(6f)")]
claims.record(
    "eq6-corrected",
    "Beyond (6b)–(6f)",
    r"$E_3$ is locally stable if (6b)–(6f) hold, with (6e) mended, and $a_{12} \le 0$.",
    argued(
        identity(
            [M * from_6e.subs(actual), M * from_6f.subs(actual)],
            [margins[0] + P1 * P2 * S * Y / M, margins[1]],
        ),
        *(prove(sign.subs(actual), rule, positive=[*positive, S, I, Y]) for sign, rule in sources.items()),
        *(prove(minor > 0, [*signs, from_6e > 0, from_6f > 0]) for minor in (B[0], B[2], Delta)),
    ),
    holds=r"These signs make $B_1$, $B_3$ and $\Delta$ positive.",
)

# %% [markdown]
# ## Global stability
#
# Theorems 2 to 4 each say that a locally stable equilibrium is globally stable *in a sub-region*, where some
# function decreases. Lyapunov's method needs more: the region must surround the equilibrium, and solutions
# must not leave it. None of the three regions contains its equilibrium. So we also ask the question that a
# biologist would: does every solution that *starts* in the region tend to the equilibrium?
#
# ### Extinction
#
# Theorem 2 uses the total $S + I + Y$ in the region $S + I > K$. That shows only that solutions head out of
# the region, and not where they go next. A better function weighs each animal by its prospects: an infected
# one recovers with probability $\gamma/a$, so it is worth that many susceptible ones. The predator gets a
# weight $\epsilon$ so small that $\epsilon e_1 \le 1$ and $\epsilon e_2 \le \gamma/a$.

# %%
epsilon = sp.Symbol("epsilon")
V = S + gamma / a * I + epsilon * Y
terms = {
    r"\text{births less deaths}": r * S * (1 - 1 / R),
    r"\text{crowding}": -r * S * (S + I) / K,
    r"\text{contact}": -beta * d1 * S * I / a,
    r"\text{healthy prey eaten}": -(1 - epsilon * e1) * P1 * S * Y / M,
    r"\text{infected prey eaten}": -(gamma / a - epsilon * e2) * P2 * I * Y / M,
    r"\text{predators dying}": -epsilon * d2 * Y,
}
formulas({"V": V, "V'": r"\text{the sum of:}", **terms}, model)

# %% [markdown]
# If $R \le 1$, no term is positive, and $V' = 0$ only where $S = Y = 0$. A solution can stay there only if
# $I = 0$ too, since $S' = \gamma I$. The machine checks the sum and the signs, and LaSalle's invariance
# principle does the rest.

# %%
small = [R <= 1, epsilon * e1 <= 1, epsilon * e2 <= gamma / a]
extinction = argued(
    identity([model.along(V), on_faces[S]], [sum(terms.values()), gamma * I]),
    *(
        prove(term <= 0, small, positive=[*positive, epsilon], nonnegative=[S, I, Y])
        for term in terms.values()
    ),
)
claims.record(
    "thm2-stronger",
    "Beyond Theorem 2",
    r"If $R \le 1$, every solution in the octant tends to $E_1$.",
    extinction,
    holds="No sub-region is needed, and the borderline $R = 1$ is included. For $R > 1$, $E_1$ is unstable.",
)

# %% [markdown]
# A stable $E_1$ has $R \le 1$, so the paper's theorem follows.

# %%
claims.record(
    "thm2",
    "Theorem 2",
    "If $E_1$ is locally stable, it attracts every solution that starts with $S + I > K$.",
    argued(prove(R <= 1, J1[:2, :2].det() >= 0, positive=positive), extinction),
    holds="""True, but not by the printed proof: the region does not contain $E_1$, and every solution leaves
    it. The function $V$ closes the gap.""",
)

# %% [markdown]
# ### Without the predator
#
# Theorem 3 uses $L_2 = (U_1^2 + U_2^2)/2 + Y$, with $U_1 = S - S_2$ and $U_2 = I - I_2$. Theorem 4 will use
# the same three coefficients, so we define them about any point $(S_0, I_0)$.

# %%
S0, I0, Y0 = sp.symbols("S_0 I_0 Y_0")
U1, U2 = S - S0, I - I0
G1 = C - r + (r / K + beta) * I0 + r * S0 / K
G2 = gamma + C - (r / K + beta) * S + beta * I0
G3 = a - beta * S
feeding = Y / M * (S * P1 * (S0 + e1) + I * P2 * (I0 + e2))
formulas({"G_1": G1, "G_2": G2, "G_3": G3, "F": feeding}, model)

# %% [markdown]
# The paper's first step is $L_2' \le -G_1 U_1^2 + G_2 U_1 U_2 - G_3 U_2^2 + F$. It is right: if $(S_0, I_0)$
# is at rest, the two sides differ by terms that are never negative.

# %%
form = -G1 * U1**2 + G2 * U1 * U2 - G3 * U2**2
dropped = r * S * U1**2 / K + d2 * Y + (P1 * S**2 + P2 * I**2) * Y / M
about_E2 = {name: value.subs({S: S0, I: I0}) for name, value in at_rest.items()}
identity(model.along((U1**2 + U2**2) / 2 + Y).subs(about_E2), (form + feeding - dropped).subs(about_E2))

# %% [markdown]
# The region of Theorem 3 is where
#
# $$
# G_2^2 < 4 G_1 G_3 \qquad (8a), \qquad \bigl(\sqrt{G_1}\,U_1 - \sqrt{G_3}\,U_2\bigr)^2 > F \qquad (8b).
# $$
#
# The second step bounds $G_2 U_1 U_2$ by $2\sqrt{G_1 G_3}\,U_1 U_2$. That is wrong when $U_1 U_2 < 0$, and a
# predator that eats the sick causes just that: more healthy prey and fewer infected. So take an example of
# ours, in which infected prey are easy to catch but poor food.

# %%
bistable = model.scenario("bistable")
values_of(bistable.model)

# %% [markdown]
# It has $E_2 = (5, 50/11, 0)$, which is stable. We test each of its equilibria for lying in the region.

# %%
square = (sp.sqrt(G1) * U1 - sp.sqrt(G3) * U2) ** 2
S2 = bistable.model.at_values(smaller)
centre = {S0: S2, I0: bistable.model.at_values(I_of_S.subs(S, S2))}
sides = [side.subs(centre) for side in (G2**2, 4 * G1 * G3, square, feeding)]
_, prey_only, saddle, together = equilibria(bistable.model)
table(
    [(tuple(rest.point), rest.stability, *map(rest.value, sides)) for rest in (prey_only, saddle, together)],
    ["$(S, I, Y)$", "Stability", "$G_2^2$", "$4G_1G_3$", "Left of (8b)", "$F$"],
    digits=4,
)

# %% [markdown]
# The region does not hold $E_2$, but it does hold another stable equilibrium. A solution that starts there
# stays in the region for ever, and never comes to $E_2$. A run from nearby confirms it.

# %%
inside = together.satisfies([sides[0] < sides[1], sides[2] > sides[3]])
nearby = fate(bistable.model, together.point * 1.01)
claims.record(
    "thm3",
    "Theorem 3",
    "If $E_2$ is locally stable, it is globally stable in the region where (8a) and (8b) hold.",
    refuted(
        prey_only.stability == "stable" and inside and "Y" in nearby.face,
        "exact",
        "In this example $E_2$ is stable, and a stable $E_3$ meets (8a) and (8b).",
    ),
    fails="""The region can contain a second attractor. The proof's bound on the cross term needs
    $U_1 U_2 \\ge 0$. Unlike that of Theorem 4, this region can reach up to its equilibrium, where (8b) reads
    $0 > 0$.""",
)

# %% [markdown]
# What is true? In the plane $Y = 0$, divide the field by $SI$ and take its divergence.

# %%
divergence = sp.expand(sum((f.subs(Y, 0) / (S * I)).diff(v) for f, v in ((dS, S), (dI, I))))
formulas({r"\operatorname{div}": divergence}, model)

# %% [markdown]
# It is negative, so by Dulac's criterion the prey alone cannot cycle. If $R > 1$, prey that are rare enough
# increase, and by the Poincaré–Bendixson theorem every solution with prey tends to $E_2$.

# %%
no_cycles = prove(divergence < 0, positive=[*positive, S, I])
claims.record(
    "thm3-stronger",
    "Beyond Theorem 3",
    "With no predator, $E_2$ attracts every solution with prey whenever it exists.",
    argued(no_cycles, plane_stable),
    holds="No condition is needed. So every cycle of this model involves the predator.",
)

# %% [markdown]
# To add the predator, note that $S + I$ falls whenever it exceeds $K$. If the predator starves both among $K$
# healthy prey and among $K$ infected ones, it starves everywhere in the triangle $S + I \le K$. Then
# $Y \to 0$, and Markus's theorem on asymptotically autonomous systems carries over the result for the plane.

# %%
starves = [invasion.subs(corner) < 0 for corner in ({S: K, I: 0}, {S: 0, I: K})]
assert model.scenario("fig12c").model.at_values(sp.And(*starves))
shortfall = (H * S - q * I + d2 * m).subs(spelt_out)
claims.record(
    "thm3-corrected",
    "Beyond Theorem 3",
    r"""If $R > 1$, $e_1 P_1 K < d_2 (m + K)$ and $e_2 P_2 K < d_2 (m + nK)$, then $E_2$ attracts every
    solution with prey.""",
    argued(
        prove(sp.factor(dS + dI).subs(Y, 0) < 0, S + I > K, positive=positive, nonnegative=[S, I]),
        prove(sp.factor((dS + dI).diff(Y)) <= 0, positive=positive, nonnegative=[S, I]),
        identity(-invasion * M, shortfall),
        prove(
            H * S - q * I + d2 * m > 0,
            [S + I <= K, H * K + d2 * m > 0, -q * K + d2 * m > 0],
            positive=[d2, m, K],
            nonnegative=[S, I],
        ),
        no_cycles,
    ),
    holds="The machine checks the signs; Markus's theorem does the rest. Figure 12c is such a case.",
)

# %% [markdown]
# ### Coexistence
#
# Theorem 4 repeats the argument about $(S_0, I_0, Y_0) = E_3$, with half the squared distance from it as the
# function $L_3$. Its (9a) is (8a), and its (9b) is (8b) with another right side, $F_3$.

# %%
M0 = M.subs({S: S0, I: I0})
first = Y / M * (S * P1 * (S0 + e1 * Y0) + I * P2 * (I0 + e2 * Y0))
second = Y0 / M0 * (P1 * S0 * (S + e1 * Y0) + P2 * I0 * (I + e2 * Y0))
formulas({"F_3": "F_{31} + F_{32}", "F_{31}": first, "F_{32}": second}, model)

# %% [markdown]
# This time the first step is already wrong. $L_3'$ contains $Y Y'$, which grows like $Y^2$ where prey is
# plentiful, while the paper's bound for it grows like $Y$. Here are both for set (10) at $(10, 10, 1000)$.

# %%
L3 = (U1**2 + U2**2 + (Y - Y0) ** 2) / 2
step_4 = model.along(L3), form + first + second
about_E3 = {S0: S, I0: I, Y0: Y}
both = [side.subs({S: 10, I: 10, Y: 1000}).subs(about_E3) for side in step_4]
assert E3.satisfies(both[0] > both[1])
table([map(E3.value, both)], ["$L_3'$", "The paper's upper bound"], digits=4)

# %% [markdown]
# Mending that would not help. At $E_3$ the left side of (9b) is zero and the right side is positive. By
# continuity, (9b) is false in a whole neighbourhood of $E_3$, whatever the parameters. No solution can stay
# in the region and approach $E_3$.

# %%
at_centre = [side.subs({S: S0, I: I0, Y: Y0}) for side in (square, first + second)]
claims.record(
    "thm4",
    "Theorem 4",
    "If $E_3$ is locally stable, it is globally stable in the region where (9a) and (9b) hold.",
    satisfiable(at_centre[0] >= at_centre[1], positive=[*positive, S0, I0, Y0]),
    vacuous="(9b) is false at $E_3$ and everywhere near it, which is where a Lyapunov function must work.",
)

# %% [markdown]
# Could the region still lie in the basin of $E_3$? For set (10) it is empty: $G_1 < 0$ there, so (9a) needs
# $G_3 < 0$, and then the left side of (9b) is not positive. In the example for Theorem 3 it is not empty, and
# a start in it can lose the predator.

# %%
assert E3.sign(G1.subs(about_E3)) < 0
start = {v: sp.nsimplify(bistable.start[v.name]) for v in model.variables}
region_4 = [rule.subs(start).subs(about_E3) for rule in (G2**2 < 4 * G1 * G3, square > first + second)]
lost = fate(bistable.model, bistable.start)
claims.record(
    "thm4-basin",
    "Theorem 4, read as a claim about starts",
    "If $E_3$ is locally stable, it attracts every solution that starts where (9a) and (9b) hold.",
    refuted(
        together.stability == "stable" and together.satisfies(region_4) and lost.face == ("S", "I"),
        "numerical",
        f"The start ({', '.join(f'{x:g}' for x in bistable.start.values())}) meets both, and tends to $E_2$.",
    ),
    fails="Solutions leave the region, and can end at another attractor.",
)

# %% [markdown]
# ## The paper's figures
#
# The images are lost, so each figure is rebuilt from its caption. The paper gives no starts or horizons, and
# we chose them. A picture cannot tell a slow spiral from a cycle, so the verdicts use `fate`, which follows a
# run until it has settled on an equilibrium or on a cycle that it can refine and test.
#
# ### Set (10)
#
# The first figure starts from several points.

# %%
fig1 = model.scenario("fig1")
runs = [simulate(model, start, fig1.until, points=6001) for start in fig1.starts]
plots.figure(
    "fig01",
    "Set (10) from four starts. Every run ends at the coexistence equilibrium $E_3$.",
    plots.phase_portrait(runs, equilibria(model)),
)

# %% [markdown]
# We name an outcome by who is left, and whether they are at rest.

# %%
NAMES = {(): "$E_1$", ("S", "I"): "$E_2$", ("S", "I", "Y"): "$E_3$"}
EXTINCT, PREY_ONLY, COEXIST = NAMES.values()
CYCLE = "a cycle"


def outcome(version: Model, start: Any = None) -> str:
    """Say where a run ends."""
    end = fate(version, start)
    return NAMES[end.face] if end.kind == "equilibrium" else CYCLE if end.kind == "cycle" else end.kind


claims.record(
    "fig1",
    "Figure 1",
    "For set (10), runs from different starts tend to $E_3$.",
    observed(
        E3.stability == "stable" and all(outcome(model, start) == COEXIST for start in fig1.starts),
        "numerical",
        f"$E_3 = ({', '.join(f'{x:.4g}' for x in E3.point)})$ is stable, and all four runs reach it.",
    ),
)

# %% [markdown]
# The other figures come in pairs, phase portraits and then time series, and each pair varies one parameter. A
# hidden cell defines `draw_pair`, which draws them, and `judge`, which compares each panel with its caption.


# %% tags=["hide-input"]
def panels_of(number: int) -> list[Any]:
    """Return the scenarios of a figure's panels."""
    return [model.scenario(name) for name in model.scenarios if name[:-1] == f"fig{number}"]


def setting(case: Any) -> str:
    """Return the one change that a scenario makes to set (10)."""
    [(name, value)] = model.scenarios[case.name].values.items()
    return f"${sp.latex(sp.Symbol(name))} = {float(value):g}$"


def portrait_of(run: Any, title: str) -> plots.Panel:
    """Plot a run with its cycle, or else with all the equilibria in view."""
    cycle = fate(run.model, run.states[0]).cycle
    fit = "runs" if cycle else "all"
    return plots.phase_portrait(run, equilibria(run.model), cycles=cycle, fit=fit, title=title)


def series_of(run: Any, title: str) -> plots.Panel:
    """Plot a run from zero up, or in logarithms if the predators come to dwarf the infected prey."""
    late = run.t > run.t[-1] / 2
    if run["Y"][late].max() > 50 * run["I"][late].max():
        return plots.time_series(run, log=True, title=title)
    return plots.time_series(run, title=title).set(ylim=(-0.03 * run.states.max(), None))


def draw_pair(number: int, portraits: str, series: str) -> None:
    """Draw the phase portraits of one figure, and their time series as the next."""
    cases = panels_of(number)
    runs = [simulate(case.model, case.start, case.until, points=6001) for case in cases]
    columns = 2 if len(cases) == 4 else len(cases)
    plots.figure(
        f"fig{number:02}",
        portraits,
        *(portrait_of(run, setting(case)) for case, run in zip(cases, runs, strict=True)),
        columns=columns,
    )
    plots.figure(
        f"fig{number + 1:02}",
        f"The runs of Figure {number} against time. {series}",
        *(series_of(run, setting(case)) for case, run in zip(cases, runs, strict=True)),
        columns=columns,
    )


def judge(number: int, *captioned: str) -> Any:
    """Record whether each panel ends as its caption says, and return the verdicts as a table."""
    rows = []
    for case, expected in zip(panels_of(number), captioned, strict=True):
        end, found = fate(case.model, case.start), outcome(case.model, case.start)
        if end.cycle:
            found_text = f"{found} of period {end.cycle.period:.4g}"
        else:
            found_text = f"{found} = ({', '.join(f'{x:.4g}' for x in end.state.values())})"
        claim = claims.record(
            case.name,
            f"Figure {case.name[3:]}",
            f"At {setting(case)} the run tends to {expected}.",
            observed(found == expected, "numerical", f"It tends to {found_text}."),
        )
        rows.append((f"`{claim.id}`", setting(case), expected, found_text, f"**{claim.verdict}**"))
    return table(rows, ["Id", "Case", "Caption", "Found", "Verdict"])


# %% [markdown]
# ### The growth rate of the prey
#
# As the prey breeds faster, the model passes through all four outcomes.

# %%
draw_pair(
    2,
    """As the growth rate $r$ rises: (a) extinction, (b) prey without predator, (c) steady coexistence,
    (d) a cycle.""",
    "In (a) the last prey fade only slowly. Panel (d) has a logarithmic axis.",
)
judge(2, EXTINCT, PREY_ONLY, COEXIST, CYCLE)

# %% [markdown]
# Panel (a) is delicate. At $r = 0.02$, $R$ is exactly 1 and the origin has a zero eigenvalue, so (4b) does
# not apply and linearisation decides nothing.

# %%
borderline = model.scenario("fig2a").model
equilibria(borderline)

# %% [markdown]
# Our stronger form of Theorem 2 covers this case, so here the caption is proved, and for every start. The
# prey declines like $1/t$ and not exponentially (Exercise 2).

# %%
claims.record(
    "fig2a",
    "Figure 2a",
    "At $r = 0.02$ the run tends to $E_1$.",
    all_of(
        extinction,
        observed(borderline.at_values(R <= 1), "exact", f"Here $R = {borderline.at_values(R)}$."),
    ),
    holds="The origin is non-hyperbolic, but the function $V$ shows that it attracts every solution.",
)

# %% [markdown]
# ### Contact infection
#
# A weak disease leaves the cycle that predator and prey would have anyway. A strong one leaves too little
# prey to feed the predator.

# %%
draw_pair(
    4,
    r"As the contact rate $\beta$ rises: (a) a cycle, (b) steady coexistence, (c) loss of the predator.",
    "In (b) and (c) most of the prey is infected.",
)
judge(4, CYCLE, COEXIST, PREY_ONLY)

# %% [markdown]
# ### Recovery
#
# Recovery works against infection, so it has the opposite effect.

# %%
draw_pair(
    6,
    r"As the recovery rate $\gamma$ rises: (a) loss of the predator, (b, c) steady coexistence.",
    "Quicker recovery supports many more predators.",
)
judge(6, PREY_ONLY, COEXIST, COEXIST)

# %% [markdown]
# ### Attacks on infected prey
#
# At $E_2$ nine in ten of the prey are infected, so a predator can invade only if it catches those.

# %%
assert round(E2.value(I / (S + I)), 1) == 0.9
draw_pair(
    8,
    "As the attack rate $P_2$ rises: (a, b) loss of the predator, (c) steady coexistence.",
    "Case (b) is near the threshold, and the predator declines slowly.",
)
judge(8, PREY_ONLY, PREY_ONLY, COEXIST)

# %% [markdown]
# ### Half-saturation
#
# A predator that is sated by little prey overshoots. The caption of Figure 11 lists a third panel, but the
# paper gives only two values of $m$, so we draw two.

# %%
draw_pair(
    10,
    "As the half-saturation constant $m$ rises: (a) a cycle, (b) steady coexistence.",
    "In (a) each outbreak of disease follows a peak of healthy prey.",
)
judge(10, CYCLE, COEXIST)

# %% [markdown]
# ### The death rate of the predator
#
# Our copy has lost the caption of Figure 13, but the text says what it shows.

# %%
draw_pair(
    12,
    "As the death rate $d_2$ rises: (a) a cycle, (b) steady coexistence, (c) loss of the predator.",
    "In (a), on a logarithmic axis, a long-lived predator holds the prey very low.",
)
judge(12, CYCLE, COEXIST, PREY_ONLY)

# %% [markdown]
# ### Infected prey as food
#
# The predator must also gain enough from the infected prey that it catches.

# %%
draw_pair(
    14,
    "As the conversion rate $e_2$ falls: (a, b) steady coexistence, (c) loss of the predator.",
    "As the predator declines, the infected prey increase.",
)
judge(14, COEXIST, COEXIST, PREY_ONLY)

# %% [markdown]
# ## The paper's conclusions
#
# The paper ends with ranges of each parameter, found by trying values. Elimination finds the exact ends:
# every value at which an equilibrium changes its stability. At a *branch point* two equilibria cross, and a
# population is lost or gained. At a *Hopf point* a cycle is born. We search from 0 to well past the paper's
# values.

# %%
reach = {"r": 10, "beta": 2, "gamma": 5, "m": 300, "d2": 1, "P2": 10, "e2": 2}
reach |= {"K": 2000, "C": 10, "n": 10, "P1": 100, "e1": 10, "d1": 10}
printed_ends = {"r": ["0.02", "0.24", "2.4"], "beta": ["0.08", "0.7"], "gamma": ["0.055"], "m": ["23"]}
printed_ends |= {"d2": ["0.02", "0.3"], "P2": ["0.34"], "e2": ["0.25"]}
points = {name: bifurcations(model, name, 0, high) for name, high in reach.items()}
ends = {name: [point.value for point in found] for name, found in points.items()}


def stable_in(name: str, high: object) -> list[str]:
    """Name the stable equilibrium of each regime from 0 to `high`; where there is none, expect a cycle."""
    pieces = regimes(model, name, 0, high)
    return [" and ".join(NAMES[rest.face] for rest in p.equilibria.stable) or CYCLE for p in pieces]


table(
    [
        (sp.Symbol(name), high, " → ".join(stable_in(name, high)), ends[name] or None, printed_ends.get(name))
        for name, high in reach.items()
    ],
    ["", "Up to", "Outcomes in order", "Exact boundaries", "The paper's"],
    digits=5,
)

# %% [markdown]
# To judge a conclusion we check the order of its regimes exactly, make three runs inside each, and compare
# the boundaries to the digits printed, rounded or cut off. The conclusions sum up simulations, so we read a
# range that is left open as reaching the largest value that the paper tried. What such a range says if read
# without limit is judged apart.


# %%
def in_order(name: str, high: str, *claimed: str) -> Check:
    """Check that the outcomes from 0 to `high` are the claimed ones."""
    found = [
        {outcome(model.with_values({name: f"{x:.4g}"})) for x in np.linspace(p.low, p.high, 5)[1:-1]}
        for p in regimes(model, name, 0, high)
    ]
    exact = points[name].complete and stable_in(name, high) == list(claimed)
    return all_of(
        observed(exact, "exact", f"Up to {high} the regimes are {', '.join(stable_in(name, high))}."),
        observed(found == [{each} for each in claimed], "numerical", "Three runs were made in each."),
    )


claims.record(
    "conclusion1",
    "Conclusion 1",
    "As $r$ passes 0.02, 0.24 and 2.4, extinction gives way to $E_2$, then $E_3$, then a cycle.",
    all_of(in_order("r", "2.5", EXTINCT, PREY_ONLY, COEXIST, CYCLE), agrees(ends["r"], printed_ends["r"])),
    holds=f"""The boundaries are {ends["r"][0]:g}, {ends["r"][1]:.4f} and {ends["r"][2]:.4f}. Far above the
    paper's last value, 2.5, the cycles give way to chaos.""",
)

# %% [markdown]
# For the contact rate the paper gives both ends of its range.

# %%
claims.record(
    "conclusion2",
    "Conclusion 2",
    r"There is a cycle for $\beta \le 0.08$, $E_3$ up to 0.7, and $E_2$ from there to 1.",
    all_of(in_order("beta", "1", CYCLE, COEXIST, PREY_ONLY), agrees(ends["beta"], printed_ends["beta"])),
    holds=f"The boundaries are {ends['beta'][0]:.4f} and {ends['beta'][1]:.4f}.",
)

# %% [markdown]
# For the recovery rate and the half-saturation constant it leaves the range of coexistence open. Each has a
# second boundary, at more than twice the largest value tried.

# %%
claims.record(
    "conclusion3",
    "Conclusion 3",
    r"The predator is lost for $\gamma \le 0.055$, and runs tend to $E_3$ at the larger values tried.",
    all_of(in_order("gamma", "0.8", PREY_ONLY, COEXIST), agrees(ends["gamma"][:1], printed_ends["gamma"])),
    holds=rf"""The boundary is {ends["gamma"][0]:.5f}. It is true over the paper's range, but not without
    limit: cycles begin at $\gamma = {ends["gamma"][1]:.4f}$.""",
)

# %% [markdown]
# Likewise for $m$.

# %%
claims.record(
    "conclusion4",
    "Conclusion 4",
    r"There is a cycle for $m \le 23$, and runs tend to $E_3$ at the larger values tried.",
    all_of(in_order("m", "60", CYCLE, COEXIST), agrees(ends["m"][:1], printed_ends["m"])),
    holds=f"""The boundary is {ends["m"][0]:.3f}. It is true over the paper's range, but not without limit:
    the predator is lost above $m = {ends["m"][1]:.2f}$.""",
)

# %% [markdown]
# Both conclusions are worded with no upper limit, though. Here is one value beyond each second boundary.

# %%
beyond = [model.with_values({"gamma": 2}), model.with_values({"m": 200})]
claims.record(
    "conclusions-unlimited",
    "Conclusions 3 and 4, read without limit",
    r"Runs tend to $E_3$ however far $\gamma$ or $m$ increases.",
    refuted(
        all(point.stability != "stable" for each in beyond for point in equilibria(each).interior)
        and COEXIST not in map(outcome, beyond),
        "exact",
        r"At $\gamma = 2$ and at $m = 200$ no interior equilibrium is stable, and the runs end elsewhere.",
    ),
    fails=rf"""$E_3$ is stable only for $\gamma < {ends["gamma"][1]:.4f}$ and $m < {ends["m"][1]:.2f}$.""",
)

# %% [markdown]
# For the predator's death rate the paper names two ranges and is silent on what lies between, so its 0.3 has
# only to lie beyond the true threshold.

# %%
cycles_end, predator_lost = ends["d2"]
claims.record(
    "conclusion5",
    "Conclusion 5",
    r"There is a cycle for $d_2 \le 0.02$, and the predator is lost for $0.3 \le d_2 < 1$.",
    all_of(
        in_order("d2", "1", CYCLE, COEXIST, PREY_ONLY),
        agrees(cycles_end, printed_ends["d2"][0]),
        observed(
            predator_lost <= float(printed_ends["d2"][1]), "exact", "The second range is inside $E_2$'s."
        ),
    ),
    holds=f"""Only to the one digit printed. The cycles end at {cycles_end:.5f}, which 0.02 exceeds by
    {100 * (0.02 / cycles_end - 1):.0f} %, so there $E_3$ is already stable.
    The predator is lost from {predator_lost:.4f} on.""",
)

# %% [markdown]
# The next two thresholds are really one. $E_2$ depends on neither $P_2$ nor $e_2$, and $\lambda_Y$ only on
# their product.

# %%
product = E2.value((d2 * M - e1 * P1 * S) / I)
claims.record(
    "conclusion6",
    "Conclusion 6",
    r"The predator is lost for $P_2 \le 0.34$.",
    all_of(in_order("P2", "1", PREY_ONLY, COEXIST), agrees(ends["P2"][:1], printed_ends["P2"])),
    holds=f"The boundary is {ends['P2'][0]:.4f}, where $e_2 P_2 = {product:.4f}$.",
)

# %% [markdown]
# The same product gives the threshold of $e_2$.

# %%
claims.record(
    "conclusion7",
    "Conclusion 7",
    r"The predator is lost for $e_2 \le 0.25$.",
    all_of(in_order("e2", "0.9", PREY_ONLY, COEXIST), agrees(ends["e2"], printed_ends["e2"])),
    holds=f"The boundary is {ends['e2'][0]:.4f}, where again $e_2 P_2 = {product:.4f}$.",
)

# %% [markdown]
# The last conclusion is that $K$, $C$, $n$, $P_1$, $e_1$ and $d_1$ have no effect on the outcome. It names no
# range and no value tried, so it can be read only without limit. The table above has a boundary for all but
# $P_1$, and here is a run beyond each.

# %%
beyond = [("K", "10"), ("C", "0.001"), ("C", "4"), ("C", "6"), ("n", "6"), ("e1", "5"), ("d1", "4")]
changed = [model.with_values({name: value}) for name, value in beyond]
results = [(equilibria(version).interior, outcome(version)) for version in changed]
table(
    [
        (sp.Symbol(name), value, interior[0].stability if interior else "absent", end)
        for (name, value), (interior, end) in zip(beyond, results, strict=True)
    ],
    ["Parameter", "Value", "$E_3$, by exact algebra", "The run tends to"],
)

# %% [markdown]
# One row needs no computer: at $C = 6$, $R = 5/6$, and the paper's own (4b) makes extinction stable.

# %%
nearest = min(max(x, 1 / x) for name, _ in beyond for x in np.array(ends[name]) / float(model.values[name]))
claims.record(
    "conclusion8",
    "Conclusion 8",
    "Varying any one of $K$, $C$, $n$, $P_1$, $e_1$ and $d_1$ leaves the run tending to $E_3$.",
    refuted(
        all(end != COEXIST and all(p.stability != "stable" for p in interior) for interior, end in results),
        "exact",
        "In each row of the table $E_3$ is absent or unstable, and the run ends elsewhere.",
    ),
    fails=f"""Only $P_1$ has no boundary (up to {reach["P1"]}). In the ranges searched, $E_3$ is stable just
    for $K > {ends["K"][0]:.4g}$, ${ends["C"][0]:.3g} < C < {ends["C"][1]:.4g}$, $n < {ends["n"][0]:.4g}$,
    $e_1 < {ends["e1"][0]:.4g}$ and $d_1 < {ends["d1"][0]:.4g}$. The nearest boundary is a factor of
    {nearest:.1f} from set (10), so modest changes would have shown none.""",
)

# %% [markdown]
# ## Beyond the paper
#
# ### The Hopf points
#
# At a Hopf point a negative first Lyapunov coefficient $l_1$ predicts small stable cycles on the side where
# $E_3$ is unstable. For each point we compute such a cycle, and compare its side, period and stability with
# the prediction.

# %%
hopf = {name: point for name, found in points.items() for point in found.of_kind("hopf")}
confirmed = {name: confirm_hopf(model, name, point) for name, point in hopf.items()}
assert all(check.confirmed and check.found_stable for check in confirmed.values())
table(
    [
        (sp.Symbol(name), c.value, c.predicted_l1, "above" if c.found_side > 0 else "below")
        + (c.predicted_period, c.found_period, c.confirmed)
        for name, c in confirmed.items()
    ],
    ["", "Hopf point", "$l_1$", "Cycles lie", "Period predicted", "Period found", "Confirmed"],
    digits=5,
)

# %% [markdown]
# All are of this gentle kind: the cycles grow from nothing, and there is no sudden jump.
#
# ### The seven parameters that the paper varies
#
# Each diagram shows the equilibria and the extremes of the cycles, as one parameter of set (10) varies on
# a logarithmic axis. The dotted lines are the paper's boundaries.


# %% tags=["hide-input"]
def diagram(name: str, low: float, caption: str, high: float | None = None) -> None:
    """Draw the three populations against one parameter."""
    high = high or reach[name]
    cycles = [follow_cycles(model, name, hopf[name], low, high)] if name in hopf else []
    rest_states = branches(model, name, low, high, log=True)
    plots.figure(
        f"bifurcation-{name}",
        caption,
        *(
            plots.bifurcation_diagram(
                model,
                name,
                rest_states,
                bifurcations(model, name, low, high),
                variable=variable,
                cycles=cycles,
                boundaries=map(float, printed_ends.get(name, [])),
                log=name,
            )
            for variable in model.names
        ),
        columns=3,
        size=(3.0, 2.7),
    )


# %% [markdown]
# **Growth.** Once the predator is present, faster growth of the prey goes mostly to feed it. The predators
# then thin out the infected, the disease loses its hold, and cycles begin.

# %%
diagram("r", 0.01, "The growth rate $r$. The paper's three boundaries lie on the exact ones.", high=3)

# %% [markdown]
# **Contact and recovery.** Disease is what steadies this model. It checks the prey whenever that becomes
# dense, sooner than the predator can. Too little of it gives cycles, and too much starves the predator.

# %%
diagram("beta", 0.03, r"The contact rate $\beta$. Coexistence is steady between a Hopf and a branch point.")
diagram("gamma", 0.01, r"The recovery rate $\gamma$. The Hopf point lies beyond the paper's range.", high=3)

# %% [markdown]
# **A better or worse predator.** A small $m$ or $d_2$ lets the predator live on little prey. It then holds
# the prey too low for contact to spread much disease, and the populations cycle. At the other end it starves.

# %%
diagram("m", 8, "The half-saturation constant $m$. The loss of the predator lies beyond the paper's range.")
diagram("d2", 0.005, "The death rate $d_2$. The predator is lost a little before the paper's 0.3.")

# %% [markdown]
# **Eating the sick.** Both $P_2$ and $e_2$ decide whether the predator can invade. But a high $P_2$ also
# removes cases quickly, as recovery does, and so brings back the cycles.

# %%
diagram("P2", 0.1, "The attack rate $P_2$ on infected prey. Culling the sick ends in cycles.")
diagram("e2", 0.1, "The conversion rate $e_2$. There is one boundary in this range.")

# %% [markdown]
# ### The six that were said to have no effect
#
# **The external source** gives all four outcomes, as $r$ does. Without it set (10) would cycle. A trickle of
# outside infection steadies the populations, a flood starves the predator, and at $C = 5$, where $R = 1$, the
# prey goes too.

# %%
assert outcome(model.with_values({"C": 0})) == CYCLE
diagram("C", 0.0002, "The external infection rate $C$: a cycle, coexistence, prey alone, extinction.")

# %% [markdown]
# **Enrichment.** In the classic predator–prey model a large $K$ brings cycles. Here it does not, because the
# disease and the predator hold the prey far below $K$. A poor habitat still loses its predator.

# %%
diagram("K", 2, "The carrying capacity $K$. Enrichment does not unsettle the coexistence.")

# %% [markdown]
# **A deadlier disease** has fewer cases at any time, so it checks the prey less, and cycles return.
# **Awkward prey**, with a large $n$, take up so much of the predator's time that it starves.

# %%
diagram("d1", 0.03, "The death rate $d_1$ of infected prey. High virulence brings cycles.", high=6)
diagram("n", 0.3, "The weight $n$ of infected prey in the saturation. A large one excludes the predator.")

# %% [markdown]
# **Eating the healthy.** A high $e_1$ brings cycles, though only at a conversion rate well above 1. The
# attack rate $P_1$ changes the numbers greatly, but never the outcome.

# %%
diagram("e1", 0.05, "The conversion rate $e_1$. Cycles begin at a Hopf point.")
diagram("P1", 0.01, "The attack rate $P_1$ on susceptible prey. $E_3$ is stable throughout.")

# %% [markdown]
# ### The two routes of infection
#
# Can one route stand in for the other? The colours show where a run ends, and the curves come from exact
# algebra.

# %%
fate_map = regime_map(model, {"beta": np.geomspace(0.03, 2, 56), "C": np.geomspace(0.0005, 10, 64)})
curves = bifurcation_curves(model, ("beta", 0.03, 2), ("C", 0.0005, 10), log=(True, True))
plots.figure(
    "regimes-C-beta",
    """Set (10) over the two infection rates. Steady coexistence is a band between too little disease and too
    much. A white cell is a run that had not settled, as happens close to a curve.""",
    plots.regime_map(
        model, fate_map, curves, log="C beta", marks={"set (10)": (model.values["beta"], model.values["C"])}
    ),
)

# %% [markdown]
# Either route can stop the cycles, and either can starve the predator. But only the external one can wipe out
# the prey: contact fades as the hosts become rare, which is why $\beta$ does not appear in $R$.
#
# ### Chaos
#
# The cycle born at $r = 2.4$ does not stay stable. It gives way to one of twice the period, which does the
# same in its turn. We follow each from a value at which it attracts, passing over a brief extra doubling near
# $r = 4$ that undoes itself.

# %%
doublings = []
for value in (3, 5, 6.5):
    cycle = fate(model.with_values({"r": value})).cycle
    family = follow_cycles(model, "r", cycle, value, 7.5)
    doublings += [point for point in family.points if point.kind == "period-doubling"][:1]
table([(point.value, point.cycle.period) for point in doublings], ["Doubling at $r$", "Period before it"])

# %% [markdown]
# The gaps shrink, and the doublings pile up. To see what follows, we plot the peaks of $S$ late in a run, for
# each $r$. Then we start two runs a millionth apart.

# %% tags=["hide-input"]
chaos = model.scenario("chaos")


def peaks(ax: Any) -> None:
    """Plot the late local maxima of S against r."""
    for value in np.linspace(2.5, 10, 126).round(2):
        late = simulate(model.with_values({"r": value}), chaos.start, 600, points=12001, tolerance=1e-9)["S"]
        late = late[6000:]
        tops = late[1:-1][(late[1:-1] > late[:-2]) & (late[1:-1] > late[2:])]
        ax.plot(np.full_like(tops, value), tops, ".", ms=1.8, color=plots.colours(model)["S"])
    ax.set(xlabel=plots.label(model, "r"), ylabel="peaks of $S$")


one, other = (simulate(chaos.model, start, chaos.until) for start in chaos.starts)
distance = np.linalg.norm(one.states - other.states, axis=1)
assert distance[0] < 2e-6 and distance.max() > 10 and not fate(chaos.model, chaos.start).cycle
plots.figure(
    "chaos",
    """A route to chaos in set (10). (a) The peaks split again and again, and then fill bands. (b) At $r = 9$
    two nearly equal starts part exponentially, until they are as far apart as the attractor allows.""",
    plots.panel(peaks),
    plots.panel(lambda ax: ax.semilogy(one.t, distance, color="black", lw=0.8)).set(
        xlabel="time, $t$", ylabel="distance between the runs"
    ),
)

# %% [markdown]
# This is numerical evidence of chaos, not a proof. A prey that breeds this fast has outbreaks whose size
# cannot be forecast for long, though nothing in the model is random.
#
# ### Two stable states
#
# In the thirteen diagrams we met one attractor at a time. Our example for Theorem 3 has two.

# %%
equilibria(bistable.model)

# %% [markdown]
# As $d_2$ varies, there are two stable states between two *folds*, at each of which a stable $E_3$ meets the
# saddle and both vanish. Over most of that window the lower state is $E_2$.

# %%
window = bifurcations(bistable.model, "d2", 0.0121, 0.0125)
starts = {"I": np.linspace(0.1, 16, 12), "Y": np.linspace(0, 40, 41)}
plots.figure(
    "basins",
    """Two stable states when infected prey are easy to catch and poor food. (a) The predator against its
    death rate. (b) Where each start with $S = 5$ ends at $d_2 = 0.01245$. The equilibria are projected onto
    this plane.""",
    plots.bifurcation_diagram(
        bistable.model, "d2", branches(bistable.model, "d2", 0.0121, 0.0125), window, variable="Y"
    ).set(xticks=[0.0122, 0.0123, 0.0124]),
    plots.basin_map(
        bistable.model, basins(bistable.model, starts, bistable.start), equilibria(bistable.model)
    ),
)

# %% [markdown]
# The boundary is flat because the prey settles long before the predator's numbers change. A few predators
# starve among prey that are half sick. Many predators cull the sick, which makes room for the healthy prey
# that nourish them. So a reintroduction succeeds only if it is large enough, and a predator that is lost at
# the fold does not come back when its death rate falls again by a little.
#
# ## Try it
#
# In JupyterLab the sliders redraw the run. Lower $\beta$ below 0.08, then raise $C$ until the cycle stops.

# %%
sliders(
    model, {"r": (0.01, 10), "beta": (0.02, 1), "C": (0.001, 6), "gamma": (0.01, 3)}, fig1.start, fig1.until
)

# %% [markdown]
# ## Verdicts
#
# Rows that begin with "Beyond" are our results, not the paper's.

# %%
claims.save()

# %% [markdown]
# ### What we chose
#
# The paper states no start and no horizon, so all of these are ours. So are the parameters of the last three
# scenarios, the ranges of the diagrams and the grids of the maps.

# %% tags=["hide-input"]
chosen: dict[tuple, list[Any]] = {}
for case in map(model.scenario, model.scenarios):
    chosen.setdefault(tuple(tuple(start.values()) for start in case.starts), []).append(case)
table(
    [(list(starts), [f"`{c.name}` ({c.until:g})" for c in cases]) for starts, cases in chosen.items()],
    ["Starts $(S, I, Y)$", "Scenarios, with their horizons"],
    digits=8,
)

# %% [markdown]
# ## Exercises
#
# **1.** Pollution raises the external infection rate of set (10) to $C = 8$. Which recovery rate would save
# the prey? Would it help to cut the contact rate instead?
#
# <details><summary>Solution</summary>
#
# $R = (0.1 + \gamma)/0.8$, so the prey persists for $\gamma > 0.7$. The contact rate does not appear in $R$,
# and no cut in it helps.
#
# </details>
#
# **2.** In Figure 2a the prey declines like $c/t$. Find $c$ for $S$. (Late in the run $Y$ is negligible, and
# $(S, I)$ lies along the eigenvector of the zero eigenvalue. Use $V$.)
#
# <details><summary>Solution</summary>
#
# The eigenvector has $I = CS/a = S/5$, so $V = 1.16\,S$. With $R = 1$, only crowding and contact remain:
# $V' = -(0.00012 + 0.008)\,S^2$. Hence $S' = -0.007\,S^2$, and $S \approx 143/t$.
#
# </details>
#
# **3.** For set (10), show without solving the cubic that $S + I$ at $E_3$ does not depend on $r$, $K$ or any
# rate of the disease. What is it?
#
# <details><summary>Solution</summary>
#
# With $n = 1$ and $e_1 P_1 = e_2 P_2 = 0.75$, the predator sees only the total $N = S + I$. It is at rest
# when $0.75\,N/(50 + N) = 0.1$, so $N = 100/13$. The disease decides only how that total is split, and how
# many predators it feeds.
#
# </details>
#
# **4.** Above which $d_2$ does our replacement for Theorem 3 prove that the predator of set (10) is lost from
# every start? Why is that so far above the threshold of Conclusion 5?
#
# <details><summary>Solution</summary>
#
# Both conditions read $d_2 > 0.75 \cdot 200/250 = 0.6$. They allow for $K = 200$ prey, whereas the disease
# holds the total at $E_2$ to about 24, which gives the threshold 0.243.
#
# </details>
#
# The notebook checks these answers by other routes.

# %% tags=["hide-input"]
assert agrees(bifurcations(model.with_values({"C": 8}), "gamma", 0.01, 1)[0].value, "0.700000")
assert agrees(1e6 * simulate(borderline, model.start, 1e6, points=2).final["S"], "143")
assert np.isclose(equilibria(model.with_values({"r": 2, "beta": "0.3"})).interior[0].value(S + I), 100 / 13)
assert all(
    sp.solve(model.with_values({"d2": 0}).at_values(rule.lhs) - d2) == [sp.Rational(3, 5)] for rule in starves
)
assert agrees([E2.value(S + I), predator_lost], ["24", "0.243"])
