"""Writes parsed quads as N-Quads, with stable blank nodes and language tags as written.

It works on the serializer's bytes, many quads at a time, to keep Python off the hot path.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain, count, islice, repeat
from pathlib import Path

import pyoxigraph as ox

from plantledger.errors import InputError, ParseError, Place
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.rdf import language_tags
from plantledger.readers.rdf.iris import NO_BASE

_BATCH = 50_000
# A subject, or a term that no quote follows on its line. So it cannot be inside a literal.
_BLANK = re.compile(rb'(_:(?:(?<![^\n]_:)|(?<= _:)(?=[^"\n]*\n))[^ ]+)')
_LANGUAGE = re.compile(rb'"@([a-z0-9-]+)(?= [^"\n]*\n)')
_RDF_12 = re.compile(rb'\)>> [^"\n]*\n|--(?:ltr|rtl) [^"\n]*\n')


def batches(quads: Iterable[ox.Quad]) -> Iterator[bytes]:
    remaining = iter(quads)
    while batch := ox.serialize(islice(remaining, _BATCH), format=ox.RdfFormat.N_QUADS):
        yield batch


class Output:
    """The quads of one document. `tags` finds its language tags, if any has a capital."""

    def __init__(
        self, document: Document, job: Job, tags: Callable[[], Iterable[bytes]] = tuple
    ) -> None:
        self.document = document
        self.job = job
        self.tags = tags
        self.is_relative = False

    def write(self, nquads: Iterable[bytes]) -> None:
        """Add the quads to the job, unless reading them fails."""
        path = self.job.new_file()
        try:
            with path.open("wb") as stream:
                stream.writelines(map(self._finish, nquads))
        except MemoryError as error:
            message = f"a term is too long for the parser: {error}"
            raise InputError(message, Place(self.document.name)) from None
        self._deliver([path])

    def adopt(self, files: Iterable[Path]) -> None:
        """As `write`, for quads that are in files already. Most need no change."""
        paths = []
        for path in files:
            batch = path.read_bytes()
            if (finished := self._finish(batch)) is not batch:
                path.write_bytes(finished)
            paths.append(path)
        self._deliver(paths)

    def _deliver(self, paths: list[Path]) -> None:
        self.job.outputs += paths
        if self.is_relative and not any(NO_BASE.encode() in b for b in self.document.blocks()):
            message = f"relative IRIs were resolved against {NO_BASE} (--base names another base)"
            self.job.note(self.document.name, message, topic="base")

    def _finish(self, batch: bytes) -> bytes:
        tagged = b"@" in batch  # A search for one byte is many times quicker than for two.
        if ((b")" in batch and b")>> " in batch) or (tagged and b"--" in batch)) and _RDF_12.search(
            batch
        ):
            raise self._rdf_12()
        if not self.job.base and not self.is_relative:
            self.is_relative = f"<{NO_BASE}".encode() in batch
        if b"_:" in batch:
            parts = _BLANK.split(batch)
            parts[1::2] = map(self._labels.__getitem__, parts[1::2])
            batch = b"".join(parts)
        if tagged and b'"@' in batch and self._written_tags:
            batch = _LANGUAGE.sub(self._restore_tag, batch)
        return language_tags.restored(batch) if tagged else batch

    @cached_property
    def _labels(self) -> dict[bytes, bytes]:
        identity = f"{self.document.digest()} {self.job.base} {self.job.scope}"
        stem = hashlib.sha256(identity.encode()).hexdigest()[:16].encode()
        return defaultdict(map((b"_:b" + stem + b"n%d").__mod__, count()).__next__)

    @cached_property
    def _written_tags(self) -> dict[bytes, Iterator[bytes]]:
        """For each tag in lower case, how it was written at each occurrence."""
        written = defaultdict(list)
        for tag in self.tags():
            written[tag.lower()].append(tag)
        return {tag: chain(each, repeat(each[0])) for tag, each in written.items()}

    def _restore_tag(self, match: re.Match[bytes]) -> bytes:
        spellings = self._written_tags.get(match[1])
        return b'"@' + next(spellings) if spellings else match[0]

    def _rdf_12(self) -> ParseError:
        text = self.document.text()
        sign = re.search(r"<<|\{\||\s~|--ltr|--rtl|@direction|its:dir|.Triple.|:annotation", text)
        return ParseError(
            "triple terms and text directions belong to RDF 1.2, and a store holds RDF 1.1",
            self.document.place_after(text[: sign.start()]) if sign else Place(self.document.name),
            "to say something about a statement, write it as a Part 2 relationship record",
        )
