"""Joins schemas, and the declarations that they import, into one schema: the long form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from plantledger.errors import Place, SchemaError
from plantledger.express import syntax as sx
from plantledger.express.checks import check
from plantledger.express.parser import read_text
from plantledger.express.schema import Schema
from plantledger.express.scopes import Key, SchemaLibrary, scopes, suggest

_Rename = Callable[[sx.Reference], sx.Reference]


def resolve(files: Sequence[Path], search: Sequence[Path] = ()) -> Schema:
    """The schemas of `files` as one. Schemas that they interface are sought in `search`."""
    try:
        return _resolve(_Linker(SchemaLibrary(files, search)))
    except SchemaError as error:
        if (place := error.place) and place.line:
            line = read_text(Path(place.source)).split("\n")[place.line - 1]
            error.place = replace(place, excerpt=line)
        raise
    except RecursionError:
        place = Place(str(files[0]))
        raise SchemaError("its types or subtypes nest too deeply", place) from None


def _resolve(linker: "_Linker") -> Schema:
    declarations = linker.link()
    _extend_choices(declarations)
    names = linker.names
    schema = Schema(
        names=linker.library.given,
        declarations=declarations,
        scopes={
            home: {local: names[key] for local, key in scope.items() if key in names}
            for home, scope in linker.scopes.items()
        },
        homes={name: home for (home, _), name in names.items()},
        notes=linker.library.notes,
    )
    check(schema)
    return schema


class _Linker:
    def __init__(self, library: SchemaLibrary) -> None:
        self.library = library
        self.scopes = scopes(library.schemas)
        self.declared = {
            (schema.name, declaration.name): declaration
            for schema in library.schemas.values()
            for declaration in schema.declarations
        }
        self.names: dict[Key, str] = {}
        self._taken: set[str] = set()
        self._pending: list[Key] = []

    def link(self) -> dict[str, sx.Declaration]:
        for key, declaration in self.declared.items():
            if key[0] in self.library.given or isinstance(
                declaration, sx.Function | sx.ConstantDeclaration
            ):
                self._include(key)
        for home in self.library.given:
            for key in self.scopes[home].values():
                if isinstance(self.declared[key], sx.Entity | sx.DefinedType):
                    self._include(key)
        linked = {key: self._link(key) for key in self._pending}  # The list grows meanwhile.
        for key, declaration in self.declared.items():
            if isinstance(declaration, sx.GlobalRule) and self._applies(declaration, key[0]):
                self._include(key)
                linked[key] = self._link(key)
        self._constrain(linked)
        return {self.names[key]: linked[key] for key in self.declared if key in linked}

    def _include(self, key: Key) -> str:
        """A declaration's unique name: its own, unless another schema's has taken that."""
        if key not in self.names:
            self.names[key] = f"{key[0]}_{key[1]}" if key[1] in self._taken else key[1]
            self._taken.add(self.names[key])
            self._pending.append(key)
        return self.names[key]

    def _key(self, reference: sx.Reference, home: str) -> Key:
        scope = self.scopes[home]
        if reference.name not in scope:
            lacking = self.library.lacking
            if cause := lacking.get((home, reference.name)) or lacking.get((home, "*")):
                raise cause
            hint = suggest(reference.name, scope) or "declare it, or USE it from another schema"
            raise SchemaError(f"{reference.name} is not declared", reference.place, hint)
        if not isinstance(self.declared[scope[reference.name]], sx.Entity | sx.DefinedType):
            message = f"{reference.name} is not an entity or a type"
            raise SchemaError(message, reference.place, "only those can stand here")
        return scope[reference.name]

    def _applies(self, rule: sx.GlobalRule, home: str) -> bool:
        return all(self._key(entity, home) in self.names for entity in rule.entities)

    def _link(self, key: Key) -> sx.Declaration:
        def rename(reference: sx.Reference) -> sx.Reference:
            return replace(reference, name=self._include(self._key(reference, key[0])))

        declaration = self.declared[key]
        if self.names[key] != declaration.name:
            declaration = replace(declaration, spelling=self.names[key])
        match declaration:
            case sx.Entity():
                attributes = tuple(_link_attribute(a, rename) for a in declaration.attributes)
                supertypes = tuple(map(rename, declaration.supertypes))
                return replace(declaration, supertypes=supertypes, attributes=attributes)
            case sx.DefinedType():
                return replace(declaration, type=_link_type(declaration.type, rename))
            case sx.GlobalRule():
                return replace(declaration, entities=tuple(map(rename, declaration.entities)))
        return declaration

    def _constrain(self, linked: dict[Key, sx.Declaration]) -> None:
        """Gathers each entity's subtype constraints, less the subtypes that are left out."""
        for key, entity in linked.items():
            if isinstance(entity, sx.Entity):
                linked[key] = replace(entity, subtypes=self._prune(entity.subtypes, key[0]))
        for (home, _), constraint in self.declared.items():
            if not isinstance(constraint, sx.SubtypeConstraint):
                continue
            key = self._key(constraint.entity, home)
            if isinstance(entity := linked.get(key), sx.Entity):  # type: ignore[assignment]
                subtypes = self._prune([constraint.subtypes] if constraint.subtypes else [], home)
                total = self._prune(constraint.total_over, home)
                cover = tuple(each for each in total if isinstance(each, sx.Reference))
                linked[key] = replace(
                    entity,
                    abstract=entity.abstract or constraint.abstract,
                    subtypes=entity.subtypes + subtypes,
                    total_over=entity.total_over + ((cover,) if constraint.total_over else ()),
                )

    def _prune(
        self, operands: Sequence[sx.Subtypes | sx.Reference], home: str
    ) -> tuple[sx.Subtypes | sx.Reference, ...]:
        kept: list[sx.Subtypes | sx.Reference] = []
        for operand in operands:
            if isinstance(operand, sx.Subtypes):
                inner = self._prune(operand.operands, home)
                kept += [replace(operand, operands=inner)] if len(inner) > 1 else inner
            elif (key := self._key(operand, home)) in self.names:
                kept.append(replace(operand, name=self.names[key]))
        return tuple(kept)


