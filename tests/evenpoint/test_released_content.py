"""What release 0.2.0 was the first to store comes back with its values. See tests/released/README.md."""

import csv
import io
import json
import shutil
from collections import Counter
from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import evenpoint
from analysis.loading import value_set_under
from analysis.study_report.brief import latest_brief, read_brief
from fieldwork.actions.studies import working_content
from fieldwork.models import Attempt, Device, Study, User
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.queries.belonging import held_apart
from fieldwork.queries.loading import load_usable_people
from fieldwork.queries.versions import versions_of
from groundwork.source import Source
from qc.loading import load_review
from qc.models import CallBack
from tests.support import factories
from tests.support.installation import ROOT, Installation
from tests.support.pages import csv_file
from tests.support.tablet import stored

RELEASE = ROOT / "tests/released/0.2.0"
AT = "/studies/released/"
FITTED = {"11111": 1, "11112": 0.94045132, "55555": -0.40406211}


def upgraded(source, folder):
    """Migrated by a real installation and saved as today's backup, since a test's database cannot be migrated."""
    if source == "home":
        shutil.unpack_archive(RELEASE / "home.zip", folder / "home")
    site = Installation(folder / "home", on_servers=False)
    if source == "home":
        attempts = site.python("print(json.dumps(list(ScheduledBackup.objects.values_list('status'))))")
        assert attempts == [["good"]]
    else:
        site.run("restore", RELEASE / "backup.zip")
    site.run("backup", folder / "now.zip")
    return folder / "now.zip"


def rows(query, *fields):
    return list(query.order_by("id").values_list(*fields))


