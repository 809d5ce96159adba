"""Finds IRIs that seem meant for a W3C vocabulary, but whose namespace is a little off."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from plantledger.ledger import Database, TempTable, sql_text
from plantledger.notes import Note
from plantledger.rdf.terms import PREFIXES
from plantledger.relational import TERMS

# By prefix: the vocabulary's name, and what ends its namespace however the rest is written.
_VOCABULARIES = {
    "rdf": ("RDF", "(?:22-)?rdf-syntax(?:-ns)?"),
    "rdfs": ("RDF Schema", "rdf-?schema"),
    "owl": ("OWL", "owl"),
    "xsd": ("XML Schema", "xmlschema(?:-datatypes)?"),
    "sh": ("SHACL", "shacl"),
    "skos": ("SKOS", "skos(?:/core)?"),
}
_HOST = r"https?://(?:www\.)?w3c?\.org/"
_MISTYPED = 0.94


def notes(db: Database, quads: TempTable) -> Iterator[str]:
    """One for each such namespace that the quads use, in a term or in a literal's datatype."""
    right = "|".join(re.escape(PREFIXES[prefix]) for prefix in _VOCABULARIES)
    iris = db.column(f"""
        WITH used AS MATERIALIZED (
            SELECT text FROM {TERMS} WHERE id IN (SELECT unnest([s, p, o]) FROM {quads})
              AND (contains(text, 'w3') OR contains(text, 'W3'))
        )
        SELECT DISTINCT regexp_extract(text, '<([^<>]*)>$', 1) AS iri FROM used
        WHERE NOT regexp_matches(text, {sql_text(f"<({right})[^<>]*>$")}) ORDER BY iri
    """)
    found = defaultdict(list)
    for iri in iris:
        if meant := _meant(iri):
            found[meant].append(iri)
    for (namespace, prefix), alike in found.items():
        text = (
            f"<{namespace}> is not the namespace of {_VOCABULARIES[prefix][0]}, which is "
            f"<{PREFIXES[prefix]}>. So {len(alike):,} term(s), such as <{alike[0]}>, have no effect"
        )
        yield Note(text, kind=namespace)


def _meant(iri: str) -> tuple[str, str] | None:
    """The namespace as written, and the prefix of the vocabulary that it resembles."""
    if re.search(r"/TR/.*/#", iri):  # A link into a specification.
        return None
    written, _, name = iri.partition("#")
    for prefix, (_, ending) in _VOCABULARIES.items():
        pattern = rf"({_HOST}(?:\d+/|ns/|tr/|/)*+(?>{ending})[#/]*)[a-z]\w+"
        if match := re.fullmatch(pattern, iri, re.IGNORECASE):
            return match[1], prefix
        if name and _is_mistyped(f"{written}#", PREFIXES[prefix]):
            return f"{written}#", prefix
    return None


def _is_mistyped(written: str, right: str) -> bool:
    is_as_long = abs(len(written) - len(right)) <= 2
    return is_as_long and SequenceMatcher(None, written, right).ratio() >= _MISTYPED
