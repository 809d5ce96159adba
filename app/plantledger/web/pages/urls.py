"""The addresses that pages link to."""

import hashlib
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote, urlencode

from fastapi import Request

from plantledger.browse.thing.facts import FactGroup
from plantledger.rdf.terms import Term, is_iri, lexical
from plantledger.web.service import Service

STATIC = {file.name: file for file in Path(__file__).with_name("static").iterdir()}


def bare(term: Term) -> str:
    """A term as it is written in addresses and JSON: an IRI has no brackets."""
    return lexical(term) if is_iri(term) else term


class Urls:
    """Builds links for one request. A parameter whose value is None is left out.

    It also tells which links and forms to offer, and the `author` who last signed one.
    """

    def __init__(self, request: Request) -> None:
        self.has_ledger = Service.of(request).has_ledger
        self.access = Service.of(request).access
        self.writable = not self.access.read_only
        self.author = unquote(request.cookies.get("author", ""))
        self._request = request
        self._root: str = request.scope.get("root_path", "")
        self._path: str = request.scope["path"].removeprefix(self._root)

    def to(self, path: str, /, **parameters: object) -> str:
        given = {name: value for name, value in parameters.items() if value is not None}
        query = urlencode(given, safe=":/", quote_via=quote)
        return f"{self._root}{path}{'?' if query else ''}{query}"

    def here(self, /, **changes: object) -> str:
        return self.to(quote(self._path), **{**self._request.query_params, **changes})

    def is_at(self, path: str) -> bool:
        return f"{self._path}/".startswith(f"{path}/")

    def resource(self, term: Term, **parameters: object) -> str:
        """A thing's page. The link keeps the `infer` parameter of the page that it is on."""
        infer = self._request.query_params.get("infer") if self._path != "/query" else None
        return self.to("/resource", **{"iri": bare(term), "infer": infer, **parameters})

    def group(self, thing: Term, group: FactGroup) -> str:
        incoming = "true" if group.incoming else None
        return self.resource(thing, property=bare(group.predicate), incoming=incoming)

    def static(self, name: str) -> str:
        return self.to(f"/static/{_release()}/{name}")


@cache
def _release() -> str:
    """Part of each static file's address, so that a browser may keep the file for good."""
    contents = b"".join(STATIC[name].read_bytes() for name in sorted(STATIC))
    return hashlib.sha256(contents).hexdigest()[:8]
