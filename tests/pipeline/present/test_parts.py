"""Long formulas are split into named parts of a line each, and keep their values."""

from random import Random

import oracle
import pytest

from gcrn_cli.algebra.expression import ONE, assume_positive, call, product, symbol, total
from gcrn_cli.algebra.notation import Notation, written
from gcrn_cli.ir.equilibria import Formulas
from gcrn_cli.ir.names import FreshNames
from gcrn_cli.pipeline.present.parts import Grouping
from gcrn_cli.pipeline.present.tidying import with_definitions

NAMES = [f"a_long_name_{i}" for i in range(60)]
SYMBOLS = list(map(symbol, NAMES))


def lines_of(formula):
    grouped = Formulas({}, {"X": formula}).rewritten(grouping := Grouping())
    named = with_definitions(grouped, FreshNames(NAMES), groups=grouping.groups)
    notation = Notation(definitions=named.definitions)
    parts = [(name, notation.spelled_out(value)) for name, value in named.definitions]
    return [*parts, ("X", notation.write(named.species["X"]))]


@pytest.mark.parametrize(
    "formula",
    [
        total(SYMBOLS),
        total(a * b for a, b in zip(SYMBOLS[:20], SYMBOLS[20:], strict=False)) - total(SYMBOLS[40:]),
        product((name, (-1) ** i) for i, name in enumerate(SYMBOLS)),
        call("exp", total(SYMBOLS[:6])) * call("exp", ONE / total(SYMBOLS[6:12])) + SYMBOLS[0],
    ],
    ids=["sum", "difference", "product", "functions"],
)
def test_each_line_is_short(formula):
    values = oracle.sample(NAMES, Random(0))
    expected = oracle.evaluate(written(formula), values)
    for name, text in lines_of(formula):
        assert len(text) <= 140
        values[name] = oracle.evaluate(text, values)
    assert oracle.close(values["X"], expected)


def test_differences_within_differences_do_not_double_the_text():
    value = SYMBOLS[0]
    for name in SYMBOLS[1:40]:
        difference = name - value
        value = name / assume_positive(difference) + difference * SYMBOLS[0]
    assert sum(len(text) for _, text in lines_of(value)) < 10_000
