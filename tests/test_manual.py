"""The Python examples of the README and the manual run, and their links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ECOEPI_BATCH", "1")
    Path("params").mkdir()
    for text in blocks(page, "yaml"):
        named = re.match(r"# (\S+\.yaml)", text)
        Path(named[1] if named else "params/name.yaml").write_text(text, encoding="utf-8")
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert "ecoepi_utils" in "".join(blocks(page, "python")) and len(names) > 1
    assert all(claim.verdict == "holds" for claim in names.get("claims", ()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
