"""Each kind of EXPRESS constraint, as SHACL, on our engine and on pySHACL."""

import pytest

from tests.express.checking import compiled, violations

SUPPORT = """
TYPE positive = REAL; WHERE wr1 : SELF > 0; END_TYPE;
TYPE word = STRING; END_TYPE;
TYPE amount = SELECT (positive, word, part); END_TYPE;
TYPE colour = ENUMERATION OF (red, blue); END_TYPE;
ENTITY part; size : OPTIONAL INTEGER; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); END_ENTITY;
ENTITY other; END_ENTITY;
FUNCTION all_small (parts : SET OF part) : BOOLEAN;
  REPEAT i := 1 TO SIZEOF(parts); IF parts[i].size > 1 THEN RETURN (FALSE); END_IF; END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;
FUNCTION bolts (parts : SET OF part) : INTEGER;
  LOCAL n : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO HIINDEX(parts); IF 'S.BOLT' IN TYPEOF(parts[i]) THEN n := n + 1; END_IF;
  END_REPEAT;
  RETURN (n);
END_FUNCTION;
"""
THINGS = ":p1 a :Part ; :hasSize 1 . :p2 a :Part ; :hasSize 2 . :b a :Bolt . :o a :Other ."
XY = "x, y : OPTIONAL INTEGER; WHERE w :"
PQ = "x, y : OPTIONAL part; WHERE w :"
PARTS = "x : SET OF part; y : OPTIONAL part; WHERE w :"

