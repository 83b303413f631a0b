"""From an alert to a decision, through the pages."""

import html
import re
from datetime import timedelta

import pandas as pd
import pytest
from django.utils import timezone

from analysis.cleaning import clean
from fieldwork.actions.withdrawal import withdraw
from fieldwork.queries.loading import load_dataset
from fieldwork.simulation.interview import Manner
from qc.loading import load_review
from tests.support import factories
from tests.support.audit_log import logged

PAGE = "/studies/one/interviewers/?name=ivy"


@pytest.fixture
def study(db):
    return factories.study(qc={"batch_size": 3, "batch_fails_at": 2})


@pytest.fixture
def client(manager, signed_in):
    return signed_in(manager)


def on_days(study, user, *days, **how):
    """Two on one day overlap."""
    return [
        factories.conducted(
            study, user, started=factories.MONDAY + timedelta(days=day), seed=study.interviews.count(), **how
        )
        for day in days
    ]


def text(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", response.text)).split())


def standing(study):
    return [alert.alarm.column for alert in load_review(study).alerts["ivy"]]


def note(client, outcome, page=None, **changed):
    page = page or client.get(PAGE)
    sent = {"name": "ivy", "outcome": outcome, "reason": "Two tablets", "seen": page.context["seen"]}
    sent["matter"] = [reason.matter for reason in page.context["matters"]]
    return client.post("/studies/one/interviewers/note/", sent | changed, follow=True)


def test_an_alert_leads_to_its_interviews_its_picture_and_its_advice(study, interviewer, client):
    alone, *paired = on_days(study, interviewer, 0, 1, 1, 2, 2)
    (address,) = re.findall(r'href="([^"]+)">Overlapping interviews', client.get("/studies/one/").text)
    page = client.get(html.unescape(address))
    assert "2 of 3 interviews ran at the same time as an earlier one" in text(page)
    assert "Check the device's clock" in text(page)
    assert re.findall(r"/interviews/([0-9]+)/", page.text) == [str(own.id) for own in paired]
    assert client.get(f"{html.unescape(address)}&charts").json()["evidence"][0].startswith("data:image/svg")

    batch = client.get("/studies/one/interviewers/evidence/?name=ivy&batch=1")
    assert [row[0] for row in batch.context["rows"]] == [alone, *paired[:2]]
    withdraw(interview=paired[0], by=interviewer)
    assert "does not stand any more" in text(client.get(html.unescape(address), follow=True))


@pytest.mark.servers
@pytest.mark.parametrize("outcome", ["dismiss", "will_mend"])
def test_a_settled_alert_returns_only_on_new_evidence(study, interviewer, client, tmp_path, outcome):
    on_days(study, interviewer, 1, 1, 2, 2)
    page = client.get(PAGE)
    for _ in range(2):  # a double click
        note(client, outcome, page)
    assert study.decisions.count() == 1
    assert logged(study)[0].detail == "ivy (overlapping interviews): Two tablets"
    on_days(study, interviewer, 3, 4, 4)
    factories.command("qc_report", "one", "--out", tmp_path, "--tables-only")
    assert pd.read_csv(tmp_path / "qc-interviewers.csv")["alerts"].isna().all()
    on_days(study, interviewer, 5, 5)
    assert standing(study) == ["overlap"]


def test_what_arrives_while_the_page_is_open_is_not_dismissed(study, interviewer, client):
    on_days(study, interviewer, 5, 5, 6, 6)
    page = client.get(PAGE)
    late = on_days(study, interviewer, 1, 1, 2, 2)
    note(client, "dismiss", page)
    assert set(load_review(study).alerts["ivy"][0].behind) == {own.code for own in late}


def test_a_missed_call_a_bad_form_and_a_reversal_leave_the_alert(study, interviewer, client):
    on_days(study, interviewer, 1, 1, 2, 2)
    for changed, message in (
        ({"reason": " "}, "Give a reason"),
        ({"matter": []}, "Tick what you are dismissing"),
        ({"seen": "1"}, "Reload the page"),
        ({"outcome": "remove"}, "Choose the outcome"),
    ):
        assert message in text(note(client, **{"outcome": "dismiss"} | changed))
    note(client, "not_reached")
    assert (standing(study), "Called: not reached" in text(client.get("/studies/one/"))) == (
        ["overlap"],
        True,
    )
    note(client, "explained")
    assert standing(study) == []
    client.post(f"/studies/one/decisions/{study.decisions.first().id}/reverse/", {"reason": "Too hasty"})
    assert standing(study) == ["overlap"]


def test_a_call_settles_a_batch_under_way_until_another_is_flagged(db, signed_in):
    study = factories.study()
    user = factories.member(study, "ivy", "manager")
    client = signed_in(user)

    def is_listed():
        return "in the batch under way" in text(client.get("/studies/one/"))

    on_days(study, user, 1, 2, 3, manner=Manner(lead_time="skipped"))
    assert is_listed()
    note(client, "will_mend")
    on_days(study, user, 4)
    assert not is_listed()
    on_days(study, user, 5, manner=Manner(lead_time="skipped"))
    assert is_listed()


@pytest.mark.slow
@pytest.mark.servers
def test_the_report_says_what_is_new(study, interviewer, client, tmp_path, monkeypatch):
    monkeypatch.setattr("qc.report.full.drawn", lambda charts: {name: [] for name in charts})

    def report(*options):
        factories.command("qc_report", "one", "--out", tmp_path, *options)
        return " ".join(factories.pdf_pages((tmp_path / "qc-report.pdf").read_bytes()))

    on_days(study, interviewer, 1, 1, 2, 2)
    assert "Since the report" not in report()
    on_days(study, factories.member(study, "col", "interviewer"), 1, 1, 2, 2)
    assert "Since the report" not in report("--until", "2030-01-01")
    second = report()
    assert "4 more interviews; 1 new reason to call." in second
    assert (second.count("NEW Overlapping"), second.count("Reported since")) == (1, 1)

    first = study.report_records.last()
    study.report_records.filter(id=first.id).update(at=first.at - timedelta(weeks=1))
    assert "4 more interviews; 1 new reason to call." in text(client.get("/studies/one/"))

    note(client, "explained")
    client.post("/studies/one/reports/", {"since": ""})
    with factories.run_latest_job().files.get(name="qc-report.pdf").content.open() as file:
        third = " ".join(factories.pdf_pages(file.read()))
    assert "no more interviews; no new reasons to call, and 1 that no longer stands." in third
    assert "No longer listed: ivy (overlapping interviews)" in third
    assert "mia on ivy. Called: there is a good explanation" in third


def decide(client, *groups):
    page = client.get(PAGE)
    steps = [value for group in groups for value, _ in page.context[group]]
    return client.post(
        "/studies/one/interviewers/decide/", {"name": "ivy", "step": steps, "reason": "x"}, follow=True
    )


@pytest.mark.servers
def test_a_removal_offers_to_drop_the_unfinished_batch(study, interviewer, client):
    def kept():
        return len(clean(load_dataset(study)).cleaned().interviews)

    on_days(study, interviewer, *range(7), manner=Manner(pace=0.3))
    assert "only with its interviewer's removal" in text(decide(client, "with_removal"))
    assert "With the removal, also drop unfinished batch 3 (1 interview)" in text(client.get(PAGE))
    decide(client, "with_removal", "recommended")
    assert (kept(), client.get(PAGE).context["with_removal"]) == (0, [])

    client.post(
        f"/studies/one/decisions/{study.decisions.get(kind='drop_unfinished').id}/reverse/", {"reason": "y"}
    )
    assert kept() == 1
    assert "Drop unfinished batch 3 (1 interview)" in text(client.get(PAGE))


@pytest.mark.parametrize(
    ("day", "says"),
    [
        (None, "No retraining was recorded before batch 2 failed."),
        (-1, "No retraining was recorded before batch 2 failed."),
        (3.5, "Retraining was recorded on 5 March 2026, before 2 of the 3 interviews in batch 2."),
        (9, "Retraining was recorded only on 11 March 2026, after batch 2 had been conducted."),
    ],
)
def test_a_recommended_removal_says_whether_they_were_retrained(study, interviewer, client, day, says):
    on_days(study, interviewer, *range(6), manner=Manner(pace=0.3))
    if day:
        note(client, "retrained")
        study.decisions.update(at=factories.MONDAY + timedelta(days=day))
    assert says in text(client.get("/studies/one/"))
    assert says in text(client.get(PAGE))


def test_training_is_reviewed_on_its_own(study, interviewer, client, tmp_path):
    assert "no complete interview to review yet" in text(client.get(PAGE))
    assert client.get("/studies/one/interviewers/?name=nobody").status_code == 404
    on_days(study, interviewer, 1, 2, 3, training=True, manner=Manner(lead_time="skipped"))
    assert "Review the training interviews before these people start: ivy" in text(
        client.get("/studies/one/")
    )
    assert "3 flagged training interviews" in text(client.get("/studies/one/?training=on"))
    page = text(client.get(PAGE))
    assert ("Training interviews only" in page, "Record the decision" in page) == (True, False)

    on_days(study, interviewer, 4)
    assert "Training interviews only" not in text(client.get(PAGE))
    for options, row in (([], [1, 0, "pilot"]), (["--training"], [3, 3, "training"])):
        factories.command("qc_report", "one", "--out", tmp_path, "--tables-only", *options)
        table = pd.read_csv(tmp_path / "qc-interviewers.csv")
        assert table[["interviews", "flagged", "standing"]].to_numpy().tolist() == [row]


@pytest.mark.servers
def test_late_syncing_is_shown_and_raises_nothing(study, interviewer, client):
    late = on_days(study, interviewer, *range(12))
    factories.conducted(study, interviewer, started=timezone.now() - timedelta(hours=2))
    assert "12 (92%) synced late" in text(client.get("/studies/one/"))
    assert client.get("/studies/one/interviews/?show=late").context["page"].paginator.count == 12
    assert "hours after it ended" in text(client.get(f"/studies/one/interviews/{late[0].id}/"))
    assert standing(study) == []


def test_an_interviews_page_has_its_background_and_its_pauses(study, interviewer, client):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview)
    place = next(place for place, event in enumerate(events) if event.task == "ctto_6")
    clock = factories.MONDAY + timedelta(milliseconds=events[place].elapsed_ms, minutes=75)
    pause = [events[place]._replace(kind="pause"), events[place]._replace(kind="resume", clock_utc=clock)]
    paused = [*events[: place + 1], *pause, *events[place + 1 :]]
    factories.send(interview, [event._replace(seq=seq) for seq, event in enumerate(paused, 1)])
    interview.refresh_from_db()
    page = text(client.get(f"/studies/one/interviews/{interview.id}/"))
    assert f"How old are you?{interview.age:.0f}" in page
    assert f"Have you been seriously ill yourself?{interview.answers['illness_own'].title()}" in page
    assert re.search(r"Main 1Paused2 Mar, [0-9:]{5}1 h 15 min", page)


