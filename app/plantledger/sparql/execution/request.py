"""A query as it was asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict, get_args

from plantledger.errors import InputError
from plantledger.rdf.terms import Term, is_blank_label
from plantledger.settings import Engine, Settings
from plantledger.sparql.algebra import DatasetClause, Query, Variable
from plantledger.sparql.results import ResultWriter
from plantledger.sparql.syntax import Context, parse_query, parse_term
from plantledger.sparql.traversal import mentioned

LiteralMode: TypeAlias = Literal["canonical", "written"]


class QueryOptions(TypedDict, total=False):
    """The keywords of a store's `query`."""

    media_type: str | None
    infer: bool
    at: int | None
    dataset: DatasetClause | None
    """Overrules the text's FROM clauses."""
    bindings: Mapping[str, str]
    """From a variable's name to a term as Turtle writes it."""
    literals: LiteralMode
    engine: Engine
    plan: bool
    """Answer with the plan, as text or JSON, in place of the result."""


@dataclass(frozen=True)
class QueryRequest:
    """A query's text with its `QueryOptions`."""

    text: str
    context: Context = field(default_factory=Context)
    media_type: str | None = None
    infer: bool = True
    at: int | None = None
    dataset: DatasetClause | None = None
    bindings: Mapping[str, str] = field(default_factory=dict)
    literals: LiteralMode = "canonical"
    engine: Engine = "sql"
    plan: bool = False

    def __post_init__(self) -> None:
        for name, value, choices in (
            ("literals", self.literals, get_args(LiteralMode)),
            ("engine", self.engine, get_args(Engine)),
        ):
            if value not in choices:
                raise InputError(
                    f"{name} cannot be {value!r}", hint=f"choose from {', '.join(choices)}"
                )

    @property
    def ledger_option(self) -> str | None:
        """An option that was asked for and that a remote index cannot give, in words."""
        asked = {
            "a query `at` a commit": self.at is not None,
            "a query's plan": self.plan,
            "a query on literals as written": self.literals == "written",
            "the reference engine": self.engine == "reference",
        }
        return next((words for words, is_asked in asked.items() if is_asked), None)

    def parse(self, settings: Settings) -> Query:
        return parse_query(
            self.text, replace(self.context, strict=settings.plain), settings.max_depth
        )

    def bound_terms(self, query: Query) -> dict[Variable, Term]:
        bound = {}
        for name, text in self.bindings.items():
            variable = f"?{name}"
            if variable not in mentioned(query):
                raise InputError(f"the query has no variable {variable} to bind")
            try:
                bound[variable] = text if is_blank_label(text) else parse_term(text, self.context)
            except InputError as error:
                hint = error.hint or 'write an IRI as <...> or prefix:name, and a text as "..."'
                raise InputError(
                    f"{variable} cannot be bound: {error.message}", hint=hint
                ) from None
        return bound

    def writer(self, settings: Settings, folder: Path) -> ResultWriter:
        return ResultWriter(self.media_type, folder, settings.max_result, self.context.prefixes)
