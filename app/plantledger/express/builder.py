"""Builds syntax trees as the parser reduces: one method for each rule of `grammar.lark`."""

from collections.abc import Iterable
from contextvars import ContextVar
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from typing import Any

from lark import Token, Transformer, v_args

from plantledger.errors import ParseError, Place
from plantledger.express import expressions as ex
from plantledger.express import syntax as sx

# The name of the file being parsed. One parser serves all files, since it is costly to make.
SOURCE: ContextVar[str] = ContextVar("source")

_GENERIC = sx.SimpleType("generic")
_LOGICALS = {"true": True, "false": False}


def _place(token: Token) -> Place:
    return Place(SOURCE.get(), token.line, token.column)


def _reference(token: Token) -> sx.Reference:
    return sx.Reference(token.lower(), _place(token))


def _flatten(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(x for item in items for x in (item if isinstance(item, tuple) else (item,)))


def _combine(operator: str, operands: tuple[Any, ...]) -> Any:
    return sx.Subtypes(operator, operands) if len(operands) > 1 else operands[0]


@v_args(inline=True)
class _Expressions(Transformer[Token, Any]):
    def _keyword(self, token: Token) -> str:
        return token.lower()

    relation = addition = multiplication = exponent = sign = _keyword
    interface_kind = simple_kind = aggregate_kind = _keyword

    def _tuple(self, *items: Any) -> tuple[Any, ...]:
        return items

    start = imports = bounds = extension = increment = case_action = _tuple

    def _flat(self, *items: Any) -> tuple[Any, ...]:
        return _flatten(items)

    block = otherwise = constants = attributes = parameters = _flat

    def binary(self, left: ex.Expression, operator: str, right: ex.Expression) -> ex.Binary:
        return ex.Binary(operator, left, right)

    def unary(self, operator: str, operand: ex.Expression) -> ex.Unary:
        return ex.Unary(operator, operand)

    def name(self, token: Token) -> ex.Expression:
        name = token.lower()
        return ex.Literal(_LOGICALS[name]) if name in _LOGICALS else ex.Name(name)

    def indeterminate(self) -> ex.Literal:
        return ex.Literal(None)

    def number(self, token: Token) -> ex.Literal:
        return ex.Literal(int(token) if token.isdigit() and len(token) < 100 else Decimal(token))

    def string(self, token: Token) -> ex.Literal:
        return ex.Literal(token[1:-1].replace("''", "'"))

    def encoded_string(self, token: Token) -> ex.Literal:
        try:
            return ex.Literal(bytes.fromhex(token[1:-1]).decode("utf-32-be"))
        except UnicodeDecodeError:
            hint = "each eight hexadecimal digits are one code point"
            raise ParseError(f"{token} is not Unicode text", _place(token), hint) from None

    def bits(self, token: Token) -> ex.Unary:
        return ex.Unary("%", ex.Name(token[1:]))

    def call(self, name: Token, *arguments: ex.Expression) -> ex.Call:
        return ex.Call(name.lower(), arguments)

    def access(self, base: ex.Expression, name: Token) -> ex.AttributeRef:
        return ex.AttributeRef(base, name.lower())

    def group(self, base: ex.Expression, name: Token) -> ex.GroupRef:
        return ex.GroupRef(base, name.lower())

    def index(self, base: ex.Expression, low: ex.Expression, high: Any) -> ex.Index:
        return ex.Index(base, low, high)

    def aggregate(self, *elements: ex.Expression) -> ex.Aggregate:
        return ex.Aggregate(elements)

    def repetition(self, element: ex.Expression, count: ex.Expression) -> ex.Binary:
        return ex.Binary(":", element, count)

    def interval(self, low: Any, above: str, item: Any, below: str, high: Any) -> ex.Binary:
        return ex.Binary("and", ex.Binary(above, low, item), ex.Binary(below, item, high))

    def query(
        self, variable: Token, source: ex.Expression, condition: ex.Expression
    ) -> ex.QueryExpression:
        return ex.QueryExpression(variable.lower(), source, condition)


@v_args(inline=True)
class _Algorithms(_Expressions):
    def assign(self, target: ex.Expression, value: ex.Expression) -> ex.Assign:
        return ex.Assign(target, value)

    def return_(self, value: ex.Expression | None) -> ex.Return:
        return ex.Return(value or ex.Literal(None))

    def if_(self, condition: ex.Expression, then: ex.Block, otherwise: ex.Block | None) -> ex.If:
        return ex.If(condition, then, otherwise or ())

    def case(self, selector: ex.Expression, *actions: Any) -> ex.Block:
        chain: ex.Block = actions[-1]
        for *labels, action in reversed(actions[:-1]):
            tests = (ex.Binary("=", selector, label) for label in labels)
            test = reduce(lambda left, right: ex.Binary("or", left, right), tests)
            chain = (ex.If(test, _flatten([action]), chain),)
        return chain

    def repeat(self, increment: Any, while_: Any, until: Any, body: ex.Block) -> ex.Repeat:
        if increment and not (increment[3] or while_ or until):
            return ex.Repeat((increment[0].lower(), increment[1], increment[2]), body)
        return ex.Repeat(None, body)

    def effect(self, *_: Any) -> ex.Effect:
        return ex.Effect()

    alias = effect

    def parameter(self, *parts: Any) -> tuple[str, ...]:
        return tuple(name.lower() for name in parts[:-1])

    def local(self, *parts: Any) -> ex.Block:
        *names, type_, value = parts
        if value and isinstance(type_, sx.AggregateType) and type_.kind == "set":
            value = ex.Call(ex.AS_SET, (value,))
        return tuple(ex.Assign(ex.Name(name.lower()), value or ex.Literal(None)) for name in names)

    def head(self, *parts: Any) -> ex.Block:
        return tuple(
            ex.Assign(ex.Name(part.name), part.value)
            if isinstance(part, sx.ConstantDeclaration)
            else part
            for part in _flatten(parts)
            if isinstance(part, sx.ConstantDeclaration | ex.Assign)
        )

    def function(self, name: Token, parameters: Any, *parts: Any) -> sx.Function:
        return sx.Function(str(name), _place(name), parameters or (), parts[-2] + parts[-1])

    procedure = function

    def rule(self, name: Token, entities: Any, head: Any, body: Any, where: Any) -> sx.GlobalRule:
        return sx.GlobalRule(str(name), _place(name), entities, head + body, where)

    def constant(self, name: Token, _: sx.Type, value: ex.Expression) -> sx.ConstantDeclaration:
        return sx.ConstantDeclaration(str(name), _place(name), value)


@v_args(inline=True)
class Builder(_Algorithms):
    def schema(self, name: Token, _version: Token | None, *body: Any) -> sx.SchemaDeclaration:
        parts = _flatten(body)
        interfaces = tuple(part for part in parts if isinstance(part, sx.Interface))
        declarations = tuple(part for part in parts if isinstance(part, sx.Declaration))
        return sx.SchemaDeclaration(str(name), _place(name), interfaces, declarations)

    def interface(self, kind: str, schema: Token, items: Any) -> sx.Interface:
        return sx.Interface(kind, _reference(schema), items)

    def import_(self, name: Token, alias: Token | None) -> tuple[sx.Reference, str]:
        return _reference(name), (alias or name).lower()

    def names(self, *names: Token) -> tuple[sx.Reference, ...]:
        return tuple(map(_reference, names))

    def defined_type(self, name: Token, underlying: sx.Type, where: Any) -> sx.DefinedType:
        return sx.DefinedType(str(name), _place(name), underlying, where or ())

    def select(self, extensible: Token | None, members: Any) -> sx.Choice:
        if members and isinstance(members[0], Token):
            return sx.Choice("select", members[1] or (), _reference(members[0]), bool(extensible))
        return sx.Choice("select", members or (), None, bool(extensible))

    def enumeration(self, extensible: Token | None, members: Any) -> sx.Choice:
        return replace(self.select(extensible, members), kind="enumeration")

    def named_type(self, name: Token) -> sx.Reference:
        return _reference(name)

    def simple_type(self, kind: str, width: Any, fixed: Token | None) -> sx.SimpleType:
        return sx.SimpleType(kind, width, bool(fixed))

    def aggregate_type(self, kind: str, bounds: Any, *parts: Any) -> sx.AggregateType:
        low, high = bounds or (ex.Literal(0), ex.Literal(None))
        optional, unique, element = parts
        return sx.AggregateType(kind, low, high, element, bool(unique), bool(optional))

    def generic_type(self, *_: Any) -> sx.SimpleType:
        return _GENERIC

    def entity(self, name: Token, abstract: Any, subtypes: Any, *parts: Any) -> sx.Entity:
        members = (part or () for part in parts)
        return sx.Entity(str(name), _place(name), bool(abstract), subtypes or (), *members)

    def supertype(self, subtypes: Any) -> tuple[Any, ...]:
        return (subtypes,) if subtypes else ()

    def andor(self, *operands: Any) -> Any:
        return _combine("andor", operands)

    def and_(self, *operands: Any) -> Any:
        return _combine("and", operands)

    def oneof(self, *operands: Any) -> Any:
        return _combine("oneof", operands)

    def subtype_constraint(self, name: Token, entity: Token, *parts: Any) -> sx.SubtypeConstraint:
        abstract, total, subtypes = parts
        return sx.SubtypeConstraint(
            str(name), _place(name), _reference(entity), bool(abstract), total or (), subtypes
        )

    def own_name(self, name: Token) -> sx.AttributeDeclaration:
        return sx.AttributeDeclaration(str(name), _place(name), _GENERIC)

    def inherited_name(
        self, entity: Token, name: Token, renamed: Token | None
    ) -> sx.AttributeDeclaration:
        redeclares = _reference(entity), name.lower()
        return replace(self.own_name(renamed or name), redeclares=redeclares)

    def explicit(self, *parts: Any) -> tuple[sx.AttributeDeclaration, ...]:
        *names, optional, type_ = parts
        return tuple(replace(name, type=type_, optional=bool(optional)) for name in names)

    def derived(
        self, name: sx.AttributeDeclaration, type_: sx.Type, value: ex.Expression
    ) -> sx.AttributeDeclaration:
        return replace(name, type=type_, derivation=value)

    def inverse(
        self, name: sx.AttributeDeclaration, type_: sx.Type, first: Token, last: Any
    ) -> sx.AttributeDeclaration:
        return replace(name, type=type_, inverts=(last or first).lower())

    def unique_rule(self, label: Token | None, *names: sx.AttributeDeclaration) -> sx.UniqueRule:
        return sx.UniqueRule((label or "").lower(), names[0].place, tuple(n.name for n in names))

    def where_rule(self, label: Token | None, condition: ex.Expression) -> sx.WhereRule:
        place = _place(label) if label else Place(SOURCE.get())
        return sx.WhereRule((label or "").lower(), place, condition)

    def unique(self, *rules: sx.UniqueRule) -> tuple[sx.UniqueRule, ...]:
        return tuple(replace(r, label=r.label or f"unique_{n}") for n, r in enumerate(rules, 1))

    def where(self, *rules: sx.WhereRule) -> tuple[sx.WhereRule, ...]:
        return tuple(replace(r, label=r.label or f"where_{n}") for n, r in enumerate(rules, 1))
