"""An answer on its way from `parametrize` to the self-check."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Symbol
from gcrn_cli.ir.equilibria import Formulas, Method, Robustness
from gcrn_cli.ir.evidence import Evidence
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.parametrize.stand_ins import General


class Unchecked(NamedTuple):
    """Formulas that nothing may print yet, with what the later stages need to know of them."""

    formulas: Formulas
    method: Method
    no_others: Evidence | None  # None where they give only the complex-balanced equilibria
    translated: Network  # whose names are all taken
    blocks: tuple[Block, ...]  # whose balanced fluxes are those of the equilibria that the formulas give
    culprits: tuple[Reaction, ...] = ()  # the reactions that keep Theorem 1 from applying
    phantom_labels: Mapping[Symbol, Expr] = {}  # the value of each σ at an equilibrium
    general: General | None = None  # the answer for free rate constants, where the network's own are tied
    original: Formulas | None = None  # the formulas before they were restated
    robustness: Robustness = Robustness({})
