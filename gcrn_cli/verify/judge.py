"""Judging supplied formulas, or a saved result, against a model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any

from gcrn_cli.algebra.evaluation import precision
from gcrn_cli.algebra.expression import symbol
from gcrn_cli.algebra.rational import dot
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.check.structure import Structure
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.values import value_of
from gcrn_cli.verify.claims import parse_claims, parse_result, saved_formulas
from gcrn_cli.verify.residuals import BITS, real_points
from gcrn_cli.verify.selfcheck import examine

POINTS_FOR_SIGNS = 20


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
    return judge_formulas(structure, parse_claims(text, name, structure.network))


def judge_formulas(structure: Structure, formulas: Formulas, claims_all: bool = False) -> Judgement:
    """Whether the formulas give equilibria. With `claims_all`, also whether they reach every one."""
    network, parameters = structure.network, tuple(formulas.parameters)
    known = {*network.constants, *parameters}
    strange = [s.name for s in symbols_in(formulas.exprs) if s.name not in known]
    strange += [s.name for s in symbols_in(formulas.parameters.values()) if s.name not in {*network.names}]
    if strange or set(formulas.species) != set(network.species):
        odd = strange or sorted(set(formulas.species) ^ set(network.species))
        return Judgement(
            parameters, faults=(f"The formulas and the model differ in their names: {', '.join(odd[:10])}.",)
        )
    freedom = len(network.species) - structure.rank
    plantable = all(formulas.parameters.values()) and not obstruction(network, structure.blocks)
    findings = examine(network, formulas, structure.blocks if plantable else None)
    omitted = all(meaning == symbol(name) for name, meaning in formulas.parameters.items())
    if (
        omitted
        and findings.missed is not None
        and len(parameters) - len(formulas.equations) > freedom
        and not claims_all
    ):
        remark = "With so many species left free, this was checked as a claim about every positive equilibrium."
        return Judgement(
            parameters, (), tuple(f"At a known equilibrium, {fault}." for fault in findings.missed), (remark,)
        )
    if findings.unbalanced is None:
        raise NoAnswerError(
            "no positive values were found at which the conditions hold, so the formulas could not be checked"
        )
    missed = tuple(f"At a known equilibrium, {fault}." for fault in findings.missed or ())
    if findings.unbalanced or (claims_all and missed):
        return Judgement(parameters, findings.unbalanced, missed[:10])
    if findings.missed == ():
        remark = "They also reach an equilibrium that was planted at random."
    else:
        count = len(parameters) - len(formulas.equations)
        remark = (
            "They miss some equilibria."
            if missed or count < freedom
            else "Whether they reach every equilibrium was not checked."
        )
    return _with_signs(Judgement(parameters, remarks=(remark,)), structure, formulas, findings.missed == ())


def _with_signs(judgement: Judgement, structure: Structure, formulas: Formulas, sometimes_positive: bool) -> Judgement:
    doubtful = {name: value for name, value in formulas.species.items() if value.sign != 1}
    if not doubtful or (formulas.equations and sometimes_positive):
        return judgement
    with precision(BITS):
        points = list(islice(real_points(structure.network, formulas, Random(0)), POINTS_FOR_SIGNS))
        negative = [[name for name, value in doubtful.items() if not point(value) > 0] for point in points]
    names = ", ".join(dict.fromkeys(name for found in negative for name in found))
    if points and all(negative) and not sometimes_positive:
        return replace(judgement, faults=(f"The state is not positive at any of the values tried: see {names}.",))
    return (
        replace(judgement, remarks=(*judgement.remarks, f"At some values these are not positive: {names}."))
        if names
        else judgement
    )


def judge_result(structure: Structure, saved: Mapping[str, Any], name: str) -> Judgement:
    answer = saved["equilibria"]
    if answer.get("status") in ("explicit", "conditional"):
        return judge_formulas(structure, saved_formulas(saved, name), claims_all=bool(answer.get("complete")))
    try:
        weights = {
            species: Fraction(weight) for species, weight in answer["certificate"].items() if "e" not in weight.lower()
        }
    except (KeyError, AttributeError, TypeError, ValueError, ZeroDivisionError):
        raise bad_input("this result has no formulas and no certificate to check", file=name) from None
    network = structure.network
    amounts = {s: weight / value_of(network.volume(s), network.values) for s, weight in weights.items()}
    growth = [dot(amounts, reaction.change) for reaction in network.effective]
    if growth and min(growth) >= 0 and max(growth) > 0:
        return Judgement(remarks=("The certificate proves that there is no positive equilibrium.",))
    return Judgement(faults=("The certificate does not prove that there is no positive equilibrium.",))
