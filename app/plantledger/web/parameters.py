"""Reads a request's parameters into models, and describes those models for OpenAPI.

The protocols take the same parameters from a query string or a form, which FastAPI cannot.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self, TypeAlias, TypeVar, get_origin
from urllib.parse import unquote_to_bytes

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from plantledger.errors import InputError
from plantledger.findings import Report
from plantledger.notes import in_full
from plantledger.store import CommitOptions, CommitSummary
from plantledger.web import bodies

Pairs: TypeAlias = list[tuple[str, str]]

# It ends only before an escape, so that it splits none.
_PIECE = re.compile(rb".{1,65536}[^%]*", re.DOTALL)
Noted = TypeVar("Noted", CommitSummary, Report)


class Parameters(BaseModel):
    """A field's docstring is its description, and its underscores are hyphens."""

    model_config = ConfigDict(
        frozen=True,
        use_attribute_docstrings=True,
        alias_generator=lambda name: name.replace("_", "-"),
    )

    @classmethod
    def read(cls, pairs: Pairs) -> Self:
        known = {field.alias: field.annotation for field in cls.model_fields.values()}
        values: dict[str, Any] = {}
        for name, value in pairs:
            if get_origin(known.get(name)) is list:
                values.setdefault(name, []).extend(filter(None, [value]))
            elif name in values and name in known:
                raise InputError(f"the parameter {name} is given more than once")
            else:
                values[name] = value
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise complaint(error.errors()) from None

    @classmethod
    def described(cls) -> list[dict[str, Any]]:
        """The fields, as OpenAPI's query parameters."""
        schema = cls.model_json_schema()
        return [
            {
                "name": name,
                "in": "query",
                "required": name in schema.get("required", ()),
                "description": field.pop("description"),
                "schema": field.get("anyOf", [field])[0],  # A query string cannot hold null.
            }
            for name, field in schema["properties"].items()
        ]


class Noting(Parameters):
    all_notes: bool = False
    """List every note; do not sum those of one kind."""

    def noted(self, result: Noted) -> Noted:
        return replace(result, notes=in_full(result.notes)) if self.all_notes else result


class Committing(Noting):
    strict: bool = False
    """Refuse, whole, a commit that adds a violation or a contradiction."""
    message: str = Field("", max_length=1 << 16)
    """The commit's message."""
    dry_run: bool = False
    """Report what would change, and keep nothing."""

    def commit_options(self, author: str | None) -> CommitOptions:
        return CommitOptions(self.message, author, self.strict, dry_run=self.dry_run)


def in_address(request: Request) -> Pairs:
    return decode_form(request.scope["query_string"])


async def in_address_and_form(request: Request) -> Pairs:
    if bodies.content_type(request)[0] != bodies.FORM:
        return in_address(request)
    chunks = bodies.chunks(request, request.app.state.service.store.settings, "max_sparql")
    return in_address(request) + decode_form(b"".join([chunk async for chunk in chunks]))


def decode_form(form: bytes) -> Pairs:
    """Refuses bytes that are not UTF-8, since replacing them would change the data."""
    fields = (field.partition(b"=") for field in form.split(b"&") if field)
    try:
        return [(_unquoted(name), _unquoted(value)) for name, _, value in fields]
    except UnicodeDecodeError:
        raise InputError("the parameters are not UTF-8") from None


def _unquoted(text: bytes) -> str:
    """Piece by piece, since the library takes some 50 times the size of what it is given."""
    return b"".join(map(unquote_to_bytes, _PIECE.findall(text.replace(b"+", b" ")))).decode()


def complaint(errors: Sequence[Mapping[str, Any]]) -> InputError:
    """The first of pydantic's errors, in our words."""
    first = errors[0]
    name = next((part for part in reversed(first["loc"]) if isinstance(part, str)), "")
    if first["type"] == "extra_forbidden":
        return InputError(f"there is no parameter {name!r}", hint="/docs lists the parameters")
    if first["type"] == "missing":
        return InputError(f"the parameter {name} is missing")
    return InputError(f"bad parameter {name}: {first['msg']}")
