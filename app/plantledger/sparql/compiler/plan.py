"""The steps by which a query was answered, each with its number of rows and its time."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass
class Step:
    """A step is followed by its parts, which are one deeper. Its time includes theirs."""

    depth: int
    operation: str
    detail: str = ""
    """The pattern or expression, as SPARQL."""
    rows: int = 0
    """How many solutions there are after the step."""
    seconds: float = 0


@dataclass
class Plan:
    """The steps in the order in which they began."""

    steps: list[Step] = field(default_factory=list)

    def text(self) -> str:
        lines = [f"{'rows':>11} {'ms':>9}  step"]
        for step in self.steps:
            described = f"{'  ' * step.depth}{step.operation} {step.detail}".rstrip()
            lines.append(f"{step.rows:>11,} {step.seconds * 1000:>9.1f}  {described}")
        return "\n".join(lines) + "\n"

    def json(self) -> dict[str, Any]:
        return {"steps": [asdict(step) for step in self.steps]}
