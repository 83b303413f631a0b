"""The audit log, as a manager reads it."""

from typing import NamedTuple


class Line(NamedTuple):
    by: object
    action: str
    detail: str


def logged(study, action=None):
    """The newest first."""
    lines = [Line(entry.by, entry.shown_action(), entry.shown_detail()) for entry in study.audit.all()]
    return [line for line in lines if action in (None, line.action)]


def keep_only_words(study):
    """Store its rows as releases up to 0.2.0 did, for a migration that is older than their codes."""
    for entry in study.audit.all():
        words = {"action": entry.shown_action(), "detail": entry.shown_detail()}
        study.audit.filter(id=entry.id).update(code="", fields={}, **words)
