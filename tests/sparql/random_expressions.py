"""Seeded random expressions, and the terms to try them on."""

from plantledger.rdf.terms import PREFIXES, XSD, literal
from plantledger.sparql.algebra import Extend
from plantledger.sparql.syntax import Context, parse_query
from plantledger.sparql.traversal import walk

CONTEXT = Context(prefixes=PREFIXES)


def parse_expression(text):
    query = parse_query(f"SELECT ({text} AS ?result) {{}}", CONTEXT)
    return next(node.expression for node in walk(query) if isinstance(node, Extend))


def typed(datatype, texts):
    return [literal(text, XSD[datatype]) for text in texts.split()]


NUMBERS = [
    *typed("integer", "0 1 -1 2 3 7 +07 -0 1000 16777217 9007199254740993 999999999999999999"),
    *typed("integer", "123456789012345678901234567890123456789012 1.5 x"),
    *typed("decimal", "0.0 1 1. .5 0.1 -2.5 2.50 -0.4 0.000001 14.5038 123456789.123456789"),
    *typed("decimal", "0.10000000000000000001 6894.757293168361336722673445346891 1e1"),
    *typed("double", "0 -0 1 0.1 -2.5 -0.5 1e16 1.5E-7 1e308 1e999 9007199254740992 INF -INF NaN"),
    *typed("double", "0.49999999999999994 +1. inf"),
    *typed("float", "0.1 1 16777216 1e39 1e-46 NaN"),
    *typed("int", "7 3000000000"),
    *typed("byte", "-1 300"),
]
STRINGS = [
    *map(literal, ("", "a", "A", "ab", "abab", "b a", "1", "en", "en-GB", "*", "P-101", "urn:a")),
    *map(literal, ('a"b', "a\\b", "a\nb", "a\0b", "it's", "\x7f\x1f", "%_", "http://a/b c#d")),
    *map(literal, ("Straße", "İı", "ΟΔΟΣ", "éÉÿµ", "насос", "泵😀", "ǅﬁ", "a" * 20_000)),
    *(literal("ab", language=tag) for tag in ("en", "EN", "en-GB", "de")),
    literal("a", language="en"),
    literal("", language="en"),
]
TIMES = [
    *typed("dateTime", "2020-01-01T00:00:00Z 2020-01-01T00:00:00 2020-01-01T05:30:00+05:30"),
    *typed("dateTime", "2019-12-31T24:00:00Z 2020-01-01T14:00:00 2020-02-29T23:59:59.5-00:30"),
    *typed("dateTime", "2020-01-01T00:00:00.0000001Z -0044-03-15T12:00:00 2021-02-29T00:00:00"),
    *typed("date", "2020-01-01 2020-01-01Z 2020-01-02+14:00 2020-01-01-10:00 12020-01-31 2020-1-1"),
    *typed("time", "10:00:00 10:00:00Z"),
    *typed("gYear", "2020"),
    *typed("duration", "P1M P1Y2DT3S"),
    *typed("dayTimeDuration", "P30D -PT1H"),
]
OTHERS = [*typed("boolean", "true false 1 no"), "<urn:a>", "<urn:a/b>", literal("a", "<urn:t>")]
TERMS = [*NUMBERS, *STRINGS, *TIMES, *OTHERS]

PATTERNS = (
    "'a'",
    "'^a.$'",
    "'(a)(b)?'",
    r"'\\w+$'",
    r"'(.)\\1'",
    "'[^a-z]'",
    "'b*'",
    "'('",
    "'i|s'",
)
# Each capital is replaced by an expression: Number, String, Time, Condition or Any; or by a
# Pattern, Flags or an Operator.
GRAMMAR = {
    "N": """({N} + {N}); ({N} - {N}); ({N} * {N}); ({N} / {N}); (- {N}); ABS({N}); ROUND({N});
        CEIL({N}); FLOOR({N}); STRLEN({S}); YEAR({T}); MONTH({T}); DAY({T}); HOURS({T});
        MINUTES({T}); SECONDS({T}); xsd:double({A}); xsd:integer({A}); xsd:decimal({A});
        IF({C}, {N}, {N}); COALESCE({N}, {N})""",
    "S": """STR({A}); LANG({A}); UCASE({S}); LCASE({S}); SUBSTR({S}, {N}); SUBSTR({S}, 2, {N});
        SUBSTR({S}, 1, 2); STRBEFORE({S}, {S}); STRAFTER({S}, {S}); CONCAT({S}, {S});
        ENCODE_FOR_URI({S}); MD5({S}); SHA1({S}); SHA256({S}); REPLACE({S}, {P}, '[$1]', {F});
        REPLACE({S}, {P}, '$0\\\\\\\\'); IF({C}, {S}, {S})""",
    "T": "({T} + {T}); ({T} - {T}); xsd:date({A}); COALESCE({T}, {T})",
    "C": """({N} {O} {N}); ({N} {O} {N}); ({S} {O} {S}); ({T} {O} {T}); ({A} {O} {A}); ({A} = {A});
        ({C} && {C}); ({C} || {A}); (! {C}); (! {A}); BOUND(?a); sameTerm({A}, {A}); isIRI({A});
        isBlank({A}); isLiteral({A}); isNumeric({A}); CONTAINS({S}, {S}); STRSTARTS({S}, {S});
        STRENDS({S}, {S}); REGEX({S}, {P}, {F}); LANGMATCHES(LANG({A}), {S});
        ({A} IN ({A}, {A})); ({N} IN (0, 1, 0.1, 7e0)); ({A} IN ('a', '1'));
        (?a NOT IN ('a', <urn:a>)); (?b IN (<urn:a>, <urn:b>))""",
    "A": "{N}; {S}; {T}; {C}; DATATYPE({A}); IRI({S}); STRDT({S}, xsd:integer); STRLANG({S}, {S})",
}


class ExpressionMaker:
    def __init__(self, random, variables, constants, grammar=GRAMMAR):
        """`constants` has the terms of each sort."""
        self.random, self.variables, self.constants = random, variables, constants
        self.grammar = {sort: [*map(str.strip, text.split(";"))] for sort, text in grammar.items()}
        self.depth = 0

    def make(self, sort, depth):
        self.depth = depth
        return self._expanded(sort)

    def __getitem__(self, sort):
        words = {"P": PATTERNS, "F": ("''", "'i'", "'sm'"), "O": ("=", "!=", "<", "<=", ">", ">=")}
        if sort in words:
            return self.random.choice(words[sort])
        if self.depth > 0 and self.random.random() < 0.6:
            return self._expanded(sort)
        if self.random.random() < 0.65:
            return self.random.choice(self.variables)
        return self.random.choice(self.constants[sort])

    def _expanded(self, sort):
        self.depth -= 1
        text = self.random.choice(self.grammar[sort]).format_map(self)
        self.depth += 1
        return text
