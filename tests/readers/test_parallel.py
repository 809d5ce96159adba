"""A file that is parsed in parts reads as it does in one piece."""

import pytest

from plantledger.errors import ParseError
from plantledger.readers.rdf import parallel, turtle
from tests.readers.reading import read

HEADER = "@base <http://e/b/> . @prefix : <http://e/> .\n"
BODY = "".join(
    f'<s{n}> :p [ :q _:shared ], "a. b"@en-GB ;\n  # A remark.\n  :r ( {n} "é" ) .\n'
    for n in range(40)
)


@pytest.fixture
def in_parts(monkeypatch):
    def read_in_parts(path):
        with monkeypatch.context() as patch:
            patch.setattr(parallel, "PART", path.stat().st_size // 3)
            patch.setattr(parallel, "_cores", lambda: 2)
            return read(path)

    return read_in_parts


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("data.ttl", HEADER + BODY),
        ("data.ttl", (HEADER + BODY).replace("\n", "\r\n")),
        ("data.nq", "".join(f'_:b{n % 3} <e:p> "{n}" <e:g> .\n' for n in range(40))),
    ],
    ids=["turtle", "windows", "nquads"],
)
def test_parts_give_the_same_quads_and_blank_nodes(file, in_parts, monkeypatch, name, text):
    whole = read(path := file(name, text))
    monkeypatch.delattr(turtle, "batches")  # So it cannot fall back on one piece.
    assert in_parts(path) == whole


@pytest.mark.parametrize(
    "middle",
    [
        ':a :note """' + ":x :y :z .\n" * 500 + '""" .\n',
        "@prefix : <http://other/> .\n",
        "@base <deeper/> .\n",
    ],
    ids=["long string", "prefix", "base"],
)
def test_a_cut_that_would_change_the_meaning_is_not_used(file, in_parts, middle):
    path = file("data.ttl", HEADER + BODY + middle + BODY)
    assert in_parts(path) == read(path)


def test_a_syntax_error_has_its_line_in_the_whole_file(file, in_parts):
    with pytest.raises(ParseError) as error:
        in_parts(file("data.ttl", f"{HEADER}{BODY}:a :b ; .\n"))
    assert error.value.place.line == 122
