"""Writes that a person has seen as a dry run, and that wait for Accept or Reject."""

import secrets
import threading
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import ClassVar, Protocol

from plantledger.errors import NotFoundError, PlantledgerError, StoreChangedError
from plantledger.settings import Settings
from plantledger.store import CommitOptions, CommitSummary, LocalStore
from plantledger.web.parameters import Pairs

_MOST_WAITING = 20


class Proposal(Protocol):
    """A write, with the options that its form gives it."""

    template: ClassVar[str]
    """The page that previews it."""

    def revise(self, fields: Pairs) -> bool:
        """Take the form's fields, and say whether they change the write."""

    def rehearse(self, store: LocalStore, options: CommitOptions) -> CommitSummary:
        """Write as a dry run. It may first work out what the form has left open."""
        return self.write(store, options)

    def write(self, store: LocalStore, options: CommitOptions) -> CommitSummary: ...


@dataclass
class Preview:
    """`owner` is the token that may use it, and `files` keeps its `size` bytes on disk.

    `showing` counts the dry runs, so that Accept can name the one that was seen.
    """

    proposal: Proposal
    owner: str
    size: int = 0
    files: ExitStack = field(default_factory=ExitStack)
    id: str = field(default_factory=lambda: secrets.token_urlsafe(16))
    showing: int = 0
    summary: CommitSummary | None = None
    error: PlantledgerError | None = None
    is_accepted: bool = False
    was_overtaken: bool = False
    _version: str = ""
    _lock: threading.RLock = field(default_factory=threading.RLock)
    _is_closed: bool = False

    def rehearse(self, store: LocalStore) -> None:
        with self._lock:
            self._check_open()
            self._version, self.was_overtaken = store.version(), False
            try:
                summary, error = self.proposal.rehearse(store, CommitOptions(dry_run=True)), None
            except PlantledgerError as failure:
                summary, error = None, failure.with_traceback(None)
            self.summary, self.error, self.showing = summary, error, self.showing + 1

    def answer(
        self, store: LocalStore, fields: Pairs, accepted: int | None, options: CommitOptions
    ) -> None:
        """Commit the showing that is `accepted`. If anything differs from it, show it anew."""
        with self._lock:
            if self.is_accepted:  # A second click.
                return
            self._check_open()
            if self.proposal.revise(fields) or accepted != self.showing or not self.summary:
                self.rehearse(store)
                return
            try:
                made = self.proposal.write(store, replace(options, expected=self._version))
            except StoreChangedError:
                self.rehearse(store)
                self.was_overtaken = True
                return
            self.summary, self.is_accepted = replace(made, changes=self.summary.changes), True
            self.close()

    def close(self) -> None:
        """Delete its files, once no write is reading them."""
        with self._lock:
            self._is_closed, self.size = True, 0
            self.files.close()

    def _check_open(self) -> None:
        if self._is_closed:
            raise _gone()


class Previews:
    """Bounded in time, in number and in bytes. The oldest makes room for a new one."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._waiting: dict[str, tuple[Preview, threading.Timer]] = {}
        self._lock = threading.RLock()

    def add(self, preview: Preview) -> None:
        timer = threading.Timer(self._settings.preview_timeout, self.discard, [preview])
        timer.daemon = True
        with self._lock:
            self._waiting[preview.id] = preview, timer
            *older, _ = (each for each, _ in self._waiting.values())
        timer.start()
        room, places = self._settings.max_upload - preview.size, _MOST_WAITING - 1
        for each in reversed(older):
            if each.size <= room and places:
                room, places = room - each.size, places - 1
            else:
                self.discard(each)

    def get(self, id: str, owner: str) -> Preview:
        preview, _ = self._waiting.get(id, (None, None))
        if preview is None or preview.owner != owner:
            raise _gone()
        return preview

    def discard(self, preview: Preview) -> None:
        with self._lock:
            _, timer = self._waiting.pop(preview.id, (None, None))
        if timer:
            timer.cancel()
        preview.close()

    def close(self) -> None:
        for preview, _ in list(self._waiting.values()):
            self.discard(preview)


def _gone() -> NotFoundError:
    return NotFoundError(
        "this preview is not waiting any more",
        hint="it was answered, or it expired, or the service restarted; the history shows "
        "every commit that was made",
    )
