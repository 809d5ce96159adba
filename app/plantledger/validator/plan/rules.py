"""Describes a constraint for reports, and gives it a key that edits to other shapes leave alone."""

import re
from collections.abc import Mapping, Sequence

from plantledger.findings import ValidationRule
from plantledger.rdf.paths import path_text
from plantledger.rdf.terms import PL, SH, Term, is_blank, is_literal, language, lexical
from plantledger.validator.plan.planner import Plan, ShapeCheck
from plantledger.validator.shapes.graph import ShapesGraph, digest
from plantledger.validator.shapes.parser import Constraint, Shape
from plantledger.validator.sparql_constraints.queries import ConstraintQuery

# For each parameter: what it requires, and how to correct a violation.
_WORDING: Mapping[str, tuple[str, str]] = {
    "class": ("must be a member of {}", "Refer to a member of {}, or state that this is one."),
    "datatype": ("must be a valid {} literal", "Write the value as {}."),
    "nodeKind": ("must be of the kind {}", "Write a value of the kind {}."),
    "minCount": ("must have at least {}", "Add the missing value."),
    "maxCount": ("must have at most {}", "Remove the values that do not belong."),
    "minExclusive": ("must be greater than {}", "Correct the value or its datatype."),
    "minInclusive": ("must be at least {}", "Correct the value or its datatype."),
    "maxExclusive": ("must be less than {}", "Correct the value or its datatype."),
    "maxInclusive": ("must be at most {}", "Correct the value or its datatype."),
    "minLength": ("must be at least {} characters long", "Lengthen the value."),
    "maxLength": ("must be at most {} characters long", "Shorten the value."),
    "pattern": ("must match the pattern {}", "Rewrite the value to fit the pattern."),
    "languageIn": ("must be in one of the languages {}", "Add or correct the language tag."),
    "uniqueLang": ("must have at most one value in each language", "Keep one in each language."),
    "equals": ("must have the same values as {}", "Give both the same values."),
    "disjoint": ("must share no value with {}", "Remove the value from one of the two."),
    "lessThan": ("must be less than {}", "Correct one of the two values."),
    "lessThanOrEquals": ("must not be greater than {}", "Correct one of the two values."),
    "not": ("must not conform to {}", ""),
    "and": ("must conform to all of {}", ""),
    "or": ("must conform to one of {}", ""),
    "xone": ("must conform to exactly one of {}", ""),
    "node": ("must conform to {}", ""),
    "qualifiedMinCount": ("must have at least {}", "Add such a value."),
    "qualifiedMaxCount": ("must have at most {}", "Remove the values that do not belong."),
    "closed": ("may have only the properties {}", "Remove the triple, or allow its property."),
    "hasValue": ("must have the value {}", "Add the value {}."),
    "in": ("must be one of {}", "Use one of the allowed values."),
    "sparql": ("must pass the SPARQL constraint of {}", ""),
}
_LISTED = 8


def rule_of(plan: Plan, check: ShapeCheck) -> tuple[int, ValidationRule]:
    """A check's key and rule. Labels of blank nodes and messages are no part of the key."""

    def identity(check: ShapeCheck) -> tuple[object, ...]:
        owner, shape = check.owner, check.shape
        return (
            (sorted(owner.targets), owner.path) if is_blank(owner.node) else owner.node,
            None if is_blank(shape.node) else shape.node,
            shape.path,
            check.constraint.component,
            plan.graph.structure(check.constraint.value),
            plan.graph.objects(shape.node, SH.severity),
        )

    own = identity(check)
    duplicates = sum(
        other.number < check.number
        and other.state == check.state
        and other.constraint.parameter == check.constraint.parameter
        and identity(other) == own
        for other in plan.units[check.unit].checks
    )
    rule = describe(plan.graph, plan.shapes, check.owner, check.shape, check.constraint)
    return digest(own, duplicates), rule


def describe(
    graph: ShapesGraph,
    shapes: Mapping[Term, Shape],
    owner: Shape,
    shape: Shape,
    constraint: Constraint,
) -> ValidationRule:
    def annotation(predicate: Term) -> str | None:
        values = graph.objects(shape.node, predicate) or graph.objects(owner.node, predicate)
        return _preferred(values) if values else None

    query = constraint.query
    messages = messages_of(graph, shape.node, query)
    demand, remedy = _WORDING.get(constraint.parameter, ("must pass the constraint of {}", ""))
    operand = _operand(graph, shapes, constraint) or graph.name(shape.node)
    subject = path_text(shape.path, graph.prefixes) if shape.path else "The node"
    if messages:
        description = fill_in(messages, dict(query.constants) if query else {}, graph)
    else:
        description = f"{subject} {demand.format(operand)}."
    is_sparql = constraint.component == SH.SPARQLConstraintComponent
    return ValidationRule(
        shape=shape.node,
        component=constraint.component,
        severity=graph.single(shape.node, SH.severity) or SH.Violation,
        description=description,
        path=shape.path,
        messages=messages,
        constraint=constraint.value if is_sparql else None,
        clause=annotation(PL.clause),
        remedy=annotation(PL.remedy) or remedy.format(operand) or None,
        shape_name=graph.name(shape.node),
    )


def messages_of(graph: ShapesGraph, shape: Term, query: ConstraintQuery | None) -> tuple[Term, ...]:
    return (query and query.messages) or tuple(sorted(graph.objects(shape, SH.message)))


def fill_in(messages: Sequence[Term], bindings: Mapping[str, Term], graph: ShapesGraph) -> str:
    """One of the messages, with values for its `{?name}` and `{$name}`."""

    def value(match: re.Match[str]) -> str:
        return _shown(graph, bindings[match[1]]) if match[1] in bindings else match[0]

    return re.sub(r"\{[?$](\w+)\}", value, _preferred(messages))


def _preferred(texts: Sequence[Term]) -> str:
    return lexical(min(texts, key=lambda text: ((language(text) or "en")[:2] != "en", text)))


def _shown(graph: ShapesGraph, term: Term) -> str:
    return lexical(term) if is_literal(term) else graph.short(term)


def _operand(
    graph: ShapesGraph, shapes: Mapping[Term, Shape], constraint: Constraint, depth: int = 0
) -> str:
    def sketch(node: Term) -> str:
        if not is_blank(node) or depth > 1:
            return "[...]" if is_blank(node) else graph.short(node)
        shape = shapes[node]
        parts = [f"sh:path {path_text(shape.path, graph.prefixes)}"] if shape.path else []
        for each in shape.constraints:
            parts.append(f"sh:{each.parameter} {_operand(graph, shapes, each, depth + 1)}")
        return f"[{'; '.join(parts)}]"

    if constraint.query:
        return "" if constraint.component in SH else graph.short(constraint.component)
    if constraint.parameter.endswith("Count"):
        number = int(lexical(constraint.value))
        values = "" if depth else f" value{'' if number == 1 else 's'}"
        like = f" like {sketch(constraint.shapes[0])}" if constraint.shapes else ""
        return f"{number}{values}{like}"
    if constraint.parameter in ("in", "languageIn", "closed", "or", "xone") or constraint.shapes:
        names = [*map(graph.short, constraint.members), *map(sketch, constraint.shapes)]
        more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
        return ", ".join(names[:_LISTED]) + more if names else "()"
    return "" if is_blank(constraint.value) else _shown(graph, constraint.value)
