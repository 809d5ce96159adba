"""Reads a request's body: decompressed, and under a limit."""

import zlib
from collections.abc import AsyncIterator, Iterator

from fastapi import Request
from pydantic import ByteSize
from python_multipart.multipart import parse_options_header

from plantledger.errors import InputError, TooLargeError, UnsupportedFormatError
from plantledger.settings import Settings

FORM = "application/x-www-form-urlencoded"

_BLOCK = 1 << 18
_GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS


def content_type(request: Request) -> tuple[str, dict[bytes, bytes]]:
    """The body's media type in lower case, and its parameters."""
    try:
        media_type, parameters = parse_options_header(request.headers.get("content-type"))
    except (ValueError, TypeError):
        raise InputError("the Content-Type header is malformed") from None
    return media_type.decode("latin-1").lower(), parameters


async def chunks(request: Request, settings: Settings, setting: str) -> AsyncIterator[bytes]:
    """The content, up to the size that `setting` names."""
    limit: ByteSize = getattr(settings, setting)
    too_large = TooLargeError(f"the request is larger than {limit.human_readable()}", setting)
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    size = 0
    async for chunk in _decoded(request):
        size += len(chunk)
        if size > limit:
            raise too_large
        yield chunk


def _decoded(request: Request) -> AsyncIterator[bytes]:
    coding = request.headers.get("content-encoding", "").strip().lower()
    if coding in ("gzip", "x-gzip", "deflate"):
        return _inflated(request.stream())
    # Some Java clients put the character set here.
    if coding in ("", "identity", "utf-8"):
        return request.stream()
    raise UnsupportedFormatError(f"the content encoding {coding!r} is unknown", hint="use gzip")


async def _inflated(stream: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    inflater = _Inflater()
    try:
        async for chunk in stream:
            for block in inflater.feed(chunk):
                yield block
    except zlib.error as error:
        raise InputError(f"the request cannot be decompressed: {error}") from None
    if not inflater.at_end:
        raise InputError("the request cannot be decompressed: it breaks off before its end")


class _Inflater:
    """Decompresses a block at a time, since a small chunk may expand to any size.

    A gzip body may have several members, one after another.
    """

    def __init__(self) -> None:
        self._member = zlib.decompressobj(_GZIP_OR_ZLIB)

    @property
    def at_end(self) -> bool:
        return self._member.eof

    def feed(self, data: bytes) -> Iterator[bytes]:
        while data:
            if self._member.eof:
                self._member = zlib.decompressobj(_GZIP_OR_ZLIB)
            yield self._member.decompress(data, _BLOCK)
            data = self._member.unused_data if self._member.eof else self._member.unconsumed_tail
