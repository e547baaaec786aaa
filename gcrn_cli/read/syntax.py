"""One line of text to its parts, by the Lark grammar in `grammar/rxn.lark`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.network import Complex
from gcrn_cli.read.formulas import Formula, FormulaBuilder, Identifier, literal_of, located
from gcrn_cli.read.infinity import INFINITY, SPELLINGS_OF_INF
from gcrn_cli.read.input_limits import DEEPEST_NESTING, LARGEST_EXPONENT, LONGEST_NAME, TOO_DEEP
from gcrn_cli.read.options import DEFAULT_OPTIONS
from gcrn_cli.read.scope import Scope, Vocabulary
from gcrn_cli.read.source import LineError, Located, Source
from gcrn_cli.read.tables import lalr_parser

QUOTED = r"""\"[^\"]*\"|(?<![\w'*′’])'[^']*'|“[^”]*”|‘[^’]*’"""
COMMENT = re.compile(rf"{QUOTED}|(#|//)")
NESTING = re.compile(rf"{QUOTED}|([()]|\*\*|\^|[*/+,])")
DIFFERENTIAL = re.compile(
    r"""d\s*[\[(]?(?P<name>"[^"]*"|“[^”]*”|[^\W\d][\w'′’]*\**([:.]\w[\w'′’]*\**)*)[])]?\s*/\s*d\s*t"""
)
EXPECTED = [
    ({"NUMBER"}, "a rate constant or a number"),
    ({"NAME"}, "a species"),
    ({"CLOSE"}, "a closing bracket"),
    ({"FORWARD"}, "an arrow or the end of the line"),
    ({"POWER"}, "an operator such as *, or the end of the formula"),
]


class LineTerm(NamedTuple):
    species: Located[str]
    coefficient: Number


class LineSide(NamedTuple):
    terms: list[LineTerm] | None  # None where nothing is written
    kinetic: list[LineTerm] | None


@dataclass(frozen=True, slots=True)
class ChainLine:
    label: str
    sides: list[LineSide]
    arrows: list[Located[str]]  # FORWARD, REVERSE or BOTH
    rates: list[Formula] | None  # after @
    law: Formula | None  # after ;
    shifts: list[Located[list[LineTerm]]]
    tags: list[Located[str]]

    @property
    def shift(self) -> Complex | None:
        return complex_of(self.shifts[0].value) if self.shifts else None

    def has_tag(self, name: str) -> bool:
        return any(tag.value == name for tag in self.tags)

    @property
    def formulas(self) -> list[Formula]:
        return [self.law] if self.law else self.rates or []

    @property
    def terms(self) -> list[LineTerm]:
        return [term for side in self.sides for term in (*(side.terms or ()), *(side.kinetic or ()))]

    @property
    def steps(self) -> list[tuple[LineSide, Located[str], LineSide]]:
        """The source, arrow and target of each reaction, forward before reverse."""
        steps = []
        for left, arrow, right in zip(self.sides, self.arrows, self.sides[1:], strict=False):
            if arrow.value != "REVERSE":
                steps.append((left, arrow, right))
            if arrow.value != "FORWARD":
                steps.append((right, arrow, left))
        return steps


@dataclass(frozen=True, slots=True)
class EquationLine:
    name: Identifier
    formula: Formula


class ValueLine(EquationLine):
    """`k = 2`, the value of a constant or the initial value of a species. `V' = ...` may turn out to be an ODE."""


class DefinitionLine(EquationLine):
    """`N := S + I`, a name for a formula."""


class OdeLine(EquationLine):
    """`dV/dt = ...`, an ODE."""


@dataclass(frozen=True, slots=True)
class DeclarationLine:
    species: list[Located[str]]
    volume: Formula | None = None
    real: bool = False  # the species may have either sign
    delayed: bool = False  # the model had delays, which were taken out


Line: TypeAlias = ChainLine | EquationLine | DeclarationLine


