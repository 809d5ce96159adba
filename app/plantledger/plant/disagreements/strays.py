"""Tags that look like mistakes: another spelling of a tag, or one that no register lists.

A *register* is a list that gives classes, descriptions or parents, unless a longer one has most of
its tags, as the tag register has those of an equipment list. A change to a register can make a
stray of any tag, so these checks look at all of them.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from plantledger.ledger import TempTable
from plantledger.plant.disagreements.scope import ENGINEERING_SHEETS, Scope
from plantledger.plant.disagreements.suggestions import Suggestion, TagIndex, area
from plantledger.plant.wording import Names
from plantledger.readers.plant.names import key
from plantledger.relational import ASSERTED
from plantledger.relational.claims import supported

# So many strays are no typing mistakes, and the rest get no suggestion.
_MOST_SUGGESTIONS = 500

# Each sheet that has a tag. It has no row of its own there if it comes first as another's parent.
_MENTIONS = f"""
    WITH
    claim AS MATERIALIZED (
        SELECT sheet, kind = 'list' AS is_list, row, s, p, o
        FROM {supported()} JOIN {ENGINEERING_SHEETS} USING (sheet)
        WHERE p IN ({{id rdfs:comment}}, {{id ompek:arrangement_of_individual}})
           OR p = {{id rdf:type}} AND (
              o = {{id dm:FunctionalPhysicalObject}} OR o NOT IN (SELECT s FROM {{MODEL}}))
    ),
    said AS (
        SELECT sheet, s, min(o) FILTER (p = {{id rdf:type}}) AS class FROM claim
        WHERE p <> {{id ompek:arrangement_of_individual}}
          AND o <> {{id dm:FunctionalPhysicalObject}}
        GROUP BY ALL
    ),
    link AS (FROM claim WHERE p = {{id ompek:arrangement_of_individual}}),
    child AS (SELECT DISTINCT sheet, o AS s FROM link),
    parent AS (SELECT DISTINCT sheet, row, s FROM link)
    SELECT sheet, is_list, s, class,
        said.s IS NOT NULL OR child.s IS NOT NULL AS is_described,
        is_described OR parent.s IS NULL AS has_row
    FROM claim LEFT JOIN said USING (sheet, s) LEFT JOIN child USING (sheet, s)
    LEFT JOIN parent USING (sheet, row, s)
    WHERE o = {{id dm:FunctionalPhysicalObject}} AND s IN (FROM {{dm:WholeLifeIndividual}})
      AND s NOT IN (SELECT o FROM {{ompek:temporal_whole_part}} WHERE s <> o)
"""
_REGISTERS = """
    WITH
    sized AS MATERIALIZED (
        SELECT sheet, count(*) AS size FROM $mentions WHERE is_list AND has_row
        GROUP BY sheet HAVING bool_or(is_described)
    ),
    ranked AS (
        SELECT sheet, size < max(size) OVER (PARTITION BY s) AS is_in_longer
        FROM $mentions JOIN sized USING (sheet) WHERE has_row
    )
    SELECT sheet FROM ranked GROUP BY sheet HAVING avg(is_in_longer::INTEGER) <= 0.5
"""
# A tag is also listed if RDF or a correction gives it a class, or if it is the same as another.
# `folder` is its IRI without the tag number, which tells the tags of two plants apart.
_TAGS = f"""
    WITH
    tag AS MATERIALIZED (
        SELECT s, bool_or(has_row AND sheet IN $registers) AS in_register,
            bool_or(is_list) AS in_list,
            count(*) AS sheets, min(sheet) FILTER (NOT is_list) AS drawing,
            min(class) FILTER (NOT is_list) AS drawn_as,
            bool_or(is_list AND NOT has_row) AS is_parent
        FROM $mentions GROUP BY s
    ),
    otherwise AS (
        SELECT s FROM (
            FROM {ASSERTED} WHERE s IN (SELECT s FROM tag WHERE NOT in_register)
              AND p = {{id rdf:type}} AND o NOT IN (SELECT s FROM {{MODEL}})
        )
        ANTI JOIN (FROM {supported()} SEMI JOIN {ENGINEERING_SHEETS} USING (sheet)) USING (s, p, o)
        UNION ALL SELECT s FROM {{CLOSURE}} WHERE p = {{id owl:sameAs}} AND s <> o
    )
    SELECT tag.*, in_register OR s IN (FROM otherwise) AS is_listed,
        regexp_replace(text, '[^/#:]*$', '') AS folder,
        url_decode(regexp_extract(text, '([^/#:]*)>$', 1)) AS number
    FROM tag JOIN {{TERMS}} ON id = s WHERE NOT regexp_matches(text, '[/#:](drawing|id)/')
