"""Gives each tag its IRI, and keeps apart the tags of two plants that have one number.

A tag's IRI is its number. Only where that would make one thing of two has it the plant in it too.
Which plant a stored tag belongs to is read from its properties, such as "plant code".
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from functools import cache
from typing import NamedTuple

from plantledger.rdf.terms import Namespace, Term, lexical
from plantledger.readers.job import Job
from plantledger.readers.plant.names import key, segment

# The ways in which lists name a plant, each with its headings. Only names of one way compare.
_WAYS = {
    "plant": "plant code, plant, plant id, plant number, plant no, plant nr, werk",
    "plant name": "plant name",
    "facility": "facility code, facility, facility id",
    "facility name": "facility name",
    "site": "site code, site, site id",
    "site name": "site name",
}
HEADINGS = {heading: way for way, listed in _WAYS.items() for heading in listed.split(", ")}


class Plant(NamedTuple):
    """Its `names` as `(way, name)`. Where nothing names the plant, there are none."""

    names: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return " ".join(name for _, name in self.names)

    def differs(self, other: "Plant") -> bool:
        if self.names == other.names and len(self.names) < 2:
            return False
        return any(
            way == other_way and key(name) != key(other_name)
            for way, name in self.names
            for other_way, other_name in other.names
        )

    def compares(self, other: "Plant") -> bool:
        return not dict(self.names).keys().isdisjoint(dict(other.names))


UNNAMED = Plant()


class Tags:
    """`stored` has the plant of each tag in the store, and `replaced` those that the load removes.

    Each of `listed` is a tag number of this load, its plant, and the place that says so.
    """

    def __init__(
        self,
        base: Namespace,
        job: Job,
        stored: Mapping[Term, Plant],
        listed: Iterable[tuple[str, Plant, str]] = (),
        replaced: Container[Term] = (),
    ) -> None:
        self._base = base
        self._job = job
        self._iri = cache(self._find_iri)
        self._reported: set[str] = set()
        self._plants: dict[str, dict[Term, Plant]] = defaultdict(dict)
        rivals: dict[str, dict[Plant, str]] = defaultdict(dict)
        for number, plant, where in listed:
            rivals[segment(number)].setdefault(plant, where)
        for iri, plant in stored.items():
            folder, _, step = lexical(iri).removeprefix(base.iri).rpartition("/")
            is_tag = not folder or folder.startswith("plant/")
            is_gone = iri in replaced and all(map(plant.differs, rivals.get(step, ())))
            # A tag that was stored with two plants is neither's.
            if is_tag and not is_gone and not plant.differs(plant):
                self._plants[step][iri] = plant
        plants = {plant for each in rivals.values() for plant in each}
        is_one = not any(one.differs(other) for one in plants for other in plants)
        # What names no plant belongs to that of its load, if there is just one.
        self._usual = max(sorted(plants, key=str), key=_detail) if plants and is_one else UNNAMED
        for step, each in rivals.items():
            for plant in sorted(each, key=_detail, reverse=True):
                self._add(step, plant, any(map(plant.differs, each)), each[plant])

    def iri(self, number: str, plant: Plant = UNNAMED) -> Term:
        return self._iri(number, plant)

    def _find_iri(self, number: str, plant: Plant) -> Term:
        step = segment(number)
        plant = plant if plant.names else self._usual
        found = self._matches(step, plant)
        if len(found) == 1:
            return found[0]
        if found:
            self._report_unclear(number, step)
        elif self._plants.get(step):
            message = f"another plant has this tag, so it was read as one of “{plant}”"
            self._note_once(number, message, "plant of the load")
            return self._qualified(step, plant)
        elif plant.names and self._is_part_of_shared(step, plant):
            return self._qualified(step, plant)
        return self._base[step]

    def is_shared(self, number: str) -> bool:
        """Whether several plants have this number."""
        return len(self._plants.get(segment(number), ())) > 1

    def _add(self, step: str, plant: Plant, has_rival: bool, where: str) -> None:
        known = self._plants[step]
        if found := self._matches(step, plant):
            if not plant.compares(other := known[found[0]]):
                message = f"the plant “{plant}” was taken to be “{other}”, which has the same tag"
                self._note_once(where, message, "same plant")
        elif known or has_rival:
            known[iri := self._qualified(step, plant)] = plant
            message = f"another plant has this tag too, so that of “{plant}” is {iri}"
            self._note_once(where, message, "two plants")
        else:
            known[self._base[step]] = plant

    def _matches(self, step: str, plant: Plant) -> list[Term]:
        return [iri for iri, its in self._plants.get(step, {}).items() if not plant.differs(its)]

    def _qualified(self, step: str, plant: Plant) -> Term:
        return self._base[
            "/".join(("plant", *(segment(key(name)) for _, name in plant.names), step))
        ]

    def _is_part_of_shared(self, step: str, plant: Plant) -> bool:
        """A drawing names a nozzle after its tag, so K-1-N1 goes where K-1 does."""
        whole = step.rpartition("-")[0]
        if found := self._matches(whole, plant):
            return self._base[whole] not in found
        return bool(whole) and self._is_part_of_shared(whole, plant)

    def _report_unclear(self, number: str, step: str) -> None:
        plants = self._plants[step]
        first = plants.get(self._base[step])
        message = (
            f"the plants {' and '.join(sorted(f'“{each}”' for each in plants.values()))} have this "
            f"tag, and a file does not say which it means, so it was read as "
            + (f"that of “{first}”" if first else "a tag of neither")
        )
        self._note_once(number, message, "which plant")

    def _note_once(self, where: str, message: str, topic: str) -> None:
        if (said := f"{where}: {message}") not in self._reported:
            self._reported.add(said)
            self._job.note(where, message, topic=topic)


def _detail(plant: Plant) -> int:
    return len(plant.names)
