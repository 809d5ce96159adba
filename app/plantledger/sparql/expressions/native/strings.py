"""The functions on strings in SQL."""

from functools import cache

from plantledger.ledger import sql_text
from plantledger.rdf.numbers import INTEGER, Number
from plantledger.rdf.terms import Term
from plantledger.rdf.values import String, value_of
from plantledger.rdf.xpath_regex import Regex
from plantledger.relational import expressions as term_sql
from plantledger.sparql.expressions.exact import strings as exact
from plantledger.sparql.expressions.exact.arguments import ExpressionError
from plantledger.sparql.expressions.exact.budget import SHORT_STRING
from plantledger.sparql.expressions.native.operands import (
    NO_TAG,
    Guards,
    NotNativeError,
    Operand,
    Text,
    all_of,
    when,
)
from plantledger.sparql.expressions.scope import Kind, Value

_LONGEST_POSITION = 2**30
_MOST_RE2_GROUPS = 9
_COMMON_SCRIPTS = ((0, 0x17F), (0x370, 0x45F), (0x2000, 0x20FF), (0x3000, 0x30FF))
_HAN = r"\x{4E00}-\x{9FFF}"


def text(guards: Guards, operand: Operand) -> Text:
    match operand:
        case Text():
            return operand
        case str() if isinstance(string := value_of(operand), String):
            return Text(sql_text(string.text), sql_text(string.language and f"@{string.language}"))
        case Value(sql, Kind.STRING):
            return Text(sql)
        case Value(sql, Kind.TERM):
            guards.require(f"{term_sql.is_literal(sql)} AND NOT ends_with({sql}, '>')")
            tag = term_sql.suffix(sql)
            return Text(term_sql.literal_lexical(sql), f"lower({tag})" if guards.written else tag)
    raise NotNativeError


def simple(guards: Guards, operand: Operand) -> str:
    """The text of a string that must have no tag."""
    string = text(guards, operand)
    if string.tag != NO_TAG:
        guards.assume(f"{string.tag} = ''")
    return string.sql


def _compatible(guards: Guards, a: Operand, b: Operand) -> tuple[Text, str]:
    whole, part = text(guards, a), text(guards, b)
    if part.tag != NO_TAG:
        guards.assume(f"{part.tag} IN ('', {whole.tag})")
    return whole, part.sql


def test(function: str, guards: Guards, a: Operand, b: Operand) -> Value:
    """SQL's `starts_with`, `ends_with` or `contains`."""
    whole, part = _compatible(guards, a, b)
    return Value(f"{function}({whole.sql}, {part})", Kind.BOOLEAN)


def length(guards: Guards, operand: Operand) -> Value:
    return Value(f"length({text(guards, operand).sql})", Kind.INTEGER)


def change_case(function: str, guards: Guards, operand: Operand) -> Text:
    """SQL's `upper` or `lower`, which know nothing of characters such as ß that become two."""
    string = text(guards, operand)
    source = operand.sql if isinstance(operand, Value) else string.sql
    is_ascii = f"strlen({source}) = length({source})"
    guards.assume(f"({is_ascii} OR NOT regexp_matches({source}, '{_not_simple(function)}'))")
    return Text(f"{function}({string.sql})", string.tag)


@cache
def _not_simple(function: str) -> str:
    """A class of the characters whose case may not be a mapping to one other character."""
    change = getattr(str, function)
    codes = (code for low, high in _COMMON_SCRIPTS for code in range(low, high + 1))
    special = [code for code in codes if len(change(chr(code))) > 1 or chr(code) in "Σßſ"]
    scripts = "".join(rf"\x{{{low:X}}}-\x{{{high:X}}}" for low, high in _COMMON_SCRIPTS)
    return f"[^{scripts}{_HAN}]|[{''.join(map(chr, special))}]"


def _position(guards: Guards, operand: Operand, least: int) -> str:
    match operand:
        case Value(sql, Kind.INTEGER):
            guards.assume(f"{sql} BETWEEN {least} AND {_LONGEST_POSITION}")
            return sql
        case str() if isinstance(number := value_of(operand), Number):
            if number.type is INTEGER and least <= number.value <= _LONGEST_POSITION:
                return str(number)
    raise NotNativeError


