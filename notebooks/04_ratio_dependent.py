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
# # Ratio-dependent infection in the predator
#
# R. K. Naji and R. M. Yaseen, *Modeling and Stability Analysis of an Eco-epidemiological Model*. Our copy
# names no journal or year. It has lost its images, and some of its long formulas are damaged.
#
# A predator carries a disease from which it can recover. The risk of catching it depends on the *share* of
# predators that are infected, not on their number. The paper asks which populations survive, and whether the
# disease calms the cycles of predator and prey. We find:
#
# - The disease does calm them. The cycles end at the infection rate $m = 0.2140$; the paper has 0.217.
# - Below $m = 0.14$ the disease dies out, so the cycle shown at $m = 0.1$ has no infected predators.
# - The extinction reported for the second parameter set is a deep dip. No solution with prey tends to zero.
# - The formulas for the equilibria are right, but three conditions stated as necessary are not.
# - Two stability conditions can never be met, and Theorem 3 claims too much. We give corrected results.
#
# Numbers of equations, theorems and figures are the paper's.

# %% tags=["hide-input"]
from typing import Any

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
    find_cycle,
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
# The prey $X$ grows logistically, at the rate $a - bX$. Susceptible predators $Y$ catch it with a Holling
# type II response of greatest rate $c$ and half-saturation $d_0$, and turn it into offspring with efficiency
# $e$. They die at the rate $\theta$ and gain $\beta$ from other food. Infected predators $Z$ attack $p$ times
# as fast, have no other food, die at the higher rate $\theta + \delta$ and recover at the rate $\omega$.
# Their offspring are infected. A susceptible predator is infected at the rate $\alpha Z/(Y + Z)$.
#
# This is system (2), in the time $T$. The paper calls the half-saturation $d$, and later reuses that letter.

# %%
X, Y, Z, a, b, c, d0, e, p = sp.symbols("X Y Z a b c d_0 e p")
alpha, beta, delta, theta, omega = sp.symbols("alpha beta delta theta omega")
catch, infections = c * X / (d0 + X), alpha * Y * Z / (Y + Z)
system_2 = {
    X: X * (a - b * X) - catch * Y - p * catch * Z,
    Y: e * catch * Y - infections + (beta - theta) * Y + omega * Z,
    Z: e * p * catch * Z + infections - (theta + delta) * Z - omega * Z,
}
meanings = {"X": "prey", "Y": "susceptible predator", "Z": "infected predator"}
roles = {"X": "other", "Y": "healthy", "Z": "infected"}
dimensional = Model("System (2)", (X, Y, Z), tuple(system_2.values()), {}, meanings=meanings, roles=roles)
formulas({rf"\frac{{d{name}}}{{dT}}": rate for name, rate in system_2.items()}, dimensional)

# %% [markdown]
# The paper's first figure is a block diagram of these flows. We draw it from the equations.

# %% tags=["hide-input"]
flows = [
    ("left", "X", a * X),
    ("X", "right", b * X**2),
    plots.Arrow("X", "Y", catch * Y, dashed=True),
    plots.Arrow("X", "Z", p * catch * Z, dashed=True),
    ("Y", "Z", infections),
    ("Z", "Y", omega * Z),
    ("left", "Y", beta * Y),
    ("Y", "down", theta * Y),
    ("Z", "down", r"$(\theta + \delta) Z$"),
]
plots.figure(
    "fig01",
    """Block diagram of system (2). Dashed arrows are predation: the prey loses the amount shown, and the
    predator gains $e$ times as much.""",
    plots.flow_diagram(dimensional, {"X": (0.7, 0.95), "Y": (0, 0), "Z": (1.4, 0)}, flows),
)

# %% [markdown]
# ### Rescaling
#
# System (2) has eleven parameters (the paper counts twelve), and a change of units removes four.
# Measure prey in units of $d_0$, predators in units of $e d_0$ and time in units of $1/(ec)$:
# $x = X/d_0$, $y = Y/(e d_0)$, $z = Z/(e d_0)$ and $t = ecT$. The paper arrives at system (3), which is kept
# in [the model file](../params/ratio_dependent.yaml).

# %%
model = load_model("ratio_dependent", "eq34")
x, y, z, r, H, m, n, h, d = model.symbols("x y z r H m n h d")
dx, dy, dz = model.equations
formulas(model)

# %% [markdown]
# All parameters are positive except $n$, which may have either sign. The paper uses two sets of values,
# (34) and (35).

# %%
set_35 = model.with_set("eq35")
positive = [r, H, p, m, h, d]
symbol_table(model, ["eq34", "eq35"])

# %% [markdown]
# To check the rescaling, put the new units into (2) and the paper's groups of parameters into (3).

# %%
units = {X: d0 * x, Y: e * d0 * y, Z: e * d0 * z}
rescaled = [
    rate.subs(units) / (units[name] / new * e * c)
    for (name, rate), new in zip(system_2.items(), (x, y, z), strict=True)
]
rates = {r: a, H: d0 * b, m: alpha, h: omega, n: beta - theta, d: theta + delta}
groups = {name: rate / (e * c) for name, rate in rates.items()}
claims.record(
    "scaling",
    "Systems (2) and (3)",
    "The rescaling turns (2) into (3), with seven parameters.",
    identity(rescaled, model.field.subs(groups)),
    holds=r"""It does, with $r = a/ec$, $H = d_0 b/ec$, $m = \alpha/ec$, $h = \omega/ec$,
    $n = (\beta - \theta)/ec$, $d = (\theta + \delta)/ec$ and $p$ unchanged.""",
)

# %% [markdown]
# ### Is the field smooth?
#
# The term $yz/(y + z)$ is $0/0$ where there are no predators. It is never larger than $y$, so it extends
# continuously by 0, and the paper says that the extended field is continuously differentiable. Write
# $N = y + z$ for all predators and $w = z/N$ for the infected share, and look at the derivatives.

# %%
N, w = sp.symbols("N w")
by_share = {y: N * (1 - w), z: N * w}
incidence = sp.cancel(dz.diff(m))
slopes = [sp.factor(incidence.diff(v).subs(by_share)) for v in (y, z)]
formulas({r"\partial_y \frac{yz}{y + z}": slopes[0], r"\partial_z \frac{yz}{y + z}": slopes[1]})

# %% [markdown]
# They depend on the share alone, so they have a different limit along each ray into the $x$-axis. For a
# second route, a differentiable function would have slopes that add: the slope in the direction $(1, 1)$
# would be the sum of those along the two axes.

# %%
steps = [sp.cancel(incidence.subs({y: N * i, z: N * j}) / N) for i, j in ((1, 0), (0, 1), (1, 1))]
claims.record(
    "smoothness",
    "Section 2",
    "The extended field is continuously differentiable on the closed octant.",
    refuted(
        slopes[1].has(w) and steps[0] + steps[1] != steps[2],
        "symbolic",
        f"""At $y = z = 0$ the slopes of the incidence along $(1, 0)$, $(0, 1)$ and $(1, 1)$ are {steps[0]},
        {steps[1]} and {steps[2]}.""",
    ),
    fails="""It is continuous, but has no derivative on the $x$-axis, as the paper itself notes in Section 4.
    Nothing is lost, since uniqueness needs only the next claim.""",
)

# %% [markdown]
# Both slopes lie between 0 and 1, so the field is Lipschitz on bounded sets, and by the Picard–Lindelöf
# theorem each start has one solution. No solution leaves the octant if no rate points out of it.

# %%
bounded_slopes = prove([(slope >= 0) & (slope <= 1) for slope in slopes], w <= 1, nonnegative=[w])
inward = prove(
    [f.subs(v, 0) >= 0 for v, f in zip((x, y, z), model.equations, strict=True)],
    positive=[*positive, x, y, z],
)
claims.record(
    "positivity",
    "Section 2",
    "Solutions exist, are unique and stay non-negative.",
    argued(bounded_slopes, inward),
    holds="""The field is locally Lipschitz. The planes $x = 0$ and $z = 0$ are invariant, and on $y = 0$
    recovery points inwards.""",
)

# %% [markdown]
# ### Boundedness
#
# Predation, infection and recovery only move biomass about, so they cancel in the total $M = x + y + z$.

# %%
M = x + y + z
dM = sp.cancel(model.along(M))
formulas({"M'": dM}, model)

