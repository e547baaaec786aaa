"""The statements in a text: lines that were typed, or a report of gcrn's that was pasted back.

A report has its formulas in indented rows. The sentence before some rows says what they are.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gcrn_cli.errors import bad_input
from gcrn_cli.ir.network import Network
from gcrn_cli.questions.verify.statements import RELATION, Lexicon, Role, Statement
from gcrn_cli.read.decoding import split_lines
from gcrn_cli.read.syntax import QUOTED, split_comment

OPENING = re.compile(
    r"\S.*: \d+ species\b|(The )?([Pp]ositive|[Cc]omplex-balanced) equilibri|No positive equilibrium|\d+ equations? in "
    r"|With(out| only| every species) [^=]|(provided|such) that\b|with$|where( [^=]+=|$)"
    r"|The equilibria are |The other species are$|Steady rates$"
)
WORDS = re.compile(r"\b(and|any|are|for|has|invades?|is|of|only|that|the|to|where|with)\b")
FACT = re.compile(r"[A-Z][a-z]+( [a-z]+)*  +[^=<> ]")
FACE = re.compile(r"(?P<how>Without|With only|With every species at zero) ?(?P<names>.*)")
AT_REST = re.compile(r"comes to rest only with (?P<code>.*? = 0)")
TREND = re.compile(r"No positive equilibrium.*?: (?P<code>.*) only ever (?P<trend>rises|falls)")
INVADES = re.compile(r" invades? where (?P<code>.* > [01])\.")
IN_A_SENTENCE = re.compile(r"(?:^(?P<meanings>where)|provided that) (?P<code>.+?)\.?$")
SEPARATOR = re.compile(rf"{QUOTED}|(,? and |, )")
NO_CLAIMS_AFTER = re.compile(r"Reactions\b|Translated network|Vertices of |ODEs$")
EQUATIONS_FOLLOW = re.compile(r" the roots of \d+ equation")
ROWS_LEFT_OUT = re.compile(r"\broots? .* if$|more famil|such as$")
SHORTENED = "This is shortened."


@dataclass
class Section:
    """The statements on one family of equilibria."""

    zero: tuple[str, ...] = ()
    statements: list[Statement] = field(default_factory=list)
    has_invasion: bool = False  # whether it says who can invade, even if that is nobody
    always_invaded: bool = False
    has_fluxes: bool = False


@dataclass
class Contents:
    sections: list[Section]
    rising: Statement | None = None  # `total > 0` for a total that is said only ever to rise, or `total < 0`
    is_report: bool = False


class Line(NamedTuple):
    number: int
    text: str
    code: str  # without its comment

    @property
    def margin(self) -> int:
        return len(self.code) - len(self.code.lstrip())

    def joined(self, following: Line) -> Line:
        code = f"{self.code.rstrip()} {following.code.strip()}"
        return Line(self.number, code, code)


def contents_of(text: str, name: str, network: Network, lexicon: Lexicon) -> Contents:
    lines = [Line(number, line, split_comment(line)[0]) for number, line in enumerate(split_lines(text), 1)]
    if not any(OPENING.match(line.code.strip()) for line in lines):
        rows = _unwrapped([line for line in lines if line.code.strip()])
        return Contents([Section((), [Statement(row.code, row.text, row.number) for row in rows])])
    if SHORTENED in text:
        raise bad_input("this report is shortened, so formulas are missing", "print it with --full", name)
    reader = _ReportReader(network, lexicon)
    for sentence, rows in _paragraphs(lines, network):
        if NO_CLAIMS_AFTER.match(sentence.code):
            break
        reader.read(sentence, _unwrapped(rows))
    return reader.contents


def _has_relation(line: Line) -> bool:
    return any(found[1] for found in RELATION.finditer(line.code))


def _unwrapped(rows: Sequence[Line]) -> list[Line]:
    """A long formula goes on in lines that are indented further."""
    joined: list[Line] = []
    for row in rows:
        if joined and row.margin > joined[-1].margin and not (_has_relation(row) and _has_relation(joined[-1])):
            joined[-1] = joined[-1].joined(row)
        else:
            joined.append(row)
    return joined


def _paragraphs(lines: Sequence[Line], network: Network) -> Iterator[tuple[Line, list[Line]]]:
    """Each stretch of prose as one line, with the rows under it. A paste may have lost or gained indentation."""
    margin = min(line.margin for line in lines if OPENING.match(line.code.strip()))
    indented = any(line.margin > margin and _has_relation(line) for line in lines)
    sentence, rows, is_open = Line(0, "", ""), list[Line](), False
    for line in lines:
        code = line.code.strip()
        has_words = any(word not in network.names for word in WORDS.findall(code))
        is_prose = OPENING.match(code) or FACT.match(code) or has_words or not _has_relation(line) or code[-1] in ".,"
        is_prose = is_prose or sentence.code.endswith(",")
        opens = OPENING.match(code) and not sentence.code.endswith((" invade", " invades"))
        if code and line.margin <= margin and is_open and (is_prose or indented) and not opens:
            sentence = sentence.joined(line)
        elif code and line.margin <= margin and is_prose:
            yield sentence, rows
            sentence, rows = Line(line.number, code, code), []
        elif code:
            rows.append(line)
        is_open = bool(code) and not rows and not code.endswith((".", ":"))
    yield sentence, rows


class _ReportReader:
    def __init__(self, network: Network, lexicon: Lexicon) -> None:
        self._species, self._lexicon = network.species, lexicon
        self.contents = Contents([Section()], is_report=True)
        self._awaits_equations = False

    def read(self, sentence: Line, rows: Sequence[Line]) -> None:
        text = sentence.code
        if FACT.match(text) or ROWS_LEFT_OUT.search(text):
            return
        self._read_heading(sentence)
        section = self.contents.sections[-1]
        section.statements += _inside(sentence)
        section.has_invasion |= bool(re.search(r" invades?\b", text))
        section.always_invaded |= " always invade" in text
        section.has_fluxes |= text == "Steady rates"
        self._awaits_equations |= bool(EQUATIONS_FOLLOW.search(text))
        role = self._role_of_rows(text)
        section.statements += [Statement(r.code, r.text, r.number, role) for r in rows if "->" not in r.code]
        self._awaits_equations &= not rows

    def _role_of_rows(self, sentence: str) -> Role:
        if self._awaits_equations:
            return Role.EQUATION
        if re.search(" invades? where$", sentence):
            return Role.INVASION
        return Role.MEANING if sentence == "where" else Role.CLAIM

    def _read_heading(self, sentence: Line) -> None:
        if found := TREND.match(sentence.code):
            code = f"{_masked(sentence, *found.span('code')).code} {'>' if found['trend'] == 'rises' else '<'} 0"
            self.contents.rising = Statement(code, sentence.text, sentence.number)
        if found := AT_REST.search(sentence.code):
            self.contents.sections.append(Section((), [_masked(sentence, *found.span("code"))]))
        elif found := FACE.match(sentence.code):
            named = () if "every" in found["how"] else self._lexicon.listed_names(found["names"])
            zero = tuple(name for name in self._species if (name in named) == (found["how"] == "Without"))
            self.contents.sections.append(Section(zero))


def _inside(sentence: Line) -> Iterator[Statement]:
    """The statements that stand in a sentence."""
    if found := INVADES.search(sentence.code):
        yield _masked(sentence, *found.span("code"), Role.INVASION)
    elif found := IN_A_SENTENCE.search(sentence.code):
        start, end = found.span("code")
        gaps = [edge for gap in SEPARATOR.finditer(sentence.code, start, end) if gap[1] for edge in gap.span()]
        edges = [start, *gaps, end]
        for stretch in zip(edges[::2], edges[1::2], strict=True):
            yield _masked(sentence, *stretch, Role.MEANING if found["meanings"] else Role.CLAIM)


def _masked(sentence: Line, start: int, end: int, role: Role = Role.CLAIM) -> Statement:
    return Statement(" " * start + sentence.code[start:end], sentence.text, sentence.number, role)