def table(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def exported(folder):
    factories.command("export", "released", "--raw", "--out", folder)
    return Installation.read_export(folder)


def assert_holds_the_export(tmp_path, *names):
    """Later releases may add columns."""
    shutil.unpack_archive(RELEASE / "export.zip", tmp_path / "then")
    then, now = Installation.read_export(tmp_path / "then"), exported(tmp_path / "now")
    for name in ("interviews", "ctto", "dce", "ranking", "events", "set_aside", "model", *names):
        assert len(then[name])
        assert now[name][then[name].columns].equals(then[name]), name


def assert_holds_the_fieldwork(study):
    assert study.population == {"sex": {"female": 0.52, "male": 0.48}, "age": {"18-49": 0.55, "50+": 0.45}}
    assert [quota.target for quota in study.protocol.quotas] == [21, 19, 22, 18]
    assert rows(Attempt.objects, "entry__code", "outcome", "appointment") == [
        ("REFUSED", "no_contact", None),
        ("REFUSED", "refused", None),
        ("AWAY", "not_eligible", None),
        ("LATER", "appointment", datetime(2031, 5, 6, 14, 30, tzinfo=UTC)),
    ]
    assert rows(Device.objects, "member__user__username", "kind") == [("interviewer", "Linux")]
    assert study.members.get(role="reviewer").user.username == "reviewer"
    assert (study.current_version.number, study.current_version.stock_is_current_from) == (4, 1)
    polish = StudyLanguage(working_content(study), "pl")
    assert (polish.is_in_use, len(polish.needed) - polish.untranslated) == (False, 2)
    assert [(one.name, bool(one.undone_at), one.interviews.count()) for one in study.imports.all()][1:] == [
        ("interviews.csv, ctto.csv", False, 30)
    ]
    assert study.imports.first().undone_at
    for respondent, statuses, unsettled in (
        ("FORKED", ["in_progress", "complete"], True),
        ("ADOPTED", ["complete", "in_progress"], False),
    ):
        interview = study.interviews.get(respondent=respondent)
        assert [version.replay.status for version in versions_of(interview)] == statuses
        assert (interview in study.interviews.awaiting_review()) == unsettled


def assert_holds_the_decisions(study):
    assert rows(study.decisions, "kind", "interviewer", "reason", "reversal_reason", "matters") == [
        ("adopt", "interviewer", "The tablet was offline", "", []),
        ("exclude", "sim-01", "Simulated reason", "", []),
        ("exclude", "sim-02", "Excluded by mistake", "", []),
        ("restore", "sim-02", "It was sound", "", []),
        ("drop_batch", "sim-02", "Too quick", "The clock was wrong", []),
        ("retrain", "sim-02", "Too quick", "", []),
        ("explained", "sim-01", "A wrong number", "", ["call_backs"]),
    ]
    assert study.decisions.get(kind="drop_batch").exclusions.count() == 3
    assert [(step.kind, step.batch) for step in load_review(study).decided.steps["sim-02"]] == [
        ("retrain", 1)
    ]
    assert rows(CallBack.objects, "interview__respondent", "outcome", "age_agrees", "sex_agrees")[:3] == [
        ("SIM00003", "confirmed", True, False),
        ("SIM00005", "denied", None, None),
        ("SIM00007", "", None, None),
    ]
    (record,) = study.report_records.all()
    assert (record.complete, record.flagged, record.reasons[0]["key"]) == (39, 9, "batch 1")


def assert_holds_the_changed_study(study):
    assert rows(held_apart(study), "respondent") == [("APART",)]
    assert load_usable_people(study)["weight"].tolist() == [1.5]
    assert (working_content(study)["questions"][0]["name"], study.protocol.questions[0].name) == (
        "pets",
        "children",
    )


def assert_holds_the_analyses(study, client):
    assert rows(study.jobs, "kind", "status") == [
        *((kind, "done") for kind in ("import", "import", "export", "fit", "study_report")),
        ("outcome_file", "preparing"),
        ("outcome", "done"),
        ("qc_report", "done"),
        ("export", "cancelled"),
        ("fit", "waiting"),
    ]
    assert latest_brief(study) == read_brief(Source.at(RELEASE / "report.toml"))
    upload = study.jobs.get(kind="outcome_file").files.get()
    assert table(client.get(f"{AT}files/{upload.id}/"))[1] == {
        "Nr": "P0",
        "arm": "usual",
        "months": "12",
        "utility": "-99",
    }
    for key, values in ((1, FITTED), (2, {"21113": 0.44, "21131": 0.41, "33333": -0.5})):
        listed = {row["state"]: row["value"] for row in table(client.get(f"{AT}value-sets/{key}/values.csv"))}
        assert {state: float(listed[state]) for state in values} == pytest.approx(values)


def assert_its_pages_show_it(client):
    for page, texts in {
        "": ["Compare the versions"],
        "interviewers/?name=sim-01": ["A wrong number"],
        "data/weights/": ["Raked to sex, age, and trimmed to at most 3, for 38 interviews", "1.005"],
        "protocol/languages/pl/?screen=buttons": ["Dalej", "Wróć"],
        "models/report/": ["Nobody in Tromsø was asked.", "cTTO, Tobit (fitted "],
        "jobs/1/": ["Imported 30 interviews and 240 cTTO values."],
        "jobs/4/": ["1. cTTO, Tobit", "0.059", "0.404"],
        "jobs/5/": ["report.toml", "How people were recruited"],
        "jobs/7/": ["QALYs: trial.csv", "<td>0.100</td>", "data:image/svg"],
        "jobs/9/": ["Cancelled by manager"],
    }.items():
        shown = client.get(AT + page).text
        assert [text for text in texts if text not in shown] == [], page


def assert_its_work_goes_on(study, client, tmp_path):
    query = study.jobs.get(kind="outcome").options["query"]
    assert client.get(f"{AT}outcomes/6/?{query}").context["read"]["rows"][3][:4] == [
        "P1",
        "drug",
        "1",
        "0.720",
    ]
    client.post(f"{AT}models/4/save/", {"model": "model-1-", "name": "Again", "version": "1"})
    again = value_set_under(study, str(study.value_sets.get(name="Again").id))
    assert evenpoint.score(list(FITTED), again).tolist() == pytest.approx(list(FITTED.values()))
    loaded = client.post(f"{AT}sample/load/", {"file": csv_file("code\nWithdrawn\n")}, follow=True)
    assert "Passed over 1 who withdrew." in loaded.text

    saved = SimpleUploadedFile("unsent.json", (RELEASE / "unsent.json").read_bytes())
    client.post(f"{AT}load-events/", {"file": saved})
    assert rows(Attempt.objects, "entry__code", "outcome", "appointment")[4:] == [
        ("OFFLINE-1", "refused", None),
        ("OFFLINE-2", "appointment", datetime(2031, 6, 7, 9, 15, tzinfo=UTC)),
    ]
    data = exported(tmp_path / "later")
    for respondent, seen in json.loads((RELEASE / "seen.json").read_text()).items():
        assert json.loads(json.dumps(vars(stored(data, respondent)))) == seen
    finished = study.interviews.get(respondent="FINISHED")
    assert (finished.status, finished.interview_mode) == ("complete", "video")
    kinds = Counter(finished.events.values_list("kind", flat=True))
    assert [kinds[kind] for kind in ("undo", "propose", "correct", "sleep")] == [2, 1, 1, 1]


@pytest.mark.parametrize("source", ["home", pytest.param("backup", marks=pytest.mark.servers)])
def test_its_studies(source, db, signed_in, tmp_path):
    factories.command("restore", upgraded(source, tmp_path))
    study, client = Study.objects.get(slug="released"), signed_in(User.objects.get(username="manager"))
    assert_holds_the_fieldwork(study)
    assert_holds_the_decisions(study)
    assert_holds_the_changed_study(Study.objects.get(slug="changed"))
    assert_holds_the_analyses(study, client)
    if source == "home":
        assert_its_pages_show_it(client)
        assert_holds_the_export(tmp_path, "sample")
    else:
        factories.command("rebuild", "released")
        assert_holds_the_export(tmp_path, "sample")
        assert_its_work_goes_on(study, client, tmp_path)


def test_its_export_and_protocol(db, tmp_path):
    factories.command("import_study", "released", RELEASE / "export.zip")
    assert_holds_the_export(tmp_path)


def test_its_value_set_file():
    own = evenpoint.value_set(RELEASE / "value-set.toml")
    assert (own.name, own.version, own.citation) == ("Fitted", "1", "Simulated, 2026")
    assert evenpoint.score(list(FITTED), own).tolist() == pytest.approx(list(FITTED.values()))


def test_its_brief():
    brief = read_brief(Source.at(RELEASE / "report.toml"))
    assert [(model.name, model.flags) for model in brief.models] == [("cTTO, Tobit", "--data ctto --censor")]
    assert (brief.answers.population, brief.answers.choice) == (
        "Simulated adults.\nNobody in Tromsø was asked.",
        "It is the simplest.",
    )
