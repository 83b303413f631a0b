"""What frames the pages: a study's tabs, and how the worker and the backups stand."""

from django import template
from django.urls import reverse

from evenpoint.backups.schedule import backup_standing
from evenpoint.views import disk_is_nearly_full
from fieldwork.jobs.pulse import worker_is_alive
from fieldwork.queries.retention import overdue_parts
from fieldwork.web.views.access import MANAGERS, READERS, STAFF, SignedInRequest

register = template.Library()
register.simple_tag(worker_is_alive)
register.simple_tag(backup_standing)
register.simple_tag(disk_is_nearly_full)
register.simple_tag(overdue_parts)
# Each tab's label, route and readers, and the first path segments that belong under it.
TABS = [
    ("Dashboard", "dashboard", READERS, ("", "interviewers", "indicators")),
    ("Interviews", "interviews", READERS, ("interviews", "load-events")),
    ("Sample", "sample", READERS, ("sample",)),
    ("Call-backs", "call_backs", READERS, ("call-backs",)),
    ("Reports", "reports", READERS, ("reports",)),
    ("Data", "data", STAFF, ("data", "import")),
    ("Models", "models", STAFF, ("models",)),
    ("Value sets", "value_sets", STAFF, ("value-sets",)),
    ("Outcomes", "outcomes", STAFF, ("outcomes",)),
    ("Protocol", "protocol", READERS, ("protocol",)),
    ("People", "members", MANAGERS, ("people",)),
    ("Phase", "phase", READERS, ("phase",)),
    ("Audit log", "audit", MANAGERS, ("audit",)),
]


@register.simple_tag
def study_tabs(request: SignedInRequest) -> list[tuple[str, str, bool]]:
    segment = request.path.split("/")[3]
    return [
        (label, reverse(route, args=[request.study.slug]), segment in own)
        for label, route, roles, own in TABS
        if request.role in roles
    ]
