"""Runs the `plantledger` command in this process, which spares each test its start."""

from dataclasses import dataclass

from plantledger.cli import main


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str


def run(capture, *arguments):
    """`capture` is pytest's `capfd`."""
    try:
        main([str(argument) for argument in arguments])
        status = 0
    except SystemExit as stop:
        status = stop.code
    return Outcome(status, *capture.readouterr())
