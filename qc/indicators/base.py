"""The sorts of indicator: what is marked on an interview, and what is raised about an interviewer."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import pandas as pd

from fieldwork.protocol.schema import Protocol, Thresholds
from groundwork.phrases import duration
from qc.indicators.measures import Measures, where_known
from qc.indicators.tracks import Recurring, Track


class Indicator(ABC):
    """Holds or not in each interview, and is counted for each interviewer."""

    column: str  # its name in the files
    title: str

    @property
    def count_column(self) -> str:
        """Its name in the table of interviewers."""
        return self.column

    @abstractmethod
    def measure(self, measures: Measures) -> pd.Series:
        """By interview: 1, 0, or NaN for 'not assessed'."""


class Flag(Indicator):
    """Flags the interview, and so counts against its batch."""

    advice: str  # to the interviewer, on their feedback sheet

    @abstractmethod
    def rule(self, limits: Thresholds) -> str:
        """Completes 'An interview is flagged when…'."""

    def rule_in(self, protocol: Protocol) -> str:
        """With the rule of each arm that has another."""
        usual = self.rule(protocol.qc)
        rules = [usual]
        for arm in protocol.arms:
            in_arm = self.rule(protocol.limits(arm.name))
            if in_arm != usual:
                rules.append(f"in the arm {arm.name}, {in_arm}")
        return "; ".join(rules)


class Alarm(ABC):
    """Raises an alert about an interviewer. That is a reason to look, and never changes the cycle."""

    column: str  # its name in `alerts`
    title: str
    advice: str  # to the manager
    is_pressing = True  # if not, it is listed after the other reasons to call
    is_about_values = False  # so its picture has their distribution
    needs_a_team = True  # all its tracks compare an interviewer with the others
    begins_after = 0  # so many interviews of theirs, which it does not judge

    @abstractmethod
    def tracks(self, measures: Measures) -> Iterator[Track]:
        """The things that it watches. Any one of them raises it."""

    def with_related(self, behind: list[str], measures: Measures) -> list[str]:
        """The interviews to show, given those that point to it."""
        return behind


class Sign(Indicator, Alarm):
    """An indicator that raises an alert when it keeps holding, as weighed by a `Recurring` track."""

    finding: str  # completes '3 of 4 interviews…'
    label: str  # of `quantity`
    show: Callable[[float], str] = staticmethod(duration)
    needs_a_team = False
    # Tuned. Where the sign is rare in the team, three interviews close together raise an alert, and two do not.
    honest_rate = (0.02, 0.3)
    forced_share = 0.5
    limit = 7.0

    @abstractmethod
    def quantity(self, measures: Measures) -> pd.Series:
        """By interview, and NaN for 'not assessed'. It is drawn as the evidence."""

    @abstractmethod
    def holds(self, quantity: pd.Series, measures: Measures) -> pd.Series:
        """By interview, whether it shows the sign."""

    def measure(self, measures: Measures) -> pd.Series:
        quantity = measures.once(self.quantity)
        return where_known(self.holds(quantity, measures), quantity)

    def tracks(self, measures: Measures) -> Iterator[Track]:
        yield Recurring(
            finding=self.finding,
            measure=measures.once(self.quantity).to_numpy(float),
            label=self.label,
            show=self.show,
            holds=measures.once(self.measure).to_numpy(float),
            honest_rate=self.honest_rate,
            forced_share=self.forced_share,
            limit=self.limit,
        )
