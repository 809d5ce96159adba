"""Lets other processes use a store through the one that holds its lock.

They call its LocalStore over a local socket, with a key that only the store's owner can read.
Each call has a connection of its own, so the holder may exit between any two calls.
"""

import secrets
import threading
import traceback
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection, Listener
from typing import Any

from plantledger.errors import PlantledgerError, StoreError
from plantledger.store.folder import Holder
from plantledger.store.local import LocalStore

_BROKEN = (OSError, EOFError, AuthenticationError)


class HolderGoneError(Exception):
    """The holder did not take the call, so it is safe to make again."""


class RpcServer:
    """Runs each call on the store, in a thread of its own, until it is closed."""

    def __init__(self, store: LocalStore) -> None:
        self._store = store
        self._key = secrets.token_hex(32)
        self._listener = Listener(backlog=64, authkey=self._key.encode())
        self._closing = False
        self._calls: list[threading.Thread] = []
        self._acceptor = threading.Thread(target=self._accept, name="store-rpc", daemon=True)
        self._acceptor.start()
        store.folder.announce(str(self._listener.address), self._key)

    def close(self) -> None:
        """Finish the calls that were taken, and take no more."""
        self._closing = True
        with suppress(*_BROKEN):
            Client(self._listener.address).close()  # Wakes the thread that waits in `accept`.
            self._acceptor.join()
        for call in self._calls:
            call.join()

    def _accept(self) -> None:
        with self._listener:
            while not self._closing:
                with suppress(*_BROKEN):
                    connection = self._listener.accept()
                    call = threading.Thread(target=self._serve, args=[connection], daemon=True)
                    self._calls = [*filter(threading.Thread.is_alive, self._calls), call]
                    call.start()

    def _serve(self, connection: Connection) -> None:
        with connection, suppress(*_BROKEN):
            connection.send("ready")
            method, arguments, keywords = connection.recv()
            if keywords.get("progress"):
                keywords["progress"] = lambda *step: connection.send(("progress", step))
            try:
                reply = ("result", getattr(self._store, method)(*arguments, **keywords))
            except PlantledgerError as error:
                reply = ("error", error)
            except Exception:
                reply = ("error", RuntimeError(traceback.format_exc()))
            connection.send(reply)


def call(holder: Holder, method: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    try:
        if holder.address is None:
            raise HolderGoneError
        connection = Client(holder.address, authkey=holder.key.encode())
        connection.recv()
    except _BROKEN:
        raise HolderGoneError from None
    progress = keywords.get("progress")
    with connection:
        try:
            connection.send(
                (method, arguments, {**keywords, "progress": True} if progress else keywords)
            )
            while (reply := connection.recv())[0] == "progress" and progress:
                progress(*reply[1])
        except _BROKEN:
            hint = "a write is whole or absent; `plantledger log` tells which"
            raise StoreError(
                f"{holder}, which held the store, ended meanwhile", hint=hint
            ) from None
    kind, value = reply
    if kind == "error":
        raise value
    return value