# %% [markdown]
# Let $n < 0$ and $\phi = \min(-n, d)$. The paper bounds $M' + \phi M$ by using $x \le r/H$, which is true
# only in the limit, and not for a start above $r/H$. Keeping the term $-Hx^2$ closes this small gap. Z3
# proves the inequality, and Grönwall's lemma then gives $\limsup M \le (r + \phi)^2/(4H\phi)$.

# %%
phi = sp.Symbol("phi")
claims.record(
    "thm1",
    "Theorem 1",
    "If $n < 0$, all solutions are uniformly bounded.",
    prove(
        dM + phi * M <= (r + phi) ** 2 / (4 * H),
        [phi <= -n, phi <= d],
        positive=[*positive, phi],
        nonnegative=[x, y, z],
    ),
    holds=r"""$M' + \phi M \le (r + \phi)^2/4H$ everywhere. The condition is sharp: on the $y$-axis $y' = ny$,
    so for $n \ge 0$ no bound serves all starts.""",
)

# %% [markdown]
# ## A better view: all predators, and the infected share
#
# The coordinates $N$ and $w$ do more than show a corner. They *blow up* each point of the $x$-axis into a
# segment $0 \le w \le 1$, one point for each direction of approach, and on that larger space the field is
# smooth. This step is not in the paper, but it makes most of the paper easy. Write $u = x/(1 + x)$ for how
# well fed the predators are.

# %%
u, sigma = sp.symbols("u sigma")
by_food = {x: u / (1 - u)}
dN = sp.cancel(model.along(y + z).subs(by_share).subs(by_food))
dw = sp.cancel(model.along(z / (y + z)).subs(by_share).subs(by_food))
growth = sp.cancel(dN / N)
spread = -sp.cancel(dw / w).coeff(w)
formulas(
    {
        "N'/N": sp.collect(growth, w),
        "w'/w": sp.collect(sp.expand(dw / w), w, sp.factor),
        sigma: sp.collect(spread, u),
    }
)

# %% [markdown]
# Neither rate contains $N$. Rearranged, they are
#
# $$
# \frac{N'}{N} = (1 - w)(u + n) + w\,(pu - d), \qquad w' = w\,\bigl(\sigma\,(1 - w) - h\bigr).
# $$
#
# The predators grow at the average of the healthy rate $u + n$ and the infected rate $pu - d$. The share
# obeys a plain SIS equation, whose transmission rate $\sigma$ is $m$ less the amount by which the healthy
# outgrow the infected. If the prey is held fixed, $w$ tends to 0 when $\sigma \le h$ and to
# $w^* = 1 - h/\sigma$ when $\sigma > h$. The predators then grow at a rate $G(u)$, which has one formula for
# each case.

# %%
endemic_share = 1 - h / spread
G_healthy, G_endemic = growth.subs(w, 0), p * u - d - h + h * m / spread
G = sp.Piecewise((G_endemic, spread > h), (G_healthy, True))
blow_up = identity(
    [growth, dw, dw.subs(w, endemic_share), growth.subs(w, endemic_share)],
    [(1 - w) * (u + n) + w * (p * u - d), w * (spread * (1 - w) - h), 0, G_endemic],
)
blow_up

# %% [markdown]
# That check confirms the two equations above, and that
#
# $$
# G(u) = u + n \quad \text{if } \sigma \le h, \qquad
# G(u) = pu - d - h + \frac{hm}{\sigma} \quad \text{if } \sigma > h.
# $$
#
# This one function says whether predators can live without prey, whether they can invade it, and where they
# are at rest.


# %% tags=["hide-input"]
def growth_panel(version: Model, infection_rates: list[str], upto: float, title: str = "") -> plots.Panel:
    """Plot G against the prey, with a curve for each infection rate."""
    prey = np.linspace(0, upto, 400)

    def draw(ax: Any) -> None:
        ax.axhline(0, color="grey", lw=0.8)
        ax.plot(
            prey, sp.lambdify(u, version.at_values(G_healthy))(prey / (1 + prey)), "k:", label="no disease"
        )
        for rate in infection_rates:
            curve = sp.lambdify(u, version.with_values({"m": rate}).at_values(G))
            ax.plot(prey, curve(prey / (1 + prey)), label=f"$m = {rate}$")
        ax.set(xlim=(0, upto), xlabel=plots.label(model, "x"), ylabel="growth rate of predators, $G$")

    return plots.panel(draw, title=title)


plots.figure(
    "predator-growth",
    """The growth rate of the predators once the infected share has settled, for set (34). It is zero at an
    equilibrium. The more infectious the disease, the more prey the predators need.""",
    growth_panel(model, ["0.2", "0.35", "0.8"], 10).set(xlim=(2, 10), ylim=(-0.14, 0.12)),
)

# %% [markdown]
# ## Equilibria
#
# Two always exist: extinction, $E_0 = (0, 0, 0)$, and the prey alone, $E_1 = (x_1, 0, 0)$ with $x_1 = r/H$.
# Both lie on the $x$-axis, where there is no Jacobian.
#
# ### Without disease
#
# With $z = 0$ the model is that of Rosenzweig and MacArthur. Solve it for an equilibrium with both species.

# %%
[E3] = sp.solve([sp.cancel(f.subs(z, 0) / v) for f, v in ((dx, x), (dy, y))], [x, y], dict=True)
formulas({"x_3": E3[x], "y_3": sp.factor(E3[y])})

# %% [markdown]
# The paper writes these as (4). Its condition (5) says that predators starve without prey ($n < 0$), can grow
# when fully fed ($n > -1$), and need less prey than the habitat holds ($x_3 < x_1$).

# %%
x3 = -n / (n + 1)
y3 = (r - H * x3) * (1 + x3)
condition_5 = (n > -1) & (n < 0) & (x3 < r / H)
claims.record(
    "eq4",
    "Equations (4) and (5)",
    "$E_3$ is given by (4), and exists exactly when $-1 < n < 0$ and $x_3 < r/H$.",
    all_of(
        identity([E3[x], E3[y]], [x3, y3]),
        prove(sp.Equivalent((E3[x] > 0) & (E3[y] > 0), condition_5), positive=positive),
    ),
    holds="The formulas agree, and (5) is equivalent to both being positive.",
)

# %% [markdown]
# ### Without prey: two lines of equilibria
#
# With $x = 0$ nothing limits the predators: doubling $y$ and $z$ doubles their rates. So they are at rest
# only if $G(0)$ happens to be zero, and then at every size. If $n = 0$, each point $E_2 = (0, y_2, 0)$ is an
# equilibrium. With disease, put $z = By$ and solve for the ratio $B$ and for $n$.

# %%
B = sp.Symbol("B")
on_ray = [sp.cancel(f.subs({x: 0, z: B * y}) / v) for f, v in ((dy, y), (dz, B * y))]
[ray] = sp.solve(on_ray, [B, n], dict=True)
formulas({B: ray[B], n: sp.factor(ray[n])})

# %% [markdown]
# So $E_4 = (0, y_4, By_4)$ needs $n = dB$: what the healthy gain from other food just replaces the infected
# that die. The paper's condition (7) is the same, in another form.

# %%
B4 = (m - (d + h)) / (d + h)
condition_7 = (m > d + h) & sp.Eq(n + h * B4, m * B4 / (1 + B4))
claims.record(
    "eq7",
    "Equations (6) and (7)",
    "$E_4 = (0, y_4, By_4)$, with any $y_4 > 0$, exists exactly when (7) holds.",
    all_of(
        identity([ray[B], ray[n]], [B4, d * B4]),
        prove(sp.Equivalent((ray[B] > 0) & sp.Eq(n, ray[n]), condition_7), positive=positive),
    ),
    holds="(7) is equivalent to $n = dB > 0$. What is unique is the ratio $B$: the equilibria fill a ray.",
)

# %% [markdown]
# The exact search finds both families when we give it such values.

# %%
with_E2, with_E4 = model.with_values({"n": 0, "m": "0.1"}), model.with_values({"n": "0.6", "m": "1.4"})
table(
    [
        (name, float(version.values["n"]), float(version.values["m"]), family.face, family.dimension)
        for name, version in (("$E_2$", with_E2), ("$E_4$", with_E4))
        for family in equilibria(version).families
    ],
    ["Family", "$n$", "$m$", "Present", "Dimension"],
)

# %% [markdown]
# ### All three together
#
# Let $k = d + h - pu$, the net rate at which infected predators are lost, and $Q = z/y$. The equation for $z$
# gives $Q$, and the one for $x$ then gives $y$.

