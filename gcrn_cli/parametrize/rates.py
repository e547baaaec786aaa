"""Standing in for rates that are formulas, numbers or shared constants.

The methods rely on rates that vary independently. So each such rate is replaced by a symbol of its own, the answer is
found for all positive values of those, and the true rates are put back into it.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from gcrn_cli.algebra.expression import ZERO, Expr, Symbol
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.ir.network import Network
from gcrn_cli.parametrize.elimination.domain import hidden_sign
from gcrn_cli.parametrize.elimination.polynomials import MOST_TERMS
from gcrn_cli.parametrize.elimination.strategy import finish
from gcrn_cli.parametrize.system import ImpossibleError, Scratch, System, as_equation


def with_own_rates(network: Network, scratch: Scratch) -> tuple[Network, dict[Symbol, Expr]]:
    """The network in which each reaction has a constant of its own, and the rates that the new symbols stand for."""
    rates = [reaction.rate for reaction in network.reactions]
    uses = Counter(s for rate in rates for s in ([rate.atom] if isinstance(rate.atom, Symbol) else symbols_in([rate])))
    standing: dict[Symbol, Expr] = {}
    reactions = list(network.reactions)
    for index, rate in enumerate(rates):
        bare = Expr(1, rate.factors).atom
        if not isinstance(bare, Symbol) or uses[bare] > 1:
            standing[name := scratch()] = rate
            reactions[index] = replace(reactions[index], rate=name.expr)
    return replace(network, reactions=tuple(reactions), volumes={}), standing


def with_true_rates(system: System, standing: dict[Symbol, Expr]) -> System:
    """Raises `ImpossibleError` if the conditions cannot hold at the true rates."""
    put, factor = Substitution(standing), Factoring(MOST_TERMS, budget=30_000)
    try:
        system = system.rewritten(put)
        equations = [vanishing for equation in system.equations if (vanishing := _vanishing_part(equation, factor))]
        finished = finish(replace(system, equations=tuple(dict.fromkeys(equations)), solved=()))
        solved = [(unknown, put(value)) for unknown, value in system.solved]
    except ArithmeticError:  # Something that is positive at every equilibrium is zero or negative.
        raise ImpossibleError from None
    unknowns = {unknown: put(meaning) for unknown, meaning in finished.unknowns.items()}
    return replace(finished, unknowns=unknowns, solved=(*solved, *finished.solved))


def _vanishing_part(equation: Expr, factor: Factoring) -> Expr:
    """The equation without the factors that cannot be zero. It is zero if the equation always holds."""
    factored = as_equation(factor(equation))
    sign = hidden_sign(factored) if factored.sign is None else factored.sign
    if sign:
        raise ImpossibleError
    return ZERO if sign == 0 else factored if len(factored.factors) == 1 else equation
