"""The quiz, and its result."""

from typing import NamedTuple

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext

from fieldwork.actions.clearance import record_quiz
from fieldwork.models import Member, QuizResult, Role, Study
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.own_language import in_own_language
from fieldwork.web.second_factor_gate import needs_no_second_factor
from fieldwork.web.views.access import SignedInRequest, study_view
from qc.training.quiz import QUESTIONS, RIGHT, order_of_options, passes, questions_for


class QuizForm(forms.Form):
    """An option's value is its place on the page, which gives nothing away."""

    sitting = forms.CharField(widget=forms.HiddenInput, max_length=40)

    def __init__(self, posted: QueryDict, study: Study, sitting: str) -> None:
        super().__init__(posted or None, initial={"sitting": sitting})
        self._orders = {}
        for question in questions_for(study.protocol):
            order = order_of_options(question, posted.get("sitting", sitting))
            self._orders[question.name] = order
            self.fields[question.name] = forms.TypedChoiceField(
                label=gettext(question.text),
                choices=[(place, gettext(question.options[option])) for place, option in enumerate(order)],
                coerce=int,
                widget=forms.RadioSelect,
            )

    def answers(self) -> dict[str, int]:
        return {name: order[self.cleaned_data[name]] for name, order in self._orders.items()}


class Marked(NamedTuple):
    question: str
    answer: str
    is_right: bool
    right_answer: str
    explanation: str


def _marked(answers: dict[str, int]) -> list[Marked]:
    marked = []
    for name, question in QUESTIONS.items():
        if name in answers:
            answer = gettext(question.options[answers[name]])
            right_answer = gettext(question.options[RIGHT])
            is_right = answers[name] == RIGHT
            marked.append(
                Marked(gettext(question.text), answer, is_right, right_answer, gettext(question.explanation))
            )
    return marked


def _member(request: SignedInRequest, study: Study) -> Member:
    member = study.members.filter(user=request.user, active=True).first()
    if not member:
        raise PermissionDenied("Only a member of the study can take its quiz.")
    return member


@needs_no_second_factor
@in_own_language
@study_view(CONDUCTING_ROLES)
def quiz(request: SignedInRequest, study: Study) -> HttpResponse:
    member = _member(request, study)
    form = QuizForm(request.POST, study, sitting=f"{member.id}-{member.quiz_results.count()}")
    if form.is_valid():
        answers = form.answers()
        result = record_quiz(member=member, answers=answers, has_passed=passes(answers))
        return redirect(reverse("quiz_result", args=[study.slug, result.id], query=request.GET))
    return render(request, "training/quiz.html", {"form": form})


@needs_no_second_factor
@in_own_language
@study_view(CONDUCTING_ROLES)
def quiz_result(request: SignedInRequest, study: Study, result_id: int) -> HttpResponse:
    """One's own, or for a manager anyone's."""
    results = QuizResult.objects.filter(member__study=study)
    if request.role != Role.MANAGER:
        results = results.filter(member__user=request.user)
    result = get_object_or_404(results, id=result_id)
    score = gettext("{right} of {asked} answers are right.").format(
        right=result.right, asked=len(result.answers)
    )
    return render(
        request,
        "training/quiz_result.html",
        {"result": result, "score": score, "marked": _marked(result.answers)},
    )
