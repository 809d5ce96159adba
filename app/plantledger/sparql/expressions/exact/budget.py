"""Bounds the memory and time of an expression, since nothing can interrupt a call from SQL."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from plantledger.errors import MemoryLimitError, TimeLimitError

SHORT_STRING = 16_384
"""A string of up to this size needs no accounting: SQL computes some 2,000 rows at a time."""
MATCH_SECONDS = 2.0
_QUICK_MATCH = 0.001


def string_too_long(longest: int) -> MemoryLimitError:
    message = f"the query computes too much text: one string may have {longest:,} characters"
    return MemoryLimitError(message, "worker_memory")


def pattern_too_large(pattern: str, reason: str) -> MemoryLimitError:
    error = MemoryLimitError(f"the regular expression {pattern[:80]!r} is too large: {reason}")
    error.hint = "use smaller counts"
    return error


def _runaway(pattern: str) -> TimeLimitError:
    error = TimeLimitError(f"the regular expression {pattern[:80]!r} takes too long to match")
    error.hint = "avoid a repetition inside another, such as (a+)+"
    return error


class _LeakyBucket:
    """Overflows if it is filled faster than it drains for long enough."""

    def __init__(self, capacity: float, drain_per_second: float) -> None:
        self._capacity, self._drain = capacity, drain_per_second
        self._level, self._filled_at = 0.0, time.monotonic()

    def overflows_with(self, amount: float) -> bool:
        now = time.monotonic()
        level = max(0, self._level + amount - (now - self._filled_at) * self._drain)
        level = max(level, amount)
        overflows = level > self._capacity
        self._level, self._filled_at = 0 if overflows else level, now
        return overflows


class Budget:
    """Limits each row, and also a run of rows that each stay just under the limit."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._text = _LeakyBucket(4 * longest, longest / 4)
        self._matching = _LeakyBucket(MATCH_SECONDS, 0.5)

    def check_size(self, size: int) -> None:
        """Call it before making a string."""
        if size > self._longest:
            raise string_too_long(self._longest)

    def keep(self, size: int) -> None:
        """Account for a string that is handed back to SQL."""
        if size > SHORT_STRING and self._text.overflows_with(size):
            raise string_too_long(self._longest)

    @contextmanager
    def matching(self, pattern: str) -> Iterator[None]:
        """For a match that was given `MATCH_SECONDS` as its timeout."""
        start = time.thread_time()
        try:
            yield
        except TimeoutError:
            raise _runaway(pattern) from None
        spent = time.thread_time() - start
        if spent > _QUICK_MATCH and self._matching.overflows_with(spent):
            raise _runaway(pattern)
