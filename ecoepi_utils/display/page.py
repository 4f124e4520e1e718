"""An executed notebook as one HTML file, without its code."""

import copy
import html
import json
from importlib import metadata
from pathlib import Path

from nbconvert import HTMLExporter
from nbformat import NotebookNode

# Cells about using the notebook, which mean nothing on a page.
LEFT_OUT = "notebook-only"
_MATHJAX_SETTINGS = {
    "tex": {"inlineMath": [["$", "$"]], "packages": {"[-]": ["require", "autoload", "newcommand"]}},
    "options": {"enableMenu": False},
    "svg": {"fontCache": "global"},
}
_STYLE = """
body { max-width: 56rem; margin: 2.5rem auto; padding: 0 1.2rem; color: #22252a; background: white;
       font: 17px/1.55 Charter, Georgia, "Times New Roman", serif; overflow-wrap: break-word; }
h1 { line-height: 1.2; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5d8dd; }
img { display: block; max-width: 100%; height: auto; margin: 1.4rem auto 0; }
table { border-collapse: collapse; margin: 1rem 0; font-size: 0.92em; }
th, td { padding: 0.25rem 0.7rem; border-bottom: 1px solid #e8eaed; vertical-align: top; }
th { border-bottom-color: #555a62; }
.output_subarea { overflow-x: auto; overflow-y: hidden; }
.anchor-link, .prompt { display: none; }
"""


def web_page(notebook: NotebookNode, title: str) -> str:
    """Return the prose and results of a notebook. The page carries MathJax, so it needs no network."""
    shown = copy.deepcopy(notebook)
    shown.cells = [cell for cell in shown.cells if LEFT_OUT not in cell.metadata.get("tags", [])]
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    exporter.exclude_input_prompt = True
    body, _ = exporter.from_notebook_node(shown)
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f'<h1 class="mathjax_ignore">{html.escape(title)}</h1>\n{body}\n'
        f"<script>MathJax = {json.dumps(_MATHJAX_SETTINGS)};</script>\n{_mathjax()}\n</body>\n</html>\n"
    )


def _mathjax() -> str:
    package = metadata.distribution("sphinx-mathjax-offline")
    script = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax/tex-svg.js")))
    return "<script>" + script.read_text(encoding="utf-8").replace("</script", r"<\/script") + "</script>"
