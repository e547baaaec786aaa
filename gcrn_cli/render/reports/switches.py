"""The reports of `multistationarity` and `solve`, as documents and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.notation import natural
from gcrn_cli.algebra.rational import dot
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.spelling import decimal
from gcrn_cli.multistationarity.critical import CriticalFunction
from gcrn_cli.multistationarity.verdict import Answer, Verdict
from gcrn_cli.multistationarity.witness import Witness
from gcrn_cli.numeric.certify import Stability
from gcrn_cli.numeric.problem import Problem
from gcrn_cli.numeric.solve import Solutions
from gcrn_cli.pipeline import Analysis
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Block, Document, Heading, Name, Paragraph, Phrase, Relations, Table, listed
from gcrn_cli.render.json import Json, notation_for, vector
from gcrn_cli.render.reports.equilibria import inequality, meanings, no_equilibrium
from gcrn_cli.render.reports.structure import document_on, full_title, title_of

MOST_CONDITIONS = 6


def verdict_report(analysis: Analysis, verdict: Verdict) -> Document:
    blocks: list[Block]
    if verdict.witness:
        blocks = [Heading(["Yes: some rate constants and totals give more than one positive equilibrium."])]
        blocks += _witness(analysis, verdict.witness)
    elif verdict.answer is Answer.NO:
        blocks = [Heading(["No: whatever the rate constants, no two positive equilibria have the same totals."])]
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
    constants: list[Phrase] = [
        [Name(name), " = ", decimal(witness.constants[name])] for name in sorted(witness.constants, key=natural)
    ]
    yield Paragraph(
        [*(["At ", *listed(constants), ", these"] if constants else ["These"]), " two states are equilibria:"]
    )
    rows: list[list[Phrase]] = [
        [[Name(name)], *([decimal(state[name])] for state in witness.states)] for name in analysis.network.species
    ]
    yield Table([[], ["first"], ["second"]], rows)
    totals: list[Phrase] = [
        [law, " = ", decimal(dot(law, witness.states[0]))] for law in analysis.structure.conservation_laws
    ]
    yield Paragraph(
        [*(["Both have ", *listed(totals, " and "), ". "] if totals else []), "Checked against the ODEs, exactly."],
        continues=True,
    )


def _critical(critical: CriticalFunction, verdict: Verdict, formulas: Formulas) -> Iterator[Block]:
    if critical.formula:
        yield Heading(["Critical function, up to a factor that is never zero"])
        yield doc.Lines([[critical.formula]])
        yield from doc.defined(verdict.definitions)
        yield from meanings(formulas)
    if critical.always_folds:
        yield Paragraph(
            ["The critical function changes sign whatever the constants, so some totals give several equilibria."]
        )
        return
    exact = verdict.sign_decides and critical.necessary and set(critical.necessary) == set(critical.sufficient)
    if 0 < len(critical.sufficient) <= MOST_CONDITIONS:
        yield from _conditions(
            f"Some totals give several equilibria {'exactly when' if exact else 'if'}", critical.sufficient, verdict
        )
    if verdict.sign_decides and not exact and 0 < len(critical.necessary) <= MOST_CONDITIONS:
        yield from _conditions("No totals give several equilibria unless", critical.necessary, verdict)


def _conditions(claim: str, positive: tuple[Expr, ...], verdict: Verdict) -> Iterator[Block]:
    yield Paragraph([claim + " one of these holds:" * (len(positive) > 1)])
    yield Relations([inequality(condition, verdict.definitions) for condition in positive])


def verdict_json(analysis: Analysis, verdict: Verdict) -> Json:
    formulas = analysis.equilibria.formulas
    notation = notation_for(analysis.network, formulas and replace(formulas, definitions=()))
    described: Json = {"verdict": str(verdict.answer)}
    if witness := verdict.witness:
        constants = {notation.spell(name): witness.constants[name] for name in sorted(witness.constants, key=natural)}
        described["witness"] = {"constants": vector(constants), "states": list(map(vector, witness.states))}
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


def solutions_report(problem: Problem, solutions: Solutions) -> Document:
    network, states = problem.network, solutions.states
    if solutions.obstruction:
        return document_on(network, title_of(network), no_equilibrium(solutions.obstruction, network))
    count = (
        doc.counted(len(states), "positive equilibrium", "positive equilibria") if states else "No positive equilibrium"
    )
    blocks: list[Block] = [Heading([f"{count} at these values"])]
    if states:
        rows: list[list[Phrase]] = [
            [[Name(name)], *([f"{s.values[name]:.7g}"] for s in states)] for name in network.species
        ]
        blocks.append(Table([[], *([str(state.stability)] for state in states)], rows))
    if solutions.exhaustive:
        blocks.append(
            Paragraph([f"{'There are no others' if states else 'This is proved'}: the roots were isolated exactly."])
        )
    else:
        cause = "exact root isolation was out of reach" if problem.exact else "irrational rates were rounded"
        blocks.append(Paragraph([f"There may be {'others' if states else 'some'}: {cause}."]))
    if problem.totals:
        blocks.append(Heading(["Totals"]))
        blocks.append(doc.Lines([[law, " = ", f"{float(value):.10g}"] for law, value in problem.totals]))
    return document_on(network, title_of(network), blocks)


def solutions_json(problem: Problem, solutions: Solutions) -> Json:
    return {
        "exhaustive": solutions.exhaustive,
        "states": [
            {"values": dict(s.values), "stable": s.stability is Stability.STABLE, "stability": str(s.stability)}
            for s in solutions.states
        ],
        "totals": [{"law": vector(law), "value": str(value)} for law, value in problem.totals],
        "notes": list(problem.network.notes),
    }
