"""Exchanging a parameter for a quantity of which it is a factor. That is one to one, so nothing is gained or lost."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gcrn_cli.algebra.expression import Expr, Symbol, named, symbol
from gcrn_cli.algebra.rational import divide
from gcrn_cli.algebra.traversal import Substitution, enclosed_in
from gcrn_cli.ir.equilibria import Formulas, Parametrization


def factor_among(value: Expr, candidates: Iterable[str]) -> str | None:
    """The first of some parameters that is just a factor of a positive value, above or below the bar."""
    exponents = dict(value.factors)
    plain = [name for name in candidates if exponents.get(named(name)) in (1, -1)]
    enclosed = enclosed_in([value]) if plain else set()
    return next((name for name in plain if value.sign == 1 and named(name) not in enclosed), None)


def exchanged(formulas: Formulas, swaps: Mapping[str, str]) -> Formulas:
    """The answer with each of some species or solved constants given, in place of a parameter that is its factor.

    No parameter may occur in the formula of another of those.
    """
    result, entering = formulas.rewritten(_inverse(formulas, swaps)), {old: new for new, old in swaps.items()}
    parameters = {
        entering.get(name, name): symbol(entering[name]) if name in entering else meaning
        for name, meaning in formulas.parameters.items()
        if entering.get(name) not in formulas.constants
    }
    constants = {name: value for name, value in result.constants.items() if name not in swaps}
    return replace(result, parameters=parameters, constants=constants)


def _inverse(formulas: Formulas, swaps: Mapping[str, str]) -> Substitution:
    values, inverse = formulas.values, Substitution()
    for name, parameter in swaps.items():
        exponent = dict(values[name].factors)[named(parameter)]
        inverse.define(named(parameter), symbol(parameter) * (symbol(name) / values[name]) ** divide(1, exponent))
    return inverse


def in_species(answer: Parametrization, conserved: Iterable[str] = ()) -> Parametrization:
    """The answer with a species in place of each σ or τ that is just that species, or a constant multiple or divisor
    of it. The `conserved` species are made free too. The parts of the formulas lose their names if anything changes."""
    for name in conserved:
        free = [parameter for parameter in _made_up(answer.formulas) if parameter not in answer.formulas.unknowns]
        if parameter := factor_among(answer.formulas.species[name], free):
            answer = _with_swaps(answer, {name: parameter})
    swaps = _simple_swaps(answer.formulas)
    return _with_swaps(answer, swaps) if swaps else answer


def _made_up(formulas: Formulas) -> list[str]:
    return [name for name in formulas.parameters if name not in formulas.species and name not in formulas.totals]


def _simple_swaps(formulas: Formulas) -> dict[str, str]:
    """For each parameter, the shortest species that is a monomial in it and constants."""
    parameters, made_up = set(map(named, formulas.parameters)), set(_made_up(formulas))
    chosen: dict[str, str] = {}
    for name, value in sorted(formulas.species.items(), key=lambda item: item[1].size):
        held = [atom for atom, _ in value.factors if atom in parameters or atom.parts]
        alone = [atom.name for atom in held if isinstance(atom, Symbol) and atom.name in made_up and not held[1:]]
        if parameter := factor_among(value, alone):
            chosen.setdefault(parameter, name)
    return {name: parameter for parameter, name in chosen.items()}


def _with_swaps(answer: Parametrization, swaps: Mapping[str, str]) -> Parametrization:
    formulas, robust = answer
    inverse, entering = _inverse(formulas, swaps), {old: new for new, old in swaps.items()}
    bounds = tuple(
        b._replace(unknown=entering.get(b.unknown, b.unknown), threshold=b.threshold and inverse(b.threshold))
        for b in robust.root_bounds
    )
    robust = robust._replace(acr={name: inverse(value) for name, value in robust.acr.items()}, root_bounds=bounds)
    return Parametrization(exchanged(formulas, swaps), robust)
