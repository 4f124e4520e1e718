"""The six masters, and the copies that are made from them."""

import json
import re
import shutil

import nbformat
import pytest

from ecoepi_utils.commands.cli import main

# Marks that instructors have entered are filed under these names, and handed-out notebooks carry them.
QUESTIONS = {
    "a1_invasion": (
        "disease-groups:3 predator-unit:2 predator-groups:3 endemic:4 reproduction:2 invasion:4 window:4 "
        "outcome:2 endemic-stability:4 figure:6 interpretation:6"
    ),
    "a2_hopf": (
        "coexistence:4 birds:2 entry:3 coefficients:4 proposal:3 frequency:2 hopf:4 crossing:2 "
        "no-handling:4 figure:6 interpretation:6"
    ),
    "a3_lyapunov": (
        "extinction:2 weight-limit:3 coexistence:4 counterexample:3 weights:4 derivative:3 floor:3 "
        "proof:6 figure:6 interpretation:6"
    ),
    "a4_bistability": (
        "landing:2 quadratic:4 roots:2 kinds:2 return:2 collapse:3 release:4 spread:2 rescue:3 diagram:4 "
        "basins:5 interpretation:7"
    ),
    "a5_simulation": (
        "threshold:4 patience:3 euler:3 step:2 logarithms:3 share:3 depth:4 false-cycles:4 "
        "false-extinctions:3 persistence:3 interpretation:8"
    ),
    "a6_referee": (
        "bound:2 reproduction:4 coexistence:3 spectrum:3 derivative:4 long-run:2 verdicts:4 figure:5 "
        "report:9 recommendation:4"
    ),
}

# A slip that students make, the test that it must cost, and whether a visible check warns of it.
SLIPS = {
    "a1_invasion": [
        ("group_B = beta / r", "disease-groups", True),
        ("P0 = K", "predator-unit", False),
        ("v_endemic = 1 - M / B", "endemic", True),
        ("R0 = beta * K - mu", "reproduction", True),
        ("beta_low, beta_high = beta_high, beta_low", "window", True),
        ("survivors = {'S', 'I', 'P'}", "outcome", False),
    ],
    "a2_hopf": [
        ("Y_star = (beta * S_star - mu) / a", "coexistence", True),
        ("g_entry = -g_entry", "entry", True),
        ("A2 = q * s + m * n; Delta = A1 * A2 - A3", "coefficients", False),
        ("failing = {'A1', 'Delta'}", "proposal", False),
        ("period = period / 6.2832", "hopf", True),
        ("speed = 2 * speed", "crossing", False),
    ],
    "a3_lyapunov": [
        ("k_max = sp.Integer(1) + 0 * r", "weight-limit", True),
        ("S_bad, I_bad = 50, 5", "counterexample", False),
        ("w2 = w1", "weights", False),
        ("V_dot = -r / K * (S - Ss) ** 2", "derivative", False),
    ],
    "a4_bistability": [
        ("kind_low = 'source'", "kinds", False),
        ("c_collapse = 2.2", "collapse", True),
        ("release = x_low", "release", False),
        ("theta_rescue = m / k", "rescue", True),
    ],
    "a5_simulation": [
        ("half_life = half_life / 2", "patience", False),
        ("step_rule = 2 / sigma", "euler", True),
        ("depth = -8.3", "depth", True),
    ],
    "a6_referee": [
        ("R_true = beta * d / (e * a * mu)", "reproduction", False),
        ("V_dot = -r / K * (S - Ss) ** 2", "derivative", False),
        ("growth = -growth", "spectrum", False),
        ("false_claims = {1, 2, 3, 4, 5, 6, 7}", "verdicts", False),
    ],
}


def marks(cell):
    return cell.metadata.get("nbgrader", {})


def is_test(cell):
    return marks(cell).get("grade") and not marks(cell)["solution"]


def fails(source, names):
    try:
        exec(source, names)
    except AssertionError:
        return True
    return False


@pytest.fixture
def solved(desk, masters, name):
    """Return a function that runs the solutions, without the plots, and returns the variables and tests."""
    cells = [cell for cell in masters[name].notebook.cells if cell.cell_type == "code"]

    def solve(student):
        names = desk(name, student)
        for cell in cells:
            if not marks(cell).get("grade") and cell.id != "student-id":
                exec(cell.source, names)
        return names, {cell.id: cell.source for cell in cells if is_test(cell)}

    return solve


