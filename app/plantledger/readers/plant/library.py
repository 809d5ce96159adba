"""The classes, properties and units that the store and the files read so far define."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property

from plantledger.ledger import sql_text
from plantledger.rdf.terms import (
    DCTERMS,
    DM,
    OMPEK,
    PL,
    RDF,
    RDFS,
    SKOS,
    Term,
    is_literal,
    lexical,
)
from plantledger.readers.plant.names import key
from plantledger.relational import TERMS, Graph
from plantledger.relational.dictionary import decoded, ids_where
from plantledger.units.keys import common_symbol, unit_key
from plantledger.units.symbols import standard_symbol

# The types that make a thing an entry. Local names match in any namespace of Part 2.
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
class LibraryEntry:
    """A class, property or scale, with the objects of each of its predicates."""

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
        """The local names of its types, normalised by `key`."""
        return {key(_last_word(each)) for each in self.facts[RDF.type]}

    def texts(self, predicates: Iterable[Term]) -> list[str]:
        return [lexical(value) for each in predicates for value in self.facts[each]]


class EntryIndex:
    """Finds entries by IRI, code, name or synonym, in that order of preference."""

    def __init__(
        self, entries: list[LibraryEntry], code_key: Callable[[str], str] = str.upper
    ) -> None:
        self.labels = [entry.label for entry in entries]
        self.find = cache(self._find)
        self._code_key = code_key
        self._by_code: dict[str, list[LibraryEntry]] = defaultdict(list)
        self._by_name: dict[str, list[LibraryEntry]] = defaultdict(list)
        self._by_synonym: dict[str, list[LibraryEntry]] = defaultdict(list)
        for entry in entries:
            for code in {code_key(each) for each in (lexical(entry.iri), *entry.texts(_CODING))}:
                self._by_code[code].append(entry)
            for name in set(map(key, entry.texts(_NAMING))):
                self._by_name[name].append(entry)
            for name in set(map(key, (*entry.texts([SKOS.altLabel]), _last_word(entry.iri)))):
                self._by_synonym[name].append(entry)

    def _find(self, name: str) -> list[LibraryEntry]:
        found = self._by_code.get(self._code_key(name)) or self._by_name.get(key(name), [])
        defined = [entry for entry in found if entry.is_defined]
        return defined or found or self._by_synonym.get(key(name), [])


class ReferenceLibrary:
    def __init__(self, graph: Graph) -> None:
        # Their ids, in one scan.
        graph.ids([*_FACTS, *_SPECIALIZING, PL.manufacturer, SKOS.inScheme, DM.hasPropertySpace])
        by_kind = defaultdict(list)
        for entry in _entries(graph):
            by_kind[_kind(entry)].append(entry)
        self.classes = EntryIndex(by_kind["classes"])
        self.properties = EntryIndex(by_kind["properties"])
        self.scales = EntryIndex(by_kind["scales"], unit_key)
        self._scales_by_symbol = {
            standard_symbol(notation): entry
            for entry in by_kind["scales"]
            for notation in entry.texts([SKOS.notation])
        }
        self.makers = _makers(graph)
        self.spaces = _spaces(graph)
        self._listed: dict[Term, dict[str, str]] = defaultdict(dict)
        for pick_list, label in _listed_values(graph):
            self._listed[pick_list][lexical(label).casefold()] = lexical(label)

    def scale(self, unit: str) -> LibraryEntry | None:
        """The scale that is written so, or else one whose symbol is a variant, as KW is of kW."""
        found = self.scales.find(unit) or self.scales.find(common_symbol(unit) or unit)
        return found[0] if found else self._scales_by_symbol.get(standard_symbol(unit))

    def as_listed(self, entry: LibraryEntry, value: str) -> str | None:
        """A property's value in the letter case of its pick list, if it is on that."""
        spellings = (self._listed[each].get(value.casefold()) for each in entry.facts[PL.pickList])
        return next(filter(None, spellings), None)


def _kind(entry: LibraryEntry) -> str | None:
    """Which index an entry belongs in. One that is only provisional is in none."""
    if entry.facts[PL.provisional] and entry.kinds <= {"classofindividual"}:
        return None
    if "scale" in entry.kinds:
        return None if entry.facts[PL.provisional] else "scales"
    if any(kind.endswith("property") for kind in entry.kinds):
        return None if entry.facts[PL.provisional] else "properties"
    return "classes"


def _last_word(iri: Term) -> str:
    return re.split("[#/:]", lexical(iri))[-1]


def _entries(graph: Graph) -> Iterable[LibraryEntry]:
    metaclasses = ids_where(f"regexp_matches(text, {sql_text(_DEFINING)})")
    facts = f"(FROM {graph.pattern(p=_FACTS)} SEMI JOIN defined USING (s))"
    rows = graph.db.rows(f"""
        WITH defined AS (
            SELECT s FROM {graph.pairs(RDF.type)} WHERE o IN {metaclasses}
            UNION SELECT unnest([s, o]) FROM {graph.pairs(*_SPECIALIZING)}
        )
        SELECT DISTINCT s.text, p.text, o.text FROM {decoded(facts)}
        WHERE starts_with(s.text, '<') ORDER BY ALL
    """)
    entries: dict[Term, LibraryEntry] = {}
    for subject, predicate, value in rows:
        if subject not in entries:
            entries[subject] = LibraryEntry(subject)
        entries[subject].facts[predicate].append(value)
    return entries.values()


def _makers(graph: Graph) -> dict[Term, str]:
    rows = graph.db.rows(f"""
        SELECT item.text, min(maker.text) FROM {graph.pairs(PL.manufacturer)}
        JOIN {TERMS} item ON item.id = s JOIN {TERMS} maker ON maker.id = o GROUP BY ALL
    """)
    return {item: lexical(maker) for item, maker in rows}


def _spaces(graph: Graph) -> dict[Term, str]:
    """The label of each property's space, which may name its dimension."""
    rows = graph.select(f"""
        SELECT space.s, named.o FROM {graph.pairs(DM.hasPropertySpace)} space
        JOIN {graph.pairs(*_NAMING)} named ON named.s = space.o
    """)
    return {property_: lexical(label) for property_, label in sorted(rows)}


def _listed_values(graph: Graph) -> list[tuple[Term, Term]]:
    """Each pick list, with the label of each of its values."""
    rows = graph.select(f"""
        SELECT member.o, named.o
        FROM {graph.pairs(SKOS.inScheme)} member JOIN {graph.pairs(*_NAMING)} named USING (s)
    """)
    return sorted((pick_list, label) for pick_list, label in rows if is_literal(label))
