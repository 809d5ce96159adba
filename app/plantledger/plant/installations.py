"""Which items were installed at some tags, with the dates as they were written."""

from dataclasses import dataclass

from plantledger.ledger import TempTable
from plantledger.plant.lifecycle.views import VIEWS
from plantledger.relational import Graph
from plantledger.relational.query_templates import TemplateRunner

_SCOPE = """
    WITH part AS MATERIALIZED (SELECT o AS node FROM {ompek:temporal_whole_part} WHERE s IN $tags)
    FROM part UNION SELECT s FROM {ompek:temporal_whole_part} WHERE o IN (FROM part)
"""
_DATED = """
    WITH
    bound AS MATERIALIZED (
        SELECT s AS node, o AS event, p = {id ompek:beginning} AS begins FROM {*}
        WHERE p IN ({id ompek:beginning}, {id ompek:ending})
          AND s IN (SELECT node FROM {installation})
    ),
    dated AS (FROM bound JOIN {pl:at} ON s = event)
    SELECT node, tag, nullif(item, node),
        list(DISTINCT (event, o)) FILTER (begins), list(DISTINCT (event, o)) FILTER (NOT begins)
    FROM {installation} LEFT JOIN dated USING (node) WHERE tag IN $tags GROUP BY ALL
"""
TEMPLATES = (_SCOPE, _DATED)


@dataclass(frozen=True)
class Installation:
    """All are ids. `beginnings` and `endings` have each `(event, time)`: one, if sources agree."""

    node: int
    tag: int
    item: int | None
    beginnings: tuple[tuple[int, int], ...]
    endings: tuple[tuple[int, int], ...]


def installations(graph: Graph, tags: TempTable | str) -> list[Installation]:
    runner = TemplateRunner(graph, VIEWS)
    if not (scope := runner.materialize("scope", _SCOPE, tags=tags)):
        return []
    runner.override("scope", scope)
    return [
        Installation(node, tag, item, tuple(beginnings or ()), tuple(endings or ()))
        for node, tag, item, beginnings, endings in runner.rows(_DATED, tags=tags)
    ]
