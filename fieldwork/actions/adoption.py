"""Put another version of an interview in its log. The events change places, and none is lost."""

import secrets

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.derive import derive_afresh
from fieldwork.audit_events import VersionAdopted, VersionKept
from fieldwork.models import Interview, LoggedEvent, SetAsideEvent, User
from fieldwork.protocol.events import as_text
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.versions import Version, versions_of
from fieldwork.signals import another_version_adopted
from groundwork.errors import InputError


@transaction.atomic
def adopt_version(*, interview: Interview, fingerprint: str, reason: str, by: User) -> bool:
    """Settle on the version that the manager saw. Returns False if that is the one in use, which is then kept."""
    study = interview.study
    study.lock()
    interview = Interview.objects.select_for_update(no_key=True).get(id=interview.id)
    versions = {version.fingerprint: version for version in versions_of(interview)}
    if fingerprint not in versions:
        raise InputError("That version has changed since the page was loaded. Look at it again, then decide.")
    version = versions[fingerprint]

    if version.aside:
        _put_in_log(interview, version)
        audit(study=study, by=by, event=VersionAdopted(interview=interview.code, reason=reason))
        another_version_adopted.send(sender=Interview, interview=interview)
    elif interview.set_aside.filter(reviewed=False).exists():
        audit(study=study, by=by, event=VersionKept(interview=interview.code, reason=reason))
    else:
        raise InputError("That version is in use already.")
    interview.set_aside.update(reviewed=True)
    return bool(version.aside)


def _put_in_log(interview: Interview, version: Version) -> None:
    cut_log(interview, keeping=version.shared, reason="A manager adopted another version.")
    interview.set_aside.filter(writer=version.writer, seq__lte=len(version.events)).delete()
    LoggedEvent.objects.bulk_create(
        LoggedEvent(interview=interview, received_at=row.received_at, **event._asdict())
        for row, event in zip(version.aside, version.events[version.shared :], strict=True)
    )
    derive_afresh(interview, version.events, writer=version.writer, received_at=version.received_at)


def cut_log(interview: Interview, *, keeping: int, reason: str, needs_review: bool = True) -> None:
    """Set the rest aside. Any other version that followed on from those events gets its own copy of them."""
    log = stored_events(interview.id)
    arrivals = dict(interview.events.values_list("seq", "received_at"))
    firsts = interview.set_aside.values("writer").annotate(first=Min("seq")).values_list("writer", "first")
    needs = {writer: first - 1 for writer, first in firsts}
    # Under its own name, the device that wrote them can go on adding to them.
    needs[secrets.token_hex(8) if interview.writer in needs else interview.writer] = len(log)
    SetAsideEvent.objects.bulk_create(
        SetAsideEvent(
            interview=interview,
            writer=writer,
            seq=event.seq,
            content=as_text(event),
            reason=reason,
            reviewed=not needs_review,
            received_at=arrivals[event.seq] or timezone.now(),
        )
        for writer, last in needs.items()
        for event in log[keeping:last]
    )
    interview.events.filter(seq__gt=keeping).delete()
