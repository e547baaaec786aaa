"""Names, text and formulas in LaTeX. The output is ASCII, and nothing of the user's can act as a command."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter

from gcrn_cli.algebra.notation import Notation
from gcrn_cli.algebra.rational import Number
from gcrn_cli.ir.names import greek_name
from gcrn_cli.ir.network import Complex
from gcrn_cli.ir.spelling import combination
from gcrn_cli.render.document import Document

BREAK = r"\penalty900 "  # a worse place to break than a plus sign
# A small TeX installation has no Latin Modern, and without it the T1 encoding would give bitmap fonts.
FONTS = r"\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}"
WIDEST_UNBROKEN = 52  # characters
LONGEST_RUN = 30  # letters or digits with no place to break
LETTER = "[A-Za-z0-9Α-Ωα-ω]"
GREEK = set(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split()
)
LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u030a\u030c\u0327", "`'^~=.\"rvc", strict=True))
ESCAPES = {c: rf"\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "[": "{[}",
    "]": "{]}",
    "ß": r"\ss{}",
}


def escaped(text: str) -> str:
    """Text for a paragraph."""
    return "".join(map(_character, text)).replace("--", "-{}-")


def _character(character: str) -> str:
    if character in ESCAPES or " " <= character <= "~":
        return ESCAPES.get(character, character)
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if (name := greek_name(base)) and not marks:
        return rf"\ensuremath{{\{name}}}" if name in GREEK else LIKE_LATIN.get(base, name)
    if base.isascii() and base.isalnum() and len(marks) <= 1 and all(mark in ACCENTS for mark in marks):
        return rf"\{ACCENTS[marks[0]]}{{{base}}}" if marks else base
    return f"{{[}}U+{ord(character):04X}{{]}}"


def math_name(name: str) -> str:
    r"""A name as a mathematician would set it.

    >>> print(*map(math_name, ["k12", "X'", "S₁", "IκB", "Mpp_MKP3", "lambda", "Xp*"]), sep="  ")
    k_{12}  X'  S_{1}  \mathit{I\kappa{}B}  \mathit{Mpp}\_\penalty900 \mathit{MKP3}  \lambda{}  \mathit{Xp}^{*}
    """
    parts = re.fullmatch(
        r"([^\W\d_]+)(?:_?([0-9]+)|_([A-Za-z0-9]{1,3}))?(\**)('*)", unicodedata.normalize("NFKC", name)
    )
    if not parts or (parts[3] and len(parts[1]) > 1 and parts[1] not in GREEK):
        return _literal(name)
    stem, digits, letters, stars, primes = parts.groups()
    index = f"_{{{digits or _literal(letters)}}}" if digits or letters else ""
    return (rf"\{stem}{{}}" if stem in GREEK else _literal(stem)) + index + primes + (f"^{{{stars}}}" if stars else "")


def _literal(name: str) -> str:
    """The name character for character, with places to break it if it is long."""
    pieces = []
    for run in re.findall(rf"{LETTER}{{1,{LONGEST_RUN}}}|.", name, re.DOTALL):
        if re.match(LETTER, run):
            letters = "".join(map(_letter, run))
            piece, may_break = letters if len(run) == 1 else rf"\mathit{{{letters}}}", len(run) == LONGEST_RUN
        elif run == "_":
            piece, may_break = r"\_", True
        else:
            piece, may_break = rf"\text{{{escaped(run)}}}", len(name) > LONGEST_RUN
        pieces.append(piece + BREAK if may_break else piece)
    return "".join(pieces)


def _letter(character: str) -> str:
    if (name := greek_name(character)) in GREEK:
        return rf"\{name}{{}}"
    return LIKE_LATIN.get(character, character).encode("ascii", "replace").decode()


def width(latex: str) -> float:
    """Roughly how many characters wide some mathematics is.

    Commands count as one character or none, a sign with its spaces as three, two capitals as three, and a fraction as
    the wider of its parts.
    """
    text = re.sub(r"\\(penalty900 |mathit|text|bigl|bigr|left|right|,)|\{\}| ", "", latex)
    text = re.sub(r"\\(?!frac)([A-Za-z]+|.)", "x", text).replace("+", "+++").replace("-", "---")
    text = re.sub("[A-Z]{2}", "xxx", text)
    while True:
        shorter = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda found: max(found.groups(), key=len), text)
        shorter = re.sub(r"[_^]?(?<!\\frac)(?<!\})\{([^{}]*)\}", r"\1", shorter)
        if shorter == text:
            return len(text)
        text = shorter


class TexNotation(Notation):
    """Fractions and roots are stacked where they are short. Long ones are set on the line, where TeX can break them."""

    times = rf"\,{BREAK}"

    def __init__(self, document: Document, variables_last: bool = True) -> None:
        def set_as(name: str) -> str:
            return math_name("".join(document.greek.get(name, name)))

        usual = {name: set_as(name) for name in document.names}
        counts = Counter(usual.values())
        distinct = {name: latex if counts[latex] == 1 else _literal(name) for name, latex in usual.items()}
        last = document.variables if variables_last else ()
        super().__init__(lambda name: distinct.get(name) or set_as(name), last, document.definitions)

    def power(self, base: str, exponent: Number) -> str:
        return f"{{{base}}}^{{{exponent}}}" if base.endswith(("*}", "'")) else f"{base}^{{{exponent}}}"

    def raised(self, base: str, exponent: str, one_name: bool) -> str:
        return f"{{{base}}}^{{{exponent.replace(BREAK, '')}}}"

    def fraction(self, above: list[str], below: list[str]) -> str:
        top, bottom = self.join(above), self.join(below)
        if max(width(top), width(bottom)) <= WIDEST_UNBROKEN:
            return rf"\frac{{{_bare(above) or top}}}{{{_bare(below) or bottom}}}".replace(BREAK, "")
        return rf"{top} \mathbin{{\big/}} {bottom if len(below) == 1 else self.brackets(bottom)}"

    def brackets(self, text: str) -> str:
        if r"\frac" not in text:
            return f"({text})"
        return rf"\left({text}\right)" if width(text) <= WIDEST_UNBROKEN else rf"\biggl({text}\biggr)"

    def function(self, name: str, argument: str) -> str:
        if name != "sqrt":
            return rf"\{name}{self.brackets(argument)}"
        return rf"\sqrt{{{argument}}}" if width(argument) <= WIDEST_UNBROKEN else f"{self.brackets(argument)}^{{1/2}}"

    def integer(self, value: int) -> str:
        return BREAK.join(re.findall(f".{{1,{LONGEST_RUN}}}", str(value)))

    def complex(self, terms: Complex) -> str:
        return combination(terms, self.spell, r"\,")


def _bare(factors: list[str]) -> str:
    """A lone sum above or below a bar needs no brackets."""
    return factors[0][1:-1] if len(factors) == 1 and factors[0][0] == "(" and factors[0][-1] == ")" else ""
