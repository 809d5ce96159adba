import pytest

from plantledger.ledger import Ledger
from plantledger.settings import Settings
from plantledger.validator import Validator
from plantledger.workers import Workers
from tests.validator.bench import holding, parse, selecting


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
def plain(workers):
    """A validator with no shipped shapes and no inference: W3C SHACL on the asserted triples."""
    return Validator([], Settings(plain=True), workers)


@pytest.fixture(scope="package")
def check(ledger, plain):
    """The report on Turtle or triples, which may hold shapes too."""

    def check(data, shapes=(), asked=None, **options):
        data, shapes = (parse(each) if isinstance(each, str) else each for each in (data, shapes))
        with holding(ledger, data) as db:
            return plain.check(db, selecting(db, asked), shapes=shapes, **options)

    return check
