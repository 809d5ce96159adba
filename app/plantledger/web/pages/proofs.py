"""`/explain`: why the store holds a fact."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from plantledger.browse.text.display_names import display_names
from plantledger.errors import NotFoundError
from plantledger.rdf.terms import abbreviate
from plantledger.web.pages.rendering import data, get, page, reading, wants_html
from plantledger.web.service import Service

router = APIRouter(tags=["Browsing"])


@get(router, "/explain", "Prove a fact")
def get_proof(
    request: Request,
    s: Annotated[str, Query(description="The subject, as in Turtle.", examples=["dm:Event"])],
    p: Annotated[str, Query(description="The predicate.", examples=["rdfs:subClassOf"])],
    o: Annotated[str, Query(description="The object.", examples=["dm:Thing"])],
) -> Response:
    """Gives the rules and asserted facts that a triple follows from."""
    store = Service.of(request).local_store
    triple = (store.term(s), store.term(p), store.term(o))
    if (proof := store.explain(triple)) is None:
        shown = " ".join(abbreviate(term, store.prefixes()) for term in triple)
        raise NotFoundError(f"the store neither asserts nor infers {shown}")
    if not wants_html(request):
        return data(proof.as_json())
    with reading(request) as reader:
        return page(request, "proof.html", display_names(reader, proof), proof=proof)
