"""A result that was saved as JSON, as a claim about a model."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from gcrn_cli.algebra.expression import Expr, Real, real
from gcrn_cli.errors import Diagnostic, InputError, NoValueError, Span, bad_input
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.network import Network
from gcrn_cli.questions.verify.claims import Claim, signed_names, totals_among
from gcrn_cli.read.formulas import Evaluator
from gcrn_cli.read.source import LineError
from gcrn_cli.read.syntax import parse_formula

SCHEMA = 1
WITH_FORMULAS = ("explicit", "conditional")


def parse_result(text: str, name: str) -> dict[str, Any]:
    """A saved result of `analyze`, `parametrize` or `boundary`, with its shape checked."""
    try:
        saved = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            Diagnostic(f"this is not valid JSON: {error.msg}", name, Span(error.lineno, error.colno))
        ) from None
    except (RecursionError, ValueError):
        raise bad_input("this JSON is nested too deeply, or has a number that is too long", file=name) from None
    fix = "save one with: gcrn analyze MODEL --format json"
    parts = saved if isinstance(saved, dict) else {}
    has_answer = isinstance(parts.get("equilibria"), dict) if "equilibria" in parts else "faces" in parts
    if not isinstance(parts.get("network"), dict) or not has_answer:
        raise bad_input("this is not a saved result: it lacks `network` or `equilibria`", fix, name)
    if parts.get("schema") != SCHEMA:
        raise bad_input(f"this result has schema {parts.get('schema')}, and this gcrn reads schema {SCHEMA}", fix, name)
    return parts


@contextmanager
def reading_fields(name: str) -> Iterator[None]:
    """Whatever is wrong with the fields of a saved result becomes an `InputError`."""
    try:
        yield
    except LineError as error:
        raise bad_input(f"a formula in this result cannot be read: {error.message}", file=name) from None
    except KeyError as error:
        raise bad_input(f"this result lacks the field {error}", file=name) from None
    except (TypeError, AttributeError, ValueError, NoValueError):
        raise bad_input("a field of this result has the wrong form", "see the page on JSON in the docs", name) from None


def face_claims(saved: Mapping[str, Any], name: str, network: Network) -> list[Claim]:
    with reading_fields(name):
        faces = [face for face in saved["faces"] if face["equilibria"]["status"] in WITH_FORMULAS]
        return [_claim(saved["network"], face["equilibria"], face.get("invasion"), network) for face in faces]


def saved_claim(saved: Mapping[str, Any], name: str, network: Network) -> Claim:
    with reading_fields(name):
        return _claim(saved["network"], saved["equilibria"], None, network)


def _claim(
    described: Mapping[str, Any], answer: Mapping[str, Any], invasion: Sequence[str] | None, network: Network
) -> Claim:
    """The formulas in the model's own names."""
    own = {alias: name for name, alias in {**described["symbols"], **described.get("constants", {})}.items()}
    signed = signed_names(network)
    values: dict[str, Expr] = {}

    def read(text: str) -> Expr:
        evaluator = Evaluator(lambda name: values[name] if name in values else signed(own.get(name, name)))
        return evaluator.value(parse_formula(text))

    meanings = {own.get(parameter, parameter): read(text) for parameter, text in answer["parameters"].items()}
    values.update((name, real(name)) for name, meaning in meanings.items() if isinstance(meaning.atom, Real))
    for name, text in answer["definitions"]:
        values[name] = read(text)
    formulas = Formulas(
        meanings,
        {name: read(text) for name, text in answer["species"].items()},
        tuple(map(read, answer["equations"])),
        tuple(map(read, answer["inequalities"])),
        constants={own.get(name, name): read(text) for name, text in answer.get("constants", {}).items()},
    )
    numbers = None if invasion is None else tuple(map(read, invasion))
    complete, has_fluxes = bool(answer.get("complete")), bool(answer.get("fluxes"))
    return Claim(formulas, totals_among(meanings, network), numbers, True, complete, has_fluxes)
