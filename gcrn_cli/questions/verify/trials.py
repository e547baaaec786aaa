"""Trying supplied formulas in a network's ODEs.

Such formulas may be right in one region and wrong in another. So besides the exact check that gcrn gives its own, they
are tried at many points and against many equilibria, over wide ranges.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from random import Random
from typing import NamedTuple

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, Value, precision
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Budget, Work
from gcrn_cli.errors import NoAnswerError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.evidence import tested
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.stoichiometry import Block
from gcrn_cli.pipeline.check.structure import Structure
from gcrn_cli.pipeline.selfcheck.examination import MOST_EQUATIONS_SOLVED, examine, missed_at, precisions
from gcrn_cli.pipeline.selfcheck.planting import plant
from gcrn_cli.pipeline.selfcheck.residuals import (
    BITS,
    TOLERANCE,
    agree,
    point_of,
    points_on_odes,
    real_points,
    unbalanced,
)
from gcrn_cli.pipeline.selfcheck.sampling import state_at
from gcrn_cli.questions.verify.claims import Claim
from gcrn_cli.questions.verify.judgement import Judgement, counterexample

MOST_POINTS = 30
LARGEST_RANK_SOLVED = 25
MOST_EQUATIONS_SOLVED_NEARBY = 60
MOST_FAULTS = 10
SPREADS = (1, 3, 8)  # a planted value lies within 2 to one of these powers of 1
MARGIN = 2.0**-20
ERROR_IN_A_POINT = TOLERANCE**2 / MARGIN  # relative; Newton's method stops at residuals of TOLERANCE^2


class KnownEquilibria(NamedTuple):
    points: list[Point]
    by_newton: bool = False  # and not planted


def judge_formulas(structure: Structure, claim: Claim, budget: Budget, zero: Sequence[str] = ()) -> Judgement:
    """Judge a claim on positive equilibria. `zero` are the absent species, if the network is that on a face."""
    formulas, equilibrium = claim.formulas, "equilibrium with these zeros" if zero else "positive equilibrium"
    in_species = all(meaning == structure.network.variable(name) for name, meaning in formulas.parameters.items())
    if in_species and not claim.positive and _dimension(formulas) > len(structure.all_laws):
        with precision(2 * BITS):
            given = _with_constants_among_species(formulas)
            known = _known_equilibria(structure, given, budget)
            missed = _missed(given, known.points)
        if missed is not None:
            passing = tested("comparison with known equilibria", len(known.points))
            evidence = counterexample(known.by_newton) if missed else passing
            remark = f"With so many species left free, this was checked as a claim about every {equilibrium}."
            return Judgement(evidence, tuple(formulas.parameters), faults=missed, remarks=(remark,))
    return _judge_family(structure, claim, "equilibrium with these zeros" if zero else "equilibrium", budget)


def _judge_family(structure: Structure, claim: Claim, equilibrium: str, budget: Budget) -> Judgement:
    network, formulas = structure.network, _with_constants_among_species(claim.formulas)
    parameters, meaningful = tuple(formulas.parameters), all(formulas.parameters.values())
    domain = _where_positive(network, formulas)
    failing = _examined(network, domain, structure.blocks if meaningful and _consistent(structure) else None)
    with precision(2 * BITS + len(network.species)):
        known = _known_equilibria(structure, formulas, budget) if meaningful else KnownEquilibria([])
        points = _points_anywhere(network, formulas, budget)
        negative = [_not_positive(network, formulas, point) for point in points]
        positive = [point for point, names in zip(points, negative, strict=True) if not names]
        positive = positive or _point_nearby(network, domain, known.points)
        failing = failing or next(filter(None, (tuple(unbalanced(network, formulas, p)) for p in positive)), failing)
        mismeasured = tuple(_mismeasured(claim, positive[0])) if positive else ()
        missed = _missed(formulas, known.points)
    if failing is None and not positive and missed != ():
        failing = _examined(network, formulas, None)
    refuted = counterexample(by_newton=bool(formulas.equations))
    if failing or mismeasured:
        return Judgement(refuted, parameters, failing or (), (*mismeasured, *(missed or ())))
    if claim.complete and missed:
        return Judgement(counterexample(known.by_newton), parameters, faults=missed)
    if failing is None and not positive:
        raise NoAnswerError("no positive values were found at which the conditions hold, so nothing could be checked")
    remarks = [_reach(structure, claim.formulas, missed, equilibrium)]
    if names := ", ".join(dict.fromkeys(name for found in negative for name in found)):
        signs = f"At {'some' if positive else 'all'} of the values tried, these are not all positive: {names}."
        if claim.positive or not (positive or missed == ()):
            return Judgement(refuted, parameters, faults=(signs,))
        remarks.append(signs)
    return Judgement(tested("substitution in the ODEs", len(positive) or 1), parameters, remarks=tuple(remarks))


def _examined(network: Network, formulas: Formulas, blocks: Sequence[Block] | None) -> tuple[str, ...] | None:
    """The species whose equations fail in gcrn's own check. None if it cannot tell, as where all digits cancel."""
    failing, _, point = examine(network, formulas, blocks)
    with precision(max(precisions(network))):
        return None if failing and point and any(_is_wide(point(v)) for v in formulas.species.values()) else failing


