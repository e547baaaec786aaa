"""The form in which an answer is asked for: what is to be given, and what is to be solved for."""

from __future__ import annotations

import keyword
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gcrn_cli.advice import option
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.names import FUNCTIONS, IDENTIFIER, suggest, symbols_of
from gcrn_cli.ir.network import Complex, Network

AUTO = "auto"


class Form(NamedTuple):
    free: tuple[str, ...] = ()  # species
    totals: bool = False
    total_names: tuple[tuple[Complex, str], ...] = ()
    solve_for: tuple[str, ...] = ()  # constants, and `AUTO` for as many others as it takes
    keep: tuple[str, ...] = ()  # constants that `AUTO` may not take
    fluxes: bool = False

    @property
    def in_totals(self) -> bool:
        return self.totals or bool(self.total_names)

    @property
    def named_constants(self) -> list[str]:
        return [name for name in self.solve_for if name != AUTO]


def check_form(form: Form, network: Network) -> None:
    """Raises `InputError` for a name that the network does not have, and for choices that exclude each other."""
    _check_names(form.free, network.species, "be free", "a species", network)
    _check_names(form.named_constants, network.constants, "be solved for", "a constant of the rates", network)
    _check_names(form.keep, network.constants, "be kept", "a constant of the rates", network)
    if form.keep and not form.solve_for:
        raise bad_input(
            option("keep") + " limits " + option("solve-for") + ", which is not given",
            "add " + option("solve-for", "auto"),
            network.name,
        )
    if both := [name for name in form.keep if name in form.solve_for]:
        raise bad_input(f"{both[0]} cannot be both solved for and kept", "name it once", network.name)
    if form.free and form.in_totals and not form.solve_for:
        problem = "the totals take the place of all free species, so none can be free as well"
        raise bad_input(
            problem,
            "leave out " + option("free") + " or " + option("totals", True) + ", or add " + option("solve-for", "auto"),
            network.name,
        )
    _check_total_names([name for _, name in form.total_names], network)


def _check_names(names: Sequence[str], known: Collection[str], role: str, kind: str, network: Network) -> None:
    for index, name in enumerate(names):
        if name not in known:
            fix = suggest(name, known) if known else "the model has none"
            raise bad_input(f"{name} cannot {role}: it is not {kind}", fix, network.name)
        if name in names[:index]:
            raise bad_input(f"{name} is named twice as {role.removeprefix('be ')}", file=network.name)


def _check_total_names(names: Sequence[str], network: Network) -> None:
    taken = {*network.names, *network.observables, *network.reserved, *symbols_of(network).values()} if names else set()
    for name in names:
        if not IDENTIFIER.fullmatch(name) or keyword.iskeyword(name) or name in FUNCTIONS:
            fix = (
                "give a name of letters, digits and _, as in "
                + option("total", {"A + C": "At"})
                + "; gcrn solve takes values"
            )
            raise bad_input(f"{name!r} cannot be the name of a total", fix, network.name)
        if name in taken:
            raise bad_input(f"{name} cannot be the name of a total: it is in use", "choose another", network.name)
        taken.add(name)
