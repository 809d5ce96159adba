"""Writes a query's bindings into the query, for the engines that take only text."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import Bgp, Group, Join, Query, Select, Values, Variable
from plantledger.sparql.traversal import rewrite


def with_bindings(query: Query, bindings: Mapping[Variable, Term]) -> Query:
    """Every group starts from the bindings, so that subqueries and filters see them too."""
    if not bindings:
        return query
    given = Values((*bindings,), ((*bindings.values(),),))

    def joined(node: Any) -> Any:
        return Join((given, node)) if isinstance(node, Bgp | Values | Select) else node

    def regrouped(node: Any) -> Any:
        if isinstance(node, Group) and node.keys:
            return replace(node, keys=tuple(dict.fromkeys((*node.keys, *bindings))))
        return joined(node)

    pattern = rewrite(query.select.pattern, regrouped)
    return replace(query, select=replace(query.select, pattern=pattern))
