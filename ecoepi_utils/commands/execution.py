"""Run one notebook through papermill, in a kernel of this environment, to bytes that repeat."""

import asyncio
import contextlib
import logging
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from ecoepi_utils.commands.publishing import write_whole
from ecoepi_utils.errors import ComputationError, InputError
from ecoepi_utils.kernels import KERNELSPEC, isolate, scratch_folder

BATCH = {
    "ECOEPI_BATCH": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    # The order of sets and the dates inside PDFs would otherwise differ from run to run.
    "PYTHONHASHSEED": "0",
    "SOURCE_DATE_EPOCH": "0",
    # The matrices are tiny: BLAS threads only compete with the other notebooks.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
}

# Every failure is reported once, as a NotebookError.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class NotebookError(ComputationError):
    """A notebook that did not reach its end.

    `kept` is the partly run notebook. `ename` and `evalue` are the type and text of the exception that a
    cell raised, and empty if the notebook hung, died or was interrupted.
    """

    def __init__(self, message: str, kept: Path, ename: str = "", evalue: str = "") -> None:
        super().__init__(f"{message}\nThe partly run notebook is {kept}")
        self.kept, self.ename, self.evalue = kept, ename, evalue


class Stop:
    """Lets one thread end the notebooks that other threads are running."""

    def __init__(self) -> None:
        self.requested = False
        self.kernels: set[AsyncKernelManager] = set()

    def request(self) -> None:
        self.requested = True
        for manager in self.kernels.copy():
            _kill(manager)


def _kill(manager: AsyncKernelManager) -> None:
    """End a kernel with whatever it started. Works on one that is stuck in compiled code."""
    process = getattr(manager.provisioner, "process", None)
    if process is not None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)


def _close(loop: asyncio.AbstractEventLoop) -> None:
    """Cancel the listeners that a timeout leaves behind, which would complain when collected."""
    tasks = asyncio.all_tasks(loop)
    for task in tasks:
        task.cancel()
    if tasks:
        loop.run_until_complete(asyncio.gather(*tasks, return_exceptions=True))
    loop.close()


def read_notebook(source: Path) -> NotebookNode:
    """Return the notebook that a jupytext source describes, not yet run."""
    try:
        notebook = jupytext.reads(source.read_text(encoding="utf-8-sig"), fmt="py:percent")
    except Exception as error:  # jupytext passes on whatever its YAML and JSON readers raise
        raise InputError(f"{source} cannot be read as a notebook: {error}") from error
    return _tidy(notebook, {})


def write_notebook(notebook: NotebookNode, target: Path) -> None:
    write_whole(target, (nbformat.writes(notebook) + "\n").encode())


