"""The statements in a text: lines that were typed, or a report of gcrn's that was pasted back.

A report is paragraphs of prose, with rows of formulas under them. The two are told apart by their form. Of the prose,
only the cues are read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile

from gcrn_cli.errors import bad_input
from gcrn_cli.ir.network import Network
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.questions.verify.statements import RELATION, Lexicon, Role, Statement
from gcrn_cli.read.decoding import split_lines
from gcrn_cli.read.syntax import QUOTED, split_comment

CUE = re.compile("|".join(rf"(?<!\S){re.escape(cue)}(?!\w)" for cue in sorted(Cue, key=len, reverse=True)))
WORD = re.compile(r"(?<!\S)([A-Za-z-]*[A-Za-z])[.,:;]?(?!\S)")
FORMULA = re.compile(r"\s*\S+\s*=(?!.*([.:](\s|$)|,$))")  # name = formula, with no punctuation of a sentence
FACT = re.compile(r"\s*[A-Z][a-z]+( [a-z]+)*  +[^=<> ]")  # a row of a table of facts: its label, and a gap
TITLE = re.compile(r"\S: \d+ [a-z]+,")  # a file's name, and then counts
MODEL = re.compile(r".*->|\s*d\S+/dt\s+=")  # a reaction or an ODE
FLUX = re.compile(r".*->.*\)\s+=")  # a reaction in brackets, and its steady rate
PUNCTUATION = re.compile(rf"{QUOTED}|(?P<comma>,? and |, )|(?P<stop>\.(?: |$)|$)")

FACES = (Cue.WITHOUT, Cue.WITH_ONLY, Cue.ALL_ZERO)
INVASIONS = (Cue.INVADES_WHERE, Cue.INVADE_WHERE, Cue.ALWAYS_INVADES, Cue.ALWAYS_INVADE, Cue.CANNOT_INVADE)
ROLES = {
    Cue.AT_REST: Role.CLAIM,
    Cue.CONDITIONS: Role.CLAIM,
    Cue.MEANINGS: Role.MEANING,
    Cue.INVADES_WHERE: Role.INVASION,
    Cue.INVADE_WHERE: Role.INVASION,
}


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
    has_title: bool = False  # as a whole report has


def contents_of(text: str, name: str, network: Network, lexicon: Lexicon) -> Contents:
    numbered = enumerate(split_lines(text), 1)
    lines = [Statement(name, n, line, code) for n, line in numbered if (code := split_comment(line)[0]).strip()]
    layout = _ReportLayout(lines, network)
    if not layout.is_report():
        return Contents([Section((), _unwrapped(lines))])
    if Cue.SHORTENED in text:
        raise bad_input(
            "this report is shortened, so formulas are missing", "print it whole: gcrn analyze MODEL --full", name
        )
    reader = _ReportReader(network, lexicon, has_title=bool(TITLE.search(lines[0].code)))
    for prose, rows in takewhile(lambda paragraph: Cue.WORKING not in paragraph[0].code, layout.paragraphs()):
        if not FACT.match(prose.code):
            reader.read(prose, [row for row in _unwrapped(rows) if not layout.is_list(row)])
    return reader.contents


def _has_relation(code: str) -> bool:
    return any(found[1] for found in RELATION.finditer(code))


def _unwrapped(rows: Sequence[Statement]) -> list[Statement]:
    """A long formula goes on in lines that are indented further."""
    joined: list[Statement] = []
    for row in rows:
        indented = joined and row.margin > joined[-1].margin
        if indented and not (_has_relation(row.code) and _has_relation(joined[-1].code)):
            joined[-1] = joined[-1].joined(row)
        else:
            joined.append(row)
    return joined


class _ReportLayout:
    """Tells prose from rows. A paste may have lost or gained indentation, and a sentence may be broken anywhere."""

    def __init__(self, lines: Sequence[Statement], network: Network) -> None:
        self._lines, self._species = lines, network.species
        in_formulas = (name for line in lines if FORMULA.match(line.code) for name in re.findall(r"\w+", line.code))
        self._names = {*network.names, *in_formulas}

    def is_report(self) -> bool:
        """Whether the text opens with a sentence, has a cue, or has a heading over an indented row."""
        opening = any(self._is_sentence(line) and line.code.split()[0] not in self._species for line in self._lines[:1])
        over_rows = (a for a, b in pairwise(self._lines) if b.margin > a.margin and FORMULA.match(b.code))
        return opening or any(map(self._has_cue, self._lines)) or not all(_has_relation(a.code) for a in over_rows)

    def is_list(self, row: Statement) -> bool:
        """Whether a row is an item in words, which states no formula."""
        return not _has_relation(row.code) and self._is_sentence(row)

    def paragraphs(self) -> Iterator[tuple[Statement, list[Statement]]]:
        """Each sentence, or several that share lines, as one line with the rows under it."""
        margin = min(line.margin for line in self._lines if self._is_prose(line))
        indented = any(line.margin > margin and _has_relation(line.code) for line in self._lines)
        prose, rows = Statement("", 0, "", ""), list[Statement]()
        for before, line in pairwise([prose, *self._lines]):
            code = line.code.strip()
            is_open = line.number == before.number + 1 and not rows and prose.code[-1:] not in "."
            is_open = is_open and not FACT.match(code) and not code.startswith(FACES)
            goes_on = indented or self._is_prose(line) or self._words(line) or ", " in f"{prose.code[-1:]} {code}"
            if line.margin <= margin and is_open and goes_on:
                prose = prose.joined(line)
            elif line.margin <= margin and self._is_prose(line):
                yield prose, rows
                prose, rows = replace(line, excerpt=code, code=code), []
            else:
                rows.append(line)
        yield prose, rows

    def _has_cue(self, line: Statement) -> bool:
        return any(cue not in self._names for cue in CUE.findall(line.code))

    def _words(self, line: Statement) -> list[str]:
        """Those that are names neither in the model nor in any formula."""
        return [word for word in WORD.findall(line.code) if word not in self._names]

    def _is_sentence(self, line: Statement) -> bool:
        return len(self._words(line)) > 1 or self._has_cue(line) or bool(TITLE.search(line.code))

    def _is_prose(self, line: Statement) -> bool:
        code = line.code.strip()
        return not _has_relation(code) or code[-1] in ".," or bool(FACT.match(code)) or self._is_sentence(line)


class _ReportReader:
    def __init__(self, network: Network, lexicon: Lexicon, has_title: bool) -> None:
        self._species, self._lexicon = network.species, lexicon
        self.contents = Contents([Section()], has_title=has_title)
        self._role = Role.CLAIM  # of the next rows

    def read(self, prose: Statement, rows: Sequence[Statement]) -> None:
        for found in CUE.finditer(prose.code):
            if found[0] != Cue.MEANINGS or not found.start():  # Within a sentence it is an ordinary word.
                self._read_cue(Cue(found[0]), prose, *found.span())
        section = self.contents.sections[-1]
        section.has_fluxes |= any(FLUX.match(row.code) for row in rows)
        section.statements += [replace(row, role=self._role) for row in rows if not MODEL.match(row.code)]
        if rows:
            self._role = Role.CLAIM

    def _read_cue(self, cue: Cue, prose: Statement, start: int, end: int) -> None:
        sections = self.contents.sections
        inline = list(_relations_after(prose, end, ROLES[cue])) if cue in ROLES else []
        if (cue in FACES and not start) or (cue is Cue.AT_REST and inline):
            sections.append(Section(self._absent(cue, prose.code[end:])))
        elif cue in (Cue.RISES, Cue.FALLS):
            total = _stretch(prose, prose.code.rfind(": ", 0, start) + 1, start)
            self.contents.rising = replace(prose, code=f"{total}{'>' if cue is Cue.RISES else '<'} 0")
        elif cue is Cue.EQUATIONS:
            self._role = Role.EQUATION
        elif cue in ROLES and end == len(prose.code):
            self._role = ROLES[cue]
        sections[-1].statements += inline
        sections[-1].has_invasion |= cue in INVASIONS
        sections[-1].always_invaded |= cue in (Cue.ALWAYS_INVADES, Cue.ALWAYS_INVADE)

    def _absent(self, cue: Cue, rest: str) -> tuple[str, ...]:
        named = self._lexicon.listed_names(rest) if cue in (Cue.WITHOUT, Cue.WITH_ONLY) else []
        only_those_named = cue in (Cue.WITH_ONLY, Cue.ALL_ZERO)
        return tuple(name for name in self._species if (name in named) != only_those_named)


def _stretch(prose: Statement, start: int, end: int) -> str:
    """Part of a line, in the columns where it stands."""
    return " " * start + prose.code[start:end]


def _relations_after(prose: Statement, start: int, role: Role) -> Iterator[Statement]:
    """The relations that a sentence lists from some place on."""
    for mark in PUNCTUATION.finditer(prose.code, start):
        if mark.lastgroup:
            if not _has_relation(prose.code[start : mark.start()]):
                return
            yield replace(prose, code=_stretch(prose, start, mark.start()), role=role)
            if mark.lastgroup == "stop":
                return
            start = mark.end()
