"""The user's own SBML, changed as little as the formulas and the options need."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import libsbml

from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Network
from gcrn_cli.read.infinity import INFINITY, infinite_value
from gcrn_cli.read.sbml.index import Index, local_parameters
from gcrn_cli.read.sbml.loading import whole_document
from gcrn_cli.read.sbml.refusal import Element
from gcrn_cli.render.sbml.draft import Draft
from gcrn_cli.render.sbml.levels import allow_initial_assignments


class SbmlSource(NamedTuple):
    """An SBML text, with how it was read and changed to give a network."""

    text: str
    at_time: Number | None
    settings: Mapping[str, Expr]
    fixed: Collection[str]


def draft_of_source(source: SbmlSource, network: Network, needed: Collection[str], frozen: Collection[str]) -> Draft:
    """Formulas will mention the `needed` names, so none of them may stay local. The `frozen` ones get plain values."""
    document = whole_document(source.text, network.name)
    allow_initial_assignments(document, network.name)
    index = Index(document.getModel())
    others = [element.getId() for element in index.model.getListOfEvents()]
    taken = [index.model.getId(), *index.reactions, *index.functions, *others]
    draft = Draft(document, {name: name for name in index.quantities}, taken)
    in_settings = [atom.name for atom in symbols_in(source.settings.values()) if atom.expr != INFINITY]
    _make_global(draft, index, {*needed, *source.settings, *in_settings})
    for name in in_settings:
        if name not in draft.ids:
            draft.ids[name] = draft.new_id(name)
            draft.add_parameter(draft.ids[name], name=name)
    for name in source.fixed:
        _hold(draft, name)
    for name in frozen:
        draft.set_value(draft.ids[name], float(network.values[name]))
    for name, value in source.settings.items():
        _set(draft, name, value)
    return draft


def _make_global(draft: Draft, index: Index, names: Collection[str]) -> None:
    """An initial assignment cannot see a local parameter."""
    pairs = [(reaction, local) for reaction in index.reactions.values() for local in local_parameters(reaction)]
    for reaction, local in pairs:
        if (name := index.local_name(reaction, local)) in names:
            draft.ids[name] = draft.new_id(name)
            _copy(local, draft.add_parameter(draft.ids[name]))
            law, old_id = reaction.getKineticLaw(), local.getId()
            (law.removeLocalParameter if law.getLevel() > 2 else law.removeParameter)(old_id)
            law.renameSIdRefs(old_id, draft.ids[name])


def _copy(local: Element, parameter: Element) -> None:
    for attribute in ("MetaId", "Name", "Value", "Units", "SBOTerm", "Notes", "Annotation"):
        if getattr(local, f"isSet{attribute}")():
            getattr(parameter, f"set{attribute}")(getattr(local, f"get{attribute}")())


def _hold(draft: Draft, name: str) -> None:
    draft.model.removeRuleByVariable(name)
    if species := draft.model.getSpecies(name):
        species.setBoundaryCondition(True)


def _set(draft: Draft, name: str, value: Expr) -> None:
    if name not in draft.ids:  # It is the label of a reaction, which is switched off.
        draft.model.getReaction(name).getKineticLaw().setMath(libsbml.parseL3Formula("0"))
        return
    draft.model.removeRuleByVariable(draft.ids[name])
    if infinite := infinite_value(value):
        draft.set_value(draft.ids[name], math.inf if infinite > 0 else -math.inf)
    elif value.factors:
        draft.assign(draft.ids[name], value)
    else:
        draft.set_value(draft.ids[name], float(value.coefficient))
