"""`python -m tests.promises.record` adds today's interface to the promises, for a release.

It never removes a line.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.promises import interface, usage

RELEASED = Path(__file__).with_name("released")


def observe(folder):
    """The lines that describe the interface, by the file in `released` that has its part."""
    with usage.service(folder) as client:
        lines = {
            "python": [*interface.python_names(), *usage.from_python(folder)],
            "commands": interface.commands(),
            "command-results": [*usage.by_command(folder)],
            "routes": interface.routes(client.get("/openapi.json").json()),
            "route-results": [*usage.over_http(client)],
            "settings": interface.settings(),
            "error-codes": interface.error_codes(),
        }
    return {part: set(found) for part, found in lines.items()}


def promised(part):
    path = RELEASED / f"{part}.txt"
    return set(path.read_text("utf-8").splitlines()) if path.exists() else set()


def _without_implied(lines):
    """`.key is a string` makes the bare `.key` needless."""
    return lines - {line.rpartition(" is a ")[0] for line in lines}


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        for part, found in observe(Path(scratch, "store")).items():
            text = "\n".join(sorted(promised(part) | _without_implied(found)))
            (RELEASED / f"{part}.txt").write_text(f"{text}\n", "utf-8")
