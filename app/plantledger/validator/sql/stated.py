"""The data graph for the model's own shapes: the asserted triples and the class hierarchy.

That is what an EXPRESS checker would see. No type is inferred from a domain or a range, since that
would make most wrong references look right. A synonym, such as `ompek:side_1`, also counts as the
`dm:` term that it stands for. A type may be stated by `rdf:type`, by `ompek:classification`,
or by a relationship with `dm:hasClassified` and `dm:hasClassifier`. Of a withdrawn thing only its
types are seen, so that a reference to it is judged as before, and it is never a target.
"""

from collections.abc import Iterator
from functools import cached_property

from plantledger.rdf.terms import DM, OMPEK, PL, RDF, RDFS
from plantledger.relational import CLOSURE, MODEL, Dataset
from plantledger.relational.sql import among, id_rows, table
from plantledger.relational.synonyms import synonyms_in_use
from plantledger.validator.sql.views import DataView

_TYPING = (RDF.type, OMPEK.classification)


class StatedView(DataView):
    _vocabulary = (
        *(*_TYPING, DM.hasClassified, DM.hasClassifier),
        *(RDFS.subClassOf, PL.classSynonym, PL.propertySynonym, PL.mixesLevels),
        *(PL.withdrawn, PL.directProperty),
    )
    _is_saved = False

    @cached_property
    def hierarchy(self) -> str:
        if self._is_saved:
            return "stated_hierarchy"
        return str(self.db.materialize("hierarchy", self._inferred_hierarchy()))

    def retyped(self) -> Iterator[str]:
        classified = f"if({self.among('p', [DM.hasClassified])}, o, s)"
        yield self.touched.pattern(classified, p=[*_TYPING, DM.hasClassified])
        if self.id(DM.hasClassifier) in self.touched_predicates:
            changed = self.touched.pattern("s", p=[DM.hasClassifier])
            yield f"SELECT o FROM {self.pairs(DM.hasClassified)} WHERE s IN {changed}"
        if self._moved_classes:
            yield f"SELECT node FROM {self.typings} WHERE {among('type', self._moved_classes)}"

    @property
    def typings(self) -> str:
        return f"""(
            FROM {self.pattern("s AS node, o AS type", p=_TYPING)}
            UNION ALL FROM {self.over(MODEL).pairs(RDF.type)}
            UNION ALL SELECT a.o, b.o
            FROM {self.pairs(DM.hasClassified)} a JOIN {self.pairs(DM.hasClassifier)} b USING (s)
        )"""

    @property
    def whole_graph(self) -> Dataset:
        return Dataset(f"""(
            FROM {self.dataset} WHERE p <> {self.id(RDFS.subClassOf)}
            UNION ALL SELECT node, {self.id(RDF.type)}, type FROM {self.typings}
            UNION ALL SELECT type, {self.id(RDFS.subClassOf)}, class FROM {self.hierarchy}
            WHERE type <> class
        )""")

    def never_targets(self, nodes: str) -> str:
        return f"SELECT s FROM {MODEL} UNION ALL FROM {self._withdrawn}"

    def save(self, *, afresh: bool) -> None:
        if afresh or self._moved_classes:
            query = self._inferred_hierarchy()
            self.db.execute(f"CREATE OR REPLACE TABLE stated_hierarchy AS {query}")
        self._is_saved = True

    def _as_seen(self, dataset: Dataset) -> Dataset:
        if self._has_withdrawals:
            direct = self.over(MODEL).pattern("o", p=[PL.directProperty])
            is_attribute = f"p <> {self.id(RDF.type)} AND p NOT IN {direct}"
            dataset = Dataset(
                dataset.where(f"""
                    (s NOT IN {self._withdrawn} OR {self.among("p", _TYPING)})
                    AND (o NOT IN {self._withdrawn} OR {is_attribute})
                """)
            )
        return self._with_equivalents(dataset)

    def _changes(self) -> Dataset:
        """Withdrawing a thing, or taking that back, changes how each of its triples is seen."""
        changes = self._source.touched(self._commit - 1, self._commit)
        if self._has_withdrawals:
            marks = self.over(CLOSURE.touched(self._commit - 1, self._commit))
            marked = marks.pattern("s", p=[PL.withdrawn])
            if ids := self.db.column(marked):
                about = f"{among('s', ids)} OR {among('o', ids)}"
                changes = changes.plus(self._source.where(about))
        return self._with_equivalents(changes)

    @property
    def _withdrawn(self) -> str:
        return self.over(CLOSURE).pattern("s", p=[PL.withdrawn])

    @cached_property
    def _has_withdrawals(self) -> bool:
        """Whether anything is withdrawn, or was until this commit."""
        lifted = self.over(CLOSURE.removed_by(self._commit)).pattern("s", p=[PL.withdrawn])
        return bool(self.db.rows(f"{self._withdrawn} UNION ALL {lifted} LIMIT 1"))

    def _with_equivalents(self, dataset: Dataset) -> Dataset:
        if not self._equivalents:
            return super()._as_seen(dataset)
        equivalents = table("p, equivalent", self._equivalents)
        return Dataset(f"""(
            SELECT s, p, o FROM {dataset} UNION ALL
            SELECT s, equivalent, o FROM {dataset} JOIN {equivalents} USING (p)
        )""")

    @cached_property
    def _equivalents(self) -> list[tuple[int, int]]:
        """Pairs of a synonym that the data uses and a property that the shapes name."""
        if not synonyms_in_use(self.db):
            return []
        pairs = self.db.rows(self.over(MODEL).pairs(PL.propertySynonym))
        return [(name, term) for term, name in pairs if term in self._named_ids]

    @cached_property
    def _moved_classes(self) -> set[int]:
        """The classes that the commit put under, or took from under, a class of the model."""
        touched = self.over(CLOSURE.touched(self._commit - 1, self._commit))
        named = set(self.ids(self._classes))
        return {
            s for s, o in self.db.rows(touched.pairs(RDFS.subClassOf, PL.mixesLevels)) if o in named
        }

    def _inferred_hierarchy(self) -> str:
        """A class that mixes levels is reported itself, and is left out to spare its members."""
        closure = self.over(CLOSURE)
        return f"""
            WITH below(type, class) AS (
                {self._own_classes} UNION ALL FROM {closure.pairs(RDFS.subClassOf)}
                WHERE s <> o AND o IN {id_rows(self.ids(self._classes))}
                  AND s NOT IN {closure.pattern("s", p=[PL.mixesLevels])}
            )
            FROM below UNION SELECT o, class
            FROM {self.over(MODEL).pairs(PL.classSynonym)} JOIN below ON type = s
        """
