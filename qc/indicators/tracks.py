"""The ways to weigh one interview as evidence about its interviewer. `watch` adds the weights up.

A track is one thing that is watched, such as the time on the examples. It gives each interview a weight: above 0
if it speaks against the interviewer, below 0 if it speaks for them, and NaN if nothing is known. The weights are
divided by the track's limit, so that a sum of 1 raises an alert on any track. A higher limit gives fewer false
alerts, and catches a cheat later.

    Leaning     Do their respondents keep answering differently from other people's?
    Recurring   Does something keep happening that is rare in honest interviews?
    Shortfall   Do they spend far less time or effort than the team?
    Slide       Do they spend far less than they once did themselves?

The numbers here were chosen together, on seeds that the `misconduct` benchmark does not report. They have no
other source, and its timings are simulated. Run it again after a change.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from groundwork.phrases import counted, duration

# Honest interviewers are assumed to get quicker over their first interviews. The benchmark assumes the same.
LEARNING_LASTS = 25
LEARNING_BAND = 5  # so many interviews in a row count as the same experience
FEWEST_FOR_A_CURVE = 3  # interviewers; with fewer, one cheat would move their median
SD_PER_MEDIAN_DEVIATION = 1.4826  # a property of the normal distribution


@dataclass(frozen=True)
class Team:
    """Who conducted what. Each array has an entry for each interview."""

    interviewer: np.ndarray  # numbered from 0
    done_before: np.ndarray  # how many interviews that person had done before this one
    in_yardstick: np.ndarray  # whether others are compared with it; a suspect's interviews are not
    arm: np.ndarray  # numbered from 0

    @cached_property
    def arms(self) -> int:
        return int(self.arm.max(initial=0)) + 1

    @cached_property
    def size(self) -> int:
        """The number of interviewers."""
        return int(self.interviewer.max(initial=-1)) + 1

    @cached_property
    def experience(self) -> np.ndarray:
        """0 for a person's first band of interviews, 1 for their second, and so on until learning is over."""
        return np.minimum(self.done_before, LEARNING_LASTS) // LEARNING_BAND

    def others(self, interviewer: int) -> np.ndarray:
        """Marks the interviews that this person's are shown against."""
        return self.in_yardstick & (self.interviewer != interviewer)


@dataclass(frozen=True, kw_only=True)
class Track(ABC):
    """One way in which an interviewer can stand out."""

    finding: str  # what the manager is told
    measure: np.ndarray  # by interview; it is drawn as the evidence
    label: str  # of the measure
    show: Callable[[float], str] = duration

    @abstractmethod
    def weights(self, team: Team) -> np.ndarray:
        """By interview. NaN where nothing is known."""

    def evidence(self, run: np.ndarray, team: Team) -> str:
        """In words. `run` has the rows of one person's interviews, over which the alert built up."""
        interviewer = team.interviewer[run[0]]
        usual = self._typical(team.others(interviewer))
        return f"{self._run_in_words(run)}, against {usual} for the team."

    def _run_in_words(self, run: np.ndarray) -> str:
        return f"{self.finding}. {self.label}: {self._typical(run)} over {counted(len(run), 'interview')}"

    def _typical(self, rows: np.ndarray) -> str:
        return self.show(pd.Series(self.measure[rows]).mean())


@dataclass(frozen=True, kw_only=True)
class Leaning(Track):
    """For a habit of respondents, in which honest interviewers should not differ.

    Each respondent is ranked among the team's in the same arm, and the rank becomes a normal score: 0 for the
    person in the middle, and about 2 for someone above 97.5% of the others. So every habit is on one scale,
    whatever its distribution. The weight is that score less an allowance, which makes an honest interviewer's sum
    drift down.
    """

    direction: int  # 1 if high measures are the evidence, −1 if low ones are
    limit: float = 12.5  # in SDs; respondents who all score 1 reach it in 23 interviews
    ALLOWANCE = 0.45  # in SDs

    def weights(self, team: Team) -> np.ndarray:
        scores = np.full(len(self.measure), np.nan)
        if team.size < 2:
            return scores
        is_known = ~np.isnan(self.measure)
        for arm in range(team.arms):
            rows = is_known & (team.arm == arm)
            if team.in_yardstick[rows].any():
                scores[rows] = self._normal_scores(self.measure[rows], team.in_yardstick[rows])
        return (self.direction * scores - self.ALLOWANCE) / self.limit

    @staticmethod
    def _normal_scores(measure: np.ndarray, in_yardstick: np.ndarray) -> np.ndarray:
        yardstick = np.sort(measure[in_yardstick])
        below = yardstick.searchsorted(measure, "left")
        at_or_below = yardstick.searchsorted(measure, "right")
        # Tied people share the middle of their ranks. The quantile is never 0 or 1, whose score is infinite.
        rank = (below + at_or_below + 1) / 2
        scores = ndtri(rank / (len(yardstick) + 1))
        return scores - scores[in_yardstick].mean()  # ties move the mean off 0


