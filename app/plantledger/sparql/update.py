"""Parses an update request into operations. Oxigraph checks its syntax and never runs it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import pyoxigraph as ox

from plantledger import terms
from plantledger.errors import InputError
from plantledger.sparql.dataset import Dataset, dataset_clauses
from plantledger.sparql.operations import Clear, Create, Load, Modify, Operation, Transfer
from plantledger.sparql.syntax import Context, query_form, split_prologue, syntax_error
from plantledger.sparql.templates import read_template
from plantledger.sparql.tokens import Token, outermost
from plantledger.terms import Term

_KEYWORDS = (
    *("INSERT", "DELETE", "DATA", "WHERE", "WITH", "USING", "NAMED", "LOAD", "INTO", "SILENT"),
    *("CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE", "TO", "GRAPH", "DEFAULT", "ALL"),
)


def parse_update(text: str, context: Context, dataset: Dataset | None = None) -> list[Operation]:
    """The request's operations. `dataset` is what the protocol's parameters name."""
    if query_form(text):
        raise InputError("this is a query, not an update")
    statements, prologue, bare = [], "", text
    for is_separator, group in groupby(_keywords_apart(text), lambda token: token.key == ";"):
        tokens = [] if is_separator else list(group)
        declared, body = split_prologue(tokens)
        prologue += declared
        if declared:
            bare = _blank_out(bare, tokens[0].start, body[0].start if body else tokens[-1].end)
        if body:
            statements.append(_Statement(body, prologue, context))
    _check_syntax(text, prologue, bare, context)
    return [statement.operation(dataset) for statement in statements]


def _blank_out(text: str, start: int, end: int) -> str:
    return text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]


def _check_syntax(text: str, prologue: str, bare: str, context: Context) -> None:
    # Oxigraph takes declarations only at the very start. It parses the whole request before it
    # runs the first operation, and this one always fails.
    doomed = f"{prologue}DROP GRAPH <urn:plantledger:absent> ;\n{bare}"
    try:
        ox.Store().update(doomed, base_iri=context.base, prefixes=dict(context.prefixes))
    except SyntaxError as error:
        raise syntax_error(error, text, context, "update", lines_added=1) from None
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

    def operation(self, dataset: Dataset | None) -> Operation:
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
            None if token.key else self.context.resolve(self.prologue, [token])[0]
            for token in self.tokens
            if token.kind in ("iri", "name") or token.key == "DEFAULT"
        ]

    def _modify(self, graph: Term | None, requested: Dataset | None) -> Modify:
        blocks = {}
        for keyword in ("DELETE", "INSERT", "WHERE"):
            starts = (at for at, token in enumerate(self.tokens) if token.key == keyword)
            following = self.tokens[next(starts, len(self.tokens)) :]
            blocks[keyword] = next((t.text for t in following if t.kind == "block"), "")
        delete, insert = (
            read_template(blocks[verb] or "{}", self.prologue, self.context, graph)
            for verb in ("DELETE", "INSERT")
        )
        if not blocks["WHERE"]:
            return Modify(delete, insert)
        stated = dataset_clauses("USING", self.tokens, self.prologue, self.context)
        if requested and (stated or graph):
            raise InputError("USING and WITH cannot be combined with using-graph-uri parameters")
        dataset = requested or stated or (Dataset((graph,), None) if graph else None)
        return Modify(delete, insert, f"{self.prologue}SELECT * {blocks['WHERE']}", dataset)
