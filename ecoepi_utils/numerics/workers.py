"""Spread the slices of an ensemble over the cores, or over an executor, and show progress."""

import multiprocessing
import os
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from types import ModuleType
from typing import Any

import numpy as np

from ecoepi_utils.errors import InputError
from ecoepi_utils.numerics.ensembles import Ensemble

Task = Callable[[np.ndarray, np.ndarray], Any]
Slice = tuple[int, int]

# Seconds of work that repay the start of new interpreters, and seconds before a progress bar shows.
WORTH_PROCESSES, QUIET = 3.0, 1.5
# Slices that wait in an executor's queue at most, which bounds the memory.
QUEUE = 256


class _Processes(ProcessPoolExecutor):
    """Fresh interpreters that do not run the user's script again, so it needs no `__main__` guard."""

    def submit(self, *arguments: Any, **options: Any) -> Future:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            return super().submit(*arguments, **options)
        finally:
            sys.modules["__main__"] = main


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def slices(runs: int, parts: int, least: int, most: int) -> list[Slice]:
    """Cut the runs into about `parts` slices of whole SIMD batches."""
    size = min(max(-(-runs // parts // 8) * 8, least), most)
    return [(low, min(low + size, runs)) for low in range(0, runs, size)]


def spread(
    task: Task, runs: Ensemble, cuts: list[Slice], backend: str, executor: Executor | None, progress: bool
) -> Iterator[tuple[int, int, Any]]:
    """Yield the bounds of each slice, in order, with the result of `task` on its starts and values."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError("`executor` must be a concurrent.futures.Executor, such as client.get_executor().")
    began, bar = time.monotonic(), None
    progress = progress and not os.environ.get("ECOEPI_BATCH")
    with ExitStack() as stack:
        results = _results(task, runs, cuts, backend, executor, stack)
        for (low, high), result in zip(cuts, results, strict=True):
            if bar is not None:
                bar.update(high - low)
            elif progress and high < len(runs) and time.monotonic() - began > QUIET:
                from tqdm.auto import tqdm

                bar = stack.enter_context(tqdm(total=len(runs), initial=high, unit=" runs", leave=False))
            yield low, high, result


def _results(
    task: Task, runs: Ensemble, cuts: list[Slice], backend: str, executor: Executor | None, stack: ExitStack
) -> Iterator[Any]:
    def own(pool: Executor) -> Executor:
        stack.push(lambda failure, *_: pool.shutdown(wait=failure is None, cancel_futures=True))
        return pool

    waiting: deque[tuple[Slice, Future | None]] = deque()
    stack.callback(lambda: [future.cancel() for _, future in waiting if future])
    queue, workers = QUEUE if executor else 4 * cores(), min(cores(), len(cuts))
    if executor is None and workers > 1:
        if backend == "heyoka":
            executor = own(ThreadPoolExecutor(workers))
        elif not multiprocessing.current_process().daemon:
            # SciPy holds the interpreter's lock, so it needs processes. The first slice shows if they pay.
            first = own(ThreadPoolExecutor(1)).submit(task, *runs.rows(*cuts[0]))
            waiting.append((cuts[0], first))
            cuts = cuts[1:]
            if not wait([first], WORTH_PROCESSES / len(cuts)).done:
                with suppress(OSError, NotImplementedError):
                    # Windows allows 61 processes in a pool.
                    executor = own(_Processes(min(workers, 61), multiprocessing.get_context("spawn")))

    def oldest() -> Any:
        cut, future = waiting.popleft()
        if future is not None:
            try:
                return future.result()
            except Exception as error:
                message = f"a worker failed ({type(error).__name__}: {error}); its runs are repeated here."
                warnings.warn(message, stacklevel=2)
        return task(*runs.rows(*cut))

    for cut in cuts:
        waiting.append((cut, _submit(executor, task, runs, cut) if executor else None))
        if len(waiting) > queue:
            yield oldest()
    while waiting:
        yield oldest()


def _submit(executor: Executor, task: Task, runs: Ensemble, cut: Slice) -> Future:
    try:
        return executor.submit(task, *runs.rows(*cut))
    except (RuntimeError, OSError) as error:
        refused: Future = Future()
        refused.set_exception(error)
        return refused
