"""The end of a study's data: erasing what has been kept long enough, and deleting the study."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fieldwork.actions.deletion import delete_study
from fieldwork.actions.retention import erase_part
from fieldwork.models import Study
from fieldwork.protocol.phases import ended_at
from fieldwork.protocol.retention import ERASABLE, NAMES, Kept
from fieldwork.queries.devices import devices_with_work
from fieldwork.queries.retention import kept_parts
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown, require_typed


@study_view(MANAGERS, works_in_an_archive=True)
def retention(request: SignedInRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        with problems_shown(request):
            if request.POST.get("part") not in ERASABLE:
                raise InputError("Choose what to erase.")
            part = Kept(request.POST["part"])
            require_typed(request, "erase", "Nothing was erased. Type the word erase to confirm.")
            erase_part(study=study, part=part, by=request.user)
            messages.success(request, f"Erased {NAMES[part]}.")
        return redirect("retention", study.slug)
    context = {
        "parts": kept_parts(study),
        "closed": ended_at(study.history),
        "devices": devices_with_work(study),
    }
    return render(request, "fieldwork/retention.html", context)


@study_view(MANAGERS, works_in_an_archive=True)
def delete(request: SignedInRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        with problems_shown(request):
            require_typed(request, study.slug, f"Nothing was deleted. Type {study.slug} to confirm.")
            delete_study(study=study, by=request.user)
            messages.success(
                request, f"{study.title} has been deleted. Tell your administrator, who keeps the backups."
            )
            return redirect("home")
        return redirect("delete_study", study.slug)
    context = {
        "interviews": study.interviews.started().count(),
        "devices": devices_with_work(study),
    }
    return render(request, "fieldwork/delete_study.html", context)
