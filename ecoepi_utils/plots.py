"""The plots. Each function returns a Panel, and `figure` shows and saves panels with a caption."""

from ecoepi_utils.display.diagrams import bifurcation_diagram
from ecoepi_utils.display.figures import Panel, figure, panel
from ecoepi_utils.display.flows import Arrow, flow_diagram
from ecoepi_utils.display.maps import basin_map, regime_map
from ecoepi_utils.display.portraits import phase_portrait
from ecoepi_utils.display.series import time_series
from ecoepi_utils.display.style import PALETTE, colours, label

__all__ = [
    "PALETTE",
    "Arrow",
    "Panel",
    "basin_map",
    "bifurcation_diagram",
    "colours",
    "figure",
    "flow_diagram",
    "label",
    "panel",
    "phase_portrait",
    "regime_map",
    "time_series",
]
