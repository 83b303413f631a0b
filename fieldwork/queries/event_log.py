"""Reading an interview's log."""

from fieldwork.models import Interview, LoggedEvent
from fieldwork.protocol.events import Event
from fieldwork.protocol.replay import Replay
from fieldwork.training.respondents import Answers, everyones_answers


def locked_interview(slug: str, code: str) -> Interview:
    """One that was drawn here, held until the transaction ends. Raises Interview.DoesNotExist."""
    locked = Interview.objects.select_for_update(no_key=True, of=["self"]).select_related(
        "drawn_from", "study"
    )
    return locked.get(study__slug=slug, code=code, slot__isnull=False)


def stored_events(interview_id: int) -> list[Event]:
    rows = LoggedEvent.objects.filter(interview_id=interview_id).order_by("seq").values_list(*Event._fields)
    return list(map(Event._make, rows))


def replayed(interview: Interview, events: list[Event]) -> Replay:
    """Under the protocol that it was drawn from. An imported or withdrawn interview has no plan to replay."""
    assert interview.drawn_from
    assert interview.plan
    return Replay(interview.drawn_from.protocol, interview.plan, events)


def practice_for(interview: Interview) -> dict[str, Answers] | None:
    """What each simulated respondent would say in it, if it is for training."""
    if not (interview.drawn_for_training and interview.drawn_from and interview.plan):
        return None
    return everyones_answers(interview.drawn_from.protocol, interview.plan)
