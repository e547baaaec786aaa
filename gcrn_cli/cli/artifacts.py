"""The tasks that make figures and code, and that check formulas from elsewhere."""

from __future__ import annotations

from pathlib import Path

from gcrn_cli import pipeline
from gcrn_cli.check.structure import check
from gcrn_cli.cli.stages import analysis_of, rendered, scheme_of
from gcrn_cli.cli.workers import Exit, Job, Outcome
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.read.decoding import file_name, read_text
from gcrn_cli.render.code import Language, can_name, to_code
from gcrn_cli.render.drawing import through_graphviz, to_dot, to_tikz
from gcrn_cli.render.reports.judgement import judgement_json, judgement_report
from gcrn_cli.verification.judge import judge_text


def draw(job: Job) -> Outcome:
    request, stage = job.request, pipeline.Stage(job.request.stage)
    network = job.network() if stage is pipeline.Stage.ORIGINAL else scheme_of(job)[1].network
    network, graph = pipeline.graph_at(stage, network, request.chosen_representatives(network))
    job.begin("draw")
    if request.format == "tikz":
        return Outcome(to_tikz(graph, network, request.standalone))
    dot = to_dot(graph, network)
    return Outcome(dot if request.format == "dot" else through_graphviz(dot, request.format))


def export(job: Job) -> Outcome:
    request, analysis = job.request, analysis_of(job)
    if analysis.equilibria.formulas is None:
        cause = analysis.equilibria.reason or "the network has no positive equilibrium"
        raise NoAnswerError(f"there are no formulas to export: {cause}")
    language = Language("matlab" if request.format == "octave" else request.format)
    by_file = Path(request.output).stem if request.output and language is Language.MATLAB else None
    if by_file and (request.name not in (None, by_file) or not can_name(by_file, language)):
        fix = "name the file as the function is to be named, as in steady_state.m"
        raise bad_input(
            "MATLAB finds a function by its file's name, and this one cannot serve", fix, request.output or ""
        )
    return Outcome(to_code(analysis.network, analysis.equilibria, language, request.name or by_file or "steady_state"))


def verify(job: Job) -> Outcome:
    request, structure = job.request, check(job.network())
    text = request.piped if request.formulas == "-" else read_text(request.formulas)
    job.begin("verify")
    judgement = judge_text(structure, text, file_name(request.formulas))
    output = rendered(
        request, lambda: judgement_report(structure.network, judgement), lambda: judgement_json(judgement)
    )
    return Outcome(output, Exit.ANSWERED if judgement.passed else Exit.CHECK_FAILED)
