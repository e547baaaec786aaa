"""One parsed chain to its reactions, or to its rate law."""

from __future__ import annotations

import re
from collections.abc import Callable

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, Real, Symbol, assume_positive, symbol
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.laws import Law
from gcrn_cli.ir.network import Reaction
from gcrn_cli.read.formulas import Formula, Identifier, names_in
from gcrn_cli.read.scope import Scope
from gcrn_cli.read.source import LineError, Located, span_between
from gcrn_cli.read.syntax import ChainLine, LineSide, complex_of

TAGS = ("phantom", "untranslated")
WORDS = ["no", "one", "two", "three", "four", "five", "six"]
SIGNED_INDEX = re.compile(r"([^\W\d]\w*)([-+−–])([0-9]+)")
SCIENTIFIC = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?[eE][-+][0-9]+(?=[\s*]+[^\W\d])")


def law_of(chain: ChainLine, law: Formula, text: str, line: int, scope: Scope) -> Law:
    """The reaction of a line with a semicolon."""
    _check_form(chain, text, 1)
    if len(chain.arrows) > 1:
        fix = "put each reaction on its own line"
        raise LineError("a rate law belongs to one reaction, and this is a chain", law.start, law.end, fix)
    left, arrow, right = chain.steps[0]
    if left.kinetic is not None or right.kinetic is not None or chain.has_tag("phantom"):
        fix = "remove them, or put the name in quotes if they are part of it"
        raise LineError("after ; comes the whole rate, so there are no kinetic complexes", law.start, law.end, fix)
    span = span_between(line, arrow.start, arrow.end)
    return Law(complex_of(left.terms), complex_of(right.terms), scope.value(law), chain.label, span)


def reactions_of(chain: ChainLine, text: str, line: int, scope: Scope, fresh: Callable[[str], str]) -> list[Reaction]:
    """The reactions in order, forward before reverse. `fresh` names those without a rate constant."""
    steps, phantom = chain.steps, chain.has_tag("phantom")
    _check_form(chain, text, len(steps))
    if chain.rates is None:
        rates = [symbol(fresh("sigma" if phantom else "k")) for _ in steps]
    else:
        rates = [_rate(rate, scope) for rate in chain.rates]
    reactions = [
        Reaction(
            source=(source := complex_of(left.terms)),
            target=complex_of(right.terms),
            kinetic=source if left.kinetic is None else complex_of(left.kinetic),
            rate=rate,
            target_kinetic=None if right.kinetic is None else complex_of(right.kinetic),
            phantom=phantom,
            label=chain.label,
            span=span_between(line, arrow.start, arrow.end),
        )
        for (left, arrow, right), rate in zip(steps, rates, strict=True)
    ]
    if phantom:
        for reaction, (_, arrow, _) in zip(reactions, steps, strict=True):
            _check_phantom(reaction, arrow)
    return reactions


def _check_form(chain: ChainLine, text: str, count: int) -> None:
    for tag in chain.tags:
        if tag.value not in TAGS:
            fix = "the tags are [phantom] and [untranslated]; a rate constant goes after @"
            raise LineError(f"there is no tag [{tag.value}]", tag.start, tag.end, fix)
    if len(chain.shifts) > 1:
        shift = chain.shifts[1]
        raise LineError("a line can have only one translation", shift.start, shift.end, "add them up: (+ A + B)")
    for side, arrow in zip(chain.sides[1:-1], chain.arrows[1:], strict=True):
        if side == LineSide(None, None):
            raise LineError(
                "two arrows have nothing between them", arrow.start, arrow.end, "write 0 for the zero complex"
            )
    if found := SCIENTIFIC.search(text, 0, chain.formulas[0].start if chain.formulas else len(text)):
        fix = "write the number as a decimal, or put spaces around the sign"
        raise LineError(f"{found[0]} could be one number or two terms", *found.span(), fix)
    for start, end in ((rate.start, rate.end) for rate in chain.rates or ()):
        if found := SIGNED_INDEX.fullmatch(text, start, end):
            name, sign, index = found.groups()
            fix = (
                f'for a name write {name.rstrip("_")}_{index} or "{found[0]}", and for a formula {name} {sign} {index}'
            )
            raise LineError(f"{found[0]} could be one name, or a formula", start, end, fix)
    if chain.rates is not None and len(chain.rates) != count:
        raise _miscount(chain.rates, text, count, reversible=len(chain.arrows) == 1 and count == 2)


def _miscount(rates: list[Formula], text: str, count: int, reversible: bool) -> LineError:
    def words(amount: int) -> str:
        return WORDS[amount] if amount < len(WORDS) else str(amount)

    start, end = rates[0].start, rates[-1].end
    subject = "a reversible reaction" if reversible else f"a chain of {count} reactions"
    subject, needs = (subject, f"{words(count)} rate constants") if count > 1 else ("a reaction", "one rate constant")
    if reversible and len(rates) == 1 and isinstance(rates[0], Identifier):
        fix = f"give the reverse rate too: @ {text[start:end]}, {text[start:end]}r"
    elif reversible and len(rates) == 1:
        fix = "give the reverse rate too, after a comma; or if this is the whole net rate, put it after ; and not @"
    elif count == 1 and re.fullmatch(r"\d+,\d+", text[start:end]):
        fix = f"a number is written with a decimal point: @ {text[start:end].replace(',', '.')}"
    elif count == 1:
        fix = "keep one, or write <-> for a reversible reaction"
    else:
        fix = "give one for each -> and two for each <->, forward first; or give none"
    return LineError(f"{subject} needs {needs}, found {words(len(rates))}", start, end, fix)


def _rate(formula: Formula, scope: Scope) -> Expr:
    """A formula in positive constants is taken to be positive. Any other gets its sign later, as a rate law does."""
    value = scope.value(formula)
    varies = any(atom.name in scope.species for atom in symbols_in([value]))
    switched_off = not value and names_in(formula)  # by a condition
    if varies or switched_off or any(isinstance(atom, Real) for atom in walk([value])):
        return value
    return positive_constant(value, formula, "a rate constant")


def positive_constant(value: Expr, place: Formula, what: str) -> Expr:
    try:
        sign = proved_sign(value)
    except NoValueError:
        raise LineError("this divides by zero", place.start, place.end) from None
    if sign in (0, -1):
        fix = "to switch a reaction off, name its constant and use " + option("set", {"NAME": 0})
        if sign == -1:
            fix = "only after ; may a rate be negative, and there it is the whole rate"
        raise LineError(f"{what} must be positive", place.start, place.end, fix)
    return assume_positive(value)


def _check_phantom(reaction: Reaction, arrow: Located[str]) -> None:
    if reaction.change:
        fix = "give both sides the same complex, as in X + Y -> X + Y (Y), or remove [phantom]"
        raise LineError("a phantom edge must join two equal stoichiometric complexes", arrow.start, arrow.end, fix)
    if reaction.kinetic == (reaction.target if reaction.target_kinetic is None else reaction.target_kinetic):
        fix = "give the two sides different kinetic complexes, as in X + Y -> X + Y (Y)"
        raise LineError("a phantom edge must join two different vertices", arrow.start, arrow.end, fix)
    if not isinstance(reaction.rate.atom, Symbol):
        raise LineError("a phantom edge's label is a free parameter, so it must be a name", arrow.start, arrow.end)
