"""The 14 queries of the Lehigh University Benchmark, on one university, in a real store."""

import pytest

import plantledger

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def store(testdata, tmp_path_factory):
    with plantledger.open(tmp_path_factory.mktemp("lubm") / "store") as store:
        store.load(testdata / "lubm" / "univ-bench.owl", testdata / "lubm" / "data")
        yield store


@pytest.mark.parametrize("number", range(1, 15))
def test_the_answers_are_the_reference_answers(testdata, store, number):
    lubm = testdata / "lubm"
    header, *lines = (lubm / "answers" / f"answers_query{number}.txt").read_text().splitlines()
    rows = store.query((lubm / "queries" / f"q{number:02}.rq").read_text())
    found = [[str(row[name.lower()]) for name in header.split()] for row in rows]
    assert sorted(found) == sorted(line.split() for line in lines if line.strip())
