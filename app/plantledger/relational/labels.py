"""What things are called: their labels, identifiers, synonyms and definitions."""

from collections.abc import Iterable
from enum import IntEnum

from plantledger.rdf import terms
from plantledger.rdf.terms import CLS, DCTERMS, DM, PROC, RDF, RDFS, SKOS, Namespace, Term
from plantledger.relational import expressions, sql
from plantledger.relational.dictionary import TERMS
from plantledger.relational.graph import Graph

_PCA = Namespace("http://data.posccaesar.org/rdl/")
_OLD_PCA = Namespace("http://posccaesar.org/rdl/")


class Kind(IntEnum):
    """What a name is, the best first. PROSE is a definition or a description."""

    LABEL = 0
    IDENTIFIER = 1
    SYNONYM = 2
    LOCAL_NAME = 3
    PROSE = 4


# Of the predicates of one kind, the earlier is preferred.
PREDICATES: dict[Term, Kind] = {
    SKOS.prefLabel: Kind.LABEL,
    RDFS.label: Kind.LABEL,
    _PCA.hasDesignation: Kind.LABEL,
    _OLD_PCA.hasDesignation: Kind.LABEL,
    DCTERMS["title"]: Kind.LABEL,
    DCTERMS.identifier: Kind.IDENTIFIER,
    SKOS.notation: Kind.IDENTIFIER,
    DM.hasId: Kind.IDENTIFIER,
    PROC.hasId: Kind.IDENTIFIER,
    CLS.hasId: Kind.IDENTIFIER,
    DM.hasContent: Kind.IDENTIFIER,
    SKOS.altLabel: Kind.SYNONYM,
    SKOS.hiddenLabel: Kind.SYNONYM,
    SKOS.definition: Kind.PROSE,
    _PCA.hasDefinition: Kind.PROSE,
    _OLD_PCA.hasDefinition: Kind.PROSE,
    DCTERMS.description: Kind.PROSE,
    PROC.hasDescription: Kind.PROSE,
    CLS.hasDescription: Kind.PROSE,
    RDFS.comment: Kind.PROSE,
}
# ISO 15926-2 names a thing with a reified relationship, of one of these classes, to a string.
RECORDS: dict[Term, Kind] = {
    DM.ClassOfIdentification: Kind.IDENTIFIER,
    DM.ClassOfDefinition: Kind.PROSE,
    DM.ClassOfDescription: Kind.PROSE,
}
BEST_FIRST = "kind, rank, text"
"""Sorts the rows of `names` so that a thing's best name comes first."""
FOREIGN = 100
"""Added to the rank of a name in a language other than English, so that it comes last."""
_KINDS = PREDICATES | RECORDS
VOCABULARY = (*_KINDS, RDF.type, DM.hasRepresented, DM.hasPattern)
"""The terms whose ids `names` looks up."""
_RANKS = {source: rank for rank, source in enumerate(_KINDS)}


def name_row(source: Term, literal: Term) -> tuple[Kind, int, str]:
    """The `(kind, rank, text)` that `names` would give, for a name that was read without SQL.

    `source` is a key of `PREDICATES` or of `RECORDS`.
    """
    is_foreign = (terms.language(literal) or "en").partition("-")[0].lower() != "en"
    return _KINDS[source], _RANKS[source] + FOREIGN * is_foreign, terms.lexical(literal)


def names(
    graph: Graph, things: object = None, up_to: Kind = Kind.PROSE, prose: Iterable[int] = ()
) -> str:
    """A query for `(id, literal, kind, rank, text)`: the names of some things, or of all.

    `things` is a table or bracketed query with one column of ids. `literal` is the name's term.
    Kinds after `up_to` are left out. `prose` has the ids of more predicates whose values are prose.
    """
    graph.ids(VOCABULARY)  # One scan finds them all.
    predicates, records = (
        [(graph.id(term), kind, _RANKS[term]) for term, kind in kinds.items() if kind <= up_to]
        for kinds in (PREDICATES, RECORDS)
    )
    predicates += [(id, Kind.PROSE, len(PREDICATES)) for id in prose if up_to == Kind.PROSE]

    def ranked(rows: Iterable[tuple[int, Kind, int]]) -> str:
        return sql.table("id, kind, rank", ((id, int(kind), rank) for id, kind, rank in rows))

    def wanted(column: str) -> str:
        return "true" if things is None else f"{column} IN (FROM {things})"

    language = f"lower(split_part({expressions.language('name.text')}, '-', 1))"
    return f"""
        SELECT thing AS id, name.text AS literal, kind,
               rank + CASE WHEN {language} <> 'en' THEN {FOREIGN} ELSE 0 END AS rank,
               {expressions.lexical("name.text")} AS text
        FROM (
            SELECT s AS thing, o, kind, rank
            FROM {graph.dataset} JOIN {ranked(predicates)} ON p = id
            WHERE p IN {sql.id_list({id for id, _, _ in predicates})} AND {wanted("s")}
            UNION ALL
            SELECT about.o, content.o, kind, rank
            FROM {graph.pairs(DM.hasRepresented)} about, {graph.pairs(DM.hasPattern)} pattern,
                {graph.pairs(DM.hasContent)} content, {graph.pairs(RDF.type)} type,
                {ranked(records)}
            WHERE pattern.s = about.s AND content.s = pattern.o AND type.s = about.s
              AND type.o = id AND {wanted("about.o")}
        ) JOIN {TERMS} name ON name.id = o WHERE {expressions.is_literal("name.text")}
    """


def labels(graph: Graph, things: object) -> str:
    """A bracketed query for `(id, literal, text)`: the label of each of `things` that has one.

    That is its best label, English first, or else its best identifier.
    """
    return f"""(
        SELECT id, literal, text FROM ({names(graph, things, Kind.IDENTIFIER)})
        WHERE trim(text) <> ''
        QUALIFY row_number() OVER (PARTITION BY id ORDER BY {BEST_FIRST}, literal) = 1
    )"""
