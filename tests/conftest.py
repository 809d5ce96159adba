import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
