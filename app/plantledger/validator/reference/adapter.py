"""Hands a data graph and shapes to pySHACL, and turns its report into our results."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

import pyshacl
import rdflib

from plantledger.errors import PlantledgerError, ShapeError
from plantledger.findings import ValidationRule
from plantledger.rdf.terms import (
    RDF,
    SH,
    Term,
    Triple,
    from_rdflib,
    is_blank,
    is_iri,
    lexical,
    to_rdflib,
)
from plantledger.relational import TERMS, expressions
from plantledger.relational.dictionary import decoded
from plantledger.validator.plan.rules import describe
from plantledger.validator.reference.offline import quietly_offline
from plantledger.validator.shapes.graph import digest
from plantledger.validator.shapes.parser import (
    SHAPE_TYPES,
    TARGET_PREDICATES,
    Constraint,
    Shape,
    referred,
)
from plantledger.validator.sql.fallback import Fallback, Result
from plantledger.validator.sql.views import DataView
from plantledger.validator.suites import Suite

Found: TypeAlias = list[tuple[tuple[int, ValidationRule], Result]]

_QUERIES = (SH.select, SH.ask, SH.construct)


class _Reported(NamedTuple):
    """The properties of a validation result, by their local names."""

    sourceShape: Term  # noqa: N815
    sourceConstraintComponent: Term  # noqa: N815
    sourceConstraint: Term  # noqa: N815
    focusNode: Term  # noqa: N815
    value: Term
    resultPath: Term  # noqa: N815
    resultMessage: Term  # noqa: N815


def run_pyshacl(
    suite: Suite, view: DataView, groups: Sequence[Sequence[Shape]], fallback: Fallback
) -> list[Found]:
    """The results for each group of targeted shapes."""
    graphs = [(_name(suite, group), list(_targeting_only(suite, group))) for group in groups]
    arguments = (_data(view), graphs, suite.graph.prefixes)
    if any(p in _QUERIES for _, p, _ in suite.graph.triples):
        reports = fallback.workers.run(_validate_all, *arguments)
    else:
        reports = _validate_all(*arguments)
    excluded = _never_targets(view)
    return [
        list(_translate(suite, group, results, excluded))
        for group, results in zip(groups, reports, strict=True)
    ]


def _data(view: DataView) -> list[Triple]:
    triples = decoded(f"(SELECT DISTINCT * FROM {view.whole_graph})")
    is_rdf = expressions.is_iri("p.text")
    return view.db.rows(f"SELECT s.text, p.text, o.text FROM {triples} WHERE {is_rdf}")


def _never_targets(view: DataView) -> set[Term]:
    ids = view.never_targets(f"SELECT id FROM {TERMS}")
    return set(view.db.column(f"SELECT text FROM {TERMS} WHERE id IN ({ids})") if ids else ())


def _name(suite: Suite, group: Sequence[Shape]) -> str:
    return f"the shape {suite.graph.name(group[0].node)}" if len(group) == 1 else "the shapes"


def _targeting_only(suite: Suite, group: Sequence[Shape]) -> Iterator[Triple]:
    """The shapes graph, in which only these shapes have targets, and none has rules."""
    for s, p, o in suite.graph.triples:
        makes_class = p == RDF.type and s in suite.shapes and o not in SH
        if not makes_class and p not in TARGET_PREDICATES and p != SH.rule:
            yield s, p, o
    for shape in group:
        yield shape.node, RDF.type, SHAPE_TYPES[shape.path is not None]
        yield from ((shape.node, SH[kind], term) for kind, term in shape.targets)


def _translate(
    suite: Suite, group: Sequence[Shape], results: Iterable[_Reported], excluded: set[Term]
) -> Iterator[tuple[tuple[int, ValidationRule], Result]]:
    named = {term for shape in group for kind, term in shape.targets if kind == "targetNode"}
    owners = {each.node: shape for shape in group for each in referred(suite.shapes, shape)}

    @cache
    def rule(node: Term, component: Term, source: Term) -> tuple[tuple[int, ValidationRule], bool]:
        shape, owner = suite.shapes[node], owners[node]
        alike = [
            each
            for each in shape.constraints
            if each.component == component and (not source or each.value == source)
        ]
        constraint = alike[0] if alike else Constraint("expression", "_:expression")
        if len(alike) > 1:  # pySHACL does not tell which of them failed.
            constraint = Constraint(alike[0].parameter, "_:several", query=alike[0].query)
        described = describe(suite.graph, suite.shapes, owner, shape, constraint)
        name = (suite.graph.name(node), shape.path) if is_blank(node) else node
        key = digest(name, component, suite.graph.structure(node if is_blank(node) else source))
        return (key, described), len(alike) != 1 or bool(alike[0].query)

    for each in results:
        if each.focusNode in named or each.focusNode not in excluded:
            keyed, says_more = rule(*each[:3])
            path = each.resultPath if is_iri(each.resultPath) else None
            message = lexical(each.resultMessage) if says_more and each.resultMessage else ""
            yield keyed, Result(each.focusNode, each.value or None, path, message)


def _validate_all(
    data: list[Triple], graphs: list[tuple[str, list[Triple]]], prefixes: Mapping[str, str]
) -> list[list[_Reported]]:
    with quietly_offline():
        graph = _graph(data, prefixes)
        return [_validate(graph, _graph(shapes, prefixes), name) for name, shapes in graphs]


def _validate(data: rdflib.Graph, shapes: rdflib.Graph, name: str) -> list[_Reported]:
    advanced = any((None, to_rdflib(p), None) in shapes for p in (SH.target, SH.expression))
    try:
        _, report, text = pyshacl.validate(
            data, shacl_graph=shapes, advanced=advanced, inplace=True
        )
    except PlantledgerError:
        raise
    except Exception as error:  # It raises whatever its own code or rdflib's ran into.
        raise ShapeError(f"pySHACL cannot run {name}: {error}") from None
    if not isinstance(report, rdflib.Graph):
        raise ShapeError(f"pySHACL cannot run {name}: {text}")

    def value(result: rdflib.term.Node, field: str) -> Term:
        return min(map(from_rdflib, report.objects(result, rdflib.SH[field])), default="")

    [top] = (s for s in report.subjects(rdflib.SH.conforms) if (s, None, None) not in data)
    results = report.objects(top, rdflib.SH.result)
    return [_Reported(*(value(result, field) for field in _Reported._fields)) for result in results]


def _graph(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> rdflib.Graph:
    graph = rdflib.Graph(bind_namespaces="none")
    for prefix, iri in prefixes.items():
        graph.bind(prefix, iri)
    node = cache(to_rdflib)
    graph.addN((node(s), node(p), node(o), graph) for s, p, o in triples)
    return graph
