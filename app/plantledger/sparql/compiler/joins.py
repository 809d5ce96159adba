"""The binary operators on relations. An unbound variable is compatible with any value."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from plantledger.relational import sql
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Variable
from plantledger.sparql.compiler.arrays import Arrays, Searchable
from plantledger.sparql.compiler.relation import (
    EMPTY,
    UNIT,
    Column,
    Form,
    Relation,
    fresh,
    listed,
    name,
    select_list,
)
from plantledger.sparql.compiler.workspace import Workspace

_BRANCHES_AT_ONCE = 32
# Up to this many pairs, comparing each with each is quicker than splitting a join.
_FEW_PAIRS = 100_000


def join(
    work: Workspace,
    left: Relation,
    right: Relation,
    wanted: Collection[Variable] | None = None,
    rows: float | None = None,
) -> Relation:
    """`rows` is the expected size, if the caller knows better than the larger of the two."""
    wanted = {*left.columns, *right.columns} if wanted is None else wanted
    if left is UNIT or right is UNIT:
        return (right if left is UNIT else left).project(wanted)
    left, right, shared = _aligned(work, left, right)
    if left.is_empty or right.is_empty:
        return EMPTY
    if _needs_splitting(left, right, shared):
        return _split_join(work, left, right, shared[0], wanted)
    if rows is None or not shared:
        rows = max(left.rows, right.rows) if shared else left.rows * right.rows
    return _joined("JOIN", left, right, shared, wanted, rows)


def left_join(
    work: Workspace,
    left: Relation,
    right: Relation,
    wanted: Collection[Variable],
    condition: Callable[[Relation], Relation] | None = None,
) -> Relation:
    """`condition` filters the pairs of compatible solutions."""
    left, right, shared = _aligned(work, left, right)
    if left.is_empty or right.is_empty:
        return left.project(wanted)
    if condition is None and not _needs_splitting(left, right, shared):
        return _joined("LEFT JOIN", left, right, shared, wanted, left.rows)
    left, number = _numbered(work, left)
    pairs = join(work, left, right)
    pairs = work.settle(condition(pairs) if condition else pairs)
    unmatched = semi_join(work, left, pairs.project([number]), anti=True)
    return union(work, [pairs.project(wanted), unmatched.project(wanted)])


def semi_join(work: Workspace, left: Relation, right: Relation, *, anti: bool = False) -> Relation:
    """The solutions of `left` that are compatible with some of `right`, or if `anti`, with none."""
    left, right, shared = _aligned(work, left, right)
    if left.is_empty or right.is_empty:
        return left if anti else EMPTY
    if not shared:
        right = right.project((), distinct=True)
    elif (found := _in_memory(left, right, shared)) and (
        arrays := found.rows.filtered(found.other, found.keys, anti=anti)
    ):
        return Relation.of(arrays, left.columns)
    tables = _tables("ANTI JOIN" if anti else "SEMI JOIN", left, right, shared)
    return Relation(f"(SELECT {listed(left.columns, 'a')} FROM {tables})", left.columns, left.rows)


def minus(
    work: Workspace, left: Relation, right: Relation, domain: Collection[Variable]
) -> Relation:
    """Drops what is compatible with a solution of `right` that binds one of the same `domain`."""
    left, right, shared = _aligned(work, left, right)
    common = [variable for variable in shared if variable in domain]
    if not common:
        return left
    if left.certain & right.certain & set(common):
        return semi_join(work, left, right, anti=True)
    variables = list(left.columns)
    left, number = _numbered(work, left)
    matches = [
        join(work, _bound(left, variable), _bound(right, variable), [number]) for variable in common
    ]
    return semi_join(work, left, union(work, matches), anti=True).project(variables)


def union(work: Workspace, branches: Sequence[Relation]) -> Relation:
    branches = [branch for branch in branches if not branch.is_empty]
    if len(branches) <= 1:
        return branches[0] if branches else EMPTY
    if len(branches) > _BRANCHES_AT_ONCE:
        starts = range(0, len(branches), _BRANCHES_AT_ONCE)
        parts = (union(work, branches[start : start + _BRANCHES_AT_ONCE]) for start in starts)
        return union(work, [work.settle(part) for part in parts])
    kinds: dict[Variable, set[ex.Kind | None]] = {}
    for branch in branches:
        for variable, column in branch.columns.items():
            kinds.setdefault(variable, set()).add(column.kind)
    mixed = [variable for variable, found in kinds.items() if len(found) > 1]
    branches = [work.identify(branch, mixed) for branch in branches]
    columns = {}
    for variable in kinds:
        if held := [b.columns[variable] for b in branches if variable in b.columns]:
            certain = len(held) == len(branches) and all(column.certain for column in held)
            columns[variable] = _either(held, certain)
    selects = []
    for branch in branches:
        values = {v: name(v) if v in branch.columns else "NULL" for v in columns}
        selects.append(f"SELECT {select_list(values)} FROM {branch}")
    return Relation(sql.union(selects), columns, sum(branch.rows for branch in branches))


def _aligned(
    work: Workspace, left: Relation, right: Relation
) -> tuple[Relation, Relation, list[Variable]]:
    """Both ready to be joined, with ids for the variables that they share, and those variables."""
    if left.is_empty or right.is_empty:
        return left, right, []
    shared = [variable for variable in left.columns if variable in right.columns]
    left, right = (
        tightened(work, work.settle(work.identify(side, shared)), shared) for side in (left, right)
    )
    return left, right, [v for v in shared if v in left.columns and v in right.columns]


def tightened(work: Workspace, relation: Relation, variables: Collection[Variable]) -> Relation:
    """Looks whether variables that might be unbound ever are, since a plain `=` joins quicker."""
    doubtful = [v for v, column in relation.keeping(variables).items() if not column.certain]
    if not doubtful or relation.form is not Form.TABLE:
        return relation
    if arrays := relation.arrays():
        counts = tuple(arrays.count(name(variable)) for variable in doubtful)
    else:
        counted = ", ".join(f"count({name(variable)})" for variable in doubtful)
        [counts] = work.db.rows(f"SELECT {counted} FROM {relation}")
    columns = dict(relation.columns)
    for v, bound in zip(doubtful, counts, strict=True):
        columns[v] = replace(columns[v], certain=bound == relation.rows)
    return replace(relation, columns=columns)


def _needs_splitting(left: Relation, right: Relation, shared: Sequence[Variable]) -> bool:
    """Whether the join has no equality to hash on, and is too large to do without."""
    return bool(shared) and not left.certain & right.certain and left.rows * right.rows > _FEW_PAIRS


def _split_join(
    work: Workspace, left: Relation, right: Relation, key: Variable, wanted: Collection[Variable]
) -> Relation:
    """Joins the solutions that bind `key` by its value, and the others without it."""
    pairs = [(_bound(left, key), _bound(right, key))]
    if not left.columns[key].certain:
        pairs.append((_unbound(left, key), right))
    if not right.columns[key].certain:
        pairs.append((_bound(left, key), _unbound(right, key)))
    return union(work, [join(work, a, b, wanted) for a, b in pairs])


def _bound(relation: Relation, variable: Variable) -> Relation:
    if (column := relation.columns[variable]).certain:
        return relation
    columns = {**relation.columns, variable: replace(column, certain=True)}
    return Relation(f"(FROM {relation} WHERE {name(variable)} NOT NULL)", columns, relation.rows)


def _unbound(relation: Relation, variable: Variable) -> Relation:
    columns = relation.keeping(relation.columns.keys() - {variable})
    select = f"(SELECT {listed(columns)} FROM {relation} WHERE {name(variable)} IS NULL)"
    return Relation(select, columns, relation.rows)


def _numbered(work: Workspace, relation: Relation) -> tuple[Relation, Variable]:
    number = fresh("row")
    select = f"(SELECT *, row_number() OVER () AS {name(number)} FROM {relation})"
    return work.store(Relation(select, {**relation.columns, number: Column()}, 1)), number


def _joined(
    how: str,
    left: Relation,
    right: Relation,
    shared: Sequence[Variable],
    wanted: Collection[Variable],
    rows: float,
) -> Relation:
    inner = how == "JOIN"
    columns, values = {}, {}
    for variable in {**left.keeping(wanted), **right.keeping(wanted)}:
        a, b, column = left.columns.get(variable), right.columns.get(variable), name(variable)
        if a and b and inner and a.certain and b.certain:
            both = Column(resource=a.resource or b.resource, local=a.local and b.local)
            columns[variable], values[variable] = both, f"a.{column}"
        elif a and (a.certain or not b):
            columns[variable], values[variable] = a, f"a.{column}"
        elif a and b:
            columns[variable] = _either([a, b], inner and b.certain)
            values[variable] = f"coalesce(a.{column}, b.{column})"
        elif b:
            columns[variable] = b if inner else replace(b, certain=False)
            values[variable] = f"b.{column}"
    # Rows are looked up in an index if there is one, and the fewer rows if there are two.
    swapped = inner and (bool(left.indexed), left.rows) > (bool(right.indexed), right.rows)
    if found := _in_memory(right, left, shared) if swapped else _in_memory(left, right, shared):
        names = [name(variable) for variable in columns]
        if arrays := found.rows.joined(found.other, found.keys, names, outer=not inner):
            return Relation.of(arrays, columns)
    tables = _tables(how, left, right, shared)
    return Relation(f"(SELECT {select_list(values)} FROM {tables})", columns, rows)


class _InMemory(NamedTuple):
    rows: Arrays
    other: Searchable
    keys: list[str]


def _in_memory(left: Relation, right: Relation, shared: Sequence[Variable]) -> _InMemory | None:
    """What it takes to look up the rows of `left` in `right` without SQL, if that can be done."""
    if not (0 < len(shared) <= 2 and (left.certain & right.certain).issuperset(shared)):
        return None
    if (other := right.searchable) is None or (rows := left.arrays()) is None:
        return None
    return _InMemory(rows, other, [name(variable) for variable in shared])


def _tables(how: str, left: Relation, right: Relation, shared: Sequence[Variable]) -> str:
    """The FROM clause that pairs compatible solutions, as `a` and `b`."""
    keys = left.certain & right.certain
    tests = (
        f"a.{name(v)} = b.{name(v)}" if v in keys else f"(a.{name(v)} = b.{name(v)}) IS NOT FALSE"
        for v in shared
    )
    a, b = left.sql, right.sql
    if right.lookup and left.rows <= right.rows:
        b = right.lookup(keys, left.rows)
    elif left.lookup and right.rows < left.rows:
        a = left.lookup(keys, right.rows)
    return f"{a} a {how} {b} b ON {' AND '.join(tests) or 'true'}"


def _either(columns: Sequence[Column], certain: bool) -> Column:
    """A column whose values come from any of some columns of one kind."""
    resource = all(column.resource for column in columns)
    return Column(certain, columns[0].kind, resource, any(column.local for column in columns))
