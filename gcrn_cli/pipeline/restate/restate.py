"""The `restate` stage: the same equilibria in chosen species or in the totals, with constants solved for, or with the
steady rates."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Budget
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Status
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.parametrize.parametrize import BY_ELIMINATION
from gcrn_cli.pipeline.present.tidying import tidied
from gcrn_cli.pipeline.restate.constants import ConstantsProblem, with_constants_solved
from gcrn_cli.pipeline.restate.fluxes import with_fluxes
from gcrn_cli.pipeline.restate.form import Form
from gcrn_cli.pipeline.restate.free import with_free_species
from gcrn_cli.pipeline.restate.obstacles import refuse_if_unsolved
from gcrn_cli.pipeline.restate.totals import in_totals, named_totals
from gcrn_cli.pipeline.selfcheck.planting import plant
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.pipeline.unchecked import Unchecked
from gcrn_cli.solver.system import ImpossibleError

EFFORT_OF_A_GLANCE = 0.1
LARGEST_GLANCED_AT = 400  # factors in the rate laws
NO_BALANCE = "the rates are tied to each other, or are numbers, in such a way that some species cannot be in balance"


def restate(found: Unchecked, structure: Structure, form: Form, budget: Budget) -> Unchecked:
    """The same equilibria in chosen species or in the totals, and with the fluxes."""
    network = structure.network
    totals = named_totals(structure, form.total_names) if form.in_totals else {}
    if not (form.free or totals or form.fluxes):
        return found
    formulas = original = tidied(found.formulas, budget, network.real)
    with precision(BITS):
        planted = plant(network, found.blocks, Random(0))
        if form.free:
            formulas = with_free_species(formulas, form.free, structure, planted, budget)
        elif totals:
            formulas = in_totals(formulas, totals, structure, planted, budget, found.no_others is not None)
    return found._replace(formulas=with_fluxes(formulas, network) if form.fluxes else formulas, original=original)


def solve_for_constants(
    structure: Structure, form: Form, budget: Budget, with_none_solved: Callable[[float], Equilibria]
) -> Unchecked | Equilibria:
    """Formulas for species and some constants. The answer `with_none_solved`, at some effort, is taken if as good."""
    network = structure.network
    totals = named_totals(structure, form.total_names) if form.in_totals else {}
    sums = {quantity: network.sum_of(law) for quantity, law in totals.items()}
    try:
        formulas = with_constants_solved(ConstantsProblem(network, form, sums), budget)
    except ImpossibleError:
        return Equilibria(None, BY_ELIMINATION, reason=NO_BALANCE)
    if _may_need_no_constant(formulas, form, network):
        plain = with_none_solved(1 if formulas.equations else EFFORT_OF_A_GLANCE)
        if plain.status is Status.NONE or _is_as_good(plain, formulas):
            return plain
    refuse_if_unsolved(formulas, form, network)
    formulas = with_fluxes(formulas, network) if form.fluxes else formulas
    return Unchecked(formulas, Method.CONSTANTS, BY_ELIMINATION, network, structure.blocks)


def _may_need_no_constant(formulas: Formulas, form: Form, network: Network) -> bool:
    """The theorems and elimination may solve all that the passes solve with a constant, or fail to."""
    if form.named_constants or form.free or (formulas.status is Status.EXPLICIT and not formulas.constants):
        return False
    size = shared_size(reaction.flux for reaction in network.effective)
    return network.power_law or size <= LARGEST_GLANCED_AT


def _is_as_good(plain: Equilibria, solved: Formulas) -> bool:
    def shortfall(formulas: Formulas) -> tuple[int, ...]:
        return len(formulas.equations), len(formulas.assumptions), len(formulas.inequalities)

    found = plain.formulas
    return found is not None and plain.complete and not found.equations and shortfall(found) <= shortfall(solved)
