"""Checking supplied invasion numbers. Many formulas have one threshold, so only that is compared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from random import Random

from gcrn_cli.algebra.evaluation import Point, precision
from gcrn_cli.algebra.expression import Expr, number
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.evidence import proved, tested
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.selfcheck.examination import MOST_EQUATIONS_SOLVED
from gcrn_cli.pipeline.selfcheck.residuals import BITS, real_points
from gcrn_cli.questions.boundary.invasion import invasion_of
from gcrn_cli.questions.boundary.restriction import Face
from gcrn_cli.questions.verify.judgement import Judgement, counterexample

POINTS = 4  # anywhere, and then on each side of each threshold
NEAR_ONE = (number(1 << 20) / number((1 << 20) + 1), number((1 << 20) + 1) / number(1 << 20))


def judge_threshold(network: Network, face: Face, formulas: Formulas, claimed: Sequence[Expr]) -> Judgement | None:
    """Whether one of the numbers exceeds 1 just where the absent species can grow. None if that cannot be tried."""
    invasion = invasion_of(network, face, formulas.species)
    own = [invader.number for invader in invasion.invaders]
    if invasion.obstacle or formulas.constants:
        return None
    if set(own) == set(claimed):
        return Judgement(proved("deriving the same invasion numbers"))
    if len(formulas.equations) >= MOST_EQUATIONS_SOLVED:
        return None
    with precision(2 * BITS):
        verdicts = [
            any(point(value) > 1 for value in own) == any(point(value) > 1 for value in claimed)
            for point in _points(network, formulas, [*own, *claimed])
        ]
    if all(verdicts):
        return Judgement(tested("comparison with the true threshold", len(verdicts))) if verdicts else None
    fault = f"The invasion numbers without {', '.join(face.zero)} have the wrong threshold."
    return Judgement(counterexample(by_newton=bool(formulas.equations)), faults=(fault,))


def _points(network: Network, formulas: Formulas, numbers: Sequence[Expr]) -> Iterator[Point]:
    present = [value for value in formulas.species.values() if value and value.sign is None and not network.real]
    domain = replace(formulas, inequalities=(*formulas.inequalities, *present), assumptions=tuple(numbers))
    near_thresholds = [(value - level,) for value in numbers if value.factors for level in NEAR_ONE]
    for more in [(), *near_thresholds]:
        found = real_points(network, replace(domain, equations=(*formulas.equations, *more)), Random(0))
        yield from islice(found, POINTS)
