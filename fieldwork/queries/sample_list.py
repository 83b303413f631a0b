"""Read a study's sample list from the database, with each person's attempts and interview."""

from collections import Counter
from datetime import datetime

from django.db.models import QuerySet

from fieldwork.models import Attempt, Member, SampleEntry, Study
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.protocol.details import code_key
from fieldwork.protocol.phases import BEFORE_FIELDWORK
from fieldwork.queries.belonging import with_an_interviewer
from fieldwork.sampling.sample import CAME_TO_NOTHING, INTERVIEW_OUTCOMES, Person, Response, Sample


def team_of(study: Study) -> dict[str, Member]:
    """Those who may be given codes, by their usernames."""
    members = study.members.filter(active=True, stopped=False, role__in=CONDUCTING_ROLES).select_related(
        "user"
    )
    return {member.user.username: member for member in members.order_by("role", "user__username")}


def attempts_of(study: Study) -> QuerySet[Attempt]:
    return Attempt.objects.filter(entry__study=study)


def held_attempts(study: Study) -> QuerySet[Attempt]:
    return attempts_of(study).filter(status=Attempt.Status.HELD)


def people_of(study: Study, entries: QuerySet[SampleEntry]) -> list[Person]:
    """Those of the entries, and then everyone else with whom an interview began. Empty without entries."""
    entries = entries.filter(is_listed=True)
    rows = list(
        entries.exclude(code="").order_by("id").values_list("key", "code", "strata", "assigned_to", "id")
    )
    if not rows:
        return []
    names = {member.id: name for name, member in team_of(study).items()}
    people = {
        key: Person(code, strata, names.get(member, ""), entry=entry)
        for key, code, strata, member, entry in rows
    }
    attempts = Attempt.objects.filter(entry__in=entries, status=Attempt.Status.COUNTED).order_by("at", "id")
    for key, outcome, by, at, appointment in attempts.values_list(
        "entry__key", "outcome", "by__username", "at", "appointment"
    ):
        person = people.get(key)
        if person:
            people[key] = person._replace(
                outcome=outcome, by=by, attempts=person.attempts + 1, last_attempt=at, appointment=appointment
            )
    real = (
        with_an_interviewer(study)
        .filter(status__in=INTERVIEW_OUTCOMES, training=False, is_withdrawn_again=False)
        .values_list("status", "code", "respondent", "interviewer", "started_utc", "study_phase")
    )
    order = list(INTERVIEW_OUTCOMES)
    for status, interview, code, by, started, phase in sorted(
        real, key=lambda row: (order.index(row[0]), row[1])
    ):
        key = code_key(code) or f" {interview}"
        if key not in people and phase in BEFORE_FIELDWORK:
            continue  # a pilot often recruits elsewhere, which says nothing of the response
        person = people.get(key, Person(code, {}))
        if _was_approached_since(person, status, started):
            people[key] = person._replace(has_interview=True)
        else:
            people[key] = person._replace(outcome=status, by=by, appointment=None, has_interview=True)
    return list(people.values())


def _was_approached_since(person: Person, status: str, started: datetime | None) -> bool:
    """Such as for a new appointment, after an interview that came to nothing. That attempt is then their outcome."""
    if status not in CAME_TO_NOTHING or not (started and person.last_attempt):
        return False
    return person.last_attempt > started


def load_sample(study: Study) -> Sample:
    totals = study.response_totals
    if totals:
        response = Response(Counter(totals["outcomes"]), Counter(totals["unstarted"]))
        return Sample(study.population, response_when_erased=response)
    if not study.sample.exists():  # as in most studies, which then need no further query
        return Sample(study.population)
    people = people_of(study, study.sample.all())
    return Sample(study.population, people, held_attempts=held_attempts(study).count())
