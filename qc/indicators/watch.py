"""Add up the evidence about each interviewer, and say which alerts stand.

A manager looks every week for months. A test at 5% that was repeated each time would sooner or later alert most
honest interviewers. So the watch uses a cumulative sum (CUSUM), whose limit holds for a whole study:

1. Each track (see `tracks`) gives each interview a weight. One above 0 speaks against the interviewer, and one
   below 0 speaks for them. An honest interviewer's weights are below 0 on average.
2. An interviewer's weights are added up in start order. The sum never falls below 0, so good work in the past is
   no credit for someone who goes wrong halfway.
3. An alert is raised at the interview where a sum reaches 1. That does not depend on when anyone looks, so looking
   more often adds no chances of a false alert.

For example, the weights -0.2, 0.5, -0.25 and 0.75 give the sums 0, 0.5, 0.25 and 1, and an alert at the fourth.

Most tracks compare an interviewer with the team. Cheats in that yardstick would hide each other, and make the
honest look odd. So the interviews are weighed once to find suspects, and again with the suspects left out of it.

Arms may truly differ, and interviewers need not have the same mix of them. So an interview is compared with its arm.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Team, Track

RAISED_AT = 1  # by definition, since each track divides its weights by its own limit
# The next three are judgements, checked only by the `misconduct` benchmark.
# A sum stops at the ceiling, so that an alert can end once its interviewer has mended their ways.
CEILING = 1.25
ENDS_AT = 0.5  # well below where it is raised, so that an alert does not come and go from week to week
SUSPECT_AT = 0.8  # someone who is this close to an alert is already no yardstick for the others

# By interviewer and the alarm's column: the interviews that a call or a dismissal has answered for.
Settled = Mapping[tuple[str, str], Collection[str]]


@dataclass(frozen=True)
class Alert:
    """An alarm that stands for one interviewer."""

    alarm: Alarm
    track: Track  # the alarm's strongest
    team: Team
    run: np.ndarray  # the rows of the interviews over which it built up, in start order
    behind: list[str]  # the ids of those of them that point to it
    strength: float  # the sum of the run's weights, without the ceiling

    @property
    def evidence(self) -> str:
        return self.track.evidence(self.run, self.team)


class Lack(Enum):
    """Why an alarm cannot be assessed for someone."""

    INPUTS = auto()
    TEAM = auto()
    INTERVIEWS = auto()


class Watched(NamedTuple):
    """Both are by interviewer."""

    alerts: dict[str, list[Alert]]  # the pressing ones come first, and then the strongest
    not_assessed: dict[str, dict[Alarm, Lack]]  # these alarms are silent, and that is no pass


class _Sums(NamedTuple):
    """How the sums went. Each array has a row for each interviewer, and a column for each track."""

    highest: np.ndarray
    alert_stands: np.ndarray
    run_began: np.ndarray  # how many interviews they had done when the sum last left 0


def watch(alarms: Sequence[Alarm], measures: Measures, settled: Settled) -> Watched:
    if measures.interviews.empty:
        return Watched({}, {})
    tracks: list[Track] = []
    alarm_of_track: list[Alarm] = []
    for alarm in alarms:
        for track in alarm.tracks(measures):
            tracks.append(track)
            alarm_of_track.append(alarm)

    numbers, names = pd.factorize(measures.interviews["interviewer"])
    is_practice = measures.is_practice.to_numpy()
    arms, _ = pd.factorize(measures.interviews["arm"])
    team = Team(numbers, measures.done_before.to_numpy(), in_yardstick=~is_practice, arm=arms)
    weights = _weights(tracks, team, is_practice)
    suspects = _suspects(weights, team)
    if len(suspects):
        team = replace(team, in_yardstick=team.in_yardstick & ~np.isin(team.interviewer, suspects))
        weights = _weights(tracks, team, is_practice)

    not_assessed = dict(zip(names, _not_assessed(alarms, alarm_of_track, weights, team), strict=True))
    weights[_is_settled(settled, measures, alarm_of_track)] = np.nan
    sums = _add_up(weights, team, CEILING)

    alerts: dict[str, list[Alert]] = {}
    for number, name in enumerate(names):
        strongest: dict[Alarm, Alert] = {}
        for column in np.flatnonzero(sums.alert_stands[number]):
            alarm = alarm_of_track[column]
            run = _run(team, number, sums.run_began[number, column], weights[:, column])
            run_weights = weights[run, column]
            strength = run_weights.sum()
            if alarm in strongest and strength <= strongest[alarm].strength:
                continue
            pointing_to_it = list(measures.interviews.index[run[run_weights > 0]])
            behind = alarm.with_related(pointing_to_it, measures)
            strongest[alarm] = Alert(alarm, tracks[column], team, run, behind, strength)
        alerts[name] = sorted(
            strongest.values(), key=lambda alert: (not alert.alarm.is_pressing, -alert.strength)
        )
    return Watched(alerts, not_assessed)


def _not_assessed(
    alarms: Sequence[Alarm], alarm_of_track: Sequence[Alarm], weights: np.ndarray, team: Team
) -> list[dict[Alarm, Lack]]:
    """For each interviewer, by their number."""
    lacking: list[dict[Alarm, Lack]] = [{} for _ in range(team.size)]
    conducted = np.bincount(team.interviewer)
    for alarm in alarms:
        is_its_track = [one is alarm for one in alarm_of_track]
        has_a_weight = ~np.isnan(weights[:, is_its_track]).all(axis=1)
        is_weighed = np.bincount(team.interviewer, weights=has_a_weight) > 0
        # Someone who is alone would be compared with themselves.
        lacks_a_team = alarm.needs_a_team and is_weighed.sum() < 2
        for number in range(team.size):
            if conducted[number] <= alarm.begins_after:
                lacking[number][alarm] = Lack.INTERVIEWS
            elif lacks_a_team and (is_weighed[number] or team.size == 1):
                lacking[number][alarm] = Lack.TEAM
            elif not is_weighed[number]:
                lacking[number][alarm] = Lack.INPUTS
    return lacking


def _weights(tracks: Sequence[Track], team: Team, is_practice: np.ndarray) -> np.ndarray:
    """A row for each interview, and a column for each track."""
    weights = np.column_stack([track.weights(team) for track in tracks])
    weights[is_practice] = np.nan
    return weights


def _suspects(weights: np.ndarray, team: Team) -> np.ndarray:
    """The numbers of the interviewers to leave out of the yardstick, the worst first.

    Over half of the team always stays. Otherwise a few people would set the standard for the majority.
    """
    highest = _add_up(weights, team, ceiling=np.inf).highest.max(axis=1)
    most_left_out = (team.size - 1) // 2
    worst = np.argsort(-highest, kind="stable")[:most_left_out]
    return worst[highest[worst] >= SUSPECT_AT]


def _is_settled(settled: Settled, measures: Measures, alarm_of_track: Sequence[Alarm]) -> np.ndarray:
    """Marks the weights that count no more, so that an alert returns only on new evidence."""
    interviews = measures.interviews
    is_settled = np.zeros((len(interviews), len(alarm_of_track)), bool)
    for (name, column), codes in settled.items():
        was_seen = interviews.index.isin(codes) & (interviews["interviewer"] == name).to_numpy()
        is_of_alarm = [alarm.column == column for alarm in alarm_of_track]
        is_settled[np.ix_(was_seen, is_of_alarm)] = True
    return is_settled


def _add_up(weights: np.ndarray, team: Team, ceiling: float) -> _Sums:
    """Keeps all the sums at once: it adds everyone's first interview, then everyone's second, and so on."""
    shape = (team.size, weights.shape[1])
    sums = np.zeros(shape)
    highest = np.zeros(shape)
    alert_stands = np.zeros(shape, bool)
    run_began = np.zeros(shape, int)

    rows_by_done_before = pd.Series(team.done_before).groupby(team.done_before).indices
    for done_before, rows in sorted(rows_by_done_before.items()):
        interviewers = team.interviewer[rows]
        before = sums[interviewers]
        after = np.clip(before + np.nan_to_num(weights[rows]), 0, ceiling)
        sums[interviewers] = after
        highest[interviewers] = np.maximum(after, highest[interviewers])
        still_stands = alert_stands[interviewers] & (after > ENDS_AT)
        alert_stands[interviewers] = (after >= RAISED_AT) | still_stands
        run_began[interviewers] = np.where(before == 0, done_before, run_began[interviewers])
    return _Sums(highest, alert_stands, run_began)


def _run(team: Team, interviewer: int, began: int, weights: np.ndarray) -> np.ndarray:
    """The rows of their interviews that have had a weight since the sum last left 0, in start order."""
    rows = np.flatnonzero(
        (team.interviewer == interviewer) & (team.done_before >= began) & ~np.isnan(weights)
    )
    return rows[np.argsort(team.done_before[rows])]
