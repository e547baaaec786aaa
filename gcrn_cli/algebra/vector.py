"""Vectors of rational numbers whose entries have names."""

from __future__ import annotations

from collections.abc import Container, ItemsView, Iterable, Iterator, Mapping
from typing import Self

from gcrn_cli.algebra.rational import Number, add_multiple


class Vector(Mapping[str, Number]):
    """An immutable sparse vector. It remembers the order of its terms, and equality ignores it.

    >>> Vector([("A", 1), ("B", 1), ("A", 1)]) == Vector({"B": 1, "A": 2})
    True
    """

    __slots__ = ("_hash", "_terms")

    def __init__(self, terms: Mapping[str, Number] | Iterable[tuple[str, Number]] = ()) -> None:
        self._terms: dict[str, Number] = {}
        self._hash: int | None = None
        add_multiple(self._terms, terms.items() if hasattr(terms, "items") else terms)

    def __getitem__(self, name: str) -> Number:
        return self._terms[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def items(self) -> ItemsView[str, Number]:
        return self._terms.items()

    def __eq__(self, other: object) -> bool:
        return self._terms == (other._terms if type(other) is type(self) else other)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self._terms.items()))
        return self._hash

    def plus(self, other: Vector, times: Number = 1) -> Self:
        result = type(self)()
        result._terms = dict(self._terms)
        add_multiple(result._terms, other._terms.items(), times)
        return result

    def without(self, names: Container[str]) -> Self:
        return type(self)(term for term in self._terms.items() if term[0] not in names)

    def __add__(self, other: Vector) -> Self:
        return self.plus(other) if other._terms else self

    def __sub__(self, other: Vector) -> Self:
        return self.plus(other, -1)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._terms})"
