"""What makes a notebook stale, and what publishing may touch. No kernel is started here."""

import shutil

import pytest

from ecoepi_utils.commands import project as projects
from ecoepi_utils.commands.cli import main
from ecoepi_utils.commands.project import fingerprint, read_project
from ecoepi_utils.commands.publishing import publish


@pytest.fixture
def three(project):
    project.notebook("01_fox", "import shared")
    project.notebook("02_hare", 'other = "fox"')
    project.notebook("03_both", "pass", needs="papers")
    for name in ("params/fox.yaml", "params/hare.yaml", "notebooks/shared.py"):
        (project / name).write_text("a = 1\n")
    (project / "figures/fox").mkdir(parents=True)
    return project


def prints(project):
    projects._software.cache_clear()
    notebooks = read_project(project.root).notebooks
    found = {name: fingerprint(notebook, project / "figures") for name, notebook in notebooks.items()}
    projects._software.cache_clear()
    return found


def stale(project, before):
    return {name for name, value in prints(project).items() if value != before[name]}


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("notebooks/01_fox.py", {"fox"}),
        ("notebooks/shared.py", {"fox"}),
        ("params/hare.yaml", {"hare", "both"}),
        ("params/fox.yaml", {"fox", "hare", "both"}),
        ("figures/fox/claims.json", {"both"}),
        ("notebooks/01_fox.ipynb", set()),
        ("README.md", set()),
    ],
)
def test_an_edit_makes_stale_just_the_notebooks_that_depend_on_it(three, file, expected):
    before = prints(three)
    with (three / file).open("a") as stream:
        stream.write("# edited\n")
    assert stale(three, before) == expected


def test_touching_a_file_changes_nothing(three):
    before = prints(three)
    (three / "notebooks/01_fox.py").touch()
    assert stale(three, before) == set()


def test_package_code_and_the_back_end_make_everything_stale(three, tmp_path, monkeypatch):
    monkeypatch.setattr(projects, "PACKAGE", shutil.copytree(projects.PACKAGE, tmp_path / "package"))
    monkeypatch.setenv("ECOEPI_BACKEND", "scipy")
    before = prints(three)
    (tmp_path / "package/commands/init.py").write_text("")
    assert stale(three, before) == set()
    (tmp_path / "package/models/model.py").write_text("")
    assert stale(three, before) == {"fox", "hare", "both"}
    before = prints(three)
    monkeypatch.setenv("ECOEPI_BACKEND", "heyoka")
    assert stale(three, before) == {"fox", "hare", "both"}


@pytest.mark.parametrize("word", ["fox", "01", "01_fox", "notebooks/01_fox.ipynb", "params/fox.yaml"])
def test_a_notebook_can_be_named_in_the_usual_ways(three, word):
    assert [notebook.name for notebook in read_project(three.root).select([word])] == ["fox"]


@pytest.mark.parametrize(
    ("stem", "needs", "argv", "words"),
    [
        ("04_owl", None, ["foxx"], "Did you mean 'fox'?"),
        ("04_owl", "[wolf]", [], "'needs' must be"),
        ("04_owl", "[fox", [], "not notebook metadata"),
        ("01_fox", "[both]", [], "fox -> both -> fox"),
        ("04_fox", None, [], "would share figures/fox"),
        ("04_owl", None, ["--out", "params/fox.yaml"], "cannot make the folder"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(three, stem, needs, argv, words, monkeypatch, capsys):
    three.notebook(stem, "pass", needs=needs)
    monkeypatch.chdir(three.root)
    assert main(["figures", *argv]) == 2
    assert words in capsys.readouterr().err
    assert not (three / "build").exists()


def test_publishing_removes_only_its_own_unedited_files(project):
    def make(**files):
        shutil.rmtree(project / "staging", ignore_errors=True)
        (project / "staging").mkdir()
        for name, content in files.items():
            (project / "staging" / name).write_bytes(content)
        return project / "staging"

    folder, attic = project / "out", project / "attic"
    before, _ = publish(make(dropped=b"1", dropped_edited=b"1", remade_edited=b"1"), folder, {}, attic)
    for name in ("dropped_edited", "remade_edited", "notes"):
        (folder / name).write_bytes(b"mine")
    _, saved = publish(make(remade_edited=b"2"), folder, before, attic)
    assert project.files("out") == {"dropped_edited": b"mine", "notes": b"mine", "remade_edited": b"2"}
    assert [path.read_bytes() for path in saved] == [b"mine"]
