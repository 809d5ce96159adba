"""Spools the files of a request to disk, whether it is one raw body or a multipart form."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Literal

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from pydantic import ConfigDict
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from plantledger.errors import InputError
from plantledger.readers import ReadOptions, Source
from plantledger.web import bodies
from plantledger.web.parameters import Pairs, Parameters, in_address
from plantledger.web.service import Service

_MOST_PARTS = 10_000
_LONGEST_VALUE = 1 << 16
_FILE = {"type": "string", "format": "binary"}


class Reading(Parameters):
    # A misspelt option must not pass for one that was obeyed.
    model_config = ConfigDict(extra="forbid")

    filename: str = "upload"
    """The name of a file sent as the raw body, for messages and the log."""
    base: str | None = None
    """The IRI that relative IRIs resolve against."""
    format: str | None = None
    """The files' format, where their content does not tell it."""
    encoding: str | None = None
    """The files' character encoding, where they do not tell it."""
    repair: bool = True
    """Mend small faults, such as a space in an IRI, and say so."""
    dates: Literal["dmy", "mdy"] | None = None
    """The order of day and month in a table's dates."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark in a table's numbers."""
    namespace: str | None = None
    """The namespace for an EXPRESS schema that is sent along with a STEP file."""

    def options(self) -> ReadOptions:
        names = Reading.model_fields.keys() - {"filename"}
        chosen = self.model_dump(include=names, exclude_none=True)
        return ReadOptions(**{name: value for name, value in chosen.items() if value != ""})


@dataclass
class Upload:
    """A request's files by the form field that each came in, and its parameters."""

    parameters: Pairs
    files: list[tuple[str, Source]] = field(default_factory=list)

    def named(self, name: str) -> list[Source]:
        return [source for field_name, source in self.files if field_name == name]

    def data(self, reading: Reading, *, apart: str = "") -> list[Source]:
        """The files to read. Other stores' clients choose field names freely."""
        sources = [
            Source(source.path, source.name or reading.filename, source.media_type)
            for name, source in self.files
            if name != apart
        ]
        if not sources:
            raise InputError("the form holds no file", hint="send each in a field named `file`")
        return sources


def described(*more_fields: str) -> dict[str, object]:
    """An upload, as OpenAPI's request body."""
    files = {name: {"type": "array", "items": _FILE} for name in ("file", *more_fields)}
    form = {"type": "object", "properties": files, "required": ["file"]}
    return {
        "content": {
            "text/turtle": {"schema": {"type": "string"}},
            "application/octet-stream": {"schema": _FILE},
            "multipart/form-data": {"schema": form},
        }
    }


@asynccontextmanager
async def receive(request: Request) -> AsyncIterator[Upload]:
    """The files last until the block ends."""
    with Service.of(request).local_store.folder.workspace() as workspace:
        yield await spool(request, workspace)


async def spool(request: Request, workspace: Path) -> Upload:
    upload = Upload(in_address(request))
    media_type, options = bodies.content_type(request)
    with Service.of(request).local_store.folder.translating_errors():
        if media_type == "multipart/form-data":
            with closing(_Form(upload, workspace, options.get(b"boundary"))) as form:
                await _pour(request, form.write)
                form.check_whole()
        else:
            source = Source(workspace / "body", None, request.headers.get("content-type"))
            upload.files.append(("file", source))
            with source.path.open("wb") as file:
                await _pour(request, file.write)
    return upload


async def _pour(request: Request, write: Callable[[bytes], object]) -> None:
    async for chunk in bodies.chunks(
        request, Service.of(request).local_store.settings, "max_upload"
    ):
        await run_in_threadpool(write, chunk)


class _Form:
    """Writes each part straight to the store's disk; Starlette would use the system's."""

    def __init__(self, upload: Upload, workspace: Path, boundary: bytes | None) -> None:
        if not boundary or len(boundary) > 200:
            raise InputError("the multipart form names no usable boundary")
        self._upload = upload
        self._paths = (workspace / str(number) for number in range(_MOST_PARTS))
        self._head = bytearray()
        self._file: BinaryIO | None = None
        self._whole = False
        self._parser = MultipartParser(
            boundary,
            {
                "on_header_field": self._add_to_head,
                "on_header_value": self._add_to_head,
                "on_header_end": lambda: self._head.extend(b"\n"),
                "on_headers_finished": self._begin_part,
                "on_part_data": self._add_to_part,
                "on_part_end": self._end_part,
                "on_end": self._end,
            },
        )

    def write(self, chunk: bytes) -> None:
        try:
            self._parser.write(chunk)
        except (FormParserError, ValueError) as error:
            raise InputError(f"the multipart form is malformed: {error}") from None

    def check_whole(self) -> None:
        if not self._whole:
            raise InputError("the multipart form breaks off before its last boundary")

    def close(self) -> None:
        if self._file:
            self._file.close()

    def _add_to_head(self, data: bytes, start: int, end: int) -> None:
        self._head += data[start:end]

    def _begin_part(self) -> None:
        if (path := next(self._paths, None)) is None:
            message = f"the form has more than {_MOST_PARTS:,} parts"
            raise InputError(message, hint="send the files as one archive")
        self._file = path.open("wb")

    def _add_to_part(self, data: bytes, start: int, end: int) -> None:
        assert self._file
        self._file.write(data[start:end])

    def _end_part(self) -> None:
        assert self._file
        self._file.close()
        path = Path(self._file.name)
        _, disposition = parse_options_header(self._header(b"content-disposition"))
        name = disposition.get(b"name", b"file").decode(errors="replace")
        filename = disposition.get(b"filename", b"").decode(errors="replace")
        size = path.stat().st_size
        if filename or (size and name in ("file", "shapes")):
            media_type = self._header(b"content-type").decode("latin-1")
            self._upload.files.append((name, Source(path, filename, media_type or None)))
        elif size > _LONGEST_VALUE:
            raise InputError(f"the field {name!r} is too long for a parameter, and names no file")
        elif size or name == "default":  # A browser sends empty fields too.
            self._upload.parameters.append((name, path.read_bytes().decode()))
        self._head.clear()

    def _header(self, name: bytes) -> bytes:
        lines = bytes(self._head).split(b"\n")
        return next((line[len(name) :] for line in lines if line.lower().startswith(name)), b"")

    def _end(self) -> None:
        self._whole = True
