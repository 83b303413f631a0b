"""The dataset's tables and columns. Loading, import, export and the codebook all read this."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "code", "word", "integer", "number", "yes_no", "time"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    label: str
    required: bool = False
    words: tuple[str, ...] = ()  # what a "word" column may hold; the first is its default
    least: float | None = None
    most: float | None = None
    longest: int = 100

    @property
    def blank(self) -> str | None:
        """What it holds where nothing is said."""
        if self.words:
            return self.words[0]
        return "" if self.kind in ("text", "code") else None


@dataclass(frozen=True)
class Schema:
    name: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.required]


# A raw export adds this column to each table. It is derived, so an import passes over it.
CLEANING_REASON = "cleaning_reason"
# Begins an `excluded_reason` that follows from the protocol, and from no decision.
HELD_APART = "Held apart: "
STATUSES = ("complete", "in_progress", "refused", "abandoned", "withdrawn")
STATE_COLUMNS = ("state", "left", "right", "own_state")
_INTERVIEW = Column("interview", "code", "Interview id", required=True)
_POSITION = Column("position", "integer", "Order of the task in the interview", least=0)
_BLOCK = Column("block", "integer", "Block of the design")
_OFFSET = Column("utc_offset_minutes", "integer", "Device time less UTC, in minutes", least=-1440, most=1440)

INTERVIEWS = Schema(
    "interviews",
    (
        _INTERVIEW,
        Column("interviewer", "code", "Interviewer", longest=150),
        Column("respondent", "text", "Respondent's code on the recruitment list"),
        Column("status", "word", "How the interview ended", words=STATUSES),
        Column("training", "yes_no", "Training interview"),
        Column("excluded_reason", "text", "Why the interview is excluded or held apart", longest=4000),
        Column("protocol_version", "integer", "Version of the study's protocol", least=0),
        Column("started_utc", "time", "Start, in UTC, by the device's clock"),
        _OFFSET,
        Column("seconds", "number", "Length of the interview without pauses, in seconds", least=0),
        Column("language", "text", "Language of the interview"),
        Column("arm", "code", "Randomised arm"),
        Column("weight", "number", "Sampling weight", least=0),
        Column("age", "number", "Age in years", least=0, most=130),
        Column("sex", "code", "Sex"),
        Column("own_state", "code", "Respondent's own health state"),
        Column("own_vas", "number", "Own health from 0 to 100", least=0, most=100),
        Column("simulated", "yes_no", "Simulated, not a real person"),
        Column("abandon_reason", "text", "Why the interview was abandoned", longest=4000),
        Column("resumes", "integer", "Times resumed after a pause or a reload", least=0),
        Column("click_gap_seconds", "number", "Median wait before a click in the main cTTO tasks", least=0),
        Column("click_gap_cv", "number", "Coefficient of variation of those waits", least=0),
        Column("interview_mode", "code", "in_person or video"),
    ),
)
CTTO = Schema(
    "ctto",
    (
        _INTERVIEW,
        Column("role", "word", "Kind of task", words=("main", "example", "practice")),
        _POSITION,
        _BLOCK,
        Column("state", "code", "Health state valued", required=True),
        Column("value", "number", "Value: 1 is full health, 0 is dead", required=True),
        Column("value_low", "number", "Lower end of an interval answer"),
        Column("value_high", "number", "Upper end of an interval answer"),
        Column("seconds", "number", "Time on the task, in seconds", least=0),
        Column("moves", "integer", "Choices of life A or B, over all attempts", least=0),
        Column("lead_time_shown", "yes_no", "The lead-time frame was shown"),
        Column("lead_time_seconds", "number", "Time in the lead-time frame, in seconds", least=0),
        Column("lead_time_moves", "integer", "Moves made in the lead-time frame", least=0),
        Column("path", "text", "Offers of the last attempt, in order", longest=150_000),
        Column("feedback_flagged", "yes_no", "Marked as out of place in feedback"),
        Column("restarts", "integer", "Times the task was restarted", least=0),
        Column("longest_gap_seconds", "number", "Longest wait between two events, in seconds", least=0),
        Column("hidden_seconds", "number", "Time with the page hidden, in seconds", least=0),
    ),
)
DCE = Schema(
    "dce",
    (
        _INTERVIEW,
        _POSITION,
        _BLOCK,
        Column("left", "code", "State on the left of the screen", required=True),
        Column("right", "code", "State on the right of the screen", required=True),
        Column("choice", "word", "Side chosen as better", required=True, words=("left", "right")),
        Column("seconds", "number", "Time on the choice, in seconds", least=0),
        Column("changes", "integer", "Times the answer was changed", least=0),
        Column("left_worse_than_dead", "yes_no", "The left state is worse than dead"),
        Column("right_worse_than_dead", "yes_no", "The right state is worse than dead"),
    ),
)
RANKING = Schema(
    "ranking",
    (
        _INTERVIEW,
        Column("state", "code", "Health state, or dead", required=True),
        Column("rank", "integer", "Rank: 1 is best, and ties share a rank", required=True, least=1),
    ),
)
EVENTS = Schema(
    "events",
    (
        _INTERVIEW,
        Column("seq", "integer", "Number of the event in the interview", required=True, least=0),
        Column("kind", "text", "What happened", required=True, longest=40),
        Column(
            "elapsed_ms", "integer", "Monotonic clock, in milliseconds", required=True, least=0, most=2**53
        ),
        Column("task", "text", "Screen on show", longest=40),
        Column("offer", "text", "Offer on screen, or the left/right states", longest=40),
        Column("control", "text", "Button, question or card", longest=40),
        Column("value", "text", "Answer given", longest=4000),
        Column("input", "text", "mouse, touch, pen or key", longest=40),
        Column("x", "integer", "Pointer position from the left, in CSS pixels"),
        Column("y", "integer", "Pointer position from the top, in CSS pixels"),
        Column("clock_utc", "time", "Device clock, read at the start, each resume and each waking"),
        _OFFSET,
    ),
)
SET_ASIDE = Schema(
    "set_aside",
    (
        _INTERVIEW,
        Column("copy", "text", "The copy of the interview that sent the event", longest=40),
        *EVENTS.columns[1:],
        Column("reason", "text", "Why the event is not in the log", longest=4000),
    ),
)
LOGS = (EVENTS, SET_ASIDE)
RESPONSES = (CTTO, DCE, RANKING)
TABLES = (INTERVIEWS, *RESPONSES)
