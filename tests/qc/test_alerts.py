"""The alerts on two simulators that share no timings. benchmarks/misconduct.py measures the rates."""

from dataclasses import replace

import pytest

from benchmarks.field.cheats import CHEATS
from benchmarks.field.people import Population
from benchmarks.field.team import Team, mondays
from qc.figures.decided import Decided
from qc.figures.review import Review
from qc.report.charts.evidence import for_alert
from tests.support.offline import review_of, simulated_review

SIMULATED = {
    "rushes": "failed_batch",
    "skips_lead_time": "failed_batch",
    "confuses": "failed_batch",
    "waits_idle": "waited_out",
    "waits_hidden": "waited_out",
    "token_demonstration": "token_demonstration",
    "repeats_paths": "repeated_paths",
    "clicks_fast": "fast_clicks",
    "clicks_evenly": "even_clicks",
    "overlaps": "overlap",
    "drifts": "drift",
    "steers": "value_level",
}
WITH_REAL_ANSWERS = {
    "steers onto 0.5": "heaping",
    "steers onto 0": "heaping",
    "fills in own health unasked": "repeated_health",
    "marks many answers in feedback": "value_pattern",
    "turns negative answers into 0": "heaping",
    "lowers values by 0.3": "value_level",
    "suggests the last answer": "value_pattern",
    "makes up values by level sum": "value_pattern",
    "ends a task after four moves": "moves",
    "picks the left side in a second": "quick_choices",
    "picks any side, slowly": "choices",
    "runs two at once, with a Pause in each": "overlap",
    "runs two in turns, by pausing": "overlap",
    "fills interviews in at night": "at_night",
    "idles, tapping the background twice": "waited_out",
    "idles between three real moves": "rushing",
    "stops just past each limit": "at_the_limit",
}


def names(alerts):
    return {alert.alarm.column for alert in alerts}


@pytest.fixture(scope="module")
def simulated():
    review = simulated_review([*SIMULATED, *["careful"] * 12], each=30, seed=1)
    return [
        names(review.alerts[name]) | {"failed_batch" for batch in review.cycles[name].batches if batch.fails}
        for name in review.names
    ]


@pytest.mark.parametrize(("place", "conduct"), list(enumerate(SIMULATED)))
def test_each_simulated_misconduct_is_caught_as_itself(simulated, place, conduct):
    assert SIMULATED[conduct] in simulated[place]


def test_careful_interviewers_are_left_alone_although_half_of_the_team_is_not(simulated):
    assert simulated[-12:] == [set()] * 12


@pytest.fixture(scope="module")
def population(norway):
    return Population(norway)


@pytest.fixture(scope="module")
def honest(population):
    team = Team(population, size=8, seed=3000)
    return [team.work(who, range(80)) for who in range(8)]


@pytest.fixture
def team(population):
    return Team(population, size=8, seed=3000)


def test_honest_interviewers_are_not_alerted_on_any_monday(team, honest):
    assert [
        names(own) for turns in mondays(0, 80) for own in team.look(honest, turns).alerts.values() if own
    ] == []


@pytest.mark.parametrize("cheat", WITH_REAL_ANSWERS)
def test_a_quarter_who_begin_halfway_are_caught_and_nobody_else(team, honest, cheat):
    cheats = [honest[who][:40] + team.work(who, range(40, 70), CHEATS[cheat]) for who in (0, 1)]
    alerts = team.look([*cheats, *honest[2:]], 70).alerts
    assert [name for name in alerts if alerts[name]] == ["0", "1"]
    assert all(WITH_REAL_ANSWERS[cheat] in names(alerts[name]) for name in "01")


def test_steering_where_few_people_answer_is_caught_in_the_end(team, honest):
    """Only three in ten answer near −0.5, so 30 interviews do not always hold enough of them."""
    alerts = team.look([team.work(0, range(60), CHEATS["steers onto −0.5"]), *honest[1:]], 60).alerts
    assert "within 0.25 of −0.5 gave exactly −0.5 every time" in alerts["0"][0].evidence


def test_every_sort_of_track_has_its_words_and_its_picture(team, honest):
    cheats = ("copies their own interviews", "rushes everything", "picks the left side in a second")
    work = [
        honest[who][:20] + team.work(who, range(20, 40), CHEATS[cheat]) for who, cheat in enumerate(cheats)
    ]
    review = team.look([*work, *honest[3:]], 40)
    by_sort = {
        (type(own.track), own.alarm.is_about_values): own for name in "012" for own in review.alerts[name]
    }
    assert {sort.__name__ for sort, _ in by_sort} == {"Leaning", "Recurring", "Shortfall", "Slide"}
    for alert in by_sort.values():
        assert "–" not in alert.evidence
        figure = for_alert(review, alert)()
        figure.draw_without_rendering()
        assert len(figure.axes[0].lines[-1].get_xdata()) == len(alert.behind)


def test_an_alert_outlasts_a_few_good_interviews_and_then_ends(team, honest):
    bad = team.work(0, range(10, 30), CHEATS["steers onto 0.5"])
    work = [honest[0][:10] + bad + honest[0][30:], *honest[1:]]
    alert = next(own for own in team.look(work, 32).alerts["0"] if own.alarm.column == "heaping")
    assert len(set(alert.behind) & {done.code for done in bad}) >= 0.8 * len(alert.behind) > 10
    assert team.look(work, 80).alerts["0"] == []


def test_a_settled_alert_returns_only_on_new_evidence(team, honest):
    cheat = team.work(0, range(40), CHEATS["steers onto 0.5"])
    others = [done for own in honest[1:] for done in own[:40]]
    decided = Decided(settled={("0", "heaping"): {done.code for done in cheat[:20]}})

    def heaping(own):
        alerts = review_of(team.protocol, own + others, decided=decided).alerts["0"]
        return [alert.behind for alert in alerts if alert.alarm.column == "heaping"]

    assert heaping(cheat[:21]) == heaping(cheat[:20] + honest[0][20:40]) == []
    (behind,) = heaping(cheat)
    assert set(behind) <= {done.code for done in cheat[20:]}


def test_drift_needs_no_team():
    careful, drifts = (
        simulated_review([conduct], each=40, seed=1).alerts["sim-01"] for conduct in ("careful", "drifts")
    )
    assert (names(careful), names(drifts)) == (set(), {"drift"})


def test_without_logs_one_long_wait_and_plain_overlaps_are_still_seen():
    data = simulated_review(["waits_idle", "overlaps", "careful", "careful"], each=20, seed=1).whole
    alerts = Review(data).alerts
    assert ["waited_out" in names(alerts["sim-01"]), names(alerts["sim-02"])] == [True, {"overlap"}]
    resumed = replace(data, interviews=data.interviews.assign(resumes=1))
    assert Review(resumed).alerts["sim-02"] == []
