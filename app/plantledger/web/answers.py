"""Sends an `Answer`, a chunk at a time if it is in a file."""

from functools import partial

from fastapi import Response
from starlette.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from plantledger.sparql.results import Answer

_CHUNK = 1 << 18
# Users' data could put an XHTML script in RDF/XML, and a browser would run it.
_HEADERS = {"Vary": "Accept", "Content-Security-Policy": "default-src 'none'"}


def send_answer(answer: Answer) -> Response:
    if isinstance(answer.body, bytes):
        return Response(answer.body, headers=_HEADERS, media_type=answer.media_type)
    return _Spooled(answer, answer.body.stat().st_size)


class _Spooled(Response):
    """Deletes the answer's file however the sending ends."""

    def __init__(self, answer: Answer, size: int) -> None:
        headers = {**_HEADERS, "Content-Length": str(size)}
        super().__init__(headers=headers, media_type=answer.media_type)
        self._answer = answer

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            with self._answer.open() as file:
                chunks = () if scope["method"] == "HEAD" else iter(partial(file.read, _CHUNK), b"")
                await StreamingResponse(chunks, headers=self.headers)(scope, receive, send)
        finally:
            self._answer.discard()
