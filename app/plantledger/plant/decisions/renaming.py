"""What follows a thing to its new name: the nodes whose IRIs and labels are made from that name."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from plantledger.rdf.terms import (
    DCTERMS,
    DM,
    OMPEK,
    RDFS,
    SKOS,
    Term,
    Triple,
    is_iri,
    lexical,
    literal,
)

_NAMING = (RDFS.label, SKOS.prefLabel)
_BOUNDS = (OMPEK.beginning, OMPEK.ending)
PREDICATES = (*_NAMING, *_BOUNDS, DCTERMS.identifier, DM.hasPossessor, OMPEK.temporal_whole_part)
"""All that `Renaming` reads."""

_INSTALLATION = "/installation/"
_SERIAL = re.compile(r"[:/#]serial/([^/>]+)")
_ITEM_AT_TAG = re.compile(r"(.+?)( installed at | removed from | at )(.+)", re.S)


def moved(term: Term, old: Term, new: Term) -> Term:
    """The term with `new` in place of `old`, if it is that IRI or one below it."""
    if term == old:
        return new
    is_below = is_iri(old) and is_iri(new) and term.startswith(f"{old[:-1]}/")
    return new[:-1] + term[len(old) - 1 :] if is_below else term


class Renaming:
    """`names` has the present name of each former one, and `labels` the label of present names."""

    def __init__(
        self, names: Mapping[Term, Term], labels: Mapping[Term, Term], triples: Collection[Triple]
    ) -> None:
        self.terms = dict(names)
        """The same as `names`, and for records, installations and their events too."""
        self._names = names
        self._labels = labels
        self._triples = triples
        self._parties: dict[Term, tuple[Term | None, Term]] = {}  # An installation's item and tag.
        wholes = defaultdict(list)
        for s, p, o in triples:
            if p == DM.hasPossessor and o in names:
                self.terms.setdefault(s, moved(s, o, names[o]))
            elif p == OMPEK.temporal_whole_part:
                wholes[o].append(s)
        for part, its_wholes in wholes.items():
            self._follow_installation(part, its_wholes)
        for s, p, o in triples:
            if p in _BOUNDS and s in self._parties and o.startswith(s[:-1]):
                self.terms.setdefault(o, moved(o, s, self.terms[s]))
                self._parties[o] = self._parties[s]

    def relabelled(self) -> Iterator[tuple[Triple, Term, Term]]:
        """The triples that get another predicate and object: a former name becomes a synonym."""
        former = {(s, o) for s, p, o in self._triples if p in _NAMING and s in self._names}
        for s, p, o in self._triples:
            label = self._labels.get(self._names.get(s, ""))
            if label and (s, o) in former and o != label:
                is_code = p == DCTERMS.identifier
                yield (s, p, o), *((p, label) if is_code else (SKOS.altLabel, o))
            elif p == RDFS.label and s in self._parties:
                yield (s, p, o), p, self._installation_label(s, o)

    def _follow_installation(self, part: Term, wholes: list[Term]) -> None:
        tag = next((each for each in wholes if part.startswith(each[:-1] + _INSTALLATION)), None)
        item = min((each for each in wholes if each != tag), default=None)
        if tag is None or not (tag in self._names or item in self._names):
            return
        new = moved(part, tag, self._names.get(tag, tag))
        serials = [_SERIAL.search(each) for each in (item or "", self._names.get(item or "", ""))]
        if serials[0] and serials[1]:
            new = new.replace(_INSTALLATION + serials[0][1], _INSTALLATION + serials[1][1])
        self.terms.setdefault(part, new)
        self._parties[part] = item, tag

    def _installation_label(self, node: Term, label: Term) -> Term:
        if not (found := _ITEM_AT_TAG.fullmatch(lexical(label))):
            return label
        item, tag = (self._labels.get(self._names.get(x or "", "")) for x in self._parties[node])
        return literal(
            (lexical(item) if item else found[1]) + found[2] + (lexical(tag) if tag else found[3])
        )
