"""Names, values and inequalities as they stand in a report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gcrn_cli.algebra.expression import ZERO, Expr
from gcrn_cli.algebra.notation import Notation
from gcrn_cli.render import document as doc
from gcrn_cli.render.document import Inline, Name, Phrase, Relation, Sign, listed

MOST_NAMED = 12


def names_listed(names: Iterable[str], last: str = ", ") -> list[Inline]:
    return listed([[Name(name)] for name in names], last, most=MOST_NAMED)


def stated(name: str, value: Expr) -> Phrase:
    return [Name(name), " ", Sign.EQUAL, " ", value]


def inequality(positive: Expr, definitions: Sequence[tuple[str, Expr]] = ()) -> Relation:
    """P > Q, for P - Q, unless that has a name."""
    notation = Notation(definitions=definitions)
    terms = notation.shown_terms(positive)
    added = [term for term in terms if not notation.is_subtracted(term)]
    subtracted = [-term for term in terms[len(added) :]]
    if len(terms) == 1 or not added:
        return Relation([positive], Sign.GREATER, [ZERO])
    return Relation([doc.Terms(added)], Sign.GREATER, [doc.Terms(subtracted)])
