"""Store what replay derives from an interview's events."""

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.erasing.sample_list import clear_withdrawn_from_list
from fieldwork.models import Interview, Visit
from fieldwork.models.interviews import OVER, UNSTARTED
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.details import PRACTICE_RESPONDENT, code_key
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Row
from fieldwork.protocol.kinds.gate import Gate
from fieldwork.protocol.phases import stop_before
from fieldwork.protocol.releases import pages_release
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.self_completion import is_finished, outcome_of
from fieldwork.queries.belonging import has_the_studys_method
from fieldwork.queries.event_log import locked_interview, replayed, stored_events
from fieldwork.signals import code_corrected
from fieldwork.training.recording import mistakes_in


def store_derived(
    interview: Interview,
    replay: Replay,
    events: list[Event],
    stored: dict[str, list[Row]] | None,
    **changes: object,
) -> None:
    """New responses are added to those `stored`. Where one of those changed, or they are unknown, all are rewritten.

    `changes` are further fields of the interview to set.
    """
    if interview.imported_in_id:
        if interview.status in OVER and replay.status not in OVER:
            return  # the file's rows stand in until the log has caught up with them
        stored = None
        changes["imported_in"] = None
    for name, rows in replay.responses().items():
        _store_rows(interview, name, rows, stored[name] if stored else None)
    changes |= replay.summary()
    changes["pages_release"] = pages_release(events)
    changes["practice_mistakes"] = len(mistakes_in(replay)) if changes[PRACTICE_RESPONDENT] else None
    if interview.status in UNSTARTED and events:
        changes["begun_after_stop"] = _stop_before(interview, events[0])
    if changes["status"] == "complete":
        changes["activity"] = activity_of(events)
    if interview.is_online:
        changes["online_outcome"] = _outcome(interview, replay)
        _move_the_visit(interview, replay, changes.get("received_at"))
    if changes["status"] == "refused":
        changes["holds_slot"] = False  # its blocks were never seen
    if interview.training and changes.get("training") is False:
        changes["training"] = not has_the_studys_method(interview)
    elif changes.get("training") and not interview.drawn_for_training:
        changes["holds_slot"] = False  # a real interview takes its blocks
    Interview.objects.filter(id=interview.id).update(**changes)
    has_lost_its_code = changes["respondent"] != interview.respondent or changes.get("training")
    if interview.respondent and has_lost_its_code:
        clear_withdrawn_from_list(interview.study)
    if interview.respondent and code_key(str(changes["respondent"])) != code_key(interview.respondent):
        code_corrected.send(sender=Interview, interview=interview)


def _outcome(interview: Interview, replay: Replay) -> str:
    """The panel was told the first, so it stands for as long as the log is finished."""
    if not is_finished(replay):
        return ""
    return interview.online_outcome or outcome_of(replay, interview.study.protocol)


def _move_the_visit(interview: Interview, replay: Replay, now: object) -> None:
    visit = getattr(interview, "visit", None)
    if not visit:  # it is only now being started
        return
    changes: dict[str, object] = {}
    if replay.step["task"] != visit.task:
        changes["task"] = replay.step["task"]
    is_admitted = bool(replay.so_far.finished_of(Gate))
    if is_admitted and not visit.admitted_at:
        changes["admitted_at"] = now or timezone.now()
    elif visit.admitted_at and not is_admitted:  # an import was undone
        changes["admitted_at"] = None
    if changes:
        Visit.objects.filter(id=visit.id).update(**changes)


def _stop_before(interview: Interview, start: Event) -> str:
    """By the device's clock, though it cannot have begun after its first event arrived."""
    now = timezone.now()
    return stop_before(interview.study.history, min(start.clock_utc or now, now))


def _store_rows(interview: Interview, table: str, rows: list[Row], stored: list[Row] | None) -> None:
    model = RESPONSE_MODELS[table]
    if stored is not None and rows[: len(stored)] == stored:
        rows = rows[len(stored) :]
    else:
        model._default_manager.filter(interview_id=interview.id).delete()
    model._default_manager.bulk_create(model(interview_id=interview.id, **row) for row in rows)


def derive_afresh(interview: Interview, events: list[Event], **changes: object) -> None:
    """For a log that has lost events. What only they said goes too."""
    blank = {"activity": None, "training": interview.drawn_for_training}
    store_derived(interview, replayed(interview, events), events, stored=None, **(blank | changes))


@transaction.atomic
def rebuild_responses(*, slug: str, code: str) -> None:
    interview = locked_interview(slug, code)
    if interview.status != "withdrawn" and (events := stored_events(interview.id)):
        store_derived(interview, replayed(interview, events), events, stored=None)
