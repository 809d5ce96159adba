"""What things are called: the SQL that finds their labels, identifiers and definitions."""

import re
from enum import IntEnum

from plantledger.browse.text.wording import DCTERMS
from plantledger.ledger import FACTS, Database
from plantledger.rdf.terms import DM, PREFIXES, RDF, RDFS, SKOS, Namespace, Term
from plantledger.relational import expressions

_PROC, _CLS = Namespace(PREFIXES["proc"]), Namespace(PREFIXES["cls"])
_PCA = Namespace("http://data.posccaesar.org/rdl/")
_OLD_PCA = Namespace("http://posccaesar.org/rdl/")


class Kind(IntEnum):
    LABEL = 0
    IDENTIFIER = 1
    SYNONYM = 2
    LOCAL_NAME = 3
    PROSE = 4


# The best of each kind comes first.
PREDICATES: dict[Term, Kind] = {
    SKOS.prefLabel: Kind.LABEL,
    RDFS.label: Kind.LABEL,
    _PCA.hasDesignation: Kind.LABEL,
    _OLD_PCA.hasDesignation: Kind.LABEL,
    DCTERMS["title"]: Kind.LABEL,
    DCTERMS.identifier: Kind.IDENTIFIER,
    SKOS.notation: Kind.IDENTIFIER,
    DM.hasId: Kind.IDENTIFIER,
    _PROC.hasId: Kind.IDENTIFIER,
    _CLS.hasId: Kind.IDENTIFIER,
    DM.hasContent: Kind.IDENTIFIER,
    SKOS.altLabel: Kind.SYNONYM,
    SKOS.hiddenLabel: Kind.SYNONYM,
    SKOS.definition: Kind.PROSE,
    _PCA.hasDefinition: Kind.PROSE,
    _OLD_PCA.hasDefinition: Kind.PROSE,
    DCTERMS.description: Kind.PROSE,
    _PROC.hasDescription: Kind.PROSE,
    _CLS.hasDescription: Kind.PROSE,
    RDFS.comment: Kind.PROSE,
}
# Part 2 names a thing with a record that links it to a string.
RECORDS: dict[Term, Kind] = {
    DM.ClassOfIdentification: Kind.IDENTIFIER,
    DM.ClassOfDefinition: Kind.PROSE,
    DM.ClassOfDescription: Kind.PROSE,
}
_LINKS = (RDF.type, DM.hasRepresented, DM.hasPattern)
# Each library of Part 7 templates has a namespace of its own, and the known ones are named so.
_TEMPLATE_LIBRARY = re.compile(r"[/.](?:p7)?tpl[/.#]|[Tt]emplates?[/#]")


def is_role(predicate: Term) -> bool:
    """Whether it is a role of a template."""
    return bool(_TEMPLATE_LIBRARY.search(predicate))


def select_names(db: Database, since: int | None) -> str:
    """A query for `(id, term, kind, rank, text)`: every name of every thing.

    With `since`, only of the things in the temporary table `changed`, which this fills with those
    whose names may have changed after that commit.
    """
    known = db.lookup([*PREDICATES, *RECORDS, *_LINKS])
    is_a, represented, pattern, content = (known.get(t, 0) for t in (*_LINKS, DM.hasContent))
    wanted = "true"
    if since is not None:
        _find_changed(db, since, represented, pattern)
        wanted = "thing IN (SELECT id FROM changed)"
    predicates = ", ".join(str(known.get(term, 0)) for term in PREDICATES)
    asserted = db.texts(db.column("SELECT DISTINCT p FROM quads"))
    roles = [0, *(id for id, predicate in asserted.items() if is_role(predicate))]
    used = (f"FROM (SELECT {place} AS thing FROM facts) WHERE {wanted}" for place in "spo")
    return f"""
        WITH stated AS (
            SELECT s AS thing, o, kind, rank FROM facts JOIN {_ranked(PREDICATES, known)} ON p = id
            WHERE p IN ({predicates})
            UNION ALL
            SELECT s, o, {Kind.PROSE}, {len(PREDICATES)} FROM quads WHERE p IN {roles}
            UNION ALL
            SELECT about.o, content.o, kind, {len(PREDICATES)} + rank
            FROM facts about, facts pattern, facts content, facts type, {_ranked(RECORDS, known)}
            WHERE about.p = {represented} AND pattern.s = about.s AND pattern.p = {pattern}
              AND content.s = pattern.o AND content.p = {content}
              AND type.s = about.s AND type.p = {is_a} AND type.o = id
        ), used AS ({" UNION ".join(used)})
        SELECT thing AS id, subject.text AS term, kind, {_preference("name.text")} + rank AS rank,
               {expressions.lexical("name.text")} AS text
        FROM stated JOIN terms subject ON subject.id = thing JOIN terms name ON name.id = o
        WHERE {wanted} AND {expressions.is_literal("name.text")}
        UNION ALL
        SELECT id, text, {Kind.LOCAL_NAME}, 0, {_local_name("text")}
        FROM used JOIN terms ON id = thing WHERE {expressions.is_iri("text")}
    """


def _find_changed(db: Database, since: int, represented: int, pattern: int) -> None:
    touched = FACTS.touched(since, db.head())
    db.temporary("changed", f"SELECT DISTINCT unnest([s, p, o]) AS id FROM {touched}")
    db.execute(f"""
        INSERT INTO changed SELECT o FROM facts WHERE p = {represented} AND s IN (
            FROM changed UNION ALL
            SELECT s FROM facts WHERE p = {pattern} AND o IN (FROM changed)
        )
    """)


def _ranked(kinds: dict[Term, Kind], known: dict[Term, int]) -> str:
    rows = (f"({known.get(term, 0)}, {kinds[term]}, {rank})" for rank, term in enumerate(kinds))
    return f"(VALUES {', '.join(rows)}) ranked(id, kind, rank)"


def _preference(text: str) -> str:
    """Pages are in English, so a name in another language comes last."""
    language = f"lower(split_part({expressions.language(text)}, '-', 1))"
    return f"CASE WHEN {language} <> 'en' THEN 100 ELSE 0 END"


def _local_name(text: str) -> str:
    name = f"""CASE WHEN contains({text}, '/') OR contains({text}, '#')
        THEN regexp_extract({text}, '([^<#/]*)[#/]*>$', 1)
        ELSE regexp_extract({text}, '([^<:]*):*>$', 1) END"""
    return f"coalesce(try(url_decode({name})), {name})"
