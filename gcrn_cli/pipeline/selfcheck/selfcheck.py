"""The last stage: everything that an answer says is tried against the ODEs of the network as it was written."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from random import Random

from gcrn_cli.algebra.evaluation import GenericPoint, Point, precision
from gcrn_cli.algebra.expression import Expr, named, symbol
from gcrn_cli.algebra.traversal import doubtful_denominators, symbols_in, walk
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Method, Parametrization, Status
from gcrn_cli.ir.evidence import Evidence, tested
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.premises import real_names
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.pipeline.parametrize.parameters import formulas_of
from gcrn_cli.pipeline.parametrize.stand_ins import General
from gcrn_cli.pipeline.selfcheck.examination import check_formulas
from gcrn_cli.pipeline.selfcheck.residuals import BITS, TOLERANCE, ZERO_FLUX, found_equilibrium, magnitude, real_points
from gcrn_cli.pipeline.selfcheck.sampling import TINY, state_at, with_values
from gcrn_cli.pipeline.unchecked import Unchecked

WITH_STAND_INS = tested("substitution in the ODEs before the model's own constants were put in", points=1)
POINTS_FOR_A_THRESHOLD = 12


def self_check(found: Unchecked, network: Network) -> Equilibria:
    """The answer, now fit to print. Raises `SelfCheckError` if any part of it fails.

    Solved constants are checked as species are.
    """
    formulas, checked_as = found.formulas, (network, found.formulas)
    if formulas.constants:
        signed = real_names(network, formulas).intersection(formulas.constants)
        checked_as = replace(network, real=network.real | signed), replace(formulas, species=formulas.values)
    checked = check_formulas(*checked_as, found.blocks)
    evidence = checked.evidence if _meanings_hold(found, network, checked.point) else None
    in_general = _check_with_stand_ins(found.general) if found.general else None
    if found.original is None:
        evidence = evidence or in_general
    check_names(formulas.definitions, [*found.translated.names, *formulas.parameters, *formulas.fluxes])
    for bound in found.robustness.root_bounds:
        if bound.threshold and not formulas.inequalities:
            _check_threshold(network, formulas.equations[bound.equation], bound.unknown, bound.threshold)
    answer = Checked(Parametrization(formulas, found.robustness), evidence, checked.point)
    return Equilibria(answer, found.no_others, found.method, culprits=found.culprits)


def check_that_there_is_none(found: Equilibria, network: Network) -> Equilibria:
    """An answer without formulas, for a consistent network. Raises `SelfCheckError` if it denies an equilibrium that
    can be had by scaling the rates, or that Newton's method finds by moving both species and constants."""
    if found.status is Status.NONE:
        with precision(BITS):
            if independent_rates(network) is not None or found_equilibrium(network, Random(0)):
                raise SelfCheckError("the conditions cannot hold, though there is an equilibrium")
    return found


def check_names(definitions: Sequence[tuple[str, Expr]], taken: Collection[str]) -> None:
    """A part is printed by its name wherever that very part stands. That is right if each name has one meaning, each
    definition is one part, and the inner parts come first."""
    parts = {value.atom: name for name, value in definitions}
    if None in parts or len(set(parts.values()).difference(taken)) < len(definitions):
        raise SelfCheckError("a name for a part of the formulas does not stand for just that part")
    if [atom for atom in walk(value for _, value in definitions) if atom in parts] != list(parts):
        raise SelfCheckError("a name for a part of the formulas is used before it is defined")


def _check_with_stand_ins(general: General) -> Evidence | None:
    """Rates that are tied cannot be scaled to fit a chosen equilibrium, which the test for a missed one needs.

    The stand-ins can, so that test is made on the answer in terms of them.
    """
    formulas = formulas_of(general.system, general.network, Method.ELIMINATION)
    return WITH_STAND_INS if check_formulas(general.network, formulas, general.blocks).evidence else None


def _meanings(found: Unchecked) -> Iterator[tuple[str, Expr, Expr]]:
    """Each quantity besides the species, with its formula and with what it is said to be."""
    formulas = found.formulas
    if found.original or found.method is Method.CONSTANTS:  # The species must add up to their totals, for one.
        yield from ((name, symbol(name), meaning) for name, meaning in formulas.parameters.items())
    yield from ((name, flux.rate, flux.law) for name, flux in formulas.fluxes.items())
    yield from ((name, value, found.phantom_labels[named(name)]) for name, value in formulas.fixed.items())
    acr = found.robustness.acr
    yield from ((name, value, symbol(name)) for name, value in acr.items() if value != formulas.species[name])


def _meanings_hold(found: Unchecked, network: Network, point: Point | None) -> bool:
    """Raises `SelfCheckError` if a quantity is not what it is said to be. False if that cannot be tried."""
    formulas, doubtful = found.formulas, list(_meanings(found))
    if doubtful:
        state, inputs = GenericPoint({named(name): value for name, value in formulas.values.items()}), GenericPoint()
        doubtful = [(name, given, meant) for name, given, meant in doubtful if state(meant) != inputs(given)]
    if not doubtful:
        return True
    with precision(BITS + len(formulas.values)):
        if (point := point or point_without_equations(network, formulas)) is None:
            return False
        reached = state_at(formulas, point)
        for name, given, meant in doubtful:
            if not abs(reached(meant) - point(given)) <= TOLERANCE * magnitude(meant, reached) + ZERO_FLUX:
                raise SelfCheckError(f"the formulas do not give back the value of {name}")
    return True


def point_without_equations(network: Network, formulas: Formulas) -> Point | None:
    """One at which the inequalities hold, if they are all the conditions. Equations have been tried already."""
    return None if formulas.equations else next(real_points(network, formulas, Random(0)), None)


def _check_threshold(network: Network, equation: Expr, unknown: str, threshold: Expr) -> None:
    """A polynomial with one positive root at most has one just where its signs at 0 and at infinity differ."""
    if doubtful_denominators([equation]):
        return  # The sign may change at a pole too.
    names = {name.name: name.expr for name in symbols_in([equation])}
    with precision(BITS):
        for point in islice(real_points(network, Formulas(names, {}), Random(0)), POINTS_FOR_A_THRESHOLD):
            first, last = (with_values(point, {unknown: end})(equation) for end in (TINY, 1 / TINY))
            if first * last * point(threshold) > 0:
                raise SelfCheckError(f"the condition for a root {unknown} is wrong")
