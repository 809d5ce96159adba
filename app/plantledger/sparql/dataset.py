"""The graphs that a query or update names for itself."""

from collections.abc import Sequence
from itertools import pairwise

from plantledger.sparql.algebra import DatasetClause
from plantledger.sparql.diagnosis import bad_name, check_syntax
from plantledger.sparql.prologue import Context, resolve, split_prologue
from plantledger.sparql.tokens import Token, outermost

QueryDataset = DatasetClause


def stated_dataset(query: str, context: Context) -> QueryDataset | None:
    """What a query's FROM clauses say."""
    if "from" not in query.lower():
        return None
    prologue, tokens = split_prologue(list(outermost(query)))
    try:
        return dataset_clauses("FROM", tokens, prologue, context)
    except SyntaxError:
        check_syntax(query, context)
        raise bad_name(query, context, "query") from None


def dataset_clauses(
    keyword: str, tokens: Sequence[Token], prologue: str, context: Context
) -> QueryDataset | None:
    # This refuses `FROM:g`, which would otherwise go unnoticed.
    resolve(context, prologue, [token for token in tokens if token.kind == "name"])
    default, named = [], []
    for token, following in pairwise(tokens):
        if token.key == keyword and following.key != "NAMED":
            default.append(following)
        elif token.key in ("NAMED", f"{keyword}NAMED"):
            named.append(following)
    if not default and not named:
        return None
    return QueryDataset(resolve(context, prologue, default), resolve(context, prologue, named))
