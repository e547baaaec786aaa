"""Calling z3, with the work that it counts charged to the budget. It is slow to import, so that is put off."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import prod
from threading import Event, Thread
from typing import Any, TypeAlias

from gcrn_cli.algebra.rational import Number
from gcrn_cli.budget import Budget

Z3: TypeAlias = Any  # a formula, a value, a context or a solver of z3's

RUNAWAY_SECONDS = 2.5  # of processor time; ten times the longest attempt that is known to have given an answer
POLL_SECONDS = 0.05


def is_satisfiable(solver: Z3, budget: Budget) -> bool | None:
    """None if the budget is spent first."""
    import z3

    if not budget.left:  # To z3, a limit of 0 is no limit.
        return None
    before = _work_done(solver)
    solver.set(rlimit=budget.left)
    status = solver.check()
    budget.spend(budget.left if status == z3.unknown else _work_done(solver) - before)
    return None if status == z3.unknown else bool(status == z3.sat)


@contextmanager
def stopped_if_runaway(solver: Z3) -> Iterator[None]:
    """Interrupt an attempt at a nonlinear problem that has run away.

    z3 counts an operation on algebraic numbers as one step however long they are, and they can grow without bound in
    a problem of a few unknowns. Only the processor's time shows that, and a busy machine does not change it.
    """
    finished, deadline = Event(), time.process_time() + RUNAWAY_SECONDS

    def watch() -> None:
        while not finished.wait(POLL_SECONDS):
            if time.process_time() > deadline:
                solver.interrupt()

    watcher = Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _work_done(solver: Z3) -> int:
    return int(dict(iter(solver.statistics())).get("rlimit count", 0))


def sum_of_products(terms: Iterable[tuple[Number, Sequence[Z3]]], context: Z3) -> Z3:
    """Each term is a coefficient and its factors."""
    import z3

    products = [prod(factors, start=z3.RealVal(str(coefficient), context)) for coefficient, factors in terms]
    return z3.Sum([z3.RealVal(0, context), *products])
