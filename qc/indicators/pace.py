"""Time in each part of the interview: against the team's, and against the interviewer's own earlier time.

Each `tolerated` is the share of the expected time that is not yet evidence. All were tuned on the `misconduct`
benchmark, in which honest interviewers take from two thirds to one and a half times the usual time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Shortfall, Slide, Track


class _Time(NamedTuple):
    subject: str  # begins the finding
    label: str
    seconds: pd.Series
    tolerated: float


class Rushing(Alarm):
    column = "rushing"
    title = "Rushing"
    advice = "Replay that part of a few interviews. Ask what is left out, and rehearse the script."

    def tracks(self, measures: Measures) -> Iterator[Track]:
        logs = measures.logs
        before_a_move = measures.interviews["click_gap_seconds"]
        # Working time leaves out the end of every long wait, so idling does not add to it.
        times = [
            _Time("The examples", "Working time", measures.example_working_seconds, tolerated=0.45),
            _Time(
                "The moves in the examples",
                "Time before a move",
                logs["example_move_seconds"],
                tolerated=0.45,
            ),
            _Time("The practice tasks", "Working time", logs["practice_working_seconds"], tolerated=0.53),
            _Time("The main tasks", "Working time", measures.ctto_working_seconds, tolerated=0.55),
            _Time("The moves in the main tasks", "Time before a move", before_a_move, tolerated=0.52),
            _Time("Reading the states", "Time before the first move", logs["reading_seconds"], tolerated=0.5),
            _Time("The feedback screen", "Time", logs["feedback_seconds"], tolerated=0.4),
            _Time(
                "The questions and introductions",
                "Working time",
                logs["question_working_seconds"],
                tolerated=0.5,
            ),
        ]
        for time in times:
            yield Shortfall(
                finding=f"{time.subject} took far less time than with others of like experience",
                measure=time.seconds.to_numpy(),
                label=time.label,
                tolerated=time.tolerated,
                general_pace=measures.general_pace,
            )


class Drift(Alarm):
    column = "drift"
    title = "Drift"
    advice = "Show the interviewer their feedback sheet, and go through the script again."
    needs_a_team = False
    begins_after = Slide.BASELINE_INTERVIEWS

    def tracks(self, measures: Measures) -> Iterator[Track]:
        # People are compared with themselves, so the whole time will do where the working time is unknown.
        on_examples = measures.example_working_seconds.fillna(measures.example_seconds)
        on_main_tasks = measures.ctto_working_seconds.fillna(measures.ctto_seconds)
        before_a_move = measures.interviews["click_gap_seconds"]
        times = [
            _Time("The examples", "Working time", on_examples, tolerated=0.66),
            _Time("The main tasks", "Working time", on_main_tasks, tolerated=0.66),
            _Time("The main tasks", "Time before a move", before_a_move, tolerated=0.7),
            _Time("The choices", "Time on a choice", measures.choice_seconds, tolerated=0.58),
        ]
        for time in times:
            yield Slide(
                finding=f"{time.subject} have sped up by more than practice explains",
                measure=time.seconds.to_numpy(),
                label=time.label,
                tolerated=time.tolerated,
            )
