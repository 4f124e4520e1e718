"""The sliders in JupyterLab, and the report's page, in a real browser."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from ecoepi_utils import formulas, load_model, sliders
from ecoepi_utils.display import controls
from ecoepi_utils.display.page import web_page
from ecoepi_utils.models.notation import verbatim

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
CELL = """\
from ecoepi_utils import load_model, sliders
sliders(load_model("crowley_martin"), {"lambda": (0.01, 6), "K": (0, 200)}, {"S": 5, "I": 3, "Y": 2}, 30)
"""


@pytest.fixture
def page():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=FLAGS)
        tab = browser.new_page(viewport={"width": 1300, "height": 1000})
        tab.set_default_timeout(240_000)
        yield tab
        browser.close()


@pytest.fixture
def lab(tmp_path):
    """Start JupyterLab on loopback, without the user's settings, and return the address of a notebook."""
    pytest.importorskip("jupyterlab")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(
        new_notebook(cells=[new_code_cell(CELL)], metadata={"kernelspec": kernel}), tmp_path / "a.ipynb"
    )
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex()
    env = os.environ | {name: str(tmp_path / name) for name in folders} | {"JUPYTER_TOKEN": token}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with (tmp_path / "log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=env, stderr=log
        )
    try:
        deadline = time.monotonic() + 240
        while not (
            found := [p for p in tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json") if p.stat().st_size]
        ):
            assert server.poll() is None and time.monotonic() < deadline, (tmp_path / "log").read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{json.loads(found[0].read_text())['port']}/lab/tree/a.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def test_moving_a_slider_redraws_the_picture(page, lab):
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("void window.jupyterapp.commands.execute('notebook:run-all-cells')")
    picture = page.locator("img.widget-image")
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    picture.or_(errors).first.wait_for()
    assert errors.all_inner_texts() == []
    assert page.locator(".widget-readout").all_inner_texts() == ["2.000", "100.0"]
    before = picture.screenshot()
    address = picture.get_attribute("src")

    handle = page.locator(".noUi-handle").first
    handle.hover()
    page.mouse.down()
    page.mouse.move(handle.bounding_box()["x"] - 110, handle.bounding_box()["y"] + 5, steps=4)
    page.mouse.up()
    page.wait_for_function("old => document.querySelector('img.widget-image').src !== old", arg=address)
    assert float(page.locator(".widget-readout").first.inner_text()) < 1
    assert picture.screenshot() != before

    # K = 0 is no model: the message takes the place of a picture that would mislead.
    page.locator(".widget-readout").last.fill("0")
    page.keyboard.press("Enter")
    page.get_by_text("divides by zero").wait_for()
    picture.wait_for(state="hidden")


def test_a_batch_run_gets_the_picture_and_no_widget(monkeypatch):
    shown = []
    monkeypatch.setenv("ECOEPI_BATCH", "1")
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    monkeypatch.setattr(controls, "get_ipython", lambda: type("Shell", (), {"kernel": True}))
    monkeypatch.setattr(controls, "show", lambda data, _: shown.append(data))
    sliders(load_model("leslie_gower"), "theta", {"x": 40, "y": 40, "z": 0}, 10, log=True)
    assert [data["image/png"][:4] for data in shown] == [b"\x89PNG"]


def test_the_page_typesets_maths_offline_and_leaves_descriptions_as_text(page, tmp_path):
    text = r"1. <b>$x$</b> \(y\) $$z$$ \begin{a}b\end{a} *c* _d_ [e](f) `g` a|b &amp; www.example.invalid"
    shown = (formulas(load_model("holling_iv")).text, verbatim(text))
    outputs = [new_output("display_data", {"text/markdown": item}) for item in shown]
    path = tmp_path / "page.html"
    path.write_text(web_page(new_notebook(cells=[new_code_cell(outputs=outputs)]), text), encoding="utf-8")
    page.context.set_offline(True)
    page.goto(path.as_uri())
    page.wait_for_selector("mjx-container svg")
    assert page.locator("mjx-container").count() == 1 and page.locator("[data-mjx-error], a").count() == 0
    assert page.locator("p").last.inner_text() == page.locator("h1").inner_text() == text
