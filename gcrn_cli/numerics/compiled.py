"""Formulas compiled to NumPy arrays, to be evaluated in floating point at many points.

Each number is held as its sign and the logarithm of its size, so that 1e330 D^70 neither overflows nor underflows.
Atoms of one kind and one depth are evaluated together, which takes a few array operations however many there are.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import log
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gcrn_cli.algebra.expression import Atom, Call, Expr, Power, Radicand, Symbol
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import walk

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

LOG_OF_ZERO = -20_000.0  # finite, so that x^n / x has its limit at x = 0
SLOT_OF_ONE = 0
LEAST_BATCH = 64  # points


class Logs(NamedTuple):
    """Numbers along the last axis. Any earlier axis runs over points, which may share one row of signs."""

    logs: Array
    signs: Array

    @staticmethod
    def of(values: Array) -> Logs:
        with np.errstate(divide="ignore"):
            return Logs(np.maximum(np.log(np.abs(values)), LOG_OF_ZERO), np.where(values < 0, -1.0, 1.0))

    @staticmethod
    def of_exact(values: Iterable[Number | float]) -> Logs:
        """From numbers that may be beyond the range of floating point."""
        ratios = [value.as_integer_ratio() for value in values]
        logs = [log(abs(above)) - log(below) if above else LOG_OF_ZERO for above, below in ratios]
        return Logs(np.array(logs, dtype=float), np.array([-1.0 if above < 0 else 1.0 for above, _ in ratios]))

    @property
    def values(self) -> Array:
        with np.errstate(over="ignore"):
            return self.signs * np.exp(self.logs)

    def take(self, positions: Indices | slice) -> Logs:
        return Logs(self.logs[..., positions], self.signs[..., positions])

    def joined(self, other: Logs) -> Logs:
        """These numbers, and then others, which may be common to all the points."""
        return Logs(*map(joined, self, other))

    def times(self, other: Logs) -> Logs:
        return Logs(self.logs + other.logs, self.signs * other.signs)


class Groups:
    """Consecutive runs along the last axis, of given lengths. None is empty."""

    def __init__(self, lengths: Sequence[int] | Indices) -> None:
        self.starts = (np.cumsum(lengths) - lengths).astype(np.intp)
        self.owner = np.repeat(np.arange(len(lengths)), np.asarray(lengths, dtype=np.intp))

    def reduce(self, operation: np.ufunc, values: Array) -> Array:
        if values.ndim == 1 or len(values) < LEAST_BATCH or len(self._rounds) > len(self.starts):
            return np.asarray(operation.reduceat(values, self.starts, axis=-1))
        reduced = values[..., self.starts]
        for groups, positions in self._rounds:
            reduced[..., groups] = operation(reduced[..., groups], values[..., positions])
        return reduced

    @cached_property
    def _rounds(self) -> list[tuple[Indices, Indices]]:
        """The second entries of all the runs that have one, then the third, and so on. For a batch this is quicker."""
        lengths = np.bincount(self.owner)
        longer = (np.flatnonzero(lengths > place) for place in range(1, lengths.max(initial=0)))
        return [(groups, self.starts[groups] + place) for place, groups in enumerate(longer, 1)]

    def sums(self, terms: Logs) -> Logs:
        largest = self.reduce(np.maximum, terms.logs)
        relative = Logs.of(self.reduce(np.add, terms.signs * np.exp(terms.logs - largest[..., self.owner])))
        return Logs(largest + relative.logs, relative.signs)


class Products:
    """Some formulas, each as a number times powers of the atoms in `slots`."""

    def __init__(self, exprs: Sequence[Expr], slots: Mapping[Atom, int]) -> None:
        factors = [[(slots[atom], exponent) for atom, exponent in e.factors] or [(SLOT_OF_ONE, 1)] for e in exprs]
        self._coefficients = Logs.of_exact(expr.coefficient for expr in exprs)
        self._groups = Groups([len(own) for own in factors])
        self._slots = np.array([slot for own in factors for slot, _ in own], dtype=np.intp)
        self._exponents = np.array([exponent for own in factors for _, exponent in own], dtype=float)

    def __call__(self, atoms: Logs) -> Logs:
        bases = atoms.take(self._slots)
        logs = self._coefficients.logs + self._groups.reduce(np.add, bases.logs * self._exponents)
        if (bases.signs == 1).all():
            return Logs(logs, self._coefficients.signs)
        return Logs(logs, self._coefficients.signs * self._groups.reduce(np.multiply, bases.signs**self._exponents))


class Layer:
    """Atoms of one kind whose parts are known."""

    def __init__(self, atoms: Sequence[Atom], slots: Mapping[Atom, int]) -> None:
        self.slots = np.array([slots[atom] for atom in atoms])
        self._kind = _kind(atoms[0])
        self._parts = Products([part for atom in atoms for part in _parts(atom)], slots)
        self._groups = Groups([len(_parts(atom)) for atom in atoms])

    def __call__(self, known: Logs) -> Logs:
        parts = self._parts(known)
        if self._kind == "sum":
            return self._groups.sums(parts)
        if self._kind == "exp":
            return Logs(parts.values, np.ones_like(parts.logs))
        logarithms = np.where(parts.signs > 0, parts.logs, np.nan)
        if self._kind == "log":
            return Logs.of(logarithms)
        logs = logarithms[..., 0::2] * parts.take(slice(1, None, 2)).values
        return Logs(logs, np.ones_like(logs))


class Compiled:
    """Gives the values of formulas from those of all their symbols. A formula that has no value gives NaN.

    >>> from gcrn_cli.algebra.expression import named, symbol
    >>> S, K = symbol("S"), symbol("K")
    >>> Compiled([S / (K + S), K - S], [named("S"), named("K")])(Logs.of(np.array([3.0, 1.0]))).values
    array([ 0.75, -2.  ])
    """

    def __init__(self, exprs: Sequence[Expr], inputs: Sequence[Symbol]) -> None:
        slots: dict[Atom, int] = {name: slot for slot, name in enumerate(inputs, SLOT_OF_ONE + 1)}
        depths = dict.fromkeys(slots, 0)
        layers: dict[tuple[int, str], list[Atom]] = {}
        for atom in walk(exprs, slots):
            slots[atom] = len(slots) + 1
            depths[atom] = 1 + max((depths[inner] for part in atom.parts for inner, _ in part.factors), default=0)
            layers.setdefault((depths[atom], _kind(atom)), []).append(atom)
        self._inputs, self._size = slice(1, 1 + len(inputs)), 1 + len(slots)
        self._layers = [Layer(layers[key], slots) for key in sorted(layers)]
        self._results = Products(exprs, slots)

    def __call__(self, inputs: Logs) -> Logs:
        shape = (*inputs.logs.shape[:-1], self._size)
        known = Logs(np.zeros(shape, order="F"), np.ones(shape, order="F"))
        known.logs[..., self._inputs], known.signs[..., self._inputs] = inputs
        with np.errstate(all="ignore"):
            for layer in self._layers:
                known.logs[..., layer.slots], known.signs[..., layer.slots] = layer(known)
            return self._results(known)


def joined(first: Array, second: Array) -> Array:
    count = first.shape[-1]
    both = np.empty((*first.shape[:-1], count + second.shape[-1]), order="F")
    both[..., :count], both[..., count:] = first, second
    return both


def _kind(atom: Atom) -> str:
    """An atom that only marks its one part is a sum of one term."""
    if isinstance(atom, Symbol):
        raise KeyError(atom.name)
    if isinstance(atom, Call):
        return atom.function
    return "power" if isinstance(atom, Power) else "sum"


def _parts(atom: Atom) -> tuple[Expr, ...]:
    return (Expr(atom.value),) if isinstance(atom, Radicand) else atom.parts
