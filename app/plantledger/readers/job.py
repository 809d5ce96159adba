"""The state that the readers of one load share."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TypeAlias

from plantledger.errors import Place
from plantledger.rdf.terms import Triple
from plantledger.readers.document import Document
from plantledger.readers.source import ReadOptions
from plantledger.settings import Settings

Progress: TypeAlias = Callable[[str, float | None], None]

_NOTES_ON_A_TOPIC = 3


@dataclass
class Job:
    options: ReadOptions
    settings: Settings
    scratch: Path
    scope: str = ""
    on_progress: Progress | None = None
    outputs: list[Path] = field(default_factory=list)  # N-Quads, as `stage_nquads` takes them.
    prefixes: dict[str, str] = field(default_factory=dict)
    _notes: list[str] = field(default_factory=list)
    _topics: Counter[str] = field(default_factory=Counter)
    _last_of_topic: dict[str, int] = field(default_factory=dict)

    @property
    def base(self) -> str | None:
        return self.options.base or self.settings.base

    def new_file(self) -> Path:
        with NamedTemporaryFile(dir=self.scratch, delete=False) as file:
            return Path(file.name)

    def rewritten(self, document: Document, text: str) -> Document:
        """The document with other content, under the same name."""
        path = self.new_file()
        path.write_bytes(text.encode())
        return replace(document, path=path)

    def emit(self, triples: Iterable[Triple]) -> None:
        path = self.new_file()
        with path.open("w", encoding="utf-8", newline="") as stream:
            stream.writelines(f"{s} {p} {o} .\n" for s, p, o in triples)
        self.outputs.append(path)

    def take_outputs(self) -> list[Path]:
        outputs, self.outputs = self.outputs, []
        return outputs

    def note(self, where: Place | str, message: str, topic: str = "") -> None:
        """Of the notes on one `topic`, the first few are kept and the rest are counted."""
        if topic:
            self._topics[topic] += 1
            if self._topics[topic] > _NOTES_ON_A_TOPIC:
                return
            self._last_of_topic[topic] = len(self._notes)
        self._notes.append(f"{where}: {message}")

    def notes(self) -> list[str]:
        notes = self._notes.copy()
        for topic, last in self._last_of_topic.items():
            if (more := self._topics[topic] - _NOTES_ON_A_TOPIC) > 0:
                notes[last] += f" (and {more:,} more like this)"
        return notes

    def progress(self, document: Document, fraction: float | None) -> None:
        if self.on_progress:
            self.on_progress(f"Reading {document.name}", fraction)
