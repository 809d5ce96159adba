"""The classes, properties and units that the store and the files read so far define."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property

from plantledger.ledger import Database, sql_text
from plantledger.rdf.terms import (
    OMPEK,
    PL,
    PREFIXES,
    RDF,
    RDFS,
    SKOS,
    Namespace,
    Term,
    is_literal,
    lexical,
)
from plantledger.readers.plant.names import key
from plantledger.readers.plant.units import unit_key

DCTERMS = Namespace(PREFIXES["dcterms"])

_KNOWN = "(SELECT s, p, o FROM quads UNION ALL SELECT s, p, o FROM staged)"
# By the end of the name, so as to take in every spelling of the model.
_DEFINING = r"(?i)[#/](class(_?of_?\w+)?|scale|(datatype|independent)property)>$|ns#Property>$"
_SPECIALIZING = (RDFS.subClassOf, OMPEK.specialization)
_NAMING = (RDFS.label, SKOS.prefLabel)
_CODING = (DCTERMS.identifier, SKOS.notation, SKOS.exactMatch)
_FACTS = (
    RDF.type,
    *_NAMING,
    SKOS.altLabel,
    *_CODING,
    PL.provisional,
    PL.cited,
    PL.valueType,
    PL.pickList,
)


@dataclass
class Entry:
    iri: Term
    facts: dict[Term, list[Term]] = field(default_factory=lambda: defaultdict(list))

    @property
    def label(self) -> str:
        return next(iter(self.texts(_NAMING)), _last_word(self.iri))

    @property
    def is_defined(self) -> bool:
        """False for a class that a drawing merely cites."""
        return not self.facts[PL.cited] or bool(self.kinds - {"class"})

    def is_named(self, name: str) -> bool:
        return key(name) in map(key, self.texts(_NAMING))

    @cached_property
    def kinds(self) -> set[str]:
        """The ends of its types' names, as keys."""
        return {key(_last_word(each)) for each in self.facts[RDF.type]}

    def texts(self, predicates: Iterable[Term]) -> list[str]:
        return [lexical(value) for each in predicates for value in self.facts[each]]


class Shelf:
    """Finds entries by IRI, code, name or synonym, in that order of preference."""

    def __init__(self, entries: list[Entry], code_key: Callable[[str], str] = str.upper) -> None:
        self.labels = [entry.label for entry in entries]
        self.find = cache(self._find)
        self._code_key = code_key
        self._by_code: dict[str, list[Entry]] = defaultdict(list)
        self._by_name: dict[str, list[Entry]] = defaultdict(list)
        self._by_synonym: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            for code in {code_key(each) for each in (lexical(entry.iri), *entry.texts(_CODING))}:
                self._by_code[code].append(entry)
            for name in set(map(key, entry.texts(_NAMING))):
                self._by_name[name].append(entry)
            for name in set(map(key, (*entry.texts([SKOS.altLabel]), _last_word(entry.iri)))):
                self._by_synonym[name].append(entry)

    def _find(self, name: str) -> list[Entry]:
        found = self._by_code.get(self._code_key(name)) or self._by_name.get(key(name), [])
        defined = [entry for entry in found if entry.is_defined]
        return defined or found or self._by_synonym.get(key(name), [])


class Library:
    def __init__(self, db: Database) -> None:
        shelved = defaultdict(list)
        for entry in _entries(db):
            shelved[_shelf(entry)].append(entry)
        self.classes = Shelf(shelved["classes"])
        self.properties = Shelf(shelved["properties"])
        self.scales = Shelf(shelved["scales"], unit_key)
        self.makers = _makers(db)
        self._listed: dict[Term, dict[str, str]] = defaultdict(dict)
        for pick_list, label in _listed_values(db):
            self._listed[pick_list][lexical(label).casefold()] = lexical(label)

    def as_listed(self, entry: Entry, value: str) -> str:
        """A property's value in the letter case of its pick list."""
        spellings = (self._listed[each].get(value.casefold()) for each in entry.facts[PL.pickList])
        return next(filter(None, spellings), value)


def _shelf(entry: Entry) -> str | None:
    if entry.facts[PL.provisional] and entry.kinds <= {"classofindividual"}:
        return None
    if "scale" in entry.kinds:
        return None if entry.facts[PL.provisional] else "scales"
    if any(kind.endswith("property") for kind in entry.kinds):
        return None if entry.facts[PL.provisional] else "properties"
    return "classes"


def _last_word(iri: Term) -> str:
    return re.split("[#/:]", lexical(iri))[-1]


def _ids(terms: Iterable[Term]) -> str:
    return f"(SELECT id FROM terms WHERE text IN ({', '.join(map(sql_text, terms))}))"


def _entries(db: Database) -> Iterable[Entry]:
    rows = db.rows(f"""
        WITH defined AS (
            SELECT s FROM {_KNOWN} WHERE p IN {_ids([RDF.type])} AND o IN (
                SELECT id FROM terms WHERE regexp_matches(text, {sql_text(_DEFINING)}))
            UNION SELECT unnest([s, o]) FROM {_KNOWN} WHERE p IN {_ids(_SPECIALIZING)}
        )
        SELECT DISTINCT s.text, p.text, o.text FROM {_KNOWN} known SEMI JOIN defined USING (s)
        JOIN terms s ON s.id = known.s JOIN terms p ON p.id = known.p JOIN terms o ON o.id = known.o
        WHERE known.p IN {_ids(_FACTS)} AND starts_with(s.text, '<') ORDER BY ALL
    """)
    entries: dict[Term, Entry] = {}
    for subject, predicate, value in rows:
        if subject not in entries:
            entries[subject] = Entry(subject)
        entries[subject].facts[predicate].append(value)
    return entries.values()


def _makers(db: Database) -> dict[Term, str]:
    rows = db.rows(f"""
        SELECT item.text, min(maker.text) FROM {_KNOWN}
        JOIN terms item ON item.id = s JOIN terms maker ON maker.id = o
        WHERE p IN {_ids([PL.manufacturer])} GROUP BY ALL
    """)
    return {item: lexical(maker) for item, maker in rows}


def _listed_values(db: Database) -> list[tuple[Term, Term]]:
    rows = db.rows(f"""
        SELECT list.text, label.text FROM {_KNOWN} member JOIN {_KNOWN} named USING (s)
        JOIN terms list ON list.id = member.o JOIN terms label ON label.id = named.o
        WHERE member.p IN {_ids([SKOS.inScheme])} AND named.p IN {_ids(_NAMING)} ORDER BY ALL
    """)
    return [(pick_list, label) for pick_list, label in rows if is_literal(label)]
