"""The EXPRESS language: what it accepts, how schemas join, and what a mistake is told."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plantledger.errors import InputError
from plantledger.express.compiler import compile_schema
from plantledger.express.parser import parse, read_text
from plantledger.express.resolve import resolve
from plantledger.express.shipped import name_schema
from tests.express.checking import compiled, graph, resolved, violations

EVERYTHING = r"""
(* A remark (* within a remark *) with a ' *)
SCHEMA shop 'version 2';  -- A tail remark (*
CONSTANT most : INTEGER := 2 * 2; origin : point := point(0.0, 1.E-3); END_CONSTANT;
TYPE label = STRING(20) FIXED; WHERE SELF LIKE '@#*'; END_TYPE;
TYPE grid = ARRAY [-1:1] OF OPTIONAL UNIQUE LIST [1:most] OF BAG OF REAL(6); END_TYPE;
TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
TYPE more_colour = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
TYPE any_part = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
TYPE some_part = SELECT BASED_ON any_part WITH (bolt); END_TYPE;
ENTITY point; x, y : REAL; END_ENTITY;
ENTITY part ABSTRACT SUPERTYPE OF (ONEOF (bolt, nut) ANDOR (spare AND stocked));
  name : label; shade : OPTIONAL colour; cells : grid; code : BINARY(8); fits : OPTIONAL any_part;
DERIVE twice : STRING := name + "00000041" + 'it''s';
INVERSE kits : SET [0:1] OF kit FOR kit.parts;
UNIQUE name;
WHERE wr1 : {1 <= LENGTH(name) < 21} XOR (code = %0101); wr2 : ok([1 : 2, 3], SELF);
END_ENTITY;
ENTITY bolt SUBTYPE OF (part); SELF\part.name RENAMED size : label; END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY;
ENTITY spare SUBTYPE OF (part); END_ENTITY;
ENTITY stocked SUBTYPE OF (part); END_ENTITY;
ENTITY kit ABSTRACT; parts : SET [1:?] OF part; END_ENTITY;
ENTITY small_kit SUBTYPE OF (kit); END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR part; ABSTRACT SUPERTYPE; TOTAL_OVER (bolt, nut);
END_SUBTYPE_CONSTRAINT;
FUNCTION ok (items : AGGREGATE:a OF GENERIC:b; e : GENERIC_ENTITY) : LOGICAL;
  FUNCTION inner : INTEGER; RETURN (1); END_FUNCTION;
  LOCAL i, j : INTEGER := 0; END_LOCAL;
  REPEAT k := 1 TO 9 BY 2 WHILE i < 3 UNTIL j > 3;
    IF k = 1 THEN SKIP; ELSE ESCAPE; END_IF; END_REPEAT;
  CASE i OF 1, 2 : ; 3 : BEGIN j := -i ** 2 DIV 3 MOD 2; END; OTHERWISE : RETURN (?); END_CASE;
  ALIAS n FOR e.name; grow(n[1:2], point(1, 2) || kit([])); END_ALIAS;
  RETURN (UNKNOWN);
END_FUNCTION;
PROCEDURE grow (VAR l : LIST OF GENERIC; e : GENERIC); INSERT(l, e, 0); RETURN; END_PROCEDURE;
RULE few FOR (kit); LOCAL n : INTEGER; END_LOCAL; n := SIZEOF(kit); WHERE n < 9; END_RULE;
END_SCHEMA;
"""


def members(schema, name):
    return {member.name for member in schema.types[name].type.members}


def test_every_construct_compiles_to_turtle():
    result = compiled(EVERYTHING)
    assert len(graph(result.ontology, result.shapes)) > 500
    marked = {rule.name for rule in result.rules if rule.untranslated}
    assert marked == {"part.WR1", "part.WR2"}
    assert result.shapes.count('pl:untranslated "') == len(marked)


def test_extensions_reach_their_bases():
    schema = resolved(EVERYTHING)
    assert members(schema, "colour") == members(schema, "more_colour") == {"red", "blue"}
    assert members(schema, "any_part") == {"bolt"}


def test_names_that_would_be_spelled_alike_stay_apart():
    result = compiled("ENTITY a_1; b_1, b1 : REAL; END_ENTITY; ENTITY a1; END_ENTITY;")
    terms = {subject.removeprefix("http://e/") for subject in graph(result.ontology).subjects()}
    assert {"A1", "A1_", "hasB1", "hasB1_"} <= terms


def test_two_rules_with_one_label_are_both_checked():
    result = compiled("ENTITY e; x : REAL; WHERE w : x > 1; w : x > 2; END_ENTITY;")
    assert len(result.rules) == 2
    assert violations(result, ":a a :E ; :hasX 2 .", "pyshacl") == {("E-w-2", "a")}


def test_absurd_nesting_is_refused():
    with pytest.raises(InputError, match="nest too deeply"):
        compiled(f"ENTITY e; x : {'LIST OF ' * 400} REAL; END_ENTITY;")


def test_words_that_edition_2_reserved_serve_as_names():
    schema = resolved("ENTITY with; extensible, based_on, total_over : INTEGER; END_ENTITY;")
    assert len(schema.entities["with"].attributes) == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "s.exp"
    path.write_text(
        '(*"a" Café *)\nschema S;\nEntity A; end_entity;\nEND_SCHEMA;', encoding, newline="\r\n"
    )
    assert resolve([path]).note("a").text == "Café"


@pytest.fixture
def library(tmp_path):
    texts = {
        "top": "USE FROM middle (pump AS machine); ENTITY skid; on : machine; END_ENTITY;",
        "middle": """REFERENCE FROM bottom; REFERENCE FROM absent (far);
            ENTITY pump; tag : label; END_ENTITY; ENTITY remote; x : far; END_ENTITY;""",
        "bottom": "TYPE label = STRING; END_TYPE; ENTITY unused; END_ENTITY;",
        "needy": "USE FROM middle (remote);",
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.exp").write_text(f"SCHEMA {name}; {text} END_SCHEMA;")
    return tmp_path


def test_interfaces_bring_in_what_is_needed_and_no_more(library):
    schema = resolve([library / "top.exp"], [library])
    assert list(schema.declarations) == ["skid", "pump", "label"]
    assert schema.entities["skid"].attributes[0].type.name == "pump"


def test_a_missing_schema_matters_once_it_is_needed(library):
    with pytest.raises(InputError, match=r"middle.exp:1:\d+: cannot find schema absent.*--path"):
        resolve([library / "needy.exp"], [library])


def test_two_schemas_may_declare_one_name():
    schema = resolved("""
        SCHEMA a; ENTITY item; END_ENTITY; END_SCHEMA;
        SCHEMA b; ENTITY item; END_ENTITY; ENTITY box; holds : item; END_ENTITY; END_SCHEMA;""")
    assert schema.entities["box"].attributes[0].type.name == "b_item"


@pytest.mark.parametrize(
    ("line", "at", "message", "hint"),
    [
        ("ENTITY a; x : INTEGER END_ENTITY;", "END_", "unexpected", "';'"),
        ("ENTITY a; x : INTEGER; WHERE w : x == 1; END_ENTITY;", "= 1", "unexpected", ":=:"),
        ("ENTITY a SUBTYP OF (b); END_ENTITY;", "SUBTYP", "unexpected", "SUBTYPE"),
        ("ENTITY a; x : INTEGER; ENTITY b; END_ENTITY;", "b;", "unexpected", "END_ENTITY"),
        ("ENTITY a; (* open", "(*", "never ends", "*)"),
        ("ENTITY a; WHERE w : 'open; END_ENTITY;", "'", "unexpected", "close the string"),
        ("ENTITY pump; x : pumq; END_ENTITY;", "pumq", "not declared", "USE it"),
        ("ENTITY pumps; x : pump; END_ENTITY;", "pump;", "not declared", "pumps?"),
        ("ENTITY a; END_ENTITY; ENTITY A; END_ENTITY;", "A;", "declared twice", "line 2"),
        ("ENTITY a SUBTYPE OF (a); END_ENTITY;", "a S", "own supertype", ""),
        ("ENTITY a; x : REAL; UNIQUE u : y; END_ENTITY;", "y;", "no attribute y", "it has x"),
        ("ENTITY a; x : ARRAY [5:1] OF REAL; END_ENTITY;", "x", "are [5:1]", "lower bound"),
        ("CONSTANT n : INTEGER := n + 1; END_CONSTANT;", "n :", "defined by itself", ""),
        ("USE FROM other;", "other", "cannot find schema", "--path"),
        ("TYPE a = SELECT BASED_ON b; END_TYPE; TYPE b = REAL; END_TYPE;", "b;", "extended", "EXT"),
    ],
)
def test_a_mistake_has_a_place_and_a_hint(line, at, message, hint):
    with pytest.raises(InputError) as raised:
        resolved(f"SCHEMA s;\n{line}\nEND_SCHEMA;")
    error, place = raised.value, raised.value.place
    assert place.source.endswith("test.exp")
    assert (place.line, place.column, place.excerpt) == (2, line.index(at) + 1, line)
    assert message in error.message
    assert error.hint
    assert hint in error.hint


def test_the_report_names_entities_that_can_have_no_instance():
    result = compiled("""
        ENTITY thing SUPERTYPE OF (ONEOF (a, b)); END_ENTITY;
        ENTITY a SUBTYPE OF (thing); END_ENTITY; ENTITY b SUBTYPE OF (thing); END_ENTITY;
        ENTITY both SUBTYPE OF (a, b); END_ENTITY; ENTITY childless ABSTRACT; END_ENTITY;
        ENTITY needs; x : SET [1:?] OF both; END_ENTITY;
        ENTITY may_have; x : OPTIONAL both; y : SET OF both; END_ENTITY;""")
    assert list(result.impossible) == ["both", "childless", "needs"]


WORDS = EVERYTHING.partition("(*\n")[2].split(" ")


@settings(max_examples=150)
@given(st.integers(0, len(WORDS) - 1), st.sampled_from(["", *WORDS]))
def test_a_damaged_schema_compiles_or_is_refused_with_a_place(position, word):
    text = " ".join(["SCHEMA shop;", *WORDS[:position], word, *WORDS[position + 1 :]])
    try:
        outcome = compiled(text).shapes
    except InputError as error:
        outcome = error.place.line and error.hint
    assert outcome


def test_every_published_module_and_resource_parses(testdata):
    files = [
        f for part in ("modules", "resources") for f in (testdata / "express" / part).iterdir()
    ]
    assert len(files) > 200
    assert all(parse(read_text(file), file.name).schemas for file in files)


def test_a_published_module_resolves_along_the_path(testdata):
    modules = testdata / "express" / "modules"
    schema = resolve([modules / "10303-1111-arm-classification_with_attributes.exp"], [modules])
    assert {"classification_attribute", "product", "value_range"} <= schema.entities.keys()
    assert "cls:ClassificationAttribute" in compile_schema(name_schema(schema), "").ontology
