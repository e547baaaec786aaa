"""The table of file formats. A format is recognised by its content, and failing that by the suffix of the file."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias

from gcrn_cli.errors import InputError
from gcrn_cli.ir.network import Network
from gcrn_cli.read.foreign import FOREIGN_TEXT, FOREIGN_XML, Foreign, suffix_of
from gcrn_cli.read.options import ReadOptions

Reader: TypeAlias = Callable[[str, str, ReadOptions], Network]  # from the text and the name of a file


class FileFormat(NamedTuple):
    suffixes: tuple[str, ...]
    signature: str  # a regular expression that is found in the text of this format, and in no reaction file
    read: Reader
    unless_suffixes: tuple[str, ...] = ()  # of files that are not of this format, whatever their content
    only_suffix: str | None = None  # where the signature is another format's too


# Each reader is imported when it is used, since libSBML takes longer to import than a small analysis takes.


def _read_rxn(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.rxn import parse_rxn

    return parse_rxn(text, name, options)


def _read_sbml(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.sbml import parse_sbml

    return parse_sbml(text, name, options)


def _read_antimony(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.antimony import parse_antimony

    return parse_antimony(text, name, options)


def _read_net(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.bionetgen import parse_net

    return parse_net(text, name, options)


def _read_catalyst(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.catalyst import parse_catalyst

    return parse_catalyst(text, name, options)


def _refusing(foreign: Foreign) -> FileFormat:
    def refuse(_text: str, name: str, _options: ReadOptions) -> Network:
        raise foreign.refusal(name)

    return FileFormat(foreign.suffixes, foreign.signature, refuse)


# A reaction with its law, A -> B; k*A, means the same in Antimony and in a reaction file. These are Antimony's alone.
PIECE = r'(?:[^#"@;/\r\n]|/(?!/))*+'  # of a line, up to a semicolon or a comment
ANTIMONY_MARKS = (
    r"(?:model|module)[ \t]+\*?\w+[ \t]*(?:[(;#\r]|//|$)",
    r"(?:(?:const|var|substanceOnly)[ \t]+)*(?:species|compartment)[ \t]+\$?[A-Za-z_]",
    r'import[ \t]+"|/\*|(?:\w+:[ \t]*)?at[ \t]*\(.*\)[ \t]*:',
    rf"(?={PIECE};)(?:[\w.]+[ \t]*[:']?[ \t]*=[^>]|[^;$]*\$|[^;>]*>{PIECE};{PIECE};)",  # k = 1;  $A -> B; k  A -> B; k;
)
NOT_ANTIMONY = (".rxn", ".jl", *(suffix for foreign in FOREIGN_TEXT for suffix in foreign.suffixes))

# The first whose signature is found is taken, so the more particular signatures come first.
FORMATS = (
    *map(_refusing, FOREIGN_XML),
    FileFormat((".xml", ".sbml"), r"\A[\s\ufeff]*<[?!A-Za-z]", _read_sbml),
    FileFormat((), r"^[ \t]*begin[ \t]+reactions\s*(?:#|$)", _read_net),
    FileFormat((), r"^[ \t]*begin[ \t]+(?:parameters|species)\s*(?:#|$)", _read_net, only_suffix=".net"),
    FileFormat((".jl",), r'^(?:julia>)?[^#/>"\n]*@(?:reaction_network|network_component)\b', _read_catalyst),
    *map(_refusing, FOREIGN_TEXT),
    FileFormat(
        (".ant", ".antimony"), rf"^[ \t]*(?:{'|'.join(ANTIMONY_MARKS)})", _read_antimony, unless_suffixes=NOT_ANTIMONY
    ),
)


def reader_for(text: str, name: str) -> Reader:
    """A text with the signature of no format is a reaction file, unless it is not a valid one and has a suffix."""
    suffix = suffix_of(name)
    lines = text.lstrip("\ufeff").replace("\r", "\n")
    for known in FORMATS:
        may_be = suffix not in known.unless_suffixes and known.only_suffix in (None, suffix)
        if may_be and re.search(known.signature, lines, re.MULTILINE):
            return known.read
    by_suffix = next((known.read for known in FORMATS if suffix in known.suffixes), _read_rxn)
    if not lines.strip():
        return _read_rxn
    # Many an Antimony text is a valid reaction file too, so there the suffix comes first.
    return by_suffix if by_suffix in (_read_rxn, _read_antimony) else partial(_read_rxn_or, by_suffix)


def _read_rxn_or(otherwise: Reader, text: str, name: str, options: ReadOptions) -> Network:
    with suppress(InputError):
        return _read_rxn(text, name, options)
    return otherwise(text, name, options)


def as_sbml(text: str, name: str) -> str | None:
    """The SBML that a text is or stands for, if it is SBML or Antimony."""
    reader = reader_for(text, name)
    if reader is _read_antimony:
        from gcrn_cli.read.antimony import AntimonyText

        return AntimonyText(text, name).sbml
    return text if reader is _read_sbml else None
