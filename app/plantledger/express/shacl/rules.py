"""Shapes for UNIQUE rules, and for the WHERE rules of entities, types and whole populations."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from textwrap import shorten

from plantledger.express import expressions as ex
from plantledger.express import layout
from plantledger.express import syntax as sx
from plantledger.express.logic import aggregates, algorithms
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.evaluator import Evaluator
from plantledger.express.logic.formulas import Formula, UntranslatableError
from plantledger.express.logic.operators import members
from plantledger.express.logic.scope import Scope
from plantledger.express.naming import Names
from plantledger.express.schema import Field
from plantledger.express.shacl import core, sparql
from plantledger.express.shacl.shape import GeneratedShape, RuleStatus, a, listing
from plantledger.express.turtle import Description, text

COMPILER_FAULT = "the compiler failed on it"
_SCHEMA_NAME = re.compile(r"'[A-Z]\w*_\w+\.(?:' \+ ')?(?=[A-Z])")  # As in 'SOME_SCHEMA.ENTITY'.


def entity_rules(names: Names, entity: sx.Entity) -> Iterator[GeneratedShape]:
    target = {"sh:targetClass": names.class_(entity.name)}
    for unique in entity.unique:
        yield _unique_shape(names, entity, unique)
    for rule in entity.where:
        inferred = {"pl:seesInferences": "true"} if entity.name in names.chains else {}
        shape = _where_shape(names, entity, rule, {**target, **inferred})
        yield _translate(names, shape, partial(_breaks, _of_instance(names, entity.name), rule))
    for attribute in entity.attributes:
        if attribute.is_explicit:
            yield from _attribute_rules(names, Field(entity.name, attribute), target)


def type_rules(names: Names, defined: sx.DefinedType) -> Iterator[GeneratedShape]:
    """A type's rules for its values in a SELECT. Elsewhere the attribute's shape has them."""
    for rule in defined.where:
        shape = _where_shape(names, defined, rule, {"sh:targetClass": names.class_(defined.name)})
        yield _translate(names, shape, partial(_value_breaks, names, defined, rule))


def global_rules(names: Names, declaration: sx.GlobalRule) -> Iterator[GeneratedShape]:
    for rule in declaration.where:
        scope = Evaluator(names, declaration.name, {})
        match rule.condition:
            case ex.Binary(
                "=",
                ex.Call("sizeof", (ex.QueryExpression(name, ex.Name(all_), test),)),
                ex.Literal(0),
            ) if isinstance(entity := names.schema.lookup(all_, declaration.name), sx.Entity):
                # "No instance passes this test" is checked on each, so that reports name them.
                target = {"sh:targetClass": names.class_(entity.name)}
                scope = scope.let(name, v.just(scope.instances.instance(f.THIS, entity.name)))
                condition: ex.Expression = ex.Unary("not", test)
            case condition:
                target = {"sh:targetNode": names.class_(declaration.entities[0].name)}
        body = (*declaration.body, ex.Return(condition))
        shape = _where_shape(names, declaration, rule, target)
        yield _translate(names, shape, partial(_returns_false, scope, body))


def _of_instance(names: Names, entity: str) -> Scope:
    scope = Evaluator(names, entity, {})
    return scope.let("self", v.just(scope.instances.instance(f.THIS, entity)))


def _returns_false(scope: Scope, body: ex.Block) -> Formula:
    return v.truth(algorithms.run(scope, body)).false


def _breaks(scope: Scope, rule: sx.WhereRule) -> Formula:
    return v.truth(scope.evaluate(rule.condition)).false


def _value_breaks(names: Names, defined: sx.DefinedType, rule: sx.WhereRule) -> Formula:
    scope = Evaluator(names, defined.name, {})
    value = v.follow(f.THIS, ("rdf:value",), lambda n: scope.instances.typed(n, defined.type))
    return v.holds(value, lambda datum: _breaks(scope.let("self", v.just(datum)), rule))


def _translate(
    names: Names, shape: GeneratedShape, broken: Callable[[], Formula]
) -> GeneratedShape:
    """Gives the shape its constraints, or marks it as having none and says why."""
    assert shape.rule
    try:
        formula = broken()
        try:
            constraints = core.forbidding(formula)
        except core.BeyondCoreError:
            select = {"sh:select": text(sparql.select(formula, names.prefixes))}
            constraints = {"sh:sparql": select}
    except Exception as error:  # Whatever stops one rule, the rest of the schema is of use.
        why = _reason(error)
        marked = {**shape.constraints, "sh:deactivated": "true", "pl:untranslated": text(why)}
        return replace(shape, constraints=marked, rule=replace(shape.rule, untranslated=why))
    return replace(shape, constraints={**shape.constraints, **constraints})


def _reason(error: Exception) -> str:
    if isinstance(error, UntranslatableError):
        return str(error)
    if isinstance(error, RecursionError):
        return "it nests too deeply"
    return f"{COMPILER_FAULT} ({type(error).__name__}: {error})"


def _where_shape(
    names: Names, owner: sx.Declaration, rule: sx.WhereRule, target: Description
) -> GeneratedShape:
    note = names.schema.note(owner.name, rule.label)
    label = rule.label.upper() if rule.label[-1].isdigit() and "_" not in rule.label else rule.label
    wording = note.text or f"{_quote(rule.condition)} must not be false."
    return GeneratedShape(
        f"{names.local(owner.name)}-{rule.label}",
        target,
        f"{owner.spelling}, rule {label}: {wording}",
        note.remedy or f"Correct the values that {label} of {owner.spelling} tests.",
        names.clause(owner.name),
        rule=RuleStatus(
            "WHERE", f"{owner.spelling}.{label}", rule.place if rule.place.line else owner.place
        ),
    )


def _quote(condition: ex.Expression) -> str:
    try:
        return shorten(_SCHEMA_NAME.sub("'", ex.show(condition)), 300, placeholder=" ...")
    except RecursionError:
        return "its condition"


def _attribute_rules(names: Names, field: Field, target: Description) -> Iterator[GeneratedShape]:
    """Shapes for the WHERE rules of an attribute's type, and for bounds that are not constant."""
    entity, attribute = names.schema.entities[field.entity], field.attribute
    prefix = f"{names.local(entity.name)}.{attribute.name}"
    for defined, depth in _defined_types(names, attribute.type):
        for rule in defined.where:
            shape = _where_shape(names, defined, rule, target)
            message = f"In {a(entity.spelling)}, {attribute.spelling} is {a(shape.message)}"
            shape = replace(shape, name=f"{prefix}-{shape.name}", message=message)
            yield _translate(
                names, shape, partial(_element_breaks, names, field, depth, defined, rule)
            )
    if condition := _computed_bounds(names, attribute):
        rule = sx.WhereRule(f"{attribute.name}_bounds", attribute.place, condition)
        shape = _where_shape(names, entity, rule, target)
        yield _translate(names, shape, partial(_breaks, _of_instance(names, entity.name), rule))


