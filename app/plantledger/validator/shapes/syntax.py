"""The syntax rules of SHACL Core: which values each parameter takes."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from plantledger.rdf.terms import SH, XSD, Term, abbreviate, datatype, is_iri, is_literal, lexical
from plantledger.rdf.xsd import INTEGERS
from plantledger.validator.shapes.graph import ShapesGraph

NODE_KINDS: Mapping[Term, str] = {  # The first characters of such terms.
    SH.IRI: "<",
    SH.BlankNode: "_",
    SH.Literal: '"',
    SH.BlankNodeOrIRI: "_<",
    SH.BlankNodeOrLiteral: '_"',
    SH.IRIOrLiteral: '<"',
}
TRUE = f'"true"^^{XSD.boolean}'


class ValueKind(NamedTuple):
    name: str
    accepts: Callable[[Term], object]


ANY = ValueKind("a term", bool)
IRI = ValueKind("an IRI", is_iri)
LITERAL = ValueKind("a literal", is_literal)
NODE = ValueKind("an IRI or a blank node", lambda term: not is_literal(term))
STRING = ValueKind("a string", lambda term: datatype(term) == XSD.string)
BOOLEAN = ValueKind("true or false", lambda term: datatype(term) == XSD.boolean)
COUNT = ValueKind(
    "an integer that is not negative",
    lambda term: datatype(term) in INTEGERS and re.fullmatch(r"\+?[0-9]{1,18}", lexical(term)),
)
NODE_KIND = ValueKind(f"one of {', '.join(map(abbreviate, NODE_KINDS))}", NODE_KINDS.__contains__)


class Parameter(NamedTuple):
    kind: ValueKind
    single: bool = False
    listed: bool = False
    needs_path: bool = False


CONSTRAINTS: Mapping[str, Parameter] = {
    "class": Parameter(IRI),
    "datatype": Parameter(IRI, single=True),
    "nodeKind": Parameter(NODE_KIND, single=True),
    "minCount": Parameter(COUNT, single=True, needs_path=True),
    "maxCount": Parameter(COUNT, single=True, needs_path=True),
    "minExclusive": Parameter(LITERAL, single=True),
    "minInclusive": Parameter(LITERAL, single=True),
    "maxExclusive": Parameter(LITERAL, single=True),
    "maxInclusive": Parameter(LITERAL, single=True),
    "minLength": Parameter(COUNT, single=True),
    "maxLength": Parameter(COUNT, single=True),
    "pattern": Parameter(STRING),
    "languageIn": Parameter(STRING, single=True, listed=True),
    "uniqueLang": Parameter(BOOLEAN, single=True, needs_path=True),
    "equals": Parameter(IRI),
    "disjoint": Parameter(IRI),
    "lessThan": Parameter(IRI, needs_path=True),
    "lessThanOrEquals": Parameter(IRI, needs_path=True),
    "not": Parameter(NODE),
    "and": Parameter(NODE, listed=True),
    "or": Parameter(NODE, listed=True),
    "xone": Parameter(NODE, listed=True),
    "node": Parameter(NODE),
    "property": Parameter(NODE),
    "qualifiedMinCount": Parameter(COUNT, single=True),
    "qualifiedMaxCount": Parameter(COUNT, single=True),
    "closed": Parameter(BOOLEAN, single=True),
    "hasValue": Parameter(ANY),
    "in": Parameter(ANY, single=True, listed=True),
    "sparql": Parameter(NODE),
}
TARGETS: Mapping[str, Parameter] = {
    "targetNode": Parameter(ANY),
    "targetClass": Parameter(IRI),
    "targetSubjectsOf": Parameter(IRI),
    "targetObjectsOf": Parameter(IRI),
    "target": Parameter(NODE),
}
_PARAMETERS: Mapping[str, Parameter] = {
    **CONSTRAINTS,
    **TARGETS,
    "path": Parameter(ANY, single=True),
    "flags": Parameter(STRING, single=True),
    "ignoredProperties": Parameter(IRI, single=True, listed=True),
    "qualifiedValueShape": Parameter(NODE, single=True),
    "qualifiedValueShapesDisjoint": Parameter(BOOLEAN, single=True),
    "deactivated": Parameter(BOOLEAN, single=True),
    "severity": Parameter(IRI, single=True),
    "message": Parameter(LITERAL),
}
_NAMES = {SH[name]: name for name in _PARAMETERS}
_HARMLESS = ("name", "description", "order", "group", "defaultValue", "optional", "expression")
_KNOWN = {*_NAMES, *(SH[name] for name in (*_HARMLESS, "prefixes", "select", "declare"))}

Values = Mapping[str, tuple[Term, ...]]


def parameters_of(graph: ShapesGraph, shape: Term) -> Values:
    """A shape's SHACL Core properties by local name, once they are found well-formed."""
    found = {
        name: tuple(sorted(values))
        for predicate, values in graph.properties(shape).items()
        if (name := _NAMES.get(predicate))
    }
    for name, values in found.items():
        if problem := _problem(graph, _PARAMETERS[name], values, "path" in found):
            raise graph.error(shape, f"sh:{name} {problem}")
    return found


def unknown_parameters(graph: ShapesGraph, shape: Term) -> list[Term]:
    """Its `sh:` properties that we do not check: typing errors, and features such as rules."""
    return [p for p in graph.properties(shape) if p in SH and p not in _KNOWN]


def _problem(
    graph: ShapesGraph, parameter: Parameter, values: tuple[Term, ...], has_path: bool
) -> str | None:
    if parameter.single and len(values) > 1:
        return "may have only one value"
    if parameter.needs_path and not has_path:
        return "needs an sh:path"
    for value in values:
        members = graph.members(value) if parameter.listed else (value,)
        if members is None:
            return "must be a well-formed list"
        for member in members:
            if not parameter.kind.accepts(member):
                subject = "has a member that " if parameter.listed else ""
                return f"{subject}must be {parameter.kind.name}, not {abbreviate(member)}"
    return None
