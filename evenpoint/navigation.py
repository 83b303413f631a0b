"""What frames the pages: a study's tabs, and how the worker and the backups stand."""

from django import template
from django.urls import reverse

from evenpoint.backups.schedule import backup_standing
from fieldwork.jobs.pulse import worker_is_alive
from fieldwork.models import Role
from fieldwork.views.access import SignedInRequest

register = template.Library()
register.simple_tag(worker_is_alive)
register.simple_tag(backup_standing)
# Each tab's label and route, and the first path segments that belong under it.
TABS = [
    ("Dashboard", "dashboard", ("", "interviewers", "indicators")),
    ("Interviews", "interviews", ("interviews", "load-events")),
    ("Reports", "reports", ("reports",)),
    ("Data", "data", ("data", "import")),
    ("Models", "models", ("models",)),
    ("Value sets", "value_sets", ("value-sets",)),
    ("Protocol", "protocol", ("protocol",)),
]
MANAGERS_TABS = [("People", "members", ("people",)), ("Audit log", "audit", ("audit",))]


@register.simple_tag
def study_tabs(request: SignedInRequest) -> list[tuple[str, str, bool]]:
    segment = request.path.split("/")[3]
    tabs = TABS + (MANAGERS_TABS if request.role == Role.MANAGER else [])
    return [(label, reverse(route, args=[request.study.slug]), segment in own) for label, route, own in tabs]
