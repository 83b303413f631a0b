"""Whether someone paid attention to their choices. QC, cleaning and a panel's outcome all judge by these."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.instrument import dominates
from fieldwork.protocol.schema import Protocol, Thresholds

if TYPE_CHECKING:
    import pandas as pd

Choice = Mapping[str, Any]  # a row of the table `dce`

SPEEDER = "speeder"
FAILED_DOMINANCE = "failed_dominance"

# The roles of a choice. Only a main one enters a model.
MAIN = "main"
PRACTICE = "practice"
DOMINANCE = "dominance"

# As in the pairs of an overlapping design, so that a check does not stand out.
SHARE_OF_EQUAL_DIMENSIONS = 0.4


def dominant_pair(draw: Draw, number: int) -> list[str]:
    """The better state, then the worse. Where they differ, one has no problem and the other a serious one."""
    levels = draw.protocol.instrument.levels
    in_random_order = draw.shuffled(range(len(levels)), "equal dimensions", number)
    equal = in_random_order[: int(SHARE_OF_EQUAL_DIMENSIONS * len(levels))]
    better = ""
    worse = ""
    for place, worst_level in enumerate(levels):
        middle = (worst_level + 1) // 2
        if place in equal:
            level = draw.shuffled(range(1, middle + 1), "equal level", number, place)[0]
            better += str(level)
            worse += str(level)
        else:
            better += "1"
            worse += str(draw.shuffled(range(middle + 1, worst_level + 1), "worse level", number, place)[0])
    return [better, worse]


def chose_the_dominated(left: str, right: str, choice: str) -> bool:
    if choice == "left":
        return dominates(right, left)
    return dominates(left, right)


def is_speeder(choices: Sequence[Choice], limits: Thresholds) -> bool | None:
    """None where it cannot be assessed."""
    seconds = choice_seconds(choices)
    if seconds is None:
        return None
    return seconds < limits.speeder_seconds


def choice_seconds(choices: Sequence[Choice]) -> float | None:
    """Over all but the practice. None unless each of them has a time."""
    times = [choice["seconds"] for choice in choices if choice["role"] != PRACTICE]
    if not times or any(seconds is None or math.isnan(seconds) for seconds in times):
        return None
    return round(sum(times), 3)  # a sum of milliseconds is not exact in seconds


def wrong_checks(choices: Sequence[Choice]) -> int | None:
    """None where there was no check."""
    checks = [choice for choice in choices if choice["role"] == DOMINANCE]
    if not checks:
        return None
    return sum(chose_the_dominated(check["left"], check["right"], check["choice"]) for check in checks)


def fails_dominance(choices: Sequence[Choice], limits: Thresholds) -> bool | None:
    wrong = wrong_checks(choices)
    if wrong is None:
        return None
    return wrong >= limits.dominance_fails_at


# Each judges one person's choices. The names are those of the cleaning rules.
RULES: dict[str, Callable[[Sequence[Choice], Thresholds], bool | None]] = {
    SPEEDER: is_speeder,
    FAILED_DOMINANCE: fails_dominance,
}


def by_person(choices: "pd.DataFrame") -> dict[Any, list[Choice]]:
    """From a frame whose index tells the people apart."""
    names = [name for name in ("role", "left", "right", "choice", "seconds", "arm") if name in choices]
    people: dict[Any, list[Choice]] = defaultdict(list)
    for person, *cells in zip(choices.index, *(choices[name].tolist() for name in names), strict=True):
        people[person].append(dict(zip(names, cells, strict=True)))
    return people


def who_breaks(rule: str, choices: "pd.DataFrame", protocol: Protocol) -> "pd.Series":
    """For each person, by the limits of their `arm`. Someone who cannot be assessed breaks no rule."""
    limits = {arm: protocol.limits(arm) for arm in choices["arm"].unique()}
    verdicts = {
        person: bool(RULES[rule](theirs, limits[theirs[0]["arm"]]))
        for person, theirs in by_person(choices).items()
    }
    return choices.index.unique().to_series().map(verdicts).astype(bool)


def is_judged_in(protocol: Protocol) -> bool:
    """Whether the study uses any of this. One that does not is shown nothing of it."""
    has_checks = any(procedure.dominance_checks for procedure in protocol.procedures)
    has_rules = any(rule in RULES for rule in protocol.cleaning.rules)
    return bool(protocol.self_completed_arms) or has_checks or has_rules
