"""Runs the passes that turn a resolved schema into an ontology, shapes and a report."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from plantledger.errors import Place, SchemaError
from plantledger.express import contradictions, owl, publishing
from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.publishing import Header
from plantledger.express.shacl import rules, values
from plantledger.express.shacl.attributes import attribute_shapes
from plantledger.express.shacl.shape import GeneratedShape, RuleStatus
from plantledger.express.shacl.subtypes import subtype_shapes


@dataclass(frozen=True)
class Compilation:
    """Two Turtle documents, every UNIQUE and WHERE rule, and why some entities have no instance."""

    ontology: str
    shapes: str
    rules: list[RuleStatus]
    impossible: Mapping[str, str]


def compile_schema(
    names: Names,
    heading: str,
    more: Iterable[GeneratedShape] = (),
    headers: tuple[Header, Header] | None = None,
) -> Compilation:
    """`headers` are those of the ontology and of the shapes."""
    iri = names.namespace.rstrip("#")
    shapes = Header(names.prefixes["shape"].rstrip("#-"), f"Shapes for {names.title}")
    try:
        return _compile(names, heading, more, headers or (Header(iri, names.title), shapes))
    except RecursionError:
        source = next(iter(names.schema.declarations.values())).place.source
        raise SchemaError("its types or subtypes nest too deeply", Place(source)) from None


def _compile(
    names: Names, heading: str, more: Iterable[GeneratedShape], headers: tuple[Header, Header]
) -> Compilation:
    shapes = [_with_hint(names, shape) for shape in _named_apart([*_shapes(names), *more])]
    statements = [*values.helpers(names), *(s.statement() for s in shapes if s.is_needed)]
    # A type's rule has a shape wherever the type is used, and counts as translated if all are.
    found: dict[tuple[str, Place], RuleStatus] = {}
    for rule in (shape.rule for shape in shapes if shape.rule):
        if (key := (rule.name, rule.place)) not in found or rule.untranslated:
            found[key] = rule
    return Compilation(
        publishing.document(heading, names.prefixes, headers[0], owl.ontology(names)),
        publishing.document(heading, names.prefixes, headers[1], statements),
        list(found.values()),
        contradictions.impossible(names.schema),
    )


def _with_hint(names: Names, shape: GeneratedShape) -> GeneratedShape:
    hint = names.hints.get(shape.name)
    return replace(shape, message=f"{shape.message} {hint}") if hint else shape


def _named_apart(shapes: Iterable[GeneratedShape]) -> Iterator[GeneratedShape]:
    """Numbers shapes that have the same name, which would otherwise merge into one node."""
    seen: Counter[str] = Counter()
    for shape in shapes:
        seen[shape.name] += 1
        yield replace(shape, name=f"{shape.name}-{n}") if (n := seen[shape.name]) > 1 else shape


def _shapes(names: Names) -> Iterator[GeneratedShape]:
    for declaration in names.schema.declarations.values():
        match declaration:
            case sx.Entity():
                yield from subtype_shapes(names, declaration)
                yield from attribute_shapes(names, declaration)
                yield from rules.entity_rules(names, declaration)
            case sx.DefinedType():
                yield from rules.type_rules(names, declaration)
            case sx.GlobalRule():
                yield from rules.global_rules(names, declaration)
