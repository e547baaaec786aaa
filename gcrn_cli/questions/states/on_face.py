"""A problem where some species are absent, and what the totals say about which can be."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, number, total
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.linear import first_independent, transposed, triangularize
from gcrn_cli.algebra.programming import Constraint, minimize
from gcrn_cli.algebra.rational import Number, add_multiple, dot
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.numerics.exact_values import evaluated
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.questions.boundary.restriction import Face, face_of


def on_face(problem: Problem, zero: Collection[str]) -> Problem | None:
    """The problem in the other species. None if the totals rule that out, or if a rate has no limit there.

    Where reactions have stopped, more sums may be conserved than it has totals for. Where running reactions still
    change an absent species, its derivative is one of the `conditions`.
    """
    if not zero:
        return problem
    laws = _allowed_laws(problem, frozenset(zero))
    if laws is None:
        return None
    try:
        face = face_of(problem.network, zero)
        conditions = _conditions(problem, face)
    except NoValueError:
        return None
    sources = {(law, problem.totals[i][1]): problem.totals[i] for i, law in laws.items()}
    irrational = {new: problem.irrational[old] for new, old in sources.items() if old in problem.irrational}
    return Problem(_of_present(face), tuple(sources), irrational, conditions=conditions)


def _conditions(problem: Problem, face: Face) -> tuple[Expr, ...]:
    limits = list(map(Limit(face.zero), problem.conditions))
    if None in limits:
        raise NoValueError("a derivative has no limit")
    if face.balanced:
        terms = Odes(evaluated(face.network)).terms
        limits += [total(terms[name]) for name in face.balanced]
    return tuple(filter(None, limits))


def _of_present(face: Face) -> Network:
    """The network of a face without the absent species that it still changes."""
    if face.invariant:
        return face.network
    network, absent = face.network, face.balanced
    reactions = (
        replace(r, source=without(r.source, absent), target=without(r.target, absent)) for r in network.effective
    )
    volumes = {name: volume for name, volume in network.volumes.items() if name not in absent}
    return replace(network, species=face.present, reactions=tuple(r for r in reactions if r.change), volumes=volumes)


def without(complex_: Complex, absent: Collection[str]) -> Complex:
    return Complex(term for term in complex_.items() if term[0] not in absent)


def totals_allow(problem: Problem, zero: Collection[str]) -> bool:
    """False if the species that are left evidently cannot make up the totals. It is false for every larger set too."""
    return _allowed_laws(problem, zero) is not None


def _allowed_laws(problem: Problem, zero: Collection[str]) -> dict[int, Complex] | None:
    for law, value in problem.totals:
        present = (name for name in law if name not in zero)
        if value and not any(name in problem.network.real or law[name] * value > 0 for name in present):
            return None
    return laws_on_face(problem.exact_totals, zero)


def laws_on_face(totals: Sequence[tuple[Complex, Expr]], zero: Collection[str]) -> dict[int, Complex] | None:
    """Independent laws of the present species, by the positions of their totals. None if the totals conflict."""
    laws = [without(law, zero) for law, _ in totals]
    basis = first_independent(laws)
    relations = triangularize(transposed(laws).values()).kernel(len(laws)) if len(basis) < len(laws) else {}
    gaps = (total(number(weight) * totals[i][1] for i, weight in row.items()) for row in relations.values())
    return {i: laws[i] for i in basis} if all(proved_sign(gap) == 0 for gap in gaps) else None


def forced_absent(problem: Problem) -> frozenset[str] | None:
    """The species that are 0 in every non-negative state with these totals. None if there is no such state.

    They are those of a conserved sum with no negative weight and a total of 0 (Farkas's lemma).
    """
    initial, real = problem.initial, problem.network.real
    starts_there = all(dot(initial, law) == value for law, value in problem.totals)
    weights = transposed(law for law, _ in problem.totals)
    doubtful = {name for name in weights if name not in real and not (starts_there and initial.get(name))}
    values = {i: value for i, (_, value) in enumerate(problem.totals) if value}
    constraints = [_either_sign(row, 0) for row in {tuple(row.items()): row for row in weights.values()}.values()]
    constraints += [_either_sign(_negated(row), 0) for row in (values, *(weights[s] for s in real if s in weights))]
    costs, absent = [1] * (2 * len(problem.totals)), set[str]()
    if not starts_there and minimize([*constraints, _either_sign(_negated(values), 1)], costs, prove=True) is not None:
        return None
    while doubtful:
        reach = _added([weights[name] for name in doubtful])
        found = minimize([*constraints, _either_sign(reach, 1)], costs, prove=True)
        if found is None:
            break
        emptied = {name for name in doubtful if dot(found, _either_sign(weights[name], 0)[0])}
        absent, doubtful = absent | emptied, doubtful - emptied
    return frozenset(absent)


def _either_sign(row: dict[int, Number], bound: Number) -> Constraint:
    """A constraint on multipliers of either sign, each written as a difference of two that are not negative."""
    return {2 * i + half: sign * entry for i, entry in row.items() for half, sign in enumerate((1, -1))}, bound


def _negated(row: dict[int, Number]) -> dict[int, Number]:
    return {i: -entry for i, entry in row.items()}


def _added(rows: Sequence[dict[int, Number]]) -> dict[int, Number]:
    result: dict[int, Number] = {}
    for row in rows:
        add_multiple(result, row.items())
    return result
