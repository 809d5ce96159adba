"""Who says which quad, as SQL.

An *origin* is a revision of a source, a plain write, a correction or a merge. Its *claims* are the
quads that it states. The asserted quads are the claims of the live origins, under their merged
names and less those that a correction overrides, and the *unclaimed* quads: what plain RDF and
updates stated, and nothing else has touched. `at` is a commit; with none, it is the present.
"""

from plantledger.ledger import Versioned
from plantledger.ledger.origins import CLAIMS, LIVE, ORIGINS, RETRACTED, REWRITES
from plantledger.relational.datasets import ASSERTED

QUAD = "g, s, p, o"
DECISIONS = f"(SELECT id AS origin FROM {ORIGINS} WHERE kind IN ('correction', 'merge'))"
"""The origins that are the owner's, and not statements of the data."""
PLAIN = f"(SELECT id AS origin FROM {ORIGINS} WHERE kind = 'plain')"


def stated(at: int | None = None, origins: object = None) -> str:
    """`(origin, sheet, row, g, s, p, o)`: the claims as written. `origins` default to the live."""
    return f"""(
        FROM {CLAIMS} SEMI JOIN {_at(LIVE, at) if origins is None else origins} USING (origin)
        ANTI JOIN {_at(RETRACTED, at)} USING ({RETRACTED.columns})
    )"""


def claims(at: int | None = None) -> str:
    """The same under the merged names, with `overridden_by`: 0, or the origin that hides the claim.

    `stated_s`, `stated_p` and `stated_o` are the triple as written.
    """
    rewrites, written = _at(REWRITES, at), "s AS stated_s, p AS stated_p, o AS stated_o"
    # Not an outer join, since a condition on `s` would then not reach the scan.
    return f"""(
        SELECT origin, sheet, row, {QUAD}, 0 AS overridden_by, {written}
        FROM {stated(at)} ANTI JOIN {rewrites} USING ({QUAD})
        UNION ALL SELECT origin, sheet, row, g, new_s, new_p, new_o, overridden_by, s, p, o
        FROM {stated(at)} JOIN {rewrites} USING ({QUAD})
    )"""


def supported(at: int | None = None) -> str:
    """The claims that are asserted."""
    return f"(FROM {claims(at)} WHERE overridden_by = 0)"


def unclaimed(at: int | None = None) -> str:
    """`(g, s, p, o, added)`: the quads that are asserted now, and that no claim supported `at`."""
    return f"(FROM {ASSERTED} ANTI JOIN {supported(at)} USING ({QUAD}))"


def was_restated(commit: int) -> str:
    """The condition that a commit changed who says what, which need change no quad."""
    sets = (each.touched(commit - 1, commit) for each in (LIVE, RETRACTED, REWRITES))
    return f"({' OR '.join(f'EXISTS {each}' for each in sets)})"


def restated(commit: int) -> str:
    """`(s)`: the ends of the claims that a commit can have changed, under all their names."""
    live, retracted, rewrites = (e.touched(commit - 1, commit) for e in (LIVE, RETRACTED, REWRITES))
    return f"""(
        WITH claim AS MATERIALIZED (FROM {CLAIMS} SEMI JOIN {live} USING (origin))
        SELECT s FROM claim
        UNION ALL SELECT new_s FROM {REWRITES.table} WHERE s IN (SELECT s FROM claim)
        UNION ALL SELECT unnest([s, o]) FROM {retracted}
        UNION ALL SELECT unnest([s, o, new_s, new_o]) FROM {rewrites}
    )"""


def origins_where(condition: str) -> str:
    """`(origin)`: the ids of the origins that meet a condition."""
    return f"(SELECT id AS origin FROM {ORIGINS} WHERE {condition})"


def _at(versioned: Versioned, at: int | None) -> str:
    return (
        f"(SELECT {versioned.columns} FROM {versioned.table})" if at is None else versioned.at(at)
    )
