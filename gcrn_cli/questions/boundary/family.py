"""The equilibria on one face: the pipeline's answer for the network there, as formulas for every species."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from gcrn_cli.algebra.expression import ZERO, Expr
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.present.exchange import in_species
from gcrn_cli.pipeline.present.tidying import name_parts, with_definitions
from gcrn_cli.pipeline.stages import Analysis
from gcrn_cli.questions.boundary.invasion import Invasion, invasion_of
from gcrn_cli.questions.boundary.restriction import Face

Pipeline: TypeAlias = Callable[[Network], Analysis]


@dataclass(frozen=True)
class Family:
    """The equilibria at which exactly `face.zero` are 0."""

    structure: Structure  # of the whole network
    face: Face
    rest: Analysis | None  # of the network on the face, where that was analysed
    equilibria: Equilibria  # with the formula 0 for each absent species

    @property
    def whole(self) -> Analysis:
        """The family as an answer for the whole network, which is not translated."""
        return Analysis(self.structure, None, None, self.equilibria)

    @property
    def has_only_free_species(self) -> bool:
        """Whether the species that are present can have any positive values."""
        formulas = self.equilibria.formulas
        if formulas is None or formulas.status is not Status.EXPLICIT or self.face.network.real:
            return False
        return set(formulas.parameters) == set(self.face.present)

    def moved_to(self, face: Face) -> Family | None:
        """The family on a face that has the same reactions, and differs only in which idle species are absent."""
        formulas = self.equilibria.formulas
        if formulas is None:
            return Family(self.structure, face, None, self.equilibria)
        emptied, filled = (set(a.zero) - set(b.zero) for a, b in ((face, self.face), (self.face, face)))
        if face.balanced or self.face.balanced or not emptied <= formulas.parameters.keys():
            return None
        free = {name: face.network.variable(name) for name in face.present if name in filled}
        parameters = {name: meaning for name, meaning in formulas.parameters.items() if name not in emptied} | free
        species = {**formulas.species, **free, **dict.fromkeys(emptied, ZERO)}
        moved = replace(formulas, parameters=parameters, species=species)
        return Family(self.structure, face, None, replace(self.equilibria, formulas=moved))

    @cached_property
    def invasion(self) -> Invasion:
        formulas = self.equilibria.formulas
        return invasion_of(self.structure.network, self.face, formulas.species if formulas else {})

    @cached_property
    def definitions(self) -> tuple[tuple[str, Expr], ...]:
        """Those of the formulas, and then names for the parts of invasion numbers that are too long to write out."""
        formulas = self.equilibria.formulas or Formulas({}, {})
        long = self.invasion.long_numbers
        if not long:
            return formulas.definitions
        names = {value.atom: name for name, value in formulas.definitions}
        fresh = fresh_names(self.structure.network, [*formulas.parameters, *names.values()])
        names = {value.atom: name for name, value in name_parts(long, fresh)} | names
        atoms = walk([*(value for _, value in formulas.definitions), *long])
        return tuple((names[atom], atom.expr) for atom in atoms if atom in names)


def family_on(structure: Structure, face: Face, pipeline: Pipeline) -> Family:
    species = structure.network.species
    if not face.network.species:
        return Family(structure, face, None, Equilibria(Status.EXPLICIT, Formulas({}, dict.fromkeys(species, ZERO))))
    rest = pipeline(face.network)
    rest = replace(rest, equilibria=_in_species(rest.equilibria, face.network))
    formulas = rest.equilibria.formulas
    if formulas is not None:
        formulas = _without_balanced(formulas, face)
        formulas = replace(formulas, species={s: ZERO if s in face.zero else formulas.species[s] for s in species})
    return Family(structure, face, rest, replace(rest.equilibria, formulas=formulas))


def _in_species(equilibria: Equilibria, network: Network) -> Equilibria:
    """The same, with a species in place of each parameter that is just a multiple of it."""
    changed = in_species(equilibria)
    if changed.formulas is None or changed is equilibria:
        return equilibria
    return replace(
        changed, formulas=with_definitions(changed.formulas, fresh_names(network, changed.formulas.parameters))
    )


def _without_balanced(formulas: Formulas, face: Face) -> Formulas:
    """An absent species that was kept for its ODE came out as a free parameter, which nothing else depends on."""
    if face.invariant:
        return formulas
    dropped = {p for p, meaning in formulas.parameters.items() if _names([meaning]).intersection(face.balanced)}
    kept = replace(
        formulas,
        parameters={name: meaning for name, meaning in formulas.parameters.items() if name not in dropped},
        species={name: formulas.species[name] for name in face.present},
    )
    if len(dropped) != len(face.balanced) or dropped & _names(kept.exprs):
        raise NoAnswerError(f"{face.balanced[0]} cannot be set to 0 in an answer with these parameters")
    return kept


def _names(exprs: list[Expr]) -> set[str]:
    return {atom.name for atom in symbols_in(exprs)}
