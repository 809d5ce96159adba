"""One worker process, as the pool sees it."""

import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from plantledger.errors import PlantledgerError, QueryAbortedError, TooDeepError


class Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "plantledger.workers"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.pid = self._process.pid
        self.took_call = False
        self._reason: PlantledgerError | None = None

    @property
    def alive(self) -> bool:
        return self._reason is None and self._process.poll() is None

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...], seconds: float) -> Any:
        calls, answers = self._process.stdin, self._process.stdout
        assert calls is not None
        assert answers is not None
        self.took_call = False
        try:
            calls.write(pickle.dumps((function, arguments, seconds)))
            calls.flush()
            self.took_call = bool(answers.read(1))
            result, error = pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise self._cause_of_death() from None
        except BaseException:
            self.kill(QueryAbortedError("the query was interrupted"))
            raise
        if error:
            raise error
        return result

    def memory(self) -> int:
        import psutil  # Only long calls are measured.

        try:
            return int(psutil.Process(self.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def kill(self, reason: PlantledgerError) -> None:
        """End the process, from any thread. A call in progress raises `reason`."""
        self._reason = self._reason or reason
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _cause_of_death(self) -> PlantledgerError:
        self._process.kill()
        status = self._process.wait()
        if self._reason:
            return self._reason
        if status == -signal.SIGSEGV:
            return TooDeepError("the query is nested too deeply for the engine", "max_depth")
        return QueryAbortedError(f"the query's worker died with status {status}", hint="try again")
