"""Reading STEP files (ISO 10303-21)."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.compare import isomorphic

from plantledger.errors import InputError
from plantledger.rdf.terms import DM, RDF, is_iri
from plantledger.readers.step.strings import decode
from tests.express.checking import NAMESPACE, PROLOGUE, compiled, graph, violations
from tests.readers.reading import read

SCHEMA = """SCHEMA yard;
TYPE length = REAL; END_TYPE;
TYPE size = SELECT (length, part); END_TYPE;
TYPE grade = ENUMERATION OF (t, u); END_TYPE;
ENTITY part; name : STRING; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); long : size; grade : OPTIONAL grade; END_ENTITY;
ENTITY spare SUBTYPE OF (part); boxed : LOGICAL; code : BINARY; END_ENTITY;
ENTITY kit SUBTYPE OF (part);
  parts : SET OF part; cells : LIST OF ARRAY [1:2] OF OPTIONAL INTEGER;
DERIVE SELF\\part.name : STRING := 'kit';
END_ENTITY;
END_SCHEMA;"""
DATA = r"""#1 = BOLT('M8 \X2\00D7\X0\ 40', LENGTH(4.E1), $); /* ; a comment */
#2=(BOLT(#01,.T.)PART('it''s; #9')SPARE(.U.,"0FF"));
#3=kit(*,(#1,#2),((1,$),(-3,4)));"""
MEANING = """
@prefix i: <http://e/i/> .
i:1 a :Bolt ; :hasName "M8 \\u00d7 40" ; :hasLong [ a :Length ; rdf:value "4.E1"^^xsd:double ] .
i:2 a :Bolt, :Part, :Spare ; :hasLong i:1 ; :hasGrade :t ; :hasName "it's; #9" ;
  :hasBoxed "unknown" ; :hasCode "FF"^^xsd:hexBinary .
i:3 a :Kit ; :hasParts i:1, i:2 ; :hasCells ((1 pl:unset) (-3 4)) .
i:header dcterms:title "yard.stp" ; dcterms:creator "Works" ; dcterms:conformsTo "YARD { 1 0 }" .
"""


def exchange(data, schema="YARD { 1 0 }"):
    header = f"FILE_NAME('yard.stp','',('Works'),(''),'','','');FILE_SCHEMA(('{schema}'));"
    return f"ISO-10303-21;\nHEADER;{header}ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("step")
    (folder / "yard.exp").write_text(SCHEMA)
    return folder


@pytest.fixture(scope="module")
def load(folder):
    def load(content, name="a.stp", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read(folder / name, **{"schema": (folder,), "namespace": NAMESPACE, **options})

    return load


def turtle(result):
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in result.triples)
    return re.sub(r"urn:plantledger:step:\w+/", "http://e/i/", text)


def test_instances_become_data_that_the_compiled_shapes_accept(load):
    text = turtle(load(exchange(DATA)))
    assert isomorphic(graph(text), graph(PROLOGUE + MEANING))
    assert '"4.E1"' in text
    assert violations(compiled(SCHEMA), text, "pyshacl") == set()


def test_unset_values_that_the_edition_lacks_are_dropped_with_a_note(load):
    result = load(exchange("#1=PART('a',$);#2=PART('b',$,*);#3=PART('c');"))
    assert len(result.subjects(RDF.type, f"<{NAMESPACE}Part>")) == 3
    [note] = result.notes
    assert "a.stp:3:4: dropped unset values at the end of 2 PART instance(s)" in note
    with pytest.raises(InputError, match="has 3 values, and takes 1"):
        load(exchange("#1=PART('a',7,$);"))


def test_print_directives_add_nothing_to_a_string():
    assert decode(r"'one\N\two\F\ and C:\\N\\x'") == r"onetwo and C:\N\x"


def test_a_wrong_value_loads_and_validation_finds_it(load):
    result = load(exchange("#1=BOLT(7,#8,.V.);"))
    assert result.notes == ("a.stp:3:11: the file has no instance #8",)
    found = violations(compiled(SCHEMA), turtle(result), "pyshacl")
    assert found == {("Part.name-type", "i/1"), ("Bolt.grade-type", "i/1")}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: "ISO-10303-21;" + re.sub("(.{7})", "\\1\n", text[13:]),
    ],
    ids=["Windows", "UTF-16", "code page", "broken at a column"],
)
def test_a_file_reads_the_same_however_it_was_saved_and_named(load, save):
    text = exchange(DATA.replace("it''s", "déjà"))
    assert load(save(text), "b.txt").triples == load(text).triples


def test_files_share_no_instance(load):
    first, second = (load(exchange(f"#1=PART('{name}');")) for name in "ab")
    assert not {s for s, _, _ in first.triples} & {s for s, _, _ in second.triples}
    assert first.subjects(RDF.type, "<http://e/Part>") == {f"<{first.prefixes['a']}1>"}


