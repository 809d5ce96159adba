"""Resolves the class names of a tag list against the library."""

import re
from dataclasses import replace

from plantledger.rdf.terms import Term, lexical
from plantledger.readers.job import Job
from plantledger.readers.plant.library import LibraryEntry
from plantledger.readers.plant.names import key, nearest
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables.mapping import Mapping
from plantledger.readers.tables.sheet import Row, is_blank, text
from plantledger.readers.tables.table import Table

# How alike two names must be for one to count as a typo of the other, or to be suggested.
_TYPO = 0.85
_SIMILAR = 0.65
_HINT = "correct the name, or say what it means under [classes] in a mapping file"
# Words, as against a code such as 300, CL150 or A1.
_WORDS = re.compile(r"(?!(?i:class|ansi|asme|type|cat)\W*\w{1,4}\W?$).*[^\W\d]{3}(?!\d)", re.S)


def with_class_column(
    table: Table, rows: list[Row], mapping: Mapping, resolver: NameResolver, job: Job
) -> Table:
    """Of several columns that could give the class, take the one whose cells name classes.

    Names that the library has count most, then words. The headings only break a tie.
    """
    mapped = set(map(key, mapping.classes))
    names = {
        index: {text(row[index]) for row in rows if not is_blank(row[index])}
        for index in table.candidates.get("class", ())
    }

    def is_known(name: str) -> bool:
        return key(name) in mapped or bool(resolver.library.classes.find(name))

    def merit(index: int) -> int:
        given = [name for name in names[index] if not is_placeholder(name)]
        if not given:
            return 0
        if 2 * sum(map(is_known, given)) >= len(given):
            return 3
        return 2 if 2 * sum(bool(_WORDS.match(name)) for name in given) >= len(given) else 1

    if len(names) < 2:
        return table
    best = max(names, key=merit)
    if others := [table.column(index) for index in names if index != best and names[index]]:
        message = (
            f"the class was read from {table.column(best)}, and {', '.join(others)} as a property; "
            "[columns] in a mapping file can say otherwise"
        )
        job.note(str(table.sheet), message)
    return replace(table, columns=table.columns | {"class": [best]})


class Classifier:
    def __init__(self, table: Table, mapping: Mapping, resolver: NameResolver, job: Job) -> None:
        self.table = table
        self.resolver = resolver
        self.library_classes = resolver.library.classes
        self.job = job
        self.meanings = {key(name): meaning for name, meaning in mapping.classes.items()}
        self.resolved: dict[str, list[Term]] = {}
        self.problems: dict[str, str] = {}

    def classes(self, row: Row, index: int) -> list[Term]:
        if is_blank(row[index]):
            return []
        name = text(row[index])
        if key(name) not in self.resolved:
            self.resolved[key(name)] = self._resolve(self.meanings.get(key(name), name), row, index)
        if problem := self.problems.get(key(name)):
            self.table.reject(row, index, problem, _HINT)
        return self.resolved[key(name)]

    def _resolve(self, name: str, row: Row, index: int) -> list[Term]:
        where, written = self.table.where(row, index), key(text(row[index]))
        if found := self.library_classes.find(name):
            choices = ", ".join(f"{entry.label} {entry.iri}" for entry in found)
            if len(set(map(_library_of, found))) < len(found):
                self.problems[written] = f"“{name}” could be any of {choices}"
            elif len(found) > 1:
                self.job.note(where, f"“{name}” was read as each of {choices}", topic="libraries")
            return [entry.iri for entry in found]
        if re.fullmatch(r"(https?://|urn:)[\w./:~=&?-]+(#[\w.-]*)?", name, re.ASCII):
            return [f"<{name}>"]
        message = f"no library has the class “{name}”"
        if written not in self.meanings:
            if near := nearest(name, self.library_classes.labels, _TYPO):
                self.problems[written] = f"{message}; did you mean {_either(near)}?"
            elif near := nearest(name, self.library_classes.labels, _SIMILAR):
                message += f" (the nearest is {_either(near)})"
        topic = "" if self.library_classes.labels else "no library"
        self.job.note(where, f"{message}, so it is a provisional class", topic=topic)
        return [self.resolver.provisional_class(name)]


def _library_of(entry: LibraryEntry) -> str:
    return re.sub("[^#/:]*$", "", lexical(entry.iri))


def _either(names: list[str]) -> str:
    return " or ".join(f"“{name}”" for name in names)
