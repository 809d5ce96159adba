import pytest

from tests.store.stores import held


@pytest.fixture
def keeper(folder):
    with held(folder) as keeper:
        yield keeper
