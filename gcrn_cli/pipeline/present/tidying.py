"""Making formulas fit to read: factored where they are small, with names for their parts where they are large."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from gcrn_cli.algebra.expression import (
    Atom,
    Call,
    Expr,
    Positive,
    Power,
    Symbol,
    assume_positive,
    named,
    number,
    total,
)
from gcrn_cli.algebra.polynomial import Polynomial, Ring, collected, ring_for, sign_of
from gcrn_cli.algebra.simplify import Tidying, compact
from gcrn_cli.algebra.traversal import Dependence, Substitution, shared_size, unmarked, walk
from gcrn_cli.budget import Budget, Terms, Work
from gcrn_cli.errors import NoValueError, OverBudgetError
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import FreshNames
from gcrn_cli.pipeline.present.parts import parts_to_name
from gcrn_cli.solver.inequalities import settle, simplify_domain
from gcrn_cli.solver.system import ImpossibleError, System

LARGEST_CLEARED = 40  # symbols
LARGEST_TIDIED = 2500  # factors
COST_OF_AN_EXPANSION = 1000
COST_OF_A_TERM = 20
LONGEST_MIXED_COEFFICIENT = 8  # terms
LONGEST_EXPANDED = 28  # terms of an equation in several unknowns
LONGEST_UNEXPANDED = 16  # of an equation that is too large to expand


def tidied(formulas: Formulas, budget: Budget, real: Collection[str] = ()) -> Formulas:
    """The formulas factored and nested, as far as the budgets go. The `real` species may have either sign."""
    try:
        return _tidied(formulas, budget, real)
    except (NoValueError, ImpossibleError):  # The conditions contradict each other, and are right as they stand.
        return formulas


def _tidied(formulas: Formulas, budget: Budget, real: Collection[str]) -> Formulas:
    unknowns = list(map(named, formulas.parameters))
    tidy = Tidying(unknowns, budget=budget.part(Work.TIDYING))
    if shared_size([*formulas.species.values(), *formulas.constants.values()]) > LARGEST_TIDIED:
        if not formulas.equations:
            return formulas
        tidy = Tidying(unknowns, budget=Budget(0))
    formulas = replace(formulas, inequalities=_fewest(formulas.inequalities, budget))
    positive = [*formulas.inequalities, *(v for name, v in formulas.species.items() if v and name not in real)]
    orient = _Orientation(list(map(tidy, positive)))

    def rewrite(expr: Expr) -> Expr:
        plain = orient(tidy(expr))
        if plain.size > LARGEST_CLEARED or (opened := unmarked(expr)) == expr:
            return plain
        opened = orient(tidy(opened))  # Terms may cancel across a mark, as they do in a + (b - a).
        return opened if opened.size < plain.size and opened.sign == plain.sign else plain

    equations = _equations(formulas, rewrite, budget.part(Work.TIDYING_EQUATIONS))
    return replace(replace(formulas, equations=()).rewritten(rewrite), equations=tuple(equations))


def _fewest(inequalities: tuple[Expr, ...], budget: Budget) -> tuple[Expr, ...]:
    """With its denominator cleared, one inequality may imply another: S0 > D K/(m - D) and m > D are just one."""
    if len(inequalities) < 2 or sum(inequality.size for inequality in inequalities) > LARGEST_CLEARED:
        return inequalities
    cleared = tuple(map(unmarked, inequalities))
    if cleared == inequalities:
        return inequalities
    fewer = simplify_domain(System({}, inequalities=cleared), budget).inequalities
    return fewer if len(fewer) < len(inequalities) else inequalities


def _equations(formulas: Formulas, rewrite: Callable[[Expr], Expr], budget: Budget) -> Iterator[Expr]:
    """A polynomial equation is collected by powers. Any other keeps its terms, with the species in them as they are."""
    unknowns = list(map(named, formulas.unknowns))
    varies = Dependence(unknowns)
    for equation in formulas.equations:
        if any(isinstance(atom, Call | Positive | Power) and varies(atom) for atom in walk([equation])):
            yield total(map(rewrite, equation.terms)) or equation
            continue
        budget.spend(shared_size([equation]) + COST_OF_AN_EXPANSION)
        expanded = None if budget.exhausted else _expanded(equation, unknowns)
        if expanded and (cost := COST_OF_A_TERM * len(expanded[1])) <= budget.left:
            budget.spend(cost)
            yield _by_powers(*expanded, varies)
        else:
            yield equation


class _Orientation(Substitution):
    """Turns each difference the positive way round, where its sign follows from some values being positive."""

    def __init__(self, positive: Sequence[Expr]) -> None:
        super().__init__()
        self._signs: dict[Atom, int] = {}
        settle(positive, self._signs)

    def rewrite(self, atom: Atom, parts: list[Expr]) -> Expr | None:
        plain = super().rewrite(atom, parts)
        if atom not in self._signs:
            return plain
        sign = number(self._signs[atom])
        return sign * assume_positive(sign * (atom.expr if plain is None else plain))


def _expanded(equation: Expr, unknowns: Sequence[Symbol]) -> tuple[Ring, Polynomial] | None:
    """The equation as a polynomial, unless that is far longer than it is.

    Failing that, one of many terms is expanded with the sums inside those terms left closed.
    """
    varies, outermost = Dependence(unknowns), dict(equation.factors)
    rings: list[Callable[[], Ring]] = [lambda: ring_for([equation], unknowns)]
    if len(equation.terms) > LONGEST_UNEXPANDED:
        rings.append(lambda: Ring([equation], Terms.TO_SOLVE, outermost.__contains__))
    for make in rings:
        try:
            polynomial, _ = (ring := make()).quotient(equation)
        except OverBudgetError:
            continue
        if sum(map(varies, ring.atoms)) <= 1 or len(polynomial) <= max(shared_size([equation]), LONGEST_EXPANDED):
            return ring, polynomial
    return None


def _by_powers(ring: Ring, polynomial: Polynomial, varies: Dependence) -> Expr:
    positions = [position for position, atom in enumerate(ring.atoms) if varies(atom)]
    shared = polynomial.term_content()
    for position, atom in enumerate(ring.atoms):  # A logarithm or a real variable may be the factor that is zero.
        shared = shared if atom.positive else shared / ring.context.gen(position) ** shared.degrees()[position]
    parts = collected(polynomial / shared, positions)
    if list(parts) == [(0,) * len(positions)]:
        return _coefficient(ring, next(iter(parts.values())), longest=0)
    return total(_coefficient(ring, part) * ring.monomial(positions, powers) for powers, part in parts.items())


def _coefficient(ring: Ring, polynomial: Polynomial, longest: int = LONGEST_MIXED_COEFFICIENT) -> Expr:
    """A long coefficient of no evident sign is written as a difference, so that its subtraction stays in sight."""
    if sign_of(polynomial) or len(polynomial) <= longest:
        return compact(ring, polynomial)
    added = ring.context.from_dict({exponents: c for exponents, c in polynomial.terms() if c > 0})
    return compact(ring, added) - compact(ring, added - polynomial)


def with_definitions(formulas: Formulas, fresh: FreshNames, stem: str = "K", groups: Collection[Atom] = ()) -> Formulas:
    """A condition is written out, unless it is a part of something else. So is a difference among an equation's
    factors, where there is room. The `groups` are named in any case, and the parts of the equations come first."""
    terms = [term for equation in formulas.equations for term in equation.terms]
    differences = {atom for term in terms for atom, _ in term.factors if not atom.positive}
    exprs = [*formulas.equations, *replace(formulas, equations=()).exprs]
    conditions = [c.factors[0][0] for c in (*formulas.equations, *formulas.inequalities) if len(c.terms) > 1]
    chosen = parts_to_name(exprs, always=groups, only_for_width=differences, only_if_repeated=conditions)
    return replace(formulas, definitions=tuple((fresh.numbered(stem), atom.expr) for atom in chosen))


def name_parts(exprs: Sequence[Expr], fresh: FreshNames, unnamed: Iterable[Atom] = ()) -> tuple[tuple[str, Expr], ...]:
    """Names for the sums that are long, or are repeated and not short. Inner sums come first."""
    return tuple((fresh.numbered("K"), atom.expr) for atom in parts_to_name(exprs, never=set(unnamed)))