def substring(guards: Guards, operand: Operand, start: Operand, *count: Operand) -> Text:
    string = text(guards, operand)
    bounds = [_position(guards, start, 1), *(_position(guards, each, 0) for each in count)]
    return Text(f"substring({string.sql}, {', '.join(bounds)})", string.tag)


def beside(side: str, guards: Guards, a: Operand, b: Operand) -> Text:
    """What is `before` or `after` the first occurrence of b in a."""
    whole, part = _compatible(guards, a, b)
    at = f"strpos({whole.sql}, {part})"
    bounds = f"1, {at} - 1" if side == "before" else f"{at} + length({part})"
    sql = f"CASE {at} WHEN 0 THEN '' ELSE substring({whole.sql}, {bounds}) END"
    return Text(sql, NO_TAG if whole.tag == NO_TAG else when(f"{at} > 0", whole.tag, NO_TAG))


def concatenate(guards: Guards, *operands: Operand) -> Text:
    strings = [text(guards, operand) for operand in operands]
    sources = (
        o.sql if isinstance(o, Value) else s.sql for o, s in zip(operands, strings, strict=True)
    )
    guards.assume(
        f"list_sum([{', '.join(f'strlen({each})' for each in sources)}]) < {SHORT_STRING}"
    )
    first, *others = tags = [each.tag for each in strings]
    alike = all_of(*(f"{first} = {tag}" for tag in others))
    tag = NO_TAG if NO_TAG in tags else when(alike, first, NO_TAG)
    return Text(f"({' || '.join(each.sql for each in strings)})", tag)


def encode_for_uri(guards: Guards, operand: Operand) -> Text:
    string = text(guards, operand).sql
    guards.assume(f"strlen({string}) < {SHORT_STRING}")
    return Text(f"url_encode({string})")


def digest(function: str, guards: Guards, operand: Operand) -> Text:
    return Text(f"{function}({simple(guards, operand)})")


def language_matches(guards: Guards, tag: Operand, wanted: Operand) -> Value:
    prefix = value_of(wanted) if isinstance(wanted, str) else None
    if not isinstance(prefix, String) or prefix.language or not prefix.text.isascii():
        raise NotNativeError
    if prefix.text == "*":
        return Value(f"({simple(guards, tag)} <> '')", Kind.BOOLEAN)
    start = sql_text(f"{prefix.text.lower()}-")
    return Value(f"starts_with(lower({simple(guards, tag)}) || '-', {start})", Kind.BOOLEAN)


def _constants(*operands: Operand) -> list[Term]:
    constants = [each for each in operands if isinstance(each, str)]
    if len(constants) < len(operands):
        raise NotNativeError
    return constants


def _pattern(guards: Guards, subject: str, pattern: Term, flags: Term) -> Regex:
    try:
        translated, _ = exact.translated(pattern, flags)
    except ExpressionError:
        raise NotNativeError from None
    if not translated.fits_re2:
        raise NotNativeError
    if "i" in flags:
        # The two engines differ on the dotted and the dotless i.
        guards.assume(f"NOT regexp_matches({subject} || {sql_text(pattern)}, '[İı]')")
    return translated


def matches(guards: Guards, a: Operand, pattern: Operand, flags: Operand = exact.NO_FLAGS) -> Value:
    string = text(guards, a).sql
    translated = _pattern(guards, string, *_constants(pattern, flags))
    return Value(f"regexp_matches({string}, {sql_text(translated.text)})", Kind.BOOLEAN)


def replace(
    guards: Guards, a: Operand, pattern: Operand, by: Operand, flags: Operand = exact.NO_FLAGS
) -> Text:
    string = text(guards, a)
    pattern, by, flags = _constants(pattern, by, flags)
    translated = _pattern(guards, string.sql, pattern, flags)
    try:
        parts = exact.replacement_parts(pattern, by, flags)
    except ExpressionError:
        raise NotNativeError from None
    if any(isinstance(part, int) and part > _MOST_RE2_GROUPS for part in parts):
        raise NotNativeError
    rewrite = "".join(
        f"\\{part}" if isinstance(part, int) else part.replace("\\", "\\\\") for part in parts
    )
    guards.assume(f"strlen({string.sql}) < {4 * SHORT_STRING // (len(rewrite.encode()) + 4)}")
    arguments = f"{string.sql}, {sql_text(translated.text)}, {sql_text(rewrite)}"
    return Text(f"regexp_replace({arguments}, 'g')", string.tag)
