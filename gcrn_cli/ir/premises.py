"""The signs that an answer takes for granted, which must hold before numbers are put into its formulas."""

from __future__ import annotations

from gcrn_cli.algebra.expression import Expr, Positive, Real
from gcrn_cli.algebra.traversal import by_name, walk
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network


def real_names(network: Network, formulas: Formulas) -> set[str]:
    """The species, constants and parameters that need not be positive. All others are."""
    exprs = [*_laws(network), *formulas.exprs]
    return {*network.real, *(atom.symbol.name for atom in walk(exprs) if isinstance(atom, Real))}


def assumed_positive(network: Network, formulas: Formulas) -> list[Expr]:
    """The formulas in constants that the rates take to be positive, such as 1 - f, or -E for a negative constant E."""
    solved = by_name(formulas.constants)
    marked = (atom.parts[0] for atom in walk(_laws(network)) if isinstance(atom, Positive) and not network.varies(atom))
    return [solved(formula) for formula in marked if formula.sign is None]


def _laws(network: Network) -> list[Expr]:
    return [*(reaction.rate for reaction in network.effective), *network.volumes.values()]
