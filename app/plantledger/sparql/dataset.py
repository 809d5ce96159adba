"""The graphs that a query or update names for itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from plantledger.sparql.syntax import Context, split_prologue
from plantledger.sparql.tokens import Token, outermost
from plantledger.terms import Term


@dataclass(frozen=True)
class Dataset:
    """The graphs whose merge is the default graph, and the named ones; None is all of those."""

    default: tuple[Term, ...] = ()
    named: tuple[Term, ...] | None = ()


def stated_dataset(query: str, context: Context) -> Dataset | None:
    """What a well-formed query's FROM clauses say."""
    if "from" not in query.lower():
        return None
    prologue, tokens = split_prologue(list(outermost(query)))
    return dataset_clauses("FROM", tokens, prologue, context)


def dataset_clauses(
    keyword: str, tokens: Sequence[Token], prologue: str, context: Context
) -> Dataset | None:
    default, named = [], []
    for at, token in enumerate(tokens[:-1]):
        if token.key == keyword and tokens[at + 1].key != "NAMED":
            default.append(tokens[at + 1])
        elif token.key in ("NAMED", f"{keyword}NAMED"):
            named.append(tokens[at + 1])
    if not default and not named:
        return None
    return Dataset(context.resolve(prologue, default), context.resolve(prologue, named))
