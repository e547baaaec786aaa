"""Which names of an answer may have either sign. All others are positive."""

from __future__ import annotations

from gcrn_cli.algebra.expression import Real
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network


def real_names(network: Network, formulas: Formulas) -> set[str]:
    """The species, constants and parameters of either sign."""
    exprs = [*(reaction.rate for reaction in network.effective), *formulas.exprs]
    return {*network.real, *(atom.symbol.name for atom in walk(exprs) if isinstance(atom, Real))}