@dataclass(frozen=True, kw_only=True)
class Recurring(Track):
    """For something that an interview either shows or does not, such as a start at night.

    An honest interviewer has it at the team's rate. A cheat forces it in a share of their interviews, and has it
    at the team's rate in the rest. The weight is the log likelihood ratio: the logarithm of how much likelier
    this interview is from the cheat. With a rate of 2% and a share of a half, an interview that shows it weighs
    log(0.51 / 0.02) = 3.2, and one that does not weighs log(0.49 / 0.98) = −0.7.
    """

    holds: np.ndarray  # 1, 0 or NaN
    # The bounds of the rate. The lower keeps one rare event from deciding. The upper keeps a team in which many
    # cheat from making it look usual.
    honest_rate: tuple[float, float]
    forced_share: float
    limit: float  # a log likelihood ratio
    strata: np.ndarray | None = None  # numbers the groups of interviews that each have a rate of their own
    out_of: str = "interview"  # what the evidence counts

    def weights(self, team: Team) -> np.ndarray:
        likelihood_ratio = 1 - self.forced_share + self.forced_share * self.holds / self._rate(team)
        return np.log(likelihood_ratio) / self.limit

    def _rate(self, team: Team) -> np.ndarray:
        """For each interview, the chance that it shows this if its interviewer is honest."""
        strata = team.arm
        if self.strata is not None:
            strata = self.strata * team.arms + team.arm
        in_yardstick = team.in_yardstick & ~np.isnan(self.holds)
        hits = np.bincount(strata, weights=in_yardstick & (self.holds == 1))
        trials = np.bincount(strata, weights=in_yardstick)
        # One hit and one miss are added (Laplace's rule), so that a young study's rate is never 0.
        rates = (hits + 1) / (trials + 2)
        lowest, highest = self.honest_rate
        return np.clip(rates, lowest, highest)[strata]

    def evidence(self, run: np.ndarray, team: Team) -> str:
        theirs = f"{self.holds[run].sum():.0f} of {counted(len(run), self.out_of)} {self.finding}"
        interviewer = team.interviewer[run[0]]
        usual = pd.Series(self.holds[team.others(interviewer)]).mean()
        if np.isnan(usual):
            return f"{theirs}."
        return f"{theirs}, against {usual:.0%} of the team's."