# %%
k, Q = sp.symbols("k Q")
loss = d + h - p * x / (1 + x)
[Q5] = sp.solve(sp.cancel((dz / z).subs(z, Q * y).subs(d, k - (loss - d))), Q)
[y5] = sp.solve(sp.cancel(dx.subs(z, Q * y) / x), y)
formulas({Q: Q5, "y_5": sp.factor(y5)})

# %% [markdown]
# These are the paper's (8); our copy has scattered the parts of $Q$ over two lines. What remains is the
# equation for $y$. Cleared of fractions it is a quadratic in $x$, which we compare with the paper's (9).

# %%
remainder = sp.cancel(dy.subs(z, Q * y) / y).subs(Q, Q5).subs(k, loss)
quadratic = sp.Poly(sp.cancel(remainder * loss * (1 + x) ** 2), x)
A3, A4 = d + h, m - (d + h)
A1, A2 = 1 - p, n - A4
eq_9 = [
    (A1 + A2) * (A3 - p) + h * (A4 + p),
    (A1 + A2) * A3 + A2 * (A3 - p) + h * (2 * A4 + p),
    A2 * A3 + h * A4,
]
claims.record(
    "eq9",
    "Equations (8) and (9)",
    "$E_5$ is given by (8), where $x_5$ is a root of the quadratic (9).",
    identity([y5, *quadratic.all_coeffs()], [(r - H * x) * (1 + x) / (1 + p * Q), *eq_9]),
    holds="$y_5$ and all three coefficients agree.",
)

# %% [markdown]
# The paper says that there is exactly one $E_5$ if and only if (10) the first and last coefficients differ in
# sign, and (11) the root has $x_5 < r/H$ and $0 < k < m$. That is enough, for (10) leaves one positive root
# and (11) makes $y_5$ and $z_5$ positive. But is it needed? Try the paper's own set (35).

# %%
first, _, last = coefficients_35 = [set_35.at_values(term) for term in eq_9]
roots_35 = sp.Poly(coefficients_35, x).real_roots()
table(
    [(float(root), float(set_35.at_values(loss).subs(x, root))) for root in roots_35],
    [f"Root of ${sp.latex(sp.Poly(coefficients_35, x).as_expr())}$", "$k$"],
)

# %% [markdown]
# Both outer coefficients are negative, so (10) is not met. There are two positive roots, but the larger has
# $k < 0$ and so a negative population. The exact search, which does not use (9), also finds just one $E_5$.

# %%
equilibria(set_35)

# %% [markdown]
# So the paper's own example meets the conclusion without the condition.

# %%
claims.record(
    "eq10-11",
    "Conditions (10) and (11)",
    "There is exactly one $E_5$ if and only if (10a) or (10b) holds, with (11).",
    refuted(
        first * last > 0 and len(equilibria(set_35).interior) == 1,
        "exact",
        f"""For set (35) the outer coefficients are {float(first):g} and {float(last):g}, and there is one
        interior equilibrium.""",
    ),
    fails="""The conditions are sufficient but not necessary, as the paper's set (35) shows. The count of
    signs overlooks that (11) can remove one of two positive roots.""",
)

# %% [markdown]
# The function $G$ gives a condition that is both necessary and sufficient. An $E_5$ is a zero of $G$ with
# $0 < u < u_1 = x_1/(1 + x_1)$ and $\sigma > h$. Suppose that $p \le 1$, so that illness does not make a
# better hunter. Then both pieces of $G$ increase, and they meet where $\sigma = h$, so $G$ has at most one
# zero. That zero lies on the healthy piece exactly when it is $u = -n$ and $\sigma(-n) \le h$.

# %%
G_slope = p + h * m * (1 - p) / sigma**2
claims.record(
    "eq10-11-stronger",
    "Beyond (10) and (11)",
    r"""For $p \le 1$ there is at most one $E_5$. It exists exactly when $G(0) < 0 < G(u_1)$ and
    $m > d + h + np$.""",
    argued(
        blow_up,
        identity([G_healthy.diff(u), G_endemic.diff(u)], [1, G_slope.subs(sigma, spread)]),
        identity([(G_endemic - G_healthy).subs(h, spread), spread.subs(u, -n) - h], [0, m - (d + h + n * p)]),
        prove(G_slope > 0, p <= 1, positive=[*positive, sigma]),
    ),
    holds="""$G$ is continuous and increasing. Predators must starve without prey and invade a full habitat,
    and the disease must invade them.""",
)

# %% [markdown]
# ## Stability
#
# ### Extinction, $E_0$
#
# With no Jacobian to use, the paper keeps the terms of first degree, $\Lambda$, and looks for directions
# $K = (k_1, k_2, k_3)$ with $\Lambda(K) = \eta K$. Along one with $\eta < 0$, solutions can run into the
# origin.

# %%
k1, k2, k3, eta, epsilon = sp.symbols("k_1:4 eta epsilon")
near_origin = model.field.subs({x: epsilon * k1, y: epsilon * k2, z: epsilon * k3})
Lambda = near_origin.applyfunc(lambda rate: sp.cancel(rate / epsilon).subs(epsilon, 0))
residual = eta * sp.Matrix([k1, k2, k3]) - Lambda
eq_19 = [
    (eta - r) * k1,
    ((eta + m - n - h) * k3 + (eta - n) * k2) * k2 - h * k3**2,
    ((eta - m + d + h) * k2 + (eta + d + h) * k3) * k3,
]
claims.record(
    "eq19",
    "Equations (19)",
    "The fixed directions at the origin solve (19a) to (19c).",
    identity([residual[0], residual[1] * (k2 + k3), residual[2] * (k2 + k3)], eq_19),
    holds=r"They are $\Lambda(K) = \eta K$, cleared of fractions.",
)

# %% [markdown]
# In the plane $x = 0$ these directions are the rest points of the share $w$, and $\eta$ is the predators'
# growth rate there. One is the $y$-axis, with $\eta = n$. The other is $w^* = 1 - h/\sigma_0$, with
# $\sigma_0 = m - d - n$ and $\eta = \tau/\sigma_0$, where $\tau = (-m + d + n)\,d + (d + n)\,h$ is the
# quantity whose sign the paper tests. Its sub-case 1 is $\sigma_0 > 0$.

# %%
sigma0, tau = spread.subs(u, 0), (-m + d + n) * d + (d + n) * h
claims.record(
    "origin-subcase1",
    "Section 4.1, case 1(c), sub-case 1",
    r"""Without prey, and with $m > d + n$, a mixed population can reach the origin if $\tau < 0$, and has no
    direction to it if $\tau > 0$.""",
    argued(
        identity(G_endemic.subs(u, 0), tau / sigma0),
        prove(n < 0, [sigma0 > 0, sigma0 <= h, tau < 0], positive=positive),
    ),
    holds=r"""The rate along the mixed direction is $\tau/\sigma_0$. If $\sigma_0 \le h$ that direction is not
    in the octant, but then $\tau < 0$ forces $n < 0$, and the origin is reached along the $y$-axis.""",
)

# %% [markdown]
# Sub-case 2 is $\sigma_0 < 0$, and there the paper says that the origin is reached if $\tau > 0$. The rate
# $\tau/\sigma_0$ is indeed negative, but $w^* > 1$: the direction has a negative number of susceptible
# predators. Take set (34) with $n = 0.1$. It has $\sigma_0 = -0.35$ and $\tau = 0.28$, yet a few predators
# lose the disease and multiply on their other food.

# %%
other_food = model.with_values({"n": "0.1"})
few = simulate(other_food, {"x": 0, "y": 0.001, "z": 0.001}, until=100)
values = [float(other_food.at_values(term)) for term in (sigma0, tau, endemic_share.subs(u, 0))]
table(
    [[*values, few.final["y"]]],
    [r"$\sigma_0$", r"$\tau$", "$w^*$", "$y(100)$, from $y = z = 0.001$"],
    digits=4,
)

# %% [markdown]
# Case 2(d) carries the same two sub-cases over to directions with prey. But (19a) with $k_1 \ne 0$ forces
# $\eta = r > 0$, so every such direction leads away.

