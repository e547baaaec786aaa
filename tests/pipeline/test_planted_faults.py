"""A fault planted after any stage that makes or rewrites a formula is caught, in each output that would print it."""

import pkgutil
from dataclasses import replace

import pytest

from gcrn_cli.algebra.expression import named, number, symbol
from gcrn_cli.algebra.traversal import Substitution
from gcrn_cli.ir.equilibria import Flux
from gcrn_cli.pipeline.present.program import Alternative, Requirement

SEVEN = number(7)

KINASE = "X -> Xp @ k1\nXp + Y <-> X + Yp @ k2, k3\nYp -> Y @ k4"
BINDING = "A + B <-> C @ on, off"
CHEMOSTAT = "dS/dt = D*(S0 - S) - m*S*X/(K + S)\ndX/dt = m*S*X/(K + S) - D*X"
TOGGLE = "dU/dt = a/(1 + V^n) - U\ndV/dt = b/(1 + U^n) - V"
EPIDEMIC = "0 <-> S @ L, mu\nS + I -> 2 I @ b\nI -> 0 @ g"
OUTBREAK = "S + I -> 2 I @ b\nI -> R @ g"
CHAIN = "0 -> A @ v\nA -> B; V*A/(K + A)\nB -> 0 @ d"
THRESHOLD = "dX/dt = X*(a - b - c*X - d*X^3)"
ROBUST = "A + B -> 2 B @ k1\nB -> A @ k2"
LONG_NUMBER = "0 -> A @ 12345678901234567891*v\nA -> 0 @ d"

REPORTS = ["analyze", "analyze --format latex", "parametrize"]
CODE = ["export --format python", "export --format julia", "export --format matlab"]
SBML = ["export --format sbml"]
ALL = [*REPORTS, "analyze --format json", *CODE]
FACE_REPORTS = ["boundary", "boundary --format latex", "analyze --zero I"]
FACES = [*FACE_REPORTS, "boundary --format json"]


def changed(value, **changes):
    return replace(value, **changes) if hasattr(value, "__dataclass_fields__") else value._replace(**changes)


def within(field, spoil):
    """The fault `spoil`, in one field of a value."""
    return lambda value: changed(value, **{field: spoil(getattr(value, field))})


def last(spoil):
    """The fault `spoil`, in the last item of a sequence or a mapping."""

    def spoiled(items):
        if isinstance(items, dict):
            return {**items, **{key: spoil(items[key]) for key in list(items)[-1:]}}
        return (*items[:-1], *map(spoil, items[-1:]))

    return spoiled


def sevenfold(formula):
    return SEVEN * formula


def seven_times(name):
    """The fault that one name is seven times too large, wherever it stands."""
    return Substitution({named(name): SEVEN * symbol(name)})


def in_formulas(field, spoil):
    return within("formulas", within(field, spoil))


def species(name):
    return within("species", lambda values: {**values, name: SEVEN * values[name]})


def dropped(_):
    return ()


def wrong_rate(network):
    return replace(network, reactions=last(within("rate", sevenfold))(network.reactions))


def wrong_flux(flux):
    return Flux(flux.reactions, SEVEN * flux.rate)


def wrong_part(definitions):
    return last(lambda pair: (pair[0], SEVEN * pair[1]))(definitions)


def taken_name(definitions):
    return last(lambda pair: ("k1", pair[1]))(definitions)


def wrong_branch(steps):
    return [s._replace(otherwise=SEVEN * s.otherwise) if isinstance(s, Alternative) else s for s in steps]


def no_requirements(steps):
    return [step for step in steps if not isinstance(step, Requirement)]


def wrong_robust_value(answer):
    return within("robustness", within("acr", last(sevenfold)))(answer)


def wrong_invader(factor):
    return within("invaders", last(within("number", lambda value: factor * value)))


