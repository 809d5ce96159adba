import pytest

from tests.reasoner.bench import Bench


@pytest.fixture(scope="session")
def _bare():
    return Bench()


@pytest.fixture(scope="session")
def _modelled():
    return Bench.with_model()


@pytest.fixture
def bench(_bare):
    """OWL 2 RL, and no facts but those that always hold."""
    with _bare.trial():
        yield _bare


@pytest.fixture
def plant(_modelled):
    """The ISO 15926 model and its rules."""
    with _modelled.trial():
        yield _modelled
