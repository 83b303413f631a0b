"""What a respondent who answers alone may add to their log, and what the server concludes from it.

Their page is trusted with nothing. The server itself logs the start, their id and the decision at the gate.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from fieldwork.protocol import attention, panels
from fieldwork.protocol.events import NAMES_THE_RESPONDENT, OBSERVATIONS, Event
from fieldwork.protocol.kinds.base import RejectedEvent, Row
from fieldwork.protocol.kinds.choice import DCE
from fieldwork.protocol.kinds.consent import Consent
from fieldwork.protocol.kinds.gate import DECIDE, Gate
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.schema import Protocol
from groundwork.release import VERSION

FIRST_TASK = "welcome"
OPENING_EVENTS = 4
# A youth survey logs about 150 events, and a few hundred characters.
MOST_EVENTS = 3000
MOST_CHARACTERS = 500_000

_NOT_THEIRS_TO_SEND = ("start", "pause", "abandon", "correct", DECIDE)

# Gets the replay as it stands at the gate, and gives the control of the event `decide`.
Decider = Callable[[Replay], str]


class Followed(NamedTuple):
    events: list[Event]  # for the log
    is_as_sent: bool  # or else the page must take the server's log in place of its own


def opening_events(
    *, at: datetime, utc_offset_minutes: int | None, language: str, panel_id: str
) -> list[Event]:
    return [
        Event(1, "start", 0, FIRST_TASK, value=VERSION, clock_utc=at, utc_offset_minutes=utc_offset_minutes),
        Event(2, "answer", 0, FIRST_TASK, control="language", value=language),
        Event(3, "answer", 0, FIRST_TASK, control=NAMES_THE_RESPONDENT, value=panel_id),
        Event(4, "screen", 0, FIRST_TASK),
    ]


def is_too_much(log: Sequence[Event]) -> bool:
    return len(log) > MOST_EVENTS or sum(len(event.value) for event in log) > MOST_CHARACTERS


def is_finished(replay: Replay) -> bool:
    return replay.status != "in_progress"


def _is_at_the_gate(replay: Replay) -> bool:
    return isinstance(replay.task, Gate) and not is_finished(replay)


def _apply(replay: Replay, event: Event) -> None:
    gives_a_detail = isinstance(replay.task, Consent) and event.kind == "answer"
    if event.kind in _NOT_THEIRS_TO_SEND or gives_a_detail or event.control == NAMES_THE_RESPONDENT:
        raise RejectedEvent(f"'{event.kind}' is not for a respondent's page to send")
    replay.apply(event)


def _decision(replay: Replay, after: Event, decide: Decider) -> Event:
    decision = Event(after.seq + 1, DECIDE, after.elapsed_ms, replay.step["task"], control=decide(replay))
    replay.apply(decision)
    return decision


def follow(replay: Replay, last: Event, sent: Sequence[Event], decide: Decider) -> Followed:
    """Take the replay through the events that follow the `last` of its log, as far as they are possible."""
    log = [last]
    is_as_sent = True
    for event in sent:
        if is_finished(replay):
            break  # nothing changes a finished interview
        if _is_at_the_gate(replay) and event.kind not in OBSERVATIONS:
            # A page sends an earlier decision back after a restore, and in a test. It is made again.
            log.append(_decision(replay, log[-1], decide))
            is_as_sent = log[-1] == event
        else:
            try:
                _apply(replay, event)
                log.append(event)
            except RejectedEvent:
                is_as_sent = False
        if not is_as_sent:
            break
    if _is_at_the_gate(replay):
        log.append(_decision(replay, log[-1], decide))
        is_as_sent = False
    return Followed(log[1:], is_as_sent)


def screening_answers(replay: Replay) -> Row:
    """As quotas read them: `age`, `sex`, and each of the study's own by its name."""
    summary = replay.summary()
    return summary["answers"] | {"age": summary["age"], "sex": summary["sex"]}


def is_screened_out(protocol: Protocol, answers: Mapping[str, object]) -> bool:
    """Someone who declines to give their age has said that they are old enough."""
    age = answers["age"]
    if isinstance(age, float) and age < protocol.lowest_age:
        return True
    for condition in protocol.online.screen_out:
        given = str(answers.get(condition.question, "")).split()
        if any(answer in given for answer in condition.answers):
            return True
    return False


def outcome_of(replay: Replay, protocol: Protocol) -> str:
    """Empty until it is finished. `protocol` is the study's latest, whose rules and limits hold."""
    if replay.status in ("refused", "screened_out"):
        return panels.SCREENED_OUT
    if replay.status == "quota_full":
        return panels.QUOTA_FULL
    if replay.status != "complete":
        return ""
    choices = replay.responses()[DCE.name]
    limits = protocol.limits(replay.so_far.plan["arm"])
    for name, is_broken in attention.RULES.items():
        if name in protocol.cleaning.rules and is_broken(choices, limits):
            return panels.FAILED
    return panels.COMPLETE
