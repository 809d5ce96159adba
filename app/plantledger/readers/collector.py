"""Collects what the readers of one load give, as ids, with the places where those are known."""

from collections import defaultdict
from collections.abc import Mapping

from plantledger.ledger import Database, TempTable, stage_nquads, stage_placed
from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import Triple
from plantledger.readers.job import Job


class Collector:
    """`Staged` describes `quads` and `placed`. With `by_file`, RDF is placed in its file."""

    def __init__(self, db: Database, job: Job, by_file: bool) -> None:
        self.db = db
        self._job = job
        self._by_file = by_file
        columns = (f"{name} INTEGER" for name in ("g", "s", "p", "o", "sheet", "row"))
        self.placed = TempTable(db, "placed").declare(", ".join(columns))
        self.quads = stage_nquads(db, [] if by_file else job.take_outputs())
        self.add_outputs()

    def add_outputs(self) -> None:
        """Take the N-Quads that the job holds."""
        job, by_file = self._job, defaultdict(list)
        for path in job.take_outputs():
            by_file[job.files[path] if self._by_file else None].append(path)
        for file, paths in by_file.items():
            more = stage_nquads(self.db, paths)
            if file is not None:
                sheet = job.sheet_number(SheetName(file))
                self.placed.append(f"SELECT DISTINCT *, {sheet}, 0 FROM {more}")
            self._take(more)

    def add_placed(self, rows: Mapping[int, Mapping[Triple, int]]) -> None:
        """`rows` gives, for each sheet's number, the row of each triple."""
        path = self._job.new_file()
        with path.open("w", encoding="utf-8", newline="") as stream:
            for sheet, triples in rows.items():
                stream.writelines(
                    f"{sheet}\1{row}\1{s}\1{p}\1{o}\n" for (s, p, o), row in triples.items()
                )
        more = stage_placed(self.db, [path])
        self.placed.append(f"FROM {more}")
        self._take(more)

    def _take(self, more: TempTable) -> None:
        self.quads.append(f"SELECT g, s, p, o FROM {more}")
        more.drop()
