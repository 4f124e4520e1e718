import subprocess
import sys
import warnings

import pytest

from ecoepi_utils.commands import init
from ecoepi_utils.commands.cli import COMMANDS, main
from ecoepi_utils.errors import ComputationError, InputError


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        (["figurs"], "did you mean 'figures'?"),
        (["figures", "--jobs", "0"], "not a whole number above 0"),
        (["figures", "--colour"], "unrecognized arguments: --colour"),
        (["init"], "DIR"),
    ],
)
def test_bad_arguments_exit_2_with_one_line(argv, words, capsys):
    assert main(argv) == 2
    out, err = capsys.readouterr()
    assert out == "" and words in err and err.count("\n") == 1


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("no such set"), 2, "ecoepi: error: no such set\n"),
        (ComputationError("it blows up"), 1, "ecoepi: error: it blows up\n"),
        (OSError(28, "No space left", "a.csv"), 1, "ecoepi: error: a.csv: No space left\n"),
        (KeyboardInterrupt(), 130, "ecoepi: interrupted\n"),
    ],
)
def test_an_error_becomes_a_status_and_a_plain_message(error, status, message, monkeypatch, capsys):
    def run(_):
        raise error

    monkeypatch.setattr(init, "run", run)
    assert main(["init", "x"]) == status
    assert capsys.readouterr().err == message


def test_a_warning_is_one_plain_line(monkeypatch, capsys):
    monkeypatch.setattr(init, "run", lambda _: warnings.warn("k is never used", stacklevel=1))
    assert main(["init", "x"]) == 0
    assert capsys.readouterr().err == "ecoepi: warning: k is never used\n"


def test_a_reader_that_leaves_early_causes_no_noise():
    script = (
        "from ecoepi_utils.commands import cli, init\n"
        "init.run = lambda _: [print(n) for n in range(10**6)] and None\n"
        "raise SystemExit(cli.main(['init', 'x']))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        assert child.stdout.readline().strip() == b"0"
        child.stdout.close()
        assert child.stderr.read() == b""
        assert child.wait() == 141


def test_help_lists_the_commands_and_loads_no_heavy_library():
    script = "import sys; from ecoepi_utils.commands.cli import main; main([]); print(*sys.modules)"
    text = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    shown, _, modules = text.strip().rpartition("\n")
    assert {"figures", "init"} <= set(shown.split())
    assert {f"ecoepi_utils.commands.{name}" for name in COMMANDS} <= set(modules.split())
    heavy = {"flint", "heyoka", "matplotlib", "nbformat", "numpy", "papermill", "scipy", "sympy", "z3"}
    assert heavy.isdisjoint(modules.split())


@pytest.mark.parametrize("installed", [True, False])
def test_init_says_how_to_get_jupyterlab_only_if_it_is_absent(installed, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("ecoepi_utils.commands.init.find_spec", lambda _: installed or None)
    assert main(["init", str(tmp_path)]) == 0
    assert ("pip install jupyterlab" in capsys.readouterr().out) != installed
