"""Who consented, to which version of the text, and when. It is read from the log each time, and never stored."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from fieldwork.ethics.consent_text import ConsentText
from fieldwork.models import LoggedEvent, Study
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.events import Event
from fieldwork.protocol.schema import Protocol
from groundwork.database import snapshot

DECISIONS = {"yes": "consented", "no": "refused"}


class Entry(NamedTuple):
    """These are the columns of its file."""

    interview: str
    respondent: str
    interviewer: str
    decision: str  # consented, refused, withdrawn, not_yet, or not_recorded for an import
    decided_utc: datetime | None = None  # by the device's clock
    consent_version: str = ""
    protocol_version: int | None = None


def _decision(protocol: Protocol, events: Sequence[Event]) -> tuple[str, datetime | None, str]:
    """With its time and the version of the text. A later correction of the language changes no screen of the past."""
    language = next(iter(protocol.languages))
    clock: Event | None = None
    for event in events:
        if event.clock_utc:
            clock = event
        if event.control == "language" and event.value in protocol.languages:
            language = event.value
        if event.kind == "choose" and event.control in DECISIONS:
            at = None
            if clock and clock.clock_utc:
                at = clock.clock_utc + timedelta(milliseconds=event.elapsed_ms - clock.elapsed_ms)
            return DECISIONS[event.control], at, ConsentText.of(protocol, language).version
    return "not_yet", None, ""


def consent_register(study: Study) -> list[Entry]:
    """Of every interview that was not for training."""
    interviews = study.interviews.started().filter(training=False)
    fields = ("id", "code", "respondent", "interviewer", "status", "drawn_from", "arm")
    logs = defaultdict(list)
    with snapshot():
        versions = {version.id: version for version in study.versions.all()}
        people = list(interviews.order_by("id").values_list(*fields, named=True))
        opening = LoggedEvent.objects.filter(interview__in=interviews, task="welcome").order_by("seq")
        for interview, *event in opening.values_list("interview", *Event._fields):
            logs[interview].append(Event._make(event))

    entries = []
    for person in people:
        who = (person.code, person.respondent, person.interviewer)
        if person.status == "withdrawn":
            entries.append(Entry(*who, "withdrawn"))
        elif person.drawn_from and logs[person.id]:
            version = versions[person.drawn_from]
            protocol = as_met_in(version.protocol, person.arm)
            entries.append(Entry(*who, *_decision(protocol, logs[person.id]), version.number))
        else:
            entries.append(Entry(*who, "not_recorded"))
    return entries


def consent_texts(study: Study) -> list[ConsentText]:
    """Each that the study has ever had, the latest first."""
    versions = [version.protocol for version in study.versions.order_by("-number")]
    protocols = [as_met_in(protocol, arm) for protocol in versions for arm in protocol.arm_names]
    texts = (ConsentText.of(protocol, language) for protocol in protocols for language in protocol.languages)
    return list(dict.fromkeys(texts))
