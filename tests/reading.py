"""What the tests of readers and writers ask of a network: its ODEs, and the mistakes that stop it."""

from random import Random

import pytest
from oracle import TOKEN, evaluate, real

from gcrn_cli import InputError, parse
from gcrn_cli.algebra.expression import total
from gcrn_cli.algebra.notation import written
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.values import value_of


def odes_of(network):
    return {name: written(total(terms)) for name, terms in Odes(network).terms.items()}


def assert_odes(network, **expected):
    """The formulas agree at a random point. There a name is negative if its value is, or if it is a real species."""
    found = odes_of(network)
    for species, formula in expected.items():
        names = TOKEN.findall(f"{formula} {found[species]}")
        negative = {*network.real, *(name for name, value in network.values.items() if value < 0)}
        point = {name: real(Random(name).uniform(1, 2)) * (-1 if name in negative else 1) for name in names}
        assert abs(evaluate(found[species], point) - evaluate(formula, point)) < 1e-30, found


def initial_derivatives(network):
    return [float(value_of(total(terms), network.values)) for terms in Odes(network).terms.values()]


def errors(text, name="m.rxn", **options):
    with pytest.raises(InputError) as caught:
        parse(text, name, **options)
    return caught.value.diagnostics
