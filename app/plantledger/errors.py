"""Every failure that a user can put right, with a stable code, a place and a hint."""

from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple


@dataclass(frozen=True)
class Place:
    """Where in a user's text something is. Lines and columns count from 1."""

    source: str
    line: int | None = None
    column: int | None = None
    excerpt: str | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.source, self.line, self.column) if part)


class Culprit(NamedTuple):
    """A shape or a rule that cannot run. `key` changes if its definition does."""

    kind: Literal["shape", "rule"]
    name: str
    key: str
    reason: str


class PlantledgerError(Exception):
    """The base of our errors. `code` is stable; programs may test it."""

    code: ClassVar[str] = "error"
    culprits: tuple[Culprit, ...] = ()
    """The shapes or rules without which the work might succeed."""

    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.hint = hint

    def __str__(self) -> str:
        text = f"{self.place}: {self.message}" if self.place else self.message
        return f"{text} ({self.hint})" if self.hint else text


class InputError(PlantledgerError):
    """An argument, file or request that cannot be used."""

    code = "bad-input"


class ParseError(InputError):
    """Text that breaks the syntax of its format."""

    code = "syntax-error"


@dataclass(frozen=True)
class BadCell:
    """A cell of a list that cannot be read. `column` is its letters, and a CSV has no `sheet`."""

    file: str
    sheet: str | None
    row: int
    column: str
    heading: str
    value: str
    problem: str
    hint: str | None = None


class BadCellsError(ParseError):
    """Lists with cells that cannot be read. `cells` has all those of the load."""

    cells: tuple[BadCell, ...] = ()


class UnsupportedFormatError(InputError):
    """A file or media type that no reader or writer handles."""

    code = "unsupported-format"


class SchemaError(InputError):
    """An EXPRESS schema that parses and makes no sense."""

    code = "bad-schema"


class ShapeError(InputError):
    """An ill-formed SHACL shape."""

    code = "bad-shape"


class RuleError(InputError):
    """An unsafe or unsupported inference rule."""

    code = "bad-rule"


class NotFoundError(InputError):
    """A commit, graph or file that does not exist."""

    code = "not-found"


class ForbiddenError(PlantledgerError):
    """Something that the settings do not allow, such as a request to another host."""

    code = "forbidden"


class NeedsLedgerError(ForbiddenError):
    """Something asked of a front end that only the process with the ledger can do."""

    code = "needs-ledger"

    def __init__(self, what: str) -> None:
        message = f"{what} needs the ledger, and this is a read-only front end"
        super().__init__(message, hint="ask the service that holds the store")


class LimitError(PlantledgerError):
    """Work that passed a limit. The hint names the setting that raises it."""

    code = "limit"

    def __init__(self, message: str, setting: str = "", place: Place | None = None) -> None:
        super().__init__(message, place, f"the limit is the setting PLANTLEDGER_{setting.upper()}")
        self.setting = setting


class TooLargeError(LimitError):
    code = "too-large"


class TooDeepError(LimitError):
    code = "too-deep"


class RunawayError(LimitError):
    code = "runaway-inference"


class TimeLimitError(LimitError):
    code = "time-limit"

    @classmethod
    def of_query(cls, seconds: float) -> "TimeLimitError":
        return cls(f"the query passed the time limit of {seconds:g} s", "query_timeout")


class MemoryLimitError(LimitError):
    code = "memory-limit"

    @classmethod
    def of_query(cls, limit: str) -> "MemoryLimitError":
        return cls(f"the query passed the memory limit of {limit}", "worker_memory")


class StoreError(PlantledgerError):
    """A store that cannot be opened or written."""

    code = "store-error"


class DamagedStoreError(StoreError):
    """A ledger that is missing or unreadable."""

    code = "store-damaged"


class IndexDamagedError(StoreError):
    """Never raised. The code was released, so it stays reserved."""

    code = "index-damaged"


class StoreBusyError(StoreError):
    code = "store-busy"


class StoreChangedError(PlantledgerError):
    """A write that was meant for an earlier state of the store."""

    code = "store-changed"


class DiskFullError(StoreError):
    code = "disk-full"

    @staticmethod
    def describes(error: BaseException) -> bool:
        """Whether another library's error is this one. Only its message can tell."""
        signs = ("No space left", "File too large", "quota exceeded", "not enough space")
        return any(sign in str(error) for sign in signs)


class QueryAbortedError(PlantledgerError):
    """A query that was cancelled, or whose worker died."""

    code = "query-aborted"
