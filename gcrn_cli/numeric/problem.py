"""A network with a number for every constant and every conserved total."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.algebra.linear import first_independent
from gcrn_cli.algebra.notation import natural
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.check.structure import Structure, check
from gcrn_cli.edit import substituted
from gcrn_cli.errors import Diagnostic, InputError, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.ir.spelling import combination
from gcrn_cli.ir.values import exact_value, value_of
from gcrn_cli.translate.lemma1 import without_scheme

Total = tuple[Complex, Number]
MOST_LISTED = 30
SET_IT = "give its constants values that make it positive, in the file or with --set"


@dataclass(frozen=True)
class Problem:
    structure: Structure
    totals: tuple[Total, ...]  # a basis of the conservation laws, those that the user gave first

    @property
    def network(self) -> Network:
        return self.structure.network

    @property
    def rates(self) -> list[Number]:
        return [value_of(reaction.rate, self.network.values) for reaction in self.network.effective]

    @property
    def exact(self) -> bool:
        """Whether all rates and volumes are rational. Others are rounded to 40 digits."""
        given = [*(reaction.rate for reaction in self.network.effective), *self.network.volumes.values()]
        return all(exact_value(expr, self.network.values) is not None for expr in given)


def problem_of(network: Network, totals: Sequence[Total] = (), zero_rest: bool = False) -> Problem:
    """Raises `InputError`, with their names, if values are missing."""
    network = _switched_off(without_scheme(network))
    structure = check(network)
    given = [(_law(key, structure), value) for key, value in totals]
    laws = [*(law for law, _ in given), *structure.conservation_laws]
    basis = first_independent(laws)
    if basis[: len(given)] != list(range(len(given))):
        raise bad_input(
            "the totals given are not independent", "leave out one that follows from the others", network.name
        )
    initial = {name: network.values[name] for name in network.species if name in network.values}
    needed = [laws[i] for i in basis[len(given) :]]
    absent = (
        []
        if zero_rest
        else [name for name in network.species if name not in initial and any(name in law for law in needed)]
    )
    missing = [name for name in network.constants if name not in network.values]
    if missing or absent:
        raise InputError(*_missing(network, sorted(missing, key=natural), absent))
    _check_signs(network, initial, given)
    return Problem(structure, (*given, *((law, dot(initial, law)) for law in needed)))


def _switched_off(network: Network) -> Network:
    zeros = {name: ZERO for name in network.constants if network.values.get(name) == 0}
    network = substituted(network, zeros) if zeros else network
    known = set(network.values).issuperset(network.constants)
    kept = [r for r in network.reactions if not known or _sign(r, network) != 0]
    return replace(network, reactions=tuple(kept)) if len(kept) < len(network.reactions) else network


def _sign(reaction: Reaction, network: Network) -> int:
    """That of the rate, or -1 if it has no real value."""
    try:
        value = value_of(reaction.rate, network.values)
    except ArithmeticError:
        return -1
    return (value > 0) - (value < 0)


def _law(key: Complex, structure: Structure) -> Complex:
    """A conserved total as it is given, or the one that holds a given species."""
    network = structure.network
    for name in (name for name in key if name not in network.species):
        raise bad_input(f"{name} is not a species of this network", suggest(name, network.species), network.name)
    laws = structure.conservation_laws
    if key and len(first_independent([*laws, key])) == len(laws):
        return key
    holding = [law for law in laws if all(name in law for name in key)]
    if len(key) == 1 and len(holding) == 1:
        return holding[0]
    problem = "is in several conserved totals" if len(key) == 1 and holding else "is not conserved"
    choices = "; ".join(map(combination, (holding if len(key) == 1 and holding else laws)[:MOST_LISTED]))
    raise bad_input(
        f"{combination(key)} {problem}", f"give one of these: {choices}" if laws else "nothing is", network.name
    )


def _missing(network: Network, constants: list[str], species: list[str]) -> list[Diagnostic]:
    found = []
    if constants:
        fix = f"give each as in --set {constants[0]}=1, or in a .rxn file on a line such as {constants[0]} = 1"
        found.append(Diagnostic(f"these constants have no value: {', '.join(constants)}", network.name, help=fix))
    if species:
        fix = f"give each as in --set {species[0]}=1, or give totals with --total; --zero-rest starts the rest at 0"
        found.append(
            Diagnostic(f"the conserved totals need initial values for: {', '.join(species)}", network.name, help=fix)
        )
    return found


def _check_signs(network: Network, initial: Mapping[str, Number], totals: Sequence[Total]) -> None:
    wrong = [
        Diagnostic(f"this reaction's rate {r.rate!r} is negative or undefined", network.name, r.span, help=SET_IT)
        for r in network.effective
        if _sign(r, network) < 0
    ]
    negative = [f"the initial value of {name}" for name, value in initial.items() if value < 0]
    negative += [f"the total {combination(law)}" for law, value in totals if value < 0 < min(law.values())]
    wrong += [Diagnostic(f"{what} is negative", network.name, help="give 0 or more") for what in negative]
    if wrong:
        raise InputError(*wrong)
