"""Reading formulas that someone else supplies: typed from a paper, or saved as JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from gcrn_cli.algebra.expression import Expr, Symbol, named, symbol
from gcrn_cli.algebra.traversal import Substitution, symbols_in
from gcrn_cli.errors import Diagnostic, InputError, Span, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import symbols_of
from gcrn_cli.ir.network import Network
from gcrn_cli.read.decoding import split_lines
from gcrn_cli.read.syntax import QUOTED, LineError, parse_expression, split_comment

RELATION = re.compile(rf"{QUOTED}|(==?|[<>])")
SCHEMA = 1
NO_MEANING = Expr(0)


def parse_claims(text: str, name: str, network: Network) -> Formulas:
    """Lines of `name = formula`, with conditions `a > b` and `a == b`. Any other name is a free parameter.

    A parameter's meaning is known only where some species equals it. Otherwise it is given as zero.
    """
    definitions: dict[Symbol, Expr] = {}
    conditions: dict[str, list[Expr]] = {"==": [], ">": []}
    errors = []
    aliases = Substitution({named(alias): symbol(own) for own, alias in symbols_of(network).items() if alias != own})
    for number, line in enumerate(split_lines(text), 1):
        try:
            for left, sign, right, place in _relation(split_comment(line)[0]):
                left, right = aliases(left), aliases(right)
                if sign != "=" or not isinstance(left.atom, Symbol):
                    conditions[">" if sign in "<>" else "=="].append(right - left if sign == "<" else left - right)
                elif left.atom.name in network.constants:
                    conditions["=="].append(left - right)
                elif definitions.setdefault(left.atom, right) != right:
                    raise LineError(f"{left.atom.name} has another formula already", 0, place, "keep one")
        except LineError as error:
            errors.append(
                Diagnostic(error.message, name, Span(number, error.start + 1, error.end + 1), line, error.help)
            )
    if errors:
        raise InputError(*errors)
    if not any(unknown.name in network.species for unknown in definitions):
        raise bad_input(
            "no species of the model has a formula here", f"write lines such as {network.species[0]} = k1/k2", name
        )
    resolve = _resolver({unknown: value for unknown, value in definitions.items() if value != unknown.expr}, name)
    try:
        species = {own: resolve(symbol(own)) for own in network.species}
        equations, inequalities = (tuple(filter(None, map(resolve, listed))) for listed in conditions.values())
    except ArithmeticError:
        raise bad_input("a formula divides by zero, or takes the root of a negative number", file=name) from None
    free = [s for s in symbols_in([*species.values(), *equations, *inequalities]) if s.name not in network.constants]
    meanings = {value: symbol(own) for own, value in species.items()}
    return Formulas({s.name: meanings.get(s.expr, NO_MEANING) for s in free}, species, equations, inequalities)


def _relation(code: str) -> Iterator[tuple[Expr, str, Expr, int]]:
    if not code.strip():
        return
    sign = next((found for found in RELATION.finditer(code) if found[1]), None)
    if sign is None:
        raise LineError("expected a formula or a condition", 0, len(code.rstrip()), "write X = k1/k2, or k1 > k2")
    try:
        yield (
            parse_expression(code[: sign.start()]),
            sign[1],
            parse_expression(" " * sign.end() + code[sign.end() :]),
            sign.start(),
        )
    except LineError as error:
        raise LineError(
            error.message, error.start, error.end, error.help or "a product needs its *, as in k1*k2"
        ) from None


def _resolver(definitions: Mapping[Symbol, Expr], name: str) -> Substitution:
    uses = {unknown: [s for s in symbols_in([value]) if s in definitions] for unknown, value in definitions.items()}
    resolve = Substitution()
    try:
        for unknown in TopologicalSorter(uses).static_order():
            resolve.define(unknown, resolve(definitions[unknown]))
    except CycleError as error:
        raise bad_input(f"{error.args[1][0]} is defined in terms of itself", file=name) from None
    except ArithmeticError:
        raise bad_input("a formula divides by zero, or takes the root of a negative number", file=name) from None
    return resolve


def parse_result(text: str, name: str) -> dict[str, Any]:
    """A saved result of `analyze` or `parametrize`, with its shape checked."""
    try:
        saved = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            Diagnostic(f"this is not valid JSON: {error.msg}", name, Span(error.lineno, error.colno))
        ) from None
    except (RecursionError, ValueError):
        raise bad_input("this JSON is nested too deeply, or has a number that is too long", file=name) from None
    fix = "save one with: gcrn analyze MODEL --format json"
    if not isinstance(saved, dict) or not all(isinstance(saved.get(key), dict) for key in ("network", "equilibria")):
        raise bad_input("this is not a saved result: it lacks `network` or `equilibria`", fix, name)
    if saved.get("schema") != SCHEMA:
        raise bad_input(f"this result has schema {saved.get('schema')}, and this gcrn reads schema {SCHEMA}", fix, name)
    return saved


def saved_formulas(saved: Mapping[str, Any], name: str) -> Formulas:
    """The formulas of a saved result, in the model's own names."""
    try:
        described, answer = saved["network"], saved["equilibria"]
        aliases = {**described["symbols"], **described.get("constants", {})}
        own = {alias: real for real, alias in aliases.items()}
        resolve = Substitution({named(alias): symbol(real) for alias, real in own.items() if alias != real})
        meanings = {own.get(p, p): resolve(parse_expression(text)) for p, text in answer["parameters"].items()}
        for defined, text in answer["definitions"]:
            resolve.define(named(defined), resolve(parse_expression(text)))
        equations, inequalities = (
            tuple(resolve(parse_expression(t)) for t in answer[key]) for key in ("equations", "inequalities")
        )
        species = {species: resolve(parse_expression(text)) for species, text in answer["species"].items()}
    except LineError as error:
        raise bad_input(f"a formula in this result cannot be read: {error.message}", file=name) from None
    except KeyError as error:
        raise bad_input(f"this result lacks the field {error}", file=name) from None
    except (TypeError, AttributeError, ValueError, ArithmeticError):
        raise bad_input("a field of this result has the wrong form", "see the page on JSON in the docs", name) from None
    return Formulas(meanings, species, equations, inequalities)
