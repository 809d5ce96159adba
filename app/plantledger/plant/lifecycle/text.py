"""A state or a timeline for a terminal, laid out from its `outline`."""

from collections.abc import Mapping

from plantledger.plant.lifecycle import outline
from plantledger.plant.lifecycle.outline import Phrase
from plantledger.plant.lifecycle.values import State, Timeline
from plantledger.rdf.terms import Term, abbreviate, is_literal, lexical


def as_text(answer: State[Term] | Timeline[Term], prefixes: Mapping[str, str]) -> str:
    def name(piece: str) -> str:
        if not piece.startswith(('"', "<", "_:")):
            return piece
        term = answer.labels.get(piece, piece)
        return lexical(term) if is_literal(term) else abbreviate(term, prefixes)

    def line(phrase: Phrase) -> str:
        words = (piece if piece in ",:" else f" {name(piece)}" for piece in phrase)
        return " ".join("".join(words).split())

    lines = [line(outline.heading(answer))]
    for title, phrases in outline.sections(answer).items():
        lines += ["", title, *(f"  {line(phrase)}" for phrase in phrases)]
    return "\n".join(lines)
