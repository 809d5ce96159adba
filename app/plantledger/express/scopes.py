"""Finds the schemas that others USE or REFERENCE, and what each name means in each of them."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from plantledger.errors import NotFoundError, Place, SchemaError
from plantledger.express import syntax as sx
from plantledger.express.parser import parse, read_text
from plantledger.express.remarks import Note

Key: TypeAlias = tuple[str, str]  # A schema's name, and a name declared in it.
SymbolTable: TypeAlias = dict[str, Key]

_SCHEMA = re.compile(r"\bSCHEMA\s+(\w+)\s*(?:'[^']*'\s*)?;", re.I)
_SUFFIXES = (".exp", ".express")


class SchemaLibrary:
    """The schemas of the files to compile, and those that they need from the search path."""

    def __init__(self, files: Sequence[Path], search: Sequence[Path]) -> None:
        self.schemas: dict[str, sx.SchemaDeclaration] = {}
        self.notes: dict[str, Note] = {}
        self._candidates = index(search)
        for file in dict.fromkeys(files):
            for schema in self._read(file):
                if first := self.schemas.get(schema.name):
                    message = f"schema {schema.spelling} is declared twice"
                    raise SchemaError(message, schema.place, f"it is also at {first.place}")
                self.schemas[schema.name] = schema
        self.given = tuple(self.schemas)
        self._spare: dict[str, sx.SchemaDeclaration] = {}
        self.lacking: dict[Key, SchemaError] = {}  # Names that come from a schema we cannot find.
        pending = list(self.schemas.values())
        for schema in pending:  # The list grows meanwhile.
            for interface in schema.interfaces:
                if interface.schema.name not in self.schemas:
                    pending += self._follow(schema, interface)

    def _follow(
        self, schema: sx.SchemaDeclaration, interface: sx.Interface
    ) -> list[sx.SchemaDeclaration]:
        """Loads an imported schema. One that only a library REFERENCEs may be missing if unused."""
        try:
            self.schemas[interface.schema.name] = found = self._find(interface.schema)
        except SchemaError as error:
            if schema.name in self.given or interface.kind == "use":
                raise
            names = [local for _, local in interface.items] if interface.items else ["*"]
            self.lacking |= {(schema.name, name): error for name in names}
            kept = self.schemas[schema.name]
            others = tuple(other for other in kept.interfaces if other is not interface)
            self.schemas[schema.name] = replace(kept, interfaces=others)
            return []
        return [found]

    def _read(self, file: Path) -> tuple[sx.SchemaDeclaration, ...]:
        source = parse(read_text(file), str(file))
        self.notes.update(source.notes)
        return source.schemas

    def _find(self, wanted: sx.Reference) -> sx.SchemaDeclaration:
        for file in self._candidates.get(wanted.name, []):
            if wanted.name not in self._spare:
                self._spare = {schema.name: schema for schema in self._read(file)} | self._spare
        if wanted.name not in self._spare:
            known = [*self.schemas, *self._candidates]
            hint = suggest(wanted.name, known) or "name the folder that holds it with --path"
            raise SchemaError(f"cannot find schema {wanted.name}", wanted.place, hint)
        return self._spare[wanted.name]


def index(search: Sequence[Path]) -> dict[str, list[Path]]:
    """The files that seem to declare each schema: as given, and a folder's latest edition first."""
    found: dict[str, list[Path]] = {}
    for path in search:
        if not path.exists():
            raise NotFoundError("there is no such file or folder", Place(str(path)))
        within = (f for f in path.rglob("*") if f.suffix.lower() in _SUFFIXES and f.is_file())
        for file in sorted(within, key=_edition) if path.is_dir() else [path]:
            for name in _SCHEMA.findall(read_text(file)):
                found.setdefault(name.lower(), []).append(file)
    return found


def _edition(file: Path) -> tuple[int, Path]:
    # STEP's files are named like 10303-041.exp and 10303-041e2.exp.
    edition = re.search(r"[\d_-]ed?(\d)\b", file.stem)
    return -int(edition[1]) if edition else -1, file


def scopes(schemas: Mapping[str, sx.SchemaDeclaration]) -> dict[str, SymbolTable]:
    """The names visible in each schema. Imports may be circular, so this is a fixpoint."""
    seen = {name: _own(schema) for name, schema in schemas.items()}
    passed_on = {name: dict(scope) for name, scope in seen.items()}
    size = -1
    while size != (size := sum(map(len, [*seen.values(), *passed_on.values()]))):
        for name, schema in schemas.items():
            for interface in schema.interfaces:
                offered = seen if interface.items else passed_on
                for local, key in _imports(interface, offered[interface.schema.name]):
                    seen[name].setdefault(local, key)
                    if interface.kind == "use":
                        passed_on[name].setdefault(local, key)
    for schema in schemas.values():
        _check_imports(schema, seen)
    return seen


def _own(schema: sx.SchemaDeclaration) -> SymbolTable:
    first: dict[str, sx.Declaration] = {}
    for declaration in schema.declarations:
        if (other := first.setdefault(declaration.name, declaration)) is not declaration:
            message = f"{declaration.spelling} is declared twice"
            raise SchemaError(message, declaration.place, f"it is also at line {other.place.line}")
    return {name: (schema.name, name) for name in first}


def _imports(interface: sx.Interface, offered: SymbolTable) -> list[tuple[str, Key]]:
    if interface.items is None:
        return list(offered.items())
    return [(local, offered[item.name]) for item, local in interface.items if item.name in offered]


def _check_imports(schema: sx.SchemaDeclaration, seen: Mapping[str, SymbolTable]) -> None:
    for interface in schema.interfaces:
        offered = seen[interface.schema.name]
        for item, _ in interface.items or ():
            if item.name not in offered:
                hint = suggest(item.name, offered) or "is that schema of the edition meant?"
                message = f"schema {interface.schema.name} has no {item.name}"
                raise SchemaError(message, item.place, hint)


def suggest(name: str, known: Iterable[str]) -> str | None:
    close = difflib.get_close_matches(name, list(known), n=1, cutoff=0.8)
    return f"did you mean {close[0]}?" if close else None
