"""Judging supplied formulas, or a saved result, against a model.

Such formulas may be right in one region and wrong in another. So besides the exact check that gcrn gives its own, they
are tried at many points and against many equilibria, over wide ranges.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any

from gcrn_cli.algebra.evaluation import Point, precision
from gcrn_cli.algebra.expression import symbol, total
from gcrn_cli.algebra.linear import first_independent, transposed
from gcrn_cli.algebra.rational import dot
from gcrn_cli.algebra.traversal import shared_size, symbols_in
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.check.structure import Structure
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.values import value_of
from gcrn_cli.read.arithmetic import read_number
from gcrn_cli.verification.claims import parse_claims, parse_result, saved_formulas
from gcrn_cli.verification.planting import plant
from gcrn_cli.verification.residuals import BITS, real_points, unbalanced
from gcrn_cli.verification.selfcheck import MOST_EQUATIONS_SOLVED, examine, missed_at

MOST_POINTS = 30
FACTORS_EVALUATED = 20_000  # over all the points of one kind
LARGEST_RANK_SOLVED = 25
MOST_FAULTS = 10


@dataclass(frozen=True)
class Judgement:
    """The formulas pass if `unbalanced` and `faults` are empty."""

    parameters: tuple[str, ...] = ()
    unbalanced: tuple[str, ...] = ()  # species whose equations fail
    faults: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.unbalanced and not self.faults


def judge_text(structure: Structure, text: str, name: str) -> Judgement:
    """Judge a file of formulas, or a saved result."""
    if text.lstrip().startswith("{"):
        return judge_result(structure, parse_result(text, name), name)
    formulas = parse_claims(text, name, structure.network)
    in_species = all(meaning == symbol(parameter) for parameter, meaning in formulas.parameters.items())
    freedom = len(structure.network.species) - structure.rank
    if in_species and len(formulas.parameters) - len(formulas.equations) > freedom:
        with precision(2 * BITS):
            missed = _missed(structure, formulas)
        if missed is not None:
            remark = "With so many species left free, this was checked as a claim about every positive equilibrium."
            return Judgement(tuple(formulas.parameters), (), missed, (remark,))
    judgement = _judge(structure, formulas, claims_all=False, claims_positive=False)
    spelling = {own.casefold(): own for own in structure.network.names}
    slips = [
        (p, own) for p in formulas.parameters if (own := spelling.get(p.casefold(), p)) != p and not judgement.passed
    ]
    return replace(judgement, remarks=(*judgement.remarks, *(f"Is {p} meant to be {own}?" for p, own in slips)))


def judge_result(structure: Structure, saved: Mapping[str, Any], name: str) -> Judgement:
    answer, network = saved["equilibria"], structure.network
    if answer.get("status") not in ("explicit", "conditional"):
        return _judge_certificate(structure, answer.get("certificate"), name)
    formulas = saved_formulas(saved, name)
    strange = {s.name for s in symbols_in(formulas.exprs)} - {*network.constants, *formulas.parameters}
    strange |= {s.name for s in symbols_in(formulas.parameters.values())} - {*network.species, *network.constants}
    if odd := sorted(strange or set(formulas.species) ^ set(network.species)):
        return Judgement(faults=(f"The formulas and the model differ in their names: {', '.join(odd[:MOST_FAULTS])}.",))
    return _judge(structure, formulas, claims_all=bool(answer.get("complete")), claims_positive=True)


def _judge(structure: Structure, formulas: Formulas, claims_all: bool, claims_positive: bool) -> Judgement:
    network, parameters = structure.network, tuple(formulas.parameters)
    meaningful = all(formulas.parameters.values())
    failing = examine(network, formulas, structure.blocks if meaningful and _consistent(structure) else None).unbalanced
    with precision(2 * BITS + len(network.species)):
        solvable = len(formulas.equations) <= MOST_EQUATIONS_SOLVED
        points = list(islice(real_points(network, formulas, Random(0)), _points_for(formulas) * solvable))
        negative = [[name for name, value in formulas.species.items() if not point(value) > 0] for point in points]
        positive = [point for point, names in zip(points, negative, strict=True) if not names]
        failing = failing or next(
            (tuple(found) for p in positive if (found := unbalanced(network, formulas, p))), failing
        )
        missed = _missed(structure, formulas) if meaningful else None
    if failing is None and not positive:
        raise NoAnswerError("no positive values were found at which the conditions hold, so nothing could be checked")
    if failing or (claims_all and missed):
        return Judgement(parameters, failing or (), missed or ())
    remarks = [_reach(structure, formulas, missed)]
    if names := ", ".join(dict.fromkeys(name for found in negative for name in found)):
        signs = f"At {'some' if positive else 'all'} of the values tried, these are not all positive: {names}."
        if claims_positive or not (positive or missed == ()):
            return Judgement(parameters, faults=(signs,))
        remarks.append(signs)
    return Judgement(parameters, remarks=tuple(remarks))


def _reach(structure: Structure, formulas: Formulas, missed: tuple[str, ...] | None) -> str:
    if missed == ():
        return "The formulas also reach every equilibrium that was tried."
    if missed or len(formulas.parameters) - len(formulas.equations) < len(structure.network.species) - structure.rank:
        return "The formulas miss some equilibria."
    return "Whether the formulas reach every equilibrium was not checked."


def _consistent(structure: Structure) -> bool:
    return obstruction(structure.network, structure.blocks) is None


def _points_for(formulas: Formulas) -> int:
    return max(1, min(MOST_POINTS, FACTORS_EVALUATED // (1 + shared_size(formulas.exprs))))


def _missed(structure: Structure, formulas: Formulas) -> tuple[str, ...] | None:
    """What goes wrong at the first equilibrium that the formulas miss. None if no equilibrium could be had."""
    found = [missed_at(formulas, point) for point in islice(_equilibria(structure), _points_for(formulas))]
    faults = next(filter(None, found), ())[:MOST_FAULTS]
    return tuple(f"At a known equilibrium, {fault}." for fault in faults) if found else None


def _equilibria(structure: Structure) -> Iterator[Point]:
    """Planted ones, or for tied rates those that Newton's method finds with the constants free to move."""
    network, random = structure.network, Random(0)
    if not _consistent(structure):
        return
    while planted := plant(network, structure.blocks, random, spread=random.choice((1, 3, 8))):
        yield planted
    if structure.rank <= LARGEST_RANK_SOLVED:
        rows = transposed(reaction.change for reaction in network.effective)
        odes = (total(structure.odes[list(rows)[i]]) for i in first_independent(list(rows.values())))
        species = {name: symbol(name) for name in network.species}
        yield from real_points(network, Formulas(species, species, tuple(filter(None, odes))), random)


def _judge_certificate(structure: Structure, certificate: Any, name: str) -> Judgement:
    if certificate is None:
        raise NoAnswerError(f"{name} has no formulas and no certificate, so there is nothing to check")
    try:
        weights = {species: read_number(weight) for species, weight in certificate.items()}
    except (AttributeError, TypeError, ValueError):
        raise bad_input("the certificate of this result is not a vector of exact numbers", file=name) from None
    network = structure.network
    amounts = {s: Fraction(weight) / value_of(network.volume(s), network.values) for s, weight in weights.items()}
    growth = [dot(amounts, reaction.change) for reaction in network.effective]
    if growth and min(growth) >= 0 and max(growth) > 0:
        return Judgement(remarks=("The certificate proves that there is no positive equilibrium.",))
    return Judgement(faults=("The certificate does not prove that there is no positive equilibrium.",))
