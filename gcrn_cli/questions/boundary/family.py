"""The equilibria on one face: the pipeline's answer for the network there, as formulas for every species."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from gcrn_cli.algebra.expression import ZERO, Expr
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Equilibria, Formulas, Status
from gcrn_cli.ir.evidence import Evidence, proved
from gcrn_cli.ir.invasion import Invasion
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.selfcheck.zeros import check_family, check_invasion
from gcrn_cli.pipeline.stages import Analysis, Listener, Request, analyze
from gcrn_cli.questions.boundary.invasion import invasion_of, readable_invasion, with_named_parts
from gcrn_cli.questions.boundary.restriction import Face

if TYPE_CHECKING:
    from gcrn_cli.pipeline.present.readable import Readable

ONLY_ONE_STATE = proved("there being one state with every species at zero")


@dataclass(frozen=True)
class Family:
    """The equilibria at which exactly `face.zero` are 0."""

    whole: (
        Analysis  # as an answer for the whole network, which is not translated: each absent species has the formula 0
    )
    face: Face
    rest: Analysis | None = None  # of the network on the face, where that was analysed

    @property
    def equilibria(self) -> Equilibria:
        return self.whole.equilibria

    @property
    def evidence(self) -> dict[str, Evidence]:
        found = self.invasion.evidence
        return self.equilibria.evidence | ({"invasion": found} if found else {})

    @property
    def has_only_free_species(self) -> bool:
        """Whether the species that are present can have any positive values."""
        formulas = self.equilibria.formulas
        if formulas is None or formulas.status is not Status.EXPLICIT or self.face.network.real:
            return False
        return set(formulas.parameters) == set(self.face.present)

    @property
    def readable(self) -> Checked[Readable]:
        """The formulas for text and LaTeX, if there are some."""
        return self.rest.readable if self.rest and self.face.invariant else self.whole.as_found

    @cached_property
    def invasion(self) -> Checked[Invasion]:
        """In the constants and the parameters. Its definitions start with those of the formulas."""
        network, states = self.whole.network, self._states
        found = with_named_parts(invasion_of(network, self.face, states.species), network, states)
        return check_invasion(network, self.face.zero, states, found)

    @cached_property
    def readable_invasion(self) -> Checked[Invasion]:
        """For text and LaTeX."""
        network, found = self.whole.network, self.invasion.value
        readable = readable_invasion(found, network, self.face, self._states)
        return check_invasion(network, self.face.zero, self._states, readable, self.invasion)

    @property
    def _states(self) -> Formulas:
        """The family's formulas, or without any, all the states of the face."""
        free = {name: self.face.network.variable(name) for name in self.face.present}
        return self.equilibria.formulas or Formulas(free, free | dict.fromkeys(self.face.zero, ZERO))

    def moved_to(self, face: Face) -> Family | None:
        """The family on a face that has the same reactions, and differs only in which idle species are absent."""
        formulas = self.equilibria.formulas
        if formulas is None:
            return Family(self.whole, face)
        emptied, filled = (set(a.zero) - set(b.zero) for a, b in ((face, self.face), (self.face, face)))
        if face.balanced or self.face.balanced or not emptied <= formulas.parameters.keys():
            return None
        free = {name: face.network.variable(name) for name in face.present if name in filled}
        parameters = {name: meaning for name, meaning in formulas.parameters.items() if name not in emptied} | free
        species = {**formulas.species, **free, **dict.fromkeys(emptied, ZERO)}
        moved = _checked(
            self.whole.network, face, self.equilibria, replace(formulas, parameters=parameters, species=species)
        )
        return Family(replace(self.whole, equilibria=moved), face)


def family_on(structure: Structure, face: Face, request: Request, budget: Budget, begin: Listener) -> Family:
    """Raises `NoAnswerError` if the answer for the network on the face cannot be made one for the whole."""
    network = structure.network
    rest = analyze(face.network, request._replace(prefer_species=True), budget, begin) if face.network.species else None
    equilibria = rest.equilibria if rest else Equilibria(None, ONLY_ONE_STATE)
    if rest is None or equilibria.formulas:
        formulas = _without_balanced(equilibria.formulas or Formulas({}, {}), face)
        species = {name: ZERO if name in face.zero else formulas.species[name] for name in network.species}
        equilibria = _checked(network, face, equilibria, replace(formulas, species=species))
    return Family(Analysis(structure, None, None, equilibria, budget), face, rest)


def _checked(network: Network, face: Face, source: Equilibria, formulas: Formulas) -> Equilibria:
    return source._replace(parametrization=check_family(network, face.network, source.parametrization, formulas))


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
