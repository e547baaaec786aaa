"""The options that several commands share. Each is named as the argument of `api/` that it is passed to."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias

import click

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

# The types of paths. No OUTPUT may be an INPUT, and an INPUT may be -. The code that opens a bad path reports it.
INPUT = click.Path(readable=False)
OUTPUT = click.Path(readable=False)
SEVERAL_PAIRS = r'[^=,"]+=[^=,]+(,[^=,"]+=[^=,]+)+'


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


def pairs(_context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    """The values of an option that is repeated as NAME=VALUE, or has several of those with commas between them."""
    found = {}
    for text in texts:
        for pair in text.split(",") if re.fullmatch(SEVERAL_PAIRS, text) else [text]:
            name, _, value = pair.rpartition("=")
            if not name or not value:
                example = f"{option.opts[0]} {pair.partition('=')[0] or 'NAME'}=1"
                raise click.BadParameter(f"{pair!r} should be a name, =, and a value, as in {example!r}")
            found[name] = value
    return found


def _total_names(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    names: dict[str, str] = {}
    for text in texts:
        law, _, name = (part.strip() for part in text.rpartition("="))
        if not law or not name:
            raise click.BadParameter(f"{text!r} should be a conserved sum, =, and a name, as in --total 'A + C=At'")
        if names.setdefault(law, name) != name:
            raise click.BadParameter(f"{law} is given two names")
    return names


def form(command: Command) -> Command:
    """The form of an answer. The command gets the arguments `totals`, `solve_for`, `keep` and `fluxes` of `analyze`."""

    @click.option("--totals", is_flag=True, help="Give the equilibria in the conserved totals.")
    @click.option(
        "--total",
        "total_names",
        multiple=True,
        callback=_total_names,
        metavar="LAW=NAME",
        help="Name a total, as 'A + C=At', or as A=At if A is in just one. Implies --totals.",
    )
    @click.option(
        "--solve-for",
        multiple=True,
        metavar="auto|K1,K2",
        help="Solve for some rate constants too, so that no equation is left.",
    )
    @click.option("--keep", multiple=True, metavar="K1,K2", help="Constants that --solve-for auto must leave free.")
    @click.option("--fluxes", is_flag=True, help="Add the steady rate of each reaction.")
    @wraps(command)
    def with_form(*arguments: Any, totals: bool, total_names: dict[str, str], **own: Any) -> Any:
        return command(*arguments, totals=total_names or totals, **own)

    return with_form


def format_choice(*names: str, default: str) -> Decorator:
    return click.option("--format", type=click.Choice(names), help=f"[default: by the file's suffix, or {default}]")


file = click.argument("file", type=INPUT)
output = click.option("-o", "--output", type=OUTPUT, help="Write to this file instead of standard output.")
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
reader = _together(
    click.option("--mass-action", is_flag=True, help="SBML: ignore the rate laws, and assume mass action."),
    click.option("--ignore-events", is_flag=True, help="Analyse the model without its events."),
    click.option("--at-time", metavar="T", help="Hold time at this value in every rate and rule."),
)
reading = _together(
    click.option(
        "--set",
        "values",
        multiple=True,
        callback=pairs,
        metavar="NAME=VALUE",
        help="Give a constant a value or a formula. 0 switches its reactions off.",
    ),
    click.option("--fix", multiple=True, metavar="SPECIES", help="Hold a species constant."),
    click.option("--drop-inert", is_flag=True, help="Leave out the species that no rate depends on."),
    reader,
    timeout,
)
translation = click.option(
    "--translation",
    type=click.Choice(["auto", "author"]),
    callback=lambda _context, _option, value: value or "default",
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
answer = _together(
    click.option("--zero", multiple=True, metavar="A,B", help="Give the equilibria at which just these species are 0."),
    click.option("--free", multiple=True, metavar="X,Y", help="Use these species as the free parameters."),
    redirection,
)
explain = click.option("--explain", is_flag=True, help="Show the working of Theorems 1 and 2.")
totals = _together(
    click.option(
        "--total",
        "totals",
        multiple=True,
        callback=pairs,
        metavar="LAW=VALUE",
        help="Give a conserved total, as 'X + Xp=5', or as X=5 if X is in just one.",
    ),
    click.option("--zero-rest", is_flag=True, help="Take 0 for the initial values that are not given."),
)
