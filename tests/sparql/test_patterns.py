"""Generated graph patterns give the solutions that the specification defines."""

import random
from collections import Counter

import pytest

from plantledger.ledger import QUADS, Ledger, stage_nquads
from plantledger.relational import layout
from plantledger.sparql.compiler import Source, SourceCache, compile_select, joins, scalars, sorting
from plantledger.sparql.syntax import Context, parse_query
from tests.sparql.naive import Naive

NODES = [f"<urn:n{number}>" for number in range(5)]
OBJECTS = [*NODES, '"x"', '"y"']
PREDICATES = ["<urn:p>", "<urn:q>", "<urn:r>"]
VARIABLES = ["?a", "?b", "?c", "?A"]


class Generator:
    def __init__(self, seed, prebound=False):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.made = 0
        # What MINUS makes of a variable that is bound from outside is not defined.
        self.correlated = prebound

    def place(self, terms):
        return self.pick(VARIABLES if self.random.random() < 0.8 else terms)

    def path(self, depth=2):
        if not depth or self.random.random() < 0.3:
            return self.pick(PREDICATES)
        form = self.pick(["({}*)", "({}+)", "({}?)", "(^{})", "({}/{})", "({}|{})", "(!<urn:p>)"])
        return form.format(self.path(depth - 1), self.path(depth - 1))

    def triple(self):
        verb = self.pick([self.path(), self.pick(VARIABLES), *PREDICATES, *PREDICATES])
        return f"{self.place(NODES)} {verb} {self.place(OBJECTS)} ."

    def condition(self, depth):
        x, y = self.pick(VARIABLES), self.place([*OBJECTS, "<urn:absent>"])
        if depth and self.random.random() < 0.45:
            outer, self.correlated = self.correlated, True
            exists = f"{self.pick(['', 'NOT'])} EXISTS {self.group(depth - 1)}"
            self.correlated = outer
            return self.pick([exists, exists, f"{exists} || {x} = {y}"])
        forms = [
            "{} = {}",
            "{} != {}",
            "BOUND({})",
            "!BOUND({})",
            "STR({}) = STR({})",
            "isIRI({})",
            "STRLEN(STR({})) > 1",
        ]
        return self.pick([*forms, "{} IN (<urn:n1>, {})"]).format(x, y)

    def new_variable(self):
        self.made += 1
        return f"?v{self.made}"

    def element(self, depth):
        kinds = ["triple"] * 5 + ["filter", "filter", "values", "bind"]
        if depth:
            kinds += ["optional"] * 3 + ["union", "group", "graph", "select", "count", "minus"]
        x, y = self.random.sample(VARIABLES, 2)
        match self.pick(kinds):
            case "filter":
                return f"FILTER({self.condition(depth)})"
            case "values":
                terms = [*OBJECTS, "UNDEF", "UNDEF", "<urn:absent>"]
                rows = (f"({self.pick(terms)} {self.pick(terms)})" for _ in range(3))
                return f"VALUES ({x} {y}) {{ {' '.join(rows)} }}"
            case "bind":
                value = self.pick([x, f"IRI(STR({x}))", f"COALESCE({x}, {y})", "<urn:n1>"])
                made = self.new_variable()
                return f"BIND({value} AS {made}) {self.pick(['', f'{made} <urn:p> {y} .'])}"
            case "optional":
                return f"OPTIONAL {self.group(depth - 1)}"
            case "minus" if not self.correlated:
                return f"MINUS {self.group(depth - 1)}"
            case "union":
                return f"{self.group(depth - 1)} UNION {self.group(depth - 1)}"
            case "group":
                return self.group(depth - 1)
            case "graph":
                name = self.pick([x, "?g", "?g", "<urn:n0>", "<urn:absent>"])
                return f"GRAPH {name} {self.group(depth - 1)}"
            case "select":
                cut = self.pick(["", f"ORDER BY DESC({x}) {y} LIMIT 3 OFFSET {self.pick('01')}"])
                distinct = self.pick(["", "DISTINCT"])
                return f"{{ SELECT {distinct} {x} {y} {self.group(depth - 1)} {cut} }}"
            case "count":
                count = f"COUNT({self.pick(['*', y, f'DISTINCT {y}'])}) AS {self.new_variable()}"
                key, grouping = self.pick([("", ""), (x, f"GROUP BY {x}")])
                return f"{{ SELECT {key} ({count}) {self.group(depth - 1)} {grouping} }}"
        return self.triple()

    def group(self, depth):
        return f"{{ {' '.join(self.element(depth) for _ in range(self.pick([1, 1, 2, 2, 3])))} }}"

    def query(self):
        head = self.pick(["*", "*", "?a ?b", "DISTINCT ?a", "(COUNT(*) AS ?n)"])
        return f"SELECT {head} {{ {self.triple()} {self.group(2)[1:]}"


@pytest.fixture(scope="module")
def graphs():
    pick = random.Random(1).choice
    sizes = {None: 22, NODES[0]: 9, NODES[1]: 6}
    return {
        name: sorted({(pick(NODES), pick(PREDICATES), pick(OBJECTS)) for _ in range(size)})
        for name, size in sizes.items()
    }


@pytest.fixture(scope="module")
def ledger(graphs, tmp_path_factory):
    file = tmp_path_factory.mktemp("patterns") / "data.nq"
    quads = ((*triple, name) for name, triples in graphs.items() for triple in triples)
    file.write_text("".join(f"{' '.join(filter(None, quad))} .\n" for quad in quads))
    with Ledger() as ledger:
        with ledger.transaction() as db:
            QUADS.add(db, stage_nquads(db, [file]), 0)
            layout.refresh(db, plain=True)
        yield ledger


def compare(ledger, graphs, seed):
    """Every fourth query has a variable bound from outside, and every fifth is planned."""
    bindings = {"?b": NODES[seed % 5]} if seed % 4 == 0 else {}
    text = Generator(seed, bool(bindings)).query()
    select = parse_query(text, Context()).select
    expected = Naive(graphs, prebound=bindings).solutions(select)
    with ledger.snapshot() as db:
        source = Source.of(db, plain=True, cache=SourceCache())
        solutions = compile_select(select, source, bindings=bindings, plan=seed % 5 == 0)
        found = Counter(solutions.rows())
    assert found == Counter(tuple(map(row.get, select.variables)) for row in expected), text


@pytest.mark.parametrize("seed", range(100))
def test_solutions_are_those_of_the_specification(ledger, graphs, seed):
    compare(ledger, graphs, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 600))
def test_more_with_the_methods_for_large_data(ledger, graphs, seed, monkeypatch):
    if seed % 3:
        monkeypatch.setattr(joins, "_FEW_PAIRS", 0)
        monkeypatch.setattr(scalars, "_MANY_ROWS", 1)
        monkeypatch.setattr(sorting, "_SPARE_ROWS", 1)
        monkeypatch.setattr(sorting, "_SHORTLIST_SHARE", 1)
    compare(ledger, graphs, seed)
