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
# # A diseased Leslie–Gower predator
#
# A. A. Shaikh, H. Das and N. Ali, *Study of LG-Holling type III predator-prey model with disease in
# predator*, [arXiv:1706.09144](https://arxiv.org/abs/1706.09144).
#
# A predator that has other food can hold its prey at a very low density. This paper asks what changes when a
# disease spreads among the predators. We derive its results, redraw its eight figures, and find:
#
# - Every equilibrium in Tables 3 to 6 is right to all ten digits, and six of the figures end at a stable
#   state.
# - Figures 3 and 8 end at a disease-free state only because they start with no disease. A trace of it
#   invades.
# - The conditions of section 5.1 do not ensure stability: a saddle can meet them all. One more condition
#   mends this.
# - The hypotheses of Theorem 3 (global stability) and Proposition 4 (persistence) can never be met. With
#   other weights both methods work: the set $S_1$ is globally stable, and $S_1$ and $S_4$ are persistent.
# - In $S_3$ and $S_4$ the start decides whether the prey ends up scarce or abundant. Near $S_2$ there are
#   cycles.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

from ecoepi_utils import (
    Check,
    Claims,
    Equilibrium,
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
# There are prey $x$, susceptible predators $y$ and infected predators $z$. The prey grows logistically. It is
# eaten at a rate that rises as $x^2/(k_1 + x^2)$, Holling's type III response: predators all but ignore a
# rare prey. An infected predator hunts at a share $p$ of the healthy rate.
#
# The predators follow a modified Leslie–Gower law. They do not turn each kill into offspring. Instead they
# grow logistically, with a carrying capacity proportional to their food $x + k_2$, of which $k_2$ is food
# other than the prey. The disease passes by mass action, nobody recovers, and the young of infected parents
# are born infected. This is the paper's system (2.1), read from
# [its model file](../params/leslie_gower.yaml).

# %%
model = load_model("leslie_gower")
x, y, z = model.variables
a1, a2, a3, b1, c1, c2, c3, k1, k2, theta, p = model.symbols("a1 a2 a3 b1 c1 c2 c3 k1 k2 theta p")
f1, f2, f3 = model.equations
formulas(model)

# %% [markdown]
# Each term is an arrow in the diagram.

# %% tags=["hide-input"]
eaten = -c1 * f1.coeff(c1)
plots.figure(
    "flows",
    """The flows of system (2.1). The dashed arrows are prey that is eaten. It does not become predators: the
    prey helps them only by easing their crowding, through $k_2 + x$.""",
    plots.flow_diagram(
        model,
        {"y": (0, 0), "z": (1.2, 0), "x": (0.6, -0.85)},
        [
            ("up", "y", a2 * f2.coeff(a2)),
            ("up", "z", a3 * f3.coeff(a3)),
            ("y", "z", theta * f3.coeff(theta)),
            ("y", (-0.85, 0), -c2 * f2.coeff(c2)),
            ("z", (2.05, 0), -c3 * f3.coeff(c3)),
            ("left", "x", a1 * f1.coeff(a1)),
            ("x", "right", -b1 * f1.coeff(b1)),
            plots.Arrow("x", "y", eaten.subs(z, 0), dashed=True, flip=True),
            plots.Arrow("x", "z", eaten.subs(y, 0), dashed=True, flip=True),
        ],
    ),
)

# %% [markdown]
# The paper does not rescale the model. It works with four sets of values, its Table 2; in the units, V is a
# density and T a time. It assumes $a_2 \ge a_3$, so that the sick breed no faster than the healthy, and
# $p \le 1$. Like its formulas, we take every parameter to be positive.

# %%
sets = {name: model.with_set(name) for name in ("S1", "S2", "S3", "S4")}
positive = [*model.variables, *model.parameters]
symbol_table(model, list(sets))

# %% [markdown]
# Each equation is a population times its growth rate per head: $x' = x g_1$, $y' = y g_2$, $z' = z g_3$. Most
# of what follows is about these three rates. Two abbreviations will recur: the prey's carrying capacity $K$,
# and a number $D$ that is positive when healthy predators, left alone, reach a higher density than infected
# ones.

# %%
g1, g2, g3 = rates = [
    sp.Add(*(term / v for term in f.args)) for v, f in zip(model.variables, model.equations, strict=True)
]
K, D = a1 / b1, a2 * c3 - a3 * c2
formulas({"g_1": g1, "g_2": g2, "g_3": g3, "K": K, "D": D}, model)

# %% [markdown]
# ## Positivity and boundedness
#
# **Do solutions stay positive, and exist for ever?** The rates are smooth on the closed octant, so each start
# has one solution for a while, and $x(t) = x(0) \exp \int_0^t g_1\,ds$ keeps its sign, as do $y$ and $z$.
# (The paper writes $f_1 = x g_1$ in this exponent, where $g_1$ is meant.) The paper's proof
# stops at a finite time. To go on for ever a solution must not blow up, and it cannot if $x$ and the total
# $n = y + z$ of predators grow at most exponentially.

# %%
n = y + z
smooth = prove(
    [sp.denom(sp.together(g)) > 0 for g in rates], positive=model.parameters, nonnegative=[x, y, z]
)
prey_logistic = prove(g1 <= a1 - b1 * x, positive=model.parameters, nonnegative=[x, y, z])
predators_exponential = prove(model.along(n) <= a2 * n, a3 <= a2, positive=positive)
claims.record(
    "thm1",
    "Theorem 1",
    "Solutions exist for all time and stay non-negative.",
    argued(smooth, prey_logistic, predators_exponential),
    holds="""True. The proof gives existence only for a finite time. Z3 shows that no denominator vanishes,
    that $x' \\le a_1 x$ and that $n' \\le a_2 n$; Grönwall's inequality then rules out blow-up.""",
)

# %% [markdown]
# **Are they bounded?** The paper bounds $\omega' + \mu\omega$, where $\omega = x + y + z$, by a constant plus
# $(a_2 + \mu) y + (a_3 + \mu) z$, and then treats that as a constant. This assumes what is to be shown: the
# crowding terms that limit the predators were dropped a line earlier.
#
# We keep them, and take two steps. The prey grows at most logistically, so in the end $x \le X$ for any
# $X > K$. From then on the predators too grow at most logistically, with $c = \min(c_2, c_3)$:
#
# $$
# n' \le n \left( a_2 - \frac{c\,n}{k_2 + X} \right).
# $$

# %%
X, c = sp.symbols("X c")
predators_logistic = prove(
    model.along(n) <= n * (a2 - c * n / (k2 + X)),
    [x <= X, c <= c2, c <= c3, a3 <= a2],
    positive=[*positive, X, c],
)
bounded = argued(prey_logistic, predators_logistic)
claims.record(
    "thm2",
    "Theorem 2",
    "All solutions are uniformly bounded.",
    bounded,
    holds="""True, though the constant $l$ of the proof depends on $y$ and $z$. Z3 proves two logistic bounds,
    and the comparison theorem gives $\\limsup x \\le K$ and
    $\\limsup (y + z) \\le a_2 (k_2 + K)/\\min(c_2, c_3)$.""",
)

# %% [markdown]
# ## Equilibria
#
# At an equilibrium each population is absent or has rate zero. That makes eight kinds, one for each choice of
# who is present. Five have closed forms: the empty state $E_0$, the prey alone at $E_4$, and three states in
# which predators live on their other food.

# %%
absent = dict.fromkeys(model.variables, sp.S.Zero)
both_classes = {v: sp.factor(value) for v, value in sp.solve([g2, g3], [y, z]).items()}
healthy_only = {y: sp.solve(g2.subs(z, 0), y)[0], z: sp.S.Zero}
infected_only = {y: sp.S.Zero, z: sp.solve(g3.subs(y, 0), z)[0]}

E = [absent]
E += [
    {x: sp.S.Zero} | {v: value.subs(x, 0) for v, value in predators.items()}
    for predators in (infected_only, healthy_only, both_classes)
]
E += [absent | {x: sp.solve(g1.subs({y: 0, z: 0}), x)[0]}]
table([[f"$E_{i}$", state[x], state[y], state[z]] for i, state in enumerate(E)], ["", x, y, z])

# %% [markdown]
# **When can the two classes of predator share a habitat?** Write $u = x + k_2$ for their food. Solving
# $g_2 = g_3 = 0$ gave
#
# $$
# y = \frac{D - a_3 \theta u}{\theta W}, \qquad z = \frac{a_2 \theta u - D}{\theta W}, \qquad
# W = \theta u + c_2 - c_3 .
# $$
#
# Both are positive exactly when $a_3 \theta u < D < a_2 \theta u$. The disease must be catching enough to
# make up for the poorer growth of its hosts, but not so catching that it leaves nobody healthy. With
# $u = k_2$ this is the paper's condition for $E_3$.

# %%
u = sp.Symbol("u")
W = theta * u + c2 - c3
y_shared, z_shared = (D - a3 * theta * u) / (theta * W), (a2 * theta * u - D) / (theta * W)
shared = identity([both_classes[v].subs(x, u - k2) for v in (y, z)], [y_shared, z_shared])
window = (a3 * theta * u < D) & (a2 * theta * u > D)
exactly = prove(sp.Equivalent((y_shared > 0) & (z_shared > 0), window), a3 <= a2, positive=[*positive, u])
claims.record(
    "e3-existence",
    "Section 8",
    r"$E_3$ exists if $a_3 k_2 \theta < a_2 c_3 - a_3 c_2 < a_2 k_2 \theta$ and $c_2 > c_3$.",
    argued(shared, exactly),
    holds="True, and $c_2 > c_3$ is not needed: the first condition alone is necessary and sufficient.",
)

# %% [markdown]
# The other three kinds have prey and predators together: $E_5$ with healthy predators only, $E_6$ with
# infected ones only, and $E_*$ with both. In each case the predators' densities are known functions of $x$.
# We put them into $g_1 = 0$ and clear the denominators, which leaves a cubic $Q$ for $E_5$, a cubic $R$ for
# $E_6$ and a quartic $P$ for $E_*$.


# %%
def prey_polynomial(predators: dict[sp.Symbol, sp.Expr], denominator: sp.Expr) -> sp.Poly:
    return sp.Poly(sp.cancel(-g1.subs(predators) * denominator * (k1 + x**2)), x)


Q = prey_polynomial(healthy_only, c2)
R = prey_polynomial(infected_only, c3)
P = prey_polynomial(both_classes, theta * W.subs(u, x + k2))
formulas({"Q(x)": Q.as_expr().collect(x), "R(x)": R.as_expr().collect(x)}, model)

# %% [markdown]
# Each cubic is negative at $x = 0$ and positive for large $x$. So $E_5$ and $E_6$ always exist, and there can
# be three of either. The quartic is shorter in terms of $D$ and $W$. Each of its positive roots that lies in
# the window above gives an $E_*$.
#
# $$
# P(x) = \theta W (b_1 x - a_1)(x^2 + k_1) + c_1 x \left[ (1 - p) D + (p a_2 - a_3)\, \theta u \right].
# $$
#
# The paper prints all three term by term. It also lists their real roots, negative ones too, for $S_1$ and
# $S_3$. We isolate the roots exactly and compare every coordinate.


# %%
def listed_roots(polynomial: sp.Poly, predators: dict[sp.Symbol, sp.Expr], **printed: str) -> Check:
    """Compare each set's real roots, in rising order and with their predators, with the printed numbers."""
    checks = []
    for name, numbers in printed.items():
        at = sets[name].at_values
        roots = [root.evalf(25) for root in sp.real_roots(at(polynomial.as_expr()))]
        found = [at(v).subs(x, root) for root in roots for v in (x, *predators.values()) if v != 0]
        printed_numbers = numbers.split()
        wrong = [each for each in map(agrees, found, printed_numbers) if not each]
        summary = f"Real roots in {name}: {len(roots)}. Of {len(found)} coordinates, {len(wrong)} differ."
        checks += [observed(len(found) == len(printed_numbers), "exact", summary), *wrong]
    return all_of(*checks)


# %% [markdown]
# First the quartic.

# %%
short_P = theta * W * (b1 * x - a1) * (x**2 + k1) + c1 * x * ((1 - p) * D + (p * a2 - a3) * theta * u)
assert identity(P.as_expr(), short_P.subs(u, x + k2))
printed_P = [
    b1 * theta**2,
    b1 * k2 * theta**2 - a1 * theta**2 + b1 * c2 * theta - b1 * c3 * theta,
    (b1 * k1 - a1 * k2) * theta**2 + (a2 * c1 * p - a1 * c2 + a1 * c3 - a3 * c1) * theta,
    (b1 * k1 * k2 - a1 * k1) * theta**2
    + (a2 * c1 * k2 * p - a3 * c1 * k2 + b1 * c2 * k1 - b1 * c3 * k1) * theta
    + (-a2 * c1 * c3 * p + a3 * c1 * c2 * p + a2 * c1 * c3 - a3 * c1 * c2),
    -a1 * k1 * k2 * theta**2 - a1 * c2 * k1 * theta + a1 * c3 * k1 * theta,
]
roots_of_P = listed_roots(
    P,
    both_classes,
    S1="-161.0505378 -1006.972848 1057.801828   56.43479200 3.837197569 36.62450011",
    S3="""-65.33582457 -1734.893676 2108.504719   0.5990751338 161.9321592 116.8375923
          73.69033011 33.00904773 252.2068593     9933.742272 -67.78533292 358.0409590""",
)
claims.record(
    "quartic",
    "Section 3.3",
    """The prey at $E_*$ solves the printed quartic, which has two real roots in $S_1$ and four in $S_3$, as
    listed.""",
    all_of(identity(P.all_coeffs(), printed_P), shared, roots_of_P),
    holds="The formulas for $y_*$ and $z_*$, the five coefficients and all the listed numbers are right.",
)

# %% [markdown]
# The same for the disease-free cubic,

# %%
printed_Q = [b1 * c2, -a1 * c2 + a2 * c1, a2 * c1 * k2 + b1 * c2 * k1, -a1 * c2 * k1]
roots_of_Q = listed_roots(
    Q,
    healthy_only,
    S1="0.5159678886 309.6247096",
    S3="-15165.53874 -1.122497163e5   -91.96262935 -274.5795323   0.3585095936 411.2346427",
)
claims.record(
    "cubic-e5",
    "Section 3.3",
    """The prey at $E_5$ solves the printed cubic, which has one real root in $S_1$ and three in $S_3$, as
    listed.""",
    all_of(identity([*Q.all_coeffs(), healthy_only[y]], [*printed_Q, a2 * (x + k2) / c2]), roots_of_Q),
    holds="The formula for $y_5$, the four coefficients and all the listed numbers are right.",
)

# %% [markdown]
# and for the cubic of the state in which every predator is infected.

# %%
printed_R = [b1 * c3, -a1 * c3 + a3 * c1 * p, a3 * c1 * k2 * p + b1 * c3 * k1, -a1 * c3 * k1]
roots_of_R = listed_roots(
    R,
    infected_only,
    S1="59.98394610 0.5640614003",
    S3="2.657590193 86.48638529   30.13036196 127.6955429   6244.212048 9448.818072",
)
claims.record(
    "cubic-e6",
    "Section 3.3",
    """The prey at $E_6$ solves the printed cubic, which has one real root in $S_1$ and three in $S_3$, as
    listed.""",
    all_of(identity([*R.all_coeffs(), infected_only[z]], [*printed_R, a3 * (x + k2) / c3]), roots_of_R),
    holds="The formula for $z_6$, the four coefficients and all the listed numbers are right.",
)

# %% [markdown]
# **Who can invade?** A rare population grows at its rate per head. We want that of the infected at $E_5$, and
# that of the healthy at $E_6$.

# %%
disease_invades, health_invades = g3.subs(healthy_only), g2.subs(infected_only)
invasion = {"g_3(E_5)": (a2 * theta * u - D) / c2, "g_2(E_6)": (D - a3 * theta * u) / c3}
assert identity([disease_invades, health_invades], [rate.subs(u, x + k2) for rate in invasion.values()])
formulas(invasion)

# %% [markdown]
# These are the two ends of the window again. The first gives the reproduction number of the disease,
#
# $$
# \mathcal R_0 = \frac{\theta y_5 + a_3}{c_3 y_5/(x_5 + k_2)} ,
# $$
#
# the cases that one infected predator causes, by contact and by birth, before crowding kills it. The disease
# invades when $\mathcal R_0 > 1$. It does so at every $E_5$ of all four sets, which will matter for Figures 3
# and 8.

# %%
rest = {name: equilibria(version) for name, version in sets.items()}
R0 = (theta * y + a3) / (c3 * y / (x + k2))
assert all(e.satisfies(R0 > 1) for name in sets for e in rest[name].on(x, y))
table(
    [
        [name, e.state["x"], e.state["y"], e.value(R0), e.value(g3)]
        for name in sets
        for e in rest[name].on(x, y)
    ],
    ["Set", "$x_5$", "$y_5$", r"$\mathcal R_0$", "Growth rate of a rare infection"],
    digits=5,
)

# %% [markdown]
# ## Local stability
#
# An equilibrium is stable if every eigenvalue of the Jacobian $J = (m_{ij})$ has a negative real part. With
# $s = x^2 + k_1$ and $w = y + p z$, the number of predators weighted by how well they hunt, the paper's
# matrix is
#
# $$
# J = \begin{pmatrix}
# a_1 - 2 b_1 x - \dfrac{2 c_1 x w}{s} + \dfrac{2 c_1 x^3 w}{s^2}
# & -\dfrac{c_1 x^2}{s} & -\dfrac{p c_1 x^2}{s} \\[2ex]
# \dfrac{c_2 y n}{u^2} & a_2 - \dfrac{c_2 (2y + z)}{u} - \theta z & -\dfrac{c_2 y}{u} - \theta y \\[2ex]
# \dfrac{c_3 z n}{u^2} & \theta z - \dfrac{c_3 z}{u} & \theta y + a_3 - \dfrac{c_3 (y + 2z)}{u}
# \end{pmatrix}.
# $$

# %%
J = model.jacobian()
s, w, food = x**2 + k1, y + p * z, x + k2
printed_J = sp.Matrix(
    [
        [a1 - 2 * b1 * x - 2 * c1 * x * w / s + 2 * c1 * x**3 * w / s**2, -c1 * x**2 / s, -p * c1 * x**2 / s],
        [c2 * y * n / food**2, a2 - c2 * (2 * y + z) / food - theta * z, -c2 * y / food - theta * y],
        [c3 * z * n / food**2, theta * z - c3 * z / food, theta * y + a3 - c3 * (y + 2 * z) / food],
    ]
)
claims.record(
    "jacobian",
    "Section 2",
    "The Jacobian has the nine printed entries.",
    identity(J, printed_J),
    holds="All nine agree with the derivatives of system (2.1).",
)

# %% [markdown]
# ### The states that lack prey or predators
#
# The row of an absent population holds only its rate per head, on the diagonal, so that rate is an
# eigenvalue. A rare prey is ignored by a type III predator and grows at its full rate $a_1$. Rare predators
# meet no crowding and grow at $a_2$. Where at most one population is present, the whole diagonal consists of
# eigenvalues.

# %%
table(
    [[f"$E_{i}$", *(sp.factor(J[k, k].subs(E[i])) for k in range(3))] for i in (0, 1, 2, 4)],
    ["Eigenvalue for", x, y, z],
)

# %% [markdown]
# At $E_3$ too the prey is absent and $a_1$ is an eigenvalue. So all of $E_0$ to $E_4$ are unstable.

# %%
rows = [J[0, :].subs(state) for state in E[:4]] + [J[1, :].subs(E[4])]
claims.record(
    "e0-e4",
    "Sections 4.1 to 4.5",
    "$E_0$, $E_1$, $E_2$, $E_3$ and $E_4$ are always unstable.",
    argued(identity(sp.Matrix(rows), sp.Matrix([[a1, 0, 0]] * 4 + [[0, a2, 0]]))),
    holds="The first four have the eigenvalue $a_1 > 0$, and $E_4$ has the eigenvalue $a_2 > 0$.",
)

# %% [markdown]
# ### One class of predator
#
# We have no formula for $x_5$, and need none. The equations $g_1 = g_2 = 0$ can be solved for $a_1$ and $a_2$
# instead, and that removes them from the Jacobian.


# %%
def jacobian_without(*missing: sp.Symbol) -> sp.Matrix:
    """Return the Jacobian at an equilibrium (x, y, z) at which just these populations are absent."""
    zeros = dict.fromkeys(missing, 0)
    present = [i for i, v in enumerate(model.variables) if v not in missing]
    balance = sp.solve([rates[i].subs(zeros) for i in present], [(a1, a2, a3)[i] for i in present])
    return J.subs(zeros).subs(balance).applyfunc(sp.factor)


J5 = jacobian_without(z)
m11 = -b1 * x - c1 * x * w / s + 2 * c1 * x**3 * w / s**2
assert identity([J5[0, 0], J5[2, 2]], [m11.subs(z, 0), g3.subs(z, 0)])
shown = sp.Matrix(J5)
shown[0, 0], shown[2, 2] = sp.Symbol("m_11"), g3.subs(z, 0)
formulas({"J_5": shown, "m_{11}": m11.subs(z, 0)}, model)

# %% [markdown]
# One eigenvalue is the invasion rate $m_{33}$. The other two solve
# $\mu^2 - (m_{11} + m_{22})\mu + (m_{11} m_{22} - m_{12} m_{21}) = 0$, and have negative real parts when the
# trace of that block is negative and its determinant positive. The paper's conditions are (i) $m_{11} < 0$,
# so that the prey limits itself, and (ii) $m_{33} < 0$, which is $\mathcal R_0 < 1$. We prove that they
# suffice, from the signs of the entries alone.


# %%
def planar_stability(jacobian: sp.Matrix, predator: int, conditions: list[sp.Rel]) -> Check:
    """Prove that the conditions make stable a state of the prey and the predators in that row."""
    other = 3 - predator
    block = jacobian.extract([0, predator], [0, predator])
    e11, e12, e21, e22 = sp.symbols("e11 e12 e21 e22")
    return argued(
        identity([jacobian[other, 0], jacobian[other, predator]], [0, 0]),
        identity([jacobian[0, 0], jacobian[other, other]], [each.lts - each.gts for each in conditions]),
        prove([block[0, 1] < 0, block[1, 0] > 0, block[1, 1] < 0], positive=positive),
        prove([e11 + e22 < 0, e11 * e22 > e12 * e21], [e11 < 0, e12 < 0, e21 > 0, e22 < 0]),
        satisfiable(conditions, positive=positive),
    )


conditions_E5 = [b1 * x + c1 * x * y / s > 2 * c1 * x**3 * y / s**2, c3 * y / food > theta * y + a3]
claims.record(
    "sec4.6",
    "Section 4.6",
    "$E_5$ is stable under conditions (i) and (ii).",
    planar_stability(J5, 1, conditions_E5),
    holds="""True. Condition (ii) can be met, by a less catching disease, but none of the paper's four sets
    meets it.""",
)

# %% [markdown]
# At $E_6$ the two classes change places. The paper asks for $m_{11} < 0$ and $m_{22} < 0$, that is
#
# $$
# \text{(i)}\quad b_1 x + \frac{p c_1 x z}{s} > \frac{2 p c_1 x^3 z}{s^2}, \qquad
# \text{(ii)}\quad \frac{c_2 z}{x + k_2} + \theta z > a_2 .
# $$

# %%
conditions_E6 = [b1 * x + p * c1 * x * z / s > 2 * p * c1 * x**3 * z / s**2, c2 * z / food + theta * z > a2]
claims.record(
    "sec4.7",
    "Section 4.7",
    """$E_6$ is stable if $m_{11} < 0$ and $m_{22} < 0$: conditions (i) and (ii), as Figure 4 and section 8
    give (ii).""",
    planar_stability(jacobian_without(y), 2, conditions_E6),
    holds="True. The line that displays (ii) in section 4.7 itself has $c_3$ for $c_2$: see `sec4.7-ii`.",
)

# %% [markdown]
# That is how (ii) stands in the caption of Figure 4 and in section 8. In section 4.7 it is displayed with
# $c_3$ in place of $c_2$. The misprint is harmless when $c_2 \ge c_3$, as in all four sets, but not in
# general. With the values below $E_6 = (1, 0, 1)$, and the displayed condition reads $2 + 2 > 3$. Yet rare
# healthy predators grow at $3 - \tfrac12 - 2 = \tfrac12$.

# %%
simple = {b1: 1, c1: 2, k1: 1, k2: 1, p: "1/2"}
misprinted = model.with_values(simple | {a1: "3/2", a2: 3, a3: 2, c2: 1, c3: 4, theta: 2})
meeting = [
    e
    for e in equilibria(misprinted).on(x, z)
    if e.satisfies([conditions_E6[0], c3 * z / food + theta * z > a2])
]
nudged = fate(misprinted, {x: 1, y: 1e-6, z: 1})
claims.record(
    "sec4.7-ii",
    "Section 4.7",
    r"With (i), the displayed condition (ii), $c_3 z_6/(x_6 + k_2) + \theta z_6 > a_2$, makes $E_6$ stable.",
    refuted(
        any(e.satisfies(g2 > 0) and e.stability == "unstable" for e in meeting) and "y" in nudged.face,
        "exact",
        "It meets both conditions and has a positive eigenvalue. In a run, the healthy invade and stay.",
    ),
    fails="""A misprint: $c_3$ should be $c_2$, as in the paper's own $m_{22}$. As displayed, the condition
    holds at an unstable $E_6 = (1, 0, 1)$ with $a_2 = 3$, $a_3 = 2$, $c_2 = 1$, $c_3 = 4$, $\\theta = 2$ and
    $k_2 = 1$.""",
)

# %% [markdown]
# Section 8 repeats both conditions (i) with $x + k_1$ for $x^2 + k_1$. The units show that the square is
# meant.
#
# ### Coexistence
#
# At $E_*$ all three rates vanish, which removes $a_1$, $a_2$ and $a_3$ and shortens the diagonal.

# %%
Js = jacobian_without()
assert identity(Js[0, 0], m11)
formulas({"m_{11}": m11, "m_{22}": Js[1, 1], "m_{33}": Js[2, 2]}, model)

# %% [markdown]
# Section 5 prints the same $m_{22}$ and $m_{33}$, but $m_{11} = a_1 - 2 b_1 x + 2 c_1 x^3 w/s^2$. That is the
# entry of section 2 without its term $-2 c_1 x w/s$, which does not vanish at an equilibrium. As a second
# route, we difference the prey's equation numerically at the $E_*$ of $S_1$.

# %%
printed_Js = printed_J.copy()
printed_Js[0, 0] = a1 - 2 * b1 * x + 2 * c1 * x**3 * w / s**2
printed_Js[1, 1], printed_Js[2, 2] = -c2 * y / food, -c3 * z / food
balance = sp.solve(rates, [a1, a2, a3])

(coexistence,) = rest["S1"].interior
step = sp.Rational(1, 1000)
slopes = {
    "derived": coexistence.value(Js[0, 0]),
    "by differences": coexistence.value((f1.subs(x, x + step) - f1.subs(x, x - step)) / (2 * step)),
    "section 5": coexistence.value(printed_Js[0, 0]),
}
claims.record(
    "jacobian-interior",
    "Section 5",
    "The Jacobian at $E_*$ has the nine printed entries.",
    identity(Js, printed_Js.subs(balance)),
    fails=f"""Eight are right, but $m_{{11}}$ lacks the term $-2 c_1 x (y + p z)/(x^2 + k_1)$. In $S_1$ it is
    ${slopes["derived"]:.4f}$ (by differences, ${slopes["by differences"]:.4f}$), and the printed formula
    gives ${slopes["section 5"]:.4f}$. The numbers under Figure 1 were computed with the right entry.""",
)

# %% [markdown]
# The eigenvalues solve $\mu^3 + A_1 \mu^2 + A_2 \mu + A_3 = 0$. By the Routh–Hurwitz criterion $E_*$ is
# stable when $A_1 > 0$, $A_3 > 0$ and $A_1 A_2 - A_3 > 0$. We check the paper's formulas for these numbers on
# a general matrix.

# %%
M = sp.Matrix(3, 3, lambda i, j: sp.Symbol(f"m{i + 1}{j + 1}"))
M11, M12, M13, M21, M22, M23, M31, M32, M33 = M
B1, B2, B3 = characteristic_coefficients(M)
printed_hurwitz = [
    -M11 - M22 - M33,
    M11 * M22 + M11 * M33 + M22 * M33 - M13 * M31 - M23 * M32 - M21 * M12,
    (M11 * M23 * M32 + M12 * M21 * M33 + M13 * M22 * M31)
    - (M11 * M22 * M33 + M12 * M23 * M31 + M13 * M21 * M32),
    -(M11**2 * (M22 + M33) + M22**2 * (M11 + M33) + M33**2 * (M11 + M22) + 2 * M11 * M22 * M33)
    + ((M11 + M33) * M13 * M31 + (M11 + M22) * M12 * M21 + (M22 + M33) * M23 * M32)
    + (M12 * M23 * M31 + M13 * M21 * M32),
]
claims.record(
    "sec5.1-coefficients",
    "Section 5.1",
    "$A_1$, $A_2$, $A_3$ and $A_1 A_2 - A_3$ have the printed expansions in the $m_{ij}$.",
    identity([B1, B2, B3, B1 * B2 - B3], printed_hurwitz),
    holds="All four are right.",
)

# %% [markdown]
# Section 5.1 claims the three Routh–Hurwitz inequalities from
#
# - (i) $m_{11} < 0$,
# - (ii) $m_{32} > 0$, and
# - (iii) any one of the three inequalities below.

# %%
third = [
    M11 * M31 + M33 * M31 + M21 * M32 < 0,
    M11 * M12 + M22 * M12 + M13 * M32 > 0,
    M22 * M23 + M33 * M23 + M13 * M21 > 0,
]
conditions_interior = [M11 < 0, M32 > 0, sp.Or(*third)]
table([[each] for each in third], ["Condition (iii)"])

# %% [markdown]
# The other entries have fixed signs: $m_{21}$ and $m_{31}$ are positive, and the rest negative. Under (i) and
# (ii), then, $A_1 > 0$, and just one term of $A_1 A_2 - A_3$ is negative, $m_{13} m_{21} m_{32}$. Each
# inequality of (iii) outweighs it with two others. So far the argument is right. But $A_3$ too has a negative
# term, $-m_{12} m_{23} m_{31}$, and nothing outweighs that. In the model's own terms, with $h = c_1 x^2/s$
# the kill rate of one healthy predator,
#
# $$
# A_3 = \frac{\theta y z}{u^2} \left[ -m_{11}\, u\, W + h\, n\, (p c_2 - c_3) \right].
# $$
#
# So $A_3 < 0$ if $p c_2 < c_3$ and $m_{11}$ is negative but small. Here is such a case, made to have an
# equilibrium at $(1, 1, 1)$.

# %%
saddle_model = model.with_values(simple | {a1: "11/2", a2: 12, a3: 9, b1: 4, c2: 1, c3: 20, theta: 11})
ones = dict.fromkeys(model.variables, 1)
saddle_J = saddle_model.at_values(J).subs(ones)
formulas({"J": saddle_J, "A_3": characteristic_coefficients(saddle_J)[2]})

# %% [markdown]
# It meets (i) to (iii), with the right $m_{11}$ and with the printed one. Its
# determinant $-A_3$ is positive, so it has a positive eigenvalue. We confirm this with a run that starts
# close by.


# %%
def section_5(jacobian: sp.Matrix) -> list[sp.Rel]:
    """Return conditions (i) to (iii) for the entries of that matrix."""
    return [each.xreplace(dict(zip(M, jacobian, strict=True))) for each in conditions_interior]


saddles = [e for e in equilibria(saddle_model).interior if np.allclose(e.point, 1)]
departure = fate(saddle_model, {x: 1.001, y: 1, z: 1})
ending = ", ".join(f"{value:.3g}" for value in departure.state.values())
claims.record(
    "sec5.1",
    "Section 5.1",
    "Conditions (i) to (iii) give $A_1 > 0$, $A_3 > 0$ and $A_1 A_2 - A_3 > 0$, so that $E_*$ is stable.",
    refuted(
        any(e.satisfies(section_5(Js) + section_5(printed_Js)) and e.stability == "unstable" for e in saddles)
        and not np.allclose(list(departure.state.values()), 1, atol=0.01),
        "exact",
        f"It meets the conditions and is unstable. A run from $(1.001, 1, 1)$ ends at $({ending})$.",
    ),
    fails="""They do not give $A_3 > 0$. With $a_1 = 11/2$, $a_2 = 12$, $a_3 = 9$, $b_1 = 4$, $c_1 = 2$,
    $c_2 = 1$, $c_3 = 20$, $k_1 = k_2 = 1$, $\\theta = 11$ and $p = 1/2$, the equilibrium $(1, 1, 1)$ meets
    them and is a saddle.""",
)

# %% [markdown]
# The missing condition has a plain form. $A_3$ is a positive multiple of the slope of the quartic,
#
# $$
# A_3 = \frac{x y z}{u\,s}\, P'(x_*),
# $$
#
# so a root at which $P$ falls is always a saddle, and of two neighbouring roots at most one is stable. We
# check both formulas for $A_3$.

# %%
A1, A2, A3 = characteristic_coefficients(Js)
bracket = -m11 * food * W.subs(u, food) + c1 * x**2 / s * n * (p * c2 - c3)
first_form = theta * y * z / food**2 * bracket
slope = sp.diff(short_P.subs(u, food), x).subs(balance)
two_forms = identity([A3, x * y * z / (food * s) * slope], [first_form, first_form])
two_forms

# %% [markdown]
# Now the mended statement. $A_1 A_2 - A_3$ is a sum of positive terms and any one of three groups, each of
# which is positive under its own form of (iii).

# %%
signs = [M12 < 0, M13 < 0, M21 > 0, M22 < 0, M23 < 0, M31 > 0, M33 < 0]
signs_are_fixed = prove([each.xreplace(dict(zip(M, Js, strict=True))) for each in signs], positive=positive)

groups = [factor * each.lhs for factor, each in zip((M13, M21, M32), third, strict=True)]
outweighed = [
    prove(term > 0, [*signs, M11 < 0, M32 > 0, each])
    for group, each in zip(groups, third, strict=True)
    for term in (B1, group, *sp.expand(B1 * B2 - B3 - group).args)
]
claims.record(
    "sec5.1-corrected",
    "Beyond section 5.1",
    "Under (i) to (iii), $E_*$ is stable if $P'(x_*) > 0$ and unstable if $P'(x_*) < 0$.",
    argued(two_forms, signs_are_fixed, *outweighed),
    holds="""SymPy ties the sign of $A_3$ to that of $P'$, and Z3 proves the other two Routh–Hurwitz
    conditions term by term.""",
)

# %% [markdown]
# The gap does not touch the paper's own examples. Among their coexistence states, just the stable ones meet
# its conditions.

# %%
table(
    [
        [name, e.state["x"], e.value(m11), e.satisfies(section_5(Js)), e.value(A3), e.stability]
        for name in sets
        for e in rest[name].interior
    ],
    ["Set", "$x_*$", "$m_{11}$", "(i) to (iii) met", "$A_3$", "Stability"],
    digits=5,
)

# %% [markdown]
# ## Global stability
#
# Theorem 3 uses Volterra's function, which is zero at $E_*$, positive elsewhere, and grows without limit
# towards the edges of the octant. We give its three parts weights $w_1$, $w_2$, $w_3$; the paper takes them
# all to be 1.
#
# $$
# L = w_1 \left( x - x_* - x_* \ln \frac{x}{x_*} \right) + w_2 \left( y - y_* - y_* \ln \frac{y}{y_*} \right)
# {}+ w_3 \left( z - z_* - z_* \ln \frac{z}{z_*} \right)
# $$
#
# Along a solution $L' = -V^T \mathsf Q V$, where $V = (x - x_*, y - y_*, z - z_*)$ and
#
# $$
# \mathsf Q = \begin{pmatrix} A & H & G \\ H & B & F \\ G & F & C \end{pmatrix}
# $$
#
# depends on $x$ alone. We write down the entries and check them by differentiating $L$.

# %%
xs, ys, zs = stars = sp.symbols("x_* y_* z_*")
w1, w2, w3 = weights = sp.symbols("w1 w2 w3")
star = dict(zip(model.variables, stars, strict=True))
L = sum(k * (v - star[v] - star[v] * sp.log(v / star[v])) for k, v in zip(weights, star, strict=True))

feeding = (ys + zs) / ((xs + k2) * food)
A = w1 * (b1 - c1 * (ys + p * zs) * (x * xs - k1) / ((xs**2 + k1) * s))
B, C = w2 * c2 / food, w3 * c3 / food
F = (B + C + (w2 - w3) * theta) / 2
H, G = (w1 * c1 * x / s - w2 * c2 * feeding) / 2, (w1 * p * c1 * x / s - w3 * c3 * feeding) / 2
form = sp.Matrix([[A, H, G], [H, B, F], [G, F, C]])

V = sp.Matrix([v - star[v] for v in star])
at_rest = {a: value.subs(star) for a, value in balance.items()}
rate_of_L, quadratic = model.along(L).subs(at_rest), -(V.T * form * V)[0]
# Both sides are linear in the weights, so it is enough to compare them one weight at a time.
singly = [{other: int(other == k) for other in weights} for k in weights]
derivative = identity([rate_of_L.subs(one) for one in singly], [quadratic.subs(one) for one in singly])
assert derivative
formulas({"A": A, "B": B, "C": C, "F": F, "G": G, "H": H}, model)

# %% [markdown]
# With unit weights these are the paper's entries. The theorem asks that the leading minors $P_1$, $P_2$,
# $P_3$ of $\mathsf Q$ be positive, which makes it positive definite. **Can they be?** Every principal minor
# of a positive definite matrix is positive, also the one that belongs to the two predators.

# %%
unit = dict.fromkeys(weights, 1)
predator_minor = sp.factor((B * C - F**2).subs(unit))
formulas({"BC - F^2": predator_minor}, model)

# %% [markdown]
# That is never positive. The reason is biological: crowding depends only on the total $y + z$, so it does not
# resist a swap of healthy predators for infected ones, and with equal weights the infection terms cancel. As
# a second route, Z3 looks for any matrix with these $B$, $C$ and $F$ that meets the theorem's three
# conditions, whatever $A$, $G$ and $H$ are.

# %%
free_A, free_B, free_C, free_G, free_H = sp.symbols("A B C G H")
free_F = (free_B + free_C) / 2
any_form = sp.Matrix([[free_A, free_H, free_G], [free_H, free_B, free_F], [free_G, free_F, free_C]])
claims.record(
    "thm3",
    "Theorem 3",
    "$E_*$ is globally stable if $P_1$, $P_2$ and $P_3$ are positive.",
    argued(
        derivative,
        identity(F.subs(unit), ((B + C) / 2).subs(unit)),
        satisfiable([any_form[:k, :k].det() > 0 for k in (1, 2, 3)]),
    ),
    vacuous="""The derivative is right, but the three minors are never all positive, for any parameters at any
    point, because $BC - F^2 = -(c_2 - c_3)^2/(4 (x + k_2)^2) \\le 0$.""",
)

# %% [markdown]
# ### Weights that work
#
# The method is sound, and other weights rescue it. Take $w_2 = 1/c_2$ and $w_3 = 1/c_3$, and let
# $\delta = \theta\,(1/c_3 - 1/c_2)$, which is positive when $c_2 > c_3$. Then the infection terms no longer
# cancel, and they resist the swap. In terms of the sum $\sigma = V_2 + V_3$ and the difference
# $\tau = V_2 - V_3$,
#
# $$
# V^T \mathsf Q V = A V_1^2 + (H + G) V_1 \sigma + (H - G) V_1 \tau
# {}+ \left( \frac1u - \frac\delta4 \right) \sigma^2 + \frac\delta4 \tau^2 .
# $$
#
# Completing the squares in $\sigma$ and $\tau$ leaves $(A - T_\sigma - T_\tau) V_1^2$, where
#
# $$
# T_\sigma = \frac{(H + G)^2}{4/u - \delta}, \qquad T_\tau = \frac{(H - G)^2}{\delta} .
# $$

# %%
delta = theta * (1 / c3 - 1 / c2)
on_sum, on_difference = 1 / food - delta / 4, delta / 4
T_sum, T_difference = (H + G) ** 2 / (4 * on_sum), (H - G) ** 2 / (4 * on_difference)
chosen = {w1: sp.Rational(3, 1000), w2: 1 / c2, w3: 1 / c3}

V1, V2, V3 = deviation = sp.Matrix(sp.symbols("V1 V2 V3"))
squares = (
    on_sum * (V2 + V3 + (H + G) * V1 / (2 * on_sum)) ** 2
    + on_difference * (V2 - V3 + (H - G) * V1 / (2 * on_difference)) ** 2
    + (A - T_sum - T_difference) * V1**2
)
any_entries = {A: free_A, G: free_G, H: free_H}
completed = identity(
    (deviation.T * form.xreplace(any_entries) * deviation)[0].subs(chosen),
    squares.xreplace({H + G: free_H + free_G, H - G: free_H - free_G, A: free_A}),
)
completed

# %% [markdown]
# For $S_1$ we take $w_1 = 0.003$. By Theorem 2 every solution ends up with $x \le K + 1$, so only those $x$
# matter. Z3 bounds the three terms there, for every point $(x_*, y_*, z_*)$ in the unit cube that holds the
# true $E_*$.

# %%
box = [(int(value) < v) & (v < int(value) + 1) for v, value in zip(stars, coexistence.point, strict=True)]
bounds = [on_sum > 0, on_difference > 0, 10**5 * A > 15, 10**5 * T_sum < 6, 10**5 * T_difference < 9]
region = [*box, sets["S1"].at_values(x <= K + 1)]
definite = [prove(sets["S1"].at_values(bound.subs(chosen)), region, positive=[x, *stars]) for bound in bounds]
claims.record(
    "thm3-stronger",
    "Beyond Theorem 3",
    "In $S_1$, every solution that starts with all three populations tends to $E_*$.",
    argued(bounded, derivative, completed, *definite),
    holds="""With weights $(0.003, 1/c_2, 1/c_3)$, Z3 proves $A > 15 \\cdot 10^{-5} > T_\\sigma + T_\\tau$ for
    all $x \\le K + 1$. So in the end $L$ falls everywhere but at $E_*$, and Lyapunov's theorem does the
    rest.""",
)

# %% [markdown]
# No weights can do this for $S_3$ or $S_4$, since each has two stable equilibria.
#
# ## Persistence
#
# The system is persistent if all three populations, once present, end up above some fixed positive level.
# Proposition 4 asks for four conditions together. The first two are
#
# $$
# \frac{a_2 c_3}{a_3} > c_2 + k_2 \theta, \qquad a_3 c_2 > a_2 c_3 .
# $$
#
# The first says that $D > a_3 k_2 \theta$, and the second that $D < 0$. Conditions 3 and 4 have a difficulty
# of their own. They ask that the prey's rate $g_1$ be positive at $E_5$ and at $E_6$, where it is zero by
# definition.

# %%
first_two = [a2 * c3 / a3 > c2 + k2 * theta, a3 * c2 > a2 * c3]
third_margin = a1 - b1 * x - a2 * c1 * x * food / (c2 * s)
fourth_margin = a1 * c3 * s - x * (a3 * c1 * p * food + b1 * c3 * s)
claims.record(
    "prop4",
    "Proposition 4",
    "The system is persistent under conditions 1 to 4.",
    argued(
        identity([third_margin, fourth_margin], [-Q.as_expr() / (c2 * s), -R.as_expr()]),
        satisfiable(first_two, positive=positive),
    ),
    vacuous="""Conditions 1 and 2 contradict each other. Conditions 3 and 4 cannot be met either: they ask for
    $Q(x_5) < 0$ and $R(x_6) < 0$, where $x_5$ and $x_6$ are roots of $Q$ and $R$.""",
)

# %% [markdown]
# ### Conditions that can be met
#
# The paper's method is that of an average Lyapunov function: a product of powers of the populations that
# grows wherever one of them is about to vanish. Its conditions make each term of the growth rate positive
# separately, which asks too much. One product suits this model very well, because crowding drops out of its
# growth rate.

# %%
tilt = sp.expand(sp.cancel(model.along(c2 * sp.log(z) - c3 * sp.log(y))))
tilt_is_simple = identity(tilt, theta * (c2 * y + c3 * z) - D)
formulas({r"\frac{d}{dt} \ln \frac{z^{c_2}}{y^{c_3}}": tilt}, model)

# %% [markdown]
# This is $\theta (c_2 y + c_3 z) - D$: the infected gain on the healthy when predators are many, and lose
# when they are few. It shows that condition 2, $D < 0$, works against persistence.

# %%
claims.record(
    "prop4-condition2",
    "Beyond Proposition 4",
    "If $a_3 c_2 > a_2 c_3$ and the disease is present, the healthy predators die out.",
    argued(bounded, prove([tilt > -D, -D > 0], first_two[1], positive=positive)),
    holds="""The ratio $z^{c_2}/y^{c_3}$ grows at least exponentially while $z$ stays bounded, so $y$ tends to
    0.""",
)

# %% [markdown]
# It also gives a theorem. **The system is persistent if**
#
# $$
# a_3 \theta\, (k_2 + K) < D < a_2 \theta\, k_2 ,
# $$
#
# that is, if the window for the two classes is open at every prey density from 0 to $K$. The proof has four
# steps.
#
# 1. The prey persists. Predators number at most some $N$, so $g_1 \ge a_1 - (b_1 + c_1 N/k_1)\,x$.
# 2. The predators as a whole persist: $n' \ge n\,(a_3 - \bar c\, n/k_2)$, with $\bar c = \max(c_2, c_3)$.
# 3. On the face $z = 0$, $y$ rises at least to $a_2 k_2/c_2$. There the ratio $z^{c_2}/y^{c_3}$ grows, so the
#    face repels.
# 4. On the face $y = 0$, $z$ falls at least to $a_3 (k_2 + K)/c_3$. There the ratio shrinks, so this face
#    repels too.

# %%
N = sp.Symbol("N")
lasting = [a3 * theta * (k2 + K) < D, a2 * theta * k2 > D]
signed = {"positive": [*positive, N, X, c]}
steps = [
    prove(g1 >= a1 - (b1 + c1 * N / k1) * x, [n <= N, p <= 1], **signed),
    prove(model.along(n) >= n * (a3 - c * n / k2), [c >= c2, c >= c3, a3 <= a2], **signed),
    prove(g2.subs(z, 0) >= a2 - c2 * y / k2, **signed),
    prove(tilt.subs(z, 0) > 0, [y >= a2 * k2 / c2, lasting[1]], **signed),
    prove(g3.subs(y, 0) <= a3 - c3 * z / (k2 + X), x <= X, **signed),
    prove(tilt.subs(y, 0) < 0, [z <= a3 * (k2 + K) / c3, lasting[0]], **signed),
]
claims.record(
    "prop4-stronger",
    "Beyond Proposition 4",
    r"The system is persistent if $a_3 \theta (k_2 + a_1/b_1) < a_2 c_3 - a_3 c_2 < a_2 \theta k_2$.",
    argued(bounded, tilt_is_simple, *steps, satisfiable([*lasting, a3 <= a2], positive=positive)),
    holds="""Z3 proves the inequalities of the four steps. The comparison theorem turns them into bounds, and
    the theorem on average Lyapunov functions turns a growing ratio into a repelling face. Cycles in the faces
    are covered too.""",
)

# %% [markdown]
# This settles all four sets. $S_1$ and $S_4$ meet the condition. $S_2$ and $S_3$ have a stable state without
# healthy predators, so they are not persistent.

# %%
persistent = {name: bool(version.at_values(sp.And(*lasting))) for name, version in sets.items()}
stable_edge = {name: any(len(e.face) < 3 for e in rest[name].stable) for name in sets}
assert all(persistent[name] != stable_edge[name] for name in sets)
table(
    [
        [name, *(float(version.at_values(side)) for side in (lasting[0].lhs, D, lasting[1].lhs))]
        + [persistent[name], stable_edge[name]]
        for name, version in sets.items()
    ],
    [
        "Set",
        r"$a_3 \theta (k_2 + K)$",
        "$D$",
        r"$a_2 \theta k_2$",
        "Condition met",
        "A stable boundary state",
    ],
    digits=4,
)

# %% [markdown]
# ## The paper's figures
#
# Our copy of the paper has no images, so the figures are rebuilt from their captions. Each caption gives a
# set, a start and an equilibrium; the length of each run is ours. A caption holds if its equilibrium is
# stable in all three directions, the run ends there, and the numbers printed with it are right.
#
# The paper tells equilibria of one kind apart by Roman numerals. The folded cell holds its Tables 3 to 6 as
# printed, from which the captions take their names.

# %% tags=["hide-input"]
printed_tables = {
    "S1": """0      0             0            0             unstable
             1      0             0            0.4102564103  unstable
             2      0             308.6294416  0             unstable
             3      0             5.207637519  35.24000437   unstable
             4      60            0            0             unstable
             5:I    0.5159678886  309.6247096  0             blank
             6:I    59.98394610   0            0.5640614003  unstable
             *:I    56.43479200   3.837197569  36.62450011   5""",
    "S2": """0      0             0            0             unstable
             1      0             0            20            unstable
             2      0             38.57868020  0             unstable
             4      60            0            0             unstable
             5:I    3.751381115   45.81484682  0             4.6
             6:I    57.70608071   0            77.70608071   4.7""",
    "S3": """0      0             0            0             unstable
             1      0             0            82.50000000   unstable
             2      0             408.5714286  0             unstable
             3      0             164.3476956  114.3012791   unstable
             4      10000         0            0             unstable
             5:I    0.3585095936  411.2346427  0             4.6
             6:I    6244.212048   0            9448.818072   4.7
             6:II   2.657590193   0            86.48638529   unstable
             6:III  30.13036196   0            127.6955429   unstable
             *:I    0.5990751338  161.9321592  116.8375923   5
             *:II   73.69033011   33.00904773  252.2068593   unstable""",
    "S4": """0      0             0            0             unstable
             1      0             0            20            unstable
             2      0             1714.285714  0             unstable
             3      0             1637.974544  44.24202326   unstable
             4      800           0            0             unstable
             5:I    3.142771393   1741.223755  0             unstable
             5:II   41.15227929   2067.019537  0             unstable
             5:III  618.5620922   7016.246504  0             unstable
             6:I    798.1394249   0            99.81394249   unstable
             *:I    3.271695068   1618.749669  71.15684924   5
             *:II   756.7723630   426.6171136  1740.142426   5
             *:III  33.12282349   1461.965361  290.6548798   unstable""",
}
printed_rows = {name: [line.split() for line in text.splitlines()] for name, text in printed_tables.items()}
named = {
    name: {
        label: min(rest[name], key=lambda e: np.linalg.norm(e.point - np.array(point, dtype=float)))
        for label, *point, _ in rows
    }
    for name, rows in printed_rows.items()
}

# %% [markdown]
# Each name now belongs to the nearest computed equilibrium. One function judges a caption, and another draws
# its two panels. The phase portrait marks the equilibria of the kind at which the run ends.


# %%
def stable_and_reached(figure: str, target: Equilibrium) -> Check:
    scenario = model.scenario(figure)
    end = fate(scenario.model, scenario.start)
    reached = end.kind == "equilibrium" and np.allclose(list(end.state.values()), target.point, rtol=1e-6)
    place = ", ".join(f"{value:.6g}" for value in target.point)
    growth = f"The largest real part of an eigenvalue at $({place})$ is ${target.eigenvalues[0].real:.4g}$."
    return all_of(
        observed(target.stability == "stable", "exact", growth),
        observed(reached, "numerical", "The run ends there." if reached else "The run ends elsewhere."),
    )


def panels(figure: str, log: bool = False, points: int = 4001) -> list[plots.Panel]:
    scenario = model.scenario(figure)
    run = simulate(scenario.model, scenario.start, scenario.until, points)
    alike = equilibria(scenario.model).on(*fate(scenario.model, scenario.start).face)
    view = {} if scenario.start["z"] else {"variables": "x y", "log": "x"}
    return [plots.phase_portrait(run, alike, **view), plots.time_series(run, log=log)]


# %% [markdown]
# ### Figure 1: coexistence in the first set
#
# This is the state that we proved globally stable. The caption also gives its Routh–Hurwitz numbers.

# %%
plots.figure(
    "fig01",
    """Set $S_1$ from $(50, 40, 80)$: (a) phase portrait, (b) time series. Damped epidemics lead to the
    coexistence state $E_*$, at which most predators are infected and the prey is near its carrying
    capacity.""",
    *panels("fig1"),
)
target = named["S1"]["*:I"]
hurwitz = [target.value(each) for each in (A1, A2, A3, A1 * A2 - A3)]
claims.record(
    "fig1",
    "Figure 1",
    "In $S_1$ the run reaches a stable $E_*$, with the printed $A_1$, $A_2$, $A_3$ and $A_1 A_2 - A_3$.",
    all_of(stable_and_reached("fig1", target), agrees(hurwitz, ["4.3463", "2.7135", "4.8600", "6.9339"])),
    holds="The state is stable and reached, and the four numbers are right.",
)

# %% [markdown]
# ### Figures 2 to 4: three ends for the third set
#
# In the first run the predators get the upper hand, and press the prey down into the refuge that rarity gives
# it.

# %%
plots.figure(
    "fig02",
    """Set $S_3$ from $(20, 90, 80)$: (a) phase portrait, (b) time series on a logarithmic axis. The run ends
    at the coexistence state $E_*^I$, where the prey is scarce and the predators live on their other food.""",
    *panels("fig2", log=True),
)
claims.record(
    "fig2",
    "Figure 2",
    "In $S_3$ the run from $(20, 90, 80)$ reaches a stable $E_*$.",
    stable_and_reached("fig2", named["S3"]["*:I"]),
    holds="It reaches $E_*^I$, which is stable, though only locally: see Figure 4.",
)

# %% [markdown]
# The second run starts with $z = 0$. Nobody can be infected where nobody is ill, so it stays in that face and
# ends at $E_5$, whether $E_5$ is stable or not. We add a third panel with a trace of infection.


# %%
def seeded(figure: str) -> plots.Panel:
    scenario = model.scenario(f"{figure}_seeded")
    assert "z" in fate(scenario.model, scenario.start).face
    run = simulate(scenario.model, scenario.start, scenario.until)
    return plots.time_series(run, log=True, title="with a trace of infection").set(ylim=(1e-8, 3e3))


plots.figure(
    "fig03",
    """Set $S_3$ from $(40, 40, 0)$: (a) phase portrait in the face $z = 0$, (b) time series on a logarithmic
    axis. The run ends at the disease-free state $E_5$, which attracts only within that face. (c) Our
    addition: from $z = 10^{-6}$ the infection grows, and the run goes on to the coexistence state of Figure
    2.""",
    *panels("fig3", log=True),
    seeded("fig3"),
)

# %% [markdown]
# The caption offers both conditions of section 4.6 as met. Three of its four numbers are right. The left side
# of (ii) is $c_3 y_5/(x_5 + k_2) = a_2 c_3/c_2$, which can be checked by hand from Table 2. The printed value
# is what comes out with $c_1$ in place of $c_3$, and the right value turns the inequality round.

# %%
target = named["S3"]["5:I"]
sides = [side for each in conditions_E5 for side in (each.lhs, each.rhs)]
caption_3 = ["5.0000", "0.02563", "12.6285", "10.4237"]
assert agrees(target.value(sides[2].subs(c3, c1)), caption_3[2])
table(
    zip(
        ["(i), left", "(i), right", "(ii), left", "(ii), right"],
        map(target.value, sides),
        caption_3,
        strict=True,
    ),
    ["Side", "Computed", "Printed"],
    digits=7,
)

# %% [markdown]
# So $E_5$ has an unstable direction, as panel (c) showed.

# %%
claims.record(
    "fig3",
    "Figure 3",
    """In $S_3$ the run from $(40, 40, 0)$ reaches a stable $E_5$, which meets conditions (i) and (ii) as
    printed.""",
    all_of(stable_and_reached("fig3", target), agrees(map(target.value, sides), caption_3)),
    fails=f"""$E_5$ is reached, but it is stable only within the face $z = 0$: the disease invades at the rate
    ${target.value(g3):.4f}$. The left side of (ii) is ${target.value(sides[2]):.4f}$, so (ii) is not met. The
    printed $12.6285$ is that side with $c_1$ in place of $c_3$.""",
)

# %% [markdown]
# The third run starts with more prey and mostly infected predators. The prey escapes, predators multiply on
# it, and in so dense a population nobody stays healthy.

# %%
plots.figure(
    "fig04",
    """Set $S_3$ from $(100, 20, 300)$: (a) phase portrait, (b) time series. The healthy predators die out,
    and the run ends at $E_6^I$, with abundant prey. The parameters are those of Figure 2; only the start
    differs.""",
    *panels("fig4"),
)
target = named["S3"]["6:I"]
sides = [target.value(side) for each in conditions_E6 for side in (each.lhs, each.rhs)]
claims.record(
    "fig4",
    "Figure 4",
    """In $S_3$ the run from $(100, 20, 300)$ reaches a stable $E_6$, which meets conditions (i) and (ii) as
    printed.""",
    all_of(stable_and_reached("fig4", target), agrees(sides, ["5.0000", "3.7557", "206.614", "7.8"])),
    holds="The state is stable and reached, and the four numbers are right.",
)

# %% [markdown]
# ### Figures 5 and 6: two kinds of coexistence in the fourth set
#
# From few prey, the predators keep it scarce. The disease is barely above its threshold there, so it settles
# slowly.

# %%
plots.figure(
    "fig05",
    """Set $S_4$ from $(7, 150, 80)$: (a) phase portrait, (b) time series on a logarithmic axis. After a brief
    outbreak the prey falls back, and the run ends at $E_*^I$, with scarce prey and few infected
    predators.""",
    *panels("fig5", log=True),
)
claims.record(
    "fig5",
    "Figure 5",
    "In $S_4$ the run from $(7, 150, 80)$ reaches a stable $E_*^I$.",
    stable_and_reached("fig5", named["S4"]["*:I"]),
    holds="The state is stable and reached.",
)

# %% [markdown]
# From more prey, the same parameters give another community.

# %%
plots.figure(
    "fig06",
    """Set $S_4$ from $(50, 1450, 80)$: (a) phase portrait, (b) time series. The run spirals into $E_*^{II}$,
    with abundant prey and mostly infected predators. The two points near the start are $E_*^I$ and the saddle
    $E_*^{III}$.""",
    *panels("fig6"),
)
claims.record(
    "fig6",
    "Figure 6",
    "In $S_4$ the run from $(50, 1450, 80)$ reaches a stable $E_*^{II}$.",
    stable_and_reached("fig6", named["S4"]["*:II"]),
    holds="The state is stable and reached.",
)

# %% [markdown]
# ### Figures 7 and 8: the second set
#
# Here infected predators breed slowly and hardly feel crowding. The epidemic is over almost at once, but
# their numbers then adjust on the time scale $1/a_3$, so we draw time on a logarithmic axis.

# %%
portrait, series = panels("fig7", points=60001)
plots.figure(
    "fig07",
    """Set $S_2$ from $(50, 10, 80)$: (a) phase portrait, (b) time series, with time on a logarithmic axis.
    The healthy predators are soon all infected, and the run then creeps to $E_6$.""",
    portrait,
    series.set(xlim=(0.02, model.scenario("fig7").until), xscale="log"),
)
claims.record(
    "fig7",
    "Figure 7",
    "In $S_2$ the run from $(50, 10, 80)$ reaches a stable $E_6$.",
    stable_and_reached("fig7", named["S2"]["6:I"]),
    holds="The state is stable and reached.",
)

# %% [markdown]
# The last run, like that of Figure 3, starts inside the face $z = 0$. Table 4 offers it as the example for
# the conditions of section 4.6.

# %%
plots.figure(
    "fig08",
    """Set $S_2$ from $(100, 200, 0)$: (a) phase portrait in the face $z = 0$, (b) time series on a
    logarithmic axis. The run ends at the disease-free state $E_5$, which attracts only within that face. (c)
    Our addition: from $z = 10^{-6}$ the infection takes over, and the run heads for the state $E_6$ of Figure
    7.""",
    *panels("fig8", log=True),
    seeded("fig8"),
)
target = named["S2"]["5:I"]
claims.record(
    "fig8",
    "Figure 8",
    "In $S_2$ the run from $(100, 200, 0)$ reaches a stable $E_5$.",
    stable_and_reached("fig8", target),
    fails=f"""$E_5$ is reached, but it is stable only within the face $z = 0$. Condition (ii) of section 4.6
    would need ${target.value(conditions_E5[1].lhs):.4f} > {target.value(conditions_E5[1].rhs):.4f}$, and the
    disease invades at the rate ${target.value(g3):.4f}$.""",
)

# %% [markdown]
# ## The paper's tables
#
# `equilibria` finds every non-negative equilibrium by exact elimination, so it can also confirm that the
# tables miss none, and that each row marked as not existing is right. We ask more of the digits than
# elsewhere: each coordinate must be the true one correctly rounded to ten digits.
#
# The tables never call a state stable. They call it unstable, or refer to a section. We take a reference at
# its word, and check that the section's conditions are met if the state is stable and are not met if it is
# unstable.

# %%
sections = {"4.6": conditions_E5, "4.7": conditions_E6, "5": section_5(Js)}


def wrong_digits(e: Equilibrium, printed: list[str]) -> list[str]:
    return [
        text for value, text in zip(e.point, printed, strict=True) if float(f"{value:.10g}") != float(text)
    ]


def entry_is_right(e: Equilibrium, entry: str) -> bool:
    if entry in sections:
        return e.satisfies(sections[entry]) == (e.stability == "stable")
    return entry in (e.stability, "blank")


# %% [markdown]
# A table is right if it passes three tests: it is whole, its digits agree, and so do its entries.


# %%
def table_is_right(name: str) -> Check:
    rows = [(named[name][label], point, entry) for label, *point, entry in printed_rows[name]]
    listed = [e for e, _, _ in rows]
    whole = rest[name].complete and all(listed.count(e) == 1 for e in rest[name])
    wrong = [text for e, point, _ in rows for text in wrong_digits(e, point)]
    misjudged = sum(not entry_is_right(e, entry) for e, _, entry in rows)
    return all_of(
        observed(whole, "exact", f"Equilibria: {len(rest[name])} computed, {len(rows)} printed."),
        observed(not wrong, "exact", f"Coordinates that differ in any digit: {', '.join(wrong) or 'none'}."),
        observed(misjudged == 0, "exact", f"Wrong stability entries: {misjudged}."),
    )


# %% tags=["hide-input"]
def computed_table(name: str) -> object:
    rows = []
    for label, *point, entry in printed_rows[name]:
        e, (kind, _, numeral) = named[name][label], label.partition(":")
        if entry in sections:
            entry = f"section {entry} ({'met' if e.satisfies(sections[entry]) else '**not met**'})"
        digits = [f"{value:#.10g}" if value % 1 else f"{value:g}" for value in e.point]
        rows.append(
            [
                f"$E_{kind}^{{{numeral}}}$" if numeral else f"$E_{kind}$",
                *digits,
                not wrong_digits(e, point),
                e.stability,
                entry,
            ]
        )
    return table(rows, ["", x, y, z, "As printed", "Stability", "The paper's entry"])


WHOLE_TABLE = "These are all the equilibria of $S_{}$, to ten digits, with their stability."

# %% [markdown]
# ### Table 3: the first set
#
# The coordinates and the stability are computed. The last column is the paper's, and we add whether the
# conditions to which it refers are met.

# %%
computed_table("S1")

# %% tags=["hide-input"]
claims.record(
    "table3",
    "Table 3",
    WHOLE_TABLE.format(1),
    table_is_right("S1"),
    holds="""Every digit and every entry is right. The table leaves the stability of $E_5$ blank; it is
    unstable.""",
)

# %% [markdown]
# ### Table 4: the second set
#
# The window for the two classes is closed at every prey density, so there is no $E_3$ and no $E_*$.

# %%
assert sets["S2"].at_values(a3 * theta * k2 > D)
computed_table("S2")

# %% tags=["hide-input"]
claims.record(
    "table4",
    "Table 4",
    WHOLE_TABLE.format(2),
    table_is_right("S2"),
    holds="""Every digit is right, and so is every entry as worded. For $E_5$ the table only refers to section
    4.6. Those conditions are not met and $E_5$ is unstable: see `fig8`.""",
)

# %% [markdown]
# ### Table 5: the third set
#
# Two states are stable, those of Figures 2 and 4.

# %%
computed_table("S3")

# %% tags=["hide-input"]
claims.record(
    "table5",
    "Table 5",
    WHOLE_TABLE.format(3),
    table_is_right("S3"),
    holds="""Every digit is right, and so is every entry as worded. For $E_5$ the table only refers to section
    4.6. Those conditions are not met and $E_5$ is unstable: see `fig3`.""",
)

# %% [markdown]
# ### Table 6: the fourth set
#
# There are three coexistence states. The one in the middle, $E_*^{III}$, is the saddle that parts the other
# two.

# %%
computed_table("S4")

# %% tags=["hide-input"]
claims.record(
    "table6",
    "Table 6",
    WHOLE_TABLE.format(4),
    table_is_right("S4"),
    holds="Every digit and every entry is right.",
)

# %% [markdown]
# ## Beyond the paper
#
# ### How catching must the disease be?
#
# The paper varies no parameter. We vary the infection rate $\theta$ in each set, and find every bifurcation
# by exact elimination. The table lists those at which a stable state begins or ends. At a branch point a
# class of predator enters or leaves; at a fold two coexistence states meet and vanish.

# %%
ranges = {"S1": ("0.004", "20"), "S2": ("0.00004", "0.3"), "S3": ("0.0002", "0.3"), "S4": ("0.0002", "0.6")}
events = {name: bifurcations(sets[name], theta, *ends) for name, ends in ranges.items()}
assert all(found.complete and not found.of_kind("hopf") for found in events.values())

meaning = {("x", "y"): "the disease invades", ("x", "z"): "the healthy are lost", ("x", "y", "z"): "fold"}
table(
    [[name, b.value, meaning[b.face], *b.point] for name in sets for b in events[name] if b.bounds_stability],
    ["Set", theta, "Event", x, y, z],
    digits=5,
)

# %% [markdown]
# There is no Hopf point in any of the four ranges, so these diagrams have no cycles to show.


# %%
def in_theta(name: str) -> list[plots.Panel]:
    curves = branches(sets[name], theta, *ranges[name], log=True)
    value = float(sets[name].values["theta"])
    return [
        plots.bifurcation_diagram(
            sets[name], "theta", curves, events[name], variable=shown, log=log, title=f"$S_{name[1]}$"
        ).then(lambda ax: ax.axvline(value, color="black", lw=0.9, ls=":", label="the paper's value"))
        for shown, log in (("x", "theta x"), ("z", "theta z" if name == "S3" else "theta"))
    ]


plots.figure(
    "theta_S1_S2",
    r"""The prey (left) and the infected predators (right) at equilibrium against the infection rate $\theta$,
    for $S_1$ (a, b) and $S_2$ (c, d). The disease invades, releases the prey through a pair of folds, and at
    last infects every predator.""",
    *in_theta("S1"),
    *in_theta("S2"),
)

# %% [markdown]
# In $S_1$ and $S_2$ the infected are poor hunters, and the disease works as a biological control of the
# predator. As it spreads, the prey climbs from its refuge to near its carrying capacity. The climb includes a
# jump: between the two folds a scarce and an abundant state are both stable, and which one holds depends on
# history. In $S_1$ a more catching disease then has *fewer* cases, because it has cut down its own host.

# %%
prey, infected = in_theta("S3")
plots.figure(
    "theta_S3_S4",
    r"""The same for $S_3$ (a, b) and $S_4$ (c, d). A state with scarce prey and one with abundant prey are
    both stable over wide ranges of $\theta$, which include the paper's values.""",
    prey,
    infected.set(ylim=(10, 2e4)),
    *in_theta("S4"),
)

# %% [markdown]
# In $S_3$ the only equilibrium of prey and healthy predators has scarce prey. An abundant prey needs the
# disease, and appears at the fold. In $S_4$ the disease-free community already has two stable states. The
# disease invades the abundant one first, where hosts are dense, and a catching enough disease destroys the
# scarce one.
#
# ### Where each start ends
#
# With two stable states, the outcome depends on the start. We follow a grid of starts to their ends, in
# planes of constant $z$ through the paper's own.


# %%
def basin_panel(version: Model, infected: float, top: tuple[float, float], *figures: int) -> plots.Panel:
    axes = {"x": np.geomspace(0.5, top[0], 110), "y": np.geomspace(5, top[1], 110)}
    starts = {f"Figure {k}": model.scenario(f"fig{k}").start for k in figures}
    assert all(start["z"] == infected for start in starts.values())
    marks = {text: (start["x"], start["y"]) for text, start in starts.items()}
    found = basins(version, axes, start={"z": infected})
    return plots.basin_map(version, found, log=True, marks=marks, title=f"$z = {infected:g}$ at the start")


plots.figure(
    "basins_S3",
    """Basins of attraction in $S_3$, in the planes through the starts of (a) Figure 2 and (b) Figure 4. A
    start ends either with scarce prey and both classes of predator, or with abundant prey and infected
    predators only.""",
    basin_panel(sets["S3"], 80, (5000, 5000), 2),
    basin_panel(sets["S3"], 300, (5000, 5000), 4),
)

# %% [markdown]
# The prey escapes if it starts numerous enough to sate the predators, and more predators raise that
# threshold. In $S_3$ the escape of the prey is the end of the healthy predators, although it brings them
# food: the food supports so many infected ones that a healthy predator is infected long before it breeds.

# %%
plots.figure(
    "basins_S4",
    """Basins of attraction in $S_4$: (a) in the plane through the starts of Figures 5 and 6, (b) with no
    disease. The prey has a scarce and an abundant state either way.""",
    basin_panel(sets["S4"], 80, (800, 10000), 5, 6),
    basin_panel(sets["S4"], 0, (800, 10000)),
)

# %% [markdown]
# In $S_4$ the two states come from the type III response, not from the disease, which moves the border
# between them only a little. The starts of both figures lie close to that border. Persistence, which we
# proved for this set, says that nobody dies out; it does not say which community forms.
#
# Between its two folds $S_1$ has two basins as well. So has $S_2$, in a range of $\theta$ too thin to matter.

# %%
plots.figure(
    "basins_S1",
    r"""Basins of attraction in $S_1$ with $\theta = 0.042$, between the folds. Both attractors are
    coexistence states. Many healthy predators at the start can, surprisingly, lead to the state with more
    prey.""",
    basin_panel(model.scenario("window").model, 80, (100, 300)),
)

# %% [markdown]
# ### Cycles, when the sick still hunt
#
# Every run of the paper comes to rest, but the model can oscillate. In $S_2$ the infected predators are slow
# to breed and slow to die. If they also hunt well, they overshoot their prey. We raise $p$, and find two Hopf
# points.

# %%
in_p = bifurcations(sets["S2"], p, "0.01", 1)
in_p

# %% [markdown]
# At both the first Lyapunov coefficient $l_1$ is negative, which predicts a small stable cycle on the side
# where the equilibrium is unstable. We compute that cycle by shooting and compare.

# %%
confirmations = [confirm_hopf(sets["S2"], "p", hopf) for hopf in in_p.of_kind("hopf")]
assert len(confirmations) == 2 and all(each.confirmed for each in confirmations)
table(
    [
        [hopf.value, each.predicted_period, each.found_period, each.found_stable, each.confirmed]
        for hopf, each in zip(in_p.of_kind("hopf"), confirmations, strict=True)
    ],
    [p, "Period predicted", "Period found", "Stable", "Side, period and stability as predicted"],
    digits=5,
)

# %% [markdown]
# One branch of cycles joins the two points.

# %%
cycles = follow_cycles(sets["S2"], "p", in_p[0], 0.01, 1)
assert cycles.end == "hopf"
scenario = model.scenario("cycle")
plots.figure(
    "cycles_in_p",
    """Set $S_2$ with infected predators that hunt better. (a) The prey against $p$: between two Hopf points
    $E_6$ gives way to a stable cycle. (b) A run at $p = 0.7$ from the start of Figure 7.""",
    plots.bifurcation_diagram(sets["S2"], "p", branches(sets["S2"], p, "0.01", 1), in_p, cycles=[cycles]),
    plots.time_series(simulate(scenario.model, scenario.start, scenario.until), "x z"),
)

# %% [markdown]
# The predators build up slowly until the prey crashes, then dwindle until it breaks out again. Healthy
# predators, which breed quickly, follow their food too closely for that. So here the disease causes cycles,
# by slowing its host.
#
# ### A map of regimes
#
# Last we vary both traits of the disease: how catching it is, and how little it hampers hunting.

# %%
axes = {"p": np.linspace(0.01, 1, 50), "theta": np.geomspace(4e-5, 0.3, 56)}
fates = regime_map(sets["S2"], axes, start=model.scenario("fig7").start)
curves = bifurcation_curves(sets["S2"], (p, "0.01", 1), (theta, *ranges["S2"]), log=(False, True), slices=13)
own = {"$S_2$": (sets["S2"].values["p"], sets["S2"].values["theta"])}
plots.figure(
    "regimes",
    r"""Where the start of Figure 7 ends, for the other values of $S_2$, against the infection rate $\theta$
    and the relative attack rate $p$ of infected predators. The curves are bifurcations of equilibria. A run
    that has not settled within the map's budget is left undecided.""",
    plots.regime_map(sets["S2"], fates, curves, log="theta", marks=own),
)

# %% [markdown]
# From bottom to top the disease dies out, becomes endemic, and takes every predator. The first threshold does
# not depend on $p$, since a rare infection does not change the prey. Cycles need a disease that is common, so
# that the slow class sets the pace, and mild enough in its effect on hunting that this class can still
# deplete the prey. If the sick hunt better still, the prey never leaves its refuge.
#
# The cycles of all three populations reach beyond the Hopf curve, to larger $p$. There a stable cycle and a
# stable equilibrium coexist, and again the start decides.

# %%
scenario = model.scenario("cycle_or_rest")
(steady,) = equilibria(scenario.model).stable
orbit = fate(scenario.model, scenario.start).cycle
assert orbit.stable and orbit.face == steady.face == model.names and orbit.minimum["y"] < 1e-12
axes = {"y": np.geomspace(1e-4, 10, 36), "z": np.linspace(30, 55, 36)}
found = basins(scenario.model, axes, start={"x": steady.state["x"]})
plots.figure(
    "basins_cycle",
    r"""Set $S_2$ with $\theta = 0.025$ and $p = 0.65$. (a) The stable cycle and the stable coexistence state,
    projected on the predators' plane. (b) Their basins, in the plane of constant $x$ through that state.""",
    plots.phase_portrait([], [steady], cycles=orbit, variables="y z", log="y"),
    plots.basin_map(scenario.model, found, [steady], log="y"),
)

# %% [markdown]
# The steady community survives only small shocks. After a larger one it cycles for good, and in each turn the
# healthy predators fall so low that a real population would lose them.
#
# ## Try it yourself
#
# In JupyterLab the sliders redraw the run of Figure 2. Raise $\theta$ until the healthy predators are lost,
# or lower it until the disease dies out.

# %%
sliders(sets["S3"], {"theta": (0.005, 0.1), "p": (0.01, 1), "c1": (0.1, 4)}, model.scenario("fig2").start, 15)

# %% [markdown]
# ## Verdicts
#
# The claims marked "Beyond" are ours. The rest are the paper's.

# %%
claims.save()

# %% [markdown]
# ### Inputs that we chose
#
# The paper gives the set and the start of every figure. We chose the lengths of the runs, and the scenarios
# that go beyond it. No verdict depends on those lengths, since `fate` follows a run until it has settled.

# %% tags=["hide-input"]
table(
    [
        [f"`{name}`", plan.set_name, {key: float(value) for key, value in plan.values.items()} or None]
        + [tuple(model.scenario(name).start.values()) if plan.starts else None]
        + [float(plan.until) if plan.until else None, list(plan.ours)]
        for name, plan in model.scenarios.items()
    ],
    ["Scenario", "Set", "Changed", "Start", "Until", "Ours"],
)

# %% [markdown]
# ## Exercises
#
# **1.** How low must $\theta$ be in $S_3$ for the state of Figure 3 to be stable? Use Tables 2 and 5 and a
# calculator.
#
# <details><summary>Solution</summary>
#
# $E_5$ does not depend on $\theta$, and it meets condition (i). Condition (ii) is
# $\theta < D/(a_2 (x_5 + k_2))$. With $D = 6.225$ and $x_5 = 0.3585$ this is $\theta < 0.01442$, the branch
# point at which the disease invades.
#
# </details>
#
# **2.** Show that at any $E_*$ the predators number $n = (a_2 - a_3)\,u/W$. Deduce that there are fewer of
# them than the same food would support without the disease.
#
# <details><summary>Solution</summary>
#
# Add the formulas for $y$ and $z$; $D$ cancels. Without disease the food $u$ supports $a_2 u/c_2$ predators,
# and $g_2 = 0$ says that $n = a_2 u/c_2 - \theta z u/c_2$, which is less.
#
# </details>
#
# **3.** Show that $E_6$ can have a Hopf point only where $m_{11} = a_3$, and $E_5$ only where $m_{11} = a_2$.
# Why does that make cycles easier for the infected predators of $S_2$? Show also that $m_{11} > 0$ needs
# $x > \sqrt{k_1}$.
#
# <details><summary>Solution</summary>
#
# At $E_6$, $m_{33} = -c_3 z/u = -a_3$, so the trace of the block is $m_{11} - a_3$; likewise $m_{11} - a_2$
# at $E_5$. In $S_2$, $a_3 = 0.005$ and $a_2 = 3.8$, so a very weak positive feedback in the prey is enough at
# $E_6$. That feedback is satiation: $m_{11} = -b_1 x + c_1 x w\,(x^2 - k_1)/s^2$, which is negative below the
# half-saturation density.
#
# </details>
#
# **4.** The counterexample to section 5.1 was made up. Find one in $S_1$ by changing only $\theta$. (Look
# just inside a fold, where $A_3$ is near zero, and use the derived $m_{11}$.)
#
# <details><summary>Solution</summary>
#
# In $S_1$, $p c_2 < c_3$, so at a fold, where $A_3 = 0$, $m_{11}$ is negative. It is still negative on the
# saddle close by. At $\theta = 0.0406$ the middle one of
# `equilibria(sets["S1"].with_values({theta: "0.0406"})).interior` is unstable and satisfies `section_5(Js)`.
#
# </details>
#
# The notebook checks the four solutions.

# %% tags=["hide-input"]
threshold = named["S3"]["5:I"].value(D / (a2 * food))
assert agrees([sets["S3"].at_values(D), threshold], ["6.225", "0.01442"])
assert any(np.isclose(b.value, threshold) for b in events["S3"])

assert identity(y_shared + z_shared, (a2 - a3) * u / W)
assert identity(y_shared + z_shared, a2 * u / c2 - theta * z_shared * u / c2)

assert identity([J[2, 2].subs(infected_only), J[1, 1].subs(healthy_only)], [-a3, -a2])
assert identity(m11, -b1 * x + c1 * x * w * (x**2 - k1) / s**2)

middle = equilibria(sets["S1"].with_values({theta: "0.0406"})).interior[1]
assert middle.stability == "unstable" and middle.satisfies(section_5(Js))
