"""Turns a query about the store into one about the graphs and IRIs that the remote has for it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from plantledger import sparql
from plantledger.index.query import Query
from plantledger.index.remote.layout import BLANK, Layout, iri_of
from plantledger.sparql.prologue import resolve, split_prologue
from plantledger.sparql.tokens import Token, tokenize

HIDDEN = "plantledger_graph_"

_CLOSING = {"{": "}", "(": ")"}
_NODE_TESTS = {"ISBLANK": "(isBlank({0}) || {1})", "ISIRI": "(isIRI({0}) && !{1})"}


@dataclass(frozen=True)
class Request:
    text: str
    default: list[str]
    named: list[str]


class Rewriting:
    """For a well-formed query. `graphs` lists the users' graphs, and is called only if need be."""

    def __init__(self, query: Query, layout: Layout, graphs: Callable[[], Sequence[str]]) -> None:
        self._query = query
        self._layout = layout
        self._list_graphs = graphs
        self._dataset = query.dataset or sparql.stated_dataset(query.text, query.context)
        self._prologue, self._tokens = split_prologue(list(tokenize(query.text)))
        self._named: set[str] = set()
        self._numbers = count()

    def request(self) -> Request:
        layout = self._layout
        text = self._declarations() + self._prologue + self._rewritten(0, len(self._tokens))
        if self._dataset:
            default = [layout.named(iri_of(graph)) for graph in self._dataset.default]
        else:
            default = [*map(layout.own, ["closure"] if self._query.infer else layout.given)]
        # A store takes an empty list to mean all its graphs.
        nothing = [layout.own("nothing")]
        return Request(text, default or nothing, sorted(self._named) or nothing)

    def _declarations(self) -> str:
        context = self._query.context
        used = {token.text.partition(":")[0] for token in self._tokens if token.kind == "name"}
        own = {token.text[:-1] for token in tokenize(self._prologue) if token.kind == "name"}
        names = sorted((used - own) & context.prefixes.keys())
        base = f"BASE <{context.base}> " if context.base else ""
        return base + "".join(f"PREFIX {name}: <{context.prefixes[name]}> " for name in names)

    def _rewritten(self, start: int, end: int) -> str:
        return "".join(self._pieces(start, end))

    def _pieces(self, at: int, end: int) -> Iterator[str]:
        tokens, text = self._tokens, self._query.text
        while at < end:
            key, last = tokens[at].key.replace("ISURI", "ISIRI"), at
            if key == "FROM":
                last = at + (2 if tokens[at + 1].key == "NAMED" else 1)
            elif key == "GRAPH":
                last = self._closer(at + 2)
                yield self._graph(tokens[at + 1], self._rewritten(at + 2, last + 1))
            elif key in _NODE_TESTS:
                last = self._closer(at + 1)
                node = self._rewritten(at + 2, last)
                was_blank = f'(isIRI({node}) && STRSTARTS(STR({node}), "{BLANK}"))'
                yield _NODE_TESTS[key].format(node, was_blank)
            else:
                yield tokens[at].text
            at = last + 1
            if at < end:  # Spacing matters, since a number is several tokens.
                yield text[tokens[last].end : tokens[at].start]

    def _closer(self, opener: int) -> int:
        bracket, depth = self._tokens[opener].key, 0
        for at in range(opener, len(self._tokens)):
            key = self._tokens[at].key
            depth += (key == bracket) - (key == _CLOSING[bracket])
            if not depth:
                break
        return at

    def _graph(self, name: Token, block: str) -> str:
        if name.kind != "variable":
            [graph] = map(iri_of, resolve(self._query.context, self._prologue, [name]))
            return f"GRAPH <{self._use(graph)}> {block}"
        hidden = f"?{HIDDEN}{next(self._numbers)}"
        graphs = self._graphs or [self._layout.own("nothing")]
        rows = " ".join(f"(<{self._use(graph)}> <{graph}>)" for graph in graphs)
        return f"{{ VALUES ({hidden} {name.text}) {{ {rows} }} GRAPH {hidden} {block} }}"

    def _use(self, graph: str) -> str:
        limited = self._dataset and self._dataset.named is not None
        if limited and graph not in self._graphs:
            return self._layout.own("nothing")
        self._named.add(self._layout.named(graph))
        return self._layout.named(graph)

    @cached_property
    def _graphs(self) -> Sequence[str]:
        if self._dataset and self._dataset.named is not None:
            return [iri_of(graph) for graph in self._dataset.named]
        return self._list_graphs()
