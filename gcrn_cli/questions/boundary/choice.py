"""A face that the user names with `--zero`, or the reason why those species cannot be the absent ones."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from gcrn_cli.advice import option
from gcrn_cli.algebra.traversal import symbols_in
from gcrn_cli.budget import Budget, Work
from gcrn_cli.errors import Diagnostic, InputError, bad_input
from gcrn_cli.ir.equilibria import Obstruction
from gcrn_cli.ir.names import suggest
from gcrn_cli.ir.network import Network, Reaction
from gcrn_cli.ir.spelling import combination, quoted
from gcrn_cli.pipeline.check.consistency import obstruction
from gcrn_cli.pipeline.check.stoichiometry import reaction_blocks
from gcrn_cli.questions.boundary.restriction import Face, UndefinedRateError, face_of
from gcrn_cli.questions.boundary.siphons import find_faces

MOST_NAMED = 8


def chosen_face(network: Network, zero: Sequence[str], budget: Budget) -> Face:
    """The face on which exactly these species are 0. Raises `InputError` if the reactions rule that out."""
    for name in zero:
        if name in network.constants:
            raise bad_input(f"{name} is a constant, not a species", "use " + option("set", {name: 0}), network.name)
        if name not in network.species:
            raise bad_input(f"{name} is not a species of this network", suggest(name, network.species), network.name)
    try:
        face = face_of(network, zero)
    except UndefinedRateError as error:
        cause = f"the rate of {_written(error.reaction)} has no value there"
        raise _refusal(network, zero, error.reaction, cause, budget) from None
    if found := obstruction(face.network, reaction_blocks(face.network)):
        raise _refusal(network, zero, *_what_prevents(face, found), budget)
    return face


def _what_prevents(face: Face, found: Obstruction) -> tuple[Reaction, str]:
    """A reaction that still runs and that nothing can balance, and what it does."""
    for name in face.balanced:
        changing = [reaction for reaction in face.network.effective if name in reaction.change]
        if len({reaction.change[name] > 0 for reaction in changing}) == 1 and not any(r.signed for r in changing):
            verb = "makes" if changing[0].change[name] > 0 else "uses up"
            return changing[0], f"{_written(changing[0])} still {verb} {name}"
    weights, trend = found.trend
    total, falls = combination(weights, quoted), trend == "falls"
    effect = f"uses up {total}, and nothing left makes it" if falls else f"makes {total}, and nothing left uses it up"
    return found.raising[0], f"{_written(found.raising[0])} still {effect}"


def _refusal(network: Network, zero: Collection[str], reaction: Reaction, cause: str, budget: Budget) -> InputError:
    names = list(dict.fromkeys(zero))
    shown = ", ".join([*names[:MOST_NAMED], "..."] if len(names) > MOST_NAMED else names)
    problem = f"no equilibrium has just {shown} at zero: {cause}"
    off = [
        s.name for s in symbols_in([reaction.rate]) if s.name in network.constants and network.values.get(s.name) == 0
    ]
    switch = (
        f"{off[0]} is 0 in the file, and is taken as not zero unless you add " + option("set", {off[0]: 0}) + "; "
        if off
        else ""
    )
    return InputError(
        Diagnostic(problem, network.name, reaction.span, help=switch + _advice(network, set(zero), budget))
    )


def _advice(network: Network, zero: set[str], budget: Budget) -> str:
    """The face that differs in the fewest species. One that lacks all that was asked for is preferred."""
    everywhere = find_faces(network, budget.part(Work.FACES_FOR_ADVICE))
    larger = () if everywhere.exhaustive else find_faces(network, budget.part(Work.FACES_FOR_ADVICE), zero).listed
    faces = (*everywhere.listed, *larger)
    if not faces:
        certain = everywhere.exhaustive
        return (
            "no equilibrium of this network has a species at zero" if certain else "gcrn boundary lists those that can"
        )
    nearest = min(faces, key=lambda f: (not f.invariant, len(zero.symmetric_difference(f.zero)), -len(f.zero)))
    return "the nearest set that can be absent is " + option("zero", list(nearest.zero))


def _written(reaction: Reaction) -> str:
    return f"{combination(reaction.source, quoted)} -> {combination(reaction.target, quoted)}"
