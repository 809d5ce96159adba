"""Puts a state or a timeline into words, for a terminal and for a page alike."""

from collections.abc import Iterator
from typing import TypeAlias

from plantledger.plant.lifecycle.answers import (
    Approval,
    Event,
    Individual,
    Installation,
    Link,
    Stage,
    State,
    Timeline,
)
from plantledger.plant.properties import Property
from plantledger.rdf.terms import OMPEK, Term, lexical

Phrase: TypeAlias = tuple[str, ...]
"""Words, punctuation and terms. Whoever shows it puts a label or a link for each term."""

_QUALIFIERS = {
    OMPEK.feature_whole_part: "as a feature",
    OMPEK.participation: "by participation",
    OMPEK.indirect_connection: "indirectly",
}


def heading(answer: State[Term] | Timeline[Term]) -> Phrase:
    status = "actual" if answer.actual else "not actual" if answer.planned else "possible"
    if not isinstance(answer, State):
        return answer.iri, ":", status, *_period(answer, ",")
    standing = status if answer.exists else "not in existence then"
    return answer.iri, "on", answer.on, ":", standing, *_period(answer, ",")


def sections(answer: State[Term] | Timeline[Term]) -> dict[str, list[Phrase]]:
    """The lines under each heading. Empty sections are left out."""
    thing, stays = answer.iri, {each.iri for each in answer.installations}
    found = {
        "Life-cycle stages": [*map(_stage, answer.stages)],
        "Installed": [
            _stay(each, each.item) for each in answer.installations if each.item != thing
        ],
        "Installed at": [
            _stay(each, each.tag) for each in answer.installations if each.tag != thing
        ],
        "Temporal parts": [
            _part(each) for each in answer.temporal_parts if each.iri not in stays or each.stages
        ],
    }
    if isinstance(answer, State):
        found |= _description(answer)
    else:
        found["Events"] = [*map(_event, answer.events)]
    found["Approvals"] = [*map(_approval, answer.approvals)]
    return {title: phrases for title, phrases in found.items() if phrases}


def _description(state: State[Term]) -> dict[str, list[Phrase]]:
    def sourced(source: Term, *phrase: str) -> Phrase:
        return phrase if source == state.iri else (*phrase, ",", "from", source)

    return {
        "Classes": [sourced(each.source, each.iri) for each in state.classes if each.specific],
        "Properties": [sourced(each.source, *_property(each)) for each in state.properties],
        "Parts": [sourced(each.source, *_link(each)) for each in state.parts],
        "Part of": [sourced(each.source, *_link(each)) for each in state.part_of],
        "Connected to": [sourced(each.source, *_link(each)) for each in state.connections],
    }


def _period(of: Individual[Term] | Installation[Term] | Stage[Term], *lead: str) -> Phrase:
    start = ("from", of.beginning) if of.beginning else ()
    end = ("until", of.ending) if of.ending else ()
    return (*lead, *start, *end) if start or end else ()


def _stay(stay: Installation[Term], other: Term) -> Phrase:
    return other, *_period(stay, ","), *((",", "not actual") if stay.planned else ())


def _stage(stage: Stage[Term]) -> Phrase:
    return stage.stage or "Of interest", "by" if stage.stage else "to", stage.by, *_period(stage)


def _part(part: Individual[Term]) -> Phrase:
    stages = (piece for stage in part.stages for piece in (",", *_stage(stage)))
    return part.iri, *_period(part, ","), *((",", "not actual") if part.planned else ()), *stages


def _property(property: Property[Term]) -> Iterator[str]:
    numbers = (property.value, property.minimum, property.maximum)
    if property.kind:
        yield from (property.kind, ":")
    if not any(numbers) and property.iri:
        yield property.iri
    for words, number in zip(((), ("at least",), ("at most",)), numbers, strict=True):
        yield from (*words, number) if number else ()
    if property.unit:
        yield property.unit
    if property.si_value and property.si_unit and property.si_unit != property.unit:
        yield f"= {float(lexical(property.si_value)):.10g}"
        yield from [property.si_unit] if lexical(property.si_unit) != "1" else ()


def _link(link: Link[Term]) -> Iterator[str]:
    yield link.iri
    for whole in link.temporal_part_of:
        yield from (",", "a temporal part of", whole)
    if link.relation in _QUALIFIERS:
        yield from (",", _QUALIFIERS[link.relation])
    if link.planned:
        yield from (",", "not actual")


def _event(event: Event[Term]) -> Phrase:
    causes = (piece for cause in event.causes for piece in (",", "caused by", cause))
    return event.at or "Undated", ":", event.of, "begins" if event.begins else "ends", *causes


def _approval(approval: Approval[Term]) -> Phrase:
    subject, property, object_ = approval.statement
    relation = lexical(property).rpartition("#")[2].replace("_", " ")
    verdict = approval.status or "Judged, with no status,", "by", approval.by
    return *verdict, ":", f"the {relation} from", subject, "to", object_
