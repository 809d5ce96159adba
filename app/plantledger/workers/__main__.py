"""A worker: reads pickled calls on standard input, and answers on standard output."""

import math
import os
import pickle
import signal
import sys
import threading
import traceback
from typing import BinaryIO

from plantledger.errors import PlantledgerError

# Oxigraph's parser and planner recurse once for each operand of a long chain.
_STACK = 256 << 20
_GRACE = 5


def _serve(calls: BinaryIO, answers: BinaryIO) -> None:
    while True:
        try:
            function, arguments, seconds = pickle.load(calls)
        except EOFError:
            return
        _send(answers, b"!")
        _die_after(math.ceil(seconds) + _GRACE)
        try:
            answer = pickle.dumps((function(*arguments), None))
        except PlantledgerError as error:
            answer = pickle.dumps((None, error))
        except BaseException:  # A panic in Rust is no Exception.
            answer = pickle.dumps((None, RuntimeError(traceback.format_exc())))
        _die_after(0)
        _send(answers, answer)


def _send(answers: BinaryIO, data: bytes) -> None:
    try:
        answers.write(data)
        answers.flush()
    except OSError:  # The pool is gone.
        os._exit(0)


def _die_after(seconds: int) -> None:
    """The pool enforces the time limit; this ends a call whose pool was killed."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not land among the answers.
    threading.stack_size(_STACK - 4096)  # Windows wants less than 256 MiB.
    thread = threading.Thread(target=_serve, args=(sys.stdin.buffer, answers))
    thread.start()
    thread.join()


if __name__ == "__main__":
    main()
