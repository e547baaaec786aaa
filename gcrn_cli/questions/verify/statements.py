"""One statement of supplied formulas, such as `X = k1/k2` or `k1 > k2`, as it is typed or as gcrn prints it.

So a space may stand for a product, and an exponent may be raised: `k1 X² / (K + X)`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from itertools import takewhile

from gcrn_cli.errors import Diagnostic, InputError, Span
from gcrn_cli.read.formulas import Formula
from gcrn_cli.read.source import LineError
from gcrn_cli.read.syntax import QUOTED, parse_formula

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
LOWERED = str.maketrans(RAISED, "0123456789-")
LETTER = rf"(?:(?![{RAISED}])[\w'′’])"
RELATION = re.compile(rf"{QUOTED}|(!=|≠|[<>]=|[≤≥]|==?|[<>])")
FUNCTIONS = ("sqrt", "exp", "log", "ln")


class Role(Enum):
    CLAIM = auto()  # a formula or a condition
    EQUATION = auto()  # a condition, even where one side is just a name
    MEANING = auto()  # what a parameter stands for
    INVASION = auto()  # an invasion number, as `number > 1`


@dataclass(frozen=True)
class Statement:
    """A line of a file. `code` is the part of `excerpt` that is read, with spaces in place of the rest."""

    file: str
    number: int
    excerpt: str
    code: str
    role: Role = Role.CLAIM

    @property
    def margin(self) -> int:
        return len(self.code) - len(self.code.lstrip())

    def joined(self, following: Statement) -> Statement:
        code = f"{self.code.rstrip()} {following.code.strip()}"
        return replace(self, excerpt=code, code=code)

    def mistake(self, message: str, start: int, end: int, fix: str) -> InputError:
        return InputError(Diagnostic(message, self.file, Span(self.number, start + 1, end + 1), self.excerpt, fix))


class Lexicon:
    """Splits text into names, numbers and signs. It knows the model's names, since one may end in a star."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = names
        odd = sorted((name for name in names if re.search(f"[*{RAISED}]", name)), key=len, reverse=True)
        known = "|".join(map(re.escape, odd)) or "(?!)"
        self._token = re.compile(
            rf"(?P<quoted>{QUOTED})|(?P<odd>(?:{known})(?!{LETTER}|[(*\"]))|(?P<raised>[{RAISED}]+)"
            rf"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?)|(?P<name>{LETTER}+(?:[:.]{LETTER}+)*)|\*\*|\S"
        )

    def listed_names(self, text: str) -> list[str]:
        """The names of the list that a text starts with.

        >>> Lexicon(["A", "B", "C"]).listed_names("A and B, for any C")
        ['A', 'B']
        """
        words = [token[0][1:-1] if token.lastgroup == "quoted" else token[0] for token in self._token.finditer(text)]
        listed = zip([",", *words[1::2]], words[::2], strict=False)
        return [name for _, name in takewhile(lambda pair: pair[0] in (",", "and") and pair[1] in self._names, listed)]

    def side(self, statement: Statement, start: int, end: int) -> StatedSide:
        """A stretch of a statement in the syntax of `.rxn` files, with the offset that each character came from."""
        text, offsets = "", []
        tokens = list(self._token.finditer(statement.code, start, end))
        divided = [False]  # at each depth of brackets, whether the present term has a bar
        for index, token in enumerate(tokens):
            piece = {"odd": f'"{token[0]}"', "raised": f"^({token[0].translate(LOWERED)})"}.get(
                token.lastgroup or "", token[0]
            )
            if index and self._is_product(*tokens[index - 1 : index + 2]):
                if divided[-1] and not all(t.lastgroup == "number" for t in tokens[max(index - 3, 0) : index : 2]):
                    problem = "this factor could be above the bar or below it"
                    raise statement.mistake(problem, *token.span(), "add brackets, as in a/(b*c), or a *")
                piece = f"*{piece}"
            _track_bars(divided, token[0])
            text += f"{piece} "
            offsets += [token.start()] * len(piece) + [token.end()]
        return StatedSide(statement, text, [*offsets, end])

    def _is_product(self, before: re.Match[str], token: re.Match[str], after: re.Match[str] | None = None) -> bool:
        ends = before.lastgroup is not None or before[0] == ")"
        starts = token.lastgroup not in (None, "raised") or token[0] == "("
        is_call = token[0] == "(" and before[0] in FUNCTIONS and before[0] not in self._names
        two_numbers = before.lastgroup == token.lastgroup == "number" and not (after and after[0] == "^")
        return ends and starts and before.end() < token.start() and not is_call and not two_numbers


def _track_bars(divided: list[bool], token: str) -> None:
    if token == "(":
        divided.append(False)
    elif token == ")" and divided[1:]:
        divided.pop()
    elif token in ("/", "+", "-", "−", "*"):
        divided[-1] = token == "/"


@dataclass(frozen=True)
class StatedSide:
    """The formula on one side of a relation. Its tree has offsets of its own, which `placed` turns into the line's."""

    statement: Statement
    text: str
    offsets: list[int]

    @cached_property
    def tree(self) -> Formula:
        with self.placed():
            return parse_formula(self.text)

    @property
    def extent(self) -> tuple[int, int]:
        return self.offsets[0], self.offsets[-1]

    @contextmanager
    def placed(self) -> Iterator[None]:
        try:
            yield
        except LineError as error:
            start, end = (self.offsets[min(offset, len(self.offsets) - 1)] for offset in (error.start, error.end))
            fix = error.help or "a product needs a * or a space, as in k1*k2"
            raise self.statement.mistake(error.message, start, max(end, start + 1), fix) from None


@dataclass(frozen=True)
class StatedRelation:
    left: StatedSide
    sign: str  # =, ==, < or >
    right: StatedSide


def relations_of(statement: Statement, lexicon: Lexicon) -> list[StatedRelation]:
    """One, or several for a chain such as `E = I = 0` or `0 < C < At`. Raises `InputError` with the place."""
    code = statement.code
    signs = [found for found in RELATION.finditer(code) if found[1]]
    if not signs:
        fix = "write X = k1/k2, or k1 > k2"
        raise statement.mistake("expected a formula or a condition", statement.margin, len(code.rstrip()), fix)
    if loose := next((sign for sign in signs if sign[1] not in ("=", "==", "<", ">", "!=", "≠")), None):
        raise statement.mistake("a condition must be strict", *loose.span(), "write < or >")
    edges = [0, *(edge for sign in signs for edge in sign.span()), len(code.rstrip())]
    sides = [lexicon.side(statement, *stretch) for stretch in zip(edges[::2], edges[1::2], strict=True)]
    for side in sides:
        _ = side.tree
    if all(sign[1] == "=" for sign in signs):
        return [StatedRelation(side, "=", sides[-1]) for side in sides[:-1]]
    # That something is not zero holds at almost every point, so it is no condition on random ones.
    return [
        StatedRelation(sides[i], sign[1], sides[i + 1]) for i, sign in enumerate(signs) if sign[1] not in ("!=", "≠")
    ]
