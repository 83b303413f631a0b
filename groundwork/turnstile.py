import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Jammed(Exception):
    pass


class Turnstile:
    """Lets a few threads through at a time. Once one has waited in vain, the rest are turned away at once."""

    def __init__(self, places: int, patience_seconds: float) -> None:
        self._places = threading.BoundedSemaphore(places)
        self._patience = patience_seconds
        self._is_jammed = False
        self._inside = 0
        self._change = threading.Condition()

    @contextmanager
    def passage(self) -> Iterator[None]:
        if not self._places.acquire(timeout=0 if self._is_jammed else self._patience):
            self._is_jammed = True
            raise Jammed
        self._count(+1)
        try:
            yield
        finally:
            self._count(-1)
            self._is_jammed = False
            self._places.release()

    def _count(self, change: int) -> None:
        with self._change:
            self._inside += change
            self._change.notify_all()

    def wait_until_empty(self, longest_seconds: float) -> None:
        with self._change:
            self._change.wait_for(lambda: self._inside == 0, longest_seconds)
