"""`gcrn draw`."""

from __future__ import annotations

from typing import Any

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome
from gcrn_cli.cli.output import PICTURES, Formats


@command(Formats("dot", PICTURES | {".tex": "tikz", ".tikz": "tikz", ".dot": "dot", ".gv": "dot"}))
@options.file
@click.option(
    "--network",
    "stage",
    type=click.Choice(["original", "translated", "redirected", "condensed"]),
    default="redirected",
    show_default=True,
    help="Which network to draw.",
)
@options.format_choice("dot", "tikz", "svg", "png", "pdf", default="dot")
@options.standalone
@options.output
@options.redirection
@options.reading
def draw(job: Job, **own: Any) -> Outcome:
    """Draw the network, before or after its translation.

    SVG, PNG and PDF need Graphviz.

    \b
    Example:
      gcrn draw zoo:envz_ompr --format tikz --standalone -o envz.tex
    """
    from gcrn_cli.api.draw import draw

    return Outcome(draw(job.model, job.output.format, standalone=job.output.standalone, **own, **job.options))
