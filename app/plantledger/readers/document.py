"""One plain file, out of its archive, with the name to use for it in messages."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePosixPath

from plantledger.errors import Place

_BLOCK = 4 << 20
_HEAD = 64 << 10
_LONGEST_EXCERPT = 400


@dataclass(frozen=True)
class Document:
    path: Path
    name: str
    media_type: str | None = None
    bundled: bool = False  # Found in a folder or an archive, not named by the user.

    @property
    def file_name(self) -> PurePosixPath:
        """The last part of the name, without the ending that compression added."""
        name = PurePosixPath(PurePosixPath(self.name.replace("\\", "/")).name or "data")
        return name.with_suffix("") if name.suffix.lower() in (".gz", ".bz2", ".xz") else name

    @property
    def size(self) -> int:
        return self.path.stat().st_size

    def head(self) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(_HEAD)

    def text(self) -> str:
        """The whole content, which must be UTF-8. Line ends are not translated."""
        return self.path.read_bytes().decode()

    def blocks(self) -> Iterator[bytes]:
        """The content in large pieces, each of whole lines."""
        with self.path.open("rb") as stream:
            while block := stream.read(_BLOCK):
                yield block + stream.readline()

    def digest(self) -> str:
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def place(self, line: int | None, column: int | None = None) -> Place:
        if line is None:
            return Place(self.name)
        with self.path.open(encoding="utf-8", errors="replace") as stream:
            excerpt = next(islice(stream, line - 1, None), "").rstrip("\n")
        if len(excerpt) > _LONGEST_EXCERPT:
            start = max((column or 1) - _LONGEST_EXCERPT // 2, 0)
            excerpt = "…" * bool(start) + excerpt[start : start + _LONGEST_EXCERPT] + "…"
        return Place(self.name, line, column, excerpt)

    def place_after(self, before: str) -> Place:
        """The place of the character that follows the text `before`."""
        lines = before.replace("\r\n", "\n").replace("\r", "\n")
        return self.place(lines.count("\n") + 1, len(lines) - lines.rfind("\n"))
