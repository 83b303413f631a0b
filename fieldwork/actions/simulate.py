import random
import uuid
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, time, timedelta
from itertools import count

from django.db import transaction
from django.utils import timezone

from fieldwork.actions.audit import audit
from fieldwork.actions.intake import receive_log
from fieldwork.actions.online.launch import count_openings
from fieldwork.actions.online.simulating import BETWEEN_ARRIVALS, simulate_respondent
from fieldwork.actions.stock import check_phase_gives_stock, draw_interviews
from fieldwork.actions.studies import copy_study
from fieldwork.audit_events import InterviewsSimulated
from fieldwork.models import Interview, Study, User
from fieldwork.protocol.events import Event, as_sent, parse_log
from fieldwork.protocol.schema import Protocol
from fieldwork.simulation.online import OPENINGS_FOR_EACH_START
from fieldwork.simulation.team import CONDUCT, default_conduct, simulate_fieldwork, simulated_arrival
from groundwork.database import in_turns, parts_of
from groundwork.errors import InputError, quoted
from groundwork.progress import Progress, unwatched

MOST_INTERVIEWS = 50_000
DRAWN_AT_ONCE = 100
LARGEST_PLANTED = 0.3
LONGEST_STEM = 35  # of a copy's short name


def simulate_interviews(
    *,
    study: Study,
    interviews: int,
    interviewers: int,
    seed: int,
    by: User | None,
    conduct: Sequence[str] = (),
    planted: Mapping[str, float] | None = None,
    coin_tossers: float = 0,
    until: datetime | None = None,
    progress: Progress = unwatched,
) -> None:
    """`conduct` names how the first interviewers behave; the rest are careful. `planted` is by arm: how much
    higher its people value its states, on average. `coin_tossers` is a share of those who answer online.

    If it is interrupted, the interviews so far stay, each of them whole.
    """
    if not 1 <= interviews <= MOST_INTERVIEWS or not 1 <= interviewers <= 500:
        raise InputError(f"Simulate 1 to {MOST_INTERVIEWS:,} interviews, by 1 to 500 interviewers.")
    if len(conduct) > interviewers or not set(conduct) <= set(CONDUCT):
        raise InputError(f"Name at most one conduct for each interviewer, from: {', '.join(CONDUCT)}.")
    _check_planted(study.protocol, planted or {})
    if not 0 <= coin_tossers <= 1:
        raise InputError("Give the coin-tossers as a share, from 0 to 1.")
    if coin_tossers and not study.protocol.self_completed_arms:
        raise InputError("Coin-tossers answer online, and this study has no self-completed arm.")
    online = _number_online(study.protocol, interviews)
    if online and study.online_is_paused:
        raise InputError("The link for online respondents is paused. Open it again first.")
    team = (
        [*conduct, *["careful"] * interviewers][:interviewers] if conduct else default_conduct(interviewers)
    )
    with transaction.atomic():
        earlier = _label_as_simulated(study, seed)
        audit(study=study, by=by, event=InterviewsSimulated(interviews=interviews, seed=seed, conduct=team))

    rng = random.Random(f"{seed} {earlier}")
    until = until or datetime.combine(timezone.now().date() - timedelta(days=1), time(), UTC)
    interviewed = interviews - online
    codes = [str(uuid.UUID(int=rng.getrandbits(128), version=4)) for _ in range(interviewed)]
    drawn: list[Interview] = []
    in_turns(
        parts_of(codes, DRAWN_AT_ONCE),
        lambda some: drawn.extend(draw_interviews(study=study, codes=some, training=False, simulated=True)),
    )
    plans = [interview.plan for interview in drawn if interview.plan]
    fieldwork = simulate_fieldwork(
        study.protocol, plans, team, rng, until, first_respondent=earlier + 1, planted=planted
    )

    def conduct_one(done: int) -> None:
        if done < interviewed:
            _hand_in(drawn[done], *next(fieldwork), number=done)
        else:
            arrives = until - (interviews - done) * BETWEEN_ARRIVALS
            simulate_respondent(
                study=study, number=earlier + done + 1, arrives=arrives, coin_tossers=coin_tossers, rng=rng
            )
        progress(done / interviews, "Simulating interviews")

    in_turns(range(interviews), conduct_one)
    if online:
        count_openings(study, round(OPENINGS_FOR_EACH_START * online))


def _number_online(protocol: Protocol, interviews: int) -> int:
    """In proportion to the arms' targets, or to their shares unless every arm has a target."""
    arms = [protocol.arm(name) for name in protocol.arm_names]
    sizes = [arm.target for arm in arms if arm.target]
    if len(sizes) < len(arms):
        sizes = [arm.share for arm in arms]
    by_name = dict(zip(protocol.arm_names, sizes, strict=True))
    return round(interviews * sum(by_name[name] for name in protocol.self_completed_arms) / sum(sizes))


def _check_planted(protocol: Protocol, planted: Mapping[str, float]) -> None:
    for arm, difference in planted.items():
        if not arm or arm not in protocol.arms_with_ctto:
            raise InputError(f"The study has no arm {quoted(arm)} with cTTO tasks, to plant a difference in.")
        if not abs(difference) <= LARGEST_PLANTED:
            raise InputError(f"A planted difference is between −{LARGEST_PLANTED} and {LARGEST_PLANTED}.")


@transaction.atomic
def copy_for_simulation(*, original: Study, by: User) -> Study:
    """A real study never holds simulated interviews, so they go into a copy of it."""
    stem = original.slug[:LONGEST_STEM]
    taken = {
        slug.lower()
        for slug in Study.with_stages.filter(slug__istartswith=stem).values_list("slug", flat=True)
    }
    slug = next(slug for number in count(1) if (slug := f"{stem}-simulated-{number}").lower() not in taken)
    study = copy_study(original=original, slug=slug, title=f"{original.title[:100]}, simulated", by=by)
    study.simulated = True
    study.save(update_fields=["simulated"])
    return study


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
