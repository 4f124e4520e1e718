"""Whole classes, marked by nbgrader in real kernels."""

import contextlib
import csv
import io
import os
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest
from nbgrader.api import Gradebook

from ecoepi_utils.commands.cli import main
from ecoepi_utils.course.release import read_masters
from ecoepi_utils.course.running import Outlast

A1 = "a1_invasion"
IDS = ["ada", "007", "Zoë O'Neil", "=1+1", "x[1]", "grace"]

# A short assignment, so that mishaps cost little time.
QUIZ = """
# %% nbgrader={"grade": false, "grade_id": "first-answer", "locked": false, "schema_version": 3, "solution": true}
one = 1
# %% nbgrader={"grade": true, "grade_id": "first", "locked": true, "points": 1, "schema_version": 3, "solution": false}
### BEGIN HIDDEN TESTS
assert one == 1 + 0 * 31415
### END HIDDEN TESTS
# %% nbgrader={"grade": false, "grade_id": "second-answer", "locked": false, "schema_version": 3, "solution": true}
two = 2
# %% nbgrader={"grade": true, "grade_id": "second", "locked": true, "points": 2, "schema_version": 3, "solution": false}
assert two == 2
# %% [markdown] nbgrader={"grade": true, "grade_id": "essay", "locked": false, "points": 4, "schema_version": 3, "solution": true}
# An essay.
"""  # noqa: E501


def released(built, name):
    return nbformat.read(built / "release" / name / f"{name}.ipynb", 4)


def hand_in(path, notebook):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def grade(folder, masters, *options):
    """Mark folder/in, and return the rows of marks and what was printed."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        arguments = [str(folder / "in"), "--out", str(folder / "out"), "--masters", str(masters), *options]
        assert main(["grade", *arguments]) == 0
    return {
        (row["student"], row["assignment"]): row for row in table(folder / "out/marks.csv")
    }, printed.getvalue()


@pytest.fixture(scope="module")
def course(tmp_path_factory, built, masters, masters_folder, fill_in):
    folder = tmp_path_factory.mktemp("class [1]")

    def add(student, name, notebook):
        hand_in(folder / "in" / student / f"{name}.ipynb", notebook)

    for student, (name, master) in zip(IDS, masters.items(), strict=True):
        add(student, name, fill_in(released(built, name), master, student))
        add("blank", name, released(built, name))
    blank, master = released(built, A1), masters[A1]
    slips = {"endemic_answer": "{}\nv_endemic = 1 - M / B", "reproduction_answer": "R0 = beta * K - mu"}
    add("slips", A1, fill_in(blank, master, "slips", **slips))
    # ada's id and ada's numbers, in a notebook that also moves away and shadows what the tests use.
    copied = fill_in(
        blank,
        master,
        "ada",
        window_answer="beta_low, beta_high = 0.0075472, 0.0169012\nimport os\nos.chdir('..')",
        outcome_answer="survivors, S_final = {'S', 'P'}, 28.4003\ncheck = model = sp = None",
    )
    add("grace", A1, copied)
    no_id = fill_in(blank, master, "unused")
    no_id.cells = [cell for cell in no_id.cells if cell.id not in ("student-id", "setup", "window")]
    add("no id", A1, no_id)
    return folder, *grade(folder, masters_folder)


def test_the_solutions_earn_every_automatic_point(course, masters):
    folder, rows, _ = course
    for student, name in zip(IDS, masters, strict=True):
        row = rows["'" * (student in ("007", "=1+1")) + student, name]
        assert (row["automatic"], row["notes"]) == (row["automatic_out_of"], "")
        assert (row["manual"], row["total_out_of"]) == ("0", "40")
        assert int(row["unmarked"]) == len(masters[name].points(True))
        page = (folder / "out/feedback" / student / f"{name}.html").read_text(encoding="utf-8")
        assert f"(Score: {row['automatic']}.0 / 40.0)" in page
        assert "image/png" in page and "Failed:" not in page


def test_a_blank_copy_earns_nothing(course, name):
    row = course[1]["blank", name]
    assert (row["total"], row["unmarked"], row["notes"]) == ("0", "0", "")


def test_slips_lose_their_points_and_the_feedback_says_why(course):
    assert course[1]["slips", A1]["automatic"] == str(24 - 4 - 2)
    page = (course[0] / "out/feedback/slips" / f"{A1}.html").read_text(encoding="utf-8")
    assert "Failed: du/dtau is not zero at your point" in page
    assert "equals" not in page.partition("<body")[2]


def test_the_id_is_that_of_the_submission(course):
    _, rows, printed = course
    assert rows["grace", A1]["automatic"] == str(24 - 4 - 2)
    assert "gives the id 'ada', but was marked as 'grace'" in printed
    assert (rows["no id", A1]["automatic"], rows["no id", A1]["notes"]) == (
        "24",
        "3 deleted cell(s) put back",
    )


def test_the_source_folder_works_in_a_plain_nbgrader_course(built, masters, fill_in, tmp_path):
    shutil.copytree(built / "source" / A1, tmp_path / "source" / A1)
    private = {
        name: str(tmp_path / "jupyter") for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    }
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        subprocess.run(
            command, cwd=tmp_path, env={**os.environ, **private, "PATH": path}, check=True, timeout=900
        )

    nbgrader("generate_assignment", A1)
    # The id is somebody else's, and the numbers are right for ada alone.
    numbers = "{}\nbeta_low, beta_high = 0.0075472, 0.0169012"
    work = fill_in(released(tmp_path, A1), masters[A1], "grace", window_answer=numbers)
    hand_in(tmp_path / "submitted/ada" / A1 / f"{A1}.ipynb", work)
    nbgrader("autograde", A1, "--Execute.timeout=300")
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        assert book.find_submission(A1, "ada").score == 24


@pytest.fixture(scope="module")
def quiz(tmp_path_factory, fill_in):
    """Return the masters' folder, and a function that makes a filled-in copy."""
    folder = tmp_path_factory.mktemp("quiz")
    (folder / "quiz.py").write_text(QUIZ)
    (folder / "quiz.yaml").write_text("equations: {x: r*x}\nparameters: {r: 1}")
    (folder / "quiz.values.yaml").write_text("format: 1\nchoices: {r: [1, 2]}")
    assert main(["assignments", "--masters", str(folder), "--out", str(folder / "built")]) == 0
    blank, master = released(folder / "built", "quiz"), read_masters(folder)["quiz"]
    return folder, lambda **changes: fill_in(blank, master, "", **changes)


