"""How an equilibrium moves with each constant and total: d log X / d log k, by the implicit function theorem."""

from __future__ import annotations

from collections.abc import Iterator

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.notation import natural
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.numerics.exact_values import ball_values
from gcrn_cli.numerics.inverses import BallInverse, FloatInverse
from gcrn_cli.numerics.krawczyk import (
    BITS,
    LARGEST_BALL_INVERSE,
    LARGEST_CONFIRMED,
    Balls,
    Scaled,
    SquareSystem,
    confirmed,
    point_at,
)
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.questions.states.on_face import on_face
from gcrn_cli.read.edit.values import in_order

DECIMALS = 10  # so that one that is zero comes out as 0


def sensitivities(problem: Problem, state: Balls) -> dict[str, dict[str, float]] | None:
    """By species and then by constant or total. `state` has the species that are present.

    The totals stay fixed as a constant changes. A constant whose change would break a conservation law is left out.
    None if the state is degenerate or too large, or if its zeros are a coincidence of these values.
    """
    face = on_face(problem, [name for name in problem.network.species if name not in state])
    if face is None or face.conditions or len(state) > LARGEST_CONFIRMED:
        return None
    if not state:
        return {}
    if len(state) <= LARGEST_BALL_INVERSE and confirmed(face, state) is None:
        return None
    with precision(BITS):
        kind = BallInverse if len(state) <= LARGEST_BALL_INVERSE else FloatInverse
        scaled = Scaled(SquareSystem(face), list(state.values()), kind)
        changes = {**dict(_by_constants(problem.network, face, state)), **dict(_by_totals(problem, face, state))}
        moves = {name: scaled.step(change) for name, change in changes.items()}
    return {
        species: {name: round(float(-move[i] / value), DECIMALS) + 0.0 for name, move in moves.items()}
        for i, (species, value) in enumerate(state.items())
        if not value.contains(0)
    }


def _by_constants(network: Network, face: Problem, state: Balls) -> Iterator[tuple[str, list[arb]]]:
    """For each constant, the derivatives of the equations by its logarithm."""
    values = ball_values(network)
    point = point_at(values | state)
    gains = _gains(face.network, point, point_at(values))
    for name in adjustable(network):
        own = gains.get(name, {})
        if _keeps_the_totals(face, own):
            balances = [own.get(face.network.species[i], arb(0)) * values[name] for i in face.independent]
            yield name, [*balances, *(arb(0) for _ in face.totals)]


def _keeps_the_totals(problem: Problem, gains: Balls) -> bool:
    """Whether the sums are still conserved after this change in the species' derivatives."""
    drifts = (sum((gains.get(s, 0) * BALLS.number(w) for s, w in law.items()), arb(0)) for law, _ in problem.totals)
    return all(drift.contains(0) for drift in drifts)


def _gains(network: Network, point: Point, initial: Point) -> dict[str, Balls]:
    """The derivatives of the ODEs by each constant. Values that are worked out from it follow it, as with `--set`."""
    gains: dict[str, Balls] = {}
    species = set(network.species)
    for reaction in network.effective:
        for name, slope in point.partials(reaction.flux).items():
            if name.name not in species:
                own = gains.setdefault(name.name, {})
                for changed, count in reaction.change.items():
                    own[changed] = own.get(changed, 0) + slope * BALLS.number(count) / point(network.volume(changed))
    for derived in reversed(in_order(network.value_formulas, network)):
        for name, slope in initial.partials(network.value_formulas[derived]).items() if derived in gains else ():
            own = gains.setdefault(name.name, {})
            for changed, gain in gains[derived].items():
                own[changed] = own.get(changed, 0) + slope * gain
    return gains


def adjustable(network: Network) -> list[str]:
    """The constants of the rates, and those that they are worked out from.

    Left out are the parts of volumes, on which the totals depend, and values that the reader had to work in.
    """
    used, in_volumes = set(network.constants), set(network.volume_constants)
    for derived in reversed(in_order(network.value_formulas, network)):
        sources = {name.name for name in symbols_in([network.value_formulas[derived]])}
        used |= sources if derived in used else set()
        in_volumes |= sources if derived in in_volumes else set()
    names = used - in_volumes - network.worked_in - set(network.species)
    return sorted((name for name in names if network.values[name]), key=natural)


def _by_totals(problem: Problem, face: Problem, state: Balls) -> Iterator[tuple[str, list[arb]]]:
    """For each total that is not zero, the derivatives of the equations by its logarithm.

    A fixed species is left out if some sum is conserved only at its present value.
    """
    jacobian = face.odes.jacobian(point_at(state))
    present = set(face.network.species)
    on_face = [{name: weight for name, weight in law.items() if name in present} for law, _ in problem.totals]
    for position, (law, value) in enumerate(face.totals, len(face.independent)):
        gains = {s: row[name] for name in law for s, row in jacobian.items() if name in row} if len(law) == 1 else {}
        if value and _keeps_the_totals(face, gains):
            change = [-BALLS.number(value) if i == position else arb(0) for i in range(len(present))]
            yield combination(problem.totals[on_face.index(dict(law))][0], str), change
