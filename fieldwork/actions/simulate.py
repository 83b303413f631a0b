import json
import random
import uuid
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.intake import receive_events
from fieldwork.actions.stock import draw_interviews
from fieldwork.models import Study, User
from fieldwork.protocol.events import MOST_EVENTS_PER_BATCH, as_sent, parse_batch
from fieldwork.simulation.team import CONDUCT, default_conduct, simulate_fieldwork, simulated_arrival
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

MOST_INTERVIEWS = 50_000


@transaction.atomic
def simulate_interviews(
    *,
    study: Study,
    interviews: int,
    interviewers: int,
    seed: int,
    by: User | None,
    conduct: Sequence[str] = (),
    until: datetime | None = None,
    progress: Progress = unwatched,
) -> None:
    """`conduct` names how the first interviewers behave; the rest are careful."""
    if not 1 <= interviews <= MOST_INTERVIEWS or not 1 <= interviewers <= 500:
        raise InputError(f"Simulate 1 to {MOST_INTERVIEWS:,} interviews, by 1 to 500 interviewers.")
    if len(conduct) > interviewers or not set(conduct) <= set(CONDUCT):
        raise InputError(f"Name at most one conduct for each interviewer, from: {', '.join(CONDUCT)}.")
    study.lock()
    if not study.simulated and study.interviews.exists():
        raise InputError(f"The study '{study.slug}' holds real interviews. Simulate under another name.")
    if not study.simulated and study.members.exists():
        raise InputError(f"The study '{study.slug}' has members, so it is real. Simulate under another name.")
    earlier = study.interviews.count()
    study.simulated = True
    study.seed = study.seed if earlier else f"simulated {seed}"
    study.save(update_fields=["simulated", "seed"])

    rng = random.Random(f"{seed} {earlier}")
    codes = [str(uuid.UUID(int=rng.getrandbits(128), version=4)) for _ in range(interviews)]
    drawn = draw_interviews(study=study, codes=codes, training=False, simulated=True)
    team = (
        [*conduct, *["careful"] * interviewers][:interviewers] if conduct else default_conduct(interviewers)
    )
    until = until or datetime.combine(timezone.now().date() - timedelta(days=1), time(), UTC)
    plans = [interview.plan for interview in drawn if interview.plan]
    fieldwork = simulate_fieldwork(study.protocol, plans, team, rng, until, first_respondent=earlier + 1)
    for done, (interview, (interviewer, events)) in enumerate(zip(drawn, fieldwork, strict=True)):
        interview.interviewer = interviewer
        interview.save(update_fields=["interviewer"])
        arrival = simulated_arrival(events, done)
        for start in range(0, len(events), MOST_EVENTS_PER_BATCH):
            body = json.dumps({"events": [as_sent(e) for e in events[start : start + MOST_EVENTS_PER_BATCH]]})
            receive_events(
                slug=study.slug, code=interview.code, batch=parse_batch(body), sender=None, now=arrival
            )
        progress(done / interviews, "Simulating interviews")
    detail = f"{interviews} interviews, seed {seed}. Conduct: {', '.join(team)}"
    audit(study=study, by=by, action="Simulated interviews", detail=detail)
