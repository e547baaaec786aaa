"""The formulas of an answer, under a heading that says what kind of answer it is."""

from __future__ import annotations

from collections.abc import Iterator

from gcrn_cli.algebra.expression import ZERO, Expr, named, real, symbol
from gcrn_cli.algebra.notation import Notation, natural
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import Dependence, symbols_in, walk
from gcrn_cli.ir.equilibria import Flux, Formulas
from gcrn_cli.pipeline.present.readable import Readable
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Heading, Name, Paragraph, Phrase, Relation, Relations, Sign, listed
from gcrn_cli.render.reports.phrases import inequality, names_listed, stated
from gcrn_cli.render.reports.roots import root_count

MOST_ROWS_WITH_EQUATIONS = 250  # that are shown whole, so that every name in an equation has its formula
MOST_MEANINGS_IN_A_SENTENCE = 8
LONGEST_INLINE = 12  # symbols
TO = doc.Math(" -> ", " -> ", r"\to ")
BOTH_WAYS = doc.Math(" <-> ", " <-> ", r"\rightleftharpoons ")


def free_phrase(shown: Readable) -> Phrase:
    """The parameters that can have any values, which those that an equation solves for cannot."""
    formulas, unknowns = shown.formulas, set(shown.unknowns)
    free = [name for name in formulas.parameters if name not in unknowns]
    signed = [name for name in free if any(term.sign != 1 for term in formulas.parameters[name].terms)]
    positive = [name for name in free if name not in signed]
    phrases: list[Phrase] = [["any ", *names_listed(positive, ", "), " ", Sign.GREATER, " ", ZERO]] if positive else []
    return listed([*phrases, *([["any real ", *names_listed(signed, ", ")]] if signed else [])], " and ")


def blocks_with_heading(shown: Readable, kind: str) -> Iterator[Block]:
    formulas, free = shown.formulas, free_phrase(shown)
    if formulas.equations:
        what = [f"The {kind} equilibria are {Cue.EQUATIONS} ", *_equations_in(shown)]
        yield Heading([*what, *([", for ", *free] if free else []), "."])
        yield from (Paragraph(root_count(shown)), *_conditional(shown))
    elif free:
        yield Heading([f"{kind.capitalize()} equilibria{', for' if _rows(shown) else ':'} ", *free])
        yield from blocks_under_heading(shown)
    elif _are_short(formulas):
        conditions = listed((inequality(positive).in_a_sentence for positive in formulas.inequalities), " and ")
        yield Heading([f"The {kind} equilibrium", *([f", {Cue.CONDITIONS} ", *conditions] if conditions else [])])
        yield from (Relations(_rows(shown)), *_ending(formulas))
    else:
        yield from (Heading([f"The {kind} equilibrium"]), *blocks_under_heading(shown))


def _are_short(formulas: Formulas) -> bool:
    return sum(positive.size for positive in formulas.inequalities) <= LONGEST_INLINE and not formulas.definitions


def blocks_under_heading(shown: Readable) -> Iterator[Block]:
    formulas, rows = shown.formulas, _rows(shown)
    if formulas.equations:
        equations = _equations_in(shown)
        yield Paragraph([f"The equilibria are {Cue.EQUATIONS} ", *equations, ". ", *root_count(shown)])
        yield from _conditional(shown)
        return
    yield from [Relations(rows)] if rows else []
    yield from _inequalities(formulas, Cue.CONDITIONS if rows else "such that")
    yield from _ending(formulas)


def _equations_in(shown: Readable) -> Phrase:
    unknowns = names_listed(shown.unknowns) or ["the constants"]
    return [f"{doc.counted(len(shown.formulas.equations), 'equation')} in ", *unknowns]


def _conditional(shown: Readable) -> Iterator[Block]:
    formulas, rows = shown.formulas, _rows(shown)
    whole = len(rows) + len(formulas.definitions) <= MOST_ROWS_WITH_EQUATIONS
    yield Relations([_equation(equation, formulas) for equation in formulas.equations], whole)
    yield from () if whole else _dependence(shown)
    if rows:
        yield Paragraph(["The other species are"], continues=True)
        yield Relations(rows, whole)
    yield from _inequalities(formulas, Cue.CONDITIONS)
    yield from _ending(formulas, whole)