# The body of an entity; instances that keep it; instances that break it. `x 1` is `:hasX 1`.
CASES = [
    ("x : INTEGER;", ["x 1", 'x "07"^^xsd:int'], ["", "x 1, 2", "x 1.5", 'x "1"']),
    ("x : OPTIONAL STRING(2) FIXED;", ["", 'x "ab"@en'], ['x "a"', 'x "abc"', "x 12"]),
    ("x : LOGICAL;", ["x true", 'x "unknown"'], ['x "maybe"']),
    ("x : colour;", ["x :red"], ["x :green", 'x "red"']),
    ("x : part;", ["x :b", "x :untyped"], ["x :o", "x 1"]),
    ("x : positive;", ["x 0.5"], ["x 0"]),
    (
        "x : amount;",
        ["x :b", 'x [ a :Word ; rdf:value "a" ]'],
        ["x :o", "x [ a :Word ; rdf:value 1 ]"],
    ),
    ("x : SET [1:2] OF INTEGER;", ["x 1, 2"], ["", "x 1, 2, 3"]),
    ("x : LIST [2:3] OF UNIQUE INTEGER;", ["x (1 2)"], ["x (1)", "x (1 1)", 'x (1 "2")', "x 1"]),
    ("x : LIST OF LIST [1:1] OF positive;", ["x ()", "x ((1) (2))"], ["x ((1 2))", "x ((0))"]),
    ("x : ARRAY [0:1] OF OPTIONAL REAL;", ["x (1 pl:unset)"], ["x (1)"]),
    ("y : INTEGER; x : LIST [1:y] OF REAL;", ["y 2; x (1 1)"], ["y 1; x (1 1)"]),
    (f"{XY} x < y;", ["", "x 1", "y 1", "x 1; y 2"], ["x 2; y 2"]),
    (f"{XY} NOT (x < y);", ["", "x 1", "x 2; y 2"], ["x 1; y 2"]),
    (f"{XY} {{1 <= x < 3}};", ["", "x 1", "x 2"], ["x 0", "x 3"]),
    (f"{XY} (x = 1) AND (y = 1);", ["x 1"], ["x 2"]),
    (f"{XY} (x = 1) OR (y = 1);", ["x 2", "x 2; y 1"], ["x 2; y 2"]),
    (f"{XY} EXISTS(x) XOR EXISTS(y);", ["x 1", "y 1"], ["", "x 1; y 1"]),
    (f"{XY} x IN [1, 3];", ["", "x 3"], ["x 2"]),
    (f"{XY} NVL(x, 0) + y * 2 = 4;", ["y 2", "x 9"], ["x 1; y 2", "y 1"]),
    (f"{XY} x / y > 1;", ["x 3; y 2", "x 1; y 0"], ["x 1; y 2"]),
    (f"{XY} ODD(ABS(x));", ["x -3"], ["x 2"]),
    ("x : STRING; WHERE w : x LIKE 'P-###';", ['x "P-101"'], ['x "P-1"', 'x "V-101"']),
    ("x : STRING; WHERE w : x <> 'it''s \"\\';", ['x "a"'], ['x "it\'s \\"\\\\"']),
    ("x : colour; WHERE w : x <> colour.red;", ["x :blue"], ["x :red"]),
    ("x : LOGICAL; WHERE w : x;", ["x true", 'x "unknown"'], ["x false"]),
    ("x : LOGICAL; WHERE w : x <> UNKNOWN;", ["x true", "x false"], ['x "unknown"']),
    ("x : INTEGER; DERIVE d : INTEGER := x * x; WHERE w : d < 5;", ["x 2"], ["x -3"]),
    (f"{PQ} x :=: y;", ["x :p1", "x :p1; y :p1"], ["x :p1; y :p2"]),
    (f"{PQ} x :<>: y;", ["x :p1", "x :p1; y :p2"], ["x :p1; y :p1"]),
    (f"{PQ} x.size < y\\part.size;", ["x :p1; y :p2", "x :b; y :p1"], ["x :p2; y :p1"]),
    (f"{PQ} 'S.BOLT' IN TYPEOF(x);", ["x :b", "x :untyped"], ["x :p1", ""]),
    (f"{PQ} SIZEOF(['S.BOLT', 'S.PART'] * TYPEOF(x)) = 1;", ["x :p1"], ["x :b"]),
    (f"{PARTS} y IN x;", ["x :p1", "x :p1; y :p1"], ["x :p1; y :p2", "y :p2"]),
    (f"{PARTS} SIZEOF(x) = 2;", ["x :p1, :b"], ["x :p1", "x :p1, :p2, :b"]),
    (f"{PARTS} SIZEOF(x) = y.size;", ["x :b; y :p1", "x :b"], ["x :b; y :p2", "y :p1"]),
    (f"{PARTS} SIZEOF(QUERY(p <* x | p.size > 1)) = 0;", ["x :p1, :b"], ["x :p1, :p2"]),
    (f"{PARTS} SIZEOF(QUERY(p <* x | p.size > 0)) = SIZEOF(x);", ["x :p1"], ["x :p1, :b"]),
    (f"{PARTS} bolts(x) = 1;", ["x :p1, :b"], ["", "x :p1"]),
    (f"{PARTS} bolts(x) = SIZEOF(x);", ["", "x :b"], ["x :p1, :b"]),
    (f"{PARTS} all_small(x);", ["", "x :p1, :b"], ["x :p1, :p2"]),
    ("x : LIST OF INTEGER; WHERE w : x[1] < x[SIZEOF(x)];", ["x (1 0 2)", "x ()"], ["x (2 3 1)"]),
    ("x : amount; WHERE w : 'S.WORD' IN TYPEOF(x);", ['x [ a :Word ; rdf:value "a" ]'], ["x :b"]),
]

