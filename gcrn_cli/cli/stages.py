"""The tasks that run the stages of the pipeline."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from gcrn_cli import pipeline
from gcrn_cli.check import structure as checking
from gcrn_cli.check.consistency import obstruction
from gcrn_cli.cli.request import Request, names_in
from gcrn_cli.cli.workers import Exit, Job, Outcome
from gcrn_cli.errors import Diagnostic
from gcrn_cli.ir.equilibria import Obstruction, Status
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.spelling import combination
from gcrn_cli.parametrize.theorem1 import translation_of
from gcrn_cli.parametrize.working import Working, working_of
from gcrn_cli.render import json
from gcrn_cli.render.document import Document
from gcrn_cli.render.latex import to_latex
from gcrn_cli.render.reports.analysis import analysis_report, summary_of
from gcrn_cli.render.reports.equilibria import trend_of
from gcrn_cli.render.reports.structure import network_report, structure_report, translation_summary, untranslatable
from gcrn_cli.render.rxn import write_rxn
from gcrn_cli.render.terminal import to_text
from gcrn_cli.translate.automatic import Scheme
from gcrn_cli.translate.lemma1 import apply_scheme

MOST_VERTICES_EXPLAINED = 400


def rendered(request: Request, document: Callable[[], Document], data: Callable[[], json.Json]) -> str:
    if request.format == "json":
        return json.dumps({"file": request.file, **data()} if request.batch else data(), one_line=request.batch)
    if request.format == "latex":
        return to_latex(document(), request.standalone)
    return to_text(document(), request.screen, request.full)


def analysis_of(job: Job) -> pipeline.Analysis:
    request, network = job.request, job.network()
    free = names_in(request.free, network)
    return pipeline.analyze(network, request.choice, request.chosen_representatives(network), free, job.begin)


def analyze(job: Job) -> Outcome:
    return _equilibria(job, stages=True)


def parametrize(job: Job) -> Outcome:
    return _equilibria(job, stages=False)


def _equilibria(job: Job, stages: bool) -> Outcome:
    request, analysis = job.request, analysis_of(job)
    working = _working(job, analysis) if request.explain else None
    job.begin("render")
    code = Exit.NO_ANSWER if analysis.equilibria.status is Status.UNKNOWN else Exit.ANSWERED
    if request.batch and request.format == "text":
        return Outcome(code=code, summary=summary_of(analysis))
    output = rendered(
        request,
        lambda: analysis_report(analysis, stages, request.format == "latex" or request.full, working),
        lambda: json.analysis_json(analysis) | ({"working": json.working_json(working, analysis)} if working else {}),
    )
    return Outcome(output, code)


def _working(job: Job, analysis: pipeline.Analysis) -> Working | None:
    translation, formulas = analysis.translation, analysis.equilibria.formulas
    if not translation or not formulas or not translation.graph.edges:
        return None
    if len(translation.graph.vertices) > MOST_VERTICES_EXPLAINED:
        problem = f"--explain is limited to {MOST_VERTICES_EXPLAINED} vertices, so the working is left out"
        job.warnings += (Diagnostic(problem, analysis.network.name),)
        return None
    job.begin("explain")
    return working_of(translation, formulas)


def _structure(job: Job) -> checking.Structure:
    network = job.network()
    job.begin("check")
    return checking.check(network)


def check(job: Job) -> Outcome:
    structure = _structure(job)
    return Outcome(
        rendered(job.request, lambda: structure_report(structure), lambda: {"network": json.network_json(structure)})
    )


def scheme_of(job: Job) -> tuple[checking.Structure, Scheme]:
    """The scheme, with a warning of whatever keeps it from being of use."""
    structure = _structure(job)
    job.begin("translate")
    network = structure.network
    scheme = pipeline.scheme_for(network, job.request.choice, structure.blocks)
    if found := obstruction(network, structure.blocks):
        job.warnings += (no_equilibrium_warning(found, network),)
    if scheme.outcomes:
        job.warnings += tuple(Diagnostic(obstacle, network.name) for obstacle in untranslatable(structure, scheme))
    return structure, scheme


def no_equilibrium_warning(found: Obstruction, network: Network) -> Diagnostic:
    total, trend = trend_of(found)
    problem = f"there is no positive equilibrium, for any rate constants: {combination(total)} only ever {trend}"
    return Diagnostic(problem, network.name, help="gcrn analyze shows the lines that cause it")


def translate(job: Job) -> Outcome:
    structure, scheme = scheme_of(job)
    return _network(job, structure, scheme, scheme.network if scheme.outcomes else apply_scheme(scheme.network))


def redirect(job: Job) -> Outcome:
    structure, scheme = scheme_of(job)
    job.begin("redirect")
    return _network(
        job, structure, scheme, pipeline.redirected(scheme, job.request.chosen_representatives(structure.network))
    )


def _network(job: Job, structure: checking.Structure, scheme: Scheme, network: Network) -> Outcome:
    """A translated network. What cannot be translated is said in it."""
    remarks = list(untranslatable(structure, scheme)) if scheme.outcomes else []
    if job.request.format == "text":
        return Outcome(write_rxn(network, remarks))
    translation = translation_of(apply_scheme(network), structure.rank)
    return Outcome(
        rendered(
            job.request,
            lambda: network_report(
                network, [f"The translated network has {translation_summary(translation)}.", *remarks]
            ),
            lambda: {
                "network": json.network_json(structure),
                "scheme": json.scheme_json(scheme),
                "translation": json.translation_json(translation) if translation.whole else None,
                "rxn": write_rxn(replace(network, comments=())),
            },
        )
    )


def convert(job: Job) -> Outcome:
    return Outcome(write_rxn(job.network(numeric=True)))