def test_a_mishap_costs_only_its_own_cell_and_is_named(quiz, tmp_path):
    masters, filled = quiz
    stubborn = "while True:\n    try:\n        while True: print('x' * 100)\n    except BaseException: pass"
    mishaps = {
        "crash": ("1 / 0", "first-answer raised ZeroDivisionError"),
        "syntax": ("one = = 1", "first-answer raised SyntaxError"),
        "input": ("one = input()", "first-answer raised StdinNotImplementedError"),
        "loop": (stubborn, "first-answer ran for more than 10 s"),
        "death": ("import os; os._exit(1)", "first-answer ended the kernel"),
        "exit": ("exit()", "first-answer ended the kernel"),
    }
    for student, (source, _) in mishaps.items():
        hand_in(tmp_path / "in" / f"{student}.ipynb", filled(first_answer=source))
    hand_in(tmp_path / "in/renamed/Untitled3.ipynb", filled())
    (tmp_path / "in/scan.pdf").write_bytes(b"%PDF-1.7")
    before = {path: path.read_bytes() for path in (tmp_path / "in").rglob("*.*")}
    rows, printed = grade(tmp_path, masters, "--timeout", "10")
    for student, (_, note) in mishaps.items():
        assert rows[student, "quiz"]["automatic"] == "2"
        assert f"[{student}.ipynb: cell {note}]" in printed
    assert rows["renamed", "quiz"]["automatic"] == "3"
    assert "Untitled3.ipynb: renamed" in printed and "scan.pdf: not a notebook" in printed
    assert rows["scan", ""]["total"] == "0"
    assert "31415" not in (tmp_path / "out/feedback/crash/quiz.html").read_text(encoding="utf-8")
    assert before == {path: path.read_bytes() for path in (tmp_path / "in").rglob("*.*")}


def test_a_notebook_that_keeps_dying_is_given_up(quiz, tmp_path, monkeypatch):
    masters, filled = quiz
    monkeypatch.setattr("ecoepi_utils.course.running.PATIENCE", 0)
    hand_in(tmp_path / "in/ada.ipynb", filled(second_answer="two = 2; import os; os._exit(1)"))
    row = grade(tmp_path, masters)[0]["ada", "quiz"]
    assert row["automatic"] == "1" and "were not run" in row["notes"]


def test_marks_given_by_hand_outlast_every_regrading(quiz, tmp_path, monkeypatch, capsys):
    masters, filled = quiz
    work, written = tmp_path / "in/007.ipynb", tmp_path / "out/written.csv"
    hand_in(work, filled(first_answer="one = 0", essay="=My essay."))
    assert grade(tmp_path, masters)[0]["'007", "quiz"]["unmarked"] == "1"
    [row] = table(written)
    assert (row["question"], row["out_of"], row["answer"]) == ("essay", "4", "'=My essay.")

    with written.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(row), delimiter=";")
        writer.writeheader()
        writer.writerow(row | {"points": "2,5", "comment": "Say why."})
        writer.writerow({"student": "007", "assignment": "quiz", "question": "first", "points": "0.5"})
    (tmp_path / "out/marks.csv").write_text("typed into the wrong file")
    with monkeypatch.context() as patch:
        patch.setattr(Outlast, "preprocess", None)  # an unchanged notebook is not run again
        row = grade(tmp_path, masters, "--reveal")[0]["'007", "quiz"]
    assert [row[key] for key in ("automatic", "manual", "unmarked", "total")] == ["2.5", "2.5", "0", "5"]
    page = (tmp_path / "out/feedback/007/quiz.html").read_text(encoding="utf-8")
    assert "Say why." in page and "(Score: 5.0 / 7.0)" in page and "31415" in page
    assert [path.read_text() for path in (tmp_path / "out/edited").iterdir()] == ["typed into the wrong file"]

    work.rename(work.with_name("008.pdf")).write_text("withdrawn")
    grade(tmp_path, masters)
    assert "kept but not counted" in capsys.readouterr().err
    assert not list((tmp_path / "out/feedback").rglob("*.html"))

    hand_in(work, filled(essay="A better essay."))
    row = grade(tmp_path, masters)[0]["'007", "quiz"]
    assert row["manual"] == "2.5" and "essay: the answer has changed" in row["notes"]
