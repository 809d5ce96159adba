"""What `state` and `timeline` return. `T` is the type of a term: an id, text or an rdflib node.

A `beginning` or an `ending` is a date as it was written, or None if it is missing or undated. A
`source` is what a fact is stated of: the thing itself, or a temporal whole or part of it.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, Generic, TypeVar

from plantledger.plant.properties import Property
from plantledger.rdf.terms import XSD, Term, datatype, is_blank, lexical

T = TypeVar("T")

_NUMBERS = {XSD[name] for name in ("double", "float", "decimal", "integer", "int", "long")}


@dataclass(frozen=True)
class Stage(Generic[T]):
    """Somebody's interest, such as planning or requiring, and how long it lasted (4.7.7)."""

    stage: T | None
    by: T
    beginning: T | None
    ending: T | None


@dataclass(frozen=True)
class Individual(Generic[T]):
    """`planned` is true of what has a life-cycle stage and is not stated to be actual."""

    iri: T
    beginning: T | None
    ending: T | None
    actual: bool
    planned: bool
    stages: tuple[Stage[T], ...]
    temporal_part_of: tuple[T, ...]


@dataclass(frozen=True)
class Installation(Generic[T]):
    iri: T
    tag: T
    item: T
    beginning: T | None
    ending: T | None
    planned: bool


@dataclass(frozen=True)
class Membership(Generic[T]):
    """`specific` is false of a class that is a superclass of another of the thing's."""

    iri: T
    specific: bool
    source: T


@dataclass(frozen=True)
class Link(Generic[T]):
    """A part, a whole or something connected. `relation` is the direct property."""

    iri: T
    relation: T
    temporal_part_of: tuple[T, ...]
    planned: bool
    source: T


@dataclass(frozen=True)
class Approval(Generic[T]):
    """`statement` is the triple that the approved `relationship` stands for."""

    relationship: T
    statement: tuple[T, T, T]
    status: T | None
    by: T


@dataclass(frozen=True)
class Event(Generic[T]):
    """It begins or ends the individual `of`. `causes` are the activities that brought it about."""

    iri: T
    at: T | None
    begins: bool
    of: T
    causes: tuple[T, ...]


@dataclass(frozen=True)
class State(Individual[T]):
    """What held for a thing `on` a day or at a moment. All empty unless it `exists` then."""

    on: T
    exists: bool
    installed: tuple[T, ...] = ()
    """The items that were at this tag."""
    installed_at: tuple[T, ...] = ()
    """The tags that this item was at."""
    installations: tuple[Installation[T], ...] = ()
    temporal_parts: tuple[Individual[T], ...] = ()
    classes: tuple[Membership[T], ...] = ()
    properties: tuple[Property[T], ...] = ()
    parts: tuple[Link[T], ...] = ()
    part_of: tuple[Link[T], ...] = ()
    connections: tuple[Link[T], ...] = ()
    approvals: tuple[Approval[T], ...] = ()
    labels: Mapping[T, T] = field(default_factory=dict)


@dataclass(frozen=True)
class Timeline(Individual[T]):
    """A thing's whole life, in the order of time."""

    installations: tuple[Installation[T], ...]
    temporal_parts: tuple[Individual[T], ...]
    events: tuple[Event[T], ...]
    approvals: tuple[Approval[T], ...]
    labels: Mapping[T, T] = field(default_factory=dict)


def map_terms(value: Any, convert: Callable[[Any], Any], make: Callable[..., Any] = replace) -> Any:
    """A copy of an answer with each term converted. `make` builds the copy of each dataclass."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, tuple):
        return tuple(map_terms(each, convert, make) for each in value)
    if isinstance(value, Mapping):
        return {convert(key): convert(each) for key, each in value.items()}
    if is_dataclass(value):
        members = {each.name: getattr(value, each.name) for each in fields(value)}
        return make(value, **{name: map_terms(members[name], convert, make) for name in members})
    return convert(value)


def as_json(value: State[Term] | Timeline[Term]) -> Any:
    """An IRI is bare, a number is a number, and any other literal is its text."""
    return map_terms(value, _plain, lambda _, /, **members: members)


def _plain(term: Term) -> str | float:
    try:
        if datatype(term) in _NUMBERS and math.isfinite(number := float(lexical(term))):
            return int(lexical(term)) if lexical(term).isdigit() else number
    except ValueError:
        pass
    return term if is_blank(term) else lexical(term)
