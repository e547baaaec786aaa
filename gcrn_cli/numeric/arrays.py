"""A network as floating-point arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.algebra.rational import Number
from gcrn_cli.check.structure import Structure
from gcrn_cli.ir.values import value_of

Array: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Arrays:
    changes: Array  # species by reactions, divided by the volumes
    orders: Array  # reactions by species
    laws: Array  # conservation laws by species
    independent: list[int]  # species whose balances imply those of the others

    @staticmethod
    def of(structure: Structure) -> Arrays:
        network = structure.network
        species, rows = network.species, transposed(reaction.change for reaction in network.effective)
        volumes = np.array([float(value_of(network.volume(name), network.values)) for name in species])
        by_length = sorted(range(len(species)), key=lambda i: len(rows.get(species[i], ())))
        independent = [by_length[i] for i in first_independent([rows.get(species[i], {}) for i in by_length])]
        return Arrays(
            changes=dense([r.change for r in network.effective], species).T / volumes[:, None],
            orders=dense([r.kinetic for r in network.effective], species),
            laws=dense(structure.conservation_laws, species),
            independent=sorted(independent),
        )


def dense(vectors: Sequence[Mapping[str, Number]], species: Sequence[str]) -> Array:
    position = {name: i for i, name in enumerate(species)}
    matrix = np.zeros((len(vectors), len(species)))
    for row, vector in zip(matrix, vectors, strict=True):
        row[[position[name] for name in vector]] = [float(value) for value in vector.values()]
    return matrix
