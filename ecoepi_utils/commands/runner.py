"""Bring a project's figures up to date: run the stale notebooks side by side and publish what they make.

Each notebook has a record of its own in the work folder, so several runners may share a project.
"""

import json
import os
import signal
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecoepi_utils.commands.progress import Progress
from ecoepi_utils.commands.project import Notebook, Project, fingerprint
from ecoepi_utils.commands.publishing import digest, publish, write_whole
from ecoepi_utils.errors import EcoepiError

if TYPE_CHECKING:
    from ecoepi_utils.commands.execution import Stop


@dataclass(frozen=True)
class Build:
    """Where a project's results go."""

    project: Project
    figures: Path
    work: Path
    """Holds the executed notebooks and their records."""

    def executed(self, notebook: Notebook) -> Path:
        return self.work / f"{notebook.source.stem}.ipynb"

    def record(self, notebook: Notebook) -> Path:
        return self.work / "records" / f"{notebook.name}.json"


@dataclass
class Outcome:
    ran: list[Notebook] = field(default_factory=list)
    current: list[Notebook] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    """Why, by the notebook's name."""
    interrupted: bool = False


def _last_run(build: Build, notebook: Notebook) -> dict[str, Any]:
    try:
        record = json.loads(build.record(notebook).read_bytes())
        return {"inputs": record["inputs"], "notebook": record["notebook"], "files": dict(record["files"])}
    except (OSError, ValueError, KeyError, TypeError):
        return {"inputs": None, "notebook": None, "files": {}}


def _is_current(build: Build, notebook: Notebook) -> bool:
    last, folder = _last_run(build, notebook), build.figures / notebook.name
    return (
        last["inputs"] == fingerprint(notebook, build.figures)
        and last["notebook"] == digest(build.executed(notebook))
        and all(digest(folder / name) == value for name, value in last["files"].items())
    )


def _run(build: Build, notebook: Notebook, timeout: int, progress: Progress, stop: "Stop") -> None:
    from ecoepi_utils.commands.execution import execute_notebook

    label, began = notebook.source.stem, time.monotonic()
    # Taken first, so that an edit made during the run is not mistaken for one that the run saw.
    inputs = fingerprint(notebook, build.figures)
    progress.say(f"{label}: running")
    with tempfile.TemporaryDirectory(prefix="ecoepi-", ignore_cleanup_errors=True) as staging:
        try:
            executed = execute_notebook(
                notebook.source,
                build.executed(notebook),
                env={
                    "ECOEPI_OUT": staging,
                    "ECOEPI_FIGURES": str(build.figures.resolve()),
                    "ECOEPI_PARAMS": str((build.project.root / "params").resolve()),
                },
                timeout=timeout,
                on_cell=lambda number, total: progress.at(label, f"cell {number}/{total}"),
                stop=stop,
            )
        finally:
            progress.at(label, None)
        files: dict[str, str] = {}
        if notebook.numbered:
            before, attic = _last_run(build, notebook)["files"], build.work / "edited" / notebook.name
            files, saved = publish(Path(staging), build.figures / notebook.name, before, attic)
            for copy in saved:
                progress.say(f"{label}: replaced a file that had been edited; the edited one is now {copy}")
    record = {"inputs": inputs, "notebook": digest(build.executed(notebook)), "files": files}
    write_whole(build.record(notebook), json.dumps(record, indent=1).encode())
    for number, cell in enumerate(executed.cells, 1):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr" and output.text.strip():
                progress.say(f"{label}: cell {number} warns: {output.text.strip().splitlines()[0]}")
    count = sum(name.endswith(".png") for name in files)
    made = f", {count} figure{'s' * (count != 1)}" if count else ""
    progress.say(f"{label}: done in {time.monotonic() - began:.0f} s{made}")


@contextmanager
def _noting_signals(outcome: Outcome) -> Iterator[None]:
    """Turn Ctrl-C, `kill` and a closed terminal into a flag, so that none can cut publishing short."""
    names = ("SIGINT", "SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    previous = {
        number: signal.signal(number, lambda *_: setattr(outcome, "interrupted", True))
        for number in numbers
        if signal.getsignal(number) != signal.SIG_IGN  # as under nohup
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def update(
    build: Build,
    notebooks: Sequence[Notebook],
    *,
    jobs: int | None = None,
    timeout: int = 1800,
    force: bool = False,
) -> Outcome:
    """Run those of the notebooks that are stale, `jobs` at a time, each after those of them that it needs.

    One notebook's failure stops only the notebooks that need it.
    """
    if jobs is None:
        jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    outcome, progress = Outcome(), Progress()
    # Longest first, as far as a source's length can tell, so that no core is left with a long one at the end.
    waiting = sorted(notebooks, key=lambda notebook: -notebook.source.stat().st_size)
    running: dict[Future[None], Notebook] = {}
    stop: Stop | None = None
    with _noting_signals(outcome), ThreadPoolExecutor(jobs) as pool:
        try:
            while running or (waiting and not outcome.interrupted):
                unfinished = {notebook.name for notebook in (*waiting, *running.values())}
                for notebook in [each for each in waiting if unfinished.isdisjoint(each.needs)]:
                    if outcome.interrupted or len(running) == jobs:
                        break
                    waiting.remove(notebook)
                    if lacking := [name for name in notebook.needs if name in outcome.failed]:
                        reason = f"{notebook.source.name} was not run, as it needs {', '.join(lacking)}"
                        outcome.failed[notebook.name] = reason
                    elif not force and _is_current(build, notebook):
                        outcome.current.append(notebook)
                    else:
                        from ecoepi_utils.commands import execution

                        stop = stop or execution.Stop()
                        running[pool.submit(_run, build, notebook, timeout, progress, stop)] = notebook
                if outcome.interrupted and stop:
                    stop.request()
                for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    notebook = running.pop(future)
                    try:
                        future.result()
                        outcome.ran.append(notebook)
                    except (EcoepiError, OSError) as error:
                        outcome.failed[notebook.name] = str(error)
                        progress.say(
                            f"{notebook.source.stem}: {'stopped' if outcome.interrupted else 'FAILED'}"
                        )
                progress.tick()
        finally:
            if stop:
                stop.request()
    return outcome
