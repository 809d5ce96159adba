"""Which quads the remote index holds at a commit, as SQL over the ledger.

They are the closure, the asserted triples and the named graphs, the first two as graphs too.
"""

from plantledger.ledger import DEFAULT_GRAPH, FACTS, QUADS, Database, TempTable

ASSERTED_GRAPH = -1


def at(commit: int) -> str:
    return _quads(FACTS.at(commit), QUADS.at(commit))


def difference(db: Database, start: int, end: int) -> tuple[TempTable | None, TempTable]:
    """The quads to remove, if any, and the quads to add.

    Removing and then adding leads to commit `end`, from `start` or any state between the two.
    """
    changes = _quads(FACTS.touched(start, end), QUADS.touched(start, end))
    touched = db.materialize("touched", f"SELECT DISTINCT * FROM {changes}")
    undone = _quads(FACTS.undone(start, end), QUADS.undone(start, end))
    if not db.value(f"SELECT EXISTS {undone}"):
        return None, touched
    held = db.materialize(
        "held", f"SELECT DISTINCT * FROM {at(end)} SEMI JOIN {touched} USING (g, s, p)"
    )
    removed = db.materialize("removed", f"FROM {touched} ANTI JOIN {held} USING (g, s, p, o)")
    # Removing a typed literal takes along the other literals of its subject and predicate.
    added = held.fill(f"""
        FROM {held} SEMI JOIN {touched} USING (g, s, p, o)
        UNION FROM {held} SEMI JOIN {undone} USING (g, s, p)
    """)
    touched.drop()
    return removed, added


def _quads(facts: str, quads: str) -> str:
    return f"""(
        SELECT {DEFAULT_GRAPH} AS g, * FROM {facts}
        UNION ALL SELECT g, s, p, o FROM {quads} WHERE g <> {DEFAULT_GRAPH}
        UNION ALL SELECT {ASSERTED_GRAPH}, s, p, o FROM {quads}
    )"""
