"""A network with a number for every constant and every conserved total."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import ZERO, Expr, number, total
from gcrn_cli.algebra.linear import Row, first_independent, triangularize
from gcrn_cli.algebra.notation import natural, written
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.traversal import symbols_in, unmarked
from gcrn_cli.errors import Diagnostic, InputError, NoValueError, bad_input
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.spelling import combination
from gcrn_cli.ir.values import value_of
from gcrn_cli.numerics.exact_values import constant_values, evaluated, exact_values
from gcrn_cli.numerics.modular_rank import has_no_further_law
from gcrn_cli.pipeline.check.conservation import conservation_laws, with_volumes
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.first_integrals import laws_beyond_stoichiometry
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.pipeline.translate.lemma1 import without_scheme
from gcrn_cli.read.edit import substituted

Total = tuple[Complex, Number]
TOTALS_LISTED = 30
FEW_REACTIONS = 100
SET_IT = "give its constants values that make it positive, in the file or with " + option("set")


@dataclass(frozen=True)
class Problem:
    """A network with values for its constants, in one compatibility class."""

    network: Network
    totals: tuple[Total, ...]  # independent conservation laws with their values, those that the user gave first
    irrational: Mapping[Total, Expr] = field(default_factory=dict)  # the exact values of totals that were rounded
    warnings: tuple[Diagnostic, ...] = ()
    conditions: tuple[Expr, ...] = ()  # each must be 0 too: on a face, the derivative of an absent species
    as_written: Network | None = field(default=None, compare=False)  # with the reactions that are switched off

    @cached_property
    def obstruction(self) -> Obstruction | None:
        """The proof that no positive rates balance all the species, if there is one."""
        return obstruction(self.network, reaction_blocks(self.network))

    @cached_property
    def odes(self) -> Odes:
        """The ODEs with the constants' values in them."""
        return Odes(evaluated(self.network))

    @property
    def initial(self) -> dict[str, Number]:
        """The initial values that are given."""
        return {name: self.network.values[name] for name in self.network.species if name in self.network.values}

    @cached_property
    def exact_totals(self) -> list[tuple[Complex, Expr]]:
        return [(law, self.irrational.get((law, value), number(value))) for law, value in self.totals]

    @cached_property
    def dependent(self) -> dict[int, Row]:
        """One species for each total, with how it moves when the others do. Species are given by their positions.

        They are those of the most reactions, so that the balances that are left are short.
        """
        species = self.network.species
        position = {name: i for i, name in enumerate(species)}
        reactions = Counter(name for reaction in self.network.effective for name in reaction.change)
        laws = ({position[name]: weight for name, weight in law.items()} for law, _ in self.totals)
        return triangularize(laws, lambda i: -reactions[species[i]]).solved()

    @cached_property
    def independent(self) -> list[int]:
        """The other species, whose balances imply those of the dependent ones."""
        return [i for i in range(len(self.network.species)) if i not in self.dependent]


def problem_of(network: Network, totals: Sequence[Total] = (), zero_rest: bool = False) -> Problem:
    """Raises `InputError`, with their names, if values are missing."""
    as_written, network = network, _switched_off(without_scheme(network))
    missing = sorted((name for name in network.constants if name not in network.values), key=natural)
    conserved = laws_of(network if missing else evaluated(network))
    given = [(law_of(key, conserved, network), value) for key, value in totals]
    laws = [*(law for law, _ in given), *conserved]
    basis = first_independent(laws)
    if basis[: len(given)] != list(range(len(given))):
        fix = "leave out one that follows from the others"
        raise bad_input("the totals given are not independent", fix, network.name)
    needed = [laws[i] for i in basis[len(given) :]]
    counted = set() if zero_rest else {name for law in needed for name in law}
    unset = [name for name in network.species if name in counted and name not in network.values]
    if missing or unset:
        raise InputError(*_missing(network, missing, unset))
    if negative := list(_negative(network, given)):
        raise InputError(*(Diagnostic(f"{what} is negative", network.name, help="give 0 or more") for what in negative))
    found = [(law, dot(network.values, law)) for law in needed]
    warnings = tuple(_mixed_signs([key for key, _ in totals], laws, network))
    return Problem(network, (*given, *found), irrational_totals(found, network), warnings, as_written=as_written)


def laws_of(network: Network) -> list[Complex]:
    """A basis of the sums that the ODEs conserve."""
    known = conservation_laws(network)
    plain = len(network.effective) > FEW_REACTIONS and has_no_further_law(network, len(known))
    return [
        with_volumes(network, law)
        for law in (*known, *(() if plain else laws_beyond_stoichiometry(network, known=known)))
    ]


