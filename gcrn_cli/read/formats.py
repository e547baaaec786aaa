"""The table of file formats. A format is recognised by its content, and failing that by the suffix of the file.

A new reader is a module of this package with a function `read(text, name, options) -> Network`, and a row of `FORMATS`.
"""

from __future__ import annotations

import re
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple

from gcrn_cli.errors import InputError
from gcrn_cli.ir.network import Network
from gcrn_cli.read.foreign import FOREIGN_TEXT, FOREIGN_XML, NEVER, Foreign, suffix_of
from gcrn_cli.read.options import DEFAULT_OPTIONS, ReadOptions


class FileFormat(NamedTuple):
    reader: str  # the name of its module
    suffixes: tuple[str, ...]
    signature: str  # a regular expression that is found in the text of this format, and in no reaction file
    unless_suffixes: tuple[str, ...] = ()  # of files that are not of this format, whatever their content
    only_suffix: str | None = None  # where the signature is another format's too

    def may_have(self, suffix: str) -> bool:
        return suffix not in self.unless_suffixes and self.only_suffix in (None, suffix)

    def read(self, text: str, name: str, options: ReadOptions) -> Network:
        """The reader is imported only now, since libSBML takes longer to import than a small analysis takes."""
        network: Network = import_module(f"gcrn_cli.read.{self.reader}").read(text, name, options)
        return network


# A reaction with its law, A -> B; k*A, means the same in Antimony and in a reaction file. These are Antimony's alone.
PIECE = r'(?:[^#"@;/\r\n]|/(?!/))*+'  # of a line, up to a semicolon or a comment
ANTIMONY_MARKS = (
    r"(?:model|module)[ \t]+\*?\w+[ \t]*(?:[(;#\r]|//|$)",
    r"(?:(?:const|var|substanceOnly)[ \t]+)*(?:species|compartment)[ \t]+\$?[A-Za-z_]",
    r'import[ \t]+"|/\*|(?:\w+:[ \t]*)?at[ \t]*\(.*\)[ \t]*:',
    rf"(?={PIECE};)(?:[\w.]+[ \t]*[:']?[ \t]*=[^>]|[^;$]*\$|[^;>]*>{PIECE};{PIECE};)",  # k = 1;  $A -> B; k  A -> B; k;
)
NOT_ANTIMONY = (".rxn", ".jl", *(suffix for foreign in FOREIGN_TEXT for suffix in foreign.suffixes))

RXN = FileFormat("rxn", (".rxn",), NEVER)
SBML = FileFormat("sbml", (".xml", ".sbml"), r"\A[\s\ufeff]*<[?!A-Za-z]")
ANTIMONY = FileFormat("antimony", (".ant", ".antimony"), rf"^[ \t]*(?:{'|'.join(ANTIMONY_MARKS)})", NOT_ANTIMONY)

# The first whose signature is found is taken, so the more particular signatures come first.
FORMATS: tuple[FileFormat | Foreign, ...] = (
    *FOREIGN_XML,
    SBML,
    FileFormat("bionetgen", (), r"^[ \t]*begin[ \t]+reactions\s*(?:#|$)"),
    FileFormat("bionetgen", (), r"^[ \t]*begin[ \t]+(?:parameters|species)\s*(?:#|$)", only_suffix=".net"),
    FileFormat("catalyst", (".jl",), r'^(?:julia>)?[^#/>"\n]*@(?:reaction_network|network_component)\b'),
    *FOREIGN_TEXT,
    ANTIMONY,
)


def read_string(text: str, name: str = "<text>", options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """The network in a text of any format that gcrn reads. `name` stands in messages, and may give a suffix."""
    *attempts, last = _candidates(text, name)
    for attempt in attempts:
        with suppress(InputError):
            return attempt.read(text, name, options)
    return last.read(text, name, options)


def as_sbml(text: str, name: str) -> str | None:
    """The SBML that a text is or stands for, if it is SBML or Antimony."""
    likeliest = _candidates(text, name)[0]
    if likeliest is ANTIMONY:
        from gcrn_cli.read.antimony import AntimonyText

        return AntimonyText(text, name).sbml
    return text if likeliest is SBML else None


def _candidates(text: str, name: str) -> list[FileFormat | Foreign]:
    """A text with the signature of no format is a reaction file, unless it is not a valid one and has a suffix."""
    suffix = suffix_of(name)
    lines = text.lstrip("\ufeff").replace("\r", "\n")
    for known in FORMATS:
        if (isinstance(known, Foreign) or known.may_have(suffix)) and re.search(known.signature, lines, re.MULTILINE):
            return [known]
    by_suffix = [known for known in FORMATS if suffix in known.suffixes and lines.strip()][:1]
    # Many an Antimony text is a valid reaction file too, so there the suffix comes first.
    return by_suffix if by_suffix == [ANTIMONY] else [RXN, *by_suffix]
