"""The pages that are generated: front page, gallery, findings, API reference and versions."""

import inspect
import platform
import re
from collections import Counter
from collections.abc import Sequence
from importlib import import_module, metadata
from pathlib import Path

from chapters import Chapter

import ecoepi_utils
from ecoepi_utils.numerics.backends import default_backend

MEANINGS = {
    "fails": "false as stated; a counterexample or the corrected statement is given",
    "vacuous": "its hypotheses can never all be met, or never where the conclusion needs them",
    "approximate": "the right behaviour, with a number that is off by at most 5 %",
    "unreadable": "our copy of the paper is too damaged to judge; the derived result is given",
    "undecided": "neither shown nor refuted",
}
# Pages that are not named here follow in alphabetical order.
MANUAL = [
    "model-file",
    "commands",
    "methods",
    "numerics",
    "cycles",
    "performance",
    "teaching",
    "adding-a-paper",
]
API_SECTIONS = {
    "models": "Models",
    "algebra": "Algebra",
    "numerics": "Numerics",
    "display": "Tables, claims and export",
    "errors": "Errors",
}


def _toctree(caption: str, entries: Sequence[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *entries, "```", ""])


def front(chapters: Sequence[Chapter], manual: Sequence[str]) -> str:
    rows = ["| Chapter | Claims | Hold | Fail | Other | |", "|:--|--:|--:|--:|--:|:--|"]
    for chapter in (chapter for chapter in chapters if chapter.notebook.paper):
        count = Counter(claim.verdict for claim in chapter.claims())
        total, holds, fails = count.total(), count["holds"], count["fails"]
        rows.append(
            f"| [{chapter.title}](notebooks/{chapter.stem}.ipynb) | {total} | {holds} | {fails} "
            f'| {total - holds - fails} | <a href="pdf/{chapter.stem}.pdf">PDF</a> |'
        )
    pages = [name for name in MANUAL if name in manual] + sorted(set(manual) - set(MANUAL))
    contents = [
        _toctree("Chapters", [f"notebooks/{chapter.stem}" for chapter in chapters]),
        _toctree("At a glance", ["gallery", "findings"]),
        _toctree("Manual", [*(f"docs/{name}" for name in pages), "api", "versions"]),
    ]
    template = Path(__file__).with_name("index.md").read_text(encoding="utf-8")
    return template.replace("{papers}", "\n".join(rows)).replace("{contents}", "\n".join(contents))


def gallery(chapters: Sequence[Chapter]) -> str:
    lines = ["# Gallery", "", "Each figure links to the section that makes it. Numbers are the paper's own."]
    for chapter in chapters:
        entries = sorted(chapter.listed("captions.json"), key=lambda e: e["name"] if e["label"] else "~")
        if not entries:
            continue
        lines += ["", f"## {chapter.title}", "", "::::{container} gallery"]
        for entry in entries:
            name, link = entry["name"], chapter.link(f"figure {entry['name']}")
            label = entry["label"] or re.sub("[_-]", " ", name).capitalize()
            image = f"![{label}](figures/{chapter.notebook.name}/{name}.png)"
            lines += [
                ":::{container}",
                f"[{image}]({link})",
                "",
                f"[**{label}.**]({link}) {entry['caption']}",
                ":::",
            ]
        lines.append("::::")
    return "\n".join(lines) + "\n"


def findings(chapters: Sequence[Chapter]) -> str:
    claims = [claim for chapter in chapters for claim in chapter.claims()]
    count = Counter(claim.verdict for claim in claims)
    lines = [
        "# Findings",
        "",
        f"Of the papers' {len(claims)} claims, {count['holds']} hold. These are the others, in the "
        "chapters' order. Each links to the computation behind it.",
        "",
        "| Verdict | Claims | Meaning |",
        "|:--|--:|:--|",
        *(f"| {verdict} | {count[verdict]} | {meaning} |" for verdict, meaning in MEANINGS.items()),
        "",
        "A *symbolic* or *smt* verdict is for all parameter values, and an *exact* one for given values. "
        "A *numerical* one is evidence or a counterexample, never a proof.",
    ]
    for chapter in chapters:
        differing = [claim for claim in chapter.claims() if claim.verdict != "holds"]
        lines += ["", f"## {chapter.title}"] if differing else []
        for claim in differing:
            link = chapter.link(f"claim {claim.id}")
            lines += [
                "",
                ":::{container} finding",
                f"[**{claim.where}: {claim.verdict}**]({link}) (`{claim.id}`, {claim.method})",
                "",
                f"*Claim.* {claim.claim}",
                "",
                f"*Finding.* {claim.finding}",
                ":::",
            ]
    return "\n".join(lines) + "\n"


def _documented(module: str, name: str) -> list[str]:
    item = getattr(import_module(module), name)
    if inspect.isclass(item):
        fields = [] if issubclass(item, Exception) else ["   :members:", "   :undoc-members:"]
        return [f".. autoclass:: {module}.{name}", "   :exclude-members: __init__, __new__", *fields, ""]
    return [f".. autofunction:: {module}.{name}", ""] if callable(item) else []


def api() -> str:
    """Return reStructuredText, which is what autodoc writes."""
    lines = ["API reference", "=" * 13, "", "Import these names from ``ecoepi_utils``.", ""]
    names: dict[str, list[str]] = {floor: [] for floor in API_SECTIONS}
    for name in ecoepi_utils.__all__:
        if not inspect.ismodule(item := getattr(ecoepi_utils, name)):
            names[item.__module__.split(".")[1]].append(name)
    for floor, title in API_SECTIONS.items():
        lines += [title, "-" * len(title), ""]
        for name in sorted(names[floor], key=str.swapcase):
            lines += _documented("ecoepi_utils", name)
    lines += ["Plots", "-----", "", "These are in ``ecoepi_utils.plots``.", ""]
    for name in sorted(import_module("ecoepi_utils.plots").__all__, key=str.swapcase):
        lines += _documented("ecoepi_utils.plots", name)
    return "\n".join(lines)


def versions() -> str:
    required = [line for line in metadata.requires("ecoepi") or [] if "extra" not in line or "book" in line]
    present = {re.sub("[_.]", "-", each.name.lower()): each.version for each in metadata.distributions()}
    names = sorted(
        {re.split(r"[^\w-]", line)[0].lower().replace("_", "-") for line in required} & set(present)
    )
    lines = [
        "# Versions",
        "",
        f"Built by ecoepi {metadata.version('ecoepi')} with Python {platform.python_version()} on "
        f"{platform.system()} ({platform.machine()}). The integrator was {default_backend()}. "
        "`requirements.txt` pins these packages and all that they need.",
        "",
        "| Package | Version |",
        "|:--|:--|",
        *(f"| {name} | {present[name]} |" for name in names),
    ]
    return "\n".join(lines) + "\n"