# %%
directions = [sp.Eq(part, 0) for part in residual]
no_mixed = satisfiable([*directions[1:], sigma0 < 0], positive=[*positive, k2, k3]).verdict == "vacuous"
outward = prove(eta > 0, directions[0], positive=[r, k1])
claims.record(
    "origin-directions",
    "Section 4.1",
    "The listed cases say when solutions reach the origin along a direction in the octant.",
    refuted(
        no_mixed and outward and values[0] < 0 < values[1] and few.final["y"] > 1,
        "smt",
        r"""Z3 proves that sub-case 2 has no direction with $k_2, k_3 > 0$, and that $k_1 > 0$ gives
        $\eta > 0$. The run above agrees.""",
    ),
    fails=r"""Sub-case 2(ii) and case 2(d) are false: the signs of the direction's entries were not checked.
    The origin is reached only in the plane $x = 0$: along the $y$-axis if $n < 0$, and along $w^*$ if
    $\sigma_0 > h$ and $\tau < 0$.""",
)

# %% [markdown]
# More is true, and it needs no directions. Near the origin there are too few predators to hold the prey down.

# %%
prey_recovers = prove(
    dx / x >= r / 2, H * x + y + p * z <= r / 2, positive=[*positive, x], nonnegative=[y, z]
)
claims.record(
    "origin-stronger",
    "Beyond Section 4.1",
    "No solution with $x > 0$ tends to the origin, for any parameters.",
    prey_recovers,
    holds=r"""Such a solution would stay where $Hx + y + pz \le r/2$. There $x' \ge rx/2$, so $x$ would grow
    without limit.""",
)

# %% [markdown]
# ### The prey alone, $E_1$
#
# Theorem 2 says that $E_1$ is globally stable if and only if (20): $x_1 < \min(-n, d/p)$. We read "globally"
# as "from every start with prey". The proof differentiates $V = x - x_1 - x_1 \ln(x/x_1) + y + z$.

# %%
x1 = sp.Symbol("x_1")
dV = sp.cancel(model.along(x - x1 - x1 * sp.log(x / x1) + y + z).subs(r, H * x1))
printed_dV = -H * (x - x1) ** 2 + y * (x1 / (1 + x) + n) - z * (d - p * x1 / (1 + x))
formulas({"V'": printed_dV})

# %% [markdown]
# Z3 proves that (20) makes this negative away from $E_1$. Since $V$ grows without limit at infinity and as
# $x \to 0$, Lyapunov's theorem does the rest.

# %%
condition_20 = (x1 < -n) & (x1 < d / p)
away = sp.Ne(x, x1) | (y + z > 0)
claims.record(
    "thm2-if",
    "Theorem 2, if",
    r"If $x_1 < \min(-n, d/p)$, then $E_1$ is globally asymptotically stable.",
    argued(
        identity(dV, printed_dV),
        prove(printed_dV < 0, [condition_20, away], positive=[*positive, x, x1], nonnegative=[y, z]),
    ),
    holds="""The printed $V'$ is right and is negative. The basin is $x > 0$, since the plane $x = 0$ is
    invariant.""",
)

# %% [markdown]
# The paper gives no proof of the converse, and it is false. Take set (34) with $H = 1$, so that $x_1 = 1$
# exceeds $-n = 0.8$. The prey ends up below $3/2$, where $u < 0.6$. There healthy predators decline at a rate
# of at least $0.2$ and infected ones at least $0.18$, so they all die out.

# %%
poor = model.with_values({"H": 1})
starving = prove(
    poor.at_values(dy + dz) <= -sp.Rational("0.18") * (y + z), x <= sp.Rational(3, 2), nonnegative=[x, y, z]
)
end = simulate(poor, until=200).final
claims.record(
    "thm2-only-if",
    "Theorem 2, only if",
    r"$E_1$ is globally asymptotically stable only if $x_1 < \min(-n, d/p)$.",
    refuted(
        not poor.at_values(condition_20.subs(x1, r / H))
        and starving
        and abs(end["x"] - poor.at_values(r / H)) < 1e-9,
        "smt",
        rf"Z3 proves $N' \le -0.18 N$ for $x \le 3/2$. A run ends at $x = {end['x']:.6f}$.",
    ),
    fails="""Set (34) with $H = 1$ breaks (20), yet $E_1$ is globally stable. Predators feel the prey through
    $x/(1 + x)$, and (20) has $x_1$ where $x_1/(1 + x_1)$ would do.""",
)

# %% [markdown]
# What is the sharp condition? In the blown-up space $E_1$ becomes the rest points $w = 0$ and, if
# $\sigma > h$, $w = w^*$. Rare predators grow there at the rates $u_1 + n$ and $G(u_1)$, so $E_1$ is unstable
# if either is positive. If both are negative it is globally stable, as follows.
#
# In the end $u$ stays below any $\bar u > u_1$; choose one at which both rates are still negative. If the
# infected grow no faster than the healthy at $\bar u$, then $N' \le (\bar u + n) N$ and we are done.
# Otherwise use the variables $(N, z)$. More food raises both their rates, and at $\bar u$ each variable
# raises the rate of the other. By Kamke's comparison theorem they stay below the solution with the food fixed
# at $\bar u$, which decays at the rate $G(\bar u)$. Z3 checks these signs.

# %%
rate_N, rate_z = (sp.cancel(f.subs(y, N - z).subs(by_food)) for f in (dy + dz, dz))
advantage = (p * u - d) - (u + n)
signs = {"positive": [*positive, N], "nonnegative": [z, u]}
claims.record(
    "thm2-stronger",
    "Beyond Theorem 2",
    """$E_1$ is globally stable if $u_1 + n$ and $G(u_1)$ are both negative, and unstable if either is
    positive.""",
    argued(
        blow_up,
        prove([rate_N.diff(u) >= 0, rate_z.diff(u) >= 0], z <= N, **signs),
        prove(rate_N <= (u + n) * N, advantage <= 0, **signs),
        prove([rate_N.diff(z) >= 0, rate_z.diff(N) >= 0], advantage >= 0, **signs),
    ),
    holds="""Predators die out from every start if, when rare, they can grow neither with the disease nor
    without it.""",
)

# %% [markdown]
# ### Healthy predators alone, $E_2$
#
# Here $n = 0$, and the Jacobian exists.

# %%
J = model.jacobian()
y2 = sp.Symbol("y_2")
J2 = J.subs({x: 0, z: 0, n: 0}).subs(y, y2)
formulas({"J_2": J2})

# %% [markdown]
# It is the paper's matrix (22).

# %%
claims.record(
    "eq22",
    "Equation (22)",
    "The Jacobian at $E_2$ is (22), and has a zero eigenvalue.",
    identity([*J2, J2.det()], [r - y2, 0, 0, y2, 0, -m + h, 0, 0, m - d - h, 0]),
    holds="The zero eigenvalue points along the line of equilibria.",
)

# %% [markdown]
# Theorem 3 says that $E_2$ is asymptotically stable if (23a) $y_2 > (r - Hx)(1 + x)$ and (23b)
# $d > m y_2/(y + z) - h y_2/y$. But every neighbourhood of $E_2$ holds other points of the line, and those
# never move. Nor are the conditions empty: for set (34) with $n = 0$, $m = 0.1$ and $y_2 = 4$ they hold in
# the whole octant.

# %%
condition_23 = (y2 > (r - H * x) * (1 + x)) & (d > m * y2 / (y + z) - h * y2 / y)
met = prove(with_E2.at_values(condition_23).subs(y2, 4), positive=[y], nonnegative=[x, z])
at_rest = identity(with_E2.at_values(model.field).subs({x: 0, z: 0}), [0, 0, 0])
nudged = simulate(with_E2, {"x": 0.1, "y": 4, "z": 0.1}, until=200).final
claims.record(
    "thm3",
    "Theorem 3",
    "Under (23a) and (23b), $E_2$ is locally asymptotically stable.",
    refuted(
        met and at_rest and nudged["y"] > 4.01,
        "smt",
        f"""Z3 proves (23) for the example, and every $(0, y, 0)$ is at rest. A run from $(0.1, 4, 0.1)$ ends
        at $y = {nudged["y"]:.4f}$.""",
    ),
    fails="""No point of a line of equilibria is asymptotically stable. The paper's $V'$ is zero on the whole
    $y$-axis, not negative. If $y_2 > r$ and $m < d + h$, the other two eigenvalues are negative: $E_2$ is
    then stable, and nearby solutions end at nearby points of the line.""",
)

# %% [markdown]
# ### No disease, $E_3$
#
# At $E_3$ we have $u = -n$. The last row of the Jacobian has one entry, the growth rate of a rare infection.

