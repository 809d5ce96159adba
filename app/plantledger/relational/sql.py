"""Pieces of SQL in the forms that DuckDB plans well.

A list of numbers is written as one string, which DuckDB reads far quicker than many constants.
"""

from collections.abc import Iterable, Sequence

_SHORT_LIST = 8


def array(numbers: Iterable[int]) -> str:
    return f"'{list(numbers)}'::BIGINT[]"


def id_rows(ids: Iterable[int], column: str = "id") -> str:
    """A bracketed query with one row for each id."""
    return f"(SELECT unnest('{sorted(ids)}'::JSON::INTEGER[]) AS {column})"


def id_list(ids: Iterable[int]) -> str:
    """The right side of an IN, as constants. With no ids, it matches nothing."""
    return f"({', '.join(map(str, sorted(ids))) or 'NULL'})"


def among(column: str, ids: Iterable[int]) -> str:
    """The condition that a column holds one of the ids. A join beats a long list of constants."""
    distinct = set(ids)
    return f"{column} IN {(id_list if 0 < len(distinct) <= _SHORT_LIST else id_rows)(distinct)}"


def table(columns: str, rows: Iterable[Sequence[int]]) -> str:
    """A bracketed query that gives `rows`. A column is an INTEGER, or a BIGINT if it ends in !."""
    listed = list(rows)
    lists = (
        f"unnest('{[row[place] for row in listed]}'::{'BIGINT' if '!' in name else 'INTEGER'}[])"
        f" AS {name.rstrip('!')}"
        for place, name in enumerate(columns.split(", "))
    )
    return f"(SELECT {', '.join(lists)})"


def union(selects: Iterable[str]) -> str:
    """UNION ALL, bracketed as a balanced tree, since DuckDB limits the depth of a query."""
    listed = list(selects)
    if len(listed) <= 1:
        return "".join(f"({select})" for select in listed)
    middle = len(listed) // 2
    return f"({union(listed[:middle])} UNION ALL {union(listed[middle:])})"


def intersecting(few: object, first: str = "s") -> str:
    """Follows a large table of triples, to keep those that are also in the small table `few`.

    Only a semi join on one column lets the scan drop the other rows as it reads them. `first` is
    the column by which each predicate's triples are sorted.
    """
    return " ".join(f"SEMI JOIN {few} USING ({key})" for key in (first, "p", "s, p, o"))
