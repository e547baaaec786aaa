"""Unpacking gzip files and COMBINE archives, in memory and within the limit on the size of a file."""

from __future__ import annotations

import gzip
import io
import posixpath
import zipfile
import zlib
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from gcrn_cli.errors import bad_input
from gcrn_cli.read.input_limits import LARGEST_FILE, MOST_MEGABYTES

MANIFEST = "manifest.xml"
MOST_NAMED = 8


class ManifestEntry(NamedTuple):
    """A file in the manifest of a COMBINE archive."""

    location: str
    format: str
    master: bool


def gunzipped(data: bytes, name: str) -> bytes:
    try:
        return _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
    except (OSError, EOFError, zlib.error):
        raise bad_input("this gzip file is damaged or cut short", "download it again", name) from None


def model_in_zip(data: bytes, name: str) -> bytes:
    """The model of a COMBINE archive, or the only file of any other zip archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Archive(archive, name).model()
    except (zipfile.BadZipFile, OSError, EOFError, ValueError, zlib.error):
        raise bad_input("this zip archive is damaged or cut short", "download it again", name) from None
    except RuntimeError:
        raise bad_input("this zip archive is encrypted, or is packed in an unknown way", "unpack it", name) from None


def _bounded(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    with stream:
        data = stream.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise bad_input(f"the file unpacks to more than the limit of {MOST_MEGABYTES} MB", file=name)
    return data


class _Archive:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.archive, self.name = archive, name
        files = [file for file in archive.infolist() if not file.is_dir() and not file.filename.startswith("__MACOSX")]
        self.files = {_path("", file.filename): file for file in files}

    def model(self) -> bytes:
        manifests = sorted((path for path in self.files if posixpath.basename(path) == MANIFEST), key=len)
        entries = self._entries(manifests[0]) if manifests else []
        if entries:
            return self._read(self._chosen(entries))
        if len(self.files) == 1:
            return self._read(*self.files)
        message = "the file is a zip archive, such as a Word or Excel file, and has no COMBINE manifest"
        raise bad_input(message, "unpack it, or save it as plain text", self.name)

    def _entries(self, manifest: str) -> list[ManifestEntry]:
        return [
            ManifestEntry(
                _path(manifest, found["location"]), found.get("format", ""), found.get("master") in ("true", "1")
            )
            for found in self._elements(manifest, "content")
            if "location" in found
        ]

    def _chosen(self, entries: list[ManifestEntry]) -> str:
        """The SBML model that is the master file, or that a master SED-ML file simulates, or that is the only one."""
        models = list(dict.fromkeys(entry.location for entry in entries if "sbml" in entry.format.lower()))
        if not models:
            raise bad_input("the manifest of this COMBINE archive lists no SBML model", file=self.name)
        masters = [entry for entry in entries if entry.master]
        preferred = {entry.location for entry in masters}
        if len(models) > 1 and preferred.isdisjoint(models):
            experiments = [entry.location for entry in masters if "sed" in entry.format.lower()]
            preferred = {_path(at, m.get("source", "")) for at in experiments for m in self._elements(at, "model")}
        chosen = [model for model in models if model in preferred] or models
        if len(chosen) > 1:
            listed = ", ".join(chosen[:MOST_NAMED]) + (", ..." if len(chosen) > MOST_NAMED else "")
            message = f"this COMBINE archive has {len(chosen)} SBML models, and no one of them is its master: {listed}"
            raise bad_input(message, "unpack it, and name the one that you mean", self.name)
        return chosen[0]

    def _read(self, path: str) -> bytes:
        if path not in self.files:
            raise bad_input(f"the manifest lists {path}, which is not in the archive", file=self.name)
        if self.files[path].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile unpacks the other kinds with no bound on their size.
            raise bad_input(f"{path} is not packed in the usual way, by deflation", "unpack it", self.name)
        return _bounded(self.archive.open(self.files[path]), self.name)

    def _elements(self, path: str, tag: str) -> list[dict[str, str]]:
        """The attributes of the elements that have a tag, in one of the archive's XML files."""
        found = []

        def start(full_tag: str, attributes: dict[str, str]) -> None:
            if full_tag.rpartition(":")[2] == tag:
                found.append(attributes)

        def doctype(*_: object) -> None:
            raise bad_input(f"{path} in the archive has a DOCTYPE, which gcrn does not read", "unpack it", self.name)

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, doctype
        try:
            parser.Parse(self._read(path), True)
        except (expat.ExpatError, LookupError) as error:
            raise bad_input(f"{path} in the archive is not well-formed XML: {error}", "unpack it", self.name) from None
        return found


def _path(beside: str, location: str) -> str:
    """A place in the archive, given relative to one of its files."""
    joined = posixpath.join(posixpath.dirname(beside), unquote(location).replace("\\", "/"))
    return posixpath.normpath(joined).lstrip("/")
