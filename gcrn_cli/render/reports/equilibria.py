"""The report on the positive equilibria: the answer, and then the reason why it is the whole answer."""

from __future__ import annotations

from collections.abc import Iterator

from gcrn_cli.algebra.expression import ZERO, Expr, named, symbol
from gcrn_cli.algebra.notation import Notation, natural
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Obstruction, RootBound, Status
from gcrn_cli.ir.network import EMPTY, Complex, Network
from gcrn_cli.pipeline import Analysis
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import (
    Block,
    Code,
    Heading,
    Inline,
    Name,
    Paragraph,
    Phrase,
    Relation,
    Relations,
    Sign,
    listed,
)
from gcrn_cli.render.reports.structure import laws_of, pointed_at, untranslatable

MOST_NAMED = 12
LONGEST_INLINE = 12  # symbols
CHECKED = "Checked against the ODEs."
TRY_AUTO: Phrase = [Code("--translation auto"), " looks for a translation that works."]


def answer_blocks(analysis: Analysis) -> list[Block]:
    equilibria, network = analysis.equilibria, analysis.network
    if equilibria.obstruction:
        return list(no_equilibrium(equilibria.obstruction, network))
    if equilibria.status is Status.NONE:
        return [Heading([f"No positive equilibrium: {equilibria.reason}."])]
    if equilibria.formulas is None:
        culprits = [pointed_at(equilibria.culprits, network)] if equilibria.culprits else []
        return [Heading([f"Could not tell: {equilibria.reason}."]), *culprits, Paragraph(TRY_AUTO)]
    return [
        *_formulas(equilibria, equilibria.formulas),
        *_root_counts(equilibria, equilibria.formulas),
        *_reasons(analysis),
    ]


def answer_facts(analysis: Analysis) -> list[tuple[str, Phrase]]:
    equilibria, robust = analysis.equilibria, analysis.equilibria.robustness
    facts = [("Conserved", laws_of(analysis.structure))]
    if equilibria.formulas is None or not equilibria.complete:
        return facts
    caveat = " (for generic rate constants)" * bool(equilibria.formulas.assumptions and robust.acr)
    if len(robust.acr) == len(analysis.network.species) > 1:
        return [*facts, ("Robust", [f"every species: there is one positive equilibrium at most{caveat}"])]
    values: list[Phrase] = [
        [Name(s), " = ", v] if v != symbol(s) and v.size <= 4 * LONGEST_INLINE else [Name(s)]
        for s, v in robust.acr.items()
    ]
    facts.append(
        (
            "Robust",
            [*listed(values), caveat] if values else ["none proved" if equilibria.formulas.equations else "none"],
        )
    )
    if robust.finitely_many:
        facts.append(
            ("Isolated", [*_names(robust.finitely_many), " (finitely many values, for generic rate constants)"])
        )
    return facts


def _names(names: tuple[str, ...] | list[str]) -> list[Inline]:
    return listed([[Name(name)] for name in names], most=MOST_NAMED)


def trend_of(found: Obstruction) -> tuple[Complex, str]:
    """The total to speak of, and whether it "rises" or "falls"."""
    falls = all(weight < 0 for weight in found.certificate.values())
    return (EMPTY - found.certificate, "falls") if falls else (found.certificate, "rises")


def no_equilibrium(found: Obstruction, network: Network) -> Iterator[Block]:
    total, trend = trend_of(found)
    yield Heading(["No positive equilibrium, for any rate constants: ", total, f" only ever {trend}."])
    yield pointed_at(found.raising, network)
    subject = "These reactions use" if found.raising[1:] else "This reaction uses"
    if trend == "falls":
        yield Paragraph([f"{subject} it up, and no reaction makes it."], continues=True)
    else:
        yield Paragraph([f"{subject.replace('use', 'make')} it, and no reaction uses it up."], continues=True)
    if found.inert:
        obstacle = "they are" if found.inert[1:] else "it is"
        yield Paragraph(
            [
                "No rate depends on ",
                *_names(found.inert),
                f", and {obstacle} the only obstacle: ",
                Code("--drop-inert"),
                " gives the equilibria of the other species.",
            ]
        )
    else:
        yield Paragraph([Code("--fix SPECIES"), " holds a species constant."])


