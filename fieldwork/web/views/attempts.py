"""The attempts that interviewers have recorded, and counting or removing them."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fieldwork.actions.attempts import settle_attempts
from fieldwork.models import Attempt, Study
from fieldwork.protocol.details import code_key
from fieldwork.queries.sample_list import attempts_of
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, study_view
from groundwork.forms import problems_shown, ticked_ids
from groundwork.phrases import counted

PER_PAGE = 50


@study_view(READERS)
def attempts(request: SignedInRequest, study: Study) -> HttpResponse:
    """Opens on those that are held apart, if there are any."""
    totals = dict(attempts_of(study).values_list("status").annotate(Count("id")))
    show = request.GET.get("show")
    if show not in Attempt.Status.values:
        show = Attempt.Status.HELD if Attempt.Status.HELD in totals else Attempt.Status.COUNTED
    listed = attempts_of(study).filter(status=show)
    search = request.GET.get("search", "").replace("\0", "").strip()
    if search:
        listed = listed.filter(Q(entry__key__contains=code_key(search)) | Q(by__username__iexact=search))
    listed = listed.select_related("by", "entry__assigned_to__user").order_by("-at", "-id")
    context = {
        "page": Paginator(listed, PER_PAGE).get_page(request.GET.get("page")),
        "show": show,
        "search": search,
        "statuses": [(status, label, totals.get(status, 0)) for status, label in Attempt.Status.choices],
    }
    return render(request, "fieldwork/attempts.html", context)


@study_view(MANAGERS)
@require_POST
def settle(request: SignedInRequest, study: Study) -> HttpResponse:
    counts = request.POST.get("action") == "count"
    with problems_shown(request):
        settled = settle_attempts(
            study=study,
            ids=ticked_ids(request, "attempt"),
            counts=counts,
            reason=request.POST.get("reason", ""),
            by=request.user,
        )
        messages.success(request, f"{'Counted' if counts else 'Removed'} {counted(settled, 'attempt')}.")
    return redirect(reverse("attempts", args=[study.slug], query=request.GET))
