"""Walking and rewriting formulas. Nothing here recurses, since formulas can be thousands of sums deep."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence

from gcrn_cli.algebra.expression import Atom, Call, Expr, Positive, Symbol, named, product, rebuilt
from gcrn_cli.algebra.rational import Number


def walk(
    exprs: Iterable[Expr], known: Container[Atom] = (), enter: Callable[[Atom], bool] | None = None
) -> Iterator[Atom]:
    """Each atom once, after the atoms inside it. `known` atoms are skipped, and `enter` says which to look into."""
    seen: set[Atom] = set()
    stack = [(atom, False) for expr in exprs for atom, _ in expr.factors][::-1]
    while stack:
        atom, finished = stack.pop()
        if finished:
            yield atom
        elif atom not in seen and atom not in known:
            seen.add(atom)
            if atom.parts and (enter is None or enter(atom)):
                stack.append((atom, True))
                stack += [(inner, False) for part in atom.parts for inner, _ in part.factors if inner not in seen]
            else:
                yield atom


def powers_in(exprs: Sequence[Expr], enter: Callable[[Atom], bool] | None = None) -> Iterator[tuple[Atom, Number]]:
    """Each factor with its exponent, at any depth."""
    terms = (*exprs, *(part for atom in walk(exprs, enter=enter) for part in atom.parts))
    return (factor for term in terms for factor in term.factors)


def symbols_in(exprs: Iterable[Expr]) -> list[Symbol]:
    return [atom for atom in walk(exprs) if isinstance(atom, Symbol)]


def shared_size(exprs: Iterable[Expr]) -> int:
    """The number of factors written if every sum is written once and then called by a name."""
    roots = list(exprs)
    return sum(len(e.factors) for e in roots) + sum(len(p.factors) for atom in walk(roots) for p in atom.parts)


def enclosed_in(exprs: Iterable[Expr]) -> set[Symbol]:
    """The symbols that occur inside the sums of some formulas, and so not just as factors."""
    return set(symbols_in(part for expr in exprs for atom, _ in expr.factors for part in atom.parts))


def required_positive(exprs: Iterable[Expr]) -> list[Expr]:
    """The parts that are marked as positive or stand in a logarithm, and are not evidently so, inner ones first."""
    marked = (a for a in walk(exprs) if isinstance(a, Positive) or (isinstance(a, Call) and a.function == "log"))
    return [atom.parts[0] for atom in marked if atom.parts[0].sign != 1]


def doubtful_denominators(exprs: Sequence[Expr]) -> list[Atom]:
    """The atoms that are divided by, at any depth, and that could be zero."""
    return list({atom: None for atom, exponent in powers_in(exprs) if exponent < 0 and not atom.positive})


class Dependence:
    """Tells whether an atom contains any of some symbols."""

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self._known: dict[Atom, bool] = dict.fromkeys(symbols, True)

    def __call__(self, atom: Atom) -> bool:
        known = self._known
        if atom not in known:
            for inner in walk([atom.expr], known):
                known[inner] = any(known[a] for part in inner.parts for a, _ in part.factors)
        return known[atom]

    def within(self, expr: Expr) -> bool:
        return any(self(atom) for atom, _ in expr.factors)


class Substitution:
    """Replaces atoms by formulas. Shared parts are rewritten once, however many formulas contain them."""

    def __init__(self, values: Mapping[Symbol, Expr] | Mapping[Atom, Expr] | None = None) -> None:
        self._images: dict[Atom, Expr | None] = dict(values.items()) if values else {}

    def __len__(self) -> int:
        """How many atoms it has met."""
        return len(self._images)

    def define(self, atom: Atom, value: Expr) -> None:
        """Add a replacement for an atom that has not been met yet."""
        self._images[atom] = value

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        """What an atom becomes, given what its parts became. None leaves it alone."""
        return None if tuple(parts) == atom.parts else rebuilt(atom, parts)

    def __call__(self, expr: Expr) -> Expr:
        for atom in walk([expr], self._images):
            self._images[atom] = self.rewrite(atom, [self._apply(part) for part in atom.parts])
        return self._apply(expr)

    def _apply(self, expr: Expr) -> Expr:
        images = self._images
        changed = [(image, e) for atom, e in expr.factors if (image := images.get(atom)) is not None]
        if not changed:
            return expr
        kept = Expr(expr.coefficient, tuple(factor for factor in expr.factors if images.get(factor[0]) is None))
        return product([(kept, 1), *changed])


def by_name(values: Mapping[str, Expr]) -> Substitution:
    return Substitution({named(name): value for name, value in values.items()})


class _Unmarking(Substitution):
    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        return parts[0] if isinstance(atom, Positive) else super().rewrite(atom, parts)


def unmarked(expr: Expr) -> Expr:
    """The formula without its marks that a part is positive, except those that a root or a power needs."""
    return _Unmarking()(expr)
