"""`/tree/…`: the plant, the library and the model, a level at a time."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from plantledger.browse.listings import trees
from plantledger.browse.text.display_names import display_names
from plantledger.relational.synonyms import dm_class
from plantledger.web.pages import json_views
from plantledger.web.pages.parameters import PageNumber, thing_named
from plantledger.web.pages.rendering import data, get, page, reading_ledger, wants_html

_TREES = {"plant": trees.plant_tree, "library": trees.library_tree, "classes": trees.class_tree}

router = APIRouter(tags=["Browsing"])


@get(router, "/tree/model", "The model's entities")
def get_model(request: Request) -> Response:
    """Lists the entities of the data model by subject area."""
    with reading_ledger(request) as reader:
        areas = trees.subject_areas(reader)
        words = display_names(reader, areas)
    if wants_html(request):
        return page(request, "model.html", words, areas=areas)
    return data({area.title: [json_views.named(e, words) for e in area.entities] for area in areas})


@get(router, "/tree/{name}", "One level of a tree")
def get_tree(
    request: Request,
    name: Literal["plant", "library", "classes"],
    under: Annotated[str | None, Query(description="The parent. Without it, the roots.")] = None,
    number: Annotated[PageNumber, Query(alias="page")] = 1,
) -> Response:
    """Lists the direct parts of a whole, or the direct subclasses of a class."""
    parent = dm_class(thing_named(request, under)) if under else None
    with reading_ledger(request) as reader:
        level = _TREES[name](reader).level(reader, parent, number)
        words = display_names(reader, (parent, level))
    if wants_html(request):
        return page(request, "tree.html", words, name=name, under=parent, level=level)
    branches = [{**json_views.named(each.term, words), "below": each.size} for each in level.items]
    return data({"total": level.total, "branches": branches})
