"""Turns a query about the store into one about the graphs and IRIs that the remote has for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

from plantledger.rdf import terms
from plantledger.sparql.algebra import (
    Call,
    DatasetClause,
    Expression,
    InGraph,
    Join,
    Pattern,
    Select,
    Service,
    Values,
    is_variable,
)
from plantledger.sparql.synonyms import in_dm
from plantledger.sparql.traversal import with_children
from plantledger.store.remote.layout import BLANK, Layout, iri_of


@dataclass(frozen=True)
class Request:
    select: Select
    default: list[str]
    named: list[str]


class Rewriting:
    """`graphs` lists the users' graphs, and is called only if need be."""

    def __init__(
        self,
        layout: Layout,
        infer: bool,
        dataset: DatasetClause | None,
        graphs: Callable[[], Sequence[str]],
    ) -> None:
        self._layout = layout
        self._infer = infer
        self._dataset = dataset
        self._list_graphs = graphs
        self._named: set[str] = set()
        self._numbers = count()

    def request(self, select: Select) -> Request:
        if self._infer and not self._dataset:
            select = in_dm(select)
        layout, select = self._layout, self._rewritten(select)
        if self._dataset:
            default = [layout.named(iri_of(graph)) for graph in self._dataset.default]
        else:
            default = [*map(layout.own, ["closure"] if self._infer else layout.given)]
        # A store takes an empty list to mean all its graphs.
        nothing = [layout.own("nothing")]
        return Request(select, default or nothing, sorted(self._named) or nothing)

    def _rewritten(self, node: Any) -> Any:
        if isinstance(node, Service):
            return node
        match node := with_children(node, self._rewritten):
            case InGraph():
                return self._in_graph(node)
            case Call("ISBLANK", (argument,)):
                return Call("||", (node, _was_blank(argument)))
            case Call("ISIRI" | "ISURI", (argument,)):
                return Call("&&", (node, Call("!", (_was_blank(argument),))))
            case str() if terms.is_blank(node):
                return f"<{iri_of(node)}>"
        return node

    def _in_graph(self, node: InGraph) -> Pattern:
        if not is_variable(node.graph):
            return InGraph(self._use(iri_of(node.graph)), node.pattern)
        remote_name = f"?.remote_graph_{next(self._numbers)}"
        graphs = self._graphs or [self._layout.own("nothing")]
        rows = tuple((self._use(graph), f"<{graph}>") for graph in graphs)
        return Join((Values((remote_name, node.graph), rows), InGraph(remote_name, node.pattern)))

    def _use(self, graph: str) -> str:
        limited = self._dataset and self._dataset.named is not None
        if limited and graph not in self._graphs:
            return f"<{self._layout.own('nothing')}>"
        self._named.add(self._layout.named(graph))
        return f"<{self._layout.named(graph)}>"

    @cached_property
    def _graphs(self) -> Sequence[str]:
        if self._dataset and self._dataset.named is not None:
            return [iri_of(graph) for graph in self._dataset.named]
        return self._list_graphs()


def _was_blank(node: Expression) -> Call:
    has_prefix = Call("STRSTARTS", (Call("STR", (node,)), terms.literal(BLANK)))
    return Call("&&", (Call("ISIRI", (node,)), has_prefix))
