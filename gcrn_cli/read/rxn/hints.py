"""Recognising a line that failed as another tool's syntax, or a common slip, and rewriting it as gcrn would take it.

A rewritten line is offered only where it means what the line did. Where a line could mean two things, or means
something else in the tool that it comes from, the help says so in words.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from gcrn_cli.advice import option
from gcrn_cli.read.source import LineError
from gcrn_cli.read.syntax import ChainLine, parse_line

ARROW = r"(?:<[-–—=]+>|[-–—=]+>|<[-–—]+|[→⟶←↔⇌⇄])"
NAME = r"[^\W\d]\w*"
NUMBER = r"[-+]?[.\d]+(?:[eE][-+]?\d+)?"
COMPLEXES = r"^[^@;=]*(?:=>[^@;=]*)*"  # the part of a line before any formula
AMBIGUOUS_PRODUCT = rf"(?:/|\^|\*\*)\s*(?:{NAME}\s+\w|[\d.]+\s*(?:[^\W\deE]|\()|\(.*\)\s*[\w(])"  # as in a/b c
LONGEST_HINTED_LINE = 300

UNIT = (
    r"(?:[fpnuµμmk]?(?:M|mol|moles?|[lL]|g|s|V)|[nuµμmc]m|sec|seconds?|min|minutes?|h|hr|hours?|days?|years?"
    r"|molecules?|cells?|copies|per)(?![^\W\d⁻¹²³])"
)
WITHOUT_UNIT = "a value is a plain number with no unit, so put all the values in the same units"


class Rewrite(NamedTuple):
    cause: str
    pattern: str
    replacement: str | Callable[[re.Match[str]], str]
    within: str = ".*"  # the part of the line that may change
    advice: str = "write {}"


REWRITES = [
    Rewrite(
        "a value has no unit",
        rf"^(\s*[^\s/'′’]+\s*=\s*{NUMBER})\s+/?{UNIT}(?:[\s/*·^()⁻¹²³\d-]+(?:{UNIT})?)*+$",
        r"\1",
        advice="write {}, once all the values are in the same units",
    ),
    Rewrite("an initial value is given by the species' name alone", r"^\s*\[?(\w+)\]?\(0\)(?=\s*=)", r"\1"),
    Rewrite("a variable is written without (t)", r"(?<=\w)('?)\(t\)", r"\1"),
    Rewrite("a line has no number, though it may have a label such as r1:", r"^\s*\(?(\d+)[.)]\s+", r"r\1: "),
    Rewrite("the zero complex is written 0", rf"^\s*\*(?=\s*{ARROW})|(?<=>)\s*\*(?=\s*([@;]|$))", " 0"),
    Rewrite(
        "brackets hold a kinetic complex, so a name with them needs quotes", rf"({NAME}\(\w+\))", r'"\1"', COMPLEXES
    ),
    Rewrite(
        "the rate constant goes after @, not on the arrow",
        rf"^([^<]*?)\s*-+[\[({{]?({NAME})[\])}}]?-*>(.*)$",
        r"\1 ->\3 @ \2",
        advice="if that is a rate constant and not an enzyme, write {}",
    ),
    Rewrite(
        "a number is written with a decimal point, not a comma",
        r"(?<![\w.])(0(?=,)|\d+(?!,\d{3}(?!\d))),(\d)",
        r"\1.\2",
    ),
    Rewrite(
        "the rate constant goes after @",
        rf"^(.*{ARROW}[^@;]*?)\s*[,:|]\s+(?:k\s*=\s*)?((?:k\w*|{NUMBER})(?:\s*,\s*(?:k\w*|{NUMBER}))*)\s*$",
        r"\1 @ \2",
    ),
    Rewrite(
        "the rate constant goes after @",
        rf"^(.*{ARROW}[^@;]*?)\s+[\[{{]?(k\w*(?:\s*,\s*k\w*)*)[\]}}]?\s*$",
        r"\1 @ \2",
    ),
    Rewrite(
        "a hyphen in a name could be a minus sign, so the name needs quotes", r"(\w+(?:-\w+)+)", r'"\1"', COMPLEXES
    ),
    Rewrite(
        "a name that ends in + or - needs quotes", rf"(?<![\w\"])({NAME}[-+]+)(?=\s*(?:[+,@;]|{ARROW}|$))", r'"\1"'
    ),
    Rewrite(
        "species are written without square brackets",
        r"(?P<name_before>[\w\])]\s*)?\[(?!phantom|untranslated)(\w+)\]",
        lambda found: found[0] if found["name_before"] else found[2],
    ),
    Rewrite(
        "* could end a name or multiply; species are joined by +",
        r"(?<=[^\W\d])\s*\*\s*(?=[^\W\d])",
        " + ",
        COMPLEXES,
        "if these are two species, write {}",
    ),
    Rewrite("rate constants are separated by commas", r"^(.*<.*>.*@\s*\w+)\s+(?=\w+\s*$)", r"\1, "),
    Rewrite(
        "a product needs its *",
        r"(?<![\w.])([\d.]+)\s*(?=[^\W\deE]|\()|(?<=\w)\s+(?=[^\W\d])|(?<=\))\s*(?=\w|\((?!\s*\+))",
        lambda found: f"{found[1] or ''}*",
        rf"(?:[@;]|=(?!>))(?!.*{AMBIGUOUS_PRODUCT}).*",
    ),
    Rewrite(
        "species are joined by +, and a name with a space needs quotes",
        rf"\b({NAME})\s+(?=[^\W\d])",
        r"\1 + ",
        COMPLEXES,
        "if these are two species, write {}",
    ),
    Rewrite(
        "a reversible reaction is written with <->", r"^([^=<>]*?)\s*(?:=+|<>)(?![=>])\s*(?=.*[^\W\d])", r"\1 <-> "
    ),
    Rewrite("this is not an arrow that gcrn knows", r"\s*(?:-+\s+>|>>|(?<![-=])>)\s*", " -> ", COMPLEXES),
    Rewrite("a comment starts with # or //", r"\s+[%!](?=\s*[^\W\d]\w*\s+\w)|^\s*[%!]", " #"),
]

# Where no line can be offered: a pattern, and the help for it.
ADVICE = [
    (rf"{ARROW}.*;.*{ARROW}", "put each chain of reactions on its own line"),
    (r"=\s*[\d.].*[,;].*=", "put each value on its own line"),
    (r"@.*=", "name the constant after @, and give its value on a line of its own, as in k1 = 0.5"),
    (r";.*;", "put each reaction and each value on its own line"),
    (r"@.*;|;.*@", "give a rate constant after @, or the whole rate after ;, and not both"),
    (r"<.*>.*;.*,", "after ; comes one net rate, as in A <-> B; kf*A - kr*B"),
    (r"^\s*0\s*=[^>]", "gcrn does not read algebraic equations; solve it for one name, and write NAME := ..."),
    (r"[@;=].*(?:[-+*/\\]|\.\.\.)\s*$", "a formula must be on one line; name its parts with :=, as in N := S + I"),
    (r"-\||⊣", "there is no arrow for inhibition; put it into a rate law, as in 0 -> P; v/(1 + I/K)"),
    (
        r"\$\w",
        "$ marks a fixed species in Antimony; leave it out, and hold the species with " + option("fix", ["SPECIES"]),
    ),
    (r"^\s*d\S+\s*/\s*d(?!t\b)\w+\s*=", "an ODE is written dX/dt = ..., or X' = ..."),
    (rf"=\s*{NUMBER}\s*[x×·]\s*10", "write a power of ten as in 2e3, or 2*10^3"),
    (rf"=\s*{NUMBER}\s*(?:%|1\s*/)", WITHOUT_UNIT),
    (r"=\s*\d+[,\s'’]\d{3}\b", "write a number with no separator for thousands, and with a point for decimals"),
    (rf"{ARROW}[^@;]*[,:|]", "a rate constant goes after @, and a whole rate law after ;"),
    (r"\?", "if a character was lost, save the file as UTF-8; the arrows are -> and <->"),
    (r"[@;=].*(?:[\w)]\s+[\w(]|\)[\w(]|\b\d+[^\W\deE])", "a product needs its *, as in k*A*B"),
]
USUAL_ADVICE = "a reaction looks like A + 2 B -> C @ k1, an ODE like dX/dt = a - b*X, and a value like k1 = 0.5"
CATALYST_LINE = rf"^\s*(\((?:[^()]|\([^()]*\))*\)|[^,<>]+?)\s*,\s*([^,]*{ARROW}[^,]*?)\s*$"


def explain(text: str, error: LineError) -> LineError:
    """The error with its cause and the corrected line, where a known rewriting makes the line valid."""
    if len(text) > LONGEST_HINTED_LINE:
        return LineError(error.message, error.start, error.end, error.help or USUAL_ADVICE)
    if fix := _from_catalyst(text):
        cause = "the rate constant comes first here, as in Catalyst; gcrn takes it last, after @"
        return LineError(cause, error.start, error.end, fix)
    for rewrite in REWRITES:
        rewritten = _rewritten(text, rewrite)
        if rewritten != text and _valid(rewritten.partition(" #")[0]):
            return LineError(rewrite.cause, error.start, error.end, rewrite.advice.format(" ".join(rewritten.split())))
    fix = next((advice for pattern, advice in ADVICE if re.search(pattern, text)), USUAL_ADVICE)
    fix = "close the quotation marks" if text.count('"') % 2 else fix
    return LineError(error.message, error.start, error.end, error.help or fix)


def explain_value(text: str, is_constant: bool) -> str:
    """What a line with = may have been meant as, given that its value cannot be worked out."""
    name, _, formula = map(str.strip, text.partition("="))
    if re.fullmatch(rf"{NUMBER}\s*/\s*\(?(?:s|sec|min|h|hr|day|[munµμp]?M)\b.*", formula):
        return WITHOUT_UNIT
    if re.fullmatch(rf"d{NAME}", name) and not is_constant:
        return f"for an ODE write {name}/dt = {formula}"
    if not is_constant and re.fullmatch(rf"[\w\s+]*{NAME}", formula):
        return f"for a reversible reaction write {name} <-> {formula}"
    if is_constant and re.search(NAME, formula):
        return f"give each name a value; or to name a formula, write {name} := {formula}"
    return ""


def _rewritten(text: str, rewrite: Rewrite) -> str:
    return re.sub(rewrite.within, lambda part: re.sub(rewrite.pattern, rewrite.replacement, part[0]), text, count=1)


def _from_catalyst(text: str) -> str:
    """Catalyst divides the rate of 2X by 2, and its arrow => means that the rate is the whole law."""
    found = re.match(CATALYST_LINE, text)
    if found is None:
        return ""
    rates = found[1][1:-1] if found[1].startswith("(") and "," in found[1] else found[1]
    if not _valid(line := f"{found[2]} @ {rates}") or not isinstance(chain := parse_line(line), ChainLine):
        return ""
    reactants = [[term.species.value for term in left.terms or ()] for left, _, _ in chain.steps]
    is_first_order = all(term.coefficient == 1 for left, _, _ in chain.steps for term in left.terms or ())
    if is_first_order and all(len(set(names)) == len(names) for names in reactants) and "=" not in found[2]:
        return f"write {line}"
    return "put the lines between `@reaction_network begin` and `end`, and gcrn reads them as Catalyst does"


def _valid(text: str) -> bool:
    try:
        return not text.strip() or parse_line(text) is not None
    except LineError:
        return False
