"""Translates an expression to SQL: natively where that is exact, and else by a call of Python.

The native SQL of a call names its operands several times. So that nesting cannot blow it up, a
call whose SQL grows too long goes to Python whole, as does any call with such an operand.
"""

from collections.abc import Callable, Sequence
from dataclasses import fields

from plantledger.errors import InputError
from plantledger.ledger import sql_text
from plantledger.rdf.terms import Term, is_literal
from plantledger.relational.sql import id_list
from plantledger.sparql.algebra import Call, Exists, Expression, Variable, is_variable
from plantledger.sparql.expressions import volatile
from plantledger.sparql.expressions.exact.evaluator import evaluator
from plantledger.sparql.expressions.exact.functions import FORMS, check_call
from plantledger.sparql.expressions.fallback import exactly
from plantledger.sparql.expressions.native import comparisons
from plantledger.sparql.expressions.native.functions import NATIVE
from plantledger.sparql.expressions.native.operands import (
    Guards,
    NotNativeError,
    Numeric,
    Operand,
    all_of,
    first_of,
    is_typed,
    when,
)
from plantledger.sparql.expressions.native.terms import as_value
from plantledger.sparql.expressions.scope import FEW_ROWS, UNBOUND, Kind, Scope, Value, ValueScope
from plantledger.sparql.traversal import operand_variables, rewrite, walk

_LONGEST_CALL = 12_000
_LONGEST_EXPRESSION = 150_000
_DEEPEST = 60
_ERROR = Call("COALESCE")


def check(expression: Expression) -> None:
    """Raises InputError for an unknown function, or a wrong number of arguments."""
    for node in walk(expression):
        if isinstance(node, Call):
            check_call(node)


def value(expression: Expression, scope: Scope) -> Value:
    """EXISTS must have been replaced by a variable."""
    translator = _Translator(scope)
    return translator.bounded(translator.value, translator.prepared(expression))


def condition(expression: Expression, scope: Scope) -> str:
    """For a WHERE clause: true for the rows that a FILTER keeps, and else false or NULL."""
    translator = _Translator(scope)
    return translator.bounded(translator.holds, _as_boolean(translator.prepared(expression))).sql


def _as_boolean(expression: Expression) -> Call:
    return Call("&&", (expression,))


def _depth(expression: Expression) -> int:
    arguments = expression.arguments if isinstance(expression, Call) else ()
    return 1 + max(map(_depth, arguments), default=0)


def _is_constant(expression: object) -> bool:
    return isinstance(expression, str) and not is_variable(expression)


