"""The report of `multistationarity`, as a document and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.notation import natural
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.evidence import weakest
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.multistationarity.critical import CriticalFunction
from gcrn_cli.questions.multistationarity.verdict import Answer, Verdict
from gcrn_cli.questions.multistationarity.witness import CERTIFIED_DIGITS, Witness, rounded
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Document, Heading, Name, Paragraph, Phrase, Relations, Table, listed
from gcrn_cli.render.evidence import how_known, qualified
from gcrn_cli.render.json import Json, notation_for, vector
from gcrn_cli.render.reports.parametrization import meanings
from gcrn_cli.render.reports.phrases import inequality
from gcrn_cli.render.reports.structure import document_on, full_title

MOST_CONDITIONS = 6
DIGITS_SHOWN = 7


def verdict_report(analysis: Analysis, verdict: Verdict) -> Document:
    blocks = list(_answer(analysis.network, verdict))
    formulas = analysis.equilibria.formulas
    if verdict.critical and formulas:
        blocks += _critical(verdict.critical, verdict, formulas)
    return document_on(
        analysis.translation.network if analysis.translation else analysis.network,
        full_title(analysis.structure),
        blocks,
        list(formulas.parameters if formulas else ()),
        verdict.definitions,
    )


def _answer(network: Network, verdict: Verdict) -> Iterator[Block]:
    positive = "" if network.real else "positive "  # A real variable may have either sign.
    if verdict.evidence is None:
        yield Heading([f"Could not tell: {verdict.reason}."])
        return
    word = qualified(verdict.answer.capitalize(), verdict.evidence)
    if verdict.answer is Answer.YES:
        yield Heading([f"{word}: some rate constants and totals give more than one {positive}equilibrium."])
    else:
        yield Heading([f"{word}: whatever the rate constants, no two {positive}equilibria have the same totals."])
    if verdict.witness:
        yield from (*_witness(network, verdict.witness, verdict.totals), *_caveats(verdict))
    else:
        yield Paragraph([f"{'Proof' if verdict.evidence.is_proof else 'Reason'}: {verdict.reason}."])


def _witness(network: Network, witness: Witness, totals: Sequence[tuple[Complex, Number]]) -> Iterator[Block]:
    def number(value: Number) -> str:
        return decimal(value if witness.exact else rounded(value, DIGITS_SHOWN))

    constants: list[Phrase] = [
        [Name(name), " = ", _constant(witness.constants[name], witness.exact)]
        for name in sorted(witness.constants, key=natural)
    ]
    opening: Phrase = ["At ", *listed(constants), ", these"] if constants else ["These"]
    yield Paragraph([*opening, " two states are equilibria:"])
    rows: list[list[Phrase]] = [
        [[Name(name)], *([number(state[name])] for state in witness.states)] for name in network.species
    ]
    yield Table([[], ["first"], ["second"]], rows)
    values: list[Phrase] = [[law, " = ", number(value)] for law, value in totals]
    shared: Phrase = ["Both have ", *listed(values, " and "), ". "] if totals else []
    rounding = "" if witness.exact else "The numbers shown are rounded from the true ones. "
    yield Paragraph([*shared, rounding + how_known(witness.evidence)], continues=True)


def _constant(value: Number, exact: bool) -> str:
    """In full, unless it is itself the rounded value of an irrational number."""
    text = decimal(value)
    return text if exact or len(text) < CERTIFIED_DIGITS // 2 else decimal(rounded(value, DIGITS_SHOWN))


def _caveats(verdict: Verdict) -> Iterator[Block]:
    if verdict.special_laws:
        laws = listed([[law] for law in verdict.special_laws], " and ")
        yield Paragraph(["These constants are special: they also conserve ", *laws, ", in which the states differ."])
    for denominator in verdict.poles:
        yield Paragraph(
            ["The denominator ", denominator, " changes sign between the states, so one may have no physical meaning."]
        )


def _critical(critical: CriticalFunction[Expr], verdict: Verdict, formulas: Formulas) -> Iterator[Block]:
    if critical.formula and critical.formula.factors:
        yield Heading(["Critical function, up to a factor that is never zero"])
        yield doc.Lines([[critical.formula]])
        yield from doc.defined(verdict.definitions)
        yield from meanings(formulas)
    sufficient = critical.sufficient if verdict.evidence else ()  # Otherwise no constants were found that meet them.
    if critical.always_folds:
        claim = "The critical function changes sign whatever the constants, so some totals give several equilibria."
        yield Paragraph([f"{claim} {how_known(verdict.claims['always_changes_sign'])}"])
    elif sufficient and set(sufficient) == set(verdict.necessary):
        yield from _region(
            "Some totals give several equilibria exactly when", sufficient, verdict, "sufficient", "necessary"
        )
    else:
        yield from _region("Some totals give several equilibria if", sufficient, verdict, "sufficient")
        yield from _region("No totals give several equilibria unless", verdict.necessary, verdict, "necessary")


def _region(opening: str, conditions: Sequence[Expr], verdict: Verdict, *claims: str) -> Iterator[Block]:
    if 0 < len(conditions) <= MOST_CONDITIONS:
        yield Paragraph([f"{opening} one of these holds:" if conditions[1:] else opening])
        yield Relations([inequality(positive, verdict.definitions) for positive in conditions])
        yield Paragraph([how_known(weakest(*(verdict.claims[claim] for claim in claims)))], continues=True)


def verdict_json(analysis: Analysis, verdict: Verdict) -> Json:
    formulas = analysis.equilibria.formulas
    notation = notation_for(analysis.network, formulas and replace(formulas, definitions=()))
    described: Json = {"verdict": str(verdict.answer)}
    if witness := verdict.witness:
        constants = {notation.spell(name): witness.constants[name] for name in sorted(witness.constants, key=natural)}
        states = list(map(vector, witness.states))
        described["witness"] = {"constants": vector(constants), "states": states, "exact": witness.exact}
    else:
        described["reason"] = verdict.reason
    if (critical := verdict.critical) and formulas:
        described["critical_function"] = {
            "formula": critical.formula and notation.write(critical.formula),
            "parameters": {notation.spell(name): notation.write(value) for name, value in formulas.parameters.items()},
            "one_sign": critical.one_sign,
            "always_changes_sign": critical.always_folds,
            "sufficient": list(map(notation.write, critical.sufficient)),
            "necessary": list(map(notation.write, verdict.necessary)),
        }
    return described
