"""Names for the parts of formulas, so that each fits on a line and nothing long is written twice."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Collection, Iterable, Mapping, Sequence

from gcrn_cli.algebra.expression import ONE, Atom, Call, Expr, Positive, Power, Real, Sum, Symbol, as_one_factor, total
from gcrn_cli.algebra.simplify import holds_a_root
from gcrn_cli.algebra.traversal import Substitution, walk

# A part gets a name by its length in symbols,
LONGEST_REPEATED = 5
LONGEST_UNNAMED = 16
LONGEST_FORMULA = 28
# or by its width in characters.
WIDEST_FORMULA = 125
WIDEST_UNNAMEABLE = 14
WIDTH_OF_A_NAME = 4


class Naming:
    """The `reluctant` parts are named only where a line would be too wide, the `barred` ones never, and the
    `wanted` ones always."""

    def __init__(self, exprs: Sequence[Expr], reluctant: Collection[Atom] = (), wanted: Collection[Atom] = ()) -> None:
        self._wanted = wanted
        self._exprs, self._atoms = exprs, list(walk(exprs))
        terms = (*exprs, *(part for atom in self._atoms for part in atom.parts))
        self._uses = Counter(atom for term in terms for atom, _ in term.factors)
        self.barred = {atom for atom in self._atoms if not isinstance(atom, Sum | Positive)}
        marked = (a.parts[0] for a in self._atoms if isinstance(a, Positive) and len(a.parts[0].factors) == 1)
        self._reluctant = {*reluctant, *(part.factors[0][0] for part in marked)}  # A difference is named as oriented.
        self._lengths: dict[Atom, int] = {}
        self._widths: dict[Atom, int] = {}
        self._chosen: set[Atom] = set()

    def keep_open(self, atoms: Iterable[Atom]) -> None:
        self.barred.update(atom for atom in atoms if self._uses[atom] == 1)

    def chosen(self) -> list[Atom]:
        for atom in self._atoms:
            length = self._lengths[atom] = self._shorten(atom.parts)
            self._widths[atom] = _width_of(atom, self._widths)
            repeated = self._uses[atom] > 1 and (length > LONGEST_REPEATED or (length > 2 and holds_a_root(atom)))
            bundle = isinstance(atom, Sum) and len(atom.parts) == 1
            long = length > LONGEST_UNNAMED
            deserves = long and repeated if atom in self._reluctant else bundle or repeated or long
            if atom in self._wanted or (deserves and atom not in self.barred):
                self._choose(atom)
        for expr in self._exprs:
            self._shorten([expr] if len(expr.factors) > 1 else [])
        return [atom for atom in self._atoms if atom in self._chosen]

    def _choose(self, atom: Atom) -> None:
        self._chosen.add(atom)
        self._lengths[atom], self._widths[atom] = 1, WIDTH_OF_A_NAME

    def _shorten(self, terms: Sequence[Expr]) -> int:
        """Name the longest sums among some terms until the terms are short enough. Returns their length."""
        lengths, widths = self._lengths, self._widths
        inner = Counter(atom for term in terms for atom, _ in term.factors)
        length, width = sum(lengths[atom] * times for atom, times in inner.items()), _width(terms, widths)
        if length > LONGEST_FORMULA or width > WIDEST_FORMULA:
            for atom in sorted(inner, key=lambda atom: -lengths[atom]):
                too_long = length > LONGEST_FORMULA and lengths[atom] > 3 and atom not in self._reluctant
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
                if self._widths[inner] > WIDEST_UNNAMEABLE and inner not in self.barred:
                    self._choose(inner)
            self._lengths[atom] = sum(self._lengths[inner] for inner in inside)
            self._widths[atom] = _width_of(atom, self._widths)
        elif atom not in self.barred:
            self._choose(atom)


def _width_of(atom: Atom, widths: Mapping[Atom, int]) -> int:
    """About how many characters it takes, given those of the atoms inside it."""
    if isinstance(atom, Symbol | Real) or not atom.parts:
        return len(repr(atom))
    return _width(atom.parts, widths) + 3 * isinstance(atom, Call)


def _width(terms: Iterable[Expr], widths: Mapping[Atom, int]) -> int:
    width = 0
    for term in terms:
        coefficient = term.coefficient
        bits = 0 if abs(coefficient) == 1 else coefficient.numerator.bit_length() + coefficient.denominator.bit_length()
        width += 2 + (bits and bits // 3 + 2) + 4 * any(exponent < 0 for _, exponent in term.factors)
        width += sum(widths[atom] + 1 + (abs(e) != 1) * 2 + (e.denominator > 1) * 4 for atom, e in term.factors)
    return width


class Grouping(Substitution):
    """Puts the terms of each sum that is too wide for a line into groups, which can then have names.

    This is for printing alone: a group is held together by the mark of a positive value, whatever its sign.
    """

    def __init__(self) -> None:
        super().__init__()
        self.groups: set[Atom] = set()
        self._widths: dict[Atom, int] = {}  # with a name for every part that can have one

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        if not isinstance(atom, Sum) or self._width(parts) <= WIDEST_FORMULA:
            return super().rewrite(atom, parts)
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
        terms.append(whole := as_one_factor(total(group)))
        self.groups.add(atom := whole.factors[0][0])
        self._widths[atom] = WIDTH_OF_A_NAME
        return max(self._width(group) - self._width([whole]), 1)

    def _width(self, terms: Collection[Expr]) -> int:
        for atom in walk(terms, self._widths):
            width = _width_of(atom, self._widths)
            self._widths[atom] = min(width, WIDEST_UNNAMEABLE) if isinstance(atom, Sum | Positive) else width
        return _width(terms, self._widths)
