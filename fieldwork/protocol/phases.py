"""The phases of a study's life, and what each allows."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from groundwork.phrases import translatable


class StudyPhase(StrEnum):
    SET_UP = "set_up"
    PILOT = "pilot"
    FIELDWORK = "fieldwork"
    PAUSED = "paused"
    CLOSED = "closed"
    ARCHIVED = "archived"

    @property
    def label(self) -> str:
        return self.replace("_", "-").capitalize()


GIVING_STOCK = (StudyPhase.SET_UP, StudyPhase.PILOT, StudyPhase.FIELDWORK)
GIVING_REAL_STOCK = (StudyPhase.PILOT, StudyPhase.FIELDWORK)
# An interview that was drawn in one of these, and is not for training, belongs to the pilot.
BEFORE_FIELDWORK = (StudyPhase.SET_UP, StudyPhase.PILOT)
ENDED = (StudyPhase.CLOSED, StudyPhase.ARCHIVED)

FOR_INTERVIEWERS = {
    StudyPhase.SET_UP: translatable(
        "This study is being set up, so only training interviews can be started."
    ),
    StudyPhase.PILOT: translatable("This study is in its pilot."),
    StudyPhase.FIELDWORK: "",
    StudyPhase.PAUSED: translatable(
        "This study is paused. Start no new interview until your manager resumes it."
    ),
    StudyPhase.CLOSED: translatable("This study is closed. Start no new interview."),
    StudyPhase.ARCHIVED: translatable("This study is closed. Start no new interview."),
}


class PhaseChange(NamedTuple):
    phase: StudyPhase
    at: datetime


def phase_at(history: Sequence[PhaseChange], moment: datetime) -> StudyPhase:
    """A study with no history is older than phases, and has always been in fieldwork."""
    phase = StudyPhase.FIELDWORK
    for change in history:
        if change.at <= moment:
            phase = change.phase
    return phase


def stop_before(history: Sequence[PhaseChange], started: datetime) -> str:
    """The mark of an interview that began while its study was stopped: `paused`, `closed` or nothing."""
    phase = phase_at(history, started)
    if phase in ENDED:
        return StudyPhase.CLOSED.value
    if phase == StudyPhase.PAUSED:
        return StudyPhase.PAUSED.value
    return ""


def ended_at(history: Sequence[PhaseChange]) -> datetime | None:
    """When the study was closed, unless it has been reopened since. Archiving it later changes nothing."""
    ended = None
    for change in history:
        if change.phase not in ENDED:
            ended = None
        elif ended is None:
            ended = change.at
    return ended


def last_working_phase(history: Sequence[PhaseChange]) -> StudyPhase:
    """What a paused or closed study goes back to."""
    working = [change.phase for change in history if change.phase in GIVING_STOCK]
    if working:
        return working[-1]
    return StudyPhase.FIELDWORK
