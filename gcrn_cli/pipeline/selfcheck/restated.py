"""The self-check of an answer in other unknowns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from gcrn_cli.algebra.evaluation import GenericPoint, Point, precision
from gcrn_cli.algebra.expression import named, symbol
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import real_names
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.selfcheck.formulas import self_check
from gcrn_cli.pipeline.selfcheck.planting import plant
from gcrn_cli.pipeline.selfcheck.residuals import BITS, TOLERANCE, magnitude, some_point


def check_restated(network: Network, formulas: Formulas, blocks: Sequence[Block]) -> bool:
    """Solved constants are checked as species are. Besides, each parameter and flux must be what it is said to be: the
    species must add up to their totals. Tells whether a point was found at which to try all that."""
    values = formulas.values
    signed = real_names(network, formulas).intersection(formulas.constants)
    checked = self_check(replace(network, real=network.real | signed), replace(formulas, species=values), blocks)
    claims = {name: (symbol(name), meaning) for name, meaning in formulas.parameters.items()}
    claims |= {name: (flux.rate, flux.law) for name, flux in formulas.fluxes.items()}
    state, inputs = GenericPoint({named(name): value for name, value in values.items()}), GenericPoint()
    doubtful = {name: (given, meant) for name, (given, meant) in claims.items() if state(meant) != inputs(given)}
    if not doubtful:
        return checked
    with precision(BITS + len(values)):
        random = Random(0)
        point = some_point(network, formulas, plant(network, blocks, random), random) if checked else None
        if point is None:
            return False
        reached = Point(point.field, point.inputs | {named(name): point(value) for name, value in values.items()})
        for name, (given, meant) in doubtful.items():
            if not abs(reached(meant) - point(given)) <= TOLERANCE * magnitude(meant, reached):
                raise SelfCheckError(f"the formulas do not give back the value of {name}")
    return True
