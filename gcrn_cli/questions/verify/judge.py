"""Judging supplied formulas, or a saved result, against a model. A state with zeros is judged on its face."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import ZERO, Expr
from gcrn_cli.algebra.limits import Limit
from gcrn_cli.algebra.rational import Number, dot
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.evidence import proved
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.values import value_of
from gcrn_cli.pipeline.check.structure import Structure, check
from gcrn_cli.questions.boundary.restriction import Face, UndefinedRateError, face_of
from gcrn_cli.questions.verify.claims import NO_MEANING, Claim, claims_of, no_formulas, rising_total
from gcrn_cli.questions.verify.judgement import Judgement, together
from gcrn_cli.questions.verify.pasted import contents_of
from gcrn_cli.questions.verify.saved import WITH_FORMULAS, face_claims, parse_result, saved_claim
from gcrn_cli.questions.verify.statements import Lexicon
from gcrn_cli.questions.verify.thresholds import judge_threshold
from gcrn_cli.questions.verify.trials import MOST_FAULTS, judge_formulas
from gcrn_cli.read import edit
from gcrn_cli.read.arithmetic import read_number

BY_LIMITS = proved("the limits of the rates")
BY_SIGNS = proved("the sign of what each reaction adds to the total")


def judge_text(structure: Structure, text: str, name: str, budget: Budget) -> Judgement:
    """Judge a file of formulas, a report of gcrn's, or a saved result."""
    if text.lstrip().startswith("{"):
        return judge_result(structure, parse_result(text, name), name, budget)
    network = structure.network
    lexicon = Lexicon(network.names)
    contents = contents_of(text, name, network, lexicon)
    claims = claims_of(contents.sections, name, network, lexicon)
    found = [judgement for claim in claims for judgement in _judge_claim(structure, claim, budget)]
    if contents.rising:
        found.insert(0, _judge_certificate(network, rising_total(contents.rising, network, lexicon)))
    if not found and contents.has_title:
        raise NoAnswerError(f"{name} has no formulas and no certificate, so there is nothing to check")
    if not found:
        raise no_formulas(network, name)
    judgement = together(found)
    return judgement if judgement.passed else judgement.with_remarks(_hints(network, judgement))


def judge_result(structure: Structure, saved: Mapping[str, Any], name: str, budget: Budget) -> Judgement:
    network = structure.network
    if "equilibria" not in saved:
        return judge_faces(structure, saved, name, budget)
    if saved["equilibria"].get("status") in WITH_FORMULAS:
        return together(_judge_saved(structure, saved_claim(saved, name, network), budget))
    certificate = saved["equilibria"].get("certificate")
    if certificate is None:
        raise NoAnswerError(f"{name} has no formulas and no certificate, so there is nothing to check")
    try:
        weights = {species: read_number(weight) for species, weight in certificate.items()}
    except (AttributeError, TypeError, ValueError):
        raise bad_input("the certificate of this result is not a vector of exact numbers", file=name) from None
    return _judge_certificate(network, weights)


def judge_faces(structure: Structure, saved: Mapping[str, Any], name: str, budget: Budget) -> Judgement:
    claims = face_claims(saved, name, structure.network)
    if not claims:
        raise NoAnswerError(f"{name} lists no formulas, so there is nothing to check")
    return together([judgement for claim in claims for judgement in _judge_saved(structure, claim, budget)])


def _judge_saved(structure: Structure, claim: Claim, budget: Budget) -> list[Judgement]:
    network, formulas = structure.network, claim.formulas
    strange = _names([*formulas.exprs, *(claim.invasion or ())]) - {*network.constants, *formulas.parameters}
    strange |= (_names(formulas.parameters.values()) | set(formulas.constants)) - {*network.species, *network.constants}
    if odd := sorted(strange or set(formulas.species) ^ set(network.species)):
        fault = f"The formulas and the model differ in their names: {', '.join(odd[:MOST_FAULTS])}."
        return [Judgement(proved("comparing the names"), faults=(fault,))]
    return _judge_claim(structure, claim, budget)


