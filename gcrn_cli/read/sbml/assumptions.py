"""What the SBML reader has assumed, as it is told to the user."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from gcrn_cli.ir.laws import listing
from gcrn_cli.ir.network import Network
from gcrn_cli.read.notes import notes_on_time, notes_on_values
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.sbml.running import RunningScope

MASS_ACTION = "Mass action is assumed: rate laws and modifiers are ignored, and the reversible flags are trusted."


def assumptions(
    network: Network, scope: RunningScope, options: ReadOptions, unread_rules: Collection[str]
) -> Iterator[str]:
    index, values, constants = scope.index, scope.values, set(network.constants)
    if count := index.model.getNumEvents():
        yield f"The model's {f'{count} events are' if count > 1 else 'event is'} ignored."
    if options.mass_action:
        yield MASS_ACTION
    yield from notes_on_time(options.at_time if scope.reads_time else None, network.delayed)
    replaced = index.assignment_rules.keys() & values.replaced
    lists: dict[str, Collection[str]] = {
        "These species take no part in any reaction, and are left out": index.reacting.keys() - network.species,
        "No rate reads these parameters, and their rate rules are left out": unread_rules,
        "These assignment rules are replaced by the values given": replaced,
        "These numbers are taken from the file's values": values.facts,
        "These compartments have no size, and are given the size 1": scope.start.sizeless,
        "These species are held constant": index.species.keys() & constants,
    }
    yield from (listing(claim, list(names)) for claim, names in lists.items() if names)
    yield from notes_on_values(constants, values.numbers, values.infinite, options)
    yield from (f"{name} has no value, since {error}." for name, error in scope.start.failures.items())
