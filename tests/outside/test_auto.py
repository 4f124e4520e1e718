"""AUTO-07p steps along the papers' branches, and each point that it finds must be in our list."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from ecoepi_utils import bifurcations, load_model, regimes

auto = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("auto.py"))))

SWEEPS = [
    ("crowley_martin", "eq18", "lambda", 0.01, 6),
    ("crowley_martin", "eq19", "lambda", 0.01, 6),
    ("crowley_martin", "eq18", "alpha", 0.01, 250),
    ("crowley_martin", "eq19", "alpha", 0.01, 6),
    ("external_infection", "eq10", "r", 0.01, 3),
    ("external_infection", "eq10", "beta", 0.01, 1),
    ("external_infection", "eq10", "gamma", 0.01, 2),
    ("external_infection", "eq10", "P2", 0.01, 6),
    ("external_infection", "eq10", "m", 5, 200),
    ("external_infection", "eq10", "d2", 0.005, 0.7),
    ("external_infection", "eq10", "e2", 0.01, 1),
    ("holling_iv", "set1", "beta5", 0.01, 1),
    ("ratio_dependent", "eq34", "m", 0.02, 1),
    ("leslie_gower", "S3", "theta", 0.005, 0.1),
    ("leslie_gower", "S4", "theta", 0.0005, 0.008),
]


@pytest.mark.skipif(auto.MISSING is not None, reason=str(auto.MISSING))
@pytest.mark.parametrize(("paper", "name", "parameter", "low", "high"), SWEEPS)
def test_every_point_of_auto_is_one_of_ours(tmp_path, paper, name, parameter, low, high):
    model = load_model(paper, name)
    ours = bifurcations(model, parameter, low, high)
    auto.compile_model(model, parameter, tmp_path)
    theirs = []
    for regime in regimes(model, parameter, low, high):
        for start in (point.point for point in regime.equilibria if point.stability != "undefined"):
            step = max(high - low, start.max()) / 100
            theirs += auto.follow(tmp_path, start, regime.value, low, high, step, steps=2000)
    # AUTO goes on into negative populations.
    feasible = [point for point in theirs if min(point[2]) > -1e-5 and low < point[1] < high]
    assert feasible
    for kind, value, state in feasible:
        same = [
            p
            for p in ours
            if p.value == pytest.approx(value, rel=1e-6) and np.allclose(p.point, state, 1e-4, 1e-4)
        ]
        # Where branches cross the tangent is not unique, and AUTO's test for a fold can fire too.
        kinds = {"fold": {"fold", "branch"}}.get(kind, {kind})
        assert any(point.kind in kinds for point in same), (kind, value, state)
