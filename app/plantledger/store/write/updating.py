"""The edit that carries out a SPARQL update, one operation after another."""

from collections.abc import Sequence
from pathlib import Path

from plantledger import outbound
from plantledger.errors import ForbiddenError, InputError, NotFoundError
from plantledger.ledger import DEFAULT_GRAPH, TempTable
from plantledger.rdf.terms import Term
from plantledger.readers import ReadOptions, Source
from plantledger.relational import ASSERTED
from plantledger.sparql.execution import QueryEngine
from plantledger.sparql.operations import Clear, Create, Load, Modify, Operation, Transfer
from plantledger.store.write.instantiation import from_data, from_solutions
from plantledger.store.write.lexical_forms import LexicalForms
from plantledger.store.write.loading import Loading
from plantledger.store.write.transaction import Transaction

_GRAPH_SETS = {"DEFAULT": f"g = {DEFAULT_GRAPH}", "NAMED": f"g <> {DEFAULT_GRAPH}", "ALL": "true"}


class Updating:
    def __init__(self, tx: Transaction, infer: bool, queries: QueryEngine, workspace: Path) -> None:
        self.tx = tx
        self.infer = infer
        self.queries = queries
        self.settings = queries.settings
        self.workspace = workspace
        self._lexical_forms = LexicalForms(tx.db, self.settings.plain)
        self._transferred = TempTable(tx.db, "transferred")

    def apply(self, operations: Sequence[Operation]) -> None:
        for operation in operations:
            match operation:
                case Modify():
                    self._modify(operation)
                case Load():
                    self._load(operation)
                case Clear(target):
                    self.tx.remove(ASSERTED.where(self._condition(target)))
                case Create(graph, silent):
                    # rdflib creates each graph that it opens, so as in Fuseki one may exist.
                    if self.settings.plain and not silent and self._exists(graph):
                        raise InputError(f"the graph {graph} exists already")
                case Transfer():
                    self._transfer(operation)

    def _modify(self, modify: Modify) -> None:
        if modify.where:
            if self.infer:
                self.tx.infer()
            deleted, inserted, copied = from_solutions(self.tx.db, modify, self.infer, self.queries)
        else:
            deleted, inserted, copied = from_data(self.tx.db, modify)
        if copied:
            self._lexical_forms.restore(copied, deleted)
        if deleted:
            self._delete(deleted)
        for table in filter(None, (inserted, copied)):
            self.tx.add(table)
        for table in filter(None, (deleted, inserted, copied)):
            table.drop()

    def _delete(self, patterns: TempTable) -> None:
        db, plain = self.tx.db, self.settings.plain
        asserted, derived = self._lexical_forms.matching(patterns)
        self.tx.remove(asserted)
        if not plain and (kept := db.count(f"SELECT count(*) FROM {derived}")):
            self.tx.notes.append(
                f"{kept:,} matched triple(s) are inferred or part of the model, and cannot be "
                "deleted directly; an inference goes when what it follows from goes"
            )

    def _load(self, load: Load) -> None:
        file = self.workspace / "fetched"
        try:
            source = Source(file, load.url, outbound.fetch(load.url, self.settings, file))
            Loading([source], ReadOptions(base=load.url), load.graph).apply(self.tx, self.settings)
        except (InputError, ForbiddenError) as error:
            # SILENT hides a failed fetch, but not a refusal that the settings could lift.
            banned = isinstance(error, ForbiddenError) and load.url.lower().startswith(
                ("http", "file")
            )
            if banned or not load.silent:
                raise
            self.tx.notes.append(f"LOAD SILENT failed: {error}")

    def _transfer(self, transfer: Transfer) -> None:
        if transfer.source == transfer.target:
            return
        if transfer.source and not self._exists(transfer.source):
            if transfer.silent:
                return
            raise NotFoundError(f"there is no graph {transfer.source}")
        source, target = self.tx.graph_id(transfer.source), self.tx.graph_id(transfer.target)
        quads = self._transferred.fill(
            f"SELECT {target} AS g, s, p, o FROM {ASSERTED.graph(source)}"
        )
        self.tx.replace("false" if transfer.verb == "ADD" else f"g = {target}", quads)
        if transfer.verb == "MOVE":
            self.tx.remove(ASSERTED.graph(source))

    def _condition(self, target: Term) -> str:
        return _GRAPH_SETS.get(target) or f"g = {self.tx.graph_id(target)}"

    def _exists(self, graph: Term) -> bool:
        return bool(self.tx.db.value(f"SELECT EXISTS {ASSERTED.where(self._condition(graph))}"))
