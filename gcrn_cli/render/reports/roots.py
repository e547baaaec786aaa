"""How many roots the equations of an answer can have, and where they lie, in words."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.ir.equilibria import Formulas, RootBound
from gcrn_cli.pipeline.present.bezout import most_isolated_roots
from gcrn_cli.render.document import Inline, Name, Phrase, counted, listed
from gcrn_cli.render.reports.phrases import inequality, names_listed
from gcrn_cli.render.reports.shown import Shown

LONGEST_THRESHOLD = 36  # symbols
MOST_UNKNOWNS_COMPARED = 8
MOST_RANGES = 4


def root_count(shown: Shown) -> Phrase:
    found = shown.found or shown.formulas
    return [*_count(shown, found), *_ranges(found)]


def _count(shown: Shown, found: Formulas) -> Phrase:
    robust, equations, unknowns = shown.equilibria.robustness, found.equations, found.unknowns
    bounds = robust.root_bounds
    if robust.special_constants:
        return ["There are roots only for special rate constants: almost every choice gives none."]
    if len(equations) == len(bounds) == 1:
        return _of_one_equation(bounds[0], bool(shown.formulas.inequalities), bool(found.inequalities))
    if len(unknowns) > len(equations):
        return _of_a_family(found)
    subject = "They have" if equations[1:] else "It has"
    if len({bound.unknown for bound in bounds if not bound.may_vanish}) == len(equations):
        return [f"{subject} at most {counted(prod(bound.most for bound in bounds), 'positive root')}."]
    if len(unknowns) == len(equations) and (most := most_isolated_roots(equations, unknowns)):
        reason = "their degrees" if equations[1:] else "its degree"
        return [f"{subject} at most {counted(most, 'isolated root')}, by {reason}."]
    return ["There may be several: no bound on their number was found."]


def _of_one_equation(bound: RootBound, shows_conditions: bool, has_conditions: bool) -> Phrase:
    """Descartes' rule counts all positive roots, and those that fail an inequality are no equilibria."""
    rule = "" if bound.monotone else ", by Descartes' rule of signs"
    if bound.threshold and bound.threshold.size <= LONGEST_THRESHOLD and not (has_conditions or shows_conditions):
        left, sign, right = inequality(bound.threshold)
        return ["It has one positive root if ", *left, " ", sign, " ", *right, f", and otherwise none{rule}."]
    least = bound.least if bound.monotone or not has_conditions else 0
    roots, meet = ("one positive root", "meets") if bound.most == 1 else (f"{bound.most} positive roots", "meet")
    meeting = f" that {meet} the conditions below" if shows_conditions else ""
    how = "at most"
    if least:
        how = "exactly" if least == bound.most else f"from {least} to"
    opening = "Unless all its coefficients vanish, it has" if bound.may_vanish else "It has"
    return [f"{opening} {how} {roots}{meeting}{rule}."]


def _of_a_family(found: Formulas) -> Phrase:
    """There are more unknowns than equations, so the count is for given values of the others."""
    count, unknowns = len(found.equations), found.unknowns
    choices = [[name] for name in unknowns[:MOST_UNKNOWNS_COMPARED]] if count == 1 else []
    bounds = [(most, chosen) for chosen in choices if (most := most_isolated_roots(found.equations, chosen))]
    opening = f"The roots form families with {counted(len(unknowns) - count, 'free parameter')}."
    if not bounds:
        return [opening]
    most, chosen = min(bounds, key=lambda bound: bound[0])
    others = "the others" if unknowns[2:] else "the other"
    return [
        f"{opening} Given {others}, there {'is' if most == 1 else 'are'} at most {counted(most, 'isolated root')} ",
        *names_listed(chosen),
        ".",
    ]


def _ranges(found: Formulas) -> Iterator[Inline]:
    ranges: list[Phrase] = []
    for name in found.unknowns:
        if bounds := found.upper_bounds(name):
            least = ["the least of "] if len(bounds) > 1 else []
            ranges.append([Name(name), " lies between ", ZERO, " and ", *least, *listed([b] for b in bounds)])
    if ranges:
        yield from (" ", *listed(ranges, most=MOST_RANGES), ".")
