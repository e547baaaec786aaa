"""Phrases on absent species, which the reports on faces and the report of `analyze` share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gcrn_cli.advice import option
from gcrn_cli.questions.boundary.restriction import Face
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render.document import Block, Code, Inline, Name, Phrase, listed

MOST_ABSENT_NAMED = 12
MOST_FLAGS = 6


def names_phrase(names: Iterable[str], most: int | None = None) -> list[Inline]:
    return listed([[Name(name)] for name in names], " and ", most)


def names_those_present(face: Face) -> bool:
    """Whether a face is better named by the species that it has."""
    return len(face.zero) > max(MOST_ABSENT_NAMED, len(face.present))


def without(face: Face) -> Phrase:
    if not face.present and face.zero[1:]:
        return [Cue.ALL_ZERO]
    if names_those_present(face):
        return [f"{Cue.WITH_ONLY} ", *names_phrase(face.present)]
    return [f"{Cue.WITHOUT} ", *names_phrase(face.zero)]


def set_to_zero(constants: Sequence[str]) -> Code:
    return Code(option("set", dict.fromkeys(constants[:MOST_FLAGS], 0)) + (" ..." if constants[MOST_FLAGS:] else ""))


def first_of(kind: type, blocks: Sequence[Block]) -> int:
    """The place of the first block of a kind, or else the end."""
    return next((index for index, block in enumerate(blocks) if isinstance(block, kind)), len(blocks))
