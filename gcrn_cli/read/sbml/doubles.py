"""SBML's numbers, which are doubles, and those of them that libSBML would misread."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from gcrn_cli.algebra.rational import Number, exact
from gcrn_cli.read.infinity import BEYOND_DOUBLES
from gcrn_cli.read.input_limits import LONGEST_QUOTE
from gcrn_cli.read.sbml.refusal import UnsupportedError

INTEGER = r"[-+]?[0-9]+"
DECIMAL = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
REAL = rf"{DECIMAL}(?:[eE]{INTEGER})?"
# For each type of <cn>, what stands in it before and after <sep/>.
PARTS = {
    "real": (REAL,),
    "integer": (rf"{INTEGER}(?:\.0*)?",),
    "e-notation": (REAL, INTEGER),
    "rational": (INTEGER,) * 2,
}
LONGEST_INTEGER = 9  # digits that are sure to fit libSBML's integers
LONGEST_EXPONENT = 2  # digits that are sure to fit a double


def from_double(value: float) -> Number:
    """The decimal that was written, rather than the binary fraction that stands for it.

    >>> from_double(0.1)
    Fraction(1, 10)
    """
    if math.isnan(value):
        raise UnsupportedError("has the value NaN")
    if math.isinf(value):
        return BEYOND_DOUBLES if value > 0 else -BEYOND_DOUBLES
    return exact(Fraction(repr(value)))


def number_markup(attributes: Mapping[str, str], parts: Sequence[str], prefix: str = "") -> str:
    """A <cn> element in a form that libSBML reads as it is meant. Raises `ValueError` if it holds no number.

    Left to itself, libSBML reads 1,5 as 1 and 1e-400 as 0, ignores `base`, and refuses integers past 32 bits.

    >>> number_markup({}, ["1e-400"])
    '<cn type="e-notation">1<sep/>-400</cn>'
    """
    kind = attributes.get("type", "real").strip()
    patterns = PARTS.get(kind, ())
    if len(patterns) != len(parts) or not all(map(re.fullmatch, patterns, parts)):
        raise ValueError(f"`{' '.join(parts)[:LONGEST_QUOTE]}` is not a number of the type {kind}")
    if attributes.get("base", "10").strip() != "10":
        raise ValueError("this number has a base other than 10")
    if kind in ("integer", "rational") and max(map(len, parts)) > LONGEST_INTEGER:
        reals = "".join(number_markup({}, [part], prefix) for part in parts)
        return reals if kind == "integer" else f"<{prefix}apply><{prefix}divide/>{reals}</{prefix}apply>"
    mantissa, _, exponent = parts[0].lower().partition("e")
    if kind == "real" and len(exponent.lstrip("+-0")) > LONGEST_EXPONENT:
        kind, parts = "e-notation", (mantissa, exponent)
    content = f"<{prefix}sep/>".join(parts)
    return f'<{prefix}cn type="{kind}">{content}</{prefix}cn>'