def _name(token: Token) -> Located[str]:
    quoted = token.type == "QUOTED"
    name = located(str(token[1:-1]) if quoted else token.replace("’", "'").replace("′", "'"), token)
    if not name.value.strip() or len(name.value) > LONGEST_NAME:
        raise LineError(f"a name must have from 1 to {LONGEST_NAME} characters", name.start, name.end)
    if not name.value.isprintable() and any(unicodedata.category(c) in ("Cc", "Cf", "Cs") for c in name.value):
        raise LineError("this name has a control character in it", name.start, name.end, "retype the name")
    if not quoted and not (token[0].isalpha() or token[0] == "_"):
        fix = "write coefficients with plain digits, as in 1/2 A, or put the name in quotes"
        raise LineError(f"a name cannot start with {token[0]}", name.start, name.end, fix)
    if token in ("Ø", "ø"):
        fix = f'write 0 for the zero complex, or "{token}" for a species'
        raise LineError(f"{token} is a letter that looks like the zero complex ∅", name.start, name.end, fix)
    return name


class _LineBuilder(FormulaBuilder):
    """Builds each rule's value as the parser reduces it."""

    def term(self, parts: list[Token]) -> list[LineTerm]:
        first = parts[0]
        if first.type == "NOTHING":
            return []
        if first.type != "COEFFICIENT":
            return [LineTerm(_name(first), 1)]
        count = literal_of(first)
        if count.value > LARGEST_EXPONENT:
            raise LineError(f"this coefficient is past the limit of {LARGEST_EXPONENT:,}", count.start, count.end)
        if len(parts) == 1 and count.value:
            fix = "a coefficient goes before its species, as in 2 A; only 0 stands alone"
            raise LineError(f"the number {first} has no species", count.start, count.end, fix, syntactic=True)
        if len(parts) == 2 and not count.value:
            raise LineError("a coefficient cannot be 0", count.start, count.end, "leave the species out")
        return [LineTerm(_name(parts[1]), count.value)] if count.value else []

    def complex(self, parts: list[list[LineTerm]]) -> list[LineTerm]:
        return [term for part in parts for term in part]

    def combination(self, parts: list[Any]) -> list[LineTerm]:
        signs = [-1 if sign is not None and sign.type == "MINUS" else 1 for sign in parts[0::2]]
        pairs = zip(signs, parts[1::2], strict=True)
        return [LineTerm(term.species, sign * term.coefficient) for sign, terms in pairs for term in terms]

    def kinetic(self, parts: list[list[LineTerm]]) -> list[LineTerm]:
        return parts[0]

    def side(self, parts: list[Any]) -> LineSide:
        return LineSide(*parts)

    def shift(self, parts: list[Any]) -> Located[list[LineTerm]]:
        return located(parts[1], parts[0], parts[2])

    def rates(self, parts: list[Any]) -> list[Formula]:
        return parts[1:]

    def law(self, parts: list[Any]) -> Formula:
        return parts[1]  # type: ignore[no-any-return]

    def chain(self, parts: list[Any]) -> ChainLine:
        end = max(i for i, part in enumerate(parts) if isinstance(part, LineSide)) + 1
        return ChainLine(
            label=parts[0][:-1].strip() if parts[0] else "",
            sides=parts[1:end:2],
            arrows=[located(arrow.type, arrow) for arrow in parts[2:end:2]],
            rates=parts[end] if isinstance(parts[end], list) else None,
            law=None if isinstance(parts[end], list) else parts[end],
            shifts=[part for part in parts[end + 1 :] if not isinstance(part, Token)],
            tags=[located(part[1:-1].strip(), part) for part in parts[end + 1 :] if isinstance(part, Token)],
        )

    def value(self, parts: list[Any]) -> ValueLine:
        return ValueLine(self.constant(parts), parts[1])

    def definition(self, parts: list[Any]) -> DefinitionLine:
        return DefinitionLine(self.constant(parts), parts[2])

    def derivative(self, parts: list[Any]) -> OdeLine:
        found = DIFFERENTIAL.fullmatch(parts[0])
        if found is None:
            place = located(None, parts[0])
            raise LineError("this is not the derivative of one variable", place.start, place.end, "write dX/dt = ...")
        kind = "QUOTED" if found["name"][0] in '"“' else "NAME"
        start, end = (parts[0].start_pos + offset for offset in found.span("name"))
        return OdeLine(self.constant([Token(kind, found["name"], start_pos=start, end_pos=end)]), parts[1])

    def declaration(self, parts: list[Token]) -> DeclarationLine:
        return DeclarationLine([_name(part) for part in parts])

    def real(self, parts: list[Token]) -> DeclarationLine:
        return DeclarationLine([_name(part) for part in parts], real=True)

    def delayed(self, _: list[Token]) -> DeclarationLine:
        return DeclarationLine([], delayed=True)

    def volume(self, parts: list[Any]) -> DeclarationLine:
        return DeclarationLine([_name(part) for part in parts[:-1]], parts[-1])

    def constant(self, parts: list[Token]) -> Identifier:
        return Identifier(*_name(parts[0]), quoted=parts[0].type == "QUOTED")


