"""Whether two equilibria share their totals, as conditions on real numbers that are few and of low degree.

The second state is the first times a ratio for each species. Where a rate constant can be set freely, the flux that it
gives at the first state takes its place. For mass action the first state then drops out, and the totals only ask that
some change that keeps them has the signs of the ratios less 1.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from gcrn_cli.algebra.expression import ONE, Expr, Factors, named, number, real, symbol, total
from gcrn_cli.algebra.rational import Number, divide
from gcrn_cli.algebra.traversal import Substitution, doubtful_denominators, symbols_in, unmarked
from gcrn_cli.ir.rates import scalings
from gcrn_cli.ir.values import value_of
from gcrn_cli.pipeline.check.injectivity import with_signs_shown
from gcrn_cli.questions.multistationarity.equations import Equations, base_constants
from gcrn_cli.questions.multistationarity.witness import Candidate

# The control character keeps these apart from any name in a file.
RATIO, STEP, FLUX, MULTIPLE = "\0ratio ", "\0step ", "\0flux ", "\0multiple "


class TwoStateConditions:
    """There are two such equilibria exactly when some real numbers meet all these conditions."""

    def __init__(self, equations: Equations) -> None:
        network = self._network = equations.network
        self._equations = equations
        self._varies = network.varies
        volumes = Substitution({named(name): number(network.values[name]) for name in network.volume_constants})
        signs = with_signs_shown(network)
        self._fluxes = [signs(volumes(flux)) for flux in equations.fluxes]
        assumed = [signs(volumes(part)) for part in equations.network.domain]
        self._groups = self._sharing_a_constant()
        fixed = [*assumed, *(flux / self._multiplier(flux) for flux in self._fluxes)]
        multipliers = [self._multiplier(self._fluxes[group[0]]) for group in self._groups]
        self._settable = [] if equations.constant_weights else scalings(multipliers, fixed)

        at_second = Substitution({named(name): self._second(name) for name in network.species})
        first, second = (self._in_free_fluxes(side) for side in (self._fluxes, list(map(at_second, self._fluxes))))
        balances = [_combination(row, side) for side in (first, second) for row in equations.balances.values()]
        self.positive = [unmarked(part) for part in dict.fromkeys([*assumed, *map(at_second, assumed)])]
        self.nonzero = [atom.expr for atom in doubtful_denominators([*first, *second])]
        self._stated = set(symbols_in([*balances, *self.positive, *self.nonzero]))
        self.zero = [*balances, *self._equal_totals()]
        self.some_positive = [self._rise(name) for name in network.species]
        conserved = set(symbols_in(self.zero))
        self.same_sign = [
            (real(STEP + name), self._rise(name))
            for name in network.species
            if name not in network.real and named(STEP + name) in conserved
        ]

    def _multiplier(self, flux: Expr) -> Expr:
        return Expr(1, tuple(factor for factor in flux.factors if factor[0].positive and not self._varies(factor[0])))

    def _sharing_a_constant(self) -> list[list[int]]:
        groups: dict[Factors, list[int]] = {}
        for j, flux in enumerate(self._fluxes):
            groups.setdefault(self._multiplier(flux).factors, []).append(j)
        return list(groups.values())

    def _size(self, group: int) -> Expr:
        """The positive factors of the first flux of a group."""
        return Expr(1, tuple(factor for factor in self._fluxes[self._groups[group][0]].factors if factor[0].positive))

    def _in_free_fluxes(self, fluxes: list[Expr]) -> list[Expr]:
        scales = {j: symbol(f"{FLUX}{g}") / self._size(g) for g, _, _ in self._settable for j in self._groups[g]}
        return [unmarked(flux * scales.get(j, ONE)) for j, flux in enumerate(fluxes)]

    def _second(self, name: str) -> Expr:
        return real(name) + real(STEP + name) if name in self._network.real else symbol(name) * symbol(RATIO + name)

    def _rise(self, name: str) -> Expr:
        """A formula with the sign of the change in a species."""
        return real(STEP + name) if name in self._network.real else symbol(RATIO + name) - ONE

    def _step(self, name: str) -> Expr:
        if name in self._network.real or named(name) not in self._stated:
            return real(STEP + name)
        return symbol(name) * self._rise(name)

    def _equal_totals(self) -> list[Expr]:
        if self._equations.constant_weights:
            return self._within_reach()
        return [total(number(w) * self._step(name) for name, w in law.items()) for law in self._equations.laws]

    def _within_reach(self) -> list[Expr]:
        """Where the laws depend on constants: the step is a combination of the directions in which the ODEs move."""
        network, multiples = self._network, dict[Factors, Expr]()
        terms = {
            name: [-self._step(name) * number(value_of(network.volume(name), network.values))]
            for name in network.species
        }
        for flux, change in zip(self._fluxes, self._equations.changes, strict=True):
            shape = Expr(1, tuple(factor for factor in flux.factors if self._varies(factor[0])))
            multiple = multiples.setdefault(shape.factors, real(f"{MULTIPLE}{len(multiples)}"))
            for name, count in change.items():
                terms[name].append(number(count) * multiple * unmarked(flux / shape))
        return list(map(total, terms.values()))

    def candidate(self, found: Mapping[str, Number]) -> Candidate:
        """The constants and states that a solution stands for. A number that it leaves open is taken as 1."""
        network, base = self._network, base_constants(self._network)
        first: dict[str, Number] = {}
        second: dict[str, Number] = {}
        for name in network.species:
            ratio, step = found.get(RATIO + name, 1), found.get(STEP + name, 0)
            if name in network.real:
                first[name] = found.get(name, 1)
                second[name] = first[name] + step
            else:
                first[name] = divide(step, ratio - 1) if step and ratio != 1 else found.get(name, 1)
                second[name] = first[name] * ratio
        sizes = {name: found.get(name, 1) for name in network.constants if name not in network.volume_constants}
        for group, constant, exponent in self._settable:
            factor = divide(found.get(f"{FLUX}{group}", 1), value_of(self._size(group), sizes | first))
            sizes[constant.name] *= value_of(number(factor) ** (1 / Fraction(exponent)), {})
        return Candidate(
            base | {name: -size if base[name] < 0 else size for name, size in sizes.items()}, (first, second)
        )


def _combination(weights: Mapping[int, Number], fluxes: list[Expr]) -> Expr:
    return total(number(weight) * fluxes[j] for j, weight in weights.items())
