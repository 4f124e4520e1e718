"""Reading a folder of submissions and the instructor's sheets. No notebook is run here."""

import copy
import csv
import io
import zipfile

import nbformat
import pytest

from ecoepi_utils import InputError
from ecoepi_utils.commands.cli import main
from ecoepi_utils.course.repair import label, read_cells, repair
from ecoepi_utils.course.sheets import WrittenMarks, read_csv, to_csv
from ecoepi_utils.course.submissions import find_submissions

A1 = "a1_invasion"


@pytest.fixture
def blank(built):
    return nbformat.read(built / "release" / A1 / f"{A1}.ipynb", 4)


@pytest.fixture
def find(tmp_path, masters):
    def found(files, ids=None):
        for path, content in files.items():
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_bytes(
                content if isinstance(content, bytes) else nbformat.writes(content).encode()
            )
        return find_submissions(tmp_path, {key: m.notebook for key, m in masters.items()}, ids or {})

    return found


@pytest.mark.parametrize(
    ("path", "student", "renamed"),
    [
        (f"ada/{A1}/{A1}.ipynb", "ada", False),
        (f"submitted/ada/{A1}/{A1}.ipynb", "ada", False),
        (f"ada/{A1}.ipynb", "ada", False),
        ("ada.ipynb", "ada", False),
        ("ada.b.lovelace.ipynb", "ada.b.lovelace", False),
        (f"ada_{A1}.ipynb", "ada", False),
        (f"{A1}-ada (2).ipynb", "ada", False),
        (f"{A1}/ada/{A1}.ipynb", "ada", False),
        (f"Ada King_20871_assignsubmission_file/{A1}.ipynb", "Ada King", False),
        (f"kingada_LATE_20871_993410_{A1}.ipynb", "kingada", False),
        (f"Week 1_ak42_attempt_2026-01-31-23-59-01_{A1}.ipynb", "ak42", False),
        ("ada/final version.ipynb", "ada", True),
        ("ada/a2_hopf.ipynb", "ada", True),
        (f"ada/{A1}.ipynb.txt", "ada", True),
    ],
)
def test_the_student_comes_from_the_path_and_the_assignment_from_the_content(
    find, blank, path, student, renamed
):
    [work] = find({path: blank, ".DS_Store": b"", path.replace(path.split("/")[-1], "x.yaml"): b""})
    assert (work.student, work.assignment, bool(work.notes)) == (student, A1, renamed)
    assert work.cells


def test_a_table_of_ids_renames_students(find, blank):
    [work] = find({f"Ada King_1_assignsubmission_file/{A1}.ipynb": blank}, {"ada king": "ak42"})
    assert work.student == "ak42"


def test_of_two_copies_the_one_with_answers_is_marked_even_inside_an_archive(find, blank, masters, fill_in):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("work/mine.ipynb", nbformat.writes(fill_in(blank, masters[A1], "ada")))
    [work] = find({f"ada/{A1}.ipynb": blank, "ada/all.zip": packed.getvalue(), "ada/plot.png": b"\x89PNG"})
    assert work.file == "ada/all.zip/work/mine.ipynb"
    assert f"not marked: ada/{A1}.ipynb" in work.notes[-1]


@pytest.mark.parametrize(
    "content",
    [b"", b"%PDF-1.7\xff", b"[1]", b'{"cells": 3}', b'{"cells": [null]}', b'{"cells": []}', b"[" * 100000],
    ids=range(7),
)
def test_what_is_no_assignment_is_named(find, content):
    [work] = find({f"ada/{A1}.ipynb": content})
    assert (work.student, work.assignment, work.cells) == ("ada", A1, None)
    assert "not" in work.notes[0]


def test_disturbed_cells_are_put_right(blank):
    given = copy.deepcopy(blank)
    at = {label(cell): cell for cell in given.cells}
    at["window"].metadata.update(tags=["skip-execution"], nbgrader={"grade_id": "window", "points": 99})
    at["window"].source = "pass"
    at["invasion"].metadata = {}
    given.cells.insert(
        given.cells.index(at["interpretation"]) + 1, nbformat.v4.new_markdown_cell("My essay.")
    )
    given.cells[given.cells.index(at["endemic-answer"])] = nbformat.v4.new_code_cell("u_endemic = 1")
    given.cells.remove(at["endemic"])
    given.cells.insert(given.cells.index(at["outcome"]), at["outcome"])
    notebook, answers, lacked = repair(read_cells(given), blank)
    assert (answers, lacked) == ({"interpretation": "My essay."}, 2)
    named = [
        [(cell.source, cell.metadata) for cell in each.cells if label(cell)] for each in (notebook, blank)
    ]
    assert named[0] == named[1]
    sources = [cell.source for cell in notebook.cells]
    assert sources.index("u_endemic = 1") < sources.index(at["endemic"].source)


@pytest.mark.parametrize(
    ("text", "guarded"),
    [
        *((text, True) for text in ("=1+1", "+a", "-a", "@SUM(A1)", "\t=1", " =1", "'t Hart", "007", "1e5")),
        *((text, True) for text in ("12345678901234567", "1-2", "MAR1", "3 sept", "TRUE", "12:30", "5%")),
        *((text, False) for text in ("ada", "s1234567", "e123", "mark12", "Zoë; =x", 'a,"b"', "may")),
    ],
)
def test_names_stay_text_and_come_back_unchanged(tmp_path, text, guarded):
    path = tmp_path / "table.csv"
    path.write_bytes(to_csv(["student", "points"], [{"student": text, "points": 2.0}]))
    with path.open(encoding="utf-8-sig", newline="") as stream:
        assert list(csv.reader(stream))[1] == ["'" * guarded + text, "2"]
    assert read_csv(path, ["student"])[0]["student"] == text


@pytest.mark.parametrize(("delimiter", "code"), [(";", "cp1252"), ("\t", "utf-16"), (";", "utf-8")])
def test_marks_are_read_as_spreadsheets_save_them(tmp_path, delimiter, code):
    path = tmp_path / "written.csv"
    path.write_text(
        "student;assignment;question;points;marker\nZoë;a;q;2,5;JB\n".replace(";", delimiter), code
    )
    sheet = WrittenMarks(path, {"a": {"q": 4}})
    assert sheet.given("Zoë", "a") == {"q": (2.5, "")}
    assert b'"JB"' in sheet.content()


@pytest.mark.parametrize(
    "row", ["ada,a,q,5", "ada,a,q,-1", "ada,a,q,nan", "ada,a,x,1", "ada,a,q,1\nada,a,q,2"]
)
def test_an_impossible_mark_is_refused_with_its_row(tmp_path, row):
    path = tmp_path / "written.csv"
    path.write_text(f"student,assignment,question,points\n{row}\n")
    with pytest.raises(InputError, match=r"row \d \(ada"):
        WrittenMarks(path, {"a": {"q": 4}})


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["grade", "absent"], "not a folder"),
        (["grade", "empty"], "no submissions"),
        (["grade", "."], "would mix"),
        (["grade", "empty", "--timeout", "0"], "at least 1"),
        (["grade", "empty", "--ids", "absent.csv"], "no such file"),
        (["assignments", "a1_invation"], "Did you mean 'a1_invasion'"),
        (["assignments", "--masters", "empty"], "no assignments"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    assert main(arguments) == 2
    assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*")] == ["empty"]
