"""How a `.rxn` file writes rate laws, ODEs and values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gcrn_cli.algebra.expression import Expr, Sum, number
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.algebra.rational import Number, absolute
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Complex, Network, Reaction
from gcrn_cli.ir.spelling import combination, decimal, quoted, species_name
from gcrn_cli.ir.written_laws import law_terms, ode_terms, recurring_sums

SPECIAL_NAMES = ("t", "time", "e")  # Without a value or quotes, these would be read as time or be doubted.


class LawNotation(Notation):
    """Formulas as people type them, with ^ and decimals. Long sums that recur, and observables, go by name."""

    to_the = "^"

    def __init__(self, network: Network) -> None:
        self._network = network
        taken = {*network.names, *network.values}
        observables = {name: value for name, value in network.observables.items() if name not in taken}
        self.named = {**recurring_sums(network, observables), **observables}
        sums = [(name, value) for name, value in self.named.items() if isinstance(value.atom, Sum)]
        super().__init__(self._spelling, network.species, sums)

    def _spelling(self, name: str) -> str:
        is_plain = name not in SPECIAL_NAMES or name in self._network.values or name in self._network.species
        return quoted(name) if is_plain else f'"{name}"'

    def power(self, base: str, exponent: Number) -> str:
        text = decimal(exponent)
        return f"{base}^({text})" if "/" in text else f"{base}^{text}"

    def signed_terms(self, terms: Sequence[Expr]) -> list[str]:
        pieces: list[str] = []
        for term in terms:
            size = decimal(absolute(term.coefficient))
            if "/" in size or size.isdigit():
                (text,) = super().signed_terms([term])
            else:
                (text,) = super().signed_terms([term / number(absolute(term.coefficient))])
                sign, rest = "-" if text.startswith("-") else "", text.removeprefix("-")
                text = sign + size + (rest[1:] if rest.partition("/")[0] == "1" else f"*{rest}")
            if pieces:
                text = f"- {text[1:]}" if text.startswith("-") else f"+ {text}"
            pieces.append(text)
        return pieces


def sides_of(terms: Sequence[Reaction]) -> tuple[Complex, Complex]:
    """Where the terms of a law have different catalysts, the reaction is written with none."""
    first = terms[0]
    if all({term.source, term.target} == {first.source, first.target} for term in terms):
        return first.source, first.target
    left = Complex((name, -count) for name, count in first.change.items() if count < 0)
    return left, Complex((name, count) for name, count in first.change.items() if count > 0)


def law_text(terms: Sequence[Reaction], notation: LawNotation) -> str:
    """One line for reactions that make the same change, forwards or backwards."""
    first, (left, right) = terms[0], sides_of(terms)
    arrow = "<->" if any(term.signed or term.change != first.change for term in terms) else "->"
    label = f"{first.label}: " if first.label else ""
    return f"{label}{combination(left)} {arrow} {combination(right)}; {_sum_text(law_terms(terms), notation)}"


def ode_text(species: str, terms: Sequence[Reaction], notation: LawNotation) -> str:
    return f"d{quoted(species)}/dt = {_sum_text(ode_terms(species, terms), notation)}"


def _sum_text(terms: Sequence[Expr], notation: LawNotation) -> str:
    whole = len(terms) == 1 and any(isinstance(atom, Sum) for atom, _ in terms[0].factors)
    return notation.write(terms[0]) if whole else notation.write_terms(terms)


def definition_lines(notation: LawNotation) -> Iterator[str]:
    for name, value in notation.named.items():
        yield f"{_bound(name)} := {notation.spelled_out(value)}"


def value_lines(network: Network, notation: LawNotation) -> Iterator[str]:
    """The values of the network's names, and of the names that those are worked out from."""
    formulas, species = network.value_formulas, set(network.species)
    needed = {*network.species, *network.constants, *(atom.name for atom in symbols_in(notation.named.values()))}
    pending = list(needed)
    while pending:
        if formula := formulas.get(pending.pop()):
            pending += (new := {atom.name for atom in symbols_in([formula])} - needed)
            needed |= new
    for name, value in network.values.items():
        if name in needed:
            text = notation.write(formulas[name]) if name in formulas else decimal(value)
            yield f"{species_name(name) if name in species else _bound(name)} = {text}"


def _bound(name: str) -> str:
    """A name before = or :=. With a prime and no quotes it could be a derivative."""
    return f'"{name}"' if quoted(name) == name and name.endswith("'") else quoted(name)