# %%
x_3, y_3 = sp.symbols("x_3 y_3")
J3 = J.subs(z, 0).subs({x: x_3, y: y_3})
corner, uptake = r - 2 * H * x_3 - y_3 / (1 + x_3) ** 2, y_3 / (1 + x_3) ** 2
eq_25 = sp.Matrix([[corner, n, n * p], [uptake, 0, -m + h], [0, 0, m - n * p - d - h]])
formulas({"J_3": eq_25})

# %% [markdown]
# That is the paper's matrix (25). Compare it with the Jacobian of the model.

# %%
at_E3 = {x_3: E3[x], y_3: E3[y]}
claims.record(
    "eq25",
    "Equation (25)",
    "The Jacobian at $E_3$ is (25).",
    identity(J3.subs(at_E3), eq_25.subs(at_E3)),
    holds="All nine entries agree.",
)

# %% [markdown]
# The upper block has a positive determinant, so it is stable when its trace is negative. That is the paper's
# (27b), $r < 2Hx_3 + y_3/(1 + x_3)^2$. Its (27a), $m < np + d + h$, says that the reproduction number
#
# $$
# R_0 = \frac{m + p\,u_3}{d + h}, \qquad u_3 = -n,
# $$
#
# is below 1. An infected predator stays so for a time $1/(d + h)$, and makes new cases by contact, at the
# rate $m$, and by birth, at the rate $pu_3$. The number of predators plays no part.

# %%
block, invasion = J3[:2, :2].subs(n, -x_3 / (1 + x_3)), sp.cancel(J3[2, 2].subs(at_E3))
stable_E3 = (invasion < 0) & (block.trace() < 0) & (block.det() > 0)
condition_27 = (m < n * p + d + h) & (r < 2 * H * x_3 + y_3 / (1 + x_3) ** 2)
claims.record(
    "eq27",
    "Conditions (27)",
    "$E_3$ is locally asymptotically stable exactly when (27a) and (27b) hold.",
    prove(sp.Equivalent(stable_E3, condition_27), positive=[*positive, x_3, y_3]),
    holds="""They are equivalent to all three eigenvalues having negative real parts. As usual, cases of
    equality are left aside.""",
)

# %% [markdown]
# For $p \le 1$ the threshold $R_0 = 1$ is global. The food drops out of the rate of change of $\ln(z/y^p)$:

# %%
d_log_ratio = model.along(sp.log(z) - p * sp.log(y))
decline = invasion - m * (1 - p) * z / (y + z) - p * h * z / y
formulas({r"\frac{d}{dt} \ln \frac{z}{y^p}": decline})

# %% [markdown]
# The terms that hold $z$ are negative or zero, and the rest is the invasion rate at $E_3$.

# %%
disease_dies = argued(
    identity(d_log_ratio, decline), prove(decline <= invasion, p <= 1, positive=[*positive, y, z])
)
claims.record(
    "eq27-stronger",
    "Beyond (27a)",
    r"If $p \le 1$, $n < 0$ and (27a) holds, the disease dies out from every start.",
    disease_dies,
    holds="""$z/y^p$ decays at least at the rate $np + d + h - m$, and $y$ is bounded by Theorem 1. This is so
    whether or not $E_3$ is stable.""",
)

# %% [markdown]
# ### No prey, $E_4$
#
# Compare the Jacobian on the ray, and the trace and determinant of its predator block, with the paper's.

# %%
y4 = sp.Symbol("y_4")
J4 = J.subs({x: 0, z: ray[B] * y}).subs(y, y4).applyfunc(sp.cancel)
eq_28 = [
    [r - y4 * (1 + p * B4), 0, 0],
    [y4, -((m - (d + h)) ** 2) / m + n, -((d + h) ** 2) / m + h],
    [p * B4 * y4, (m - (d + h)) ** 2 / m, (d + h) ** 2 / m - d - h],
]
trace_28, determinant_28 = n - (m - (d + h)), (m - (d + h)) * (d + h) / m * (d * B4 - n)
claims.record(
    "eq28",
    "Equation (28)",
    "The Jacobian at $E_4$ is (28), with the characteristic equation printed below it.",
    identity([*J4, J4[1:, 1:].trace(), J4[1:, 1:].det()], [*sp.Matrix(eq_28), trace_28, determinant_28]),
    holds="The entries, the trace and the determinant agree. The determinant is a multiple of $dB - n$.",
)

# %% [markdown]
# The paper concludes that $E_4$ is asymptotically stable when (29a) $r < y_4(1 + pB)$ and (29b) $n < dB$. But
# $E_4$ exists only when $n = dB$. Put that in, and the eigenvalues are:

# %%
predator_block = J4[1:, 1:].subs(n, ray[n])
in_B = {m: (d + h) * (1 + B)}
spectrum = [J4[0, 0], predator_block.trace(), predator_block.det()]
formulas(
    {rf"\lambda_{i}": sp.collect(sp.cancel(value.subs(in_B)), y4) for i, value in enumerate(spectrum, 1)}
)

# %% [markdown]
# The zero belongs to the direction along the ray, as at $E_2$.

# %%
claims.record(
    "eq29",
    "Conditions (29)",
    "$E_4$ is locally asymptotically stable exactly when (29a) and (29b) hold.",
    satisfiable([ray[B] > 0, sp.Eq(n, ray[n]), n < d / (d + h) * (m - (d + h))], positive=positive),
    vacuous="""(29b) asks for $n < dB$, and $E_4$ exists only if $n = dB$. One eigenvalue is always zero.
    Under (29a) the other two are negative: $E_4$ is then stable, and nearby solutions end at nearby points of
    the ray.""",
)

# %% [markdown]
# ### All three, $E_5$
#
# We cannot write $x_5$ simply, so we turn the question round: take $x$, $y$, $Q$ and $k$ as given, and solve
# for the parameters that make this point an equilibrium.

# %%
per_head = [sp.cancel((f / v).subs(z, Q * y)) for v, f in zip((x, y, z), model.equations, strict=True)]
[at_E5] = sp.solve([*per_head, loss - k], [r, m, n, d], dict=True)
J5 = J.subs(z, Q * y).subs(at_E5).applyfunc(sp.factor)
formulas({"J_5": J5})

# %% [markdown]
# Our copy of (30) lists eight of the nine entries $\beta_{ij}$. The one labelled $\beta_{31}$ is not that
# entry but $\beta_{33}$, and the paper's own trace uses it as $\beta_{33}$. Two lines seem to have run
# together.

# %%
eq_30 = {
    (1, 1): r - 2 * H * x - (r - H * x) / (1 + x),
    (1, 2): -x / (1 + x),
    (1, 3): -p * x / (1 + x),
    (2, 1): y / (1 + x) ** 2,
    (2, 2): x / (1 + x) - (m - k) ** 2 / m + n,
    (2, 3): -(k**2) / m + h,
    (3, 2): (m - k) ** 2 / m,
    (3, 3): -(m - k) * k / m,
}
legible = identity([J5[i - 1, j - 1] for i, j in eq_30], [entry.subs(at_E5) for entry in eq_30.values()])
claims.record(
    "eq30",
    "Equation (30)",
    r"The Jacobian at $E_5$ has the listed entries $\beta_{ij}$.",
    all_of(legible, identity(J5[2, 0], eq_30[3, 3].subs(at_E5), damaged=True)),
    unreadable=r"""Seven entries agree, and so does the eighth if it is read as $\beta_{33}$. Our copy has
    lost $\beta_{31}$, which is $p z_5/(1 + x_5)^2$.""",
)

# %% [markdown]
# Theorem 4 says that $E_5$ is stable if and only if three conditions hold. (31a) is too damaged to read, but
# the other two decide the matter:
#
# $$
# n + u < \frac{(m - k)^2}{m} \qquad (31\text{b}), \qquad\qquad
# h < \frac{k^2}{m} - \frac{Q k^2}{m} \qquad (31\text{c}).
# $$
#
# The first says that $\beta_{22} < 0$. The second implies $h < k^2/m$, that is, $\beta_{23} < 0$. Yet the
# matrix above shows that $\beta_{22} = -Q\beta_{23}$: at rest, scaling up all predators together does not
# change $y'$. The two cannot both be negative.

