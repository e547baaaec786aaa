"""The equilibria in numbers: those with no zeros, those with zeros, and those that are not isolated."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.algebra.expression import ZERO, named
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError, NoValueError
from gcrn_cli.numerics.eigenvalues import Stability, is_degenerate, is_oscillatory, point_of, stability_of
from gcrn_cli.numerics.exact_values import ball_values
from gcrn_cli.numerics.krawczyk import BITS, Balls, Equilibrium, balls_at, point_at, with_zeros
from gcrn_cli.numerics.model import Model
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.questions.states.continua import StateFamily
from gcrn_cli.questions.states.destination import Destination, accurately
from gcrn_cli.questions.states.face_order import INTERIOR, Begin, SolvedFaces, solve_faces
from gcrn_cli.questions.states.in_numbers import in_numbers
from gcrn_cli.questions.states.on_face import forced_absent, on_face
from gcrn_cli.questions.states.sensitivity import sensitivities
from gcrn_cli.questions.states.solutions import (
    BY_INTEGRATION,
    BY_LONG_STEPS,
    PROOFS,
    Continuum,
    Proof,
    Real,
    Solutions,
    State,
    real_of,
)

NAMES_LISTED = 5


def solve(
    problem: Problem, budget: Budget, boundary: bool = True, sensitivity: bool = False, begin: Begin = lambda _: None
) -> Solutions:
    """Raises `NoAnswerError` if nothing is found and nothing is proved. `begin` hears of each stage of the work."""
    forced = forced_absent(problem)
    inner = None if forced is None or (forced and not boundary) else on_face(in_numbers(problem), forced)
    if forced is None or inner is None:
        return Solutions(problem, Proof.TOTALS, PROOFS[Proof.TOTALS] if forced is None else None)
    model = Model.of(inner)
    solved = solve_faces(model, budget, begin, boundary=boundary, is_a_face=bool(forced))
    begin("solve: stability")
    states, continua = _Description(problem, model, sensitivity).of(solved)
    proof = Proof.TOTALS if forced else solved.faces[INTERIOR].proof
    if not (states or continua or proof):
        raise NoAnswerError(_why_none(solved.reached))
    unbounded = _unbounded(solved.reached, [state for found in states.values() for state in found])
    positive = _in_order(states.pop((), []))
    on_boundary: list[State] = []
    limits: list[State] = []
    start_leads_to = forced | solved.reached.zero if solved.reached else forced
    for absent, found in states.items():
        only_limits = start_leads_to != set(absent) and _divides_by_zero(problem, absent)
        (limits if only_limits else on_boundary).extend(_in_order(found))
    return Solutions(
        problem,
        proof,
        solved.completeness,
        states=positive,
        boundary=tuple(on_boundary),
        limits=tuple(limits),
        continua=tuple(continua),
        unbounded=unbounded,
        obstruction=problem.obstruction if proof is Proof.STRUCTURE else None,
    )


@dataclass(frozen=True)
class _Description:
    """Puts what was found on faces in terms of the whole problem."""

    problem: Problem
    model: Model  # of the species that the totals allow to be present
    sensitivity: bool

    def of(self, solved: SolvedFaces) -> tuple[dict[tuple[str, ...], list[State]], list[Continuum]]:
        """The isolated states by their absent species, and the continua. The edges of a continuum are part of it."""
        states: dict[tuple[str, ...], list[State]] = {}
        continua: list[Continuum] = []
        for zero, face in sorted(solved.faces.items(), key=lambda item: self._order(item[0])):
            present = set(face.problem.network.species)
            absent = tuple(name for name in self.problem.network.species if name not in present)
            beside = _continuum_beside(absent, continua)
            reached = solved.reached if solved.reached and solved.reached.zero == zero else None
            if face.family and (reached or not beside):
                continua.append(self._continuum(absent, face.family, reached))
            for found in face.isolated:
                if not beside or not is_degenerate(self.model.problem, with_zeros(found.state, self.model.species)):
                    states.setdefault(absent, []).append(self._state(found))
                elif reached and reached.point is not None and len(face.isolated) == 1:
                    values, observables = self._values(found.state), self._observables(found.state)
                    whole = continua.index(beside)
                    continua[whole] = replace(beside, values=values, observables=observables, arrival=BY_INTEGRATION)
        return states, continua

    def _order(self, zero: frozenset[str]) -> tuple[int, list[int]]:
        return len(zero), [i for i, name in enumerate(self.model.species) if name in zero]

    def _state(self, found: Equilibrium) -> State:
        model, balls = self.model, with_zeros(found.state, self.model.species)
        stability, evidence = stability_of(model, balls).given(found.evidence)
        return State(
            values=self._values(balls),
            observables=self._observables(balls),
            existence=found.evidence,
            stability=stability,
            stability_evidence=evidence,
            oscillatory=stability is Stability.UNSTABLE and is_oscillatory(model, point_of(model, balls)),
            sensitivities=sensitivities(self.problem, found.state) if self.sensitivity else None,
        )

    def _continuum(self, absent: tuple[str, ...], family: StateFamily, reached: Destination | None) -> Continuum:
        member, arrival, varying = family.member, None, set(family.varying)
        if reached and reached.point is not None:
            end = accurately(reached)
            member, arrival = (member, BY_LONG_STEPS) if end is None else (balls_at(reached.model, end), BY_INTEGRATION)
        totals = tuple((law.without(absent), value) for law, value in self.problem.totals if varying.intersection(law))
        values, observables = self._values(member), self._observables(member)
        return Continuum(
            absent, family.varying, family.dimension, totals, values, observables, family.evidence, arrival
        )

    def _values(self, state: Balls) -> dict[str, Real]:
        return {name: real_of(value) for name, value in with_zeros(state, self.problem.network.species).items()}

    def _observables(self, state: Balls) -> dict[str, Real]:
        """Those that have a value at the state."""
        network = self.problem.network
        if not network.observables:
            return {}
        with precision(BITS):
            constants = ball_values(network)
            point = point_at(constants | with_zeros(state, network.species))
            known = constants.keys() | set(network.species)
            values = {
                name: point(formula)
                for name, formula in network.observables.items()
                if known.issuperset(used.name for used in symbols_in([formula]))
            }
        return {name: real_of(value) for name, value in values.items() if value.is_finite()}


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
        more = f" and {len(growing) - NAMES_LISTED} more" if len(growing) > NAMES_LISTED else ""
        names = ", ".join(growing[:NAMES_LISTED]) + more
        return f"{verdict}: from the initial values, {names} {'seem' if growing[1:] else 'seems'} to grow without bound"
    if reached and not reached.course.settled:
        return f"{verdict}: from the initial values, the model did not come to rest"
    return f"{verdict}: where the initial values lead, the equations are degenerate or a rate has no value"
