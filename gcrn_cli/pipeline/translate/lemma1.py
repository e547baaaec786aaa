"""Lemma 1: adding a complex to both sides of a reaction, and keeping its kinetic complex, leaves the ODEs alone."""

from __future__ import annotations

from dataclasses import replace

from gcrn_cli.ir.network import EMPTY, Complex, Network, Reaction


def apply_scheme(network: Network) -> Network:
    """The generalized network that the translations written on the reactions give."""
    sources = {(r.source + (r.shift or EMPTY), r.kinetic) for r in network.reactions}

    position = {name: i for i, name in enumerate(network.species)}

    def in_order(complex_: Complex) -> Complex:
        """Equal complexes should look alike, however they came about."""
        return Complex(sorted(complex_.items(), key=lambda term: position[term[0]]))

    def moved(reaction: Reaction) -> Reaction:
        if reaction.shift is None:
            return reaction
        source, target = in_order(reaction.source + reaction.shift), in_order(reaction.target + reaction.shift)
        entered = reaction.target_kinetic  # Of the vertices with that complex, it enters the one it did as written.
        if entered is None and (target, reaction.target) in sources:
            entered = reaction.target
        return replace(reaction, source=source, target=target, target_kinetic=entered, shift=None)

    return replace(network, reactions=tuple(map(moved, network.reactions)), translated=True)


def without_scheme(network: Network) -> Network:
    """The network without its author's translations and phantom edges."""
    if not network.translated:
        return network
    plain = (replace(r, shift=None, untranslated=False) for r in network.effective)
    return replace(network, reactions=tuple(plain), translated=False)
