"""A digest of all the code and vocabularies that inferences and findings come from.

A store that was derived under another digest is derived again when it is opened. Comments,
docstrings and layout do not count, and neither does the place where the package is installed.
"""

import ast
import hashlib
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from plantledger import model
from plantledger.sparql.syntax.tokens import tokenize

# What this module imports, directly or not, is the code that counts.
_ROOT_MODULE = "plantledger.store.write.writer"
_SQL_TOKEN = re.compile(r"""--[^\n]*|/\*.*?\*/|((?:'[^']*')+|(?:"[^"]*")+|\w+|\S)""", re.DOTALL)


def cached(fallback: Path, package: Path = model.PACKAGE, shipped: Path = model.SHIPPED) -> str:
    """The fingerprint. Parsing takes half a second, so it is kept under a digest of the raw files.

    It is kept beside Python's bytecode, or in the file `fallback` if the package is read-only.
    """
    sources = [*package.rglob("*.py"), *package.rglob("*.sql"), *_vocabulary_files(shipped)]
    key = _digest(b"\0".join(source.read_bytes() for source in sorted(sources)))
    caches = (package / "__pycache__" / "fingerprint", fallback)
    for file in caches:
        with suppress(OSError):
            if found := re.fullmatch(rf"{key} (\w{{64}})", file.read_text("latin-1")):
                return found[1]
    fingerprint = _compute(package, shipped)
    for file in caches:
        with suppress(OSError):  # Even a full disk must not keep a store from being read.
            file.write_text(f"{key} {fingerprint}", "latin-1")
            break
    return fingerprint


def _compute(package: Path, shipped: Path) -> str:
    modules = _imported_modules(package)
    folders = {module.parent for module in modules} - {package}
    others = {file for folder in folders for file in folder.rglob("*.sql")}
    forms = {file.relative_to(package).as_posix(): form for file, form in modules.items()}
    for root, files in ((package, others), (shipped, _vocabulary_files(shipped))):
        forms |= {file.relative_to(root).as_posix(): _FORMS[file.suffix](file) for file in files}
    return _digest(repr(sorted(forms.items())).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _vocabulary_files(shipped: Path) -> set[Path]:
    listed = (file for each in model.vocabularies().values() for file in each.files)
    return {
        *(shipped / file.relative_to(model.SHIPPED) for file in (model.CATALOGUE, *listed)),
        *shipped.glob("ontology/rules/*.rules"),
    }


def _imported_modules(package: Path) -> dict[Path, str]:
    """The canonical form of each module that the root imports, even inside a function."""

    def locate(name: str) -> Path | None:
        top, *parts = name.split(".")
        path = package.joinpath(*parts)
        files = (path / "__init__.py", path.with_suffix(".py")) if top == "plantledger" else ()
        # By the listed names, as a file system that ignores case takes a class for a module.
        return next((file for file in files if file.as_posix() in present), None)

    present = {file.as_posix() for file in package.rglob("*.py")}
    forms: dict[Path, str] = {}
    pending = [locate(_ROOT_MODULE)]
    while pending:
        if (file := pending.pop()) and file not in forms:
            imports: list[tuple[str, str]] = []
            forms[file] = _canonical(ast.parse(file.read_bytes()), imports)
            pending += (locate(f"{module}.{name}") or locate(module) for module, name in imports)
    return forms


def _canonical(node: ast.AST, imports: list[tuple[str, str]]) -> str:
    """A syntax tree without positions and docstrings. Adds each `(module, name)` to `imports`."""
    if type(node) is ast.Expr and type(node.value) is ast.Constant:
        return ""
    if type(node) is ast.ImportFrom:
        imports += ((node.module or "", alias.name) for alias in node.names)
    elif type(node) is ast.Import:
        imports += ((alias.name, "__init__") for alias in node.names)
    text = type(node).__name__
    for name in node._fields:
        value = getattr(node, name)
        # Empty fields are left out, since each Python version adds some.
        if value is not None and value != []:
            part = ""
            for each in value if type(value) is list else (value,):
                part += _canonical(each, imports) if isinstance(each, ast.AST) else f"{each!r},"
            text += part and f" {name}={part}"
    return f"({text})"


_FORMS: Mapping[str, Callable[[Path], str]] = {
    ".sql": lambda file: " ".join(filter(None, _SQL_TOKEN.findall(file.read_text("utf-8")))),
    ".rules": lambda file: " ".join(token for _, token in tokenize(file.read_text("utf-8"))),
    ".toml": lambda file: repr(tomllib.loads(file.read_text("utf-8"))),
    ".ttl": model.as_ntriples,
}
