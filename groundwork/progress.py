from collections.abc import Callable

# Told the share done, from 0 to 1, and what is being done now.
Progress = Callable[[float, str], None]


def unwatched(share: float, doing: str) -> None:
    pass
