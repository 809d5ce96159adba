"""Fails if code outside `ledger` and `relational` names the ledger's tables or its meta keys.

import-linter cannot see this, since the names stand in SQL. Run it from the project's root.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

OWNERS = ("ledger", "relational")
# What stands in a string for an f-string's field.
_FIELD = "{}"


def faults(package: Path) -> Iterator[str]:
    schema = "".join(file.read_text("utf-8") for file in package.glob("ledger/schema*.sql"))
    tables = "|".join(re.findall(r"CREATE (?:TABLE|VIEW) (\w+)", schema))
    in_sql = re.compile(
        rf"\b(?:FROM|JOIN|INTO|UPDATE|TABLE|EXISTS|COPY|IN)\s+\(?(?:\w+\.)?(?P<keyword>{tables})\b"
        rf"|\bFROM\s+(?:[\w{{}}]+(?: \w+)?,\s+)+(?P<listed>{tables})\b"
        # A fragment that another string puts after FROM.
        rf"|^(?P<fragment>{tables})(?: \w+)? (?:WHERE|(?:SEMI |ANTI |LEFT )?JOIN)\b"
    )
    for path in sorted(package.rglob("*")):
        if path.relative_to(package).parts[0] in OWNERS or path.suffix not in (".py", ".sql"):
            continue
        text = path.read_text("utf-8")
        tree = ast.parse(text if path.suffix == ".py" else repr(text))
        for line, string in _strings(tree):
            for found in in_sql.finditer(string):
                yield f"{path}:{line}: names the table {found[found.lastgroup or 0]}"
        for line in _spelled_keys(tree):
            yield f"{path}:{line}: spells a meta key; use ledger.Meta"


def _strings(node: ast.AST) -> Iterator[tuple[int, str]]:
    match node:
        case ast.Constant(str(text)):
            yield node.lineno, text
        case ast.JoinedStr(parts):
            texts = (str(p.value) if isinstance(p, ast.Constant) else _FIELD for p in parts)
            yield node.lineno, "".join(texts)
            for field in parts:
                if isinstance(field, ast.FormattedValue):
                    yield from _strings(field)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _strings(child)


def _spelled_keys(tree: ast.AST) -> Iterator[int]:
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Attribute(attr="meta" | "set_meta"), [ast.Constant(), *_]):
                yield node.lineno


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path("app/plantledger"))) or None)
