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

    @contextmanager
    def passage(self) -> Iterator[None]:
        if not self._places.acquire(timeout=0 if self._is_jammed else self._patience):
            self._is_jammed = True
            raise Jammed
        try:
            yield
        finally:
            self._is_jammed = False
            self._places.release()
