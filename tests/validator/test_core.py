"""What the W3C suite leaves out: literals as written, patterns, recursion and bad shapes."""

import json
import re

import pytest

from plantledger.errors import ShapeError
from plantledger.rdf.terms import SH, lexical
from tests.validator.bench import results

# A constraint, values that keep it, and values that break it.
VALUES = [
    (
        "sh:datatype xsd:int",
        '"007"^^xsd:int, "-0"^^xsd:int',
        '7, "2147483648"^^xsd:int, "1.0"^^xsd:int',
    ),
    (
        "sh:datatype xsd:date",
        '"2000-02-29"^^xsd:date',
        '"1900-02-29"^^xsd:date, "2021-04-31"^^xsd:date',
    ),
    (
        "sh:datatype xsd:duration",
        '"-P1Y2DT3.5S"^^xsd:duration',
        '"P"^^xsd:duration, "P1YT"^^xsd:duration',
    ),
    ("sh:datatype xsd:string", r'"say \"^^<x>"', '"a"@en, :a'),
    ("sh:in ( 1.5 )", "1.5", "1.50"),
    ("sh:maxLength 2", r'"\n\"", "😀é", 07', "007, []"),
    (
        "sh:minInclusive 1.5",
        '1.50, 2, "INF"^^xsd:double',
        '1, "2", "NaN"^^xsd:double, "x"^^xsd:int',
    ),
    ("sh:maxExclusive 9007199254740993", "9007199254740992", "9007199254740993"),
    (
        'sh:minExclusive "2020-01-01T12:00:00Z"^^xsd:dateTime',
        '"2020-01-01T08:00:00-05:00"^^xsd:dateTime, "2020-01-03T00:00:00"^^xsd:dateTime',
        '"2020-01-01T13:00:00+02:00"^^xsd:dateTime, "2020-01-01T13:00:00"^^xsd:dateTime, 5',
    ),
    (
        'sh:maxInclusive "P30D"^^xsd:dayTimeDuration',
        '"P1D"^^xsd:dayTimeDuration, "PT720H"^^xsd:duration, "-P1Y"^^xsd:yearMonthDuration',
        '"PT721H"^^xsd:duration, "P1M"^^xsd:duration, 1',
    ),
    ('sh:maxInclusive "0.1"^^xsd:float', "0.100000001", "0.10000001"),
    ("sh:maxExclusive 0.10000000000000000000001", "0.1", "0.10000000000000000000002"),
    (
        'sh:minInclusive "0000-01-01"^^xsd:date',
        '"12000-01-01"^^xsd:date',
        '"-0001-12-31"^^xsd:date',
    ),
    ("""sh:maxInclusive "it's" """, '"a"', '"z", 1'),
    ('sh:languageIn ( "en" )', '"a"@en-GB', '"a"@eng, "a"'),
]
PATTERNS = [
    (r"^P-\d+$", "", ["P-1", "P-٣"], ["P-1\n", "p-1"]),
    ("^p . 1$", "ix", ["P-1"], ["P\n1"]),
    ("^b$", "m", ["a\nb"], ["ab"]),
    ("a.b'", "q", ["a.b'"], ["axb'"]),
    ("^[a-z-[aeiou]]+$", "", ["xyz"], ["xaz"]),
    (r"^(\w)\1$", "", ["éé"], ["ab"]),
    (r"^\p{IsGreek}+$", "", ["αβ"], ["ab"]),
    (r"\w{99}" * 8, "", ["a" * 792], ["a"]),
]


def test_values_are_judged_as_written(check, subtests):
    def quoted(texts):
        return ", ".join(json.dumps(text, ensure_ascii=False) for text in texts)

    cases = VALUES + [
        (f'sh:pattern {quoted([pattern])} ; sh:flags "{flags}"', quoted(good), quoted(bad))
        for pattern, flags, good, bad in PATTERNS
    ]
    report = check(
        "".join(
            f":good :p{n} {good} . :bad :p{n} {bad} ." for n, (_, good, bad) in enumerate(cases)
        ),
        "".join(
            f":S{n} sh:targetNode :good, :bad ; sh:path :p{n} ; {case[0]} ."
            for n, case in enumerate(cases)
        ),
    )
    for n, (constraint, _, bad) in enumerate(cases):
        with subtests.test(constraint):
            failed = [f.focus for f in report.findings if f.rule.shape == f"<http://e/S{n}>"]
            assert failed == ["<http://e/bad>"] * (bad.count(", ") + 1)


def test_a_path_is_followed_to_any_length_and_round_a_cycle(check):
    chain = "".join(f":n{n} :next :n{(n + 1) % 60} ." for n in range(60))
    shapes = ":S sh:targetNode :n0 ; sh:path [ sh:oneOrMorePath :next ] ; sh:nodeKind sh:Literal ."
    assert check(chain, shapes).violations == 60


