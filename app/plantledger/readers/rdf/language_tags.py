"""Lets through the language tags that RDF's grammars allow and BCP 47 does not.

Oxigraph refuses one such as `zh-classical`. So it is given a private-use tag that spells the
written one in hexadecimal, and that is turned back in its output.
"""

import re
from functools import lru_cache
from textwrap import wrap

import pyoxigraph as ox

REFUSAL = re.compile("subtag|langtag|extlang")
"""Matches what Oxigraph says of a tag that it refuses."""

_MARK = "x-standin-"
_GRAMMAR = re.compile(r"[a-zA-Z]+(?:-[a-zA-Z0-9]+)*")
_STAND_IN = re.compile(rf'"@{_MARK}([0-9a-f-]+)(?= [^"\n]*\n)'.encode())


@lru_cache(maxsize=1024)
def stand_in(tag: str) -> str:
    """The tag itself if Oxigraph takes it, or if the grammars do not."""
    try:
        ox.Literal("", language=tag)
    except ValueError:
        if _GRAMMAR.fullmatch(tag):
            return _MARK + "-".join(wrap(tag.encode().hex(), 8))
    return tag


def restored(nquads: bytes) -> bytes:
    if _MARK.encode() not in nquads:
        return nquads
    return _STAND_IN.sub(
        lambda tag: b'"@' + bytes.fromhex(tag[1].decode().replace("-", "")), nquads
    )
