"""The terminals of the SPARQL grammar (SPARQL 1.1 Query, 19.8)."""

import re
from collections.abc import Iterator
from functools import cache

from plantledger.sparql.syntax.functions import AGGREGATES, ARITIES, SYNONYMS

QUERY_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
MODIFYING_VERBS = ("INSERT", "DELETE", "WITH")
UPDATE_VERBS = (*MODIFYING_VERBS, "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE")
_DECLARATIONS = ("PREFIX", "BASE", "VERSION")
KEYWORDS = frozenset(
    {
        *(*QUERY_FORMS, *UPDATE_VERBS, *_DECLARATIONS, "DISTINCT", "REDUCED", "AS", "FROM"),
        *("NAMED", "WHERE", "GROUP", "ORDER", "BY", "HAVING", "ASC", "DESC", "LIMIT", "OFFSET"),
        *("OPTIONAL", "MINUS", "UNION", "GRAPH", "SERVICE", "SILENT", "BIND", "VALUES", "UNDEF"),
        *("FILTER", "NOT", "EXISTS", "IN", "TRUE", "FALSE", "DATA", "USING", "INTO", "TO"),
        *("DEFAULT", "ALL", "LATERAL"),
    }
)
_KEYWORD = "|".join(sorted(KEYWORDS, key=lambda word: (-len(word), word)))
# The grammar needs no space after a keyword, as in `INSERTDATA`, `LIMIT10` and `FILTERregex`.
_FUNCTION = "|".join([*ARITIES, *SYNONYMS, *AGGREGATES])
RUN_TOGETHER = re.compile(rf"({_KEYWORD})(?:[0-9]*(?:{_KEYWORD})){{0,3}}(?:[0-9]*|{_FUNCTION})")

# Atomic groups throughout: before Python 3.11.5, `(?:...)*+` matches wrongly.
_STRING = "|".join(
    [
        *(rf"{q * 3}(?>(?:[^{q}\\]+|\\.|{q}(?!{q}{q}))*){q * 3}" for q in "\"'"),
        *(rf"{q}(?>[^{q}\\\n\r]*(?:\\.[^{q}\\\n\r]*)*){q}" for q in "\"'"),
    ]
)
_OTHER_LETTERS = (
    "\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_JOINERS = "\u00b7\u0300-\u036f\u203f\u2040"


@cache
def token_pattern(ascii_only: bool) -> re.Pattern[str]:
    """Matches any space and then one token, whose kind is the name of the group.

    The pattern for all of Unicode takes long to compile, and few texts need it.
    """
    letter = "A-Za-z" if ascii_only else f"A-Za-z{_OTHER_LETTERS}"
    first = f"{letter}_0-9"
    inner = first if ascii_only else first + _JOINERS
    escape = r"%[0-9A-Fa-f]{2} | \\[-_~.!$&'()*+,;=/?\#@%]"
    return re.compile(
        rf"""
        (?> [ \t\r\n]* (?: \#[^\n\r]* [ \t\r\n]* )* )
        (?: (?P<variable> [?$] [{first}] [{inner}]* )
          | (?P<iri>      < (?> [^<>"{{}}|^`\x00-\x20]* ) > )
          | (?P<name>     (?: [{letter}] (?> [{inner}.-]{{0,500}} ) (?<!\.) )? :
                          (?: (?![-.]) (?> (?: (?>\.*) (?: [{inner}:-]+ | {escape} ) )* ) )? )
          | (?P<string>   {_STRING} )
          | (?P<number>   [+-]? (?: (?: [0-9]+ (?:\.[0-9]*)? | \.[0-9]+ ) [eE] [+-]? [0-9]+
                                  | [0-9]* \. [0-9]+ | [0-9]+ ) )
          | (?P<word>     [A-Za-z] [A-Za-z0-9_]* )
          | (?P<blank>    _: [{first}] (?> (?: (?>\.*) [{inner}-]+ )* ) )
          | (?P<language> @ [A-Za-z]+ (?: - [A-Za-z0-9]+ )* )
          | (?P<mark>     \^\^ | && | \|\| | [!<>]= | . )
          | (?P<end>      \Z )
        )""",
        re.VERBOSE | re.DOTALL,
    )


def tokenize(text: str) -> Iterator[tuple[str, str]]:
    """The kind and text of each token."""
    for match in token_pattern(text.isascii()).finditer(text):
        if (kind := str(match.lastgroup)) != "end":
            yield kind, match[kind]


def replace_variable(text: str, name: str, replacement: str) -> str:
    """The text with other text for a variable. Strings, IRIs and comments stay as they are."""

    def replaced(match: re.Match[str]) -> str:
        found = match["variable"]
        return (
            match[0].removesuffix(found) + replacement if found and found[1:] == name else match[0]
        )

    return token_pattern(text.isascii()).sub(replaced, text) if name in text else text


def query_form(text: str) -> str | None:
    """`SELECT`, `ASK`, `CONSTRUCT` or `DESCRIBE`; None for what is no query. It does not parse."""
    words = (token.upper() for kind, token in tokenize(text) if kind == "word")
    first = next((word for word in words if word not in _DECLARATIONS), "")
    return next((form for form in QUERY_FORMS if first.startswith(form)), None)
