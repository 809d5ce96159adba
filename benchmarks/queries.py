"""Queries over HTTP beside the `oxigraph` server, and as SQL straight on the ledger."""

import re
import shutil
from collections.abc import Iterator, Mapping
from functools import partial

from benchmarks import servers
from benchmarks.harness import medians, table
from benchmarks.outcomes import Outcome
from benchmarks.plant import LIBRARY, PLANT
from benchmarks.plants import Plants
from plantledger.ledger import Database, Ledger
from plantledger.rdf.terms import PREFIXES, lexical

# Each is what to select, and a pattern, so that SPARQL and SQL are sure to ask the same.
_QUERIES: Mapping[str, tuple[str, str]] = {
    "Count the members of the top class": ("COUNT", "?x rdf:type lib:Equipment"),
    "Count members by kind": ("?kind COUNT", "?kind rdfs:subClassOf lib:C0 . ?x rdf:type ?kind"),
    "Labels of a subclass's members": ("?x ?label", "?x rdf:type lib:C8 . ?x rdfs:label ?label"),
    "Pumps connected to valves": (
        "?pump ?valve",
        "?pump rdf:type lib:C0 . ?pump ompek:direct_connection ?valve . ?valve rdf:type lib:C1",
    ),
    "Pumps by unit": (
        "?unit COUNT",
        "?x rdf:type lib:C0 . ?system ompek:assembly_of_individual ?x ."
        " ?unit ompek:assembly_of_individual ?system",
    ),
    "Design pressures through their records": (
        "?tag ?value",
        "?r rdf:type lib:DesignPressure . ?r dm:hasPossessor ?tag . ?r dm:hasProperty ?p ."
        " ?q dm:hasInput ?p . ?q dm:hasResult ?n . ?i dm:hasRepresented ?n ."
        " ?i dm:hasPattern ?real . ?real dm:hasContent ?value",
    ),
    "One tag's facts": ("?p ?o", "plant:T7 ?p ?o"),
}
_NAMESPACES = {**PREFIXES, "plant": PLANT, "lib": LIBRARY}
_RUNS = 7


def compare(plants: Plants, triples: int) -> Iterator[Outcome]:
    plant, rows, joins = plants[triples], [], []
    quads = plant.finished  # Before the service holds the store.
    ledger_copy = shutil.copyfile(plant.store / "ledger.duckdb", plants.folder / "copy.duckdb")
    with (
        servers.plantledger(plant.store) as ours,
        servers.oxigraph(quads, plants.folder / f"oxigraph-{triples}") as theirs,
        Ledger(ledger_copy) as ledger,
        ledger.snapshot() as db,
    ):
        for title, (selected, pattern) in _QUERIES.items():
            sparql, sql = _sparql(selected, pattern), _sql(db, selected, pattern)
            answer = ours.rows(sparql)
            by_sql = sorted(tuple(map(_plain, row)) for row in db.rows(sql))
            if not answer or not answer == theirs.rows(sparql) == by_sql:
                raise RuntimeError(f"the answers differ: {title}")
            works = partial(ours.send, sparql), partial(theirs.send, sparql), partial(db.rows, sql)
            us, them, duck = medians(works, _RUNS)
            joins += [us / them] if " . " in pattern or "COUNT" in selected else []
            times = (f"{seconds * 1000:,.1f} ms" for seconds in (us, them, duck))
            rows.append([title, f"{len(answer):,}", *times, f"{us / them:.2f}", f"{us / duck:.2f}"])
    header = ["Query", "Rows", "Ours", "oxigraph", "SQL", "Ours / oxigraph", "Ours / SQL"]
    table(f"Queries on {plant}, median of {_RUNS}", header, rows)
    yield Outcome(f"The worst join or aggregate on {plant}", "the oxigraph server", max(joins), 1.3)


def _sparql(selected: str, pattern: str) -> str:
    keys = selected.removesuffix("COUNT")
    grouping = f"GROUP BY {keys}" if keys and keys != selected else ""
    return f"SELECT {selected.replace('COUNT', '(COUNT(*) AS ?count)')} {{ {pattern} }} {grouping}"


def _sql(db: Database, selected: str, pattern: str) -> str:
    tables, tests, columns = [], [], dict[str, str]()
    for n, triple in enumerate(pattern.split(" . ")):
        tables.append(f"facts t{n}")
        for place, word in zip("spo", triple.split(), strict=True):
            if word.startswith("?"):
                value = columns.setdefault(word, f"t{n}.{place}")
            else:
                prefix, _, name = word.partition(":")
                [value] = map(str, db.lookup([f"<{_NAMESPACES[prefix]}{name}>"]).values())
            tests.append(f"t{n}.{place} = {value}")
    spelled = re.sub(
        r"\?\w+", lambda name: f"(SELECT text FROM terms WHERE id = {name[0][1:]}_)", selected
    )
    ids = [f"{columns[name]} AS {name[1:]}_" for name in re.findall(r"\?\w+", selected)]
    counted = "COUNT" in selected
    inner = f"""
        SELECT {", ".join([*ids, *['count(*) AS "COUNT"'] * counted])} FROM {", ".join(tables)}
        WHERE {" AND ".join(tests)} {"GROUP BY ALL" * counted}
    """
    return f"SELECT {re.sub(r'[)] ', '), ', spelled)} FROM ({inner})"


def _plain(cell: str | int) -> str:
    return lexical(cell) if isinstance(cell, str) else str(cell)
