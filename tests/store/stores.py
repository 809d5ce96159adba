"""Short ways to fill a store and to look into it."""

from contextlib import contextmanager

from plantledger.readers import Source
from plantledger.settings import Settings
from plantledger.store import Intent, Loading, hold

PREFIX = "PREFIX : <http://e/>\n"


@contextmanager
def held(folder, **settings):
    with hold(Settings(store=folder, **settings)) as keeper:
        yield keeper


def load(keeper, trig, strict=False, **options):
    with keeper.folder.workspace() as workspace:
        file = workspace / "data.trig"
        declared = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in keeper.prefixes().items())
        file.write_text(declared + PREFIX + trig, "utf-8")
        return keeper.load(Loading([Source(file)], **options), Intent(strict=strict))


def update(keeper, text, **intent):
    return keeper.update(PREFIX + text, Intent(**intent))


def ask(keeper, pattern, **options):
    return keeper.query(f"{PREFIX}ASK {{ {pattern} }}", **options).boolean()


def select(keeper, query, **options):
    names, rows = keeper.query(PREFIX + query, **options).table()
    return sorted(tuple(row.get(name) for name in names) for row in rows)


def exported(keeper, **options):
    return sorted(keeper.export(**options).read().decode().splitlines())


def everything(keeper, **options):
    """All that SPARQL can see: the closure, the asserted triples and the named graphs."""
    mine = 'FILTER (STRSTARTS(STR(?s), "http://e/"))'
    return (
        select(keeper, f"SELECT ?s ?p ?o {{ ?s ?p ?o {mine} }}", **options),
        select(keeper, "SELECT ?s ?p ?o { ?s ?p ?o }", infer=False, **options),
        select(keeper, "SELECT ?g ?s ?p ?o { GRAPH ?g { ?s ?p ?o } }", **options),
    )
