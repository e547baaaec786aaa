"""The check of an exported SBML model: it is read back, and must start at rest."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from gcrn_cli.algebra.evaluation import BALLS, Point, precision
from gcrn_cli.algebra.expression import named
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import InputError, NoAnswerError
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.pipeline.selfcheck.residuals import BITS
from gcrn_cli.read.options import ReadOptions
from gcrn_cli.read.sbml import read as read_sbml

AT_REST = Fraction(1, 10**9)  # the largest derivative, relative to its terms, that rounding to doubles accounts for


def check_at_rest(text: str, species: Iterable[str], network: Network, at_time: Number | None) -> None:
    """The formulas have been checked. This finds where the rest of the file would undo them."""
    try:
        model = read_sbml(text, network.name, ReadOptions(ignore_events=True, at_time=at_time))
        cause = _unrest(model, species)
    except InputError as error:
        cause = error.diagnostics[0].message
    if cause:
        fix = "gcrn convert writes a reaction file with the same equilibria, which can be exported"
        if network.worked_in:
            used = ", ".join(sorted(network.worked_in))
            fix = f"the formulas hold only at the file's own {used}, whose numbers were used in reading it; " + fix
        raise NoAnswerError(f"the SBML would not start at a steady state, since {cause}; " + fix)


def _unrest(model: Network, species: Iterable[str]) -> str | None:
    """Why the model's initial state is not steady, if it is not."""
    terms = Odes(model).terms
    with precision(BITS):
        point = Point(BALLS, {named(name): BALLS.number(value) for name, value in model.values.items()})
        for name in filter(terms.__contains__, species):
            if missing := [atom.name for atom in symbols_in(terms[name]) if atom.name not in model.values]:
                return f"{missing[0]} would have no value"
            flows = [point(term) for term in terms[name]]
            if flows and abs(sum(flows)) > sum(map(abs, flows)) * BALLS.number(AT_REST):
                return f"{name} would change"
    return None
