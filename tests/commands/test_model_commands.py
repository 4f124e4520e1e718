"""The commands about one model. Expected values are derived by hand.

In prey.yaml the interior equilibrium has x = d/(ea - bd) = 2/3 and y = (1 + x)(1 - x/K). It appears at
K = x, and has its Hopf point at K = 2x + 1/b = 7/3, where ω² = 3/35.
"""

import json
import math
import re
import shlex
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

ROOT = Path(__file__).parents[2]


def test_simulate_prints_csv_with_a_header(ecoepi):
    header, *rows = ecoepi("simulate decay.yaml --start N=3 --until 2 --points 5 -p λ=1/2").out.splitlines()
    t, n = np.loadtxt(rows, delimiter=",").T
    assert header == "t,N" and list(t) == [0, 0.5, 1, 1.5, 2]
    assert n == approx(3 * np.exp(-t / 2), rel=1e-10)


def test_a_population_too_small_for_a_float_is_still_printed(ecoepi):
    exact = 2 * Decimal(-1000).exp()
    line = "simulate decay.yaml --until 1e3 --points 2"
    assert float(Decimal(ecoepi(line).out.split(",")[-1]) / exact) == approx(1, rel=1e-8)
    assert float(ecoepi(line, "--log10").out.split(",")[-1]) == approx(float(exact.log10()))


def test_json_has_null_for_the_logarithm_of_zero(ecoepi):
    result = json.loads(
        ecoepi("simulate prey.yaml --start x=0 --start y=10 --until 5 --points 2 --log10 --json").out
    )
    assert result == {"t": [0, 5], "log10": {"x": [None, None], "y": approx([1, 1 - math.log10(math.e)])}}


def test_equilibria_as_json(ecoepi):
    result = json.loads(ecoepi("equilibria prey.yaml --json").out)
    assert list(result) == ["complete", "equilibria", "families"] and result["complete"] is True
    origin, _, inside = result["equilibria"]
    assert origin == {"state": {"x": 0, "y": 0}, "stability": "unstable", "eigenvalues": [[1, 0], [-0.2, 0]]}
    assert inside["state"] == approx({"x": 2 / 3, "y": 10 / 9}) and inside["stability"] == "stable"


def test_changes_apply_on_top_of_the_set(ecoepi):
    result = json.loads(ecoepi("equilibria prey.yaml --json -p r=2 -p d=.25,a=1 --set enriched").out)
    assert result["equilibria"][-1]["state"] == approx({"x": 1, "y": 2 * 2 * (1 - 1 / 5)})


def test_a_conserved_total_gives_a_family(ecoepi):
    [family] = json.loads(ecoepi("equilibria sir.yaml --json").out)["families"]
    assert (family["face"], family["dimension"], family["state"]["I"]) == (["S", "R"], 2, 0)
    assert "family of equilibria of dimension 2 with I = 0" in ecoepi("equilibria sir.yaml").out


def test_a_model_that_is_not_rational_is_not_called_complete(ecoepi):
    Path("gompertz.yaml").write_text("equations: {x: x*log(K/x)}\nparameters: {K: 3}")
    assert re.search(r"(?s)\n3 +stable.*may be incomplete", ecoepi("equilibria gompertz.yaml").out)


def test_bifurcations_as_json_and_as_a_table(ecoepi):
    line = "bifurcations prey.yaml --vary K --range 1e-1 6"
    result = json.loads(ecoepi(line, "--json").out)
    branch, hopf = result.pop("bifurcations")
    assert result == {"complete": True}
    state = approx({"x": 2 / 3, "y": 0})
    assert branch == {"kind": "branch", "value": approx(2 / 3), "state": state, "omega": None, "l1": None}
    assert (hopf["value"], hopf["omega"]) == approx((7 / 3, math.sqrt(3 / 35))) and hopf["l1"] < 0
    assert re.search(r"hopf +2.333333333 .* lower values", ecoepi(line).out)


@pytest.mark.parametrize("low", ["-1e-1", "−1/2", "-.5"])
def test_a_range_may_start_below_zero(ecoepi, low):
    Path("logistic.yaml").write_text("equations: {x: x*(r - x)}\nparameters: {r: 1}")
    result = json.loads(ecoepi(f"bifurcations logistic.yaml --vary r --range {low} 1 --json").out)
    assert [(point["kind"], point["value"]) for point in result["bifurcations"]] == [("branch", 0)]


