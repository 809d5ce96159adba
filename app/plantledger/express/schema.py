"""A resolved schema: every declaration under one unique name, and what follows from them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import chain

from plantledger.express import expressions as ex
from plantledger.express import syntax as sx
from plantledger.express.remarks import Note


@dataclass(frozen=True)
class Field:
    """An attribute with the entity that declares or redeclares it."""

    entity: str
    attribute: sx.AttributeDeclaration


@dataclass(frozen=True)
class Schema:
    """The declarations of several source schemas, merged.

    `scopes` has the names visible in each source, and `homes` the one that has each declaration.
    """

    names: tuple[str, ...]
    declarations: Mapping[str, sx.Declaration]
    scopes: Mapping[str, Mapping[str, str]]
    homes: Mapping[str, str]
    notes: Mapping[str, Note]

    @cached_property
    def entities(self) -> Mapping[str, sx.Entity]:
        return {name: d for name, d in self.declarations.items() if isinstance(d, sx.Entity)}

    @cached_property
    def types(self) -> Mapping[str, sx.DefinedType]:
        return {name: d for name, d in self.declarations.items() if isinstance(d, sx.DefinedType)}

    def lookup(self, name: str, within: str) -> sx.Declaration | None:
        """What `name` means in the text of the declaration `within`."""
        return self.declarations.get(self.scopes[self.homes[within]].get(name, name))

    def note(self, name: str, member: str = "") -> Note:
        """What the source says of a declaration, or of one of its attributes or rules."""
        tag = f"{name}.{member}" if member else name
        return self.notes.get(f"{self.homes[name]}.{tag}") or self.notes.get(tag) or Note()

    # The hierarchy

    @cached_property
    def ancestors(self) -> Mapping[str, tuple[str, ...]]:
        """Each entity's supertypes and then itself, in the order that attributes are inherited."""
        supertypes = {name: [s.name for s in e.supertypes] for name, e in self.entities.items()}
        found: dict[str, tuple[str, ...]] = {}
        for name in TopologicalSorter(supertypes).static_order():
            above = chain.from_iterable(found[supertype] for supertype in supertypes[name])
            found[name] = (*dict.fromkeys(above), name)
        return {name: found[name] for name in self.entities}

    @cached_property
    def descendants(self) -> Mapping[str, list[str]]:
        """Each entity and all its subtypes."""
        found = defaultdict(list)
        for name, ancestors in self.ancestors.items():
            for ancestor in ancestors:
                found[ancestor].append(name)
        return found

    @cached_property
    def roots(self) -> list[str]:
        return [name for name, entity in self.entities.items() if not entity.supertypes]

    def children(self, name: str) -> list[str]:
        below = (self.entities[other] for other in self.descendants[name])
        return [e.name for e in below if any(s.name == name for s in e.supertypes)]

    def most_general(self, names: Iterable[str]) -> list[str]:
        """The entities that are not subtypes of others among them."""
        unique = dict.fromkeys(names)
        return [name for name in unique if not any(a in unique for a in self.ancestors[name][:-1])]

    def common_supertypes(self, names: Iterable[str]) -> list[str]:
        """The most specific common supertypes of the entities `names`."""
        lines = [self.ancestors[name] for name in dict.fromkeys(names)]
        if len(lines) < 2:
            return [line[-1] for line in lines]
        common = set(lines[0]).intersection(*lines[1:])
        above = {supertype.name for name in common for supertype in self.entities[name].supertypes}
        return [name for name in lines[0] if name in common and name not in above]

    # Attributes

    def fields(self, name: str) -> list[Field]:
        """Every declaration and redeclaration that bears on an entity, the most general first."""
        return [Field(e, a) for e in self.ancestors[name] for a in self.entities[e].attributes]

    def field(self, entity: str, name: str) -> Field | None:
        """The most specific declaration of an attribute."""
        for ancestor in reversed(self.ancestors[entity]):
            for attribute in reversed(self.entities[ancestor].attributes):
                if attribute.name == name:
                    return Field(ancestor, attribute)
        return None

    def origin(self, field: Field) -> Field:
        """The first declaration of a redeclared attribute."""
        while redeclares := field.attribute.redeclares:
            inherited = self.field(redeclares[0].name, redeclares[1])
            assert inherited, "resolving has checked it"
            field = inherited
        return field

    @cached_property
    def redeclarations(self) -> Mapping[tuple[str, str], list[Field]]:
        """The redeclarations of each attribute, by the entity and name of its first declaration."""
        found = defaultdict(list)
        for field in self.all_fields():
            if field.attribute.redeclares:
                origin = self.origin(field)
                found[origin.entity, origin.attribute.name].append(field)
        return dict(found)

    @cached_property
    def fields_by_name(self) -> Mapping[str, list[Field]]:
        found = defaultdict(list)
        for field in self.all_fields():
            found[field.attribute.name].append(field)
        return dict(found)

    @cached_property
    def namesakes(self) -> Mapping[str, Mapping[str, list[Field]]]:
        """Distinct explicit attributes that share a name in an entity, by entity and name."""
        found: defaultdict[str, dict[str, list[Field]]] = defaultdict(dict)
        for name, fields in self.fields_by_name.items():
            first = [f for f in fields if f.attribute.is_explicit and not f.attribute.redeclares]
            heirs = defaultdict(list)
            for field in first if len(first) > 1 else ():
                for entity in self.descendants[field.entity]:
                    heirs[entity].append(field)
            for entity, inherited in heirs.items():
                if len(inherited) > 1:
                    places = {ancestor: n for n, ancestor in enumerate(self.ancestors[entity])}
                    found[entity][name] = sorted(inherited, key=lambda f: places[f.entity])
        return dict(found)

    def stated_fields(self, entity: str) -> list[Field]:
        """An entity's explicit attributes as first declared, in the order of a STEP file."""
        fields = self.fields(entity)
        return [f for f in fields if f.attribute.is_explicit and not f.attribute.redeclares]

    def all_fields(self) -> Iterator[Field]:
        return (Field(name, a) for name, entity in self.entities.items() for a in entity.attributes)

    # Types

    @cached_property
    def items(self) -> frozenset[str]:
        """The items of all enumerations."""
        choices = (t.type for t in self.types.values() if isinstance(t.type, sx.Choice))
        return frozenset(i.name for c in choices if c.kind == "enumeration" for i in c.members)

    def underlying(self, type_: sx.Type) -> sx.Type:
        """Follows defined types to an entity, a simple type, an aggregate or a choice."""
        while isinstance(type_, sx.Reference) and type_.name in self.types:
            type_ = self.types[type_.name].type
        return type_

    def alternatives(self, type_: sx.Type) -> list[str]:
        """The entities and the other defined types that an entity or a select stands for."""
        if not isinstance(type_, sx.Reference):
            return self._expand(type_)
        if type_.name not in self._expanded:
            self._expanded[type_.name] = self._expand(type_)
        return self._expanded[type_.name]

    @cached_property
    def _expanded(self) -> dict[str, list[str]]:
        return {}

    def _expand(self, type_: sx.Type) -> list[str]:
        found: dict[str, None] = {}
        seen: set[str] = set()
        pending = [type_]
        while pending:
            current = pending.pop()
            base = self.underlying(current)
            if isinstance(base, sx.Choice) and base.kind == "select":
                pending += [m for m in reversed(base.members) if m.name not in seen]
                seen.update(member.name for member in base.members)
            elif isinstance(base, sx.Reference):
                found[base.name] = None
            elif isinstance(current, sx.Reference) and current is not type_:
                found[current.name] = None
        return list(found)

    def is_select(self, type_: sx.Type) -> bool:
        base = self.underlying(type_)
        return isinstance(base, sx.Choice) and base.kind == "select"

    def integer(self, expression: ex.Expression | None) -> int | None:
        """The value of a bound or a width, if it is the same for all instances."""
        match expression:
            case ex.Literal(int(value)):
                return value
            case ex.Name(name) if isinstance(
                constant := self.declarations.get(name), sx.ConstantDeclaration
            ):
                return self.integer(constant.value)
            case ex.Unary("-", operand) if (value_ := self.integer(operand)) is not None:
                return -value_
            case ex.Binary("+" | "-" | "*" as operator, left, right):
                a, b = self.integer(left), self.integer(right)
                if a is not None and b is not None:
                    return {"+": a + b, "-": a - b, "*": a * b}[operator]
        return None


def leaves(subtypes: sx.Subtypes | sx.Reference) -> list[str]:
    """The entities that a supertype expression names."""
    if isinstance(subtypes, sx.Reference):
        return [subtypes.name]
    return list(dict.fromkeys(name for operand in subtypes.operands for name in leaves(operand)))


def groups(entity: sx.Entity, operator: str) -> Iterator[list[list[str]]]:
    """Each ONEOF or AND among an entity's subtypes, as the entities of each operand."""
    pending = list(entity.subtypes)
    while pending:
        if isinstance(current := pending.pop(0), sx.Subtypes):
            pending[:0] = current.operands
            if current.operator == operator:
                yield [leaves(operand) for operand in current.operands]


def exclusions(entity: sx.Entity) -> Iterator[list[list[str]]]:
    """Each ONEOF, as groups of subtypes of which no instance is in two.

    An entity in several operands, as `a` is in ONEOF (a AND b, a AND c), is left out.
    """
    for operands in groups(entity, "oneof"):
        members = Counter(name for operand in operands for name in operand)
        kept = [own for o in operands if (own := [n for n in o if members[n] == 1])]
        if len(kept) > 1:
            yield kept
