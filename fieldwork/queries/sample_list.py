"""Read a study's sample list from the database, with each person's attempts and interview."""

from django.db.models import QuerySet

from fieldwork.models import Attempt, Member, SampleEntry, Study
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.protocol.details import code_key
from fieldwork.sampling.sample import INTERVIEW_OUTCOMES, Person, Sample


def team_of(study: Study) -> dict[str, Member]:
    """Those who may be given codes, by their usernames."""
    members = study.members.filter(active=True, stopped=False, role__in=CONDUCTING_ROLES).select_related(
        "user"
    )
    return {member.user.username: member for member in members.order_by("role", "user__username")}


def people_of(study: Study, entries: QuerySet[SampleEntry]) -> list[Person]:
    """Those of the entries, and then everyone else with whom an interview began. Empty without entries."""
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
    attempts = Attempt.objects.filter(entry__in=entries).order_by("at", "id")
    for key, outcome, by, at, appointment in attempts.values_list(
        "entry__key", "outcome", "by__username", "at", "appointment"
    ):
        person = people.get(key)
        if person:
            people[key] = person._replace(
                outcome=outcome, by=by, attempts=person.attempts + 1, last_attempt=at, appointment=appointment
            )
    real = (
        study.interviews.started()
        .filter(training=False)
        .values_list("status", "code", "respondent", "interviewer")
    )
    order = list(INTERVIEW_OUTCOMES)
    for status, interview, code, by in sorted(real, key=lambda row: (order.index(row[0]), row[1])):
        key = code_key(code) or f" {interview}"
        person = people.get(key, Person(code, {}))
        people[key] = person._replace(outcome=status, by=by, appointment=None, has_interview=True)
    return list(people.values())


def load_sample(study: Study) -> Sample:
    return Sample(study.population, people_of(study, study.sample.all()))
