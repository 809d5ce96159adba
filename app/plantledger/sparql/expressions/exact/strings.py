"""The functions on strings (SPARQL 1.1 Query, 17.4.3) and the hash functions."""

import hashlib
import re
import time
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING
from urllib.parse import quote

from plantledger.rdf import xpath_regex
from plantledger.rdf.numbers import INTEGER, Number
from plantledger.rdf.terms import Term
from plantledger.rdf.values import String
from plantledger.sparql.expressions.exact import operators
from plantledger.sparql.expressions.exact.arguments import ExpressionError, read, require, simple
from plantledger.sparql.expressions.exact.budget import MATCH_SECONDS, Budget, pattern_too_large

if TYPE_CHECKING:
    import regex

NO_FLAGS = '""'
_REPLACEMENT_TOKEN = re.compile(r"\\([\\$])|\$([0-9]+)|([^\\$]+|.)")


def length(term: Term) -> Number:
    return Number(INTEGER, Decimal(len(read(term, String).text)))


def substring(term: Term, start: Term, count: Term | None = None) -> String:
    """Positions count from 1, and are rounded. Those outside the string select nothing."""
    text, language = read(term, String)
    first = float(operators.nearest(start).value)
    end = first + float(operators.nearest(count).value) if count else len(text) + 1
    if not first < end:
        return String("", language)
    begin, stop = (int(min(max(each - 1, 0), len(text))) for each in (first, end))
    return String(text[begin:stop], language)


def upper_case(term: Term) -> String:
    text, language = read(term, String)
    return String(text.upper(), language)


def lower_case(term: Term) -> String:
    text, language = read(term, String)
    return String(text.lower(), language)


def _compatible(a: Term, b: Term) -> tuple[str, str]:
    x, y = read(a, String), read(b, String)
    require(y.language in ("", x.language))
    return x.text, y.text


def starts(a: Term, b: Term) -> bool:
    return str.startswith(*_compatible(a, b))


def ends(a: Term, b: Term) -> bool:
    return str.endswith(*_compatible(a, b))


def contains(a: Term, b: Term) -> bool:
    text, part = _compatible(a, b)
    return part in text


def before(a: Term, b: Term) -> String:
    text, part = _compatible(a, b)
    found = text.find(part)
    return String("") if found < 0 else String(text[:found], read(a, String).language)


def after(a: Term, b: Term) -> String:
    text, part = _compatible(a, b)
    found = text.find(part)
    return String("") if found < 0 else String(text[found + len(part) :], read(a, String).language)


def encode_for_uri(term: Term) -> String:
    return String(quote(read(term, String).text, safe=""))


def concatenate(budget: Budget, *terms: Term) -> String:
    budget.check_size(sum(map(len, terms)))
    strings = [read(term, String) for term in terms]
    languages = {each.language for each in strings}
    language = languages.pop() if len(languages) == 1 else ""
    return String("".join(each.text for each in strings), language)


def language_matches(tag: Term, wanted: Term) -> bool:
    """The basic filtering of RFC 4647."""
    text, prefix = simple(tag).lower(), simple(wanted).lower()
    return bool(text) if prefix == "*" else f"{text}-".startswith(f"{prefix}-")


def digest(algorithm: str, term: Term) -> String:
    return String(hashlib.new(algorithm, simple(term).encode(), usedforsecurity=False).hexdigest())


@lru_cache(maxsize=256)
def translated(pattern: Term, flags: Term) -> tuple[xpath_regex.Regex, "regex.Pattern[str]"]:
    try:
        result = xpath_regex.translate(simple(pattern), simple(flags))
    except xpath_regex.HugePatternError as error:
        raise pattern_too_large(simple(pattern), str(error)) from None
    except ValueError:
        raise ExpressionError from None
    return result, result.compiled()


def matches(budget: Budget, term: Term, pattern: Term, flags: Term = NO_FLAGS) -> bool:
    _, compiled = translated(pattern, flags)
    with budget.matching(simple(pattern)):
        return compiled.search(read(term, String).text, timeout=MATCH_SECONDS) is not None


def replacement_parts(pattern: Term, replacement: Term, flags: Term) -> list[str | int]:
    """The replacement as texts and group numbers."""
    _, compiled = translated(pattern, flags)
    if "q" in simple(flags):
        return [simple(replacement)]
    parts: list[str | int] = []
    for escaped, digits, other in _REPLACEMENT_TOKEN.findall(simple(replacement)):
        require(other not in ("\\", "$"))
        # $12 is group 1 and then "2", unless there are twelve groups.
        group = digits[:6]
        while len(group) > 1 and int(group) > compiled.groups:
            group = group[:-1]
        if group and int(group) <= compiled.groups:
            parts.append(int(group))
        parts.append(escaped or other or digits[len(group) :])
    return parts


def replace(
    budget: Budget, term: Term, pattern: Term, replacement: Term, flags: Term = NO_FLAGS
) -> String:
    text, language = read(term, String)
    parts = replacement_parts(pattern, replacement, flags)
    pieces, size, end = [], 0, 0
    with budget.matching(simple(pattern)):
        for match in _successive_matches(translated(pattern, flags)[1], text):
            groups = (match[0], *match.groups(""))
            added = [part if isinstance(part, str) else groups[part] for part in parts]
            size += sum(map(len, added))
            budget.check_size(size)
            pieces += [text[end : match.start()], "".join(added)]
            end = match.end()
    return String("".join(pieces) + text[end:], language)


def _successive_matches(pattern: "regex.Pattern[str]", text: str) -> Iterator["regex.Match[str]"]:
    """As RE2 finds them: an empty match does not count where the last match ended."""
    start, end, deadline = 0, -1, time.monotonic() + MATCH_SECONDS
    while start <= len(text):
        if (left := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        if not (match := pattern.search(text, start, timeout=left)):
            return
        if match.end() == end:
            start += 1
        else:
            yield match
            start = end = match.end()
