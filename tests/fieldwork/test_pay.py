import io
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest
from django.utils import timezone

from fieldwork.actions.attempts import SentAttempt, receive_attempts
from fieldwork.actions.sample import load_list
from fieldwork.actions.withdrawal import withdraw
from fieldwork.sampling.sample import Person
from qc.actions import decide_on_interview
from tests.support import factories

PAGE = "/studies/one/pay/"
LAST_OF_MARCH_IN_UTC = datetime(2026, 3, 31, 23, tzinfo=UTC)  # which is April in Oslo


@pytest.fixture
def sheet(manager, signed_in):
    def downloaded(**query):
        text = signed_in(manager).get(PAGE, query | {"download": "csv"}).content.decode("utf-8-sig")
        return pd.read_csv(io.StringIO(text), dtype={"period": str}, na_filter=False)

    return downloaded


@pytest.fixture
def march_and_april(study, interviewer, manager):
    """Returns the seconds of the real interviews that keep their length."""
    study.time_zone = "Europe/Oslo"
    study.save()
    done = [
        factories.conducted(study, interviewer, respondent="A"),
        factories.conducted(study, interviewer, respondent="B", seed=2),
        factories.conducted(study, interviewer, respondent="C", started=LAST_OF_MARCH_IN_UTC, seed=3),
    ]
    decide_on_interview(interview=done[0], exclude=True, reason="Interrupted", by=manager)
    withdraw(interview=factories.conducted(study, interviewer, respondent="D"), by=manager)
    factories.conducted(study, interviewer, training=True)
    factories.drawn(study, interviewer)
    refusing = factories.drawn(study, interviewer)
    start = factories.events_for(refusing)[0]
    factories.send(refusing, [start, start._replace(seq=2, kind="choose", control="no", elapsed_ms=36_000)])

    load_list(study=study, people=[Person("E", {}, "ivy")], name="list.csv", by=None)
    tries = [("E", "no_contact"), ("E", "refused"), ("unlisted", "refused")]
    attempts = [
        SentAttempt(id=str(n), code=code, outcome=outcome, at=factories.MONDAY)
        for n, (code, outcome) in enumerate(tries)
    ]
    receive_attempts(study=study, attempts=attempts, by=interviewer)
    return [one.seconds for one in done]


@pytest.mark.servers
def test_the_whole_study(march_and_april, sheet):
    (line,) = sheet().to_dict("records")
    assert line.pop("hours") == round((sum(march_and_april) + 36) / 3600, 2)
    assert line.pop("training_hours") > 0
    assert line == {
        "interviewer": "ivy",
        "period": "",
        "completed": 3,
        "excluded": 1,
        "refused": 1,
        "unfinished": 0,
        "withdrawn": 1,
        "attempts": 2,
        "attempts_refused": 1,
        "training_interviews": 1,
    }


def test_periods_follow_the_studys_clock_and_lose_nothing(march_and_april, sheet, manager, signed_in):
    def completed(**query):
        return sheet(**query)[["period", "completed", "withdrawn"]].to_numpy().tolist()

    assert completed(every="month") == [["2026-03-01", 2, 0], ["2026-04-01", 1, 0], ["undated", 0, 1]]
    assert completed(every="week", since="2026-04-01")[0] == ["2026-03-30", 1, 0]
    assert completed(until="2026-03-31")[0] == ["", 2, 0]
    page = signed_in(manager).get(PAGE, {"every": "month"}).text
    assert all(text in page for text in ("April 2026", "In no period", "1 doubtful attempt"))


def test_a_clock_that_runs_ahead_is_paid_when_the_interview_arrives(study, interviewer, sheet):
    factories.conducted(study, interviewer, started=timezone.now() + timedelta(days=900))
    assert sheet(until=timezone.now().date())["completed"].tolist() == [1]


def test_a_bad_period_gives_no_figures_and_a_name_stays_text(study, manager, signed_in, sheet):
    assert sheet().empty
    factories.conducted(study, factories.member(study, "@SUM", "interviewer"))
    assert sheet()["interviewer"].tolist() == ["'@SUM"]
    page = signed_in(manager).get(PAGE, {"since": "2026-04-01", "until": "2026-03-01", "download": "csv"})
    assert ("ends before it begins" in page.text, "@SUM" in page.text) == (True, False)
