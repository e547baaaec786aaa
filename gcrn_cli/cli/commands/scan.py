"""`gcrn scan`."""

from __future__ import annotations

from typing import Any

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome
from gcrn_cli.cli.output import PICTURES, Formats


@command(Formats("csv", PICTURES | {".csv": "csv"}))
@options.file
@click.option("--vary", required=True, metavar="NAME", help="A constant, a total as for --total, or a species.")
@click.option("--from", "low", required=True, type=float, metavar="VALUE", help="The lowest value.")
@click.option("--to", "high", required=True, type=float, metavar="VALUE", help="The highest value.")
@click.option("--log", "logarithmic", is_flag=True, help="Use a logarithmic scale.")
@click.option("--show", multiple=True, metavar="X,Y", help="Species or observables.  [default: all, or one in a plot]")
@click.option("--hopf", is_flag=True, help="Add the Hopf points to the CSV. A plot always has them.")
@click.option("--boundary", is_flag=True, help="Add the states with zeros to the CSV. A plot always has them.")
@options.format_choice("csv", "png", "svg", "pdf", default="csv")
@options.output
@options.totals
@options.reading
def scan(job: Job, **own: Any) -> Outcome:
    """Follow the equilibria as one constant or total varies.

    \b
    Example:
      gcrn scan zoo:markevich_mapk --vary MAPKK --from 30 --to 70 --show Mpp -o switch.png
    """
    from gcrn_cli.api.scan import scan

    if job.output.format == "csv":
        return Outcome(scan(job.model, **own, **job.options).to_csv())
    own |= {"hopf": True, "boundary": True}
    return Outcome(scan(job.model, **own, **job.options).to_picture(job.output.format))
