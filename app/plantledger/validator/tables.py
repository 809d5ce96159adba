"""Lists of integers as SQL. One string is far quicker for DuckDB to read than many constants."""

from collections.abc import Iterable, Sequence


def array(numbers: Iterable[int]) -> str:
    return f"'{list(numbers)}'::BIGINT[]"


def among(column: str, numbers: Iterable[int]) -> str:
    listed = sorted(set(numbers))
    if 0 < len(listed) <= 8:
        return f"{column} IN ({', '.join(map(str, listed))})"
    return f"{column} IN (SELECT unnest('{listed}'::INTEGER[]))"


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
    return " UNION ALL ".join(f"({select})" for select in selects)
