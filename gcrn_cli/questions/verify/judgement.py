"""What is found of supplied formulas, and how it is known."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from gcrn_cli.ir.evidence import Evidence, proved, tested, weakest

Item = TypeVar("Item")


@dataclass(frozen=True)
class Judgement:
    """The formulas pass if `unbalanced` and `faults` are empty. `evidence` is for that, or for their failure."""

    evidence: Evidence
    parameters: tuple[str, ...] = ()
    unbalanced: tuple[str, ...] = ()  # species whose equations fail
    faults: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    faces: tuple[tuple[str, ...], ...] = ()  # for each state that is not positive, the species that are 0

    @property
    def passed(self) -> bool:
        return not self.unbalanced and not self.faults

    def with_remarks(self, remarks: Iterable[str]) -> Judgement:
        return replace(self, remarks=(*self.remarks, *remarks))


def counterexample(by_newton: bool) -> Evidence:
    """One point refutes a claim. One from Newton's method is very close to a true one, but is not enclosed."""
    if by_newton:
        return tested("a counterexample that Newton's method located", points=1)
    return proved("a counterexample, in ball arithmetic")


def together(judgements: Sequence[Judgement]) -> Judgement:
    """One judgement on several families. If some fail, it is about those."""
    chosen = [judgement for judgement in judgements if not judgement.passed] or judgements
    return Judgement(
        weakest(*(judgement.evidence for judgement in chosen)),
        _merged(judgement.parameters for judgement in chosen),
        _merged(judgement.unbalanced for judgement in chosen),
        _merged(judgement.faults for judgement in chosen),
        _merged(judgement.remarks for judgement in chosen),
        _merged(judgement.faces for judgement in chosen),
    )


def _merged(groups: Iterable[Iterable[Item]]) -> tuple[Item, ...]:
    return tuple(dict.fromkeys(item for group in groups for item in group))
