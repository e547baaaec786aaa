"""The report on the positive equilibria: the answer, and then the reason why it is the whole answer."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, symbol
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Formulas, Method, Obstruction, Robustness, Status
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import scalings
from gcrn_cli.pipeline.present.readable import Readable
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.verify.cues import Cue
from gcrn_cli.render.document import Block, Code, Document, Heading, Inline, Name, Paragraph, Phrase, listed
from gcrn_cli.render.evidence import how_checked, qualified
from gcrn_cli.render.reports.parametrization import assumption_blocks, blocks_with_heading
from gcrn_cli.render.reports.phrases import names_listed, stated
from gcrn_cli.render.reports.structure import laws_of, pointed_at, sign_facts

LONGEST_INLINE = 12  # symbols
SOLVE = Code("gcrn solve FILE")
TRY_AUTO: Phrase = [Code(option("translation", "auto")), " looks for a translation that works."]


def answer_blocks(analysis: Analysis, shown: Checked[Readable] | None) -> list[Block]:
    equilibria, network = analysis.equilibria, analysis.network
    if equilibria.obstruction:
        return list(no_equilibrium(equilibria.obstruction, network))
    if equilibria.status is Status.NONE:
        return [Heading([f"No positive equilibrium: {equilibria.reason}."])]
    if shown is None:
        culprits: list[Block] = (
            [pointed_at(equilibria.culprits, network), Paragraph(TRY_AUTO)] if equilibria.culprits else []
        )
        return [Heading([f"Could not tell: {equilibria.reason}."]), *culprits]
    formulas = blocks_with_heading(shown.value, "positive" if equilibria.complete else "complex-balanced")
    return [*formulas, *_reasons(analysis, shown), *assumption_blocks(shown.value.formulas)]


def advice(analysis: Analysis) -> list[Block]:
    """What to run next, where the answer leaves something to solve."""
    equilibria = analysis.equilibria
    numbers: Phrase = ["For numbers: ", SOLVE, "."]
    if equilibria.status is Status.UNKNOWN:
        return [Paragraph(numbers)]
    if equilibria.formulas is None or not equilibria.formulas.equations:
        return []
    if _own_constants(analysis.network) < len(equilibria.formulas.equations):
        return [Paragraph(numbers)]
    return [Paragraph([*numbers, " For formulas with no equation: ", Code(option("solve-for", "auto")), "."])]


def _own_constants(network: Network) -> int:
    """How many rates have a constant to themselves. One that stands as a term in several ODEs is shared."""
    found = scalings([reaction.rate for reaction in network.effective], list(map(symbol, network.species)))
    changes = (network.effective[scaling.rate].change for scaling in found)
    return sum(len(network.by_ode.intersection(change)) < 2 or min(change.values()) < 0 for change in changes)


def for_file(document: Document, file: str) -> Document:
    """The document with a file's name in the command that it advises."""
    command = Code(SOLVE.text.replace("FILE", shlex.quote(file)))
    blocks = [
        block._replace(phrase=[command if inline == SOLVE else inline for inline in block.phrase])
        if isinstance(block, Paragraph)
        else block
        for block in document.blocks
    ]
    return replace(document, blocks=blocks)


def answer_facts(analysis: Analysis, shown: Checked[Readable] | None) -> Iterator[tuple[str, Phrase]]:
    yield from sign_facts(analysis.network)
    yield "Conserved", laws_of(analysis.structure)
    if shown is None or not analysis.equilibria.complete or shown.value.formulas.constants:
        return
    robust = shown.value.robustness
    if phrase := _robust(analysis, robust, shown.value.formulas):
        yield "Robust", phrase
    if isolated := robust.finitely_many:
        how = robust.evidence["finitely_many"]
        everything = len(isolated) + len(robust.acr) == len(analysis.network.species)
        if everything and analysis.network.power_law:
            yield "Isolated", [qualified("almost all rate constants give finitely many equilibria", how)]
        elif not everything:
            reason = ": almost all rate constants leave finitely many values, whatever the totals"
            yield "Isolated", [*names_listed(isolated, ", "), qualified(reason, how)]


