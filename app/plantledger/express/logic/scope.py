"""The variables and the call stack under which an expression is evaluated."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from plantledger.express import expressions as ex
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import UntranslatableError
from plantledger.express.logic.instances import Instances
from plantledger.express.logic.operators import Operators
from plantledger.express.logic.values import Scalar, Value
from plantledger.express.naming import Names
from plantledger.express.schema import Field


@dataclass
class StepBudget:
    """Gives up on a rule that grows too large when its functions are inlined."""

    steps: int = 5000

    def spend(self) -> None:
        self.steps -= 1
        if self.steps < 0:
            raise UntranslatableError("it is too large once its functions are written out")


@dataclass(frozen=True)
class Scope(ABC):
    """Expressions call functions, whose statements hold expressions: both work through this.

    Names are looked up in the declaration `within`, and `calls` is the call stack. A variable
    maps to `None` if a loop assigns it, so that its value is not known.
    """

    names: Names
    within: str
    variables: Mapping[str, Value | None]
    calls: tuple[str, ...] = ()
    budget: StepBudget = field(default_factory=StepBudget)

    @abstractmethod
    def evaluate(self, expression: ex.Expression) -> Value: ...

    @abstractmethod
    def derive(self, derived: Field, instance: Scalar) -> Value:
        """The value of a DERIVE attribute for an instance."""

    def let(self, name: str, value: Value | None) -> Self:
        return replace(self, variables={**self.variables, name: value})

    def enter(self, within: str, call: str, variables: Mapping[str, Value | None]) -> Self:
        if call in self.calls:
            raise UntranslatableError(f"{call} is recursive")
        return replace(self, within=within, variables=variables, calls=(*self.calls, call))

    @property
    def instances(self) -> Instances:
        return Instances(self.names, self.derive)

    @property
    def operators(self) -> Operators:
        return Operators(self.instances, self.type_name)

    def type_name(self, qualified: str) -> str:
        """The declaration for 'SCHEMA.NAME', or else the bare name, which may be a keyword."""
        home, _, name = qualified.lower().rpartition(".")
        return self.names.schema.scopes.get(home, {}).get(name, name)

    def aggregate(self, expression: ex.Expression) -> Value:
        """The value of an expression that should be an aggregate, which a select may wrap."""
        return v.bind(self.evaluate(expression), self.instances.unwrap)
