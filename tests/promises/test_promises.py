"""A program written against a release keeps working.

Each line of `released/*.txt` is a fact about the released interface. The interface may gain
facts, and must lose none. tests/store/test_formats.py holds the same promise for stores.
"""

import pytest

from tests.promises.record import RELEASED, observe, promised


@pytest.fixture(scope="module")
def observed(tmp_path_factory):
    return observe(tmp_path_factory.mktemp("promises") / "store")


def test_nothing_that_was_released_has_gone(observed):
    assert set(observed) == {path.stem for path in RELEASED.glob("*.txt")}
    gone = [f"{part}: {line}" for part in observed for line in promised(part) - observed[part]]
    assert not gone, "\n".join(["These promises are broken:", *sorted(gone)])
