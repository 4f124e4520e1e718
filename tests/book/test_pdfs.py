import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PAPERS = [
    path.stem
    for path in sorted(ROOT.glob("notebooks/*.py"))
    if (ROOT / f"params/{path.stem[3:]}.yaml").exists()
]

pytestmark = [
    pytest.mark.skipif(not shutil.which("pdftoppm"), reason="Poppler's tools are not installed"),
    pytest.mark.parametrize("stem", PAPERS),
]


def test_a_papers_page_links_to_a_pdf_with_every_figure_and_verdict_and_no_raw_markup(book, stem):
    assert f'href="../pdf/{stem}.pdf"' in (book / f"notebooks/{stem}.html").read_text(encoding="utf-8")
    text = subprocess.check_output(["pdftotext", "-raw", book / f"pdf/{stem}.pdf", "-"], encoding="utf-8")
    joined = "".join(text.split())
    folder = ROOT / "figures" / stem[3:]
    expected = [f"Figure{int(path.stem[3:])}." for path in folder.glob("fig[0-9][0-9].png")]
    expected += [claim["id"] for claim in json.loads((folder / "claims.json").read_bytes())]
    assert expected and [words for words in expected if words not in joined] == []
    assert re.findall(r"(?m)^.*(?:</?details>|\\begin\{aligned\} [^\"]*$|^:::|^\|[:-]{3}).*$", text) == []


def test_nothing_reaches_into_the_margins(book, stem, tmp_path):
    # Two pixels to the millimetre. The margins are 20 mm, of which punctuation may overhang a little.
    subprocess.run(
        ["pdftoppm", "-gray", "-r", "50.8", book / f"pdf/{stem}.pdf", tmp_path / "page"], check=True
    )
    pages = {path.stem: np.asarray(Image.open(path)) for path in sorted(tmp_path.iterdir())}
    margins = [np.s_[:, :36], np.s_[:, -36:], np.s_[:34], np.s_[-16:]]
    assert len(pages) > 3
    assert [name for name, page in pages.items() if any(page[part].min() < 240 for part in margins)] == []