@pytest.mark.parametrize("student", ["s1234567", "Zoë O'Neil"])
def test_the_solutions_pass_for_other_ids(solved, student, capsys):
    names, tests = solved(student)
    assert [key for key, source in tests.items() if fails(source, names)] == []
    assert "Look again" not in capsys.readouterr().out


def test_each_slip_costs_its_question_and_no_answer_counts_twice(solved, name):
    names, tests = solved("ada")
    right = dict(names)
    for slip, question, warned in SLIPS[name]:
        names.update(right)
        exec(slip, names)
        assert fails(tests[question], names), slip
        assert fails(tests[question].partition("### BEGIN")[0], names) == warned, slip
    # Each test passes with only its own answers there, so that no earlier fault or redefinition costs twice.
    for key, source in tests.items():
        hidden = source.partition("### BEGIN")[2]
        own = {word: right[word] for word in re.findall(r"\w+", hidden) if word in right}
        own = {word: value for word, value in own.items() if re.search(rf'\("{word}"|{word} -', hidden)}
        names.clear()
        names.update(own, student_id=right["student_id"], Delta=right.get("Delta"))
        assert not fails(source, names), key


def test_questions_and_points_never_change(masters, name):
    points = masters[name].points(False) | masters[name].points(True)
    assert " ".join(f"{key}:{value}" for key, value in points.items()) == QUESTIONS[name]


def test_the_stated_points_and_tolerances_are_those_that_are_marked(masters, name):
    master = masters[name]
    automatic, manual = (sum(master.points(by_hand).values()) for by_hand in (False, True))
    assert (
        f"**Points.** {automatic + manual}, of which {automatic} are automatic"
        in master.notebook.cells[0].source
    )
    stated, counted, question = [], [], ""
    for cell in master.notebook.cells:
        if cell.cell_type == "markdown" and not marks(cell):
            question = " ".join(cell.source.split())
            for points in re.findall(r"(?m)^## \d.*\((\d+) points\)$", cell.source):
                stated.append(int(points))
                counted.append(0)
        elif marks(cell).get("grade"):
            counted[-1] += marks(cell)["points"]
            for within in re.findall(r"within=([\d.]+)", cell.source):
                assert f"within {100 * float(within):g} %" in question, cell.id
            for answer in re.findall(r'check\.(?:formula|number|choice)\(\s*"(\w+)"', cell.source):
                assert f"`{answer}`" in question, cell.id
    assert stated == counted


def test_no_solution_reaches_a_students_copy(masters, built, name):
    folder = built / "release" / name
    assert {path.name for path in folder.iterdir()} == {
        name + end for end in (".ipynb", ".yaml", ".values.yaml")
    }
    text = (folder / f"{name}.ipynb").read_text(encoding="utf-8")
    released = nbformat.reads(text, 4)
    nbformat.validate(released)
    assert not re.search("jupytext|SOLUTION|HIDDEN|equals=|Marks:", text)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in released.cells)
    shown = "\n".join(cell.source for cell in released.cells)
    secrets = []
    for cell in masters[name].notebook.cells:
        if marks(cell).get("solution") or is_test(cell):
            secrets += cell.source.rpartition("### BEGIN")[2].splitlines()
    secrets = [line.strip() for line in secrets if len(line.strip()) > 16]
    assert len(secrets) > 40
    assert [line for line in secrets if line in shown] == []


def test_building_again_changes_nothing_and_keeps_an_edit(built, masters_folder, tmp_path, capsys):
    out = shutil.copytree(built, tmp_path / "out")
    copy = out / "release/a1_invasion/a1_invasion.ipynb"
    original = copy.read_bytes()
    copy.write_text("my notes")
    assert main(["assignments", "a1", "--masters", str(masters_folder), "--out", str(out)]) == 0
    assert copy.read_bytes() == original
    assert [path.read_text() for path in (out / "edited").rglob("*.ipynb")] == ["my notes"]
    assert "your version is" in capsys.readouterr().err
    assert json.loads(original)["metadata"].keys() == {"ecoepi", "kernelspec"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("### END SOLUTION\n", "", "refused by nbgrader"),
        ('"endemic-stability", "locked": false,', '"endemic-stability", "locked": false', "not valid JSON"),
        ('"grade_id": "window",', '"grade_id": "invasion",', "refused by nbgrader"),
    ],
)
def test_a_broken_master_releases_nothing(masters_folder, tmp_path, capsys, old, new, words):
    for file in masters_folder.glob("a1_*"):
        (tmp_path / file.name).write_text(file.read_text(encoding="utf-8").replace(old, new, 1), "utf-8")
    assert main(["assignments", "--masters", str(tmp_path), "--out", str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
