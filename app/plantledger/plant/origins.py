"""Adds to findings the source, revision, file, sheet and row of the values that they concern.

A revision can move a value to another row without changing a triple, so no finding stores these.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from plantledger.findings import Contradiction, Finding, Report
from plantledger.ledger import Database
from plantledger.plant.disagreements import disagreements
from plantledger.plant.disagreements.auditing import DISAGREEMENTS
from plantledger.plant.disagreements.conflicts import MOST_SIDES
from plantledger.plant.wording import some_of
from plantledger.relational import ASSERTED, Graph, provenance, sql
from plantledger.relational.provenance import Ids, Origin
from plantledger.relational.query_templates import TemplateRunner

_MOST_PLACES = 5

# The triples behind each finding. The best are those of its path and value, or of the quantities
# of that kind; then those that introduce its value and its focus node.
_CONCERNED = f"""
    WITH
    own AS MATERIALIZED (
        SELECT s, p, o FROM {ASSERTED}
        WHERE s IN (SELECT focus FROM $found UNION ALL SELECT value FROM $found)
    ),
    ranked AS (
        SELECT number, s, p, o, 1 AS rank FROM $found JOIN own ON s = focus AND o = value
        WHERE path IN (0, p)
        UNION ALL SELECT number, s, p, o, 1 FROM $found JOIN own ON s = focus AND p = path
        WHERE value = 0
        UNION ALL SELECT number, s, p, o, 1 FROM $found JOIN own ON s = focus AND p = value
        UNION ALL SELECT number, record.s, {{id dm:hasPossessor}}, focus, 1 FROM $found
        JOIN {{dm:hasPossessor}} record ON record.o = focus
        JOIN {{pl:property}} kind ON kind.s = record.s AND kind.o = if(value = 0, path, value)
        UNION ALL SELECT number, s, p, o, 2 FROM $found JOIN own ON s = value AND o = focus
        UNION ALL SELECT number, s, p, o, if(p = {{id rdf:type}}, 3, 4)
        FROM $found JOIN own ON s = focus
    )
    SELECT number, s, p, o FROM ranked
    QUALIFY rank = min(rank) OVER (PARTITION BY number)
        AND row_number() OVER (PARTITION BY number ORDER BY rank, s, p, o) <= 20
"""


def with_origins(report: Report, db: Database) -> Report:
    disputed = [each for each in report.findings if each.rule in DISAGREEMENTS.values()]
    others = [each for each in report.findings if each.rule not in DISAGREEMENTS.values()]
    graph = Graph(db)
    placed = _with_sides(db, disputed) | _with_places(graph, others)
    return replace(
        report,
        findings=tuple(placed.get(each, each) for each in report.findings),
        contradictions=_contradictions(graph, report.contradictions),
    )


def _with_sides(db: Database, findings: Sequence[Finding]) -> dict[Finding, Finding]:
    if not findings:
        return {}
    lines = defaultdict(list)
    for each in disagreements(db, *{finding.focus for finding in findings}):
        for side in each.sides[:MOST_SIDES]:
            if places := _places(side.origins):
                lines[each.thing, each.property].append(f"{side.text}: {places}")
    return {f: replace(f, origins=tuple(lines[f.focus, f.value or ""])) for f in findings}


def _with_places(graph: Graph, findings: Sequence[Finding]) -> dict[Finding, Finding]:
    if not findings:
        return {}
    terms = [(f.focus, f.value or "", f.path if isinstance(f.path, str) else "") for f in findings]
    graph.ids({term for each in terms for term in each})
    rows = ((number, *map(graph.id, each)) for number, each in enumerate(terms))
    found = graph.db.materialize("found", f"FROM {sql.table('number, focus, value, path', rows)}")
    triples: dict[int, list[Ids]] = defaultdict(list)
    for number, s, p, o in TemplateRunner(graph).rows(_CONCERNED, found=found):
        triples[number].append((s, p, o))
    lines = _lines(graph.db, triples)
    return {findings[n]: replace(findings[n], origins=each) for n, each in lines.items()}


def _contradictions(graph: Graph, found: tuple[Contradiction, ...]) -> tuple[Contradiction, ...]:
    """Only those of its facts that are asserted have an origin."""
    if not found:
        return found
    graph.ids({term for each in found for fact in each.facts for term in fact})
    triples = {
        number: [(graph.id(s), graph.id(p), graph.id(o)) for s, p, o in each.facts]
        for number, each in enumerate(found)
    }
    lines = _lines(graph.db, triples)
    return tuple(replace(each, origins=lines[number]) for number, each in enumerate(found))


def _lines(db: Database, triples: Mapping[int, Sequence[Ids]]) -> dict[int, tuple[str, ...]]:
    origins = provenance.origins(db, (triple for each in triples.values() for triple in each))
    places = {
        number: _places(origin for triple in each for origin in origins.get(triple, ()))
        for number, each in triples.items()
    }
    return {number: (text,) if text else () for number, text in places.items()}


def _places(origins: Iterable[Origin]) -> str:
    """A plain write has no file until it is in the log."""
    known = {str(each) for each in origins if each.file or each.kind != "plain"}
    return some_of(sorted(known), _MOST_PLACES)
