"""The summary and chart of a run: our time divided by a yardstick's, for each benchmark."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.harness import Measure, table

_ROW, _LABELS, _DECADE, _TOP = 24, 500, 90, 50
_SLOWEST, _FASTEST = 30, 1 / 1000


@dataclass(frozen=True)
class Outcome:
    """`ratio` is our time over the yardstick's, and `target` the highest that is wanted."""

    work: str
    yardstick: str
    ratio: float
    target: float | None = None
    bound: bool = False
    """The yardstick was stopped at a cap, so the true ratio is lower."""

    @classmethod
    def of(cls, work: str, ours: Measure, theirs: Measure, target: float | None) -> "Outcome":
        if ours.stopped:
            raise RuntimeError(f"{work}: we were stopped at the {ours.stopped}")
        return cls(work, theirs.name, ours.seconds / theirs.seconds, target, bool(theirs.stopped))

    @property
    def missed(self) -> bool:
        return self.target is not None and self.ratio > self.target

    def __str__(self) -> str:
        return f"{'< ' * self.bound}{_spelled(self.ratio)}"


def summarise(outcomes: Sequence[Outcome]) -> None:
    rows = [
        [each.work, each.yardstick, str(each), _spelled(each.target), "missed" * each.missed]
        for each in outcomes
    ]
    table("Summary", ["Work", "Yardstick", "Our time / its time", "Target", ""], rows)


def draw(outcomes: Sequence[Outcome], path: Path) -> None:
    """A bar for each ratio on a logarithmic scale, for the manual."""
    width, height = _x(_FASTEST) + 70, _TOP + _ROW * len(outcomes) + 10
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"'
        ' font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        _text(_x(1), 16, "middle", "← we take longer | we are quicker →"),
    ]
    for ratio in (10, 1, 0.1, 0.01, 0.001):
        lines.append(f'<path d="M{_x(ratio)} {_TOP - 6}V{height}" stroke="#ccc"/>')
        lines.append(_text(_x(ratio), _TOP - 12, "middle", _spelled(ratio)))
    for number, outcome in enumerate(outcomes):
        lines += _bar(outcome, _TOP + _ROW * number)
    path.write_text("\n".join([*lines, "</svg>\n"]), "utf-8")


def _bar(outcome: Outcome, y: int) -> Iterator[str]:
    end = _x(outcome.ratio)
    yield _text(_LABELS, y + 15, "end", f"{outcome.work}, to {outcome.yardstick}")
    yield f'<path d="M{_x(1)} {y + 11}H{end}" stroke="#0b6a6f" stroke-width="14"/>'
    yield _text(max(end, _x(1)) + 6, y + 15, "start", str(outcome))


def _x(ratio: float) -> int:
    shown = min(max(ratio, _FASTEST), _SLOWEST)
    return round(_LABELS + _DECADE * math.log10(_SLOWEST / shown))


def _text(x: int, y: int, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'


def _spelled(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.{3 if ratio >= 10 else 2}g}"
