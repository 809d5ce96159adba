"""Checks on functions, on the lists that they take, and on identifiers."""

from collections.abc import Iterator, Mapping, Sequence

from plantledger.ledger.database import Row
from plantledger.plant.lifecycle.checks.check import Check
from plantledger.rdf.terms import DM, OMPEK
from plantledger.relational import expressions

_TWO_RESULTS = Check(
    name="two-results",
    clause="4.9",
    description="A function maps each input to one result.",
    remedy="Withdraw one of the mappings, or state that the results are the same with owl:sameAs.",
    needs=[OMPEK.functional_mapping],
    anchors=[DM.hasInput, DM.ClassOfFunctionalMapping],
    # Numbers are the same if their values are, and lists if their elements are.
    query="""
        WITH
        number AS MATERIALIZED (
            SELECT s AS node, min(try_cast(split_part(text, '"', 2) AS DOUBLE))::VARCHAR AS key
            FROM {pl:value} JOIN {TERMS} ON id = o
            WHERE s IN (FROM {dm:ArithmeticNumber}) GROUP BY s
        ),
        element AS (
            SELECT node AS list, unnest(ids) AS node, generate_subscripts(ids, 1) AS place
            FROM {lists} WHERE attribute = 'elements' AND node NOT IN (SELECT s FROM
                {dm:hasPosition})
        ),
        identity AS MATERIALIZED (
            FROM number UNION ALL SELECT list, list(coalesce(key,
                '#' || node) ORDER BY place)::VARCHAR
            FROM element LEFT JOIN number USING (node) GROUP BY list
        ),
        mapping AS (
            SELECT type.o AS function, input.o AS input, result.o AS result
            FROM {dm:hasInput} input JOIN {dm:hasResult} result USING (s)
            JOIN {rdf:type} type USING (s)
            WHERE type.o IN (FROM {dm:ClassOfFunctionalMapping})
            UNION ALL SELECT {id dm:UnionOfSetOfClass}, * FROM {ompek:union_of_set_of_class}
            UNION ALL SELECT {id dm:IntersectionOfSetOfClass}, *
            FROM {ompek:intersection_of_set_of_class}
            UNION ALL SELECT {id dm:DifferenceOfSetOfClass}, *
            FROM {ompek:difference_of_set_of_class}
        ),
        keyed AS MATERIALIZED (
            SELECT mapping.*, coalesce(a.key, '#' || input) AS argument,
                coalesce(b.key, '#' || result) AS outcome
            FROM mapping
            LEFT JOIN identity a ON a.node = input LEFT JOIN identity b ON b.node = result
        )
        SELECT a.input, function, a.result, b.result
        FROM keyed a JOIN keyed b USING (function, argument)
        WHERE a.outcome <> b.outcome AND NOT EXISTS (
            FROM {stated owl:equivalentClass}
            WHERE list_sort([s, o]) = list_sort([a.result, b.result])
        )
    """,
    message="That function maps it to both {} and {}.",
)


def _misfits(rows: list[Row]) -> Iterator[Row]:
    for thing, class_, ids, texts, strangers in rows:
        if fault := next(_faults(ids, texts, strangers or []), None):
            yield thing, class_, *fault


def _faults(
    ids: Mapping[str, list[int]], texts: Mapping[str, list[str]], strangers: list[list[int]]
) -> Iterator[tuple[str, int | None]]:
    """`strangers` pairs each element with the roles whose domains it is not in."""
    roles, elements = ids["roles"], _placed(ids["elements"], texts.get("position"))
    if elements is None:
        yield "Its positions must ascend from 1, one for each element", None
        return
    if max(elements) > len(roles):
        yield (
            f"It has an element at position {max(elements)}, and there are {len(roles)} roles",
            None,
        )
    parameters = _placed(ids.get("parameters", []), texts.get("parameter_position")) or {}
    optional = {n for n, text in enumerate(texts.get("optional", []), 1) if text in ("true", "1")}
    for position, role in enumerate(roles, 1):
        if position not in elements:
            if position not in optional and position not in parameters:
                yield f"It lacks element {position}, for the role ", role
        elif parameters.get(position, elements[position]) != elements[position]:
            yield f"Its element {position} must be the parameter ", parameters[position]
        elif [elements[position], role] in strangers:
            yield f"Its element {position} is outside the domain of the role ", role


