"""The report of `solve`, as a document and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from sys import float_info

from gcrn_cli.advice import option
from gcrn_cli.algebra.evaluation import BALLS
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.evidence import weakest
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.questions.states.solutions import Continuum, Real, Sensitivities, Solutions, State, real_of
from gcrn_cli.render.document import (
    Block,
    Code,
    Document,
    Heading,
    Lines,
    Name,
    Paragraph,
    Phrase,
    Table,
    counted,
    listed,
)
from gcrn_cli.render.evidence import evidence_json, how_known, qualified
from gcrn_cli.render.json import Json, vector
from gcrn_cli.render.reports.structure import document_on, pointed_at, title_of

COLUMNS = 5
NAMES_LISTED, LONG_NAMES_LISTED = 12, 3
LONGEST_LIST = 200  # characters
TERMS_IN_FULL, TERMS_SHOWN = 30, 2  # of a total that is written out, and of one that is not
DIGITS, DIGITS_OF_A_COURSE, DIGITS_OF_A_TOTAL = 7, 6, 10
RANKS = ("largest", "second", "third", "fourth")  # the sensitivities that are shown for each species
LEAST_SENSITIVITY = 0.0005
NO_SENSITIVITIES = "A state has no sensitivities if it is degenerate, not isolated, too large, or zero by coincidence."


def solutions_report(solutions: Solutions, sensitivity: bool) -> Document:
    problem, network = solutions.problem, solutions.problem.network
    blocks = [*_positive(network, solutions), *_boundary(solutions)]
    for continuum in solutions.continua:
        blocks += _continuum(continuum)
    if solutions.unbounded:
        claim = f" {'seem' if solutions.unbounded[1:] else 'seems'} to grow without bound. "
        how = how_known(solutions.evidence["unbounded"])
        blocks.append(Paragraph(["From the initial values, ", *some_names(solutions.unbounded), claim, how]))
    blocks += _remarks(network, solutions)
    for label, own in labelled_sensitivities(solutions) if sensitivity else ():
        blocks += _sensitivities(label, own)
    if sensitivity and (
        solutions.continua or any(s.sensitivities is None for s in (*solutions.states, *solutions.boundary))
    ):
        blocks.append(Paragraph([NO_SENSITIVITIES]))
    if problem.totals:
        blocks += [Heading(["Totals"]), Lines([_total(law, value) for law, value in problem.totals])]
    return document_on(network, title_of(network), blocks)


def labelled_sensitivities(solutions: Solutions) -> list[tuple[str, Sensitivities]]:
    """Those of each state, with its place in the report unless it is the only one. Totals get short names."""
    kinds = (("positive state", solutions.states), ("state with zeros", solutions.boundary))
    found = [(f"{kind} {i}" if states[1:] else kind, s) for kind, states in kinds for i, s in enumerate(states, 1)]
    short = _short_names(solutions.problem)
    return [
        (label if found[1:] else "", {x: {short.get(k, k): v for k, v in row.items()} for x, row in own.items()})
        for label, state in found
        if (own := state.sensitivities)
    ]


def _short_names(problem: Problem) -> dict[str, str]:
    """A total is called after its first species that is in no other, as `--total` allows, if it has such a one."""
    uses, taken = Counter(name for law, _ in problem.totals for name in law), set(problem.network.names)
    own = {
        law: next((f"{name}_total" for name in law if uses[name] == 1), "") for law, _ in problem.totals if len(law) > 1
    }
    return {combination(law, str): name for law, name in own.items() if name and name not in taken}


def _total(law: Complex, value: Number) -> Phrase:
    if len(law) <= TERMS_IN_FULL:
        return [law, " = ", _exact(value)]
    return [Complex(islice(law.items(), TERMS_SHOWN)), f" + ... ({len(law)} species) = ", _exact(value)]


def _positive(network: Network, solutions: Solutions) -> Iterator[Block]:
    states, kind = solutions.states, "" if network.real else "positive "
    if found := solutions.obstruction:
        total, trend = found.trend
        yield Heading(["No positive equilibrium, for any rate constants: ", total, f" only ever {trend}."])
        yield pointed_at(found.raising, network)
        if found.inert and not (solutions.boundary or solutions.continua):
            hint = " gives the equilibria of the other species."
            yield Paragraph(
                ["No rate depends on ", *some_names(found.inert), ": ", Code(option("drop-inert", True)), hint], True
            )
        return
    if states:
        yield Heading([f"{counted(len(states), f'{kind}equilibrium', f'{kind}equilibria')} at these values"])
        yield from _tables(states)
    elif any(not continuum.zero for continuum in solutions.continua):
        return
    else:
        yield Heading([f"No {kind}equilibrium {'' if solutions.exhaustive else 'was found '}at these values"])
    if solutions.completeness:
        yield Paragraph(["There are no others. " if states else "", how_known(solutions.completeness)])
    else:
        yield Paragraph([f"There may be {'others' if states else 'some'}: exact root isolation was out of reach."])


def _boundary(solutions: Solutions) -> Iterator[Block]:
    if states := solutions.boundary:
        yield Heading([f"{counted(len(states), 'equilibrium', 'equilibria')} with zeros"])
        yield from _tables(states)
        if not solutions.boundary_exhaustive:
            yield Paragraph(["There may be others with zeros."])
    elif not (solutions.states or solutions.continua or solutions.limits):
        proof = solutions.boundary_completeness
        yield Paragraph(
            [f"There is none with zeros either. {how_known(proof)}" if proof else "None with zeros was found."]
        )
    if states := solutions.limits:
        yield Heading([f"{counted(len(states), 'state', 'states')} at rest only in the limit"])
        yield from _tables(states)
        yield Paragraph(["There a rate has no value as it is written, so its limit was taken."])


def _tables(states: Sequence[State]) -> Iterator[Block]:
    """A column for each state. The observables have a table of their own, which a long list of species cannot hide."""
    for first in range(0, len(states), COLUMNS):
        shown = states[first : first + COLUMNS]
        yield from [Paragraph(["and"])] if first else []
        yield _table(list(map(_stability, shown)), [state.values for state in shown])
        yield from _observables([state.observables for state in shown])


def _stability(state: State) -> str:
    word = qualified(state.stability, state.stability_evidence) if state.stability_evidence else state.stability
    return f"{word}, oscillatory" if state.oscillatory else str(word)


def _observables(columns: Sequence[Mapping[str, Real]]) -> Iterator[Block]:
    if any(columns):
        yield Paragraph(["with these observables"], continues=True)
        yield _table([f"state {i}" for i in range(1, len(columns) + 1)] if columns[1:] else ["value"], columns)


def _table(header: Sequence[str], columns: Sequence[Mapping[str, Real]], digits: int = DIGITS) -> Table:
    names = dict.fromkeys(name for column in columns for name in column)
    rows: list[list[Phrase]] = [
        [[Name(name)], *([decimal(column[name], digits) if name in column else "undefined"] for column in columns)]
        for name in names
    ]
    return Table([[], *([title] for title in header)], rows)


def _continuum(continuum: Continuum) -> Iterator[Block]:
    zero, varying, values = continuum.zero, continuum.varying, continuum.values
    where: Phrase = [" without ", *some_names(zero)] if zero else []
    yield Heading([f"A continuum of {'resting states' if zero else 'positive equilibria'}", *where])
    changing = set(varying)
    fixed = [name for name in values if name not in zero and name not in changing]
    freedom = counted(continuum.dimension, "degree of freedom", "degrees of freedom")
    sentence = ["They are not isolated: ", *some_names(varying), f" can vary, with {freedom}"]
    limits = [_total(law, value) for law, value in continuum.totals]
    limits += [[Name(name), " = ", decimal(values[name])] for name in fixed]
    yield Paragraph([*sentence, *([", while ", *listed(limits, " and ", NAMES_LISTED)] if limits else []), "."])
    yield Paragraph([how_known(continuum.existence)], continues=True)
    which = "The initial values lead to this one:" if continuum.reached else "This is one of them:"
    yield Paragraph(["The initial values lead near this one:" if continuum.roughly_reached else which], continues=True)
    yield _table(
        ["value"], [{name: value for name, value in values.items() if name not in zero}], digits=DIGITS_OF_A_COURSE
    )
    yield from _observables([continuum.observables])
    if continuum.arrival:
        yield Paragraph([how_known(continuum.arrival)], continues=True)


def _remarks(network: Network, solutions: Solutions) -> Iterator[Block]:
    states = (*solutions.states, *solutions.boundary, *solutions.limits)
    verdicts, evidence = {state.stability for state in states}, solutions.evidence
    remarks = []
    if oscillatory := evidence.get("oscillatory"):
        meaning = "Oscillatory: small deviations spiral outwards, as they do inside a limit cycle."
        remarks.append(f"{meaning} {how_known(oscillatory)}")
    if Stability.MARGINAL in verdicts:
        remarks.append("Marginal: an eigenvalue's real part cannot be told from 0, so the stability is not decided.")
    if Stability.UNKNOWN in verdicts:
        cause = (
            "the model has delays" if network.delayed else "a rate has no derivative there, or the network is too large"
        )
        remarks.append(f"Unknown: stability is not decided, since {cause}.")
    if unproved := [state.existence for state in states if not state.confirmed]:
        remarks.append(f"Not every state is proved to be an equilibrium. {how_known(weakest(*unproved))}")
    yield from (Paragraph([remark], continues=bool(index)) for index, remark in enumerate(remarks))


def _sensitivities(label: str, sensitivities: Sensitivities) -> Iterator[Block]:
    yield Heading(["Sensitivities, d log X / d log k", f", of {label}" if label else ""])
    rows: list[list[Phrase]] = []
    for species, by_constant in sensitivities.items():
        largest = sorted(by_constant.items(), key=lambda item: -abs(item[1]))[: len(RANKS)]
        cells: list[Phrase] = [
            [Name(name), f" {value:+.3g}"] for name, value in largest if abs(value) >= LEAST_SENSITIVITY
        ]
        rows.append([[Name(species)], *cells, *([] for _ in range(len(RANKS) - len(cells)))])
    yield Table([[], *([rank] for rank in RANKS)], rows)


def some_names(names: Sequence[str]) -> Phrase:
    most = NAMES_LISTED if sum(map(len, names[:NAMES_LISTED])) <= LONGEST_LIST else LONG_NAMES_LISTED
    return listed(([Name(name)] for name in names), " and ", most)


def decimal(value: Real, digits: int = DIGITS) -> str:
    if not Decimal(value).is_finite():
        return "undefined"
    if isinstance(value, Decimal):
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):.{digits}g}e{exponent}"
    return f"{value:.{digits}g}"


def _exact(value: Number) -> str:
    return decimal(real_of(BALLS.number(value)), digits=DIGITS_OF_A_TOTAL)


def solutions_json(solutions: Solutions, sensitivity: bool) -> Json:
    problem = solutions.problem
    return {
        "exhaustive": solutions.exhaustive,
        "proof": solutions.proof and str(solutions.proof),
        "states": [_state_json(state, sensitivity) for state in solutions.states],
        "boundary": [_state_json(state, sensitivity) for state in solutions.boundary],
        "limits": [_state_json(state, sensitivity) for state in solutions.limits],
        "boundary_exhaustive": solutions.boundary_exhaustive,
        "continua": list(map(_continuum_json, solutions.continua)),
        "unbounded": list(solutions.unbounded),
        "totals": [{"law": vector(law), "value": str(value)} for law, value in problem.totals],
        "notes": list(problem.network.notes),
    }


def _state_json(state: State, sensitivity: bool) -> Json:
    described: Json = {
        "values": numbers_json(state.values),
        "stable": None if state.stability is Stability.UNKNOWN else state.stability is Stability.STABLE,
        "stability": str(state.stability),
        "oscillatory": state.oscillatory,
        "confirmed": state.confirmed,
        "observables": numbers_json(state.observables),
        "evidence": evidence_json(state.evidence),
    }
    return described | {"sensitivities": state.sensitivities} if sensitivity else described


def _continuum_json(continuum: Continuum) -> Json:
    return {
        "zero": list(continuum.zero),
        "dimension": continuum.dimension,
        "varying": list(continuum.varying),
        "values": numbers_json(continuum.values),
        "reached": continuum.reached,
        "observables": numbers_json(continuum.observables),
        "evidence": evidence_json(continuum.evidence),
    }


def numbers_json(values: Mapping[str, Real]) -> Json:
    """A number beyond floating point is a string, since a reader would take it for infinity or 0."""
    return {name: _number_json(value) if Decimal(value).is_finite() else None for name, value in values.items()}


def _number_json(value: Real) -> float | str:
    return decimal(value, digits=float_info.dig) if isinstance(value, Decimal) else value
