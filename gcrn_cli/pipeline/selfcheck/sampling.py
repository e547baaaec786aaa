"""Random values for a model's names at which its rate laws are real and its constants have their signs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from random import Random

from flint import arb

from gcrn_cli.algebra.evaluation import BALLS, Point, Value
from gcrn_cli.algebra.expression import Expr, Real, Symbol, named
from gcrn_cli.algebra.traversal import symbols_in, walk
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network

ATTEMPTS = 60
DENOMINATOR = 1 << 40
WIDEST_SPREAD = 16
NEAR_THE_FILE = 64  # A value from the file is changed by about one part in this many.
TINY = arb((1, -(2**100)))  # stands for 0 in a limit: 1/log of it is still only 2^-100


def random_positive(random: Random) -> Fraction:
    """A number from 1/2 to 2 that is in general position."""
    return Fraction(_numerator(random), DENOMINATOR)


def _numerator(random: Random) -> int:
    return random.randrange(DENOMINATOR // 2, DENOMINATOR * 2)


def random_point(exprs: Iterable[Expr]) -> Point:
    """Such a number for each symbol of some formulas."""
    random = Random(0)
    return Point(BALLS, {name: BALLS.number(random_positive(random)) for name in symbols_in(exprs)})


def nudged(values: Mapping[Symbol, Value], step: Fraction, random: Random) -> dict[Symbol, Value]:
    """Each value raised by about the share `step` of itself."""
    return {name: (value * BALLS.number(1 + step * random_positive(random))).mid() for name, value in values.items()}


def with_values(point: Point, values: Mapping[str, Value]) -> Point:
    return Point(point.field, point.inputs | {named(name): value for name, value in values.items()})


def state_at(formulas: Formulas, point: Point) -> Point:
    """The point, with the values that the formulas give to the species and the solved constants."""
    return with_values(point, {name: point(value) for name, value in formulas.values.items()})


class Sampler:
    """Holds a ball for each species and constant, and for each symbol of some `others` formulas."""

    def __init__(self, network: Network, random: Random, spread: int = 1, others: Iterable[Expr] = ()) -> None:
        self.random, self._spread, self._given = random, spread, network.values
        rates = [reaction.rate for reaction in network.effective]
        atoms = list(walk([*rates, *others]))
        self._real = {*map(named, network.real), *(atom.symbol for atom in atoms if isinstance(atom, Real))}
        self._domain = network.domain
        self.values: dict[Symbol, Value] = {}
        own = map(named, (*network.species, *network.constants))
        self.redraw(dict.fromkeys([*own, *(atom for atom in atoms if isinstance(atom, Symbol))]))

    def value(self, expr: Expr) -> Value:
        return Point(BALLS, {name: self.values[name] for name in symbols_in([expr])})(expr)

    def redraw(self, names: Iterable[Symbol], attempt: int = 0) -> None:
        """Later attempts range more widely, and every other one stays near the values in the file."""
        for name in names:
            self.values[name] = self._drawn(name, attempt)

    def _drawn(self, name: Symbol, attempt: int) -> Value:
        size, given = arb(_numerator(self.random)) / DENOMINATOR, self._given.get(name.name, 0)
        if attempt % 2 and given and (given > 0 or name in self._real):
            return BALLS.number(given) * (1 + (size - 1) / NEAR_THE_FILE)
        size **= self._spread * min(1 + attempt // 2, WIDEST_SPREAD)
        return self.random.choice((size, -size)) if name in self._real else size

    def points(self) -> Iterator[Point]:
        """Points in the domain of the rates, from an ever wider range."""
        for attempt in range(ATTEMPTS):
            if not self.meet_domain():
                return
            yield Point(BALLS, self.values)
            self.redraw(list(self.values), attempt // 2 * 2)

    def meet_domain(self) -> bool:
        """Draw again the symbols of each condition that fails (Moser and Tardos). Tells whether all came to hold."""
        for attempt in range(ATTEMPTS):
            failing = [condition for condition in self._domain if not self.value(condition) > 0]
            if not failing:
                return True
            self.redraw(symbols_in(failing), attempt)
        return False
