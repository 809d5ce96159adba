"""The edit that carries out a SPARQL update, one operation after another."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from plantledger import outbound
from plantledger.errors import ForbiddenError, InputError, NotFoundError
from plantledger.index import Query
from plantledger.ledger import DEFAULT_GRAPH, stage_nquads
from plantledger.rdf.terms import Term
from plantledger.readers import ReadOptions, Source
from plantledger.settings import Settings
from plantledger.sparql import Context
from plantledger.sparql.operations import Clear, Create, Load, Modify, Operation, Transfer
from plantledger.sparql.templates import fill
from plantledger.store.write import lexical_forms
from plantledger.store.write.loading import Loading
from plantledger.store.write.transaction import Transaction

_GRAPH_SETS = {"DEFAULT": f"g = {DEFAULT_GRAPH}", "NAMED": f"g <> {DEFAULT_GRAPH}", "ALL": "true"}


@dataclass(frozen=True)
class Updating:
    tx: Transaction
    context: Context
    infer: bool
    settings: Settings
    workspace: Path

    def apply(self, operations: Sequence[Operation]) -> None:
        for operation in operations:
            match operation:
                case Modify():
                    self._modify(operation)
                case Load():
                    self._load(operation)
                case Clear(target):
                    self.tx.remove(f"(FROM quads WHERE {self._condition(target)})")
                case Create(graph, silent):
                    # As with Fuseki, that is no error: rdflib creates each graph that it opens.
                    if self.settings.plain and not silent and self._exists(graph):
                        raise InputError(f"the graph {graph} exists already")
                case Transfer():
                    self._transfer(operation)

    def _modify(self, modify: Modify) -> None:
        db = self.tx.db
        files = [self.workspace / f"{name}.nq" for name in ("deleted", "inserted", "copied")]
        if modify.select:
            query = Query(modify.select, self.context, self.infer, modify.dataset)
            self.tx.view(self.infer).instantiate(query, modify, files)
        else:
            for file, patterns in zip(files, (modify.delete, modify.insert, ()), strict=True):
                file.write_bytes(
                    "".join(line for line, _ in fill(patterns, lambda _: None)).encode()
                )
        deleted, inserted, copied = (
            str(stage_nquads(db, [file])) if file.stat().st_size else None for file in files
        )
        if copied:
            lexical_forms.restore(db, copied, deleted)
        if deleted:
            self._delete(deleted)
        for table in filter(None, (inserted, copied)):
            self.tx.add(table)

    def _delete(self, patterns: str) -> None:
        db = self.tx.db
        matched = lexical_forms.matching(db, patterns, default_is_any=not self.settings.plain)
        derived = f"""FROM (
            SELECT s, p, o FROM facts SEMI JOIN {patterns} USING (s, p, o) UNION
            SELECT s, p, o FROM facts SEMI JOIN {lexical_forms.wildcards(db, patterns)} USING (s, p)
        ) ANTI JOIN near USING (s, p, o)"""
        self.tx.remove(matched)
        if not self.settings.plain and (kept := db.count(f"SELECT count(*) {derived}")):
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
            # SILENT excuses a failure, and not an address that we could reach and may not.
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
        self.tx.db.temporary(
            "moved", f"SELECT {target} AS g, s, p, o FROM quads WHERE g = {source}"
        )
        self.tx.replace("false" if transfer.verb == "ADD" else f"g = {target}", "moved")
        if transfer.verb == "MOVE":
            self.tx.remove(f"(FROM quads WHERE g = {source})")

    def _condition(self, target: Term) -> str:
        return _GRAPH_SETS.get(target) or f"g = {self.tx.graph_id(target)}"

    def _exists(self, graph: Term) -> bool:
        return bool(self.tx.db.value(f"SELECT EXISTS (FROM quads WHERE {self._condition(graph)})"))
