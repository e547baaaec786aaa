"""The positive equilibria in numbers.

The parametrization, at the given rates, leaves a few unknowns for the totals to fix. If their equations are small
enough, all positive solutions are isolated exactly. Otherwise Newton's method looks for some. Either way, each state
that is reported has been proved to lie next to a true equilibrium.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import ONE, Expr, Symbol, named, number, symbol, total
from gcrn_cli.algebra.polynomial import Ring
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.errors import NoAnswerError, TooLargeError
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.network import Network
from gcrn_cli.numeric.certify import Stability, class_jacobian, enclosed, routh_hurwitz
from gcrn_cli.numeric.isolation import NoRootsError, candidates, vanishing_part
from gcrn_cli.numeric.newton import Model
from gcrn_cli.numeric.problem import Problem
from gcrn_cli.parametrize.elimination.balances import fluxes_of, unreduced
from gcrn_cli.parametrize.routes import positive_systems
from gcrn_cli.parametrize.system import Scratch, System
from gcrn_cli.parametrize.theorem1 import translation_of
from gcrn_cli.pipeline import Choice, redirected, scheme_for

BITS = 1200
MOST_TERMS = 20_000
MOST_UNKNOWNS = 30
MOST_SPECIES = 400
LARGEST_EXACT_JACOBIAN = 30
STARTS = 300


@dataclass(frozen=True)
class State:
    values: Mapping[str, float]
    stability: Stability


@dataclass(frozen=True)
class Solutions:
    states: tuple[State, ...]
    exhaustive: bool  # it is proved that there are no others
    obstruction: Obstruction | None = None


def solve(problem: Problem) -> Solutions:
    structure = problem.structure
    if found := obstruction(problem.network, structure.blocks):
        return Solutions((), True, found)
    if len(problem.network.species) > MOST_SPECIES:
        raise TooLargeError(f"equilibria in numbers are limited to {MOST_SPECIES} species")
    network = _with_numbers(problem)
    translation = translation_of(redirected(scheme_for(network, Choice.AUTO, structure.blocks)), structure.rank)
    systems = [*(system for system, _ in positive_systems(translation, Scratch())), _plain(network)]
    with precision(BITS):
        for system in sorted(systems, key=lambda system: len(system.unknowns)):
            try:
                states = _isolated(system, problem)
            except NoRootsError:
                states = []
            except TooLargeError:
                continue
            return Solutions(_described(states, problem), problem.exact)
        return Solutions(_described(_some(problem), problem), False)


def _equations(system: System, problem: Problem) -> list[Expr]:
    resolve = system.resolver()
    sums = [
        total([*(number(w) * resolve(symbol(s)) for s, w in law.items()), number(-value)])
        for law, value in problem.totals
    ]
    return [*(condition - ONE for condition in system.conditions), *sums]


def _isolated(system: System, problem: Problem) -> list[dict[str, arb]]:
    equations, resolve = _equations(system, problem), system.resolver()
    if any(equation.sign for equation in equations):
        return []
    if len(system.unknowns) > MOST_UNKNOWNS:
        raise TooLargeError
    equations = [equation for equation in equations if equation]
    if not system.unknowns and not equations:
        return [{name: Point(BALLS, {})(resolve(symbol(name))) for name in problem.network.species}]
    ring = Ring(equations, MOST_TERMS)
    if set(ring.atoms) != set(system.unknowns) or len(equations) < len(ring.atoms):
        raise TooLargeError
    polynomials = [vanishing_part(ring.quotient(equation)[0]) for equation in equations]
    states = []
    for box in candidates(ring, polynomials):
        values: dict[Symbol, arb] = {
            u: box[ring.index[u]] ** ring.generator(ring.index[u]).factors[0][1].denominator for u in system.unknowns
        }
        proved = enclosed([ring.expanded(p) for p in polynomials], values) if len(polynomials) == len(values) else None
        if proved is None or not all(proved[u].contains(values[u]) for u in values):
            raise TooLargeError("an equilibrium is degenerate")
        point = Point(BALLS, values)
        states.append({name: point(resolve(symbol(name))) for name in problem.network.species})
    return states


def searched(problem: Problem, starts: int) -> list[dict[str, arb]]:
    """The equilibria that Newton's method finds and Krawczyk's test confirms."""
    species = problem.network.species
    equations = _equations(_plain(_with_numbers(problem)), problem)
    states: list[dict[str, arb]] = []
    for logs in Model.of(problem).search(starts):
        with precision(256):
            box = enclosed(equations, {named(s): arb(v) for s, v in zip(species, np.exp(logs), strict=True)})
        if box and not any(all(box[named(name)].overlaps(other[name]) for name in species) for other in states):
            states.append({name: box[named(name)] for name in species})
    return states


def _with_numbers(problem: Problem) -> Network:
    pairs = zip(problem.network.effective, problem.rates, strict=True)
    return replace(problem.network, reactions=tuple(replace(reaction, rate=number(rate)) for reaction, rate in pairs))


def _plain(network: Network) -> System:
    return unreduced(network.species, fluxes_of(network.effective))


def _some(problem: Problem) -> list[dict[str, arb]]:
    states = searched(problem, max(20, min(STARTS, 4 * 10**8 // len(problem.network.species) ** 3)))
    if not states:
        raise NoAnswerError(
            "no isolated positive equilibrium was found, and it could not be proved that there is none: "
            "the equations are degenerate, or too large for exact root isolation"
        )
    return states


def _described(states: list[dict[str, arb]], problem: Problem) -> tuple[State, ...]:
    model, described = Model.of(problem), []
    provable = problem.exact and 0 < problem.structure.rank <= LARGEST_EXACT_JACOBIAN
    for state in states:
        proved = routh_hurwitz(class_jacobian(problem, state)) if provable else None
        values = {name: float(value) for name, value in state.items()}
        described.append(State(values, proved or model.stability(np.log(list(values.values())))))
    return tuple(sorted(described, key=lambda state: list(state.values.values())))
