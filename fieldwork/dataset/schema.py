"""All the dataset's tables: the interviews, the answers that the kinds of task declare, and the logs."""

from fieldwork.protocol.interviews_table import INTERVIEWS, STATUSES, UTC_OFFSET
from fieldwork.protocol.kinds import answer_tables
from fieldwork.protocol.kinds.choice import DCE
from fieldwork.protocol.kinds.ranking import RANKING
from fieldwork.protocol.kinds.trade_off_table import CTTO
from fieldwork.protocol.tables import CLEANING_REASON, INTERVIEW, Column, Schema

# Declared in `protocol`, which needs them too. Code that works on a dataset takes them from here.
__all__ = ["CLEANING_REASON", "CTTO", "DCE", "INTERVIEWS", "RANKING", "STATUSES"]

EVENTS = Schema(
    "events",
    (
        INTERVIEW,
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
        UTC_OFFSET,
    ),
)
SET_ASIDE = Schema(
    "set_aside",
    (
        INTERVIEW,
        Column("copy", "text", "The copy of the interview that sent the event", longest=40),
        *EVENTS.columns[1:],
        Column("reason", "text", "Why the event is not in the log", longest=4000),
    ),
)
LOGS = (EVENTS, SET_ASIDE)
RESPONSES = answer_tables()
TABLES = (INTERVIEWS, *RESPONSES)
STANDING_ALONE = [table.name for table in RESPONSES if table.stands_alone]
STATE_COLUMNS = tuple(dict.fromkeys(name for table in TABLES for name in table.state_columns))