def formula_blocks(equilibria: Equilibria) -> list[Block]:
    """All that stands under the heading of an answer that has formulas."""
    formulas = equilibria.formulas
    assert formulas
    return [*list(_formulas(equilibria, formulas))[1:], *_root_counts(equilibria, formulas)]


def free_phrase(formulas: Formulas) -> Phrase:
    return ["any ", *_names(list(formulas.parameters)), " ", Sign.GREATER, " ", ZERO] if formulas.parameters else []


def _formulas(equilibria: Equilibria, formulas: Formulas) -> Iterator[Block]:
    kind = "Positive" if equilibria.complete else "Complex-balanced"
    parameters = list(formulas.parameters)
    shown = [name for name in formulas.species if name not in formulas.parameters]
    if len({name.rstrip("0123456789") for name in shown}) == 1:  # X1, X2, ... read best by their numbers.
        shown.sort(key=natural)
    rows = [doc.equal(name, formulas.species[name]) for name in shown]
    rows += [doc.equal(name, value) for name, value in formulas.constants.items()]
    if parameters:
        yield Heading(
            [f"{kind} equilibria{', for' if rows else ':'} any ", *_names(parameters), " ", Sign.GREATER, " ", ZERO]
        )
    else:
        yield Heading([f"The {kind.lower()} equilibrium"])
    yield from [Relations(rows)] if rows else []
    conditions = [
        *(_equation(e, formulas) for e in formulas.equations),
        *(inequality(i, formulas.definitions) for i in formulas.inequalities),
    ]
    if conditions:
        yield Paragraph(["provided that" if rows else "such that"], continues=True)
        yield Relations(conditions)
    yield from doc.defined(formulas.definitions)
    yield from meanings(formulas)


def meanings(formulas: Formulas) -> Iterator[Block]:
    """What the parameters stand for."""
    made_up = {name: value for name, value in formulas.parameters.items() if value != symbol(name)}
    if len(made_up) > 8:
        yield Paragraph(["where"], continues=True)
        yield Relations([doc.equal(name, value) for name, value in made_up.items()])
    elif made_up:
        yield Paragraph(["where ", *listed(map(_stated, made_up.items()), " and "), "."], continues=True)


def _stated(pair: tuple[str, Expr]) -> Phrase:
    return [Name(pair[0]), " ", Sign.EQUAL, " ", pair[1]]


def _equation(equation: Expr, formulas: Formulas) -> Relation:
    """The terms by falling powers of the unknowns."""
    unknowns: set[object] = set(map(named, formulas.parameters))
    notation = Notation(definitions=formulas.definitions)
    ways = [
        sorted(notation.ordered_terms(side), key=lambda term: -sum(e for atom, e in term.factors if atom in unknowns))
        for side in (equation, -equation)
    ]
    return Relation([doc.Terms(ways[ways[0][0].coefficient < 0])], Sign.EQUAL, [ZERO])


def inequality(positive: Expr, definitions: tuple[tuple[str, Expr], ...] = ()) -> Relation:
    """P > Q, for P - Q."""
    notation = Notation(definitions=definitions)
    terms = notation.ordered_terms(positive)
    added = [term for term in terms if not notation.is_subtracted(term)]
    subtracted = [-term for term in terms[len(added) :]]
    if len(terms) == 1 or not added:
        return Relation([positive], Sign.GREATER, [ZERO])
    return Relation([doc.Terms(added)], Sign.GREATER, [doc.Terms(subtracted)])


