"""Keeps a finding from counting as mended and introduced when only a blank node's label changed."""

from collections.abc import Iterable

from plantledger.findings import ValidationRule
from plantledger.ledger import TempTable
from plantledger.relational import ASSERTED, Graph
from plantledger.relational.blank_nodes import signatures


def cancel_relabelled(
    graph: Graph, mended: TempTable, introduced: TempTable, rules: Iterable[ValidationRule]
) -> None:
    """Take from both tables each pair that is one finding, before and after the open commit.

    Mending one fault of a node must not hide that it keeps another, so the properties that the
    `rules` of the mended findings are about are left out when nodes are compared.
    """
    db = graph.db
    faulty = db.lookup(rule.path for rule in rules if isinstance(rule.path, str)).values()

    def keyed(findings: TempTable, triples: object) -> TempTable:
        signed = signatures(triples, f"SELECT unnest([focus, value]) FROM {findings}", faulty)
        return db.materialize(
            "keyed",
            f"""
            WITH signed AS MATERIALIZED {signed}
            SELECT t.rowid AS place,
                hash(rule, path, f.signature, v.signature,
                     if(f.id IS NULL, focus, 0), if(v.id IS NULL, value, 0)) AS key,
                row_number() OVER (PARTITION BY key) AS n
            FROM {findings} t LEFT JOIN signed f ON f.id = focus LEFT JOIN signed v ON v.id = value
            WHERE coalesce(f.id, v.id) IS NOT NULL
            """,
        )

    if not (old := keyed(mended, ASSERTED.at(db.head()))):
        return
    new = keyed(introduced, ASSERTED)
    for findings, mine, other in ((mended, old, new), (introduced, new, old)):
        paired = f"SELECT place FROM {mine} SEMI JOIN {other} USING (key, n)"
        findings.fill(f"FROM {findings} WHERE rowid NOT IN ({paired})")