def _tidy(notebook: NotebookNode, places: Mapping[str, str]) -> NotebookNode:
    """Remove what depends on the run or the machine: timings, random ids, local paths, split streams."""
    notebook.metadata.pop("papermill", None)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.get("jupytext", {}).pop("text_representation", None)
    notebook.metadata["kernelspec"] = KERNELSPEC
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        for key in ("papermill", "execution", "lines_to_next_cell", "lines_to_end_of_cell_marker"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type != "code":
            continue
        outputs: list[NotebookNode] = []
        for output in cell.outputs:
            if output.output_type == "stream" and outputs and outputs[-1].get("name") == output.name:
                outputs[-1].text += output.text
            else:
                outputs.append(output)
        for output in outputs:
            if output.output_type == "stream":
                output.text = re.sub(r"\S*ipykernel_\d+[/\\]\d+\.py", "<cell>", output.text)
                for place, name in places.items():
                    output.text = output.text.replace(place, name)
            elif "text/plain" in output.get("data", {}):
                output.data["text/plain"] = re.sub(r" at 0x[0-9a-fA-F]+>", ">", output.data["text/plain"])
        cell.outputs = outputs
    return nbformat.from_dict(notebook)


def _locate(source: Path, notebook: NotebookNode, index: int) -> str:
    """Name a cell so that it can be found both in the notebook and in its source."""
    cell = notebook.cells[index].source.strip()
    first = cell.partition("\n")[0]
    text = source.read_text(encoding="utf-8-sig")
    found = [match.start() for match in re.finditer(f"^{re.escape(cell)}$", text, re.MULTILINE)]
    line = f"line {text.count(chr(10), 0, found[0]) + 1}: " if len(found) == 1 else ""
    return f"cell {index + 1} ({line}{first[:60]}{'...' if first[:60] != cell else ''})"


def execute_notebook(
    source: Path,
    target: Path,
    *,
    env: Mapping[str, str] | None = None,
    parameters: Mapping[str, Any] | None = None,
    timeout: int = 1800,
    on_cell: Callable[[int, int], None] | None = None,
    stop: Stop | None = None,
) -> NotebookNode:
    """Run the jupytext notebook `source` in its own folder, write it to `target` and return it.

    `env` is added to the kernel's environment, and `parameters` go to the cell tagged `parameters`.
    `timeout` is in seconds for each cell. `on_cell(number, total)` is called as each code cell starts.

    If a cell fails, hangs or is interrupted, `target` is left as it was, the partly run notebook goes beside
    it as `<name>.failed.ipynb`, and NotebookError is raised. No kernel outlives the call.
    """
    switch = stop or Stop()
    notebook = read_notebook(source)
    current: int | None = None
    managers: list[AsyncKernelManager] = []
    raised: dict[str, Any] = {}
    ended: list[BaseException] = []
    scratch = scratch_folder()
    log = Path(scratch.name, "kernel.log")
    # An empty IPYTHONDIR keeps the user's start-up files out of the results.
    variables = {**os.environ, **BATCH, "IPYTHONDIR": scratch.name, **(env or {})}

    class Kernel(AsyncKernelManager):
        async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
            isolate(self, scratch.name)
            managers.append(self)
            switch.kernels.add(self)
            with log.open("wb") as stream:
                kwargs.update(env=variables, cwd=str(source.parent), stdout=stream, stderr=stream)
                await super().start_kernel(**kwargs)
            if switch.requested:
                _kill(self)

    def started(**event: Any) -> None:
        nonlocal notebook
        notebook = event["notebook"]  # papermill runs a copy, and returns it only on success

    def next_cell(cell_index: int, **_: Any) -> None:
        nonlocal current
        current = cell_index
        if on_cell:
            on_cell(cell_index + 1, len(notebook.cells))

    def run() -> None:
        loop = asyncio.SelectorEventLoop()
        asyncio.set_event_loop(loop)
        try:
            papermill.execute_notebook(
                notebook,
                None,
                parameters=dict(parameters or {}),
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
                execution_timeout=timeout,
                iopub_timeout=60,
                kernel_manager_class=Kernel,
                on_notebook_start=started,
                on_cell_execute=next_cell,
                on_cell_error=lambda execute_reply, **_: raised.update(execute_reply["content"]),
            )
        except BaseException as error:
            ended.append(error)
        finally:
            with contextlib.suppress(Exception):
                _close(loop)
            finished.set()

    # In a thread, so that Ctrl-C finds this one waiting and not halfway through a message to the kernel.
    finished = threading.Event()
    with scratch:
        threading.Thread(target=run, daemon=True).start()
        while not finished.is_set():
            try:
                finished.wait(0.2)
            except KeyboardInterrupt:
                switch.request()
        for manager in managers:
            _kill(manager)
            switch.kernels.discard(manager)
        last_words = log.read_text(errors="replace").splitlines()[-10:] if log.exists() else []

    kept = target.with_suffix(".failed.ipynb")
    if not ended and not raised:
        places = {str(Path(__file__).parents[1]): "ecoepi_utils", sys.prefix: "<environment>"}
        notebook = _tidy(notebook, places)
        write_notebook(notebook, target)
        kept.unlink(missing_ok=True)
        return notebook

    # papermill adds notes of its own to a failed notebook, which would shift the cells' numbers.
    notebook.cells = [
        c for c in notebook.cells if "papermill-error-cell-tag" not in c.metadata.get("tags", [])
    ]
    where = "before its first cell" if current is None else f"in {_locate(source, notebook, current)}"
    if raised:
        what = f"failed {where}: {raised['ename']}: {raised['evalue']}"
    elif switch.requested:
        what = f"was interrupted {where}"
    elif isinstance(ended[0], CellTimeoutError):
        what = f"was stopped after {timeout} s {where}; a larger --timeout gives each cell longer"
    elif isinstance(ended[0], DeadKernelError):
        what = "\n".join(
            [f"lost its kernel {where}: it crashed, was killed or ran out of memory", *last_words]
        )
    else:
        what = "\n".join([f"could not be run {where}: {ended[0]!r}", *last_words])
    write_notebook(_tidy(notebook, {}), kept)
    raise NotebookError(f"{source.name} {what}", kept, raised.get("ename", ""), raised.get("evalue", ""))
