"""Signs of misconduct in a single interview, which the four flags miss.

The numbers that say what counts as a sign are judgements, checked only by the `misconduct` benchmark. Those that
weigh it (rates, shares, limits and what is tolerated) were tuned on that benchmark.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from groundwork.phrases import number, percent
from qc.indicators.base import Sign
from qc.indicators.measures import Measures
from qc.indicators.tracks import Shortfall, Track

_ONE_DECIMAL = staticmethod(partial(number, decimals=1))


class WaitedOut(Sign):
    """A time limit is met, but little of the time was spent working."""

    # Judgements. The working time must be under half of the limit, and under a third of the time. So one long
    # explanation in a full example is no sign.
    PARTS_OF_THE_LIMIT = 2
    PARTS_OF_THE_TIME = 3

    column = "waited_out"
    title = "Waiting out the clock"
    finding = "met a time limit only through idle time, or with the page hidden"
    label = "Idle share of the examples, or main tasks"
    show = staticmethod(percent)
    advice = (
        "Replay the examples and find the long gaps. They may be a long explanation, or a break without Pause. "
        "Ask which."
    )

    def quantity(self, measures: Measures) -> pd.Series:
        working_in_examples = measures.example_working_seconds / measures.example_seconds
        working_in_main_tasks = measures.ctto_working_seconds / measures.ctto_seconds
        return (1 - np.fmin(working_in_examples, working_in_main_tasks)).clip(lower=0)

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        limits = measures.limits
        in_examples = self._is_idled(
            measures.example_seconds, measures.example_working_seconds, limits.example_seconds
        )
        in_main_tasks = self._is_idled(
            measures.ctto_seconds, measures.ctto_working_seconds, limits.ctto_seconds
        )
        return in_examples | in_main_tasks

    def _is_idled(self, seconds: pd.Series, working: pd.Series, limit: pd.Series) -> pd.Series:
        meets_the_limit = seconds >= limit
        is_far_from_the_limit = working < limit / self.PARTS_OF_THE_LIMIT
        is_mostly_idle = working < seconds / self.PARTS_OF_THE_TIME
        return meets_the_limit & is_far_from_the_limit & is_mostly_idle


class AtTheLimit(Sign):
    """Both time limits are met, and one of them only just."""

    MARGIN = 1.2  # times the limit; a judgement

    column = "at_the_limit"
    title = "Stopping at the limit"
    finding = "passed a time limit by less than a fifth"
    label = "Nearest time limit, times over"
    show = _ONE_DECIMAL
    advice = "They may be watching the clock, and not the respondent. Listen in on an interview."
    # Tuned. Honest interviews often end there too, so it takes at least 14 interviews.
    honest_rate = (0.45, 0.7)
    forced_share = 0.9
    limit = 10

    def quantity(self, measures: Measures) -> pd.Series:
        examples = self._times_over(measures.example_seconds, measures.limits.example_seconds)
        main_tasks = self._times_over(measures.ctto_seconds, measures.limits.ctto_seconds)
        return np.fmin(examples, main_tasks)

    @staticmethod
    def _times_over(seconds: pd.Series, limit: pd.Series) -> pd.Series:
        return seconds / limit.where(limit > 0)  # 0 turns a limit off

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity.between(1, self.MARGIN)


class TokenDemonstration(Sign):
    """The lead-time frame is shown, which avoids the flag, but it is not explained."""

    SHORTEST_SECONDS = 15  # a judgement
    # Tuned. They are shares of the team's.
    TOLERATED_TIME = 0.25
    TOLERATED_MOVES = 0.45

    column = "token_demonstration"
    title = "Token demonstration"
    finding = f"showed the lead-time frame for under {SHORTEST_SECONDS} seconds, with no move in it"
    label = "Time in the examples' lead-time frame"
    advice = "The task was hardly demonstrated. Treat it as no lead time, and retrain."

    def quantity(self, measures: Measures) -> pd.Series:
        frames = measures.example_frames
        return frames["example_lead_seconds"].where(frames["example_lead_moves"].notna())

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        has_no_move = measures.example_frames["example_lead_moves"] == 0
        return (measures.lead_time_shown == 1) & has_no_move & (quantity < self.SHORTEST_SECONDS)

    def tracks(self, measures: Measures) -> Iterator[Track]:
        yield from super().tracks(measures)
        yield Shortfall(
            finding="Lead time was shown far more briefly than by others",
            measure=measures.once(self.quantity).to_numpy(),
            label=self.label,
            tolerated=self.TOLERATED_TIME,
            general_pace=measures.general_pace,
        )
        yield Shortfall(
            finding="The examples had far fewer moves than others make",
            measure=measures.example_frames["example_moves"].to_numpy(),
            label="Moves in the examples",
            show=number,
            tolerated=self.TOLERATED_MOVES,
        )


class RepeatedPaths(Sign):
    """The main tasks have the same clicks as another interview's, in any order of the tasks."""

    FEWEST_DISTINCT = 3  # a judgement; real people who give few different answers do repeat each other

    column = "repeated_paths"
    title = "Repeated paths"
    finding = "had the same set of click paths as another of their interviews"
    label = "Their other interviews with the same paths"
    show = staticmethod(number)
    advice = "Compare the interviews' path charts, and call some of the respondents to confirm that they took part."
    limit = 10  # tuned; it is above the usual limit, since one coincidence marks two interviews

    def quantity(self, measures: Measures) -> pd.Series:
        interviews = measures.interviews
        paths_of: dict[str, list[str]] = {code: [] for code in interviews.index}
        for code, path in zip(measures.main.index.tolist(), measures.main["path"].tolist(), strict=True):
            paths_of[code].append(path)
        all_paths = paths_of.values()
        signatures = pd.Series(
            [" | ".join(sorted(paths)) for paths in all_paths], interviews.index, dtype="str"
        )
        alike = signatures.groupby([interviews["interviewer"], signatures]).transform("size")
        twins = alike - 1  # an interview is no twin of itself
        is_varied = np.array([len(set(paths)) >= self.FEWEST_DISTINCT for paths in all_paths], dtype=bool)
        has_every_path = np.array([len(paths) > 0 and "" not in paths for paths in all_paths], dtype=bool)
        return twins.where(is_varied, 0).where(has_every_path).astype(float)

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity > 0