@cache
def _parser(start: str) -> Lark:
    return lalr_parser("rxn.lark", start, _LineBuilder())


def split_comment(line: str) -> tuple[str, str]:
    """The line before its comment, and the text of the comment."""
    for found in COMMENT.finditer(line) if "#" in line or "//" in line else ():
        if found[1]:
            return line[: found.start()], line[found.end() :].strip()
    return line, ""


def parse_line(text: str) -> Line:
    return parse_with(_parser("line"), text)  # type: ignore[no-any-return]


def parse_formula(text: str) -> Formula:
    return parse_with(_parser("expression"), text)  # type: ignore[no-any-return]


def parse_expression(text: str, real_names: Collection[str] = ()) -> Expr:
    """A formula that stands alone, or INF. Each name is a symbol, which is positive unless it is in `real_names`."""
    if text.strip().lower().removeprefix("-") in SPELLINGS_OF_INF:
        return -INFINITY if "-" in text else INFINITY
    scope = Scope(Source(text, ""), Vocabulary((), (), either_sign=real_names), DEFAULT_OPTIONS)
    return scope.value(parse_formula(text))


def complex_of(terms: list[LineTerm] | None) -> Complex:
    return Complex((term.species.value, term.coefficient) for term in terms or ())


def parse_with(parser: Lark, text: str) -> Any:
    _check_nesting(text)
    try:
        return parser.parse(text)
    except UnexpectedInput as error:
        raise _unexpected(text, error) from None


def _check_nesting(text: str) -> None:
    """Brackets nest, and so does each power in a tower."""
    depth, towers = 0, [0]
    for found in NESTING.finditer(text) if len(text) > DEEPEST_NESTING else ():
        if found[1] == "(":
            depth += 1
            towers.append(0)
        elif found[1] in ("**", "^"):
            depth, towers[-1] = depth + 1, towers[-1] + 1
        elif found[1] == ")" and len(towers) > 1:
            depth -= towers.pop() + 1
        elif found[1]:
            depth, towers[-1] = depth - towers[-1], 0
        if depth > DEEPEST_NESTING:
            raise LineError(TOO_DEEP, *found.span())


def _unexpected(text: str, error: UnexpectedInput) -> LineError:
    allowed = set(getattr(error, "expected", None) or getattr(error, "allowed", None) or ())
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    before = text if at_end else text[: error.pos_in_stream]
    if before.count("(") <= before.count(")"):
        allowed.discard("CLOSE")
    if "TIMES" in allowed and "NAME" not in allowed and "CLOSE" not in allowed:
        allowed = {"POWER"}
    wanted = next((f"expected {words}" for kinds, words in EXPECTED if kinds & allowed), "expected the line to end")
    if at_end:
        end = len(text.rstrip())
        return LineError(f"{wanted}, but the line ends", end, end + 1, syntactic=True)
    start = error.pos_in_stream or 0
    found = re.match(r"\w{1,30}|.", text[start:], re.DOTALL)
    shown = found[0] if found else ""
    described = f"`{shown}`" if shown.isprintable() else f"the character U+{ord(shown[0]):04X}"
    return LineError(f"{wanted}, found {described}", start, start + len(shown), syntactic=True)
