"""Python functions that SQL calls, for the values that DuckDB cannot compute itself.

DuckDB cannot interrupt such a call, so each function must bound its own time and memory.
"""

import re
import secrets
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

import duckdb
from duckdb.func import FunctionNullHandling

from plantledger.errors import PlantledgerError

TextFunction: TypeAlias = Callable[[str, list[str | None]], str | None]

_FUNCTIONS: dict[str, TextFunction] = {}
# DuckDB passes on only the text of an exception, so the exception waits here under a token.
_RAISED: OrderedDict[str, PlantledgerError] = OrderedDict()
_MOST_RAISED = 256
_TOKEN = re.compile(r"raised ([0-9a-f]{32})")


def register(name: str, function: TextFunction) -> None:
    """Make SQL's `call_python(name, text, list of texts)` call a function of the other two."""
    _FUNCTIONS[name] = function


def install(connection: duckdb.DuckDBPyConnection) -> None:
    """Call it on the connection that outlives the others, before any transaction begins."""
    connection.create_function(
        "call_python",
        _call,
        ["VARCHAR", "VARCHAR", "VARCHAR[]"],
        "VARCHAR",
        null_handling=FunctionNullHandling.SPECIAL,
    )


def _call(name: str, text: str, texts: list[str | None]) -> str | None:
    try:
        return _FUNCTIONS[name](text, texts)
    except PlantledgerError as error:
        token = secrets.token_hex(16)
        _RAISED[token] = error.with_traceback(None)
        if len(_RAISED) > _MOST_RAISED:
            _RAISED.popitem(last=False)
        raise RuntimeError(f"raised {token}: {error}") from None


@contextmanager
def reraising() -> Iterator[None]:
    """Turns DuckDB's report of one of our errors in a function back into that error."""
    try:
        yield
    except duckdb.Error as report:
        if (token := _TOKEN.search(str(report))) and (error := _RAISED.pop(token[1], None)):
            raise error from None
        raise
