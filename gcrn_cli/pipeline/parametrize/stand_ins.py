"""Standing in for rate constants that are formulas, numbers or shared.

The methods, and the check of their answers, rely on rates that can be scaled independently. So the constant factor of
each rate is replaced by a symbol of its own, the answer is found for all positive values of those, and the true
factors are put back into it.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import ZERO, Expr, Symbol
from gcrn_cli.algebra.rational import absolute
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.ir.equilibria import Method
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.solver.inequalities import simplify_domain
from gcrn_cli.solver.system import ImpossibleError, Scratch, System, as_equation, substituting


class General(NamedTuple):
    """A solved system for the network in which each reaction has a constant of its own."""

    network: Network
    blocks: tuple[Block, ...]  # whose balanced fluxes are those of the equilibria that the system gives
    system: System


class Derivation(NamedTuple):
    """A solved system at the true rates, with the general one that it is a case of."""

    system: System
    method: Method
    general: General


def with_own_rates(network: Network, scratch: Scratch) -> tuple[Network, dict[Symbol, Expr]]:
    """The network in which each reaction has a constant of its own, and the factors that the new symbols stand for."""
    uses = Counter(name for reaction in network.reactions for name in symbols_in([reaction.rate]))
    true_rates: dict[Symbol, Expr] = {}
    reactions = list(network.reactions)
    for index, reaction in enumerate(reactions):
        if isinstance(own := reaction.rate.atom, Symbol) and uses[own] == 1 and not network.varies(own):
            continue
        factors = tuple((atom, e) for atom, e in reaction.rate.factors if atom.positive and not network.varies(atom))
        constant, bare = Expr(absolute(reaction.rate.coefficient), factors), Expr(1, factors).atom
        if not isinstance(bare, Symbol) or uses[bare] > 1 or bare in symbols_in([reaction.rate / constant]):
            true_rates[name := scratch()] = constant
            reactions[index] = replace(reaction, rate=reaction.rate / constant * name.expr)
    return replace(network, reactions=tuple(reactions), volumes={}), true_rates


def with_true_rates(system: System, true_rates: dict[Symbol, Expr], budget: Budget, take_roots: bool = True) -> System:
    """The system simplified at the true rates. Raises `ImpossibleError` if the conditions cannot hold there."""
    from gcrn_cli.solver.closed_forms import finish
    from gcrn_cli.solver.no_root import has_no_root

    put, point = Substitution(true_rates), GenericPoint()
    factor = Factoring(Terms.TO_SOLVE, budget.reserve(Work.FACTORING))
    with substituting():
        system = system.rewritten(put)
        if any(point(expr) == 0 for expr in (*system.inequalities, *system.assumptions)):
            raise ImpossibleError
        remaining = (_vanishing_part(equation, factor) for equation in system.equations if point(equation) != 0)
        left = replace(system, equations=tuple(dict.fromkeys(filter(None, remaining))), solved=())
        finished = finish(left, budget) if take_roots else simplify_domain(left, budget)
        solved = [(unknown, put(value)) for unknown, value in system.solved]
    if any(has_no_root(equation, finished.inequalities) for equation in finished.equations):
        raise ImpossibleError
    unknowns = {unknown: put(meaning) for unknown, meaning in finished.unknowns.items()}
    return replace(finished, unknowns=unknowns, solved=(*solved, *finished.solved))


def _vanishing_part(equation: Expr, factor: Factoring) -> Expr:
    """The equation without the factors that cannot be zero. It is zero if the equation always holds."""
    factored = as_equation(factor(equation))
    sign = proved_sign(factored)
    if sign:
        raise ImpossibleError
    if sign == 0:
        return ZERO
    return factored if len(factored.factors) == 1 else equation
