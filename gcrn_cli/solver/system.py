"""The equilibrium conditions, part of the way to being solved."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeAlias

from gcrn_cli.algebra.expression import Expr, Symbol, bundled, named
from gcrn_cli.algebra.traversal import Substitution

Step: TypeAlias = tuple[Symbol, Expr]


class ImpossibleError(Exception):
    """A condition fails for all positive values."""


@dataclass(frozen=True)
class System:
    """Positive unknowns, what has been solved for, and what must still hold.

    A solved value may use the unknowns, and symbols that were solved later. The rest use the unknowns alone.
    """

    unknowns: Mapping[Symbol, Expr]  # each with its meaning in species and constants
    solved: tuple[Step, ...] = ()
    conditions: tuple[Expr, ...] = ()  # positive, and each must be 1
    equations: tuple[Expr, ...] = ()  # each must be 0
    inequalities: tuple[Expr, ...] = ()  # each must be positive
    assumptions: tuple[Expr, ...] = ()  # each is taken not to be 0

    @property
    def unsolved(self) -> int:
        return len(self.conditions) + len(self.equations)

    @property
    def explicit(self) -> bool:
        return not (self.unsolved or self.inequalities or self.assumptions)

    def after(self, steps: Iterable[Step], introduced: Iterable[Step] = ()) -> System:
        """The system with more unknowns solved. `introduced` are new unknowns, each in terms of those before it."""
        taken, unknowns = tuple(steps), dict(self.unknowns)
        for unknown, value in introduced:
            unknowns[unknown] = Substitution(unknowns)(value)
        for unknown, _ in taken:
            del unknowns[unknown]
        system = replace(self, unknowns=unknowns, solved=(*self.solved, *taken))
        if self.explicit:
            return system
        return system.rewritten(_resolver(taken, unknowns))

    def rewritten(self, rewrite: Substitution) -> System:
        """The system with a substitution made in what must still hold."""
        return replace(
            self,
            conditions=tuple(map(rewrite, self.conditions)),
            equations=tuple(as_equation(rewrite(equation)) for equation in self.equations),
            inequalities=tuple(map(rewrite, self.inequalities)),
            assumptions=tuple(map(rewrite, self.assumptions)),
        )

    def meanings_with(self, more: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        """The unknowns, and more that stood as constants until now, all with their meanings in species."""
        put = Substitution(more)
        return {**{unknown: put(meaning) for unknown, meaning in self.unknowns.items()}, **more}

    def resolver(self) -> Substitution:
        """Writes any formula in the unknowns that are left."""
        return _resolver(self.solved, self.unknowns)


def as_equation(zero: Expr) -> Expr:
    """The same equation without its denominators and positive factors."""
    factors = tuple((atom, 1) for atom, exponent in zero.factors if exponent > 0 and not atom.positive)
    return Expr(1, factors) if zero else zero


def as_difference(condition: Expr) -> Expr:
    """P - Q, for the condition P/Q = 1."""
    below = Expr(condition.coefficient.denominator, tuple((a, -e) for a, e in condition.factors if e < 0))
    return as_equation(condition * below - below)


def _resolver(steps: tuple[Step, ...], unknowns: Mapping[Symbol, Expr]) -> Substitution:
    resolve = Substitution()
    for unknown, value in reversed(steps):
        resolve.define(unknown, bundled(resolve(value), unknowns.__contains__))
    return resolve


def in_species(species: Iterable[str]) -> System:
    """The system in which each species is an unknown, and nothing is asked of them yet."""
    return System({named(name): named(name).expr for name in species})


class Scratch:
    """Makes symbols for intermediate work. A control character keeps them apart from any name in a file."""

    def __init__(self) -> None:
        self._numbers = count()

    def __call__(self) -> Symbol:
        return named(f"\0{next(self._numbers)}")
