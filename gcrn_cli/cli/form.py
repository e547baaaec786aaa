"""The options that choose the form of an answer: in the totals, with constants solved for, or with the fluxes."""

from __future__ import annotations

from functools import wraps
from typing import Any

import click

from gcrn_cli.cli.options import Command


def _total_names(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    names: dict[str, str] = {}
    for text in texts:
        law, _, name = (part.strip() for part in text.rpartition("="))
        if not law or not name:
            raise click.BadParameter(f"{text!r} should be a conserved sum, =, and a name, as in --total 'A + C=At'")
        if names.setdefault(law, name) != name:
            raise click.BadParameter(f"{law} is given two names")
    return names


def form_options(command: Command) -> Command:
    """The command gets the arguments `totals`, `solve_for`, `keep` and `fluxes` of `analyze`."""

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
