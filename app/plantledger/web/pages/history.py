"""`/commits`: the log, and what each commit changed."""

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response

from plantledger.browse.listings.changes import edits
from plantledger.browse.text.display_names import display_names
from plantledger.errors import NotFoundError
from plantledger.store import Commit
from plantledger.web.answers import send_answer
from plantledger.web.pages.parameters import PageNumber
from plantledger.web.pages.rendering import (
    AS_JSON,
    Format,
    chosen,
    data,
    get,
    page,
    reading_ledger,
    wants_html,
)
from plantledger.web.pages.urls import bare
from plantledger.web.service import Service

_FORMATS = {**AS_JSON, "patch": Format("RDF Patch", "application/rdf-patch")}
_LAST_COMMIT = 2**31 - 1

router = APIRouter(tags=["History"])


@get(router, "/commits", "List commits")
def get_commits(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=10_000, description="How many to list.")] = 100,
    before: Annotated[
        int | None, Query(ge=0, le=_LAST_COMMIT, description="List only those before this one.")
    ] = None,
) -> Response:
    """Lists commits, the newest first."""
    commits = Service.of(request).local_store.log(limit, before)
    if wants_html(request):
        return page(request, "commits.html", commits=commits, before=before)
    return data([_as_json(commit) for commit in commits])


@get(
    router, "/commits/{commit}", "What a commit changed", *(f.media_type for f in _FORMATS.values())
)
def get_commit(
    request: Request,
    commit: Annotated[int, Path(ge=0, le=_LAST_COMMIT)],
    format: Annotated[str | None, Query(description="Overrules `Accept`: json or patch.")] = None,
    number: Annotated[PageNumber, Query(alias="page")] = 1,
) -> Response:
    """Gives the quads that a commit added and removed: a page of them, or all as an RDF Patch."""
    store = Service.of(request).local_store
    found = next((each for each in store.log(1, commit + 1) if each.number == commit), None)
    if found is None:
        raise NotFoundError(f"there is no commit {commit}", hint="/commits lists them")
    name = chosen(request, format, _FORMATS)
    if name == "patch":
        response = send_answer(store.diff(commit - 1, commit))
        response.headers["Content-Disposition"] = f'attachment; filename="commit-{commit}.rdfp"'
        return response
    with reading_ledger(request) as reader:
        changes = edits(reader.graph, commit, number)
        if name == "html":
            words = display_names(reader, changes)
            told = store.changes(commit - 1, commit) if number == 1 else None
            return page(request, "commit.html", words, commit=found, page=changes, changes=told)
    listed = [
        {"added": e.added, "triple": [*map(bare, e.triple)], "graph": e.graph and bare(e.graph)}
        for e in changes.items
    ]
    return data({**_as_json(found), "total": changes.total, "changes": listed})


def _as_json(commit: Commit) -> dict[str, Any]:
    return {**asdict(commit), "time": commit.time.isoformat()}
