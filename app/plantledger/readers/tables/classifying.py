"""Resolves the class names of a tag list against the library."""

import re

from plantledger.rdf.terms import Term, lexical
from plantledger.readers.job import Job
from plantledger.readers.plant.glossary import Glossary
from plantledger.readers.plant.library import Entry
from plantledger.readers.plant.names import key, nearest
from plantledger.readers.tables.mapping import Mapping
from plantledger.readers.tables.sheet import Row, is_blank, text
from plantledger.readers.tables.table import Table

# How alike two names must be for one to count as a slip of the other, or as worth a mention.
_SLIP = 0.85
_AKIN = 0.65
_MOST_SLIPS_SHOWN = 10
_HINT = "correct the name, or say what it means under [classes] in a mapping file"


class Classifier:
    def __init__(self, table: Table, mapping: Mapping, glossary: Glossary, job: Job) -> None:
        self.table = table
        self.glossary = glossary
        self.shelf = glossary.library.classes
        self.job = job
        self.meanings = {key(name): meaning for name, meaning in mapping.classes.items()}
        self.resolved: dict[str, list[Term]] = {}
        self.slips: list[tuple[Row, int, str]] = []

    def classes(self, row: Row, index: int) -> list[Term]:
        if is_blank(row[index]):
            return []
        name = text(row[index])
        if key(name) not in self.resolved:
            self.resolved[key(name)] = self._resolve(self.meanings.get(key(name), name), row, index)
        return self.resolved[key(name)]

    def refuse_slips(self) -> None:
        """Name them all at once, to save the user a load for each."""
        if self.slips:
            (row, index, message), *others = self.slips[:_MOST_SLIPS_SHOWN]
            more = "".join(f"\n{self.table.locate(r, i)}: {m}" for r, i, m in others)
            raise self.table.error(row, index, message + more, _HINT)

    def _resolve(self, name: str, row: Row, index: int) -> list[Term]:
        where = self.table.where(row, index)
        if found := self.shelf.find(name):
            choices = ", ".join(f"{entry.label} {entry.iri}" for entry in found)
            if len(set(map(_library_of, found))) < len(found):
                self.slips.append((row, index, f"“{name}” could be any of {choices}"))
            elif len(found) > 1:
                self.job.note(where, f"“{name}” was read as each of {choices}", topic="libraries")
            return [entry.iri for entry in found]
        if re.fullmatch(r"(https?://|urn:)[\w./:~=&?-]+(#[\w.-]*)?", name, re.ASCII):
            return [f"<{name}>"]
        message = f"no library has the class “{name}”"
        if key(text(row[index])) not in self.meanings:
            if near := nearest(name, self.shelf.labels, _SLIP):
                self.slips.append((row, index, f"{message}; did you mean {_either(near)}?"))
            elif near := nearest(name, self.shelf.labels, _AKIN):
                message += f" (the nearest is {_either(near)})"
        topic = "" if self.shelf.labels else "no library"
        self.job.note(where, f"{message}, so it is a provisional class", topic=topic)
        return [self.glossary.provisional_class(name)]


def _library_of(entry: Entry) -> str:
    return re.sub("[^#/:]*$", "", lexical(entry.iri))


def _either(names: list[str]) -> str:
    return " or ".join(f"“{name}”" for name in names)
