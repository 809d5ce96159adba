import select
import socket
from types import SimpleNamespace

import pytest

from plantledger.ledger import Ledger
from plantledger.settings import Settings
from plantledger.validator import Validator
from plantledger.workers import Workers
from tests.validator.bench import Modelled, holding, parse


@pytest.fixture(scope="package")
def workers():
    with Workers(Settings()) as workers:
        yield workers


@pytest.fixture(scope="package")
def ledger():
    with Ledger() as ledger:
        with ledger.snapshot() as db:
            db.execute("SET threads = 1")
        yield ledger


@pytest.fixture(scope="package")
def part2(workers):
    """Part 2, and one more spelling of it."""
    modelled = Modelled(workers, "part8")
    with modelled.ledger:
        yield modelled


@pytest.fixture(scope="package")
def plain(workers):
    """A validator with no shipped shapes and no inference: W3C SHACL on the asserted triples."""
    return Validator([], Settings(plain=True), workers)


@pytest.fixture(scope="package")
def check(ledger, plain):
    """The report on Turtle or triples, which may hold shapes too."""

    def check(data, shapes=(), **options):
        data, shapes = (parse(each) if isinstance(each, str) else each for each in (data, shapes))
        with holding(ledger, data) as db:
            return plain.check(db, shapes=shapes, **options)

    return check


@pytest.fixture
def listener():
    """A port on loopback that notices a caller, and answers none."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield SimpleNamespace(
            url=f"http://127.0.0.1:{server.getsockname()[1]}/sparql",
            was_called=lambda: bool(select.select([server], [], [], 0)[0]),
        )