@dataclass(frozen=True, kw_only=True)
class Shortfall(Track):
    """For a time or an effort, in which honest interviewers do differ.

    Being quicker than the team is no fault, and everyone gets quicker with practice. So each interview is compared
    with the median interviewer's at the same experience (the learning curve), and only what falls below a
    tolerated share of that is evidence. The work is done in logarithms, where a share becomes a difference.
    The weight is how far below the tolerated share the interview lies, in SDs, less an allowance.
    """

    tolerated: float  # 0.5 means that half of the team's time is not yet evidence
    general_pace: np.ndarray | float = 1  # each measure is divided by it; see `Measures.general_pace`

    ADDED_BEFORE_LOG = 0.2  # a measure may be 0, which has no logarithm
    LEAST_SD = 0.25  # of the logarithm; in a very even team, a small difference would otherwise look large
    ALLOWANCE = 0.25  # in SDs, as the next three are
    LIMIT = 9
    # No single interview decides, in either direction: an alert takes at least four.
    MOST_AGAINST = 2.5
    MOST_IN_FAVOUR = 1.25
    ROUNDS_OF_POLISH = 4  # a judgement, checked only by the `arms` benchmark

    def weights(self, team: Team) -> np.ndarray:
        if np.isnan(self.measure[team.in_yardstick]).all():
            return np.full(len(self.measure), np.nan)
        logs = pd.Series(np.log((self.measure + self.ADDED_BEFORE_LOG) / self.general_pace))
        if team.arms > 1:
            logs -= self._of_the_arms(logs, team)
        from_curve = logs - self._learning_curve(logs, team)
        shortfall = np.log(self.tolerated) - self._from_expected(from_curve, team)
        scores = shortfall / self._sd_within_interviewers(from_curve, team)
        return np.clip(scores - self.ALLOWANCE, -self.MOST_IN_FAVOUR, self.MOST_AGAINST) / self.LIMIT

    def _of_the_arms(self, logs: pd.Series, team: Team) -> pd.Series:
        """For each interview, how much its arm adds to the logarithm, by Tukey's median polish.

        An arm's plain median would also hold the pace and the experience of whoever conducted most of it.
        """
        logs = logs.where(team.in_yardstick)
        of_arm = logs.groupby(team.arm).transform("median")
        for _ in range(self.ROUNDS_OF_POLISH):
            of_experience = (logs - of_arm).groupby(team.experience).transform("median")
            of_interviewer = (logs - of_arm - of_experience).groupby(team.interviewer).transform("median")
            of_arm = (logs - of_experience - of_interviewer).groupby(team.arm).transform("median")
        return of_arm

    def _typical(self, rows: np.ndarray) -> str:
        return self.show(pd.Series(self.measure[rows]).dropna().median())

    def _from_expected(self, from_curve: pd.Series, team: Team) -> np.ndarray:
        """How far each interview is from what is expected of it, which here is the team's curve itself."""
        return from_curve.to_numpy()

    def _sd_within_interviewers(self, from_curve: pd.Series, team: Team) -> float:
        """How much one interviewer's respondents differ. It rests on medians, which a few odd ones do not move."""
        deviations = from_curve - from_curve.groupby(team.interviewer).transform("median")
        sd = SD_PER_MEDIAN_DEVIATION * deviations[team.in_yardstick].abs().median()
        return max(self.LEAST_SD, sd)

    @staticmethod
    def _learning_curve(logs: pd.Series, team: Team) -> np.ndarray:
        """For each interview, the median interviewer's logarithm at the same experience."""
        if team.size < FEWEST_FOR_A_CURVE:
            return np.full(len(logs), logs.dropna().median())
        of_each_interviewer = (
            logs.where(team.in_yardstick).groupby([team.experience, team.interviewer]).median()
        )
        by_experience = of_each_interviewer.groupby(level=0)
        # The curve stays level where too few interviewers have got that far.
        got_that_far = by_experience.count()
        enough = min(FEWEST_FOR_A_CURVE, got_that_far.max())
        curve = by_experience.median().where(got_that_far >= enough).ffill().bfill()
        return curve.to_numpy()[team.experience]


@dataclass(frozen=True, kw_only=True)
class Slide(Shortfall):
    """A shortfall against the interviewer's own earlier work.

    Someone who began at 1.5 times the team's learning curve is expected to stay there. That earlier place is their
    baseline. This catches a slow interviewer who starts to hurry, and who would still look usual beside the team.
    """

    LEAST_SD = 0.15
    BASELINE_INTERVIEWS = 10  # a person's first ones, which are not judged themselves
    # A later interview joins the baseline only so many interviews on, or a slide would drag its baseline along.
    BASELINE_LAG = 25
    # People learn at different rates, and that drops out of the comparison as the baseline takes in later
    # interviews. So the tolerated share rises by 7% between these two numbers of interviews done.
    TIGHTENS_BY = 0.07
    TIGHTENS_OVER = (35, 55)

    def _from_expected(self, from_curve: pd.Series, team: Team) -> np.ndarray:
        tightening = np.interp(team.done_before, self.TIGHTENS_OVER, (0, self.TIGHTENS_BY))
        return from_curve.to_numpy() - self._baseline(from_curve, team) - tightening

    def _baseline(self, from_curve: pd.Series, team: Team) -> np.ndarray:
        """For each interview, the mean place of its interviewer's baseline. NaN while that is being set."""
        # Each interviewer's interviews are put together, in start order.
        order = np.lexsort((team.done_before, team.interviewer))
        interviewer = team.interviewer[order]
        done_before = team.done_before[order]
        places = from_curve.iloc[order]

        sum_so_far = places.fillna(0).groupby(interviewer).cumsum()
        known_so_far = places.notna().groupby(interviewer).cumsum()
        mean_so_far = (sum_so_far / known_so_far).to_numpy()

        is_judged = done_before >= self.BASELINE_INTERVIEWS
        row_of_their_first = np.arange(len(order)) - done_before
        last_in_baseline = np.maximum(self.BASELINE_INTERVIEWS - 1, done_before - self.BASELINE_LAG)
        baseline = np.full(len(order), np.nan)
        baseline[order[is_judged]] = mean_so_far[(row_of_their_first + last_in_baseline)[is_judged]]
        return baseline

    def evidence(self, run: np.ndarray, team: Team) -> str:
        first = run[0]
        is_theirs = team.interviewer == team.interviewer[first]
        is_earlier = team.done_before < team.done_before[first]
        return f"{self._run_in_words(run)}, down from {self._typical(is_theirs & is_earlier)}."
