"""Tells the words that stand for a value which is still owed, such as TBD and HOLD."""

import re
from functools import lru_cache

_PARTY = "(?:vendor|supplier|manufacturer|mf[rg]|oem|contractor|epc|client|owner|purchaser|others?)"
_OWED = (
    r"t\.? ?b\.? ?[acd]|v\.?t\.?[ac]|(?:on )?hold|later|pending|unknown|not (?:yet )?known|"
    r"to be (?:determined|defined|decided|advised|announced|confirmed|provided|supplied)|"
    r"to follow|not yet (?:available|defined)|awaiting (?:vendor )?(?:data|info|information)"
)
# In the syntax that Python and DuckDB share, for text in lower case.
PATTERN = (
    rf"[(\[<* ]*(?:(?:{_OWED})\.?(?:[ ,:/(-]+(?:(?:by )?{_PARTY}|{_OWED}))?|hold[ #(-]*\d\d?\d?|"
    rf"by {_PARTY}|{_PARTY} to (?:advise|confirm|specify|provide|define)|\?\?+|xxx+)[)\]>*.?! ]*"
)
_PLACEHOLDER = re.compile(PATTERN)


@lru_cache(maxsize=10_000)
def is_placeholder(written: str) -> bool:
    return _PLACEHOLDER.fullmatch(" ".join(written.lower().split())) is not None
