"""What several checks need."""

from collections import Counter
from collections.abc import Iterable, Sequence

from groundwork.phrases import listed

MOST_NAMED = 4


def repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def is_reversed(lowest: float | None, highest: float | None) -> bool:
    return lowest is not None and highest is not None and lowest > highest


def first_few(names: Sequence[str]) -> str:
    if len(names) <= MOST_NAMED + 1:
        return listed(names)
    return listed([*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} more"])
