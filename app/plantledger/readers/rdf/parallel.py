"""Parses a large file of Turtle, N-Triples or N-Quads on all cores.

The file is cut after lines that end in a full stop. A cut is right if the part before it parses to
its end and leaves the prefixes and the base as the file's header set them.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import pyoxigraph as ox

from plantledger.readers.document import Document
from plantledger.readers.job import Job

PART = 16 << 20

_SCRIPT = Path(__file__).with_name("part.py")


class BadCutError(Exception):
    """The file must be parsed in one piece, which also finds the place of any syntax error."""


def is_worthwhile(document: Document, syntax: ox.RdfFormat) -> bool:
    return document.size > PART // 2 and _cores() > 1 and syntax != ox.RdfFormat.TRIG


def parts(document: Document, job: Job, syntax: ox.RdfFormat, base: str) -> Iterator[Path]:
    """Files of N-Quads, in order."""
    with document.path.open("rb") as stream:
        parser = ox.parse(stream, syntax, base_iri=base)
        next(parser, None)
    declared = [parser.base_iri, parser.prefixes]
    header = f"BASE <{parser.base_iri}>\n" if parser.base_iri else ""
    header += "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in parser.prefixes.items())

    def parse(span: tuple[int, int]) -> Path:
        target = job.new_file()
        preamble = header if span[0] else ""
        task = [str(document.path), *span, syntax.media_type, base, preamble, str(target)]
        command = [sys.executable, "-P", str(_SCRIPT)]
        try:
            done = subprocess.run(command, input=json.dumps(task).encode(), capture_output=True)
        except OSError:
            raise BadCutError from None
        if done.returncode or json.loads(done.stdout) != declared:
            raise BadCutError
        return target

    spans = list(pairwise(_cuts(document)))
    pool = ThreadPoolExecutor(_cores())
    try:
        for (_, end), path in zip(spans, pool.map(parse, spans), strict=True):
            yield path
            job.progress(document, end / document.size)
    finally:
        pool.shutdown(cancel_futures=True)
    job.prefixes |= parser.prefixes


def _cores() -> int:
    return min(os.cpu_count() or 1, 8)


def _cuts(document: Document) -> Iterator[int]:
    """The offsets at which to cut: into equal parts, as many as keep every core busy."""
    size, cut = document.size, 0
    step = size // (_cores() * -(-size // (PART * _cores()))) + 1
    with document.path.open("rb") as stream:
        while cut < size:
            yield cut
            stream.seek(cut + step)
            stream.readline()
            while (line := stream.readline()) and not _ends_a_statement(line):
                pass
            cut = stream.tell()
    yield size


def _ends_a_statement(line: bytes) -> bool:
    return line.rstrip().endswith(b".") and not line.lstrip().startswith(b"#")
