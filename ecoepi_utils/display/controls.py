"""Sliders that redraw a model's time series and phase portrait."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

from IPython import get_ipython
from IPython.display import display

from ecoepi_utils.display import style
from ecoepi_utils.display.figures import picture, show
from ecoepi_utils.display.portraits import phase_portrait
from ecoepi_utils.display.series import time_series
from ecoepi_utils.errors import EcoepiError, InputError
from ecoepi_utils.models.model import Model
from ecoepi_utils.numerics.trajectories import simulate

Range = tuple[float, float]
_STEPS = 200


def sliders(
    model: Model,
    parameters: str | Sequence[str] | Mapping[str, Range],
    start: Any,
    until: float,
    *,
    log: bool = False,
) -> None:
    """Show a slider for each parameter above a phase portrait and time series that follow them.

    A parameter given with no range goes from a tenth of its value to ten times it. In a batch run
    (ECOEPI_BATCH is set), or outside a notebook, only the picture for the present values is shown.
    """
    ranges = _ranges(model, parameters)
    first = _picture(model, start, until, log)
    if os.environ.get("ECOEPI_BATCH") or not hasattr(get_ipython(), "kernel"):
        show(*first)
        return

    import ipywidgets

    controls = {name: _slider(name, float(model.values[name]), *ends) for name, ends in ranges.items()}
    width = f"{first[1]['image/png']['width']}px"
    image = ipywidgets.Image(value=first[0]["image/png"], layout={"width": width, "max_width": "100%"})
    status = ipywidgets.Label()
    moved: dict[str, float] = {}

    def redraw(change: Any) -> None:
        # A slider that nobody has touched leaves its parameter exact.
        moved[change.owner.description] = float(f"{change.new:.6g}")
        status.value = "Computing…"
        try:
            image.value = _picture(model.with_values(moved), start, until, log)[0]["image/png"]
        except EcoepiError as error:
            image.layout.visibility, status.value = "hidden", str(error)
        else:
            image.layout.visibility, status.value = "visible", ""

    for control in controls.values():
        control.observe(redraw, "value")
    display(ipywidgets.VBox([*controls.values(), status, image]))


def _ranges(model: Model, parameters: Any) -> dict[str, Range]:
    if isinstance(parameters, Mapping):
        ranges = {model.parameter(name).name: (float(a), float(b)) for name, (a, b) in parameters.items()}
    else:
        listed = parameters.replace(",", " ").split() if isinstance(parameters, str) else parameters
        values = {name: float(model.values[name]) for name in (model.parameter(p).name for p in listed)}
        ranges = {n: (min(v / 10, v * 10), max(v / 10, v * 10)) if v else (0, 1) for n, v in values.items()}
    for name, (low, high) in ranges.items():
        if not low < high:
            raise InputError(f"the range of {name} must go from a lower value to a higher one")
    return ranges


def _slider(name: str, value: float, low: float, high: float) -> Any:
    import ipywidgets

    low, high = min(low, value), max(high, value)
    common = {
        "value": value,
        "description": name,
        "continuous_update": False,
        "readout_format": ".4g",
        "layout": {"width": "34em", "max_width": "100%"},
    }
    if low > 0 and high / low > 50:
        ends = {"min": math.log10(low), "max": math.log10(high)}
        return ipywidgets.FloatLogSlider(step=(ends["max"] - ends["min"]) / _STEPS, **ends, **common)
    return ipywidgets.FloatSlider(min=low, max=high, step=(high - low) / _STEPS, **common)


def _picture(model: Model, start: Any, until: float, log: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    run = simulate(model, start, until)
    shown = model.names[:3]
    living = [name for name in shown if log and len(shown) > 1 and run[name].any()]
    portrait = phase_portrait(run, variables=shown, log=style.pick(living, shown))
    return picture([portrait, time_series(run, log=log)])
