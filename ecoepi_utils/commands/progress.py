"""Tell the user how the running notebooks are getting on."""

import shutil
import sys
import threading
import time

QUIET_SECONDS = 30


class Progress:
    """A status line that is redrawn on a terminal. In a log it is printed only after a long silence."""

    def __init__(self) -> None:
        self._running: dict[str, str] = {}
        self._lock = threading.Lock()
        self._terminal = sys.stdout.isatty()
        self._spoke = time.monotonic()

    def at(self, name: str, place: str | None) -> None:
        """Note where a notebook is, or with None that it has ended."""
        with self._lock:
            if place is None:
                self._running.pop(name, None)
            else:
                self._running[name] = place

    def say(self, line: str) -> None:
        with self._lock:
            self._write(line + "\n")

    def tick(self) -> None:
        with self._lock:
            status = ", ".join(f"{name} {place}" for name, place in self._running.items())
            if self._terminal:
                self._write(status[: shutil.get_terminal_size().columns - 1])
            elif status and time.monotonic() - self._spoke > QUIET_SECONDS:
                self._write(f"  ... {status}\n")

    def _write(self, text: str) -> None:
        if self._terminal:
            text = "\r" + " " * (shutil.get_terminal_size().columns - 1) + "\r" + text
        print(text, end="", flush=True)
        self._spoke = time.monotonic()
