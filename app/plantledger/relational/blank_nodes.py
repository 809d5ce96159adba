"""Recognises a blank node after an edit to its file has given it a new label."""

from collections.abc import Iterable

from plantledger.relational import sql
from plantledger.relational.dictionary import TERMS
from plantledger.relational.expressions import is_blank


def signatures(triples: object, nodes: str, ignored: Iterable[int] = ()) -> str:
    """A bracketed query for `(id, signature)` of the blank nodes among a query's ids.

    A signature is a hash of the node's triples, in which all blank nodes look alike. The values of
    the `ignored` predicates do not count.
    """
    blanks = f"(SELECT id FROM {TERMS} WHERE id IN ({nodes}) AND {is_blank('text')})"
    return f"""(
        SELECT node AS id, coalesce(sum(hash(outgoing, p, if({is_blank("text")}, 0, other)))
            FILTER (NOT (outgoing AND p IN {sql.id_list({0, *ignored})})), 0) AS signature
        FROM (
            SELECT s AS node, true AS outgoing, p, o AS other FROM {triples} WHERE s IN {blanks}
            UNION SELECT o, false, p, s FROM {triples} WHERE o IN {blanks}
        ) JOIN {TERMS} ON id = other GROUP BY node
    )"""
