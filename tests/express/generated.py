"""Seeded generators of WHERE rules, sensible or not, and of large schemas."""

import random
import re

RULES_SCHEMA = """
CONSTANT limit : INTEGER := 3; END_CONSTANT;
TYPE label = STRING; END_TYPE;
TYPE span = REAL; END_TYPE;
TYPE row = LIST [1:?] OF REAL; END_TYPE;
TYPE grade = ENUMERATION OF (low, high); END_TYPE;
TYPE choice = SELECT (span, row, part); END_TYPE;
ENTITY part; name : label; weight : OPTIONAL REAL; subs : SET OF part; next : OPTIONAL part;
INVERSE racks : SET OF rack FOR parts; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); threads : LIST OF INTEGER; END_ENTITY;
FUNCTION twice (x : GENERIC) : GENERIC; RETURN (x + x); END_FUNCTION;
FUNCTION larger (a : REAL; b : REAL) : REAL;
  IF a > b THEN RETURN (a); END_IF; RETURN (b);
END_FUNCTION;
FUNCTION heavy (ps : SET OF part) : INTEGER;
  LOCAL n : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(ps); IF ps[i].weight > 1 THEN n := n + 1; END_IF; END_REPEAT;
  RETURN (n);
END_FUNCTION;
ENTITY rack;
  rows : INTEGER; depth : OPTIONAL REAL; name : label; open : BOOLEAN; known : LOGICAL;
  kind : grade; main : part; any : choice; slots : LIST [1:?] OF REAL; parts : SET OF part;
  spares : BAG OF part; cells : ARRAY [0:2] OF OPTIONAL INTEGER; grid : LIST OF LIST OF REAL;
DERIVE total : INTEGER := SIZEOF(slots) + rows;
WHERE
{rules}
END_ENTITY;
"""
# For each kind of value, its leaves and its forms. A capital in braces stands for a kind.
_FORMS = {
    "N": (
        "rows depth total limit 0 1 2 2.5 -1 1.E3 1000000 PI any main.weight slots[1] cells[0] ?",
        "({N} + {N})|({N} - {N})|({N} * {N})|({N} / {N})|({N} DIV {N})|({N} MOD {N})|({N} ** {N})|"
        "-({N})|SIZEOF({A})|SIZEOF({A})|HIINDEX({A})|LOINDEX({A})|ABS({N})|SQRT({N})|LENGTH({S})|"
        "NVL({N}, {N})|twice({N})|larger({N}, {N})|heavy({A})|grid[{N}][{N}]|twice({E}).weight",
    ),
    "S": (
        "name main.name 'a' '' 'S.BOLT' 'S.RACK.PARTS' '{0}\\' 'A*#' name[1:2] low kind %01",
        "({S} + {S})|NVL({S}, {S})|twice({S})|FORMAT({N}, {S})",
    ),
    "E": (
        "main any SELF main.next main\\bolt parts[1] part('a',1.0,[],?)",
        "NVL({E}, {E})|NVL({E}, {E}).next|spares[{N}]",
    ),
    "A": (
        "slots parts spares cells grid grid[1] any main.subs main.racks main\\bolt.threads [] part",
        "QUERY(x <* {A} ¦ {X})|QUERY(x <* {A} ¦ {X})|({A} + {A})|({A} * {A})|({A} - {A})|"
        "({A} + {E})|[{N}, {N}]|[{S}, {S}]|[{N} : {N}]|TYPEOF({E})|USEDIN({E}, {S})|twice({A})",
    ),
    "X": (
        "EXISTS(x) TRUE",
        "x > {N}|x.weight <= {N}|x :=: {E}|x IN {A}|SIZEOF(x.subs) > {N}|'S.BOLT' IN TYPEOF(x)|{B}",
    ),
    "B": (
        "open known TRUE FALSE UNKNOWN",
        "({N} >= {N})|({N} < {N})|({N} = {N})|({N} <> {N})|({S} = {S})|({S} < {S})|({S} LIKE {S})|"
        "({E} :=: {E})|({E} :<>: {E})|({E} IN {A})|({S} IN {A})|({A} <= {A})|({A} = {A})|"
        "({B} AND {B})|({B} OR {B})|({B} XOR {B})|(NOT ({B}))|({B} = {B})|EXISTS({N})|ODD({N})|"
        "{ {N} <= {N} < {N} }|VALUE_UNIQUE({A})|VALUE_IN({A}, {N})",
    ),
}
_WRONG_KIND = 0.06


def expression(dice, kind, depth):
    if dice.random() < _WRONG_KIND:
        kind = dice.choice("NSEAB")
    leaves, forms = _FORMS[kind]
    if depth == 0 or (kind not in "BX" and dice.random() < 0.35):
        return dice.choice(leaves.split())
    pieces = re.split(r"\{([A-Z])\}", dice.choice(forms.split("|")).replace("¦", "|"))
    pieces[1::2] = (expression(dice, each, depth - 1) for each in pieces[1::2])
    return "".join(pieces)


def rules(seed, count):
    dice = random.Random(seed)
    lines = (f"wr{n} : {expression(dice, 'B', dice.randint(1, 4))};" for n in range(count))
    return RULES_SCHEMA.format(rules="\n".join(lines))


def hierarchy(size, fan_out):
    """Each entity has `fan_out` exclusive subtypes, so 1 gives a chain. The deepest come first."""

    def entity(n):
        below = [f"e{m}" for m in range(n * fan_out + 1, min((n + 1) * fan_out + 1, size))]
        exclusive = f"SUPERTYPE OF (ONEOF ({', '.join(below)}))" if below[1:] else ""
        above = f"SUBTYPE OF (e{(n - 1) // fan_out})" if n else ""
        return f"""ENTITY e{n} {exclusive} {above}; a{n} : INTEGER; r{n} : OPTIONAL e{n // 2};
            UNIQUE ur1 : a{n}; WHERE wr1 : a{n} >= r{n}.a0; END_ENTITY;"""

    return "\n".join(map(entity, reversed(range(size))))
