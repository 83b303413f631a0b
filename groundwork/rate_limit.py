import threading
import time
from collections import OrderedDict
from collections.abc import Hashable

SECONDS_IN_AN_HOUR = 3600
MOST_REMEMBERED = 20_000


class HourlyLimit:
    """Allows so many in an hour for each key, all at once if need be. It is kept in this process's memory alone."""

    def __init__(self, most: int) -> None:
        self.most = most
        self._lock = threading.Lock()
        self._left: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()  # how many, and as of when

    def allows(self, key: Hashable) -> bool:
        """If it does, that one is counted."""
        now = time.monotonic()
        with self._lock:
            left, then = self._left.pop(key, (self.most, now))
            left = min(self.most, left + (now - then) * self.most / SECONDS_IN_AN_HOUR)
            is_allowed = left >= 1
            self._left[key] = (left - 1 if is_allowed else left, now)
            if len(self._left) > MOST_REMEMBERED:
                self._left.popitem(last=False)
        return is_allowed

    def forget_all(self) -> None:
        with self._lock:
            self._left.clear()
