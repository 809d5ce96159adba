"""What the pages show, as typed values. The HTML is made in `web.pages`.

Pages read triples through a `Reader`. `local` implements it over the ledger, and `remote` over the
remote index of a front end. Functions that take a `LedgerReader` use SQL, and need the ledger.
"""

from plantledger.browse.local.browser import LedgerBrowser
from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.reader import Browser, Reader
from plantledger.browse.remote.reader import RemoteBrowser

__all__ = ["Browser", "LedgerBrowser", "LedgerReader", "Reader", "RemoteBrowser"]
