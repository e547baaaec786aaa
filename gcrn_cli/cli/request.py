"""What the user asked for, and the network that it names."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from gcrn_cli import edit
from gcrn_cli.algebra.expression import Expr
from gcrn_cli.algebra.rational import Number
from gcrn_cli.errors import bad_input
from gcrn_cli.ir.network import Complex, Network
from gcrn_cli.pipeline import Choice
from gcrn_cli.read import load, parse
from gcrn_cli.read.chains import complex_of
from gcrn_cli.read.decoding import STANDARD_INPUT
from gcrn_cli.read.syntax import Chain, LineError, parse_expression, parse_line
from gcrn_cli.render.screen import Screen

SEVERAL = r'[^=,"]+=[^=,]+(,[^=,"]+=[^=,]+)+'


@dataclass(frozen=True)
class Request:
    """The options of all the commands. docs/commands.md describes them."""

    file: str = ""
    files: tuple[str, ...] = ()
    folder: str | None = None
    formulas: str = ""
    piped: str = ""  # standard input, where a path is -
    screen: Screen = field(default_factory=Screen)
    # Reading
    settings: tuple[str, ...] = ()
    fix: tuple[str, ...] = ()
    drop_inert: bool = False
    mass_action: bool = False
    ignore_events: bool = False
    # Analysing
    translation: str | None = None
    representatives: tuple[str, ...] = ()
    free: tuple[str, ...] = ()
    totals: tuple[str, ...] = ()
    zero_rest: bool = False
    vary: str = ""
    low: float = 0
    high: float = 0
    logarithmic: bool = False
    timeout: float | None = None
    jobs: int | None = None
    # Writing
    format: str = "text"
    output: str | None = None
    witness: str | None = None
    standalone: bool = False
    full: bool = False
    explain: bool = False
    show: tuple[str, ...] = ()
    stage: str = ""
    name: str | None = None
    update: bool = False
    listing: bool = False

    @property
    def choice(self) -> Choice:
        return Choice(self.translation or Choice.DEFAULT)

    @property
    def batch(self) -> bool:
        return len(self.files) > 1 or self.jobs is not None

    def read(self) -> Network:
        options = {"mass_action": self.mass_action, "ignore_events": self.ignore_events}
        return parse(self.piped, STANDARD_INPUT, **options) if self.file == "-" else load(self.file, **options)

    def edited(self, network: Network, numeric: bool) -> Network:
        """For a `numeric` command, `--set` gives values. For any other, it puts them into the rates."""
        settings = {
            _name(name, network.names): _formula(value, f"--set {name}={value}")
            for name, value in _pairs(self.settings, "--set")
        }
        if self.fix:
            network = edit.with_fixed(network, names_in(self.fix, network))
        if numeric:
            known = {*network.species, *network.constants}
            values = {
                name: value.coefficient
                for name, value in settings.items()
                if not value.factors and (value or name in known)
            }
            network = edit.with_values(network, values)
            settings = {name: value for name, value in settings.items() if name not in values}
        network = edit.substituted(network, settings) if settings else network
        return edit.without_inert(network) if self.drop_inert else network

    def chosen_representatives(self, network: Network) -> list[Complex]:
        return [complex_in(text, network, "--representative") for text in self.representatives]

    def given_totals(self, network: Network) -> list[tuple[Complex, Number]]:
        totals = []
        for law, text in _pairs(self.totals, "--total"):
            value = _formula(text, f"--total {law}={text}")
            if value.factors:
                raise bad_input(f"--total {law}={text}: a total must be a number")
            totals.append((complex_in(law, network, "--total"), value.coefficient))
        return totals

    def inputs(self) -> list[Path]:
        return [Path(path) for path in (self.file, self.formulas, *self.files) if path and path != "-"]


def names_in(lists: tuple[str, ...], network: Network) -> list[str]:
    """The names in options that may be repeated, and may hold several with commas between them."""
    split = ([text] if text in network.species else re.findall(r'\s*"[^"]*"|[^,]+', text) for text in lists)
    return [_name(name, network.species) for names in split for name in names if name.strip()]


def complex_in(text: str, network: Network, option: str) -> Complex:
    if text in network.species:
        return Complex({text: 1})
    try:
        chain = parse_line(f"({text}) -> 0")
    except LineError as error:
        raise bad_input(
            f"{option} {text}: {error.message}", "write a combination of species, as in 'A + 2 B'"
        ) from None
    assert isinstance(chain, Chain)
    if len(chain.sides) != 2:
        raise bad_input(f"{option} {text}: this is not a combination of species")
    return complex_of(chain.sides[0].kinetic)


def _name(text: str, known: tuple[str, ...]) -> str:
    return text if text in known else text.strip().removeprefix('"').removesuffix('"')


def _pairs(texts: tuple[str, ...], option: str) -> list[tuple[str, str]]:
    texts = tuple(piece for text in texts for piece in (text.split(",") if re.fullmatch(SEVERAL, text) else [text]))
    for text in texts:
        if not all(text.rpartition("=")):
            raise bad_input(
                f"{option} {text}: expected a name, =, and a value",
                f"write {option} {text.partition('=')[0] or 'NAME'}=1",
            )
    return [(text.rpartition("=")[0], text.rpartition("=")[2]) for text in texts]


def _formula(text: str, where: str) -> Expr:
    try:
        return parse_expression(text)
    except LineError as error:
        raise bad_input(f"{where}: {error.message}") from None
