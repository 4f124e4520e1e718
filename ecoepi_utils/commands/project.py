"""Find the notebooks of a project, and what each one's results depend on.

Nothing heavy is imported here: a build with nothing to do should end at once.
"""

import hashlib
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib import metadata
from pathlib import Path

import yaml

from ecoepi_utils.commands.publishing import digest
from ecoepi_utils.errors import InputError
from ecoepi_utils.models.locations import bundled

PACKAGE = Path(__file__).resolve().parents[1]
# A new release of one of these can change a number or a pixel.
LIBRARIES = ("heyoka", "matplotlib", "numpy", "python-flint", "scipy", "sympy", "z3-solver")


@dataclass(frozen=True)
class Notebook:
    source: Path
    name: str
    """The source's name less its number. A numbered notebook owns `figures/<name>/`."""
    numbered: bool
    paper: bool
    """Whether `params/<name>.yaml` exists."""
    params: tuple[Path, ...]
    needs: tuple[str, ...]
    """The notebooks whose published JSON files this one reads."""


@dataclass(frozen=True)
class Project:
    """A folder with `notebooks/` and `params/`."""

    root: Path
    notebooks: dict[str, Notebook]

    def select(self, words: Sequence[str]) -> list[Notebook]:
        """Return the notebooks that the words name: by name, by number or by file name."""
        known = dict(self.notebooks)
        for notebook in self.notebooks.values():
            known[notebook.source.stem] = notebook
            if notebook.numbered:
                known.setdefault(notebook.source.stem.partition("_")[0], notebook)
        chosen = []
        for word in words:
            key = re.sub(r"\.(py|ipynb|ya?ml)$", "", Path(word).name).replace("-", "_")
            if word not in known and key not in known:
                nearest = get_close_matches(key, self.notebooks, n=1)
                hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
                raise InputError(
                    f"no notebook is called {word!r}. {hint}There are: {', '.join(self.notebooks)}"
                )
            chosen.append(known.get(word) or known[key])
        return list(dict.fromkeys(chosen))

    def with_needs(self, chosen: Sequence[Notebook], path: tuple[str, ...] = ()) -> list[Notebook]:
        """Return these notebooks and all that they need, each after what it needs."""
        ordered: list[Notebook] = []
        for notebook in chosen:
            trail = (*path, notebook.name)
            if notebook.name in path:
                raise InputError(f"notebooks need each other in a circle: {' -> '.join(trail)}")
            ordered += [*self.with_needs([self.notebooks[name] for name in notebook.needs], trail), notebook]
        return list(dict.fromkeys(ordered))


def bundled_root() -> Path:
    """Return the folder of the notebooks and params that came with the package."""
    return bundled("notebooks").parent


def find_root() -> Path:
    """Return the project that the working directory belongs to, or else the bundled one."""
    here = Path.cwd()
    for folder in (here, here.parent) if here.name in ("notebooks", "params") else (here,):
        if (folder / "params").is_dir() and any(folder.glob("notebooks/[0-9][0-9]_*.py")):
            return folder
    return bundled_root()


def _text(source: Path) -> str:
    try:
        return source.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{source} is not UTF-8 text; save it as UTF-8") from error


def _needs(source: Path, names: Sequence[str], papers: Sequence[str]) -> tuple[str, ...]:
    """Read `ecoepi: needs:` from the notebook's metadata: a list of names, or the word `papers`."""
    header = re.match(r"# ---\n(.*?)\n# ---", _text(source), re.DOTALL)
    try:
        content = yaml.safe_load(re.sub(r"(?m)^# ?", "", header[1])) if header else {}
        needs = content.get("jupyter", {}).get("ecoepi", {}).get("needs", [])
    except (yaml.YAMLError, AttributeError) as error:
        raise InputError(
            f"{source}: the header between the '# ---' lines is not notebook metadata"
        ) from error
    if needs == "papers":
        return tuple(papers)
    if not isinstance(needs, list) or any(name not in names for name in needs):
        raise InputError(f"{source}: 'needs' must be the word papers or a list drawn from {', '.join(names)}")
    return tuple(needs)


def read_project(root: Path) -> Project:
    """List `notebooks/NN_name.py`, and the unnumbered sources there that have a jupytext header."""
    sources: dict[str, Path] = {}
    for source in sorted(root.glob("notebooks/*.py")):
        name = re.sub(r"^\d\d_", "", source.stem)
        if name.startswith(".") or (name == source.stem and not source.read_bytes().startswith(b"# ---")):
            continue
        if name in sources:
            raise InputError(f"{sources[name].name} and {source.name} would share figures/{name}; rename one")
        sources[name] = source
    params = {path.stem: path for path in sorted(root.glob("params/*")) if path.suffix in (".yaml", ".yml")}
    papers = [name for name, source in sources.items() if name in params and name != source.stem]
    notebooks = {}
    for name, source in sources.items():
        quoted = re.findall(r"""["'/]([\w-]+)(?:\.ya?ml)?(?=["'])""", _text(source))
        used = [path for stem, path in params.items() if name not in params or stem in (name, *quoted)]
        needs = _needs(source, list(sources), [paper for paper in papers if paper != name])
        notebooks[name] = Notebook(source, name, name != source.stem, name in papers, tuple(used), needs)
    return Project(root, notebooks)


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


@cache
def _software() -> list[object]:
    """The code that notebooks run on. Of the commands, only the one that runs them can change a result."""
    files = [
        path
        for path in sorted(PACKAGE.rglob("*"))
        if path.is_file()
        and not {"bundled", "commands", "__pycache__"} & set(path.relative_to(PACKAGE).parts)
        and not path.name.startswith(".")
    ]
    code = [(path.name, digest(path)) for path in [*files, PACKAGE / "commands" / "execution.py"]]
    return [code, sys.version_info[:2], [_version(library) for library in LIBRARIES]]


def fingerprint(notebook: Notebook, figures: Path) -> str:
    """Return a hash of everything that the notebook's results depend on."""
    modules = [path for path in sorted(notebook.source.parent.glob("*.py")) if path.stem.isidentifier()]
    imported = re.findall(r"(?m)^\s*(?:from|import) (\w+)", _text(notebook.source))
    files = [notebook.source, *notebook.params, *(path for path in modules if path.stem in imported)]
    files += [path for name in notebook.needs for path in sorted((figures / name).glob("*.json"))]
    backend = os.environ.get("ECOEPI_BACKEND") or ("heyoka" if _version("heyoka") else "scipy")
    inputs = [_software(), backend, [(path.name, digest(path)) for path in files]]
    return hashlib.sha256(repr(inputs).encode()).hexdigest()
