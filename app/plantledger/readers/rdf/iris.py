"""Repairs invalid IRIs, such as those with spaces, which old tools wrote."""

import re
from urllib.parse import quote

from plantledger.errors import Place
from plantledger.readers.document import Document
from plantledger.readers.job import Job

NO_BASE = "file:///"

_AUTHORITY = re.compile(r"([a-zA-Z][\w+.-]*://\[[^\]]*\])?")
_ILLEGAL = re.compile(r'[\x00-\x20\x7f-\x9f<>"{}|\\^`\[\]\ufffd]|%(?![0-9A-Fa-f]{2})')


def base_of(document: Document, job: Job) -> str:
    """What relative IRIs resolve against. It leaves out the folder, which differs by machine."""
    return job.base or NO_BASE + quote(document.file_name.name, errors="replace")


class IriRepairer:
    """Trims and percent-encodes IRIs, and keeps count."""

    def __init__(self) -> None:
        self.repaired: dict[str, str] = {}

    def __call__(self, iri: str) -> str:
        trimmed = iri.strip()
        split = authority.end() if (authority := _AUTHORITY.match(trimmed)) else 0
        rest = _ILLEGAL.sub(lambda match: quote(match[0]), trimmed[split:])
        path, sign, fragment = rest.partition("#")
        result = trimmed[:split] + path + sign + fragment.replace("#", "%23")
        if result != iri:
            self.repaired[iri] = result
        return result

    def report(self, job: Job, place: Place) -> None:
        if self.repaired:
            iri, result = next(iter(self.repaired.items()))
            others = f", and {len(self.repaired) - 1} more were mended" * (len(self.repaired) > 1)
            job.note(place, f"repaired the IRI {iri!r} to <{result}>{others}")