# %%
condition_31b, condition_31c = n + x / (1 + x) < (m - k) ** 2 / m, h < k**2 / m - Q * k**2 / m
claims.record(
    "thm4-if",
    "Theorem 4, if",
    "If (31a) to (31c) hold, $E_5$ is locally asymptotically stable.",
    satisfiable([condition_31b.subs(at_E5), condition_31c.subs(at_E5)], positive=[x, Q, k, h]),
    vacuous=r"""At $E_5$, (31b) is equivalent to $h > k^2/m$, and (31c) implies the opposite. This is so
    whatever (31a) says, and for any reading of (31c) that makes $\beta_{23}$ negative.""",
)

# %% [markdown]
# So any stable $E_5$ refutes the converse. The paper's own set (34) breaks (31c). In case that line is
# damaged too, here is a second example, with $E_5 = (1, 1, 1)$, which breaks (31b) as well.

# %%
simple = model.with_values({"r": 2, "H": 1, "p": 1, "m": 1, "n": "-1/8", "h": "1/8", "d": "7/8"})
examples = {"set (34)": model, "$r = 2$, $H = p = m = 1$, $h = -n = 1/8$, $d = 7/8$": simple}
in_state = {k: loss, Q: z / y}
rows = [
    (
        name,
        tuple(E5.point),
        *(E5.satisfies(each.subs(in_state)) for each in (condition_31b, condition_31c)),
        E5.stability,
        fate(version).kind,
    )
    for name, version in examples.items()
    for E5 in equilibria(version).interior
]
table(rows, ["Parameters", "$E_5$", "(31b)", "(31c)", "Eigenvalues say", "A run ends at"])

# %% [markdown]
# Both points are stable by their exact eigenvalues, and a run confirms it.

# %%
claims.record(
    "thm4-only-if",
    "Theorem 4, only if",
    "$E_5$ is locally asymptotically stable only if (31a) to (31c) hold.",
    refuted(
        any(row[2:] == (False, False, "stable", "equilibrium") for row in rows),
        "exact",
        "The second example is stable and meets neither (31b) nor (31c).",
    ),
    fails="""The stable $E_5$ of the paper's Figure 2 already breaks (31c). Signs of single entries can at
    best be sufficient for the Routh–Hurwitz conditions.""",
)

# %% [markdown]
# What is the right condition? The characteristic polynomial is $\gamma^3 + D_1\gamma^2 + D_2\gamma + D_3$,
# and $E_5$ is stable when $D_1$, $D_3$ and $\Delta = D_1 D_2 - D_3$ are positive. The paper's expansions of
# these are damaged in our copy. They become short in four named parts: the prey's self-limitation
# $A = -\beta_{11}$, the rate $S = hQ$ at which the infected share settles, the strength $C = xy/(1 + x)^3$ of
# predation, and the ratio $L = k(1 + pQ)/(h(1 + Q))$.

# %%
A, S, C, L = sp.symbols("A S C L")
parts = {A: -J5[0, 0], S: h * Q, C: x * y / (1 + x) ** 3, L: k * (1 + p * Q) / (h * (1 + Q))}
D1, D2, D3 = A + S, A * S + C * (1 + p**2 * Q), S * C * (p * (1 + p * Q) + (1 - p) * L)
Delta = A * (D2 + S**2) + S * C * (1 - p) * (1 - L)
formulas(
    {"D_1": D1, "D_2": D2, "D_3": D3, r"\Delta": A * (sp.Symbol("D_2") + S**2) + S * C * (1 - p) * (1 - L)}
)

# %% [markdown]
# We check these against the Jacobian, and read off a sufficient condition that can be met.

# %%
short_forms = identity(
    [*characteristic_coefficients(J5), D1 * D2 - D3], [*(D.subs(parts) for D in (D1, D2, D3)), Delta]
)
[E5] = equilibria(model).interior
A_34, L_34 = (E5.value(parts[part].subs(in_state)) for part in (A, L))
claims.record(
    "thm4-corrected",
    "Beyond Theorem 4",
    r"If $p \le 1$, $A > 0$ and $L \le 1$, then $E_5$ is locally asymptotically stable.",
    argued(short_forms, prove([D1 > 0, D3 > 0, Delta > 0], [p <= 1, L <= 1], positive=[p, Q, A, S, C, L])),
    holds=f"The Routh–Hurwitz conditions follow. Set (34) has $A = {A_34:.4f}$ and $L = {L_34:.4f}$.",
)

# %% [markdown]
# $A > 0$ means $x_5 > (x_1 - 1)/2$: the prey sits to the right of the hump of its nullcline, as in the
# Rosenzweig–MacArthur model. The disease stabilises by raising the amount of prey that the predators need.
#
# ## The paper's figures
#
# Our copy has no images, so each figure is rebuilt from its caption and the text. Only Figures 5 and 6 state
# their starts, and none states how long it runs.
#
# ### Coexistence
#
# These are all the equilibria of set (34).

# %%
equilibria(model)

# %% [markdown]
# The paper shows several starts that approach $E_5 = (5, 1.25, 2.5)$.

# %%
fig2 = model.scenario("fig2")
plots.figure(
    "fig02",
    "Set (34). Runs from three starts spiral into the coexistence equilibrium $E_5 = (5, 1.25, 2.5)$.",
    plots.phase_portrait(
        [simulate(fig2.model, start, fig2.until) for start in fig2.starts], equilibria(fig2.model)
    ),
    size=(5.6, 4.6),
)

# %% [markdown]
# The picture suggests it. To be sure, follow each run until it is trapped.

# %%
ends = [fate(fig2.model, start) for start in fig2.starts]
reached = all(end.kind == "equilibrium" and np.allclose(list(end.state.values()), E5.point) for end in ends)
claims.record(
    "fig2",
    "Figure 2",
    "For set (34), runs from different starts approach the stable point $(5, 1.25, 2.5)$.",
    all_of(
        agrees(E5.point, ["5", "1.25", "2.5"]),
        observed(E5.stability == "stable" and reached, "numerical", "Each run was followed to its end."),
    ),
    holds="$E_5$ is this point. It is stable, and all three runs reach it.",
)

# %% [markdown]
# The conclusions call this point globally stable. There is no proof, and it can be meant only for starts with
# all three populations. We try a grid that spans five orders of magnitude in each.

# %%
wide = np.geomspace(0.001, 100, 6)
survey = basins(model, {"x": wide, "y": wide, "z": wide})
claims.record(
    "conclusion1",
    "Conclusion 1",
    "For set (34), $E_5$ is globally stable.",
    observed(
        survey.legend == ("equilibrium: x, y, z",),
        "numerical",
        f"Found on the grid: {'; '.join(survey.legend)}.",
    ),
    holds=f"All {survey.labels.size} positive starts reach it. This is evidence, not a proof.",
)

# %% [markdown]
# ### Three infection rates
#
# Figures 3 and 4 keep set (34) and take $m = 0.1$, $0.2$ and $0.8$.

# %%
cases = [model.scenario(name) for name in ("fig3a", "fig3b", "fig3c")]
runs = [simulate(case.model, case.start, case.until) for case in cases]
fates = [fate(case.model, case.start) for case in cases]
titles = [f"$m = {float(case.model.values['m']):g}$" for case in cases]
plots.figure(
    "fig03",
    """Set (34) at three infection rates. (a) A stable cycle in the plane $z = 0$: the disease dies out.
    (b) A stable cycle with all three populations. (c) A stable equilibrium.""",
    *(
        plots.phase_portrait(run, equilibria(run.model), cycles=end.cycle, title=title)
        for run, end, title in zip(runs, fates, titles, strict=True)
    ),
)

# %% [markdown]
# The same runs against time show the infected predators vanishing in the first case.

# %%
plots.figure(
    "fig04",
    """The runs of Figure 3 against time. (a) Prey and susceptible predators cycle while the infected vanish.
    (b) All three cycle. (c) All three settle, with most predators infected.""",
    *(plots.time_series(run, title=title) for run, title in zip(runs, titles, strict=True)),
    columns=1,
    size=(6.4, 2.1),
)

# %% [markdown]
# A picture cannot tell a cycle from a slow spiral. So we refine each cycle by shooting and compute its
# Floquet multipliers, the factors by which small disturbances change in one turn. One is always 1, and the
# cycle is stable if the others are smaller.

# %%
table(
    [
        (
            title,
            end.kind,
            list(end.face),
            end.cycle and end.cycle.period,
            end.cycle and list(end.cycle.multipliers),
        )
        for title, end in zip(titles, fates, strict=True)
    ],
    ["Case", "Ends at", "Present", "Period", "Multipliers"],
    digits=4,
)

