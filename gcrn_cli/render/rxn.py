"""Writing a network as a `.rxn` file that reads back the same."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr, Real, Symbol
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.algebra.traversal import walk
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction, lift_to_nonnegative
from gcrn_cli.ir.spelling import combination, species_name
from gcrn_cli.render.rxn_formulas import LawNotation, definition_lines, law_text, ode_text, sides_of, value_lines

NAMES_TO_A_LINE = 12


class ChainSide(NamedTuple):
    complex: Complex
    kinetic: Complex | None  # None where it goes without saying


@dataclass
class Chain:
    """Reactions that fit on one line."""

    sides: list[ChainSide]
    steps: list[list[Reaction]]  # for each arrow, the forward reaction and then any reverse one
    shift: Complex | None

    @property
    def first(self) -> Reaction:
        return self.steps[0][0]


def chains_of(reactions: Sequence[Reaction]) -> list[Chain]:
    """The reactions in order, joined as they were on their lines for as long as they share a translation."""
    plain = {r.source for r in reactions if r.kinetic == r.source}
    chains: list[Chain] = []
    for r in reactions:
        lift = lift_to_nonnegative((r.source, r.target))  # A negative complex can only be written by a translation.
        shift = (r.shift or EMPTY) - lift if lift else r.shift
        implied = r.target_kinetic == r.target and r.target in plain and not lift
        left = ChainSide(r.source + lift, None if r.kinetic == r.source + lift else r.kinetic)
        right = ChainSide(r.target + lift, None if implied else r.target_kinetic)
        last = chains[-1] if chains and _same_line(chains[-1], r, shift) and chains[-1].sides[-1] == left else None
        if last is None:
            chains.append(Chain([left, right], [[r]], shift))
        elif last.sides[-2] == right and len(last.steps[-1]) == 1:
            last.steps[-1].append(r)
        else:
            last.sides.append(right)
            last.steps.append([r])
    return chains


def _same_line(chain: Chain, reaction: Reaction, shift: Complex | None) -> bool:
    def marks(r: Reaction) -> tuple[object, ...]:
        return r.line, r.label, r.untranslated

    return (
        marks(chain.first) == marks(reaction) and chain.shift == shift and not (chain.first.phantom or reaction.phantom)
    )


def arrows(chain: Chain, spell: Callable[[str], str] = species_name) -> str:
    sides = [
        combination(side.complex, spell) + ("" if side.kinetic is None else f" ({combination(side.kinetic, spell)})")
        for side in chain.sides
    ]
    return sides[0] + "".join(
        f" {'<->' if step[1:] else '->'} {s}" for step, s in zip(chain.steps, sides[1:], strict=True)
    )


def chain_text(chain: Chain, notation: Notation) -> str:
    label = f"{chain.first.label}: " if chain.first.label else ""
    rates = ", ".join(notation.write(reaction.rate) for step in chain.steps for reaction in step)
    shift = "" if chain.shift is None else f" (+ {combination(chain.shift)})"
    tags = (" [phantom]" if chain.first.phantom else "") + (" [untranslated]" if chain.first.untranslated else "")
    return f"{label}{arrows(chain)} @ {rates}{shift}{tags}"


class _Statement(NamedTuple):
    text: str
    line: int  # in the file that the network was read from
    species: list[str]  # those that it declares, in order


def write_rxn(network: Network, remarks: Iterable[str] = ()) -> str:
    """The file. Its own comments keep their places; `remarks` and the network's notes become comments at the top."""
    notation = LawNotation(network)
    has_scheme = network.translated or any(
        r.shift is not None or r.phantom or r.untranslated for r in network.reactions
    )
    if has_scheme or network.power_law:
        statements = _as_chains(network.reactions, notation, network)
    else:
        statements = list(_as_laws(network, notation))
    preamble = [*_declarations(network, statements, notation), *definition_lines(notation)]
    comments = [*((0, remark) for remark in (*remarks, *network.notes)), *network.comments][::-1]
    lines: list[str] = []
    for index, (text, line, _) in enumerate(statements):
        while comments and comments[-1][0] < max(line, 1):
            lines.append(_comment(comments.pop()[1]))
        lines += [] if index else preamble
        beside = f"  {_comment(comments.pop()[1])}" if comments and comments[-1][0] == line else ""
        lines.append(text + beside)
    lines += [_comment(comment) for _, comment in reversed(comments)]
    lines += [] if statements else preamble
    values = list(value_lines(network, notation))
    return "\n".join([*lines, *([""] if values else []), *values]) + "\n"


