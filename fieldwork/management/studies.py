from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from fieldwork.actions.studies import create_study
from fieldwork.models import Study
from fieldwork.protocol.schema import Protocol
from groundwork.errors import InputError, quoted


def find_study(slug: str) -> Study:
    study = Study.objects.filter(slug=slug).first()
    if study:
        return study
    known = ", ".join(Study.objects.values_list("slug", flat=True)) or "none yet"
    raise InputError(f"There is no study {quoted(slug)}. Studies here: {known}.")


@contextmanager
def found_or_made(slug: str, protocol: Protocol) -> Iterator[Study]:
    """For work too long for one transaction. A study that was made for it goes again if nothing came of it."""
    found = Study.objects.filter(slug=slug).first()
    if found:
        yield found
        return
    made = create_study(slug=slug, protocol=protocol, by=None)
    try:
        yield made
    except BaseException:
        with transaction.atomic():
            if not (made.interviews.exists() or made.members.exists() or made.jobs.exists()):
                made.audit.all().delete()
                made.versions.all().delete()
                made.delete()
        raise
