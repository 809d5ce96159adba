"""RDF that parses, or should, but is not quite what the W3C's vocabularies expect."""

import pytest

from tests.readers.reading import E, read

RDF_XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">
    <rdf:Description rdf:about="http://e/s"><p xml:lang="zh-classical">pump</p></rdf:Description>
    </rdf:RDF>"""


@pytest.fixture
def load(tmp_path):
    def load(name, text):
        (tmp_path / name).write_text(text)
        return read(tmp_path / name)

    return load


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.nt", '<http://e/s> <http://e/p> "pump"@zh-classical .'),
        ("a.ttl", '<http://e/s> <http://e/p> "pump"@zh-classical ; <http://e/a b> "x"@en .'),
        ("a.rdf", RDF_XML),
        (
            "a.jsonld",
            '{"@id":"http://e/s","http://e/p":{"@value":"pump","@language":"zh-classical"}}',
        ),
    ],
    ids=lambda text: text[:8],
)
def test_a_language_tag_need_not_be_of_bcp_47(load, name, text):
    assert load(name, text).objects(E.s, E.p) == {'"pump"@zh-classical'}


def test_odd_tags_keep_their_case_and_text_is_left_alone(load):
    values = {'"a"@zh-Classical', '"b"@e', '"c"@en-GB', '"\\"d\\"@zh-classical "'}
    result = load("a.ttl", f"<http://e/s> <http://e/p> {', '.join(values)} .")
    assert result.objects(E.s, E.p) == values


def test_a_near_miss_of_a_w3c_namespace_gets_a_note(load):
    misses = {
        "https://www.w3.org/ns/shacl#": "SHACL",
        "http://www.w3.org/ns/shacl/": "SHACL",
        "http://w3.org/2002/07/owl#": "OWL",
        "http://www.w3.org/2002/07/owl": "OWL",
        "http://www.w3.org/2001/01/rdf-schema#": "RDF Schema",
        "http://www.w3.org/2000/01/rdf-shema#": "RDF Schema",
        "http://www.w3.org/1999/02/22-rdf-syntax#": "RDF",
    }
    others = ("ns/shacl-test#a1", "ns/sosa/Sensor", "2002/07/owl", "2002/07/owl#", "TR/shacl/#Node")
    text = "".join(f"<http://e/s> a <{namespace}Class> ." for namespace in misses)
    text += "".join(f"<http://e/s> a <http://www.w3.org/{path}> ." for path in others)
    text += '<http://e/s> <http://e/p> "1"^^<https://www.w3.org/2001/XMLSchema#integer> .'
    misses["https://www.w3.org/2001/XMLSchema#"] = "XML Schema"
    assert {note.partition(",")[0] for note in load("a.ttl", text).notes} == {
        f"<{namespace}> is not the namespace of {name}" for namespace, name in misses.items()
    }
