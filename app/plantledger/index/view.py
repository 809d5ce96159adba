"""One state of the index, held still for queries."""

import secrets
import shutil
import threading
import weakref
from collections.abc import Sequence
from pathlib import Path

from plantledger.index import evaluation
from plantledger.index.query import Answer, Query
from plantledger.settings import Settings
from plantledger.sparql import Context
from plantledger.sparql.operations import Modify
from plantledger.terms import Term
from plantledger.workers import Workers


class View:
    """A checkpoint of one commit. Unless kept, it is deleted when its last reader lets go."""

    def __init__(
        self, folder: Path, commit: int, settings: Settings, workers: Workers, scratch: Path
    ) -> None:
        self.folder = folder
        self.commit = commit
        self._workers = workers
        self._scratch = scratch
        self._site = evaluation.Site(
            folder,
            settings.plain,
            settings.outbound_hosts,
            settings.max_depth,
            int(settings.max_result),
        )
        self.retire()

    def keep(self) -> None:
        self._deletion.detach()

    def retire(self) -> None:
        self._deletion = weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)

    def answer(self, query: Query, cancel: threading.Event | None = None) -> Answer:
        file = self._scratch / f"answer-{secrets.token_hex(8)}"
        try:
            return self._workers.run(evaluation.answer, self._site, query, file, cancel=cancel)
        except BaseException:
            file.unlink(missing_ok=True)
            raise

    def select(self, context: Context, text: str, infer: bool) -> list[dict[str, Term]]:
        return self.answer(Query(text, context, infer)).table()[1]

    def instantiate(self, query: Query, modify: Modify, files: Sequence[Path]) -> None:
        self._workers.run(evaluation.instantiate, self._site, query, modify, files)
