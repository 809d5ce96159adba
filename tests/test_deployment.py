"""The command and the health check that the container files name, run without a container."""

import json
import os
import re
import subprocess
import sys
import time

import httpx
import yaml

from tests.remote.remotes import free_port


def test_the_images_command_passes_the_compose_files_health_check(pytestconfig, folder):
    dockerfile = (pytestconfig.rootpath / "Dockerfile").read_text()
    compose = yaml.safe_load((pytestconfig.rootpath / "docker-compose.yml").read_text())
    service, port = compose["services"]["plantledger"], str(free_port())
    assert re.search(r"^USER (?!root)", dockerfile, re.MULTILINE)
    store = re.search(r"PLANTLEDGER_STORE=(\S+)", dockerfile)[1]
    assert service["volumes"] == [f"store:{store}"]

    def here(words):
        """A container's port and addresses are its own; this machine's are not."""
        return [word.replace("8000", port).replace("0.0.0.0", "127.0.0.1") for word in words]

    command = here(json.loads(re.search(r"^CMD (.*)", dockerfile, re.MULTILINE)[1]))
    _, python, *check = here(service["healthcheck"]["test"])
    assert python == "python"

    def is_healthy():
        return not subprocess.run([sys.executable, *check], capture_output=True).returncode

    assert not is_healthy()
    environment = os.environ | {"PLANTLEDGER_STORE": str(folder)}
    with subprocess.Popen([sys.executable, "-m", *command], env=environment) as server:
        try:
            while not is_healthy():
                assert server.poll() is None
                time.sleep(0.3)
            answer = httpx.get(f"http://127.0.0.1:{port}/sparql?query=ASK{{}}", trust_env=False)
            assert answer.json()["boolean"]
        finally:
            server.terminate()
    assert server.returncode == 0
