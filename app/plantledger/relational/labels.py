"""What things are called: their labels, identifiers, synonyms and definitions."""

from enum import IntEnum

from plantledger.rdf.terms import CLS, DCTERMS, DM, PROC, RDF, RDFS, SKOS, Namespace, Term
from plantledger.relational import expressions
from plantledger.relational.dictionary import TERMS
from plantledger.relational.graph import Graph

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
# Part 2 names a thing with a record that links it to a string.
RECORDS: dict[Term, Kind] = {
    DM.ClassOfIdentification: Kind.IDENTIFIER,
    DM.ClassOfDefinition: Kind.PROSE,
    DM.ClassOfDescription: Kind.PROSE,
}
BEST_FIRST = "kind, rank, text"
"""The order of the rows of `names` in which a thing's first is its label."""
FOREIGN = 100
"""Added to the rank of a name in a language other than English, so that it comes last."""


def names(graph: Graph, things: object = None, up_to: Kind = Kind.PROSE) -> str:
    """A query for `(id, literal, kind, rank, text)`: the names of some things, or of all.

    `things` is a table or bracketed query with one column of ids. `literal` is the name's term.
    """
    graph.ids([*PREDICATES, *RECORDS, RDF.type, DM.hasRepresented, DM.hasPattern])

    def ranked(kinds: dict[Term, Kind]) -> str:
        places = ((graph.id(term), kinds[term], rank) for rank, term in enumerate(kinds))
        rows = (f"({id}, {kind}, {rank})" for id, kind, rank in places if kind <= up_to)
        return f"(VALUES {', '.join(rows)}) ranked(id, kind, rank)"

    def wanted(column: str) -> str:
        return "true" if things is None else f"{column} IN (FROM {things})"

    predicates = ", ".join(str(graph.id(term)) for term in PREDICATES)
    language = f"lower(split_part({expressions.language('name.text')}, '-', 1))"
    return f"""
        SELECT thing AS id, name.text AS literal, kind,
               rank + CASE WHEN {language} <> 'en' THEN {FOREIGN} ELSE 0 END AS rank,
               {expressions.lexical("name.text")} AS text
        FROM (
            SELECT s AS thing, o, kind, rank
            FROM {graph.dataset} JOIN {ranked(PREDICATES)} ON p = id
            WHERE p IN ({predicates}) AND {wanted("s")}
            UNION ALL
            SELECT about.o, content.o, kind, {len(PREDICATES)} + rank
            FROM {graph.pairs(DM.hasRepresented)} about, {graph.pairs(DM.hasPattern)} pattern,
                {graph.pairs(DM.hasContent)} content, {graph.pairs(RDF.type)} type,
                {ranked(RECORDS)}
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
