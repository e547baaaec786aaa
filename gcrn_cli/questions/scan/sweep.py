"""What a scan varies: a constant, a conserved total, or the initial value of a species."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, named, number, real, total
from gcrn_cli.algebra.linear import rank
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.algebra.signs import proved_sign
from gcrn_cli.algebra.traversal import Dependence, Substitution, symbols_in, unmarked
from gcrn_cli.errors import InputError, bad_input
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.numerics.continuation.axis import Axis
from gcrn_cli.numerics.continuation.curve import VALUE, Curve
from gcrn_cli.numerics.exact_values import at_values, evaluated, exact_values
from gcrn_cli.numerics.problem import Problem, Total, laws_of, problem_of
from gcrn_cli.pipeline.check.conservation import conservation_laws
from gcrn_cli.read.edit import with_values

NUDGE = 1 + Fraction(1, 10**12)


@dataclass(frozen=True)
class Sweep:
    """A problem at some value of the range, with what changes in it as formulas in `VALUE`."""

    problem: Problem
    label: str
    own: Number | None  # the model's own value
    constants: Mapping[str, Expr]  # those that change
    totals: tuple[Expr, ...]  # all of the problem's

    def curve(self, axis: Axis, whole: Curve | None = None) -> Curve:
        return Curve(self.problem, self.constants, self.totals, axis, whole)

    @property
    def changes_anything(self) -> bool:
        in_rates = not self.constants.keys().isdisjoint(self.problem.network.constants)
        return in_rates or any(formula.factors for formula in self.totals)

    @property
    def keeps_signs(self) -> bool:
        """Whether each reaction runs in one direction all through the range."""
        signed = [reaction.rate for reaction in self.problem.network.effective if reaction.signed]
        return self.constants.keys().isdisjoint(name.name for name in symbols_in(signed))


def sweep_of_value(network: Network, name: str, at: Number, totals: Sequence[Total], zero_rest: bool) -> Sweep:
    """Varies a constant or an initial value, and all the values that the file works out from it.

    `at` is a value of the range, and is negative if any is.
    """
    changing = _formulas_in_value(network, name)
    if not changing.keys().isdisjoint(network.volume_constants):
        raise _cannot_vary(name, "it is part of a volume, on which the totals depend", network)
    if not changing.keys().isdisjoint(network.worked_in):
        raise _cannot_vary(name, "its value was used in reading the model", network)
    problem = problem_of(with_values(network, {name: at}), totals, zero_rest)
    if name not in network.species and _laws_change(problem, name, at * NUDGE):
        raise _cannot_vary(name, "it is a weight in a conserved total", network)
    initial = {s: changing.get(s, number(problem.network.values.get(s, 0))) for s in problem.network.species}
    from_initial = [total(number(w) * initial[s] for s, w in law.items()) for law, _ in problem.totals[len(totals) :]]
    given = [number(value) for _, value in problem.totals[: len(totals)]]
    constants = {other: formula for other, formula in changing.items() if other not in network.species}
    either_sign = [other for other, formula in constants.items() if at < 0 or proved_sign(formula) != 1]
    problem = replace(problem, network=_without_assumptions(problem.network, constants, either_sign))
    label = f"initial {name}" if name in network.species else name
    return Sweep(problem, label, network.values.get(name), constants, (*given, *from_initial))


def sweep_of_total(network: Network, key: Complex, at: Number, totals: Sequence[Total], zero_rest: bool) -> Sweep:
    """Varies a total, which is named by its sum or by one of its species."""
    problem = problem_of(network, [(key, at), *(given for given in totals if given[0] != key)], zero_rest)
    (law, _), *others = problem.totals
    label = f"total {combination(key, str)}" if list(key.values()) == [1] else combination(law, str)
    return Sweep(problem, label, dot(network.values, law), {}, (VALUE.expr, *(number(value) for _, value in others)))


def names_a_total(network: Network, species: str) -> bool:
    """Whether a species stands for a total. If it is in several, or its total has a minus, it stands for itself."""
    holding = [law for law, _ in problem_of(network, (), zero_rest=True).totals if species in law]
    return len(holding) <= 1 and all(weight > 0 for law in holding for weight in law.values())


def with_numbers(sweep: Sweep, formula: Expr) -> Expr:
    """A formula in the species and constants, as one in the species and `VALUE`."""
    network = sweep.problem.network
    constants = [name for name in symbols_in([formula]) if name.name not in network.species]
    return Substitution({c: sweep.constants.get(c.name) or number(network.values[c.name]) for c in constants})(formula)


def _cannot_vary(name: str, reason: str, network: Network) -> InputError:
    fix = "solve at each value instead, with " + option("set", {name: "VALUE"})
    return bad_input(f"{name} cannot be varied, since {reason}", fix, network.name)


def _without_assumptions(network: Network, changing: Collection[str], either_sign: Collection[str]) -> Network:
    """The same ODEs, without what was assumed of the signs in the rates that change, as of 1 - f for a fraction f."""
    changes = Dependence(map(named, changing))
    signed = Substitution({named(name): real(name) for name in either_sign})
    reactions = (replace(r, rate=signed(unmarked(r.rate))) if changes.within(r.rate) else r for r in network.reactions)
    return replace(network, reactions=tuple(reactions))


def _laws_change(problem: Problem, name: str, other: Number) -> bool:
    laws = [law for law, _ in problem.totals]
    if len(laws) == len(conservation_laws(problem.network)):  # Those of the stoichiometry have no such weights.
        return False
    return rank([*laws, *laws_of(evaluated(at_values(problem.network, {name: other})))]) > len(laws)


def _formulas_in_value(network: Network, varied: str) -> dict[str, Expr]:
    """The varied name, and each name whose value is worked out from it."""
    put = Substitution({named(varied): VALUE.expr})
    formulas = exact_values(network, kept=[varied])
    return {varied: VALUE.expr} | {name: put(value) for name, value in formulas.items() if symbols_in([value])}
