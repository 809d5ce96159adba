"""Python and SQL read the XSD datatypes alike."""

import json
import random

import pytest

from plantledger.ledger import Ledger
from plantledger.rdf import xsd
from plantledger.rdf.datatypes import is_in, is_outside
from plantledger.rdf.terms import XSD, literal
from plantledger.relational.literals import Ordered, compare, well_formed, with_order

SAMPLES = [
    *(str(sign * 2**bits - less) for bits in (7, 8, 15, 16, 31, 32, 63, 64, 130)
      for sign in (1, -1) for less in (0, 1)),
    *("0", "-0", "+007", "0" * 50 + "1", "1.", ".5", "-1.5E+3", "INF", "NaN", "true", ""),
    *("2000-02-29T24:00:00Z", "-12021-12-31T23:59:59.5+14:00", "2021-04-30", "10:30:00-05:00"),
    *("2021", "2021-03Z", "--03", "--02-29", "---31", "P1Y2M3DT4H5M6.7S", "-P1Y", "PT1M"),
    *("0aFF", "QUJD RA==", "en-GB", "a b", "pump:P-101", "Überdruck·1", "泵"),
]  # fmt: skip
NOISE = " \t\n\r\xa0\u0663\u0301\xd7\U0001f600'\\_0129+-.:eETZ="


@pytest.fixture(scope="module")
def db():
    with Ledger() as ledger, ledger.snapshot() as db:
        yield db


def mutated(text, chance):
    at = chance.randint(0, len(text))
    return text[:at] + chance.choice(["", *NOISE]) + text[at + chance.randint(0, 1) :]


def test_the_reasoner_and_sql_agree_on_what_is_well_formed(db):
    chance = random.Random(15926)
    texts = {*SAMPLES, *(mutated(text, chance) for text in SAMPLES * 15)}
    texts |= {padded for text in SAMPLES for padded in (f" {text}", f"{text} ", f"{text}\n")}
    tests = ", ".join(well_formed(datatype, "text") for datatype in xsd.DATATYPES)
    select = f"SELECT text, {tests} FROM unnest(?::JSON::VARCHAR[]) listed(text)"
    seen = set()
    for text, *verdicts in db.rows(select, [json.dumps(sorted(texts))]):
        for datatype, verdict in zip(xsd.DATATYPES, verdicts, strict=True):
            term = literal(text, datatype)
            assert xsd.is_well_formed(datatype, text) == verdict, term
            assert (is_in(term, datatype), is_outside(term, datatype)) == (verdict, not verdict)
            seen.add((datatype, verdict))
    unseen = {(each, verdict) for each in xsd.DATATYPES for verdict in (True, False)} - seen
    assert unseen == {(XSD.string, False), (XSD.anyURI, False)}


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("dateTime", "0001-12-31T00:00:00", "0001-13-45T00:00:00"),
        ("dateTime", "2021-03-04T10:30:00+14:00", "2021-03-04T10:30:00+15:00"),
        ("dateTime", "2021-03-04T24:00:00.0", "2021-03-04T24:00:00.5"),
        ("date", "12000-02-29", "02000-02-29"),
        ("time", "23:59:59", "25:00:00"),
        ("integer", "7", " 7"),
        ("integer", "7", "\u0667"),
        ("byte", "-128", "128"),
        ("base64Binary", "QQ==", "Q"),
        ("NCName", "a\u0301\xb7", "\xb5m"),
    ],
)
def test_the_edge_of_a_lexical_space(db, name, good, bad):
    for text, expected in ((good, True), (bad, False)):
        assert db.value(f"SELECT {well_formed(XSD[name], '$1')}", [text]) == expected
        assert is_outside(literal(text, XSD[name]), XSD[name]) != expected


def test_literals_are_ordered_within_their_family_only(db):
    ascending = {
        XSD.decimal: ("9007199254740992", "9007199254740993"),
        XSD.boolean: ("0", "true"),
        XSD.string: ("10", "9"),
        XSD.dateTime: ("2021-01-01T00:30:00+01:00", "2020-12-31T24:00:00Z"),
        XSD.date: ("2021-01-01+01:00", "2021-01-01Z"),
        XSD.gYearMonth: ("2021-09", "2021-10"),
        XSD.gYear: ("2021Z", "2021-05:00"),
        XSD.time: ("10:00:00+02:00", "09:00:00Z"),
    }
    rows = (
        f"('{literal(text, kind)}', '{text}', '{kind}')"
        for kind, texts in ascending.items()
        for text in texts
    )
    ordered = with_order(f"FROM (VALUES {', '.join(rows)}) t(text, lexical, datatype)", ascending)
    less = compare(Ordered.columns_of("a"), "<", Ordered.columns_of("b"))
    found = db.rows(f"SELECT a.lexical, b.lexical FROM ({ordered}) a, ({ordered}) b WHERE {less}")
    assert sorted(found) == sorted(ascending.values())