def _judge_claim(structure: Structure, claim: Claim, budget: Budget) -> list[Judgement]:
    if off := {name: ZERO for name, value in claim.formulas.constants.items() if not value}:
        structure = check(edit.substituted(structure.network, off))
        constants = {name: value for name, value in claim.formulas.constants.items() if value}
        species = {name: claim.formulas.species[name] for name in structure.network.species}
        claim = replace(claim, formulas=replace(claim.formulas, species=species, constants=constants))
    zero = tuple(name for name in structure.network.species if not claim.formulas.species[name])
    if zero:
        found = [replace(each, faces=(zero,)) for each in _judge_on_face(structure.network, claim, zero, budget)]
    else:
        found = [judge_formulas(structure, claim, budget)]
    return [each.with_remarks(["The steady rates were not checked."] if claim.has_fluxes else []) for each in found]


def _judge_on_face(network: Network, claim: Claim, zero: Sequence[str], budget: Budget) -> list[Judgement]:
    try:
        face = face_of(network, zero)
    except UndefinedRateError as error:
        place = f" on line {error.reaction.span.line}" if error.reaction.span else ""
        return [Judgement(BY_LIMITS, faults=(f"A rate{place} has no value with {', '.join(zero)} at zero.",))]
    if face.network.species:
        judgement = judge_formulas(check(face.network), _on_face(claim, face), budget, zero)
    else:
        judgement = Judgement(BY_LIMITS)
    judgement = replace(judgement, parameters=tuple(p for p in judgement.parameters if p in claim.formulas.parameters))
    if claim.invasion is None or not judgement.passed:
        return [judgement]
    threshold = judge_threshold(network, face, claim.formulas, claim.invasion)
    if threshold is None:
        return [judgement.with_remarks(["The invasion numbers could not be checked."])]
    return [judgement, replace(threshold, parameters=judgement.parameters)]


def _on_face(claim: Claim, face: Face) -> Claim:
    """The claim about the network on a face, which has fewer species and constants."""
    rest, at_zero, formulas = face.network, Limit(face.zero), claim.formulas
    kept = {name: rest.variable(name) for name in face.balanced}
    species = {name: formulas.species[name] for name in face.present}
    known = {*rest.species, *rest.constants}
    meanings = {name: at_zero(meaning) or NO_MEANING for name, meaning in formulas.parameters.items()}
    meanings = {name: meaning if _names([meaning]) <= known else NO_MEANING for name, meaning in meanings.items()}
    meanings |= dict.fromkeys(sorted(_names(formulas.exprs) - {*rest.constants, *meanings}), NO_MEANING)
    constants = {name: value for name, value in formulas.constants.items() if name in known}
    limits = {name: (at_zero(formula), value) for name, (formula, value) in claim.measured.items()}
    return replace(
        claim,
        formulas=replace(formulas, parameters=meanings | kept, species=species | kept, constants=constants),
        measured={name: (f, value) for name, (f, value) in limits.items() if f is not None and _names([f]) <= known},
    )


def _judge_certificate(network: Network, weights: Mapping[str, Number]) -> Judgement:
    amounts = {s: Fraction(weight) / value_of(network.volume(s), network.values) for s, weight in weights.items()}
    growth = [dot(amounts, reaction.change) for reaction in network.effective]
    either_way = any(gain and reaction.signed for gain, reaction in zip(growth, network.effective, strict=True))
    if growth and min(growth) >= 0 and max(growth) > 0 and not either_way:
        return Judgement(BY_SIGNS, remarks=("The certificate proves that there is no positive equilibrium.",))
    return Judgement(BY_SIGNS, faults=("The certificate does not prove that there is no positive equilibrium.",))


def _hints(network: Network, judgement: Judgement) -> Iterator[str]:
    """What may lie behind a failure."""
    spelling = {own.casefold(): own for own in network.names}
    for name in judgement.parameters:
        if spelling.get(name.casefold(), name) != name:
            yield f"Is {name} meant to be {spelling[name.casefold()]}?"
    if off := [name for name in network.constants if network.values.get(name) == 0]:
        yield f"Constants are taken as not zero. For the file's {off[0]} = 0, add " + option("set", {off[0]: 0}) + "."


def _names(exprs: Iterable[Expr]) -> set[str]:
    return {atom.name for atom in symbols_in(exprs)}
