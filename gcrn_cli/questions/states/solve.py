"""The equilibria in numbers: those with no zeros, those with zeros, and those that are not isolated."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import ZERO, named
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.errors import NoAnswerError, NoValueError
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.network import Network
from gcrn_cli.numerics.eigenvalues import Stability, is_degenerate, is_oscillatory, point_of, stability_of
from gcrn_cli.numerics.exact_values import exact_values
from gcrn_cli.numerics.krawczyk import BITS, Balls, balls_at, point_at, with_zeros
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.questions.states.continua import Family
from gcrn_cli.questions.states.destination import Destination, accurately
from gcrn_cli.questions.states.exhaustive import Found
from gcrn_cli.questions.states.face_order import INTERIOR, Begin, Survey, survey
from gcrn_cli.questions.states.in_numbers import in_numbers
from gcrn_cli.questions.states.on_face import forced_absent, on_face
from gcrn_cli.questions.states.sensitivity import sensitivities
from gcrn_cli.questions.states.solutions import Continuum, Proof, Real, Solutions, State, real_of

MOST_NAMED = 5


def solve(
    problem: Problem, boundary: bool = True, sensitivity: bool = False, begin: Begin = lambda _: None
) -> Solutions:
    """Raises `NoAnswerError` if nothing is found and nothing is proved. `begin` hears of each stage of the work."""
    forced = forced_absent(problem)
    inner = None if forced is None or (forced and not boundary) else on_face(in_numbers(problem), forced)
    if forced is None or inner is None:
        return Solutions((), True, boundary_exhaustive=forced is None, proof=Proof.TOTALS)
    model = Model.of(inner)
    surveyed = survey(model, begin, boundary=boundary, is_a_face=bool(forced))
    begin("solve: stability")
    states, continua = _Description(problem, model, sensitivity).of(surveyed)
    proof = Proof.TOTALS if forced else surveyed.faces[INTERIOR].proof
    if not (states or continua or proof):
        raise NoAnswerError(_why_none(surveyed.reached))
    unbounded = _unbounded(surveyed.reached, [state for found in states.values() for state in found])
    positive = _in_order(states.pop((), []))
    on_boundary: list[State] = []
    limits: list[State] = []
    start_leads_to = forced | surveyed.reached.zero if surveyed.reached else forced
    for absent, found in states.items():
        only_limits = start_leads_to != set(absent) and _divides_by_zero(problem, absent)
        (limits if only_limits else on_boundary).extend(_in_order(found))
    return Solutions(
        states=positive,
        exhaustive=proof is not None,
        obstruction=_obstruction(problem.network) if proof is Proof.STRUCTURE else None,
        boundary=tuple(on_boundary),
        limits=tuple(limits),
        continua=tuple(continua),
        boundary_exhaustive=surveyed.complete,
        proof=proof,
        unbounded=unbounded,
    )


@dataclass(frozen=True)
class _Description:
    """Puts what was found on faces in terms of the whole problem."""

    problem: Problem
    model: Model  # of the species that the totals allow to be present
    sensitivity: bool

    def of(self, surveyed: Survey) -> tuple[dict[tuple[str, ...], list[State]], list[Continuum]]:
        """The isolated states by their absent species, and the continua. The edges of a continuum are part of it."""
        states: dict[tuple[str, ...], list[State]] = {}
        continua: list[Continuum] = []
        for zero, findings in sorted(surveyed.faces.items(), key=lambda item: self._order(item[0])):
            present = set(findings.problem.network.species)
            absent = tuple(name for name in self.problem.network.species if name not in present)
            beside = _continuum_beside(absent, continua)
            reached = surveyed.reached if surveyed.reached and surveyed.reached.zero == zero else None
            if findings.family and (reached or not beside):
                continua.append(self._continuum(absent, findings.family, reached))
            for found in findings.found:
                if not beside or not is_degenerate(self.model.problem, with_zeros(found.state, self.model.species)):
                    states.setdefault(absent, []).append(self._state(found))
                elif reached and reached.point is not None and len(findings.found) == 1:
                    values, observables = self._values(found.state), self._observables(found.state)
                    whole = continua.index(beside)
                    continua[whole] = replace(beside, values=values, observables=observables, reached=True)
        return states, continua

    def _order(self, zero: frozenset[str]) -> tuple[int, list[int]]:
        return len(zero), [i for i, name in enumerate(self.model.species) if name in zero]

    def _state(self, found: Found) -> State:
        model, balls = self.model, with_zeros(found.state, self.model.species)
        stability = stability_of(model, balls).verdict
        return State(
            values=self._values(balls),
            stability=stability,
            oscillatory=stability is Stability.UNSTABLE and is_oscillatory(model, point_of(model, balls)),
            confirmed=found.confirmed,
            observables=self._observables(balls),
            sensitivities=sensitivities(self.problem, found.state) if self.sensitivity else None,
        )

    def _continuum(self, absent: tuple[str, ...], family: Family, reached: Destination | None) -> Continuum:
        end = accurately(reached) if reached and reached.point is not None else None
        if reached and end is not None:
            family = replace(family, member=balls_at(reached.model, end))
        values, observables = self._values(family.member), self._observables(family.member)
        roughly = bool(reached and reached.point is not None and end is None)
        return Continuum(absent, family.dimension, family.varying, values, end is not None, observables, roughly)

    def _values(self, state: Balls) -> dict[str, Real]:
        return {name: real_of(value) for name, value in with_zeros(state, self.problem.network.species).items()}

    def _observables(self, state: Balls) -> dict[str, Real]:
        """Those that have a value at the state."""
        network = self.problem.network
        if not network.observables:
            return {}
        with precision(BITS):
            constants = {name: Point(BALLS, {})(value) for name, value in exact_values(network).items()}
            point = point_at(constants | with_zeros(state, network.species))
            known = constants.keys() | set(network.species)
            values = {
                name: point(formula)
                for name, formula in network.observables.items()
                if known.issuperset(used.name for used in symbols_in([formula]))
            }
        return {name: real_of(value) for name, value in values.items() if value.is_finite()}


def _obstruction(network: Network) -> Obstruction | None:
    """The proof that there is no positive equilibrium whatever the constants, if that is so."""
    return obstruction(network, reaction_blocks(network))


def _divides_by_zero(problem: Problem, absent: Sequence[str]) -> bool:
    """Whether a rate, as it is written, has no value without these species."""
    network = problem.as_written or problem.network
    put = Substitution({named(name): ZERO for name in absent})
    try:
        for reaction in network.effective:
            put(reaction.flux)
    except NoValueError:
        return True
    return False


def _continuum_beside(absent: Sequence[str], continua: Iterable[Continuum]) -> Continuum | None:
    """A continuum from which a face is reached as some of the species that vary along it go to 0."""
    return next((other for other in continua if set(other.zero) < set(absent) <= {*other.zero, *other.varying}), None)


def _in_order(states: Iterable[State]) -> tuple[State, ...]:
    return tuple(sorted(states, key=lambda state: list(state.values.values())))


def _unbounded(reached: Destination | None, states: Sequence[State]) -> tuple[str, ...]:
    """The species that seemed to grow without bound, unless they may be on their way to one of the states."""
    if reached is None:
        return ()
    ends = dict(zip(reached.moving.species, reached.course.end.tolist(), strict=True))
    growing = reached.course.growing
    ahead = any(all(abs(float(s.values[name])) >= abs(ends[name]) / 2 for name in growing) for s in states)
    return () if ahead else growing


def _why_none(reached: Destination | None) -> str:
    verdict = "no isolated equilibrium was found, and it could not be proved that there is none"
    if reached and (growing := reached.course.growing):
        more = f" and {len(growing) - MOST_NAMED} more" if len(growing) > MOST_NAMED else ""
        names = ", ".join(growing[:MOST_NAMED]) + more
        return f"{verdict}: from the initial values, the model seems to pile up {names} for ever"
    if reached and not reached.course.settled:
        return f"{verdict}: from the initial values, the model did not come to rest"
    return f"{verdict}: where the initial values lead, the equations are degenerate or a rate has no value"
