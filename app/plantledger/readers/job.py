"""The state that the readers of one load share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TypeAlias

from plantledger.errors import Place
from plantledger.ledger.origins import SheetName
from plantledger.notes import Note, kind_of
from plantledger.rdf.terms import Triple
from plantledger.readers.document import Document
from plantledger.readers.source import ReadOptions
from plantledger.settings import Settings

Progress: TypeAlias = Callable[[str, float | None], None]


@dataclass
class Job:
    options: ReadOptions
    settings: Settings
    scratch: Path
    scope: str = ""
    on_progress: Progress | None = None
    outputs: list[Path] = field(default_factory=list)  # N-Quads, as `stage_nquads` takes them.
    files: dict[Path, str] = field(default_factory=dict)  # The file that each output came from.
    sheets: list[SheetName] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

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

    def credit(self, document: Document) -> None:
        """Say that the outputs since the last call came from this document."""
        for path in reversed(self.outputs):
            if path in self.files:
                break
            self.files[path] = document.name

    def sheet_number(self, sheet: SheetName) -> int:
        """Counts from 1."""
        if sheet not in self.sheets:
            self.sheets.append(sheet)
        return self.sheets.index(sheet) + 1

    def take_outputs(self) -> list[Path]:
        outputs, self.outputs = self.outputs, []
        return outputs

    def note(self, where: Place | str, message: str, topic: str = "") -> None:
        """Notes on one `topic` are summed. With none, so are those that are worded alike."""
        self.notes.append(Note(f"{where}: {message}", topic or kind_of(message)))

    def progress(self, document: Document, fraction: float | None) -> None:
        if self.on_progress:
            self.on_progress(f"Reading {document.name}", fraction)
