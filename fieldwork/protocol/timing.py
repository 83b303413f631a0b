"""How a kind of task says what its time counts towards. `activity` reads a log by these declarations."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import median

LONGEST_WORKING_WAIT = 20  # seconds; the rest of a wait may be thought, talk or nothing at all

Waits = list[list[float]]  # for each screen in turn, the seconds before each action on it


def working_time(screens: Waits) -> float:
    return sum(min(wait, LONGEST_WORKING_WAIT) for wait in _all(screens))


def whole_time(screens: Waits) -> float:
    return sum(_all(screens))


def median_wait(screens: Waits) -> float:
    return median(_all(screens))


def median_first_wait(screens: Waits) -> float:
    return median(waits[0] for waits in screens)


def _all(screens: Waits) -> list[float]:
    return [wait for waits in screens for wait in waits]


@dataclass(frozen=True, kw_only=True, eq=False)
class Timer:
    """Gathers the waits on some screens. An imported log has no plan, so screens are known by their tasks' names."""

    tasks: re.Pattern[str]
    measures: Mapping[str, Callable[[Waits], float]]  # by their keys in an interview's stored activity
    after: str = ""  # the introduction that tells these screens from others with such names


# For the screens that are read or filled in, and are no valuation task. It takes every screen that no other timer
# names, such as those of another program's log. `draw_plan` sees to it that no kind of task ends up here by accident.
AS_QUESTIONS = Timer(tasks=re.compile(".*"), measures={"question_working_seconds": working_time})
