"""The ways to weigh one interview as evidence about its interviewer. `watch` adds the weights up.

A weight of 1 is enough for an alert. One below 0 speaks for the interviewer, and an unknown measure weighs 0.
The constants were chosen together, on seeds that benchmarks/misconduct.py does not report: rerun it after a change.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from groundwork.phrases import counted, duration

LEARNING_LASTS, LEARNING_BAND = 25, 5  # interviews
FEWEST_FOR_A_CURVE = 3  # interviewers
SD_PER_MEDIAN_DEVIATION = 1.4826


@dataclass(frozen=True)
class Team:
    """Arrays with an entry for each interview."""

    interviewer: np.ndarray  # the interviewer's number
    done_before: np.ndarray  # how many they had done before
    is_usual: np.ndarray  # whether others are compared with it

    @cached_property
    def size(self) -> int:
        return int(self.interviewer.max(initial=-1)) + 1

    @cached_property
    def experience(self) -> np.ndarray:
        return np.minimum(self.done_before, LEARNING_LASTS) // LEARNING_BAND

    def others(self, interviewer: int) -> np.ndarray:
        return self.is_usual & (self.interviewer != interviewer)


@dataclass(frozen=True, kw_only=True)
class Track(ABC):
    """One way in which an interviewer can stand out."""

    finding: str
    measure: np.ndarray  # by interview; it is drawn as the evidence
    label: str
    show: Callable[[float], str] = duration

    @abstractmethod
    def weights(self, team: Team) -> np.ndarray:
        """By interview. NaN where nothing is known."""

    def evidence(self, run: np.ndarray, team: Team) -> str:
        """In words, for the places of the interviews over which it built up."""
        usual = self._typical(team.others(team.interviewer[run[0]]))
        return f"{self._own(run)}, against {usual} for the team."

    def _own(self, run: np.ndarray) -> str:
        return f"{self.finding}. {self.label}: {self._typical(run)} over {counted(len(run), 'interview')}"

    def _typical(self, places: np.ndarray) -> str:
        return self.show(pd.Series(self.measure[places]).mean())


@dataclass(frozen=True, kw_only=True)
class Leaning(Track):
    """For a habit of respondents, in which honest interviewers do not differ: the normal score of its rank."""

    direction: int  # 1 if high measures are the evidence, −1 if low ones are
    limit: float = 12.5
    ALLOWANCE = 0.45

    def weights(self, team: Team) -> np.ndarray:
        is_known = ~np.isnan(self.measure)
        usual = np.sort(self.measure[is_known & team.is_usual])
        if not len(usual) or team.size < 2:
            return np.full(len(is_known), np.nan)
        ranks = usual.searchsorted(self.measure, "left") + usual.searchsorted(self.measure, "right")
        scores = np.where(is_known, ndtri((ranks + 1) / (2 * len(usual) + 2)), np.nan)
        scores -= scores[is_known & team.is_usual].mean()  # ties move it off 0
        return (self.direction * scores - self.ALLOWANCE) / self.limit


@dataclass(frozen=True, kw_only=True)
class Recurring(Track):
    """For what an interview shows or not: the log odds that its interviewer makes it happen."""

    holds: np.ndarray  # 1, 0 or NaN
    honest_rate: tuple[float, float]  # the team's rate is taken as the honest one, within these bounds
    forced_share: float  # of the interviews of someone who makes it happen
    limit: float
    strata: np.ndarray | None = None  # groups of interviews, each with a rate of its own
    out_of: str = "interview"

    def weights(self, team: Team) -> np.ndarray:
        strata = np.zeros(len(self.holds), int) if self.strata is None else self.strata
        counts = team.is_usual & ~np.isnan(self.holds)
        hits, trials = np.bincount(strata, counts & (self.holds == 1)), np.bincount(strata, counts)
        rate = np.clip((hits + 1) / (trials + 2), *self.honest_rate)[strata]
        return np.log(1 - self.forced_share + self.forced_share * self.holds / rate) / self.limit

    def evidence(self, run: np.ndarray, team: Team) -> str:
        own = f"{self.holds[run].sum():.0f} of {counted(len(run), self.out_of)} {self.finding}"
        usual = pd.Series(self.holds[team.others(team.interviewer[run[0]])]).mean()
        return f"{own}." if np.isnan(usual) else f"{own}, against {usual:.0%} of the team's."


@dataclass(frozen=True, kw_only=True)
class Shortfall(Track):
    """For a time or an effort, in which honest interviewers do differ: against the team's learning curve."""

    tolerated: float  # the least share of the team's that is no evidence
    general_pace: np.ndarray | float = 1  # of each interview, for which allowance is made
    LEAST_SD = 0.25  # of the logarithm, between one interviewer's respondents
    ALLOWANCE, MOST, LIMIT = 0.25, 2.5, 9  # in SDs

    def weights(self, team: Team) -> np.ndarray:
        if np.isnan(self.measure[team.is_usual]).all():
            return np.full(len(self.measure), np.nan)
        logs = pd.Series(np.log((self.measure + 0.2) / self.general_pace))  # a measure may be 0
        apart = logs - self._learning_curve(logs, team)
        within = (apart - apart.groupby(team.interviewer).transform("median"))[team.is_usual]
        sd = max(self.LEAST_SD, SD_PER_MEDIAN_DEVIATION * within.abs().median())
        scores = (np.log(self.tolerated) - self._against_baseline(apart, team)) / sd
        # No single interview decides, in either direction.
        return np.clip(scores - self.ALLOWANCE, -self.MOST / 2, self.MOST) / self.LIMIT

    def _typical(self, places: np.ndarray) -> str:
        return self.show(pd.Series(self.measure[places]).dropna().median())

    def _against_baseline(self, apart: pd.Series, team: Team) -> np.ndarray:
        return apart.to_numpy()

    @staticmethod
    def _learning_curve(logs: pd.Series, team: Team) -> np.ndarray:
        """The median interviewer's, with as much experience. It stays level where too few have got that far."""
        if team.size < FEWEST_FOR_A_CURVE:
            return np.full(len(logs), logs.dropna().median())
        each = (
            logs.where(team.is_usual).groupby([team.experience, team.interviewer]).median().groupby(level=0)
        )
        reached = each.count()
        curve = each.median().where(reached >= min(FEWEST_FOR_A_CURVE, reached.max()))
        return curve.ffill().bfill().to_numpy()[team.experience]


