"""Parses an update request into operations. Oxigraph checks its syntax and never runs it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term
from plantledger.sparql.batching import batched
from plantledger.sparql.dataset import QueryDataset, dataset_clauses
from plantledger.sparql.diagnosis import bad_name, explain
from plantledger.sparql.operations import ANY, Clear, Create, Load, Modify, Operation, Transfer
from plantledger.sparql.prologue import Context, lower_booleans, query_form, resolve, split_prologue
from plantledger.sparql.templates import read_template
from plantledger.sparql.tokens import Token, outermost

_KEYWORDS = (
    *("INSERT", "DELETE", "DATA", "WHERE", "WITH", "USING", "NAMED", "LOAD", "INTO", "SILENT"),
    *("CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE", "TO", "GRAPH", "DEFAULT", "ALL"),
)


def parse_update(
    text: str, context: Context, dataset: QueryDataset | None = None
) -> list[Operation]:
    """The request's operations. `dataset` is what the protocol's parameters name."""
    if query_form(text):
        raise InputError("this is a query, not an update")
    text = lower_booleans(text)
    statements, prologue, declarations = [], "", []
    for is_separator, group in groupby(_keywords_apart(text), lambda token: token.key == ";"):
        tokens = [] if is_separator else list(group)
        declared, body = split_prologue(tokens)
        # Clients repeat the same prefixes before each operation.
        if not prologue.endswith(declared) or any(token.key == "BASE" for token in tokens):
            prologue += declared
        if declared:
            declarations.append((tokens[0].start, body[0].start if body else tokens[-1].end))
        if body:
            statements.append(_Statement(body, prologue, context))
    _check_syntax(text, prologue, declarations, context)
    try:
        return list(batched(statement.operation(dataset) for statement in statements))
    except SyntaxError:
        raise bad_name(text, context, "update") from None


def _check_syntax(
    text: str, prologue: str, declarations: Sequence[tuple[int, int]], context: Context
) -> None:
    # Oxigraph takes declarations only at the very start. It parses the whole request before it
    # runs the first operation, and this one always fails.
    pieces, position = [f"{prologue}DROP GRAPH <urn:plantledger:absent> ;\n"], 0
    for start, end in declarations:
        pieces += [text[position:start], " " * (end - start)]
        position = end
    doomed = "".join(pieces) + text[position:]
    parse = partial(ox.Store().update, base_iri=context.base, prefixes=dict(context.prefixes))
    try:
        parse(doomed)
    except SyntaxError as error:
        raise explain(error, parse, doomed, text, context, "update") from None
    except RuntimeError:
        return


def _keywords_apart(text: str) -> Iterator[Token]:
    """Oxigraph needs no space between keywords, as in `INSERTDATA`."""
    for token in outermost(text):
        while token.kind == "word" and token.key not in _KEYWORDS:
            if not (first := next((k for k in _KEYWORDS if token.key.startswith(k)), None)):
                break
            yield token._replace(text=first)
            token = Token("word", token.text[len(first) :], token.start + len(first))
        yield token


@dataclass(frozen=True)
class _Statement:
    """The outermost tokens of one well-formed operation."""

    tokens: Sequence[Token]
    prologue: str
    context: Context

    def operation(self, dataset: QueryDataset | None) -> Operation:
        silent = any(token.key == "SILENT" for token in self.tokens)
        match self.tokens[0].key, self._graphs():
            case "LOAD", [str(url), *into]:
                return Load(terms.lexical(url), into[0] if into else None, silent)
            case "CLEAR" | "DROP", graphs:
                return Clear(next(filter(None, graphs), self.tokens[-1].key))
            case "CREATE", [str(graph)]:
                return Create(graph, silent)
            case ("ADD" | "COPY" | "MOVE") as verb, [source, target]:
                return Transfer(verb, source, target, silent)
            case "WITH", [graph, *_]:
                return self._modify(graph, dataset)
            case "INSERT" | "DELETE", _:
                return self._modify(None, dataset)
        raise InputError(f"cannot tell the operation that starts with {self.tokens[0].text[:40]!r}")

    def _graphs(self) -> list[Term | None]:
        return [
            None if token.key else resolve(self.context, self.prologue, [token])[0]
            for token in self.tokens
            if token.kind in ("iri", "name") or token.key == "DEFAULT"
        ]

    def _modify(self, graph: Term | None, requested: QueryDataset | None) -> Modify:
        blocks = {}
        for keyword in ("DELETE", "INSERT", "WHERE"):
            starts = (at for at, token in enumerate(self.tokens) if token.key == keyword)
            following = self.tokens[next(starts, len(self.tokens)) :]
            blocks[keyword] = next((t.text for t in following if t.kind == "block"), "")
        delete, insert = (
            read_template(blocks[verb], self.prologue, self.context, graph) if blocks[verb] else ()
            for verb in ("DELETE", "INSERT")
        )
        if not blocks["WHERE"]:
            return Modify(delete, insert)
        stated = dataset_clauses("USING", self.tokens, self.prologue, self.context)
        if requested and (stated or graph):
            raise InputError("USING and WITH cannot be combined with using-graph-uri parameters")
        if blocks["DELETE"] == blocks["WHERE"] and not (insert or requested or stated):
            match delete:
                case [(s, p, o, g)] if all(map(terms.is_iri, (s, p, g or p))):
                    # How clients remove a value. It needs no query, so no index in between.
                    return Modify(((s, p, ANY if o.startswith("?") else o, g),))
        dataset = requested or stated or (QueryDataset((graph,), None) if graph else None)
        return Modify(delete, insert, f"{self.prologue}SELECT * {blocks['WHERE']}", dataset)
