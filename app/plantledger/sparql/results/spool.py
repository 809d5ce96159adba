"""Where a result is written: memory at first, then a file, up to a limit."""

import io
import secrets
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, cast

from plantledger.errors import TooLargeError

_IN_MEMORY = 1 << 20


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"the result is larger than {limit:,} bytes", "max_result")


class Spool:
    def __init__(self, folder: Path, limit: int) -> None:
        self._folder = folder
        self._limit = limit
        self._size = 0
        self._file: Path | None = None
        self._stream: BinaryIO = io.BytesIO()

    def write(self, data: bytes) -> int:
        self._size += len(data)
        check_size(self._size, self._limit)
        if self._size > _IN_MEMORY and isinstance(self._stream, io.BytesIO):
            held = self._stream.getvalue()
            self._file = self._folder / f"answer-{secrets.token_hex(8)}"
            self._stream = self._file.open("wb", buffering=_IN_MEMORY)
            self._stream.write(held)
        return self._stream.write(data)

    def flush(self) -> None:
        self._stream.flush()

    def finish(self) -> bytes | Path:
        with self._stream as stream:
            return self._file or cast(io.BytesIO, stream).getvalue()

    def discard(self) -> None:
        if self._file:
            self._file.unlink(missing_ok=True)
        with suppress(OSError):  # Closing writes what is buffered, and the disk may be full.
            self._stream.close()
