"""The Part 7 template instances that mention a thing, whether or not a rule understands them."""

from collections.abc import Mapping
from dataclasses import dataclass

from plantledger.browse.reader import Reader, Values
from plantledger.browse.taxonomy import without_aliases
from plantledger.browse.text.iris import is_role
from plantledger.rdf.terms import Term, is_literal


@dataclass(frozen=True)
class TemplateInstance:
    """`fillers` are its other roles with what fills them, the literals first."""

    term: Term
    fillers: tuple[tuple[Term, Term], ...]


def template_instances(
    reader: Reader, thing: Term, described: Mapping[Term, Values]
) -> list[TemplateInstance]:
    """Those that give a value come first."""
    found = []
    for term, values in sorted(described.items()):
        filled = [
            (role, o)
            for role in values
            if is_role(role)
            for o in without_aliases(reader, values[role])
        ]
        if any(thing in values[role] for role, _ in filled):
            others = [(role, o) for role, o in filled if o != thing]
            others.sort(key=lambda pair: not is_literal(pair[1]))
            found.append(TemplateInstance(term, tuple(others)))
    return sorted(found, key=lambda each: not any(is_literal(o) for _, o in each.fillers))
