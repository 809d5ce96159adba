"""The disagreements, with each side's values and where they came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from plantledger.ledger import Database
from plantledger.plant.disagreements import attributes, dates, quantities, structure
from plantledger.plant.disagreements.conflicts import Conflict, Kind, Statement, text_of
from plantledger.plant.disagreements.scope import Scope
from plantledger.rdf.terms import Term
from plantledger.relational import Graph, provenance, sql
from plantledger.relational.provenance import Origin

_CHECKS = (
    *(quantities.conflicts, attributes.conflicts),
    *(structure.classes, structure.parents, dates.beginnings, dates.events),
)


@dataclass(frozen=True)
class Side:
    """`values` are classes, a parent, literals, or the nodes of quantities or installations."""

    values: tuple[Term, ...]
    text: str
    origins: tuple[Origin, ...]


@dataclass(frozen=True)
class Disagreement:
    thing: Term
    property: Term
    kind: Kind
    sides: tuple[Side, ...]


def conflicts(scope: Scope) -> Iterator[Conflict]:
    return (conflict for check in _CHECKS for conflict in check(scope))


def disagreements(db: Database, *things: Term | None) -> list[Disagreement]:
    """Those about some things, or with none given, all."""
    graph, wanted = Graph(db), [each for each in things if each]
    found = list(conflicts(Scope(graph, sql.id_rows(graph.ids(wanted)) if wanted else None)))
    if not found:
        return []
    statements = [each for conflict in found for side in conflict.sides for each in side]
    origins = provenance.origins(db, (triple for each in statements for triple in each.triples))
    terms = graph.terms(
        [*(id for each in statements for id in each.values), *(id for c in found for id in c[1:3])]
    )

    def side(stated: Sequence[Statement]) -> Side:
        values = dict.fromkeys(terms[id] for each in stated for id in each.values)
        triples = (triple for each in stated for triple in each.triples)
        places = dict.fromkeys(origin for triple in triples for origin in origins.get(triple, ()))
        return Side(tuple(values), text_of(stated), tuple(places))

    listed = (
        Disagreement(
            terms[each.thing], terms[each.property], each.kind, tuple(map(side, each.sides))
        )
        for each in found
    )
    return sorted(listed, key=lambda each: (each.thing, each.property))
