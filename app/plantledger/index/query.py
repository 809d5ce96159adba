"""A query as it goes to a worker."""

from dataclasses import dataclass, field

from plantledger.sparql import Context, QueryDataset


@dataclass(frozen=True)
class Query:
    """`dataset` overrides the text's FROM clauses."""

    text: str
    context: Context = field(default_factory=Context)
    infer: bool = True
    dataset: QueryDataset | None = None
    media_type: str | None = None
