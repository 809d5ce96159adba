import pytest

from tests.store.stores import held


@pytest.fixture
def store(folder):
    with held(folder) as store:
        yield store
