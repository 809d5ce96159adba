"""`/ontologies`: the shipped ontologies and shapes, at the paths that their catalog gives."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse

from plantledger import model
from plantledger.rdf.terms import OWL, RDFS, lexical
from plantledger.web.pages.rendering import data, get, page, wants_html
from plantledger.web.pages.urls import Urls

_MEDIA_TYPES = {".ttl": "text/turtle; charset=utf-8", ".xml": "application/xml"}

router = APIRouter(tags=["Browsing"])


@dataclass(frozen=True)
class _Ontology:
    path: str
    title: str
    iri: str
    version: str
    imports: list[str]


@get(router, "/ontologies", "The shipped ontologies and shapes")
def get_ontologies(request: Request) -> Response:
    """Lists the files that can be downloaded, and the XML catalog that resolves their imports."""
    catalog = _path(model.XML_CATALOG)
    if wants_html(request):
        return page(request, "ontologies.html", ontologies=_ontologies(), catalog=catalog)
    urls = Urls(request)
    listed = [asdict(each) | {"url": urls.to(each.path)} for each in _ontologies()]
    return data({"catalog": urls.to(catalog), "ontologies": listed})


@cache
def _ontologies() -> list[_Ontology]:
    return [_described(file) for file in sorted(set(model.published().values()))]


def _described(file: Path) -> _Ontology:
    triples = model.read_triples(file)
    [(iri, version)] = [(s, o) for s, p, o in triples if p == OWL.versionIRI]
    [title] = [o for s, p, o in triples if (s, p) == (iri, RDFS.label)]
    imports = [lexical(o) for _, p, o in triples if p == OWL.imports]
    return _Ontology(_path(file), lexical(title), lexical(iri), lexical(version), imports)


def _path(file: Path) -> str:
    return f"/{file.resolve().relative_to(model.SHIPPED.resolve()).as_posix()}"


def _sending(file: Path) -> Callable[[], Response]:
    def download() -> Response:
        return FileResponse(file, media_type=_MEDIA_TYPES[file.suffix])

    return download


# A route for each file leaves all other paths to the things under the base IRI.
_files = set(model.published().values())
for _file in sorted(_files | {file.with_name(model.XML_CATALOG.name) for file in _files}):
    get(router, _path(_file), None)(_sending(_file))