class RepeatedHealth(Sign):
    column = "repeated_health"
    title = "Repeated own health"
    finding = "had the same own state and rating as the interview before"
    label = "Own health, from 0 to 100"
    show = staticmethod(number)
    advice = "The opening questions may be filled in unasked. Call some respondents."
    # Tuned. Many people are well and give a round rating, so it takes at least six interviews.
    honest_rate = (0.1, 1)
    forced_share = 0.8
    limit = 11

    def quantity(self, measures: Measures) -> pd.Series:
        return measures.interviews["own_vas"]

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        health = measures.interviews[["interviewer", "own_state", "own_vas"]]
        in_start_order = health.iloc[measures.done_before.to_numpy().argsort()]
        before = in_start_order.groupby("interviewer").shift().reindex(health.index)
        return (before["own_vas"] == health["own_vas"]) & (before["own_state"] == health["own_state"])


class FastClicks(Sign):
    FASTEST_HUMAN_SECONDS = 1.0  # the median wait before a move; a judgement

    column = "fast_clicks"
    title = "Very fast clicks"
    finding = f"had under {FASTEST_HUMAN_SECONDS:g} second between most moves"
    label = "Seconds before a move"
    show = _ONE_DECIMAL
    advice = "Replay one. If nobody could have read the offers, call the respondents."

    def quantity(self, measures: Measures) -> pd.Series:
        return measures.interviews["click_gap_seconds"]

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity < self.FASTEST_HUMAN_SECONDS


class EvenClicks(Sign):
    EVENEST_HUMAN_CV = 0.2  # the SD of the waits before moves, over their mean; a judgement

    column = "even_clicks"
    title = "Very even clicks"
    finding = "had clicks at a steadier beat than people who are thinking keep"
    label = "Variation of the waits between moves"
    show = _ONE_DECIMAL
    advice = "Replay one, and call the respondents. People who are thinking do not click to a beat."

    def quantity(self, measures: Measures) -> pd.Series:
        return measures.interviews["click_gap_cv"]

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity < self.EVENEST_HUMAN_CV


class QuickChoices(Sign):
    FASTEST_READER_SECONDS = 2.5  # the median wait before a side is picked; a judgement
    TOLERATED_TIME = 0.47  # as a share of the team's; tuned

    column = "quick_choices"
    title = "Quick choices"
    finding = f"had a side picked within {FASTEST_READER_SECONDS:g} seconds in most choices"
    label = "Seconds before a side is picked"
    show = _ONE_DECIMAL
    advice = "Two states cannot be read that quickly. Ask who makes the choices, and call some respondents."

    def quantity(self, measures: Measures) -> pd.Series:
        # Without a log, the whole time on a choice stands in.
        return measures.logs["first_pick_seconds"].fillna(measures.choice_seconds)

    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        return quantity < self.FASTEST_READER_SECONDS

    def tracks(self, measures: Measures) -> Iterator[Track]:
        yield from super().tracks(measures)
        yield Shortfall(
            finding="Choices were made far more quickly than with others",
            measure=measures.once(self.quantity).to_numpy(),
            label=self.label,
            show=self.show,
            tolerated=self.TOLERATED_TIME,
            general_pace=measures.general_pace,
        )
