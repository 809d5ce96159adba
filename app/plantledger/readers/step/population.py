"""The instances of a STEP file as triples, laid out as the compiled shapes expect them."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from plantledger.errors import InputError, ParseError
from plantledger.express import layout
from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.scopes import suggest
from plantledger.rdf.terms import PL, RDF, XSD, Term, Triple, literal
from plantledger.readers.step import strings
from plantledger.readers.step.syntax import Exchange, Instance, Parameter, SimpleRecord, StepToken

_TRUTHS = {
    "t": literal("true", XSD.boolean),
    "f": literal("false", XSD.boolean),
    "u": literal("unknown"),
}
_NUMBERS = {"integer": XSD.integer, "real": XSD.double}
_TYPE, _FIRST, _REST, _NIL = RDF.type, RDF.first, RDF.rest, RDF.nil
_ANY = sx.SimpleType("generic")
_EDITION = "is the schema of the edition that the file was written for?"


class _Slot(NamedTuple):
    """A place among an entity's parameters. `type` is that of each value of `predicate`."""

    name: str
    predicate: Term
    type: sx.Type
    is_set: bool


class Population:
    """Instance #12 is `namespace` + 12. `blank` starts the label of each blank node."""

    def __init__(self, exchange: Exchange, names: Names, namespace: str, blank: str) -> None:
        self._exchange, self._names, self._schema = exchange, names, names.schema
        self._namespace = namespace
        self._blanks = (f"_:{blank}n{number}" for number in count())
        self._layout = cache(self._lay_out)
        self._defined: dict[Term, StepToken] = {}
        self._awaited: dict[Term, StepToken] = {}
        self._triples: list[Triple] = []
        self.shortened: defaultdict[str, list[StepToken]] = defaultdict(list)
        """By entity, the records that end in more unset values than the schema has attributes."""

    def triples(self) -> Iterator[Triple]:
        for instance in self._exchange.instances():
            self._instance(instance)
            yield from self._triples
            self._triples.clear()

    def dangling(self) -> list[StepToken]:
        """The first reference to each instance that the file lacks."""
        return list(self._awaited.values())

    def _iri(self, reference: StepToken) -> Term:
        return f"<{self._namespace}{reference.text[1:].lstrip('0') or 0}>"

    def _term(self, prefixed: str) -> Term:
        return f"<{self._names.namespace}{prefixed.partition(':')[2]}>"

    def _instance(self, instance: Instance) -> None:
        subject = self._iri(instance.name)
        if (first := self._defined.setdefault(subject, instance.name)) is not instance.name:
            hint = f"it is also at line {self._exchange.place(first).line}"
            raise self._error(instance.name, f"{first.text} is defined twice", hint)
        self._awaited.pop(subject, None)
        for keyword, values in instance.records:
            class_, slots = self._layout(self._entity(keyword), instance.is_complex)
            parameters = values
            if (extra := values[len(slots) :]) and all(map(_is_unset, extra)):
                self.shortened[keyword.text.upper()].append(keyword)
                parameters = values[: len(slots)]
            if len(slots) != len(parameters):
                wanted = f"{len(slots)} ({', '.join(slot.name for slot in slots)})" if slots else 0
                message = f"{keyword.text} has {len(parameters)} values, and takes {wanted}"
                raise self._error(keyword, message, _EDITION)
            self._triples.append((subject, _TYPE, class_))
            for slot, given in zip(slots, parameters, strict=True):
                for each in given if slot.is_set and isinstance(given, list) else [given]:
                    if value := self._value(each, slot.type):
                        self._triples.append((subject, slot.predicate, value))

    def _declared(self, keyword: StepToken) -> str:
        name = keyword.text.lower()
        return self._schema.scopes[self._schema.names[0]].get(name, name)

    def _entity(self, keyword: StepToken) -> str:
        if (name := self._declared(keyword)) not in self._schema.entities:
            message = f"the schema {self._names.title} has no entity {keyword.text}"
            raise self._error(keyword, message, suggest(name, self._schema.entities) or _EDITION)
        return name

    def _lay_out(self, entity: str, is_complex: bool) -> tuple[Term, list[_Slot]]:
        schema, slots = self._schema, []
        for field in schema.stated_fields(entity):
            if not is_complex or field.entity == entity:
                name, type_ = field.attribute.name, field.attribute.type
                predicate = self._term(self._names.property_(name))
                each = layout.occurrences(schema, type_)[2]
                slots.append(_Slot(name, predicate, each, bool(layout.as_set(schema, type_))))
        return self._term(self._names.class_(entity)), slots

    def _value(self, parameter: Parameter, type_: sx.Type) -> Term | None:
        """A value of the wrong type is kept as it is, for validation to report."""
        if isinstance(parameter, StepToken):
            return self._simple(parameter, type_)
        if isinstance(parameter, SimpleRecord):
            return self._typed(parameter, type_)
        base = self._schema.underlying(type_)
        element = base.element if isinstance(base, sx.AggregateType) else _ANY
        rest = _NIL
        for item in reversed(parameter):
            cell, value = next(self._blanks), self._value(item, element) or PL.unset
            self._triples += (cell, _FIRST, value), (cell, _REST, rest)
            rest = cell
        return rest

    def _typed(self, record: SimpleRecord, type_: sx.Type) -> Term | None:
        keyword, parameters = record
        if not (defined := self._schema.types.get(name := self._declared(keyword))):
            message = f"the schema {self._names.title} has no type {keyword.text}"
            raise self._error(keyword, message, suggest(name, self._schema.types) or _EDITION)
        if len(parameters) != 1:
            raise self._error(keyword, f"{keyword.text} takes one value, and has {len(parameters)}")
        value = self._value(parameters[0], defined.type)
        if not value or not self._schema.is_select(type_) or self._schema.is_select(defined.type):
            return value
        node, class_ = next(self._blanks), self._term(self._names.class_(name))
        self._triples += (node, _TYPE, class_), (node, RDF.value, value)
        return node

    def _simple(self, token: StepToken, type_: sx.Type) -> Term | None:
        match token.kind:
            case "reference":
                if (iri := self._iri(token)) not in self._defined:
                    self._awaited.setdefault(iri, token)
                return iri
            case "integer" | "real":
                return f'"{token.text}"^^{_NUMBERS[token.kind]}'
            case "string":
                return literal(text_of(self._exchange, token))
            case "item":
                item, base = token.text[1:-1].lower(), self._schema.underlying(type_)
                is_listed = isinstance(base, sx.Choice) and base.kind == "enumeration"
                return (not is_listed and _TRUTHS.get(item)) or self._term(self._names.item(item))
            case "binary":
                digits = token.text[2:-1].upper()
                return literal("0" * (len(digits) % 2) + digits, XSD.hexBinary)
        return None

    def _error(self, token: StepToken, message: str, hint: str | None = None) -> InputError:
        return InputError(message, self._exchange.place(token), hint)


def _is_unset(parameter: Parameter) -> bool:
    return isinstance(parameter, StepToken) and parameter.kind == "unset"


def text_of(exchange: Exchange, string: StepToken) -> str:
    try:
        return strings.decode(string.text)
    except ValueError as error:
        raise ParseError(str(error), exchange.place(string), r"write a backslash as \\") from None
