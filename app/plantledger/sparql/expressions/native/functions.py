"""The table of the functions that have a native form."""

from collections.abc import Callable
from functools import partial

from plantledger.sparql.expressions.exact.times import FIELDS
from plantledger.sparql.expressions.native import casts, comparisons, numbers, strings, terms, times
from plantledger.sparql.expressions.native.operands import Operand

NATIVE: dict[str, Callable[..., Operand]] = {
    **{each: partial(comparisons.compare, each) for each in ("=", "!=", "<", "<=", ">", ">=")},
    **{symbol: partial(numbers.arithmetic, symbol) for symbol in "+-*/"},
    **{name: partial(numbers.unary, name.lower()) for name in ("ABS", "CEIL", "FLOOR")},
    "ROUND": numbers.nearest,
    **{target: partial(casts.to_number, target) for target in casts.SOURCES},
    "SAMETERM": terms.same_term,
    "ISIRI": terms.is_iri,
    "ISURI": terms.is_iri,
    "ISBLANK": partial(terms.has_form, "_"),
    "ISLITERAL": partial(terms.has_form, '"'),
    "ISTRIPLE": partial(terms.has_form, "<<"),
    "ISNUMERIC": terms.is_numeric,
    "STR": terms.string,
    "LANG": terms.language,
    "DATATYPE": terms.datatype,
    "IRI": terms.iri,
    "URI": terms.iri,
    "STRLEN": strings.length,
    "SUBSTR": strings.substring,
    "UCASE": partial(strings.change_case, "upper"),
    "LCASE": partial(strings.change_case, "lower"),
    "STRSTARTS": partial(strings.test, "starts_with"),
    "STRENDS": partial(strings.test, "ends_with"),
    "CONTAINS": partial(strings.test, "contains"),
    "STRBEFORE": partial(strings.beside, "before"),
    "STRAFTER": partial(strings.beside, "after"),
    "ENCODE_FOR_URI": strings.encode_for_uri,
    "CONCAT": strings.concatenate,
    "LANGMATCHES": strings.language_matches,
    "REGEX": strings.matches,
    "REPLACE": strings.replace,
    **{name: partial(strings.digest, name.lower()) for name in ("MD5", "SHA1", "SHA256")},
    **{name: partial(times.field, field) for name, field in FIELDS.items() if field != "second"},
}
"""Each takes `Guards` and then its operands, and may raise NotNativeError."""
