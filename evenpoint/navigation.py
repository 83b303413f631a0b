"""What frames the pages: a study's tabs, and how the worker and the backups stand."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from django import template
from django.urls import reverse

from evenpoint.backups.schedule import backup_standing
from evenpoint.views import disk_is_nearly_full
from fieldwork.jobs.pulse import worker_is_alive
from fieldwork.models import Job, Study
from fieldwork.queries.retention import overdue_parts
from fieldwork.web.views.access import MANAGERS, READERS, STAFF, SignedInRequest

register = template.Library()
register.simple_tag(worker_is_alive)
register.simple_tag(backup_standing)
register.simple_tag(disk_is_nearly_full)
register.simple_tag(overdue_parts)


class Tab(NamedTuple):
    label: str
    route: str
    readers: Collection[str]
    folders: tuple[str, ...]  # the first path segments that belong under it
    jobs: tuple[str, ...] = ()  # the kinds of job whose pages do
    is_used_in: Callable[[Study], bool] = lambda study: True


class Link(NamedTuple):
    label: str
    address: str
    is_current: bool


def _has_interviewers(study: Study) -> bool:
    return bool(study.protocol.interviewed_arms)


def _runs_online(study: Study) -> bool:
    return bool(study.protocol.self_completed_arms)


# In the order of a study's life. A group opens at its first tab.
GROUPS = {
    "Set up": [
        Tab(
            "Protocol",
            "protocol",
            READERS,
            ("protocol",),
            jobs=("design", "instrument", "simulation", "wave"),
        ),
        Tab("Ethics", "ethics", READERS, ("ethics",), jobs=("ethics_pack",)),
        Tab("People", "members", MANAGERS, ("people",)),
        Tab("Sample", "sample", READERS, ("sample",), is_used_in=_has_interviewers),
    ],
    "Fieldwork": [
        Tab("Dashboard", "dashboard", READERS, ("", "interviewers", "indicators")),
        Tab("Online", "online", READERS, ("online",), is_used_in=_runs_online),
        Tab("Interviews", "interviews", READERS, ("interviews", "load-events")),
        Tab("Training", "training", READERS, ("training",), is_used_in=_has_interviewers),
        Tab("Call-backs", "call_backs", READERS, ("call-backs",), is_used_in=_has_interviewers),
        Tab("Reports", "reports", READERS, ("reports",), jobs=("qc_report",)),
        Tab("Pay sheet", "pay", MANAGERS, ("pay",), is_used_in=_has_interviewers),
    ],
    "Analysis": [
        Tab("Data", "data", STAFF, ("data", "import"), jobs=("export", "import", "preview")),
        Tab("Models", "models", STAFF, ("models",), jobs=("fit", "study_report")),
        Tab("Value sets", "value_sets", STAFF, ("value-sets",)),
        Tab(
            "Outcomes",
            "outcomes",
            STAFF,
            ("outcomes",),
            jobs=("threshold", "outcome", "outcome_file", "outcome_preview"),
        ),
    ],
    "Phase and records": [
        Tab("Phase", "phase", READERS, ("phase",)),
        Tab("Retention", "retention", MANAGERS, ("retention",)),
        Tab("Audit log", "audit", MANAGERS, ("audit",)),
    ],
}


def _holds_the_page(tab: Tab, request: SignedInRequest, job: Job | str) -> bool:
    _, _studies, _slug, folder, *_ = request.path.split("/")
    if folder == "jobs":
        return isinstance(job, Job) and job.kind in tab.jobs
    return folder in tab.folders


@register.inclusion_tag("tabs.html")
def study_tabs(request: SignedInRequest, job: Job | str) -> dict[str, list[Link]]:
    """The groups, and the tabs of the one that is open. On a page without a job, `job` is an empty text."""
    groups = []
    open_tabs: list[Link] = []
    for name, tabs in GROUPS.items():
        links = [
            Link(tab.label, reverse(tab.route, args=[request.study.slug]), _holds_the_page(tab, request, job))
            for tab in tabs
            if request.role in tab.readers and tab.is_used_in(request.study)
        ]
        is_open = any(link.is_current for link in links)
        if links:
            groups.append(Link(name, links[0].address, is_open))
        if is_open:
            open_tabs = links
    return {"groups": groups, "tabs": open_tabs}
