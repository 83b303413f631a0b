import json
import re
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fieldwork.actions.studies import create_study
from fieldwork.models import Study
from fieldwork.protocol.files import example
from groundwork.documents.charts import label
from qc.loading import load_review
from qc.report.charts import study_charts
from qc.weekly import start_due_reports
from tests.support import factories
from tests.support.audit_log import logged


def report(slug, folder, *options):
    factories.command("qc_report", slug, "--out", folder, *options)
    return factories.pdf_pages((folder / "qc-report.pdf").read_bytes())


@pytest.fixture
def charts_drawn_but_left_out(monkeypatch):
    """For tests that odd data breaks no chart. Setting them in the PDF takes longer than drawing them."""

    def draw_only(charts):
        for own in charts.values():
            for chart in own:
                chart().draw_without_rendering()
        return {name: [""] * len(own) for name, own in charts.items()}

    monkeypatch.setattr("qc.report.full.drawn", draw_only)


def test_a_study_with_no_interviews_gets_one_page(study, tmp_path):
    (page,) = report("one", tmp_path)
    assert "no complete interview to review yet" in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "says"),
    [
        ({}, "1 complete interview by 1 interviewer"),
        ({"tasks": "ctto", "tto": "lead_time"}, "the data has no choices"),
        ({"tasks": "dce"}, "the data has no main cTTO tasks"),
    ],
)
def test_one_interview_gets_a_sensible_report(db, tmp_path, charts_drawn_but_left_out, variant, says):
    study = factories.study(interview=variant)
    factories.conducted(study, factories.member(study, "ivy", "interviewer"))
    text = " ".join(report("one", tmp_path, "--feedback"))
    assert says in text
    assert " nan" not in text.lower()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "says"), [("three-level", "Level sum"), ("ranking-experiment", "7. Arms")])
def test_other_instruments_and_arms(db, tmp_path, charts_drawn_but_left_out, name, says):
    create_study(slug="one", protocol=example(name), by=None)
    factories.command("simulate", "one", "--interviews", 9, "--interviewers", 3)
    pages = report("one", tmp_path)
    assert says in " ".join(pages)
    assert all("SIMULATED DATA" in page for page in pages)


@pytest.mark.slow
def test_with_60_interviewers_the_summary_is_still_one_page(db, tmp_path, without_charts):
    factories.command(
        "simulate", "one", "--interviews", 240, "--interviewers", 60, "--conduct", ",".join(["rushes"] * 60)
    )
    first, second, *_ = report("one", tmp_path)
    assert "more follow on the next page" in first
    assert "Severe inconsistency:" in first
    assert "More calls" in second
    _, rest = study_charts(load_review(Study.objects.get()))["by_interviewer"]
    assert [axes.get_title("left") for axes in rest().axes] == [f"sim-{number}" for number in range(37, 61)]


def test_text_lines_up_on_the_left_and_numbers_on_the_right(db, tmp_path, without_charts):
    factories.command("simulate", "one", "--interviews", 10, "--interviewers", 1, "--conduct", "careful")
    report("one", tmp_path)
    words = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "qc-report.pdf", "-"], text=True)
    heading, cell = (
        float(re.findall(rf'xMin="([0-9.]+)"[^>]*>{word}<', words)[-1]) for word in ("Standing", "Passed")
    )
    assert cell == pytest.approx(heading, abs=2)

    boxes = re.findall(r'xMax="([0-9.]+)"[^>]*>([^<]+)<', words)
    right_ends = [float(right) for right, _ in boxes]
    texts = [text for _, text in boxes]
    heading = texts.index("Five-year")
    below = [
        text
        for text, right in zip(texts[heading:], right_ends[heading:], strict=True)
        if abs(right - right_ends[heading]) < 0.5
    ]
    assert sum(text.endswith("%") for text in below) >= 10


@pytest.mark.slow
def test_names_in_any_script_stay_text(study, tmp_path):
    names = ["王小明", "محمد", "प्रिया", "<b>$x^$</b>"]
    for seed, name in enumerate(names):
        factories.conducted(study, factories.member(study, name, "interviewer"), seed=seed)
    text = " ".join(report("one", tmp_path))
    assert "王小明" in text
    assert "<b>$x^$</b>" in text
    assert [label(name)["s"] for name in names] == names
    fonts = subprocess.run(
        ["pdffonts", tmp_path / "qc-report.pdf"], capture_output=True, text=True, check=True
    ).stdout
    assert "Arabic" in fonts
    _heading, _rule, *bitmaps = subprocess.check_output(
        ["pdfimages", "-list", tmp_path / "qc-report.pdf"]
    ).splitlines()
    assert bitmaps == []


