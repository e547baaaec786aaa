"""Lines that can be read, and that may not mean what their writer thinks. Each doubt becomes a warning."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TypeAlias

from gcrn_cli.advice import option
from gcrn_cli.algebra.expression import Expr, Power, Real, Symbol
from gcrn_cli.read.formulas import Formula, Function, Identifier, Literal, Operation, names_in, nodes_of
from gcrn_cli.read.rxn.lines import TIME_NAMES, Statements
from gcrn_cli.read.scope import Scope
from gcrn_cli.read.source import LineError, Located
from gcrn_cli.read.syntax import ChainLine

Doubt: TypeAlias = tuple[int, LineError]

ZEROS = ("null", "nil", "none", "nothing", "emptyset")
SUPERSCRIPT = re.compile(r"(.+?)([⁰¹²³⁴-⁹]+)")
TOUCHING = re.compile(r"[^\W\d]\w*\(\w+\)")


def doubts(statements: Statements, scope: Scope) -> list[Doubt]:
    chains, code = statements.chains, statements.code
    species = [(line, term.species) for line, chain in chains.items() for term in chain.terms]
    variables = [(ode.line, Located(*ode.name[:3])) for ode in statements.odes]
    constants = [
        (line, Located(name.value, name.start, name.end))
        for line, formula in statements.rate_formulas
        for name in names_in(formula)
        if name.value not in statements.species and len(name.value) > 1  # k beside K is usual
    ]
    found = [
        *_alike([*species, *variables], "species"),
        *_alike(constants, "constants", scope.values),
        *_zeros(species),
        *_leading_digits(species, code),
        *_bracketed_names(chains, code),
        *_doubled_reactants(chains, code, scope),
        *_constant_laws(chains, scope),
        *_familiar_names(statements, scope),
        *_values_of_species(statements),
        *_superscripts(statements, scope),
        *_products_without_stars(statements, scope),
    ]
    one_for_each_place = {(line, doubt.start, doubt.end): (line, doubt) for line, doubt in found}
    return sorted(one_for_each_place.values(), key=lambda doubt: doubt[0])


def _doubled_reactants(chains: Mapping[int, ChainLine], code: Mapping[int, str], scope: Scope) -> Iterator[Doubt]:
    """In S -> P @ V*S/(K + S) the rate has S twice."""
    for line, chain in chains.items():
        for (left, _, _), rate in zip(chain.steps, chain.rates or (), strict=False):
            if left.kinetic is not None or (isinstance(rate, Identifier) and rate.value in scope.values):
                continue
            factors = _factors(scope.value(rate))
            doubled = [term.species.value for term in left.terms or () if term.species.value in factors]
            if doubled:
                problem = f"this rate is multiplied by the reactants, so it has {doubled[0]} twice"
                fix = "if this is the whole rate, put it after ; and not @"
                if len(chain.steps) == 1:
                    before = code[line][: rate.start].rpartition("@")[0]
                    fix = f"if this is the whole rate, write {before.strip()}; {code[line][rate.start :].strip()}"
                yield line, LineError(problem, rate.start, rate.end, fix)


def _factors(rate: Expr) -> set[str]:
    """The names that multiply the rate, with any positive exponent."""
    atoms = [atom for atom, exponent in rate.factors if exponent > 0]
    bases = [atom.parts[0].atom if isinstance(atom, Power | Real) else atom for atom in atoms]
    return {base.name for base in bases if isinstance(base, Symbol)}


def _constant_laws(chains: Mapping[int, ChainLine], scope: Scope) -> Iterator[Doubt]:
    """A -> B; k goes on at the rate k when there is no A."""
    for line, chain in chains.items():
        law, reactants = chain.law, chain.steps[0][0].terms
        is_constant = (
            isinstance(law, Identifier) and law.value not in scope.species and law.value not in scope.definitions
        )
        if law and reactants and (is_constant or isinstance(law, Literal)):
            problem = f"this rate does not depend on {reactants[0].species.value}, and goes on when there is none"
            fix = "after ; comes the whole rate, so mass action is not implied"
            yield line, LineError(problem, law.start, law.end, fix)


def _familiar_names(statements: Statements, scope: Scope) -> Iterator[Doubt]:
    """The e of e^x, and the t of exp(-k*t) after @, are constants like any other."""

    for line, formula in statements.rate_formulas:
        for function in (node for node in nodes_of(formula) if isinstance(node, Function) and node.parts):
            for name in _unbound_names(function, scope):
                if name.value == "e" and function.name == "pow" and name is function.parts[0]:
                    yield line, LineError("e is taken as a constant", name.start, name.end, "for e^x write exp(x)")
                if name.value in TIME_NAMES and name.value not in statements.time:
                    fix = "if it is time, hold it at a value T with " + option("at-time", "T")
                    yield line, LineError(f"{name.value} is taken as a constant", name.start, name.end, fix)


def _unbound_names(formula: Formula, scope: Scope) -> list[Identifier]:
    """The constants that nothing but their use declares."""
    known = (scope.values, scope.definitions, scope.species)
    return [name for name in names_in(formula) if not name.quoted and not any(name.value in names for names in known)]


def _superscripts(statements: Statements, scope: Scope) -> Iterator[Doubt]:
    """A² is a name, as A₂ is."""
    for line, formula in statements.rate_formulas:
        for name, start, end, _ in _unbound_names(formula, scope):
            if found := SUPERSCRIPT.fullmatch(name):
                fix = f"for a power write {found[1]}^{unicodedata.normalize('NFKC', found[2])}"
                yield line, LineError(f"{name} is taken as the name of a constant", start, end, fix)


def _products_without_stars(statements: Statements, scope: Scope) -> Iterator[Doubt]:
    """The loss bSI/N of S has no S in it, so bSI is probably a product."""
    losses = [
        (line, term.species.value, chain.law)
        for line, chain in statements.chains.items()
        if chain.law
        for term in chain.steps[0][0].terms or ()
    ]
    losses += [(line, name.value, loss) for name, formula, line in statements.odes for loss in _subtracted(formula)]
    for line, lost, formula in losses:
        names = {name.value for name in names_in(formula)}
        for name, start, end, _ in _unbound_names(formula, scope) if lost not in names else ():
            factors = _split_at_species(name, scope.species)
            if lost in factors[1:]:
                fix = f"for a product write {'*'.join(factors)}"
                yield line, LineError(f"{name} is taken as the name of one constant", start, end, fix)


def _subtracted(formula: Formula) -> Iterator[Formula]:
    """The terms that have a minus before them."""
    if not isinstance(formula, Operation):
        return
    if formula.is_sum:
        for part, sign in zip(formula.parts, formula.signs, strict=True):
            yield from [part] if sign < 0 else _subtracted(part)
    elif isinstance(first := formula.parts[0], Operation) and first.signs == (-1,):
        yield formula


def _split_at_species(name: str, species: Collection[str]) -> list[str]:
    """The start of a name, and then the species in which it ends."""
    factors: list[str] = []
    while cut := next((i for i in range(1, len(name)) if name[i:] in species and name[i - 1] != "_"), 0):
        name, factors = name[:cut], [name[cut:], *factors]
    return [name, *factors]


def _values_of_species(statements: Statements) -> Iterator[Doubt]:
    """N = S + I is worked out once, where N := S + I follows the species."""
    in_rates = {name.value for _, formula in statements.rate_formulas for name in names_in(formula)}
    for name, formula, line in statements.assignments:
        species = [used.value for used in names_in(formula) if used.value in statements.species]
        if species and name.value in in_rates and name.value not in statements.species:
            problem = f"{name.value} is a constant, worked out from the initial value of {species[0]}"
            yield line, LineError(problem, name.start, name.end, f"if it changes with {species[0]}, write := for =")


def _alike(mentions: Iterable[tuple[int, Located[str]]], kind: str, valued: Collection[str] = ()) -> Iterator[Doubt]:
    spellings: dict[str, list[str]] = {}
    for line, (name, start, end) in mentions:
        alike = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold(), [])
        if name not in alike:
            alike.append(name)
            if len(alike) > 1 and not (name in valued and alike[0] in valued):
                how = "in letter case" if name.casefold() == alike[0].casefold() else "in how a character is typed"
                problem = f"{name} and {alike[0]} differ only {how}, and are taken as different {kind}"
                yield line, LineError(problem, start, end, "if they are one, spell them alike")


def _zeros(mentions: list[tuple[int, Located[str]]]) -> Iterator[Doubt]:
    first = {found.value: (line, found) for line, found in reversed(mentions) if found.value.lower() in ZEROS}
    for line, (name, start, end) in first.values():
        yield line, LineError(f"{name} is taken as a species", start, end, "for the zero complex write 0")


def _leading_digits(mentions: list[tuple[int, Located[str]]], code: Mapping[int, str]) -> Iterator[Doubt]:
    """In 3PG <-> 2PG the digits are probably part of the names."""
    digits: dict[str, set[str]] = {}
    for line, (name, start, _) in mentions:
        digits.setdefault(name, set()).add(code[line][start - 1 : start] if start else "")
    for line, (name, start, end) in mentions:
        if len(name) > 1 and len(before := digits.pop(name, set())) > 1 and all(map(str.isdigit, before)):
            typed = code[line][start - 1 : end]
            fix = f'if it is a name, write "{typed}"'
            yield line, LineError(f"{typed} is taken as a multiple of the species {name}", start - 1, end, fix)


def _bracketed_names(chains: Mapping[int, ChainLine], code: Mapping[int, str]) -> Iterator[Doubt]:
    seen = set()
    for line, chain in chains.items():
        end = chain.formulas[0].start if chain.formulas else len(code[line])
        starts = {term.species.start for side in chain.sides for term in side.kinetic or ()}
        for found in TOUCHING.finditer(code[line], 0, end) if starts else ():
            if found[0] not in seen and code[line].index("(", found.start()) + 1 in starts:
                seen.add(found[0])
                problem = f"the brackets in {found[0]} are taken to hold a kinetic complex"
                fix = f'if it is one name, write "{found[0]}"; if not, add a space'
                yield line, LineError(problem, *found.span(), fix)
