"""The syntax of declarations (ISO 10303-11, clauses 8 to 11).

A `name` is in lower case, since EXPRESS ignores case; a `spelling` is as the source has it.
"""

from dataclasses import dataclass, field
from typing import TypeAlias

from plantledger.errors import Place
from plantledger.express.expressions import Block, Expression


@dataclass(frozen=True)
class Reference:
    """The name of an entity or a defined type, where it is used."""

    name: str
    place: Place = field(compare=False)


@dataclass(frozen=True)
class SimpleType:
    kind: str
    width: Expression | None = None
    fixed: bool = False


@dataclass(frozen=True)
class AggregateType:
    kind: str
    low: Expression
    high: Expression
    element: "Type"
    unique: bool = False
    optional: bool = False


@dataclass(frozen=True)
class Choice:
    """An ENUMERATION of items, or a SELECT of entities and types."""

    kind: str
    members: tuple[Reference, ...]
    based_on: Reference | None = None
    extensible: bool = False


Type: TypeAlias = Reference | SimpleType | AggregateType | Choice


@dataclass(frozen=True)
class Subtypes:
    """A supertype expression: `oneof`, `and` or `andor` over subtypes."""

    operator: str
    operands: tuple["Subtypes | Reference", ...]


@dataclass(frozen=True)
class AttributeDeclaration:
    """An explicit, derived or inverse attribute. `redeclares` is the `SELF\\entity.name`."""

    spelling: str
    place: Place
    type: Type
    optional: bool = False
    redeclares: tuple[Reference, str] | None = None
    derivation: Expression | None = None
    inverts: str | None = None

    @property
    def name(self) -> str:
        return self.spelling.lower()

    @property
    def is_explicit(self) -> bool:
        return self.derivation is None and self.inverts is None


@dataclass(frozen=True)
class UniqueRule:
    label: str
    place: Place
    attributes: tuple[str, ...]


@dataclass(frozen=True)
class WhereRule:
    label: str
    place: Place
    condition: Expression


@dataclass(frozen=True)
class Declaration:
    spelling: str
    place: Place

    @property
    def name(self) -> str:
        return self.spelling.lower()


@dataclass(frozen=True)
class Entity(Declaration):
    abstract: bool
    subtypes: tuple[Subtypes | Reference, ...]
    supertypes: tuple[Reference, ...]
    attributes: tuple[AttributeDeclaration, ...]
    unique: tuple[UniqueRule, ...]
    where: tuple[WhereRule, ...]
    total_over: tuple[tuple[Reference, ...], ...] = ()


@dataclass(frozen=True)
class DefinedType(Declaration):
    type: Type
    where: tuple[WhereRule, ...]


@dataclass(frozen=True)
class SubtypeConstraint(Declaration):
    entity: Reference
    abstract: bool
    total_over: tuple[Reference, ...]
    subtypes: Subtypes | Reference | None


@dataclass(frozen=True)
class ConstantDeclaration(Declaration):
    value: Expression


@dataclass(frozen=True)
class Function(Declaration):
    """A function or a procedure. The body starts by giving the local variables their values."""

    parameters: tuple[str, ...]
    body: Block


@dataclass(frozen=True)
class GlobalRule(Declaration):
    entities: tuple[Reference, ...]
    body: Block
    where: tuple[WhereRule, ...]


@dataclass(frozen=True)
class Interface:
    """USE or REFERENCE FROM: each item with its local name, or `None` for all there are."""

    kind: str
    schema: Reference
    items: tuple[tuple[Reference, str], ...] | None


@dataclass(frozen=True)
class SchemaDeclaration(Declaration):
    interfaces: tuple[Interface, ...]
    declarations: tuple[Declaration, ...]
