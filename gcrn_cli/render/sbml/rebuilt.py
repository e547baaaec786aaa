"""A network as a new SBML model."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import PurePath

import libsbml

from gcrn_cli.algebra.expression import ONE, Expr
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.names import identifiers
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.render.sbml.draft import Draft, printable

LEVEL, VERSION = 3, 2


def draft_of_network(network: Network, frozen: Collection[str]) -> Draft:
    """Each reaction is irreversible. A value keeps its formula as an initial assignment, unless it is `frozen`."""
    species = set(network.species)
    formulas = {name: f for name, f in network.value_formulas.items() if name not in species and name not in frozen}
    used = [atom.name for atom in symbols_in([*formulas.values(), *network.observables.values()])]
    constants = [name for name in dict.fromkeys([*network.constants, *formulas, *used]) if name not in species]
    document = libsbml.SBMLDocument(LEVEL, VERSION)
    document.createModel().setName(printable(PurePath(network.name).stem))
    draft = Draft(document, identifiers([*network.species, *constants, *network.observables], lambda _: False), ())
    for name in constants:
        draft.add_parameter(draft.ids[name], float(network.values[name]) if name in network.values else None, name)
        if name in formulas:
            draft.assign(draft.ids[name], formulas[name])
    compartments = {
        volume: _add_compartment(draft, volume) for volume in dict.fromkeys(map(network.volume, network.species))
    }
    for name in network.species:
        _add_species(draft, name, compartments[network.volume(name)])
    for name, formula in network.observables.items():
        _add_observable(draft, name, formula)
    for count, reaction in enumerate(network.effective, 1):
        _add_reaction(draft, reaction, reaction.label or f"r{count}", species)
    return draft


def _add_compartment(draft: Draft, volume: Expr) -> str:
    compartment = draft.model.createCompartment()
    compartment.setId(id_ := draft.new_id("compartment"))
    compartment.setConstant(True)
    compartment.setSpatialDimensions(3)
    if volume == ONE:
        compartment.setSize(1)
    else:
        draft.assign(id_, volume)
    return id_


def _add_species(draft: Draft, name: str, compartment: str) -> None:
    species = draft.model.createSpecies()
    species.setId(draft.ids[name])
    if name != draft.ids[name]:
        species.setName(printable(name))
    species.setCompartment(compartment)
    species.setHasOnlySubstanceUnits(False)
    species.setBoundaryCondition(False)
    species.setConstant(False)


def _add_observable(draft: Draft, name: str, formula: Expr) -> None:
    draft.add_parameter(draft.ids[name], name=name).setConstant(False)
    rule = draft.model.createAssignmentRule()
    rule.setVariable(draft.ids[name])
    rule.setMath(draft.math([formula]))


def _add_reaction(draft: Draft, reaction: Reaction, label: str, species: Collection[str]) -> None:
    element = draft.model.createReaction()
    element.setId(draft.new_id(label))
    element.setReversible(False)
    for create, side in ((element.createReactant, reaction.source), (element.createProduct, reaction.target)):
        for name, count in side.items():
            reference = create()
            reference.setSpecies(draft.ids[name])
            reference.setStoichiometry(float(count))
            reference.setConstant(True)
    for atom in symbols_in([reaction.flux]):
        if atom.name in species and atom.name not in reaction.source and atom.name not in reaction.target:
            element.createModifier().setSpecies(draft.ids[atom.name])
    element.createKineticLaw().setMath(draft.math([reaction.flux]))
