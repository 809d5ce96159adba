"""Finds the parts of an xlsx or xlsb file, which is a zip archive with tables of links."""

import posixpath
import zipfile
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from plantledger.readers.workbooks.grid import UnreadableError


class Link(NamedTuple):
    kind: str
    part: str


class Package:
    """`workbook` is the main part, and `links` lead from it to the others."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        # Excel ignores letter case and the kind of slash, and some programs rely on that.
        self._entries = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = (link.part for link in self._links("").values() if link.kind == "officeDocument")
        self.workbook = next(main, "xl/workbook.xml")
        if self.workbook not in self._entries or self.workbook.startswith(("word/", "ppt/")):
            raise UnreadableError("cannot be read as a workbook: it has no sheets")
        self.links = self._links(self.workbook)

    def open(self, part: str) -> IO[bytes]:
        if part not in self._entries:
            raise zipfile.BadZipFile(f"its part {part} is missing")
        return self._archive.open(self._entries[part])

    def find(self, kind: str) -> str | None:
        """The workbook's only part of a kind, such as `styles`."""
        usual = self.workbook.replace("workbook", kind.lower())
        parts = [*(link.part for link in self.links.values() if link.kind == kind), usual]
        return next((part for part in parts if part in self._entries), None)

    def _links(self, source: str) -> dict[str, Link]:
        folder, name = posixpath.split(source)
        table = posixpath.join(folder, "_rels", f"{name}.rels")
        if table not in self._entries:
            return {}
        links = {}
        for link in ElementTree.parse(self.open(table)).getroot():
            target = unquote(link.get("Target", "")).replace("\\", "/").lower()
            part = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            links[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2], part)
        return links
