"""What a manager can decide or note about an interviewer."""

import json

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST
from pydantic import BaseModel

from fieldwork.models import Study
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown
from groundwork.phrases import counted
from qc.actions import decide_on_interviewer, fingerprint, note_outcome, remainders, reverse_decision
from qc.figures.calls import open_steps, step_in_words
from qc.figures.cycle import Step
from qc.figures.review import Review
from qc.models import Decision


def page_of(study: Study, name: str, **more: str) -> HttpResponse:
    # The name is a query parameter, since an imported one may hold any character.
    return redirect(reverse("interviewer", args=[study.slug], query={"name": name, **more}))


def options_for(review: Review, name: str) -> dict[str, list[tuple[str, str]]]:
    """The boxes to tick, each as its value and its label."""
    batches = review.cycles[name].batches
    decided = review.decided.steps.get(name, set())
    prints = {batch.number: fingerprint(batch) for batch in batches if batch.is_full}
    recommended = open_steps(review, name)
    latest = max(prints, default=0)
    possible = [Step("retrain", latest), *(Step("drop_batch", number) for number in prints)]
    is_leaving = review.is_removed(name) or any(step.kind == "remove" for step in recommended)
    if not is_leaving:
        possible.append(Step("remove", latest))

    def boxes(steps: list[Step]) -> list[tuple[str, str]]:
        return [
            (f"{step.kind} {prints.get(step.batch, '')}", step_in_words(step).capitalize()) for step in steps
        ]

    options = {
        "recommended": boxes(recommended),
        "possible": boxes([step for step in possible if step not in decided and step not in recommended]),
        "with_removal": [],
    }
    for remainder in remainders(review.cycles[name]):
        kept = int((review.flags.loc[list(remainder.interviews), "excluded_reason"] == "").sum())
        if not kept:
            continue
        label = f"drop {remainder.name} ({counted(kept, 'interview')})"
        label = label.capitalize() if review.is_removed(name) else f"With the removal, also {label}"
        group = "with_removal" if is_leaving else "possible"
        options[group].append((f"{remainder.kind} {remainder.fingerprint}", label))
    return options


def _name(request: SignedInRequest) -> str:
    return request.POST.get("name", "").replace("\0", "")


@study_view(MANAGERS)
@require_POST
def decide(request: SignedInRequest, study: Study) -> HttpResponse:
    name = _name(request)
    reason = request.POST.get("reason", "")
    with problems_shown(request):
        steps = [step.partition(" ") for step in request.POST.getlist("step")]
        if not steps:
            raise InputError("Tick what you have decided.")
        with transaction.atomic():
            # What can be dropped only once its interviewer is removed comes last.
            for kind, _, batch in sorted(steps, key=lambda step: step[0] in Decision.WITH_A_REMOVAL):
                decide_on_interviewer(
                    study=study, interviewer=name, kind=kind, batch=batch, reason=reason, by=request.user
                )
        messages.success(request, "Your decision is recorded, and cleaned data follows it from now on.")
    return page_of(study, name)


class Seen(BaseModel):
    """What an interviewer's page covered. A note sends it back, and answers for no more than that."""

    interviews: list[str]
    call_backs: list[str] = []  # the stamps of those that had failed

    @classmethod
    def on_the_page(cls, review: Review, name: str) -> "Seen":
        so_far = review.so_far.interviews
        return cls(
            interviews=so_far.index[so_far["interviewer"] == name].tolist(),
            call_backs=[result.stamp for result in review.decided.unsettled_failures(name)],
        )


def _seen(request: SignedInRequest) -> Seen:
    try:
        sent = json.loads(request.POST.get("seen", ""))
        if isinstance(sent, list):  # from a page of release 0.2.0
            return Seen(interviews=sent)
        return Seen.model_validate(sent)
    except ValueError:
        raise InputError("Nothing was noted. Reload the page, and try again.") from None


@study_view(MANAGERS)
@require_POST
def note(request: SignedInRequest, study: Study) -> HttpResponse:
    with problems_shown(request):
        seen = _seen(request)
        noted = note_outcome(
            study=study,
            interviewer=_name(request),
            kind=request.POST.get("outcome", ""),
            matters=request.POST.getlist("matter"),
            seen=seen.interviews,
            seen_call_backs=seen.call_backs,
            reason=request.POST.get("reason", ""),
            by=request.user,
        )
        then = " What you ticked returns only if later interviews show it again." if noted.settles else ""
        messages.success(request, f"Noted.{then}")
    for rehearsal in ("training", "pilot"):
        if rehearsal in request.POST:
            return page_of(study, _name(request), **{rehearsal: "on"})
    return page_of(study, _name(request))


@study_view(MANAGERS)
@require_POST
def reverse_one(request: SignedInRequest, study: Study, decision_id: int) -> HttpResponse:
    decision = get_object_or_404(study.decisions, id=decision_id)
    with problems_shown(request):
        reverse_decision(decision=decision, reason=request.POST.get("reason", ""), by=request.user)
        messages.success(request, "The decision is reversed.")
    return page_of(study, decision.interviewer)
