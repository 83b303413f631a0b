"""Choices that keep to one side, or strictly alternate. QC and cleaning both find them here.

A pattern is one of taps, so it runs through the dominance checks, which look like any other choice. The practice is
no part of it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fieldwork.protocol.attention import PRACTICE

if TYPE_CHECKING:
    import pandas as pd

FEWEST_CHOICES_FOR_A_PATTERN = 5  # of four, one person in eight would keep to one side by chance
ONE_SIDED = ("all_left", "all_right")
ALTERNATING = ("alternating_from_left", "alternating_from_right")
PATTERNS = (*ONE_SIDED, *ALTERNATING)
# The cleaning rules, each with the patterns that break it.
ONE_SIDED_CHOICES = "one_sided_choices"
ALTERNATING_CHOICES = "alternating_choices"
PATTERN_RULES = {ONE_SIDED_CHOICES: ONE_SIDED, ALTERNATING_CHOICES: ALTERNATING}


def patterns_in(choices: pd.DataFrame) -> pd.Series:
    """The pattern's name or nothing, for each person with enough choices. The frame's index tells them apart."""
    went_left = choices["choice"][choices["role"] != PRACTICE] == "left"
    by_person = went_left.groupby(level=0, sort=False)
    is_odd_choice = by_person.cumcount() % 2 == 0  # the first, the third and so on
    share_left = by_person.mean()
    # With left, right, left, right.
    share_in_step = (went_left == is_odd_choice).groupby(level=0, sort=False).mean()
    follows = {
        "all_left": share_left == 1,
        "all_right": share_left == 0,
        "alternating_from_left": share_in_step == 1,
        "alternating_from_right": share_in_step == 0,
    }
    patterns = share_left.map(lambda _: "").astype("str")
    for pattern in PATTERNS:
        patterns = patterns.mask(follows[pattern], pattern)
    return patterns[by_person.size() >= FEWEST_CHOICES_FOR_A_PATTERN]
