"""The responses of the routes, as OpenAPI describes them."""

from typing import Any, TypeAlias

Responses: TypeAlias = dict[int | str, dict[str, Any]]


def _record(**fields: str) -> dict[str, Any]:
    properties = {name: {"type": kind} for name, kind in fields.items()}
    return {"schema": {"type": "object", "properties": properties, "required": [*fields]}}


_COUNTS = "added removed inferred uninferred violations warnings contradictions mended"
_SUMMARY = _record(
    commit="integer",
    changed="boolean",
    **dict.fromkeys(_COUNTS.split(), "integer"),
    report="object",
    notes="array",
)
_PROBLEM = _record(title="string", status="integer", code="string", message="string")

FAILURES: Responses = {
    "default": {"description": "A failure", "content": {"application/problem+json": _PROBLEM}}
}


def offering(description: str, *media_types: str, summary: bool = False) -> Responses:
    content: dict[str, Any] = {media_type: {} for media_type in media_types}
    if summary:
        content["application/json"] = _SUMMARY
    return {200: {"description": description, "content": content}}


COMMITTED = offering("The commit's summary", "text/html", summary=True)
CREATED: Responses = {**COMMITTED, 201: {**COMMITTED[200], "description": "The graph is new"}}
