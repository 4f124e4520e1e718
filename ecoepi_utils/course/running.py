"""nbgrader's execution step, made to outlast a cell that hangs, floods its output or ends the kernel."""

import contextlib
import copy
import os
import signal
import subprocess
import sys
from collections.abc import Container
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbgrader.preprocessors import Execute

from ecoepi_utils.course.repair import label
from ecoepi_utils.kernels import isolate, scratch_folder

# After this many cells have been cut out, the next one takes the rest of the notebook with it.
PATIENCE = 2
MAX_OUTPUT = 5_000_000
ENVIRONMENT = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
}


def _name(notebook: NotebookNode, index: int) -> str:
    return f"cell {label(notebook.cells[index]) or index + 1}"


def _first_crash(notebook: NotebookNode, cut: Container[int]) -> list[str]:
    """Name the first error in the student's own code. A failed test or an unanswered question is none."""
    crashes = [
        f"{_name(notebook, index)} raised {output.ename}"
        for index, cell in enumerate(notebook.cells)
        if index not in cut and not cell.metadata.get("nbgrader", {}).get("locked")
        for output in cell.get("outputs", [])
        if output.output_type == "error" and output.ename != "NotImplementedError"
    ]
    return crashes[:1]


class Outlast(Execute):
    """Run a notebook. If a cell stops the run, start again with an error in that cell's place.

    What happened is listed in the notebook's metadata, under `ecoepi.incidents`.
    """

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> tuple[NotebookNode, Any]:
        cut: dict[int, str] = {}
        incidents: list[str] = []
        while True:
            attempt = copy.deepcopy(nb)
            for index, reason in cut.items():
                attempt.cells[index].source = f"raise RuntimeError({reason!r})"
            try:
                self._run(attempt, resources)
                break
            except (CellTimeoutError, DeadKernelError) as error:
                if self._index in cut and len(incidents) > PATIENCE:
                    raise
                late = isinstance(error, CellTimeoutError)
                what = f"ran for more than {self.timeout} s" if late else "ended the kernel"
                incidents.append(f"{_name(nb, self._index)} {what}")
                if len(incidents) > PATIENCE:
                    incidents.append("the cells after that were not run")
                    rest = [n for n, cell in enumerate(nb.cells) if cell.cell_type == "code"]
                    cut |= {n: "Not run: too many cells hung or crashed." for n in rest if n > self._index}
                cut[self._index] = f"This cell {what}, so it was left out."
        for index in cut:
            attempt.cells[index].source = nb.cells[index].source
        attempt.metadata.setdefault("ecoepi", {})["incidents"] = incidents + _first_crash(attempt, cut)
        return attempt, resources

    def _run(self, notebook: NotebookNode, resources: Any) -> None:
        self.interrupt_on_timeout, self.shutdown_kernel, self.startup_timeout = False, "immediate", 300
        self.iopub_timeout, self.raise_on_iopub_timeout = self.timeout, True
        self.coalesce_streams = True
        self.km = self.kc = None
        self._index, self._size = 0, 0
        processes = []
        with scratch_folder() as scratch:

            class Kernel(AsyncKernelManager):
                async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
                    isolate(self, scratch)
                    env = {**os.environ, **ENVIRONMENT, "IPYTHONDIR": scratch}
                    env.pop("ECOEPI_OUT", None)
                    kwargs.update(env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
                    await super().start_kernel(**kwargs)
                    processes.append(getattr(self.provisioner, "process", None))

            self.kernel_manager_class = Kernel
            try:
                super().preprocess(notebook, resources)
            finally:
                for process in filter(None, processes):
                    with contextlib.suppress(OSError):
                        if sys.platform == "win32":
                            process.kill()
                        else:  # with whatever the notebook started
                            os.killpg(process.pid, signal.SIGKILL)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> tuple[NotebookNode, Any]:
        self._index, self._size = index, 0
        return super().preprocess_cell(cell, resources, index)

    def on_cell_executed(self, **kwargs: Any) -> None:
        # exit() replies first and ends the kernel a moment later, when the next cell would get the blame.
        if any(
            item.get("source") == "ask_exit" for item in kwargs["execute_reply"]["content"].get("payload", [])
        ):
            raise DeadKernelError("exit() was called")
        super().on_cell_executed(**kwargs)

    def output(self, outs: list[NotebookNode], msg: Any, display_id: Any, cell_index: int) -> Any:
        self._size += len(str(msg["content"])) + 1000
        if self._size > MAX_OUTPUT and msg["msg_type"] != "error":
            return None
        return super().output(outs, msg, display_id, cell_index)
