"""Running a task so that it ends in an outcome, whatever happens: here, or in a process that can be stopped."""

from __future__ import annotations

import math
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gcrn_cli.cli.job import Exit, Job, Outcome, Task
from gcrn_cli.cli.progress import Progress
from gcrn_cli.errors import Diagnostic, InputError, NoAnswerError, SelfCheckError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

REPORT_IT = "please report it, with the file and the command"
POLL_SECONDS = 0.05


def attempt(task: Task, job: Job, on_stage: Callable[[str], None]) -> Outcome:
    sys.set_int_max_str_digits(0)  # The readers have limits of their own.
    job = replace(job, on_stage=on_stage)
    try:
        outcome = task(job)
    except InputError as error:
        outcome = Outcome(code=Exit.BAD_INPUT, errors=error.diagnostics)
    except NoAnswerError as error:
        outcome = _no_answer(job, str(error))
    except SelfCheckError as error:
        outcome = _no_answer(job, f"this is a bug in gcrn, so no answer is given: {error}", REPORT_IT)
    except (MemoryError, RecursionError, OverflowError):
        outcome = _no_answer(job, "the computation, or a number in it, grew too large")
    except Exception as error:
        if os.environ.get("GCRN_DEBUG"):
            raise
        outcome = _no_answer(job, f"this is a bug in gcrn: {error!r}", f"{REPORT_IT}; GCRN_DEBUG=1 shows where")
    return replace(outcome, warnings=job.warnings)


def in_processes(task: Task, jobs: Sequence[Job], count: int, progress: Progress) -> Iterator[Outcome]:
    """The outcomes in order. Each job has a process of its own, so one that hangs or dies costs no other."""
    from multiprocessing.connection import wait

    running: dict[int, _Worker] = {}
    done: dict[int, Outcome] = {}
    started = 0
    try:
        for wanted in range(len(jobs)):
            while wanted not in done:
                while started < len(jobs) and len(running) < count:
                    running[started] = _Worker(task, jobs[started])
                    started += 1
                wait([worker.pipe for worker in running.values()], POLL_SECONDS)
                for index, worker in list(running.items()):
                    if outcome := worker.outcome():
                        done[index] = outcome
                        running.pop(index).stop()
                    progress.begin(f"{wanted + len(done)} of {len(jobs)} files" if len(jobs) > 1 else worker.stage)
                progress.draw()
            progress.clear()
            yield done.pop(wanted)
    finally:
        progress.clear()
        for worker in running.values():
            worker.stop()


class _Worker:
    """A process that sends the name of each stage down a pipe, and last its outcome."""

    def __init__(self, task: Task, job: Job) -> None:
        from multiprocessing import get_context

        context: Any = get_context("fork" if sys.platform == "linux" else "spawn")
        self.job, self.stage = job, "read"
        self.pipe, far_end = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(task, job, far_end), daemon=True)
        self._process.start()
        far_end.close()
        self._deadline = time.monotonic() + (job.timeout or math.inf)

    def outcome(self) -> Outcome | None:
        """None while it is still at work and has time left."""
        try:
            while self.pipe.poll():
                message = self.pipe.recv()
                if isinstance(message, Outcome):
                    return message
                self.stage = message
        except EOFError:
            return _no_answer(self.job, f"the process died in the {self.stage} stage, perhaps for lack of memory")
        if time.monotonic() < self._deadline:
            return None
        return _no_answer(self.job, f"the timeout of {self.job.timeout:g} s was reached in the {self.stage} stage")

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _work(task: Task, job: Job, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C, and ends this process.
    pipe.send(attempt(task, job, pipe.send))


def _no_answer(job: Job, message: str, help: str = "") -> Outcome:
    return Outcome(code=Exit.NO_ANSWER, errors=(Diagnostic(message, job.file, help=help),))
