"""The table of file formats. A format is recognised by its content, and failing that by the suffix of the file."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple, TypeAlias

from gcrn_cli.ir.network import Network
from gcrn_cli.read.options import ReadOptions

Reader: TypeAlias = Callable[[str, str, ReadOptions], Network]  # from the text and the name of a file


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    signature: str  # a regular expression that is found in the text of this format, and in no reaction file
    read: Reader
    unless_suffix: str | None = None  # of files that are not of this format, whatever their content


# Each reader is imported when it is used, since libSBML takes longer to import than a small analysis takes.


def _read_rxn(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.rxn import parse_rxn

    return parse_rxn(text, name, options)


def _read_sbml(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.sbml.reader import parse_sbml

    return parse_sbml(text, name, options)


def _read_antimony(text: str, name: str, options: ReadOptions) -> Network:
    from gcrn_cli.read.antimony.reader import parse_antimony

    return parse_antimony(text, name, options)


# A reaction with its law, A -> B; k*A, means the same in Antimony and in a reaction file. These are Antimony's alone.
PIECE = r'(?:[^#"@;/\r\n]|/(?!/))*+'  # of a line, up to a semicolon or a comment
ANTIMONY_MARKS = (
    r"(?:model|module)[ \t]+\*?\w+[ \t]*(?:[(;#\r]|//|$)",
    r"(?:(?:const|var|substanceOnly)[ \t]+)*(?:species|compartment)[ \t]+\$?[A-Za-z_]",
    r'import[ \t]+"|/\*|(?:\w+:[ \t]*)?at[ \t]*\(.*\)[ \t]*:',
    rf"(?={PIECE};)(?:[\w.]+[ \t]*[:']?[ \t]*=[^>]|[^;$]*\$|[^;>]*>{PIECE};{PIECE};)",  # k = 1;  $A -> B; k  A -> B; k;
)

FORMATS = (
    Format((), r"\A[\s\ufeff]*<[?!A-Za-z]", _read_sbml),
    Format((".ant", ".antimony"), rf"^[ \t]*(?:{'|'.join(ANTIMONY_MARKS)})", _read_antimony, unless_suffix=".rxn"),
)


def reader_for(text: str, name: str) -> Reader:
    """The reader for a file. What no other format claims is a reaction file."""
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    possible = (known for known in FORMATS if suffix != known.unless_suffix)
    by_content = (known for known in possible if re.search(known.signature, text, re.MULTILINE))
    by_suffix = (known for known in FORMATS if suffix in known.suffixes)
    found = next(by_content, None) or next(by_suffix, None)
    return found.read if found else _read_rxn


def as_sbml(text: str, name: str) -> str | None:
    """The SBML that a text is or stands for, if it is SBML or Antimony."""
    reader = reader_for(text, name)
    if reader is _read_antimony:
        from gcrn_cli.read.antimony.reader import AntimonyText

        return AntimonyText(text, name).sbml
    return text if reader is _read_sbml else None
