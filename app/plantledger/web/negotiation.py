"""Chooses a media type by a request's `Accept` header (RFC 9110, 12.5.1)."""

from collections.abc import Iterator, Sequence

from plantledger.errors import InputError

# What older and generic clients call the types that we offer.
_SYNONYMS = {
    "application/sparql-results+json": ("application/json",),
    "application/sparql-results+xml": ("application/xml", "text/xml"),
    "application/ld+json": ("application/json",),
    "application/rdf+xml": ("application/xml", "text/xml"),
    "application/n-triples": ("text/plain",),
    "application/n-quads": ("text/x-nquads",),
    "application/trig": ("application/x-trig",),
    "text/turtle": ("application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"),
}
_SHORT_NAMES = {
    "json": "application/json",
    "xml": "application/xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "turtle": "text/turtle",
    "nt": "application/n-triples",
    "nq": "application/n-quads",
    "trig": "application/trig",
    "jsonld": "application/ld+json",
}


class NotAcceptableError(InputError):
    code = "not-acceptable"


def negotiate(accept: str | None, offers: Sequence[str], *names: str | None) -> str:
    """The best media type of those on offer. A short name such as `csv` overrules the header."""
    named = ",".join(_SHORT_NAMES[name] for name in names if name in _SHORT_NAMES)
    if choice := (named and preferred(named, offers)) or preferred(accept, offers):
        return choice
    message = "the answer cannot be written in any media type that the request accepts"
    raise NotAcceptableError(message, hint=f"choose from {', '.join(offers)}")


def preferred(accept: str | None, offers: Sequence[str]) -> str | None:
    """The offer that the client rates highest, the earliest among equals; None if none will do."""
    qualities = dict(_ranges(accept or "")) or {"*/*": 1.0}

    def rating(offer: str) -> tuple[float, int]:
        ranges = ([offer], _SYNONYMS.get(offer, ()), [f"{offer.partition('/')[0]}/*"], ["*/*"])
        for vagueness, alike in enumerate(ranges):
            if named := [qualities[each] for each in alike if each in qualities]:
                return max(named), -vagueness
        return 0, 0

    best = max(offers, key=rating)
    return best if rating(best)[0] > 0 else None


def _ranges(accept: str) -> Iterator[tuple[str, float]]:
    for item in accept.lower().replace(" ", "").replace("\t", "").split(","):
        media_range, *parameters = item.split(";")
        weight = next((each[2:] for each in parameters if each.startswith("q=")), "1")
        if "/" in media_range:
            yield media_range, float(weight) if weight.replace(".", "", 1).isdecimal() else 1
