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
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.numerics.eigenvalues import Stability
from gcrn_cli.numerics.problem import Problem
from gcrn_cli.questions.states.on_face import without
from gcrn_cli.questions.states.solutions import Continuum, Proof, Real, Sensitivities, Solutions, State, real_of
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
from gcrn_cli.render.json import Json, vector
from gcrn_cli.render.reports.equilibria import trend_of
from gcrn_cli.render.reports.structure import document_on, pointed_at, title_of

MOST_COLUMNS = 5
MOST_NAMES, MOST_LONG_NAMES = 12, 3
LONGEST_LIST = 200  # characters
MOST_TERMS, TERMS_SHOWN = 30, 2  # of a total that is written out, and of one that is not
DIGITS, DIGITS_OF_A_COURSE, DIGITS_OF_A_TOTAL = 7, 6, 10
RANKS = ("largest", "second", "third", "fourth")  # the sensitivities that are shown for each species
LEAST_SENSITIVITY = 0.0005
NO_SENSITIVITIES = "A state has no sensitivities if it is degenerate, not isolated, too large, or zero by coincidence."
PROOFS = {
    Proof.ROOTS: "the roots were isolated exactly",
    Proof.INJECTIVITY: "the network is injective, so these totals allow at most one",
    Proof.STRUCTURE: "with these constants, no positive rates balance all the species",
    Proof.TOTALS: "no state with these totals has every species positive",
}


def solutions_report(problem: Problem, solutions: Solutions, sensitivity: bool = False) -> Document:
    network = problem.network
    blocks = [*_positive(network, solutions), *_boundary(solutions)]
    for continuum in solutions.continua:
        blocks += _continuum(problem, continuum)
    if solutions.unbounded:
        verb = " seem to pile up for ever." if solutions.unbounded[1:] else " seems to pile up for ever."
        blocks.append(Paragraph(["From the initial values, ", *_names(solutions.unbounded), verb]))
    blocks += _remarks(network, solutions)
    for label, own in labelled_sensitivities(problem, solutions) if sensitivity else ():
        blocks += _sensitivities(label, own)
    if sensitivity and (
        solutions.continua or any(s.sensitivities is None for s in (*solutions.states, *solutions.boundary))
    ):
        blocks.append(Paragraph([NO_SENSITIVITIES]))
    if problem.totals:
        blocks += [Heading(["Totals"]), Lines([_total(law, value) for law, value in problem.totals])]
    return document_on(network, title_of(network), blocks)


def labelled_sensitivities(problem: Problem, solutions: Solutions) -> list[tuple[str, Sensitivities]]:
    """Those of each state, with its place in the report unless it is the only one. Totals get short names."""
    kinds = (("positive state", solutions.states), ("state with zeros", solutions.boundary))
    found = [(f"{kind} {i}" if states[1:] else kind, s) for kind, states in kinds for i, s in enumerate(states, 1)]
    short = _short_names(problem)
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
    if len(law) <= MOST_TERMS:
        return [law, " = ", _exact(value)]
    return [Complex(islice(law.items(), TERMS_SHOWN)), f" + ... ({len(law)} species) = ", _exact(value)]


def _positive(network: Network, solutions: Solutions) -> Iterator[Block]:
    states, kind = solutions.states, "" if network.real else "positive "
    if found := solutions.obstruction:
        total, trend = trend_of(found)
        yield Heading(["No positive equilibrium, for any rate constants: ", total, f" only ever {trend}."])
        yield pointed_at(found.raising, network)
        if found.inert and not (solutions.boundary or solutions.continua):
            hint = " gives the equilibria of the other species."
            yield Paragraph(
                ["No rate depends on ", *_names(found.inert), ": ", Code(option("drop-inert", True)), hint], True
            )
        return
    if states:
        yield Heading([f"{counted(len(states), f'{kind}equilibrium', f'{kind}equilibria')} at these values"])
        yield from _tables(states)
    elif any(not continuum.zero for continuum in solutions.continua):
        return
    else:
        yield Heading([f"No {kind}equilibrium {'' if solutions.exhaustive else 'was found '}at these values"])
    if solutions.proof:
        yield Paragraph([f"{'There are no others' if states else 'This is proved'}: {PROOFS[solutions.proof]}."])
    else:
        yield Paragraph([f"There may be {'others' if states else 'some'}: exact root isolation was out of reach."])


def _boundary(solutions: Solutions) -> Iterator[Block]:
    if states := solutions.boundary:
        yield Heading([f"{counted(len(states), 'equilibrium', 'equilibria')} with zeros"])
        yield from _tables(states)
        if not solutions.boundary_exhaustive:
            yield Paragraph(["There may be others with zeros."])
    elif not (solutions.states or solutions.continua or solutions.limits):
        none = "There is none with zeros either." if solutions.boundary_exhaustive else "None with zeros was found."
        yield Paragraph([none])
    if states := solutions.limits:
        yield Heading([f"{counted(len(states), 'state', 'states')} at rest only in the limit"])
        yield from _tables(states)
        yield Paragraph(["There a rate has no value as it is written, so its limit was taken."])


