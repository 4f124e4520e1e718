"""What every test may rely on: no settings from the shell, no display, no writing to the checkout."""

import os
import tempfile
from pathlib import Path

import pytest

for name in ("ECOEPI_BATCH", "ECOEPI_FIGURES", "ECOEPI_OUT", "ECOEPI_PARAMS"):
    os.environ.pop(name, None)
os.environ["MPLBACKEND"] = "agg"
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", str(Path(tempfile.gettempdir(), "ecoepi-hypothesis")))


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session, exitstatus):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter.stats.get("skipped") and exitstatus == 0:
        reporter.write_line("\nA skipped test counts as a failure under --no-skips.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
