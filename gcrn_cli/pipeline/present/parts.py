"""Names for the parts of formulas, so that each fits on a line and nothing long is written twice."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from math import ceil, log10

from gcrn_cli.algebra.expression import ONE, Atom, Call, Expr, Positive, Power, Real, Sum, Symbol, as_one_factor, total
from gcrn_cli.algebra.rational import Number
from gcrn_cli.algebra.simplify import holds_a_root
from gcrn_cli.algebra.traversal import Dependence, Substitution, walk

# A part gets a name by its length in symbols,
LONGEST_UNNAMEABLE = 3
SHORTEST_ROOT = 2  # A repeated sum that holds a root is named if it is longer than this.
LONGEST_REPEATED = 5
LONGEST_UNNAMED = 16
LONGEST_FORMULA = 28
# or by its width in characters.
WIDEST_FORMULA = 125
WIDEST_UNNAMEABLE = 14
WIDTH_OF_A_NAME = 4


def parts_to_name(
    exprs: Sequence[Expr],
    *,
    always: Collection[Atom] = (),
    never: Collection[Atom] = (),
    only_if_repeated: Collection[Atom] = (),
    only_for_width: Collection[Atom] = (),
) -> list[Atom]:
    """The sums that are long, or are repeated and not short, or make a line too wide. Inner ones come first."""
    atoms = list(walk(exprs))
    uses = Counter(atom for term in (*exprs, *(part for a in atoms for part in a.parts)) for atom, _ in term.factors)
    unnameable = {atom for atom in atoms if not isinstance(atom, Sum | Positive)}
    unnameable.update(never, (atom for atom in only_if_repeated if uses[atom] == 1))
    # A difference that is marked as positive is better named with its mark, which turns it the right way round.
    marked = [a.parts[0].factors[0][0] for a in atoms if isinstance(a, Positive) and len(a.parts[0].factors) == 1]
    naming = _Naming(unnameable, {*only_for_width, *marked})
    for atom in atoms:
        length = naming.measure(atom)
        long = length > LONGEST_UNNAMED
        repeated = uses[atom] > 1 and length > (SHORTEST_ROOT if holds_a_root(atom) else LONGEST_REPEATED)
        if atom in naming.only_for_width:
            worth_a_name = long and repeated
        else:
            worth_a_name = long or repeated or (isinstance(atom, Sum) and len(atom.parts) == 1)
        if atom in always or (worth_a_name and atom not in unnameable):
            naming.choose(atom)
    for expr in exprs:
        if len(expr.factors) > 1:
            naming.shorten([expr])
    return [atom for atom in atoms if atom in naming.chosen]


class _Naming:
    """The atoms chosen so far, and the length and width that each atom has with their names."""

    def __init__(self, unnameable: Collection[Atom], only_for_width: Collection[Atom]) -> None:
        self._unnameable, self.only_for_width = unnameable, only_for_width
        self._lengths: dict[Atom, int] = {}
        self._widths: dict[Atom, int] = {}
        self.chosen: set[Atom] = set()

    def measure(self, atom: Atom) -> int:
        """Its length, once its own parts fit on a line. Those must have been measured."""
        self._lengths[atom] = self.shorten(atom.parts)
        self._widths[atom] = _width_of(atom, self._widths)
        return self._lengths[atom]

    def choose(self, atom: Atom) -> None:
        self.chosen.add(atom)
        self._lengths[atom], self._widths[atom] = 1, WIDTH_OF_A_NAME

    def shorten(self, terms: Sequence[Expr]) -> int:
        """Name the longest sums among some terms until the terms are short enough. Returns their length."""
        lengths, widths = self._lengths, self._widths
        inner = Counter(atom for term in terms for atom, _ in term.factors)
        length, width = sum(lengths[atom] * times for atom, times in inner.items()), _width(terms, widths)
        if length > LONGEST_FORMULA or width > WIDEST_FORMULA:
            for atom in sorted(inner, key=lambda atom: -lengths[atom]):
                too_long = (
                    length > LONGEST_FORMULA and lengths[atom] > LONGEST_UNNAMEABLE and atom not in self.only_for_width
                )
                too_wide = width > WIDEST_FORMULA and widths[atom] > WIDEST_UNNAMEABLE
                if too_long or too_wide:
                    before = lengths[atom], widths[atom]
                    self._name_within(atom)
                    length -= inner[atom] * (before[0] - lengths[atom])
                    width -= inner[atom] * (before[1] - widths[atom])
        return length or 1

    def _name_within(self, atom: Atom) -> None:
        """A power or a function cannot have a name, but the sums in it can."""
        if isinstance(atom, Call | Power):
            inside = [inner for part in atom.parts for inner, _ in part.factors]
            for inner in inside:
                if self._widths[inner] > WIDEST_UNNAMEABLE and inner not in self._unnameable:
                    self.choose(inner)
            self._lengths[atom] = sum(self._lengths[inner] for inner in inside)
            self._widths[atom] = _width_of(atom, self._widths)
        elif atom not in self._unnameable:
            self.choose(atom)


def _width_of(atom: Atom, widths: Mapping[Atom, int]) -> int:
    """About how many characters it takes, given those of the atoms inside it."""
    if isinstance(atom, Symbol | Real) or not atom.parts:
        return len(repr(atom))
    return _width(atom.parts, widths) + (len(atom.function) if isinstance(atom, Call) else 0)


def _width(terms: Iterable[Expr], widths: Mapping[Atom, int]) -> int:
    width = 0
    for term in terms:
        number = "" if abs(term.coefficient) == 1 else "0" * _digits(term.coefficient) + " /"
        bar = " /()" if any(exponent < 0 for _, exponent in term.factors) else ""
        width += len("+ ") + len(number) + len(bar)
        for atom, exponent in term.factors:
            width += widths[atom] + len(" " if abs(exponent) == 1 else f" ^{abs(exponent)}")
    return width


def _digits(value: Number) -> int:
    return ceil(log10(abs(value.numerator * value.denominator) + 1))


class Grouping(Substitution):
    """Splits each sum or product that is too wide for a line into `groups`, which can then have names.

    This is for printing alone: a group is held together by the mark of a positive value, whatever its sign.
    """

    def __init__(self, unknowns: Iterable[Symbol] = ()) -> None:
        super().__init__()
        self._varies = Dependence(unknowns)
        self.groups: set[Atom] = set()
        self._widths: dict[Atom, int] = {}  # with a name for every part that can have one

    def __call__(self, expr: Expr) -> Expr:
        return self._with_factors_grouped(super().__call__(expr))

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        parts = list(map(self._with_factors_grouped, parts))
        if not isinstance(atom, Sum) or self._width(parts) <= WIDEST_FORMULA:
            return super().rewrite(atom, parts)
        if len({inner for term in parts for inner, _ in term.factors if self._varies(inner)}) == 1:
            parts = list(map(self._with_coefficient_grouped, parts))  # A polynomial keeps its powers in sight.
        sides = [
            deque(sign * term for term in parts if term.coefficient * sign.coefficient > 0) for sign in (ONE, -ONE)
        ]
        widths = [self._width(side) for side in sides]
        while sum(widths) > WIDEST_FORMULA:
            wider = widths.index(max(widths))
            if not (saved := self._group_first_of(sides[wider])):
                break
            widths[wider] -= saved
        return total([*sides[0], *(-term for term in sides[1])])

    def _group_first_of(self, terms: deque[Expr]) -> int:
        """Make one term of as many of the first as fit on a line. Returns the width saved."""
        if len(terms) == 1 and terms[0].atom in self.groups:
            return 0
        group = [terms.popleft()]
        while terms and self._width([*group, terms[0]]) <= WIDEST_FORMULA:
            group.append(terms.popleft())
        terms.append(whole := self._group(total(group)))
        return max(self._width(group) - self._width([whole]), 1)

    def _with_coefficient_grouped(self, term: Expr) -> Expr:
        coefficient = Expr(1, tuple(factor for factor in term.factors if not self._varies(factor[0])))
        wide = len(coefficient.factors) > 1 and self._width([coefficient]) > WIDEST_UNNAMEABLE
        return term / coefficient * self._group(coefficient) if wide else term

    def _with_factors_grouped(self, term: Expr) -> Expr:
        """A product that is too wide, with its positive factors in groups, first those below the bar."""
        for side in (-1, 1):
            factors = deque((a, side * e) for a, e in term.factors if side * e > 0 and a.positive)
            while factors and self._width([term]) > WIDEST_FORMULA:
                group = Expr(1, (factors.popleft(),))
                while factors and self._width([wider := Expr(1, (*group.factors, factors[0]))]) <= WIDEST_FORMULA:
                    group = wider
                    factors.popleft()
                term = term * (self._group(group) / group) ** side if group.factors[1:] else term
        return term

    def _group(self, value: Expr) -> Expr:
        whole = value if isinstance(value.atom, Positive) else as_one_factor(value)
        self.groups.add(atom := whole.factors[0][0])
        self._widths[atom] = WIDTH_OF_A_NAME
        return whole

    def _width(self, terms: Collection[Expr]) -> int:
        for atom in walk(terms, self._widths):
            width = _width_of(atom, self._widths)
            self._widths[atom] = min(width, WIDEST_UNNAMEABLE) if isinstance(atom, Sum | Positive) else width
        return _width(terms, self._widths)
