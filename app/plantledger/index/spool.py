"""Where a worker writes a result: memory at first, then a file, up to a limit."""

import io
from pathlib import Path
from typing import BinaryIO

from plantledger.errors import TooLargeError

_IN_MEMORY = 1 << 20


class Spool:
    def __init__(self, path: Path, limit: int) -> None:
        self._path = path
        self._limit = limit
        self._size = 0
        self._stream: BinaryIO = io.BytesIO()

    def write(self, data: bytes) -> int:
        self._size += len(data)
        if self._size > self._limit:
            raise TooLargeError(f"the result is larger than {self._limit:,} bytes", "max_result")
        if self._size > _IN_MEMORY and isinstance(self._stream, io.BytesIO):
            held = self._stream.getvalue()
            self._stream = self._path.open("wb")
            self._stream.write(held)
        return self._stream.write(data)

    def flush(self) -> None:
        self._stream.flush()

    def finish(self) -> bytes | Path:
        with self._stream as stream:
            return stream.getvalue() if isinstance(stream, io.BytesIO) else self._path
