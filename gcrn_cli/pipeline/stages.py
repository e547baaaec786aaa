"""The stages in order: check, translate, redirect, parametrize, restate, present, selfcheck.

The self-check comes last, so nothing rewrites a formula after it. A form that only one output needs is presented when
that output asks for it, and is then checked in its turn.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from gcrn_cli.budget import Budget
from gcrn_cli.errors import Diagnostic, InputError, OverBudgetError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Equilibria, Parametrization
from gcrn_cli.ir.evidence import proved
from gcrn_cli.ir.graph import Graph, graph_of
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.size import require_few_cycles
from gcrn_cli.pipeline.check.stoichiometry import Block, reaction_blocks
from gcrn_cli.pipeline.check.structure import Structure, check
from gcrn_cli.pipeline.parametrize.parametrize import parametrize
from gcrn_cli.pipeline.parametrize.theorem1 import Translation, translation_of
from gcrn_cli.pipeline.present.present import present
from gcrn_cli.pipeline.redirect.lemma2 import make_directed
from gcrn_cli.pipeline.restate.form import Form, check_form
from gcrn_cli.pipeline.selfcheck.selfcheck import check_that_there_is_none, self_check
from gcrn_cli.pipeline.translate.automatic import Scheme, find_scheme
from gcrn_cli.pipeline.translate.lemma1 import apply_scheme, without_scheme
from gcrn_cli.pipeline.unchecked import Unchecked

if TYPE_CHECKING:
    from gcrn_cli.pipeline.parametrize.working import Working
    from gcrn_cli.pipeline.present.program import Program
    from gcrn_cli.pipeline.present.readable import Readable

STIEMKE = proved("a total that only ever rises (Stiemke's lemma)")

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


class Request(NamedTuple):
    """How an answer is to be found, and in what form."""

    choice: Choice = Choice.DEFAULT
    representatives: Collection[Complex] = ()
    form: Form = Form()
    effort: float = 1  # the share of its usual work that solving gets
    prefer_species: bool = False  # to the paper's σ and τ, as parameters


@dataclass(frozen=True)
class Analysis:
    """What every stage found. A network with no positive equilibrium, or too large for formulas, has no translation.

    Each further form of the formulas is presented and checked when it is first asked for, and needs there to be some.
    """

    structure: Structure
    scheme: Scheme | None
    translation: Translation | None
    equilibria: Equilibria
    budget: Budget = field(repr=False, compare=False)  # for those forms

    @property
    def network(self) -> Network:
        return self.structure.network

    @property
    def translated(self) -> Network:
        """The network with its phantom edges, or as it was written if it has no translation."""
        return self.translation.network if self.translation else self.network

    @cached_property
    def readable(self) -> Checked[Readable]:
        """The formulas for text and LaTeX."""
        from gcrn_cli.pipeline.present.readable import for_a_reader
        from gcrn_cli.pipeline.selfcheck.rewriting import check_readable

        found = self._found
        by_author = self.network.translated and not (self.scheme and self.scheme.outcomes)
        readable = for_a_reader(found.value, self.structure, self.translated, by_author, self.budget)
        return check_readable(self.network, found, readable)

    @cached_property
    def as_found(self) -> Checked[Readable]:
        """The formulas for a report that keeps them as JSON has them."""
        from gcrn_cli.pipeline.present.readable import as_found
        from gcrn_cli.pipeline.selfcheck.rewriting import check_readable

        return check_readable(self.network, self._found, as_found(self._found.value, self.budget))

    @cached_property
    def program(self) -> Checked[Program]:
        """The formulas for exported code."""
        from gcrn_cli.pipeline.present.program import program_of
        from gcrn_cli.pipeline.selfcheck.rewriting import check_program

        return check_program(self.network, self._found, program_of(self.network, self._found.value.formulas))

    @cached_property
    def working(self) -> Checked[Working]:
        """The objects of Theorem 2."""
        from gcrn_cli.pipeline.parametrize.working import working_of
        from gcrn_cli.pipeline.selfcheck.theorem2 import check_working

        assert self.translation
        working = working_of(self.translation, self._found.value.formulas, self.budget)
        return check_working(self.translation.graph, working)

    @property
    def _found(self) -> Checked[Parametrization]:
        assert self.equilibria.parametrization
        return self.equilibria.parametrization


def analyze(network: Network, request: Request, budget: Budget, begin: Listener = lambda _: None) -> Analysis:
    """Run every stage. `begin` is told the name of each as it starts."""
    check_form(request.form, network)
    begin("check")
    structure = check(network)
    if request.form.total_names:  # A wrong name is an error even where there are no formulas.
        from gcrn_cli.pipeline.restate.totals import named_totals

        named_totals(structure, request.form.total_names)
    if found := obstruction(network, structure.blocks):
        return Analysis(structure, None, None, Equilibria(None, STIEMKE, obstruction=found), budget)
    try:
        require_few_cycles(structure)
    except OverBudgetError as error:
        return _too_large(structure, error, budget)
    route = _by_solving_for_constants if request.form.solve_for else _by_translation
    return route(structure, request, budget, begin)


def _by_translation(structure: Structure, request: Request, budget: Budget, begin: Listener) -> Analysis:
    try:
        begin("translate")
        scheme = scheme_for(structure.network, request.choice, structure.blocks)
        begin("redirect")
        translation = translation_of(redirected(scheme, request.representatives), structure.rank)
        begin("parametrize")
        found = parametrize(structure, translation, budget.scaled(request.effort))
    except OverBudgetError as error:
        return _too_large(structure, error, budget)
    if isinstance(found, Unchecked) and request.form != Form():
        from gcrn_cli.pipeline.restate.restate import restate

        begin("restate")
        found = restate(found, structure, request.form, budget)
    return Analysis(structure, scheme, translation, _finished(found, structure, request, budget, begin), budget)


def _by_solving_for_constants(structure: Structure, request: Request, budget: Budget, begin: Listener) -> Analysis:
    """This needs no translation, unless it turns out that no constant need be solved for."""
    from gcrn_cli.pipeline.restate.restate import solve_for_constants

    tried: list[Analysis] = []

    def with_none_solved(effort: float) -> Equilibria:
        tried.append(_by_translation(structure, request._replace(effort=effort), budget, begin))
        return tried[0].equilibria

    begin("solve for constants")
    found = solve_for_constants(structure, request.form, budget, with_none_solved)
    if tried and found is tried[0].equilibria:
        return tried[0]
    return Analysis(structure, None, None, _finished(found, structure, request, budget, begin), budget)


def _finished(
    found: Unchecked | Equilibria, structure: Structure, request: Request, budget: Budget, begin: Listener
) -> Equilibria:
    if isinstance(found, Equilibria):
        return check_that_there_is_none(found, structure.network)
    begin("present")
    presented = present(found, structure.network, budget, request.prefer_species)
    begin("self-check")
    return self_check(presented, structure.network)


def _too_large(structure: Structure, error: OverBudgetError, budget: Budget) -> Analysis:
    unknown = Equilibria(None, None, reason=f"the network is too large for formulas: {error}")
    return Analysis(structure, None, None, unknown, budget)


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
