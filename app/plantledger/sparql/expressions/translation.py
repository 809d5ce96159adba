"""Translates an expression to SQL: natively where that is exact, and else by a call of Python.

The native SQL of a call names its operands several times. So that nesting cannot blow it up, a
call goes to Python whole if the SQL of an operand is long, or if an operand has no native form.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from plantledger.sparql.algebra import Call, Expression, Variable, is_constant, is_variable
from plantledger.sparql.expressions import identity
from plantledger.sparql.expressions.exact.functions import FORMS
from plantledger.sparql.expressions.exact.operators import ORDERINGS
from plantledger.sparql.expressions.fallback import exactly
from plantledger.sparql.expressions.native import comparisons
from plantledger.sparql.expressions.native.functions import NATIVE
from plantledger.sparql.expressions.native.operands import (
    Guards,
    NotNativeError,
    Operand,
    all_of,
    first_of,
    when,
)
from plantledger.sparql.expressions.native.terms import as_value
from plantledger.sparql.expressions.preparation import prepare
from plantledger.sparql.expressions.scope import FEW_ROWS, UNBOUND, Kind, Scope, Value
from plantledger.sparql.traversal import walk

# Lengths of SQL.
_QUICKLY_PLANNED = 300
_LONGEST_OPERAND = 6_000
_LONGEST_EXPRESSION = 150_000

_DEEPEST = 100
_MOST_TESTS = 30

_CONDITIONS = {
    *("&&", "||", "!", "IN", "BOUND", "=", "!=", *ORDERINGS, "SAMETERM", "REGEX"),
    *("STRSTARTS", "STRENDS", "CONTAINS", "LANGMATCHES"),
    *("ISIRI", "ISURI", "ISBLANK", "ISLITERAL", "ISNUMERIC", "ISTRIPLE", "HASLANG", "HASLANGDIR"),
}


def value(expression: Expression, scope: Scope) -> Value:
    """EXISTS must have been replaced by a variable."""
    return _Translator(expression, scope).translated(_Translator.value)


def condition(expression: Expression, scope: Scope) -> str:
    """For a WHERE clause: true for the rows that a FILTER keeps, and else false or NULL."""
    is_condition = isinstance(expression, Call) and expression.function in _CONDITIONS
    translator = _Translator(expression if is_condition else _as_boolean(expression), scope)
    return translator.translated(_Translator.holds).sql


def _as_boolean(expression: Expression) -> Call:
    return Call("&&", (expression,))


def _depth(expression: Expression) -> int:
    arguments = expression.arguments if isinstance(expression, Call) else ()
    return 1 + max(map(_depth, arguments), default=0)


class _Translator:
    def __init__(self, expression: Expression, scope: Scope) -> None:
        self._whole, self._scope = prepare(expression, scope)
        calls = (node.function for node in walk(self._whole) if isinstance(node, Call))
        self._has_pattern = not {"REGEX", "REPLACE"}.isdisjoint(calls)

    def translated(self, translate: Callable[["_Translator", Expression], Value]) -> Value:
        whole, depth = self._whole, _depth(self._whole)
        # Native SQL would draw a random value anew wherever it names it. `RAND() < 0.1` bears that.
        is_sampling = isinstance(whole, Call) and whole.function in ORDERINGS and depth == 2
        if depth <= _DEEPEST and (not self._scope.values or depth == 1 or is_sampling):
            result = translate(self, whole)
            if len(result.sql) < _LONGEST_EXPRESSION:
                return result
        return self._in_python(whole)

    def holds(self, expression: Expression) -> Value:
        """Like `_truth`, where it makes no difference whether the answer is false or an error."""
        match expression:
            case Call("&&" | "||" as operator, operands):
                return _connected(operator, [self.holds(each) for each in operands])
            case Call("=" | "IN", (sought, *members)):
                if found := identity.among(sought, members, self._scope, lenient=True):
                    return found
        return self._truth(expression)

    def value(self, expression: Expression) -> Value:
        if not isinstance(expression, Call):
            return as_value(self._operand(Guards(written=False), expression))
        native = NATIVE.get(expression.function)
        return self._special(expression) or self._closed(expression, native)

    def _truth(self, expression: Expression) -> Value:
        if isinstance(expression, Call) and expression.function in _CONDITIONS:
            return self.value(expression)
        return self._closed(_as_boolean(expression), comparisons.truth)

    def _closed(self, call: Call, native: Callable[..., Operand] | None) -> Value:
        try:
            return self._native(call, native)
        except NotNativeError:
            return self._in_python(call)

    def _native(self, call: Call, native: Callable[..., Operand] | None) -> Value:
        """The native SQL inside its guards, with Python for the rows that it leaves open."""
        guards = Guards(self._scope.options.written)
        result = as_value(self._applied(guards, call, native))
        sql = when(all_of(*guards.assumed), result.sql)
        # RE2 is worth its planning even for a few rows, since unlike Python it never backtracks.
        if len(sql) > _QUICKLY_PLANNED and not self._has_pattern and self._scope.rows <= FEW_ROWS:
            return self._in_python(call, result.kind)
        if guards.partial:
            sql = first_of(sql, self._in_python(call, result.kind).sql)
        return result.at(when(all_of(*guards.required), sql))

    def _in_python(self, expression: Expression, kind: Kind = Kind.TERM) -> Value:
        if isinstance(expression, Call) and expression.function in _CONDITIONS:
            kind = Kind.BOOLEAN
        return Value.of_term(exactly(expression, self._scope), kind)

    def _applied(
        self, guards: Guards, call: Call, native: Callable[..., Operand] | None
    ) -> Operand:
        if native is None:
            raise NotNativeError
        operands = [self._operand(guards, each) for each in call.arguments]
        if max(len(str(each)) for each in (*operands, guards)) > _LONGEST_OPERAND:
            raise NotNativeError
        return native(guards, *operands)

    def _operand(self, guards: Guards, expression: Expression) -> Operand:
        if isinstance(expression, str):
            return self._variable(expression) if is_variable(expression) else expression
        assert isinstance(expression, Call)
        native = NATIVE.get(expression.function)
        return self._special(expression) or self._applied(guards, expression, native)

    def _variable(self, variable: Variable) -> Value:
        found = self._scope.value(variable) or UNBOUND
        is_resource = found.kind is Kind.TERM and self._scope.is_resource(variable)
        return Value(found.sql, Kind.RESOURCE) if is_resource else found

    def _special(self, call: Call) -> Value | None:
        """The calls that can have a value though an argument is an error, and those on ids."""
        if call.function not in FORMS:
            return identity.by_ids(call, self._scope)
        match call.function, call.arguments:
            case "&&" | "||" as operator, operands:
                return _connected(operator, [self._truth(each) for each in operands])
            case "!", (operand,):
                return Value(f"(NOT {self._truth(operand).sql})", Kind.BOOLEAN)
            case "BOUND", (operand,):
                column = identity.id_column(operand, self._scope) or self.value(operand).sql
                return Value(f"({column} IS NOT NULL)", Kind.BOOLEAN)
            case "IN", (sought, *members):
                return self._member(call, sought, members)
            case "IF", (test, *branches):
                if len(truth := self._truth(test).sql) > _LONGEST_OPERAND:
                    return self._in_python(call)
                kind, (then, otherwise) = _alike([self.value(each) for each in branches])
                return Value(when(truth, then, when(f"NOT {truth}", otherwise)), kind)
        kind, alternatives = _alike([self.value(each) for each in call.arguments] or [UNBOUND])
        return Value(first_of(*alternatives), kind)

    def _member(self, call: Call, sought: Expression, members: Sequence[Expression]) -> Value:
        if found := identity.among(sought, members, self._scope, lenient=False):
            return found
        if all(map(is_constant, members)):
            with suppress(NotNativeError):
                return self._native(call, comparisons.member)
        # Each test would repeat what is sought.
        if isinstance(sought, Call) or len(members) > _MOST_TESTS:
            return self._in_python(call)
        return _connected("||", [self.value(Call("=", (sought, each))) for each in members])


def _connected(operator: str, operands: Sequence[Value]) -> Value:
    """SQL treats NULL under AND and OR as SPARQL treats an error."""
    joined = (" AND " if operator == "&&" else " OR ").join(each.sql for each in operands)
    return Value(f"({joined or 'false'})", Kind.BOOLEAN)


def _alike(values: Sequence[Value]) -> tuple[Kind, list[str]]:
    """The values' SQL in one kind."""
    kinds = {each.kind for each in values}
    if len(kinds) == 1:
        return kinds.pop(), [each.sql for each in values]
    return Kind.TERM, [each.term for each in values]
