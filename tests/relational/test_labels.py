import pytest

from plantledger.ledger import Ledger, stage_triples
from plantledger.rdf.terms import DCTERMS, DM, RDF, RDFS, SKOS
from plantledger.relational import Dataset, Graph, sql
from plantledger.relational.labels import PREDICATES, Kind, labels, name_row, names

# Each thing's names, of which the first is its label.
NAMED = {
    "<e:preferred>": [(SKOS.prefLabel, '"P-101"'), (RDFS.label, '"Feed pump"@en')],
    "<e:english>": [(RDFS.label, '"Pump"@en-gb'), (SKOS.prefLabel, '"Pumpe"@de')],
    "<e:foreign>": [(RDFS.label, '"Pumpe"@de'), (DCTERMS.identifier, '"7"')],
    "<e:identified>": [(SKOS.notation, '"7"'), (RDFS.label, '" "'), (SKOS.altLabel, '"1"')],
    "<e:tied>": [(RDFS.label, r'"2\" valve"'), (RDFS.label, '"Valve"')],
}
TRIPLES = [
    *((thing, *name) for thing, found in NAMED.items() for name in found),
    ("<e:nameless>", RDFS.comment, '"Only prose"'),
    ("<e:nameless>", RDFS.label, "<e:tied>"),
    ("<e:nameless>", "<e:note>", '"A note"'),
    ("_:record", RDF.type, DM.ClassOfIdentification),
    ("_:record", DM.hasRepresented, "<e:recorded>"),
    ("_:record", DM.hasPattern, "_:string"),
    ("_:string", DM.hasContent, '"V 7"'),
]


@pytest.fixture(scope="module")
def graph():
    with Ledger() as ledger, ledger.transaction() as db:
        yield Graph(db, Dataset(str(stage_triples(db, TRIPLES))))


def test_each_thing_gets_its_best_name_as_its_label(graph):
    things = sql.id_rows(graph.ids([*NAMED, "<e:nameless>", "<e:recorded>"]))
    found = dict(graph.db.rows(f"SELECT id, literal FROM {labels(graph, things)}"))
    expected = {thing: best for thing, [(_, best), *_] in NAMED.items()} | {"<e:recorded>": '"V 7"'}
    assert found == {graph.id(thing): label for thing, label in expected.items()}


def test_python_ranks_names_as_sql_does(graph):
    expected = [name_row(p, o) for _, p, o in TRIPLES if p in PREDICATES and o.startswith('"')]
    expected.append(name_row(DM.ClassOfIdentification, '"V 7"'))
    found = graph.db.rows(f"SELECT kind, rank, text FROM ({names(graph)})")
    assert sorted(found) == sorted(expected)


def test_the_caller_chooses_the_kinds_of_name(graph):
    def texts(thing, **options):
        query = names(graph, sql.id_rows([graph.id(thing)]), **options)
        return set(graph.db.column(f"SELECT text FROM ({query})"))

    assert texts("<e:foreign>", up_to=Kind.LABEL) == {"Pumpe"}
    assert texts("<e:nameless>", prose=[graph.id("<e:note>")]) == {"Only prose", "A note"}
