"""Short ways to fill a store and to look into it."""

from contextlib import contextmanager

from plantledger.readers import Source
from plantledger.settings import Settings
from plantledger.store import CommitOptions, Loading, open_local

PREFIX = "PREFIX : <http://e/>\n"


@contextmanager
def held(folder, **settings):
    with open_local(Settings(store=folder, **settings)) as store:
        yield store


def load(store, trig, strict=False, **options):
    with store.folder.workspace() as workspace:
        file = workspace / "data.trig"
        declared = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in store.prefixes().items())
        file.write_text(declared + PREFIX + trig, "utf-8")
        return store.load(Loading([Source(file)], **options), CommitOptions(strict=strict))


def update(store, text, **options):
    return store.update(PREFIX + text, CommitOptions(**options))


def ask(store, pattern, **options):
    return store.query(f"{PREFIX}ASK {{ {pattern} }}", **options).boolean()


def select(store, query, **options):
    names, rows = store.query(PREFIX + query, **options).table()
    return sorted(tuple(row.get(name) for name in names) for row in rows)


def exported(store, **options):
    return sorted(store.export(**options).read().decode().splitlines())


def everything(store, **options):
    """All that SPARQL can see: the closure, the asserted triples and the named graphs."""
    mine = 'FILTER (STRSTARTS(STR(?s), "http://e/"))'
    return (
        select(store, f"SELECT ?s ?p ?o {{ ?s ?p ?o {mine} }}", **options),
        select(store, "SELECT ?s ?p ?o { ?s ?p ?o }", infer=False, **options),
        select(store, "SELECT ?g ?s ?p ?o { GRAPH ?g { ?s ?p ?o } }", **options),
    )
