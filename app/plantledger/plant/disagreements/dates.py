"""Two dates for one installation. An item that is removed and later put back has two of those."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from plantledger.plant.disagreements.conflicts import Conflict, Statement, into_sides
from plantledger.plant.disagreements.scope import Scope
from plantledger.plant.installations import Installation, installations
from plantledger.plant.wording import Names, period, terms_of
from plantledger.rdf.terms import OMPEK, PL
from plantledger.rdf.xsd import instant

# The actual temporal parts of the tags that share several with one item.
_REPEATED = """
    WITH
    own AS MATERIALIZED (
        FROM {ompek:temporal_whole_part} WHERE IN_SCOPE(s) AND s <> o
          AND s IN (FROM {dm:FunctionalPhysicalObject}) AND o IN (FROM {dm:ActualIndividual})
    )
    SELECT own.s AS tag, o AS node FROM own JOIN {ompek:temporal_whole_part} item USING (o)
    WHERE item.s NOT IN (own.s, o) AND item.s IN (FROM {dm:MaterializedPhysicalObject})
    QUALIFY count(*) OVER (PARTITION BY own.s, item.s) > 1
"""
_TWICE_DATED = """
    SELECT s, list(DISTINCT o) FROM {stated pl:at} WHERE IN_SCOPE(s) GROUP BY s
    HAVING min(o) <> max(o)
       AND s IN (SELECT o FROM {ompek:beginning} UNION ALL SELECT o FROM {ompek:ending})
"""
_DAY = len("2000-01-01")


def beginnings(scope: Scope) -> Iterator[Conflict]:
    """The item begins again at a tag that it has not left."""
    if not (repeated := scope.materialize("repeated", _REPEATED)):
        return
    actual = set(scope.graph.db.column(f"SELECT node FROM {repeated}"))
    found = installations(scope.graph, f"(SELECT tag FROM {repeated})")
    dated = [each for each in found if each.item and each.beginnings and each.node in actual]
    names = Names(scope.graph, (id for each in dated for id in terms_of(each)))
    has_part = scope.graph.id(OMPEK.temporal_whole_part)
    groups = defaultdict(list)
    for each in dated:
        groups[each.tag, each.item].append(each)

    def read(each: Installation) -> tuple[Statement, str]:
        triple = each.tag, has_part, each.node
        return Statement(period(each, names), (each.node,), (triple,)), _start(each, names)

    for (tag, _), group in groups.items():
        for overlapping in _overlapping(group, names):
            if len(sides := into_sides(map(read, overlapping), _agree)) > 1:
                yield Conflict("installation", tag, has_part, sides)


def events(scope: Scope) -> Iterator[Conflict]:
    """One beginning or ending has two times."""
    rows = scope.rows(_TWICE_DATED)
    names, at = Names(scope.graph, (id for _, times in rows for id in times)), scope.graph.id(PL.at)
    for event, times in rows:
        readings = sorted((Statement(names[t], (t,), ((event, at, t),)), names[t]) for t in times)
        if len(sides := into_sides(readings, _agree)) > 1:
            yield Conflict("installation", event, at, sides)


def _overlapping(group: Sequence[Installation], names: Names) -> Iterator[list[Installation]]:
    """The runs in which each begins on a day before the last of the earlier ones ends."""
    run: list[Installation] = []
    end = ""
    for each in sorted(group, key=lambda each: _start(each, names)):
        if run and _start(each, names)[:_DAY] >= end:
            yield run
            run = []
        run.append(each)
        end = max(end, min((names[time][:_DAY] for _, time in each.endings), default="never"))
    yield run


def _start(installation: Installation, names: Names) -> str:
    return min(names[time] for _, time in installation.beginnings)


def _agree(a: str, b: str) -> bool:
    """A day agrees with any time in it, and a year with any day."""
    if (one := instant(a)) and (other := instant(b)):
        return one == other
    return a[:_DAY].startswith(b[:_DAY]) or b[:_DAY].startswith(a[:_DAY])
