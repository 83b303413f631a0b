"""The reading process. It takes calls on its standard input, and answers each on its standard output."""

import os
import pickle
import sys
import traceback
from contextlib import suppress
from typing import Any, NamedTuple

from groundwork.errors import InputError
from groundwork.messages import Message

NICENESS = 10  # interviews come first


class Answer(NamedTuple):
    result: Any = None
    problems: list[Message] | None = None
    is_out_of_memory: bool = False
    failure: str = ""  # the traceback of anything else


def _keep_within(memory: int) -> None:
    """Windows has no such limit, and macOS does not hold to it."""
    with suppress(ImportError, ValueError, OSError):
        import resource  # noqa: PLC0415

        os.nice(NICENESS)
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def _answer() -> bytes:
    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        return pickle.dumps(Answer(function(*arguments)))
    except EOFError:  # the server has stopped
        sys.exit()
    except InputError as error:
        return pickle.dumps(Answer(problems=error.messages))
    except MemoryError:
        return pickle.dumps(Answer(is_out_of_memory=True))
    except Exception:
        return pickle.dumps(Answer(failure=traceback.format_exc()))


def main() -> None:
    _keep_within(int(sys.argv[1]))
    answers = sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing printed is taken for an answer
    with suppress(BrokenPipeError):
        while True:
            answers.write(_answer())
            answers.flush()
