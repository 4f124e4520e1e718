"""The builder on a project of one small notebook."""

import pytest
from nbformat import v4, write


@pytest.fixture
def project(tmp_path):
    def make(prose):
        for name in ("notebooks/assignments", "params", "docs"):
            (tmp_path / name).mkdir(parents=True)
        (tmp_path / "params/fox.yaml").write_text("equations: {x: -x}")
        (tmp_path / "notebooks/01_fox.py").write_text("# %%\n")
        (tmp_path / "notebooks/assignments/first.py").write_text("the secret answer")
        (tmp_path / "docs/commands.md").write_text(
            "# Commands\n\n[Master](../notebooks/assignments/first.py), [Fox](../notebooks/01_fox.py)."
        )
        result = v4.new_output("display_data", {"text/markdown": "| $x$ |\n|--|\n| 1 |", "text/plain": "<T>"})
        cells = [
            v4.new_markdown_cell(f"# Fox\n\n{prose}"),
            v4.new_code_cell("plumbing()", metadata={"tags": ["hide-input"]}, outputs=[result]),
        ]
        metadata = {"language_info": {"name": "python"}}
        write(v4.new_notebook(cells=cells, metadata=metadata), tmp_path / "notebooks/01_fox.ipynb")
        return tmp_path

    return make


def test_plumbing_is_collapsed_and_a_link_does_not_bring_a_solution_in(make_book, project):
    root = project("<details><summary>Solution</summary>\n\n$$\nx\n+ y\n$$\n\n</details>")
    result = make_book(root, root / "book")
    assert result.returncode == 0, result.stderr
    soup = pytest.importorskip("bs4").BeautifulSoup
    page = soup((root / "book/notebooks/01_fox.html").read_text(encoding="utf-8"), "html.parser")
    assert "plumbing" in page.select_one("details.hide").text and page.select("table .math")
    assert (root / "book/pdf/01_fox.pdf").read_bytes().startswith(b"%PDF")
    manual = soup((root / "book/docs/commands.html").read_text(encoding="utf-8"), "html.parser")
    assert [link["href"] for link in manual.select("article p a")] == ["../notebooks/01_fox.html"]
    assert not any(
        b"secret answer" in path.read_bytes() for path in root.glob("book/**/*.*") if path.is_file()
    )


def test_each_kind_of_warning_fails_the_build(make_book, project):
    wide = " + ".join(f"x_{{{n}}}" for n in range(60))
    root = project(f"[Lost](nowhere.md) and $\\nosuchmacro$.\n\n$$\n{wide}\n$$\n")
    result = make_book(root, root / "book")
    assert result.returncode == 1 and "Traceback" not in result.stderr
    for words in ("nowhere.md", "nosuchmacro", "01_fox.pdf: page 1: a formula is"):
        assert words in result.stderr


def test_a_folder_that_is_not_a_book_is_not_replaced(make_book, project):
    root = project("")
    result = make_book(root, root / "docs")
    assert result.returncode == 2 and (root / "docs/commands.md").exists()
