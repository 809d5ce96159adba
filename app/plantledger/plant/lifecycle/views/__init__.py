"""The views that the checks, `state` and `timeline` share: one query template to a file."""

from pathlib import Path

VIEWS = Path(__file__).parent
