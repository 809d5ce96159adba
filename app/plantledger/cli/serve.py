"""`plantledger serve`."""

import gc
import logging
import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from plantledger import model
from plantledger.cli import console
from plantledger.cli.options import IndexOption, StoreOption, VocabularyOption
from plantledger.errors import InputError
from plantledger.readers import Source
from plantledger.settings import Settings
from plantledger.store import CommitOptions, FrontEnd, Loading, LocalStore, open_local

_EXAMPLE_STORE = Path("plantledger-example")
_EXAMPLE_SOURCE = "the example plant"


def serve(
    store: StoreOption = None,
    example: Annotated[
        bool,
        typer.Option("--example", help=f"Serve the example plant, kept in ./{_EXAMPLE_STORE}."),
    ] = False,
    host: Annotated[
        str | None, typer.Option(help="The address to listen on; 127.0.0.1 if unset.")
    ] = None,
    port: Annotated[int | None, typer.Option(help="8000 if unset; 0 picks a free one.")] = None,
    query_timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="A query's time limit; 60 if unset.")
    ] = None,
    vocabulary: VocabularyOption = None,
    index: IndexOption = None,
    front_end: Annotated[
        bool,
        typer.Option("--front-end", help="Serve the remote index read-only, with no store here."),
    ] = False,
) -> None:
    """Run the service: SPARQL, uploads and pages."""
    from plantledger.web.access import Access
    from plantledger.web.server import Server, address_of, bind

    settings = Settings.read(
        store=store,
        index=index,
        front_end=front_end or None,
        host=host,
        port=port,
        query_timeout=query_timeout,
        vocabulary=vocabulary,
    )
    if settings.front_end and (store or example or vocabulary):
        hint = "give --store, --example and --vocabulary to the service that holds it"
        raise InputError("a front end has no store", hint=hint)
    if example and "store" not in settings.model_fields_set:
        settings = settings.model_copy(update={"store": _EXAMPLE_STORE})
    read_only = Access(settings).read_only
    # Uvicorn raises the signal again once it has stopped, and the store has still to be closed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        bind(settings) as listener,
        FrontEnd(settings) if settings.front_end else open_local(settings) as served,
    ):
        name = f"the remote index {settings.index_name!r}, read-only,"
        if isinstance(served, LocalStore):
            name = str(served.folder.path)
            if example:
                _load_example(served)
            if read_only:
                console.say("The service is read-only: PLANTLEDGER_WRITE_TOKENS names no token.")
        server = Server(served)
        logging.basicConfig(format="%(asctime)s %(message)s")
        logging.getLogger("plantledger").setLevel(logging.INFO)
        console.say(f"Serving {name} at {address_of(listener)} (Ctrl+C stops it)")
        # The rows of a large result would make the collector go over all that is loaded by now.
        gc.freeze()
        gc.set_threshold(20_000)
        server.run([listener])


def _load_example(store: LocalStore) -> None:
    """Load the example plant, once, and only into a store that has never had other data."""
    sources = [commit.source for commit in store.log() if commit.added]
    if not sources:
        files = sorted((model.SHIPPED / "data" / "plant").glob("*.ttl"))
        loading = Loading([Source(file, file.name) for file in files])
        store.load(loading, CommitOptions("Load the example plant", source=_EXAMPLE_SOURCE))
    elif _EXAMPLE_SOURCE not in sources:
        raise InputError(
            f"the store {store.folder.path} holds other data, and the example stays out of it",
            hint="leave out --example, or name a new folder with --store",
        )
