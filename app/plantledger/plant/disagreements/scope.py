"""The things that the checks look at: all of them, or those that a commit can have affected."""

import re
from functools import cached_property

from plantledger.ledger import TempTable
from plantledger.ledger.database import Row
from plantledger.relational import Graph, provenance
from plantledger.relational.claims import supported
from plantledger.relational.query_templates import Argument, TemplateRunner

ENGINEERING_SHEETS = f"(SELECT id AS sheet, kind FROM {provenance.SHEETS} WHERE kind <> 'file')"
"""`(sheet, kind)`: the lists and the drawings."""

_IN_SCOPE = re.compile(r"IN_SCOPE\(([\w.]+)\)")
_LISTED = f"""
    WITH
    thing AS MATERIALIZED (
        FROM {{dm:FunctionalPhysicalObject}} WHERE IN_SCOPE(s)
        UNION FROM {{dm:MaterializedPhysicalObject}} WHERE IN_SCOPE(s)
    ),
    claim AS (
        FROM {supported()} WHERE s IN (FROM thing) AND p <> {{id ompek:arrangement_of_individual}}
        UNION ALL FROM {supported()}
        WHERE o IN (FROM thing) AND p = {{id ompek:arrangement_of_individual}}
    )
    SELECT DISTINCT sheet, kind = 'list' AS is_list, row, s, p, o
    FROM claim JOIN {ENGINEERING_SHEETS} USING (sheet)
    WHERE NOT (p = {{id rdf:type}} AND o IN (SELECT s FROM {{MODEL}}))
"""


class Scope:
    """Runs query templates in which `IN_SCOPE(column)` tests for one of `things`, if given."""

    def __init__(self, graph: Graph, things: object = None) -> None:
        self.graph = graph
        self.runner = TemplateRunner(graph)
        self._test = "true" if things is None else rf"\1 IN (FROM {things})"

    def rows(self, template: str, **arguments: Argument) -> list[Row]:
        return self.runner.rows(_IN_SCOPE.sub(self._test, template), **arguments)

    def materialize(self, purpose: str, template: str, **arguments: Argument) -> TempTable:
        return self.runner.materialize(purpose, _IN_SCOPE.sub(self._test, template), **arguments)

    @cached_property
    def has_lists(self) -> bool:
        """Whether a list or a drawing was ever loaded."""
        return bool(self.graph.db.value(f"SELECT EXISTS {ENGINEERING_SHEETS}"))

    @cached_property
    def listed(self) -> TempTable:
        """`(sheet, is_list, row, s, p, o)`: what lists and drawings say of these tags and items."""
        return (
            self.materialize("listed", _LISTED) if self.has_lists else TempTable(self.graph.db, "")
        )
