"""The generated plants of one run, each with its store, made once and shared by the benchmarks."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import Measure, measure
from benchmarks.plant import write_plant

_LARGE_MEMORY = "4GB"


@dataclass(frozen=True)
class Plant:
    """`finished` holds the quads that the store's index holds, for the peers to load."""

    triples: int
    file: Path
    store: Path
    finished: Path
    load: Measure

    def __str__(self) -> str:
        return size_name(self.triples)


class Plants:
    def __init__(self, folder: Path, runs: int) -> None:
        self.folder = folder
        self.runs = runs
        self._made: dict[int, Plant] = {}

    def __getitem__(self, triples: int) -> Plant:
        if triples not in self._made:
            self._made[triples] = self._make(triples)
        return self._made[triples]

    def runs_for(self, triples: int) -> int:
        return self.runs if triples <= 1_000_000 else 1

    def _make(self, triples: int) -> Plant:
        file, store, finished = (self.folder / f"{triples}{end}" for end in (".ttl", "", ".nq"))
        write_plant(file, triples)
        took = measure(
            "plantledger",
            load,
            file,
            store,
            _LARGE_MEMORY if triples > 1_000_000 else None,
            runs=self.runs_for(triples),
            cap=3600,
            before=lambda: shutil.rmtree(store, ignore_errors=True),
        )
        _write_finished(store, finished)
        return Plant(triples, file, store, finished, took)


def size_name(triples: int) -> str:
    return f"{triples // 10**6}M" if triples >= 10**6 else f"{triples // 1000}k"


def load(file: Path, store: Path, memory: str | None) -> str:
    """All that `plantledger load` does to a new store: parse, infer, validate, commit, index."""
    from plantledger.readers import Source
    from plantledger.settings import Settings
    from plantledger.store import Intent, Loading, hold

    with hold(Settings.read(store=store, ledger_memory=memory)) as keeper:
        summary = keeper.load(Loading([Source(file)]), Intent())
    return f"{summary.violations} violations"


def _write_finished(store: Path, target: Path) -> None:
    from plantledger.index.content import CLOSURE, write_nquads
    from plantledger.ledger import Ledger

    with Ledger(store / "ledger.duckdb") as ledger, ledger.snapshot() as db:
        write_nquads(db, CLOSURE.at(db.head()), target)
