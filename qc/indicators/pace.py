"""Time in each part of the interview: against the team's, and against the interviewer's own earlier time."""

from collections.abc import Iterator

from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Shortfall, Slide, Track


class Rushing(Alarm):
    column = "rushing"
    title = "Rushing"
    advice = "Replay that part of a few interviews. Ask what is left out, and rehearse the script."

    def tracks(self, of: Measures) -> Iterator[Track]:
        # Working time leaves out what a wait has beyond 20 seconds, so idling does not add to it.
        for part, label, seconds, tolerated in (
            ("The examples", "Working time", of.example_working_seconds, 0.45),
            ("The moves in the examples", "Time before a move", of.logs["example_move_seconds"], 0.45),
            ("The practice tasks", "Working time", of.logs["practice_working_seconds"], 0.53),
            ("The main tasks", "Working time", of.ctto_working_seconds, 0.55),
            ("The moves in the main tasks", "Time before a move", of.interviews["click_gap_seconds"], 0.52),
            ("Reading the states", "Time before the first move", of.logs["reading_seconds"], 0.5),
            ("The feedback screen", "Time", of.logs["feedback_seconds"], 0.4),
            ("The questions and introductions", "Working time", of.logs["question_working_seconds"], 0.5),
        ):
            finding = f"{part} took far less time than with others of like experience"
            yield Shortfall(
                finding=finding,
                measure=seconds.to_numpy(),
                label=label,
                tolerated=tolerated,
                general_pace=of.general_pace,
            )


class Drift(Alarm):
    column = "drift"
    title = "Drift"
    advice = "Show the interviewer their feedback sheet, and go through the script again."

    def tracks(self, of: Measures) -> Iterator[Track]:
        for part, label, seconds, tolerated in (
            ("The examples", "Working time", of.example_working_seconds.fillna(of.example_seconds), 0.66),
            ("The main tasks", "Working time", of.ctto_working_seconds.fillna(of.ctto_seconds), 0.66),
            ("The main tasks", "Time before a move", of.interviews["click_gap_seconds"], 0.7),
            ("The choices", "Time on a choice", of.choice_seconds, 0.58),
        ):
            finding = f"{part} have sped up by more than practice explains"
            yield Slide(finding=finding, measure=seconds.to_numpy(), label=label, tolerated=tolerated)
