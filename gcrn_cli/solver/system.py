"""A system of equations, part of the way to being solved."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.expression import Expr, Symbol, as_one_factor, bundled, named, total
from gcrn_cli.algebra.linear import transposed
from gcrn_cli.algebra.traversal import Dependence, Substitution, powers_in, shared_size
from gcrn_cli.algebra.vector import Vector
from gcrn_cli.errors import NoValueError

Origin = TypeVar("Origin")
Step: TypeAlias = tuple[Symbol, Expr]
Fluxes: TypeAlias = dict[Vector, Expr]  # Each vector times its flux, summed, must be zero.

LENGTH_OF_AN_INEQUALITY = 30  # factors


class ImpossibleError(Exception):
    """A condition fails for all positive values."""


@contextmanager
def substituting() -> Iterator[None]:
    """Putting in values that every solution has. If that makes a divisor zero, or breaks a mark that something is
    positive, there is no solution."""
    try:
        yield
    except NoValueError:
        raise ImpossibleError from None


class Solution(NamedTuple):
    """The value of an unknown, with the conditions under which it is that."""

    unknown: Symbol
    value: Expr
    inequalities: tuple[Expr, ...] = ()  # each is positive exactly where the value exists and has the unknown's sign
    assumptions: tuple[Expr, ...] = ()  # each is taken not to be zero

    @property
    def doubts(self) -> int:
        """How far it is from holding without conditions."""
        return len(self.inequalities) + 4 * len(self.assumptions)

    def closed(self) -> Solution:
        """With a positive product that holds a sum made into one factor, which can be called by the unknown's name."""
        compound = len(self.value.factors) > 1 and any(atom.parts for atom, _ in self.value.factors)
        return self._replace(value=as_one_factor(self.value)) if compound and self.value.sign == 1 else self


@dataclass(frozen=True)
class System:
    """Unknowns, what has been solved for, and what must still hold.

    A solved value may use the unknowns, and symbols that were solved later. The rest use the unknowns alone.
    """

    unknowns: Mapping[Symbol, Expr]  # each with its meaning in the caller's own symbols
    solved: tuple[Step, ...] = ()
    conditions: tuple[Expr, ...] = ()  # positive, and each must be 1
    equations: tuple[Expr, ...] = ()  # each must be 0
    inequalities: tuple[Expr, ...] = ()  # each must be positive
    assumptions: tuple[Expr, ...] = ()  # each is taken not to be 0
    fluxes: Fluxes = field(default_factory=dict)  # further equations, for balancing

    @property
    def unsolved(self) -> int:
        return len(self.conditions) + len(self.equations)

    @property
    def explicit(self) -> bool:
        return not (self.unsolved or self.inequalities or self.assumptions)

    @property
    def zeros(self) -> tuple[Expr, ...]:
        """The conditions and the equations, as formulas that must be zero."""
        return *map(as_difference, self.conditions), *self.equations

    @property
    def flaws(self) -> tuple[int, ...]:
        """How far it is from explicit formulas. Less is better. An unknown under a root is worse than an assumption."""
        varies = Dependence(self.unknowns)
        roots = any(e.denominator > 1 and atom.parts and varies(atom) for atom, e in powers_in(self.equations))
        return self.unsolved, roots, len(self.assumptions), not self.explicit

    @property
    def length(self) -> int:
        """How much there is to read, with more weight on what is left to do."""
        length = shared_size(value for _, value in self.solved) + 3 * shared_size(self.equations)
        return length + 2 * shared_size(self.inequalities) + LENGTH_OF_AN_INEQUALITY * len(self.inequalities)

    @property
    def shortfall(self) -> tuple[int, ...]:
        return *self.flaws, self.length

    def with_solutions(self, solutions: Sequence[Solution], introduced: Iterable[Step] = ()) -> System:
        """The system with more unknowns solved, and with the conditions that this brings."""
        return replace(
            self,
            inequalities=(*self.inequalities, *(i for found in reversed(solutions) for i in found.inequalities)),
            assumptions=(*self.assumptions, *(a for found in solutions for a in found.assumptions)),
        ).after(((found.unknown, found.value) for found in solutions), introduced)

    def joined(self, parts: Sequence[System]) -> System:
        """The system with what its independent parts have come to, in place of its conditions and equations."""
        whole = replace(self, conditions=(), equations=()).after(step for part in parts for step in part.solved)
        return replace(
            whole,
            equations=tuple(equation for part in parts for equation in part.equations),
            inequalities=tuple(dict.fromkeys(i for system in (whole, *parts) for i in system.inequalities)),
            assumptions=tuple(dict.fromkeys(a for system in (whole, *parts) for a in system.assumptions)),
        )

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
        with substituting():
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
        """The unknowns, and more that stood as constants until now, all with their meanings."""
        put = Substitution(more)
        return {**{unknown: put(meaning) for unknown, meaning in self.unknowns.items()}, **more}

    def resolver(self) -> Substitution:
        """Writes any formula in the unknowns that are left."""
        return _resolver(self.solved, self.unknowns)


class Start(NamedTuple, Generic[Origin]):
    """One of several systems with the same solutions. Its length counts `weight` times when outcomes are compared."""

    system: System
    origin: Origin
    weight: int = 1

    @property
    def shortfall(self) -> tuple[int, ...]:
        return *self.system.flaws, self.weight * self.system.length


def independent_parts(system: System, held: Sequence[Collection[Symbol]]) -> Iterator[tuple[list[int], System]]:
    """The groups of equations that share no unknown, given the unknowns of each. Each group is the positions of its
    equations, and a system that has its unknowns alone."""
    position = {unknown: i for i, unknown in enumerate(system.unknowns)}
    holders = transposed(dict.fromkeys(unknowns, 1) for unknowns in held)
    for members in components(range(len(held)), holders.values()):
        own = sorted({unknown for i in members for unknown in held[i]}, key=position.__getitem__)
        yield list(members), System({unknown: system.unknowns[unknown] for unknown in own})


def merged(flows: Iterable[tuple[Vector, Expr]]) -> Fluxes:
    """The whole flux along each vector."""
    parallel: dict[Vector, list[Expr]] = {}
    for vector, flux in flows:
        parallel.setdefault(vector, []).append(flux)
    return {vector: flux for vector, fluxes in parallel.items() if vector and (flux := total(fluxes))}


def as_equation(zero: Expr) -> Expr:
    """The same equation without its denominators and positive factors."""
    factors = tuple((atom, 1) for atom, exponent in zero.factors if exponent > 0 and not atom.positive)
    return Expr(1, factors) if zero else zero


def as_difference(condition: Expr) -> Expr:
    """P - Q, for the condition P/Q = 1."""
    below = Expr(condition.coefficient.denominator, tuple((a, -e) for a, e in condition.factors if e < 0))
    return as_equation(condition * below - below)


def _resolver(steps: Sequence[Step], unknowns: Mapping[Symbol, Expr]) -> Substitution:
    resolve = Substitution()
    for unknown, value in reversed(steps):
        resolve.define(unknown, bundled(resolve(value), unknowns.__contains__))
    return resolve


def unconstrained(names: Iterable[str]) -> System:
    """The system in which these are positive unknowns, and nothing is asked of them yet."""
    return System({named(name): named(name).expr for name in names})


class Scratch:
    """Makes symbols for intermediate work. A control character keeps them apart from any name in a file."""

    def __init__(self) -> None:
        self._numbers = count()

    def __call__(self) -> Symbol:
        return named(f"\0{next(self._numbers)}")
