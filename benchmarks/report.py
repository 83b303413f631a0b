"""The pages and the QC report of a study, at 1,000 interviews and at ten times that."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measuring import in_turns, peak_megabytes, report, set_up_django, simulated_study

PAGES = (
    "",
    "indicators/",
    "interviewers/?name=sim-02",
    "interviewers/evidence/?name=sim-02&batch=1",
    "interviews/",
    "interviews/?show=flagged",
    "interviews/{interview}/",
    "interviews/{interview}/replay/",
    "sample/",
    "call-backs/",
    "reports/",
    "data/",
    "data/weights/",
    "models/",
    "value-sets/",
    "value-sets/spain-2018/?with=uruguay-2016",
    "protocol/",
    "protocol/designs/",
    "protocol/quotas/",
    "protocol/languages/ar/",
    "protocol/versions/1/",
    "people/",
    "audit/",
)
CHARTS = ("indicators/?charts", "interviewers/?name=sim-02&charts", "value-sets/spain-2018/?charts")


def signed_in() -> Any:
    from django.test import Client

    from fieldwork.models import User

    client = Client(SERVER_NAME="localhost")
    user = User.objects.get_or_create(username="benchmark", is_superuser=True)[0]
    client.force_login(user, "fieldwork.accounts.Backend")
    return client


def with_fieldwork(study: Any) -> Any:
    """A list half as long again as its interviews, twelve quotas, weights and call-backs."""
    from analysis.weighting.actions import rake_weights
    from fieldwork.actions.population import set_population
    from fieldwork.actions.sample import load_list
    from fieldwork.sampling.sample import Person
    from qc.call_backs import draw_call_backs

    if not study.weighting:
        codes = range(1, study.interviews.count() * 3 // 2 + 1)
        load_list(
            study=study, people=[Person(f"SIM{n:05}", {"area": str(n % 16)}) for n in codes], name="", by=None
        )
        ages = ("18-29", "30-39", "40-49", "50-59", "60-69", "70+")
        cells = {f"{sex}*{band}": 1 / 12 for sex in ("female", "male") for band in ages}
        set_population(study=study, population={"sex*age": cells}, with_quotas=True, by=None)
        rake_weights(study=study, population=None, lowest=None, highest=None, by=None)
        draw_call_backs(study=study, percent=15, by=None)
    return study


def visit(client: Any, study: Any, page: str) -> None:
    address = page.format(interview=study.interviews.earliest("id").id)
    assert client.get(f"/studies/{study.slug}/{address}").status_code == 200


def whole_report(study: Any) -> None:
    from qc.loading import load_review
    from qc.report.extras import extras_of
    from qc.report.full import write_report

    with tempfile.TemporaryDirectory() as folder:
        review = load_review(study)
        write_report(study, review, extras_of(review), Path(folder))


def compare(what: str, work: Any, studies: list[Any], limit: float | None, repeats: int) -> None:
    once, tenfold = in_turns(*(partial(work, study) for study in studies), repeats=repeats)
    figure = f"{once:.2f} s, and {tenfold / once:.1f} times that at 10,000"
    target = f"{limit:g} s, 10" if limit else "10"
    report(what, figure, target, tenfold <= 10 * once and (limit is None or once < limit))


def main() -> None:
    set_up_django()
    studies, client = [with_fieldwork(simulated_study(size)) for size in (1000, 10_000)], signed_in()
    if sys.argv[1:] == ["--large-pages-only"]:
        for page in (*PAGES, *CHARTS):
            visit(client, studies[1], page)
        return
    for page in PAGES:
        compare(f"/{page}", partial(visit, client, page=page), studies, limit=1, repeats=5)
    for page in CHARTS:
        compare(f"/{page}", partial(visit, client, page=page), studies, limit=None, repeats=3)
    compare("The PDF", whole_report, studies, limit=30, repeats=3)
    with tempfile.TemporaryDirectory() as folder:
        pdf = peak_megabytes("-m", "evenpoint", "qc_report", studies[1].slug, "--out", folder)
    pages = peak_megabytes("-m", "benchmarks.report", "--large-pages-only")
    figure = f"{pdf:.0f} MB for the PDF, {pages:.0f} MB for the pages"
    report("Memory at 10,000", figure, "1,000 MB", max(pdf, pages) < 1000)


if __name__ == "__main__":
    main()
