"""Evaluates expressions to symbolic values, inlining derived attributes and functions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal

from plantledger.express import expressions as ex
from plantledger.express import syntax as sx
from plantledger.express.logic import aggregates, algorithms, builtins
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import UntranslatableError
from plantledger.express.logic.operators import members, negate
from plantledger.express.logic.scope import Scope
from plantledger.express.logic.values import Datum, Scalar, Value
from plantledger.express.schema import Field

_CONSTANTS: Mapping[str, Decimal | str] = {
    "pi": Decimal("3.141592653589793"),
    "const_e": Decimal("2.718281828459045"),
    "unknown": "unknown",
}


class Evaluator(Scope):
    """A scope that can evaluate every kind of expression."""

    def evaluate(self, expression: ex.Expression) -> Value:
        self.budget.spend()
        match _rewrite(expression):
            case ex.Literal(value):
                return [] if value is None else v.constant(value)
            case ex.Name(name):
                return self._name(name)
            case ex.AttributeRef() | ex.GroupRef() | ex.Index() as qualified:
                return self._qualified(qualified)
            case ex.Call(name, arguments):
                return self._call(name, arguments)
            case ex.Unary(operator, operand):
                return self._unary(operator, operand)
            case ex.Binary(operator, left, right):
                return self.operators.apply(operator, self.evaluate(left), self.evaluate(right))
            case ex.QueryExpression() as query:
                return self._query(query)
            case ex.Aggregate(elements):
                return v.just(aggregates.of([self.evaluate(element) for element in elements]))

    def _name(self, name: str) -> Value:
        schema = self.names.schema
        if name in self.variables:
            if (value := self.variables[name]) is None:
                raise UntranslatableError(f"it computes {name} in a loop")
            return value
        if self._is_attribute(name):
            return self.evaluate(ex.AttributeRef(ex.SELF, name))
        declaration = schema.lookup(name, self.within)
        if isinstance(declaration, sx.ConstantDeclaration):
            return self.enter(declaration.name, name, {}).evaluate(declaration.value)
        if name in schema.items:
            return self._item(name)
        if isinstance(declaration, sx.Entity):
            return self.instances.population(declaration.name)
        return v.constant(_CONSTANTS[name]) if name in _CONSTANTS else self._call(name, ())

    def _is_attribute(self, name: str) -> bool:
        schema = self.names.schema
        return self.within in schema.entities and bool(schema.field(self.within, name))

    def _item(self, name: str) -> Value:
        return v.just(Scalar(f.Constant(self.names.item(name)), sx.Choice("enumeration", ())))

    def _qualified(self, expression: ex.AttributeRef | ex.GroupRef | ex.Index) -> Value:
        schema, instances = self.names.schema, self.instances
        match expression:
            case ex.AttributeRef(ex.Name(base), item) if (
                self._names_type(base) and item in schema.items
            ):
                return self._item(item)
            case ex.AttributeRef(base_, name):
                return v.bind(self.evaluate(base_), lambda datum: instances.attribute(datum, name))
            case ex.GroupRef(base_, name):
                entity = schema.lookup(name, self.within)
                if not isinstance(entity, sx.Entity):
                    return []  # No instance can be of an entity that the schema leaves out.
                return v.bind(self.evaluate(base_), lambda d: instances.group(d, entity.name))
            case ex.Index() if ex.show(expression) in self.variables:  # A loop's element.
                return self._name(ex.show(expression))
            case ex.Index(base_, ex.Call("sizeof" | "hiindex", (whole,)), None) if whole == base_:
                return v.bind(self.aggregate(base_), lambda d: aggregates.last(members(d)))
            case ex.Index(base_, low, high):
                index = v.constant_of(self.evaluate(low))
                if high or not isinstance(index, int):
                    raise UntranslatableError("it takes an element by a computed position")
                return v.bind(self.aggregate(base_), lambda d: aggregates.item(members(d), index))

    def _names_type(self, name: str) -> bool:
        shadowed = name in self.variables or self._is_attribute(name)
        declaration = self.names.schema.lookup(name, self.within)
        return not shadowed and isinstance(declaration, sx.DefinedType)

    def _unary(self, operator: str, operand: ex.Expression) -> Value:
        if operator == "%":
            raise UntranslatableError("it uses a binary literal")
        value = self.evaluate(operand)
        if operator in ("not", _NOT_TRUE):
            outcome = v.truth(value)
            return v.just(negate(outcome if operator == "not" else v.certain(outcome.true)))
        return self.operators.apply(operator, v.constant(0), value)

    def _query(self, query: ex.QueryExpression) -> Value:
        def keep(element: Datum) -> f.Formula:
            return v.truth(self.let(query.variable, v.just(element)).evaluate(query.condition)).true

        whole = self.aggregate(query.source)
        return v.bind(whole, lambda datum: v.just(aggregates.select(members(datum), keep)))

    def _call(self, name: str, arguments: Sequence[ex.Expression]) -> Value:
        values = [self.evaluate(argument) for argument in arguments]
        match self.names.schema.lookup(name, self.within):
            case sx.Function() as function if len(function.parameters) == len(values):
                with _naming_in_errors(name, self.calls):
                    return algorithms.call(self, function, values)
            case sx.Entity(attributes=attributes):
                own = [a.name for a in attributes if a.is_explicit and not a.redeclares]
                return v.just(v.EntityValue(dict(zip(own, values, strict=False))))
        return builtins.call(self.operators, self.type_name, name, values)

    def derive(self, derived: Field, instance: Scalar) -> Value:
        attribute = derived.attribute
        call = f"{derived.entity}.{attribute.name}"
        if attribute.redeclares and call in self.calls:
            return []  # Such recursion is followed for one level only.
        assert attribute.derivation
        with _naming_in_errors(call, self.calls):
            scope = self.enter(derived.entity, call, {"self": v.just(instance)})
            value = scope.evaluate(attribute.derivation)
        return v.bind(value, lambda datum: v.just(_declared_as(datum, attribute.type)))


_NOT_TRUE = "not true"


def _rewrite(expression: ex.Expression) -> ex.Expression:
    """Turns "as many pass as there are" into "none fails", which SHACL Core can express."""
    match expression:
        case ex.Binary("=", ex.Call("sizeof", (a,)), ex.Call("sizeof", (b,))):
            for part, whole in ((a, b), (b, a)):
                if isinstance(part, ex.QueryExpression) and part.source == whole:
                    others = replace(part, condition=ex.Unary(_NOT_TRUE, part.condition))
                    return ex.Binary("=", ex.Call("sizeof", (others,)), ex.Literal(0))
    return expression


def _declared_as(datum: Datum, type_: sx.Type) -> Datum:
    return replace(datum, type=type_) if isinstance(datum, Scalar) and not datum.type else datum


@contextmanager
def _naming_in_errors(name: str, calls: Sequence[str]) -> Iterator[None]:
    """Adds to an `UntranslatableError` the outermost function or derived attribute it arose in."""
    try:
        yield
    except UntranslatableError as error:
        if calls or str(error).startswith(name):
            raise
        raise UntranslatableError(f"in {name}, {error}") from None
