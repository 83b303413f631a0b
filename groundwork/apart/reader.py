"""One reading process, as the server sees it."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from groundwork.apart.child import Answer

START = "from groundwork.apart.child import main; main()"
PACKAGES = Path(__file__).parents[2]


class TookTooLong(Exception):
    pass


class Reader:
    def __init__(self, memory: int) -> None:
        self.memory = memory
        self._folder = tempfile.TemporaryDirectory()  # its own, to remove even if it has to be killed
        variables = os.environ | {
            "TMPDIR": self._folder.name,
            "PYTHONPATH": os.pathsep.join(filter(None, [str(PACKAGES), os.environ.get("PYTHONPATH")])),
            "OPENBLAS_NUM_THREADS": "1",  # each thread would take its share of the memory
        }
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", START, str(memory)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=variables,
            start_new_session=True,  # Ctrl-C is for the server, which then stops it
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., object], arguments: tuple[object, ...], seconds: float) -> Answer:
        assert self._process.stdin
        assert self._process.stdout
        deadline = threading.Timer(seconds, self._process.kill)
        deadline.start()
        try:
            pickle.dump((function, arguments), self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            deadline.join(0.1)
            if not deadline.is_alive():
                raise TookTooLong from None
            return Answer(is_out_of_memory=True)  # a library that is refused memory may end the process
        finally:
            deadline.cancel()

    def stop(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # leaving it closes the pipes, and waits
            pass
        self._folder.cleanup()
