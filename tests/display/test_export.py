"""XPPAUT and libRoadRunner load the exports and give our trajectories."""

import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import odeint

from ecoepi_utils import load_model, simulate, to_sbml, to_xpp
from ecoepi_utils.display.export import sbml_ids

PAPERS = ["crowley_martin", "external_infection", "holling_iv", "ratio_dependent", "leslie_gower"]
LONG = " + ".join(f"x/({n} + k*x)" for n in range(1, 120))
OWN = {
    "names": r"""
name: "a [1..9] \\\ndone\n#include none.ode\n</model> & β"
equations:
  t: T - t*sin + pi*H/(h + susceptible_a)
  susceptible_a: time*t - susceptible_a*if
  susceptible_b: susceptible_a - susceptible_b*part1/жертва
  H: _*e - H*h_2*arg1 + habitat
parameters: {T: 1, sin: 2, pi: 3, h: 4, time: 5, if: 6, part1: 7, жертва: 8, _: 9, e: 1.5, h_2: 2.5,
             arg1: 0.3, habitat: 0.7}
meanings: {H: "<b>x[1..3]</b> \\"}
start: {t: 1, susceptible_a: 2, susceptible_b: 3, H: 4}
""",
    "operators": """
equations:
  x: -x^2 + 2^-y + x^(-2/3) - y/(x*y)/3 + exp(-x)*exp(1) + 1e-7*(x + y)^n + (x^n)^y/50
  y: log(1 + x)*log(2) - sqrt(y)*y^n - (x - y)*(-m) + 1/(1 + 1/x) - (x/1500)^0.734567
parameters: {n: 1.5, m: -0.25}
start: {x: 1, y: 2}
""",
    "long": f"equations:\n  x: (1 - x)*({LONG}) - x\nparameters: {{k: 2}}\nstart: {{x: 3}}",
}


@pytest.fixture(params=[*PAPERS, *OWN])
def model(request, tmp_path):
    if request.param in PAPERS:
        return load_model(request.param)
    (tmp_path / "model.yaml").write_text(OWN[request.param], encoding="utf-8")
    return load_model(tmp_path / "model.yaml")


def solution(model, points):
    """Return our trajectory for a paper, and SciPy's for the models that only exercise the printers."""
    if model.roles:
        return simulate(model, until=20, points=points).states
    field = sp.lambdify([model.variables], [model.at_values(f) for f in model.equations], dummify=True)
    times = np.linspace(0, 20, points)
    return odeint(lambda x, _: field(x), model.point(model.start), times, rtol=1e-11, atol=1e-14)


@pytest.mark.skipif(not shutil.which("xppaut"), reason="xppaut is not installed")
def test_xppaut_gives_our_trajectory(model, tmp_path):
    (tmp_path / "model.ode").write_text(to_xpp(model, until=20), encoding="ascii")
    # XPPAUT exits 0 on a broken model, so only its output counts.
    subprocess.run(
        ["xppaut", "model.ode", "-silent"], cwd=tmp_path, capture_output=True, input=b"", timeout=120
    )
    ours = np.column_stack([np.linspace(0, 20, 2001), solution(model, 2001)])
    # It keeps single precision.
    np.testing.assert_allclose(np.loadtxt(tmp_path / "output.dat"), ours, rtol=1e-5)


def test_roadrunner_gives_our_trajectory(model):
    roadrunner = pytest.importorskip("roadrunner")
    document = to_sbml(model)
    assert roadrunner.validateSBML(document) == ""
    runner = roadrunner.RoadRunner(document)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-30
    theirs = runner.simulate(0, 20, 201, [sbml_ids(model)[name] for name in model.names])
    np.testing.assert_allclose(theirs, solution(model, 201), rtol=1e-6)


def test_sbml_keeps_every_name_as_text(model):
    [body] = ElementTree.fromstring(to_sbml(model).encode("ascii"))
    assert body.get("name") == model.name
    assert [item.get("name") for item in body.iterfind("*/*[@name]")] == [*model.names, *model.values]


def test_names_that_differ_only_in_case_are_kept_apart_and_explained():
    text = to_xpp(load_model("ratio_dependent").with_values({"H": 3, "h": 4}))
    assert "par H=3\n" in text and "par h_2=4\n" in text and "# h_2: called h in the model file" in text