def _tables(states: Sequence[State]) -> Iterator[Block]:
    """A column for each state. The observables have a table of their own, which a long list of species cannot hide."""
    for first in range(0, len(states), MOST_COLUMNS):
        shown = states[first : first + MOST_COLUMNS]
        yield from [Paragraph(["and"])] if first else []
        header = [f"{s.stability}, oscillatory" if s.oscillatory else str(s.stability) for s in shown]
        yield _table(header, [state.values for state in shown])
        yield from _observables([state.observables for state in shown])


def _observables(columns: Sequence[Mapping[str, Real]]) -> Iterator[Block]:
    if any(columns):
        yield Paragraph(["with these observables"], continues=True)
        yield _table([f"state {i}" for i in range(1, len(columns) + 1)] if columns[1:] else ["value"], columns)


def _table(header: Sequence[str], columns: Sequence[Mapping[str, Real]], digits: int = DIGITS) -> Table:
    names = dict.fromkeys(name for column in columns for name in column)
    rows: list[list[Phrase]] = [
        [[Name(name)], *([_number(column[name], digits) if name in column else "undefined"] for column in columns)]
        for name in names
    ]
    return Table([[], *([title] for title in header)], rows)


def _continuum(problem: Problem, continuum: Continuum) -> Iterator[Block]:
    zero, varying, values = continuum.zero, continuum.varying, continuum.values
    where: Phrase = [" without ", *_names(zero)] if zero else []
    yield Heading([f"A continuum of {'resting states' if zero else 'positive equilibria'}", *where])
    changing = set(varying)
    fixed = [name for name in values if name not in zero and name not in changing]
    freedom = counted(continuum.dimension, "degree of freedom", "degrees of freedom")
    sentence = ["They are not isolated: ", *_names(varying), f" can vary, with {freedom}"]
    laws = [(without(law, zero), value) for law, value in problem.totals]
    limits = [_total(law, value) for law, value in laws if not changing.isdisjoint(law)]
    limits += [[Name(name), " = ", _number(values[name])] for name in fixed]
    yield Paragraph([*sentence, *([", while ", *listed(limits, " and ", MOST_NAMES)] if limits else []), "."])
    yield Paragraph([_which_member(continuum)], continues=True)
    yield _table(
        ["value"], [{name: value for name, value in values.items() if name not in zero}], digits=DIGITS_OF_A_COURSE
    )
    yield from _observables([continuum.observables])


def _which_member(continuum: Continuum) -> str:
    if continuum.reached:
        return "The initial values lead to this one:"
    if continuum.roughly_reached:
        return "This is one of them, at the end of a coarse integration from the initial values:"
    return "This is one of them:"


def _remarks(network: Network, solutions: Solutions) -> Iterator[Block]:
    states = (*solutions.states, *solutions.boundary, *solutions.limits)
    verdicts = {state.stability for state in states}
    remarks = []
    if any(state.oscillatory for state in states):
        remarks.append("Oscillatory: small deviations spiral outwards, as they do inside a limit cycle.")
    if Stability.MARGINAL in verdicts:
        remarks.append("Marginal: an eigenvalue has real part 0, so the Jacobian does not decide the stability.")
    if Stability.UNKNOWN in verdicts:
        cause = (
            "the model has delays" if network.delayed else "a rate has no derivative there, or the network is too large"
        )
        remarks.append(f"Unknown: stability is not decided, since {cause}.")
    if not all(state.confirmed for state in states):
        remarks.append("Not every state could be proved to be an equilibrium: some were only checked numerically.")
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


def _names(names: Sequence[str]) -> Phrase:
    most = MOST_NAMES if sum(map(len, names[:MOST_NAMES])) <= LONGEST_LIST else MOST_LONG_NAMES
    return listed(([Name(name)] for name in names), " and ", most)


def _number(value: Real, digits: int = DIGITS) -> str:
    if isinstance(value, Decimal):
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):.{digits}g}e{exponent}"
    return f"{value:.{digits}g}"


def _exact(value: Number) -> str:
    return _number(real_of(BALLS.number(value)), digits=DIGITS_OF_A_TOTAL)


def solutions_json(problem: Problem, solutions: Solutions, sensitivity: bool = False) -> Json:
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
        "values": _numbers_json(state.values),
        "stable": None if state.stability is Stability.UNKNOWN else state.stability is Stability.STABLE,
        "stability": str(state.stability),
        "oscillatory": state.oscillatory,
        "confirmed": state.confirmed,
        "observables": _numbers_json(state.observables),
    }
    return described | {"sensitivities": state.sensitivities} if sensitivity else described


def _continuum_json(continuum: Continuum) -> Json:
    return {
        "zero": list(continuum.zero),
        "dimension": continuum.dimension,
        "varying": list(continuum.varying),
        "values": _numbers_json(continuum.values),
        "reached": continuum.reached,
        "observables": _numbers_json(continuum.observables),
    }


def _numbers_json(values: Mapping[str, Real]) -> Json:
    """A number beyond floating point is a string, since a reader would take it for infinity or 0."""
    return {
        name: _number(value, digits=float_info.dig) if isinstance(value, Decimal) else value
        for name, value in values.items()
    }
