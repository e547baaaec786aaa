"""A line on a terminal that says what is being worked on, once that has taken over a second."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE = 1.0  # seconds
SPINNER = "|/-\\"
USUAL_COLUMNS = 80
TURNS_PER_SECOND = 5
REDRAW_SECONDS = 0.1


class Progress:
    def __init__(self) -> None:
        self.stage = "read"
        self._start = time.monotonic()
        self._wanted = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._shown = False

    def begin(self, stage: str) -> None:
        self.stage = stage

    def draw(self) -> None:
        elapsed = time.monotonic() - self._start
        if self._wanted and elapsed > PATIENCE:
            self._shown = True
            spinner = SPINNER[int(elapsed * TURNS_PER_SECOND) % len(SPINNER)]
            self._write(f"{spinner} {self.stage} ({elapsed:.0f} s)"[: self._columns() - 1])

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            self._write("")

    def _columns(self) -> int:
        """A line that wraps cannot be drawn over."""
        return os.get_terminal_size(sys.stderr.fileno()).columns or USUAL_COLUMNS

    def _write(self, text: str) -> None:
        sys.stderr.write(f"\r{text}\x1b[K")
        sys.stderr.flush()

    @contextmanager
    def in_background(self) -> Iterator[None]:
        """Keep drawing while this thread works."""
        if not self._wanted:
            yield
            return
        finished = threading.Event()

        def keep_drawing() -> None:
            while not finished.wait(REDRAW_SECONDS):
                self.draw()

        thread = threading.Thread(target=keep_drawing, daemon=True)
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()
            self.clear()
