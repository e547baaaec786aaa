"""`gcrn export`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Job, Outcome
from gcrn_cli.cli.output import Formats
from gcrn_cli.errors import bad_input


@command(Formats("python", {".py": "python", ".jl": "julia", ".m": "matlab", ".xml": "sbml", ".sbml": "sbml"}))
@options.file
@click.option(
    "--format",
    "--language",
    "format",
    type=click.Choice(["python", "julia", "matlab", "octave", "sbml"]),
    help="[default: by the file's suffix, or python]",
)
@click.option("--name", help="The function's name.  [default: steady_state, or a .m file's own]")
@options.output
@options.form
@options.answer
@options.reading
def export(job: Job, name: str | None, **own: Any) -> Outcome:
    """Write the formulas as a Python, Julia or MATLAB function, or as SBML that starts at a steady state.

    \b
    Examples:
      gcrn export zoo:envz_ompr -o steady.py
      gcrn export zoo:schlogl --solve-for auto -o steady.xml
    """
    from gcrn_cli.api.export import export

    if job.output.path and job.output.format in ("matlab", "octave"):
        name = _matlab_name(job.output.path, name)
    return Outcome(export(job.model, job.output.format, name=name or "steady_state", **own, **job.options))


def _matlab_name(path: str, asked: str | None) -> str:
    from gcrn_cli.render.code import Language, can_name

    name = Path(path).stem
    if asked not in (None, name) or not can_name(name, Language.MATLAB):
        fix = "name the file as the function is to be named, as in steady_state.m"
        raise bad_input("MATLAB finds a function by its file's name, and this one cannot serve", fix, path)
    return name
