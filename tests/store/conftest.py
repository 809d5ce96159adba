import pytest

from tests.store.stores import held


@pytest.fixture
def store(folder):
    with held(folder) as store:
        yield store


@pytest.fixture
def plain(folder):
    """For tests of what is asserted, which need not wait for inference."""
    with held(folder, plain=True) as store:
        yield store
