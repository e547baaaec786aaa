"""Choosing the unknowns: the one step behind free species and totals.

Each quantity that is to be given is tied to its formula, and the old parameters become the unknowns of those ties.
"""

from __future__ import annotations

from collections.abc import Mapping

from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.algebra.traversal import Substitution, by_name, symbols_in, unmarked
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.solver.system import Scratch, System


def tied(formulas: Formulas, given: Mapping[Expr, Expr], scratch: Scratch) -> System:
    """The answer with its parameters as unknowns, and a condition that each new quantity has its meaning.

    The parameters are renamed, since some may be the very species that are to be given.
    """
    aliases = {named(name): scratch() for name in formulas.parameters}
    rename = Substitution({old: new.expr for old, new in aliases.items()})
    formulas = formulas.rewritten(lambda expr: rename(unmarked(expr)))
    values = by_name(formulas.species)
    ties = [(values(meaning), quantity) for quantity, meaning in given.items()]
    kept = set(symbols_in(given))
    return System(
        unknowns={aliases[named(name)]: meaning for name, meaning in formulas.parameters.items()},
        solved=tuple((named(name), value) for name, value in formulas.species.items() if named(name) not in kept),
        conditions=tuple(value / quantity for value, quantity in ties if quantity.sign == 1),
        equations=(*formulas.equations, *(value - quantity for value, quantity in ties if quantity.sign != 1)),
        inequalities=formulas.inequalities,
        assumptions=formulas.assumptions,
    )
