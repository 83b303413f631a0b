import random
import uuid
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.intake import receive_log
from fieldwork.actions.stock import check_phase_gives_stock, draw_interviews
from fieldwork.audit_events import InterviewsSimulated
from fieldwork.models import Interview, Study, User
from fieldwork.protocol.events import Event, as_sent, parse_log
from fieldwork.simulation.team import CONDUCT, default_conduct, simulate_fieldwork, simulated_arrival
from groundwork.database import in_turns, parts_of
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

MOST_INTERVIEWS = 50_000
DRAWN_AT_ONCE = 100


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
    """`conduct` names how the first interviewers behave; the rest are careful.

    If it is interrupted, the interviews so far stay, each of them whole.
    """
    if not 1 <= interviews <= MOST_INTERVIEWS or not 1 <= interviewers <= 500:
        raise InputError(f"Simulate 1 to {MOST_INTERVIEWS:,} interviews, by 1 to 500 interviewers.")
    if len(conduct) > interviewers or not set(conduct) <= set(CONDUCT):
        raise InputError(f"Name at most one conduct for each interviewer, from: {', '.join(CONDUCT)}.")
    team = (
        [*conduct, *["careful"] * interviewers][:interviewers] if conduct else default_conduct(interviewers)
    )
    with transaction.atomic():
        earlier = _label_as_simulated(study, seed)
        audit(study=study, by=by, event=InterviewsSimulated(interviews=interviews, seed=seed, conduct=team))

    rng = random.Random(f"{seed} {earlier}")
    codes = [str(uuid.UUID(int=rng.getrandbits(128), version=4)) for _ in range(interviews)]
    drawn: list[Interview] = []
    in_turns(
        parts_of(codes, DRAWN_AT_ONCE),
        lambda some: drawn.extend(draw_interviews(study=study, codes=some, training=False, simulated=True)),
    )
    until = until or datetime.combine(timezone.now().date() - timedelta(days=1), time(), UTC)
    plans = [interview.plan for interview in drawn if interview.plan]
    fieldwork = simulate_fieldwork(study.protocol, plans, team, rng, until, first_respondent=earlier + 1)

    def conduct_one(done: int) -> None:
        _hand_in(drawn[done], *next(fieldwork), number=done)
        progress(done / interviews, "Simulating interviews")

    in_turns(range(interviews), conduct_one)


def _label_as_simulated(study: Study, seed: int) -> int:
    """Returns how many interviews it holds already."""
    study.lock()
    check_phase_gives_stock(study, training=False)
    if not study.simulated and study.interviews.exists():
        raise InputError(f"The study '{study.slug}' holds real interviews. Simulate under another name.")
    if not study.simulated and study.members.exists():
        raise InputError(f"The study '{study.slug}' has members, so it is real. Simulate under another name.")
    earlier = study.interviews.count()
    study.simulated = True
    study.seed = study.seed if earlier else f"simulated {seed}"
    study.save(update_fields=["simulated", "seed"])
    return earlier


def _hand_in(interview: Interview, interviewer: str, events: list[Event], number: int) -> None:
    interview.interviewer = interviewer
    interview.save(update_fields=["interviewer"])
    log = parse_log("", [as_sent(event) for event in events])
    receive_log(interview, log, by=None, now=simulated_arrival(events, number))