# %% [markdown]
# All three captions are borne out. At the lowest rate there is a cycle, though without the disease.

# %%
low, middle, high = fates
claims.record(
    "fig3a",
    "Figures 3a and 4a",
    "At $m = 0.1$ there is a periodic attractor.",
    observed(low.kind == "cycle" and low.cycle.stable, "numerical", "See the multipliers above."),
    holds="There is, and it is stable in all three directions. It has no infected predators.",
)

# %% [markdown]
# At the middle rate the cycle carries the disease.

# %%
claims.record(
    "fig3b",
    "Figures 3b and 4b",
    "At $m = 0.2$ there is a periodic attractor.",
    observed(middle.kind == "cycle" and middle.cycle.stable, "numerical", "See the multipliers above."),
    holds="There is a stable cycle with all three populations.",
)

# %% [markdown]
# At the highest rate the cycle is gone.

# %%
claims.record(
    "fig3c",
    "Figures 3c and 4c",
    "At $m = 0.8$ the system settles at a stable coexistence point.",
    observed(
        high.kind == "equilibrium"
        and high.face == model.names
        and equilibria(cases[2].model).interior[0].stability == "stable",
        "numerical",
        "The run ends at $(" + ", ".join(f"{value:.4f}" for value in high.state.values()) + ")$.",
    ),
    holds="$E_5$ is stable, and the run reaches it.",
)

# %% [markdown]
# ### Do the cycles carry the disease?
#
# The conclusions place the cycles at low $m$ in the interior of the octant. The cycle in the plane $z = 0$
# does not depend on $m$, and we can find by hand whether the disease invades it. There $y'/y = u + n$, so
# over one period $P$ the mean of $u$ is $-n$, just as at $E_3$. A rare infection grows at the rate
# $m + pu - d - h$. Its multiplier across the plane is therefore
#
# $$
# \exp\bigl((m - np - d - h)\,P\bigr).
# $$
#
# Compare this with the multiplier found by integration.

# %%
on_plane = {"x": low.cycle["x"][0], "y": low.cycle["y"][0], "z": 0}
planar = [find_cycle(case.model, on_plane, low.cycle.period) for case in cases[:2]]
by_hand = [np.exp(float(cycle.model.at_values(invasion)) * cycle.period) for cycle in planar]
integrated = [np.exp(cycle.log_across[0].real) for cycle in planar]
table(
    zip(titles[:2], by_hand, integrated, strict=True), ["Case", "By the formula", "By integration"], digits=8
)

# %% [markdown]
# The multiplier passes 1 at $R_0 = 1$. Below that, the result on $z/y^p$ shows that there is no interior
# cycle at all.

# %%
[m_invade] = sp.solve(invasion, m)
m_invade = float(model.at_values(m_invade))
below_threshold = cases[0].model.at_values((invasion < 0) & (p <= 1) & (n < 0))
claims.record(
    "cycle-interior",
    "Conclusion 2",
    "At infection rates below the stable range, the cycles lie in the interior of the octant.",
    refuted(
        disease_dies and below_threshold and "z" not in low.face and integrated[0] < 1,
        "smt",
        f"""At $m = 0.1$, $z/y^p$ decays from every start, and the planar cycle's transverse multiplier is
        {integrated[0]:.4f}.""",
    ),
    fails=f"""They do so only for $m > {m_invade:g}$. Below that, as in the paper's Figure 3a, the disease
    dies out and the cycle lies in the plane $z = 0$.""",
)

# %% [markdown]
# ### Where do the cycles end?
#
# The paper puts the change to a steady state at $m = 0.217$. Elimination gives every bifurcation of every
# equilibrium for $0 < m \le 1$.

# %%
points = bifurcations(model, "m", 0, 1)
[hopf] = points.of_kind("hopf")
points

# %% [markdown]
# Nothing happens at 0.217. The cycle has already shrunk onto $E_5$ at the Hopf point, a little earlier. But
# so near that point the spiral is very slow, and a run of ordinary length still looks periodic.

# %%
slow = model.scenario("threshold")
decay = equilibria(slow.model).interior[0].eigenvalues[0].real
before = slow.model.with_values({"m": "0.21"})
plots.figure(
    "threshold",
    f"""The prey on either side of the Hopf point. (a) The swings settle on a cycle. (b) At the paper's
    threshold they die away, but in the end take {np.log(2) / -decay:.0f} time units to halve.""",
    *(
        plots.time_series(
            simulate(version, slow.start, slow.until, points=6001),
            "x",
            title=f"$m = {float(version.values['m']):g}$",
        ).set(ylim=(2, 7.5))
        for version in (before, slow.model)
    ),
)

# %% [markdown]
# Above the Hopf point nothing else happens, so we can set it beside the printed value.

# %%
last_regime = regimes(model, "m", 0, 1)[-1]
stable_above = observed(
    points.complete
    and last_regime.low == hopf.value
    and [rest.face for rest in last_regime.equilibria.stable] == [model.names],
    "exact",
    "$E_5$ is stable from the Hopf point up to $m = 1$.",
)
claims.record(
    "m-threshold",
    "Section 5",
    "The cycles give way to a stable coexistence point at $m = 0.217$.",
    all_of(stable_above, agrees(hopf.value, "0.217")),
    approximate=f"""They do so at a Hopf point at $m = {hopf.value:.6f}$. At 0.217, $E_5$ is already stable,
    with the slow decay rate {-decay:.5f}.""",
)

# %% [markdown]
# The conclusions give the same threshold to two digits.

# %%
claims.record(
    "conclusion2",
    "Conclusion 2",
    "There is a stable interior point for $0.21 < m < 1$.",
    all_of(stable_above, agrees(hopf.value, "0.21")),
    holds=f"To the digits printed: the range begins at {hopf.value:.4f}.",
)

# %% [markdown]
# ### An extinction that is not one
#
# For set (35) the paper reports that three runs tend to the origin. (Its Figure 6 is captioned as a second
# Figure 5.) The set meets sub-case 1(i), so the origin does attract within the plane $x = 0$. But these runs
# have prey. We draw a short window, which looks as the paper describes, and then go on to $t = 6000$.

# %%
fig5 = model.scenario("fig5")
brief = [simulate(fig5.model, start, until=100) for start in fig5.starts]
long = [simulate(fig5.model, start, fig5.until, points=24001) for start in fig5.starts]
plots.figure(
    "fig05",
    """Set (35), from the paper's three starts. (a) Up to $t = 100$ the runs seem to end at the origin. (b) Up
    to $t = 6000$, on logarithmic axes: the prey recovers, the predators follow, and a deeper crash begins.
    Time runs anticlockwise.""",
    plots.phase_portrait(brief, equilibria(fig5.model), title=r"$t \leq 100$"),
    plots.phase_portrait(long, variables="x y", log=True, title=r"$t \leq 6000$"),
)

# %% [markdown]
# Against time, and in logarithms, each phase is nearly a straight line. The prey climbs at the rate $r$,
# while the predators decline at the rate $G(0)$.

# %%
plots.figure(
    "fig06",
    """The runs of Figure 5 against time. (a–c) The short window, in which all three populations seem to
    vanish. (d–f) The same runs up to $t = 6000$ on a logarithmic axis. Every population comes back.""",
    *(plots.time_series(brief, name) for name in model.names),
    *(plots.time_series(long, name, log=True) for name in model.names),
    columns=3,
    size=(3.0, 2.7),
)

# %% [markdown]
# How deep is the first dip, and when is the prey back where it began?

# %%
dips = []
for run in long:
    back = np.flatnonzero((run.t > 100) & (run["x"] >= run["x"][0]))[:1]
    dips += [
        (run["x"][0], run["x"][:i].min(), run.t[i], run["x"].max(), (run["y"] + run["z"])[i:].max())
        for i in back
    ]
table(
    dips,
    ["Start", "Least $x$ in the dip", "$x$ is back at $t$", "Next peak of $x$", "Next peak of $N$"],
    digits=4,
)

# %% [markdown]
# Each run comes back higher than it started. The analysis of $E_0$ showed that none can stay there.

# %%
claims.record(
    "fig5",
    "Figures 5 and 6, Conclusion 3",
    "For set (35), the runs from the three starts tend to the origin.",
    refuted(
        prey_recovers and len(dips) == len(long),
        "smt",
        """Z3 proves that the prey grows near the origin, and in all three runs it returns to its starting
        level.""",
    ),
    fails="""No solution with prey tends to the origin. The populations crash, stay too small to see for some
    thousands of time units, and return.""",
)

