"""The built-in functions and aggregates that the grammar names."""

from collections.abc import Mapping

_NAMES = {
    (0, 0): "RAND NOW UUID STRUUID",
    (0, 1): "BNODE",
    (0, None): "CONCAT COALESCE",
    (1, 1): """STR LANG DATATYPE BOUND IRI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI
        YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512
        ISIRI ISBLANK ISLITERAL ISNUMERIC
        HASLANG HASLANGDIR LANGDIR ISTRIPLE SUBJECT PREDICATE OBJECT""",
    (2, 2): """LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM
        ADJUST""",
    (2, 3): "REGEX SUBSTR",
    (3, 3): "IF STRLANGDIR TRIPLE",
    (3, 4): "REPLACE",
}

# The fewest and the most arguments of each function. None is any number.
ARITIES: Mapping[str, tuple[int, int | None]] = {
    name: arity for arity, names in _NAMES.items() for name in names.split()
}
SYNONYMS: Mapping[str, str] = {"URI": "IRI", "ISURI": "ISIRI"}
AGGREGATES = frozenset({"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"})
