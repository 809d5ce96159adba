"""Random rules, as shapes, against a plain interpreter of three-valued logic."""

import operator
from itertools import product
from random import Random

import pytest

from tests.express.checking import compiled, violations

RELATIONS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">=": operator.ge}
# FALSE, UNKNOWN and TRUE are 0, 1 and 2, in the order that ISO 10303-11 gives them.
CONNECTIVES = {"AND": min, "OR": max, "XOR": lambda a, b: 1 if 1 in (a, b) else 2 * (a != b)}
INSTANCES = [
    dict(zip("xys", values, strict=True))
    for values in product([None, 1, 2], [None, 1, 2], [(), (1,), (2, 3), (1, 2, 3)])
]


def number(random, names):
    """Each maker gives EXPRESS, and a function from the attributes to the value."""
    kind, name, constant = random.randrange(7), random.choice(names), random.randrange(4)
    if kind == 0:
        return str(constant), lambda _: constant
    if kind == 1:
        return f"NVL({name}, {constant})", lambda v: constant if v[name] is None else v[name]
    if kind == 2:
        return f"({name} + 1)", lambda v: None if v[name] is None else v[name] + 1
    if kind == 3 and "e" not in names:
        return "SIZEOF(s)", lambda v: len(v["s"])
    return name, lambda v: v[name]


def comparison(random, names):
    (left, a), (right, b) = number(random, names), number(random, names)
    sign, test = random.choice(list(RELATIONS.items()))
    return f"({left} {sign} {right})", lambda v: 1 if None in (a(v), b(v)) else 2 * test(a(v), b(v))


def condition(random, depth, names="xy"):
    kind, name = random.randrange(8 if depth else 4), random.choice(names)
    if kind == 0:
        return f"EXISTS({name})", lambda v: 2 * (v[name] is not None)
    if kind == 1:
        return f"({name} IN s)", lambda v: 1 if v[name] is None else 2 * (v[name] in v["s"])
    if kind < 4:
        return comparison(random, names)
    if kind == 4 and "e" not in names:
        (text, keeps), least = condition(random, depth - 1, "xee"), random.randrange(1, 3)
        return (
            f"(SIZEOF(QUERY(e <* s | {text})) >= {least})",
            lambda v: 2 * (sum(keeps(v | {"e": e}) == 2 for e in v["s"]) >= least),
        )
    left, a = condition(random, depth - 1, names)
    if kind == 5:
        return f"(NOT {left})", lambda v: 2 - a(v)
    right, b = condition(random, depth - 1, names)
    word, combine = random.choice(list(CONNECTIVES.items()))
    return f"({left} {word} {right})", lambda v: combine(a(v), b(v))


def turtle(number, values):
    pairs = [("X", values["x"]), ("Y", values["y"]), *(("S", each) for each in values["s"])]
    return f":i{number} a :E {''.join(f'; :has{p} {v}' for p, v in pairs if v is not None)} ."


@pytest.mark.parametrize(
    ("engine", "seed", "count"),
    [
        ("sql", 1, 100),
        pytest.param("sql", 2, 400, marks=pytest.mark.slow),
        pytest.param("pyshacl", 3, 5, marks=pytest.mark.slow),
    ],
)
def test_a_rule_is_broken_just_where_it_is_false(engine, seed, count):
    random = Random(seed)
    rules = [condition(random, 3) for _ in range(count)]
    where = "".join(f"w{n} : {text};" for n, (text, _) in enumerate(rules))
    result = compiled(
        f"ENTITY e; x, y : OPTIONAL INTEGER; s : SET OF INTEGER; WHERE {where} END_ENTITY;"
    )
    assert [rule for rule in result.rules if rule.untranslated] == []
    found = violations(result, "\n".join(turtle(*each) for each in enumerate(INSTANCES)), engine)
    for n, (text, value) in enumerate(rules):
        broken = [each for k, each in enumerate(INSTANCES) if (f"E-w{n}", f"i{k}") in found]
        assert broken == [each for each in INSTANCES if value(each) == 0], text
