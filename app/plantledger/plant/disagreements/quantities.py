"""Two quantities of one kind for one thing. A temporal part or an item is a thing of its own."""

from collections import defaultdict
from collections.abc import Iterator

from plantledger.plant import properties
from plantledger.plant.disagreements.conflicts import Conflict, Statement, into_sides
from plantledger.plant.disagreements.measures import Measure, Rounded
from plantledger.plant.disagreements.scope import Scope
from plantledger.plant.wording import Names, parts_of
from plantledger.rdf.terms import PREFIXES, XSD
from plantledger.relational import ASSERTED, hierarchy

_REPEATED = """
    SELECT has.s AS thing, s.s, s.o FROM {pl:quantity} has JOIN {pl:property} s ON s.s = has.o
    WHERE IN_SCOPE(has.s) QUALIFY count(*) OVER (PARTITION BY thing, s.o) > 1
"""
_POSSESSORS = """
    SELECT DISTINCT thing FROM $repeated JOIN $specific USING (s, o)
    GROUP BY thing, o HAVING count(*) > 1
"""
# A record with a time of its own, other than when it was made, is one reading of a series.
_RECORDS = f"""
    SELECT s, list((s, p, o)) FILTER (o IN $things OR p = {{id rdf:type}}),
        bool_or(regexp_matches(o.text, '<{XSD.date[1:-1]}(Time|TimeStamp)?>$')
            AND NOT starts_with(p.text, '<{PREFIXES["dm"]}'))
    FROM (FROM {ASSERTED} WHERE s IN $nodes)
    JOIN {{TERMS}} p ON p.id = p JOIN {{TERMS}} o ON o.id = o GROUP BY s
"""
_SCALES = "FROM {pl:scale} WHERE s IN $nodes"


def conflicts(scope: Scope) -> Iterator[Conflict]:
    if not (repeated := scope.materialize("repeated", _REPEATED)):
        return
    specific = hierarchy.most_specific_types(scope.graph, f"(SELECT s, o FROM {repeated})")
    things = [id for (id,) in scope.rows(_POSSESSORS, repeated=repeated, specific=specific)]
    groups = defaultdict(list)
    for each in properties.quantities(scope.runner, things) if things else ():
        groups[each.source, each.kind].append(each)
    if not (rivals := [each for group in groups.values() if group[1:] for each in group]):
        return
    nodes = {each.iri or 0 for each in rivals}
    records = {node: rest for node, *rest in scope.rows(_RECORDS, things=things, nodes=nodes)}
    scales: dict[int, int] = dict(scope.rows(_SCALES, nodes=nodes))
    names = Names(scope.graph, [*scales.values(), *(id for q in rivals for id in parts_of(q))])

    def read(quantity: properties.Property[int]) -> Iterator[tuple[Statement, Measure]]:
        node, (*numbers, unit) = quantity.iri or 0, parts_of(quantity)
        triples, is_dated = records.get(node, ((), False))
        value, low, high = (Rounded.read(names.terms[id] if id else None) for id in numbers)
        if (value or low or high) and not is_dated:
            units = (names[id] if id else "" for id in (unit, scales.get(node)))
            statement = Statement(names.quantity(quantity), (node,), tuple(triples or ()))
            yield statement, Measure(value, low, high, *units)

    for (thing, kind), group in groups.items():
        if kind and group[1:]:
            readings = sorted((each for q in group for each in read(q)), key=lambda r: r[0].text)
            if len(sides := into_sides(readings, Measure.agrees)) > 1:
                yield Conflict("value", thing, kind, sides)
