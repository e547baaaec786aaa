"""The options that several commands share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import click

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

PATH = click.Path(readable=False)  # for completion; a bad path is reported by the code that opens it


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _seconds(_context: click.Context, _option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("give a positive number of seconds")
    return value


file = click.argument("file", type=PATH)
output = click.option("-o", "--output", type=PATH, help="Write to this file instead of standard output.")
timeout = click.option(
    "--timeout", type=float, metavar="SECONDS", callback=_seconds, help="Stop after this long, with exit code 3."
)
jobs = click.option("-j", "--jobs", type=click.IntRange(1), help="Work on this many files at a time.", metavar="N")
standalone = click.option("--standalone", is_flag=True, help="Make the LaTeX a whole document for pdflatex.")
report = _together(
    click.option("--format", type=click.Choice(["text", "latex", "json"]), help="The kind of output.  [default: text]"),
    standalone,
    click.option("--full", is_flag=True, help="Do not shorten long text."),
    output,
)
sbml = _together(
    click.option("--mass-action", is_flag=True, help="SBML: ignore the rate laws, and assume mass action."),
    click.option("--ignore-events", is_flag=True, help="SBML: analyse the model without its events."),
)
reading = _together(
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Give a constant a value. 0 switches its reactions off.",
    ),
    click.option("--fix", multiple=True, metavar="SPECIES", help="Hold a species constant."),
    click.option("--drop-inert", is_flag=True, help="Leave out the species that no rate depends on."),
    sbml,
    timeout,
)
translation = click.option(
    "--translation",
    type=click.Choice(["auto", "author"]),
    help="Find a translation, or use the file's.  [default: the file's, if it has one]",
)
redirection = _together(
    translation,
    click.option(
        "--representative",
        "representatives",
        multiple=True,
        metavar="KINETIC",
        help="Let the vertex with this kinetic complex represent its class.",
    ),
)
free = click.option("--free", multiple=True, metavar="X,Y", help="Use these species as the free parameters.")
explain = click.option("--explain", is_flag=True, help="Show the working of Theorems 1 and 2.")
totals = _together(
    click.option(
        "--total",
        "totals",
        multiple=True,
        metavar="LAW=VALUE",
        help="Give a conserved total, as 'X + Xp=5', or as X=5 if X is in just one.",
    ),
    click.option("--zero-rest", is_flag=True, help="Take 0 for the initial values that are not given."),
)
