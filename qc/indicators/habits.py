"""Habits in which respondents vary, and which lean one way when an interviewer steers or invents answers."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import level_sums
from fieldwork.protocol.states import as_levels, dummies
from groundwork.arrays import TOLERANCE
from groundwork.phrases import number, percent
from qc.indicators.base import Alarm
from qc.indicators.measures import Measures, where_known
from qc.indicators.respondents import choice_pattern
from qc.indicators.tracks import Leaning, Recurring, Track

two_decimals = partial(number, decimals=2)


def _leanings(
    measure: pd.Series,
    label: str,
    *,
    low: str = "",
    high: str = "",
    show: Callable[[float], str] = two_decimals,
) -> Iterator[Track]:
    """A track for each direction that has a finding."""
    rounded = measure.round(9).to_numpy(float)  # or the error of floats would break ties
    for direction, finding in ((-1, low), (1, high)):
        if finding:
            yield Leaning(finding=finding, measure=rounded, label=label, show=show, direction=direction)


def _now_and_then(holds: pd.Series, measure: pd.Series, label: str, finding: str) -> Track:
    """For what few honest respondents do, so that making up one interview in three is enough to show."""
    return Recurring(
        finding=finding,
        measure=measure.to_numpy(float),
        label=label,
        show=two_decimals,
        holds=where_known(holds, measure).to_numpy(),
        honest_rate=(0.01, 1),
        forced_share=0.3,
        limit=8.7,
        out_of="respondent",
    )


class ValueLevel(Alarm):
    column = "value_level"
    title = "Values differ"
    advice = "Look at whom they recruit, and listen in for leading words. Never exclude on values alone."
    is_pressing, is_about_values = False, True

    def tracks(self, of: Measures) -> Iterator[Track]:
        yield from _leanings(
            of.deviation, "Difference from the state means", low="Values are lower", high="Values are higher"
        )
        # People agree most on mild states, so a small push shows there first.
        is_mild = of.state_means >= of.state_means.groupby("interview").transform("quantile", 0.75)
        yield from _leanings(
            of.each((of.main["value"] - of.state_means)[is_mild], "mean"),
            "Difference from the mild states' means",
            low="Mild states are valued lower",
            high="Mild states are valued higher",
        )


class ValuePattern(Alarm):
    column = "value_pattern"
    title = "Unusual answers"
    advice = (
        "Replay a few, and listen in. Answers that are too alike or too tidy may be suggested, or made up."
    )
    is_about_values = True

    def tracks(self, of: Measures) -> Iterator[Track]:
        values = of.main["value"]
        own, usual = (
            column - column.groupby("interview").transform("mean") for column in (values, of.state_means)
        )
        squares, usual_squares = of.each(own**2, "sum"), of.each(usual**2, "sum")
        fit = of.each(own * usual, "sum") / np.sqrt(squares * usual_squares).where(squares > TOLERANCE)
        spread = of.each(values, "std")
        yield _now_and_then(fit < 0.5, fit, "Correlation with the state means", "hardly followed severity")
        yield _now_and_then(
            spread < 0.05, spread, "SD of a person's values", "gave much the same value throughout"
        )
        yield from _leanings(
            fit,
            "Correlation with the state means",
            low="Answers follow severity less than other people's do",
            high="Answers follow severity more closely than other people's do",
        )
        yield from _leanings(
            spread,
            "SD of a person's values",
            low="People use less of the scale",
            high="People use more of the scale",
        )
        yield from _leanings(
            of.each((values - of.state_means).abs(), "mean"),
            "Distance from the state means",
            low="People differ too little from the average",
        )
        yield from _leanings(
            of.each(values, "nunique") / of.each(values, "count"),
            "Share of a person's values that differ",
            low="People give few different values",
            high="People hardly ever give a value twice",
            show=percent,
        )
        steps = values.groupby("interview").diff().dropna()
        yield from _leanings(
            of.each(steps.abs() < TOLERANCE, "mean"),
            "Share of answers equal to the one before",
            high="Answers repeat the one before",
            show=percent,
        )
        yield from _leanings(
            of.each(of.main["feedback_flagged"], "mean"),
            "Share of answers marked in feedback",
            high="Many answers are marked as out of place",
            show=percent,
        )
        # The steps at the ends are always halves.
        inner = (values[values.abs() < 0.9 + TOLERANCE] * 20).round()
        yield from _leanings(
            of.each(inner % 2, "mean"),
            "Share of answers on a half year",
            high="Answers are finer than other people's",
            show=percent,
        )


class Moves(Alarm):
    column = "moves"
    title = "Unusual moves"
    advice = "Replay a few. The question must be asked at every offer, until the respondent finds the two the same."

    def tracks(self, of: Measures) -> Iterator[Track]:
        moves = of.main["moves"].astype(float)
        yield from _leanings(
            of.each(moves, "mean"),
            "Moves in a task",
            low="Tasks end after fewer moves",
            high="Tasks take more moves",
            show=partial(number, decimals=1),
        )
        yield from _leanings(
            of.each(moves - moves.groupby(of.main["value"].to_numpy()).transform("min"), "mean"),
            "Moves in a task beyond the shortest way",
            low="People hardly ever think again",
            high="People go back and forth more",
            show=partial(number, decimals=1),
        )


class Choices(Alarm):
    column = "choices"
    title = "Unusual choices"
    advice = "Ask who makes the choices, and whether both states are read in full. Call some respondents."
    RIDGE = 5.0  # keeps the weights of the levels small while a study is young

    def tracks(self, of: Measures) -> Iterator[Track]:
        left, right = of.choices["left"], of.choices["right"]
        side = (of.choices["choice"] == "left") * 2.0 - 1
        plausibility, label = self._plausibility(of, side), "Agreement with others' choices (0 is usual)"
        yield _now_and_then(
            of.once(choice_pattern) != "", plausibility, label, "kept to one side, or alternated"
        )
        yield from _leanings(
            plausibility,
            label,
            low="Choices have little to do with the states",
            high="Choices follow the majority too closely",
        )
        by_sum = (side * np.sign(level_sums(right) - level_sums(left))).replace(0, np.nan)
        yield from _leanings(
            (of.each(by_sum, "mean") + 1) / 2,
            "Share of choices for the lower level sum",
            high="Choices follow the level sum too closely",
            show=percent,
        )
        yield from _leanings(
            of.each(side > 0, "mean"),
            "Share of choices for the left side",
            low="The right side wins too often",
            high="The left side wins too often",
            show=percent,
        )
        yield from _leanings(
            of.each(side.groupby("interview").diff().abs() / 2, "mean"),
            "Share of choices that switch sides",
            low="Choices stay on one side",
            high="Choices alternate between the sides",
            show=percent,
        )

    def _plausibility(self, of: Measures, side: pd.Series) -> pd.Series:
        """How far a person agrees with a linear model of everyone's choices, in SDs for their block."""
        instrument = of.dataset.protocol.instrument
        left, right = (
            dummies(as_levels(of.choices[own], instrument), instrument) for own in ("left", "right")
        )
        apart = left - right
        weights = np.linalg.solve(
            apart.T @ apart + self.RIDGE * np.eye(apart.shape[1]), apart.T @ side.to_numpy()
        )
        expected = pd.Series(apart @ weights, side.index).clip(-0.9, 0.9)
        variance = of.each(expected**2 * (1 - expected**2), "sum")
        return of.each(expected * (side - expected), "sum") / np.sqrt(variance.where(variance > TOLERANCE))
