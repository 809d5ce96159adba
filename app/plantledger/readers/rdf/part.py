"""Turns one part of a file into N-Quads. `parallel` runs it by path, so that it starts quickly."""

import json
import sys
from pathlib import Path

import pyoxigraph as ox


def main() -> None:
    path, start, end, media_type, base, preamble, target = json.load(sys.stdin)
    with Path(path).open("rb") as stream:
        stream.seek(start)
        text = preamble.encode() + stream.read(end - start)
    parser = ox.parse(text, ox.RdfFormat.from_media_type(media_type), base_iri=base)
    ox.serialize(parser, target, ox.RdfFormat.N_QUADS)
    json.dump([parser.base_iri, parser.prefixes], sys.stdout)


if __name__ == "__main__":
    main()
