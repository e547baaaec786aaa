"""Recognising a line that failed as another tool's syntax, or a common slip, and rewriting it as gcrn would take it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from gcrn_cli.read.syntax import LineError, parse_line

ARROW = r"(?:<[-–—=]+>|[-–—=]+>|<[-–—]+|[→⟶←↔⇌⇄])"
LONGEST_HINTED_LINE = 300
REWRITES: list[tuple[str, str, str | Callable[[re.Match[str]], str]]] = [
    (
        "the rate constant comes first here, as in Catalyst; gcrn takes it last, after @",
        rf"^\s*\(?([^,()<>]+(?:,[^,()<>]+)?)\)?\s*,\s*([^,]*{ARROW}[^,]*?)\s*$",
        r"\2 @ \1",
    ),
    ("a value has no unit", r"^(\s*\S+\s*=\s*[-+.\d]+(?:[eE][-+]?\d+)?)\s+\S[^=]*$", r"\1"),
    ("an initial value is given by the species' name alone", r"^\s*\[?(\w+)\]?\(0\)(?=\s*=)", r"\1"),
    ("a line has no number, though it may have a label such as r1:", r"^\s*\(?(\d+)[.)]\s+", r"r\1: "),
    ("the zero complex is written 0", rf"^\s*\*(?=\s*{ARROW})|(?<=>)\s*\*(?=\s*(@|$))", " 0"),
    (
        "brackets hold a kinetic complex, so a name with them needs quotes",
        r"^([^@]*)",
        lambda found: re.sub(r"([^\W\d]\w*\(\w+\))", r'"\1"', found[1]),
    ),
    ("a line holds one chain of reactions, and needs no semicolon", r"\s*;\s*$", ""),
    (
        "the rate constant goes after @, not on the arrow",
        r"^(.*?)\s*-+[\[({]?([^\W\d]\w*)[\])}]?-*>(.*)$",
        r"\1 ->\3 @ \2",
    ),
    ("a number is written with a decimal point, not a comma", r"(?<![\w.])(\d+),(\d)", r"\1.\2"),
    ("the rate constant goes after @", rf"^(.*{ARROW}[^@]*?)\s*[,:|]\s+(?:k\s*=\s*)?([^@]+)$", r"\1 @ \2"),
    ("the rate constant goes after @", rf"^(.*{ARROW}[^@]*?)\s+[\[{{]?(k\w*(?:\s*,\s*k\w*)*)[\]}}]?\s*$", r"\1 @ \2"),
    ("a value goes on a line of its own, as in k1 = 0.5", r"(@.*?)\s*=\s*[-+.\deE]+", r"\1"),
    ("a hyphen in a name could be a minus sign, so the name needs quotes", r"(\w+(?:-\w+)+)", r'"\1"'),
    ("a name that ends in + or - needs quotes", r"(?<![\w\"])([^\W\d]\w*[-+]+)(?=[\s,]|$)", r'"\1"'),
    ("species are written without square brackets", r"\[(?!phantom|untranslated)(\w+)\]", r"\1"),
    ("$ marks a fixed species in Antimony; gcrn takes --fix SPECIES for that", r"\$(?=\w)", ""),
    ("* could end a name or multiply; species are joined by +", r"(?<=[^\W\d])\s*\*\s*(?=[^\W\d])", " + "),
    ("rate constants are separated by commas", r"^(.*<.*>.*@\s*\w+)\s+(?=\w+\s*$)", r"\1, "),
    ("a product needs its *", r"(@.*)", lambda found: re.sub(r"(?<=\w)\s+(?=\w)", "*", found[1])),
    (
        "species are joined by +, and a name with a space needs quotes",
        r"^([^@]*)",
        lambda found: re.sub(r"\b([^\W\d]\w*)\s+(?=[^\W\d])", r"\1 + ", found[1]),
    ),
    ("a reversible reaction is written with <->", r"\s*(?<![<=])(?:=+|<>)(?![=>])\s*(?=.*[^\W\d])", " <-> "),
    ("this is not an arrow that gcrn knows", r"\s*(?:-+\s+>|>>|(?<![-=])>|\?)\s*", " -> "),
    ("a comment starts with # or //", r"\s*[%!]", " #"),
]


def explain(text: str, error: LineError) -> LineError:
    """The error with its cause and the corrected line, where a known rewriting makes the line valid."""
    for cause, rewritten in _rewritings(text) if len(text) <= LONGEST_HINTED_LINE else ():
        if rewritten != text and _valid(rewritten.partition(" #")[0]):
            return LineError(cause, error.start, error.end, f"write {' '.join(rewritten.split())}")
    fix = "a reaction looks like A + 2 B -> C @ k1, and a value like k1 = 0.5"
    if len(re.findall('"', text)) % 2:
        fix = "close the quotation marks"
    elif re.search(f"{ARROW}.*;.*{ARROW}", text[:LONGEST_HINTED_LINE]):
        fix = "put each chain of reactions on its own line"
    elif re.search(r"=\s*[\d.].*[,;].*=", text[:LONGEST_HINTED_LINE]):
        fix = "put each value on its own line"
    elif "-|" in text or "⊣" in text:
        fix = "there is no arrow for inhibition; write the reactions by which it works"
    return LineError(error.message, error.start, error.end, error.help or fix)


def _rewritings(text: str) -> Iterator[tuple[str, str]]:
    if found := re.fullmatch(rf"([^;]*?)({ARROW})([^;]*);([^;]+);?\s*", text):
        cause = "a rate law follows a semicolon here, as in Antimony; gcrn takes just the rate constant, after @"
        yield cause, from_rate_law(*found.groups())
    for cause, pattern, replacement in REWRITES:
        yield cause, re.sub(pattern, replacement, text)


def from_rate_law(left: str, arrow: str, right: str, law: str) -> str:
    """A reaction with the constants of a mass-action rate law."""
    species = re.findall(r"[^\W\d]\w*", f"{left.rpartition(': ')[2]} {right}")
    constants = [without_species(term, species.__contains__) for term in re.split(r"(?<![\d.][eE])-", law)]
    return f"{left.replace('$', '')} {'<->' if len(constants) == 2 else arrow} {right} @ {', '.join(constants)}"


def without_species(term: str, is_species: Callable[[str], bool]) -> str:
    factors = [factor.strip() for factor in term.replace("**", "^").split("*")]
    return "*".join(factor for factor in factors if not is_species(factor.partition("^")[0].strip())) or "1"


def _valid(text: str) -> bool:
    try:
        return not text.strip() or parse_line(text) is not None
    except LineError:
        return False
