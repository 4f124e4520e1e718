"""`ecoepi figures` with real kernels."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from ecoepi_utils.commands.execution import NotebookError, execute_notebook

HANG = """
import subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
pathlib.Path("pids.part").write_text(f"{os.getpid()} {child.pid}")
os.rename("pids.part", "pids")
time.sleep(600)
"""


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_second_run_gives_the_same_bytes_and_a_missing_figure_is_made_again(project):
    project.notebook(
        "01_fox",
        """
import warnings, matplotlib.pyplot as plt
plt.plot([1, 3, 2])
plt.savefig(out / "fig01.pdf")
plt.savefig(out / "fig01.png")
print({"fox", "hare", "owl", "vole", "stoat"}, flush=True)
print("more")
warnings.warn("careful")
object()
""",
    )
    first = project.run("figures")
    assert first.returncode == 0 and "cell 2 warns" in first.stdout
    made = project.files(".")
    assert {"figures/fox/fig01.png", "figures/fox/fig01.pdf", "build/notebooks/01_fox.ipynb"} <= set(made)
    assert "0 run, 1 up to date" in project.run("figures").stdout
    (project / "figures/fox/fig01.pdf").unlink()
    assert "1 run, 0 up to date" in project.run("figures").stdout
    assert project.files(".") == made


def test_notebooks_run_side_by_side_and_one_that_needs_them_runs_after(project):
    for stem, name, other in [("01_fox", "fox", "hare"), ("02_hare", "hare", "fox")]:
        (project / f"params/{name}.yaml").write_text(name.upper())
        project.notebook(
            stem,
            f"pathlib.Path('{name}').touch()\nwhile not os.path.exists('{other}'): time.sleep(0.05)",
            f"(out / 'claims.json').write_text(open(os.environ['ECOEPI_PARAMS'] + '/{name}.yaml').read())",
        )
    gather = (
        "''.join(p.read_text() for p in sorted(pathlib.Path(os.environ['ECOEPI_FIGURES']).glob('*/*.json')))"
    )
    project.notebook("00_both", f"(out / 'all.txt').write_text({gather})", needs="papers")
    (project / "the out/fox").mkdir(parents=True)
    (project / "the out/fox/notes.png").write_text("mine")

    result = project.run("figures", "both", "--out", "the out", "--jobs", "3", "--timeout", "120")
    assert result.returncode == 0, result.stderr
    assert (project / "the out/both/all.txt").read_text() == "FOXHARE"
    assert (project / "the out/fox/notes.png").read_text() == "mine"
    assert sorted(path.name for path in project.root.iterdir()) == ["notebooks", "params", "the out"]


def test_a_failure_is_located_and_costs_only_that_notebook_and_those_that_need_it(project):
    project.notebook("01_fox", "(out / 'fig01.png').write_text('old')")
    assert project.run("figures").returncode == 0
    project.notebook(
        "01_fox", "(out / 'fig01.png').write_text('new'); print('so far')", "1 / 0", "print('never')"
    )
    project.notebook("02_hare", "(out / 'fig01.png').write_text('hare')")
    project.notebook("03_both", "(out / 'fig01.png').write_text('both')", needs="[fox, hare]")

    result = project.run("figures")
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert "01_fox.py failed in cell 3 (line 9: 1 / 0): ZeroDivisionError" in result.stderr
    assert "03_both.py was not run, as it needs fox" in result.stderr
    assert project.files("figures") == {"fox/fig01.png": b"old", "hare/fig01.png": b"hare"}
    cells = nbformat.read(project / "build/notebooks/01_fox.failed.ipynb", as_version=4).cells
    assert [[output.output_type for output in cell.outputs] for cell in cells] == [
        [],
        ["stream"],
        ["error"],
        [],
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interrupted_build_names_the_cell_and_leaves_no_process(project, name):
    project.notebook("01_fox", "(out / 'fig01.png').write_text('half')", HANG)
    # A test run in the background of a shell inherits an ignored SIGINT, and would pass that on.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [*project.command, "figures"], cwd=project.root, stderr=subprocess.PIPE, text=True
    ) as build:
        signal.signal(signal.SIGINT, previous)
        started = eventually((project / "notebooks/pids").exists)
        build.send_signal(getattr(signal, name))
        message = build.communicate(timeout=120)[1]
    assert started and build.returncode == 130
    assert "01_fox.py was interrupted in cell 3" in message and "Traceback" not in message
    assert (project / "build/notebooks/01_fox.failed.ipynb").exists()
    assert project.files("figures") == {}
    assert eventually(lambda: all(map(gone, (project / "notebooks/pids").read_text().split())))


@pytest.mark.parametrize(
    ("cell", "timeout", "words"),
    [
        ("sum(range(10**14))", 4, "was stopped after 4 s in cell 3"),
        ("os._exit(1)", 120, "lost its kernel in cell 3"),
        ("raise SystemExit(0)", 120, "failed in cell 3"),
    ],
)
def test_a_notebook_that_never_reaches_its_end_is_an_error(project, cell, timeout, words):
    project.notebook("01_fox", "pathlib.Path('pid').write_text(str(os.getpid()))", cell, "pass")
    with pytest.raises(NotebookError, match=words) as caught:
        execute_notebook(
            project / "notebooks/01_fox.py", project / "a.ipynb", env={"ECOEPI_OUT": ""}, timeout=timeout
        )
    assert caught.value.kept.exists() and not (project / "a.ipynb").exists()
    assert eventually(lambda: gone((project / "notebooks/pid").read_text()))


def test_the_users_own_kernel_and_start_up_files_are_not_used(project, monkeypatch):
    spec = {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    for name, text in {
        "kernels/python3/kernel.json": json.dumps(spec),
        "profile_default/startup/a.py": "x=1",
    }.items():
        (project / name).parent.mkdir(parents=True)
        (project / name).write_text(text)
    monkeypatch.setenv("JUPYTER_PATH", str(project.root))
    monkeypatch.setenv("IPYTHONDIR", str(project.root))
    source = project / "notebooks/a.py"
    source.write_text('# %% tags=["parameters"]\nn = 1\n\n# %%\nimport sys\n(sys.prefix, "x" in dir(), n)\n')
    notebook = execute_notebook(source, project / "a.ipynb", parameters={"n": 7})
    assert notebook.cells[-1].outputs[0].data["text/plain"].split() == repr((sys.prefix, False, 7)).split()


def test_refreshing_writes_the_pair_but_not_over_edits_that_the_source_lacks(project):
    project.notebook("01_fox", "6 * 7")
    pair = project / "notebooks/01_fox.ipynb"
    assert project.run("figures", "--notebooks").returncode == 0
    assert nbformat.read(pair, as_version=4).cells[1].outputs[0].data["text/plain"] == "42"

    pair.write_text(pair.read_text().replace("6 * 7", "my idea"))
    os.utime(project / "notebooks/01_fox.py", (0, 0))
    result = project.run("figures", "--notebooks")
    assert result.returncode == 2 and "jupytext --sync" in result.stderr
    assert "my idea" in pair.read_text()


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_make_runs_the_same_runner_and_cleans_only_what_it_made(project, checkout):
    for name in ("Makefile", "requirements.txt"):
        shutil.copy(checkout / name, project / name)
    python = project / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    (project / ".venv/.ready-core").write_text(f"{project.root.resolve()}\n")
    (project / "figures/fox").mkdir(parents=True)
    project.notebook("01_fox", "(out / 'fig01.png').touch(); (out / 'fig01.pdf').touch()")
    project.notebook("02_hare", "1 / 0")
    (project / "figures/fox/my talk.pdf").touch()
    # An enclosing `make test ARGS=...` hands its variables down.
    env = {key: value for key, value in os.environ.items() if key not in ("ARGS", "MAKEFLAGS", "MFLAGS")}

    subprocess.run(["make", "figures", "PAPER=fox"], cwd=project.root, env=env, check=True, timeout=600)
    assert set(project.files("figures")) == {"fox/fig01.png", "fox/fig01.pdf", "fox/my talk.pdf"}
    subprocess.run(["make", "clean"], cwd=project.root, env=env, check=True, timeout=600)
    assert set(project.files("figures")) == {"fox/fig01.png", "fox/my talk.pdf"}
    assert not (project / "build").exists() and python.exists()
