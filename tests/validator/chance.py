"""Random shapes and data over a few terms, so that they often meet."""

from tests.validator.bench import parse

NODES = [f":n{number}" for number in range(6)]
CLASSES = [":A", ":B", ":C"]
LINKS = [":p", ":q", ":r"]
# pySHACL orders literals of unlike types where SPARQL does not, so those that are compared are
# numbers; test_literals.py has the rest.
NUMBERS = ["1", "2", "2.5", "-3", "10", "2.0e0", '"007"^^xsd:int']
TEXTS = ['"a"', '"Ab"', '"abc"@en', '"b"@en', '"a"@en-GB', '"x"@de', "true", '"no"^^xsd:integer']


def triple(rng):
    subject = rng.choice([*NODES, "_:b"])
    return rng.choice(
        [
            *3 * [f"{subject} {rng.choice(LINKS)} {rng.choice([*NODES, '_:b'])} ."],
            f"{subject} {rng.choice(LINKS)} {rng.choice(NUMBERS + TEXTS)} .",
            f"{subject} {rng.choice([':low', ':high'])} {rng.choice(NUMBERS)} .",
            *2 * [f"{subject} a {rng.choice(CLASSES)} ."],
            *rng.choice([[], [f"{rng.choice(CLASSES)} rdfs:subClassOf {rng.choice(CLASSES)} ."]]),
        ]
    )


def data(rng, size):
    return parse("\n".join(triple(rng) for _ in range(size)))


def shapes(rng, count, name="S", *, recursive=False):
    """With `recursive`, the shapes also refer to each other, in cycles."""
    names = [f":{name}{number}" for number in range(count)]
    links = [f"sh:property [ sh:path {p} ; sh:node {each} ]" for p in LINKS for each in names]
    return parse(
        "\n".join(
            f"{each} {target(rng)} ; {body(rng, 2)} ."
            + (f"{each} {rng.choice(links)} ." if recursive and rng.random() < 0.5 else "")
            for each in names
        )
    )


def target(rng):
    return rng.choice(
        [
            *2 * [f"sh:targetClass {rng.choice(CLASSES)}"],
            f"sh:targetNode {rng.choice(NODES)}, {rng.choice(NODES + TEXTS)}",
            f"sh:targetSubjectsOf {rng.choice(LINKS)}",
            f"sh:targetObjectsOf {rng.choice(LINKS)}",
        ]
    )


def path(rng, depth=2):
    if not depth or rng.random() < 0.5:
        return rng.choice([*LINKS, f"[ sh:inversePath {rng.choice(LINKS)} ]"])
    one, two = path(rng, depth - 1), path(rng, depth - 1)
    repeated = (f"[ sh:{kind}Path {one} ]" for kind in ("zeroOrMore", "oneOrMore", "zeroOrOne"))
    return rng.choice([f"( {one} {two} )", f"[ sh:alternativePath ( {one} {two} ) ]", *repeated])


def body(rng, depth, *, with_path=None):
    if with_path is None:
        with_path = rng.random() < 0.4
    if with_path and rng.random() < 0.15:
        return f"sh:path :low ; {_on_numbers(rng)}"
    options = _on_values(rng) + (_on_sets(rng) if with_path else [])
    if depth and rng.random() < 0.7:
        options = _on_shapes(rng, depth - 1, with_path)
    chosen = {text.split()[0]: text for text in rng.sample(options, rng.choice([1, 1, 2]))}
    severity = ["sh:severity sh:Warning"] if rng.random() < 0.1 else []
    return " ; ".join(
        [*([f"sh:path {path(rng)}"] if with_path else []), *chosen.values(), *severity]
    )


def _on_numbers(rng):
    bound = rng.choice(["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"])
    pair = rng.choice(["lessThan", "lessThanOrEquals"])
    return rng.choice([f"sh:{bound} {rng.choice(NUMBERS)}", f"sh:{pair} :high"])


def _on_values(rng):
    return [
        *3 * [f"sh:class {rng.choice(CLASSES)}"],
        f"sh:datatype {rng.choice(['xsd:integer', 'xsd:string', 'xsd:int', 'rdf:langString'])}",
        f"sh:nodeKind sh:{rng.choice(['IRI', 'Literal', 'BlankNode', 'BlankNodeOrIRI'])}",
        f"sh:{rng.choice(['min', 'max'])}Length {rng.randint(1, 3)}",
        rng.choice(['sh:pattern "^a"', 'sh:pattern "n[0-3]$"', r'sh:pattern "(.)\\1"']),
        rng.choice(['sh:languageIn ( "en" )', 'sh:languageIn ( "de" "fr" )']),
        f"sh:in ( {' '.join(rng.sample(NODES + TEXTS, 6))} )",
        f"sh:hasValue {rng.choice(NODES)}",
        f"sh:{rng.choice(['equals', 'disjoint'])} {rng.choice(LINKS)}",
        f"sh:closed true ; sh:ignoredProperties ( rdf:type :low :high {rng.choice(LINKS)} )",
    ]