def _placed(elements: Sequence[int], positions: Sequence[str] | None) -> dict[int, int] | None:
    if positions is None:
        return dict(enumerate(elements, 1))
    try:
        placed = dict(zip(map(int, positions), elements, strict=True))
    except ValueError:
        return None
    is_ascending = len(placed) == len(elements) and list(placed) == sorted(placed)
    return placed if is_ascending and min(placed) > 0 else None


_MISFIT = Check(
    name="multidimensional-misfit",
    clause="5.2.4.1",
    description="The elements of a multidimensional object fit the roles of its class.",
    remedy="Correct the elements, or give dm:hasPosition where some are missing.",
    needs=[DM.hasRoles],
    # An element of which nothing is known may be from a library that is not loaded.
    query="""
        WITH
        pair AS MATERIALIZED (
            SELECT s AS thing, o AS class, a.ids AS elements, b.ids AS roles FROM {rdf:type}
            JOIN {lists} a ON a.node = s AND a.attribute = 'elements'
            JOIN {lists} b ON b.node = o AND b.attribute = 'roles'
        ),
        domain AS (
            SELECT s AS role, o FROM {rdfs:subClassOf}
            WHERE s IN (FROM {dm:RoleAndDomain}) AND o NOT IN (FROM {dm:RoleAndDomain})
              AND o NOT IN ({id dm:Thing}, {id owl:Thing})
        ),
        stranger AS (
            SELECT thing, class, list([s, role]) AS strangers FROM (
                SELECT thing, class, s, unnest(roles) AS role
                FROM (SELECT *, unnest(elements) AS s FROM pair)
            ) JOIN domain USING (role) ANTI JOIN {rdf:type} USING (s, o)
            WHERE s IN (SELECT s FROM {rdf:type} WHERE o NOT IN ({id dm:Thing}, {id owl:Thing}))
            GROUP BY thing, class
        ),
        listed AS (
            SELECT thing, class, attribute, ids, texts FROM pair JOIN {lists} ON node = thing
            WHERE attribute IN ('elements', 'position')
            UNION ALL SELECT thing, class, attribute, ids, texts FROM pair
            JOIN {lists} ON node = class
            WHERE attribute NOT IN ('elements', 'position')
        )
        SELECT thing, class, map(list(attribute), list(ids)), map(list(attribute), list(texts)),
            any_value(strangers)
        FROM listed LEFT JOIN stranger USING (thing, class) GROUP BY thing, class
    """,
    postprocess=_misfits,
    message="{}{}.",
)

_OUTSIDE_NAMESPACE = Check(
    name="outside-namespace",
    clause="4.8.4.2.5",
    description="An identifier begins with its left namespace, and ends with its right one.",
    remedy="Correct the identifier, or the class that it is in.",
    needs=[DM.Namespace, DM.ClassOfNamespace],
    query="""
        WITH
        content AS (SELECT s, o, LEXICAL AS text FROM {dm:hasContent} JOIN {TERMS} t ON id = o),
        side AS (
            SELECT s, 'begin' AS verb
            FROM (FROM {dm:LeftNamespace} UNION FROM {dm:ClassOfLeftNamespace})
            UNION SELECT s, 'end'
            FROM (FROM {dm:RightNamespace} UNION FROM {dm:ClassOfRightNamespace})
        ),
        whole AS (
            FROM {dm:hasClassOfWhole} UNION ALL SELECT class.s, member.s
            FROM {dm:hasClassOfClassOfWhole} class JOIN {rdf:type} member USING (o)
        )
        SELECT whole.o, name.o, verb, space.o
        FROM side JOIN whole USING (s) JOIN {dm:hasClassOfPart} part USING (s)
        JOIN content name ON name.s = whole.o JOIN content space ON space.s = part.o
        WHERE NOT if(verb = 'begin', starts_with(name.text, space.text), ends_with(name.text,
            space.text))
    """.replace("LEXICAL", expressions.lexical("t.text")),
    message='It must {} with "{}".',
)

CHECKS = (_TWO_RESULTS, _MISFIT, _OUTSIDE_NAMESPACE)