def further_laws(problem: Problem, network: Network) -> list[Complex]:
    """Independent sums that a network conserves, and that do not follow from the problem's totals."""
    laws = [*(law for law, _ in problem.totals), *laws_of(network)]
    return [laws[i] for i in first_independent(laws)[len(problem.totals) :]]


def irrational_totals(totals: Sequence[Total], network: Network) -> dict[Total, Expr]:
    """The exact values of those totals of the initial values that were rounded."""
    values = exact_values(network)
    return {
        (law, value): total(number(weight) * values.get(name, ZERO) for name, weight in law.items())
        for law, value in totals
        if any(name in values and values[name].factors for name in law)
    }


def _switched_off(network: Network) -> Network:
    """The network without the reactions whose rates are zero. Raises `InputError` for rates that have no value."""
    zeros = {name: ZERO for name in network.constants if network.values.get(name) == 0}
    network = substituted(network, zeros) if zeros else network
    if not set(network.values).issuperset(network.constants):
        return network
    put = constant_values(network)

    @cache
    def sign(rate: Expr) -> int | None:
        """Raises `NoValueError` if the rate has no real value. A number is not taken on the word of its marks."""
        value = put(rate)
        if symbols_in([value]):
            return proved_sign(value)
        return proved_sign(unmarked(value)) if value_of(value, {}) else 0

    def is_wrong(reaction: Reaction) -> bool:
        try:
            return sign(reaction.rate) == -1 and not reaction.signed
        except NoValueError:
            return True

    if wrong := list(filter(is_wrong, network.effective)):
        problem = "this reaction's rate {} is negative or undefined"
        raise InputError(
            *(Diagnostic(problem.format(written(r.rate)), network.name, r.span, help=SET_IT) for r in wrong)
        )
    kept = tuple(reaction for reaction in network.reactions if sign(reaction.rate) != 0)
    return replace(network, reactions=kept) if len(kept) < len(network.reactions) else network


def law_of(key: Complex, laws: Sequence[Complex], network: Network) -> Complex:
    """A conserved total as it is given, or the one that holds a given species."""
    if unknown := [name for name in key if name not in network.species]:
        fix = suggest(unknown[0], network.species)
        raise bad_input(f"{unknown[0]} is not a species of this network", fix, network.name)
    if key and len(first_independent([*laws, key])) == len(laws):
        return key
    holding = [law for law in laws if all(name in law for name in key)]
    if len(key) == 1 and len(holding) == 1:
        return holding[0]
    problem = "is in several conserved totals" if len(key) == 1 and holding else "is not conserved"
    choices = "; ".join(map(combination, (holding if len(key) == 1 and holding else laws)[:TOTALS_LISTED]))
    raise bad_input(
        f"{combination(key)} {problem}", f"give one of these: {choices}" if laws else "nothing is", network.name
    )


def _missing(network: Network, constants: list[str], species: list[str]) -> Iterator[Diagnostic]:
    if constants:
        fix = "give each as in " + option("set", {constants[0]: 1})
        fix += f", or in a .rxn file on a line such as {constants[0]} = 1"
        yield Diagnostic(f"these constants have no value: {', '.join(constants)}", network.name, help=fix)
    if species:
        fix = "give each as in " + option("set", {species[0]: 1}) + ", or give totals with " + option("total")
        fix += "; " + option("zero-rest", True) + " starts the rest at 0"
        yield Diagnostic(f"the conserved totals need initial values for: {', '.join(species)}", network.name, help=fix)


def _negative(network: Network, totals: Sequence[Total]) -> Iterator[str]:
    for name in network.species:
        if name not in network.real and network.values.get(name, 0) < 0:
            yield f"the initial value of {name}"
    for law, value in totals:
        if value < 0 < min(law.values()) and network.real.isdisjoint(law):
            yield f"the total {combination(law)}"


def _mixed_signs(keys: Sequence[Complex], laws: Sequence[Complex], network: Network) -> Iterator[Diagnostic]:
    """A total that is named by one species is easily taken for the amount of that species."""
    for key, law in zip(keys, laws, strict=False):
        if key != law and min(law.values()) < 0 < max(law.values()):
            (name,) = key
            message = f"the total given for {name} is that of {combination(law)}, which has terms of both signs"
            fix = f"to start with some amount of {name}, use " + option("set", {name: "VALUE"})
            yield Diagnostic(message, network.name, help=fix)
