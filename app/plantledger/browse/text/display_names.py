"""What to call each term that a page shows."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from plantledger.browse.reader import Reader
from plantledger.browse.text.blank_nodes import phrases
from plantledger.browse.text.iris import local_name
from plantledger.browse.text.wording import COMMON_NAMES, VERBS, Phrase, natural
from plantledger.rdf.terms import (
    PREFIXES,
    RDF,
    RDFS,
    Term,
    abbreviate,
    is_blank,
    is_iri,
    is_literal,
    lexical,
)

_END = 32
_IN_EXPRESS = tuple(f"<{PREFIXES[name]}" for name in ("dm", "ompek", "proc", "cls", "mm"))


@dataclass(frozen=True)
class DisplayNames:
    """Templates know it as `words`. `phrases` describe the blank nodes that have no label."""

    labels: Mapping[Term, str] = field(default_factory=dict)
    summaries: Mapping[Term, str] = field(default_factory=dict)
    phrases: Mapping[Term, Phrase] = field(default_factory=dict)
    prefixes: Mapping[str, str] = field(default_factory=lambda: PREFIXES)

    def name(self, term: Term) -> str:
        if label := self.labels.get(term) or COMMON_NAMES.get(term):
            return label.replace("_", " ") if term.startswith(_IN_EXPRESS) else label
        if is_blank(term):
            return "an unnamed thing"
        if is_literal(term):
            return lexical(term)
        short = self.short(term)
        return short if not is_iri(short) and short[-1] != ":" else _tail(term)

    def verb(self, predicate: Term, object_: Term) -> str:
        """What reads well between a subject and this object."""
        if predicate in VERBS:
            return VERBS[predicate][0]
        if predicate == RDF.type:
            if is_blank(object_):
                return "is in the class"
            return "is an" if self.name(object_).lower().startswith(tuple("aeio")) else "is a"
        if predicate == RDFS.subClassOf:
            return "is a subclass of"
        name = self.name(predicate)
        if name.endswith((" of", " with", " as", " to")) and not name.startswith(("is ", "has ")):
            return f"is {name}"
        is_attribute = local_name(predicate).startswith("has") and predicate in self.labels
        return f"has {name}" if is_attribute and not name.lower().startswith("has") else name

    def sorted(self, terms: Iterable[Term]) -> list[Term]:
        return sorted(terms, key=lambda term: natural(self.name(term)))

    def short(self, term: Term) -> str:
        """The term with a prefix, as a query would write it."""
        standard = abbreviate(term)
        return abbreviate(term, self.prefixes) if standard == term else standard


def display_names(reader: Reader, shown: object) -> DisplayNames:
    """The names of all the terms in `shown`, a value of nested dataclasses and collections."""
    terms = set(_things(shown))
    labelled = {term for term, entry in reader.entries(terms).items() if entry.label}
    worded = phrases(reader, {term for term in terms - labelled if is_blank(term)})
    entries = reader.entries(terms.union(_things(worded)))
    return DisplayNames(
        {term: entry.label for term, entry in entries.items() if entry.label},
        {term: entry.summary for term, entry in entries.items() if entry.summary},
        worded,
        reader.prefixes,
    )


def _things(value: object) -> Iterator[Term]:
    if isinstance(value, str):
        if value.startswith("_:") or (is_iri(value) and value.endswith(">")):
            yield value
    elif dataclasses.is_dataclass(value):
        yield from _things(vars(value).values())
    elif isinstance(value, Mapping):
        yield from _things(value.items())
    elif isinstance(value, Iterable):
        for item in value:
            yield from _things(item)


def _tail(iri: Term) -> str:
    """The last segment of a web address, or all of another IRI. A long one loses its middle."""
    tail = (unquote(local_name(iri)) if iri.startswith("<http") else "") or lexical(iri)
    return tail if len(tail) <= 2 * _END else f"{tail[:_END]}…{tail[-_END:]}"