class _Translator:
    def __init__(self, scope: Scope) -> None:
        self._fresh: dict[Variable, Value] = {}
        self._scope = ValueScope(scope.options, self._fresh, scope)
        self._prefers_python = scope.rows <= FEW_ROWS

    def prepared(self, expression: Expression) -> Expression:
        """Constant calls are computed, and a variable stands for each call of RAND or the like."""
        prepared: Expression = rewrite(expression, self._prepared)
        return prepared

    def _prepared(self, node: Expression) -> Expression:
        if isinstance(node, Exists):
            raise InputError("EXISTS cannot be used here")
        if not isinstance(node, Call):
            return node if is_variable(node) else self._scope.options.shown(node)
        check_call(node)
        if node.function in volatile.FRESH:
            fresh = volatile.FRESH[node.function]
            if node.arguments:
                fresh = volatile.named_blank_node(*map(self.value, node.arguments))
            variable = f"?.fresh{len(self._fresh)}"
            self._fresh[variable] = fresh
            return variable
        if node.function in ("REGEX", "REPLACE"):
            self._prefers_python = False  # RE2 never backtracks, so it cannot run away.
        if all(_is_constant(each) or each == _ERROR for each in node.arguments):
            return evaluator(node, self._scope.options)({}) or _ERROR
        return node

    def bounded(self, translate: Callable[[Expression], Value], expression: Expression) -> Value:
        """Leaves to Python an expression that is too large for DuckDB to plan quickly."""
        kind = Kind.BOOLEAN if translate == self.holds else Kind.TERM
        if (
            _depth(expression) <= _DEEPEST
            and len((v := translate(expression)).sql) < _LONGEST_EXPRESSION
        ):
            return v
        return Value.of_term(exactly(expression, self._scope), kind)

    def holds(self, expression: Expression) -> Value:
        """Like `truth`, where it makes no difference whether the answer is false or an error."""
        match expression:
            case Call("&&" | "||" as operator, operands):
                return _connected(operator, [self.holds(each) for each in operands])
            case Call("=" | "IN", (sought, *members)):
                if found := self._among(sought, members, strings_too=True):
                    return found
        return self.truth(expression)

    def truth(self, expression: Expression) -> Value:
        if isinstance(expression, Call) and expression.function in _CONDITIONS:
            return self.value(expression)
        return self._closed(_as_boolean(expression), comparisons.truth, [expression])

    def value(self, expression: Expression) -> Value:
        if not isinstance(expression, Call):
            return as_value(self._operand(Guards(written=False), expression))
        if special := self._form(expression) or self._by_ids(expression):
            return special
        return self._closed(expression, NATIVE.get(expression.function), expression.arguments)

    def _closed(
        self, call: Call, native: Callable[..., Operand] | None, arguments: Sequence[Expression]
    ) -> Value:
        """The native SQL inside its guards, with Python for the rows that it leaves open."""
        guards = Guards(self._scope.options.written)
        try:
            result = as_value(self._applied(guards, native, arguments))
        except NotNativeError:
            is_condition = call.function in _CONDITIONS
            return Value.of_term(
                exactly(call, self._scope), Kind.BOOLEAN if is_condition else Kind.TERM
            )
        sql = when(all_of(*guards.assumed), result.sql)
        if guards.partial:
            sql = first_of(sql, Value.of_term(exactly(call, self._scope), result.kind).sql)
        return result.at(when(all_of(*guards.required), sql))

    def _applied(
        self, guards: Guards, native: Callable[..., Operand] | None, arguments: Sequence[Expression]
    ) -> Operand:
        if native is None or self._prefers_python:
            raise NotNativeError
        operands = [self._operand(guards, argument) for argument in arguments]
        result = native(guards, *operands)
        parts = (
            [result]
            if isinstance(result, str)
            else [str(getattr(result, f.name)) for f in fields(result)]
        )
        if sum(map(len, [*parts, *guards.assumed, *guards.required])) > _LONGEST_CALL:
            raise NotNativeError
        is_arithmetic = any(isinstance(each, Numeric) for each in (result, *operands))
        if is_arithmetic and self._has_fresh(arguments):
            raise NotNativeError  # TRY takes no volatile function.
        return result

    def _has_fresh(self, arguments: Sequence[Expression]) -> bool:
        variables = (variable for each in arguments for variable in operand_variables(each))
        return bool(self._fresh) and any(variable in self._fresh for variable in variables)

    def _operand(self, guards: Guards, expression: Expression) -> Operand:
        if isinstance(expression, str):
            return self._variable(expression) if is_variable(expression) else expression
        assert isinstance(expression, Call)
        if special := self._form(expression) or self._by_ids(expression):
            return special
        return self._applied(guards, NATIVE.get(expression.function), expression.arguments)

    def _variable(self, variable: Variable) -> Value:
        found = self._scope.value(variable) or UNBOUND
        is_resource = found.kind is Kind.TERM and self._scope.is_resource(variable)
        return Value(found.sql, Kind.RESOURCE) if is_resource else found

    def _form(self, call: Call) -> Value | None:
        """The calls that can have a value though an argument is an error."""
        if call.function not in FORMS:
            return None
        match call.function, call.arguments:
            case "&&" | "||" as operator, operands:
                return _connected(operator, [self.truth(each) for each in operands])
            case "!", (operand,):
                return Value(f"(NOT {self.truth(operand).sql})", Kind.BOOLEAN)
            case "BOUND", (operand,):
                column = self._id(operand) or self.value(operand).sql
                return Value(f"({column} IS NOT NULL)", Kind.BOOLEAN)
            case "IN", (sought, *members):
                tests = [Call("=", (sought, member)) for member in members]
                found = self._among(sought, members, strings_too=False)
                return found or _connected("||", [self.value(test) for test in tests])
            case "IF", (test, *branches):
                kind, (then, otherwise) = _alike([self.value(each) for each in branches])
                truth = self.truth(test).sql
                if len(truth) > _LONGEST_CALL:
                    return Value(exactly(call, self._scope))
                return Value(when(truth, then, when(f"NOT {truth}", otherwise)), kind)
        kind, alternatives = _alike([self.value(each) for each in call.arguments] or [UNBOUND])
        return Value(first_of(*alternatives), kind)

    def _id(self, expression: Expression) -> str | None:
        is_stored = isinstance(expression, str) and is_variable(expression)
        return self._scope.id(str(expression)) if is_stored else None

    def _by_ids(self, call: Call) -> Value | None:
        """Comparisons that need no term's text."""
        if call.function not in ("=", "!=", "SAMETERM"):
            return None
        a, b = sorted(call.arguments, key=_is_constant)
        if not (left := self._id(a)) or not isinstance(b, str):
            return None
        if is_variable(b):
            by_term = self._scope.is_resource(str(a)) or self._scope.is_resource(b)
        else:
            by_term = not is_literal(b)
        if not by_term and call.function != "SAMETERM":
            return None
        right = self._id(b) if is_variable(b) else str(self._scope.id_of(b))
        operator = "<>" if call.function == "!=" else "="
        return Value(f"({left} {operator} {right})", Kind.BOOLEAN) if right else None

    def _among(
        self, sought: Expression, members: Sequence[Expression], strings_too: bool
    ) -> Value | None:
        """Whether a variable is one of some constants that are equal only to themselves."""
        terms: list[Term] = [str(member) for member in members if _is_constant(member)]
        literals = [term for term in terms if is_literal(term)]
        if not isinstance(sought, str) or not terms or len(terms) < len(members):
            return None
        if not all(term.endswith('"') for term in literals):
            return None
        if (strings_too or not literals) and (column := self._id(sought)):
            return Value(f"({column} IN {id_list(map(self._scope.id_of, terms))})", Kind.BOOLEAN)
        term = self.value(sought).term
        sql = f"({term} IN ({', '.join(map(sql_text, terms))}))"
        if literals and not strings_too:
            exact = exactly(Call("IN", (sought, *members)), self._scope)
            sql = when(is_typed(term), Value.of_term(exact, Kind.BOOLEAN).sql, sql)
        return Value(sql, Kind.BOOLEAN)


_CONDITIONS = {
    *("&&", "||", "!", "IN", "BOUND", "=", "!=", "<", "<=", ">", ">=", "SAMETERM", "REGEX"),
    *("STRSTARTS", "STRENDS", "CONTAINS", "LANGMATCHES"),
    *("ISIRI", "ISURI", "ISBLANK", "ISLITERAL", "ISNUMERIC"),
}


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
