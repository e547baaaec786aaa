"""The stages in order: check, translate, redirect, parametrize."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from gcrn_cli.budget import Budget
from gcrn_cli.errors import Diagnostic, InputError, OverBudgetError
from gcrn_cli.ir.equilibria import Equilibria, Status
from gcrn_cli.ir.graph import Graph, graph_of
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.size import require_few_cycles
from gcrn_cli.pipeline.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.pipeline.check.structure import Structure, check
from gcrn_cli.pipeline.parametrize.derivation import derive
from gcrn_cli.pipeline.parametrize.stage import find_equilibria, impossible, not_weakly_reversible
from gcrn_cli.pipeline.parametrize.theorem1 import Translation, translation_of
from gcrn_cli.pipeline.redirect.lemma2 import make_directed
from gcrn_cli.pipeline.translate.automatic import Scheme, find_scheme
from gcrn_cli.pipeline.translate.lemma1 import apply_scheme, without_scheme
from gcrn_cli.solver.system import ImpossibleError

Listener: TypeAlias = Callable[[str], None]


class Choice(StrEnum):
    """Whose translation to use."""

    DEFAULT = "default"  # the author's if the file has one, and otherwise an automatic one
    AUTO = "auto"
    AUTHOR = "author"


class Stage(StrEnum):
    """The forms of a network that can be drawn."""

    ORIGINAL = "original"
    TRANSLATED = "translated"
    REDIRECTED = "redirected"
    CONDENSED = "condensed"


@dataclass(frozen=True)
class Analysis:
    """What every stage found. A network with no positive equilibrium, or too large for formulas, has no translation."""

    structure: Structure
    scheme: Scheme | None
    translation: Translation | None
    equilibria: Equilibria

    @property
    def network(self) -> Network:
        return self.structure.network


def scheme_for(network: Network, choice: Choice = Choice.DEFAULT, blocks: Sequence[Block] | None = None) -> Scheme:
    """The network with the translations that are to be applied. An author's scheme has no outcomes."""
    blocks = reaction_blocks(network) if blocks is None else blocks
    if choice is Choice.AUTO or (choice is Choice.DEFAULT and not network.translated):
        return find_scheme(without_scheme(network), blocks)
    for members in ([network.effective[j] for j in block.reactions] for block in blocks):
        tagged = [reaction for reaction in members if reaction.untranslated]
        if tagged and len(tagged) < len(members):
            other = next(reaction for reaction in members if not reaction.untranslated)
            problem = "this reaction is in one block with an [untranslated] one, and a block is translated as a whole"
            raise InputError(Diagnostic(problem, network.name, other.span, help="tag all of the block, or none of it"))
    return Scheme(network, ())


def redirected(scheme: Scheme, representatives: Collection[Complex] = ()) -> Network:
    return make_directed(apply_scheme(scheme.network), representatives)


def graph_at(stage: Stage, network: Network, representatives: Collection[Complex] = ()) -> tuple[Network, Graph]:
    """A network that carries its scheme, at some stage, with its graph. Blocks with no translation stay as written."""
    if stage is not Stage.ORIGINAL:
        network = apply_scheme(network)
    if stage in (Stage.REDIRECTED, Stage.CONDENSED):
        network = make_directed(network, representatives)
    return network, graph_of(network).condensed if stage is Stage.CONDENSED else graph_of(network)


def analyze(
    network: Network,
    budget: Budget,
    choice: Choice = Choice.DEFAULT,
    representatives: Collection[Complex] = (),
    begin: Listener = lambda _: None,
) -> Analysis:
    """Run every stage. `begin` is told the name of each as it starts."""
    begin("check")
    structure = check(network)
    if found := obstruction(network, structure.blocks):
        return Analysis(structure, None, None, Equilibria(Status.NONE, obstruction=found))
    try:
        require_few_cycles(structure)
        begin("translate")
        scheme = scheme_for(network, choice, structure.blocks)
        begin("redirect")
        translation = translation_of(redirected(scheme, representatives), structure.rank)
        begin("parametrize")
        return Analysis(structure, scheme, translation, _equilibria(structure, translation, begin, budget))
    except OverBudgetError as error:
        reason = f"the network is too large for formulas: {error}"
        return Analysis(structure, None, None, Equilibria(Status.UNKNOWN, reason=reason))


def _equilibria(structure: Structure, translation: Translation, begin: Listener, budget: Budget) -> Equilibria:
    if structure.network.power_law and not translation.graph.weakly_reversible:
        return not_weakly_reversible(translation)
    try:
        derivation = derive(structure, translation, budget)
    except ImpossibleError:
        return impossible(structure.network, translation)
    return find_equilibria(structure, translation, derivation, begin)
