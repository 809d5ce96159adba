"""`plantledger serve` as a process, and its probes."""

import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.web.server import ENDLESS, Served, problem, serving, wait_for

COMMAND = [sys.executable, "-m", "plantledger"]


def run(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True)


@contextmanager
def process(store):
    command = [*COMMAND, "serve", "--store", store, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        try:
            url = next(found[0] for line in child.stderr if (found := re.search(r"http\S+", line)))
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield child, Served(url, None, client)
        finally:
            child.kill()


def metric(served, name, **labels):
    families = text_string_to_metric_families(served.client.get("/metrics").text)
    samples = (sample for family in families for sample in family.samples)
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot ask a process to stop")
def test_a_service_shares_its_store_and_stops_cleanly(folder):
    with process(folder) as (child, served), ThreadPoolExecutor() as pool:
        assert served.url.startswith("http://127.0.0.1:")
        assert run("update", "--store", folder, "INSERT DATA { <urn:a> a 1 }").returncode == 0
        assert served.ask("<urn:a> a 1")

        endless = pool.submit(served.query, ENDLESS)
        wait_for(lambda: metric(served, "plantledger_queries_running"))
        write = pool.submit(served.load, f":a :b {', '.join(map(str, range(5000)))} .")
        wait_for(lambda: metric(served, "plantledger_writes_pending") or write.done())
        workers = psutil.Process(child.pid).children()
        child.send_signal(signal.SIGTERM)
        log = child.stderr.read()

        assert child.wait() == 0
        assert write.result().json()["added"] == 5000
        problem(endless.result(), 503, "query-aborted")
    assert re.search(r"127\.0\.0\.1 POST /data 200 [\d.]+ ms", log)
    assert "Traceback" not in log
    assert not any(worker.is_running() for worker in workers)


def test_a_port_in_use_is_named(pumps, tmp_path):
    port = pumps.url.rpartition(":")[2]
    second = run("serve", "--store", tmp_path / "new", "--port", port)
    assert second.returncode == 2
    assert f"port {port}" in second.stderr
    assert not (tmp_path / "new").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete an open file")
def test_a_store_whose_ledger_is_gone_is_not_healthy(tmp_path):
    with serving(tmp_path, plain=True) as served:
        served.store.folder.ledger.unlink()
        problem(served.client.get("/health"), 503, "store-damaged")


def test_metrics_count_requests_by_route_and_status(pumps):
    refused = {"method": "GET", "route": "/commits/{commit}", "status": "404"}
    before = metric(pumps, "plantledger_requests_total", **refused)
    for commit in (998, 999):
        pumps.client.get(f"/commits/{commit}")
    wait_for(lambda: metric(pumps, "plantledger_requests_total", **refused) == before + 2)
    assert metric(pumps, "plantledger_commit") == pumps.store.head()


def test_the_reference_has_every_route_and_needs_no_other_host(pumps):
    page = pumps.client.get("/docs").text
    for path, operations in pumps.client.get("/openapi.json").json()["paths"].items():
        assert all(f"{method.upper()} {path}" in page for method in operations)
    assert "default-graph-uri" in page
    assert not re.search(r"<script|<link|(href|src)=\"(https?:)?//", page)
