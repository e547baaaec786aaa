"""The invasion numbers of a face: at the states that some formulas give, and in the form for a reader."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from gcrn_cli.algebra.expression import ONE, ZERO, Expr, named, total
from gcrn_cli.algebra.simplify import Factoring, Tidying
from gcrn_cli.algebra.traversal import Substitution, by_name, symbols_in, unmarked, walk
from gcrn_cli.budget import Terms
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.invasion import UNBOUNDED, Invader, Invasion, Obstacle
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.values import value_of
from gcrn_cli.pipeline.present.tidying import name_parts
from gcrn_cli.questions.boundary.gains import compartments_of, gains_of
from gcrn_cli.questions.boundary.linearization import AbsentGroup, linearize
from gcrn_cli.questions.boundary.restriction import Face, UndefinedRateError

LARGEST_EXPANDED = 400  # symbols
LONGEST_UNNAMED_NUMBER = 120  # symbols
LONGEST_IN_CONSTANTS = 12  # symbols, up to which no shorter form is sought for a reader
NESTED_FRACTION = 4  # the symbols that it is worth to be rid of one


def invasion_of(network: Network, face: Face, state: Mapping[str, Expr]) -> Invasion:
    """The invasion numbers at a state of the face. Species that `state` has no formula for stay as they are."""
    found = _unsimplified(network, face, state)
    return replace(found, invaders=tuple(i._replace(number=_shortest(i.number)) for i in found.invaders))


def readable_invasion(invasion: Invasion, network: Network, face: Face, formulas: Formulas) -> Invasion:
    """The numbers with the formulas put in, unless they are much shorter in the species, and with their values."""
    numbers = [invader.number for invader in invasion.invaders]
    own_names = {*network.species, *network.constants, *formulas.totals}
    in_own_names = all(name.name in own_names for name in symbols_in(numbers))
    if not in_own_names or any(value.size > LONGEST_IN_CONSTANTS for value in numbers):
        in_species = invasion_of(network, face, {})
        if not in_own_names or sum(n.size for n in numbers) > 2 * sum(i.number.size for i in in_species.invaders):
            invasion = in_species
    invaders = tuple(_at_the_values(_against_zero(invader), network, formulas) for invader in invasion.invaders)
    return with_named_parts(replace(invasion, invaders=invaders), network, replace(formulas, definitions=()))


def _against_zero(invader: Invader) -> Invader:
    if ONE in invader.number.terms and invader.number.sign is None and invader.verdict is None:
        return invader._replace(number=invader.number - ONE, threshold=ZERO)
    return invader


def _at_the_values(invader: Invader, network: Network, formulas: Formulas) -> Invader:
    """A species that is free on the face is taken as it starts, as S is in the R0 of an epidemic without births."""
    if invader.verdict is not None:
        return invader._replace(value=value_of(invader.number, {}))
    if formulas.equations:
        return invader
    try:
        in_parameters = by_name(formulas.species)(invader.number)
        if any(name.name not in network.values for name in symbols_in([in_parameters, *formulas.inequalities])):
            return invader
        if not all(value_of(positive, network.values) > 0 for positive in formulas.inequalities):
            return invader
        value = value_of(in_parameters, network.values)
    except NoValueError:
        return invader
    initial = tuple(name.name for name in symbols_in([in_parameters]) if name.name in formulas.parameters)
    return invader._replace(value=value, initial=initial)


def with_named_parts(invasion: Invasion, network: Network, formulas: Formulas) -> Invasion:
    """With the definitions of the formulas, and then names for the parts of numbers that are too long to write out."""
    long = [invader.number for invader in invasion.invaders if invader.number.size > LONGEST_UNNAMED_NUMBER]
    if not long:
        return replace(invasion, definitions=formulas.definitions)
    names = {value.atom: name for name, value in formulas.definitions}
    fresh = fresh_names(network, [*formulas.parameters, *names.values()])
    names = {value.atom: name for name, value in name_parts(long, fresh)} | names
    atoms = walk([*(value for _, value in formulas.definitions), *long])
    return replace(invasion, definitions=tuple((names[atom], atom.expr) for atom in atoms if atom in names))


def possible_invaders(network: Network, face: Face) -> set[str]:
    """The absent species that may grow at some state of the face, which need not be an equilibrium."""
    invaders = _unsimplified(network, face, {}).invaders
    return {name for invader in invaders if invader.verdict is not False for name in invader.species}


def _unsimplified(network: Network, face: Face, state: Mapping[str, Expr]) -> Invasion:
    if not face.invariant or network.delayed:
        return Invasion(obstacle=Obstacle.DELAYED if face.invariant else Obstacle.NOT_INVARIANT)
    try:
        linearization = linearize(network, face.zero)
    except UndefinedRateError as error:
        return Invasion(obstacle=Obstacle.NOT_LINEARIZABLE, culprit=error.reaction)
    put = Substitution({named(name): value for name, value in state.items() if name not in face.zero})
    invaders = []
    for part in linearization.parts:
        numbers = _numbers(part, put)
        if numbers is None:
            return Invasion(obstacle=Obstacle.MIXED_SIGNS)
        invaders += [Invader(part.species, UNBOUNDED if gain is None else gain, gain is None) for gain in numbers]
    return Invasion(tuple(invaders), exponents=linearization.exponents)


def _numbers(part: AbsentGroup, put: Callable[[Expr], Expr]) -> Iterator[Expr | None] | None:
    if compartments := compartments_of(part, put):
        return gains_of(compartments)
    if len(part.species) > 1:
        return None
    (terms,) = part.entries.values()  # A growth rate that is not births less losses is compared with 0 as it is.
    return iter([ONE + put(total(Expr(coefficient, factors) for factors, coefficient in terms.items()))])


def _shortest(gain: Expr) -> Expr:
    """The gain as it is or factored. Without its marks, p s + (1 - p) s can become s."""
    if gain.size > LARGEST_EXPANDED:
        return gain
    forms = (gain, unmarked(gain), Factoring(Terms.TO_READ)(unmarked(gain)))
    return min([*(Tidying(most_terms=Terms.TO_READ)(form) for form in dict.fromkeys(forms)), gain], key=_length)


def _length(gain: Expr) -> int:
    """A sum of fractions above the bar is a sum over routes of infection. Below it, it is just hard to read."""
    below = [atom for atom, exponent in gain.factors if exponent < 0]
    nested = sum(any(e < 0 for part in atom.parts for _, e in part.factors) for atom in below)
    return gain.size + NESTED_FRACTION * nested
