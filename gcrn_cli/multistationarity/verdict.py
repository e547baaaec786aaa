"""Whether some rate constants and totals give more than one positive equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import islice

import numpy as np

from gcrn_cli.algebra.evaluation import FLOATS, Point
from gcrn_cli.algebra.expression import Expr, named
from gcrn_cli.ir.equilibria import Status
from gcrn_cli.ir.names import fresh_names
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.rates import independent_rates
from gcrn_cli.multistationarity.critical import CriticalFunction, critical_function, totals_at
from gcrn_cli.multistationarity.folds import Fold, flux_chart, folds, formula_chart, varied_names
from gcrn_cli.multistationarity.from_fluxes import by_ratios, by_trial, ratio_directions
from gcrn_cli.multistationarity.from_formulas import by_formulas, by_solving
from gcrn_cli.multistationarity.proofs import critical_proof, direct_proof, uniqueness_argument
from gcrn_cli.multistationarity.witness import Witness, base_constants
from gcrn_cli.numeric.arrays import Arrays
from gcrn_cli.parametrize.presentation import name_parts
from gcrn_cli.pipeline import Analysis

MOST_SPECIES_SEARCHED = 700
MOST_SPECIES_SOLVED = 25  # by the slower ways, where there is a quicker
MOST_SPECIES_TRIED = 8
MOST_FOLDS_SOLVED = 3
WITNESSES_COMPARED = 4
NO_PROOF = "no argument for uniqueness applies"


class Answer(StrEnum):
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Verdict:
    answer: Answer
    reason: str = ""
    witness: Witness | None = None
    critical: CriticalFunction | None = None
    definitions: tuple[tuple[str, Expr], ...] = ()  # names for long parts of the critical function
    sign_decides: bool = False  # where the critical function keeps one sign, each class has at most one equilibrium


def decide(analysis: Analysis) -> Verdict:
    formulas, critical, argument = analysis.equilibria.formulas, None, None
    if formulas and formulas.status is Status.EXPLICIT and analysis.equilibria.complete and not formulas.assumptions:
        critical = critical_function(formulas, totals_at(formulas, analysis.structure))
        argument = uniqueness_argument(analysis) if critical and (critical.one_sign or critical.necessary) else None
    shown = [critical.formula] if critical and critical.formula else []
    fresh = fresh_names(analysis.network)
    verdict = Verdict(
        Answer.UNKNOWN, "", None, critical, name_parts([t for f in shown for t in f.terms], fresh), bool(argument)
    )
    if reason := direct_proof(analysis) or critical_proof(critical, argument):
        return replace(verdict, answer=Answer.NO, reason=reason)
    species = len(analysis.network.species)
    if species > MOST_SPECIES_SEARCHED:
        return replace(
            verdict, reason=f"{NO_PROOF}, and witnesses are sought for up to {MOST_SPECIES_SEARCHED} species"
        )
    if found := list(islice(_witnesses(analysis), WITNESSES_COMPARED if species <= MOST_SPECIES_SOLVED else 1)):
        return replace(verdict, answer=Answer.YES, witness=min(found, key=lambda witness: witness.digits))
    known = "the critical function changes sign, but" if critical and critical.always_folds else f"{NO_PROOF}, and"
    return replace(verdict, reason=f"{known} the search found no exact witness")


def _witnesses(analysis: Analysis) -> Iterator[Witness]:
    structure, network, formulas = analysis.structure, analysis.network, analysis.equilibria.formulas
    formulas = formulas if formulas and formulas.parameters and not formulas.equations else None
    arrays = Arrays.of(structure)
    if independent_rates(network) is not None:
        directions = ratio_directions(structure) if len(network.species) <= MOST_SPECIES_SOLVED or not formulas else {}
        for fold in folds(arrays, flux_chart(structure)):
            yield from islice(by_ratios(structure, directions, fold), 1) if directions else ()
            yield from islice(by_formulas(structure, formulas, _constants(network, fold), fold), 1) if formulas else ()
        return
    if formulas:
        names = varied_names(structure, formulas)
        for count, fold in enumerate(folds(arrays, formula_chart(structure, formulas))):
            constants = {
                n: float(v)
                for n, v in zip(names, np.exp(fold.coordinates), strict=True)
                if n not in formulas.parameters
            }
            slowly = len(network.species) <= MOST_SPECIES_SOLVED and count < MOST_FOLDS_SOLVED
            ways = (by_formulas, by_solving) if slowly else (by_formulas,)
            yield from islice((found for way in ways for found in way(structure, formulas, constants, fold)), 1)
    if len(network.species) <= MOST_SPECIES_TRIED:
        yield from by_trial(structure)


def _constants(network: Network, fold: Fold) -> dict[str, float]:
    """The constants that give the fold's fluxes at its state."""
    values = {named(name): float(value) for name, value in base_constants(network).items()}
    values |= dict(zip(map(named, network.species), fold.state, strict=True))
    dials = independent_rates(network) or []
    for j, constant, exponent in dials:
        values[constant] *= (fold.flux[j] / Point(FLOATS, values)(network.effective[j].flux)) ** (1 / float(exponent))
    return {dial.constant.name: values[dial.constant] for dial in dials}
