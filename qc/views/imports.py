from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fieldwork.actions.stages import clear_abandoned_stages
from fieldwork.models import Study
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.forms import problems_shown
from qc.undoing import undo_import


@study_view(MANAGERS)
@require_POST
def undo(request: SignedInRequest, study: Study, import_id: int) -> HttpResponse:
    record = get_object_or_404(study.imports, id=import_id)
    with problems_shown(request):
        undo_import(record=record, reason=request.POST.get("reason", ""), by=request.user)
        clear_abandoned_stages()  # now, as there may be no scheduler
        messages.success(request, "The import is undone, and the stored files that could hold it are erased.")
    return redirect("data", study.slug)
