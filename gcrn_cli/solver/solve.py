"""Trying the ways of elimination on each independent part of a system, and keeping the best."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gcrn_cli.algebra.connectivity import components
from gcrn_cli.algebra.evaluation import Point
from gcrn_cli.algebra.traversal import Dependence, shared_size, symbols_in, walk
from gcrn_cli.solver.elimination import Allowance
from gcrn_cli.solver.inequalities import simplify_domain
from gcrn_cli.solver.polynomials import eliminated
from gcrn_cli.solver.radicals import solve_by_radicals, solve_singly
from gcrn_cli.solver.system import System, as_difference

MOST_SEARCHED = 60  # conditions in one part
COST_OF_AN_INEQUALITY = 30  # factors


def eliminate(system: System, equilibrium: Point | None, allowance: Allowance) -> System:
    """Solve what can be solved of the conditions, and leave the rest as equations.

    `equilibrium` is a planted one. Without it, no factor that can vanish is dropped.
    """
    planted = equilibrium and Point(
        equilibrium.field, equilibrium.inputs | {u: equilibrium(meaning) for u, meaning in system.unknowns.items()}
    )
    outcomes = [min(_attempts(part, planted, allowance), key=shortfall) for part in _parts(system)]
    solved = replace(system, conditions=()).after(step for outcome in outcomes for step in outcome.solved)
    return replace(
        solved,
        equations=tuple(equation for outcome in outcomes for equation in outcome.equations),
        inequalities=tuple(dict.fromkeys(i for outcome in outcomes for i in outcome.inequalities)),
        assumptions=tuple(dict.fromkeys(a for outcome in outcomes for a in outcome.assumptions)),
    )


def shortfall(system: System) -> tuple[int, ...]:
    """How far a system is from explicit formulas that are easy to read. Less is better, and length comes last."""
    varies = Dependence(system.unknowns)
    terms = (part for atom in walk(system.equations) for part in atom.parts)
    roots = any(e.denominator > 1 and a.parts and varies(a) for term in terms for a, e in term.factors)
    length = shared_size(value for _, value in system.solved) + 3 * shared_size(system.equations)
    length += 2 * shared_size(system.inequalities) + COST_OF_AN_INEQUALITY * len(system.inequalities)
    return system.unsolved, roots, len(system.assumptions), not system.explicit, length


def finish(system: System) -> System:
    """Take the roots that have closed forms, and simplify the inequalities, first while the equations can help."""
    simplified = simplify_domain(system)
    solved = solve_by_radicals(simplified)
    return simplified if solved is simplified else simplify_domain(solved)


def _parts(system: System) -> Iterator[System]:
    """The groups of conditions that share no unknown."""
    holders: dict[object, list[int]] = {}
    mentioned = [[s for s in symbols_in([condition]) if s in system.unknowns] for condition in system.conditions]
    for index, unknowns in enumerate(mentioned):
        for unknown in unknowns:
            holders.setdefault(unknown, []).append(index)
    position = {unknown: i for i, unknown in enumerate(system.unknowns)}
    for members in components(range(len(mentioned)), holders.values()):
        own = sorted({unknown for i in members for unknown in mentioned[i]}, key=position.__getitem__)
        yield System({u: system.unknowns[u] for u in own}, conditions=tuple(system.conditions[i] for i in members))


def _attempts(part: System, planted: Point | None, allowance: Allowance) -> Iterator[System]:
    singly = solve_singly(part)
    for start in (part, singly) if singly.solved else (part,):
        if 0 < len(start.conditions) <= MOST_SEARCHED:
            for outcome in eliminated(start, planted, allowance):
                yield (finished := finish(outcome))
                if finished.explicit:
                    return
    yield replace(singly, conditions=(), equations=tuple(map(as_difference, singly.conditions)))
