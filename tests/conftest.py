import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.store.stores import held

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def testdata():
    """The folder of public test suites and real files."""
    if not (folder := os.environ.get("PLANTLEDGER_TESTDATA")):
        pytest.skip("PLANTLEDGER_TESTDATA does not name the folder of public test data")
    return Path(folder).resolve()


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


@pytest.fixture(scope="session", autouse=True)
def _no_outside_settings():
    """A developer's own settings must not reach the tests."""
    for name in [name for name in os.environ if name.startswith("PLANTLEDGER_")]:
        if name != "PLANTLEDGER_TESTDATA":
            del os.environ[name]


@pytest.fixture(autouse=True)
def _usual_recursion_limit():
    """Parsing a deep query raises the limit for the process, which must not reach other tests."""
    limit = sys.getrecursionlimit()
    yield
    sys.setrecursionlimit(limit)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Count a skipped test as failed.")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.get_closest_marker("first"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_if_skipped((yield), collector.config)


def _fail_if_skipped(report, config):
    if report.skipped and not hasattr(report, "wasxfail") and config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"skipped: {report.longrepr[2]}"
    return report
