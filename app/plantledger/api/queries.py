"""The options of `Store.query`."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TypeAlias, TypedDict

import rdflib
from rdflib.term import Node

from plantledger.rdf import terms
from plantledger.settings import Engine
from plantledger.sparql.execution import LiteralMode
from plantledger.store import names

Value: TypeAlias = Node | str | int | float | Decimal | date
"""A plain string is a term as in Turtle. A number, a truth value or a date is its literal."""
Bindings: TypeAlias = Mapping[str, Value] | Mapping[rdflib.Variable, Value]


class QueryKeywords(TypedDict, total=False):
    infer: bool
    at: int | None
    bindings: Bindings | None
    initBindings: Bindings | None
    literals: LiteralMode
    engine: Engine


def binding_texts(query: str, bindings: Bindings, optional: Bindings) -> dict[str, str]:
    """Like rdflib, this passes over an `optional` binding that the query does not name."""
    named = [
        (name, value)
        for name, value in optional.items()
        if re.search(rf"[?$]{re.escape(name.lstrip('?$'))}\b", query)
    ]
    return names.bindings((str(name), _text(value)) for name, value in [*bindings.items(), *named])


def _text(value: Value) -> str:
    if isinstance(value, Node):
        return terms.from_rdflib(value)
    return value if isinstance(value, str) else terms.from_rdflib(rdflib.Literal(value))
