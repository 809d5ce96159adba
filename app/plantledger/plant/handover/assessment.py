"""Reads the completeness report out of a ledger."""

from collections import defaultdict
from functools import cache

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.plant.handover.completeness import Completeness, Group, Member, Named, OffList
from plantledger.plant.handover.tables import Tables
from plantledger.rdf.terms import lexical
from plantledger.readers.plant.names import key, nearest

_AKIN = 0.6


def assess(db: Database, only: str | None = None) -> Completeness:
    """`only` is the name or the IRI of one class, tag or item."""
    Tables(db).fill()
    names = {id_: Named(name, term) for id_, term, name in db.rows("FROM names")}
    if only is not None:
        _narrow(db, names, only)
    picked: dict[int, int] = dict(db.rows("SELECT thing, count(*) FROM picked GROUP BY thing"))
    off_list = _off_list(db, names)

    def member(thing: int, given: list[int] | None) -> Member:
        terms = frozenset(names[each].term for each in given or ())
        return Member(names[thing], terms, picked.get(thing, 0), tuple(off_list.get(thing, ())))

    members = defaultdict(list)
    for of_class, kind, thing, given in db.rows("""
        SELECT class, kind, thing, given FROM members LEFT JOIN (
            SELECT class, kind, thing, list(property) AS given
            FROM members JOIN asked USING (class, kind)
            SEMI JOIN given_values USING (thing, property) GROUP BY ALL
        ) USING (class, kind, thing) WHERE class IS NOT NULL
    """):
        members[of_class, kind].append(member(thing, given))
    asked = defaultdict(list)
    for of_class, kind, property_ in db.rows("FROM asked"):
        asked[of_class, kind].append(names[property_])
    groups = (
        Group(
            names[of_class],
            kind,
            tuple(sorted(asked[of_class, kind], key=_order)),
            tuple(sorted(found, key=lambda each: _order(each.thing))),
        )
        for (of_class, kind), found in members.items()
    )
    unclassified = db.column("SELECT thing FROM members WHERE class IS NULL")
    return Completeness(
        tuple(sorted(groups, key=lambda group: (group.kind != "tag", _order(group.of_class)))),
        tuple(sorted((names[thing] for thing in unclassified), key=_order)),
        has_library=bool(db.count("SELECT count(*) FROM library")),
    )


def _narrow(db: Database, names: dict[int, Named], only: str) -> None:
    known = {
        id_: names[id_]
        for id_ in db.column("SELECT unnest([thing, class]) FROM members")
        if id_ is not None
    }
    wanted = [id_ for id_, each in known.items() if only in (each.name, lexical(each.term))] or [
        id_ for id_, each in known.items() if key(each.name) == key(only)
    ]
    if not wanted:
        near = nearest(only, (each.name for each in known.values()), _AKIN)
        hint = f"did you mean “{near[0]}”?" if near else None
        raise NotFoundError(f"“{only}” is no tag or item, nor the class of one", hint=hint)
    db.execute(f"DELETE FROM members WHERE NOT list_has_any([thing, class], {wanted})")


def _off_list(db: Database, names: dict[int, Named]) -> dict[int, list[OffList]]:
    listed = "SELECT property, list(word ORDER BY word) FROM choices GROUP BY property"
    choices: dict[int, list[str]] = dict(db.rows(listed))

    @cache
    def off(property_: int, value: str) -> OffList:
        near = nearest(value, choices[property_], _AKIN)
        return OffList(names[property_], value, next(iter(near), None))

    found = defaultdict(list)
    for thing, property_, value in db.rows("""
        SELECT thing, property, value FROM picked JOIN names ON id = property
        WHERE NOT is_listed AND thing IN (SELECT thing FROM members) ORDER BY name, value
    """):
        found[thing].append(off(property_, value))
    return found


def _order(named: Named) -> tuple[str, Named]:
    return named.name.casefold(), named
