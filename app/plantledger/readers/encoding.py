"""Converts a text file to UTF-8, from whatever it was saved in."""

import codecs
import re
from dataclasses import replace

from plantledger.errors import InputError, ParseError, Place
from plantledger.readers.document import Document
from plantledger.readers.job import Job

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_CHARSET = re.compile(r"""charset\s*=\s*"?([\w.:-]+)""", re.IGNORECASE)
# What other code pages look like when they are read as windows-1252.
_NOT_WESTERN = re.compile(
    r"[\x7f-\x9f\u201a\u0192\u2020\u2021\u02c6\u02dc\u017d\xa4\xa6\xa8\xaf\xb8\ufffd]"
    r"|[^\x00-\x7f\xa0]{4}"
    r"|[a-z][\xa1-\xa5\xb3\xb9\xbc-\xbf\u201e\u2030\u2039\u203a][a-z]"
    r"|[a-z][\xc0-\xd6\xd8-\xde\u0160\u0152\u0178]"
    r"|\d ?[\xa1\xf8][CF]\b"
)
_ASK = "name its encoding with --encoding, or save it as UTF-8"


def is_binary(document: Document) -> bool:
    head = document.head()
    if _wide_encoding(head) or head.startswith(tuple(_MARKS)):
        return False
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head))
    return head.startswith(b"%PDF") or controls > max(32, len(head) // 50)


def in_utf8(document: Document, job: Job) -> Document:
    """The document itself if it is plain UTF-8, or else a copy that is."""
    head = document.head()
    marked = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    encoding = marked or _wide_encoding(head) or _declared(document, job, head)
    if encoding is None or (encoding == "utf-8" and not job.options.encoding):
        return document if _is_utf8(document) else _from_code_page(document, job)
    if encoding == "cp1252" and not job.options.encoding and _is_utf8(document):
        return document  # Saved again as UTF-8, with the old declaration left in.
    content = document.path.read_bytes()
    try:
        return job.rewritten(document, content.decode(encoding).lstrip("\ufeff"))
    except UnicodeDecodeError as error:
        place = _place(document, job, error, encoding.removesuffix("-sig"))
        raise ParseError(f"the text is not in {encoding}: {error.reason}", place, _ASK) from None


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 with no byte-order mark, which show by where their zeros fall."""
    for name, width, low in (("32-le", 4, 0), ("32-be", 4, 3), ("16-le", 2, 0), ("16-be", 2, 1)):
        sample = head[: 200 * width]
        if len(sample) >= 2 * width and sample[low::width].count(0) < len(sample) / width / 10:
            high = sample.count(0) / (len(sample) / width * (width - 1))
            if high > 0.7:
                return f"utf-{name}"
    return None


def _declared(document: Document, job: Job, head: bytes) -> str | None:
    charset = _CHARSET.search(document.media_type or "")
    in_xml = _XML_ENCODING.match(head)
    name = job.options.encoding or (charset and charset[1]) or (in_xml and in_xml[1].decode())
    if not name:
        return None
    try:
        "".encode(name)  # Fails for codecs such as zlib, too.
    except (LookupError, ValueError):
        raise InputError(f"the encoding {name!r} is unknown", Place(document.name), _ASK) from None
    encoding = codecs.lookup(name).name
    if job.options.encoding:
        return encoding
    if encoding.startswith(("utf-16", "utf-32", "ascii")):
        return None  # The declaration itself is in single bytes, so it is wrong.
    # As in browsers: those who write ISO-8859-1 mean its superset.
    return "cp1252" if encoding == "iso8859-1" else encoding


def _is_utf8(document: Document) -> bool:
    try:
        return all(block.isascii() or block.decode() for block in document.blocks())
    except UnicodeDecodeError:
        return False


def _from_code_page(document: Document, job: Job) -> Document:
    content = document.path.read_bytes()
    text = content.decode("cp1252", errors="replace")
    leniently = content.decode(errors="replace")
    decoded = job.rewritten(document, text)
    place = decoded.place_after(leniently[: leniently.index("\ufffd")])
    foreign = len(re.findall(r"[^\x00-\x7f]", leniently))
    if leniently.count("\ufffd") < foreign * 0.9:
        raise ParseError("the text is partly in UTF-8 and partly not", place, _ASK)
    if not job.options.repair or _NOT_WESTERN.search(text):
        raise ParseError("the text is not in UTF-8, and does not say what it is in", place, _ASK)
    word = re.findall(r"\w{0,20}[^\x00-\x7f]\w{0,20}", place.excerpt or "")[:1]
    job.note(
        place,
        f"not UTF-8; read as windows-1252, which gives “{''.join(word)}” here "
        "(--encoding names another)",
        topic="code page",
    )
    return decoded


def _place(document: Document, job: Job, error: UnicodeDecodeError, encoding: str) -> Place:
    readable = job.new_file()
    readable.write_bytes(error.object.decode(encoding, errors="replace").encode())
    before = error.object[: error.start].decode(encoding, errors="replace")
    return replace(document, path=readable).place_after(before)
