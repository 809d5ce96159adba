"""One of the two commits that are compared: what it has that the other lacks."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from plantledger.ledger import TempTable
from plantledger.plant import properties
from plantledger.plant.installations import Installation, installations
from plantledger.plant.wording import Names, parts_of, period, terms_of
from plantledger.rdf.terms import DM, OMPEK, RDF
from plantledger.readers.plant.statements import COMMON
from plantledger.relational import ASSERTED, CLOSURE, MODEL, Graph, provenance, sql
from plantledger.relational.datasets import COMMITS
from plantledger.relational.query_templates import TemplateRunner

# The nodes that only spell out a value or a name, or that have no name, each with its role.
_AUXILIARY = f"""
    WITH
    subject AS MATERIALIZED (SELECT DISTINCT s FROM $delta),
    own AS MATERIALIZED (
        FROM {{*}} WHERE s IN (FROM subject) AND p IN (
            {{id pl:value}}, {{id pl:minimum}}, {{id pl:maximum}},
            {{id pl:provisional}}, {{id pl:cited}}
        )
    ),
    record AS (
        SELECT o AS node FROM {{pl:quantity}} WHERE o IN (FROM subject)
    )
    SELECT node, 'value' AS role FROM record
    UNION SELECT s, if(p IN ({{id pl:provisional}}, {{id pl:cited}}), 'name', 'value') FROM own
    UNION SELECT id, if(starts_with(text, '_'), 'blank', 'value') FROM {{TERMS}}
    WHERE id IN (FROM subject) AND (starts_with(text, '_') OR starts_with(text, '<{COMMON.iri}'))
"""
# The things with a quantity that came, went or was given another number, unit or kind.
_REVALUED = """
    WITH changed AS MATERIALIZED (
        FROM $facts WHERE p IN (
            {id pl:quantity}, {id pl:property}, {id pl:value}, {id pl:minimum}, {id pl:maximum},
            {id pl:unit}, {id dm:hasProperty}
        )
    )
    SELECT s FROM changed WHERE p = {id pl:quantity}
    UNION SELECT s FROM {pl:quantity} WHERE o IN (SELECT s FROM changed)
"""
# The things with a temporal part that came, went or was given another date.
_REINSTALLED = """
    WITH part AS MATERIALIZED (
        SELECT o AS s FROM $delta WHERE p = {id ompek:temporal_whole_part}
        UNION SELECT s FROM $delta WHERE p IN ({id ompek:beginning}, {id ompek:ending})
        UNION SELECT s FROM {*} WHERE p IN ({id ompek:beginning}, {id ompek:ending})
            AND o IN (SELECT s FROM $delta WHERE p = {id pl:at})
    )
    SELECT DISTINCT s FROM {ompek:temporal_whole_part} WHERE o IN (FROM part)
"""
_CLASSES = """
    SELECT s, list(DISTINCT o ORDER BY o) FROM $asserted
    WHERE p = {id rdf:type} AND s IN $things GROUP BY s
