"""The tasks that ask questions of the equilibria."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from gcrn_cli import edit, pipeline
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.cli.request import complex_in, names_in
from gcrn_cli.cli.stages import no_equilibrium_warning, rendered
from gcrn_cli.cli.workers import Exit, Job, Outcome
from gcrn_cli.errors import Diagnostic, bad_input
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.spelling import combination
from gcrn_cli.multistationarity.verdict import Answer, decide
from gcrn_cli.numeric import scan as scanning
from gcrn_cli.numeric import solve as solving
from gcrn_cli.numeric.problem import Problem, problem_of
from gcrn_cli.render.plot import to_csv, to_picture
from gcrn_cli.render.reports import switches
from gcrn_cli.render.rxn import write_rxn


def multistationarity(job: Job) -> Outcome:
    request, network = job.request, job.network()
    analysis = pipeline.analyze(network, pipeline.Choice.AUTO, begin=job.begin)
    job.begin("multistationarity")
    verdict, files = decide(analysis), {}
    if request.witness and verdict.witness:
        values = {**verdict.witness.constants, **verdict.witness.states[0]}
        remark = "At these constants, the state given here and another with the same totals are both equilibria."
        files[request.witness] = write_rxn(replace(network, values=values), [remark])
    elif request.witness:
        job.warnings += (Diagnostic("there is no witness, so this file is not written", request.witness),)
    output = rendered(
        request, lambda: switches.verdict_report(analysis, verdict), lambda: switches.verdict_json(analysis, verdict)
    )
    return Outcome(output, Exit.NO_ANSWER if verdict.answer is Answer.UNKNOWN else Exit.ANSWERED, files=files)


def solve(job: Job) -> Outcome:
    request, network = job.request, job.network(numeric=True)
    problem = problem_of(network, request.given_totals(network), request.zero_rest)
    job.begin("solve")
    found = solving.solve(problem)
    return Outcome(
        rendered(
            request, lambda: switches.solutions_report(problem, found), lambda: switches.solutions_json(problem, found)
        )
    )


def scan(job: Job) -> Outcome:
    request = job.request
    if not 0 <= request.low < request.high < math.inf or (request.logarithmic and not request.low):
        raise bad_input("the range must have 0 <= --from < --to, and with --log it must start above 0")
    problem, varied = _varied(job)
    network = problem.network
    shown = names_in(request.show, network)
    for name in (name for name in shown if name not in network.species):
        raise bad_input(f"{name} is not a species of this network", suggest(name, network.species), network.name)
    job.begin("scan")
    if found := obstruction(network, problem.structure.blocks):
        job.warnings += (no_equilibrium_warning(found, network),)
    branches = [] if found else scanning.scan(problem, varied)
    law = problem.totals[0][0] if varied.constant is None else None
    label = varied.constant or (
        f"total {request.vary}" if request.vary in network.species else combination(law or {}, str)
    )
    if request.format == "csv":
        return Outcome(to_csv(branches, label, shown or network.species))
    shown = shown or [scanning.most_responsive(branches) if branches else network.species[0]]
    return Outcome(to_picture(branches, label, shown, varied, request.format))


def _varied(job: Job) -> tuple[Problem, scanning.Range]:
    """The problem in the middle of the range."""
    request, network = job.request, job.network(numeric=True)
    totals, middle = request.given_totals(network), (Fraction(request.low) + Fraction(request.high)) / 2
    constant = request.vary if request.vary in network.constants else None
    if constant in network.volume_constants:
        raise bad_input(f"{constant} is part of a volume, which cannot be varied, since the totals depend on it")
    if constant:
        problem = problem_of(edit.with_values(network, {constant: middle}), totals, request.zero_rest)
    else:
        law = complex_in(request.vary, network, "--vary")
        if not set(law) <= set(network.species):
            fix = suggest(request.vary, (*network.species, *network.constants))
            raise bad_input(f"{request.vary} is neither a constant nor a total of this network", fix, network.name)
        problem = problem_of(
            network, [(law, middle), *(total for total in totals if total[0] != law)], request.zero_rest
        )
    return problem, scanning.Range(constant, request.low, request.high, request.logarithmic)
