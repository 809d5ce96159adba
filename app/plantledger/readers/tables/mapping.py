"""The mapping file, which says what a list's own headings and class names mean."""

import re
import tomllib
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from plantledger.errors import InputError, ParseError, Place
from plantledger.readers.document import Document

Role = Literal[
    "tag",
    "class",
    "equipment_class",
    "plant",
    "parent",
    "description",
    "serial",
    "manufacturer",
    "installed",
    "removed",
    "property",
    "value",
    "name",
    "superclass",
    "definition",
    "synonym",
    "code",
]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class PropertyColumn(_Strict):
    name: str | None = None
    unit: str | None = None
    text: bool = False


class Mapping(_Strict):
    columns: dict[Role, str] = {}
    properties: dict[str, PropertyColumn] = {}
    classes: dict[str, str] = {}
    ignore: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()


def read(document: Document) -> Mapping:
    try:
        return Mapping.model_validate(tomllib.loads(re.sub(r"\r\n?", "\n", document.text())))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        at = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        place = document.place(int(at[1]), int(at[2])) if at else Place(document.name)
        raise ParseError(f"not a TOML mapping: {str(error).partition(' (at ')[0]}", place) from None
    except ValidationError as error:
        first = error.errors()[0]
        setting = ".".join(str(part) for part in first["loc"] if part != "[key]")
        raise InputError(
            f"bad mapping, at {setting}: {first['msg']}", Place(document.name)
        ) from None