def _robust(analysis: Analysis, robust: Robustness, formulas: Formulas) -> Phrase:
    """Absolute concentration robustness is news only where there are many equilibria, or may be."""
    network, acr = analysis.network, robust.acr
    if not acr:
        proved = " proved to be" if formulas.equations else ""
        news = network.power_law and analysis.structure.all_laws and not formulas.totals
        return [f"none: no species is{proved} the same at every positive equilibrium"] if news else []
    caveat = qualified(", for generic rate constants" if formulas.assumptions else "", robust.evidence["acr"])
    if len(acr) == len(network.species):
        return [f"every species: there is one positive equilibrium at most{caveat}"] if network.power_law else []
    values: list[Phrase] = [
        stated(name, value) if _stands_alone(value, formulas) else [Name(name)] for name, value in acr.items()
    ]
    return [*listed(values, most=LONGEST_INLINE), f": the same at every positive equilibrium{caveat}"]


def _stands_alone(value: Expr, formulas: Formulas) -> bool:
    return value.size <= 4 * LONGEST_INLINE and not any(s.name in formulas.parameters for s in symbols_in([value]))


def no_equilibrium(found: Obstruction, network: Network) -> Iterator[Block]:
    total, trend = found.trend
    ending = Cue.FALLS if trend == "falls" else Cue.RISES
    yield Heading(["No positive equilibrium, for any rate constants: ", total, f" {ending}."])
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
                *names_listed(found.inert, ", "),
                f", and {obstacle} the only obstacle: ",
                Code(option("drop-inert", True)),
                " gives the equilibria of the other species.",
            ]
        )
    else:
        yield Paragraph([Code(option("fix", ["SPECIES"])), " holds a species constant."])


def _reasons(analysis: Analysis, shown: Checked[Readable]) -> Iterator[Block]:
    """Why the formulas are the whole answer, or are not."""
    equilibria, translation, formulas = analysis.equilibria, analysis.translation, analysis.equilibria.formulas
    assert formulas
    checked = how_checked(shown.evidence)
    opening = "These are all of them" if formulas.parameters else "There is no other"
    if equilibria.no_others:
        opening = qualified(opening, equilibria.no_others)
    if translation and not equilibria.complete:
        yield Paragraph(
            [
                "The formulas give only the complex-balanced equilibria, and there may be others: Theorem 1 needs "
                f"effective deficiency 0, and this translation has {translation.deficiencies.effective}. {checked} "
                "The deficiency comes from"
            ]
        )
        yield pointed_at(equilibria.culprits, analysis.network)
        yield Paragraph(TRY_AUTO, continues=True)
    elif translation and equilibria.method in (Method.THEOREM_2_1, Method.THEOREM_2_2):
        kinetic = translation.deficiencies.kinetic
        reason = f"the translation is weakly reversible, with effective deficiency 0 and kinetic deficiency {kinetic}"
        in_sigma = shown.value.formulas.parameters.keys() == formulas.parameters.keys()
        yield Paragraph([f"{opening}: {reason}", *_conditions_solved(kinetic or 0, formulas, in_sigma), f". {checked}"])
    else:
        caveat = ", but for what is assumed below" if formulas.assumptions else ""
        yield Paragraph([f"{opening}{caveat}. {checked}"])


def _conditions_solved(count: int, formulas: Formulas, in_sigma: bool) -> Iterator[Inline]:
    if count:
        yield f", and its {'conditions are' if count > 1 else 'condition is'} solved"
    fixed = formulas.fixed
    if in_sigma and 0 < len(fixed) <= 3 and all(value.size <= LONGEST_INLINE for value in fixed.values()):
        yield from (" by ", *listed((stated(name, value) for name, value in fixed.items()), " and "))
