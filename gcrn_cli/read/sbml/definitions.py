"""Working out names that are defined in terms of each other, in chains of any length."""

from __future__ import annotations

from collections.abc import Callable

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.read.sbml.refusal import UnsupportedError

DEEPEST_CHAIN = 10  # of definitions that wait for each other on Python's stack


class _PostponedError(Exception):
    """A chain has grown too long for the stack. Its last name is to be worked out first, and the rest tried again."""

    def __init__(self, owner: Definitions, name: str) -> None:
        self.owner, self.name = owner, name


class Definitions:
    """Gives what `define` does for a name, and remembers it. `define` may ask for other names, but not in a circle."""

    def __init__(self, define: Callable[[str], Expr]) -> None:
        self._define = define
        self._known: dict[str, Expr] = {}
        self._open: list[str] = []  # on the stack
        self._waiting: dict[str, None] = {}  # for a name that was postponed

    def __call__(self, name: str) -> Expr:
        if name in self._known:
            return self._known[name]
        if name in self._open or name in self._waiting:
            raise UnsupportedError(f"uses {name}, which is defined in terms of itself")
        if len(self._open) >= DEEPEST_CHAIN:
            raise _PostponedError(self, self._open[-1])
        return self._work_out(name) if self._open else self._from_the_top(name)

    def _from_the_top(self, name: str) -> Expr:
        self._waiting = {name: None}
        try:
            while self._waiting:
                try:
                    self._work_out(next(reversed(self._waiting)))
                    self._waiting.popitem()
                except _PostponedError as postponed:
                    if postponed.owner is not self:
                        raise
                    self._waiting[postponed.name] = None
        finally:
            self._waiting = {}
        return self._known[name]

    def _work_out(self, name: str) -> Expr:
        self._open.append(name)
        try:
            self._known[name] = self._define(name)
        finally:
            self._open.pop()
        return self._known[name]
