"""What a load says when it may have kept, or removed, more than was meant."""

from collections.abc import Iterator

from plantledger.ledger.origins import ORIGINS
from plantledger.notes import Note
from plantledger.relational import ASSERTED
from plantledger.relational.claims import QUAD, stated
from plantledger.relational.datasets import COMMITS
from plantledger.store.write.summary import Resemblance
from plantledger.store.write.transaction import Transaction

_MOST_LISTED = 10


def of_resemblance(found: Resemblance) -> str:
    if found.source:
        whose, remedy = f"the source “{found.source}”", f"--source “{found.source}”"
    else:
        whose, remedy = f"commit {found.commit}", f"--source NAME --adopt {found.commit}"
    return Note(
        f"{found.file} looks like a revision of {found.earlier_file} from {whose}, whose values "
        f"stay; to supersede them, revert this load and load it with {remedy}",
        "resemblance",
    )


def of_replacing(tx: Transaction, graphs: str, quads: object) -> Iterator[str]:
    """Which earlier loads lose data when the graphs that meet a condition are left only `quads`."""
    losses = tx.db.rows(f"""
        SELECT added, source, count FROM (
            SELECT added, count(*) AS count FROM {ASSERTED} ANTI JOIN {quads} USING ({QUAD})
            WHERE {graphs} GROUP BY added
        ) JOIN (SELECT number, source FROM {COMMITS}) ON number = added ORDER BY count DESC, added
    """)
    if losses:
        listed = [f"{count:,} of commit {n} ({source})" for n, source, count in losses]
        if rest := listed[_MOST_LISTED:]:
            listed[_MOST_LISTED:] = [f"some of {len(rest):,} more commit(s)"]
        yield (
            f"replacing removed triples that were loaded earlier: {', '.join(listed)}; "
            f"`plantledger revert {tx.commit}` brings them back, and --source supersedes only "
            "one source's data"
        )
    if tx.claims.exist and (
        emptied := tx.db.column(f"""
            SELECT DISTINCT '“' || source || '”' FROM {ORIGINS} WHERE kind = 'revision'
            AND id IN (SELECT origin FROM {stated()} WHERE {graphs}) ORDER BY ALL
        """)
    ):
        yield f"replacing took the data of these sources out of the graph: {', '.join(emptied)}"
