from collections.abc import Callable

# Told the share done, from 0 to 1, and what is being done now. It may raise, to stop the work.
Progress = Callable[[float, str], None]


def unwatched(share: float, doing: str) -> None:
    pass


def within(progress: Progress, start: float, end: float, of: str = "") -> Progress:
    """For a piece of the work, which runs from `start` to `end` of the whole."""
    return lambda share, doing: progress(start + (end - start) * share, f"{of}: {doing}" if of else doing)
