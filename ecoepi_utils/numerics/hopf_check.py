"""The small cycles born at a Hopf point, computed and set beside what the normal form predicts."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import name_tex
from ecoepi_utils.numerics.charts import parameter_values
from ecoepi_utils.numerics.cycles import Cycle, describe
from ecoepi_utils.numerics.shooting import Orbit, correct
from ecoepi_utils.numerics.variational import Variational, varying

# A Bifurcation of kind "hopf", or anything else with its value, point and omega (and, for a check, its l1,
# direction, speed and eigenvalues).
HopfPoint = Any

_NODES = 32
_SIDES = {1: "above", -1: "below", 0: "neither"}


@dataclass(frozen=True, repr=False)
class HopfCheck:
    """A small cycle near a Hopf point against the prediction.

    A side is +1 if the cycles lie above `value`, -1 if below, and 0 if that cannot be told. `*_unstable`
    count the multipliers outside the unit circle. `found_period` and `found_l1` are extrapolated from two
    cycles to zero amplitude. The size of l1 is shown, but is no part of `confirmed`.
    """

    parameter: str
    value: float
    predicted_side: int
    found_side: int
    predicted_period: float
    found_period: float
    predicted_stable: bool
    found_stable: bool
    predicted_unstable: int
    found_unstable: int
    predicted_l1: float
    found_l1: float
    cycle: Cycle

    @property
    def confirmed(self) -> bool:
        """Whether the side, the stability and the period (to 0.1 %) are all as predicted."""
        return (
            self.found_side == self.predicted_side != 0
            and abs(self.found_period / self.predicted_period - 1) < 1e-3
            and (self.found_stable, self.found_unstable) == (self.predicted_stable, self.predicted_unstable)
        )

    def __bool__(self) -> bool:
        return self.confirmed

    def __repr__(self) -> str:
        verdict = "confirmed" if self.confirmed else "not confirmed"
        return f"<HopfCheck at {self.parameter} = {self.value:.8g}: {verdict}>"

    def _repr_markdown_(self) -> str:
        verdict = "confirmed" if self.confirmed else "**not** confirmed"
        place = f"${name_tex(self.parameter)}$ = {self.value:.8g}"
        words = {True: "yes", False: "no"}
        return "\n".join(
            [
                f"The Hopf point at {place} is {verdict} by a small cycle.",
                "",
                "| | Predicted | Found |",
                "|---|--:|--:|",
                f"| Side | {_SIDES[self.predicted_side]} | {_SIDES[self.found_side]} |",
                f"| Period | {self.predicted_period:.6g} | {self.found_period:.6g} |",
                f"| Stable | {words[self.predicted_stable]} | {words[self.found_stable]} |",
                f"| Unstable directions | {self.predicted_unstable} | {self.found_unstable} |",
                f"| $l_1$ | {self.predicted_l1:.3g} | {self.found_l1:.3g} |",
            ]
        )


def small_orbit(
    model: Model, name: str, hopf: HopfPoint, size: float, span: float
) -> tuple[Orbit, np.ndarray]:
    """Return the closed orbit of relative amplitude `size`, and the direction in which it grows.

    The parameter is an unknown that starts at the Hopf point, so no side is assumed. `span` is its unit.
    """
    free, values = list(model.values).index(name), parameter_values(model)
    values[free] = float(hopf.value)
    system, centre, omega, vector = _critical_mode(model, name, hopf, values)
    units = system.units(centre)
    circle = np.outer(np.exp(2j * np.pi * np.arange(_NODES) / _NODES), vector).real
    circle /= np.sqrt(((circle / units) ** 2).sum(axis=1).mean())
    durations = np.full(_NODES, 2 * np.pi / omega / _NODES)
    guess = Orbit(system, centre + size * circle, durations, values, free)
    outward = np.append(circle.ravel(), np.zeros(_NODES + 1))
    return correct(guess, guess.weights(span), outward, tries=12)[:2]


def check_hopf_point(model: Model, hopf: HopfPoint) -> None:
    """Refuse what is no Hopf point, or has the wrong number of variables."""
    if getattr(hopf, "kind", "hopf") != "hopf" or not getattr(hopf, "omega", None):
        raise InputError("this is no Hopf point. Take one from bifurcations(...).of_kind('hopf').")
    if len(hopf.point) != len(model.names):
        raise InputError(f"the Hopf point has {len(hopf.point)} variables, and the model {len(model.names)}.")


def _critical_mode(
    model: Model, name: str, hopf: HopfPoint, values: np.ndarray
) -> tuple[Variational, np.ndarray, float, np.ndarray]:
    """Return the flow, the equilibrium in its coordinates, and the frequency and shape of the oscillation."""
    point = np.asarray(hopf.point, dtype=float)
    zeros = np.flatnonzero(point <= 0)
    # Either the variables at 0 stay there, or the oscillation takes them to both sides of it.
    for absent, signed in ((zeros, ()), ((), zeros)):
        if len(point) - len(absent) < 2:
            continue
        with suppress(InputError, np.linalg.LinAlgError):
            system = varying(model, name, absent, signed)
            centre = system.chart.coordinates(point[None, system.chart.present])
            jacobian = system.chart.rate_jacobian(centre, values)[0]
            rates, vectors = np.linalg.eig(jacobian)
            critical = np.abs(rates - 1j * hopf.omega).argmin()
            shift = np.linalg.lstsq(jacobian, system.chart.rate(centre, values)[0])[0] / system.units(centre)
            if abs(rates[critical].real) < 1e-3 * rates[critical].imag and np.abs(shift).max() < 1e-3:
                return system, centre, float(rates[critical].imag), vectors[:, critical]
    raise InputError(
        f"this model has no Hopf point at {name} = {hopf.value:g} in that state. "
        "Pass the model and the parameter for which the point was found."
    )


def confirm_hopf(model: Model, name: Any, hopf: HopfPoint) -> HopfCheck:
    """Compute a small cycle at `hopf`, and compare its side, period and stability with the prediction.

    The cycle is found without `l1` or `direction`. It is made smaller until its distance from the Hopf point
    goes as the square of its amplitude. Where that never happens, as when l1 = 0, the found side is 0 and the
    point is not confirmed.
    """
    name = model.parameter(name).name
    check_hopf_point(model, hopf)
    value = float(hopf.value)
    found: list[Cycle] = []
    pair: list[Cycle] = []
    with np.errstate(all="ignore"):
        # The larger sizes are for points so weak that a smaller cycle is neutral to rounding.
        for size in 0.32 / 2.0 ** np.arange(16):
            with suppress(ComputationError):
                found.append(describe(model, small_orbit(model, name, hopf, size, abs(value) or 1.0)[0]))
                pair = found[-2:] if _lawful(found[-2:], name, value) else pair
            if pair and size < 0.015:
                break
    if not found:
        raise ComputationError(f"found no small cycle at the Hopf point {name} = {value:g}.")
    cycle = pair[-1] if pair else found[len(found) // 2]
    offset = float(cycle.model.values[name]) - value
    period, curvature = cycle.period, offset / _radius(cycle) ** 2
    if pair:
        large = pair[0]
        reach = 1 / ((_radius(large) / _radius(cycle)) ** 2 - 1)
        period += reach * (period - large.period)
        curvature += reach * (curvature - (float(large.model.values[name]) - value) / _radius(large) ** 2)

    l1, speed = float(hopf.l1 or 0), getattr(hopf, "speed", None) or np.nan
    others = np.array(hopf.eigenvalues, dtype=complex)
    for sign in (1, -1):
        others = np.delete(others, np.abs(others - sign * 1j * hopf.omega).argmin())
    return HopfCheck(
        parameter=name,
        value=value,
        predicted_side=-int(np.sign(l1) * hopf.direction) if np.isfinite(l1) else 0,
        found_side=int(np.sign(offset)) if pair else 0,
        predicted_period=2 * np.pi / float(hopf.omega),
        found_period=period,
        predicted_stable=bool(l1 < 0 and (others.real < 0).all()),
        found_stable=cycle.stable,
        predicted_unstable=int(l1 > 0) + int((others.real > 0).sum()),
        found_unstable=cycle.unstable_dimension,
        predicted_l1=l1,
        found_l1=float(-speed * curvature / hopf.omega),
        cycle=cycle,
    )


def _lawful(cycles: list[Cycle], name: str, value: float) -> bool:
    """Tell whether a cycle and a smaller one differ as the normal form says that they do."""
    if len(cycles) < 2 or cycles[1].stability == "non-hyperbolic":
        return False
    large, small = cycles
    far, near = (float(cycle.model.values[name]) - value for cycle in cycles)
    before, after = large.log_multipliers.real, small.log_multipliers.real
    # Only the multiplier of the amplitude may depend much on the size.
    moving = [rate for rate in after if np.nanmin(np.abs(before - rate)) > 0.3 * abs(rate)]
    return bool(
        abs(far * (_radius(small) / _radius(large)) ** 2 - near) < 0.05 * abs(near)
        and abs(large.period / small.period - 1) < 0.01
        and large.unstable_dimension == small.unstable_dimension
        and len(moving) <= 1
    )


def _radius(cycle: Cycle) -> float:
    """Return |z|, where the cycle is about x + z q + conj(z q) with |q| = 1."""
    wave = np.exp(-2j * np.pi * cycle.t / cycle.period)[:, None]
    swing = cycle.states - cycle.states.mean(axis=0)
    return float(np.linalg.norm(np.trapezoid(swing * wave, cycle.t, axis=0)) / cycle.period)
