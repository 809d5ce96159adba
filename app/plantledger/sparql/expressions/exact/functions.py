"""The table of functions. To add one, add an entry: SQL calls it for each row."""

import inspect
import sys
from collections.abc import Callable
from functools import cache, partial
from typing import TypeAlias

from plantledger.errors import InputError
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import Term, is_blank, is_literal
from plantledger.rdf.values import Value, value_of
from plantledger.sparql.algebra import Call
from plantledger.sparql.expressions.exact import (
    casts,
    geosparql,
    operators,
    rdf12,
    strings,
    terms,
    times,
)

Function: TypeAlias = Callable[..., Term | Value]
"""Takes terms, after a `Budget` if it is in `BUDGETED`. It may raise ExpressionError."""

FUNCTIONS: dict[str, Function] = {
    "=": operators.equal,
    "!=": lambda a, b: not operators.equal(a, b),
    **{symbol: partial(operators.compare, symbol) for symbol in operators.ORDERINGS},
    **{symbol: partial(operators.arithmetic, symbol) for symbol in "+-*/"},
    "ABS": operators.absolute,
    "CEIL": operators.ceiling,
    "FLOOR": operators.floor,
    "ROUND": operators.nearest,
    "SAMETERM": terms.same_term,
    "ISIRI": terms.is_iri,
    "ISURI": terms.is_iri,
    "ISBLANK": is_blank,
    "ISLITERAL": is_literal,
    "ISNUMERIC": lambda term: isinstance(value_of(term), Number),
    "STR": terms.string,
    "LANG": terms.language,
    "DATATYPE": terms.datatype,
    "IRI": terms.iri,
    "URI": terms.iri,
    "STRDT": terms.typed,
    "STRLANG": terms.tagged,
    "HASLANG": rdf12.has_language,
    "HASLANGDIR": rdf12.has_direction,
    "LANGDIR": rdf12.direction,
    "STRLANGDIR": rdf12.directed,
    "ISTRIPLE": terms.is_triple,
    "TRIPLE": rdf12.triple,
    **{name: partial(rdf12.part, at) for at, name in enumerate(("SUBJECT", "PREDICATE", "OBJECT"))},
    "STRLEN": strings.length,
    "SUBSTR": strings.substring,
    "UCASE": strings.upper_case,
    "LCASE": strings.lower_case,
    "STRSTARTS": strings.starts,
    "STRENDS": strings.ends,
    "CONTAINS": strings.contains,
    "STRBEFORE": strings.before,
    "STRAFTER": strings.after,
    "ENCODE_FOR_URI": strings.encode_for_uri,
    "CONCAT": strings.concatenate,
    "LANGMATCHES": strings.language_matches,
    "REGEX": strings.matches,
    "REPLACE": strings.replace,
    **{
        name: partial(strings.digest, name.lower())
        for name in ("MD5", "SHA1", "SHA256", "SHA384", "SHA512")
    },
    **{name: partial(times.field, field) for name, field in times.FIELDS.items()},
    "TIMEZONE": times.zone,
    "TZ": times.zone_text,
    "ADJUST": times.adjust,
    **{target: partial(casts.cast, target) for target in casts.TARGETS},
}
BUDGETED = {"CONCAT", "REGEX", "REPLACE"}

_ANY = sys.maxsize
FORMS = {
    "||": range(1, _ANY),
    "&&": range(1, _ANY),
    "!": range(1, 2),
    "IN": range(1, _ANY),
    "IF": range(3, 4),
    "COALESCE": range(_ANY),
    "BOUND": range(1, 2),
}
"""What can have a value though an argument is an error, and how many arguments it takes."""
VOLATILE = dict.fromkeys(("NOW", "RAND", "UUID", "STRUUID"), range(1)) | {"BNODE": range(3)}
"""The functions whose arguments do not determine their values."""


def lookup(name: str) -> Function:
    if name in FUNCTIONS:
        return FUNCTIONS[name]
    if geosparql.is_known(name):
        return partial(geosparql.call, name)
    raise InputError(
        f"the function {name} is not supported", hint="docs/functions.md lists the functions"
    )


def check_call(call: Call) -> None:
    """Raises InputError for an unknown function, or a wrong number of arguments."""
    name, count = call.function, len(call.arguments)
    if count not in (FORMS.get(name) or VOLATILE.get(name) or _arity(name)):
        raise InputError(f"the function {name} does not take {count} argument{'s' * (count != 1)}")


@cache
def _arity(name: str) -> range:
    parameters = [*inspect.signature(lookup(name)).parameters.values()][name in BUDGETED :]
    if any(each.kind is each.VAR_POSITIONAL for each in parameters):
        return range(_ANY)
    return range(sum(each.default is each.empty for each in parameters), len(parameters) + 1)
