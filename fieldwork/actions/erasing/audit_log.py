"""Erase a respondent from the audit log. Every row stays, with who did what and when."""

from fieldwork.actions.erasing.person import ERASED, Withdrawal
from fieldwork.actions.erasing.texts import TextEraser
from fieldwork.models import AuditEntry, Study
from fieldwork.models.audit_event import audit_events


def erase_from_audit_log(withdrawal: Withdrawal) -> None:
    erase_from_events(withdrawal, withdrawal.study)
    for entry in withdrawal.study.audit.filter(code=""):
        _erase_words(withdrawal, entry)


def erase_from_events(eraser: TextEraser, study: Study) -> None:
    with_free_text = [code for code, event in audit_events().items() if event.free_text_fields()]
    for entry in study.audit.filter(code__in=with_free_text):
        _erase_fields(eraser, entry)


def _erase_fields(eraser: TextEraser, entry: AuditEntry) -> None:
    event = entry.event()
    if not event.may_name_a_respondent():
        return
    fields = dict(entry.fields)
    for name in event.free_text_fields():
        if name not in fields:  # the row is older than the field
            continue
        if not eraser.takes_all_text_of(event):
            fields[name] = eraser.erased_from(fields[name])
        elif isinstance(fields[name], list):
            fields[name] = [ERASED]
        else:
            fields[name] = ERASED
    if fields != entry.fields:
        entry.fields = fields
        entry.save(update_fields=["fields"])


def _erase_words(withdrawal: Withdrawal, entry: AuditEntry) -> None:
    """In a row that the upgrade could not read, nobody knows which words are the reason, so they all go."""
    may_be_about_them = withdrawal.interview.code in entry.fields.get("interviews", [])
    if may_be_about_them or withdrawal.is_named_in(entry.detail):
        entry.detail = ERASED
        entry.fields = {}  # what seemed a long id may be the start of the reason
        entry.save(update_fields=["detail", "fields"])
