"""Networks whose formulas would be too long to find, let alone to read."""

from __future__ import annotations

from gcrn_cli.errors import OverBudgetError
from gcrn_cli.ir.network import EMPTY
from gcrn_cli.pipeline.check.structure import Structure

MOST_CYCLES = 1000
HIGHEST_DEFICIENCY = 1000


def require_few_cycles(structure: Structure) -> None:
    """Formulas grow with the independent flux cycles in a block, and not with the length of its chains.

    A reaction and its reverse do not count as a cycle. Where the deficiency is low, the cycles are those of the graph,
    and the tree constants may still be short.
    """
    if structure.deficiencies.stoichiometric <= HIGHEST_DEFICIENCY:
        return
    for block in (block for block in structure.blocks if len(block.free) > MOST_CYCLES):
        changes = (structure.network.effective[j].change for j in block.reactions)
        cycles = len({frozenset((change, EMPTY - change)) for change in changes}) - block.rank
        if cycles > MOST_CYCLES:
            raise OverBudgetError(f"one block of {len(block.reactions):,} reactions has {cycles:,} independent cycles")
