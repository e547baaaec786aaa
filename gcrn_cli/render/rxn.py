"""Writing a network as a `.rxn` file that reads back the same."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction, lift_to_nonnegative
from gcrn_cli.ir.spelling import combination, decimal, quoted, species_name

NAMES_TO_A_LINE = 12


class Side(NamedTuple):
    complex: Complex
    kinetic: Complex | None  # None where it goes without saying


@dataclass
class Chain:
    """Reactions that fit on one line."""

    sides: list[Side]
    steps: list[list[Reaction]]  # for each arrow, the forward reaction and then any reverse one
    shift: Complex | None

    @property
    def first(self) -> Reaction:
        return self.steps[0][0]

    @property
    def line(self) -> int:
        return self.first.span.line if self.first.span else 0


def chains_of(reactions: Sequence[Reaction]) -> list[Chain]:
    """The reactions in order, joined as they were on their lines for as long as they share a translation."""
    plain = {r.source for r in reactions if r.kinetic == r.source}
    chains: list[Chain] = []
    for r in reactions:
        lift = lift_to_nonnegative((r.source, r.target))  # A negative complex can only be written by a translation.
        shift = (r.shift or EMPTY) - lift if lift else r.shift
        implied = r.target_kinetic == r.target and r.target in plain and not lift
        left = Side(r.source + lift, None if r.kinetic == r.source + lift else r.kinetic)
        right = Side(r.target + lift, None if implied else r.target_kinetic)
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
        return r.span and r.span.line, r.label, r.untranslated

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
    tags = " [phantom]" * chain.first.phantom + " [untranslated]" * chain.first.untranslated
    return f"{label}{arrows(chain)} @ {rates}{shift}{tags}"


def write_rxn(network: Network, remarks: Iterable[str] = ()) -> str:
    """The file. Its own comments keep their places; `remarks` and the network's notes become comments at the top."""
    chains, notation = chains_of(network.reactions), Notation(quoted)
    if (
        network.translated
        and chains
        and not any(c.shift is not None or c.first.phantom or c.first.untranslated for c in chains)
    ):
        chains[0].shift = EMPTY  # Without any translation the file would be translated afresh.
    comments = [*((0, remark) for remark in (*remarks, *network.notes)), *network.comments][::-1]
    lines: list[str] = []
    for index, chain in enumerate(chains):
        while comments and comments[-1][0] < max(chain.line, 1):
            lines.append(_comment(comments.pop()[1]))
        lines += [] if index else _declarations(network, chains, notation)
        beside = f"  {_comment(comments.pop()[1])}" if comments and comments[-1][0] == chain.line else ""
        lines.append(chain_text(chain, notation) + beside)
    lines += [_comment(comment) for _, comment in reversed(comments)]
    lines += [] if chains else _declarations(network, chains, notation)
    known = {*network.species, *network.constants}
    values = [f"{species_name(name)} = {decimal(value)}" for name, value in network.values.items() if name in known]
    return "\n".join([*lines, *([""] if values else []), *values]) + "\n"


def _comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)


def _declarations(network: Network, chains: list[Chain], notation: Notation) -> Iterator[str]:
    """The species, where the reactions do not give them all in this order, and their volumes."""
    parts = (part for chain in chains for side in chain.sides for part in side if part)
    mentioned = dict.fromkeys(name for part in parts for name in sorted(part, key=lambda name: part[name] < 0))
    if tuple(mentioned) != network.species or network.volumes:
        yield from (f"[species] {names}" for names in _rows(network.species))
    compartments: dict[Expr, list[str]] = {}
    for name, volume in network.volumes.items():
        compartments.setdefault(volume, []).append(name)
    for volume, members in compartments.items():
        yield from (f"[volume] {names} = {notation.write(volume)}" for names in _rows(members))


def _rows(names: Sequence[str]) -> Iterator[str]:
    return (", ".join(map(species_name, names[i : i + NAMES_TO_A_LINE])) for i in range(0, len(names), NAMES_TO_A_LINE))
