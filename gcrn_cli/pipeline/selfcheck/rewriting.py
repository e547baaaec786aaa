"""The check of another form of checked formulas: the one for a reader, or the one for exported code.

The new form is worked through line by line, as its user would. It must give the same values as the checked formulas,
at a point where those were tried in the ODEs. Its equations must hold there and fail nearby, and its conditions must
let in the same random points.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from gcrn_cli.algebra.evaluation import BALLS, Point, Value, precision
from gcrn_cli.algebra.expression import ZERO, Expr, named, symbol
from gcrn_cli.algebra.simplify import has_branches
from gcrn_cli.algebra.traversal import shared_size
from gcrn_cli.budget import Work
from gcrn_cli.errors import SelfCheckError
from gcrn_cli.ir.checked import Checked
from gcrn_cli.ir.equilibria import Parametrization
from gcrn_cli.ir.evidence import Evidence
from gcrn_cli.ir.network import Network
from gcrn_cli.pipeline.selfcheck.examination import POINTS_FOR_SIGNS, precisions
from gcrn_cli.pipeline.selfcheck.residuals import ZERO_FLUX, agree, real_points
from gcrn_cli.pipeline.selfcheck.sampling import Sampler, nudged
from gcrn_cli.pipeline.selfcheck.selfcheck import check_names

if TYPE_CHECKING:
    from gcrn_cli.pipeline.present.program import Program
    from gcrn_cli.pipeline.present.readable import Readable

NEARBY = Fraction(1, 2**50)  # the relative step off the equations
GROWTH_OF_A_RESIDUAL = 2**16  # by that step, at the least
LEAST_ACCURACY = 150  # bits of a value that others are compared with


class Rewriting(NamedTuple):
    """Formulas in the constants and `parameters`. Each may use the names of the `lines` before it."""

    parameters: Sequence[str]
    lines: Sequence[tuple[str, Expr]]
    equations: Sequence[Expr]
    inequalities: Sequence[Expr]
    claims: Mapping[str, tuple[Expr, Expr]]  # other quantities: their new formulas, and their checked ones


def check_readable(network: Network, source: Checked[Parametrization], readable: Readable) -> Checked[Readable]:
    """Raises `SelfCheckError` if the form for a reader says anything else than the checked formulas do."""
    old, new = source.value.formulas, readable.formulas
    check_names(new.definitions, [*network.names, *new.parameters, *new.fluxes])
    if any(meaning != old.parameters.get(name, symbol(name)) for name, meaning in new.parameters.items()):
        raise SelfCheckError("in their readable form, the formulas give a parameter another meaning")
    if Parametrization(replace(new, definitions=old.definitions), readable.robustness) == source.value:
        return Checked(readable, source.evidence)
    values, given = new.results, _side_claims(Parametrization(new, readable.robustness))
    form = Rewriting(
        list(new.parameters),
        [(name, values[name]) for name in dict.fromkeys([*readable.order, *values])],
        new.equations,
        new.inequalities,
        {name: (given.get(name, ZERO), value) for name, value in _side_claims(source.value).items()},
    )
    return Checked(readable, _check(network, source, form, "in their readable form"))


def check_program(network: Network, source: Checked[Parametrization], program: Program) -> Checked[Program]:
    """Raises `SelfCheckError` if the program computes anything else than the checked formulas, on either branch."""
    parameters, evidence = list(program.formulas.parameters), source.evidence
    for lines in dict.fromkeys(tuple(program.lines(branch)) for branch in (True, False)):
        form = Rewriting(parameters, lines, program.residuals, program.conditions, {})
        evidence = _check(network, source, form, "as code")
    return Checked(program, evidence)


def _side_claims(answer: Parametrization) -> dict[str, Expr]:
    formulas, robust = answer
    return {
        **{f"assumption {i}": value for i, value in enumerate(formulas.assumptions, 1)},
        **{f"the threshold for {b.equation + 1}": b.threshold for b in robust.root_bounds if b.threshold},
        **robust.acr,
    }


def _check(network: Network, source: Checked[Parametrization], form: Rewriting, where: str) -> Evidence | None:
    """The evidence for the formulas holds for the new form too, if there is a point at which to compare them."""
    for bits in precisions(network):
        with precision(bits):
            comparison = _Comparison(network, source, form)
            fault = next(comparison.faults(), None)
        if fault is None:
            return source.evidence if comparison.made else None
    raise SelfCheckError(f"{where}, the formulas {fault}")


class _Worksheet(Point):
    def assign(self, name: str, formula: Expr) -> None:
        self._values[named(name)] = self(formula)


class _Comparison:
    def __init__(self, network: Network, source: Checked[Parametrization], form: Rewriting) -> None:
        self._network, self._old, self._new = network, source.value.formulas, form
        self._equilibrium, self._random = source.point, Random(0)
        self._constants = [name for name in network.constants if name not in self._old.constants]
        self._exprs = [*self._old.values.values(), *(formula for _, formula in form.lines)]
        self.made = False

    def faults(self) -> Iterator[str]:
        old, new = self._old, self._new
        if (len(new.parameters), len(new.equations)) != (len(old.parameters), len(old.equations)):
            yield "have another number of parameters or equations"
        if lost := old.results.keys() - dict(new.lines).keys():
            yield f"leave out {min(lost)}"
        try:
            for point in self._points():
                yield from self._faults_at(point)
        except KeyError as error:
            yield f"use {error.args[0]} before it has a value"

    def _points(self) -> Iterator[Point]:
        """One that meets the inequalities, and then any, if the conditions have changed or there is no such point."""
        network, old, new = self._network, self._old, self._new
        first = self._equilibrium or next(real_points(network, replace(old, equations=()), self._random), None)
        yield from [first] if first else []
        if first and tuple(new.inequalities) == old.inequalities:
            return
        sampler = Sampler(network, self._random, others=[*map(symbol, old.parameters), *old.exprs])
        count = min(POINTS_FOR_SIGNS, 1 + Work.POINTS_FOR_CONDITIONS // (1 + shared_size(self._exprs)))
        yield from islice(sampler.points(), count)

    def _faults_at(self, point: Point) -> Iterator[str]:
        old, new = self._old, self._new
        before, after = self._worked_out(point)
        balanced = point is self._equilibrium or not old.equations
        inside = all(before(condition) > 0 for condition in old.inequalities)
        pairs = [(name, symbol(name), value) for name, value in (old.results if balanced else old.values).items()]
        pairs += [(name, *pair) for name, pair in new.claims.items()] if balanced else []
        differing = [name for name, given, meant in pairs if _differ(after(given), before(meant))]
        self.made |= not differing and all(before(meant).is_finite() for _, _, meant in pairs)
        if differing and (inside or not has_branches(self._exprs)):  # Outside, a root may be on another branch.
            yield f"give {differing[0]} another value"
        if inside and balanced and any(after(condition) <= 0 for condition in new.inequalities):
            yield "leave out an equilibrium"
        if not inside and self._is_admitted(after) and self._is_ruled_out(before):
            yield "lack a condition"
        if old.equations and balanced:
            near_before, near_after = self._worked_out(point, NEARBY)
            if _roots(new.equations, after, near_after) < _roots(old.equations, before, near_before):
                yield "have an equation with other roots"

    def _worked_out(self, point: Point, step: Fraction = Fraction(0)) -> tuple[Point, Point]:
        """The inputs of the checked formulas, and all the values of the new form, at a point or a step away."""
        old, new = self._old, self._new
        inputs = {name: point.inputs[name] for name in map(named, (*self._constants, *old.parameters))}
        inputs = nudged(inputs, step, self._random) if step else inputs
        before = Point(BALLS, {name: value.mid() for name, value in inputs.items()})
        given = {name: before(old.species.get(name, symbol(name))) for name in (*self._constants, *new.parameters)}
        after = _Worksheet(BALLS, {named(name): value for name, value in given.items()})
        for name, formula in new.lines:
            after.assign(name, formula)
        return before, after

    def _is_admitted(self, after: Point) -> bool:
        exchanged = [symbol(name) for name in self._new.parameters if name not in self._old.parameters]
        defined = all(after(symbol(name)).is_finite() for name in self._old.values)
        return defined and all(after(condition) > 0 for condition in (*exchanged, *self._new.inequalities))

    def _is_ruled_out(self, before: Point) -> bool:
        """Off the equations, the two forms' conditions need only agree in keeping the species positive."""
        old = self._old
        species = [value for name, value in old.species.items() if name not in self._network.real]
        negative = not old.equations or any(before(value) < 0 for value in species)
        return negative and any(before(condition) < 0 for condition in old.inequalities)


def _differ(new: Value, old: Value) -> bool:
    if abs(old) < ZERO_FLUX and abs(new) < ZERO_FLUX:
        return False
    return not agree(new, old) and (old.rel_accuracy_bits() >= LEAST_ACCURACY or not new.overlaps(old))


def _roots(equations: Sequence[Expr], point: Point, nearby: Point) -> int:
    """How many of the equations hold at a point, and not near it."""
    return sum(abs(point(equation)) * GROWTH_OF_A_RESIDUAL < abs(nearby(equation)) for equation in set(equations))
