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

HALF_YEARS = 20  # in a unit of value, which is ten years
LAST_WHOLE_YEAR = 0.9  # beyond this value, at either end, the offers always go in half years

# For what few honest respondents do. Tuned, so that making up one interview in three is mostly enough to show.
RARE_HABIT_RATE = (0.01, 1)
RARE_HABIT_FORCED_SHARE = 0.3
RARE_HABIT_LIMIT = 8.7

one_decimal = partial(number, decimals=1)
two_decimals = partial(number, decimals=2)


def _leanings(
    measure: pd.Series,
    label: str,
    *,
    low: str | None = None,
    high: str | None = None,
    show: Callable[[float], str] = two_decimals,
) -> Iterator[Track]:
    """`low` and `high` are the findings for the two directions. One that has no finding is not watched."""
    rounded = measure.round(9).to_numpy(float)  # or the error of floats would break ties
    if low is not None:
        yield Leaning(finding=low, measure=rounded, label=label, show=show, direction=-1)
    if high is not None:
        yield Leaning(finding=high, measure=rounded, label=label, show=show, direction=1)


def _rare_habit(holds: pd.Series, measure: pd.Series, label: str, finding: str) -> Track:
    """A leaning misses someone who makes up only some interviews, since their honest ones cancel those out."""
    return Recurring(
        finding=finding,
        measure=measure.to_numpy(float),
        label=label,
        show=two_decimals,
        holds=where_known(holds, measure).to_numpy(),
        honest_rate=RARE_HABIT_RATE,
        forced_share=RARE_HABIT_FORCED_SHARE,
        limit=RARE_HABIT_LIMIT,
        out_of="respondent",
    )


def _correlation_with_state_means(measures: Measures) -> pd.Series:
    """Pearson's, for each person. It is NaN for someone whose values are all the same."""
    values = _centred(measures.main["value"])
    means = _centred(measures.state_means)
    products = measures.per_interview(values * means, "sum")
    value_squares = measures.per_interview(values**2, "sum")
    mean_squares = measures.per_interview(means**2, "sum")
    return products / np.sqrt(value_squares * mean_squares).where(value_squares > TOLERANCE)


def _centred(of_tasks: pd.Series) -> pd.Series:
    return of_tasks - of_tasks.groupby("interview").transform("mean")


class ValueLevel(Alarm):
    """Interviewers often work in different regions, where values may really differ. So this one is not pressing."""

    # The quarter of a person's states with the highest means are their mild ones. It is a judgement, checked only
    # by the `misconduct` benchmark.
    MILD_FROM_QUANTILE = 0.75

    column = "value_level"
    title = "Values differ"
    advice = "Look at whom they recruit, and listen in for leading words. Never exclude on values alone."
    is_pressing = False
    is_about_values = True

    def tracks(self, measures: Measures) -> Iterator[Track]:
        yield from _leanings(
            measures.deviation,
            "Difference from the state means",
            low="Values are lower",
            high="Values are higher",
        )
        # People agree most on mild states, so a small push shows there first.
        state_means = measures.state_means
        is_mild = state_means >= state_means.groupby("interview").transform(
            "quantile", self.MILD_FROM_QUANTILE
        )
        differences = measures.main["value"] - state_means
        yield from _leanings(
            measures.per_interview(differences[is_mild], "mean"),
            "Difference from the mild states' means",
            low="Mild states are valued lower",
            high="Mild states are valued higher",
        )


class ValuePattern(Alarm):
    # Both are judgements, checked only by the `misconduct` benchmark.
    LOW_CORRELATION = 0.5
    LOW_SD = 0.05

    column = "value_pattern"
    title = "Unusual answers"
    advice = (
        "Replay a few, and listen in. Answers that are too alike or too tidy may be suggested, or made up."
    )
    is_about_values = True

    def tracks(self, measures: Measures) -> Iterator[Track]:
        values = measures.main["value"]
        correlation = _correlation_with_state_means(measures)
        spread = measures.per_interview(values, "std")
        yield _rare_habit(
            correlation < self.LOW_CORRELATION,
            correlation,
            "Correlation with the state means",
            "hardly followed severity",
        )
        yield _rare_habit(
            spread < self.LOW_SD, spread, "SD of a person's values", "gave much the same value throughout"
        )
        yield from _leanings(
            correlation,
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
            measures.per_interview((values - measures.state_means).abs(), "mean"),
            "Distance from the state means",
            low="People differ too little from the average",
        )
        yield from _leanings(
            measures.per_interview(values, "nunique") / measures.per_interview(values, "count"),
            "Share of a person's values that differ",
            low="People give few different values",
            high="People hardly ever give a value twice",
            show=percent,
        )
        steps = values.groupby("interview").diff().dropna()
        yield from _leanings(
            measures.per_interview(steps.abs() < TOLERANCE, "mean"),
            "Share of answers equal to the one before",
            high="Answers repeat the one before",
            show=percent,
        )
        yield from _leanings(
            measures.per_interview(measures.main["feedback_flagged"], "mean"),
            "Share of answers marked in feedback",
            high="Many answers are marked as out of place",
            show=percent,
        )
        inner = values[values.abs() < LAST_WHOLE_YEAR + TOLERANCE]
        is_on_a_half_year = (inner * HALF_YEARS).round() % 2 == 1
        where = "on a half year" if measures.is_all_ten_years else "between two multiples of 0.1"
        yield from _leanings(
            measures.per_interview(is_on_a_half_year, "mean"),
            f"Share of answers {where}",
            high="Answers are finer than other people's",
            show=percent,
        )