STAGES, PRESENT, FAMILY = "pipeline.stages:", "pipeline.present.", "questions.boundary.family:"
READABLE, PROGRAM = f"{PRESENT}readable:for_a_reader", f"{PRESENT}program:program_of"
WORKING, EXPLAINED = "pipeline.parametrize.working:working_of", ["analyze --explain", "analyze --explain --format json"]
# For each fault: the function after which it is planted, what it does to the result, a model, flags, and the outputs.
FAULTS = {
    "translate": (f"{STAGES}scheme_for", within("network", wrong_rate), KINASE, "", ALL + SBML),
    "redirect": (f"{STAGES}redirected", wrong_rate, BINDING, "", ALL + SBML),
    "parametrize": (f"{STAGES}parametrize", within("formulas", species("Xp")), KINASE, "", ALL + SBML),
    "parametrize, an equation": (
        f"{STAGES}parametrize", in_formulas("equations", last(seven_times("a"))), TOGGLE, "", ALL
    ),
    "parametrize, a lost condition": (
        f"{STAGES}parametrize", in_formulas("inequalities", dropped), EPIDEMIC, "", ALL
    ),
    "parametrize, a phantom edge": (
        f"{STAGES}parametrize", in_formulas("fixed", last(sevenfold)), "zoo:envz_ompr", "", ALL
    ),
    "free species": (
        "pipeline.restate.restate:with_free_species", species("B"), BINDING, "--free A,C", ALL + SBML
    ),
    "totals": (
        "pipeline.restate.restate:in_totals", lambda f: f.rewritten(seven_times("A_total")), BINDING, "--totals", ALL
    ),
    "solved constants": (
        "pipeline.restate.restate:with_constants_solved",
        within("constants", last(sevenfold)), TOGGLE, "--solve-for auto", ALL + SBML,
    ),
    "fluxes": (
        "pipeline.restate.restate:with_fluxes", within("fluxes", last(wrong_flux)), CHAIN, "--fluxes", ALL + SBML
    ),
    "present": (f"{STAGES}present", within("formulas", species("X")), CHEMOSTAT, "", ALL + SBML),
    "present, a part": (f"{STAGES}present", in_formulas("definitions", wrong_part), "zoo:wnt", "", ALL[-2:]),
    "present, a name in use": (f"{STAGES}present", in_formulas("definitions", taken_name), "zoo:wnt", "", ALL[-2:]),
    "present, a robust value": (f"{STAGES}present", wrong_robust_value, ROBUST, "", ALL),
    "present, a threshold": (
        f"{STAGES}present",
        within("robustness", within("root_bounds", last(within("threshold", seven_times("b"))))), THRESHOLD, "", ALL,
    ),
    "species for parameters": (
        f"{PRESENT}readable:in_species", within("formulas", species("Xp")), KINASE, "", REPORTS
    ),
    "steps": (f"{PRESENT}stepwise:stepwise", within("formulas", species("X")), CHEMOSTAT, "", REPORTS),
    "steps, out of order": (f"{PRESENT}stepwise:stepwise", within("order", lambda o: o[::-1]), CHEMOSTAT, "", REPORTS),
    "readable": (READABLE, within("formulas", species("C")), BINDING, "--totals", REPORTS),
    "readable, an equation": (READABLE, in_formulas("equations", last(seven_times("V"))), TOGGLE, "", REPORTS),
    "readable, a lost equation": (READABLE, in_formulas("equations", dropped), TOGGLE, "", REPORTS),
    "readable, a wider condition": (READABLE, in_formulas("inequalities", last(seven_times("V"))), CHAIN, "", REPORTS),
    "readable, a narrower one": (READABLE, in_formulas("inequalities", last(seven_times("v"))), CHAIN, "", REPORTS),
    "readable, a lost condition": (READABLE, in_formulas("inequalities", dropped), CHAIN, "", REPORTS),
    "readable, a meaning": (READABLE, in_formulas("parameters", last(sevenfold)), BINDING, "--totals", REPORTS),
    "readable, a flux": (READABLE, in_formulas("fluxes", last(wrong_flux)), CHAIN, "--fluxes", REPORTS),
    "readable, a part": (READABLE, in_formulas("definitions", wrong_part), "zoo:wnt", "", REPORTS[:2]),
    "readable, a robust value": (READABLE, wrong_robust_value, ROBUST, "", REPORTS),
    "as found": (f"{PRESENT}readable:as_found", within("formulas", species("Xp")), KINASE, "", EXPLAINED[:1]),
    "tree constants": (WORKING, within("tree_constants", last(sevenfold)), KINASE, "", EXPLAINED),
    "their ratios": (WORKING, within("kappa", last(sevenfold)), KINASE, "", EXPLAINED),
    "the conditions on those": (WORKING, within("conditions", last(sevenfold)), EPIDEMIC, "", EXPLAINED),
    "code": (PROGRAM, within("results", last(sevenfold)), KINASE, "", CODE + SBML),
    "code, a residual": (PROGRAM, within("residuals", last(seven_times("a"))), THRESHOLD, "", CODE),
    "code, a lost condition": (PROGRAM, within("steps", no_requirements), CHAIN, "", CODE + SBML),
    "code, one branch of a root": (PROGRAM, within("steps", wrong_branch), "dX/dt = a + (b - c)*X - X^2", "", CODE),
    "code, a long number": (PROGRAM, within("literals", last(within("exact", sevenfold))), LONG_NUMBER, "", CODE),
    "the rates on a face": (
        "questions.boundary.siphons:face_of", within("network", wrong_rate), EPIDEMIC, "",
        ["boundary", "boundary --format latex", "boundary --format json", "analyze"],
    ),
    "the rates on a chosen face": (
        "questions.boundary.choice:face_of", within("network", wrong_rate), EPIDEMIC, "--zero I", ALL + SBML
    ),
    "a family": (f"{FAMILY}_without_balanced", species("S"), EPIDEMIC, "", [*FACES, "analyze"]),
    "an invasion number": (f"{FAMILY}invasion_of", wrong_invader(SEVEN), EPIDEMIC, "", [*FACES, "analyze"]),
    "one that is an eighth too small": (f"{FAMILY}invasion_of", wrong_invader(SEVEN / number(8)), OUTBREAK, "", FACES),
    "a lost one": (f"{FAMILY}invasion_of", within("invaders", dropped), "X -> 2 X\nX + I -> I\n0 <- I", "", FACES[:1]),
    "a readable one": (f"{FAMILY}readable_invasion", wrong_invader(SEVEN), OUTBREAK, "", [*FACE_REPORTS, "analyze"]),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(gcrn, monkeypatch, fault):
    place, spoil, model, flags, outputs = FAULTS[fault]

    def run(output):
        command, *words = f"{output} {flags}".split()
        return gcrn(command, model, *words) if model.startswith("zoo:") else gcrn(command, "m.rxn", *words, model=model)

    assert run(outputs[0]).code == 0
    function = pkgutil.resolve_name(f"gcrn_cli.{place}")
    monkeypatch.setattr(f"gcrn_cli.{place.replace(':', '.')}", lambda *given: spoil(function(*given)))
    for output in outputs:
        found = run(output)
        assert (output, found.code, "bug in gcrn" in found.err + found.out) == (output, 3, True)
        assert "=" not in found.out and "species" not in found.out.partition("reason")[0]
