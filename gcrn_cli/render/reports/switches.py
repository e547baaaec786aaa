"""The report of `multistationarity`, as a document and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.notation import natural
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.multistationarity.critical import CriticalFunction
from gcrn_cli.questions.multistationarity.verdict import Answer, Verdict
from gcrn_cli.questions.multistationarity.witness import CERTIFIED_DIGITS, Witness, rounded
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Document, Heading, Name, Paragraph, Phrase, Relations, Table, listed
from gcrn_cli.render.json import Json, notation_for, vector
from gcrn_cli.render.reports.formulas import meanings
from gcrn_cli.render.reports.phrases import inequality
from gcrn_cli.render.reports.structure import document_on, full_title

MOST_CONDITIONS = 6
DIGITS_SHOWN = 7
CHECKED_EXACTLY = "Checked against the ODEs, exactly."
CHECKED_BY_INTERVALS = "The states are rounded. The true ones are proved to exist, and are enclosed in intervals."


def verdict_report(analysis: Analysis, verdict: Verdict) -> Document:
    blocks: list[Block]
    positive = "" if analysis.network.real else "positive "  # A real variable may have either sign.
    if verdict.answer is Answer.YES:
        blocks = [Heading([f"Yes: some rate constants and totals give more than one {positive}equilibrium."])]
        if verdict.witness:
            blocks += [*_witness(analysis, verdict.witness), *_caveats(verdict)]
        else:
            blocks.append(Paragraph([f"Proof: {verdict.reason}."]))
    elif verdict.answer is Answer.NO:
        blocks = [Heading([f"No: whatever the rate constants, no two {positive}equilibria have the same totals."])]
        blocks.append(Paragraph([f"Proof: {verdict.reason}."]))
    else:
        blocks = [Heading([f"Could not tell: {verdict.reason}."])]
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


def _witness(analysis: Analysis, witness: Witness) -> Iterator[Block]:
    def number(value: Number) -> str:
        return decimal(value if witness.exact else rounded(value, DIGITS_SHOWN))

    constants: list[Phrase] = [
        [Name(name), " = ", _constant(witness.constants[name], witness.exact)]
        for name in sorted(witness.constants, key=natural)
    ]
    opening: Phrase = ["At ", *listed(constants), ", these"] if constants else ["These"]
    yield Paragraph([*opening, " two states are equilibria:"])
    rows: list[list[Phrase]] = [
        [[Name(name)], *([number(state[name])] for state in witness.states)] for name in analysis.network.species
    ]
    yield Table([[], ["first"], ["second"]], rows)
    totals: list[Phrase] = [[law, " = ", number(dot(law, witness.states[0]))] for law in analysis.structure.all_laws]
    shared: Phrase = ["Both have ", *listed(totals, " and "), ". "] if totals else []
    yield Paragraph([*shared, CHECKED_EXACTLY if witness.exact else CHECKED_BY_INTERVALS], continues=True)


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


def _critical(critical: CriticalFunction, verdict: Verdict, formulas: Formulas) -> Iterator[Block]:
    if critical.formula and critical.formula.factors:
        yield Heading(["Critical function, up to a factor that is never zero"])
        yield doc.Lines([[critical.formula]])
        yield from doc.defined(verdict.definitions)
        yield from meanings(formulas)
    if critical.always_folds:
        yield Paragraph(
            ["The critical function changes sign whatever the constants, so some totals give several equilibria."]
        )
        return
    if verdict.answer is Answer.UNKNOWN:
        critical = replace(critical, sufficient=())  # No constants were found that meet them.
    exact = verdict.sign_decides and critical.necessary and set(critical.necessary) == set(critical.sufficient)
    if 0 < len(critical.sufficient) <= MOST_CONDITIONS:
        yield from _conditions(
            f"Some totals give several equilibria {'exactly when' if exact else 'if'}", critical.sufficient, verdict
        )
    if verdict.sign_decides and not exact and 0 < len(critical.necessary) <= MOST_CONDITIONS:
        yield from _conditions("No totals give several equilibria unless", critical.necessary, verdict)


def _conditions(claim: str, positive: tuple[Expr, ...], verdict: Verdict) -> Iterator[Block]:
    yield Paragraph([f"{claim} one of these holds:" if len(positive) > 1 else claim])
    yield Relations([inequality(condition, verdict.definitions) for condition in positive])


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
            "necessary": list(map(notation.write, critical.necessary if verdict.sign_decides else ())),
        }
    return described
