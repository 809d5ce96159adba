"""GeoSPARQL's functions on geometries, as Oxigraph's library computes them."""

from functools import lru_cache

import pyoxigraph as ox

from plantledger.rdf.terms import Namespace, Term, is_blank
from plantledger.sparql.expressions.exact.arguments import require

GEOF = Namespace("http://www.opengis.net/def/function/geosparql/")


@lru_cache(maxsize=256)
def is_known(function: Term) -> bool:
    try:
        return function in GEOF and ox.Store().query(f"ASK {{ FILTER {function}() }}") is not None
    except (RuntimeError, OSError, SyntaxError):
        return False


def call(function: Term, *arguments: Term) -> Term:
    require(not any(map(is_blank, arguments)))
    solutions = ox.Store().query(f"SELECT ({function}({', '.join(arguments)}) AS ?result) {{}}")
    assert isinstance(solutions, ox.QuerySolutions)
    [[result]] = solutions
    require(result is not None)
    return str(result)
