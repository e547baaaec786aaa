"""Replacing constants by numbers or formulas, wherever they stand in the rates."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import ZERO, Atom, Expr, Positive, Power, Real, assume_positive, named
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.notation import written
from gcrn_cli.algebra.simplify import Factoring
from gcrn_cli.algebra.traversal import Substitution, symbols_in, walk
from gcrn_cli.errors import Diagnostic, InputError, NoValueError, Span, bad_input
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.read.edit.reactions import require, with_signs
from gcrn_cli.read.edit.species import without_species
from gcrn_cli.read.edit.values import in_order, other_names, revalued, with_sound_volumes

MOST_ORDERED_LIMITS = 12  # zeros in one law


def substituted(network: Network, settings: Mapping[str, Expr]) -> Network:
    """The network with constants replaced. A zero switches reactions off, and may be given for a label too."""
    names = other_names(network)
    _check_settings(network, settings, names)
    labels_off = {name for name, value in settings.items() if not value and name not in network.constants}
    network = revalued(network, {name: value for name, value in settings.items() if name in names})
    put = _Replacement(network, {**settings, **dict.fromkeys(_following_zeros(network, settings), ZERO)})
    reactions = [replace(r, rate=ZERO if r.label in labels_off else put.rate(r)) for r in network.reactions]
    changed = replace(
        network,
        reactions=tuple(reaction for reaction in reactions if reaction.rate),
        volumes={species: put.volume(volume) for species, volume in network.volumes.items()},
        observables={name: value for name, old in network.observables.items() if (value := put(old)) is not None},
    )
    count = len(reactions) - len(changed.reactions)
    changed = with_sound_volumes(changed if put.keeps_power_law(changed) else with_signs(changed))
    note = "Set " + ", ".join(f"{name} = {written(value)}" for name, value in settings.items())
    if not count:
        return replace(changed, notes=(*changed.notes, f"{note}."))
    note += f", which switches off {count} {'reactions' if count > 1 else 'reaction'}."
    idle = _involved(network) - _involved(changed)
    return without_species(changed, idle if len(idle) < len(network.species) else (), note)


def _check_settings(network: Network, settings: Mapping[str, Expr], names: set[str]) -> None:
    species, labels = set(network.species), {reaction.label for reaction in network.reactions if reaction.label}
    for name, value in settings.items():
        if name in species:
            fix = "to hold it constant use " + option("fix", [name])
            raise bad_input(f"{name} is a species, not a constant", fix, network.name)
        require(name, names if value or name in names else names | labels, "not a rate constant", network)
        if used := [atom.name for atom in symbols_in([value]) if atom.name in species or atom.name in settings]:
            problem = f"the value of {name} uses {used[0]}, which is a species or is itself set"
            raise bad_input(problem, file=network.name)


def _following_zeros(network: Network, settings: Mapping[str, Expr]) -> list[str]:
    """The constants that vanish with those that are set to 0, as k2 does where k2 = 2*k1."""
    zeros = [name for name, value in settings.items() if not value]
    following: list[str] = []
    for name in in_order(network.value_formulas, network) if zeros else ():
        is_candidate = network.values[name] == 0 and name not in settings and name not in network.species
        if is_candidate and Limit(zeros + following)(network.value_formulas[name]) == ZERO:
            following.append(name)
    return following


def _involved(network: Network) -> set[str]:
    """The species that some reaction changes or depends on."""
    in_complexes = {name for r in network.effective for name in (*r.source, *r.target, *r.kinetic)}
    in_rates = {atom.name for atom in symbols_in(reaction.rate for reaction in network.effective)}
    return in_complexes | in_rates.intersection(network.species)


class _Putting(Substitution):
    """A constant that was negative is marked so, and the mark goes when it is replaced."""

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        if isinstance(atom, Positive) and isinstance((-atom.parts[0]).atom, Real) and parts[0].sign == -1:
            return parts[0]
        return super().rewrite(atom, parts)


class _Replacement:
    """Puts values into formulas. A zero is put in by a limit, since a law may divide by it, as V/(1 + K/S) does."""

    def __init__(self, network: Network, settings: Mapping[str, Expr]) -> None:
        self._network = network
        self._put = _Putting({named(name): value for name, value in settings.items() if value})
        self._zeros = {name for name, value in settings.items() if not value}
        self._limit = Limit(sorted(self._zeros))
        used = symbols_in(settings.values())
        self._brings_signs = any(network.values.get(atom.name, 0) < 0 for atom in used)
        self._removes_signs = any(network.values.get(name, 0) < 0 for name in settings)

    def __call__(self, formula: Expr) -> Expr | None:
        """None where the formula has no value."""
        try:
            value = self._put(formula)
            limit = self._limit(value)
            return self._by_steps(value) if limit is None else limit
        except NoValueError:
            return None

    def _by_steps(self, formula: Expr) -> Expr | None:
        """The limit as the zeros are reached one after another, if all the orders that give one agree.

        Exponents go first, since 0^0 is 1 in SBML and in programs. So V*S/K is 0 with V = K = 0, and u/(u + w) has no
        value with u = w = 0.
        """
        exponents = self._zeros_in(atom.parts[1] for atom in walk([formula]) if isinstance(atom, Power))
        if exponents and (rest := Limit(exponents)(formula)) is not None:
            formula = rest
        zeros = self._zeros_in([formula])
        if not 0 < len(zeros) <= MOST_ORDERED_LIMITS:
            return None if zeros else formula
        limits = {_in_turn(formula, [*zeros[i:], *zeros[:i]]) for i in range(len(zeros))} - {None}
        return limits.pop() if len(limits) == 1 else None

    def _zeros_in(self, formulas: Iterable[Expr]) -> list[str]:
        return [atom.name for atom in symbols_in(formulas) if atom.name in self._zeros]

    def rate(self, reaction: Reaction) -> Expr:
        """In a power law, a difference of constants is taken to be positive, as it is in a file."""
        value = self(reaction.rate)
        if value is None:
            raise self._refusal(f"the rate {written(reaction.flux)}", reaction.span, self._zeros_in([reaction.rate]))
        if value.sign is not None or value == reaction.rate or not self._network.power_law:
            return value
        value = self._factored(value, f"the rate {written(reaction.flux)}", reaction.span)
        return value if value.sign is not None or self._brings_signs else assume_positive(value)

    def volume(self, volume: Expr) -> Expr:
        subject = f"the volume {written(volume)}"
        value = self(volume)
        if value is None or (value := self._factored(value, subject, None)).sign in (0, -1):
            raise self._refusal(subject, None)
        return assume_positive(value)

    def keeps_power_law(self, changed: Network) -> bool:
        is_positive = all(reaction.rate.sign == 1 for reaction in changed.reactions)
        return self._network.power_law and is_positive and not self._brings_signs and not self._removes_signs

    def _factored(self, value: Expr, subject: str, span: Span | None) -> Expr:
        try:
            return value if value.sign is not None else Factoring()(value)
        except NoValueError:
            raise self._refusal(subject, span) from None

    def _refusal(self, subject: str, span: Span | None, zeros: Collection[str] = ()) -> InputError:
        fix = f"it has no finite limit at {' = '.join(zeros)} = 0" if zeros else ""
        problem = f"these values make {subject} {'undefined' if zeros else 'negative or undefined'}"
        return InputError(Diagnostic(problem, self._network.name, span, help=fix))


def _in_turn(formula: Expr | None, zeros: Sequence[str]) -> Expr | None:
    for name in zeros:
        formula = None if formula is None else Limit([name])(formula)
    return formula
