"""Reads SPARQL-based constraints (SHACL 5) and constraint components (SHACL 6)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import OWL, SH, Term, is_iri, is_literal, lexical
from plantledger.sparql.algebra import Variable
from plantledger.sparql.syntax import Context
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.syntax import TRUE
from plantledger.validator.sparql_constraints import prebinding
from plantledger.validator.sparql_constraints.footprints import Footprint, footprint

_SPARQL, _PARAMETER = SH.sparql, SH.parameter


@dataclass(frozen=True)
class ConstraintQuery:
    node: Term
    """The value of `sh:sparql`, or of a component's first parameter."""
    component: Term
    parsed: prebinding.PreboundQuery
    constants: tuple[tuple[str, Term], ...]
    """The parameters and `currentShape`, by the names of their variables."""
    messages: tuple[Term, ...]
    path: PropertyPath | None
    """The `sh:path` of the constraint's shape."""

    @property
    def bindings(self) -> dict[Variable, Term]:
        """The constants that the query uses."""
        given = {f"?{name}": value for name, value in self.constants}
        return {name: value for name, value in given.items() if name in self.parsed.variables}

    @cached_property
    def footprint(self) -> Footprint | None:
        """None if it can read any triple."""
        routes = {prebinding.THIS: (), prebinding.VALUE: (self.path,) if self.path else ()}
        bound = {name: routes[name] for name in self.parsed.bound}
        return footprint(self.parsed.select, bound, self.bindings)


@dataclass(frozen=True)
class _Parameter:
    predicate: Term
    optional: bool


class Queries:
    def __init__(self, graph: ShapesGraph, max_depth: int) -> None:
        self._graph = graph
        self._max_depth = max_depth

    def of(self, shape: Term, path: PropertyPath | None) -> Iterator[ConstraintQuery]:
        graph = self._graph
        for node in sorted(graph.objects(shape, _SPARQL)):
            if TRUE not in graph.objects(node, SH.deactivated):
                parsed = self._parsed(shape, path, node, (SH.select,), ())
                messages = tuple(sorted(graph.objects(node, SH.message)))
                constants = (("currentShape", shape),)
                yield ConstraintQuery(
                    node, SH.SPARQLConstraintComponent, parsed, constants, messages, path
                )
        for component, parameters in self._components.items():
            if all(each.optional or graph.objects(shape, each.predicate) for each in parameters):
                yield from self._instances(shape, path, component, parameters)

    def _instances(
        self,
        shape: Term,
        path: PropertyPath | None,
        component: Term,
        parameters: Sequence[_Parameter],
    ) -> Iterator[ConstraintQuery]:
        graph = self._graph
        specific = SH.nodeValidator if path is None else SH.propertyValidator
        validators = graph.objects(component, specific) or graph.objects(component, SH.validator)
        if not validators:
            name = graph.short(component)
            graph.notes.append(f"{name} has no validator for {graph.name(shape)}, and was not run.")
            return
        given = {
            prebinding.variable_for(each.predicate): sorted(values)
            for each in parameters
            if (values := graph.objects(shape, each.predicate))
        }
        validator = min(validators)
        parsed = self._parsed(shape, path, validator, (SH.select, SH.ask), given)
        messages = graph.objects(validator, SH.message) or graph.objects(component, SH.message)
        for values in product(*given.values()):
            constants = (*zip(given, values, strict=True), ("currentShape", shape))
            yield ConstraintQuery(
                values[0], component, parsed, constants, tuple(sorted(messages)), path
            )

    def _parsed(
        self,
        shape: Term,
        path: PropertyPath | None,
        node: Term,
        forms: Sequence[Term],
        parameters: Collection[str],
    ) -> prebinding.PreboundQuery:
        graph = self._graph
        texts = [(form, text) for form in forms for text in graph.objects(node, form)]
        if len(texts) != 1 or not is_literal(texts[0][1]):
            expected = " or ".join(map(graph.short, forms))
            raise graph.error(shape, f"its SPARQL constraint must have one string as {expected}")
        [(form, source)] = texts
        context = Context(None, {**graph.prefixes, **self._declared(shape, node)})
        keyword = "ASK" if form == SH.ask else "SELECT"
        try:
            return prebinding.read_query(
                lexical(source), keyword, context, path, parameters, self._max_depth
            )
        except ValueError as error:
            raise graph.error(shape, f"its query {error}") from None

    def _declared(self, shape: Term, node: Term) -> dict[str, str]:
        graph = self._graph
        declared: dict[str, str] = {}
        for holder in graph.closure(graph.objects(node, SH.prefixes), OWL.imports):
            for declaration in graph.objects(holder, SH.declare):
                prefix, iri = (graph.single(declaration, p) for p in (SH.prefix, SH.namespace))
                if prefix is None or iri is None:
                    raise graph.error(
                        shape, "a value of sh:declare needs sh:prefix and sh:namespace"
                    )
                if declared.setdefault(lexical(prefix), lexical(iri)) != lexical(iri):
                    raise graph.error(shape, f"the prefix {prefix} is declared in two ways")
        return declared

    @cached_property
    def _components(self) -> Mapping[Term, list[_Parameter]]:
        graph = self._graph
        validators = (SH.validator, SH.nodeValidator, SH.propertyValidator)
        return {
            node: self._parameters(node)
            for node in graph
            if graph.objects(node, _PARAMETER)
            and any(graph.objects(node, each) for each in validators)
            and node not in SH  # Libraries such as DASH give validators for SHACL Core too.
        }

    def _parameters(self, component: Term) -> list[_Parameter]:
        graph = self._graph
        parameters = []
        for node in graph.objects(component, _PARAMETER):
            if not is_iri(predicate := graph.single(node, SH.path) or ""):
                raise graph.error(component, "each sh:parameter must have an IRI as its sh:path")
            parameters.append(_Parameter(predicate, TRUE in graph.objects(node, SH.optional)))
        if all(each.optional for each in parameters):
            raise graph.error(component, "at least one sh:parameter must not be optional")
        return sorted(parameters, key=lambda each: (each.optional, each.predicate))
