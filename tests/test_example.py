"""The example plant, its queries and the faulty file do what docs/example.md says."""

import pytest

from plantledger import model
from plantledger.browse.text.iris import local_name
from plantledger.readers import ReadOptions, Source
from plantledger.settings import Settings
from plantledger.store import open_local
from plantledger.store.standalone import validate_files
from tests.browse.visiting import EXAMPLE, FAULTY, load

DATA = model.SHIPPED / "data"

# The leading columns of each answer, a row to a string.
ANSWERS = {
    "01-pumps": ["P-101", "P-102", "P-201", "P-301", "P-302", "P-303"],
    "02-superclasses": ["CentrifugalPump", "DynamicPump", "Equipment", "Pump", "RotatingEquipment"],
    "03-parts": ["M-101", "M-102", "P-101", "P-102"],
    "04-connections": ["HV-101", "M-101", "NRV-101"],
    "05-history-of-a-tag": [
        "SN-4471 2016-03-01 2019-06-12T07:30:00Z",
        "SN-5120 2019-06-14T15:00:00Z 2023-09-04",
        "SN-7733 2023-09-05",
    ],
    "06-spare-items": ["SN-4472", "SN-5120"],
    "07-design-pressures": [
        "C-201 3.5 barg",
        "E-201 1300 kPa",
        "P-101 16 barg",
        "P-102 16 barg",
        "P-201 150 psig",
        "P-301 100 psig",
        "V-201 3.5 barg",
    ],
    "08-approvals": ["P-101 CentrifugalPump Engineering", "PSV-201 ReliefValve ProcessSafety"],
    "09-safety-critical": ["U-100 0", "U-200 2", "U-300 0"],
    "10-work-order": [
        "SN-4471-out-of-P-101 at 2019-06-12T07:30:00Z",
        "SN-4471-out-of-P-101 label SN-4471 removed from P-101",
        "SN-5120-into-P-101 at 2019-06-14T15:00:00Z",
        "SN-5120-into-P-101 label SN-5120 installed at P-101",
    ],
    "11-inherited-classes": [
        "2016-03-01T00:00:00Z ModelCP80",
        "2019-06-14T15:00:00Z ModelCP80",
        "2023-09-05T00:00:00Z ModelCP80M",
    ],
    "12-first-events": [
        "handover 2016-02-15T00:00:00Z",
        "SN-4471-into-P-101 2016-03-01T00:00:00Z",
        "SN-4472-into-P-102 2016-03-01T00:00:00Z",
    ],
    "13-installed-on-a-day": ["P-101 SN-5120", "P-102 SN-4471"],
    "14-above-10-bar": [
        "E-201 1300 kPa 1300000",
        "P-101 16 barg 1701325",
        "P-102 16 barg 1701325",
        "P-201 150 psig",
    ],
    "15-roles": ["C-201 Protected", "PSV-201 Protector"],
    "16-leaking-pumps": ["SN-4472 2019-11-01"],
}
VIOLATORS = """missing-attribute two-values wrong-entity wrong-redeclared wrong-datatype empty-list
    abstract both-of-oneof same-id-1 same-id-2 month-13 wrong-end wrong-level unlabelled"""


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_local(Settings(store=tmp_path_factory.mktemp("example"), workers=1)) as store:
        load(store, *EXAMPLE)
        yield store


def rows(store, file):
    answer = store.query(file.read_text("utf-8"))
    if answer.media_type == "text/turtle":
        return sorted(answer.triples(), key=lambda triple: [*map(local_name, triple)])
    return [row.values() for row in answer.table()[1]]


def test_the_plant_validates_clean(store):
    report = store.validate()
    assert (report.findings, report.contradictions) == ((), ())


def test_every_query_has_a_title_and_an_answer():
    files = sorted((DATA / "queries").glob("*.rq"))
    assert [file.stem for file in files] == list(ANSWERS)
    assert all(file.read_text("utf-8").startswith("# ") for file in files)


@pytest.mark.parametrize("name", ANSWERS)
def test_query(store, name):
    found = [" ".join(map(local_name, row)) for row in rows(store, DATA / "queries" / f"{name}.rq")]
    assert len(found) == len(ANSWERS[name])
    for row, expected in zip(found, ANSWERS[name], strict=True):
        assert f"{row} ".startswith(f"{expected} ")


@pytest.mark.parametrize("file", sorted((DATA / "starters").glob("*.rq")), ids=lambda f: f.stem)
def test_starter_query_finds_something(store, file):
    assert rows(store, file)


def test_the_faulty_file_shows_each_fault_and_nothing_else():
    report = validate_files([Source(FAULTY)], ReadOptions(), Settings(workers=1))
    found = {(local_name(f.focus), f.rule.is_violation) for f in report.findings}
    assert found == {("unknown-class", False), *((name, True) for name in VIOLATORS.split())}
    contradicted = {local_name(fact[0]) for each in report.contradictions for fact in each.facts}
    assert {"pump-and-valve", "both-of-oneof"} <= contradicted
