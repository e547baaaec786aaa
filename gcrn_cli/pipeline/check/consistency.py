"""Whether any rate constants give a positive equilibrium.

They do exactly when some positive flux balances every species. Otherwise there are species weights that no reaction
decreases and some reaction increases (Stiemke's lemma), and those are the proof that gcrn reports. A flux of no evident
sign counts as a reaction in each direction.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gcrn_cli.algebra.linear import Row, spanning, transposed, triangularize
from gcrn_cli.algebra.programming import minimize
from gcrn_cli.algebra.rational import add_multiple, dot, primitive
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.network import EMPTY, Complex, Network
from gcrn_cli.pipeline.check.conservation import with_volumes
from gcrn_cli.pipeline.check.stoichiometry import Block, blocks_of

MOST_FREE_FLUXES = 2000  # in a block whose linear program is solved as it stands


def obstruction(network: Network, blocks: Sequence[Block]) -> Obstruction | None:
    """The proof that the network has no positive equilibrium, or None if it is consistent."""
    changes = [reaction.change for reaction in network.effective]
    changes += [EMPTY - reaction.change for reaction in network.effective if reaction.signed]
    large = any(len(block.free) > MOST_FREE_FLUXES for block in blocks)
    if not large and all(block.positive_flux for block in blocks):
        return None
    weights = _certificate_among_kept_sums(network.species, changes)
    if weights is None:
        return None
    if not large:  # That one proves it. This one is for reading, and has as few species as can be.
        weights = _certificate(network.species, changes, prove=False) or weights
    growth = [dot(weights, change) for change in changes]
    if min(growth) < 0 or max(growth) <= 0:
        raise SelfCheckError("the certificate that there is no equilibrium proves nothing")
    raising = tuple(reaction for reaction, gain in zip(network.effective, growth, strict=False) if gain)
    return Obstruction(with_volumes(network, weights), raising, () if large else _inert_obstacle(network))


def _certificate_among_kept_sums(species: Sequence[str], changes: list[Complex]) -> Complex | None:
    """A reversible reaction cannot change the weighted total, so the weights combine the sums that all those conserve.

    In terms of these sums there are few different reactions, even in a network of many thousands.
    """
    position, present = {name: i for i, name in enumerate(species)}, set(changes)
    reversible = {change for change in present if EMPTY - change in present}
    rows = [{position[name]: count for name, count in c.items()} for c in dict.fromkeys(changes) if c in reversible]
    kernel = triangularize(spanning(rows, len(species))).kernel(len(species))
    sums = {species[free]: Complex((species[i], weight) for i, weight in law.items()) for free, law in kernel.items()}
    names, containing = list(sums), transposed(sums.values())
    gains = dict.fromkeys(
        Complex(
            (names[i], count * weight) for s, count in change.items() for i, weight in containing.get(s, {}).items()
        )
        for change in changes
        if change not in reversible
    )
    reduced = [gain for gain in gains if gain]
    if all(block.positive_flux for block in blocks_of(reduced)):
        return None
    found = _certificate(names, reduced, prove=False) or _certificate(names, reduced, prove=True)
    return found and Complex(primitive(Complex((s, c * w) for name, c in found.items() for s, w in sums[name].items())))


def _inert_obstacle(network: Network) -> tuple[str, ...]:
    inert = dict.fromkeys(network.inert)
    rest = [{s: c for s, c in reaction.change.items() if s not in inert} for reaction in network.effective]
    rest += [{s: -c for s, c in change.items()} for change, r in zip(rest, network.effective, strict=True) if r.signed]
    return tuple(inert) if inert and any(rest) and all(block.positive_flux for block in blocks_of(rest)) else ()


def _certificate(species: Sequence[str], changes: list[Complex], prove: bool) -> Complex | None:
    """Weights with small support: one species if that will do, then weights of one sign, then any."""
    rows = transposed(changes)
    for name in species:
        if len(signs := {entry > 0 for entry in rows.get(name, {}).values()}) == 1:
            return Complex({name: 1 if signs.pop() else -1})
    for choices in ([(1,), (-1,)], [(1, -1)]):
        found = [w for signs in choices for w in _least_weights(species, changes, signs, prove)]
        if found:
            return min(found, key=len)
    return None


def _least_weights(
    species: Sequence[str], changes: list[Complex], signs: tuple[int, ...], prove: bool
) -> Iterator[Complex]:
    columns = [(name, sign) for name in species for sign in signs]
    position = {column: i for i, column in enumerate(columns)}
    gains: list[Row] = [
        {position[s, sign]: sign * c for s, c in change.items() for sign in signs} for change in changes
    ]
    overall: Row = {}
    for gain in gains:
        add_multiple(overall, gain.items())
    weights = minimize([*((gain, 0) for gain in gains), (overall, 1)], [1] * len(columns), prove)
    if weights is not None:
        yield Complex(primitive(Complex((columns[i][0], columns[i][1] * w) for i, w in weights.items())))
