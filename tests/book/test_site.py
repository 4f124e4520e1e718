"""The book as a reader's browser sees it, opened from disk."""

import io
import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    *("index", "gallery", "findings", "api", "versions"),
    *(f"notebooks/{path.stem}" for path in sorted(ROOT.glob("notebooks/*.py"))),
    *(f"docs/{path.stem}" for path in sorted(ROOT.glob("docs/*.md"))),
]

# Maths that failed, and TeX that was never taken for maths.
BAD_MATHS = """() => {
    const article = document.querySelector('article').cloneNode(true);
    const bad = [...article.querySelectorAll('mjx-merror')].map(e => e.dataset.mjxError);
    for (const e of article.querySelectorAll('.math'))
        if (!e.querySelector('mjx-container')) bad.push(e.textContent);
    for (const e of article.querySelectorAll('.math, pre, code, script, style, .sig')) e.remove();
    return bad.concat(article.textContent.match(/.{0,30}(\\$(?![A-Z]{4})|\\\\[a-z]{2,}).{0,30}/g) || []);
}"""
# What reaches past the column and cannot be scrolled to.
CUT_OFF = """() => {
    const article = document.querySelector('article'), edge = article.getBoundingClientRect().right + 1;
    const scrolls = e =>
        e !== article && (getComputedStyle(e).overflowX === 'auto' || scrolls(e.parentElement));
    const parts = article.querySelectorAll('mjx-container, table, img, pre, code, p, a, dt');
    const out = [...parts].filter(e => e.getBoundingClientRect().right > edge && !scrolls(e.parentElement));
    const page = document.documentElement;
    return out.map(e => e.tagName + ' ' + e.textContent.slice(0, 80))
        .concat(page.scrollWidth > page.clientWidth ? ['the page itself'] : []);
}"""
# Formulas and tables that can only be read by scrolling sideways.
SCROLLING = """() =>
    [...document.querySelectorAll('article :not(pre, pre *, .highlight, mjx-container *)')]
    .filter(e => getComputedStyle(e).overflowX !== 'visible' && e.scrollWidth > e.clientWidth + 4)
    .filter(e => !e.matches('.visually-hidden'))
    .map(e => `${e.scrollWidth} px, #${e.closest('section').id}: ${e.textContent.slice(0, 80)}`)
"""


@pytest.fixture
def tab(browser):
    """An offline page. `tab.faults` gathers errors, failed requests and requests for anything but a file."""
    context = browser.new_context(viewport={"width": 1440, "height": 900}, offline=True)
    page = context.new_page()
    page.set_default_timeout(300_000)
    page.faults = faults = []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(f"outside: {r.url}"))
    page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
    page.on("pageerror", lambda error: faults.append(f"script: {error}"))
    page.on("console", lambda message: message.type == "error" and faults.append(f"console: {message.text}"))
    yield page
    context.close()


@cache
def parsed(path):
    return pytest.importorskip("bs4").BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def follow(page, address):
    """Return the file that a link on `page` leads to, and the element there if it names one."""
    parts = urlsplit(address)
    target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    return target, parsed(target).find(
        id=unquote(parts.fragment)
    ) if parts.fragment and target.exists() else None


@pytest.mark.parametrize("name", PAGES)
def test_a_page_renders_offline_and_fits_both_a_desktop_and_a_phone(book, tab, name):
    tab.goto((book / f"{name}.html").as_uri())
    tab.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }")
    assert tab.locator("article details[open]").count() == 0
    tab.evaluate("document.querySelectorAll('article details').forEach(e => e.open = true)")
    found = {
        "maths": tab.evaluate(BAD_MATHS),
        "images": tab.evaluate("[...document.images].filter(e => !e.naturalWidth).map(e => e.src)"),
        "cut off": tab.evaluate(CUT_OFF),
        "scrolling": tab.evaluate(SCROLLING),
    }
    tab.set_viewport_size({"width": 375, "height": 700})
    tab.evaluate("Promise.allSettled(document.getAnimations().map(animation => animation.finished))")
    found |= {"cut off on a phone": tab.evaluate(CUT_OFF), "loading": tab.faults}
    assert not any(found.values()), json.dumps(
        {k: v for k, v in found.items() if v}, indent=1, ensure_ascii=False
    )