def test_the_sections_of_edition_3(load):
    data = "#1=PART('a');ENDSEC;DATA('more',('YARD'));#2=PART('b');"
    result = load(exchange(data).replace("DATA;", "ANCHOR;<a>=#1;ENDSEC;DATA;", 1))
    assert len(result.subjects(RDF.type, "<http://e/Part>")) == 2
    assert "skipped the ANCHOR section" in result.notes[0]


def test_a_shipped_schema_needs_no_option(load):
    data = "#1=PHYSICAL_OBJECT('P-101',$,$,$,$,$);"
    result = load(exchange(data, "LIFECYCLE_INTEGRATION_SCHEMA"), schema=())
    [pump] = result.subjects(RDF.type, DM.PhysicalObject)
    assert result.texts(pump, DM.hasId) == {"P-101"}


def test_a_schema_may_come_with_the_data(load, folder):
    alone = load(exchange(DATA), namespace=None)
    assert read(folder / "a.stp", folder / "yard.exp").triples == alone.triples
    assert alone.prefixes["exp"] == "urn:plantledger:schema:yard#"
    with pytest.raises(InputError, match=r"only along with a STEP file.*schema compile"):
        read(folder / "yard.exp")


def test_a_schema_of_another_name_is_used_only_if_it_is_the_one_given(load, folder):
    text = exchange(DATA, "YARD_E2")
    assert "is read as YARD" in load(text, schema=(folder / "yard.exp",)).notes[0]
    with pytest.raises(InputError, match=r"a.stp:2:\d+: .*YARD_E2, which is not at hand.*--schema"):
        load(text)


@pytest.mark.parametrize(
    ("line", "at", "words"),
    [
        ("#1=PART('a') #2=PART('b');", "#2", "expected ';'"),
        ("#1=PART('a' 'b');", "'b'", "expected ',' or ')'"),
        ("#1=PART('a',);", ");", "expected a value"),
        ("#1=PART('a);", "'", "this string never ends"),
        ("#1=PARTS('a');", "PARTS", "no entity PARTS (did you mean part?)"),
        ("#1=BOLT('a');", "BOLT", "has 1 values, and takes 3 (name, long, grade)"),
        ("#1=BOLT('a',WIDTH(1.),$);", "WIDTH", "no type WIDTH"),
        ("#1=PART('a'); #1=PART('b');", "#1=PART('b", "#1 is defined twice"),
        (r"#1=PART('\X2\00E\X0\');", "'", "groups of hexadecimal digits"),
        (r"#1=PART('\X2\D800\X0\');", "'", "names no character"),
        ("#1=PART(" + "(" * 51 + "(0", "(0", "nest"),
    ],
)
def test_a_mistake_has_a_place(load, line, at, words):
    column = line.index(at) + 1 - (words == "nest")
    with pytest.raises(InputError, match=f"a.stp:3:{column}: .*{re.escape(words)}"):
        load(exchange(line))


@settings(max_examples=60)
@given(st.integers(14, len(exchange(DATA))), st.sampled_from([None, *"()',;#$*.=\\x1", ""]))
def test_a_damaged_file_loads_or_is_refused_with_a_place(load, position, character):
    text = exchange(DATA)
    text = text[:position] + ("" if character is None else character + text[position + 1 :])
    try:
        outcome = load(text).triples
    except InputError as error:
        outcome = error.place.source == "a.stp"
    assert outcome


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (r"\X\E9 \S\i \PE\\S\0", "é é \u0410"),
        (r"\X4\0001F527\X0\ \X2\D83DDD27\X0\ \X2\D83D\X0\\X2\DD27\X0\.", "🔧 🔧 🔧."),
        (r"c:\\new\\X\\41 c:\temp", r"c:\new\X\41 c:\temp"),
        (r"\S\''", "§"),
    ],
)
def test_string_escapes(written, text):
    assert decode(f"'{written}'") == text


@given(st.text())
def test_any_text_survives_its_escapes(text):
    plain = text.replace("\\", "\\\\").replace("'", "''")
    written = re.sub("[^ -~]+", lambda m: f"\\X2\\{m[0].encode('utf-16-be').hex()}\\X0\\", plain)
    assert decode(f"'{written}'") == text


def test_real_files_load_against_ap214_with_every_instance(testdata):
    files = sorted((testdata / "part21").glob("*.stp"))
    result = read(*files, schema=(testdata / "express" / "long-forms" / "AP214E3_2010.exp",))
    numbered = {
        f"<{result.prefixes[file.stem]}{number}>"
        for file in files
        for number in re.findall(r"^\s*#(\d+)\s*=", file.read_text("latin-1"), re.M)
    }
    assert (len(files), result.notes) == (4, ())
    assert len(numbered) > 8000
    assert {s for s, p, _ in result.triples if p == RDF.type and is_iri(s)} == numbered
