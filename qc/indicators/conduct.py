"""Signs of misconduct in a single interview, which the four flags miss."""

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
    """A limit is met, but under half of it, and under a third of the time, was spent working."""

    column = "waited_out"
    title = "Waiting out the clock"
    finding = "met a time limit only through idle time, or with the page hidden"
    label = "Idle share of the examples, or main tasks"
    show = staticmethod(percent)
    advice = (
        "Replay the examples and find the long gaps. They may be a long explanation, or a break without Pause. "
        "Ask which."
    )

    def quantity(self, of: Measures) -> pd.Series:
        examples, main = (
            of.example_working_seconds / of.example_seconds,
            of.ctto_working_seconds / of.ctto_seconds,
        )
        return (1 - np.fmin(examples, main)).clip(lower=0)

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        in_examples = self._is_idled(
            of.example_seconds, of.example_working_seconds, of.limits.example_seconds
        )
        return in_examples | self._is_idled(of.ctto_seconds, of.ctto_working_seconds, of.limits.ctto_seconds)

    @staticmethod
    def _is_idled(seconds: pd.Series, working: pd.Series, limit: float) -> pd.Series:
        return (seconds >= limit) & (working < limit / 2) & (working < seconds / 3)


class AtTheLimit(Sign):
    MARGIN = 1.2

    column = "at_the_limit"
    title = "Stopping at the limit"
    finding = "passed a time limit by less than a fifth"
    label = "Nearest time limit, times over"
    show = _ONE_DECIMAL
    advice = "They may be watching the clock, and not the respondent. Listen in on an interview."
    honest_rate, forced_share, limit = (0.45, 0.7), 0.9, 10

    def quantity(self, of: Measures) -> pd.Series:
        times = pd.DataFrame(
            {
                "examples": of.example_seconds / (of.limits.example_seconds or np.nan),
                "main": of.ctto_seconds / (of.limits.ctto_seconds or np.nan),
            }
        )
        return times.min(axis=1)

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity.between(1, self.MARGIN)


class TokenDemonstration(Sign):
    SHORTEST_SECONDS = 15

    column = "token_demonstration"
    title = "Token demonstration"
    finding = f"showed the lead-time frame for under {SHORTEST_SECONDS} seconds, with no move in it"
    label = "Time in the examples' lead-time frame"
    advice = "The task was hardly demonstrated. Treat it as no lead time, and retrain."

    def quantity(self, of: Measures) -> pd.Series:
        frames = of.example_frames
        return frames["example_lead_seconds"].where(frames["example_lead_moves"].notna())

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        has_no_move = of.example_frames["example_lead_moves"] == 0
        return (of.lead_time_shown == 1) & has_no_move & (quantity < self.SHORTEST_SECONDS)

    def tracks(self, of: Measures) -> Iterator[Track]:
        yield from super().tracks(of)
        yield Shortfall(
            finding="Lead time was shown far more briefly than by others",
            measure=of.once(self.quantity).to_numpy(),
            label=self.label,
            tolerated=0.25,
            general_pace=of.general_pace,
        )
        yield Shortfall(
            finding="The examples had far fewer moves than others make",
            measure=of.example_frames["example_moves"].to_numpy(),
            label="Moves in the examples",
            show=number,
            tolerated=0.45,
        )


class RepeatedPaths(Sign):
    FEWEST_DISTINCT = 3  # real people who give few different answers do repeat each other

    column = "repeated_paths"
    title = "Repeated paths"
    finding = "had the same set of click paths as another of their interviews"
    label = "Their other interviews with the same paths"
    show = staticmethod(number)
    advice = "Compare the interviews' path charts, and call some of the respondents to confirm that they took part."
    limit = 10  # one coincidence marks two interviews

    def quantity(self, of: Measures) -> pd.Series:
        paths: dict[str, list[str]] = {code: [] for code in of.interviews.index}
        for code, path in zip(of.main.index.tolist(), of.main["path"].tolist(), strict=True):
            paths[code].append(path)
        sets = pd.Series(
            [" | ".join(sorted(own)) for own in paths.values()], of.interviews.index, dtype="str"
        )
        twins = sets.groupby([of.interviews["interviewer"], sets]).transform("size") - 1
        is_varied = np.array([len(set(own)) >= self.FEWEST_DISTINCT for own in paths.values()], dtype=bool)
        has_every_path = np.array([bool(own) and all(own) for own in paths.values()], dtype=bool)
        return twins.where(is_varied, 0).where(has_every_path).astype(float)

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity > 0


class RepeatedHealth(Sign):
    column = "repeated_health"
    title = "Repeated own health"
    finding = "had the same own state and rating as the interview before"
    label = "Own health, from 0 to 100"
    show = staticmethod(number)
    advice = "The opening questions may be filled in unasked. Call some respondents."
    honest_rate, forced_share, limit = (0.1, 1), 0.8, 11

    def quantity(self, of: Measures) -> pd.Series:
        return of.interviews["own_vas"]

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        in_order = of.interviews[["interviewer", "own_state", "own_vas"]].iloc[
            of.done_before.to_numpy().argsort()
        ]
        before = in_order.groupby("interviewer").shift().reindex(quantity.index)
        return (before["own_vas"] == quantity) & (before["own_state"] == of.interviews["own_state"])


class FastClicks(Sign):
    FASTEST_HUMAN_SECONDS = 1.0

    column = "fast_clicks"
    title = "Very fast clicks"
    finding = f"had under {FASTEST_HUMAN_SECONDS:g} second between most moves"
    label = "Seconds before a move"
    show = _ONE_DECIMAL
    advice = "Replay one. If nobody could have read the offers, call the respondents."

    def quantity(self, of: Measures) -> pd.Series:
        return of.interviews["click_gap_seconds"]

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity < self.FASTEST_HUMAN_SECONDS


class EvenClicks(Sign):
    EVENEST_HUMAN_CV = 0.2

    column = "even_clicks"
    title = "Very even clicks"
    finding = "had clicks at a steadier beat than people who are thinking keep"
    label = "Variation of the waits between moves"
    show = _ONE_DECIMAL
    advice = "Replay one, and call the respondents. People who are thinking do not click to a beat."

    def quantity(self, of: Measures) -> pd.Series:
        return of.interviews["click_gap_cv"]

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity < self.EVENEST_HUMAN_CV


class QuickChoices(Sign):
    FASTEST_READER_SECONDS = 2.5

    column = "quick_choices"
    title = "Quick choices"
    finding = f"had a side picked within {FASTEST_READER_SECONDS:g} seconds in most choices"
    label = "Seconds before a side is picked"
    show = _ONE_DECIMAL
    advice = "Two states cannot be read that quickly. Ask who makes the choices, and call some respondents."

    def quantity(self, of: Measures) -> pd.Series:
        return of.logs["first_pick_seconds"].fillna(of.choice_seconds)

    def holds(self, quantity: pd.Series, of: Measures) -> pd.Series:
        return quantity < self.FASTEST_READER_SECONDS

    def tracks(self, of: Measures) -> Iterator[Track]:
        yield from super().tracks(of)
        yield Shortfall(
            finding="Choices were made far more quickly than with others",
            measure=of.once(self.quantity).to_numpy(),
            label=self.label,
            show=self.show,
            tolerated=0.47,
            general_pace=of.general_pace,
        )
