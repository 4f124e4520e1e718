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
# # Infected prey and group defence
#
# S. Hariprasad, M. A. S. Srinivas, N. PhaniKumar and K. Praveenkumar, *The Dynamics of an Eco-Epidemiological
# Model of three species with Holling type-II and Type-IV functional responses*, J. Phys.: Conf. Ser. 1850
# (2021) 012003. Our copy was read by machine. It has lost its images, and many stars and squares.
#
# Healthy prey defend themselves in groups, and infected prey harm the predators that meet them. The paper
# asks whether the three can live together at a steady state. We find:
#
# - They can for the first parameter set, but not at the point reported. For the second they cannot.
# - The first set has two more attractors: a cycle of outbreaks, and a cycle without the disease.
# - The rescaling is right, but it makes $\beta_4 = K_2$, and neither set has that.
# - Solutions need not be bounded, since infected prey never die. We give a condition under which they are.
# - The Routh–Hurwitz test holds. The shortcuts to existence, local and global stability do not.
#
# Numbers of equations, theorems and figures are the paper's. A star, square or hat that is lost or moved
# counts as damage to our copy. A legible formula with a different symbol in it is judged as it stands.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

from ecoepi_utils import (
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
# Susceptible prey $S$ grow logistically, at the rate $a_1 - a_2 S$. They catch the disease from infected prey
# $I$, with an incidence that saturates (Holling type II), and the infected recover at the rate $\eta_0$. The
# predator $P$ dies at the rate $\delta_0$ and eats susceptible prey. Its response $S/(\gamma + S^2)$ is of
# type IV: it rises and then falls, because a large herd defends itself.
#
# This is system (1.1). We write $S$, $I$, $P$ and $T$ here, and keep the paper's $x_S$, $x_I$, $x_P$ and $t$
# for the rescaled system.

# %%
S, I, P, a1, a2, m0, m1, m2, m3 = sp.symbols("S I P a_1 a_2 m_0:4")
alpha, beta, gamma, delta0, eta0 = sp.symbols("alpha beta gamma delta_0 eta_0")
infections, hunts, meetings = m0 * S * I / (beta + S), S * P / (gamma + S**2), m2 * I * P / (alpha + I)
system_11 = {
    S: a1 * S - a2 * S**2 - infections + eta0 * I - m1 * hunts,
    I: infections - eta0 * I + meetings,
    P: m3 * hunts - meetings - delta0 * P,
}
meanings = {"S": "susceptible prey", "I": "infected prey", "P": "predator"}
roles = {"S": "healthy", "I": "infected", "P": "other"}
dimensional = Model("System (1.1)", (S, I, P), tuple(system_11.values()), {}, meanings=meanings, roles=roles)
formulas({rf"\frac{{d{name}}}{{dT}}": rate for name, rate in system_11.items()}, dimensional)

# %% [markdown]
# Two features are unusual, and they shape all that follows. Infected prey have no death rate. And when they
# meet predators, the predators lose and the infected *gain*. That sign is no misprint, for the paper
# describes it in words. In effect the infected prey feed on the predator, which closes a loop.

# %% tags=["hide-input"]
flows = [
    ("left", "S", a1 * S),
    ("S", "down", a2 * S**2),
    ("S", "I", infections),
    ("I", "S", eta0 * I),
    plots.Arrow("S", "P", m1 * hunts, dashed=True),
    ("P", "I", meetings),
    ("P", "right", delta0 * P),
]
plots.figure(
    "flows",
    """The flows of system (1.1). The dashed arrow is predation: the prey loses the amount shown, and the
    predator gains $m_3/m_1$ times as much. The only way out of $I$ is recovery.""",
    plots.flow_diagram(dimensional, {"S": (0, 0), "I": (1.6, 0), "P": (0.8, 1.05)}, flows),
)

# %% [markdown]
# ### Rescaling
#
# The paper works with the dimensionless system (1.2), which is kept in
# [the model file](../params/holling_iv.yaml).

# %%
model = load_model("holling_iv", "set1")
xS, xI, xP = model.variables
beta1, beta3, beta4, beta5, beta7, beta8 = model.symbols("beta1 beta3 beta4 beta5 beta7 beta8")
K1, K2, K3, l0 = model.symbols("K1 K2 K3 l0")
dS, dI, dP = model.equations
formulas(model)

# %% [markdown]
# All ten parameters are positive. The paper uses two sets of values.

# %%
set_2 = model.with_set("set2")
sets = {"set 1": model, "set 2": set_2}
positive = list(model.parameters)
symbol_table(model, ["set1", "set2"])

# %% [markdown]
# It defines these parameters, but not the new units. They must be $S = \beta x_S$, $I = \alpha x_I$,
# $P = m_0\alpha^2 x_P/(m_2\beta)$ and $T = \beta t/(m_0\alpha)$, to give (1.2) its coefficients of 1.

# %%
time_unit = beta / (m0 * alpha)
units = {S: beta * xS, I: alpha * xI, P: m0 * alpha**2 / (m2 * beta) * xP}
rescaled = [
    rate.subs(units) * time_unit * new / units[old]
    for (old, rate), new in zip(system_11.items(), model.variables, strict=True)
]
groups = {
    beta1: a1 * beta / (m0 * alpha),
    beta3: m1 * alpha / (m2 * beta**2),
    beta4: eta0 / m0,
    beta5: beta / alpha,
    beta7: m3 / (m0 * alpha),
    beta8: m2 * beta / (m0 * alpha),
    K1: a2 * beta / a1,
    K2: eta0 / m0,
    K3: delta0 * beta / m3,
    l0: gamma / beta**2,
}
pairs = list(groups.items())
table([(*pairs[i], *pairs[i + 5]) for i in range(5)], ["Parameter", "Definition"] * 2)

# %% [markdown]
# Put the units into (1.1) and the definitions into (1.2).

# %%
claims.record(
    "scaling",
    "Systems (1.1) and (1.2)",
    "The rescaling turns (1.1) into (1.2), with the parameters as defined.",
    identity(rescaled, model.field.subs(groups)),
    holds=r"It does. Two of the ten parameters, $\beta_4$ and $K_2$, are the same number $\eta_0/m_0$.",
)

# %% [markdown]
# Both describe recovery: $K_2$ is how fast animals leave the infected class, and $\beta_4$ how fast they
# arrive among the susceptible. The numerical section chooses them apart.

# %%
gaps = [version.at_values(K2 - beta4) for version in sets.values()]
returning = [float(version.at_values(beta4 / K2)) for version in sets.values()]
claims.record(
    "sets-consistent",
    "Section 5",
    "The two numerical sets can come from system (1.1), as the paper implies but does not say.",
    observed(
        all(gap == sp.cancel((K2 - beta4).subs(groups)) for gap in gaps),
        "exact",
        rf"$K_2 - \beta_4$ is 0 by definition, but {float(gaps[0]):g} and {float(gaps[1]):g} in the sets.",
    ),
    fails=rf"""Neither can, since (1.1) forces $\beta_4 = K_2$. In the sets only {100 * returning[0]:.0f} %
    and {100 * returning[1]:.0f} % of the animals that leave the infected class come back healthy.""",
)

# %% [markdown]
# The sets do make sense in a slightly larger model, in which the infected also die at a rate $\mu$. That
# changes $K_2$ to $(\eta_0 + \mu)/m_0$ and nothing else. So from here on we treat $\beta_4$ and $K_2$ as
# independent, as the paper does, and say when $\beta_4 = K_2$ matters.

# %%
mu = sp.Symbol("mu")
with_deaths = [rescaled[0], rescaled[1] - mu * time_unit * xI, rescaled[2]]
identity(with_deaths, model.field.subs({**groups, K2: (eta0 + mu) / m0}))

# %% [markdown]
# ### Positivity
#
# No denominator vanishes for non-negative populations, so the field is smooth and each start has one
# solution. It stays in the octant if no rate points out of it.

# %%
claims.record(
    "positivity",
    "Abstract",
    "Solutions exist, are unique and stay non-negative.",
    prove(
        [f.subs(v, 0) >= 0 for v, f in zip(model.variables, model.equations, strict=True)],
        positive=positive,
        nonnegative=model.variables,
    ),
    holds="""The planes $x_I = 0$ and $x_P = 0$ are invariant, and on $x_S = 0$ recovery points inwards. The
    Picard–Lindelöf theorem does the rest.""",
)

# %% [markdown]
# ### Is the system bounded?
#
# Theorem 2.1 says that it is, with no condition. Its proof differentiates the total $\Psi = x_S + x_I + x_P$.
# From here on, write $u = x_S/(1 + x_S)$ for the incidence, $g = x_S/(l_0 + x_S^2)$ for the predator's
# response and $v = x_I/(1 + x_I)$.

# %%
u, g, v = sp.symbols("u g v")
responses = {u: xS / (1 + xS), g: xS / (l0 + xS**2), v: xI / (1 + xI)}
logistic = beta1 * xS * (1 - K1 * xS)
exchanges = (1 - beta5) * u * xI + (beta3 - beta7) * g * xP + (beta8 - 1) * v * xP
losses = (beta5 * K2 - beta4) * xI + beta7 * K3 * xP
assert identity(model.along(xS + xI + xP), (logistic - exchanges - losses).subs(responses))
formulas({r"\Psi'": logistic - sp.Symbol("X") - sp.Symbol("L"), "X": exchanges, "L": losses}, model)

# %% [markdown]
# (Our copy has $K_2$ for $K_3$ in the last term, which does no harm.) The proof drops $X$ by choosing
# $\beta_5 < 1$, $\beta_8 > 1$ and $\beta_3 > \beta_7$. It then takes a positive $\xi$ with
# $L \ge \xi(x_I + x_P)$, which silently needs a fourth condition, $\beta_5 K_2 > \beta_4$. Can all four hold?

# %%
chosen, silent = [beta5 < 1, beta8 > 1, beta3 > beta7], beta5 * K2 > beta4
claims.record(
    "thm2.1-proof",
    "Proof of Theorem 2.1",
    "The conditions chosen in the proof bound the solutions of a system that comes from (1.1).",
    satisfiable(
        [condition.subs(groups) for condition in (*chosen, silent)],
        positive=sp.Tuple(*groups.values()).free_symbols,
    ),
    vacuous=r"""No system that comes from (1.1) meets them: with $\beta_4 = K_2$, a positive $\xi$ needs
    $\beta_5 > 1$, and the proof has chosen $\beta_5 < 1$. For independent $\beta_4$ and $K_2$ the four
    conditions do suffice, by `thm2.1-stronger`.""",
)

# %% [markdown]
# This gap cannot be closed. Only susceptible prey feel crowding, and the infected never die. If the disease
# holds the susceptible below their capacity, they breed for ever, and the surplus piles up as infected
# animals. Here is an example that comes from (1.1) and meets the three conditions that the proof states.

# %%
runaway = model.with_values(
    {"beta1": 1, "K1": "1/2", "beta4": "1/2", "K2": "1/2", "beta5": "1/2"}
    | {"l0": 1, "beta3": 1, "beta7": "1/2", "K3": 1, "beta8": 2}
)
formulas({f"{x}'": runaway.at_values(f) for x, f in zip(model.variables, model.equations, strict=True)})

# %% [markdown]
# Take the box $1 \le x_S \le 3/2$, $x_I \ge 4$, $x_P \le 1$. Z3 shows that no solution leaves it, and that in
# it the number of prey, $x_S + 2x_I$ in these units, grows at a rate of at least $3/8$.

# %%
top = sp.Rational(3, 2)
inward = [dS.subs(xS, 1) >= 0, dS.subs(xS, top) <= 0, dI >= 0, dP <= 0]
growing = model.along(xS + xI / beta5) >= sp.Rational(3, 8)
escapes = prove(
    [runaway.at_values(condition) for condition in (*inward, growing)],
    [xS >= 1, xS <= top, xI >= 4, xP <= 1],
    nonnegative=model.variables,
)
escapes

# %% [markdown]
# For a second route, integrate. In the long run $x_S \to 1$, where infection balances recovery, the predator
# dies out, and $x_I$ should grow at the rate $\beta_5\beta_1(1 - K_1) = 1/4$.

# %%
pile_up = simulate(runaway, {"x_S": 1.25, "x_I": 4, "x_P": 1}, until=200)
slope = (pile_up["x_I"][-1] - pile_up["x_I"][-2]) / (pile_up.t[-1] - pile_up.t[-2])
plots.figure(
    "unbounded",
    "A solution of (1.2) that is not bounded. The infected prey grow along a straight line.",
    plots.time_series(pile_up),
)

# %% [markdown]
# The two routes agree.

# %%
as_in_proof = runaway.at_values(sp.And(*chosen, sp.Eq(beta4, K2)))
claims.record(
    "thm2.1",
    "Theorem 2.1",
    "System (1.2) is uniformly bounded.",
    refuted(
        escapes and as_in_proof and abs(slope - 1 / 4) < 0.01,
        "smt",
        f"Z3 proves that the box is invariant and the prey grows in it. A run has the slope {slope:.3f}.",
    ),
    fails=r"""The infected prey can grow without limit, even with $\beta_4 = K_2$ and the proof's choices
    $\beta_5 < 1$, $\beta_8 > 1$ and $\beta_3 > \beta_7$. A bound needs a further condition.""",
)

# %% [markdown]
# What is true? Give the populations weights that make their exchanges cancel, or at least do no harm:
#
# $$
# W = x_S + \frac{w}{\beta_5}\Bigl(x_I + \frac{x_P}{\beta_8}\Bigr), \qquad
# w = \min(1, \rho), \qquad \rho = \frac{\beta_3\beta_5\beta_8}{\beta_7}.
# $$
#
# Counted in units of $x_S$, biomass that goes from $x_S$ through the predator to $x_I$ is multiplied by
# $1/\rho$. On its way back to $x_S$ it is multiplied by $\beta_4/K_2$. If no round trip gains, that is, if
# $\beta_4 < wK_2$, then for small $\xi > 0$ each term subtracted below is non-negative.

# %%
w, xi = sp.symbols("w xi")
rho = beta3 * beta5 * beta8 / beta7
W = xS + w / beta5 * (xI + xP / beta8)
ceiling = (beta1 + xi) ** 2 / (4 * beta1 * K1)
slack = [
    beta1 * K1 * (xS - (beta1 + xi) / (2 * beta1 * K1)) ** 2,
    (1 - w) * u * xI,
    beta3 * (1 - w / rho) * g * xP,
    (w * K2 - beta4 - w * xi / beta5) * xI,
    w * (beta7 * K3 - xi) / (beta5 * beta8) * xP,
]
terms = {sp.Symbol(f"s_{i}"): term for i, term in enumerate(slack, 1)}
formulas({r"W' + \xi W": ceiling - sum(terms), **terms})

# %% [markdown]
# SymPy checks the identity and Z3 the signs, and Grönwall's lemma then bounds $W$. The proof's four
# conditions are a special case. Set 1 breaks one of those, $\beta_8 > 1$, but meets the new condition.

# %%
small = [w <= 1, w <= rho, w * xi <= beta5 * (w * K2 - beta4), xi <= beta7 * K3]
no_gain = (beta4 < K2) & (beta4 < rho * K2)
claims.record(
    "thm2.1-stronger",
    "Beyond Theorem 2.1",
    r"If $\beta_4 < K_2 \min(1, \beta_3\beta_5\beta_8/\beta_7)$, all solutions are uniformly bounded.",
    argued(
        identity(model.along(W) + xi * W, (ceiling - sum(slack)).subs(responses)),
        *(prove(s >= 0, small, positive=[*positive, w, xi], nonnegative=[xS, xI, xP, u, g]) for s in slack),
        prove(no_gain, [*chosen, silent], positive=positive),
    ),
    holds=rf"""$\limsup W \le (\beta_1 + \xi)^2/(4\beta_1 K_1 \xi)$. This one condition replaces the four of
    the proof. Set 1 has $\rho K_2 = {float(model.at_values(rho * K2)):.3f}$.""",
)

# %% [markdown]
# Set 2 meets neither. It is bounded all the same, as a function made for it shows. Multiplied by $1 + x_I$,
# the expression $W_2' + W_2/1000 - 1$ is a polynomial in $x_I$ and $x_P$, and Z3 proves that none of its
# coefficients is ever positive.

# %%
W2 = xS + 2 * xS**2 + xI / 2 + 5 * xP
rate_2 = sp.Poly(sp.cancel(set_2.at_values(model.along(W2) + W2 / 1000) * (1 + xI)), xI, xP)
claims.record(
    "sets-bounded",
    "Beyond Theorem 2.1",
    "All solutions are uniformly bounded for both of the paper's sets.",
    argued(
        prove(model.at_values(no_gain)),
        prove([c <= 0 for c in (rate_2 - (1 + xI)).coeffs()], nonnegative=[xS]),
    ),
    holds=r"""Set 1 meets the condition above. For set 2, $W_2 = x_S + 2x_S^2 + x_I/2 + 5x_P$ has
    $W_2' + W_2/1000 \le 1$ in the whole octant.""",
)

# %% [markdown]
# ## Equilibria
#
# ### The prey alone
#
# Extinction, $(0, 0, 0)$, is always an equilibrium. The other one on the $x_S$-axis is the prey at its
# capacity.

# %%
[capacity] = sp.solve(sp.cancel(dS.subs({xI: 0, xP: 0}) / xS), xS)
claims.record(
    "axial",
    "Section 3, state 2",
    "$(1/K_2, 0, 0)$ is a steady state.",
    identity(capacity, 1 / K2),
    fails="""The state is $(1/K_1, 0, 0)$: recovery cannot matter where no animal is infected. One legible
    subscript differs, so a misreading in our copy cannot be ruled out. Nothing later depends on it.""",
)

# %% [markdown]
# **Who can invade?** At both points the Jacobian is triangular, so its diagonal holds the eigenvalues.

# %%
J = model.jacobian()
at_origin, at_capacity = (J.subs({xS: x, xI: 0, xP: 0}).applyfunc(sp.factor) for x in (0, capacity))
table(
    zip(model.variables, at_origin.diagonal(), at_capacity.diagonal(), strict=True),
    ["Direction", "At extinction", "At the capacity"],
)

# %% [markdown]
# Extinction is always a saddle, since rare prey grow. The prey alone is stable when neither enemy can invade,
# that is, when both reproduction numbers are below 1:
#
# $$
# R_I = \frac{1}{K_2(1 + K_1)}, \qquad R_P = \frac{K_1}{K_3(1 + l_0 K_1^2)}.
# $$

# %%
R_I, R_P = 1 / (K2 * (1 + K1)), K1 / (K3 * (1 + l0 * K1**2))
assert identity(at_capacity.diagonal(), [-beta1, beta5 * K2 * (R_I - 1), beta7 * K3 * (R_P - 1)])
table(
    [(name, *(float(version.at_values(R)) for R in (R_I, R_P))) for name, version in sets.items()],
    ["Parameters", "$R_I$", "$R_P$"],
    digits=4,
)

# %% [markdown]
# In both sets $K_2 > 1 > u$, so no number of susceptible prey can keep the disease going. It can live only on
# what it gains from the predator. The predator invades in set 1, and just fails to in set 2.
#
# ### Without predators
#
# Solve the two prey equations with $x_P = 0$.

# %%
[no_predator] = sp.solve([dS.subs(xP, 0), sp.cancel(dI.subs(xP, 0) / xI)], [xS, xI], dict=True)
printed_state = [K2 / (1 - K2), (1 - K2) ** 2 / (beta1 * K2 * (beta4 - K2) * (K1 * K2 + K2 - 1))]
formulas(
    {
        r"\bar x_S": no_predator[xS],
        r"\bar x_I": sp.factor(no_predator[xI]),
        r"\text{printed } \bar x_I": printed_state[1],
    }
)

# %% [markdown]
# The factors are the same, but all except $\beta_4 - K_2$ have changed sides. For a case to do by hand, take
# the unbounded example with $\beta_4 = 0.4$. Then $\bar x_S = 1$ and $x_S' = 1/2 - x_I/10$, so
# $\bar x_I = 5$.

# %%
leaky = runaway.with_values({"beta4": "0.4"})
[endemic] = equilibria(leaky).on("x_S", "x_I")
residual = leaky.at_values(dS.subs({xS: printed_state[0], xI: printed_state[1], xP: 0}))
claims.record(
    "predator-free",
    "Section 3, state 3",
    r"The steady state without predators is the printed $(\bar x_S, \bar x_I, 0)$.",
    refuted(
        residual != 0 and not identity(no_predator[xI], printed_state[1]),
        "exact",
        f"In the example $x_S' = {residual}$ at the printed point.",
    ),
    fails=rf"""$\bar x_S$ is right, but
    $\bar x_I = \beta_1 K_2(1 - K_2 - K_1 K_2)/((1 - K_2)^2(K_2 - \beta_4))$. In the example the exact search
    finds {endemic.state["x_I"]:g}, and the printed formula gives
    {float(leaky.at_values(printed_state[1])):g}. The formula is legible and has the right factors, on the
    wrong sides of the bar; damage to our copy cannot be ruled out.""",
)

# %% [markdown]
# For $\beta_4 < K_2$ this state exists exactly when $R_I > 1$, so in neither set. As $\beta_4 \to K_2$, the
# case of (1.1), it runs off to infinity. That is the unbounded growth that we saw above.

# %%
exists = (no_predator[xS] > 0) & (no_predator[xI] > 0)
prove(sp.Equivalent(exists, R_I > 1), beta4 < K2, positive=positive)

# %% [markdown]
# ### Without disease
#
# The predator is at rest where $g = K_3$. Since $g$ rises to $1/(2\sqrt{l_0})$ and falls again, that happens
# twice if $4K_3^2 l_0 < 1$, and never if $4K_3^2 l_0 > 1$.

# %%
prey_levels = sp.solve(dP.subs({xI: 0, xP: 1}), xS)
[predators] = sp.solve(dS.subs(xI, 0), xP)
formulas({r"\hat x_S^-": prey_levels[0], r"\hat x_S^+": prey_levels[1], r"\hat x_P": sp.factor(predators)})

# %% [markdown]
# Each root below the capacity gives an equilibrium. In our copy the hats have become letters $\Lambda$, and
# the numerator of $\hat x_S$ has moved into the formula for $\hat x_P$.

# %%
root = sp.sqrt(1 - 4 * K3**2 * l0)
pieced_together = [(1 + root) / (2 * K3), beta1 * (1 - K1 * xS) * (l0 + xS**2) / beta3]
as_copied = sp.Symbol("Lambda") / (2 * K3)
claims.record(
    "disease-free",
    "Section 3, state 4",
    r"The steady state without disease is the printed $(\hat x_S, 0, \hat x_P)$.",
    all_of(
        identity([prey_levels[1], predators], pieced_together),
        identity(prey_levels[1], as_copied, damaged=True),
    ),
    unreadable=r"""Put back together, with $\alpha_1$ read as $\beta_1$, the pieces give the larger root
    $\hat x_S^+$ correctly. The copy shows no trace of the smaller root.""",
)

# %% [markdown]
# The smaller root is the one that matters. Within the plane $x_I = 0$ the determinant has the sign of
# $l_0 - x_S^2$, the slope of $g$. So the larger root, where more prey means less food, is always a saddle.

# %%
in_plane = J.subs(xI, 0).extract([0, 2], [0, 2]).subs(K3, responses[g])
formulas({r"\det": sp.factor(in_plane.det()), r"\text{growth of a rare infection}": J[1, 1].subs(xI, 0)})

# %% [markdown]
# The second line shows that predators help the disease to invade.
#
# ### All three together
#
# The equations for $x_P$ and $x_I$ give both in terms of $x_S$. They share a denominator $D$.

# %%
[inner] = sp.solve([sp.cancel(dI / xI), sp.cancel(dP / xP)], [xI, xP], dict=True)
D = (beta8 + beta7 * K3) * (l0 + xS**2) - beta7 * xS
numerators = {
    xI: beta7 * (xS - K3 * (l0 + xS**2)),
    xP: beta5 * beta8 * (K2 + xS * (K2 - 1)) * (l0 + xS**2) / (1 + xS),
}
formulas({"D": D, "D x_I^*": numerators[xI], "D x_P^*": numerators[xP]})

# %% [markdown]
# Those are the paper's formulas. In several places it has $m_0$ for $l_0$ and $\alpha_i$ for $\beta_i$, which
# look like remains of an earlier notation. We read them as meant. Written in $g$ and $u$, the formulas also
# show when both populations are positive.

# %%
by_response = {xI: beta7 * (g - K3) / (beta8 - beta7 * (g - K3))}
by_response[xP] = beta5 * (K2 - u) * (1 + by_response[xI])
feasible = (g > K3) & (g < K3 + beta8 / beta7) & (u < K2)
claims.record(
    "interior",
    "Section 3, state 5",
    "$x_I^*$ and $x_P^*$ are the printed functions of $x_S^*$.",
    all_of(
        identity([inner[xI], inner[xP]], [numerators[xI] / D, numerators[xP] / D]),
        identity([inner[xI], inner[xP]], [each.subs(responses) for each in by_response.values()]),
        prove(sp.Equivalent((by_response[xI] > 0) & (by_response[xP] > 0), feasible), positive=positive),
    ),
    holds=r"""They are, with one $m_0$ read as $l_0$. Both are positive exactly when
    $K_3 < g < K_3 + \beta_8/\beta_7$ and $u < K_2$.""",
)

# %% [markdown]
# Put them into the equation for $x_S$ and clear the fractions. What remains is a quintic, which we set beside
# the paper's (3.4). (Its (3.1) lacks a factor $x_S$, but the quintic was derived with that factor in place.)

# %%
quintic = sp.Poly(sp.cancel(-dS.subs(inner) * (1 + xS) * D), xS)
A = beta8 + beta7 * K3
eq_34 = [
    beta1 * K1 * A,
    beta1 * ((K1 - 1) * (beta8 + beta7 * beta3) - beta7 * K1),
    beta1 * A * (l0 * K1 - 1) + beta1 * beta7 * (1 - K1) + beta7 * K3 * (beta4 - 1),
    beta4 * beta7 * (K3 - 1)
    + beta3 * beta5 * beta8 * (K2 - 1)
    + beta7 * (beta1 - 1)
    + beta1 * l0 * (K1 - 1) * A,
    beta8 * (beta3 * beta5 * K2 - beta1 * l0) + beta7 * l0 * K3 * (beta4 - beta1 - 1) - beta7 * beta4,
    beta4 * beta7 * K3 * l0,
]
table(
    [
        (xS ** (5 - i), printed, sp.factor(derived - printed))
        for i, (derived, printed) in enumerate(zip(quintic.all_coeffs(), eq_34, strict=True))
    ],
    ["Power", "Printed coefficient", "To be added"],
)

# %% [markdown]
# Four coefficients agree. For a second route, compare the positive roots for set 1 with the exact search for
# equilibria, which does not use the quintic.


# %%
def positive_roots(version: Model, coefficients: list[sp.Expr]) -> list[float]:
    """Return the positive roots of a polynomial at the parameter values of `version`."""
    roots = sp.Poly([version.at_values(c) for c in coefficients], xS).real_roots()
    return [float(root) for root in roots if root > 0]


table(
    [
        ("Roots of the printed quintic", positive_roots(model, eq_34)),
        ("Roots of the derived quintic", positive_roots(model, quintic.all_coeffs())),
        ("Interior equilibria", [rest.state["x_S"] for rest in equilibria(model).interior]),
    ],
    ["Set 1", "$x_S$"],
    digits=4,
)

# %% [markdown]
# Only the derived quintic has the equilibria among its roots.

# %%
claims.record(
    "eq3.4",
    "Equation (3.4)",
    "$x_S^*$ is a root of the printed quintic.",
    identity(quintic.all_coeffs(), eq_34),
    fails=r"""The coefficient of $x_S^4$ has $\beta_3$ for $K_3$, and that of $x_S^2$ has $\beta_1 - 1$ for
    $\beta_1 + 1$. The first is not damage to our copy, since the paper's Case 1 is built on it.""",
)

# %% [markdown]
# ### Does an interior equilibrium exist?
#
# The paper gives two cases in which Descartes' rule of signs should yield a positive root, and so an
# equilibrium. But the first and last coefficients are both positive. The number of sign changes is therefore
# even, and the rule always allows no root at all.

# %%
shared = [K3 > 1, beta4 < beta1 + 1, beta3 * beta5 * K2 < beta1 * l0]
case_1 = sp.And(*shared, K1 > 1, K2 > 1, beta1 > 1, beta4 < 1, l0 < 1, beta3 + beta8 / beta7 > K1 / (K1 - 1))
case_2 = sp.And(*shared, K1 < 1, K2 < 1, beta1 < 1, beta4 > 1, l0 * K1 > 1)
rootless = model.with_values(
    {"beta1": 2, "K1": 2, "K2": 2, "K3": 2, "beta4": "1/2", "l0": "1/2"}
    | {"beta3": 4, "beta5": "1/10", "beta7": 1, "beta8": 2}
)
rows = [
    (
        name,
        bool(version.at_values(case_1)),
        *(len(positive_roots(version, each)) for each in (eq_34, quintic.all_coeffs())),
        len(equilibria(version).interior),
    )
    for name, version in {**sets, "our example": rootless}.items()
]
table(rows, ["Parameters", "Case 1", "Positive roots, printed", "Positive roots, derived", "Equilibria"])

# %% [markdown]
# Our example meets Case 1 and has no positive root. The paper's set 2 meets it too, and has roots but no
# equilibrium. Case 2 never has one: it makes $l_0 > 1$ and $K_3 > 1$, so the predator starves at every
# density of prey.

# %%
starves = prove(dP < 0, case_2, positive=[*positive, xP], nonnegative=[xS, xI])
claims.record(
    "descartes",
    "Section 3, Cases 1 and 2",
    "In either case (3.4) has a positive root, which gives an interior equilibrium.",
    refuted(
        rows[2][1:] == (True, 0, 0, 0) and starves,
        "exact",
        "The roots above are counted exactly, and Z3 proves $x_P' < 0$ throughout Case 2.",
    ),
    fails=r"""Case 1 can hold with no positive root, and set 2 meets it with no interior equilibrium. Case 2
    never has an interior equilibrium. What is needed is a root at which
    $K_3 < g < K_3 + \beta_8/\beta_7$ and $u < K_2$.""",
)

# %% [markdown]
# ## Stability of coexistence
#
# ### The Jacobian
#
# At an interior equilibrium we can use the equations for $x_I$ and $x_P$ to remove $K_2$ and $K_3$. We drop
# the stars.

# %%
[at_rest] = sp.solve([dI, dP], [K2, K3], dict=True)
c = J.subs(at_rest).applyfunc(sp.factor).as_mutable()
c[0, 0] = sum(sp.factor(term.diff(xS)) for term in dS.args)
c[0, 1] = J[0, 1]
formulas({f"c_{{{i + 1}{j + 1}}}": c[i, j] for i in range(3) for j in range(3)}, model)

# %% [markdown]
# The printed matrix differs in two denominators. For a second route we take differences of the field itself,
# at the stable equilibrium of set 1.

# %%
slope_g = (l0 - xS**2) / (l0 + xS**2) ** 2
printed_c = sp.Matrix(
    [
        [
            beta1 * (1 - 2 * K1 * xS) - xI / (1 + xI) ** 2 - beta3 * xP * slope_g,
            beta4 - xS / (1 + xS),
            -beta3 * xS / (l0 + xS**2),
        ],
        [beta5 * xI / (1 + xS) ** 2, -xI * xP / (1 + xI) ** 2, xI / (1 + xI)],
        [beta7 * xP * slope_g, -beta8 * xP / (1 + xS) ** 2, 0],
    ]
)
[coexistence] = equilibria(model).stable
step = sp.Rational(1, 10**8)
rows = []
for i, j in ((0, 0), (2, 1)):
    f, x = model.equations[i], model.variables[j]
    entries = (c[i, j], (f.subs(x, x + step) - f) / step, printed_c[i, j])
    rows.append((f"$c_{{{i + 1}{j + 1}}}$", *map(coexistence.value, entries)))
table(rows, ["Entry", "Derived", "By differences", "Printed"])

# %% [markdown]
# The differences confirm the derived entries.

# %%
claims.record(
    "jacobian-interior",
    "Proof of Theorem 4.1",
    "The Jacobian at an interior equilibrium has the printed entries $c_{ij}$.",
    identity(c, printed_c),
    fails="""Seven agree. $c_{11}$ has $(1 + x_I)^2$ for $(1 + x_S)^2$, and $c_{32}$ the reverse. The slip in
    $c_{11}$ is carried into the paper's $B_1$ and $H$, so it is not damage to our copy. That in $c_{32}$ may
    be.""",
)

# %% [markdown]
# ### Routh–Hurwitz
#
# The eigenvalues solve $\lambda^3 + C_1\lambda^2 + C_2\lambda + C_3 = 0$. Here are the coefficients, for any
# matrix with $c_{33} = 0$.

# %%
c11, c12, c13, c21, c22, c23, c31, c32 = general = sp.symbols("c_11:14 c_21:24 c_31:33")
coefficients = [sp.expand(C) for C in characteristic_coefficients(sp.Matrix(3, 3, [*general, c[2, 2]]))]
formulas({f"C_{i}": C for i, C in enumerate(coefficients, 1)})

# %% [markdown]
# Theorem 4.1 is the Routh–Hurwitz criterion for this cubic. Z3 can prove that too: write the cubic as
# $(\lambda + r)(\lambda^2 + p\lambda + q)$, whose roots lie to the left exactly when $r$, $p$ and $q$ are
# positive.

# %%
printed_C = [
    -(c11 + c22),
    c11 * c22 - c32 * c23 - c12 * c21 - c13 * c31,
    c11 * c32 * c23 + c13 * c31 * c22 - c12 * c23 * c31 - c13 * c21 * c32,
]
r, p, q = sp.symbols("r p q")
criterion = prove([r > 0, p > 0, q > 0], [r + p > 0, r * q > 0, (r + p) * (q + r * p) > r * q])
claims.record(
    "thm4.1",
    "Theorem 4.1",
    "An interior equilibrium is locally stable if $C_1$, $C_3$ and $C_1 C_2 - C_3$ are positive.",
    argued(identity(coefficients, printed_C), criterion),
    holds="The printed $C_i$ are right, given the right $c_{ij}$. Linearisation does the rest.",
)

# %% [markdown]
# The proof goes on to expand $C_1$, $C_3$ and $\Delta = C_1 C_2 - C_3$. Our copy has lost too many squares
# there for us to check the expansions. It ends with three conditions that should make $\Delta$ positive:
#
# $$
# 4K_1^2 l_0 > 1, \qquad M_3^2 > 1, \qquad
# \beta_8 < \frac{(1 + x_S)\,x_P}{M_3} \sqrt{\frac{\beta_7 x_I (l_0 - x_S^2)}{\beta_5 (1 + x_I)}},
# $$
#
# where $M_3 = l_0 + x_S^2$. We have restored two squares. To be safe, we test the conditions at an
# equilibrium $(1, 1, 1)$, where neither a lost square nor the two slips in the Jacobian can matter.

# %%
ones = dict.fromkeys(model.variables, 1)
spiral = model.with_values(
    {"beta1": "3/4", "K1": "1/3", "beta4": "1/4", "K2": 1, "beta5": 1}
    | {"l0": 3, "beta3": 1, "beta7": 8, "K3": "3/16", "beta8": 1}
)
C1, C2, C3 = characteristic_coefficients(c)
hurwitz = {"C_1": C1, "C_2": C2, "C_3": C3, r"\Delta": C1 * C2 - C3}
formulas(
    {name: spiral.at_values(each).subs(ones) for name, each in {"J": c.as_immutable(), **hurwitz}.items()}
)

# %% [markdown]
# The conditions read $4/3 > 1$, $16 > 1$ and $1 < \sqrt 2$, yet $\Delta$ is negative. The eigenvalues agree.

# %%
M3 = l0 + xS**2
radicand = beta7 * xI * (l0 - xS**2) / (beta5 * (1 + xI))
shortcut = (4 * K1**2 * l0 > 1) & (M3**2 > 1) & (beta8 < (1 + xS) * xP / M3 * sp.sqrt(radicand))
focus = [rest for rest in equilibria(spiral).interior if np.allclose(rest.point, 1)]
claims.record(
    "thm4.1-delta",
    "Proof of Theorem 4.1",
    r"Conditions (i) to (iii) make $\Delta = C_1 C_2 - C_3$ positive.",
    refuted(
        len(focus) == 1 and spiral.at_values(shortcut.subs(ones)) and focus[0].sign(C1 * C2 - C3) < 0,
        "exact",
        "".join(f"The leading eigenvalues have the real part {E.eigenvalues[0].real:.4f}." for E in focus),
    ),
    fails=r"The example meets all three, and is an unstable focus. $\Delta$ has to be computed in each case.",
)

# %% [markdown]
# ### Global stability
#
# Theorem 4.2 adds one inequality to the conditions of Theorem 4.1, and concludes that the equilibrium is
# globally stable. Its proof uses the usual function, with weights $n_i$:
#
# $$
# V = \sum_i n_i \Bigl(x_i - x_i^* - x_i^* \ln \frac{x_i}{x_i^*}\Bigr).
# $$
#
# Our copy mixes up starred and plain letters here, so we derive $V'$. It is a quadratic form in the distances
# $x_i - x_i^*$, with these coefficients.

# %%
stars = sS, sI, sP = sp.symbols("x_S^* x_I^* x_P^*")
weights = n1, n2, n3 = sp.symbols("n_1:4")
room = beta4 * sI / (xS * sS) - sI / ((1 + xS) * (1 + sS)) + beta1 * K1
herds = (l0 + xS**2) * (l0 + sS**2)
form = {
    (xS, xS): n1 * (beta3 * sP * (xS + sS) / herds - room),
    (xI, xI): -n2 * sP / ((1 + xI) * (1 + sI)),
    (xS, xI): n1 * (beta4 / xS - 1 / (1 + xS)) + n2 * beta5 / ((1 + xS) * (1 + sS)),
    (xS, xP): n3 * beta7 * (l0 - xS * sS) / herds - n1 * beta3 / (l0 + xS**2),
    (xI, xP): (n2 - n3 * beta8 / (1 + sI)) / (1 + xI),
}
formulas({f"q_{{{a.name[-1]}{b.name[-1]}}}": coefficient for (a, b), coefficient in form.items()})

# %% [markdown]
# To check them, note that $V'$ is the sum of $n_i (x_i - x_i^*)$ times the growth rate per head, and that
# each such rate is zero at the equilibrium.

# %%
star = dict(zip(model.variables, stars, strict=True))
per_head = [f / x for x, f in zip(model.variables, model.equations, strict=True)]
dV = sum(
    n * (x - star[x]) * (rate - rate.subs(star))
    for n, x, rate in zip(weights, model.variables, per_head, strict=True)
)
quadratic_form = identity(dV, sum(each * (a - star[a]) * (b - star[b]) for (a, b), each in form.items()))
quadratic_form

# %% [markdown]
# The theorem's inequality says that $q_{SS} < 0$. The proof removes the three mixed terms by choosing $n_3$,
# $\beta_4$ and $\beta_7$. But its choice of $\beta_4$ depends on $x_S$, and a parameter cannot follow a
# variable. No constants make $q_{SI}$ vanish even at the two values $x_S = 1$ and $x_S = 2$.

# %%
cancelled = [sp.Eq(form[xS, xI].subs(xS, value), 0) for value in (1, 2)]
claims.record(
    "thm4.2-proof",
    "Proof of Theorem 4.2",
    "With the weights and parameters chosen in the proof, the mixed terms vanish and $V' < 0$.",
    argued(quadratic_form, satisfiable(cancelled, positive=[*positive, *weights, sS])),
    vacuous=r"No choice of positive constants removes the term in $(x_S - x_S^*)(x_I - x_I^*)$.",
)

# %% [markdown]
# Might the theorem be true even so? Here is an example that comes from (1.1), again with an equilibrium at
# $(1, 1, 1)$.

# %%
bistable = model.with_values(
    {"beta1": "1/4", "K1": 2, "beta4": 1, "K2": 1, "beta5": 1}
    | {"l0": 1, "beta3": "1/2", "beta7": 8, "K3": "7/16", "beta8": 1}
)
equilibria(bistable)

# %% [markdown]
# The point $(1, 1, 1)$ is stable, and so is the prey alone, where $R_I = 1/3$ and $R_P = 32/35$. It remains
# to check the inequality for all $x_S > 0$. We do so as derived, and as each of its two printings reads in
# our copy.

# %%
in_proof = beta4 * sI / (xS * sS) - sI / (1 + xS) ** 2 + beta1 * K1
readings = [
    beta3 < herds / (sP * (xS + sS)) * room,
    beta3 < (l0 + sS) * (l0 + sS**2) / (2 * sP * sS) * room.subs(xS, sS),
    beta3 < (l0 + sS) * (l0 + xS**2) / (sP * (xS + sS)) * in_proof,
]
met = prove([bistable.at_values(each).subs(dict.fromkeys(stars, 1)) for each in readings], positive=[xS])
locally = all(bistable.at_values(each).subs(ones) > 0 for each in hurwitz.values())
stable_points = sorted(tuple(rest.point) for rest in equilibria(bistable).stable)
elsewhere = fate(bistable, {"x_S": 0.5, "x_I": 0.01, "x_P": 0.01})
claims.record(
    "thm4.2",
    "Theorem 4.2",
    r"Under the conditions of Theorem 4.1 and the inequality for $\beta_3$, coexistence is globally stable.",
    refuted(
        met and locally and stable_points == [(0.5, 0, 0), (1, 1, 1)] and elsewhere.face == ("x_S",),
        "smt",
        """Z3 proves the inequality in all three readings. The eigenvalues are exact, and a run from
        $(0.5, 0.01, 0.01)$ ends with the prey alone.""",
    ),
    fails=r"""The example meets every condition at $(1, 1, 1)$, but $(1/2, 0, 0)$ is stable too. The
    inequality controls only one coefficient of $V'$. Global stability needs at least $R_I \ge 1$ or
    $R_P \ge 1$.""",
)

# %% [markdown]
# ## The paper's figures
#
# Our copy has no images, so each figure is rebuilt from its caption and the text. The paper gives neither
# starts nor horizons. We run each set from $(0.5, 0.2, 0.1)$, and from the steady state reported for it.
#
# ### The first set
#
# The paper reports a stable state at $(0.5, 0.02, 0.0016)$. These are all the equilibria.

# %%
equilibria(model)

# %% [markdown]
# There is a stable interior point, but it has three times as many infected prey and 85 times as many
# predators. One line by hand shows that the reported point is not at rest. For $x_I' = 0$ we need
# $x_P = \beta_5 (K_2 - u)(1 + x_I)$, and the same test serves for the second set.

# %%
reported = {"set 1": ["0.5", "0.02", "0.0016"], "set 2": ["0.7", "0.0184", "0.0003"]}
points = {name: dict(zip(model.variables, map(sp.Rational, reported[name]), strict=True)) for name in sets}
[needed] = sp.solve(dI, xP)
shortfall = {name: float(version.at_values(needed).subs(points[name])) for name, version in sets.items()}
table(
    [(name, reported[name][2], shortfall[name]) for name in sets],
    ["Parameters", "Reported $x_P$", "$x_P$ needed to keep $x_I$ steady"],
    digits=4,
)

# %% [markdown]
# No rounding can bridge that gap.

# %%
true_point = "(" + ", ".join(f"{value:.4f}" for value in coexistence.point) + ")"
claims.record(
    "set1-state",
    "Section 5, first set",
    "The first set has a stable steady state at $(0.5, 0.02, 0.0016)$.",
    agrees(coexistence.point, reported["set 1"]),
    fails=f"""The stable state is ${true_point}$. The reported point lies near the saddle with prey alone,
    which runs leave slowly, so it may have been read from a short run.""",
)

# %% [markdown]
# The paper also prints the Routh–Hurwitz numbers, and they are the same for both sets. We compute them at the
# interior equilibria of set 1, and from the paper's own matrix at each reported point.

# %%
printed_numbers = ["0.1630", "0.0049", "0.00000082966", "0.00079662"]
B1, B2, B3 = characteristic_coefficients(printed_c)
at_reported = {
    name: [float(version.at_values(each).subs(points[name])) for each in (B1, B2, B3, B1 * B2 - B3)]
    for name, version in sets.items()
}
table(
    [
        ("Printed, for both sets", *printed_numbers),
        *(
            (f"Set 1, {E.stability} equilibrium", *map(E.value, hurwitz.values()))
            for E in equilibria(model).interior
        ),
        *((f"{name.capitalize()}, reported point", *numbers) for name, numbers in at_reported.items()),
    ],
    ["Where", *(f"${name}$" for name in hurwitz)],
    digits=4,
)

# %% [markdown]
# No row matches the printed one. The signs are right for the true stable point of set 1.

# %%
claims.record(
    "set1-routh",
    "Section 5, first set",
    r"The first set has $C_1 = 0.1630$, $C_2 = 0.0049$ and $C_3 = 8.2966 \times 10^{-7}$.",
    agrees(map(coexistence.value, hurwitz.values()), printed_numbers),
    fails=f"""At the stable equilibrium $C_1 = {coexistence.value(C1):.4f}$,
    $C_2 = {coexistence.value(C2):.4f}$ and $C_3 = {coexistence.value(C3):.5f}$. The printed numbers belong to
    neither equilibrium, nor to the reported point.""",
)

# %% [markdown]
# Figure 1 shows the populations against time. Our two starts end very differently.

# %%
fig1 = model.scenario("fig1")
runs_1 = [simulate(fig1.model, start, fig1.until, points=24001) for start in fig1.starts]
settles, outbreaks = (fate(fig1.model, start) for start in fig1.starts)
origins = ["from $(0.5, 0.2, 0.1)$", "from the reported state"]
plots.figure(
    "fig01",
    """Set 1 against time. (a) This run settles at the stable coexistence point. (b) A run from the reported
    steady state loses nearly all its infection, lingers while the predator builds up, and ends on a
    cycle.""",
    *(plots.time_series(run, title=title) for run, title in zip(runs_1, origins, strict=True)),
    columns=1,
    size=(6.4, 2.4),
)

# %% [markdown]
# Figure 2 shows the same runs in phase space.

# %%
plots.figure(
    "fig02",
    """Set 1 in phase space. (a) A spiral into the stable coexistence point. (b) The run from the reported
    state, and the cycle that it reaches.""",
    plots.phase_portrait(runs_1[0], equilibria(model), view=(20, -15), title=origins[0]),
    plots.phase_portrait(runs_1[1], equilibria(model), cycles=outbreaks.cycle, title=origins[1]),
)

# %% [markdown]
# So the behaviour that the paper describes does occur, from suitable starts.

# %%
claims.record(
    "fig1",
    "Figures 1 and 2",
    "For the first set, a run can settle at a stable state with all three populations.",
    observed(
        settles.kind == "equilibrium" and settles.face == coexistence.face == model.names,
        "numerical",
        "The run from $(0.5, 0.2, 0.1)$ was followed to its end.",
    ),
    holds=f"It settles at ${true_point}$. That state is only locally stable.",
)

# %% [markdown]
# ### The second set
#
# Here the paper reports a stable state at $(0.7, 0.0184, 0.0003)$. The exact search finds no interior
# equilibrium at all.

# %%
equilibria(set_2)

# %% [markdown]
# The only stable point is the prey alone. Z3 gives a second route to the missing equilibrium.

# %%
none_inside = satisfiable([sp.Eq(set_2.at_values(f), 0) for f in per_head], positive=model.variables)
no_coexistence = (
    equilibria(set_2).complete and not equilibria(set_2).interior and none_inside.verdict == "vacuous"
)
claims.record(
    "set2-state",
    "Section 5, second set",
    "The second set has a stable steady state at $(0.7, 0.0184, 0.0003)$.",
    refuted(no_coexistence, "exact", "Elimination and Z3 both find no positive solution."),
    fails=f"""It has no interior equilibrium. The stable state is
    $({float(set_2.at_values(capacity)):.4f}, 0, 0)$, and the reported point looks like a run on its way
    there.""",
)

# %% [markdown]
# With no equilibrium there are no Routh–Hurwitz numbers. We compare those at the reported point.

# %%
claims.record(
    "set2-routh",
    "Section 5, second set",
    r"The second set has $C_1 = 0.1630$, $C_2 = 0.0049$ and $C_3 = 8.2966 \times 10^{-7}$.",
    agrees(at_reported["set 2"], printed_numbers),
    fails=f"""They repeat the first set's numbers digit for digit, and seem to have been copied. At the
    reported point the paper's own matrix gives $C_1 = {at_reported["set 2"][0]:.4f}$.""",
)

# %% [markdown]
# In Figure 3 the predator seems to level off. A long run on a logarithmic axis shows that it does not.

# %%
fig3 = model.scenario("fig3")
runs_2 = [simulate(fig3.model, start, fig3.until) for start in fig3.starts]
long_runs = [simulate(fig3.model, start, until=30000, points=120001) for start in fig3.starts]
decline = -float(set_2.at_values(at_capacity[2, 2]))
plots.figure(
    "fig03",
    f"""Set 2 against time. (a, b) The disease dies out quickly, and the predator seems to stay. (c) In fact
    it dies out too, but takes {np.log(2) / decline:.0f} time units to halve.""",
    plots.time_series(runs_2[0], title=origins[0]),
    plots.time_series(runs_2[1], log=True, title=origins[1]),
    plots.time_series(long_runs, "x_P", log=True, labels=origins, title="the predator, for much longer"),
    columns=1,
    size=(6.4, 2.1),
)

# %% [markdown]
# Figure 4 follows both runs for that longer time.

# %%
plots.figure(
    "fig04",
    """Set 2 in phase space, up to $t = 30000$. Both runs fall to the plane $x_I = 0$, and then creep down to
    the prey alone.""",
    plots.phase_portrait(long_runs, equilibria(set_2), labels=origins),
    size=(5.6, 4.6),
)

# %% [markdown]
# Other starts do the same. We try a grid that spans four orders of magnitude in each population.

# %%
survey = basins(set_2, dict.fromkeys(model.names, np.geomspace(0.001, 10, 5)))
claims.record(
    "fig3",
    "Figures 3 and 4",
    "For the second set, a run can settle at a stable state with all three populations.",
    refuted(no_coexistence, "exact", f"The {survey.labels.size} starts end at: {'; '.join(survey.legend)}."),
    fails=f"""There is no such state. The disease and the predator die out, the predator at the slow rate
    {decline:.5f}, which a short run does not show.""",
)

# %% [markdown]
# ## Beyond the paper
#
# ### Three attractors
#
# Set 1 has a stable point and a cycle. It also has an unstable focus without disease, which suggests a second
# cycle in the plane $x_I = 0$. A start with very few predators finds it.

# %%
few = model.scenario("few_predators")
crashes = fate(few.model, few.start)
cycles = {"outbreaks": outbreaks.cycle, "no disease": crashes.cycle}
table(
    [
        (
            name,
            [sp.Symbol(x) for x in each.face],
            each.period,
            each.stability,
            list(each.log_multipliers.real[1:]),
            each.minimum["x_S"],
        )
        for name, each in cycles.items()
    ],
    ["Cycle", "Present", "Period", "Stability", "Logarithms of the multipliers", "Least $x_S$"],
    digits=4,
)

# %% [markdown]
# A Floquet multiplier is the factor by which a small disturbance changes in one turn. We leave out the one
# that is always 1. The rest have negative logarithms, so both cycles attract in all three directions. For the
# cycle without disease we can check this another way. A rare infection grows at the rate
# $\beta_5(u - K_2) + x_P$, and its integral over one turn is the logarithm of the multiplier across the
# plane.

# %%
rare_infection = sp.lambdify([xS, xP], model.at_values(J[1, 1].subs(xI, 0)))
turn = simulate(
    model, crashes.cycle.states[crashes.cycle["x_S"].argmax()], crashes.cycle.period, points=20001
)
by_integral = np.trapezoid(rare_infection(turn["x_S"], turn["x_P"]), turn.t)
table([(by_integral, crashes.cycle.log_across[0].real)], ["By the integral", "By shooting"], digits=5)

# %% [markdown]
# Here is one turn of each cycle.

# %%
plots.figure(
    "cycles",
    """The two stable cycles of set 1. (a) The predator builds up until it sets off an outbreak, which knocks
    it back. (b) With no disease to check it, the predator overshoots, breaks the herd's defence and eats
    nearly all the prey. Then it starves.""",
    *(plots.time_series(cycle, title=name) for name, cycle in cycles.items()),
    columns=1,
    size=(6.4, 2.4),
)

# %% [markdown]
# The disease thus protects the prey from the predator, though the prey still falls low in each outbreak. No
# real population would survive the crash of the second cycle. Which attractor is reached depends on the
# start.

# %%
starts = {"x_I": np.geomspace(1e-6, 1, 16), "x_P": np.geomspace(1e-4, 1, 100)}
basin_chart = basins(model, starts, fig1.start, turns=100)
plots.figure(
    "basins",
    """Where each start with $x_S = 0.5$ ends, for set 1. The interior equilibria are projected onto this
    plane. The bands of the two attractors with disease alternate, and grow thinner towards the third
    basin.""",
    plots.basin_map(
        model,
        basin_chart,
        equilibria(model).interior,
        log=True,
        marks={"reported state": (points["set 1"][xI], points["set 1"][xP])},
    ),
)

# %% [markdown]
# With very few predators at the start, the infection decays for so long that it is too rare to break out when
# the predator booms. It falls further in every turn after that.
#
# ### The recovery parameter
#
# The paper varies no parameter. We vary $K_2$, the rate at which prey leave the infected class relative to
# transmission, and hold $\beta_4$ fixed. Elimination gives every bifurcation of every equilibrium.

# %%
span = ("K2", 0.2, 2.5)
thresholds = bifurcations(model, *span)
[hopf] = thresholds.of_kind("hopf")
thresholds

# %% [markdown]
# The Hopf point has a positive first Lyapunov coefficient $l_1$, which predicts small unstable cycles. We
# compute one to confirm it.

# %%
confirm_hopf(model, "K2", hopf)

# %% [markdown]
# Follow those cycles, and the two stable ones. Further on, the branches with disease wind to and fro as their
# period grows, so we stop them after a fixed number of steps.

# %%
families = {
    "from the Hopf point": follow_cycles(model, "K2", hopf, *span[1:], steps=30),
    "outbreaks": follow_cycles(model, "K2", outbreaks.cycle, *span[1:], steps=22),
    "no disease": follow_cycles(model, "K2", crashes.cycle, *span[1:]),
}
table(
    [
        (name, list(dict.fromkeys(f"{point.kind} at {point.value:.3f}" for point in family.points)))
        for name, family in families.items()
    ],
    ["Cycles", "Bifurcations met, in order"],
)

# %% [markdown]
# The diagram puts the equilibria and the cycles together.

# %%
rest_states = branches(model, *span)
plots.figure(
    "bifurcation-K2",
    """Set 1 as $K_2$ varies. The paper's value, 1.00009, lies in the narrow window where its cycle of
    outbreaks is stable. The wide band is the cycle without disease. Other cycles exist that are not
    drawn.""",
    *(
        plots.bifurcation_diagram(
            model, "K2", rest_states, thresholds, variable=name, cycles=list(families.values())
        )
        for name in model.names
    ),
    columns=1,
    size=(6.4, 2.4),
)

# %% [markdown]
# Read it from left to right. A long-lasting infection, $K_2 < 0.340$, lives on the prey alone and keeps the
# predator out. From there to the fold at 2.251 all three can coexist, and the sooner the prey leave the
# infected class, the more predators the disease needs. Between the folds at 0.657 and 0.719 there is a second
# stable state, with few healthy prey. Above 0.711 the disease can no longer invade the cycle without it, and
# beyond the last fold no equilibrium is stable.
#
# ### The transmission parameter
#
# The paper's $\beta_5$ multiplies both infection and recovery in the equation for $x_I$. It has three Hopf
# points, and we confirm each by a small cycle.

# %%
pace = ("beta5", 0.05, 0.6)
pace_points = bifurcations(model, *pace)
pace_hopfs = pace_points.of_kind("hopf")
table(
    [
        (
            point.kind,
            point.value,
            point.l1,
            confirm_hopf(model, "beta5", point).confirmed if point in pace_hopfs else None,
        )
        for point in pace_points
    ],
    ["Kind", r"$\beta_5$", "$l_1$", "Confirmed"],
)

# %% [markdown]
# The last two Hopf points are joined by one short branch of cycles, so we follow it once.

# %%
pace_cycles = [
    *(follow_cycles(model, "beta5", point, *pace[1:], steps=30) for point in pace_hopfs[:2]),
    follow_cycles(model, "beta5", outbreaks.cycle, *pace[1:], steps=22),
    follow_cycles(model, "beta5", crashes.cycle, *pace[1:]),
]
assert np.isclose(pace_cycles[1].limits[1], pace_hopfs[2].value)
pace_states = branches(model, *pace)
plots.figure(
    "bifurcation-beta5",
    r"""Set 1, whose own value is 0.19, as $\beta_5$ varies. Stable coexistence ends at the fold at
    $\beta_5 = 0.514$.""",
    *(
        plots.bifurcation_diagram(model, "beta5", pace_states, pace_points, variable=name, cycles=pace_cycles)
        for name in ("x_S", "x_P")
    ),
    columns=1,
    size=(6.4, 2.6),
)

# %% [markdown]
# The picture is much the same, which may surprise: more transmission *ends* the disease. The reason is that
# $K_2 > u$, so the term $\beta_5(u - K_2)$ is a net loss, and a larger $\beta_5$ makes it larger.
#
# ### Recovery against predator mortality
#
# The colours show where the run from $(0.5, 0.2, 0.1)$ ends, and the curves come from exact algebra.

# %%
fate_map = regime_map(
    model, {"K2": np.linspace(0.2, 2.5, 36), "K3": np.linspace(0.6, 2.4, 19)}, fig1.start, turns=200
)
curves = bifurcation_curves(model, span, ("K3", 0.6, 2.4), slices=7)
plots.figure(
    "regimes-K2-K3",
    """Set 1 over $K_2$ and the predator's mortality $K_3$. Where attractors coexist, the map shows the one
    that this start reaches, so not every edge of a colour is a bifurcation.""",
    plots.regime_map(model, fate_map, curves, marks={"set 1": (model.values["K2"], model.values["K3"])}),
)

# %% [markdown]
# The predator cannot invade the prey alone above the line $R_P = 1$, at $K_3 = 1.84$, and the disease cannot
# to the right of $R_I = 1$. Where both fail, this run nearly always ends with the prey alone. Below that line
# a larger $K_2$ takes it from steady coexistence, through a band of outbreaks, to the crashes without
# disease. That happens well before the fold curve: the steady state is still stable there, but this start no
# longer reaches it.
# The horizontal Hopf line belongs to the equilibrium without disease, which is stable below it.
#
# ## Try it
#
# In JupyterLab the sliders redraw the run from the reported state of set 1. Lower $K_2$ to 0.5 and the
# run settles. Raise $K_3$ above 1.84 and the predator cannot invade.

# %%
sliders(model, {"K2": (0.2, 2.5), "beta5": (0.05, 0.6), "K3": (0.6, 2.4)}, fig1.starts[1], fig1.until)

# %% [markdown]
# ## Verdicts
#
# The rows that begin "Beyond" are our results, not the paper's.

# %%
claims.save()

# %% [markdown]
# ### What we chose
#
# The paper leaves these inputs open. The units of the rescaling, the long window in Figures 3 and 4, the
# counterexamples and the grids of the maps are ours too.

# %% tags=["hide-input"]
table(
    [
        (f"`{s.name}`", list(s.ours), [tuple(start.values()) for start in s.starts], s.until)
        for s in map(model.scenario, model.scenarios)
    ],
    ["Scenario", "Our choice", "Starts $(x_S, x_I, x_P)$", "Until"],
)

# %% [markdown]
# ## Exercises
#
# **1.** By how much must the predator's mortality $K_3$ fall in set 2 before it can invade the prey at its
# capacity?
#
# <details><summary>Solution</summary>
#
# $R_P > 1$ needs $K_3 < K_1/(1 + l_0 K_1^2) = 1.1821$. That is a fall of 1.5 % from 1.2, and being so near
# the threshold is why the predator declines so slowly in Figure 3.
#
# </details>
#
# **2.** Make set 1 consistent with (1.1) by raising $\beta_4$ to $K_2$. Is there still a stable state with
# all three populations?
#
# <details><summary>Solution</summary>
#
# Yes: `equilibria(model.with_values({"beta4": model.values["K2"]}))` finds one, at
# $(0.5330, 0.0437, 0.1294)$. The conclusion of Figure 1 survives the repair.
#
# </details>
#
# **3.** Now lower both $\beta_4$ and $K_2$ in set 1 to $1/4$, and leave out the predator. What happens?
#
# <details><summary>Solution</summary>
#
# $R_I > 1$ and no infected animal dies. So $x_S \to K_2/(1 - K_2) = 1/3$, and $x_I$ grows for ever at the
# rate $\beta_5\beta_1 x_S(1 - K_1 x_S) \approx 0.025$.
#
# </details>
#
# **4.** Above which $K_3$ does the predator of set 1 die out from every start? Why is this so far above the
# value at which it stops invading?
#
# <details><summary>Solution</summary>
#
# $x_P'/x_P \le \beta_7(g - K_3)$, and $g$ is at most $1/(2\sqrt{l_0}) = 5.27$. Above that value the predator
# must die out, and below it there is an equilibrium with predators. It stops invading at $K_3 = 1.84$,
# because a full herd defends itself. A predator that has already thinned the herd feeds much better.
#
# </details>
#
# The notebook checks these answers by other routes.

# %% tags=["hide-input"]
assert agrees(bifurcations(set_2, "K3", 1.1, 1.19).of_kind("branch")[0].value, "1.1821")
[repaired] = equilibria(model.with_values({"beta4": model.values["K2"]})).stable
assert agrees(repaired.point, ["0.5330", "0.0437", "0.1294"])
piling = simulate(model.with_values({"beta4": "1/4", "K2": "1/4"}), [0.5, 0.1, 0], until=4000, points=5)
assert agrees((piling["x_I"][-1] - piling["x_I"][-2]) / 1000, "0.025")
assert fate(model.with_values({"K2": "0.5"}), fig1.starts[1]).kind == "equilibrium"
in_K3 = {(point.kind, point.face): point.value for point in bifurcations(model, "K3", 1, 6)}
assert agrees([in_K3["branch", ("x_S",)], in_K3["fold", ("x_S", "x_P")]], ["1.84", "5.27"])
