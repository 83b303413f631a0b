"""Jobs as release 0.1.0 left them in the database and the broker."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from evenpoint.celery import app
from tests.support import factories

THREE_LEVELS = {"name": "Two", "dimensions": [{"code": "mo", "levels": 3}, {"code": "sc", "levels": 3}]}
QUEUED = {
    "qc_report": {"feedback": True, "since": "2199-01-01"},
    "export": {"format": "dta", "rules": [], "raw": False, "events": True, "deidentified": False},
    "fit": {"models": [["cTTO, Tobit", {"data": "ctto", "censor": True, "terms": ["N45"]}]], "raw": False},
    "import": {"encoding": "", "sheet": "", "has_map_file": False, "insist": False},
    "design": {"part": "ctto", "blocks": 2, "per_block": 4, "overlap": 0, "seed": 1}
    | {"priors": [0.0] * 4, "instrument": THREE_LEVELS},
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", QUEUED)
def test_a_queued_job_runs_by_its_released_task_name(study, kind):
    job = study.jobs.create(kind=kind, options=QUEUED[kind])
    if kind == "fit":
        factories.command("simulate", "one", "--interviews", 20)
    if kind == "import":
        upload = SimpleUploadedFile("ctto.csv", b"interview,state,value\na,21111,0.9\n")
        job.files.create(name=upload.name, size=upload.size, content=upload)
    app.loader.import_default_modules()
    app.tasks["fieldwork.tasks.run_job"](job.id)
    job.refresh_from_db()
    assert (job.status, job.message) == ("done", "")
    assert job.files.exists()


def test_a_finished_comparison_still_shows_its_tables_and_charts(study, manager, signed_in):
    table = {"headings": ["Measure", "1. Hybrid"], "rows": [["People", "374"]], "footer": []}
    report = {"comparison": [table], "charts": {"decrements": "data:image/jpeg;base64,AAAA"}}
    job = study.jobs.create(kind="fit", status="done", result={"savable": [], "report": report})
    page = signed_in(manager).get(f"/studies/one/jobs/{job.id}/").text
    assert "<td>People</td><td>374</td>" in page
    assert '<img src="data:image/jpeg;base64,AAAA"' in page