"""


class Value(NamedTuple):
    """`node` is the id of its term, or 0 for a quantity or an installation."""

    text: str
    node: int
    source: str = ""


Values: TypeAlias = dict[int, dict[int, list[Value]]]
"""By thing and then by property."""


@dataclass(frozen=True)
class Description:
    name: str
    noun: str
    classes: str
    source: str


class State:
    """`delta` has the triples `(s, p, o, source)` that hold at `commit` and not at `other`."""

    def __init__(self, graph: Graph, commit: int, other: int) -> None:
        self.db = graph.db
        self.commit = commit
        self.graph = graph.over(CLOSURE.at(commit))
        self.asserted = ASSERTED.at(commit)
        self.runner = TemplateRunner(self.graph)
        self._other = other
        self.quads = self.db.materialize("quads", f"FROM {ASSERTED.gained(other, commit)}")
        self.delta = self._with_sources()
        self.auxiliary = self.runner.materialize("auxiliary", _AUXILIARY, delta=self.delta)
        self._parent = graph.id(OMPEK.arrangement_of_individual)
        self._installations: list[Installation] = []

    def _with_sources(self) -> TempTable:
        """A triple that only moved between graphs is left out."""
        quads, commit = self.quads, self.commit
        among = sql.intersecting(quads)
        events = ASSERTED.events(f"s IN (SELECT s FROM {quads})")
        return self.db.materialize(
            "delta",
            f"""
            WITH
            claimed AS (
                SELECT s, p, c.o, min(coalesce(source, file, nullif(origin.kind, 'plain'))) AS name
                FROM (FROM {provenance.claims(commit)} {among} WHERE overridden_by = 0) c
                JOIN {provenance.ORIGINS} origin ON origin.id = c.origin
                LEFT JOIN {provenance.SHEETS} sheet ON sheet.id = c.sheet GROUP BY ALL
            ),
            written AS (
                SELECT s, p, o, max(number) AS number FROM ({events}) {among}
                WHERE adds AND number <= {commit} GROUP BY ALL
            )
            SELECT s, p, o, coalesce(name, source, '') AS source
            FROM written LEFT JOIN claimed USING (s, p, o) LEFT JOIN {COMMITS} USING (number)
            ANTI JOIN (FROM {ASSERTED.at(self._other)} {among}) USING (s, p, o)
            """,
        )

    def revalued(self) -> set[int]:
        facts = CLOSURE.touched(self.commit, self._other)
        return {thing for (thing,) in self.runner.rows(_REVALUED, facts=str(facts))}

    def find_installations(self, other: "State") -> None:
        """Those that differ, whose nodes and events are then no things of their own."""
        both = f"(FROM {self.delta} UNION ALL FROM {other.delta})"
        if tags := self.runner.materialize("tags", _REINSTALLED, delta=both):
            self._installations = installations(self.graph, tags)
            nodes = [
                node
                for each in self._installations
                for node in (each.node, *(event for event, _ in each.beginnings + each.endings))
            ]
            self.auxiliary.append(f"SELECT id, 'installation' FROM {sql.id_rows(nodes)}")

    def reinstalled(self) -> set[int]:
        return {each.tag for each in self._installations}

    def statements(self, triples: object) -> str:
        """`(thing, property, value, ...)` for triples, where a parent is a property of its part."""
        return f"""(
            SELECT if(p = {self._parent}, o, s) AS thing, p AS property,
                if(p = {self._parent}, s, o) AS value, * FROM {triples}
            WHERE s NOT IN (SELECT node FROM {self.auxiliary})
              AND o NOT IN (SELECT node FROM {self.auxiliary} WHERE role = 'installation')
        )"""

    def having(self, things: Collection[int]) -> set[int]:
        """Those of the things of which anything is asserted."""
        select = f"SELECT DISTINCT s FROM {self.asserted} WHERE s IN {sql.id_rows(things)}"
        return set(self.db.column(select))

    def describe(self, things: Collection[int]) -> dict[int, Description]:
        if not things:
            return {}
        typed: dict[int, list[int]] = dict(
            self.runner.rows(_CLASSES, asserted=str(self.asserted), things=things)
        )
        classes = {each for several in typed.values() for each in several}
        names = Names(self.graph, [*things, *classes])
        modelled = "SELECT DISTINCT s FROM {MODEL} WHERE s IN $classes"
        of_model = {id for (id,) in self.runner.rows(modelled, classes=classes)}
        sources = self._sources(things)

        def described(thing: int) -> Description:
            types = typed.get(thing, [])
            noun = _noun({names.terms[each] for each in types})
            shown = [each for each in types if each not in of_model]
            shown = shown or (types if noun == "thing" else [])
            texts = "; ".join(sorted({names[each] for each in shown}))
            return Description(names[thing], noun, texts, sources.get(thing, ""))

        return {thing: described(thing) for thing in things}

    def values(self, things: Collection[int], pairs: TempTable, renamed: Collection[int]) -> Values:
        """The things' quantities and installations, and their values for `(thing, property)`.

        The model's own classes, which every tag has, are left out unless they changed for a
        thing that was not `renamed`.
        """
        db, wanted = self.db, set(things)
        about = f"""(
            FROM {self.asserted} WHERE s IN (SELECT thing FROM {pairs})
            UNION ALL FROM {self.asserted}
            WHERE p = {self._parent} AND o IN (SELECT thing FROM {pairs})
        )"""
        stated = db.rows(f"""
            SELECT DISTINCT thing, property, value, coalesce(source, '')
            FROM {self.statements(about)} SEMI JOIN {pairs} USING (thing, property)
            LEFT JOIN {self.delta} USING (s, p, o)
            WHERE source IS NOT NULL AND thing NOT IN {sql.id_rows(renamed)}
               OR NOT (p = {self.graph.id(RDF.type)} AND o IN (SELECT s FROM {MODEL}))
        """)
        measured = properties.quantities(self.runner, wanted) if wanted else []
        installed = [each for each in self._installations if each.tag in wanted]
        names = Names(
            self.graph,
            [
                *(row[2] for row in stated),
                *(id for each in measured for id in parts_of(each)),
                *(id for each in installed for id in terms_of(each)),
            ],
        )
        sources = self._sources([*(q.iri or 0 for q in measured), *(i.node for i in installed)])
        found: Values = defaultdict(lambda: defaultdict(list))
        for thing, property, value, source in stated:
            found[thing][property].append(Value(names[value], value, source))
        for quantity in measured:
            node = quantity.iri or 0
            value = Value(names.quantity(quantity), 0, sources.get(node, ""))
            found[quantity.source][quantity.kind or node].append(value)
        for each in installed:
            value = Value(period(each, names), 0, sources.get(each.node, ""))
            found[each.tag][self.graph.id(OMPEK.temporal_whole_part)].append(value)
        return found

    def not_itemised(self) -> dict[str, int]:
        """How many of the triples are about auxiliary nodes of each role."""
        roles = f"(SELECT node AS s, max(role) AS role FROM {self.auxiliary} GROUP BY s)"
        select = f"SELECT role, count(*) FROM {self.delta} JOIN {roles} USING (s) GROUP BY role"
        return dict(self.db.rows(select))

    def _sources(self, nodes: Collection[int]) -> dict[int, str]:
        return dict(
            self.db.rows(f"""
                SELECT s, string_agg(DISTINCT source, '; ' ORDER BY source) FROM {self.delta}
                WHERE s IN {sql.id_rows(nodes)} GROUP BY s
            """)
        )


def _noun(types: Collection[str]) -> str:
    if DM.FunctionalPhysicalObject in types:
        return "tag"
    return "item" if DM.MaterializedPhysicalObject in types else "thing"