def _with_constants_among_species(formulas: Formulas) -> Formulas:
    """A constant that is solved for is one more quantity to which the formulas give a value."""
    return replace(formulas, species={**formulas.species, **formulas.constants}, constants={})


def _dimension(formulas: Formulas) -> int:
    return len(formulas.parameters) - len(formulas.equations) - len(formulas.constants)


def _meant_to_be_positive(network: Network, formulas: Formulas) -> dict[str, Expr]:
    signed = {*network.real, *(name for name, value in network.values.items() if value < 0)}
    return {name: value for name, value in formulas.species.items() if name not in signed}


def _where_positive(network: Network, formulas: Formulas) -> Formulas:
    """The formulas with the conditions that a report leaves unsaid. Elsewhere the rates may have no value."""
    unsaid = (value for value in _meant_to_be_positive(network, formulas).values() if value.sign is None)
    return replace(formulas, inequalities=tuple(dict.fromkeys((*formulas.inequalities, *unsaid))))


def _not_positive(network: Network, formulas: Formulas, point: Point) -> list[str]:
    return [name for name, value in _meant_to_be_positive(network, formulas).items() if not point(value) > 0]


def _mismeasured(claim: Claim, point: Point) -> Iterator[str]:
    state = state_at(claim.formulas, point)
    for name, (formula, value) in claim.measured.items():
        try:
            if not agree(state(formula), point(value)):
                yield f"The species do not give {name} the value that it is said to have."
        except KeyError:  # It holds a name that nothing else does, and so has no value here.
            continue


def _reach(structure: Structure, formulas: Formulas, missed: tuple[str, ...] | None, equilibrium: str) -> str:
    if missed == ():
        return f"The formulas also reach every {equilibrium} that was tried."
    if missed or _dimension(formulas) < len(structure.all_laws):
        return f"The formulas miss some {equilibrium.replace('equilibrium', 'equilibria')}."
    return f"Whether the formulas reach every {equilibrium} was not checked."


def _consistent(structure: Structure) -> bool:
    return obstruction(structure.network, structure.blocks) is None


def _affordable(points: Iterator[Point], formulas: Formulas, budget: Budget) -> list[Point]:
    """As many of the points as the formulas can be evaluated at, and at least one."""
    trials, size = budget.part(Work.TRIALS_OF_A_CLAIM), 1 + shared_size(formulas.exprs)
    taken = list(islice(points, max(1, min(MOST_POINTS, trials.left // size))))
    trials.spend(len(taken) * size)
    return taken


def _missed(formulas: Formulas, equilibria: Sequence[Point]) -> tuple[str, ...] | None:
    """What goes wrong at the first equilibrium that the formulas miss. None if there is none to try."""
    faults = next(filter(None, (missed_at(formulas, point) for point in equilibria)), ())[:MOST_FAULTS]
    return tuple(f"At a known equilibrium, {fault}." for fault in faults) if equilibria else None


def _points_anywhere(network: Network, formulas: Formulas, budget: Budget) -> list[Point]:
    if len(formulas.equations) > MOST_EQUATIONS_SOLVED:
        return []
    points = _affordable(real_points(network, formulas, Random(0)), formulas, budget)
    return [point for point in points if _is_well_conditioned(formulas, point)]


def _point_nearby(network: Network, formulas: Formulas, equilibria: Sequence[Point]) -> list[Point]:
    """Conditions that no random point meets are met near an equilibrium that the formulas reach, if there is one."""
    reached = next((point for point in equilibria if not missed_at(formulas, point)), None)
    if reached is None or len(formulas.equations) > MOST_EQUATIONS_SOLVED_NEARBY:
        return []
    nearby = islice(real_points(network, formulas, Random(0), point_of(formulas, reached)), 1)
    return [point for point in nearby if _is_well_conditioned(formulas, point)]


def _known_equilibria(structure: Structure, formulas: Formulas, budget: Budget) -> KnownEquilibria:
    """Planted ones, or for tied rates those that Newton's method finds with the constants free to move."""
    network, random = structure.network, Random(0)
    if not _consistent(structure):
        return KnownEquilibria([])
    planted = iter(lambda: plant(network, structure.blocks, random, spread=random.choice(SPREADS)), None)
    found = _affordable(planted, formulas, budget)
    if by_newton := not found and structure.rank <= LARGEST_RANK_SOLVED:
        found = _affordable(points_on_odes(network, random, Work.POINTS_ON_EQUATIONS), formulas, budget)
    return KnownEquilibria([p for p in found if _is_well_conditioned(formulas, point_of(formulas, p))], by_newton)


def _is_well_conditioned(formulas: Formulas, point: Point) -> bool:
    """Whether the error in a point is too small to make right formulas fail there.

    It may not be, as where S = K v/(V - v) is asked for an S so large that v is V to hundreds of bits.
    """
    blurred = Point(BALLS, {name: value * arb(1, ERROR_IN_A_POINT) for name, value in point.inputs.items()})
    signs = [blurred(inequality) for inequality in formulas.inequalities]
    if any(value < 0 for value in signs):
        return True
    values = (blurred(value) for value in formulas.species.values())
    return all(value > 0 for value in signs) and not any(map(_is_wide, values))


def _is_wide(ball: Value) -> bool:
    return ball.is_finite() and bool(ball.rad() > TOLERANCE * MARGIN * abs(ball.mid()))
