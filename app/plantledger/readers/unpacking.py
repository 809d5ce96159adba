"""Opens folders and archives, down to plain files."""

import bz2
import gzip
import lzma
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from plantledger.errors import InputError, NotFoundError, Place, TooDeepError, TooLargeError
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.source import Source

_DECOMPRESSORS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.GzipFile,
    b"BZh91AY&SY": bz2.BZ2File,
    b"\xfd7zXZ\x00": lzma.LZMAFile,
}
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, lzma.LZMAError, zlib.error)
# zipfile raises these for a password and for an unknown method of compression.
_UNREADABLE = (*_DAMAGE, EOFError, RuntimeError)
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}
_MOST_LAYERS = 8


def documents(sources: Iterable[Source], job: Job) -> Iterator[Document]:
    unpacker = _Unpacker(job)
    for source in sources:
        name = source.name or str(source.path)
        if source.bundled and _is_clutter(name.partition("/")[2]):
            continue
        document = Document(Path(source.path), name, source.media_type, bundled=source.bundled)
        try:
            yield from unpacker.source(document)
        except FileNotFoundError:
            raise NotFoundError("there is no such file or folder", Place(name)) from None
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}", Place(name)) from None


class _Unpacker:
    """Counts the bytes that a load unpacks, since the sizes in an archive may be false."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.room = int(job.settings.max_upload)

    def source(self, document: Document) -> Iterator[Document]:
        mode = document.path.stat().st_mode
        if stat.S_ISDIR(mode):
            for path in sorted(document.path.rglob("*")):
                inner = path.relative_to(document.path).as_posix()
                if path.is_file() and not _is_clutter(inner):
                    yield from self._open(Document(path, f"{document.name}/{inner}", bundled=True))
        elif stat.S_ISREG(mode):
            yield from self._open(document)
        else:  # A pipe can be read only once.
            with document.path.open("rb") as stream:
                yield from self._open(replace(document, path=self._copy(stream, document.name)))

    def _open(self, document: Document, layers: int = 0) -> Iterator[Document]:
        if layers > min(_MOST_LAYERS, self.job.settings.max_depth):
            raise TooDeepError("archives are nested too deeply", "max_depth", Place(document.name))
        try:
            members = self._members(document)
        except _UNREADABLE as error:
            message = f"the archive cannot be unpacked: {error}"
            raise InputError(message, Place(document.name)) from None
        if members is None:
            self._check_size(document.size, self.job.settings.max_upload, document.name)
            yield document
        for member in members or ():
            yield from self._open(member, layers + 1)

    def _members(self, document: Document) -> list[Document] | None:
        """What an archive holds; None for a plain file."""
        head = document.head()
        for magic, decompressor in _DECOMPRESSORS.items():
            if head.startswith(magic):
                with decompressor(document.path) as stream:
                    return [replace(document, path=self._copy(stream, document.name))]
        if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._unzip(document)
        return self._untar(document) if head[257:263] in (b"ustar\0", b"ustar ") else None

    def _unzip(self, document: Document) -> list[Document] | None:
        with zipfile.ZipFile(document.path) as archive:
            if _OFFICE_PARTS.intersection(archive.namelist()):
                unpacked = sum(entry.file_size for entry in archive.infolist())
                self._check_size(unpacked, self.room, document.name)
                return None
            return [
                self._member(document, name, archive.open(name))
                for name in sorted(archive.namelist())
                if not name.endswith("/") and not _is_clutter(name)
            ]

    def _untar(self, document: Document) -> list[Document]:
        with tarfile.open(document.path, "r:") as archive:
            return [
                self._member(document, entry.name, stream)
                for entry in archive
                if entry.isfile()
                and not _is_clutter(entry.name)
                and (stream := archive.extractfile(entry))
            ]

    def _member(self, archive: Document, inner: str, stream: IO[bytes]) -> Document:
        name = f"{archive.name}/{inner}"
        with stream:
            return Document(self._copy(stream, name), name, bundled=True)

    def _copy(self, stream: IO[bytes] | BufferedIOBase, name: str) -> Path:
        path = self.job.new_file()
        with path.open("wb") as target:
            while block := stream.read(1 << 20):
                self._check_size(len(block), self.room, name)
                self.room -= target.write(block)
        return path

    def _check_size(self, size: int, room: int, name: str) -> None:
        if size > room:
            limit = self.job.settings.max_upload.human_readable()
            raise TooLargeError(f"the content is larger than {limit}", "max_upload", Place(name))


def _is_clutter(name: str) -> bool:
    """Hidden files, and what Finder, Explorer and Excel leave behind."""
    return any(
        part != ".." and part.startswith((".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini"))
        for part in PurePosixPath(name).parts
    )
