"""The generated plants of one run, each with its store, made once and shared by the benchmarks."""

import shutil
from functools import cached_property
from pathlib import Path

from benchmarks.harness import Measure, measure, median
from benchmarks.plant import write_plant

_LARGE_MEMORY = "4GB"


class Plant:
    def __init__(self, folder: Path, triples: int) -> None:
        self.triples = triples
        self.store = folder / size_name(triples)
        self.file = self.store.with_suffix(".ttl")
        self._loads: list[Measure] = []
        write_plant(self.file, triples)
        self.load_afresh()

    def __str__(self) -> str:
        return size_name(self.triples)

    @property
    def load(self) -> Measure:
        return median(self._loads)

    def load_afresh(self) -> Measure:
        shutil.rmtree(self.store, ignore_errors=True)
        memory = _LARGE_MEMORY if self.triples > 1_000_000 else None
        self._loads.append(measure("plantledger", load, self.file, self.store, memory, cap=3600))
        return self._loads[-1]

    @cached_property
    def finished(self) -> Path:
        """The quads that the store's queries see, for the peers to load."""
        from plantledger.ledger import Ledger
        from plantledger.relational import ASSERTED, CLOSURE
        from plantledger.relational.dictionary import write_nquads

        named = ASSERTED.where("g <> 0", "g, s, p, o")
        with Ledger(self.store / "ledger.duckdb") as ledger, ledger.snapshot() as db:
            quads = f"(SELECT 0 AS g, s, p, o FROM {CLOSURE} UNION ALL FROM {named})"
            write_nquads(db, quads, path := self.store.with_suffix(".nq"))
        return path


class Plants(dict[int, Plant]):
    """`mix` is the folder of the queries to ask them."""

    def __init__(self, folder: Path, mix: Path) -> None:
        self.folder = folder
        self.mix = mix

    def __missing__(self, triples: int) -> Plant:
        return self.setdefault(triples, Plant(self.folder, triples))


def size_name(triples: int) -> str:
    return f"{triples // 10**6}M" if triples >= 10**6 else f"{triples // 1000}k"


def load(file: Path, store: Path, memory: str | None) -> str:
    """All that `plantledger load` does to a new store: parse, infer, validate, commit."""
    from plantledger.readers import Source
    from plantledger.settings import Settings
    from plantledger.store import CommitOptions, Loading, open_local

    with open_local(Settings.read(store=store, ledger_memory=memory)) as opened:
        summary = opened.load(Loading([Source(file)]), CommitOptions())
    return f"{summary.violations} violations"