# Constraints between instances: a schema, data, and each violation's shape and focus node.
POPULATION = """
ENTITY tag; unit : STRING; number_ : OPTIONAL INTEGER; UNIQUE ur1 : unit, number_; END_ENTITY;
ENTITY pipe; ends : LIST OF nozzle; END_ENTITY;
ENTITY nozzle; INVERSE pipes : SET [1:2] OF pipe FOR ends; END_ENTITY;
ENTITY flange; WHERE wr1 : SIZEOF(USEDIN(SELF, 'S.JOINT.ON')) <= 1; END_ENTITY;
ENTITY joint; on : flange; END_ENTITY;
ENTITY weld SUBTYPE OF (joint); SELF\\joint.on RENAMED at : flange; END_ENTITY;
ENTITY valve ABSTRACT SUPERTYPE OF (ONEOF (gate, ball) ANDOR (driven AND wired)); END_ENTITY;
ENTITY gate SUBTYPE OF (valve); END_ENTITY; ENTITY ball SUBTYPE OF (valve); END_ENTITY;
ENTITY driven SUBTYPE OF (valve); END_ENTITY; ENTITY wired SUBTYPE OF (valve); END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR valve; TOTAL_OVER (gate, ball); END_SUBTYPE_CONSTRAINT;
RULE no_zero FOR (tag); WHERE wr1 : SIZEOF(QUERY(t <* tag | t.number_ = 0)) = 0; END_RULE;
RULE few FOR (pipe); WHERE wr1 : SIZEOF(pipe) < 3; END_RULE;
"""
INSTANCES = """
:t1 a :Tag ; :hasUnit "A" ; :hasNumber 1 . :t2 a :Tag ; :hasUnit "A" ; :hasNumber 1 .
:t3 a :Tag ; :hasUnit "B" ; :hasNumber 1 . :t4 a :Tag ; :hasUnit "A" ; :hasNumber 0 .
:t5 a :Tag ; :hasUnit "A" . :t6 a :Tag ; :hasUnit "A" .
:n0 a :Nozzle . :n1 a :Nozzle . :n3 a :Nozzle .
:l1 a :Pipe ; :hasEnds (:n3 :n1) . :l2 a :Pipe ; :hasEnds (:n3) . :l3 a :Pipe ; :hasEnds (:n3) .
:f1 a :Flange . :f2 a :Flange .
:j1 a :Joint ; :hasOn :f1 . :j2 a :Joint ; :hasOn :f2 . :j3 a :Weld ; :hasAt :f2 .
:v1 a :Valve . :v2 a :Gate, :Ball . :v3 a :Gate, :Driven . :v4 a :Driven, :Wired .
:v5 a :Ball, :Driven, :Wired .
"""
BROKEN = {
    "Tag-ur1": "t1 t2",
    "NoZero-wr1": "t4",
    "Few-wr1": "Pipe",
    "Nozzle.pipes-inverse": "n0 n3",
    "Flange-wr1": "f2",
    "Valve-abstract": "v1",
    "Valve-oneof1": "v2",
    "Valve-and1": "v3",
    "Valve-total1": "v1 v4",
}


@pytest.fixture(scope="module", params=["sql", "pyshacl"])
def engine(request):
    return request.param


@pytest.fixture(scope="module")
def offenders(engine):
    entities = (f"ENTITY e{n}; {body} END_ENTITY;" for n, (body, *_) in enumerate(CASES))
    result = compiled(SUPPORT + "\n".join(entities))
    assert [rule for rule in result.rules if rule.untranslated] == []
    data = [THINGS]
    for n, (_, keeping, breaking) in enumerate(CASES):
        for k, instance in enumerate(keeping + breaking):
            values = f"; {instance}".replace("; x ", "; :hasX ").replace("; y ", "; :hasY ")
            data.append(f":e{n}-{k} a :E{n} {values} .")
    return {focus for _, focus in violations(result, "\n".join(data), engine)}


@pytest.mark.parametrize("n", range(len(CASES)), ids=[case[0] for case in CASES])
def test_a_constraint_on_one_instance(offenders, n):
    _, keeping, breaking = CASES[n]
    assert [
        each for k, each in enumerate(keeping + breaking) if f"e{n}-{k}" in offenders
    ] == breaking


def test_constraints_between_instances(engine):
    expected = {(shape, focus) for shape, nodes in BROKEN.items() for focus in nodes.split()}
    assert violations(compiled(POPULATION), INSTANCES, engine) == expected


def test_a_rule_beyond_shacl_is_reported_marked_and_never_fires():
    result = compiled("ENTITY e; x : REAL; WHERE wr1 : SIN(x) > 2; END_ENTITY;")
    assert [(rule.name, rule.untranslated) for rule in result.rules] == [("e.WR1", "it uses sin")]
    assert 'pl:untranslated "it uses sin"' in result.shapes
    assert violations(result, ":a a :E ; :hasX 1 .", "pyshacl") == set()
