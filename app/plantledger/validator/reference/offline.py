"""Keeps rdflib from making requests and from logging while pySHACL runs."""

import logging
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from rdflib.plugins import sparql

from plantledger.errors import ForbiddenError

_offline = threading.local()


@contextmanager
def quietly_offline() -> Iterator[None]:
    """rdflib has no setting to refuse SERVICE, and logs a traceback for each ill-formed literal."""
    _install_guard()
    logger = logging.getLogger("rdflib.term")
    before = logger.disabled, sparql.SPARQL_LOAD_GRAPHS
    _offline.active, logger.disabled, sparql.SPARQL_LOAD_GRAPHS = True, True, False
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        _offline.active = False
        logger.disabled, sparql.SPARQL_LOAD_GRAPHS = before


@cache
def _install_guard() -> None:
    def refuse_requests(event: str, _: object) -> None:
        if event == "urllib.Request" and getattr(_offline, "active", False):
            raise ForbiddenError("a shape may not make a request to another host")

    sys.addaudithook(refuse_requests)
