"""Gets language tags past Oxigraph's writers, which lower-case them and refuse some."""

import re
import secrets
from typing import IO

# At the end of a cell or a triple, and not of the usual kind: `en`, `de-ch`.
_UNUSUAL = re.compile(
    r'"@(?![a-z]{2,3}(?:-[a-z]{2})?[\t\n ])([a-zA-Z0-9-]+)(?<!--ltr|--rtl)(?=[\t\n]| \.\n)'
)
_MARK = f"x-{secrets.token_hex(4)}-"
_DIGITS = 8
_STAND_IN = re.compile(rf"{_MARK}(\d{{{_DIGITS}}})".encode())


class TagKeeper:
    """`hide` swaps unusual tags for stand-ins. As a stream, this swaps them back."""

    def __init__(self, output: IO[bytes]) -> None:
        self._output = output
        self._numbers: dict[str, int] = {}
        self._tags: list[bytes] = []
        self._held = b""

    def hide(self, lines: str) -> str:
        return _UNUSUAL.sub(self._stand_in, lines)

    def write(self, data: bytes) -> int:
        if not self._tags:
            return self._output.write(data)
        text = _STAND_IN.sub(lambda found: self._tags[int(found[1])], self._held + data)
        undecided = len(_MARK) + _DIGITS  # The next write may complete a stand-in.
        self._output.write(text[:-undecided])
        self._held = text[-undecided:]
        return len(data)

    def flush(self) -> None:
        """Call it only after the last write."""
        self._output.write(self._held)
        self._held = b""

    def _stand_in(self, found: re.Match[str]) -> str:
        if (number := self._numbers.setdefault(found[1], len(self._tags))) == len(self._tags):
            self._tags.append(found[1].encode())
        return f'"@{_MARK}{number:0{_DIGITS}}'
