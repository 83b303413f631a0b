"""The demo's two studies, part of the way through their fieldwork. Everything in them is simulated."""

import random
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from analysis.job_kinds import FIT
from analysis.weighting.actions import rake_weights
from fieldwork.actions.attempts import SentAttempt, receive_attempts
from fieldwork.actions.devices import note_report
from fieldwork.actions.population import set_population
from fieldwork.actions.sample import load_list
from fieldwork.actions.simulate import simulate_interviews
from fieldwork.actions.stock import take_stock
from fieldwork.actions.studies import create_study, edit_protocol, working_content
from fieldwork.jobs import runner
from fieldwork.jobs.queue import start_job
from fieldwork.models import Member, Role, Study, User
from fieldwork.protocol.files import example
from fieldwork.protocol.translating import StudyLanguage, new_language
from fieldwork.sampling.sample import ATTEMPT_OUTCOMES, Person
from groundwork.progress import Progress
from qc.call_backs import USUAL_PERCENT, call_backs_of, draw_call_backs, record_call_back
from qc.job_kinds import QC_REPORT

LOGINS = {f"demo-{role}": role for role in Role.values}
INTERVIEWS = 240
ONLINE_DEMO = "demo-online"
ONLINE_PEOPLE = 240
TURNED_DOWN = 150
ON_THE_LIST = 600
POPULATION = {
    "sex": {"female": 0.52, "male": 0.48},
    "age": {"18-39": 0.33, "40-64": 0.42, "65+": 0.25},
    "region": {"North": 0.17, "Centre": 0.45, "South": 0.38},
}
REGION = {
    "en": ("Where do you live?", "North", "Centre", "South"),
    "es": ("¿Dónde vive?", "Norte", "Centro", "Sur"),
    "ar": ("أين تسكن؟", "الشمال", "الوسط", "الجنوب"),
}
POLISH_SO_FAR = {"text.next": "Dalej", "text.back": "Wstecz", "text.yes": "Tak", "text.no": "Nie"}


def demo_member(study: Study, name: str, role: str) -> Member:
    user = User.objects.get_or_create(username=name, is_demo=True)[0]
    return Member.objects.update_or_create(study=study, user=user, defaults={"role": role, "active": True})[0]


def _word_it(study: Study) -> None:
    keys = [
        f"questions.region.{key}" for key in ("label", "options.north", "options.centre", "options.south")
    ]
    content = working_content(study)
    for code, texts in REGION.items():
        content |= StudyLanguage(content, code).worded(dict(zip(keys, texts, strict=True)))
    content |= new_language(content, "pl").worded(
        POLISH_SO_FAR, {"note": "Model-translated, and only begun."}
    )
    edit_protocol(study=study, changes=content, by=None)


def _recruit(study: Study, rng: random.Random) -> None:
    done = list(
        study.interviews.order_by("id").values_list(
            "respondent", "interviewer", "answers__region", "started_utc"
        )
    )
    team = {name: demo_member(study, name, Role.INTERVIEWER) for name in sorted({row[1] for row in done})}
    holders = [*team, demo_member(study, "demo-interviewer", Role.INTERVIEWER).user.username]
    others = [
        Person(
            f"SIM{number + 1:05}",
            {"region": rng.choice(list(POPULATION["region"]))},
            holders[number % len(holders)],
        )
        for number in range(INTERVIEWS, ON_THE_LIST)
    ]
    interviewed = [Person(code, {"region": region.title()}, name) for code, name, region, _ in done]
    load_list(study=study, people=interviewed + others, name="A simulated list", by=None)
    for person in others[:TURNED_DOWN]:
        outcome = rng.choices(list(ATTEMPT_OUTCOMES), weights=(8, 8, 1, 2))[0]
        later = timezone.now().replace(hour=10, minute=0) + timedelta(days=rng.randint(1, 9))
        said = {
            "outcome": outcome,
            "at": rng.choice(done)[3],
            "appointment": later if outcome == "appointment" else None,
        }
        attempt = SentAttempt.model_validate({"id": "simulated", "code": person.code} | said)
        receive_attempts(study=study, attempts=[attempt], by=User.objects.get(username=person.assigned_to))
    for place, (name, member) in enumerate(team.items()):
        device = str(4100 + place)
        unsent = 2 if place == 3 else 0
        study.interviews.filter(interviewer=name).update(conducted_by=member.user, device=device)
        take_stock(study=study, wanted=3, training=False, device=device, known=(), by=member.user)
        note_report(member=member, device=device, user_agent="Android", interviews=unsent, attempts=0)


def _call_back(study: Study, rng: random.Random) -> None:
    draw_call_backs(study=study, percent=USUAL_PERCENT, by=None, rng=rng)
    for place, call in enumerate(call_backs_of(study).select_related("interview__study").order_by("id")):
        if place % 4:
            outcome = "denied" if place == 5 else "confirmed"
            record_call_back(call_back=call, outcome=outcome, age_agrees=True, sex_agrees=True, by=None)


def make_demo_study(progress: Progress) -> Study:
    protocol = example("standard").model_copy(update={"target": 400, "lowest_age": 18})
    rng = random.Random(1)
    with transaction.atomic():
        study = create_study(slug="demo", title="Demo study", protocol=protocol, by=None)
        set_population(study=study, population=POPULATION, with_quotas=True, by=None)
        _word_it(study)
        simulate_interviews(
            study=study,
            interviews=INTERVIEWS,
            interviewers=10,
            seed=1,
            by=None,
            progress=lambda share, doing: progress(0.3 * share, doing),
        )
        _recruit(study, rng)
        _call_back(study, rng)
        rake_weights(study=study, population=None, lowest=None, highest=3, by=None)
        models = [
            ["Censored hybrid", {"censor": True}],
            ["The same, weighted", {"censor": True, "weights": True}],
        ]
        jobs = [
            start_job(study=study, kind=QC_REPORT.name, options={}, by=None),
            start_job(
                study=study,
                kind=FIT.name,
                title="With and without weights",
                options={"models": models, "raw": False},
                by=None,
            ),
        ]
    for share, job in zip((0.4, 0.8), jobs, strict=True):
        progress(share, job.title)
        runner.run(job.id)
    return study


def make_online_demo(progress: Progress) -> Study:
    """Its link is open, and its quotas have room."""
    with transaction.atomic():
        study = create_study(
            slug=ONLINE_DEMO, title="Online demo study", protocol=example("youth-international"), by=None
        )
        simulate_interviews(
            study=study,
            interviews=ONLINE_PEOPLE,
            interviewers=3,
            seed=1,
            coin_tossers=0.15,
            by=None,
            progress=progress,
        )
    return study
