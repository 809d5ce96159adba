"""Reads records, the reified relationships of ISO 15926-2: their triples, kinds and approvals."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from plantledger.browse.reader import Reader, Values
from plantledger.browse.taxonomy import is_model, most_specific, superclasses
from plantledger.browse.text.wording import VERBS, Phrase, joined
from plantledger.rdf.terms import DM, PL, RDF, Term, Triple


@dataclass(frozen=True)
class Record:
    """`kinds` are the library's classes for it, such as "design pressure" or "approved"."""

    term: Term
    states: Triple
    kinds: tuple[Term, ...] = ()
    remarks: tuple[Phrase, ...] = ()

    @property
    def sentence(self) -> Phrase:
        subject, predicate, object_ = self.states
        return (subject, VERBS[predicate][0], object_)


def read_records(reader: Reader, described: dict[Term, Values]) -> list[Record]:
    """Those of the things described that are records, with their approvals as remarks."""
    records = list(_read(reader, described))
    approving = reader.match(infer=False, p=[DM.hasApproved], o=[record.term for record in records])
    approvals = list(_read(reader, reader.describe([approval for approval, _, _ in approving])))
    return [
        replace(record, remarks=(*_verdicts(record, approvals), *record.remarks))
        for record in records
    ]


def _read(reader: Reader, described: dict[Term, Values]) -> Iterator[Record]:
    # Fills the cache for all the records at once.
    superclasses(reader, {c for values in described.values() for c in values[RDF.type]})
    entities = {e: p for e, (p, *_) in reader.all_objects(PL.directProperty).items() if p in VERBS}
    subjects, objects = (
        reader.all_objects(PL.subjectAttribute),
        reader.all_objects(PL.objectAttribute),
    )
    for term, values in described.items():
        types = values[RDF.type]
        kinds = tuple(c for c in most_specific(reader, types) if not is_model(reader, c))
        remarks = (("marked as deleted",),) if values[DM.hasRecordLogicallyDeleted] else ()
        for entity in most_specific(reader, entities.keys() & types):
            for subject in values[subjects[entity][0]]:
                for object_ in values[objects[entity][0]]:
                    yield Record(term, (subject, entities[entity], object_), kinds, remarks)


def _verdicts(record: Record, approvals: Collection[Record]) -> Iterator[Phrase]:
    for approval in approvals:
        approved, _, approver = approval.states
        if approved == record.term:
            status = joined(((kind,) for kind in approval.kinds), "and")
            yield (*(status or ("approved",)), "by", approver)
