"""What the edits share: checking a name, and putting the reactions in order after a change."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from gcrn_cli.errors import Diagnostic, InputError, bad_input
from gcrn_cli.ir.laws import LawError, resplit
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network


def require(name: str, known: Collection[str], otherwise: str, network: Network) -> None:
    if name not in known:
        raise bad_input(f"{name} is {otherwise} of this network", suggest(name, known), network.name)


def with_signs(network: Network) -> Network:
    """The network with each reaction in the direction that its rate now has."""
    try:
        changed = resplit(network)
    except LawError as error:
        raise InputError(Diagnostic(f"with these values, {error.message}", network.name, error.span)) from None
    before, after = ([(r.source, r.target, r.kinetic) for r in n.reactions] for n in (network, changed))
    return changed if before == after else without_translation(changed)


def without_translation(network: Network) -> Network:
    """The author's translation was for another network, so it is kept only for one who asks for it."""
    reactions = (replace(r, target_kinetic=None, untranslated=False) for r in network.effective)
    return replace(network, reactions=tuple(reactions), translated=False)
