"""`gcrn check`, `gcrn translate` and `gcrn redirect`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome

if TYPE_CHECKING:
    from gcrn_cli.api.stages import Translated


@command()
@options.file
@options.report
@options.reading
def check(job: Job) -> Outcome:
    """Show the structure: deficiencies, conservation laws, ODEs.

    \b
    Example:
      gcrn check zoo:histidine_kinase
    """
    from gcrn_cli.api.stages import check_network
    from gcrn_cli.render.json import network_json
    from gcrn_cli.render.reports.structure import structure_report

    structure = check_network(job.model, **job.options)
    job.begin("render")
    return Outcome(job.output.render(lambda: structure_report(structure), lambda: {"network": network_json(structure)}))


@command()
@options.file
@options.report
@options.translation
@options.reading
def translate(job: Job, **own: Any) -> Outcome:
    """Find a translation, or apply the file's (Lemma 1).

    Prints a .rxn file: the reactions with the scheme that was found, or the network that the file's own scheme gives.

    \b
    Example:
      gcrn translate zoo:distributive_1
    """
    from gcrn_cli.api.stages import translate_network

    return _rendered(job, translate_network(job.model, **own, **job.options))


@command()
@options.file
@options.report
@options.redirection
@options.reading
def redirect(job: Job, **own: Any) -> Outcome:
    """Print the V*-directed network and its phantom edges (Lemma 2).

    \b
    Example:
      gcrn redirect zoo:histidine_kinase --representative Yp
    """
    from gcrn_cli.api.stages import redirect_network

    return _rendered(job, redirect_network(job.model, **own, **job.options))


def _rendered(job: Job, found: Translated) -> Outcome:
    """As text it is a .rxn file, with comments on what cannot be translated."""
    from gcrn_cli.pipeline.parametrize.theorem1 import translation_of
    from gcrn_cli.pipeline.translate.lemma1 import apply_scheme
    from gcrn_cli.render import json
    from gcrn_cli.render.reports.structure import network_report, translation_summary
    from gcrn_cli.render.rxn import write_rxn

    if job.output.format == "text":
        return Outcome(write_rxn(found.network, found.remarks))
    translation = translation_of(apply_scheme(found.network), found.structure.rank)
    remarks = [f"The translated network has {translation_summary(translation)}.", *found.remarks]

    def data() -> json.Json:
        return {
            "network": json.network_json(found.structure),
            "scheme": json.scheme_json(found.scheme),
            "translation": json.translation_json(translation) if translation.whole else None,
            "rxn": write_rxn(replace(found.network, comments=())),
        }

    return Outcome(job.output.render(lambda: network_report(found.network, remarks), data))
