"""After a restore, a later export knows more than the study does of the interviews that were drawn here."""

from collections import defaultdict
from dataclasses import dataclass, field

from fieldwork.actions.imports.rows import fields_of, insert_frame, logs_in
from fieldwork.actions.intake import receive_log
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.incoming import Incoming
from fieldwork.models import Import, Interview, Study
from fieldwork.models.interviews import OVER
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.events import Batch, Event, as_sent, as_text, parse_log
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.versions import versions_of
from groundwork.arrays import python_rows
from groundwork.errors import InputError, quoted

FROM_A_FILE = "import"  # as the name of a copy
SET_BY_THE_DRAW = ("interviewer", "protocol_version", "arm", "weight", "simulated")


@dataclass(frozen=True)
class CatchUp:
    logs: dict[str, list[Batch]] = field(default_factory=dict)  # the versions that each interview lacks
    # Over by the file's word, in case its events fall short.
    stand_ins: list[str] = field(default_factory=list)
    same_log: set[str] = field(default_factory=set)

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys([*self.logs, *self.stand_ins]))


def behind(study: Study, incoming: Incoming, conducted: Dataset) -> CatchUp:
    statuses = dict(python_rows(conducted.interviews[["interview", "status"]]))
    held = {one.code: one for one in study.interviews.exclude(slot=None).only("code", "status", "study")}
    found = CatchUp()
    aside = _set_aside_in(incoming)
    for code, log in logs_in(incoming.events[incoming.events["interview"].isin(list(statuses))]):
        stored = stored_events(held[code].id)
        if log == stored and statuses[code] == held[code].status:
            found.same_log.add(code)
        unseen = []
        if log != stored[: len(log)]:
            unseen.append(Batch(FROM_A_FILE, log))
        for copy, set_aside in aside[code].items():  # each follows on from some of the log
            unseen.append(Batch(copy, log[: set_aside[0].seq - 1] + set_aside))
        if unseen:
            lacking = _lacking(study.interviews.get(code=code), stored, unseen)
            if lacking:
                found.logs[code] = lacking
    found.stand_ins.extend(
        code for code, status in statuses.items() if status in OVER and held[code].status not in OVER
    )
    return found


def _set_aside_in(incoming: Incoming) -> dict[str, dict[str, list[Event]]]:
    """By interview and copy, as far as they are in sequence."""
    found: dict[str, dict[str, list[Event]]] = defaultdict(lambda: defaultdict(list))
    for code, copy, *fields, _ in python_rows(incoming.set_aside):
        event = Event._make(fields)
        so_far = found[code][copy]
        if not so_far or event.seq == so_far[-1].seq + 1:
            so_far.append(event)
    return found


def _lacking(interview: Interview, stored: list[Event], logs: list[Batch]) -> list[Batch]:
    versions = [version.events for version in versions_of(interview)]
    kept = set(interview.set_aside.values_list("writer", "content"))

    def is_lacking(log: Batch) -> bool:
        if log.writer == FROM_A_FILE and log.events[: len(stored)] == stored:
            return True
        is_known = any(log.events == version[: len(log.events)] for version in versions)
        return not is_known and (log.writer, as_text(log.events[-1])) not in kept

    try:
        return [parse_log(log.writer, list(map(as_sent, log.events))) for log in logs if is_lacking(log)]
    except InputError as error:
        raise InputError(f"The events of interview {quoted(interview.code)} are damaged: {error}") from None


def _shared_length(log: list[Event], other: list[Event]) -> int:
    """How many events the two have in common before they part."""
    for place, (event, other_event) in enumerate(zip(log, other, strict=False)):
        if event != other_event:
            return place
    return min(len(log), len(other))


def catch_up(record: Import, lacking: CatchUp, dataset: Dataset) -> None:
    """Events go through the intake as a device's do, so the file's word on a value is not taken."""
    interviews = record.study.interviews.select_for_update(no_key=True)
    marks = dict(python_rows(dataset.interviews[["interview", "begun_after_stop"]]))
    outcomes = dict(python_rows(dataset.interviews[["interview", "online_outcome"]]))
    for code, logs in lacking.logs.items():
        interview = interviews.get(code=code)
        earlier = stored_events(interview.id)
        try:
            for log in logs:
                receive_log(interview, log, by=record.by)
        except InputError as error:
            raise InputError(f"Interview {quoted(code)} could not be imported: {error}") from None
        now = stored_events(interview.id)
        # The file's events may have taken the place of the log's last ones, if those were idle.
        before = _shared_length(earlier, now)
        after = len(now)
        if after > before:
            record.logs.append([interview.id, before, after])
            # Or it would seem to have synced late.
            interviews.filter(id=interview.id).update(received_at=None)
            if marks[code]:  # the restore may have lost that pause too
                interviews.filter(id=interview.id).update(begun_after_stop=marks[code])
            if outcomes[code]:  # it is what the panel was told, under the rules of that day
                interviews.filter(id=interview.id, status__in=OVER).update(online_outcome=outcomes[code])

    ids = dict(
        interviews.filter(code__in=lacking.stand_ins).exclude(status__in=OVER).values_list("code", "id")
    )
    if ids:
        _stand_in(record, dataset.only(dataset.interviews["interview"].isin(list(ids))), ids)


def _stand_in(record: Import, given: Dataset, ids: dict[str, int]) -> None:
    for code, fields in fields_of(given).items():
        said = {name: value for name, value in fields.items() if name not in SET_BY_THE_DRAW}
        Interview.objects.filter(id=ids[code]).update(**said, imported_in=record, received_at=None)
    for table, model in RESPONSE_MODELS.items():
        model._default_manager.filter(interview__in=ids.values()).delete()
        insert_frame(model, given.table(table), ids)