def _on_sets(rng):
    counts = [f"sh:minCount {rng.randint(0, 2)}", f"sh:maxCount {rng.randint(0, 2)}"]
    return [*counts, *counts, "sh:uniqueLang true"]


def _on_shapes(rng, depth, with_path):
    def shape(**options):
        return f"[ {body(rng, depth, **options)} ]"

    def qualified():
        bound = f"sh:qualified{rng.choice(['Min', 'Max'])}Count 1"
        disjoint = f"sh:qualifiedValueShapesDisjoint {rng.choice(['true', 'false'])}"
        return f"sh:qualifiedValueShape {shape()} ; {bound} ; {disjoint}"

    siblings = ", ".join(f"[ sh:path {path(rng)} ; {qualified()} ]" for _ in range(2))
    return [
        f"sh:not {shape()}",
        f"sh:{rng.choice(['and', 'or', 'xone'])} ( {shape()} {shape()} )",
        f"sh:node {shape(with_path=False)}",
        f"sh:property {shape(with_path=True)}, {shape(with_path=True)}",
        qualified() if with_path else f"sh:property {siblings}",
    ]


def query_body(rng, depth=2, known=("$this",)):
    """The inside of a WHERE clause. Most of its patterns hang together, and some do not."""
    known, parts = list(known), []
    for _ in range(rng.randint(1, 3)):
        start, fresh = rng.choice(known), f"?v{rng.randrange(1000)}"
        if rng.random() < 0.05:
            start = rng.choice(["?loose", *NODES])
        end = rng.choice([fresh, fresh, fresh, fresh, "[]", rng.choice(known)])
        parts.append(f"{start} {_sparql_path(rng)} {end} .")
        known += [fresh] * (end == fresh)
        if rng.random() < 0.6:
            parts.append(_clause(rng, depth, known))
    return " ".join(parts)


def _sparql_path(rng):
    one, two = rng.choice(LINKS), rng.choice(LINKS)
    return rng.choice([one, one, f"^{one}", f"{one}/^{two}", f"({one}|{two})", f"{one}+", "a"])


def _clause(rng, depth, known):
    a, b = rng.choice(known), rng.choice(known)
    membership = f"{a} {rng.choice(['a', 'a/rdfs:subClassOf*'])} {rng.choice(CLASSES)}"
    if not depth or rng.random() < 0.3:
        tests = [f"!sameTerm({a}, {known[-1]}) || isIRI({b})", f"isIRI({a})", "!BOUND(?loose)"]
        return rng.choice(
            [f"FILTER NOT EXISTS {{ {membership} }}", f"FILTER ({rng.choice(tests)})"]
        )
    one, two = (f"{{ {query_body(rng, depth - 1, known)} }}" for _ in range(2))
    return rng.choice(
        [
            f"FILTER NOT EXISTS {one}",
            f"FILTER EXISTS {one}",
            f"FILTER (EXISTS {one} || NOT EXISTS {two})",
            f"OPTIONAL {{ {a} {rng.choice(LINKS)} ?loose }}",
            f"{{ {membership} }} UNION {{ {b} {rng.choice(LINKS)} {rng.choice(NUMBERS)} }}",
        ]
    )


def sparql_shapes(bodies):
    return parse(
        "\n".join(
            f":Q{number} sh:targetSubjectsOf :p, :q ; "
            f'sh:sparql [ sh:select """SELECT DISTINCT $this {{ {body} }}""" ] .'
            for number, body in enumerate(bodies)
        )
    )


def plant(rng, size):
    """Statements in all three spellings and two namespaces of Part 2, many of them wrong."""
    entities = ["dm:PhysicalObject", "dm:ClassOfOrganism", "dm:Classification", "p8:Event"]

    def statement():
        a, b, record = (rng.choice(NODES) for _ in range(3))
        class_, above = rng.choice(CLASSES), rng.choice(CLASSES + entities)
        return rng.choice(
            [
                f"{a} a {above} .",
                f"{class_} a {rng.choice(entities)} .",
                f"{a} ompek:classification {above} .",
                f"{record} a dm:Classification ; dm:hasClassified {a} ; p8:hasClassifier {above} .",
                f"{class_} {rng.choice(['rdfs:subClassOf', 'ompek:specialization'])} {above} .",
                f"{record}s dm:hasSubclass {class_} ; dm:hasSuperclass {above} ; "
                "a dm:Specialization .",
                f"{a} ompek:assembly_of_individual {b} .",
                f"{record}w a dm:AssemblyOfIndividual ; dm:hasWhole {a} ; dm:hasPart {b} .",
            ]
        )

    return parse("\n".join(statement() for _ in range(size)))
