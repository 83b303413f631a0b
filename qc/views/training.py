"""The team's training on one page, what clearance takes, and the manager's word."""

from collections import Counter, defaultdict
from dataclasses import asdict
from typing import NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.clearance import at_work_uncleared, clear, set_needs, take_back_clearance
from fieldwork.models import Member, QuizResult, Role, Study
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.queries.clearance import progress_with, training_interviews
from fieldwork.training.clearance import MOST_CLEAN_INTERVIEWS, Needs, Progress, Stage
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, study_view
from groundwork.forms import problems_shown, require_valid
from groundwork.phrases import natural_order
from qc.training.verdicts import Judged, Verdict, judged

# Those who wait for the manager come first.
ORDER_OF_STAGES = (Stage.AWAITS_APPROVAL, Stage.IN_TRAINING, Stage.CLEARED)


class NeedsForm(forms.Form):
    clean_interviews = forms.TypedChoiceField(
        label="Clean training interviews",
        choices=[(count, count or "None") for count in range(MOST_CLEAN_INTERVIEWS + 1)],
        coerce=int,
    )
    quiz = forms.BooleanField(label="The quiz", required=False)
    approval = forms.BooleanField(label="A manager's word", required=False)

    def __init__(self, posted: QueryDict | None, study: Study) -> None:
        super().__init__(posted, initial=asdict(study.needs))
        at_work = 0 if study.needs.any else at_work_uncleared(study).count()
        if at_work:
            label = f"Clear those who have begun real interviews already ({at_work:,})"
            self.fields["spares_those_at_work"] = forms.BooleanField(
                label=label, required=False, initial=True
            )


class Trainee(NamedTuple):
    member: Member
    progress: Progress
    attempts: list[Judged]
    latest_quiz: QuizResult | None
    real_interviews: int


def _trainees(study: Study) -> list[Trainee]:
    attempts = defaultdict(list)
    for one in judged(study, training_interviews(study)):
        attempts[one.interview.conducted_by_id].append(one)
    real = Counter(study.interviews.started().filter(training=False).values_list("conducted_by", flat=True))
    members = study.members.filter(active=True, role__in=CONDUCTING_ROLES)
    trainees = []
    for member in members.select_related("user").prefetch_related("quiz_results"):
        theirs = attempts[member.user_id]
        counting = [one.verdict for one in theirs if member.counts_for_clearance(one.interview.received_at)]
        progress = progress_with(member, clean=counting.count(Verdict.CLEAN))
        latest_quiz = max(member.quiz_results.all(), key=lambda result: result.id, default=None)
        trainees.append(Trainee(member, progress, theirs, latest_quiz, real[member.user_id]))
    return sorted(trainees, key=_place)


def _place(trainee: Trainee) -> tuple[object, ...]:
    is_a_manager = trainee.member.role == Role.MANAGER  # most never interview
    stage = ORDER_OF_STAGES.index(trainee.progress.stage)
    return is_a_manager, stage, natural_order(trainee.member.user.username)


@study_view(READERS)
def training(request: SignedInRequest, study: Study) -> HttpResponse:
    context = {"trainees": _trainees(study), "needs": study.needs, "form": NeedsForm(None, study)}
    return render(request, "training/team.html", context)


@study_view(MANAGERS)
@require_POST
def needs(request: SignedInRequest, study: Study) -> HttpResponse:
    form = NeedsForm(request.POST, study)
    with problems_shown(request):
        require_valid(form)
        spares = form.cleaned_data.pop("spares_those_at_work", False)
        set_needs(study=study, needs=Needs(**form.cleaned_data), spares_those_at_work=spares, by=request.user)
        messages.success(request, f"Clearance now takes {study.needs.in_words()}.")
    return redirect("training", study.slug)


@study_view(MANAGERS)
@require_POST
def clearance(request: SignedInRequest, study: Study, member_id: int) -> HttpResponse:
    member = get_object_or_404(study.members, id=member_id, active=True, role__in=CONDUCTING_ROLES)
    name = member.user.username
    with problems_shown(request):
        if request.POST.get("action") == "take_back":
            take_back_clearance(member=member, by=request.user)
            messages.success(request, f"The clearance of {name} is taken back.")
        else:
            clear(member=member, reason=request.POST.get("reason", ""), by=request.user)
            messages.success(request, f"{name} is cleared. Their device learns of it when it is next online.")
    return redirect("training", study.slug)
