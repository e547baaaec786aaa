"""A problem where some species are absent, and what the totals say about which can be."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, number, total
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.linear import first_independent, transposed, triangularize
from gcrn_cli.algebra.rational import dot
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.errors import NoValueError
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.numerics.exact_values import evaluated
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.pipeline.check.stoichiometry import blocks_of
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
        replace(r, source=r.source.without(absent), target=r.target.without(absent)) for r in network.effective
    )
    volumes = {name: volume for name, volume in network.volumes.items() if name not in absent}
    return replace(network, species=face.present, reactions=tuple(r for r in reactions if r.change), volumes=volumes)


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
    laws = [law.without(zero) for law, _ in totals]
    basis = first_independent(laws)
    relations = triangularize(transposed(laws).values()).kernel(len(laws)) if len(basis) < len(laws) else {}
    gaps = (total(number(weight) * totals[i][1] for i, weight in row.items()) for row in relations.values())
    return {i: laws[i] for i in basis} if all(proved_sign(gap) == 0 for gap in gaps) else None


def forced_absent(problem: Problem) -> frozenset[str] | None:
    """The species that are 0 in every non-negative state with these totals. None if there is no such state.

    A state is like a balanced flux: each species adds its weights to the sums, and the totals are taken away once.
    """
    initial, real = problem.initial, problem.network.real
    weights = {name: frozenset(row.items()) for name, row in transposed(law for law, _ in problem.totals).items()}
    starts_there = all(dot(initial, law) == value for law, value in problem.totals)
    if starts_there and all(initial.get(name) for name in weights):
        return frozenset()
    totals = frozenset((i, -value) for i, (_, value) in enumerate(problem.totals) if value)
    negative = (frozenset((i, -weight) for i, weight in row) for name, row in weights.items() if name in real)
    possible = list(dict.fromkeys([totals, *weights.values(), *negative]))
    while stuck := {j for block in blocks_of(list(map(dict, possible))) for j in block.unbalanced()}:
        possible = [row for j, row in enumerate(possible) if j not in stuck]
    return frozenset(name for name, row in weights.items() if row not in possible) if totals in possible else None
