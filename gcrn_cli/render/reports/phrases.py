"""Names, values, inequalities and faces as they stand in a report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import ZERO, Expr
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Code, Inline, Name, Phrase, Relation, Sign, listed

if TYPE_CHECKING:
    from gcrn_cli.questions.boundary.restriction import Face

MOST_NAMED = 12
MOST_FLAGS = 6


def names_listed(names: Iterable[str], last: str = " and ", most: int | None = MOST_NAMED) -> list[Inline]:
    return listed([[Name(name)] for name in names], last, most)


def stated(name: str, value: Expr) -> Phrase:
    return doc.equal(name, value).in_a_sentence


def inequality(positive: Expr, definitions: Sequence[tuple[str, Expr]] = ()) -> Relation:
    """P > Q, for P - Q, unless that has a name."""
    notation = Notation(definitions=definitions)
    terms = notation.shown_terms(positive)
    added = [term for term in terms if not notation.is_subtracted(term)]
    subtracted = [-term for term in terms[len(added) :]]
    if len(terms) == 1 or not added:
        return Relation([positive], Sign.GREATER, [ZERO])
    return Relation([doc.OrderedSum(added)], Sign.GREATER, [doc.OrderedSum(subtracted)])


def names_those_present(face: Face) -> bool:
    """Whether a face is better named by the species that it has."""
    return len(face.zero) > max(MOST_NAMED, len(face.present))


def without(face: Face) -> Phrase:
    if not face.present and face.zero[1:]:
        return [Cue.ALL_ZERO]
    if names_those_present(face):
        return [f"{Cue.WITH_ONLY} ", *names_listed(face.present, most=None)]
    return [f"{Cue.WITHOUT} ", *names_listed(face.zero, most=None)]


def set_to_zero(constants: Sequence[str]) -> Code:
    return Code(option("set", dict.fromkeys(constants[:MOST_FLAGS], 0)) + (" ..." if constants[MOST_FLAGS:] else ""))


def first_of(kind: type, blocks: Sequence[Block]) -> int:
    """The place of the first block of a kind, or else the end."""
    return next((index for index, block in enumerate(blocks) if isinstance(block, kind)), len(blocks))
