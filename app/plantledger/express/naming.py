"""How a schema's names become terms: `class_of_end_1` is `ClassOfEnd1`, `side_1` is `hasSide1`."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from plantledger.express.schema import Field, Schema
from plantledger.express.turtle import Value


def camel_case(spelling: str) -> str:
    """Capitals inside a word stay, as in `IfcWall`, unless the whole word is in capitals."""
    words = (word.lower() if word.isupper() else word for word in spelling.split("_"))
    return "".join(word[:1].upper() + word[1:] for word in words)


@dataclass(frozen=True)
class Names:
    """The terms of one schema, as prefixed names. `standard` is what its clauses are cited from."""

    schema: Schema
    prefix: str
    namespace: str
    title: str
    standard: str = ""
    # By relationship entity: an inferred property from its related to its relating end.
    chains: Mapping[str, str] = dataclasses.field(default_factory=dict)
    # By the name of a shape: what was probably meant, to add to its message.
    hints: Mapping[str, str] = dataclasses.field(default_factory=dict)

    @property
    def prefixes(self) -> Mapping[str, str]:
        own = self.prefix == "dm"  # We cannot add terms to POSC Caesar's namespace.
        shapes = "urn:plantledger:shapes:dm#" if own else f"{self.namespace}shape-"
        return {self.prefix: self.namespace, "shape": shapes}

    @cached_property
    def _classes(self) -> Mapping[str, str]:
        """`a_1` and `a1` would both be `A1`, so the later one keeps its underscores."""
        found: dict[str, str] = {}
        for name, declaration in [*self.schema.entities.items(), *self.schema.types.items()]:
            local = camel_case(declaration.spelling)
            found[f"{name.capitalize()}_" if local in found else local] = name
        return {name: local for local, name in found.items()}

    @cached_property
    def _properties(self) -> Mapping[str, str]:
        found: dict[str, str] = {}
        for name, fields in self.schema.fields_by_name.items():
            local = f"has{camel_case(fields[0].attribute.spelling)}"
            found[f"has{name.capitalize()}_" if local in found else local] = name
        return {name: local for local, name in found.items()}

    def local(self, name: str) -> str:
        return self._classes.get(name) or camel_case(name)

    def class_(self, name: str) -> str:
        """The class of an entity, or of the values of a defined type."""
        return f"{self.prefix}:{self.local(name)}"

    def property_(self, attribute: str) -> str:
        return f"{self.prefix}:{self._properties[attribute]}"

    def item(self, name: str) -> str:
        """An item of an enumeration."""
        return f"{self.prefix}:{name}"

    def properties(self, field: Field) -> list[str]:
        """An explicit attribute's property, and then those that subtypes have RENAMED it to."""
        origin = self.schema.origin(field)
        names = [origin.attribute.name]
        for other in self.schema.redeclarations.get((origin.entity, names[0]), []):
            if other.attribute.name not in names and not self._taken(origin, other.attribute.name):
                names.append(other.attribute.name)
        return [self.property_(name) for name in names]

    def _taken(self, origin: Field, name: str) -> bool:
        schema = self.schema
        fields = (schema.field(entity, name) for entity in schema.descendants[origin.entity])
        return any(field and schema.origin(field) != origin for field in fields)

    def path(self, field: Field) -> Value:
        first, *others = self.properties(field)
        return {"sh:alternativePath": (first, *others)} if others else first

    @property
    def root(self) -> str:
        """The common superclass of all entities."""
        roots = self.schema.roots
        return self.class_(roots[0]) if len(roots) == 1 else "pl:Instance"

    def clause(self, name: str, other: str | None = None) -> str | None:
        """The standard and the clause that define a declaration, or an `other` clause of it."""
        home = self.schema.notes.get(self.schema.homes[name])
        standard = home.text if home and home.text.startswith("ISO") else self.standard
        return ", ".join(filter(None, [standard, other or self.schema.note(name).clause])) or None
