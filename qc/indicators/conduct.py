"""Signs of misconduct that the four flags miss."""

import numpy as np
import pandas as pd

from qc.indicators.base import Sign
from qc.indicators.measures import Measures, where_known


class WaitedOut(Sign):
    """The limit is met only thanks to one idle gap, or a hidden page, of half the time and 2/3 of the limit."""

    column = "waited_out"
    title = "Waiting out the clock"
    finding = "met a time limit only through one long idle gap, or with the page hidden"
    advice = (
        "Replay the examples and find the long gap. It may be a long explanation, or a break without Pause. "
        "Ask which."
    )

    def measure(self, of: Measures) -> pd.Series:
        return np.fmax(
            self._within(of, of.examples, of.limits.example_seconds),
            self._within(of, of.main, of.limits.ctto_seconds),
        )

    @staticmethod
    def _within(of: Measures, tasks: pd.DataFrame, limit: float) -> pd.Series:
        seconds = of.sum_if_all_known(tasks["seconds"])
        longest_gap = of.each(tasks["longest_gap_seconds"], "max")
        idle = np.fmax(longest_gap, of.each(tasks["hidden_seconds"], "sum", min_count=1))
        is_met_by_idling = (seconds >= limit) & (seconds - idle < limit)
        is_long = (idle >= seconds / 2) & (idle >= limit * 2 / 3)
        return where_known(is_met_by_idling & is_long, seconds + idle)


class TokenDemonstration(Sign):
    SHORTEST_SECONDS = 15

    column = "token_demonstration"
    title = "Token demonstration"
    finding = f"showed the lead-time frame for under {SHORTEST_SECONDS} seconds, with no move in it"
    advice = "Lead time was only flashed. Treat it as no lead time, and retrain."

    def measure(self, of: Measures) -> pd.Series:
        moves, seconds = of.example_frames["example_lead_moves"], of.example_frames["example_lead_seconds"]
        is_token = (of.lead_time_shown == 1) & (moves == 0) & (seconds < self.SHORTEST_SECONDS)
        return where_known(is_token, moves + seconds)


class RepeatedPaths(Sign):
    FEWEST_DISTINCT = 3  # real people who give few different answers do repeat each other

    column = "repeated_paths"
    title = "Repeated paths"
    finding = "had the same set of click paths as another of their interviews"
    advice = "Compare the interviews' path charts, and call some of the respondents to confirm that they took part."

    def measure(self, of: Measures) -> pd.Series:
        paths: dict[str, list[str]] = {code: [] for code in of.interviews.index}
        for code, path in zip(of.main.index.tolist(), of.main["path"].tolist(), strict=True):
            paths[code].append(path)
        sets = of.interviews[["interviewer"]].assign(
            paths=[" | ".join(sorted(own)) for own in paths.values()]
        )
        is_varied = np.array([len(set(own)) >= self.FEWEST_DISTINCT for own in paths.values()], dtype=bool)
        is_repeated = sets.duplicated(keep=False) & is_varied
        has_every_path = of.each(of.main["path"] != "", "min") == 1
        return is_repeated.astype(float).where(has_every_path)


class FastClicks(Sign):
    FASTEST_HUMAN_SECONDS = 1.0

    column = "fast_clicks"
    title = "Very fast clicks"
    finding = f"had under {FASTEST_HUMAN_SECONDS:g} second between most choices"
    advice = "Replay one. If nobody could have read the offers, call the respondents."

    def measure(self, of: Measures) -> pd.Series:
        gap = of.interviews["click_gap_seconds"]
        return where_known(gap < self.FASTEST_HUMAN_SECONDS, gap)


class EvenClicks(Sign):
    EVENEST_HUMAN_CV = 0.2

    column = "even_clicks"
    title = "Very even clicks"
    finding = "had clicks at a steadier beat than people who are thinking keep"
    advice = "Replay one, and call the respondents. People who are thinking do not click to a beat."

    def measure(self, of: Measures) -> pd.Series:
        variation = of.interviews["click_gap_cv"]
        return where_known(variation < self.EVENEST_HUMAN_CV, variation)


class Overlap(Sign):
    SLACK_SECONDS = 120

    column = "overlap"
    title = "Overlapping interviews"
    finding = "began while another of their interviews was running"
    advice = "Check the device's clock and whether a login is shared, then call the respondents."
    alerts_at = 2

    def measure(self, of: Measures) -> pd.Series:
        interviews = of.interviews
        start = (interviews["started_utc"] - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
        # One that was resumed may have been set aside meanwhile, so it is not taken to be running.
        end = (start + interviews["seconds"]).mask(interviews["resumes"].fillna(0) > 0, start)
        times = interviews[["interviewer"]].assign(start=start, end=end).sort_values("start")
        times["latest_end"] = times.groupby("interviewer")["end"].cummax()
        busy_until = times.groupby("interviewer")["latest_end"].shift().reindex(interviews.index)
        return where_known(start < busy_until - self.SLACK_SECONDS, end)