def test_the_report_hides_no_exclusion_and_no_reversal(study, interviewer, client, tmp_path, monkeypatch):
    monkeypatch.setattr("qc.report.full.drawn", lambda charts: {name: [] for name in charts})

    def report():
        factories.command("qc_report", "one", "--out", tmp_path)
        return " ".join(factories.pdf_pages((tmp_path / "qc-report.pdf").read_bytes()))

    on_days(study, interviewer, 1, 2, 3, manner=Manner(pace=0.3))
    (leaving,) = on_days(study, interviewer, 4)
    report()
    decide(client, "recommended")
    withdraw(interview=leaving, by=study.members.get(role="manager").user)
    on_days(study, interviewer, 5)
    second = report()
    assert (
        "1 more interview; 3 excluded and 1 withdrawn or otherwise gone, so 1 usable against 4 then" in second
    )
    assert re.search(r"\b1 ?usable; target 1,000", second)

    dropped = study.decisions.get(kind="drop_batch")
    client.post(f"/studies/one/decisions/{dropped.id}/reverse/", {"reason": "Too hasty"})
    third = report()
    assert "no more interviews; 3 restored, so 4 usable against 1 then" in third
    assert re.search(r"mia on ivy. Reversed the decision of [^:]+: dropped a batch \(batch 1\)", third)
    assert "Ordered retraining" not in third

    study.report_records.update(interviews=None, excluded=None, complete=6)  # as release 0.2.0 stored them
    assert "on balance, 2 fewer complete interviews" in report()