def _root_counts(equilibria: Equilibria, formulas: Formulas) -> Iterator[Block]:
    if equilibria.robustness.special_constants:
        yield Paragraph(["Equilibria exist only for special rate constants: almost every choice gives none."])
    for bound in equilibria.robustness.root_bounds[:MOST_NAMED]:
        which = f"equation {bound.equation + 1}" if formulas.equations[1:] else "the equation"
        opening = f"By Descartes' rule of signs, {which} has "
        if bound.threshold and bound.threshold.size <= 3 * LONGEST_INLINE:
            yield Paragraph([opening, "one positive root ", Name(bound.unknown), " if"])
            yield Relations([inequality(bound.threshold, formulas.definitions)])
            yield Paragraph(["and otherwise none."], continues=True)
            continue
        alone = len(formulas.parameters) == len(formulas.equations) == 1
        opening = f"Unless all its coefficients vanish, {which} has " if bound.may_vanish else opening
        consequence = f", and each {'that meets the other conditions ' * bool(formulas.inequalities)}is one equilibrium"
        yield Paragraph(
            [opening, _range(bound), " ", Name(bound.unknown), f"{consequence * (alone and bound.most > 1)}."]
        )


def _range(bound: RootBound) -> str:
    how = "exactly" if bound.least == bound.most else f"from {bound.least} to" if bound.least else "at most"
    return f"{how} {doc.counted(bound.most, 'positive root')}"


def _all_of_them(formulas: Formulas) -> str:
    return "These are all of them" if formulas.parameters else "There is no other"


def _reasons(analysis: Analysis) -> Iterator[Block]:
    equilibria, translation, formulas = analysis.equilibria, analysis.translation, analysis.equilibria.formulas
    assert formulas
    if not translation:
        return
    _, effective, kinetic = translation.deficiencies
    if not equilibria.complete:
        yield Paragraph(
            [
                "The formulas give only the complex-balanced equilibria, and there may be others: Theorem 1 needs "
                f"effective deficiency 0, and this translation has {effective}. {CHECKED} The deficiency comes from"
            ]
        )
        yield pointed_at(equilibria.culprits, analysis.network)
        yield Paragraph(TRY_AUTO, continues=True)
    elif equilibria.method in (Method.THEOREM_2_1, Method.THEOREM_2_2):
        phrase: list[Inline] = [
            f"{_all_of_them(formulas)}: the translation is weakly reversible, "
            f"with effective deficiency 0 and kinetic deficiency {kinetic}"
        ]
        if kinetic:
            fixed = list(formulas.fixed.items())
            short = 0 < len(fixed) <= 3 and all(value.size <= LONGEST_INLINE for _, value in fixed)
            phrase += [f", and its {'conditions are' if kinetic > 1 else 'condition is'} solved"]
            phrase += [" by ", *listed(map(_stated, fixed), " and ")] if short else []
        yield Paragraph([*phrase, f". {CHECKED}"])
    else:
        yield from _eliminated(analysis, formulas)
    if formulas.assumptions:
        yield Paragraph(["The formulas hold for generic rate constants. They assume that"])
        yield Relations([Relation([assumption], Sign.UNEQUAL, [ZERO]) for assumption in formulas.assumptions])


def _eliminated(analysis: Analysis, formulas: Formulas) -> Iterator[Block]:
    assert analysis.translation and analysis.scheme
    obstacles = list(untranslatable(analysis.structure, analysis.scheme))
    if not obstacles and analysis.network.effective:
        kinetic = analysis.translation.deficiencies.kinetic
        obstacles = [f"The translation has kinetic deficiency {kinetic}, and Theorem 2 leaves conditions unsolved."]
    more = [f"So it is with {len(obstacles) - 3} more blocks."] * (len(obstacles) > 3)
    source = "the ODEs" if analysis.equilibria.method is Method.ELIMINATION else "Theorem 2 and what it leaves"
    safe = (
        "but for what is assumed below" if formulas.assumptions else "and no step of it can lose or add an equilibrium"
    )
    opening = f"{_all_of_them(formulas)}: the formulas follow from {source} by elimination, {safe}."
    yield Paragraph([" ".join([opening, CHECKED, *obstacles[:3], *more])])