def test_the_checks_above_see_faults_that_are_planted(book, tab):
    tab.goto((book / "findings.html").as_uri())
    faults = rf"""<p><span class="math">\(\nosuch\)</span></p> <p style="width: 3000px">$y$ wide</p>
        <div class="math">\[{"x + " * 90}1\]</div>"""
    tab.evaluate("html => document.querySelector('article h1').insertAdjacentHTML('afterend', html)", faults)
    tab.evaluate("MathJax.startup.promise.then(() => MathJax.typesetPromise())")
    assert {"nosuch", "y"} <= set(re.findall(r"\w+", str(tab.evaluate(BAD_MATHS))))
    assert "P $y$ wide" in tab.evaluate(CUT_OFF)
    assert "x+x+x" in str(tab.evaluate(SCROLLING))


def test_a_table_that_scrolls_on_a_phone_has_a_shadow_beside_its_rows(book, tab):
    tab.set_viewport_size({"width": 375, "height": 700})
    tab.goto((book / "docs/performance.html").as_uri())
    box = tab.locator(".pst-scrollable-table-container").first
    box.locator("table").evaluate("table => table.style.minWidth = '1000px'")
    grey = np.asarray(Image.open(io.BytesIO(box.screenshot())).convert("L"))
    assert np.median(grey[:, -3]) < np.median(grey[:, -20]) - 20


def test_search_works_from_disk(book, tab):
    tab.goto((book / "search.html").as_uri() + "?q=equilibria")
    tab.locator("#search-results a[href*='notebooks/']").first.wait_for()
    assert tab.faults == []


def test_the_menu_opens_on_a_phone(book, tab):
    tab.set_viewport_size({"width": 375, "height": 700})
    tab.goto((book / "versions.html").as_uri())
    tab.locator(".primary-toggle:visible").click()
    tab.get_by_role("link", name="Gallery").click(timeout=60_000)
    tab.wait_for_url("**/gallery.html")


def test_every_link_leads_somewhere(book):
    broken = []
    for page in (book / f"{name}.html" for name in PAGES):
        for address in {link["href"] for link in parsed(page).select("a[href]")}:
            if not urlsplit(address).scheme:
                target, element = follow(page, address)
                if not (target.is_file() and target.is_relative_to(book)) or (
                    urlsplit(address).fragment and not element
                ):
                    broken.append(f"{page.name}: {address}")
    assert broken == []


def test_the_gallery_links_every_figure_to_the_section_that_shows_it(book):
    images = parsed(book / "gallery.html").select(".gallery a img")
    assert len(images) == len(list(ROOT.glob("figures/*/*.png"))) >= 44
    for image in images:
        page, anchor = follow(book / "gallery.html", image.find_parent("a")["href"])
        section = anchor if anchor.name == "section" else anchor.find_parent("section")
        shown = [(page.parent / each["src"]).read_bytes() for each in section.select("img")]
        assert (book / image["src"]).read_bytes() in shown, image.find_parent("a")["href"]


def test_the_findings_are_the_claims_that_do_not_hold_each_linked_to_its_verdict(book):
    claims = [claim for path in ROOT.glob("figures/*/claims.json") for claim in json.loads(path.read_bytes())]
    claims = [claim for claim in claims if not claim["where"].startswith("Beyond")]
    entries = parsed(book / "findings.html").select(".finding")
    expected = sorted(claim["id"] for claim in claims if claim["verdict"] != "holds")
    assert expected and sorted(entry.code.text for entry in entries) == expected
    for entry in entries:
        _, anchor = follow(book / "findings.html", entry.a["href"])
        assert anchor and entry.code.text in anchor.text, entry.code.text


def test_the_reference_covers_every_public_name(book):
    import ecoepi_utils

    documented = {term.get("id", "").rpartition(".")[2] for term in parsed(book / "api.html").select("dt")}
    assert set(ecoepi_utils.__all__) - documented <= {"plots"}


def test_no_assignment_is_in_the_book(book):
    masters = {path.stem for path in ROOT.glob("notebooks/assignments/*.py")}
    files = [path for path in book.rglob("*") if path.is_file() and "_static" not in path.parts]
    assert masters and not any("assignments" in path.relative_to(book).parts for path in files)
    solutions = {
        line.strip()
        for path in ROOT.glob("notebooks/assignments/*.py")
        for block in re.findall(r"(?s)BEGIN SOLUTION(.*?)END SOLUTION", path.read_text(encoding="utf-8"))
        for line in block.replace("\n# ", "\n").splitlines()
        if len(line.strip()) > 80
    }
    text = "\n".join(parsed(book / f"{name}.html").text for name in PAGES)
    assert solutions and [line for line in solutions if line in text] == []
