"""The self-check of an answer in other unknowns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import GenericPoint, Point, precision
from gcrn_cli.algebra.expression import named, symbol
from gcrn_cli.check.stoichiometry import Block
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.verification.planting import plant
from gcrn_cli.verification.residuals import BITS, agree, some_point
from gcrn_cli.verification.selfcheck import self_check


def check_restated(network: Network, formulas: Formulas, blocks: Sequence[Block]) -> None:
    """Solved constants are checked as species are. Besides, each parameter must be what it is said to be: the species
    must add up to their totals."""
    values = {**formulas.species, **formulas.constants}
    self_check(network, replace(formulas, species=values), blocks)
    state, inputs = GenericPoint({named(name): value for name, value in values.items()}), GenericPoint()
    doubtful = {p: meaning for p, meaning in formulas.parameters.items() if state(meaning) != inputs(symbol(p))}
    with precision(BITS + len(values)):
        random = Random(0)
        point = some_point(network, formulas, plant(network, blocks, random), random) if doubtful else None
        if point is None:
            return
        reached = Point(point.field, point.inputs | {named(name): point(value) for name, value in values.items()})
        for name, meaning in doubtful.items():
            if not agree(reached(meaning), point(symbol(name))):
                raise SelfCheckError(f"the formulas do not give back the value of {name}")