@dataclass(frozen=True, kw_only=True)
class Slide(Shortfall):
    """The same, against the interviewer's own earlier place beside that curve."""

    LEAST_SD = 0.15
    # The baseline is the first interviews, and takes in later ones only once they are old.
    FIRST, LAG = 10, 25
    # People learn at different rates. Less is tolerated as that drops out of the comparison.
    TIGHTENS_BY, TIGHTENS_OVER = 0.07, (35, 55)

    def _against_baseline(self, apart: pd.Series, team: Team) -> np.ndarray:
        in_order = np.lexsort((team.done_before, team.interviewer))
        turn, ordered = team.done_before[in_order], apart.iloc[in_order]
        who = team.interviewer[in_order]
        so_far = (ordered.fillna(0).groupby(who).cumsum() / ordered.notna().groupby(who).cumsum()).to_numpy()
        last = np.minimum(turn, np.maximum(self.FIRST - 1, turn - self.LAG))
        baseline = np.where(turn >= self.FIRST, so_far[np.arange(len(turn)) - turn + last], np.nan)
        tightening = np.interp(turn, self.TIGHTENS_OVER, (0, self.TIGHTENS_BY))
        return (ordered - baseline - tightening).sort_index().to_numpy()

    def evidence(self, run: np.ndarray, team: Team) -> str:
        earlier = (team.interviewer == team.interviewer[run[0]]) & (
            team.done_before < team.done_before[run[0]]
        )
        return f"{self._own(run)}, down from {self._typical(earlier)}."