def _dependence(shown: Readable) -> Iterator[Block]:
    """What the names in the equations depend on, since their formulas may be cut from a long list."""
    formulas = shown.formulas
    parts = {value.atom: name for name, value in formulas.definitions}
    unknowns = set(shown.unknowns)
    varies = Dependence(map(named, formulas.values))
    terms = (term for equation in formulas.equations for term in equation.terms)
    inside = set(walk(terms, enter=lambda atom: atom not in parts))
    names = [parts[atom] for atom in inside if atom in parts and varies(atom)]
    names += [name for name in shown.order if named(name) in inside and name not in unknowns]
    if names:
        verb = " depend on " if names[1:] else " depends on "
        subject = names_listed(sorted(names, key=natural))
        yield Paragraph(["in which ", *subject, verb, *names_listed(shown.unknowns), "."], continues=True)


def _rows(shown: Readable) -> list[Relation]:
    formulas = shown.formulas
    names = [name for name in formulas.species if name not in formulas.parameters]
    if len({name.rstrip("0123456789") for name in names}) == 1:  # X1, X2, ... read best by their numbers.
        names.sort(key=natural)
    names += formulas.constants
    values = formulas.values
    if shown.order and any(name.name in names for name in symbols_in(values[name] for name in names)):
        names = list(shown.order)
    return [doc.equal(name, values[name]) for name in names]


def _inequalities(formulas: Formulas, opening: str) -> Iterator[Block]:
    if formulas.inequalities:
        yield Paragraph([opening], continues=True)
        yield Relations([inequality(positive, formulas.definitions) for positive in formulas.inequalities])


def _ending(formulas: Formulas, whole: bool = False) -> Iterator[Block]:
    yield from doc.defined(formulas.definitions, whole)
    yield from meanings(formulas)
    if formulas.constants:
        free = " The other constants are free."
        yield Paragraph(["Solved for: ", *names_listed(formulas.constants), f".{free}"], continues=True)
    if formulas.fluxes:
        yield Heading(["Steady rates"])
        yield Relations([_flux(name, flux) for name, flux in formulas.fluxes.items()])


def _flux(name: str, flux: Flux) -> Relation:
    first = flux.reactions[0]
    reaction: Phrase = [first.source, BOTH_WAYS if flux.reversible else TO, first.target]
    return Relation([Name(name), " (", *reaction, ")"], Sign.EQUAL, [flux.rate])


def meanings(formulas: Formulas) -> Iterator[Block]:
    """What the parameters stand for."""
    made_up = {name: value for name, value in formulas.parameters.items() if value not in (symbol(name), real(name))}
    if len(made_up) > MOST_MEANINGS_IN_A_SENTENCE or any(value.size > LONGEST_INLINE for value in made_up.values()):
        yield Paragraph([Cue.MEANINGS], continues=True)
        yield Relations([doc.equal(name, value) for name, value in made_up.items()])
    elif made_up:
        sentence = listed((stated(name, value) for name, value in made_up.items()), " and ")
        yield Paragraph([f"{Cue.MEANINGS} ", *sentence, "."], continues=True)


def assumption_blocks(formulas: Formulas, continues: bool = False) -> Iterator[Block]:
    if formulas.assumptions:
        varies = Dependence(map(named, (*formulas.parameters, *formulas.species)))
        generic = "values" if any(map(varies.within, formulas.assumptions)) else "rate constants"
        yield Paragraph([f"The formulas hold for generic {generic}. They assume that"], continues)
        yield Relations([Relation([assumption], Sign.UNEQUAL, [ZERO]) for assumption in formulas.assumptions])


def _equation(equation: Expr, formulas: Formulas) -> Relation:
    """A polynomial in one unknown goes by falling powers. Any other equation has a side for each sign."""
    notation = Notation(definitions=formulas.definitions)
    names = {*formulas.species, *formulas.parameters}.difference(formulas.totals)
    unknowns = [name for name in symbols_in([equation]) if name.name in names]

    powers = {atom for name in unknowns for atom in (name, real(name.name).atom)}

    def degree(term: Expr) -> Number:
        return sum(exponent for atom, exponent in term.factors if atom in powers)

    if len(unknowns) == 1 and len(set(map(degree, equation.terms))) > 2:
        ways = [sorted(notation.ordered_terms(side), key=degree, reverse=True) for side in (equation, -equation)]
        return Relation([doc.OrderedSum(ways[ways[0][0].coefficient < 0])], Sign.EQUAL, [ZERO])
    sides = sorted(_sides(equation, notation), key=lambda side: (not side, sum(term.size for term in side)))
    return Relation([doc.OrderedSum(sides[0])], Sign.EQUAL, [doc.OrderedSum(sides[1])])


def _sides(difference: Expr, notation: Notation) -> tuple[list[Expr], list[Expr]]:
    """The terms that are added, and those that are subtracted."""
    terms = notation.ordered_terms(difference)
    return [term for term in terms if term.coefficient > 0], [-term for term in terms if term.coefficient < 0]
