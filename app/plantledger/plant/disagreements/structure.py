"""Two classes or two parents, from lists and drawings. RDF may state several on purpose."""

from collections.abc import Collection, Iterator

from plantledger.plant.disagreements.conflicts import Conflict, Statement, into_sides
from plantledger.plant.disagreements.scope import Scope
from plantledger.plant.wording import Names
from plantledger.rdf.terms import OMPEK, RDF
from plantledger.readers.plant.names import key
from plantledger.relational import hierarchy

# What a drawing calls an item when it tells only the item's part in the drawing.
_SAYS_LITTLE = (
    *("equipment", "plantitem", "pipingcomponent", "pipingnetworksystem", "pipingnetworksegment"),
    *("function", "actuatingsystem", "generatingsystem", "processinstrument", "instrumentloop"),
    *("instrumentcomponent", "primaryelement", "operatedvalve", "unknown"),
)

# The classes of one row are one statement, and so are all that one drawing gives.
_CLASSES = """
    WITH stated AS (
        SELECT s, is_list, list(DISTINCT o ORDER BY o) AS classes
        FROM $listed WHERE p = {id rdf:type} GROUP BY s, is_list, sheet, if(is_list, row, 0)
    )
    SELECT s, list(DISTINCT (classes, is_list)) FROM stated
    GROUP BY s HAVING count(DISTINCT classes) > 1
"""
_UNDEFINED = """
    SELECT s FROM (FROM {pl:provisional} UNION ALL FROM {pl:cited}) WHERE s IN $classes
    EXCEPT SELECT s FROM {rdfs:subClassOf} WHERE s IN $classes AND s <> o
        AND o NOT IN (SELECT s FROM {MODEL}) AND o <> {id owl:Thing}
"""
# An item's class, and those of the tags at which it may be installed.
_FILLS = """
    WITH above AS MATERIALIZED (
        FROM {rdfs:subClassOf} WHERE s IN $classes UNION SELECT node, node FROM $classes
    )
    SELECT item.s, fill.s FROM above item JOIN {pl:filledBy} fill USING (o) WHERE fill.s IN $classes
"""
# Only a list has a column for the parent. A drawing puts a valve in a segment and in a loop.
_PARENTS = """
    SELECT o, list(DISTINCT s) FROM $listed
    WHERE is_list AND p = {id ompek:arrangement_of_individual}
      AND s IN (FROM {dm:FunctionalPhysicalObject})
    GROUP BY o HAVING min(s) <> max(s)
"""


def classes(scope: Scope) -> Iterator[Conflict]:
    if not (rows := scope.listed and scope.rows(_CLASSES, listed=scope.listed)):
        return
    used = {each for _, stated in rows for classes, _ in stated for each in classes}
    names, is_a = Names(scope.graph, used), scope.graph.id(RDF.type)
    undefined = {id for (id,) in scope.rows(_UNDEFINED, classes=used)}
    related = {*hierarchy.pairs_among(scope.graph, used), *scope.rows(_FILLS, classes=used)}

    def is_kind_of(low: int, high: int) -> bool:
        """Where no library says, a "centrifugal pump" is taken to be a "pump"."""
        if (low, high) in related or key(names[low]) == key(names[high]):
            return True
        words = names[low].split()
        heads = (key("".join(words[start:])) for start in range(len(words)))
        return not undefined.isdisjoint((low, high)) and key(names[high]) in heads

    def agree(some: Collection[int], others: Collection[int]) -> bool:
        return any(is_kind_of(a, b) or is_kind_of(b, a) for a in some for b in others)

    def says_little(id: int) -> bool:
        name = key(names[id])
        return name.endswith(_SAYS_LITTLE) or name.startswith("custom")

    for thing, stated in rows:
        readings = sorted(
            (Statement(min(names[c] for c in ids), ids, tuple((thing, is_a, c) for c in ids)), ids)
            for ids in {
                tuple(ids) for ids, is_list in stated if is_list or not all(map(says_little, ids))
            }
        )
        if len(sides := into_sides(readings, agree)) > 1:
            yield Conflict("class", thing, is_a, sides)


def parents(scope: Scope) -> Iterator[Conflict]:
    if not (rows := scope.listed and scope.rows(_PARENTS, listed=scope.listed)):
        return
    names = Names(scope.graph, (parent for _, parents in rows for parent in parents))
    has_part = scope.graph.id(OMPEK.arrangement_of_individual)
    for thing, parents in rows:
        sides = [[Statement(names[id], (id,), ((id, has_part, thing),))] for id in parents]
        yield Conflict("parent", thing, has_part, sorted(sides))
