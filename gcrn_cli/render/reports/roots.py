"""How many roots the equations of an answer can have, and where they lie, in words."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from gcrn_cli.algebra.expression import ZERO
from gcrn_cli.ir.equilibria import RootBound
from gcrn_cli.pipeline.present.readable import Readable
from gcrn_cli.render.document import Inline, Name, Phrase, counted, listed
from gcrn_cli.render.evidence import qualified
from gcrn_cli.render.reports.phrases import inequality, names_listed

LONGEST_THRESHOLD = 36  # symbols
MOST_RANGES = 4


def root_count(shown: Readable) -> Phrase:
    return [*_count(shown), *_ranges(shown)]


def _count(shown: Readable) -> Phrase:
    robust, equations, by_degree = shown.robustness, shown.formulas.equations, shown.degree_bound
    bounds, subject = robust.root_bounds, "They have" if equations[1:] else "It has"
    if special := robust.evidence.get("special_constants"):
        return [
            qualified("There are roots only for special rate constants: almost every choice gives none", special),
            ".",
        ]
    if len(equations) == len(bounds) == 1:
        return _of_one_equation(bounds[0], bool(shown.formulas.inequalities), shown.restricted)
    if len(shown.unknowns) > len(equations):
        return _of_a_family(shown)
    if robust.bounds_all_roots(len(equations)):
        return [f"{subject} at most {counted(prod(bound.most for bound in bounds), 'positive root')}."]
    if by_degree:
        reason = qualified("their degrees" if equations[1:] else "its degree", by_degree.evidence)
        return [f"{subject} at most {counted(by_degree.most, 'isolated root')}, by {reason}."]
    return ["There may be several: no bound on their number was found."]


def _of_one_equation(bound: RootBound, shows_conditions: bool, has_conditions: bool) -> Phrase:
    """Descartes' rule counts all positive roots, and those that fail an inequality are no equilibria."""
    rule = "" if bound.monotone else f", by {bound.evidence.by}"
    if bound.threshold and bound.threshold.size <= LONGEST_THRESHOLD and not (has_conditions or shows_conditions):
        return [
            "It has one positive root if ",
            *inequality(bound.threshold).in_a_sentence,
            f", and otherwise none{rule}.",
        ]
    least = bound.least if bound.monotone or not has_conditions else 0
    roots, meet = ("one positive root", "meets") if bound.most == 1 else (f"{bound.most} positive roots", "meet")
    meeting = f" that {meet} the conditions below" if shows_conditions else ""
    how = "at most"
    if least:
        how = "exactly" if least == bound.most else f"from {least} to"
    opening = "Unless all its coefficients vanish, it has" if bound.may_vanish else "It has"
    return [qualified(f"{opening} {how} {roots}{meeting}{rule}", bound.evidence), "."]


def _of_a_family(shown: Readable) -> Phrase:
    """There are more unknowns than equations, so the count is for given values of the others."""
    free = len(shown.unknowns) - len(shown.formulas.equations)
    opening = f"The roots form families with {counted(free, 'free parameter')}."
    if shown.degree_bound is None:
        return [opening]
    most, chosen, evidence = shown.degree_bound
    others = "the others" if shown.unknowns[2:] else "the other"
    count = f"there {'is' if most == 1 else 'are'} at most {counted(most, 'isolated root')}"
    return [f"{opening} Given {others}, {count} ", *names_listed(chosen, ", "), qualified("", evidence), "."]


def _ranges(shown: Readable) -> Iterator[Inline]:
    ranges: list[Phrase] = []
    for name in shown.unknowns:
        if bounds := shown.formulas.upper_bounds(name):
            least = ["the least of "] if len(bounds) > 1 else []
            ranges.append([Name(name), " lies between ", ZERO, " and ", *least, *listed([b] for b in bounds)])
    if ranges:
        yield from (" ", *listed(ranges, most=MOST_RANGES), ".")
