"""One state of an index, which can be queried."""

import secrets
import shutil
import threading
import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from plantledger.index import evaluation
from plantledger.index.evaluation import Limits, QueryBackend
from plantledger.index.local import LocalBackend
from plantledger.index.query import Query
from plantledger.index.version import Version
from plantledger.rdf.terms import Term
from plantledger.settings import Settings
from plantledger.sparql import Context
from plantledger.sparql.operations import Modify
from plantledger.sparql.results import Answer
from plantledger.workers import Workers


@dataclass(frozen=True)
class Runner:
    """The workers that run queries, their settings, and the folder for large answers."""

    workers: Workers
    settings: Settings
    scratch: Path

    @cached_property
    def limits(self) -> Limits:
        settings = self.settings
        return Limits(settings.outbound_hosts, settings.max_depth, int(settings.max_result))


class View:
    def __init__(self, backend: QueryBackend, runner: Runner) -> None:
        self._backend = backend
        self._runner = runner

    def answer(self, query: Query, cancel: threading.Event | None = None) -> Answer:
        runner = self._runner
        file = runner.scratch / f"answer-{secrets.token_hex(8)}"
        try:
            return runner.workers.run(
                evaluation.answer, self._backend, runner.limits, query, file, cancel=cancel
            )
        except BaseException:
            file.unlink(missing_ok=True)
            raise

    def select(self, context: Context, text: str, infer: bool) -> list[dict[str, Term]]:
        return self.answer(Query(text, context, infer)).table()[1]

    def instantiate(self, query: Query, modify: Modify, files: Sequence[Path]) -> None:
        runner = self._runner
        runner.workers.run(
            evaluation.instantiate, self._backend, runner.limits, query, modify, files
        )


class Checkpoint(View):
    """A read-only index of one commit. Unless kept, it is deleted once it has no reader."""

    def __init__(self, folder: Path, runner: Runner, version: Version | None = None) -> None:
        super().__init__(LocalBackend(folder), runner)
        self.folder = folder
        self.version = version
        """None until it is sealed."""
        self.retire()

    def keep(self) -> None:
        self._deletion.detach()

    def retire(self) -> None:
        self._deletion = weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