def test_a_feedback_sheet_has_two_pages_and_names_nobody_else(db, tmp_path, without_charts):
    factories.command("simulate", "one", "--interviews", 36, "--interviewers", 3)
    report("one", tmp_path, "--feedback")
    pages = factories.pdf_pages((tmp_path / "feedback-02-sim-02.pdf").read_bytes())
    text = " ".join(pages)
    assert len(pages) == 2
    assert "Slow down in the main tasks" in text
    assert [name for name in ("sim-01", "sim-02", "sim-03") if name in text] == ["sim-02"]


def test_the_weekly_report_runs_once_on_the_studys_clock_and_catches_up(
    study, manager, interviewer, settings, mailoutbox, signed_in, without_charts
):
    factories.conducted(study, interviewer)
    Study.objects.update(time_zone="Asia/Tokyo", created_at=datetime(2026, 2, 25, tzinfo=UTC))
    monday_six_in_tokyo = datetime(2026, 3, 1, 21, tzinfo=UTC)
    counts = []
    for later in (-1, 0, 0, 60, 3 * 7 * 24 * 60 + 500):
        start_due_reports(monday_six_in_tokyo + timedelta(minutes=later))
        counts.append(study.jobs.count())
    assert counts == [0, 1, 1, 1, 2]

    settings.SENDS_MAIL = True
    factories.member(study, "removed", "manager").memberships.update(active=False)
    job = factories.run_latest_job()
    (message,) = mailoutbox
    assert (message.to, job.title) == ([manager.email], "Weekly QC report, 23 March 2026")
    assert f"/studies/one/jobs/{job.id}/" in message.body
    with job.files.get(name="qc-figures.json").content.open() as file:
        kept = json.load(file)
    assert (kept["thresholds"]["ctto_seconds"], kept["time_zone"]) == (300, "Asia/Tokyo")
    sheet = signed_in(interviewer).get("/studies/one/my-feedback")
    assert "Interviewer feedback" in factories.pdf_pages(sheet.getvalue())[0]


def test_daily_reports_are_an_option_and_the_weekly_one_is_not_doubled(db):
    study = factories.study(reports={"daily": True})
    Study.objects.update(created_at=datetime(2026, 2, 25, tzinfo=UTC))
    for hours in (0, 5, 24, 30, 48):
        start_due_reports(datetime(2026, 3, 1, 6, tzinfo=UTC) + timedelta(hours=hours))
    assert [job.title for job in study.jobs.order_by("id")] == [
        "Daily QC report, 1 March 2026",
        "Weekly QC report, 2 March 2026",
        "Daily QC report, 3 March 2026",
    ]


@pytest.mark.servers
def test_the_dashboards_queries_do_not_grow_with_the_study(study, manager, signed_in):
    client, counts = signed_in(manager), []
    study.simulated = True
    study.save()
    for interviews, interviewers in ((2, 1), (40, 8)):
        factories.command("simulate", "one", "--interviews", interviews, "--interviewers", interviewers)
        with CaptureQueriesContext(connection) as queries:
            assert "sim-01" in client.get("/studies/one/").text
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 20


@pytest.mark.servers
def test_filters_follow_the_studys_time_zone_and_arms(db, signed_in):
    study = factories.study(arms=[{"name": "a"}, {"name": "b"}])
    Study.objects.update(time_zone="Pacific/Auckland")
    user = factories.member(study, "mia", "manager")
    for hours in (0, 6):  # 22:00 on 2 March and 04:00 on 3 March there
        factories.conducted(study, user, started=factories.MONDAY + timedelta(hours=hours))
    for query, count in (("", 2), ("since=2026-03-03", 1), ("until=2026-03-01", 0), ("arm=a", 1)):
        assert signed_in(user).get(f"/studies/one/?{query}").context["progress"]["complete"] == count
        assert (
            signed_in(user).get(f"/studies/one/interviews/?{query}").context["page"].paginator.count == count
        )
    listed = signed_in(user).get("/studies/one/interviews/?show=repeated")
    assert listed.context["page"].paginator.count == 2
    assert "Respondent codes used twice</a>: R1" in signed_in(user).get("/studies/one/").text


def test_an_interviewer_gets_only_their_own_feedback_sheet(study, interviewer, signed_in):
    job = study.jobs.create(
        kind="qc_report", status="done", result={"sheets": {"col": "1.pdf", "ivy": "2.pdf"}}
    )
    for name in ("qc-report.pdf", "1.pdf", "2.pdf"):
        job.files.create(name=name, size=1, content=SimpleUploadedFile(name, name.encode()))
    assert signed_in(interviewer).get("/studies/one/my-feedback").getvalue() == b"2.pdf"
    assert interviewer in [line.by for line in logged(study, "Downloaded a file")]
    newcomer = signed_in(factories.member(study, "new", "interviewer"))
    assert "html" in newcomer.get("/studies/one/my-feedback")["Content-Type"]