def _link_attribute(attribute: sx.AttributeDeclaration, rename: _Rename) -> sx.AttributeDeclaration:
    inherited = attribute.redeclares
    return replace(
        attribute,
        type=_link_type(attribute.type, rename),
        redeclares=(rename(inherited[0]), inherited[1]) if inherited else None,
    )


def _link_type(type_: sx.Type, rename: _Rename) -> sx.Type:
    match type_:
        case sx.Reference():
            return rename(type_)
        case sx.AggregateType():
            return replace(type_, element=_link_type(type_.element, rename))
        case sx.Choice(kind, members, based_on):
            members = tuple(map(rename, members)) if kind == "select" else members
            return replace(type_, members=members, based_on=based_on and rename(based_on))
    return type_


def _extend_choices(declarations: dict[str, sx.Declaration]) -> None:
    """Gives each select and enumeration the members of its bases and of its extensions (8.4)."""
    types = {n: d for n, d in declarations.items() if isinstance(d, sx.DefinedType)}
    choices = {n: d.type for n, d in types.items() if isinstance(d.type, sx.Choice)}
    members = {name: list(choice.members) for name, choice in choices.items()}
    for name, choice in choices.items():
        line, current = [name], choice
        while base := current.based_on:
            parent = choices.get(base.name)
            if not parent or not parent.extensible or parent.kind != choice.kind:
                hint = f"BASED_ON needs an EXTENSIBLE {choice.kind.upper()}"
                raise SchemaError(f"{base.name} cannot be extended", base.place, hint)
            if base.name in line:
                raise SchemaError(f"{name} is based on itself", base.place, "break the circle")
            members[name] += parent.members
            members[base.name] += choice.members
            line, current = [*line, base.name], parent
    for name, choice in choices.items():
        whole = replace(choice, members=tuple(dict.fromkeys(members[name])))
        declarations[name] = replace(types[name], type=whole)
