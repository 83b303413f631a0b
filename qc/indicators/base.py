"""The sorts of indicator: what is marked on an interview, and what is raised about an interviewer."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from fieldwork.protocol.schema import Thresholds
from qc.indicators.measures import Measures

RECENT = 20


class Indicator(ABC):
    """Holds or not in each interview, and is counted for each interviewer."""

    column: str
    title: str

    @property
    def count_column(self) -> str:
        """Its name in the table of interviewers."""
        return self.column

    @abstractmethod
    def measure(self, of: Measures) -> pd.Series:
        """By interview: 1, 0, or NaN for 'not assessed'."""


class Flag(Indicator):
    """Flags the interview, and so counts against its batch."""

    advice: str  # to the interviewer, on their feedback sheet

    @abstractmethod
    def rule(self, limits: Thresholds) -> str:
        """Completes 'An interview is flagged when…'."""


class Alarm(ABC):
    """Raises an alert about an interviewer. That is a reason to look, and never changes the cycle."""

    column: str  # its name in `alerts`
    title: str
    advice: str  # to the manager
    is_pressing = True

    @abstractmethod
    def evidence(self, interviews: pd.DataFrame, interviewer: Mapping[str, Any]) -> str:
        """From their interviews in start order, and their row of the team's table. Empty for no alert."""


class Sign(Indicator, Alarm):
    """An indicator that raises an alert when it holds in several recent interviews."""

    finding: str  # completes '3 of the last 20 interviews…'
    alerts_at = 3  # so that a single odd interview raises nothing

    def evidence(self, interviews: pd.DataFrame, interviewer: Mapping[str, Any]) -> str:
        recent = interviews[self.column].to_numpy()[-RECENT:]
        count = int((recent == 1).sum())
        if count < self.alerts_at:
            return ""
        return f"{count} of the last {len(recent)} interviews {self.finding}."


class Alert(NamedTuple):
    alarm: Alarm
    evidence: str
