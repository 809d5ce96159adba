"""Finds the earlier file of which a file looks like a revision.

Two files are alike if they give the same properties of the same things, whatever the values.
"""

from collections.abc import Sequence
from pathlib import PurePosixPath

from plantledger.ledger import TempTable
from plantledger.ledger.origins import ORIGINS, SHEETS, storable
from plantledger.plant.shared_nodes import shared_nodes
from plantledger.rdf.terms import DM, RDF, RDFS
from plantledger.relational import MODEL, Dataset, Graph, sql
from plantledger.relational.claims import DECISIONS, stated, unclaimed
from plantledger.relational.datasets import COMMITS
from plantledger.store.write.summary import Resemblance
from plantledger.store.write.transaction import Transaction


def resemblances(tx: Transaction, placed: object, files: Sequence[str]) -> list[Resemblance]:
    """`placed` has triples with their `sheet`, and `files` has each sheet's file, from sheet 1."""
    db, before = tx.db, tx.commit - 1
    numbers = sql.table("sheet, file", ((i + 1, files.index(f)) for i, f in enumerate(files)))
    new = db.materialize("new", f"SELECT file, s, p, o FROM {placed} JOIN {numbers} USING (sheet)")
    graph = Graph(db, Dataset(str(new)))
    mine = _topics(graph, new)
    mine.fill(f"""
        FROM {mine} WHERE s NOT IN {shared_nodes(graph)}
        AND s NOT IN {graph.pattern("s", p=[DM.hasPossessor])}
    """)
    # An earlier file is known by its first sheet or, if it has none, by minus its commit.
    earlier = db.materialize(
        "earlier",
        f"""
        SELECT coalesce(first, -commit) AS file, s, p, c.o
        FROM {stated(before)} c JOIN {ORIGINS} o ON o.id = c.origin LEFT JOIN (
            SELECT id AS sheet, min(id) OVER (PARTITION BY origin, file) AS first FROM {SHEETS}
        ) USING (sheet) WHERE c.origin NOT IN {DECISIONS}
        UNION ALL SELECT -added, s, p, o FROM {unclaimed(before)}
        WHERE added <= {before} AND (s IN (SELECT s FROM {new}) OR p = {graph.id(DM.hasPossessor)})
        """,
    )
    found: dict[str, Resemblance] = {}
    for file, theirs, commit, source, name, is_as_large in db.rows(f"""
        SELECT mine.file, theirs.file, coalesce(commit, number), o.source,
               coalesce(sheet.file, log.source),
               theirs.file < 0 OR 2 * (SELECT count(*) FROM {new} WHERE file = mine.file)
                   >= (SELECT count(*) FROM {earlier} WHERE file = theirs.file)
        FROM {mine} mine JOIN {_topics(graph, earlier)} theirs USING (s, p)
        LEFT JOIN {SHEETS} sheet ON sheet.id = theirs.file LEFT JOIN {ORIGINS} o ON o.id = origin
        LEFT JOIN {COMMITS} log ON number = -theirs.file
        GROUP BY mine.file, theirs.file, commit, number, o.source, sheet.file, log.source
        HAVING 2 * count(*) >= (SELECT count(*) FROM {mine} whole WHERE whole.file = mine.file)
        ORDER BY mine.file, count(*) DESC, 3 DESC
    """):
        if files[file] not in found and (is_as_large or base_name(name) == base_name(files[file])):
            a, b = (
                f"SELECT s, p, o FROM {t} WHERE file = {n}"
                for t, n in ((new, file), (earlier, theirs))
            )
            differs = db.value(f"SELECT EXISTS ({a} EXCEPT {b}) OR EXISTS ({b} EXCEPT {a})")
            found[files[file]] = Resemblance(files[file], commit, source, name, not differs)
    return list(found.values())


def was_loaded(tx: Transaction, file: str) -> bool:
    """Whether an earlier load had a file of this name."""
    test = f"SELECT EXISTS (FROM {COMMITS} WHERE contains(source, ?))"
    return bool(tx.db.value(test, [storable(base_name(file))]))


def base_name(file: str) -> str:
    return PurePosixPath(file.replace("\\", "/")).name


def _topics(graph: Graph, triples: TempTable) -> TempTable:
    """Each `(file, s, p)` where the file gives a thing a class, or a value of a property."""
    type_, label, possessor = map(graph.id, (RDF.type, RDFS.label, DM.hasPossessor))
    return graph.db.materialize(
        "topics",
        f"""
        WITH said AS (
            FROM {triples} WHERE p <> {label} AND (p <> {type_} OR o NOT IN (SELECT s FROM {MODEL}))
        )
        SELECT file, s, p FROM said UNION
        SELECT file, has.o, kind.o FROM said has JOIN said kind USING (file, s)
        WHERE has.p = {possessor} AND kind.p = {type_}
        """,
    )
