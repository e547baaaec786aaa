"""Running a task so that it ends in an outcome, whatever happens: here, or in a process that can be stopped."""

from __future__ import annotations

import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TypeAlias

from gcrn_cli.cli.progress import Progress
from gcrn_cli.cli.request import Request
from gcrn_cli.errors import Diagnostic, InputError, NoAnswerError, SelfCheckError
from gcrn_cli.ir.network import Network

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

REPORT_IT = "please report it, with the file and the command"


class Exit(IntEnum):
    ANSWERED = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    NO_ANSWER = 3


@dataclass(frozen=True)
class Outcome:
    output: str | bytes = ""
    code: Exit = Exit.ANSWERED
    errors: tuple[Diagnostic, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # to be written besides, by path
    summary: tuple[str, ...] = ()  # for a table of several files


@dataclass
class Job:
    """What a task works with. It calls `begin` with the name of each stage."""

    request: Request
    begin: Callable[[str], None]
    warnings: tuple[Diagnostic, ...] = ()

    def network(self, numeric: bool = False) -> Network:
        network = self.request.read()
        self.warnings = network.warnings
        return self.request.edited(network, numeric)


Task: TypeAlias = Callable[[Job], Outcome]


def failure(code: Exit, message: str, request: Request, help: str = "") -> Outcome:
    return Outcome(code=code, errors=(Diagnostic(message, request.file, help=help),))


def attempt(task: Task, request: Request, begin: Callable[[str], None]) -> Outcome:
    sys.set_int_max_str_digits(0)  # The readers have limits of their own.
    gc.set_threshold(200_000, 50, 100)  # Formulas are many small objects with no cycles among them.
    job = Job(request, begin)
    try:
        outcome = task(job)
    except InputError as error:
        outcome = Outcome(code=Exit.BAD_INPUT, errors=error.diagnostics)
    except NoAnswerError as error:
        outcome = failure(Exit.NO_ANSWER, str(error), request)
    except SelfCheckError as error:
        outcome = failure(Exit.NO_ANSWER, f"this is a bug in gcrn, so no answer is given: {error}", request, REPORT_IT)
    except (MemoryError, RecursionError, OverflowError):
        outcome = failure(Exit.NO_ANSWER, "the computation, or a number in it, grew too large", request)
    except Exception as error:
        if os.environ.get("GCRN_DEBUG"):
            raise
        outcome = failure(
            Exit.NO_ANSWER, f"this is a bug in gcrn: {error!r}", request, f"{REPORT_IT}; GCRN_DEBUG=1 shows where"
        )
    return replace(outcome, warnings=job.warnings)


def _work(task: Task, request: Request, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C, and ends this process.
    pipe.send(attempt(task, request, pipe.send))


@dataclass
class _Worker:
    index: int
    request: Request
    process: Any
    deadline: float
    stage: str = "read"

    def stop(self) -> None:
        self.process.kill()
        self.process.join()


def in_processes(task: Task, requests: Sequence[Request], count: int, progress: Progress) -> Iterator[Outcome]:
    """The outcomes in order. Each request has a process of its own, so one that hangs or dies costs no other."""
    from multiprocessing import get_context
    from multiprocessing.connection import wait

    context: Any = get_context("fork" if sys.platform == "linux" else "spawn")
    waiting, running = list(enumerate(requests))[::-1], dict[Any, _Worker]()
    done: dict[int, Outcome] = {}
    try:
        for wanted in range(len(requests)):
            while wanted not in done:
                while waiting and len(running) < count:
                    index, request = waiting.pop()
                    pipe, far_end = context.Pipe(duplex=False)
                    process = context.Process(target=_work, args=(task, request, far_end), daemon=True)
                    process.start()
                    far_end.close()
                    running[pipe] = _Worker(index, request, process, time.monotonic() + (request.timeout or 1e18))
                ready = wait(list(running), 0.05)
                for pipe, worker in list(running.items()):
                    if outcome := _news(worker, pipe if pipe in ready else None):
                        done[worker.index] = outcome
                        running.pop(pipe).stop()
                        pipe.close()
                    progress.stage = f"{wanted + len(done)} of {len(requests)} files" if requests[1:] else worker.stage
                progress.draw()
            progress.clear()
            yield done.pop(wanted)
    finally:
        for worker in running.values():
            worker.stop()


def _news(worker: _Worker, pipe: Connection | None) -> Outcome | None:
    """The worker's outcome, if it has ended or has run out of time."""
    request = worker.request
    try:
        while pipe and pipe.poll():
            if isinstance(message := pipe.recv(), Outcome):
                return message
            worker.stage = message
    except EOFError:
        return failure(
            Exit.NO_ANSWER, f"the process died in the {worker.stage} stage, perhaps for lack of memory", request
        )
    if time.monotonic() < worker.deadline:
        return None
    return failure(
        Exit.NO_ANSWER, f"the timeout of {request.timeout:g} s was reached in the {worker.stage} stage", request
    )
