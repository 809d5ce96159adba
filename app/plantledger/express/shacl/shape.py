"""One rule as one named shape, and the few ways in which constraints combine."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import cast

from plantledger.errors import Place
from plantledger.express.turtle import Description, Statement, text

ANYTHING: Description = {}
NOTHING: Description = {"sh:in": ()}


@dataclass(frozen=True)
class RuleStatus:
    """A UNIQUE or WHERE rule. `untranslated` says why it is not checked, if it is not."""

    kind: str
    name: str
    place: Place
    untranslated: str | None = None


@dataclass(frozen=True)
class GeneratedShape:
    """`constraints` includes the targets. Reports show the message, the clause and the remedy."""

    name: str
    constraints: Description
    message: str
    remedy: str
    clause: str | None = None
    warning: bool = False
    rule: RuleStatus | None = None

    @property
    def is_needed(self) -> bool:
        """False if the shape has only targets, as when its rule simplifies to true."""
        return any(not predicate.startswith("sh:target") for predicate in self.constraints)

    def statement(self) -> Statement:
        return f"shape:{self.name}", {
            "a": "sh:PropertyShape" if "sh:path" in self.constraints else "sh:NodeShape",
            **self.constraints,
            "sh:severity": "sh:Warning" if self.warning else None,
            "sh:message": text(self.message),
            "pl:remedy": text(self.remedy),
            "pl:clause": text(self.clause),
        }


def any_of(options: Iterable[Description]) -> Description:
    kept: list[Description] = []
    for option in options:
        inner = cast(tuple[Description, ...], option.get("sh:or") if len(option) == 1 else None)
        kept += [each for each in inner or [option] if each != NOTHING and each not in kept]
    if ANYTHING in kept:
        return ANYTHING
    return {"sh:or": tuple(kept)} if len(kept) > 1 else kept[0] if kept else NOTHING


def all_of(parts: Iterable[Description]) -> Description:
    """The conjunction of shapes: merged into one where possible, and otherwise an `sh:and`."""
    kept = [part for part in parts if part]
    if NOTHING in kept:
        return NOTHING
    keys = [key for part in kept for key in part if key != "sh:path"]
    paths = [part.get("sh:path") for part in kept]
    if len(keys) == len(set(keys)) and all(path == paths[0] for path in paths):
        return {key: value for part in kept for key, value in part.items()}
    return {"sh:and": tuple(kept)}


def negation(shape: Description) -> Description:
    if shape in (ANYTHING, NOTHING):
        return NOTHING if shape == ANYTHING else ANYTHING
    return {"sh:not": shape}


def listing(words: Sequence[str], conjunction: str = "or", most: int = 8) -> str:
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} others"]
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else "".join(words)


def a(noun: str) -> str:
    vowel = noun.lower().startswith(tuple("aeio")) or noun.lower().startswith(("up", "un", "ul"))
    return f"{'an' if vowel and not noun.lower().startswith('uni') else 'a'} {noun}"


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."
