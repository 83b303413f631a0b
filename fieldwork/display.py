"""Template filters that show numbers one way on every page and in every PDF."""

from typing import Any

from django import template

from fieldwork.documents.tab_stops import tabbed
from fieldwork.jobs.pulse import worker_is_alive
from fieldwork.wording import UNKNOWN, duration, is_unknown, number, percent

register = template.Library()
register.filter(number)
register.filter(percent)
register.filter(duration)
register.simple_tag(tabbed)
register.simple_tag(worker_is_alive)


@register.filter
def words(name: Any) -> str:
    """A code such as `not_assessed`, for reading."""
    return UNKNOWN if is_unknown(name) or name == "" else str(name).replace("_", " ").capitalize()


@register.filter
def short_id(code: str) -> str:
    """A UUID's first part is enough to find it by."""
    return code[:8] if len(code) == 36 and code.count("-") == 4 else code
