"""No committed verdict is lost or changes unnoticed. CI compares them with a fresh build."""

import json
import re
import shutil
from pathlib import Path

import jupytext
import pytest

ROOT = Path(__file__).resolve().parents[2]


def series(stem, ends):
    return " ".join(f"{stem}{end}" for end in ends)


# The statements of each paper that must have a verdict. A notebook may add more.
REQUIRED = {
    "crowley_martin": f"""thm3.1 eq6 thm3.2 origin axial eq10-11 unique-interior thm3.3 thm3.4 thm3.5
        thm3.5-only-if {series("fig", range(1, 12))} table1 table2 alpha-case1 alpha-case2""",
    "external_infection": f"""thm1 eq2a eq2b eq3a cubic eq4b eq5b jacobian-interior eq6 thm2 thm3 thm4 fig1
        fig2d fig10a fig10b {" ".join(series(f"fig{n}", "abc") for n in (2, 4, 6, 8, 12, 14))}
        {series("conclusion", range(1, 9))}""",
    "holling_iv": """scaling sets-consistent thm2.1 axial predator-free disease-free eq3.4 descartes
        jacobian-interior thm4.1 thm4.2 set1-state set2-state set1-routh set2-routh""",
    "ratio_dependent": """scaling smoothness thm1 eq4 eq7 eq9 eq10-11 origin-directions thm2-if thm2-only-if
        thm3 eq25 eq27 eq28 eq29 eq30 thm4-if thm4-only-if fig2 fig3a fig3b fig3c m-threshold cycle-interior
        fig5""",
    "leslie_gower": f"""jacobian thm1 thm2 quartic cubic-e5 cubic-e6 e0-e4 sec4.6 sec4.7 jacobian-interior
        sec5.1 thm3 prop4 {series("fig", range(1, 9))} {series("table", range(3, 7))}""",
}

# Every other claim holds.
EXCEPTIONS = {
    "crowley_martin": {"fails": "unique-interior thm3.5-only-if", "approximate": "table2 alpha-case2"},
    "external_infection": {
        "fails": "eq2a eq2b cubic eq5b-otherwise eq6 thm3 thm4-basin conclusions-unlimited conclusion8",
        "vacuous": "thm4",
        "unreadable": "cubic-a2-a3",
    },
    "holling_iv": {
        "fails": """sets-consistent thm2.1 axial predator-free eq3.4 descartes jacobian-interior thm4.1-delta
            thm4.2 set1-state set1-routh set2-state set2-routh fig3""",
        "vacuous": "thm2.1-proof thm4.2-proof",
        "unreadable": "disease-free",
    },
    "ratio_dependent": {
        "fails": "smoothness eq10-11 origin-directions thm2-only-if thm3 thm4-only-if cycle-interior fig5",
        "vacuous": "eq29 thm4-if",
        "approximate": "m-threshold",
        "unreadable": "eq30",
    },
    "leslie_gower": {"fails": "sec4.7-ii jacobian-interior sec5.1 fig3 fig8", "vacuous": "thm3 prop4"},
}
FIGURES = {
    "crowley_martin": 11,
    "external_infection": 15,
    "holling_iv": 4,
    "ratio_dependent": 6,
    "leslie_gower": 8,
}
each_paper = pytest.mark.parametrize("paper", REQUIRED)


def committed(paper):
    return json.loads((ROOT / "figures" / paper / "claims.json").read_text(encoding="utf-8"))


@each_paper
def test_no_claim_is_lost(paper):
    assert set(REQUIRED[paper].split()) <= {row["id"] for row in committed(paper)}


@each_paper
def test_the_verdicts_are_the_known_ones(paper):
    expected = {name: verdict for verdict, names in EXCEPTIONS[paper].items() for name in names.split()}
    assert {row["id"]: row["verdict"] for row in committed(paper) if row["verdict"] != "holds"} == expected


@each_paper
def test_each_row_is_whole_and_some_result_is_ours(paper):
    rows = committed(paper)
    for row in rows:
        assert list(row) == ["id", "where", "claim", "verdict", "method", "finding"] and all(row.values())
        assert row["method"] in ("symbolic", "smt", "exact", "numerical")
    assert any(row["where"].startswith("Beyond") and row["method"] == "smt" for row in rows)


@each_paper
def test_no_theorem_holds_by_sampling(paper):
    theorems = [row for row in committed(paper) if row["id"].startswith(("thm", "prop"))]
    assert theorems and all(row["method"] != "numerical" for row in theorems if row["verdict"] != "fails")


@each_paper
def test_every_numbered_figure_is_committed_with_a_caption(paper):
    folder = ROOT / "figures" / paper
    expected = [f"fig{number:02}" for number in range(1, FIGURES[paper] + 1)]
    captions = {
        row["name"]: row["caption"] for row in json.loads((folder / "captions.json").read_text("utf-8"))
    }
    assert sorted(path.stem for path in folder.glob("fig*.png")) == expected
    assert all(captions[name] for name in expected)


@each_paper
def test_the_readme_counts_the_committed_verdicts(paper):
    (line,) = [
        line for line in (ROOT / "README.md").read_text("utf-8").splitlines() if f"_{paper}.ipynb) |" in line
    ]
    verdicts = [row["verdict"] for row in committed(paper) if not row["where"].startswith("Beyond")]
    order = ("holds", "approximate", "fails", "vacuous", "unreadable")
    assert list(map(int, re.findall(r"\| (\d+) (?=\|)", line))) == [
        verdicts.count(verdict) for verdict in order
    ]


@pytest.mark.parametrize(
    ("notebook", "model", "edits", "claim", "method", "verdict"),
    [
        ("04_ratio_dependent", "ratio_dependent", {"+ h*z": "+ 2*h*z"}, "scaling", "symbolic", "fails"),
        (
            "02_external_infection",
            "external_infection",
            {"+ gamma*I": "- gamma*I"},
            "positivity",
            "smt",
            "fails",
        ),
        (
            "03_holling_iv",
            "holling_iv",
            {"beta4: 0.09": "beta4: 1.00009", "beta4: 0.08": "beta4: 1.01"},
            "sets-consistent",
            "exact",
            "holds",
        ),
        ("00_start_here", "rosenzweig_macarthur", {"{K: 5}": "{K: 2.2}"}, "cycles", "numerical", "fails"),
    ],
)
def test_a_notebooks_verdict_follows_its_model_file(
    tmp_path, monkeypatch, notebook, model, edits, claim, method, verdict
):
    shutil.copytree(ROOT / "params", tmp_path / "params")
    file = tmp_path / "params" / f"{model}.yaml"
    text = file.read_text(encoding="utf-8")
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    file.write_text(text, encoding="utf-8")
    monkeypatch.setenv("ECOEPI_PARAMS", str(tmp_path / "params"))
    monkeypatch.setenv("ECOEPI_BATCH", "1")
    names = {}
    for cell in jupytext.read(ROOT / "notebooks" / f"{notebook}.py").cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            if f'"{claim}",' in cell.source:
                break
    assert (names["claims"][claim].method, names["claims"][claim].verdict) == (method, verdict)
