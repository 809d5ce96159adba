"""What a front end's pages show, read from the remote index by SPARQL."""

from plantledger.browse.remote import things  # noqa: F401  # It registers its functions.
from plantledger.browse.remote.reader import RemoteBrowser

__all__ = ["RemoteBrowser"]
