"""Worked cases of the weights and their sums."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pytest
from scipy.stats import norm

from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Leaning, Recurring, Shortfall, Slide, Team, Track
from qc.indicators.watch import watch
from tests.support import factories

NAMES = {"finding": "", "label": ""}


def team_of(size, each):
    return Team(
        np.repeat(np.arange(size), each),
        np.tile(np.arange(each), size),
        np.ones(size * each, bool),
        np.zeros(size * each, int),
    )


@dataclass(frozen=True, kw_only=True)
class Given(Track):
    def weights(self, team):
        return self.measure


class Weighing(Alarm):
    """An alarm with a track for each list of weights."""

    def __init__(self, column, *weights, is_pressing=True):
        self.column, self.weights, self.is_pressing = column, weights, is_pressing

    def tracks(self, measures):
        return (Given(measure=np.array(weights, float), **NAMES) for weights in self.weights)


def watched(interviewers, *alarms, settled=None):
    """Each letter of `interviewers` stands for an interview by that person."""
    people = [{"interview": f"i{n}", "interviewer": name} for n, name in enumerate(interviewers)]
    tasks = [{"interview": person["interview"], "state": "21111", "value": 1} for person in people]
    return watch(alarms, Measures(factories.dataset(interviews=people, ctto=tasks)), settled or {}).alerts


def behind(weights, seen=()):
    alerts = watched("a" * len(weights), Weighing("only", weights), settled={("a", "only"): seen})["a"]
    return " ".join(code for alert in alerts for code in alert.behind)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ([0.5, 0.25], ""),
        ([-9, 0.5, np.nan, 0.5], "i1 i3"),  # earlier good work is no credit
        ([0.5, -0.5, 0.75, -0.25, 0.5], "i2 i4"),
        ([1, -0.25], "i0"),  # between two looks, it was at its limit
        ([1, -0.5], ""),
        ([9, -0.75], ""),  # however far it had gone
    ],
)
def test_when_an_alert_stands(weights, expected):
    assert behind(weights) == expected


def test_interviews_that_were_seen_weigh_nothing_but_one_that_syncs_late_does():
    assert behind([0.5, 1, 1, 0.25], seen=["i1", "i2"]) == ""
    assert behind([0.5, 1, 1, 0.5], seen=["i1", "i2"]) == "i0 i3"


def test_a_call_settles_only_that_alert_of_that_interviewer():
    alarms = Weighing("settled", [1, 1]), Weighing("other", [1, 1])
    alerts = watched("ab", *alarms, settled={("a", "settled"): ["i0", "i1"]})
    assert [alert.alarm.column for alert in alerts["a"]] == ["other"]
    assert [alert.alarm.column for alert in alerts["b"]] == ["settled", "other"]


def test_pressing_alerts_come_first_and_each_shows_its_strongest_track():
    alarms = (
        Weighing("look", [9], is_pressing=False),
        Weighing("weak", [2]),
        Weighing("strong", [1], [3], [2]),
    )
    alerts = watched("a", *alarms)["a"]
    assert [(alert.alarm.column, alert.strength) for alert in alerts] == [
        ("strong", 3),
        ("weak", 2),
        ("look", 9),
    ]


@pytest.mark.parametrize(
    ("weights", "yardstick"),
    [
        ([2, 3], "ab"),
        ([2, 4, 3], "ac"),
        ([2, 5, 4, 3], "acd"),
        ([2, 6, 3, 5, 4], "ace"),
        ([2, 0.8, 0, 0, 0], "cde"),  # one who is close to an alert is left out too
        ([2, 0.79, 0, 0, 0], "bcde"),
    ],
)
def test_the_worst_are_left_out_of_the_yardstick_but_over_half_of_the_team_stays(weights, yardstick):
    team = "abcde"[: len(weights)]
    (alert,) = watched(team, Weighing("only", weights))["a"]
    assert "".join(compress(team, alert.team.in_yardstick)) == yardstick


def test_a_leaning_is_the_normal_score_of_a_rank():
    track = Leaning(measure=np.array([30, 10, 20, np.nan]), direction=-1, limit=10, **NAMES)
    scores = norm.ppf([3 / 4, 1 / 4, 2 / 4, np.nan])
    assert track.weights(team_of(2, 2)) == pytest.approx((-scores - 0.45) / 10, nan_ok=True)


def test_a_sign_weighs_its_log_likelihood_ratio():
    holds = np.array([1.0, *[0] * 7])
    track = Recurring(measure=holds, holds=holds, honest_rate=(0, 1), forced_share=0.5, limit=1, **NAMES)
    assert track.weights(team_of(2, 4))[:2] == pytest.approx(np.log([0.6 / 0.2, 0.4 / 0.8]))


@pytest.mark.parametrize("kind", [Shortfall, Slide])
def test_speeding_up_with_the_team_is_no_evidence_but_leaving_its_curve_is(kind):
    team = team_of(5, 60)
    seconds = 600 * (1 - 0.6 * np.minimum(team.done_before, 25) / 25)
    leaves = (team.interviewer == 0) & (team.done_before >= 40)
    weights = kind(measure=np.where(leaves, seconds / 3, seconds), tolerated=0.6, **NAMES).weights(team)
    assert ((weights > 0) == leaves).all()


def test_no_single_time_raises_an_alert_or_ends_one():
    seconds = np.array([0.01, 1e6, *[600] * 48])
    weights = Shortfall(measure=seconds, tolerated=0.5, **NAMES).weights(team_of(5, 10))
    assert weights[:2] == pytest.approx([2.5 / 9, -1.25 / 9])
