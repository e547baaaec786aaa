"""The ODEs of a network and their Jacobian, for any rate law and in any field of numbers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.evaluation import Point, Value
from gcrn_cli.algebra.expression import Expr, Symbol, named
from gcrn_cli.algebra.rational import exact
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.ir.network import Network


@dataclass(frozen=True)
class Odes:
    """dx/dt = N v(x), with each row divided by its species' volume. A point gives the constants and the species."""

    network: Network

    @cached_property
    def terms(self) -> dict[str, list[Expr]]:
        """The terms of each species' derivative, one for each reaction that changes it."""
        network = self.network
        terms: dict[str, list[Expr]] = {species: [] for species in network.species}
        for reaction in network.effective:
            flux = reaction.flux
            for species, count in reaction.change.items():
                term = Expr(exact(count * flux.coefficient), flux.factors)
                terms[species].append(term / network.volumes[species] if species in network.volumes else term)
        return terms

    @cached_property
    def flux_slopes(self) -> list[dict[str, Expr]]:
        """For each effective reaction, the derivative of its flux by each species that it depends on."""
        by: dict[Symbol, Derivative] = {named(name): Derivative(named(name)) for name in self.network.species}
        return [
            {name.name: slope for name in symbols_in([r.flux]) if name in by and (slope := by[name](r.flux))}
            for r in self.network.effective
        ]

    def flows(self, point: Point) -> dict[str, list[Value]]:
        """What each reaction adds to the amount of each species that it changes."""
        flows: dict[str, list[Value]] = {species: [] for species in self.network.species}
        for reaction in self.network.effective:
            flux = point(reaction.flux)
            for species, count in reaction.change.items():
                flows[species].append(flux * point.field.number(count))
        return flows

    def derivatives(self, point: Point) -> dict[str, Value]:
        zero = point.field.number(0)
        return {s: sum(flows, zero) / point(self.network.volume(s)) for s, flows in self.flows(point).items()}

    def jacobian(self, point: Point) -> dict[str, dict[str, Value]]:
        """For each species, the derivatives of its ODE by the species that occur in it."""
        network, zero = self.network, point.field.number(0)
        rows: dict[str, dict[str, Value]] = {species: {} for species in network.species}
        for reaction, slopes in zip(network.effective, self.flux_slopes, strict=True):
            values = {name: point(slope) for name, slope in slopes.items()}
            for changed, count in reaction.change.items():
                gain, row = point.field.number(count) / point(network.volume(changed)), rows[changed]
                for name, value in values.items():
                    row[name] = row.get(name, zero) + gain * value
        return rows