"""
_ALIKE = r"""
    SELECT list((s, number) ORDER BY NOT is_listed, -sheets, number) FROM $tags
    GROUP BY folder, regexp_replace(number, '[^\pL\pN]', '', 'g') HAVING count(*) > 1
"""
# Drawings have much that no register is meant to list, such as nozzles. So a tag that is only
# drawn is `expected` if the registers list most tags that are drawn with the same class.
_UNLISTED = """
    SELECT s, number, sheets, drawing, is_parent, in_list, in_list OR drawn_as IN (
        SELECT drawn_as FROM $tags GROUP BY ALL HAVING avg(is_listed::INTEGER) >= 0.5
    ) AS expected
    FROM $tags WHERE NOT is_listed AND (
        in_list OR folder IN (SELECT folder FROM $tags WHERE in_register)
    ) ORDER BY expected DESC NULLS LAST, number
"""


class _Tag(NamedTuple):
    """`sheets` counts those that have it, and `drawing` is one of them."""

    id: int
    number: str
    sheets: int
    drawing: int | None
    is_parent: bool = False
    in_list: bool = True
    expected: bool = True


class Stray(NamedTuple):
    kind: Literal["spelling", "unlisted"]
    thing: int
    meant: int | None
    message: str


def strays(scope: Scope) -> list[Stray]:
    if not (mentions := scope.has_lists and scope.materialize("mentions", _MENTIONS)):
        return []
    registers = scope.materialize("registers", _REGISTERS, mentions=mentions)
    tags = scope.materialize("tags", _TAGS, mentions=mentions, registers=registers)
    found = list(_spellings(scope, tags))
    if registers:
        found += _unlisted(scope, tags, {each.thing for each in found})
    names = Names(scope.graph, (each.meant for each in found))
    return [
        each._replace(message=f"{each.message} Did you mean {names[each.meant]}?")
        if each.meant
        else each
        for each in found
    ]


def _spellings(scope: Scope, tags: TempTable) -> Iterator[Stray]:
    """The one that a register lists, or that most sheets have, is taken to be right."""
    for (alike,) in scope.rows(_ALIKE, tags=tags):
        first: dict[str, int] = {}
        for tag, number in alike:
            if (meant := first.setdefault(key(number), tag)) != tag:
                yield Stray("spelling", tag, meant, "It is another tag but for its separators.")


def _unlisted(scope: Scope, tags: TempTable, reported: set[int]) -> Iterator[Stray]:
    rows = [_Tag(*row) for row in scope.rows(_UNLISTED, tags=tags) if row[0] not in reported]
    if not rows:
        return
    select = f"SELECT s, number, sheets, drawing FROM {tags} WHERE in_register ORDER BY folder"
    listed = {row[1]: _Tag(*row) for row in scope.graph.db.rows(select)}
    index = TagIndex(listed)
    areas = Counter((each.drawing, area(each.number)) for each in listed.values() if each.drawing)

    def suggested(tag: _Tag) -> Suggestion | None:
        """Of 10-P-1A and 20-P-1A, a drawing of unit 20 means the second by P-1."""
        similar = [e for e in index.similar(tag.number) if _may_mean(tag, listed[e.name], e)]
        fuller = [each for each in similar if each.is_fuller]
        return max(
            fuller or similar[:1], key=lambda e: areas[tag.drawing or 0, area(e.name)], default=None
        )

    for place, tag in enumerate(rows):
        near = suggested(tag) if place < _MOST_SUGGESTIONS else None
        if tag.expected or (near and near.is_fuller):
            use = "has values in a list" if tag.in_list else "is drawn"
            message = f"It {'is a parent' if tag.is_parent else use}, and no register lists it."
            yield Stray("unlisted", tag.id, listed[near.name].id if near else None, message)


def _may_mean(stray: _Tag, tag: _Tag, suggestion: Suggestion) -> bool:
    if not stray.in_list:
        return not tag.drawing
    # Several lists do not make one typing mistake. More likely the tag was dropped.
    return stray.sheets == 1 or suggestion.is_fuller
