"""Reads an update request into operations (SPARQL 1.1 Update, 3)."""

from collections.abc import Iterator

from plantledger.errors import InputError
from plantledger.rdf.terms import Term, is_iri, lexical
from plantledger.sparql.algebra import (
    Bgp,
    DatasetClause,
    InGraph,
    Pattern,
    Select,
    TriplePattern,
    is_variable,
)
from plantledger.sparql.batching import batched
from plantledger.sparql.operations import ANY, Clear, Create, Load, Modify, Operation, Transfer
from plantledger.sparql.operations import Pattern as Quad
from plantledger.sparql.syntax.cursor import place_of
from plantledger.sparql.syntax.nesting import DEFAULT_MAX_DEPTH
from plantledger.sparql.syntax.queries import QueryReader
from plantledger.sparql.syntax.terms import Context
from plantledger.sparql.syntax.tokens import MODIFYING_VERBS, QUERY_FORMS, UPDATE_VERBS
from plantledger.sparql.syntax.triples import Block


def parse_update(
    text: str,
    context: Context,
    dataset: DatasetClause | None = None,
    max_depth: int = DEFAULT_MAX_DEPTH,
) -> list[Operation]:
    """The request's operations. `dataset` is what the protocol's parameters name."""
    reader = _UpdateReader(text, context, dataset, max_depth)
    return reader.whole(lambda: list(batched(reader.operations())))


class _UpdateReader(QueryReader):
    def __init__(
        self, text: str, context: Context, requested: DatasetClause | None, max_depth: int
    ) -> None:
        super().__init__(text, context, "update", max_depth)
        self._requested = requested
        self._data_labels: set[str] = set()
        self._first_variable: tuple[str, int] | None = None
        self._after_quads = 0

    def operations(self) -> Iterator[Operation]:
        self.prologue()
        if self.key in QUERY_FORMS:
            raise InputError("this is a query, not an update")
        if not self.strict:
            self.accept(";")
        while self.kind != "end":
            yield self._operation()
            if self.kind != "end":
                self.expect(";")
                self.prologue()

    def _operation(self) -> Operation:
        verb = self.key
        if verb in MODIFYING_VERBS:
            return self._modify()
        if verb not in UPDATE_VERBS:
            raise self.unexpected("an operation, such as INSERT or DELETE")
        self.take()
        silent = self.accept("SILENT")
        if verb == "LOAD":
            url = lexical(self.iri())
            return Load(url, self._graph() if self.accept("INTO") else None, silent)
        if verb == "CREATE":
            return Create(self._graph(), silent)
        if verb in ("CLEAR", "DROP"):
            is_set = self.key in ("DEFAULT", "NAMED", "ALL")
            return Clear(self.take().upper() if is_set else self._graph())
        source = self._graph_or_default()
        self.expect("TO")
        return Transfer(verb, source, self._graph_or_default(), silent)

    def _graph(self) -> Term:
        self.expect("GRAPH")
        return self.iri()

    def _graph_or_default(self) -> Term | None:
        if self.accept("DEFAULT"):
            return None
        self.accept("GRAPH")
        return self.iri()

    def _modify(self) -> Modify:
        graph = self.iri() if self.accept("WITH") else None
        delete: tuple[Quad, ...] = ()
        insert: tuple[Quad, ...] = ()
        if deletes := self.accept("DELETE"):
            block = Block(no_blank_nodes="DELETE")
            if not graph and self.accept("DATA"):
                return Modify(delete=self._data(block, "DELETE DATA"))
            if not graph and self.accept("WHERE"):
                brace, delete = self.start, self._quads(block)
                self.seek(brace)
                return self._matching(delete, insert, self._requested)
            delete = self._quads(block, graph)
        if not deletes or self.key == "INSERT":
            self.expect("INSERT")
            if not (graph or deletes) and self.accept("DATA"):
                return Modify(
                    insert=self._data(Block(used_labels=self._data_labels), "INSERT DATA")
                )
            insert = self._quads(Block(), graph)
        stated = self.dataset("USING")
        if self._requested and (stated or graph):
            raise InputError("USING and WITH cannot be combined with using-graph-uri parameters")
        self.expect("WHERE")
        return self._matching(delete, insert, self._requested or stated, graph)

    def _matching(
        self,
        delete: tuple[Quad, ...],
        insert: tuple[Quad, ...],
        dataset: DatasetClause | None,
        graph: Term | None = None,
    ) -> Modify:
        """The operation whose pattern comes next. `graph` is that of its WITH."""
        self.pattern_labels.clear()
        start, pattern = self.start, self.group()
        if len(delete) == 1 and not (insert or dataset) and delete[0] == _only_quad(pattern, graph):
            s, p, o, g = delete[0]
            if all(map(is_iri, (s, p, g or p))):
                # How clients remove a value. It needs no query, so it can join a batch.
                return Modify(((s, p, ANY if is_variable(o) else o, g),))
        places = (place for quad in (*delete, *insert) for place in quad if place)
        where = Select(pattern, (), tuple(dict.fromkeys(filter(is_variable, places))), offset=start)
        self.check_height(where)
        dataset = dataset or (DatasetClause((graph,), None) if graph else None)
        return Modify(delete, insert, dataset, where)

    def _data(self, block: Block, clause: str) -> tuple[Quad, ...]:
        self._first_variable = None
        quads = self._quads(block)
        if self._first_variable:
            variable, start = self._first_variable
            hint = f"line {place_of(self.text, start, self.source).line} has {variable}"
            raise self.error(f"Variables are not allowed in {clause}", self._after_quads, hint)
        return quads

    def variable(self) -> str:
        self._first_variable = self._first_variable or (self.token, self.start)
        return super().variable()

    def _quads(self, block: Block, graph: Term | None = None) -> tuple[Quad, ...]:
        """The quads in braces. Those outside any GRAPH go to `graph`."""
        self.open("{")
        quads = self._triples_in(graph, block)
        while self.accept("GRAPH"):
            named = self.variable_or_iri()
            self.open("{")
            quads += self._triples_in(named, block)
            self.close("}")
            self.accept(".")
            quads += self._triples_in(graph, block)
        self._after_quads = self.end
        self.close("}")
        return tuple(quads)

    def _triples_in(self, graph: Term | None, block: Block) -> list[Quad]:
        self.template_triples(block)
        triples, block.triples = block.triples, []
        for subject, _, _, start in triples:
            if subject[0] == '"':
                raise self.error("a literal cannot be the subject of this triple", start)
        return [(s, str(p), o, graph) for s, p, o, _ in triples]


def _only_quad(pattern: Pattern, graph: Term | None) -> tuple[object, ...] | None:
    """The pattern as a quad, if it is a single one."""
    if isinstance(pattern, InGraph):
        return _only_quad(pattern.pattern, pattern.graph)
    match pattern:
        case Bgp([TriplePattern(s, p, o)]):
            return s, p, o, graph
    return None
