import shutil

import pytest

from tests.store.stores import held


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty") / "store"
    with held(folder):
        pass
    return folder


@pytest.fixture
def folder(empty_store, tmp_path):
    """A new store that nobody holds. Copying one is quicker than making one."""
    return shutil.copytree(empty_store, tmp_path / "store")


@pytest.fixture
def keeper(folder):
    with held(folder) as keeper:
        yield keeper