class Moves(Alarm):
    column = "moves"
    title = "Unusual moves"
    advice = "Replay a few. The question must be asked at every offer, until the respondent finds the two the same."

    def tracks(self, measures: Measures) -> Iterator[Track]:
        moves = measures.main["moves"].astype(float)
        yield from _leanings(
            measures.per_interview(moves, "mean"),
            "Moves in a task",
            low="Tasks end after fewer moves",
            high="Tasks take more moves",
            show=one_decimal,
        )
        # The fewest moves in which anyone reached a value are taken as the shortest way to it.
        shortest_way = moves.groupby(measures.main["value"].to_numpy()).transform("min")
        yield from _leanings(
            measures.per_interview(moves - shortest_way, "mean"),
            "Moves in a task beyond the shortest way",
            low="People hardly ever think again",
            high="People go back and forth more",
            show=one_decimal,
        )


class Choices(Alarm):
    # Both are judgements, checked only by the `misconduct` benchmark. See `_agreement`.
    RIDGE = 5.0  # keeps the coefficients of the levels small while a study is young
    SUREST = 0.9  # a linear model can predict beyond ±1, so no side is given a chance of over 95%

    column = "choices"
    title = "Unusual choices"
    advice = "Ask who makes the choices, and whether both states are read in full. Call some respondents."

    def tracks(self, measures: Measures) -> Iterator[Track]:
        choices = measures.choices
        went_left = choices["choice"] == "left"
        side = pd.Series(np.where(went_left, 1.0, -1.0), choices.index)

        agreement = self._agreement(measures, side)
        label = "Agreement with others' choices (0 is usual)"
        has_pattern = measures.once(choice_pattern) != ""
        yield _rare_habit(has_pattern, agreement, label, "kept to one side, or alternated")
        yield from _leanings(
            agreement,
            label,
            low="Choices have little to do with the states",
            high="Choices follow the majority too closely",
        )

        side_with_lower_sum = np.sign(level_sums(choices["right"]) - level_sums(choices["left"]))
        # 1 for the lower sum and −1 for the higher. A pair with equal sums says nothing.
        follows_the_sum = (side * side_with_lower_sum).replace(0, np.nan)
        share_for_lower_sum = (measures.per_interview(follows_the_sum, "mean") + 1) / 2
        yield from _leanings(
            share_for_lower_sum,
            "Share of choices for the lower level sum",
            high="Choices follow the level sum too closely",
            show=percent,
        )
        yield from _leanings(
            measures.per_interview(went_left, "mean"),
            "Share of choices for the left side",
            low="The right side wins too often",
            high="The left side wins too often",
            show=percent,
        )
        switches = side.groupby("interview").diff().abs() / 2  # 1 or 0, and NaN for a person's first choice
        yield from _leanings(
            measures.per_interview(switches, "mean"),
            "Share of choices that switch sides",
            low="Choices stay on one side",
            high="Choices alternate between the sides",
            show=percent,
        )

    def _agreement(self, measures: Measures, side: pd.Series) -> pd.Series:
        """How much more each person agrees with everyone's choices than is usual for their pairs, in SDs.

        `side` is 1 for the left and −1 for the right. A ridge regression predicts it from the levels in which the
        two states differ. A choice scores above 0 if it goes with the prediction, and below 0 if it goes against
        it. The surer the prediction was, the more a choice against it costs.
        """
        instrument = measures.dataset.protocol.instrument
        left = dummies(as_levels(measures.choices["left"], instrument), instrument)
        right = dummies(as_levels(measures.choices["right"], instrument), instrument)
        differences = left - right
        penalty = self.RIDGE * np.eye(differences.shape[1])
        coefficients = np.linalg.solve(differences.T @ differences + penalty, differences.T @ side.to_numpy())
        expected = pd.Series(differences @ coefficients, side.index).clip(-self.SUREST, self.SUREST)

        score = measures.per_interview(expected * (side - expected), "sum")
        # A side of ±1 with that expectation has a variance of 1 − expected².
        variance = measures.per_interview(expected**2 * (1 - expected**2), "sum")
        return score / np.sqrt(variance.where(variance > TOLERANCE))
