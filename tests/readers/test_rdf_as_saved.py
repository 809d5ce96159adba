import bz2
import gzip
import io
import json
import tarfile
import zipfile

import pytest

from plantledger.errors import ForbiddenError, TooDeepError, TooLargeError
from plantledger.rdf.terms import RDF, XSD
from plantledger.readers import Source
from plantledger.settings import Settings
from tests.readers.reading import E, read, refusal

TURTLE = '@prefix : <http://e/> .\n# A pump\n:a :p "Kühler"@de-CH ;\n  :q "007"^^:code .\n'
XML = """<?xml version="1.0" encoding="{}"?>
<!DOCTYPE rdf:RDF [<!ENTITY e 'http://e/'>]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">
  <rdf:Description rdf:about="&e;a">
    <p xml:lang="de-CH">Kühler</p><q rdf:datatype="&e;code">007</q>
  </rdf:Description>
</rdf:RDF>
"""
JSON_LD = json.dumps(
    {
        "@context": {"@vocab": "http://e/"},
        "@id": "http://e/a",
        "p": {"@value": "Kühler", "@language": "de-CH"},
        "q": {"@value": "007", "@type": "http://e/code"},
    }
)
FACTS = {(E.a, E.p, '"Kühler"@de-CH'), (E.a, E.q, f'"007"^^{E.code}')}


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("a.ttl")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


SAVED = {
    "mark.ttl": TURTLE.encode("utf-8-sig"),
    "wide.ttl": TURTLE.encode("utf-16"),
    "unmarked.ttl": TURTLE.encode("utf-16-be"),
    "windows.ttl": TURTLE.replace("\n", "\r\n").encode("cp1252"),
    "mac.ttl": TURTLE.replace("\n", "\r"),
    "turtle.rdf": TURTLE,
    "turtle": TURTLE,
    "wide.rdf": XML.format("UTF-16").encode("utf-16"),
    "latin.owl": XML.format("ISO-8859-1").encode("latin-1"),
    "stale.xml": XML.format("windows-1252"),
    "padded.ttl": "\n\n" + XML.format("utf-8"),
    "json.txt": JSON_LD.encode("utf-8-sig"),
    "a.ttl.gz": gzip.compress(TURTLE.encode()),
    "a.bz2": bz2.compress(TURTLE.encode()),
    "a.tgz": tarred(TURTLE.encode()),
    "a.zip": zipped({"x/a.ttl": TURTLE, "__MACOSX/._a.ttl": b"\0\5", "read me.txt": "Hello"}),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(file, name):
    assert read(file(name, SAVED[name])).triples == FACTS


def test_each_guess_is_reported(file):
    assert read(file("a.ttl", SAVED["windows.ttl"])).noted("windows-1252, which gives “Kühler”")
    source = Source(file("upload", TURTLE), "upload", "application/rdf+xml")
    assert read(source).noted("read as Turtle, though sent as RDF/XML")
    assert read(file("nothing.ttl", "")).noted("the file is empty")
    assert read(file("clean.ttl", TURTLE)).notes == ()


def test_an_unclear_code_page_is_asked_for(file):
    path = file("a.ttl", '<urn:a> <urn:p>\n "Фильтр" .'.encode("cp1251"))
    error = refusal(path)
    assert (error.place.line, error.place.column) == (2, 3)
    assert "--encoding" in error.hint
    assert read(path, encoding="cp1251").texts("<urn:a>", "<urn:p>") == {"Фильтр"}


def test_a_syntax_error_has_its_place_inside_an_archive(file):
    error = refusal(file("a.zip", zipped({"b.ttl": "@prefix : <urn:> .\n:a a dm;Class ."})))
    assert str(error.place) == "a.zip/b.ttl:2:6"
    assert error.place.excerpt == ":a a dm;Class ."


def test_iris_are_repaired_unless_repairs_are_off(file):
    path = file("a.ttl", "< http://e/a b> <http://e/p> 1 .")
    mended = read(path)
    assert mended.triples == {(E["a%20b"], E.p, f'"1"^^{XSD.integer}')}
    assert mended.noted("repaired the IRI")
    assert refusal(path, repair=False).place.line == 1


def test_relative_iris_take_the_base(file):
    path = file("a.ttl", "<a> a <#b> .")
    assert read(path, base="http://e/").triples == {(E.a, RDF.type, E["#b"])}
    assert read(path).noted("--base")


def test_blank_nodes_are_the_same_in_each_load_and_differ_between_files(file):
    one, other = file("a.ttl", "_:x <urn:p> 1 ."), file("b.ttl", "_:x <urn:p> 2 .")
    both = read(one, other).triples
    assert len({s for s, _, _ in both}) == 2
    assert read(one).triples < both


def test_a_folder_may_hold_other_files(file, tmp_path):
    file("in/deep/a.ttl", TURTLE)
    file("in/photo.png", bytes(range(256)))
    file("in/rule.rq", "CONSTRUCT { ?a <urn:q> ?b } WHERE { ?a <urn:p> ?b }")
    found = read(tmp_path / "in")
    assert found.triples > FACTS
    assert found.noted("photo.png: skipped")
    assert found.noted("rule.rq: read as an inference rule")


def test_imports_are_listed_unless_they_are_loaded(file):
    head = "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"
    text = head + "<urn:a> owl:imports <urn:b>, <urn:c> . <urn:b> a owl:Ontology ."
    [note] = read(file("a.ttl", text)).notes
    assert note.endswith("not fetched: <urn:c>")


@pytest.mark.parametrize(
    "namespace",
    ["http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#", "http://dm.rdlfacade.org/data#"],
)
def test_a_term_that_the_model_lacks_gets_the_nearest_name(file, namespace):
    [note] = read(file("a.nt", f"<urn:a> {RDF.type} <{namespace}ClassOfAsssertion> .")).notes
    assert "ClassOfAssertion" in note.partition("the nearest is")[2]


def test_limits_hold(file):
    bomb = file("a.gz", gzip.compress(b" " * 100_000))
    assert isinstance(refusal(bomb, settings=Settings(max_upload=10_000)), TooLargeError)
    deep = file("deep.ttl", "<urn:a> <urn:p> " + "[ <urn:p> " * 5000)
    assert isinstance(refusal(deep), TooDeepError)
    laughs = "".join(f"<!ENTITY e{n + 1} '{f'&e{n};' * 10}'>" for n in range(12))
    text = XML.format("utf-8").replace("]>", f"<!ENTITY e0 'ha'>{laughs}]>")
    assert isinstance(refusal(file("a.rdf", text)), TooLargeError)


def test_an_entity_outside_the_file_is_not_read(file):
    outside = file("outside.txt", "Kühler")
    text = XML.format("utf-8").replace("]>", f"<!ENTITY x SYSTEM '{outside.as_uri()}'>]>")
    assert isinstance(refusal(file("a.rdf", text.replace("Kühler", "&x;"))), ForbiddenError)