def _as_chains(reactions: Sequence[Reaction], notation: Notation, network: Network) -> list[_Statement]:
    """Each rate after @, which is the form that can carry a translation."""
    chains = chains_of(reactions)
    is_marked = any(c.shift is not None or c.first.phantom or c.first.untranslated for c in chains)
    if network.translated and chains and not is_marked:
        chains[0].shift = EMPTY  # Without any translation the file would be translated afresh.
    return [
        _Statement(chain_text(c, notation), c.first.line, _in_order(p for s in c.sides for p in s if p)) for c in chains
    ]


def _as_laws(network: Network, notation: LawNotation) -> Iterator[_Statement]:
    """Mass action goes after @, any other law after a semicolon, and a variable of either sign has an ODE."""
    odes = _ode_terms(network)
    in_odes = {id(term) for terms in odes.values() for term in terms}
    others = [reaction for reaction in network.reactions if id(reaction) not in in_odes]
    species = set(network.species)
    for is_plain, laws in groupby(
        _terms_of_laws(others), lambda terms: all(_is_mass_action(t, species) for t in terms)
    ):
        if is_plain:
            yield from _as_chains([term for terms in laws for term in terms], notation, network)
        else:
            for terms in laws:
                left, right = sides_of(terms)
                yield _Statement(law_text(terms, notation), terms[0].line, [*left, *right])
    for name, terms in odes.items():
        yield _Statement(ode_text(name, terms, notation), terms[0].line, [name])


def _ode_terms(network: Network) -> dict[str, list[Reaction]]:
    """The reactions of each real species that exchanges matter with no other."""
    terms: dict[str, list[Reaction]] = {name: [] for name in network.species if name in network.real}
    for reaction in network.reactions:
        for name in terms.keys() & reaction.change.keys():
            terms[name].append(reaction)
    return {
        name: reactions
        for name, reactions in terms.items()
        if reactions and all(len(r.change) == 1 and not r.label for r in reactions) and name not in network.volumes
    }


def _terms_of_laws(reactions: Sequence[Reaction]) -> Iterator[list[Reaction]]:
    """Runs of reactions that come from one place, and make the same change forwards or backwards."""
    for _, run in groupby(reactions, lambda r: (r.span or id(r), r.label, frozenset((r.change, EMPTY - r.change)))):
        yield list(run)


def _is_mass_action(reaction: Reaction, species: set[str]) -> bool:
    atoms = walk([reaction.rate])
    is_constant = not any(isinstance(a, Real) or (isinstance(a, Symbol) and a.name in species) for a in atoms)
    return is_constant and not reaction.signed and reaction.kinetic == reaction.source


def _in_order(complexes: Iterable[Complex]) -> list[str]:
    """The species as they are written, where what is added comes before what is subtracted."""
    return [name for terms in complexes for name in sorted(terms, key=lambda name: terms[name] < 0)]


def _comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)


def _declarations(network: Network, statements: list[_Statement], notation: Notation) -> Iterator[str]:
    """The species, where the statements do not give them all in this order, and what no statement says of them."""
    real = [name for name in network.species if name in network.real]
    mentioned = dict.fromkeys([*real, *(name for statement in statements for name in statement.species)])
    if tuple(mentioned) != network.species or network.volumes:
        yield from (f"[species] {names}" for names in _rows(network.species))
    yield from (f"[real] {names}" for names in _rows(real))
    compartments: dict[Expr, list[str]] = {}
    for name, volume in network.volumes.items():
        compartments.setdefault(volume, []).append(name)
    for volume, members in compartments.items():
        yield from (f"[volume] {names} = {notation.write(volume)}" for names in _rows(members))
    if network.delayed:
        yield "[delayed]"


def _rows(names: Sequence[str]) -> Iterator[str]:
    return (", ".join(map(species_name, names[i : i + NAMES_TO_A_LINE])) for i in range(0, len(names), NAMES_TO_A_LINE))
