"""`ecoepi report`, run for real, and its care for files that are not its own."""

import json
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

from ecoepi_utils import equilibria, load_model
from ecoepi_utils.commands import report
from ecoepi_utils.numerics.first_look import first_run, suggest_start

SET_NAME = '" + str(open("ran", "w")) + "'
AWKWARD = rf"""
name: <b>Crabs</b> & $5
description: "[link](page.html) <script>document.title = 'ran'</script>"
equations:
  crabs: lambda*crabs*(1 - crabs/K) - sqrt(crabs)*crabs
parameters: {{lambda: 1, K: 2}}
sets:
  '{SET_NAME}': {{K: 8}}
meanings:
  crabs: '$\frac{{ <i>'
"""


def results(folder):
    notebook = nbformat.read(Path(folder, "report.ipynb"), 4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.output_type in ("error", "stream")]
    return notebook, "\n".join(output.data.get("text/markdown", "") for output in outputs)


def test_a_ten_line_file_gets_the_whole_analysis(ecoepi):
    result = ecoepi("report prey.yaml --set enriched --vary K --range 0.1 6 --json")
    written = json.loads(result.out)
    assert Path(written["page"]) == Path("reports/prey-enriched/report.html") and not Path("figures").exists()
    figures = {Path(name).name for name in written["figures"] if Path(name).stat().st_size > 5000}
    names = ("time_series", "phase_portrait", "bifurcation_diagram")
    assert figures == {f"{name}.{kind}" for name in names for kind in ("png", "pdf")}
    _, text = results("reports/prey-enriched")
    # At (5, 0) the predator grows at 5/12 - 1/5, and the Hopf point is at K = 7/3.
    assert "| (5, 0) | $y$ | 0.21667 | yes |" in text and "2.333333333" in text
    assert "J_{2,1}" in text and "Cycle of period" in text and "is complete" in text
    assert Path(written["page"]).read_text(encoding="utf-8").count("<img ") == 3


def test_the_text_of_a_model_file_stays_text(ecoepi):
    Path("awkward.yaml").write_text(AWKWARD)
    assert ecoepi("report awkward.yaml -p λ=4 --out out --set", SET_NAME).status == 0
    notebook, text = results("out")
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert not re.search(r'"ran"|[Cc]rabs', code)
    # 4(1 - x/8) = √x at x = 4.
    assert "| 4 | stable |" in text and "may be incomplete" in text
    page = Path("out/report.html").read_text(encoding="utf-8").partition("<script>MathJax")[0]
    assert "<title>&lt;b&gt;Crabs&lt;/b&gt; &amp; $5</title>" in page
    assert not re.search(r'<script|<b>|<i>|href="page', page)


@pytest.fixture
def quick(ecoepi, monkeypatch):
    """The command with a stand-in for the notebook, whose files depend on the options."""

    def execute(stage, *_):
        settings = (stage / report.SETTINGS).read_text()
        figures = ["diagram.png"] if json.loads(settings)["vary"] else []
        for name in (report.NOTEBOOK, report.PAGE, "series.png", *figures):
            (stage / name).write_text(settings)

    monkeypatch.setattr(report, "_execute", execute)
    return ecoepi


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_new_report_replaces_an_untouched_one(quick):
    quick("report prey.yaml --out out --vary K --range 1 2")
    Path("out/notes.txt").write_text("mine")
    assert quick("report prey.yaml --out out -p K=7").status == 0
    assert '"7"' in Path("out/report.html").read_text()
    assert not Path("out/diagram.png").exists() and Path("out/notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["report.ipynb", "model.yaml", "series.png"])
def test_an_edited_file_is_overwritten_only_by_force(quick, name):
    quick("report prey.yaml --out out")
    Path("out", name).write_text("mine")
    before = contents("out")
    result = quick("report prey.yaml --out out -p K=7")
    assert result.status == 2 and name in result.err and contents("out") == before
    assert quick("report prey.yaml --out out -p K=7 --force").status == 0
    assert Path("out", name).read_text() != "mine"


def test_the_users_own_model_file_never_becomes_the_reports(quick):
    Path("prey.yaml").rename("model.yaml")
    assert quick("report model.yaml --out .").status == 0
    assert quick("report sir.yaml --out .").status == 2
    assert "enriched" in Path("model.yaml").read_text()


def test_the_chosen_run_of_plain_sir_shows_the_whole_outbreak(ecoepi):
    model = load_model("sir.yaml")
    run = first_run(model, suggest_start(model, equilibria(model)))
    assert run.states[0].sum() == 1000 and run["I"].max() > 250 and run.final["I"] < 1
    assert run.t[run["I"].argmax()] > 0.05 * run.t[-1]


@pytest.mark.parametrize("rate", [1e-4, 1, 1e4])
def test_the_chosen_run_shows_some_cycles_on_any_time_scale(ecoepi, rate):
    model = load_model("prey.yaml", "enriched").with_values({"r": rate, "a": rate, "d": rate / 5})
    run = first_run(model, suggest_start(model, equilibria(model)))
    assert 5 <= np.count_nonzero(np.diff(run["x"] > 2)) / 2 <= 30


def test_a_run_that_blows_up_is_shown_until_just_before(ecoepi):
    Path("boom.yaml").write_text("equations: {x: x^2}\nparameters: {}")
    assert 0.95 < first_run(load_model("boom.yaml"), {"x": 1}, 50).t[-1] < 1
