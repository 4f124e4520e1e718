"""Sphinx's settings. `make book` gathers the sources first; see __main__.py."""

import re
from importlib.metadata import version as installed
from typing import Any

project = html_title = "ecoepi"
author = "the ecoepi contributors"
release = installed("ecoepi")

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]

myst_enable_extensions = ["amsmath", "colon_fence", "deflist", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show = "Show code"
nb_code_prompt_hide = "Hide code"
# Markdown comes before HTML and plain text, so that the maths inside a result is typeset.
nb_mime_priority_overrides = [("html", "text/markdown", 1), ("html", "text/latex", 2)]

mathjax3_config = {
    # With this package, an unknown macro is printed in red and is no error.
    "tex": {"packages": {"[-]": ["noundefined"]}},
    # One size whatever the reader's fonts, so that a formula that fits here fits everywhere.
    "chtml": {"matchFontHeight": False, "scale": 1.08},
}

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_class_signature = "separated"
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_scaled_image_link = False
# A summary is fetched from the page that it describes, which browsers forbid under file://.
html_show_search_summary = False
# Figures have white grounds.
html_context = {"default_mode": "light"}
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": [],
}


def _escape_prose(_app: Any, _kind: str, _name: str, _object: Any, _options: Any, lines: list[str]) -> None:
    """Docstrings are plain text with `code`: |q|, x* and \\alpha are not reStructuredText."""
    text = re.sub(r"(`+)[^`]+\1|[|*\\]", lambda m: m[0] if m[1] else "\\" + m[0], "\n".join(lines))
    lines[:] = re.sub(r"(`[^`]+`)(\w)?", lambda m: m[1] + (f"\\ {m[2]}" if m[2] else ""), text).split("\n")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _escape_prose)
