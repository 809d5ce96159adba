"""XPath's regular expressions, as in REGEX and `sh:pattern`, for RE2 and the `regex` package.

DuckDB runs RE2. What RE2 lacks, such as back-references and subtraction, runs in Python.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import regex

_NAME_START = r":_\p{L}"
_CLASSES = {
    "d": r"\p{Nd}",
    "s": r" \t\n\r",
    # XPath's \w has no underscore, unlike every other dialect. Real shapes expect one.
    "w": r"\p{L}\p{M}\p{N}\p{S}_",
    "i": _NAME_START,
    "c": rf"{_NAME_START}\p{{Nd}}\p{{M}}.\xB7\-",
}
_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\.|-\[|\[\^?|\(\?:?|\{\d*,?\d*\}|.", re.DOTALL)
_SAME_IN_RE2 = re.compile(r"\\[pP]\{[LMNPSZ][a-z]?\}|\\[nrt]|\\[!-/:-@\[-`{-~]")
_COUNTED = re.compile(r"\{(\d{1,2})(?:,(\d{0,2}))?\}")
_MOST_REPEATS = 1000  # RE2's limit, which nested counts share.
_LARGEST_UNROLLED = 200_000
_MOST_CLASSES = 250  # A Unicode class is a large program, and RE2 refuses many copies of one.


class HugePatternError(ValueError):
    """A regular expression that would fill the memory if it were compiled."""


@dataclass(frozen=True)
class Regex:
    text: str
    fits_re2: bool

    def compiled(self) -> "regex.Pattern[str]":
        import regex

        # Without full case folding, which RE2 and XPath do not have: ß does not match ss.
        return regex.compile(f"(?-f){self.text}", regex.VERSION1)


def translate(source: str, flags: str) -> Regex:
    """Raises ValueError for what is no regular expression."""
    import regex

    if unknown := set(flags) - set("smixq"):
        raise ValueError(f"there is no flag {min(unknown)!r}")
    parts = list(_quoted(source) if "q" in flags else _translated(source, flags))
    if _unrolled_size(parts) > _LARGEST_UNROLLED:
        raise HugePatternError(
            f"with its counts written out, it has over {_LARGEST_UNROLLED:,} parts"
        )
    modes = "".join(f"(?{flag})" for flag in "im" if flag in flags)
    fits = all(fits for _, fits in parts) and _is_small(source, parts)
    pattern = Regex(modes + "".join(text for text, _ in parts), fits)
    try:
        pattern.compiled()
    except (regex.error, RecursionError) as error:
        raise ValueError(str(error).partition(" at position")[0]) from None
    return pattern


def _unrolled_size(parts: Sequence[tuple[str, bool]]) -> int:
    """The `regex` package writes out a repeated group as often as it must at least occur."""
    groups, last = [0], 0
    for text, _ in parts:
        if text.startswith("(") and not text.endswith(")"):
            groups.append(0)
            continue
        if count := re.match(r"\{(\d{1,9})", text):
            last *= max(int(count[1]) - 1, 0)
        else:
            last = groups.pop() if text == ")" and len(groups) > 1 else 1
        groups[-1] += last
    return sum(groups)


def _is_small(source: str, parts: Sequence[tuple[str, bool]]) -> bool:
    counts = [max(int(most or least), 1) for least, most in _COUNTED.findall(source)]
    repeats = prod(counts) if "){" in source else max(counts, default=1)
    classes = sum("\\p" in text.lower() for text, _ in parts)
    return (
        len(source) < 5000 and repeats <= _MOST_REPEATS // 10 and classes * repeats <= _MOST_CLASSES
    )


def _character(character: str) -> str:
    plain = character.isalnum() or not character.isascii()
    return character if plain else rf"\x{ord(character):02X}"


def _quoted(source: str) -> Iterator[tuple[str, bool]]:
    return ((_character(character), True) for character in source)


def _translated(source: str, flags: str) -> Iterator[tuple[str, bool]]:
    """Each token translated, and whether RE2 reads it as XPath does."""
    depth, previous = 0, ""
    for token in _TOKEN.findall(source):
        if token[0] == "\\":
            yield _escape(token, inside=depth > 0)
        elif depth:
            depth += (token == "-[") - (token == "]")
            yield _in_class(token, previous)
        elif not ("x" in flags and token in " \t\n\r"):
            depth += "[" in token
            text, fits = _outside_class(token, flags)
            yield text, fits and not (token[0] in "*+{" and previous[-1:] in tuple("*+?}"))
        previous = token


def _escape(token: str, inside: bool) -> tuple[str, bool]:
    if members := _CLASSES.get(token[1:]):
        return members if inside else f"[{members}]", True
    if members := _CLASSES.get(token[1:].lower()):
        return f"[^{members}]", not inside
    return token.replace("{Is", "{Block="), bool(_SAME_IN_RE2.fullmatch(token))


def _in_class(token: str, previous: str) -> tuple[str, bool]:
    if token == "-[":
        return "--[", False
    if token == "]":
        return token, not previous.startswith("[")
    if token == "^" and previous == "-[":
        return token, False
    # After a class such as \w, a hyphen is itself and starts no range.
    if token == "-" and previous[1:].lower() not in _CLASSES:
        return token, previous != "-"
    return "".join(map(_character, token)), True


def _outside_class(token: str, flags: str) -> tuple[str, bool]:
    if token == ".":
        return "(?s:.)" if "s" in flags else r"[^\n\r]", True
    if token == "$" and "m" not in flags:
        return r"\z", True
    if token[0] == "{":
        return token, bool(_COUNTED.fullmatch(token))
    return token if token.isprintable() else _character(token), token != "(?"
