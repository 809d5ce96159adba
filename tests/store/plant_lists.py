"""Short ways to load lists as sources, to decide about them, and to read the result."""

from plantledger.rdf.terms import lexical
from plantledger.readers import Correction, Source
from plantledger.store import CommitOptions, Loading
from tests.store.stores import select

WHY = CommitOptions("checked on site")


def deliver(store, text, source=None, name="list.csv", **options):
    with store.folder.workspace() as workspace:
        (file := workspace / "file").write_text(text, "utf-8")
        loading = Loading([Source(file, name)], source=source, **options)
        return store.load(loading, CommitOptions())


def correct(store, thing, property, value):
    return store.correct([Correction(thing, property, value)], WHY)


def revert(store, summary):
    return store.revert(summary.commit, CommitOptions())


def facts(store, tag):
    """The labels of a tag's classes, parents and quantities, and its other values."""
    rows = select(
        store,
        f"""SELECT ?value {{ ?tag rdfs:label "{tag}"
            {{ ?tag a/rdfs:label ?value }}
            UNION {{ ?tag ^ompek:arrangement_of_individual/rdfs:label ?value }}
            UNION {{ ?tag ^dm:hasPossessor/dm:hasProperty/rdfs:label ?value }}
            UNION {{ ?tag ompek:temporal_whole_part/rdfs:label ?value }}
            UNION {{ ?tag ?p ?value FILTER (isLiteral(?value) && ?p != rdfs:label) }}
        }}""",
        infer=False,
    )
    return sorted(lexical(value) for (value,) in rows)


def said(summary, words):
    return any(words in note for note in summary.notes)
