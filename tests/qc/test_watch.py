"""Worked cases of the weights and their sums."""

from dataclasses import dataclass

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
    return Team(np.repeat(np.arange(size), each), np.tile(np.arange(each), size), np.ones(size * each, bool))


@dataclass(frozen=True, kw_only=True)
class Given(Track):
    def weights(self, team):
        return self.measure


def behind(weights, seen=()):
    class Only(Alarm):
        column = "only"

        def tracks(self, of):
            yield Given(measure=np.array(weights), **NAMES)

    rows = [{"interview": f"i{n}", "state": "21111", "value": 1} for n in range(len(weights))]
    alerts = watch([Only()], Measures(factories.dataset(ctto=rows)), {("", "only"): seen})[""]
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
    seconds = 600 * (1 - 0.6 * np.minimum(team.turn, 25) / 25)
    leaves = (team.who == 0) & (team.turn >= 40)
    weights = kind(measure=np.where(leaves, seconds / 3, seconds), tolerated=0.6, **NAMES).weights(team)
    assert ((weights > 0) == leaves).all()
