"""People who answer by themselves count towards targets, and have no part in anything about interviewers."""

from pathlib import Path

import pandas as pd
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fieldwork.actions.corrections import correct_details
from fieldwork.jobs.queue import start_job
from fieldwork.queries.belonging import with_an_interviewer
from fieldwork.queries.devices import devices_of
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.pay import Period, pay_sheet
from fieldwork.queries.recruiting import recruiting_for
from fieldwork.queries.sample_list import load_sample
from groundwork.errors import InputError
from qc.call_backs import callable_interviews
from qc.figures.sample import repeated_respondents
from qc.figures.saved import interview_counts
from qc.loading import interviews_by, load_review
from tests.support import factories
from tests.support.choices import choices_of
from tests.support.mixed_study import MIXED, one_of_each_ending
from tests.support.online import Visitor, online_study


@pytest.fixture
def study(db):
    return online_study(**MIXED)


@pytest.fixture
def online(study, interviewer):
    """Beside one interview by ivy, whose code is also a panel's id."""
    factories.conducted(study, interviewer, respondent="R1")
    return one_of_each_ending(study)


@pytest.mark.servers
def test_they_count_by_arm_unless_they_failed_and_for_no_interviewer(study, online):
    review = load_review(study)
    counts = interview_counts(review)
    assert [counts[name] for name in ("complete", "usable", "failed", "screened_out")] == [3, 2, 1, 1]
    done = dict(review.quotas[["quota", "done"]].values)
    assert done == {"Over 79": 1, "Arm web": 1, "Arm home": 1, "Arm home: All ages": 1}
    assert {title: one.left for title, one in review.forecasts.items()} == {
        "Self-completed": 49,
        "Interviewed": 19,
    }
    assert review.blocks["dce"].sum() == 1
    assert review.names == list(review.cycles) == list(review.alerts) == ["ivy"]
    assert review.arms.empty
    assert review.modes.empty
    assert repeated_respondents(review.whole.interviews) == []
    assert not interviews_by(study, "unknown").exists()

    assert [line.interviewer for line in pay_sheet(study, Period()).lines] == ["ivy"]
    assert [one.interviewer for one in callable_interviews(study)] == ["ivy"]
    assert [device.name for device in devices_of(study)] == ["tablet"]
    on_the_device = recruiting_for(study.members.get())["quotas"]
    assert [(quota["name"], quota["done"]) for quota in on_the_device] == [("Over 79", 1), ("All ages", 1)]
    study.sample.create(code="R1", key="r1")
    assert load_sample(study).response.outcomes == {"complete": 1}


def test_every_page_shows_them_and_a_manager_can_exclude_or_erase_but_not_correct(
    study, online, manager, signed_in
):
    client = signed_in(manager)
    dashboard = client.get("/studies/one/").text
    assert "Whom to call" in dashboard
    assert "Would remove" in dashboard
    for address in ("", "indicators/", "interviews/", "?arm=web"):
        assert ">unknown<" not in client.get(f"/studies/one/{address}").text
    assert "Whom to call" not in client.get("/studies/one/?arm=web").text
    for show, ending in (("failed", "failed"), ("speeder", "failed"), ("quota_full", "quota_full")):
        rows = client.get(f"/studies/one/interviews/?show={show}").context["rows"]
        assert [row.interview for row in rows] == [online[ending]]
    for show, count in (("self_completed", 7), ("repeated", 0)):
        assert len(client.get(f"/studies/one/interviews/?show={show}").context["rows"]) == count

    pages = {ending: f"/studies/one/interviews/{one.id}/" for ending, one in online.items()}
    for address in pages.values():
        page = client.get(address).text
        assert "None: it was self-completed" in page
        assert "Record the correction" not in page
        assert "Add to the call-backs" not in page
    for says in ("Failed a check, so it fills no quota", ">Speeder<", ">Phone<", ">Practice<", ">Check<"):
        assert says in client.get(pages["failed"]).text
    assert "The server decided: quota full" in client.get(f"{pages['quota_full']}replay/?list").text
    with pytest.raises(InputError):
        correct_details(interview=online["complete"], details={"respondent": "other"}, by=manager)

    client.post(f"{pages['complete']}decide/", {"action": "exclude", "reason": "A robot"})
    assert interview_counts(load_review(study))["usable"] == 1
    assert study.decisions.get().interviewer == ""
    client.post(f"{pages['in_progress']}decide/", {"action": "withdraw", "confirmation": "erase"})
    assert study.interviews.get(id=online["in_progress"].id).status == "withdrawn"
    assert study.interviews.get(respondent="R1").interviewer == "ivy"


def test_a_mixed_studys_report_has_both_samples(study, online, tmp_path, without_charts):
    factories.command("qc_report", "one", "--out", tmp_path)
    text = " ".join(factories.pdf_pages((tmp_path / "qc-report.pdf").read_bytes()))
    assert "3 complete interviews: 2 self-completed, and 1 by 1 interviewer" in text
    assert "1 (50%) of the 2 who made choices break a rule" in text
    assert "unknown" not in text
    assert pd.read_csv(tmp_path / "qc-interviews.csv")["interviewer"].tolist() == ["ivy"]
    assert pd.read_csv(tmp_path / "qc-respondents.csv")["online_outcome"].tolist() == ["failed", "complete"]


def test_a_study_with_no_interviewers_never_speaks_of_them(db, signed_in, without_charts):
    study = online_study()
    client = signed_in(factories.member(study, "mia", "manager"))
    assert "interviewers" not in client.get("/studies/one/").text
    queries = []
    for people in (range(1), range(1, 5)):
        for seed in people:
            Visitor(study.protocol, f"psid={seed}", seed=seed).start().finish()
        with CaptureQueriesContext(connection) as captured:
            page = client.get("/studies/one/").text
        queries.append(len(captured))
    assert queries[0] == queries[1] <= 20
    assert "Would remove" in page
    assert "Interviewers" not in page
    assert '<a class="button" href="/studies/one/online/">' in page
    start_job(study=study, kind="qc_report", title="Weekly", options={"feedback": True}, by=None)
    files = {file.name: file for file in factories.run_latest_job().files.all()}
    assert "qc-respondents.csv" in files
    text = " ".join(factories.pdf_pages(Path(files["qc-report.pdf"].content.path).read_bytes()))
    assert "Would remove" in text
    assert "interviewer" not in text.lower().replace("with no interviewer", "")


@pytest.mark.servers
def test_the_database_and_the_dataset_agree_on_who_had_an_interviewer(study, manager):
    people = [
        {"interview": "by its mode", "interview_mode": "Online"},
        {"interview": "by its arm", "arm": "web", "interviewer": "the firm"},
        {"interview": "a video call", "interview_mode": "online", "interviewer": "ivy"},
        {"interview": "in person", "arm": "web", "interview_mode": "in_person"},
        {"interview": "not said"},
    ]
    factories.imported(study, manager, interviews=people, dce=choices_of("not said"))
    interviewed = ["a video call", "in person", "not said"]
    data = load_dataset(study)
    assert data.interviews["interview"][~data.is_self_completed].tolist() == interviewed
    assert sorted(with_an_interviewer(study).values_list("code", flat=True)) == interviewed