def _defined_types(names: Names, type_: sx.Type) -> Iterator[tuple[sx.DefinedType, int]]:
    """Each defined type within a type, with how many aggregates deep it lies."""
    depth, types, seen = 0, names.schema.types, set[str]()
    while True:
        if isinstance(type_, sx.AggregateType):
            type_, depth = type_.element, depth + 1
        elif isinstance(type_, sx.Reference) and type_.name in types and type_.name not in seen:
            seen.add(type_.name)
            yield (defined := types[type_.name]), depth
            type_ = defined.type
        else:
            return


def _element_breaks(
    names: Names, field: Field, depth: int, defined: sx.DefinedType, rule: sx.WhereRule
) -> Formula:
    scope = Evaluator(names, defined.name, {})
    value = scope.instances.read(v.Scalar(f.THIS), field)
    for _ in range(depth):
        value = v.bind(value, lambda datum: aggregates.elements(members(datum)))
    return v.holds(value, lambda datum: _breaks(scope.let("self", v.just(datum)), rule))


def _computed_bounds(names: Names, attribute: sx.AttributeDeclaration) -> ex.Expression | None:
    base = names.schema.underlying(attribute.type)
    if not isinstance(base, sx.AggregateType):
        return None
    low, high = base.low, base.high
    if all(names.schema.integer(b) is not None or b == ex.Literal(None) for b in (low, high)):
        return None
    size = ex.Call("sizeof", (ex.Name(attribute.name),))
    if base.kind == "array":
        return ex.Binary("=", size, ex.Binary("+", ex.Binary("-", high, low), ex.Literal(1)))
    return ex.Binary("and", ex.Binary("<=", low, size), ex.Binary("<=", size, high))


def _unique_shape(names: Names, entity: sx.Entity, rule: sx.UniqueRule) -> GeneratedShape:
    fields = [field for n in rule.attributes if (field := names.schema.field(entity.name, n))]
    words = listing([field.attribute.spelling for field in fields], "and")
    note = names.schema.note(entity.name, rule.label)
    shape = GeneratedShape(
        f"{names.local(entity.name)}-{rule.label}",
        {"sh:targetClass": names.class_(entity.name)},
        note.text or f"No two instances of {entity.spelling} may have the same {words}.",
        note.remedy
        or f"Use one IRI if they are the same thing; otherwise change the {words} of one.",
        names.clause(entity.name),
        rule=RuleStatus("UNIQUE", f"{entity.spelling}.{rule.label.upper()}", rule.place),
    )
    if names.class_(entity.name) == names.root and fields[0].attribute.is_explicit:
        shape = replace(
            shape, constraints={"sh:targetSubjectsOf": list(names.properties(fields[0]))}
        )
    return _translate(names, shape, partial(_duplicated, names, entity.name, fields))


def _duplicated(names: Names, entity: str, fields: list[Field]) -> Formula:
    """True if another instance has the same values for `fields`, which breaks a UNIQUE rule.

    The other instance is reached through one shared value, preferably a reference.
    """
    schema, scope = names.schema, _of_instance(names, entity)
    plain = [
        x
        for x in fields
        if x.attribute.is_explicit
        and not isinstance(schema.underlying(x.attribute.type), sx.AggregateType)
    ]
    if not plain:
        raise UntranslatableError("each of its attributes is derived or an aggregate")
    key = min(plain, key=lambda field: not schema.alternatives(field.attribute.type))
    path, class_ = (names.path(key),), names.class_(entity)
    value, other = f.Variable(), f.Variable()
    same = [f.TRUE if class_ == names.root else f.IsA(other, class_)]
    if len(fields) == 1:
        return f.Some(value, f.THIS, path, f.some(other, value, layout.inverse(path), same[0], 2))
    scope = scope.let("other", v.just(scope.instances.instance(other, entity)))
    same.append(f.negation(f.compare("=", other, f.THIS)))
    for name in (field.attribute.name for field in fields if field is not key):
        equal = ex.Binary(
            ":=:", ex.AttributeRef(ex.SELF, name), ex.AttributeRef(ex.Name("other"), name)
        )
        same.append(v.truth(scope.evaluate(equal)).true)
    return f.some(other, f.THIS, path + layout.inverse(path), f.conjunction(same))
