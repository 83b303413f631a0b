"""A command finishes its work whatever becomes of what it prints."""

import codecs
import errno
import io
import os
import sys
from typing import Any, TextIO

LOOKALIKES = str.maketrans({"−": "-", "–": "-", "…": "...", "×": "x", "±": "+/-"})


class _Pipe(io.FileIO):
    def write(self, content: Any) -> int:
        try:
            return super().write(content)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
                raise
            return len(content)  # the reader, such as `head`, has seen enough


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """A question mark would hide a minus sign, or make two names look the same."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end].translate(LOOKALIKES)
    return lacking.encode("ascii", "backslashreplace").decode(), error.end


def _forgiving(stream: TextIO | None) -> TextIO:
    if stream is None:  # closed before the start
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "in_ascii")
    if isinstance(stream, io.TextIOWrapper) and stream.isatty():  # a Windows console is no ordinary file
        stream.reconfigure(errors="in_ascii")
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, "in_ascii", line_buffering=True)


def protect_output() -> None:
    codecs.register_error("in_ascii", _in_ascii)
    sys.stdout = _forgiving(sys.stdout)
    sys.stderr = _forgiving(sys.stderr)