# %% [markdown]
# A real population would not survive such a dip, so as biology the paper's reading is fair. But the equations
# know no smallest population, and the runs do not illustrate the stability of $E_0$.
#
# ## Beyond the paper
#
# ### The whole range of infection rates
#
# The Hopf point has a negative first Lyapunov coefficient $l_1$, which predicts small stable cycles on the
# side where $E_5$ is unstable. We compute one to confirm it.

# %%
confirm_hopf(model, "m", hopf)

# %% [markdown]
# Follow that cycle as $m$ falls, and the planar cycle as $m$ rises.

# %%
interior_cycles = follow_cycles(model, "m", hopf, 0.02, 1)
planar_cycles = follow_cycles(model, "m", low.cycle, 0.02, 1)
interior_cycles

# %% [markdown]
# The interior cycles grow until they land on the planar cycle, just where its transverse multiplier is 1.

# %%
rest_states = branches(model, "m", 0.02, 1)
plots.figure(
    "bifurcation-m",
    """Set (34) as the infection rate varies. The disease invades at $m = 0.14$, and the cycles shrink from
    there to the Hopf point at $m = 0.2140$. The paper's boundary, 0.217, lies just to its right.""",
    *(
        plots.bifurcation_diagram(
            model,
            "m",
            rest_states,
            points,
            variable=name,
            cycles=[planar_cycles, interior_cycles],
            boundaries=[0.217],
        )
        for name in model.names
    ),
    columns=1,
    size=(6.4, 2.4),
)

# %% [markdown]
# There are three regimes. A weak disease dies out and leaves the predator–prey cycle untouched. A moderate
# one persists and damps the cycle. A strong one stops it, and leaves more prey and mostly infected predators.
#
# ### Infection against enrichment
#
# Less crowding $H$ means a richer habitat, which is known to set predator and prey cycling. Can the disease
# always undo that? The colours show where a run ends, and the curves come from exact algebra.

# %%
fate_map = regime_map(model, {"m": np.linspace(0.02, 1, 57), "H": np.linspace(0.06, 0.28, 54)})
curves = bifurcation_curves(model, ("m", 0.02, 1), ("H", 0.06, 0.28))
plots.figure(
    "regimes-m-H",
    """Set (34) over the infection rate and the crowding of the prey. The disease widens the range of habitats
    with a steady state towards the rich side, and narrows it on the poor side. Runs very near the Hopf curve
    settle too slowly to be decided.""",
    plots.regime_map(model, fate_map, curves, marks={"set (34)": (model.values["m"], model.values["H"])}),
)

# %% [markdown]
# It cannot. In a rich enough habitat the cycles survive every infection rate on the map. In a poor one the
# disease has another effect: above the upper curve $G(u_1) < 0$, so a predator that could live there when
# healthy is driven extinct by its parasite. A disease that spreads by density could not do this, as it fades
# when its host gets rare.
#
# ### Two stable states
#
# With $p < 1$, as in both of the paper's sets, we have met one attractor at a time. The model also allows
# $p > 1$: infected predators, which have no other food, may hunt harder. Then $G$ can fall as well as rise,
# and there can be two points $E_5$. Here is an example of ours.

# %%
bistable = model.scenario("bistable")
table([map(float, bistable.model.values.values())], bistable.model.parameters)

# %% [markdown]
# It has five equilibria.

# %%
equilibria(bistable.model)

# %% [markdown]
# Both $E_3$ and one $E_5$ are stable. Which is reached depends on the start.

# %%
starts = {"y": np.linspace(0.02, 1.2, 64), "z": np.linspace(0.002, 0.4, 64)}
plots.figure(
    "basins",
    """Two stable states when infected predators attack twice as fast. (a) $G$ has three zeros: $E_3$, a
    saddle and a stable $E_5$. (b) Where each start with $x = 0.5$ ends. The equilibria are projected onto
    this plane, where $E_3$ lies just under the lower edge, at $y = 1$.""",
    growth_panel(bistable.model, ["0.6"], 1.25).set(ylim=(-0.2, 0.2)),
    plots.basin_map(
        bistable.model, basins(bistable.model, starts, bistable.start), equilibria(bistable.model)
    ),
)

# %% [markdown]
# Here $R_0 < 1$, so a few cases die out. A large outbreak, though, kills enough predators to let the prey
# rise, and plentiful prey favours the infected, who then keep the disease going.
#
# ### What set (35) does in the end
#
# Set (35) has no stable equilibrium, and its solutions are bounded. Followed in logarithms for long enough,
# the first run settles on a cycle.

# %%
fate(fig5.model, fig5.start)

# %% [markdown]
# Each turn takes about a million time units. The prey fills its habitat, the predators boom and eat nearly
# all of it, and then both take very long to recover. These numbers describe the equations and nothing alive:
# the dips are far below the smallest number that ordinary floating point can hold.
#
# ## Try it
#
# In JupyterLab the sliders redraw the run. Lower $m$ through 0.214 and then 0.14, or raise $H$ until the
# predators go.

# %%
sliders(
    model,
    {"m": (0.02, 1), "H": (0.05, 0.3), "h": (0.01, 0.5), "p": (0.1, 1.5)},
    cases[0].start,
    cases[0].until,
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
# The paper leaves these inputs open. The window $t \le 100$ in Figures 5 and 6, the counterexamples and the
# grids of the maps are ours too.

# %% tags=["hide-input"]
table(
    [
        (f"`{s.name}`", list(s.ours), [tuple(start.values()) for start in s.starts], s.until)
        for s in map(model.scenario, model.scenarios)
    ],
    ["Scenario", "Our choice", "Starts $(x, y, z)$", "Until"],
)

# %% [markdown]
# ## Exercises
#
# **1.** A treatment raises the recovery rate $h$ in set (34). How large must $h$ be to end the disease, and
# what happens to the populations then?
#
# <details><summary>Solution</summary>
#
# $R_0 < 1$ needs $h > m - np - d = 0.35 + 0.56 - 0.6 = 0.31$. Since $p \le 1$, the disease then dies out from
# every start. But $E_3$ is unstable, so the cure trades a steady state for the cycle of Figure 3a.
#
# </details>
#
# **2.** With no disease, at which $H$ does set (34) begin to cycle? Find that value on the regime map.
#
# <details><summary>Solution</summary>
#
# $x_3 = 4$ whatever $H$ is, and (27b) reduces to $x_3 > (r/H - 1)/2$. So there are cycles for $H < 1/9$. On
# the map this is the horizontal boundary to the left of $m = 0.14$.
#
# </details>
#
# **3.** Where does $E_5$ of set (34) go as $m \to \infty$? Use $G$.
#
# <details><summary>Solution</summary>
#
# $hm/\sigma \to h$ and $w^* \to 1$, so $G \to pu - d$. This vanishes at $u = 6/7$, which is $x = 6$. Then
# $pz = (r - Hx)(1 + x)$ gives $E_5 \to (6, 0, 4)$: all predators are infected, and they persist.
#
# </details>
#
# **4.** In the first crash of set (35), which share of the predators is infected, and how long do they take
# to decline by a factor of ten? Compare with Figure 6.
#
# <details><summary>Solution</summary>
#
# With $u = 0$, $\sigma_0 = 0.21$, so $w^* = 1 - h/\sigma_0 = 11/21$ and $G(0) = \tau/\sigma_0 = -2/35$. A
# factor of ten takes $17.5 \ln 10 \approx 40$ time units, or 25 orders of magnitude in 1000.
#
# </details>
#
# The notebook checks these answers by other routes.

# %% tags=["hide-input"]
assert agrees(bifurcations(model, "h", 0.01, 1).of_kind("branch")[0].value, "0.310000")
assert fate(model.with_values({"h": "0.35"})).cycle.face == ("x", "y")
assert agrees(1 / bifurcations(cases[0].model, "H", 0.05, 0.2).of_kind("hopf")[0].value, "9.00000")
assert np.allclose(equilibria(model.with_values({"m": 10**6})).interior[0].point, [6, 0, 4], atol=1e-4)
at_500, at_1500 = long[0].states[np.searchsorted(long[0].t, [500, 1500])]
assert np.isclose(at_500[2] / at_500[1:].sum(), 11 / 21)
assert np.isclose(np.log(at_1500[1] / at_500[1]) / 1000, -2 / 35)
