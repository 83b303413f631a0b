"""Add up each interviewer's evidence in start order (a CUSUM), and say which alerts stand.

An alert is raised when a sum reaches its limit at any interview, so looking more often adds no chances.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Team, Track

CEILING, ENDS_AT = 1.25, 0.5  # so that an alert ends once its interviewer has mended their ways
SUSPECT_AT = 0.8
# By interviewer and alert: the interviews already answered for.
Settled = Mapping[tuple[str, str], Collection[str]]


@dataclass(frozen=True)
class Alert:
    alarm: Alarm
    track: Track  # the alarm's strongest
    team: Team
    run: np.ndarray  # the places of the interviews over which it built up
    behind: list[str]  # the ids of those of them that point to it
    strength: float

    @property
    def evidence(self) -> str:
        return self.track.evidence(self.run, self.team)


class _Sums(NamedTuple):
    """By interviewer and track."""

    highest: np.ndarray
    stands: np.ndarray
    began: np.ndarray  # the turn since which the sum has been above 0


def _add_up(weights: np.ndarray, team: Team, ceiling: float) -> _Sums:
    shape = team.size, weights.shape[1]
    level, sums = np.zeros(shape), _Sums(np.zeros(shape), np.zeros(shape, bool), np.zeros(shape, int))
    for turn, rows in sorted(pd.Series(team.done_before).groupby(team.done_before).indices.items()):
        who = team.interviewer[rows]
        sums.began[who] = np.where(level[who] == 0, turn, sums.began[who])
        level[who] = now = np.clip(level[who] + np.nan_to_num(weights[rows]), 0, ceiling)
        sums.stands[who] = (now >= 1) | (sums.stands[who] & (now > ENDS_AT))
        sums.highest[who] = np.maximum(now, sums.highest[who])
    return sums


def _weights(tracks: Sequence[Track], team: Team) -> np.ndarray:
    return np.column_stack([track.weights(team) for track in tracks])


def _suspects(weights: np.ndarray, team: Team) -> np.ndarray:
    """Those who cheat would hide each other, and make the honest look odd. Over half of the team always stays."""
    highest = _add_up(weights, team, ceiling=np.inf).highest.max(axis=1)
    worst = np.argsort(-highest, kind="stable")[: (team.size - 1) // 2]
    return worst[highest[worst] >= SUSPECT_AT]


def watch(alarms: Sequence[Alarm], of: Measures, settled: Settled) -> dict[str, list[Alert]]:
    """By interviewer, the strongest first."""
    if of.interviews.empty:
        return {}
    who, names = pd.factorize(of.interviews["interviewer"])
    owners, tracks = zip(*((alarm, track) for alarm in alarms for track in alarm.tracks(of)), strict=True)
    team = Team(who, of.done_before.to_numpy(), is_usual=np.ones(len(who), bool))
    weights, codes = _weights(tracks, team), of.interviews.index
    if len(suspects := _suspects(weights, team)):
        team = replace(team, is_usual=~np.isin(who, suspects))
        weights = _weights(tracks, team)
    for (name, column), seen in settled.items():
        is_seen = codes.isin(seen) & (names[who] == name)
        weights[np.ix_(is_seen, [alarm.column == column for alarm in owners])] = np.nan
    sums = _add_up(weights, team, CEILING)

    alerts: dict[str, dict[Alarm, Alert]] = {name: {} for name in names}
    for person, place in np.argwhere(sums.stands):
        alarm, own = owners[place], weights[:, place]
        run = np.flatnonzero(
            (who == person) & (team.done_before >= sums.began[person, place]) & ~np.isnan(own)
        )
        run, found = run[np.argsort(team.done_before[run])], alerts[names[person]]
        if alarm not in found or own[run].sum() > found[alarm].strength:
            behind = alarm.with_related(list(codes[run[own[run] > 0]]), of)
            found[alarm] = Alert(alarm, tracks[place], team, run, behind, own[run].sum())
    return {
        name: sorted(found.values(), key=lambda alert: (not alert.alarm.is_pressing, -alert.strength))
        for name, found in alerts.items()
    }
