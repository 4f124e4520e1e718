"""The package as a user without a checkout gets it. Its dependencies are borrowed from this environment."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest

from ecoepi_utils.commands.cli import main

PROBE = """\
# %%
import os, pathlib, ecoepi_utils
from ecoepi_utils import load_model
text = f"{ecoepi_utils.__file__}\\n{load_model('leslie_gower').names}"
pathlib.Path(os.environ["ECOEPI_OUT"], "probe.txt").write_text(text)
"""


def call(*command, cwd=None):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def repository(checkout, tmp_path_factory):
    """The project's sources, with one more notebook that is quick to run."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ("ecoepi_utils", "notebooks", "params"):
        shutil.copytree(checkout / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(checkout / name, copy)
    (copy / "notebooks/99_probe.py").write_text(PROBE)
    return copy


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_makes_figures_and_an_editable_project(route, repository, tmp_path):
    uv, environment, here = (
        pytest.importorskip("uv").find_uv_bin(),
        tmp_path / "an env",
        tmp_path / "a folder",
    )
    if route == "wheel":
        call(uv, "build", repository, "--python", sys.executable, "--out-dir", tmp_path)
        (package,) = tmp_path.glob("*.whl")
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        git = [
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "commit.gpgsign=false",
        ]
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            call(*git, *words, cwd=repository)
        package = f"git+{repository.as_uri()}"
    venv.create(environment, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": environment, "platbase": environment})
    site, ecoepi = Path(paths["purelib"]), Path(paths["scripts"], "ecoepi")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(uv, "pip", "install", "--python", environment, "--no-deps", package)
    bundled = site / "ecoepi_utils/bundled"
    expected = {
        path.relative_to(repository)
        for kind in ("notebooks/*.py", "params/*")
        for path in repository.glob(kind)
    }
    assert {path.relative_to(bundled) for path in bundled.rglob("*.*")} == expected

    here.mkdir()
    call(ecoepi, "figures", "probe", "--out", "out", cwd=here)
    package_file, names = (here / "out/probe/probe.txt").read_text().splitlines()
    assert Path(package_file).is_relative_to(site) and names == "('x', 'y', 'z')"
    assert [path.name for path in here.iterdir()] == ["out"]

    call(ecoepi, "init", "mine", cwd=here)
    (here / "mine/notebooks/99_probe.py").write_text(PROBE.replace("probe.txt", "edited.txt"))
    call(ecoepi, "figures", "probe", cwd=here / "mine")
    assert (here / "mine/figures/probe/edited.txt").exists()


def test_init_makes_pairs_and_never_overwrites_an_edit(checkout, tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    sources = sorted(tmp_path.glob("notebooks/*.py"))
    assert [path.name for path in sources] == [path.name for path in sorted(checkout.glob("notebooks/*.py"))]
    for source in sources:
        nbformat.validate(nbformat.read(source.with_suffix(".ipynb"), as_version=4))
    assert main(["init", str(tmp_path)]) == 0

    (tmp_path / "params/leslie_gower.yaml").write_text("mine")
    sources[0].unlink()
    assert main(["init", str(tmp_path)]) == 2
    assert "leslie_gower.yaml exists and differs" in capsys.readouterr().err
    assert (tmp_path / "params/leslie_gower.yaml").read_text() == "mine" and not sources[0].exists()
