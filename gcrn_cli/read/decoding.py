"""From a path to text, in whatever encoding an editor saved it."""

from __future__ import annotations

import codecs
import re
import sys
from pathlib import Path

from gcrn_cli.errors import InputError, bad_input
from gcrn_cli.read.foreign import by_suffix
from gcrn_cli.read.input_limits import LARGEST_FILE, MOST_MEGABYTES, MOST_PACKINGS

STANDARD_INPUT = "<stdin>"
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
BINARY_HEADER = 16  # bytes, among which a binary file has a zero
SAMPLED = 400  # bytes, to tell UTF-16 with no mark
LEAST_SHARE_OF_ZEROS = 0.25  # in UTF-16, where every other byte of plain letters is zero
TAR_MARK_AT = 257
DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?\bencoding\s*=\s*["']([\w.-]+)""")
CONTAINERS = {
    ZIP: "packed too many times over",
    GZIP: "packed too many times over",
    b"BZh91AY": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"%PDF": "a PDF",
    b"{\\rtf": "in Rich Text Format",
}


def file_name(path: str | Path) -> str:
    return STANDARD_INPUT if str(path) == "-" else str(path)


def read_text(path: str | Path) -> str:
    """The text of a file, or of standard input for `-`. An archive is unpacked in memory."""
    name = file_name(path)
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(LARGEST_FILE + 1)
        else:
            with open(path, "rb") as stream:
                data = stream.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise bad_input("there is no such file", "check the path, or give - to read standard input", name) from None
    except IsADirectoryError:
        raise bad_input("this is a folder, not a file", f"name the files in it: {Path(name) / '*.rxn'}", name) from None
    except OSError as error:
        raise bad_input(f"the file cannot be read: {error.strerror}", file=name) from None
    if len(data) > LARGEST_FILE:
        raise bad_input(f"the file is larger than the limit of {MOST_MEGABYTES} MB", file=name)
    try:
        return decode(_unpacked(data, name), name)
    except InputError:
        is_binary = b"\0" in data[:BINARY_HEADER] and not data.startswith((GZIP, *(mark for mark, _ in MARKS)))
        if is_binary and (foreign := by_suffix(name)):
            raise foreign.refusal(name) from None
        raise


def _unpacked(data: bytes, name: str) -> bytes:
    """What is inside a gzip file or a COMBINE archive. Any other file is returned as it is."""
    for _ in range(MOST_PACKINGS):
        if not data.startswith((GZIP, ZIP)):
            break
        from gcrn_cli.read.archives import gunzipped, model_in_zip

        data = gunzipped(data, name) if data.startswith(GZIP) else model_in_zip(data, name)
    return data


def decode(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 or UTF-32 where the bytes show it, then what an XML file declares, and otherwise Windows-1252."""
    for start, kind in CONTAINERS.items():
        if data.startswith(start):
            raise bad_input(f"the file is {kind}", "unpack it, or save it as plain text", name)
    if data.startswith(b"ustar", TAR_MARK_AT) and b"\0" in data[:TAR_MARK_AT]:
        raise bad_input("the file is a tar archive", "unpack it", name)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise bad_input(f"line {line} is not valid {error.encoding} text", "save the file as UTF-8", name) from None
    if "\0" in text:
        raise bad_input("the file is not text", "save it as plain text in UTF-8", name)
    return text.rstrip("\x1a")


def _encoding(data: bytes) -> str:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:SAMPLED]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > LEAST_SHARE_OF_ZEROS * len(sample):
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := _declared_encoding(data):
        return declared
    # Windows-1252 text is hardly ever partly valid UTF-8. A mixture is a damaged file, and is reported as one.
    readable = data.decode("utf-8", "ignore")
    return "cp1252" if readable.isascii() and not data.isascii() else "utf-8"


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML file declares, if it fits. An editor that saves in another leaves the old one there."""
    found = DECLARED_ENCODING.match(data)
    try:
        fits = found and data.decode(found[1].decode()).lstrip().startswith("<?xml")
    except (LookupError, UnicodeError):
        return None
    return found[1].decode() if found and fits else None


def split_lines(text: str) -> list[str]:
    return re.split("\r\n|[\r\n\x85\u2028\u2029]", text)
