"""Works out what the merges and corrections that stand do to the statements as they are now.

It starts from nothing each time, and reads only the statements about the things concerned.
"""

from collections.abc import Iterator

from plantledger.ledger import Database, TempTable, origins
from plantledger.ledger.origins import CORRECTIONS, LIVE, MERGES, OVERRULED, REVERTED, REWRITES
from plantledger.plant.decisions import overriding, renaming
from plantledger.rdf.terms import RDFS, SKOS
from plantledger.relational import ASSERTED, Dataset, Graph, provenance, sql
from plantledger.relational.claims import DECISIONS, QUAD, origins_where, stated, supported

_STANDING = f"(FROM {DECISIONS} ANTI JOIN {REVERTED.table} USING (origin))"
_STATEMENT = 0  # In place of an origin, for all that is not the owner's.


class Decisions:
    """`statements` has the origins that are live in `commit`, other than decisions."""

    def __init__(self, db: Database, commit: int, statements: TempTable) -> None:
        self._db = db
        self._commit = commit
        self._statements = statements
        self._graph = Graph(db)
        self._graph.ids([*overriding.VOCABULARY, *renaming.PREDICATES, SKOS.altLabel])
        self._names = provenance.merged(db)
        # Each row is a triple under its merged names, and the same as it was stated.
        self._rows = self._relevant()
        self._terms = TempTable(db, "moves")
        self._rename()
        self._winners = db.materialize(
            "winners",
            f"""
            SELECT max(origin) AS owner, thing, property, node
            FROM {self._renamed(CORRECTIONS, "thing", "property", "node")}
            WHERE origin IN {_STANDING} GROUP BY ALL
            """,
        )
        graph = self._graph.over(Dataset(str(self._rows)))
        self._hits = db.materialize("hits", overriding.statements_of(graph, self._winners))

    def live(self) -> str:
        """A query for the decisions that count: the latest of each, if its thing is there."""
        present = f"(SELECT s FROM {self._rows} WHERE origin = {_STATEMENT})"
        return f"""
            SELECT owner FROM {self._winners} WHERE thing IN {present}
            OR owner IN (SELECT owner FROM {self._hits} WHERE origin = {_STATEMENT})
            UNION SELECT origin FROM {self._renamed(MERGES, "target")}
            WHERE origin IN {_STANDING} AND target IN (
                SELECT unnest([s, p, o]) FROM {self._rows} WHERE origin = {_STATEMENT}
            )
        """

    def notes(self, live: TempTable) -> Iterator[str]:
        """What the decisions did to this commit's statements, once the rewrites are recorded."""
        before, now = self._commit - 1, self._commit
        fresh = origins_where(f"commit = {now}")
        [(dormant, hidden, renamed)] = self._db.rows(f"""
            WITH arrived AS (
                FROM {REWRITES.gained(before, now)} ANTI JOIN {REWRITES.at(before)} USING ({QUAD})
                WHERE NOT EXISTS (FROM {DECISIONS} SEMI JOIN {fresh} USING (origin))
                AND NOT EXISTS {REVERTED.touched(before, now)}
            )
            SELECT (
                SELECT count(DISTINCT owner) FROM {self._winners}
                WHERE owner IN {LIVE.at(before)} AND owner NOT IN (FROM {live})
            ), count(*) FILTER (overridden_by > 0), count(*) FILTER (overridden_by = 0) FROM arrived
        """)
        if dormant:
            yield f"{dormant:,} correction(s) are of things that have gone; they are kept"
        if hidden:
            yield f"{hidden:,} new triple(s) are on record but not in force, as corrections win"
        if renamed:
            yield f"{renamed:,} new triple(s) use a former name, and went to the present one"

    def note_overruled(self) -> None:
        """Record the values that the corrections of this commit were made in spite of."""
        fresh = origins_where(f"commit = {self._commit}")
        origins.add_overruled(
            self._db,
            f"""
            SELECT DISTINCT owner, value FROM {self._hits}
            WHERE origin = {_STATEMENT} AND owner IN {fresh}
            """,
        )

    def rewrites(self) -> TempTable:
        rows, label = self._rows, self._graph.id(RDFS.label)
        key = "g, stated_s, stated_p, stated_o"
        return self._db.materialize(
            "rewrites",
            f"""
            WITH
            own AS (SELECT origin AS owner, s, p, o FROM {rows}),
            known AS (SELECT origin AS owner, value FROM {self._renamed(OVERRULED, "value")}),
            hidden AS (
                SELECT {key}, owner, if(origin = {_STATEMENT} AND known.value IS NULL, hit.value, 0)
                       AS disputed
                FROM (FROM {self._hits} ANTI JOIN own USING (owner, s, p, o)) hit
                LEFT JOIN known USING (owner, value)
                -- A thing is not related to its own former name.
                UNION ALL SELECT {key}, (
                    SELECT max(origin) FROM {MERGES}
                    WHERE origin IN {_STANDING} AND thing IN (stated_s, stated_o)
                ), 0
                FROM {rows} WHERE s = o AND stated_s <> stated_o
                -- The label that a merge gives is for a thing that has none.
                UNION ALL SELECT {key}, origin, 0 FROM {rows} mine
                WHERE p = {label} AND origin IN (SELECT origin FROM {MERGES}) AND (
                    SELECT bool_and(o <> mine.o) FROM {rows}
                    WHERE origin = {_STATEMENT} AND s = mine.s AND p = {label}
                )
            )
            SELECT g, stated_s AS s, stated_p AS p, stated_o AS o,
                   r.s AS new_s, r.p AS new_p, r.o AS new_o,
                   coalesce(max(owner), 0) AS overridden_by, coalesce(max(disputed), 0) AS disputed
            FROM {rows} r LEFT JOIN hidden USING ({key})
            WHERE owner IS NOT NULL OR (r.s, r.p, r.o) <> (stated_s, stated_p, stated_o)
            GROUP BY {key}, r.s, r.p, r.o
            """,
        )

    def _relevant(self) -> TempTable:
        """What is said of the things concerned, of their records and installations, and by whom."""
        db, among = self._db, self._graph.among
        nodes = db.materialize(
            "nodes",
            f"""
            {sql.id_rows({*self._names, *self._names.values()})}
            UNION SELECT thing FROM {CORRECTIONS} WHERE origin IN {_STANDING}
            """,
        )
        rows = db.materialize("relevant", f"SELECT origin, {QUAD} FROM {stated(origins=_STANDING)}")
        fresh = db.materialize("fresh", f"FROM {nodes}")
        merged = sql.among("p", self._names or [0])
        while fresh:
            condition = f"s IN (FROM {fresh}) OR o IN (FROM {fresh}) OR {merged}"
            rows.append(f"SELECT DISTINCT {_STATEMENT}, {QUAD} FROM ({self._stating(condition)})")
            merged = "false"
            fresh.fill(f"""
                SELECT s FROM {rows} WHERE {among("p", overriding.TO_THING)} AND o IN (FROM {fresh})
                UNION SELECT o FROM {rows}
                WHERE {among("p", overriding.TO_PART)} AND s IN (FROM {fresh})
                EXCEPT FROM {nodes}
            """)
            nodes.append(f"FROM {fresh}")
        return rows

    def _stating(self, condition: str) -> str:
        return f"""
            SELECT {QUAD} FROM {stated(origins=self._statements)} WHERE {condition}
            UNION ALL SELECT {QUAD} FROM (FROM {ASSERTED} WHERE {condition})
            ANTI JOIN (FROM {supported(self._commit - 1)} WHERE {condition}) USING ({QUAD})
        """

    def _rename(self) -> None:
        """Put the rows under their merged names, and each term's `(old, new)` in `_terms`."""
        db, graph = self._db, self._graph
        found = self._renaming()
        relabelled = list(found.relabelled())
        ids = db.intern([*found.terms.values(), *(t for _, *new in relabelled for t in new)])
        graph.dictionary.learn({id: term for term, id in ids.items()})
        ids = graph.dictionary.ids
        moves = sql.table("old, new", ((ids[old], ids[new]) for old, new in found.terms.items()))
        self._terms.fill(f"FROM {moves}")
        labels = sql.table(
            "s, p, o, new_p, new_o", ([ids[t] for t in (*old, p, o)] for old, p, o in relabelled)
        )
        both = f"""(
            SELECT DISTINCT origin, g, s AS stated_s, p AS stated_p, o AS stated_o,
                   s, coalesce(new_p, p) AS p, coalesce(new_o, o) AS o
            FROM {self._rows} LEFT JOIN {labels} USING (s, p, o)
        )"""
        self._rows.fill(f"FROM {self._renamed(both, 's', 'p', 'o')}")

    def _renaming(self) -> renaming.Renaming:
        graph, names = self._graph, self._names
        if not names:
            return renaming.Renaming({}, {}, ())
        terms = graph.terms({*names, *names.values()})
        # A source's label for the name comes last, and wins.
        labels = graph.select(f"""
            SELECT s, o FROM {self._rows}
            WHERE p = {graph.id(RDFS.label)} AND {sql.among("s", names.values())}
            ORDER BY origin = {_STATEMENT}, origin, o
        """)
        return renaming.Renaming(
            {terms[old]: terms[new] for old, new in names.items()},
            {row[0]: row[1] for row in labels},
            graph.over(Dataset(str(self._rows))).match(p=renaming.PREDICATES),
        )

    def _renamed(self, table: str, *columns: str) -> str:
        new = ", ".join(f"coalesce({c}_move.new, t.{c}) AS {c}" for c in columns)
        joins = " ".join(
            f"LEFT JOIN {self._terms} {c}_move ON {c}_move.old = t.{c}" for c in columns
        )
        return f"(SELECT t.* REPLACE ({new}) FROM {table} t {joins})"
