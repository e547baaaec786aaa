"""Why a choice of constants to solve for cannot be met."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from flint import nmod_mat

from gcrn_cli.advice import option
from gcrn_cli.algebra.calculus import Derivative
from gcrn_cli.algebra.evaluation import GenericPoint
from gcrn_cli.algebra.expression import named, total
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.errors import NoAnswerError, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.ir.odes import Odes
from gcrn_cli.ir.rates import scaling_constants
from gcrn_cli.pipeline.restate.form import AUTO, Form

MOST_NAMED = 6


def refuse_if_unsolved(formulas: Formulas, form: Form, network: Network) -> None:
    """Raises `InputError` where the choice is at fault, and `NoAnswerError` where gcrn finds no closed form."""
    missing = [name for name in form.named_constants if name not in formulas.constants]
    if missing:
        _check_independent(form.named_constants, network)
        raise NoAnswerError(
            f"gcrn finds no closed form for {missing[0]}; name another, or use " + option("solve-for", "auto")
        )
    if not formulas.equations:
        return
    count = len(formulas.equations)
    left = "an equation is left" if count == 1 else f"{count} equations are left"
    held = [name.name for name in symbols_in(formulas.equations) if name.name in network.constants]
    if AUTO not in form.solve_for:
        problem = f"solving for {_listed(form.solve_for)} is not enough: {left}"
        raise bad_input(
            problem, option("solve-for", [*form.solve_for, AUTO]) + " takes as many others as are needed", network.name
        )
    if kept := [name for name in form.keep if name in held]:
        raise bad_input(f"with {_listed(kept)} kept, {left}", "leave some out of " + option("keep"), network.name)
    if scaling_constants(network) is None:
        problem = f"{left}: rates that are numbers or share their constants leave too few to solve for"
        raise bad_input(problem, f"{_own_constants(held, network)}, or leave out " + option("solve-for"), network.name)
    raise NoAnswerError(f"{left}, which gcrn cannot solve for any of {_listed(held)}; leave out " + option("solve-for"))


def _own_constants(candidates: Sequence[str], network: Network) -> str:
    """Advice to split one of the constants that is a factor of several rates."""
    uses = Counter(atom for reaction in network.effective for atom, e in reaction.rate.factors if e == 1)
    shared = next((name for name in candidates if uses[named(name)] > 1), None)
    if shared is None:
        return "give each rate a constant of its own"
    return f"give each rate a constant of its own, as {shared}_1, {shared}_2, ... in place of {shared}"


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (", ..." if names[MOST_NAMED:] else "")


def _check_independent(names: Sequence[str], network: Network) -> None:
    """Each constant must move the derivatives in a way that those before it do not, at a random point."""
    point = GenericPoint()
    rows = []
    for index, name in enumerate(names):
        slope = Derivative(named(name))
        rows.append([point(total(map(slope, terms))) for terms in Odes(network).terms.values()])
        if name in network.volume_constants or not any(rows[-1]):
            problem = f"{name} cannot be solved for: the equilibria do not determine it"
            raise bad_input(problem, "name another, or use " + option("solve-for", "auto"), network.name)
        if nmod_mat(rows, point.prime).rank() < len(rows):
            problem = f"{name} cannot be solved for too: a change in it can be made up for by {_listed(names[:index])}"
            raise bad_input(problem, "leave out one of them", network.name)