def test_a_recursive_shape_holds_until_something_breaks_it(check):
    shapes = """:S sh:targetSubjectsOf :next ;
        sh:property [ sh:path :next ; sh:node :S ], [ sh:path :broken ; sh:maxCount 0 ] ."""
    data = ":a :next :b . :b :next :a . :x :next :y . :y :next :z . :z :broken true ."
    assert {f.focus for f in check(data, shapes).findings} == {"<http://e/x>", "<http://e/y>"}


def test_what_sql_cannot_do_goes_to_pyshacl_beside_the_rest(check):
    shapes = """
        :Ours sh:targetClass :Pump ; sh:path :flow ; sh:minCount 1 .
        :Theirs a sh:NodeShape ; sh:class :Valve ; sh:target [
            a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this <http://e/size> 3 }" ] .
    """
    report = check(":a a :Pump . :b :size 3 . :c :size 4 .", shapes)
    assert {(lexical(shape), focus) for shape, _, _, focus, *_ in results(report)} == {
        ("http://e/Ours", "<http://e/a>"),
        ("http://e/Theirs", "<http://e/b>"),
    }


def test_only_violations_make_data_invalid(check):
    shapes = """
        :W sh:targetNode :a ; sh:class :C ; sh:severity sh:Warning .
        :I sh:targetNode :a ; sh:class :C ; sh:severity sh:Info .
        :Off sh:targetNode :a ; sh:class :C ; sh:deactivated true .
    """
    report = check(":a :p 1 .", shapes)
    assert report.conforms
    assert {finding.rule.severity for finding in report.findings} == {SH.Warning, SH.Info}


@pytest.mark.parametrize(
    ("shape", "reason"),
    [
        (
            'sh:property [ sh:path :p ; sh:minCount "1" ]',
            "[sh:path :p] in :S is ill-formed: sh:minCount must be an integer",
        ),
        ("sh:minCount 1", "sh:minCount needs an sh:path"),
        ("sh:property [ sh:class :C ]", "a value of sh:property must have an sh:path"),
        ("sh:datatype xsd:int, xsd:long", "sh:datatype may have only one value"),
        ("sh:in :notAList", "sh:in must be a well-formed list"),
        ("sh:nodeKind :IRI", "sh:nodeKind must be one of sh:IRI"),
        ('sh:pattern "(a"', "is no regular expression"),
        ('sh:pattern "a" ; sh:flags "z"', "there is no flag 'z'"),
        ("sh:path ( :p )", "a list in sh:path must have at least two members"),
        ("sh:path _:p . _:p sh:inversePath _:p", "its sh:path contains itself"),
        ('sh:sparql [ sh:select "SELECT $this { $this :p }" ]', "its query cannot be run"),
        ('sh:sparql [ sh:select "SELECT $this { $this no:p 1 }" ]', "its query cannot be run"),
        ('sh:sparql [ sh:select "SELECT ?x { ?x :p 1 }" ]', "must return $this"),
        ('sh:sparql [ sh:select "" ]', "must be one SELECT query"),
    ],
)
def test_an_ill_formed_shape_is_an_error_that_says_which_and_why(check, shape, reason):
    with pytest.raises(ShapeError, match=re.escape(reason)) as error:
        check(":a :p 1 .", f":S sh:targetClass :Absent ; {shape} .")
    assert ":S is ill-formed" in error.value.message


def test_shapes_nest_deeply_and_beyond_that_are_an_error(check):
    def negations(depth):
        chain = "".join(f":S{n} sh:not :S{n + 1} ." for n in range(depth))
        return f":S0 sh:targetNode :a . {chain} :S{depth} sh:class :C ."

    assert check(":a :p 1 .", negations(240)).violations == 1
    with pytest.raises(ShapeError, match="nested too deeply"):
        check(":a :p 1 .", negations(1000))


def test_nothing_is_skipped_silently(check):
    shapes = """
        <urn:shapes> owl:imports <urn:elsewhere> .
        :Misspelt sh:targetNode :a ; sh:path :p ; sh:mincount 1 .
        :Aimless a sh:NodeShape ; sh:class :C .
    """
    assert check(":a :p 1 .", shapes).notes == (
        "The shapes import <urn:elsewhere>, which is not fetched.",
        "sh:mincount in the shape :Misspelt is not checked.",
        "The shape :Aimless matched no node: it has no target.",
    )
    assert check(":a :p 1 .", ":b :p 2 .").notes == ("The shapes given hold no SHACL shape.",)
