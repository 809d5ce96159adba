"""Reads the completeness report out of a ledger."""

from collections import defaultdict
from functools import cache

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.plant.handover.completeness import ClassGroup, Completeness, Member, Named, OffList
from plantledger.plant.handover.tables import Tables, fill
from plantledger.rdf.terms import lexical
from plantledger.readers.plant.names import key, nearest
from plantledger.relational import TERMS, Graph, labels, sql
from plantledger.relational.query_templates import TemplateRunner

_MIN_SIMILARITY = 0.6


def assess(db: Database, only: str | None = None) -> Completeness:
    """`only` is the name or the IRI of one class, tag or item."""
    graph = Graph(db)
    tables = fill(TemplateRunner(graph, preferred=f"<{only}>" if only else None))
    names = _names(graph, tables)
    if only is not None:
        _narrow(graph, tables, names, only)
    counts = f"SELECT thing, count(*) FROM {tables.picked} GROUP BY thing"
    picked: dict[int, int] = dict(db.rows(counts))
    off_list = _off_list(db, tables, names)

    def member(thing: int, given: list[int] | None) -> Member:
        terms = frozenset(names[each].term for each in given or ())
        return Member(names[thing], terms, picked.get(thing, 0), tuple(off_list.get(thing, ())))

    members = defaultdict(list)
    for of_class, kind, thing, given in db.rows(f"""
        SELECT class, kind, thing, properties FROM {tables.members} LEFT JOIN (
            SELECT class, kind, thing, list(property) AS properties
            FROM {tables.members} JOIN {tables.asked} USING (class, kind)
            SEMI JOIN {tables.valued} USING (thing, property) GROUP BY ALL
        ) USING (class, kind, thing) WHERE class IS NOT NULL
    """):
        members[of_class, kind].append(member(thing, given))
    asked = defaultdict(list)
    for of_class, kind, property_ in db.rows(f"FROM {tables.asked}"):
        asked[of_class, kind].append(names[property_])
    groups = (
        ClassGroup(
            names[of_class],
            kind,
            tuple(sorted(asked[of_class, kind], key=_order)),
            tuple(sorted(found, key=lambda each: _order(each.thing))),
        )
        for (of_class, kind), found in members.items()
    )
    unclassified = db.column(f"SELECT thing FROM {tables.members} WHERE class IS NULL")
    return Completeness(
        tuple(sorted(groups, key=lambda group: (group.kind != "tag", _order(group.of_class)))),
        tuple(sorted((names[thing] for thing in unclassified), key=_order)),
        has_library=bool(tables.library),
    )


def _names(graph: Graph, tables: Tables) -> dict[int, Named]:
    """Of all that the tables mention. What has no label is named by its term."""
    mentioned = f"""(
        SELECT thing FROM {tables.members} UNION ALL SELECT class FROM {tables.members}
        UNION ALL SELECT property FROM {tables.asked} UNION ALL SELECT property FROM {tables.picked}
    )"""
    rows = graph.db.rows(f"""
        SELECT id, coalesce(label.text, term.text), term.text FROM {TERMS} term
        LEFT JOIN {labels.labels(graph, mentioned)} label USING (id) WHERE id IN {mentioned}
    """)
    return {id_: Named(name, term) for id_, name, term in rows}


def _narrow(graph: Graph, tables: Tables, names: dict[int, Named], only: str) -> None:
    """Keep the members that `only` names, or whose class it names, by any label or identifier."""
    things = f"(SELECT thing FROM {tables.members} UNION SELECT class FROM {tables.members})"
    shown = [(id_, names[id_].name) for id_ in graph.db.column(things) if id_]
    others = graph.db.rows(
        f"SELECT id, text FROM ({labels.names(graph, things, labels.Kind.IDENTIFIER)})"
    )
    wanted = (
        [id_ for id_, name in shown if only in (name, lexical(names[id_].term))]
        or [id_ for id_, name in shown if key(name) == key(only)]
        or [id_ for id_, name in others if key(name) == key(only)]
    )
    if not wanted:
        near = nearest(only, (name for _, name in shown), _MIN_SIMILARITY)
        hint = f"did you mean “{near[0]}”?" if near else None
        raise NotFoundError(f"“{only}” is no tag or item, nor the class of one", hint=hint)
    tests = " OR ".join(sql.among(column, wanted) for column in ("thing", "class"))
    tables.members.fill(f"FROM {tables.members} WHERE {tests}")


def _off_list(db: Database, tables: Tables, names: dict[int, Named]) -> dict[int, list[OffList]]:
    listed = f"SELECT property, list(word ORDER BY word) FROM {tables.choices} GROUP BY property"
    choices: dict[int, list[str]] = dict(db.rows(listed))

    @cache
    def off(property_: int, value: str) -> OffList:
        near = nearest(value, choices[property_], _MIN_SIMILARITY)
        return OffList(names[property_], value, next(iter(near), None))

    found = defaultdict(list)
    rows = db.rows(f"""
        SELECT thing, property, value FROM {tables.picked}
        WHERE NOT is_listed AND thing IN (SELECT thing FROM {tables.members})
    """)
    for thing, property_, value in sorted(rows, key=lambda row: (names[row[1]].name, row[2])):
        found[thing].append(off(property_, value))
    return found


def _order(named: Named) -> tuple[str, Named]:
    return named.name.casefold(), named
