"""A checkpoint: a folder with a read-only Oxigraph store, and a seal: its files' checksums."""

import json
import os
import shutil
import zlib
from pathlib import Path

import pyoxigraph as ox

from plantledger.errors import StoreError
from plantledger.index.version import Version

_SEAL = "seal.json"
UNCOMPACTED = "uncompacted"
"""An empty file, which says that the bulk loader has left tables whose keys overlap."""


def seal(folder: Path, version: Version) -> None:
    content = {"version": str(version), "files": _describe(folder)}
    (folder / _SEAL).write_text(json.dumps(content), "utf-8")


def read_seal(folder: Path) -> Version | None:
    """The version, if every file is as it was sealed.

    RocksDB would open some damaged folders as an older or an empty store.
    """
    try:
        content = json.loads((folder / _SEAL).read_bytes())
        whole = content["files"] == _describe(folder)
        return Version.parse(str(content["version"])) if whole else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


def open_copy(checkpoint: Path, folder: Path) -> ox.Store:
    """A writable store that starts as the checkpoint, and shares its immutable tables."""
    folder.mkdir()
    for file in checkpoint.iterdir():
        if file.suffix == ".sst":
            _link(file, folder / file.name)
        elif file.name != _SEAL:
            shutil.copyfile(file, folder / file.name)
    return ox.Store(folder)


def compact(checkpoint: Path, scratch: Path, target: Path) -> None:
    try:
        store = open_copy(checkpoint, scratch)
        store.optimize()
        store.backup(target)
    except (OSError, RuntimeError) as error:
        raise StoreError(str(error)) from None


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # Not every file system has hard links.
        shutil.copyfile(source, target)


def _describe(folder: Path) -> dict[str, int]:
    """Tables by their size, since RocksDB checks their blocks as it reads; the rest by checksum."""
    return {
        file.name: file.stat().st_size if file.suffix == ".sst" else zlib.crc32(file.read_bytes())
        for file in folder.iterdir()
        if file.name != _SEAL and not file.name.startswith("LOG")
    }
