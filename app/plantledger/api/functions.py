"""Opening a store, and the functions that need no open store."""

from collections.abc import Sequence
from pathlib import Path

import rdflib

from plantledger import reports
from plantledger.api.graphs import Data, as_graph, as_sources
from plantledger.api.results import Report
from plantledger.api.store import PathLike, Store, read_shapes
from plantledger.errors import BadCellsError
from plantledger.readers import ReadOptions
from plantledger.settings import Engine, Settings
from plantledger.store import restoring, standalone
from plantledger.store.closure import RuleSet, close_files


def open(path: PathLike | None = None, **settings: object) -> Store:
    """Open the store in a folder, or make one there. `settings` override the environment's.

    If another process holds the store, this one works through it.
    """
    return Store(Settings.read(store=path, **settings))


def restore(backup: PathLike, path: PathLike | None = None) -> Path | None:
    """As `Store.restore`, and also for a store that is too damaged to open."""
    return restoring.restore(Path(backup), Settings.read(store=path))


def save_bad_cells(error: BadCellsError, path: PathLike) -> None:
    """Save the cells for which a load was refused, as a workbook."""
    with Path(path).open("wb") as stream:
        reports.write_bad_cells(error.cells, stream)


def validate(
    *data: Data,
    shapes: Sequence[Data] | Data = (),
    infer: bool = True,
    engine: Engine = "sql",
    options: ReadOptions | None = None,
) -> Report:
    """Check files and graphs with no store: against the model, their own shapes and `shapes`."""
    settings = Settings.read()
    given, options = read_shapes(shapes, settings), options or ReadOptions(base=settings.base)
    with as_sources(data) as sources:
        return Report(
            standalone.validate_files(
                sources, options, settings, shapes=given, infer=infer, engine=engine
            )
        )


def infer(
    *data: Data,
    rules: RuleSet = "iso15926",
    engine: Engine = "sql",
    options: ReadOptions | None = None,
) -> rdflib.Graph:
    """The closure of files and graphs, with no store. Only `iso15926` adds the model to it."""
    settings = Settings.read()
    options = options or ReadOptions(base=settings.base)
    with (
        as_sources(data) as sources,
        close_files(sources, options, settings, rules=rules, engine=engine) as closure,
    ):
        return as_graph(closure.triples())
