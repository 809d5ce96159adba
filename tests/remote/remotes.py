"""Real SPARQL stores on loopback ports, each with the settings that reach it."""

import shutil
import socket
import subprocess
import sysconfig
import time
from contextlib import contextmanager, suppress

import httpx
import pytest

ROW_CAP = 2000

VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 4000
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 8
[SPARQL]
ResultSetMaxRows = {row_cap}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def program(name):
    path = shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)
    return path or pytest.skip(f"{name} is not installed")


@contextmanager
def running(command, folder, url):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=folder, **quiet) as process:
        try:
            while not _answers(url):
                assert process.poll() is None, f"{command[0]} did not start"
                time.sleep(0.1)
            yield
        finally:
            process.kill()


def _answers(url):
    with suppress(httpx.HTTPError):
        return httpx.get(url, params={"query": "ASK {}"}, trust_env=False).is_success


@contextmanager
def oxigraph(folder, port=None):
    address = f"127.0.0.1:{port or free_port()}"
    url = f"http://{address}"
    command = [program("oxigraph"), "serve", "--location", "oxigraph", "--bind", address]
    with running(command, folder, f"{url}/query"):
        yield {
            "index": f"{url}/query",
            "index_update": f"{url}/update",
            "index_graphs": f"{url}/store",
        }


@contextmanager
def virtuoso(folder):
    command, port = [program("virtuoso-t"), "-f", "-c", "virtuoso.ini"], free_port()
    ini = VIRTUOSO_INI.format(port=port, sql_port=free_port(), row_cap=ROW_CAP)
    (folder / "virtuoso.ini").write_text(ini)
    url = f"http://127.0.0.1:{port}"
    with running(command, folder, f"{url}/sparql"):
        # A new database has this account, and asks for it by Digest.
        yield {
            "index": f"{url}/sparql",
            "index_update": f"{url}/sparql-auth",
            "index_graphs": f"{url}/sparql-graph-crud-auth",
            "index_user": "dba",
            "index_password": "dba",
        }
