"""Resolves the class names of a tag list against the library."""

import re

from plantledger.rdf.terms import Term, lexical
from plantledger.readers.job import Job
from plantledger.readers.plant.library import LibraryEntry
from plantledger.readers.plant.names import key, nearest
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables.mapping import Mapping
from plantledger.readers.tables.sheet import Row, is_blank, text
from plantledger.readers.tables.table import Table

# How alike two names must be for one to count as a typo of the other, or to be suggested.
_TYPO = 0.85
_SIMILAR = 0.65
_MOST_TYPOS_SHOWN = 10
_HINT = "correct the name, or say what it means under [classes] in a mapping file"


class Classifier:
    def __init__(self, table: Table, mapping: Mapping, resolver: NameResolver, job: Job) -> None:
        self.table = table
        self.resolver = resolver
        self.library_classes = resolver.library.classes
        self.job = job
        self.meanings = {key(name): meaning for name, meaning in mapping.classes.items()}
        self.resolved: dict[str, list[Term]] = {}
        self.typos: list[tuple[Row, int, str]] = []

    def classes(self, row: Row, index: int) -> list[Term]:
        if is_blank(row[index]):
            return []
        name = text(row[index])
        if key(name) not in self.resolved:
            self.resolved[key(name)] = self._resolve(self.meanings.get(key(name), name), row, index)
        return self.resolved[key(name)]

    def refuse_typos(self) -> None:
        """Report the mistyped and ambiguous names together, so that one edit can fix them all."""
        if self.typos:
            (row, index, message), *others = self.typos[:_MOST_TYPOS_SHOWN]
            more = "".join(f"\n{self.table.locate(r, i)}: {m}" for r, i, m in others)
            raise self.table.error(row, index, message + more, _HINT)

    def _resolve(self, name: str, row: Row, index: int) -> list[Term]:
        where = self.table.where(row, index)
        if found := self.library_classes.find(name):
            choices = ", ".join(f"{entry.label} {entry.iri}" for entry in found)
            if len(set(map(_library_of, found))) < len(found):
                self.typos.append((row, index, f"“{name}” could be any of {choices}"))
            elif len(found) > 1:
                self.job.note(where, f"“{name}” was read as each of {choices}", topic="libraries")
            return [entry.iri for entry in found]
        if re.fullmatch(r"(https?://|urn:)[\w./:~=&?-]+(#[\w.-]*)?", name, re.ASCII):
            return [f"<{name}>"]
        message = f"no library has the class “{name}”"
        if key(text(row[index])) not in self.meanings:
            if near := nearest(name, self.library_classes.labels, _TYPO):
                self.typos.append((row, index, f"{message}; did you mean {_either(near)}?"))
            elif near := nearest(name, self.library_classes.labels, _SIMILAR):
                message += f" (the nearest is {_either(near)})"
        topic = "" if self.library_classes.labels else "no library"
        self.job.note(where, f"{message}, so it is a provisional class", topic=topic)
        return [self.resolver.provisional_class(name)]


def _library_of(entry: LibraryEntry) -> str:
    return re.sub("[^#/:]*$", "", lexical(entry.iri))


def _either(names: list[str]) -> str:
    return " or ".join(f"“{name}”" for name in names)