def test_fate_of_a_start_that_settles(ecoepi):
    result = json.loads(ecoepi("fate prey.yaml --start x=1,y=2 --json").out)
    state = approx({"x": 2 / 3, "y": 10 / 9})
    assert result == {"kind": "equilibrium", "state": state, "period": None, "multipliers": []}


def test_fate_of_a_start_just_past_the_hopf_point(ecoepi):
    line = "fate prey.yaml --start x=1,y=2 -p K=2.36"
    result = json.loads(ecoepi(line, "--json").out)
    assert result["kind"] == "cycle" and result["period"] == approx(2 * math.pi / math.sqrt(3 / 35), rel=0.01)
    assert result["multipliers"][0] == approx([1, 0]) and 0 < result["multipliers"][1][0] < 1
    assert "period 21." in ecoepi(line).out


def test_an_export_has_the_values_that_were_asked_for(ecoepi):
    lines = ecoepi(
        "export prey.yaml --to ode --set enriched -p r=3 --start x=4,y=5 --until 60"
    ).out.splitlines()
    assert {"par K=5", "par r=3", "init x=4", "init y=5"} <= set(lines) and "total=60," in " ".join(lines)
    assert 'id="K" name="K" value="5"' in ecoepi("export prey.yaml --to sbml --set enriched").out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("equilibria none.yaml", "no such file"),
        ("equilibria prey.yaml --set enrich", "Did you mean 'enriched'"),
        ("equilibria prey.yaml -p k=1", "prey.yaml, -p: unknown parameter 'k'. Did you mean 'K'"),
        ("equilibria prey.yaml -p K=1,5", "write 1.5"),
        ("equilibria prey.yaml -p K=1 -p K=2", "twice"),
        ("equilibria prey.yaml -p K=0", "divides by zero"),
        ("equilibria prey.yaml -p x=1", "--start"),
        ("simulate prey.yaml --until 1", "--start x=1,y=1"),
        ("simulate prey.yaml --start x=1,y=1", "--until 100"),
        ("simulate prey.yaml --start x=1 --until 1", "lacks a value for y"),
        ("simulate decay.yaml --start N=-1", "negative"),
        ("simulate decay.yaml --until -1e3", "later time"),
        ("simulate decay.yaml --until nan", "not a number"),
        ("simulate decay.yaml --points 2.5", "whole number"),
        ("simulate decay.yaml --points 1", "whole number"),
        ("fate ratio_dependent --start x=1,y=0,z=0", "zeroes a denominator"),
        ("bifurcations prey.yaml --vary x --range 1 2", "unknown parameter"),
        ("bifurcations prey.yaml --vary K --range 2 1", "lower value first"),
        ("report prey.yaml --vary K", "go together"),
        ("report prey.yaml --out sir.yaml/a", "not a folder"),
        ("export prey.yaml --to csv", "invalid choice"),
    ],
)
def test_bad_input_exits_2_with_one_line(ecoepi, line, words):
    result = ecoepi(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1) and words in result.err


def test_an_unused_parameter_warns_and_leaves_the_json_clean(ecoepi):
    Path("spare.yaml").write_text("equations: {x: 1 - x}\nparameters: {k: 1}")
    result = ecoepi("equilibria spare.yaml --json")
    assert result.status == 0 and json.loads(result.out)["equilibria"][0]["state"] == {"x": 1}
    assert "warning: spare.yaml, line 2" in result.err


def test_the_examples_in_the_manual_print_what_they_show(ecoepi):
    pages = "".join(
        (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("model-file.md", "commands.md")
    )
    for name, text in re.findall(r"(?s)```yaml\n(?=# (\S+))(.*?)```", pages):
        Path(name).write_text(text, encoding="utf-8")
    sessions = "".join(re.findall(r"(?s)```console\n(.*?)```", pages))
    examples = re.findall(r"(?m)^\$ ecoepi (.*)\n((?:[^$].*\n)*)", sessions)
    assert len(examples) >= 8
    for line, shown in examples:
        result = ecoepi("", *shlex.split(line))
        pattern = ".*".join(map(re.escape, shown.strip().split("...")))
        assert re.fullmatch(pattern, (result.err + result.out).strip(), re.DOTALL), line


def test_the_manual_names_every_command_and_make_target(ecoepi):
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    commands = re.findall(r"(?m)^    (\w+)", ecoepi("").out)
    targets = re.findall(r"(?m)^(\w+):.*## ", (ROOT / "Makefile").read_text(encoding="utf-8"))
    assert "report" in commands and "figures" in targets
    wanted = [*(f"`ecoepi {name}" for name in commands), *(f"`make {name}" for name in targets)]
    assert [name for name in wanted if name not in page] == []
